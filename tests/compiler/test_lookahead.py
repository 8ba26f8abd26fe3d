"""FIRST and FOLLOW against sets worked out from their definitions."""

from collections import defaultdict

import gramlog
from gramlog.base.graphs import reachable
from gramlog.compiler.lookahead import FirstAndFollow
from gramlog.compiler.productions import productive_productions


def sets_of(text, format):
    """Give each component's first words, its following words, and whether it may be empty."""
    productions, symbols = productive_productions(gramlog.loads(text, format)._pmcfg)
    sets, parts = FirstAndFollow(productions), defaultdict(list)
    for whole, part in sets.inclusions(productions):
        parts[whole].append(part)

    def words(number):
        found = reachable([number], parts.__getitem__)
        return "".join(sorted(part for part in found if isinstance(part, str)))

    return {
        (name, k): (words(sets.first(s, k)), words(sets.follow(s, k)), sets.is_nullable(s, k))
        for name, s in symbols.items()
        for k in range(s.fanout)
    }


def test_words_are_seen_through_nullable_symbols():
    assert sets_of("S -> A B 'c' A\nA -> 'a' | B B\nB -> 'b' | ''", "cfg") == {
        ("S", 0): ("abc", "", False),
        ("A", 0): ("ab", "bc", True),
        ("B", 0): ("b", "bc", True),
    }


def test_each_component_has_sets_of_its_own():
    text = "S(y x 'e') <- T(x, y)\nT('a' x 'b', y 'c') <- T(x, y)\nT('d', '')"
    assert sets_of(text, "mcfg") == {
        ("S", 0): ("acd", "", False),
        ("T", 0): ("ad", "be", False),
        ("T", 1): ("c", "acd", True),
    }
