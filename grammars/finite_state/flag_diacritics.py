"""Compile flag diacritics away (Beesley and Karttunen 2003): each state remembers the features set.

An arc such as @P.case.dative@ reads nothing. It sets a feature, or lets only some paths pass:

    P sets it to the value    N sets it to all but the value    C clears it
    R requires the value      D disallows the value             U unifies it with the value
"""

import math
import re

from gramlog.base.limits import Limits
from gramlog.grammars.finite_state.algebra import erased
from gramlog.grammars.finite_state.arcs import Arc, Machine, leaving
from gramlog.grammars.finite_state.native.nets import Builder, Net
from gramlog.grammars.finite_state.symbols import spelling

FLAG = re.compile(r"@([PNRDCUE])\.([^.@]+)(?:\.([^@]+))?@")

Features = frozenset[tuple[str, tuple[bool, str]]]  # a feature, whether it is positive, its value


def without_flags(machine: Machine, limits: Limits) -> Machine:
    """As `obeying_flags`, but a state with no feature set keeps its number, which queries show."""
    labels = {arc.word for arc in machine.arcs if isinstance(arc.word, str)}
    flags = {label: flag for label in labels if (flag := FLAG.fullmatch(label))}
    if not flags:
        return machine
    onward = leaving(machine.arcs)
    unused = 1 + max(state for arc in machine.arcs for state in (*arc[:2], machine.start))
    unused = max(unused, max(machine.final, default=0) + 1)
    agenda: list[tuple[int, Features]] = [(machine.start, frozenset())]
    numbers = {agenda[0]: machine.start}
    arcs = []
    for state, features in agenda:
        for arc in onward[state]:
            flag = flags.get(arc.word) if isinstance(arc.word, str) else None
            if (now := features_after(flag, features) if flag else features) is None:
                continue
            if (target := (arc.target, now)) not in numbers:
                numbers[target] = unused + len(numbers) if now else arc.target
                agenda.append(target)
            arcs.append(
                Arc(numbers[state, features], numbers[target], None if flag else arc.word, arc.cost)
            )
        if len(arcs) > len(machine.arcs) + limits.rules:
            raise limits.reached("rules", "the flag diacritics of this lattice make too many arcs")
    final = {
        number: machine.final[state]
        for (state, _), number in numbers.items()
        if state in machine.final
    }
    return Machine(arcs, machine.start, final)


def flags_of(net: Net) -> dict[int, re.Match[str]]:
    symbols = ((symbol, spelling(symbol)) for symbol in sorted(net.alphabet))
    return {symbol: flag for symbol, text in symbols if (flag := FLAG.fullmatch(text))}


def obeying_flags(net: Net, only: str | None = None) -> Net:
    """Keep the paths that the flags of the upper tape allow, and erase the flags.

    `only` names one feature to do this for.
    """
    flags = {symbol: flag for symbol, flag in flags_of(net).items() if only in (None, flag[2])}
    if not flags:
        return net
    agenda: list[tuple[int, Features]] = [(0, frozenset())]
    numbers, built, finals = {agenda[0]: 0}, Builder(), net.finals()
    for source, (state, features) in enumerate(agenda):
        built.end(source, finals.get(state, math.inf))
        for target, upper, lower, cost in net.leaving(state):
            if (
                now := features_after(flags[upper], features) if upper in flags else features
            ) is None:
                continue
            if (target, now) not in numbers:
                numbers[target, now] = built.state()
                agenda.append((target, now))
            built.arc(source, numbers[target, now], upper, lower, cost)
    return erased(built.finish(net.alphabet), flags).trimmed()


def features_after(flag: re.Match[str], features: Features) -> Features | None:
    """Give None if the flag lets no path with these features pass."""
    operator, feature, value = flag.groups("")
    values = dict(features)
    held = values.pop(feature, None)
    # A negative setting fits all values but its own.
    fits = held is not None and (not value or held[0] == (held[1] == value))
    if operator == "R":
        return features if (held == (True, value) if value else fits) else None
    if operator == "D":
        return None if fits else features
    if operator == "E":
        return features if held == values.get(value) or feature == value else None
    if operator == "U" and held and not fits:
        return None
    if operator != "C":
        values[feature] = operator != "N", value
    return frozenset(values.items())
