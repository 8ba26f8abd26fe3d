"""Known sizes and weights, and seeded weighted machines against OpenFst's tools."""

import math
import operator
import pickle
import random
import subprocess
from functools import partial, reduce

import pytest
from conftest import program

from gramlog import Automaton, GramlogError, LimitError, Limits, Transducer
from gramlog.grammars.finite_state import sequential
from gramlog.grammars.finite_state.automaton import net_of
from gramlog.grammars.finite_state.determinisation import without_empty_arcs
from gramlog.grammars.finite_state.symbols import EMPTY

regex = Transducer.regex


def total(machine):
    """Erase every label, and sum the paths, which are then all empty."""
    silent = net_of(machine).relabelled(lambda upper, lower: [(EMPTY, EMPTY)], frozenset())
    return math.exp(-without_empty_arcs(silent, summed=True).finals().get(0, math.inf))


def test_an_automaton_keeps_the_limits_that_it_was_read_with(tmp_path):
    (path := tmp_path / "a.att").write_text("0 1 a\n1 2 b\n2\n")
    for read in partial(Automaton.load, path), partial(Automaton.pattern, "a b"):
        with pytest.raises(GramlogError, match="Limits"):
            read(limits=3)
        with pytest.raises(LimitError):
            reduce(operator.add, [read(limits=Limits(arcs=20))] * 30)


def spelt(text):
    return Automaton([(i, i + 1, letter) for i, letter in enumerate(text)], 0, len(text))


def test_minimal_acceptors():
    either, a = spelt("a") | spelt("b"), spelt("a")
    for machine, size in [
        (either.closure() + a + either + either + either, (16, 32)),
        (spelt("aa").closure() & spelt("aaaaa").closure(), (10, 10)),
        (either.closure() - (either.closure() + spelt("aba") + either.closure()), (3, 5)),
        (regex("{tap}|{taps}|{top}|{tops}|{stop}|{stops}"), (7, 8)),
    ]:
        assert machine.minimize().size == size


@pytest.mark.parametrize(
    ("text", "states"),
    [
        ("[a|b]* .o. {aab} -> {abb} || .#. ~$[a a b] _", 4),
        ("[n|m|p]* .o. n -> m || _ p", 2),
        ("n -> m || _ p", 2),
    ],
)
def test_minimal_sequential_transducers(text, states):
    machine = regex(text)
    assert len(sequential.minimal(sequential.sequential(net_of(machine))).states) == states
    for made in machine.determinize(), machine.minimize():
        assert made.equivalent(machine)
        for word in "aaabaab", "nnpnzn", "nnpn":
            assert made.apply(word) == machine.apply(word)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("[a:x]* b | [a:y]* c", "a function, but not a sequential one"),
        ("a:x | a:y", "not a function"),
        ("a::1 [b::2]* c | a::4 [b::3]* d", "different costs"),
        ("a::1 [b::2]* c:x | a::4 [b::3]* d", "different costs"),
    ],
)
def test_what_cannot_be_determinised_is_refused(text, reason):
    with pytest.raises(GramlogError, match=f"cannot be determinised.*{reason}"):
        regex(text).determinize()


def test_weighted_determinisation():
    twins = regex("a::1 [b::2]* c | a::4 [b::2]* d").minimize()
    assert (twins.size[0], twins.apply("abbd").outputs) == (3, (("abbd", -8),))
    assert regex("a::1 [b::2]* c | a::4 [b::3]* d").apply("abbd").outputs == (("abbd", -10),)


def test_composition_counts_paths_through_empty_arcs_once():
    half = math.log(2)
    first = Transducer([(0, 1, "a", None, half), (1, 2, "b", None, half)], 0, 2)
    second = Transducer([(0, 1, None, "x", half), (1, 2, None, "y", half)], 0, 2)
    assert total(first @ second) == pytest.approx(0.0625)


def test_cycles_of_empty_arcs_are_summed_exactly():
    third = math.log(3)
    cycle = Automaton([(0, 1, None, third), (1, 0, None), (1, 1, None, third), (0, 2, "a")], 0, 2)
    assert cycle.remove_empty(summed=True).best()[0][2] == pytest.approx(math.log(2))
    assert cycle.remove_empty().best() == [(("a",), ("a",), 0)]
    with pytest.raises(GramlogError, match="no finite sum"):
        total(spelt("a").closure())
    with pytest.raises(GramlogError, match="none is the best"):
        regex("[a::-1]*").best()


@pytest.mark.parametrize(
    ("one", "other", "distance", "best", "paths", "dearer"),
    [
        ("plane", "panel", 2, 1, 1683, 2),
        ("ab", "ba", 2, 3, 13, 2),
        ("", "tea", 3, 1, 1, 3),
        ("banana", "bandana", 1, 1, 19825, 1),
        ("garden", "danger", 4, 1, 8989, 8),
    ],
)
def test_edit_distance(one, other, distance, best, paths, dearer):
    def alignments(gap, change):
        letters = [None, *sorted({*one, *other})]
        pairs = [(a, b) for a in letters for b in letters if a or b]
        arcs = [(0, 0, a, b, 0 if a == b else change if a and b else gap) for a, b in pairs]
        return spelt(one) @ Transducer(arcs, 0, 0) @ spelt(other)

    assert alignments(1, 1).best()[0][2] == -distance
    assert alignments(1, 2).best()[0][2] == -dearer
    assert total(alignments(0, 0)) == pytest.approx(paths)
    # So steep a cost leaves only the best paths in the sum.
    assert total(alignments(30, 30)) * math.exp(30 * distance) == pytest.approx(best)


def test_equivalence():
    assert regex("a:0 0:b").equivalent(regex("a:b"))
    assert regex("[a b]* a").equivalent(regex("a [b a]*"))
    assert regex("a::1 b").equivalent(regex("a b::1"))
    assert not regex("a::1 b").equivalent(regex("a b::2"))
    assert not regex("a:x | b:y").equivalent(regex("a:y | b:x"))
    assert not regex("?").equivalent(regex("\\a"))
    with pytest.raises(GramlogError, match="cannot tell"):
        regex("[a|b]:[x|y]").equivalent(regex("[a|b]:0 0:[x|y]"))


def test_text_and_pickles_keep_the_relation():
    for text in ['a::0.5 ?:b " ":"New York"', "\\a", '"ε":e', "∅", "0"]:
        machine = regex(text)
        assert Transducer.loads(machine.dumps()).equivalent(machine), text
        assert pickle.loads(pickle.dumps(machine)).equivalent(machine)
    pattern = Automaton.pattern("the _ barks")
    assert list(pattern.apply(["the", "fox", "barks"])) == ["the fox barks"]
    assert pickle.loads(pickle.dumps(pattern)) == pattern == pattern.lower()


def test_limits_and_wrong_arguments():
    for text in "?* a ?^40", "a^99999999999":
        with pytest.raises(LimitError, match="--max-arcs"):
            regex(text, limits=Limits(arcs=10_000))
    many = regex("[a:[x|y]]*", limits=Limits(arcs=100_000))
    assert list(many.apply("a" * 60, k=2)) == ["x" * 60, "x" * 59 + "y"]
    with pytest.raises(LimitError, match="too many strings"):
        many.apply("a" * 60)
    for call, message in [
        (lambda: many & many, "needs acceptors"),
        (lambda: many @ "a", "expected a Transducer"),
        (lambda: many.apply(3), "expected text"),
        (lambda: Transducer([(0, 1, "a")], 0, 1), "an arc is"),
    ]:
        with pytest.raises(GramlogError, match=message):
            call()


def random_arcs(rng, copies):
    """Cycles are dear enough for every sum to be finite."""
    arcs = []
    for source in [0, *rng.choices(range(4), k=8)]:
        upper, lower = rng.choices([0, 1, 2], k=2)
        target = rng.randrange(source + 1, 5) if copies else rng.randrange(5)
        arcs.append((source, target, upper, upper if copies else lower, rng.randint(8, 16) / 4))
    return arcs


@pytest.mark.parametrize("summed", [False, True])
def test_weighted_machines_agree_with_openfst(tmp_path, effort, summed):
    program("fstcompose")
    compiling = f"fstcompile --arc_type={'log64' if summed else 'standard'}"

    def openfst(pipeline):
        return subprocess.check_output(pipeline, shell=True, cwd=tmp_path, text=True)

    def machines(rng, copies):
        for name in "ab":
            arcs = random_arcs(rng, copies)
            lines = [" ".join(map(str, arc)) for arc in arcs]
            (tmp_path / name).write_text("\n".join([*lines, "3 0.5", "4", ""]))
            named = [(s, t, *(str(x or "") for x in pair), cost) for s, t, *pair, cost in arcs]
            yield Transducer(named, 0, {3: 0.5, 4: 0})

    (tmp_path / "symbols").write_text("<eps> 0\n1 1\n2 2\n")
    for seed in range(4 * effort):
        a, b = machines(rng := random.Random(2 * seed + summed), copies=False)
        theirs = openfst(
            f"{compiling} a | fstarcsort --sort_type=olabel > A; {compiling} b | fstcompose A - "
            "| fstshortestdistance --reverse --delta=1e-12"
        ).split()
        ours = total(a @ b) if summed else sum(math.exp(each[2]) for each in (a @ b).best())
        assert ours == pytest.approx(math.exp(-float(theirs[1])) if theirs else 0, rel=1e-4)
        a, b = machines(rng, copies=True)
        openfst(
            f"{compiling} a > A; {compiling} b | fstconcat A - | fstrmepsilon "
            "| fstdeterminize --delta=1e-7 | fstprint > made.att"
        )
        made = Transducer.load(tmp_path / "made.att", symbols=tmp_path / "symbols")
        found, wanted = (
            {pair[0]: pair[2] for pair in each.best(1000)}
            for each in ((a + b).minimize(summed=summed), made)
        )
        assert found == pytest.approx(wanted, abs=1e-4)
