"""The packed forest holds exactly the parses, in the grammar's own symbols."""

import math
import re
from functools import cache
from itertools import product

import pytest

import gramlog
from gramlog import GramlogError, LimitError, Limits
from reference.pictures import bundled_forests


def productions(forest):
    ways = {}
    for line in forest.draw().split("\n"):
        head, arrow, right = re.fullmatch(r"(\S*) +(->|\|) (.*)", line.replace(", ", ",")).groups()
        own = ways.setdefault(head, []) if arrow == "->" else list(ways.values())[-1]
        own.append([] if right == "ε" else right.split())
    return ways


def unpacked(ways, symbol):
    if symbol not in ways:
        return [symbol.strip("'")]
    label = symbol.partition("[")[0]
    choices = (product(*(unpacked(ways, part) for part in way)) for way in ways[symbol])
    return [f"({label} {' '.join(parts)})" for each in choices for parts in each]


@pytest.mark.parametrize("engine", ["native", "pydatalog"])
@pytest.mark.parametrize(
    ("text", "sentence"),
    [
        ("S -> S S | 'a'", "a a a a a"),
        ("S -> X 'and' X X X\nX -> 'k' | 'k' 'k' |", "k and k k k"),
        ("S -> P P\nP -> Q\nQ -> 'u' |", ""),
    ],
)
def test_unpacking_gives_the_parses(text, sentence, engine):
    forest = gramlog.loads(text, engine=engine).parse(sentence)
    trees = unpacked(productions(forest), f"S[0:{len(forest.words)}]")
    assert sorted(trees) == sorted(map(str, forest))


@pytest.mark.parametrize("name", sorted(gramlog.bundled()))
def test_every_formalism_packs_as_many_parses_as_it_counts(name):
    forest = max(bundled_forests(name)[1], key=lambda forest: forest.count())
    ways = productions(forest)

    @cache
    def count(symbol):
        return sum(math.prod(map(count, way)) for way in ways[symbol]) if symbol in ways else 1

    roots = ways.keys() - {part for each in ways.values() for way in each for part in way}
    assert sum(map(count, roots)) == forest.count()
    assert forest.draw("svg").count("<text") == len(ways) + len(forest.words)


def test_components_are_as_the_grammar_writes_them():
    forest = gramlog.loads("S(y x) <- T(x, y)\nT('a', 'b' 'c')").parse("b c a")
    assert forest.draw() == "S[0:3] -> T[2:3,0:2]\nT[2:3,0:2] -> 'a' 'b' 'c'"


def test_categories_keep_their_features():
    forest = gramlog.loads("S -> N[NUM=?n]\nN[NUM=sg] -> 'fish'\nN[NUM=pl] -> 'fish'").parse("fish")
    assert sorted(productions(forest)["S[0:1]"]) == [["N[NUM=pl][0:1]"], ["N[NUM=sg][0:1]"]]
    assert "S -> N[NUM=?n]" in forest.html()


def test_a_cycle_is_kept():
    forest = gramlog.loads("S -> T | 'w'\nT -> S").parse("w")
    assert productions(forest) == {"S[0:1]": [["T[0:1]"], ["'w'"]], "T[0:1]": [["S[0:1]"]]}
    assert "dasharray" in forest.draw("svg")


def test_a_deep_forest():
    forest = gramlog.loads("S -> S 'a' | 'a'").parse(["a"] * 3000)
    for format in ("text", "dot", "svg"):
        assert 3000 < len(forest.draw(format)) < 500 * 3000


def test_a_forest_past_the_limit_is_refused():
    grammar = gramlog.loads("S -> X X X X X X X X X X\nX -> X X | 'a'", limits=Limits(rules=2000))
    with pytest.raises(LimitError, match=r"too large to draw.*--max-rules"):
        grammar.parse(["a"] * 40).draw("dot")


def test_what_cannot_be_drawn():
    grammar = gramlog.load("english")
    with pytest.raises(GramlogError, match="no forest to draw; rejected"):
        grammar.parse("the the").draw()
    with pytest.raises(GramlogError, match="text, dot or svg, not latex"):
        grammar.parse("Kim barks").draw("latex")
