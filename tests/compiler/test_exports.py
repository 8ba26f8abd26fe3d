"""Each export runs in its real system, and must give the model that the reference gives."""

import json
import subprocess
import sys

import pytest

from gramlog import GramlogError, loads
from gramlog.compiler.exports import INTERFACE, export
from gramlog.kb import Program
from gramlog.kb.backends import to_clingo, to_prolog
from gramlog.kb.backends.export import TARGETS
from gramlog.kb.language.dependencies import arities
from gramlog.kb.language.terms import Aggregate, Atom, Clause, Not, Var
from reference.datalog import naive_model
from reference.programs import chain_program, random_program

LABELS = [
    *["PRP$", "PRP#", "NP", "np", "p_np", "p_NP", "length", "true", "close", "number", "main"],
    *["not", "table", "is", "-LRB-", "N'", "a\\b", 'say "no"', "名詞", "動詞", "Ñ", "", "x\ny"],
    *["rows", "ask", "print", "class", "a.b", "f[1]==", "~p", ",", "[]", "%* c", "aggregated"],
]
WORDS = [
    *["it's", '"', "\\", "\\n", "a\nb", "a\tb", "X", "_", "_x", "3", 3, -3, "", "[]", "e", "table"],
    *["True", "None", "??", "#sup", "é", "名", "🙂", "\u2028", "'); halt. %", "__import__('os')"],
]
GRAMMAR = """
    grammatical :- S(0,N), length(N).
    S(I,K) :- 'PRP$'(I,J), np(J,K).      'PRP$'(I,J) :- word('Her',I,J).
    np(I,K) :- A(I,J), word(tea,J,K).    np(I,J) :- word(tea,I,J).
    A(I,J) :- B(I,J).    B(I,J) :- C(I,J).    C(I,J) :- np(I,J).    C(I,J) :- unwritten(I,J).
"""


def run(*command):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=100, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def in_datalog(text, predicates, request):
    database = Program(text).run()
    return {name: set(database.rows(name)) for name in predicates}


def in_prolog(text, predicates, request):
    """Atoms come back as lists of character codes, so that no quoting is taken on trust."""
    names = to_prolog.predicate_names(predicates, INTERFACE)
    text += """
        coded(Value, Codes) :- ( atom(Value) -> atom_codes(Value, Codes) ; Codes = Value ).
        dump(Codes, Arity) :- atom_codes(Name, Codes), length(Args, Arity), Goal =.. [Name|Args],
            findall(Row, (Goal, maplist(coded, Args, Row)), Rows), writeln(Rows).
    """
    calls = [f"dump({list(map(ord, names[name]))},{n})" for name, n in predicates.items()]
    path = request.getfixturevalue("tmp_path") / "program.pl"
    path.write_text(f"{text}dump :- {','.join(calls)}.\n", encoding="utf-8")
    lines = run(request.getfixturevalue("swipl"), "-g", "dump", "-t", "halt", path).splitlines()
    return {
        name: {
            tuple("".join(map(chr, v)) if isinstance(v, list) else v for v in row)
            for row in json.loads(line)
        }
        for name, line in zip(predicates, lines, strict=True)
    }


def in_clingo(text, predicates, request):
    clingo = pytest.importorskip("clingo")
    control = clingo.Control(["0", "--warn=none"])
    control.add(text)
    control.ground([("base", [])])
    with control.solve(yield_=True) as models:
        (symbols,) = [model.symbols(atoms=True) for model in models]
    originals = {new: old for old, new in to_clingo.predicate_names(predicates).items()}
    found = {name: set() for name in predicates}
    for symbol in symbols:
        row = (
            v.number if v.type == clingo.SymbolType.Number else v.string for v in symbol.arguments
        )
        found[originals[symbol.name]].add(tuple(row))
    return found


def in_pydatalog(text, predicates, request):
    path = request.getfixturevalue("tmp_path") / "program.py"
    dump = "import json\nprint(json.dumps({name: list(rows(name)) for name in PREDICATES}))\n"
    path.write_text(text + dump, encoding="utf-8")
    found = json.loads(run(sys.executable, path).splitlines()[-1])
    return {name: set(map(tuple, rows)) for name, rows in found.items()}


def assert_same_model(clauses, facts, to, request):
    facts = {name: rows for name, rows in facts.items() if name in arities(clauses)}
    system = {"datalog": in_datalog, "prolog": in_prolog, "clingo": in_clingo}.get(to, in_pydatalog)
    found = system(export(clauses, to, facts), arities(clauses), request)
    assert found == naive_model(clauses, facts)


def with_prefix(literal, prefix):
    if isinstance(literal, Atom):
        return literal._replace(predicate=prefix + literal.predicate)
    if isinstance(literal, Not):
        return Not(with_prefix(literal.atom, prefix))
    if isinstance(literal, Aggregate):
        return literal._replace(body=tuple(with_prefix(part, prefix) for part in literal.body))
    return literal


@pytest.mark.filterwarnings("ignore:.*nothing defines")
@pytest.mark.parametrize("to", TARGETS)
def test_random_programs_have_the_same_model(to, request):
    """They go side by side in one file, so that each system starts once."""
    programs = [*map(random_program, range(40)), *(chain_program(seed, 6) for seed in range(8))]
    clauses, facts = [], {}
    for number, (own, given) in enumerate(programs):
        prefix = f"n{number}_"
        for head, body, *_ in own:
            body = tuple(with_prefix(literal, prefix) for literal in body)
            clauses.append(Clause(with_prefix(head, prefix), body))
        facts |= {prefix + name: rows for name, rows in given.items()}
    assert_same_model(clauses, facts, to, request)


@pytest.mark.filterwarnings("ignore:.*nothing defines")
@pytest.mark.parametrize("arity", [0, 1, 2])
@pytest.mark.parametrize("to", TARGETS)
def test_odd_labels_and_words_stay_text(to, arity, request):
    args = (Var("x'"), Var("None"))[:arity]
    clauses = [
        Clause(Atom(label, args), (Atom("pair", (word, Var("x'"), Var("None"))),))
        for label, word in zip(LABELS, WORDS * 2, strict=False)
    ]
    clauses += Program("less(X,Y) :- pair(X,Y,_), X < Y, not 'no clause'(X), X != table.").clauses
    clauses += Program("""is_true(X) :- pair(X,_,_), X = 'True'. odd(X) :- X = '??'.""").clauses
    facts = {"pair": [(word, WORDS[n - 1], WORDS[n - 2]) for n, word in enumerate(WORDS)]}
    assert_same_model(clauses, facts, to, request)


@pytest.mark.parametrize(("sentence", "verdict"), [("Her tea tea tea", "yes"), ("tea Her", "no")])
@pytest.mark.parametrize("to", TARGETS)
def test_running_the_file_tells_if_the_sentence_is_grammatical(to, sentence, verdict, cli, request):
    words = sentence.split()
    facts = {"word": [(w, n, n + 1) for n, w in enumerate(words)], "length": [(len(words),)]}
    path = request.getfixturevalue("tmp_path") / "exported"
    path.write_text(export(Program(GRAMMAR).clauses, to, facts), encoding="utf-8")
    if to == "datalog":
        assert cli("run", path).out == verdict + "\n"
    elif to == "prolog":
        swipl = request.getfixturevalue("swipl")
        assert run(swipl, "-g", "main", "-t", "halt", path) == verdict + "\n"
    elif to == "clingo":
        pytest.importorskip("clingo")
        answer = run(sys.executable, "-m", "clingo", "-V0", path).splitlines()[0]
        assert answer == {"yes": "grammatical", "no": ""}[verdict]
    else:
        assert run(sys.executable, path) == verdict + "\n"


@pytest.mark.parametrize(
    ("text", "to", "message"),
    [
        ("p(4294967296).", "clingo", "32 bits"),
        ("p('\\u0000').", "clingo", "cannot hold the text"),
        ("p('\\ud800').", "prolog", "cannot hold the text"),
        ("p.", "prolg", "did you mean prolog"),
    ],
)
def test_what_a_system_cannot_hold_is_an_error(text, to, message):
    with pytest.raises(GramlogError, match=message):
        export(Program(text).clauses, to)


@pytest.mark.parametrize(("word", "answers"), [("b", [{}]), ("c", [])])
def test_tables_spell_the_values_that_a_feature_grammar_computes(word, answers):
    rules = "S -> A[SEM=<f(a)>]\nA[SEM=<?x(a)>] -> B[SEM=?x]\nB[SEM=<f>] -> 'b'\nB[SEM=<g>] -> 'c'"
    grammar = loads(rules, "fcfg")
    facts = {"word": [(word, 0, 1)], "length": [(1,)]}
    assert Program(grammar.export("datalog")).query("grammatical", facts) == answers
