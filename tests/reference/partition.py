"""Total weights by plain iteration from zero, which is slow and obviously right.

totals(grammar)                     {"S": 0.333..., ...}, or an error if they do not settle
sentence_weight(grammar, words)     the same for one sentence of a context-free grammar
random_pcfg(seed)                   the text of a small grammar with every kind of rule
"""

import random
from collections import defaultdict
from decimal import Decimal, localcontext
from itertools import combinations_with_replacement, pairwise
from math import prod

import sympy

import gramlog

INFINITY = Decimal("Infinity")


def grammar(text):
    """Read rules that semicolons part."""
    return gramlog.loads(text.replace(";", "\n"))


def agrees(value, expected, digits=12):
    value, expected = (
        sympy.Float(str(each).replace("Infinity", "inf"), 50)
        if isinstance(each, Decimal)
        else sympy.N(each, 50)
        for each in (value, expected)
    )
    if not expected.is_finite:
        return value == expected
    return bool(value.is_finite and abs(value - expected) * 10**digits <= expected)


def iterate(equations, digits=40, rounds=1500):
    """Solve {x: [(weight, variables), ...]}. What passes 10^100 counts as infinite."""
    with localcontext(prec=digits + 10):
        rows = {
            name: [(Decimal(w.numerator) / w.denominator, used) for w, used in terms if w]
            for name, terms in equations.items()
        }
        values = defaultdict(Decimal)
        for _ in range(rounds):
            before = dict(values)
            for name, terms in rows.items():
                live = [(w, used) for w, used in terms if all(values[v] for v in used)]
                total = sum((prod((values[v] for v in used), start=w) for w, used in live), 0)
                values[name] = INFINITY if total > 10**100 else Decimal(total)
            changed = (name for name in rows if values[name] != before.get(name))
            if all(
                values[name] < INFINITY
                and abs(values[name] - before.get(name, -1)).scaleb(digits) <= values[name]
                for name in changed
            ):
                return values
    raise AssertionError(f"the reference did not settle in {rounds} rounds, so nothing was checked")


def totals(grammar):
    equations = defaultdict(list)
    for rule in grammar._pmcfg.rules:
        equations[rule.head].append((rule.weight, rule.body))
    return iterate(equations)


def sentence_weight(grammar, words):
    """A variable is a nonterminal over a span, with a term for every way to cut the span."""
    equations = defaultdict(list)
    for i, k in combinations_with_replacement(range(len(words) + 1), 2):
        for rule in grammar._pmcfg.rules:
            items = rule.components[0]
            if not items:
                equations[rule.head, i, k] += [(rule.weight, [])] if i == k else []
                continue
            for cuts in combinations_with_replacement(range(i, k + 1), len(items) - 1):
                parts = list(zip(items, pairwise([i, *cuts, k]), strict=True))
                if all(words[a:b] == [item] for item, (a, b) in parts if isinstance(item, str)):
                    used = [(rule.body[r.child], *at) for r, at in parts if not isinstance(r, str)]
                    equations[rule.head, i, k].append((rule.weight, used))
    return iterate(equations)[grammar.start, 0, len(words)]


def random_pcfg(seed, *, proper=False, size=3, parameter=False):
    """Rules may be empty, unary, useless or of weight zero."""
    rng = random.Random(seed)
    names = ["S", *(f"N{index}" for index in range(1, rng.randint(1, size)))]
    lines = []
    for head in names:
        sides = {" ".join(rng.choices(["'a'", "'b'"], k=rng.randint(0, 1)))}
        for _ in range(rng.randint(1, 3)):
            sides.add(" ".join(rng.choices([*names, *names, "'a'", "'b'"], k=rng.randint(1, 3))))
        counts = [rng.randint(1, 9), *(rng.randint(0, 6) for _ in range(len(sides) - 1))]
        whole = sum(counts) if proper else rng.choice([10, 15, 20])
        weights = [f"{count}/{whole}" for count in counts]
        if parameter and len(sides) > 1 and (head == "S" or rng.random() < 0.3):
            both = f"{counts[0] + counts[1]}/{whole}"
            weights[:2] = f"(1-q)*{both}", f"q*{both}"
        lines += [f"{head} -> {s} [{w}]" for s, w in zip(sorted(sides), weights, strict=True)]
    return "\n".join([*lines, "Unused -> 'a' [1]"])
