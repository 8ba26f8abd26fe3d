"""A Lambek lexicon parses like any grammar."""

import itertools
import pickle
import random
import warnings
from pathlib import Path

import pytest

import gramlog
from gramlog.grammars.semantics.reader import read_term
from reference import lambek as plain

SIMPLE = "Kim => np\nsleeps => np\\s\n"


def lexicon(text, **options):
    return gramlog.loads(text, "lambek", **options)


@pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")
@pytest.mark.parametrize("signs", ["/\\", "/\\*"])
def test_counts_and_sentences_are_those_of_a_plain_prover(signs, effort):
    exact = set()
    for seed in range(12 * effort):
        rng = random.Random(seed)
        left, goal = plain.random_sequent(rng, signs, 2)
        entries = {(rng.choice("xy"), each) for each in (*left, "a", ("a", "/", "a"))}
        lines = sorted(f"{word} => {plain.text(category)}" for word, category in entries)
        grammar = lexicon("\n".join(["z => a\nz => b", *lines]), start=plain.text(goal))
        entries |= {("z", "a"), ("z", "b")}
        sentences = []
        for words in (w for n in range(4) for w in itertools.product("xyz", repeat=n)):
            choices = itertools.product(*([c for w, c in entries if w == word] for word in words))
            names = [f"X{n}" for n in range(len(words))]
            count = sum(
                len(set(map(read_term, plain.proofs(c, goal, names=names)))) for c in choices
            )
            assert grammar.parse(words).count() == count, (lines, goal, words)
            sentences += [words] * bool(count)
        assert list(grammar.generate(3)) == sentences
        exact.add(grammar._pmcfg.is_exact)
    assert False in exact
    assert True in exact or "*" in signs


def test_meanings():
    grammar = gramlog.load("lambek")
    assert {each.formula for each in grammar.interpret("everyone saw someone")} == {
        "all x.exists y.see(x,y)",
        "exists x.all y.see(y,x)",
    }
    assert [str(each) for each in grammar.interpret("Kim gave Sam tea")] == ["give(kim,sam,tea)"]
    assert [str(each) for each in lexicon(SIMPLE).interpret("Kim sleeps")] == ["sleeps(Kim)"]


def test_a_long_sentence_stays_far_below_the_limit():
    grammar = gramlog.load("lambek", limits=gramlog.Limits(rules=50_000))
    assert grammar.parse("Kim saw the cat" + " in the park" * 10).count() == 16_796


def test_weights_and_parameters():
    grammar = lexicon("a => s/(np\\s) [q]\na => np [1/4]\nb => np\\s [1/2]").subs(q=0.5)
    assert [parse.weight for parse in grammar.parse("a b")] == [0.25, 0.125]


def test_phrases_and_letters():
    text = "'New York' => s/(np\\s)\nsleeps => np\\s"
    assert lexicon(text).parse("New York sleeps").best().tree.leaves() == ["New York", "sleeps"]
    assert lexicon("a => s/(t\\s)\nb => t\\s", letters=True).accepts("ab")


@pytest.mark.parametrize(
    "text",
    [
        "Kim : np\nsleeps: np\\s",
        "Kim |- np\nsleeps ⟶ np\\s",
        "Kim :: np\nsleeps :: np \\ s",
        ":- s, np\nVP :: np\\s\n'Kim' -> np # a name\nsleeps => VP",
        "\ufeffKim → np\r\nsleeps → (np\\s)\r\n",
    ],
)
def test_other_spellings(text):
    assert lexicon(text) == lexicon(SIMPLE)


@pytest.mark.parametrize("name", ["lambek", "monotonicity"])
def test_it_is_written_pickled_and_known_by_its_content(name):
    grammar = gramlog.load(name)
    assert gramlog.loads(grammar.dumps()) == grammar == pickle.loads(pickle.dumps(grammar))


@pytest.mark.parametrize("verb", ["np\\s", "(s/np)\\s"])
def test_a_large_lexicon(verb):
    text = "".join(f"name{n} => np\n" for n in range(3000)) + f"a => {verb}\nb => s/np\nc => np\\s"
    assert lexicon(text).parse("name7 c").count() == 1


def test_empty_left_sides():
    text = "very => (s/s)/(s/s)\ngood => s\n"
    assert not lexicon(text).accepts("very good")
    assert lexicon(f"%empty-left-sides\n{text}").accepts("very good")


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("a => s/", (1, 8), "category is missing"),
        ("a => s\nb : s/(s", (2, 9), "still open"),
        ("a => s/(np\\-s)", (1, 6), "own arguments"),
        ("a => t", (1, 1), "%start"),
        ("%start t\na => s", (1, 8), "no entry mentions t"),
        ("a => s\n%needs-downward b", (2, 17), "no word b"),
        ("dog => s\ndog <= dgo", (2, 8), "no word dgo"),
        ("a => s\na <= a a", (2, 8), "one word on each side"),
        ("a => s {\\x.}", (1, 12), ""),
        ("a |- s/", (1, 8), "category is missing"),
        ("a : s\nNew York : s", (2, 1), "one word"),
        ("# words\na = s", (2, 1), "an entry is"),
        ("a => V\nb => s\nV :: s/s", (3, 1), "above line 1"),
        ("# nothing", (1, 1), "empty"),
    ],
)
def test_a_fault_gets_its_place(text, place, cause):
    with pytest.raises(gramlog.GramlogError, match=cause or None) as caught:
        lexicon(text)
    assert (caught.value.line, caught.value.column) == place


def test_each_order_of_slashes_is_noticed_in_the_other_kind_of_file():
    entries = ":- S, NP\nKim => NP\nlikes => ({})/NP\n"
    with pytest.warns(gramlog.GramlogWarning) as caught:
        gramlog.loads(entries.format("NP\\S"), "ccg")
    assert [each.message.line for each in caught if "--format lambek" in str(each.message)] == [3]
    with pytest.warns(gramlog.GramlogWarning, match="--format ccg"):
        lexicon(entries.format("S\\NP"))
    with warnings.catch_warnings(action="error"):
        gramlog.loads(entries.format("S\\NP") + "fact => NP\\S", "ccg")
        assert lexicon(entries.format("NP\\S")).accepts("Kim likes Kim")


def test_a_misspelt_atom_is_noticed():
    with pytest.warns(gramlog.GramlogWarning, match="no entry makes NP; did you mean np"):
        lexicon("Kim => np\nsleeps => NP\\s")


def test_an_order_with_the_arrow_of_an_entry_is_noticed():
    with pytest.warns(gramlog.GramlogWarning, match="is written <="):
        lexicon(SIMPLE + "dozes => sleeps")


@pytest.mark.parametrize(
    "line", ["next Kim", "surprisal Kim", "compile", "check", "repair Kim", "query s(I,J) Kim"]
)
def test_what_needs_rules_for_all_sentences_works_or_is_refused(cli, line):
    name, *rest = line.split()
    Path("simple.lambek").write_text("Kim => np [1]\nsleeps => np\\s [1]")
    assert cli(name, "simple.lambek", *rest).status in (0, 1)
    status, _, err = cli(name, "lambek", *rest)
    assert status == 2
    assert "Lambek lexicons with a product" in err


def test_generation_ends_on_a_finite_language():
    sentences = lexicon("a => s/(np\\s)\nb => np\\s").generate()
    assert next(sentences) == ("a", "b")
    with pytest.raises(gramlog.LimitError, match="--max-length"):
        next(sentences)


def test_a_rejection_says_why_it_has_no_position():
    lexicon = gramlog.loads("all => s/(np\\s)\nran => np\\s", "lambek")
    assert "sought for a whole sentence" in str(lexicon.parse("ran all").rejection)
