"""Compile flag diacritics away (Beesley and Karttunen 2003): each state remembers the features set.

An arc such as @P.case.dative@ reads nothing. It sets a feature, or lets only some paths pass:

    P sets it to the value    N sets it to all but the value    C clears it
    R requires the value      D disallows the value             U unifies it with the value
"""

import re

from gramlog.base.limits import Limits
from gramlog.grammars.finite_state.arcs import Arc, Machine, leaving

FLAG = re.compile(r"@([PNRDCUE])\.([^.@]+)(?:\.([^@]+))?@")

_Features = frozenset[tuple[str, tuple[bool, str]]]  # a feature, whether it is positive, its value


def without_flags(machine: Machine, limits: Limits) -> Machine:
    """A state keeps its number where no feature is set."""
    labels = {arc.word for arc in machine.arcs if isinstance(arc.word, str)}
    flags = {label: flag for label in labels if (flag := FLAG.fullmatch(label))}
    if not flags:
        return machine
    onward = leaving(machine.arcs)
    unused = 1 + max(state for arc in machine.arcs for state in (*arc[:2], machine.start))
    unused = max(unused, max(machine.final, default=0) + 1)
    agenda: list[tuple[int, _Features]] = [(machine.start, frozenset())]
    numbers = {agenda[0]: machine.start}
    arcs = []
    for state, features in agenda:
        for arc in onward[state]:
            flag = flags.get(arc.word) if isinstance(arc.word, str) else None
            if (after := _after(flag, features) if flag else features) is None:
                continue
            if (target := (arc.target, after)) not in numbers:
                numbers[target] = unused + len(numbers) if after else arc.target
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


def _after(flag: re.Match[str], features: _Features) -> _Features | None:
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
