"""The shortest ambiguous sentence, against parsing every sentence."""

import random

import pytest

import gramlog

pytestmark = pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")


def random_cfg(rng):
    def side():
        return " ".join(
            rng.choices(["'a'", "'b'", "'c'", *"STU"], k=rng.choice([0, 1, 2, 2, 3, 3]))
        )

    return "\n".join(f"{head} -> {side()} | {side()} | '{rng.choice('abc')}'" for head in "STU")


def random_mcfg(rng):
    def pair(variables):
        items = [*variables, *rng.choices(["'a'", "'b'", *variables], k=rng.randint(1, 2))]
        rng.shuffle(items)
        cut = rng.randint(0, len(items))
        return f"T({' '.join(items[:cut]) or 'ε'}, {' '.join(items[cut:]) or 'ε'})"

    top = rng.choice(["x y", "y 'a' x", "x"])
    rules = [f"{pair('xy')} <- T(x, y)", pair(""), pair("")]
    return "\n".join([f"S({top}) <- T(x, y)", *rules])


@pytest.mark.parametrize("make", [random_cfg, random_mcfg])
def test_it_is_as_short_as_brute_force_finds(make, effort):
    for seed in range(30 * effort):
        grammar = gramlog.loads(make(random.Random(seed)))
        first = next((s for s in grammar.generate(5) if grammar.parse(s).count() > 1), None)
        report = grammar.check(ambiguity=5)
        if first is None:
            assert "not up to 5 words" in str(report), seed
        else:
            assert len(report.ambiguous.split()) == len(first), seed
            assert grammar.parse(report.ambiguous).count() > 1


def test_the_command_gives_the_sentence_and_both_trees(cli, tmp_path):
    (tmp_path / "sums.bnf").write_text("<e> ::= <e> + <e> | n")
    [short], [long] = (cli("check", "sums.bnf", "--ambiguity", n, "--json").records for n in (4, 5))
    assert (short["ambiguous"], long["ambiguous"]) == (None, "n + n + n")
    assert len(set(long["ambiguous_trees"])) == 2


@pytest.mark.parametrize(
    ("text", "letters", "sentence"),
    [
        ("S -> A | B\nA -> 'New York'\nB -> 'New' 'York'", False, "New York"),
        ("s ::= name | key\nname ::= /[a-z]+/\nkey ::= 'if'+", False, "if"),
        ("s ::= w+\nw ::= 'a' | 'ab' | 'b'", True, "ab"),
    ],
)
def test_terminals_that_overlap_are_ambiguous(text, letters, sentence):
    assert gramlog.loads(text, letters=letters).check(ambiguity=4).ambiguous == sentence


def test_a_large_lexicon_is_no_obstacle(data):
    grammar = gramlog.load(data / "large" / "atis.cfg")
    assert grammar.parse(grammar.check(ambiguity=8).ambiguous).count() > 1
