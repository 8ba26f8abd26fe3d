from pathlib import Path

import pytest

import gramlog
from gramlog import GramlogError, GramlogWarning
from gramlog.base.errors import display_width

GOLD = "(S (NP (D the) (N dog)) (VP (V saw) (NP (N us))))"
FLAT = "(S (D the) (N dog) (VP (V saw) (NP (X us))))"
CROSSING = "(S (D the) (VP (NP (N dog) (V saw)) (N us)))"
OTHER = "(S (NP (D the) (N cat)) (VP (V saw) (NP (N us))))"


@pytest.fixture
def score(tmp_path):
    def run(gold, test, params=None, **options):
        paths = [tmp_path / name for name in ("gold", "test", "params")]
        for path, text in zip(paths, (gold, test, params), strict=True):
            path.write_text(text or "", encoding="utf-8")
        return gramlog.evaluate(*paths[:2], None if params is None else paths[2], **options)

    return run


def test_evalbs_sample(data, cli):
    sample = [data / "evalb" / f"sample.{suffix}" for suffix in ("gld", "tst", "prm", "rsl")]
    done = cli("eval", *sample[:2], "--params", sample[2], "--by-sentence")
    # The sample comes from an evalb that printed no F-measure, and a wrong total of crossings.
    ours = [line for line in done.out.splitlines() if "FMeasure" not in line]
    assert ours == sample[3].read_text().replace(" 95     16 ", " 95      1 ").splitlines()
    assert done.status == 0
    assert [line.split()[1] for line in done.err.splitlines()] == [
        "12:",
        "13:",
        "16:",
        "17:",
        "20:",
    ]
    (record,) = cli("eval", *sample[:2], "--params", sample[2], "--json").records
    assert [round(record[key], 2) for key in ("recall", "precision", "f1")] == [87.76, 90.53, 89.12]


def test_each_figure(score):
    result = score(f"{GOLD}\n" * 5, "\n".join([GOLD, FLAT, CROSSING, "", OTHER]))
    right = {"sentences": 5, "errors": 1, "skipped": 1, "valid": 3}
    right |= {"gold": 12, "test": 10, "matched": 8, "recall": 200 / 3, "precision": 80}
    right |= {"f1": 1600 / 22, "exact_match": 100 / 3, "tagging_accuracy": 1100 / 12}
    right |= {"average_crossing": 2 / 3, "no_crossing": 200 / 3, "two_or_less_crossing": 100}
    assert result.summary() == pytest.approx(right)
    assert result.by_label == {"NP": (6, 4, 3), "S": (3, 3, 3), "VP": (3, 3, 2)}
    assert '"dog" in the gold tree and "cat"' in result.rows[4].message


def test_wide_labels_line_up(cli):
    Path("gold").write_text("(S (名词短语 (N a) (N b)) (VP (V c)))\n", encoding="utf-8")
    lines = cli("eval", "gold", "gold", "--by-label").out.splitlines()
    rows = [line for line in lines if line.startswith(("label ", "名", "VP "))]
    assert len(rows) == 3
    assert len(set(map(display_width, rows))) == 1


def test_a_repeated_bracket_matches_once(score):
    assert score("(A (A (A (T a))))", "(A (A (T a)))").brackets == (3, 2, 2)


def test_by_default_roots_traces_and_punctuation_do_not_count(score):
    gold = "( (S (NP-SBJ (-NONE- *)) (VP (V go) (PRT (R up)) (. !)) (SYM :)) )"
    test = "(ROOT (S (VP (V go) (ADVP (R up))) (N !) (: :)))"
    result = score(gold, test)
    assert (result.brackets, result.rows[0].words, result.rows[0].length) == ((3, 3, 3), 3, 4)


def test_with_parameters_each_side_deletes_by_its_own_tags(score):
    result = score("(S (N a) (. !))", "(S (N a) (N !))", "DELETE_LABEL .")
    assert "1 words in the gold tree and 2" in result.rows[0].message


def test_quote_labels_put_a_quote_back(score):
    gold, test = "(S (NP (N a) (POS ')) (V b))", "(S (NP (N a)) ('' ') (V b))"
    assert score(gold, test, "DELETE_LABEL ''").summary()["errors"] == 1
    result = score(gold, test, "DELETE_LABEL ''\nQUOTE_LABEL ''\nQUOTE_LABEL POS")
    assert (result.brackets, result.rows[0].words) == ((2, 2, 1), 3)


def test_an_unlabelled_root_is_a_bracket_for_evalb(score):
    with pytest.warns(GramlogWarning, match="only the gold trees have an unlabelled root"):
        assert score(f"( {GOLD})", f"(TOP {GOLD})", "DELETE_LABEL TOP").brackets == (5, 4, 4)


def test_other_parameters(score):
    assert score(GOLD, GOLD.replace("NP", "X"), "LABELED 0").f1 == 100
    assert score(GOLD, OTHER, "EQ_WORD cat dog").f1 == 100
    assert score(GOLD, GOLD, "CUTOFF_LEN 3").summary(short=True)["sentences"] == 0
    assert score(GOLD, GOLD, "DELETE_WORD us").brackets == (3, 3, 3)
    with pytest.warns(GramlogWarning, match="did you mean LABELED"):
        assert score(GOLD, GOLD, "DEBUG 0\nLABELLED 0").f1 == 100


@pytest.mark.parametrize("line", ["MAX_ERROR many", "EQ_LABEL A", "DELETE_LABEL A B", GOLD])
def test_bad_parameters_are_located(score, line):
    with pytest.raises(GramlogError) as caught:
        score(GOLD, GOLD, f"# comment\n{line}")
    assert caught.value.line == 2


def test_discontinuous_brackets(score):
    gold = (
        "(S (VP (V 0=a) (J 2=c)) (N 1=b) (, 3=,) (N 4=d))\n(S (X (A 0=a) (B 2=b)) (, 1=,) (C 3=c))"
    )
    test = "(S (VP (V 0=a) (J 2=c) (N 4=d)) (N 1=b) (, 3=,))\n(S (X (A a) (, ,) (B b)) (C c))"
    result = score(gold, test)
    assert (result.brackets, result.discontinuous) == ((4, 4, 3), (1, 1, 0))
    assert "-- Discontinuous --" in str(result)
    assert score(gold, gold, "DISC_ONLY 1").brackets == (2, 2, 2)
    assert (
        score(gold, gold.replace("(V 0=a) (J 2=c)) (N 1=b)", "(N 1=b) (J 2=c)) (V 0=a)"))
        .rows[0]
        .crossing
        == 1
    )


@pytest.mark.parametrize(
    ("gold", "test", "statuses"),
    [
        (f"{GOLD}\n\n{GOLD}\n\n", f"{GOLD}\n{FLAT}", [0, 0]),
        (f"{GOLD}\n{GOLD}", f"\n{GOLD}\n\n{FLAT}\n\n", [0, 0]),
        (f"{GOLD}\n{GOLD}\n", f"{GOLD}\n\n", [0, 2]),
        (f"{GOLD}\n{GOLD}\n", f"\n{GOLD}\n\n\n", [2, 0]),
        (f"# gold\n{GOLD}\n{GOLD}\n", f"(())\n{GOLD}\n", [2, 0]),
        (f"{GOLD}\n".replace(" (", "\n  (") * 2, f"\n{GOLD}\n", [2, 0]),
    ],
)
def test_blank_lines_are_missing_parses_or_spacing(score, gold, test, statuses):
    assert [row.status for row in score(gold, test).rows] == statuses


def test_what_stops_a_run(score):
    with pytest.raises(GramlogError, match=r"gold has 2 trees, and .*test has 1 tree$"):
        score(f"{GOLD}\n{GOLD}\n", f"{GOLD}\n")
    with pytest.raises(GramlogError, match="gold has no trees"):
        score("", "")
    golds, others = f"{GOLD}\n" * 4, f"{OTHER}\n" * 4
    assert score(golds, others, "MAX_ERROR 3").summary()["errors"] == 4  # as in evalb
    for options in {"params": "MAX_ERROR 2"}, {"max_errors": 3}:
        with pytest.raises(GramlogError, match=r"(?s)too many.*sentence 4: the words differ"):
            score(golds, others, **options)


def test_an_unbalanced_tree_is_an_error_or_is_counted(cli):
    Path("gold").write_text(f"{GOLD}\n" * 3)
    test = f"{GOLD}\n{GOLD[:-1]}\n{GOLD}\n"
    done = cli("eval", "gold", "-", stdin=test)
    assert (done.status, done.err[:10]) == (2, "<stdin>:2:")
    done = cli("eval", "gold", "-", "--skip-bad", "--json", "--by-label", stdin=test)
    (record,) = done.records
    assert (record["errors"], record["valid"], record["by_label"]["NP"]["matched"]) == (1, 2, 4)


def test_trees_in_memory(tmp_path):
    (tmp_path / "gold").write_text(GOLD)
    (tree,) = gramlog.read_treebank(tmp_path / "gold")
    summary = gramlog.evaluate([tree, tree], [None, tree]).summary()
    assert (summary["skipped"], summary["f1"]) == (1, 100)
