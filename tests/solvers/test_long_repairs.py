"""Repair of long sentences: the search for faults loses nothing, and the limits bind."""

import random

import pytest

import gramlog
from gramlog.grammars.finite_state.edits import Edit, alignment
from gramlog.solvers.language import repair

ARITHMETIC = "E -> E '+' T | T\nT -> T '*' F | F\nF -> '(' E ')' | 'x'"


def by_full_table(old, new):
    rest = [[len(old) - i + len(new) - j for j in range(len(new) + 1)] for i in range(len(old) + 1)]
    for i in reversed(range(len(old))):
        for j in reversed(range(len(new))):
            both = rest[i + 1][j + 1] + (old[i] != new[j])
            rest[i][j] = min(both, rest[i + 1][j] + 1, rest[i][j + 1] + 1)
    edits, i, j = [], 0, 0
    while rest[i][j]:
        if i < len(old) and j < len(new) and rest[i][j] == rest[i + 1][j + 1] + (old[i] != new[j]):
            edits += [Edit(i, old[i], new[j])] if old[i] != new[j] else []
            i, j = i + 1, j + 1
        elif i < len(old) and rest[i][j] == rest[i + 1][j] + 1:
            edits.append(Edit(i, old[i], None))
            i += 1
        else:
            edits.append(Edit(i, None, new[j]))
            j += 1
    return edits


def test_alignment_agrees_with_the_full_table(effort):
    draw = random.Random(0)
    for _ in range(1500 * effort):
        old, new = (draw.choices("aabc", k=draw.randint(0, 8)) for _ in range(2))
        assert alignment(old, new) == by_full_table(old, new)


@pytest.mark.parametrize(
    ("text", "sentence"),
    [
        (ARITHMETIC, "x + ( x * x + ( x ) ) * x + x * ( x + x )"),
        ("S -> 'a' S | 'b'", "a " * 17 + "b"),
        ("S -> 'a' S 'b' | 'c' S | ''", "a a c a a c a a a b b b b b b b"),
        (
            "S(x y) <- A(x, y)\nA('a' x 'b', 'c' y) <- A(x, y)\nA('a' 'b', 'c')",
            "a a a a b b b b c c c c",
        ),
    ],
)
def test_finding_the_faults_loses_no_repair(text, sentence, effort, monkeypatch):
    grammar = gramlog.loads(text)
    for seed in range(15 * effort):
        draw, words = random.Random(seed), sentence.split()
        for _ in range(draw.randint(0, 2)):
            at = draw.randint(0, len(words))
            new = draw.choices([*sorted(grammar.words), "zz"], k=draw.randint(0, 1))
            words[at : at + draw.randint(0, 1)] = new
        with monkeypatch.context() as patch:
            patch.setattr(repair, "_LONG", 0)
            narrowed = {each.words for each in grammar.repair(words, 1000)}
            patch.setattr(repair, "_faults", lambda *_: [])
            assert narrowed == {each.words for each in grammar.repair(words, 1000)}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("S -> 'a' S | 'b'", ["a"] * 10_000 + ["zz"]),
        ("S -> 'a' S | 'b'", (["a"] * 2000 + ["b"]) * 2),
        ("S -> S 'a' | 'b'", (["b"] + ["a"] * 2000) * 2),
        (ARITHMETIC, ["x", "+"] * 1000 + ["*"] + ["x", "+"] * 1000 + ["x"]),
    ],
)
def test_one_edit_takes_facts_in_proportion_to_the_length(text, words):
    grammar = gramlog.loads(text, limits=gramlog.Limits(facts=20 * len(words), memory=64))
    [found] = grammar.repair(words, 1)
    assert len(found.edits) == 1 and grammar.accepts(found.words)


@pytest.mark.parametrize(
    ("vocabulary", "words", "limits"),
    [
        (1, ["zz"] + ["w0"] * 30_000, {"memory": 20}),
        (500, ["w0", "zz"] * 40, {"memory": 2}),
        (500, ["w0", "zz"] * 40, {"facts": 10_000}),
    ],
)
def test_limits_bind_the_search(vocabulary, words, limits):
    text = "S -> S W | W\nW -> " + " | ".join(f"'w{number}'" for number in range(vocabulary))
    with pytest.raises(gramlog.LimitError, match=r"ways to edit|words to try"):
        gramlog.loads(text, limits=gramlog.Limits(**limits)).repair(words)
