"""Regular right sides, against Python's regular expressions."""

import random
import re
from fractions import Fraction
from itertools import product

import pytest

import gramlog
from gramlog.base.errors import LimitError, Source
from gramlog.grammars.cfg.extended import ExtendedRule, plain_rules
from gramlog.grammars.cfg.grammar import Cfg
from gramlog.grammars.notation.assembly import assemble
from gramlog.grammars.notation.regular import EMPTY, Choice, Label, Repetition, Series, Word


def grammar_of(*rules, weighted=False):
    source = Source("test", "rule")
    lowered = plain_rules(rules, source, gramlog.Limits(), weighted=weighted)
    return gramlog.loads(Cfg(assemble(lowered, source, weighted=weighted, start=None)[0]).dumps())


def random_right_side(rng, depth):
    """Give an expression, and the same for `re`. The label B derives b."""
    kind = rng.randrange(4) if depth else 0
    if kind == 0:
        return rng.choice([(Word("a"), "a"), (Label("B"), "b")] * 3 + [(EMPTY, "")])
    if kind == 1:
        part, text = random_right_side(rng, depth - 1)
        least, most = rng.choice([(0, 1), (0, None), (1, None), (2, None), (2, 3), (0, 0)])
        return Repetition(
            part, least, most
        ), f"(?:{text}){{{least},{'' if most is None else most}}}"
    pairs = [random_right_side(rng, depth - 1) for _ in range(rng.randint(2, 3))]
    parts, texts = zip(*pairs, strict=True)
    return (
        (Series(parts), "".join(texts)) if kind == 2 else (Choice(parts), f"(?:{'|'.join(texts)})")
    )


@pytest.mark.parametrize("weighted", [False, True])
def test_children_count_once_and_weigh_what_their_rules_sum_to(weighted, effort):
    for seed in range(25 * effort):
        rng = random.Random(seed)
        sides = [random_right_side(rng, rng.randint(0, 3)) for _ in range(rng.randint(1, 3))]
        weights = [Fraction(1, 2 + n if weighted else 1) for n in range(len(sides))]
        rules = [ExtendedRule("S", side, w, 1) for (side, _), w in zip(sides, weights, strict=True)]
        grammar = grammar_of(*rules, ExtendedRule("B", Word("b")), weighted=weighted)
        for words in (each for size in range(5) for each in product("ab", repeat=size)):
            matches = [re.fullmatch(text, "".join(words)) for _, text in sides]
            forest = grammar.parse(words)
            assert forest.count() == any(matches), (seed, words)
            if any(matches):
                best = forest.best()
                assert [getattr(child, "label", child) for child in best.tree.children] == [
                    {"a": "a", "b": "B"}[word] for word in words
                ]
                total = sum(w for w, match in zip(weights, matches, strict=True) if match)
                assert best.weight == pytest.approx(float(total) if weighted else 1)


def test_many_optional_parts_do_not_multiply():
    parts = tuple(Repetition(Word(f"w{n}"), 0, 1) for n in range(40))
    grammar = grammar_of(ExtendedRule("S", Series(parts)))
    assert str(grammar.parse("w3 w17 w39").best().tree) == "(S w3 w17 w39)"
    assert grammar.parse("w17 w3").count() == 0


def test_a_huge_repetition_reaches_the_limit():
    right = Repetition(Word("a"), 10**12, 10**12)
    with pytest.raises(LimitError, match=r"test:1:1: .*--max-rules"):
        grammar_of(ExtendedRule("S", right, line=1))
