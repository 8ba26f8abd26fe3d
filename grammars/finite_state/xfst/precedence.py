"""Evaluate an expression whose brackets have already given way to their values.

From the tightest:  \\   : * + ^ .u .l .i .r   ~ $   /   concatenation   | & - .P.   < > <>
then the arrows of rules, and last .o. and .x.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from gramlog.grammars.finite_state import algebra
from gramlog.grammars.finite_state.arcs import checked_cost
from gramlog.grammars.finite_state.determinisation import compacted
from gramlog.grammars.finite_state.native.nets import Net
from gramlog.grammars.finite_state.replacement import (
    LOWER,
    UPPER,
    Choice,
    Context,
    Replacement,
    replacement,
    restriction,
)
from gramlog.grammars.finite_state.xfst.operators import INFIX, POSTFIX, PREFIX, Operators, repeat
from gramlog.grammars.finite_state.xfst.tokens import Token

_TAPES = {"||": (UPPER, UPPER), "//": (LOWER, UPPER), "\\\\": (UPPER, LOWER), "\\/": (LOWER, LOWER)}
_CHOICES: dict[str, Choice] = {
    **dict.fromkeys(["@->", "->@", "<-@", "@<-"], "longest"),
    **dict.fromkeys(["@>", ">@", "<@", "@<"], "shortest"),
}
_FROM_THE_RIGHT = ("->@", ">@", "@<-", "@<")


class Dotted(NamedTuple):
    """[. A .], whose empty string is matched once in each gap."""

    net: Net
    bracket: Token


Item = Net | Token | Dotted


class Part(NamedTuple):
    items: Sequence[Item]
    end: Token  # what follows them

    def split(self, kinds: Collection[str]) -> list["Part"]:
        parts, start = [], 0
        for place, item in enumerate(self.items):
            if isinstance(item, Token) and item.kind in kinds:
                parts.append(Part(self.items[start:place], item))
                start = place + 1
        return [*parts, Part(self.items[start:], self.end)]


def evaluate(whole: Part, infix: Operators) -> Net:
    """A script can change the meaning of .o., so it passes its own operators."""
    parts = whole.split((".o.", ".O.", ".x."))
    return _folded(parts, [_rules(part) for part in parts], infix)


def _folded(parts: list[Part], nets: list[Net], infix: Operators = INFIX) -> Net:
    """Apply operators from the left. A row of unions is one step, as it may be very long."""
    row = [nets[0]]
    for part, net in zip(parts, nets[1:], strict=False):
        if part.end.kind == "|":
            row.append(net)
        else:
            row = [compacted(infix[part.end.kind](_united(row), net))]
    return _united(row)


def _united(nets: list[Net]) -> Net:
    return nets[0] if len(nets) == 1 else compacted(algebra.union(*nets))


def _plain(whole: Part) -> Net:
    parts = whole.split(("<>", "<", ">"))
    return _folded(parts, [_boolean(part) for part in parts])


def _boolean(whole: Part) -> Net:
    parts = whole.split(("|", "&", "-", ".P.", ".p.", "→", "↔"))
    return _folded(parts, [_sequence(part) for part in parts])


def _sequence(part: Part) -> Net:
    rest, nets = [part.end, *reversed(part.items)], list[Net]()
    while not nets or len(rest) > 1:
        net = _factor(rest)
        while operator := _take(rest, ("/", "./.", "///", "\\\\\\")):
            net = compacted(INFIX[operator.kind](net, _factor(rest)))
        nets.append(net)
    return nets[0] if len(nets) == 1 else compacted(algebra.concatenation(*nets))


def _take(rest: list[Item], kinds: Collection[str]) -> Token | None:
    """Pop the next item if it is a token of these kinds.

    `rest` is in reverse order, and its first item, which ends the part, is never taken.
    """
    item = rest[-1]
    if len(rest) > 1 and isinstance(item, Token) and item.kind in kinds:
        rest.pop()
        return item
    return None


def _factor(rest: list[Item]) -> Net:
    prefixes = list(iter(lambda: _take(rest, PREFIX), None))
    net = _term(rest)
    while operator := _take(rest, (*POSTFIX, ":", "repeat", "cost")):
        if operator.kind == ":":
            net = algebra.cross(net, _term(rest))
        elif operator.kind == "repeat":
            net = repeat(net, operator.text)
        elif operator.kind == "cost":
            cost = checked_cost(float(operator.text[2:]))
            net = algebra.concatenation(net, algebra.string([], cost))
        else:
            net = POSTFIX[operator.kind](net)
        net = compacted(net)
    for operator in reversed(prefixes):
        net = compacted(PREFIX[operator.kind](net))
    return net


def _term(rest: list[Item]) -> Net:
    negations = list(iter(lambda: _take(rest, ("\\",)), None))
    item = rest.pop()
    if isinstance(item, Dotted):
        raise item.bracket.error("dotted brackets stand only before the arrow of a rule")
    if isinstance(item, Token):
        if not rest:
            raise item.error(f"an expression is missing before {item.text or 'the end'}")
        if item.kind in ("_", *_TAPES):
            raise item.error(f"{item.text} belongs to a rule, as in a -> b || c _ d")
        cure = f"; for the symbol itself, write %{item.text}" if len(item.text) == 1 else ""
        raise item.error(f"expected a symbol or a bracket, not {item.text}{cure}")
    for _ in negations:
        item = compacted(algebra.difference(algebra.any_symbol(), item))
    return item


def _rules(whole: Part) -> Net:
    if len(sides := whole.split(("=>",))) > 1:
        if len(sides) > 2:
            raise sides[1].end.error("a restriction has one =>; put each in brackets")
        return restriction(_acceptor(sides[0], sides[0].end), _contexts(sides[1]))
    arrows = [part.end for part in whole.split(("arrow",))[:-1]]
    if not arrows:
        return _plain(whole)
    ways = [(_is_upward(arrow), arrow.text.strip("()") in _FROM_THE_RIGHT) for arrow in arrows]
    for arrow, way in zip(arrows, ways, strict=True):
        if way != ways[0]:
            raise arrow.error(
                f"a rule with {arrow.text} cannot run beside one with {arrows[0].text}"
            )
    upward, from_the_right = ways[0]
    rules: list[Replacement] = []
    for group in whole.split((",,",)):
        changes, *conditions = group.split(_TAPES)
        if len(conditions) > 1:
            message = "join contexts with a comma, and rules that have their own with two"
            raise conditions[0].end.error(message)
        pairs = _contexts(conditions[0]) if conditions else []
        # An upward rule is compiled upside down, but its contexts keep their tapes, as in foma.
        tapes = [tape ^ upward for tape in _TAPES.get(changes.end.kind, ())]
        contexts = [Context(*pair, *tapes) for pair in pairs]
        rules += _merged([_change(part, contexts) for part in changes.split((",",))])
    net = replacement(rules, from_the_right)
    return algebra.inverse(net) if upward else net


def _is_upward(arrow: Token) -> bool:
    return ">" not in arrow.text


def _merged(rules: list[Replacement]) -> list[Replacement]:
    """Rules of one kind that share their contexts are one rule, which compiles much faster."""
    kinds: dict[object, list[Replacement]] = {}
    for rule in rules:
        kinds.setdefault(rule[2:], []).append(rule)
    return [same[0]._replace(change=_united([r.change for r in same])) for same in kinds.values()]


def _change(part: Part, contexts: list[Context]) -> Replacement:
    sides = part.split(("arrow",))
    if len(sides) != 2:
        raise sides[min(1, len(sides) - 1)].end.error("a rule has one arrow, as in a -> b")
    arrow = sides[0].end
    old, new = reversed(sides) if _is_upward(arrow) else sides
    dotted = old.items[0] if len(old.items) == 1 and isinstance(old.items[0], Dotted) else None
    old = Part([dotted.net], old.end) if dotted else old
    if not new.items:  # a transducer that is applied wherever it can be
        change = _plain(old)
    elif len(marks := new.split(("...",))) == 2:
        nothing = algebra.string([])
        before, after = (algebra.cross(nothing, _acceptor(m, arrow, True)) for m in marks)
        change = algebra.concatenation(before, _acceptor(old, arrow), after)
    else:
        change = algebra.cross(_acceptor(old, arrow), _acceptor(new, arrow))
    bare = arrow.text.strip("()")
    choice = _CHOICES.get(bare, "any")
    return Replacement(change, contexts, bare != arrow.text, choice, bool(dotted), bare == "<->")


def _contexts(whole: Part) -> list[tuple[Net, Net]]:
    contexts = []
    for part in whole.split((",",)):
        if len(sides := part.split(("_",))) != 2:
            message = "a context has one _ for the place of the match, as in a _ b"
            raise sides[min(1, len(sides) - 1)].end.error(message)
        left, right = (_acceptor(side, sides[0].end, True) for side in sides)
        contexts.append((left, right))
    return contexts


def _acceptor(part: Part, operator: Token, may_be_absent: bool = False) -> Net:
    net = algebra.string([]) if may_be_absent and not part.items else _plain(part)
    if not net.is_acceptor:
        raise operator.error(f"{operator.text} needs sets of strings beside it, not a transducer")
    return net
