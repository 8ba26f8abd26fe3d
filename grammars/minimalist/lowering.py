"""Lower a lexicon to a PMCFG: a nonterminal for each useful expression type, a rule for each step.

A nonterminal has one component for the head's own phrase, and one for each mover that carries
words (Michaelis 2001). Stabler (2001) splits every phrase in three for head movement. Here the
parent asks for the one cut that it needs, if any, so a phrase is at most two components, unless
a head moves between it and its specifier.

    +wh.C;-wh(x y, z) <- lex:=V.+wh.C(x), V;-wh(y, z)          C(y x) <- +wh.C;-wh(x, y)
"""

from collections import defaultdict
from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

from gramlog.base.errors import Source
from gramlog.base.graphs import reachable
from gramlog.base.limits import Limits
from gramlog.base.names import Names
from gramlog.grammars.minimalist.closure import Ways, derivable
from gramlog.grammars.minimalist.entries import Adjunction, Item, MgListing
from gramlog.grammars.minimalist.expressions import Expression, Mover, Operation
from gramlog.grammars.minimalist.features import HOPPING, RAISING, Feature, FeatureKind, show
from gramlog.grammars.pmcfg import Component, Pmcfg, Ref, Rule, unit_rule

_LEFT, _HEAD, _RIGHT = range(3)  # the parts of a phrase
_ABOVE_STARTS = "START"


class _Cut(tuple[tuple[int, ...], ...], Enum):
    """Which parts of a phrase make up each of its components."""

    WHOLE = ((_LEFT, _HEAD, _RIGHT),)
    HEAD = ((_HEAD,), (_LEFT, _RIGHT))
    PREFIX = ((_LEFT,), (_HEAD, _RIGHT))
    SUFFIX = ((_LEFT, _HEAD), (_RIGHT,))
    PARTS = ((_LEFT,), (_HEAD,), (_RIGHT,))


_NEEDED = {
    FeatureKind.RAISE_LEFT: _Cut.HEAD,
    FeatureKind.RAISE_RIGHT: _Cut.HEAD,
    FeatureKind.HOP_LEFT: _Cut.PREFIX,
    FeatureKind.HOP_RIGHT: _Cut.SUFFIX,
}
_FATE_MARKS = {FeatureKind.OVERT: "", FeatureKind.COVERT: "~", FeatureKind.COPY: "&"}


class Leaf(NamedTuple):
    """The origin of a lexical rule."""

    item: Item
    component: int  # the one that holds its words


class Branch(NamedTuple):
    """The origin of an operation's rule. A rule with no origin only passes its child on."""

    step: Operation
    phrase: tuple[Ref, ...]  # the pieces of the attached phrase
    head: int = 0  # the component of the projecting operand that holds its head


class _Nonterminal(NamedTuple):
    expression: Expression
    cut: _Cut


def start_symbol(listing: MgListing) -> str:
    return _ABOVE_STARTS if listing.other_starts else listing.start


def lower(listing: MgListing, source: Source, limits: Limits, ways: Ways | None = None) -> Pmcfg:
    ways = derivable(listing, source, limits) if ways is None else ways
    rules = _Lowering(listing, source, limits, ways).run(start_symbol(listing))
    return Pmcfg(start_symbol(listing), tuple(rules), listing.weighted, source)


class _Lowering:
    def __init__(self, listing: MgListing, source: Source, limits: Limits, ways: Ways) -> None:
        self.listing, self.source, self.limits, self.ways = listing, source, limits, ways
        self.filled = {_LEFT: _filled(ways, left=True), _RIGHT: _filled(ways, left=False)}
        self.names: dict[_Nonterminal, str] = {}
        self.free = Names()
        self.named: dict[str, _Nonterminal] = {}
        self.rules: list[Rule] = []

    def run(self, start: str) -> list[Rule]:
        """Work down from the start symbol, so that only useful types get rules."""
        categories = (
            Feature(FeatureKind.CATEGORY, name, persistent)
            for name in self.listing.starts
            for persistent in (False, True)
        )
        roots = [root for each in categories if (root := Expression((each,))) in self.ways]
        is_one = not self.listing.other_starts and not any(r.features[0].persistent for r in roots)
        if not is_one:
            self.free.reserve(start)
        for root in roots:
            name = self._name(_Nonterminal(root, _Cut.WHOLE))
            if not is_one:
                self.rules.append(unit_rule(start, name, 1))
        reachable(list(self.named), self._expand)
        return self.rules

    def _expand(self, head: str) -> Iterator[str]:
        """Add the rules of a nonterminal, and yield their children."""
        expression, cut = self.named[head]
        seen: set[object] = set()
        for way in self.ways[expression]:
            if isinstance(way, Item):
                self.rules.append(_lexical_rule(head, cut, way))
                continue
            rule = self._rule(head, cut, way)
            if rule[:3] in seen:
                # Two adjunctions can do the same. A file that repeated a rule would lose one.
                rule = rule._replace(head=self.free.fresh(head))
                self.rules.append(unit_rule(head, rule.head, len(rule.components)))
            seen.add(rule[:3])
            self.rules.append(rule)
            yield from rule.body
        if len(self.rules) > self.limits.rules + len(self.listing.entries):
            cause = "head movement needs the lexicon's expression types in several forms"
            raise self.limits.reached("rules", cause, self.source.at(1))

    def _rule(self, head: str, cut: _Cut, step: Operation) -> Rule:
        needed = _NEEDED.get(step.operands[0].features[0].kind)
        cuts = (_Cut.PARTS, needed) if needed else (cut, _Cut.WHOLE)
        children = [self._nonterminal(*pair) for pair in zip(step.operands, cuts, strict=False)]
        parts = _parts(0, children[0].cut)
        [own_head] = parts[_HEAD]
        movers: dict[Feature, tuple[Ref, ...]] = {}
        for index, child in enumerate(children):
            carrying = (mover for mover in child.expression.movers if mover.has_words)
            for component, mover in enumerate(carrying, len(child.cut)):
                movers[mover.waits_on] = (Ref(index, component),)

        if moved := step.moved:
            phrase = movers.pop(moved, ())
        else:
            parts[_HEAD], phrase = _join_heads(step.kind, parts[_HEAD], _parts(1, children[1].cut))
        if step.onward:
            movers[step.onward.waits_on] = phrase
        if step.pronounced and step.on_left:
            parts[_LEFT] = phrase + parts[_LEFT]
        elif step.pronounced:
            parts[_RIGHT] += phrase

        components: list[Component] = [
            tuple(ref for part in group for ref in parts[part]) for group in cut
        ]
        components += [movers[mover.waits_on] for mover in step.result.movers if mover.has_words]
        body = tuple(self._name(child) for child in children)
        rule = Rule(head, body, tuple(components), origin=Branch(step, phrase, own_head.component))
        if isinstance(entry := step.trigger, Adjunction):
            return rule._replace(weight=entry.weight, line=entry.line, decimal=entry.decimal)
        return rule

    def _nonterminal(self, expression: Expression, cut: _Cut) -> _Nonterminal:
        """Leave a phrase whole if no word would be cut off from its head."""
        if cut is _Cut.PARTS and expression not in self.filled[_LEFT]:
            cut = _Cut.SUFFIX
        elif cut is _Cut.PARTS and expression not in self.filled[_RIGHT]:
            cut = _Cut.PREFIX
        for group in cut:
            if _HEAD not in group and not any(expression in self.filled[part] for part in group):
                return _Nonterminal(expression, _Cut.WHOLE)
        return _Nonterminal(expression, cut)

    def _name(self, nonterminal: _Nonterminal) -> str:
        name = self.names.get(nonterminal)
        if name is None:
            name = self.names[nonterminal] = self.free.fresh(_describe(nonterminal))
            self.named[name] = nonterminal
        return name


def _filled(ways: Ways, left: bool) -> set[Expression]:
    """Find the types in which something can be pronounced on that side of the head."""
    steps = [way for each in ways.values() for way in each if isinstance(way, Operation)]
    projections = defaultdict(list)
    for step in steps:
        projections[step.operands[0]].append(step.result)
    roots = (step.result for step in steps if step.pronounced and step.on_left == left)
    return set(reachable(roots, projections.__getitem__))


def _parts(child: int, cut: _Cut) -> list[tuple[Ref, ...]]:
    """Give a child's specifier, head and complement as references to its components.

    A component that joins several stands in the place of the head, or else of its first part.
    """
    parts: list[tuple[Ref, ...]] = [(), (), ()]
    for component, group in enumerate(cut):
        parts[_HEAD if _HEAD in group else group[0]] = (Ref(child, component),)
    return parts


def _join_heads(
    kind: FeatureKind | None, selector: tuple[Ref, ...], selected: list[tuple[Ref, ...]]
) -> tuple[tuple[Ref, ...], tuple[Ref, ...]]:
    """Give the selector's head and the selected phrase, once a head has raised or hopped."""
    left, head, right = selected
    if kind in RAISING:
        return (
            head + selector if kind is FeatureKind.RAISE_LEFT else selector + head
        ), left + right
    if kind in HOPPING:
        return (), left + (
            selector + head if kind is FeatureKind.HOP_LEFT else head + selector
        ) + right
    return selector, left + head + right


def _lexical_rule(head: str, cut: _Cut, item: Item) -> Rule:
    holds_head = [_HEAD in group for group in cut]
    components = tuple(item.words if holds else () for holds in holds_head)
    origin = Leaf(item, holds_head.index(True))
    return Rule(head, (), components, item.weight, item.line, item.decimal, origin)


def _describe(nonterminal: _Nonterminal) -> str:
    expression, cut = nonterminal
    own = ("lex:" if expression.lexical else "") + show(expression.features, ".")
    if cut is not _Cut.WHOLE:
        own += f"/{cut.name.lower()}"
    return ";".join([own, *map(_describe_mover, expression.movers)])


def _describe_mover(mover: Mover) -> str:
    within = f"@{mover.within}" if mover.within else ""
    return show(mover.features, ".") + _FATE_MARKS[mover.fate] + "^" * mover.bounds + within
