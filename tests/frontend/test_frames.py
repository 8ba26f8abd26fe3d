"""Each result that is a table gives a frame, with the columns and values of the command's JSON."""

import math
from pathlib import Path

import pytest
from every_result import PATHS, TAGGED, TEA, bundled, hmm, made, pcfg

import gramlog
from gramlog.kb import Program

pandas = pytest.importorskip("pandas")

LONG = "the girl saw the dog with a telescope"
PAIR = "Kim slept", "Kimu ga neta"


def english():
    return bundled("english")


# The Python call, the command, and the key of the list in its JSON, if it prints a single object.
TABLES = {
    "answers": (
        lambda: english().query("NP(I,J)", LONG),
        ["query", "english", "NP(I,J)", LONG],
        None,
    ),
    "parses": (lambda: english().parse(LONG), ["parse", "english", LONG, "--all"], "parses"),
    "best parses": (
        lambda: english().parse(LONG).kbest(2),
        ["parse", "english", LONG, "-k", "2"],
        "parses",
    ),
    "next words": (lambda: english().next_words("Kim"), ["next", "english", "Kim"], "next"),
    "prefix": (lambda: english().prefix("Kim").next_words(), ["next", "english", "Kim"], "next"),
    "surprisal": (lambda: english().surprisal(LONG), ["surprisal", "english", LONG], "words"),
    "steps": (lambda: english().steps("Kim barks"), ["steps", "english", "Kim barks"], "steps"),
    "repairs": (
        lambda: english().repair("the barks"),
        ["repair", "english", "the barks"],
        "repairs",
    ),
    "differences": (
        lambda: english().compare(bundled("leaky"), 2),
        ["compare", "english", "leaky", "--max-length", "2"],
        None,
    ),
    "translations": (
        lambda: bundled("english_japanese").translate(PAIR[0]),
        ["translate", "english_japanese", PAIR[0]],
        "translations",
    ),
    "alignments": (
        lambda: bundled("english_japanese").align(*PAIR),
        ["align", "english_japanese", " ||| ".join(PAIR)],
        "alignments",
    ),
    "readings": (
        lambda: bundled("scope").interpret("some cook sang"),
        ["interpret", "scope", "some cook sang"],
        "readings",
    ),
    "replacements": (
        lambda: made("Entailment"),
        ["entails", "monotonicity", "no dog runs", "no pug runs"],
        "steps",
    ),
    "proofs": (lambda: made("Sequent"), ["prove", "a/b, b => a"], "proofs"),
    "outputs": (lambda: made("Outputs"), ["apply", "ab.foma", "a"], "outputs"),
    "failures": (lambda: pcfg().test("ab.suite"), ["test", "ab.pcfg", "ab.suite"], "failures"),
    "problems": (lambda: bundled("leaky").check(), ["check", "leaky"], "problems"),
    "rounds": (
        lambda: gramlog.train(pcfg(), "ab.txt", rounds=2),
        ["train", "ab.pcfg", "ab.txt", "--rounds", "2", "-o", "out.pcfg"],
        None,
    ),
    "sentences": (
        lambda: gramlog.evaluate("tea.mrg", "tea.mrg"),
        ["eval", "tea.mrg", "tea.mrg", "--by-sentence"],
        "by_sentence",
    ),
}


def comparable(value):
    if isinstance(value, list | tuple):
        return [comparable(each) for each in value]
    if isinstance(value, float):
        return None if math.isnan(value) else round(value, 9)
    return value


@pytest.mark.parametrize("name", TABLES)
def test_a_frame_agrees_with_the_json(cli, name):
    Path("ab.foma").write_text("regex a:b | a ;")
    Path("ab.pcfg").write_text(pcfg().dumps())
    Path("ab.suite").write_text("* a b\n")
    Path("ab.txt").write_text("a b\n")
    Path("tea.mrg").write_text(str(TEA))
    call, arguments, key = TABLES[name]
    frame, records = call().to_pandas(), cli(*arguments, "--json").records
    rows = [records[0] | each for each in records[0][key]] if key else records
    assert len(frame) >= len(rows) > 0
    for column in frame:
        assert comparable(list(frame[column])[: len(rows)]) == comparable([r[column] for r in rows])


@pytest.mark.parametrize(
    ("result", "first_row"),
    [
        (
            lambda: pcfg().rules,
            {"rule": "S -> S S", "lhs": "S", "rhs": ("S", "S"), "weight": 0.25, "line": 1},
        ),
        (lambda: pcfg().partition(), {"nonterminal": "S", "z": 1}),
        (
            lambda: pcfg().parse("a").posteriors(),
            {"category": "S", "start": 0, "end": 1, "posterior": 1},
        ),
        (lambda: Program(PATHS).query("path(a,Y)"), {"Y": 1}),
        (lambda: Program("p(1) [0.5].").evaluate("p(X)", "inside"), {"X": 1, "value": 0.5}),
        (lambda: gramlog.search("leaf(X,tea)", TEA), {"file": None, "number": 1, "X": "tea"}),
        (lambda: made("Tagging"), {"word": "tea", "tag": "N"}),
        (
            lambda: made("tag posteriors"),
            {"position": 1, "word": "tea", "tag": "N", "probability": 1},
        ),
        (lambda: made("TagEvaluation"), {"gold": "N", "test": "V", "count": 1}),
    ],
)
def test_other_tables(result, first_row):
    assert result().to_pandas().to_dict("records")[0] == first_row


def test_scores_by_label_and_taggings():
    frame = made("Evaluation").to_pandas(by_label=True).set_index("label")
    assert frame.to_dict("index") == made("Evaluation").as_dict(by_label=True)["by_label"]
    taggings = gramlog.Tagger(hmm()).kbest([word for word, _ in TAGGED[0]], 3).to_pandas()
    assert list(taggings.tags) == ["N V"]


def test_a_span_with_gaps_has_more_columns():
    frame = bundled("copy").parse("a a").posteriors().to_pandas()
    assert list(frame) == ["category", "start", "end", "start2", "end2", "posterior"]
    assert frame[frame.category == "S"].start2.isna().all()


def test_an_empty_table_keeps_its_columns():
    assert list(pcfg().query("S(I,J)", "").to_pandas()) == ["I", "J"]
    assert list(pcfg().parse("c").to_pandas()) == ["sentence", "tree", "log_weight"]
    assert [len(pcfg().query("grammatical", each).to_pandas()) for each in ("a", "")] == [1, 0]


def test_a_forest_too_large_for_a_frame_says_what_to_do():
    with pytest.raises(gramlog.LimitError, match="kbest"):
        pcfg().parse("a " * 20).to_pandas()


def test_weights_with_parameters_are_left_open():
    grammar = bundled("branching")
    assert grammar.parse("a").to_pandas().log_weight.isna().all()
    assert str(grammar.rules.to_pandas().weight[0]) == str(grammar.rules[0].weight)
