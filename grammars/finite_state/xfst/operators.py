"""What each regular operator means, in terms of the algebra."""

import re
from collections.abc import Callable

from gramlog.grammars.finite_state import algebra
from gramlog.grammars.finite_state.algebra import (
    any_symbol,
    anything,
    complement,
    compose,
    concatenation,
    cross,
    difference,
    intersection,
    lower_side,
    repeated,
    union,
    upper_side,
)
from gramlog.grammars.finite_state.determinisation import compacted
from gramlog.grammars.finite_state.equivalence import is_function, is_identity
from gramlog.grammars.finite_state.flag_diacritics import flags_of, obeying_flags
from gramlog.grammars.finite_state.native.nets import Builder, Net
from gramlog.grammars.finite_state.symbols import EMPTY, MARK, ordinary

Operators = dict[str, Callable[[Net, Net], Net]]


def containing(net: Net) -> Net:
    return concatenation(anything(), net, anything())


def _containing_several(net: Net) -> Net:
    more = repeated(any_symbol(), 1, None)
    later = intersection(concatenation(more, net, anything()), concatenation(net, anything()))
    return containing(union(later, intersection(concatenation(net, more), net)))


def compose_past_flags(first: Net, second: Net) -> Net:
    """Let the flag diacritics of each pass through the other unseen."""

    def passing(net: Net, other: Net) -> Net:
        flags = flags_of(other).keys() - net.alphabet
        net = net.relabelled(lambda a, b: [(a, b)], net.alphabet | flags)
        return algebra.ignoring(net, algebra.one_of((f, f) for f in flags)) if flags else net

    return compose(passing(first, second), passing(second, first))


def _with_priority(first: Net, second: Net) -> Net:
    return union(first, compose(complement(upper_side(first)), second))


def _ignoring_inside(net: Net, noise: Net) -> Net:
    mark = algebra.one_of([(MARK, MARK)])
    rest = algebra.star(union(any_symbol(), mark))
    outer = union(concatenation(mark, rest), concatenation(rest, mark))
    return with_net_for(difference(algebra.ignoring(net, mark), outer), MARK, noise)


def _deleting(net: Net) -> Net:
    return cross(net, algebra.string([]))


def _shuffle(one: Net, other: Net) -> Net:
    alphabet = algebra.joint_alphabet((one, other))
    one, other = algebra.with_alphabet(one, alphabet), algebra.with_alphabet(other, alphabet)
    width = other.state_count
    built = Builder(one.state_count * width)
    for a in range(one.state_count):
        for b in range(width):
            for target, upper, lower, cost in one.leaving(a):
                built.arc(a * width + b, target * width + b, upper, lower, cost)
            for target, upper, lower, cost in other.leaving(b):
                built.arc(a * width + b, a * width + target, upper, lower, cost)
    for a, cost in one.finals().items():
        for b, more in other.finals().items():
            built.end(a * width + b, cost + more)
    return built.finish(alphabet)


def with_net_for(net: Net, symbol: int, other: Net) -> Net:
    """Put a net in the place of each arc that copies a symbol, or an acceptor for one side."""
    alphabet = algebra.joint_alphabet((net, other))
    net = algebra.with_alphabet(net, alphabet - {symbol})
    built = Builder(net.state_count)
    for state in range(net.state_count):
        for target, upper, lower, cost in net.leaving(state):
            if symbol not in (upper, lower):
                built.arc(state, target, upper, lower, cost)
                continue
            a, b = (other if s == symbol else algebra.one_of([(s, s)]) for s in (upper, lower))
            built.arc(state, entry := built.state(), EMPTY, EMPTY, cost)
            built.splice(
                entry, target, algebra.with_alphabet(a if a is b else cross(a, b), alphabet)
            )
    for state, cost in net.finals().items():
        built.end(state, cost)
    return built.finish(alphabet)


def with_symbol_for(net: Net, old: int, new: int) -> Net:
    if old not in net.alphabet:
        return net
    return net.relabelled(
        lambda a, b: [(new if a == old else a, new if b == old else b)],
        ordinary(net.alphabet - {old} | {new}),
    )


def repeat(net: Net, text: str) -> Net:
    """`text` is ^n, ^<n, ^>n or ^{m,n}."""
    counts = [int(digits[:18]) for digits in re.findall(r"[0-9]+", text)]
    if text[1] == "<":
        return repeated(net, 0, counts[0] - 1) if counts[0] else union()
    if text[1] == ">":
        return repeated(net, counts[0] + 1, None)
    return repeated(net, counts[0], counts[-1])


def _truth(value: bool) -> Net:
    return algebra.string([]) if value else union()


PREFIX: dict[str, Callable[[Net], Net]] = {
    "~": complement,
    "$": containing,
    "$.": lambda net: difference(containing(net), _containing_several(net)),
    "$?": lambda net: complement(_containing_several(net)),
}
POSTFIX: dict[str, Callable[[Net], Net]] = {
    "*": algebra.star,
    "+": lambda net: repeated(net, 1, None),
    ".r": algebra.reversal,
    ".i": algebra.inverse,
    ".u": upper_side,
    ".l": lower_side,
    ".f": obeying_flags,
}
INFIX: Operators = {
    ".o.": compose,
    ".O.": lambda a, b: _with_priority(compacted(compose(a, b)), a),
    ".x.": cross,
    "<>": _shuffle,
    "<": lambda a, b: complement(containing(concatenation(b, anything(), a))),
    ">": lambda a, b: complement(containing(concatenation(a, anything(), b))),
    "|": union,
    "&": intersection,
    "-": difference,
    ".P.": _with_priority,
    ".p.": lambda a, b: union(a, compose(b, complement(lower_side(a)))),
    "→": lambda a, b: union(complement(a), b),
    "↔": lambda a, b: union(intersection(a, b), complement(union(a, b))),
    "/": algebra.ignoring,
    "./.": _ignoring_inside,
    "///": lambda a, b: lower_side(compose(a, concatenation(anything(), _deleting(b)))),
    "\\\\\\": lambda a, b: lower_side(compose(b, concatenation(_deleting(a), anything()))),
}
BUILTIN: dict[str, Callable[[Net], Net]] = {
    "_isfunctional(": lambda net: _truth(is_function(net)),
    "_isidentity(": lambda net: _truth(is_identity(net)),
}
