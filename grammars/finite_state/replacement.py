"""Compile rewrite rules into transducers (Kaplan and Kay 1994; Kempe and Karttunen 1996).

A derivation is a string of cells, each of which holds a symbol of both tapes:

    #  a  <  t:d  >  a  #          t -> d / a _ a

All bracketings of an input are a regular language. Each thing that a rule forbids is a pattern of
cells, which is subtracted from it. The brackets are then erased.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Literal, NamedTuple

from gramlog.grammars.finite_state import algebra
from gramlog.grammars.finite_state.algebra import Label, concatenation, intersection, star, union
from gramlog.grammars.finite_state.determinisation import compacted
from gramlog.grammars.finite_state.native.nets import Builder, Net
from gramlog.grammars.finite_state.native.pairing import composition
from gramlog.grammars.finite_state.symbols import EDGE, EMPTY, MARK, SAME, UNKNOWN

UPPER, LOWER = 0, 1

Direction = Literal["rightward", "leftward", "at once"]
Choice = Literal["any", "leftmost", "longest", "shortest"]

_FIRST_CELL = 1 << 30  # above every symbol


class Context(NamedTuple):
    """Two acceptors, which may hold `edge()`, and the tape on which each is read."""

    left: Net
    right: Net
    left_tape: int = UPPER
    right_tape: int = UPPER


class Replacement(NamedTuple):
    """`change` rewrites one match, and may have costs. With no contexts it applies anywhere.

    Of matches that overlap, `choice` takes any, the leftmost, or the longest or shortest of the
    leftmost. An empty match is rewritten once in a gap; without `once`, any number of times.
    `both_ways` also bars what the change writes from standing unrewritten.
    """

    change: Net
    contexts: Sequence[Context] = ()
    optional: bool = False
    choice: Choice = "any"
    once: bool = True
    both_ways: bool = False


def edge() -> Net:
    return algebra.one_of([(EDGE, EDGE)])


def rewrite(
    change: Net,
    contexts: Iterable[tuple[Net, Net]] = (),
    direction: Direction = "rightward",
    optional: bool = False,
) -> Net:
    """Compile one rule as a phonologist means it, such as `cross(t, d)` between two vowels.

    A rightward rule reads its left context on what it has written, and takes the leftmost of
    matches that overlap. A leftward rule is the mirror image. At once, both contexts are read on
    the input, and overlapping matches give an output each.
    """
    tapes = (
        LOWER if direction == "rightward" else UPPER,
        LOWER if direction == "leftward" else UPPER,
    )
    rule = Replacement(change, [Context(*each, *tapes) for each in contexts], optional)
    if direction != "at once" and not optional:
        rule = rule._replace(choice="leftmost")
    return replacement([rule], from_the_right=direction == "leftward")


def replacement(rules: Sequence[Replacement], from_the_right: bool = False) -> Net:
    """Apply rules in parallel. `from_the_right` turns each choice of the leftmost around."""
    if from_the_right:
        return compacted(algebra.reversal(_compiled([_mirrored(rule) for rule in rules])))
    return _compiled(rules)


def _mirrored(rule: Replacement) -> Replacement:
    contexts = [
        Context(algebra.reversal(right), algebra.reversal(left), right_tape, left_tape)
        for left, right, left_tape, right_tape in rule.contexts
    ]
    return rule._replace(change=algebra.reversal(rule.change), contexts=contexts)


class _Cells:
    """The alphabet of derivations, and the patterns that all rules share."""

    def __init__(self, alphabet: frozenset[int], changes: Iterable[Label], brackets: int) -> None:
        self.alphabet = alphabet
        self.labels: dict[int, Label] = {}
        self.outside = {s: self._add((s, s)) for s in (SAME, *sorted(alphabet))}
        self.inside = {label: self._add(label) for label in sorted({*changes} - {(EMPTY, EMPTY)})}
        self.edge, self.close = self._add((EDGE, EDGE)), self._add((EMPTY, EMPTY))
        self.opens = [self._add((EMPTY, EMPTY)) for _ in range(brackets)]
        self.all = self.row(self.labels)
        self.filling = self.row(self.inside.values())
        self.rest_of_bracket = concatenation(self.filling, self.one([self.close]))
        self.spelling = cache(self._spelling)

    def _add(self, label: Label) -> int:
        self.labels[cell := _FIRST_CELL + len(self.labels)] = label
        return cell

    def one(self, cells: Iterable[int]) -> Net:
        return algebra.one_of(((cell, cell) for cell in cells), frozenset())

    def row(self, cells: Iterable[int]) -> Net:
        return compacted(star(self.one(cells)))

    def reading(self, cells: Iterable[int]) -> Net:
        return self.one(cell for cell in cells if self.labels[cell][UPPER] != EMPTY)

    def _spelling(self, tape: int) -> Net:
        built = Builder()
        for cell, label in self.labels.items():
            built.arc(0, 0, UNKNOWN if label[tape] == SAME else label[tape], cell)
        built.end(0)
        return built.finish(frozenset())

    def on_tape(self, acceptor: Net, tape: int) -> Net:
        """Give the strings of cells in which one tape spells a string of the acceptor."""
        acceptor = algebra.with_alphabet(algebra.scaled(acceptor, 0), self.alphabet)
        return compacted(
            algebra.lower_side(composition(acceptor, self.spelling(tape), frozenset()))
        )

    def bracketed(self, open_cell: int, change: Net) -> Net:
        cells = change.relabelled(lambda *pair: [(self.inside.get(pair, EMPTY),) * 2], frozenset())
        return concatenation(self.one([open_cell]), cells, self.one([self.close]))


def _compiled(rules: Sequence[Replacement]) -> Net:
    nothing = algebra.string([])
    rules = [rule._replace(contexts=rule.contexts or [Context(nothing, nothing)]) for rule in rules]
    sites = [(rule, context) for rule in rules for context in rule.contexts]
    alphabet = algebra.joint_alphabet(n for rule, c in sites for n in (rule.change, *c[:2]))
    changes = {id(rule): algebra.with_alphabet(compacted(rule.change), alphabet) for rule in rules}
    cells = _Cells(alphabet, (x for net in changes.values() for x in net.labels()), 2 * len(sites))
    # Each rule has two brackets for each context: one for an insertion, and one for all else.
    opens, insertions = cells.opens[::2], cells.opens[1::2]
    some = algebra.repeated(algebra.any_symbol(), 1, None)
    units = [cells.one(cells.outside.values())]
    for (rule, _), open_cell, insertion in zip(sites, opens, insertions, strict=True):
        change = changes[id(rule)]
        if rule.once:
            units.append(cells.bracketed(insertion, algebra.compose(nothing, change)))
            change = algebra.compose(some, change)
        units.append(cells.bracketed(open_cell, change))
    ends = cells.one([cells.edge])
    derivations = compacted(concatenation(ends, star(compacted(union(*units))), ends))
    twice = cells.all, cells.one(insertions), cells.rest_of_bracket, cells.one(insertions)
    derivations = _without(derivations, *twice, cells.all)
    for place, (rule, context) in enumerate(sites):
        for pattern in _faults(cells, rule, context, place):
            derivations = _without(derivations, *pattern)
    shown = cells.labels | {cells.edge: (EMPTY, EMPTY)}
    return compacted(derivations.relabelled(lambda cell, _: [shown[cell]], alphabet))


def _without(derivations: Net, *pattern: Net) -> Net:
    return compacted(algebra.difference(derivations, compacted(concatenation(*pattern))))


def _faults(
    cells: _Cells, rule: Replacement, context: Context, place: int
) -> Iterable[Sequence[Net]]:
    """Yield the derivations that a rule forbids in one context, each as parts to concatenate."""
    left = compacted(concatenation(cells.all, cells.on_tape(context.left, context.left_tape)))
    right = compacted(concatenation(cells.on_tape(context.right, context.right_tape), cells.all))
    own = cells.one(cells.opens[2 * place : 2 * place + 2])
    yield algebra.difference(cells.all, left), own, cells.all
    yield cells.all, own, cells.rest_of_bracket, algebra.difference(cells.all, right)

    opening, outside = cells.one(cells.opens[::2]), cells.one(cells.outside.values())
    untouched = algebra.repeated(outside, 1, None)
    matched = algebra.upper_side(rule.change)
    match = cells.on_tape(matched, UPPER)
    if not rule.optional:
        yield left, intersection(match, untouched), right
        if rule.both_ways:
            written = cells.on_tape(algebra.lower_side(rule.change), UPPER)
            yield left, intersection(written, untouched), right
        if rule.once and 0 in compacted(matched).finals():  # a gap with nothing inserted
            plain = union(outside, cells.one([cells.edge]))
            before = concatenation(
                cells.all, union(plain, concatenation(opening, cells.rest_of_bracket))
            )
            beyond = concatenation(union(plain, opening), cells.all)
            yield intersection(left, before), intersection(right, beyond)

    further = concatenation(cells.all, cells.reading(cells.labels))
    if rule.choice != "any":  # a match that begins before a bracket and runs into it
        yield left, intersection(match, concatenation(untouched, opening, further)), right
    if rule.choice == "longest":
        longer = concatenation(opening, cells.rest_of_bracket, further)
        yield left, intersection(match, longer), right
    if rule.choice == "shortest":
        step = cells.reading(cells.inside.values())
        shorter = intersection(match, concatenation(opening, cells.filling, step))
        yield left, shorter, intersection(right, concatenation(cells.filling, step, cells.all))


def restriction(centre: Net, contexts: Iterable[tuple[Net, Net]]) -> Net:
    """Accept the strings in which each match of the centre stands in one of the contexts."""
    mark, inner = algebra.one_of([(MARK, MARK)]), algebra.anything()
    outer = star(union(algebra.any_symbol(), edge()))
    faults = concatenation(edge(), inner, mark, centre, mark, inner, edge())
    for left, right in contexts:
        faults = _without(faults, outer, left, mark, inner, mark, right, outer)
    return compacted(algebra.complement(algebra.erased(faults, [EDGE, MARK])))
