"""Seeded random DCGs accept what SWI-Prolog does, with as many trees as it has solutions."""

import random
import subprocess
import warnings
from itertools import product

import gramlog

SENTENCES = [words for length in range(4) for words in product("ab", repeat=length)]
DRIVER = """
:- style_check(-singleton), style_check(-discontiguous), style_check(-no_effect).
:- set_prolog_flag(optimise_unify, false).
counts(File) :-
    load_files(File:File, [silent(true)]),
    forall((between(0, 3, N), length(Words, N), maplist([W]>>member(W, [a, b]), Words)),
           (aggregate_all(count, phrase(File:s, Words), Count), write(Count), write(' '))),
    nl.
"""


def random_term(rng, depth=2):
    if depth and rng.random() < 0.3:
        shape = rng.choice(["f({})", "g({},{})", "[{}|{}]", "[{}]", "({}-{})", "({}^{})"])
        return shape.format(random_term(rng, depth - 1), random_term(rng, depth - 1))
    return rng.choice(["X", "X", "Y", "Y", "_", "_", "p", "'p'", "1", "[]"])


def random_body(rng, level, has_word=False):
    """A rule calls one that is no lower only after a word, or Prolog would loop."""
    parts = []
    for _ in range(rng.randint(1, 3)):
        callable_ = range(0 if has_word else level + 1, 3)
        choice = rng.random()
        if choice < 0.35 and callable_:
            parts.append(f"n{rng.choice(callable_)}({random_term(rng)})")
        elif choice < 0.45:
            parts.append(f"{{{random_term(rng)} = {random_term(rng)}}}")
        elif choice < 0.55:
            parts.append("[]")
        else:
            word = f"W{len(parts)}"
            looked_up = f"[{word}], {{word({word}, {random_term(rng, 1)})}}"
            parts.append(rng.choice(["[a]", "[b]", "['a', b]", looked_up]))
            has_word = True
    return ", ".join(parts)


def random_dcg(seed):
    """Each alternative ends in a call of its own, so that no two come out as the same rule."""
    rng, marks = random.Random(seed), iter(range(100))
    lines = [f"s --> n0({random_term(rng)}), n1({random_term(rng)}).", "mark(_) --> []."]
    for level in [0, 0, 1, 1, 2, 2]:
        bodies = [
            f"{random_body(rng, level)}, mark({next(marks)})" for _ in range(rng.randint(1, 2))
        ]
        lines.append(f"n{level}({random_term(rng)}) --> {rng.choice([' ; ', ' | ']).join(bodies)}.")
    lines += [f"word({word}, {random_term(rng, 1)})." for word in "ab"]
    return "\n".join(lines) + "\n"


def test_random_grammars_agree(swipl, effort, tmp_path):
    texts = {f"g{seed}": random_dcg(seed) for seed in range(30 * effort)}
    for name, text in {**texts, "driver": DRIVER}.items():
        (tmp_path / f"{name}.pl").write_text(text)
    goal = f"maplist(counts, [{','.join(texts)}])"
    command = [swipl, "-q", "-g", goal, "-t", "halt", "driver.pl"]
    rows = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=100).stdout
    accepted = 0
    for text, row in zip(texts.values(), rows.splitlines(), strict=True):
        with warnings.catch_warnings(action="ignore"):  # of a nonterminal whose goals all fail
            grammar = gramlog.loads(text)
        counts = [grammar.parse(list(words)).count() for words in SENTENCES]
        assert counts == list(map(int, row.split())), text
        accepted += sum(map(bool, counts))
    assert accepted > len(texts)
