"""Weighted Datalog agrees with brute force, and with the grammars that compile to it."""

import json
import math
import operator
import random
from fractions import Fraction

import pytest

import gramlog
from gramlog import GramlogError
from gramlog.grammars import library
from gramlog.grammars.mcfg.grammar import write_mcfg
from gramlog.kb import Program
from gramlog.kb.language.terms import Atom, Var
from gramlog.kb.language.writer import write_clause, write_literal
from reference import cfg, mcfg
from reference.programs import long_program, random_program
from reference.weighted import instances, iterated, well_founded

pytestmark = pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")

PATHS = "path(X,Y) :- edge(X,Y).  path(X,Z) :- path(X,Y), edge(Y,Z).\n"


def values(text, goal, semiring, facts=None):
    return [value for _, value in Program(text).evaluate(goal, semiring, facts)]


@pytest.mark.parametrize(("engine", "count"), [("native", 24), ("pydatalog", 4)])
def test_random_programs_agree_with_brute_force(engine, count, effort):
    compared = 0
    for seed in range(count * effort):
        rng = random.Random(seed)
        clauses, facts = (long_program if seed % 6 == 5 else random_program)(seed)
        clauses = [(clause, Fraction(rng.randint(1, 4), 4)) for clause in clauses]
        facts = {
            p: [(*r, Fraction(rng.randint(1, 4), 4)) for r in rs[:8]] for p, rs in facts.items()
        }
        program = Program("".join(f"{write_clause(c)[:-1]} [{w}].\n" for c, w in clauses))
        facts = {name: rows for name, rows in facts.items() if name in program._rules.arities}
        edges = instances(clauses, facts)
        finite, rounds = well_founded(edges), len(edges) + 1
        ones = {fact: [(1, body) for _, body in own] for fact, own in finite.items()}
        expected = {
            "counting": dict.fromkeys(edges, math.inf)
            | iterated(ones, operator.add, operator.mul, 0, rounds),
            "viterbi": iterated(edges, max, operator.mul, 0, rounds),
            "tropical": iterated(edges, min, operator.add, math.inf, rounds),
            "inside": (totals := iterated(finite, operator.add, operator.mul, 0, rounds)),
        }
        derived = sorted((fact for fact, own in edges.items() if own[-1][1]), key=str)
        if not derived:
            continue
        name, row = rng.choice(derived)
        args = [each if rng.random() < 0.3 else Var(f"X{n}") for n, each in enumerate(row)]
        goal = write_literal(Atom(name, tuple(args)))

        def fact_of(answer, name=name, args=args):
            return name, tuple(answer[a.name] if isinstance(a, Var) else a for a in args)

        for semiring, right in expected.items():
            found = program.evaluate(goal, semiring, facts, engine)
            assert [answer for answer, _ in found] == program.query(goal, facts)
            for answer, value in found:
                if (fact := fact_of(answer)) in right:
                    assert value == pytest.approx(float(right[fact])), (seed, semiring)
                    compared += 1
        if all(fact_of(answer) in finite for answer, _ in found):
            for answer, value in program.evaluate(goal, "rational", facts, engine):
                assert value == totals[fact_of(answer)], seed
        for answer, proof in program.why(goal, facts, engine):
            assert proof.weight == expected["viterbi"][fact_of(answer)], seed
            assert proof.conclusion == write_literal(Atom(*fact_of(answer)))
    assert compared > 3 * count


def assert_compiles(grammar, words, strategy):
    program = Program(grammar.export("datalog", strategy, words, weights=True))
    forest = grammar.parse(words)
    for semiring in ("counting", "inside", "viterbi"):
        found = [value for _, value in program.evaluate("grammatical", semiring)]
        assert found == ([pytest.approx(forest.evaluate(semiring))] if forest else []), words
    return bool(forest)


def test_a_compiled_grammar_has_the_grammars_values(seeds, strategy):
    accepted = 0
    for seed in seeds(4):
        context_free = cfg.text_of(cfg.random_grammar(seed), weighted=True)
        for text, form in (
            (context_free, "cfg"),
            (write_mcfg(mcfg.random_pmcfg(seed, max_rank=2, max_fanout=2)), "mcfg"),
        ):
            grammar = gramlog.loads(text, form)
            for words in ([], ["a"], ["a", "a"], ["a", "b", "a"])[seed % 4 // 2 :: 2]:
                accepted += assert_compiles(grammar, words, strategy)
    assert accepted


def test_bundled_grammars_compile_with_their_values(effort):
    for name in list(library.grammars())[:: 4 if effort == 1 else 1]:
        grammar = gramlog.load(name)
        suite = library.find(name).with_suffix(".suite")
        lines = suite.read_text(encoding="utf-8").splitlines() if suite.exists() else []
        good = [line for line in lines if line[:1].isalpha() and grammar.parse(line)]
        if not grammar.parameters:
            for sentence in good[:effort]:
                assert assert_compiles(grammar, sentence, "earley"), name


def test_a_feature_grammar_runs_as_tables():
    text = "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=sg] -> 'it'\nV[NUM=sg] -> 'is'\nV[NUM=pl] -> 'are'"
    program = Program(gramlog.loads(text, "fcfg").export("datalog"))
    for verb, answers in ("is", [{}]), ("are", []):
        facts = {"word": [("it", 0, 1), (verb, 1, 2)], "length": [2]}
        assert program.query("grammatical", facts) == answers
    endless = gramlog.loads("S[F=[G=?x]] -> S[F=?x] 'a'\nS[F=z] -> 'a'", "fcfg")
    assert "--sentence" in endless.export("datalog")
    assert assert_compiles(endless, "a a a", "earley")


def test_cycles_are_solved_for_each_answer():
    text = PATHS + "edge(a,b) [1/2]. edge(b,c) [1/3]. edge(c,c) [1/2]. edge(b,d). edge(d,d) [2]."
    assert values(text, "path(a,X)", "rational") == [Fraction(1, 2), Fraction(1, 3), math.inf]
    assert values(text, "path(a,X)", "inside") == pytest.approx([1 / 2, 1 / 3, math.inf])
    assert values(text, "path(a,X)", "viterbi") == pytest.approx([1 / 2, 1 / 6, math.inf])
    assert values(text, "path(a,X)", "counting") == [1, math.inf, math.inf]
    assert str(values("s [1/4]. s :- s, s [1/2].", "s", "sympy")[0]) == "1 - sqrt(2)/2"
    assert values("s [1/2]. s :- s, s [1/2].", "s", "inside") == [pytest.approx(1)]
    assert [str(v) for v in values("p(1) [q]. p(2) :- p(1), p(1).", "p(X)", "sympy")] == [
        "q",
        "q**2",
    ]


def test_a_cycle_just_over_one_spoils_only_its_own_answers():
    text = "p(a) [1/2]. p(b). p(b) :- p(b) [1 + 10^-30]. p(c). p(c) :- p(c)."
    assert values(text, "p(X)", "viterbi") == [0.5, math.inf, 1]


def test_costs_may_be_negative():
    edges = [("a", "b", -0.1), ("b", "c", -0.2), ("c", "a", 0.3), ("c", "d", 1), ("d", "d", -1)]
    assert values(PATHS, "path(a,X)", "tropical", {"edge": edges}) == [0, -0.1, -0.3, -math.inf]
    with pytest.raises(GramlogError, match="no best proof"):
        Program(PATHS).why("path(a,d)", {"edge": edges}, semiring="tropical")


def test_large_counts_are_exact():
    text = "n(0). n(X+1) :- n(X), two(_), X < 200. two(a). two(b). two(a)."
    assert values(text, "n(X)", "counting") == [2**n for n in range(201)]


def test_the_best_proofs_come_in_order():
    program = Program(PATHS + "edge(a,a) [1/2]. edge(a,b) [1/3].")
    weights = [proof.weight for _, proof in program.why("path(a,b)", k=3)]
    assert weights == [Fraction(1, 3), Fraction(1, 6), Fraction(1, 12)]
    assert program.expected_uses("path(a,b)") == pytest.approx(
        {
            "path(X,Y) :- edge(X,Y)": 1,
            "path(X,Z) :- path(X,Y), edge(Y,Z)": 1,
            "edge(a,a)": 1,
            "edge(a,b)": 1,
        }
    )


def test_a_users_semiring_multiplies_in_the_order_of_the_body():
    class Words:
        zero, one = frozenset(), frozenset([""])
        plus = staticmethod(operator.or_)

        def times(self, left, right):
            return frozenset(a + b for a in left for b in right)

        def lift(self, rule):
            return self.one if rule.rhs else frozenset([str(rule)])

    text = "p :- a(X), b(Y), c(X). a(1). b(2). b(3). c(1)."
    assert values(text, "p", Words()) == [{"a(1)b(2)c(1)", "a(1)b(3)c(1)"}]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p.\nq :- p [-1].", "2:9: a weight cannot be negative, except"),
        ("q.\n?- q [2].", "2:6: a goal cannot have a weight"),
        ("p. q :- p [2], p.", "a weight goes at the end"),
        ("q. [0.5]", "a weight goes before the full stop"),
        ("q [].", "1:3: these brackets hold no weight"),
        ("q [1/0].", "1:"),
        ("q [x].", "1:4: x is a parameter"),
        ("q [test]. q [2].", "1:4: all the clauses of q must be marked"),
    ],
)
def test_bad_weights_have_a_place(cli, tmp_path, text, message):
    (tmp_path / "p.dl").write_text(text)
    status, _, error = cli("run", "p.dl", "q", "--semiring", "inside")
    assert (status, message in error) == (2, True), error


def test_tables_have_a_column_of_weights(cli, tmp_path):
    run = ("run", "shortest_paths", "path(x,Y)", "--facts", ".", "--semiring")
    (tmp_path / "edge.csv").write_text("from,to,cost\r\nx,y,1/2\r\ny,z,-2\r\n", "utf-8-sig")
    _, output, error = cli(*run, "tropical", "--json")
    assert [json.loads(line)["value"] for line in output.splitlines()] == [0.5, -1.5]
    assert "heading" in error
    assert cli(*run, "tropical", "--tsv")[1] == "y\t0.5\nz\t-1.5\n"
    assert "edge.csv:3:5: edge(y,z): a weight cannot be negative" in cli(*run, "inside")[2]
    (tmp_path / "edge.csv").write_text("x,y,1\ny,z,NA\n")
    assert "edge.csv:2:5: a weight such as" in cli(*run, "inside")[2]


def test_why_takes_the_weights_of_a_table(cli, tmp_path):
    (tmp_path / "edge.tsv").write_text("x\ty\t2\ny\tz\t3\nx\tz\t1\n")
    assert "% weight 6\n" in cli("run", "-", "path(x,z)", "--facts", ".", "--why", stdin=PATHS)[1]


def test_a_clause_that_is_called_in_two_ways_keeps_its_premises():
    text = "p(X,Y) :- a(X), b(Y,Y) [1/2]. a(1). b(2,2)."
    [(_, proof)] = Program(text).why("p(1,_), p(_,2)")
    for step in proof.premises:
        assert [premise.conclusion for premise in step.premises] == ["a(1)", "b(2,2)"]


def test_a_lexicon_is_a_table_in_prolog():
    text = gramlog.loads("S -> 'a' S | 'b' S | 'c' S | 'd' S | 'e'").export("prolog")
    assert "word('a'" not in text
    assert all(f"p_words_S('{word}')." in text for word in "abcd")


def test_with_no_goal_each_fact_has_its_value(cli):
    outcome = cli("run", "-", "--semiring", "rational", stdin="p(X) :- q(X) [1/2]. q(a) [1/3].")
    assert outcome[:2] == (0, "p(a) [1/6].\n")
