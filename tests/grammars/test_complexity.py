import random
from itertools import combinations

import pytest

from gramlog.base.errors import LimitError, Source
from gramlog.base.limits import Limits
from gramlog.grammars.binarisation import binarise, leaf_order
from gramlog.grammars.complexity import measure
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.mcfg.reader import read_mcfg
from gramlog.grammars.pmcfg import Ref


def read(text):
    return read_mcfg(Source("g", text.replace(";", "\n")), ReadOptions()).pmcfg


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("S('a')", (1, 0, True, 1)),
        ("S(x y z w) <- S(x), S(y), S(z), S(w); S('a')", (1, 4, True, 3)),
        ("S(x y) <- T(x, y); T('a' x, 'a' y) <- T(x, y); T(,)", (2, 1, True, 4)),
        ("S(x y) <- T(x, y); T(x u, v y) <- T(x, y), T(u, v); T('a', 'b')", (2, 2, True, 6)),
        ("S(x u y v) <- T(x, y), T(u, v); T('a', 'b')", (2, 2, False, 5)),
        ("S(x u z v y) <- T(x, y), T(u, v), S(z); T('a', 'b')", (2, 3, True, 4)),
        ("S(x y z w) <- F(x, y, z, w); F(x, y, u, v) <- T(x, y), T(u, v)", (4, 2, True, 8)),
        ("S(x z y w) <- F(x, y, z, w); F(x, y, u, v) <- T(x, y), T(u, v)", (4, 2, False, 8)),
    ],
)
def test_measure(text, expected):
    assert measure(read(text)) == expected


def test_too_many_orders_reach_the_limit():
    xs = ", ".join("abcdefghij")
    text = f"S(a) <- A({xs}); A(b, a, {xs[6:]}) <- A({xs}); A({xs[3:]}, a) <- A({xs})"
    with pytest.raises(LimitError, match="components of A"):
        measure(read(text), Limits(rules=1000))


def random_rule(rng, rank):
    items = [Ref(child, k) for child in range(rank) for k in range(rng.choice([0, 1, 2, 2, 3]))]
    items += rng.sample(items, min(len(items), rng.randint(0, 1))) + rng.choices("ab", k=3)
    rng.shuffle(items)
    cuts = [0, *sorted(rng.choices(range(len(items) + 1), k=rng.randint(0, 2))), len(items)]
    return tuple(tuple(items[cuts[k] : cuts[k + 1]]) for k in range(len(cuts) - 1))


def composed(rank, joins):
    made = []
    for join in joins:

        def expand(item, children=join.children):
            if isinstance(item, str):
                return (item,)
            child = children[item.child]
            return (Ref(child, item.component),) if child < rank else made[child - rank][item[1]]

        made.append(tuple(sum(map(expand, component), ()) for component in join.components))
    return made[-1]


def least_exponent(rank, components):
    """Try every order of joining."""
    owners = [
        i.child if i else None for c in components for i in (*c, None) if not isinstance(i, str)
    ]

    def fanout(group):
        if len(group) in (1, rank):
            return len(components) if len(group) == rank else sum(o in group for o in owners)
        return sum(o in group and owners[k - 1] not in group for k, o in enumerate(owners))

    def best(groups):
        return min(
            (
                max(fanout(a) + fanout(b) + fanout(a | b), best(groups - {a, b} | {a | b}))
                for a, b in combinations(groups, 2)
            ),
            default=0,
        )

    return best({frozenset({child}) for child in range(rank)})


def test_joins_compose_to_the_rule_with_the_least_exponent():
    rng = random.Random(0)
    for rank in [3, 4, 5] * 30 + [9, 12, 40] * 10:
        components = random_rule(rng, rank)
        joins = binarise(rank, components)
        assert composed(rank, joins) == components
        assert sorted(leaf_order(rank, joins)) == list(range(rank))
        if rank <= 5:
            assert max(join.exponent for join in joins) == least_exponent(rank, components)


def test_a_very_long_context_free_rule_stays_cubic():
    joins = binarise(10_000, (tuple(Ref(child, 0) for child in range(10_000)),))
    assert {join.exponent for join in joins} == {3}
    assert leaf_order(10_000, joins) == list(range(10_000))
