"""A small value of every public class, and of all else that public calls give.

Run as a script by a release, it prints that release's pickles of them, for test_stored_results.py.
"""

import json
import pickle
import re
import tempfile
import warnings
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import gramlog
from gramlog import Automaton, Optimality, Transducer, Tree, loads
from gramlog.kb import Program

TEA = Tree.from_brackets("(S (NP (N tea)) (VP (V steams)))")
TAGGED = [[("tea", "N"), ("steams", "V")]]
PATHS = "path(X,Y) :- edge(X,Y).\npath(X,Z) :- path(X,Y), edge(Y,Z).\nedge(a,b). edge(b,1)."
LEXICON = "a :: D -k\nb :: =D +k C"
MEANINGS = ":- S, NP\na => NP {a}\nb => S\\NP {\\x.all y.b(x,y)}"

bundled = cache(gramlog.load)


@cache
def pcfg():
    return loads("S -> S S [0.25] | 'a' [0.5] | 'b' [0.25]")


@cache
def scfg():
    return loads("S -> A 'b' / 'y' A\nA -> 'a' / 'x'", "scfg")


def raised(function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except gramlog.GramlogError as error:
        return error
    raise AssertionError("nothing was raised")


def suite_result():
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "ab.suite")).write_text("a\n* a b\n", encoding="utf-8")
        return pcfg().test(path)


def entailment():
    return bundled("monotonicity").entails("no dog runs", "no pug runs")


def through():
    return loads("S -> 'a'", through=Transducer.regex("a:b"))


def optimality():
    return Optimality(Transducer.regex("a:b | a"), {"*b": Transducer.regex("a | b::1")})


def hmm():
    return gramlog.induce(TAGGED, model="hmm", order=2, unknown="none")


RESULTS = {
    "Alignment": lambda: scfg().align("a b", "y x").alignments[0],
    "AnswerTable": lambda: Program(PATHS).table("path(X,Y)"),
    "Automaton": lambda: Automaton.pattern("a _"),
    "CorpusScore": lambda: gramlog.score_corpus(pcfg(), ["a b", "c"]),
    "Database": lambda: Program(PATHS).run({"other": [(1, 2)], "nothing": []}),
    "Difference": lambda: next(pcfg().compare(loads("S -> 'a'"), 1)),
    "Edit": lambda: pcfg().repair("c")[0].edits[0],
    "Entailment": entailment,
    "Evaluation": lambda: gramlog.evaluate([TEA, TEA], [TEA, None]),
    "Failure": lambda: suite_result().failures[0],
    "Forest": lambda: pcfg().parse("a b a"),
    "Forest, rejected": lambda: pcfg().parse("a c"),
    "Forest, of a pattern": lambda: pcfg().parse(Automaton.pattern("a _")),
    "Forest, of a batch": lambda: next(pcfg().parse_many([iter(["a", "b"])])),
    "Forest, of text": lambda: loads('start: "a b"+\n%ignore "."', "lark").parse("a b.a b"),
    "Forest, through a machine": lambda: through().parse("b"),
    "GramlogError": lambda: raised(loads, "S -> 'a"),
    "GramlogWarning": lambda: loads("S -> 'a' | B").warnings[0],
    "Grammar": pcfg,
    "Grammar, an HMM": hmm,
    "Grammar, n-grams": lambda: gramlog.induce([["a", "b"]], model="ngram", order=2),
    "Grammar, through a machine": through,
    "LimitError": lambda: gramlog.Limits().reached("facts", "a test"),
    "Limits": lambda: gramlog.Limits(facts=99),
    "MachineReport": lambda: gramlog.check_machine(Transducer.regex("a:b")),
    "Match": lambda: next(gramlog.search("label(X,'VP'), length(N)", TEA)),
    "Optimality": optimality,
    "Outputs": lambda: Transducer.regex("a:b | a").apply("a"),
    "Pair": lambda: scfg().align("a b", "y x"),
    "Parse": lambda: pcfg().parse("a b").best(),
    "Parse, of a lexicon": lambda: loads(LEXICON, "mg").parse("a b").best(),
    "Prefix": lambda: pcfg().prefix("a"),
    "Problem": lambda: loads("S -> 'a' [0.5]").check().problems[0],
    "Program": lambda: Program(PATHS + "\nn(N) :- edge(X,N), not path(N,X), N != a.\n?- n(N)."),
    "Program, weighted": lambda: Program("p(1) [0.5].\np(X+1) :- p(X), X < 3 [1/3]."),
    "Program, compiled": lambda: loads("S -> 'a'").compile(),
    "Program, compiled with weights": lambda: pcfg().compile("earley", weights=True),
    "Program, of features": lambda: loads("S -> A[F=1]\nA[F=?x] -> 'a'", "fcfg").compile(),
    "Program, of clauses": lambda: Program(
        Program("p(1) [0.5]. q(N+1) :- N = count { X : p(X), X > 0 }, not p(N).").clauses
    ),
    "Proof": lambda: Program(PATHS).why("path(a,1)")[0][1],
    "Reading": lambda: loads(MEANINGS).interpret("a b")[0],
    "Reading, in a model": lambda: loads(MEANINGS).interpret("a b", model={"b": [("a", "a")]})[0],
    "Rejection": lambda: pcfg().parse("a A").rejection,
    "Rejection, of a pattern": lambda: pcfg().parse(Automaton.pattern("c")).rejection,
    "Rejection, of text": lambda: loads("S -> 'ab'", letters=True).parse("ac").rejection,
    "Rejection, through a machine": lambda: through().parse("B").rejection,
    "Repair": lambda: pcfg().repair("c")[0],
    "Replacement": lambda: entailment().steps[0],
    "Report": lambda: loads("S -> S S [0.75] | 'a' [0.2]").check(ambiguity=3),
    "Run": lambda: pcfg().steps("a b", beam=0.001),
    "Run, of a lexicon": lambda: loads(LEXICON, "mg").steps("a b"),
    "Sequent": lambda: gramlog.prove("a/b, b => a"),
    "Sequent, with an empty side": lambda: gramlog.prove("=> a/a", empty_left_sides=True),
    "SequentProof": lambda: next(iter(gramlog.prove("a/b, b => a"))),
    "SuiteResult": suite_result,
    "Surprisal": lambda: pcfg().surprisal("a c", entropy=True),
    "TagEvaluation": lambda: gramlog.evaluate(TAGGED, [[("tea", "V"), ("steams", "V")]]),
    "Tagger": lambda: gramlog.Tagger(hmm()),
    "Tagger, of rules": lambda: gramlog.induce(TAGGED, model="brill"),
    "Tagging": lambda: gramlog.tag(hmm(), "tea steams"),
    "Training": lambda: gramlog.train(pcfg(), ["a b"], rounds=2),
    "Transducer": lambda: Transducer.regex("a:b"),
    "Translation": lambda: scfg().translate("a b")[0],
    "Tree": lambda: TEA,
    "Tree, of a CCG": lambda: loads(MEANINGS).parse("a b").best().tree,
    "WeightedRule": lambda: pcfg().rules[0],
    "WordSurprisal": lambda: pcfg().surprisal("c")[0],
    "answers": lambda: pcfg().query("S(I,J)", "a b"),
    "next words": lambda: pcfg().next_words("a"),
    "parses": lambda: pcfg().kbest(2),
    "proofs": lambda: pcfg().why("S(0,2)", "a b"),
    "readings": lambda: loads(MEANINGS).interpret("a b"),
    "tag posteriors": lambda: gramlog.Tagger(hmm()).posteriors("tea steams"),
    "rules": lambda: pcfg().rules,
}


def _parse(parse):
    return [str(parse), parse.words, parse.weight, str(parse.with_spans())]


def _tenures(run):
    """Give the numbers in its picture, whose labels are free to change."""
    return re.findall("[⁰¹²³⁴⁵⁶⁷⁸⁹₀-₉]+", run.draw())


_BEHAVIOUR = {
    "AnswerTable": lambda table: [table.variables, list(table), table.to_numpy().tolist()],
    "Automaton": lambda machine: [machine.name, pcfg().parse(machine).count()],
    "Database": lambda facts: [facts.query("path(a,X), other(X,Y)"), facts.rows("nothing")],
    "Forest": lambda forest: [repr(forest), str(forest.rejection), *map(_parse, forest)],
    "GramlogError": lambda error: [str(error), error.file, error.line, error.column],
    "Grammar": lambda grammar: [grammar.dumps(), grammar.accepts("b")],
    "Match": lambda match: [str(match), str(match.tree), repr(match.answer), match.nodes],
    "Optimality": lambda ranking: ranking.tableau("a"),
    "Outputs": lambda outputs: [outputs.input, outputs.outputs, outputs.infinite],
    "Pair": lambda pair: [pair.source, pair.target, pair.count, *map(str, pair.alignments)],
    "Parse": _parse,
    "Prefix": lambda prefix: [prefix.words, list(prefix.advance("b").next_words())],
    "Program": lambda program: [str(program), program.goals, program.predicates],
    "Reading": lambda each: [each.formula, each.latex, str(each.tree), each.value, each.datalog],
    "Repair": lambda repair: [repair.words, repair.edits, _parse(repair.parse)],
    "Run": lambda run: [str(run), str(run.beam_weight), run.max_tenure and _tenures(run)],
    "Sequent": lambda sequent: [sequent.text, sequent.readings, [each.term for each in sequent]],
    "SuiteResult": lambda result: [result.passed, repr(result.failures)],
    "Tagger": lambda tagger: [tagger.dumps(), str(tagger.tag("tea steams"))],
    "Training": lambda training: [training.grammar.dumps(), *map(str, training.rounds)],
    "Transducer": lambda machine: [machine.dumps(), list(machine.apply("a"))],
    "WordSurprisal": lambda row: [row.word, str(row.surprisal), row.unknown],
    "next words": lambda shares: [[word, round(share, 9)] for word, share in shares.items()],
    "proofs": lambda pairs: [[answer, str(proof)] for answer, proof in pairs],
}


def behaviour(name, value):
    """Say what a user can see of a value, as JSON would hold it."""
    describe = _BEHAVIOUR.get(name.partition(",")[0])
    if describe is None and name.islower() and not isinstance(value, Mapping):
        return list(map(str, value))
    return json.loads(json.dumps((describe or str)(value)))


def made(name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", gramlog.GramlogWarning)
        return RESULTS[name]()


if __name__ == "__main__":
    kept = {}
    for name in RESULTS:
        value = made(name)
        try:
            data = pickle.dumps(value, 2)
            shown = behaviour(name, pickle.loads(data))
        except (TypeError, AttributeError, pickle.PicklingError):
            continue  # this release cannot pickle it
        kept[name] = {"behaviour": shown, "pickle": data.decode("latin-1")}
    print("{", ",\n".join(json.dumps({n: v})[1:-1] for n, v in kept.items()), "}", sep="\n")
