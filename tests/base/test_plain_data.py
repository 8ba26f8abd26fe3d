"""Values come back as they went, and nothing but data goes."""

import random
from fractions import Fraction
from operator import itemgetter
from pathlib import Path

import pytest

from gramlog.base import plain_data
from gramlog.base.errors import Place, Source
from gramlog.compiler.productions import Symbol
from gramlog.grammars.minimalist.features import FeatureKind
from gramlog.grammars.pmcfg import Pmcfg, Ref

ATOMS = [
    0,
    -1,
    2**31,
    -(10**5000),
    True,
    None,
    0.1,
    float("inf"),
    "",
    "é\n",
    "\ud800",
    b"",
    b"odd\n\xff",
    Fraction(1, 3),
    *FeatureKind,
]


def hashable(draw, depth):
    if not depth or draw.random() < 0.3:
        return draw.choice(ATOMS[:3] + ATOMS[4:])
    parts = [hashable(draw, depth - 1) for _ in range(draw.randrange(4))]
    return draw.choice([tuple(parts), Ref(*[*parts, 1, 2][:2]), frozenset(parts[:1])])


def value(draw, depth):
    if not depth or draw.random() < 0.2:
        return hashable(draw, 2)
    parts = [value(draw, depth - 1) for _ in range(draw.randrange(4))]
    keyed = {hashable(draw, 1): part for part in parts}
    return draw.choice([parts, parts * 2, tuple(parts), keyed, Place("f", 1, 2, parts)])


def again(given):
    return plain_data.loads(plain_data.dumps(given))


def test_random_values_come_back_with_their_types(effort):
    for seed in range(200 * effort):
        given = value(random.Random(seed), 4)
        assert repr(again(given)) == repr(given), seed
    assert again(ATOMS) == ATOMS
    assert [getter("abc") for getter in again([itemgetter(2, 0), itemgetter(slice(0))])] == [
        ("c", "a"),
        "",
    ]


def test_what_the_reader_has_is_left_out():
    source = Source("big.cfg", "S -> 'a'\n" * 1000)
    data = plain_data.dumps(Pmcfg("S", (), source=source), source)
    assert len(data) < 1000
    assert plain_data.loads(data, source).source is source


def test_only_data_is_written():
    circle = []
    circle.append(circle)
    for odd in (len, lambda: 0, Path(), Symbol("S", ()), Ref, circle):
        with pytest.raises(plain_data.NotPlain):
            plain_data.dumps([1, odd])


@pytest.mark.parametrize("name", [b'"os","system"', b'"gramlog.loading","load"'])
def test_only_records_are_read(name):
    data = plain_data.dumps(Ref(1, 2)).replace(b'"gramlog.grammars.pmcfg","Ref"', name)
    with pytest.raises(plain_data.NotPlain):
        plain_data.loads(data)
