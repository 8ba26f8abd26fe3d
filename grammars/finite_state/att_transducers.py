"""Transducers in the AT&T text format.

0  1  +Pl  s  0.5       an arc: source, target, upper and lower symbols, and maybe a cost
1                       a final state, and maybe a cost
"""

from collections.abc import Mapping

from gramlog.base.errors import GramlogError, Source, warn
from gramlog.base.graphs import reachable
from gramlog.grammars.finite_state import att_fields as fields
from gramlog.grammars.finite_state.att_fields import IDENTITY_LABEL, NUMBER, WHOLE, Row
from gramlog.grammars.finite_state.native.nets import Builder, Net
from gramlog.grammars.finite_state.symbols import EMPTY, SAME, UNKNOWN, number, ordinary, spelling

_NOTHING = "@0@"
_SPECIAL = {EMPTY: _NOTHING, SAME: IDENTITY_LABEL, UNKNOWN: fields.UNKNOWN_LABEL}


def read_pairs(source: Source, symbols: Mapping[int, str] | None = None) -> Net:
    """`symbols` is the table for labels that are numbers."""
    rows = fields.only_machine(source, "machine")
    arcs = [row for row in rows if len(row.fields) > 2]
    if not any(len(row.fields) < 3 for row in rows):
        raise rows[-1].error(0, "this machine has no final state; put one on a line of its own")
    lower = 2 if _has_one_tape(arcs) else 3
    numbers = _symbol_numbers(arcs, lower, symbols)
    built, states = Builder(0), dict[int, int]()

    def state(row: Row, field: int) -> int:
        if (name := row.whole(field, "a state")) not in states:
            states[name] = built.state()
        return states[name]

    for row in rows:
        if len(row.fields) < 3:
            built.end(state(row, 0), row.cost(1))
            continue
        label = numbers[row.fields[2]], numbers[row.fields[lower]]
        if label.count(SAME) == 1:
            raise row.error(
                2, f"{IDENTITY_LABEL} copies a symbol, so it stands on both tapes or neither"
            )
        built.arc(state(row, 0), state(row, 1), *label, row.cost(lower + 1))
    return built.finish(ordinary(set(numbers.values())))


def _has_one_tape(arcs: list[Row]) -> bool:
    """A fourth field is a cost if some arc lacks one, or if all are numbers and some a fraction."""
    fourth = [row.fields[3] for row in arcs if len(row.fields) > 3]
    return len(fourth) < len(arcs) or (
        all(len(row.fields) == 4 for row in arcs)
        and all(map(NUMBER.fullmatch, fourth))
        and any("." in field for field in fourth)
    )


def _symbol_numbers(
    arcs: list[Row], lower: int, symbols: Mapping[int, str] | None
) -> dict[str, int]:
    labels: dict[str, tuple[Row, int]] = {}
    for row in arcs:
        if len(row.fields) > lower + 2:
            what = "two symbols" if lower == 3 else "a symbol, as others here have only one,"
            raise row.error(lower + 2, f"an arc has a source, a target, {what} and a cost")
        for field in (2, lower):
            labels.setdefault(row.fields[field], (row, field))
    if symbols is None and "0" in labels and all(map(WHOLE.fullmatch, labels)):
        row, field = labels["0"]
        message = "0 is read as a digit; if labels are numbers of symbols, give --symbols TABLE"
        warn(message, row.place(field))
    numbers, special = {}, {label: symbol for symbol, label in _SPECIAL.items()}
    for label, (row, field) in labels.items():
        if symbols is not None and not (WHOLE.fullmatch(label) and int(label) in symbols):
            raise row.error(field, f'the symbol table has no number "{label[:30]}"')
        name = label if symbols is None else symbols[int(label)]
        if name in special:
            numbers[label] = special[name]
        elif _NOTHING in labels and "@" not in name:  # foma's files may have ε for a vowel
            numbers[label] = number(name)
        else:
            numbers[label] = number(fields.symbol(name) or "")
    return numbers


def write_pairs(net: Net) -> str:
    """States are numbered breadth first, and their arcs ordered by spelling."""
    used = {symbol for label in net.labels() for symbol in label}
    names = {symbol: _label(symbol) for symbol in used | net.alphabet}
    rows = [
        sorted((names[a], names[b], cost, target) for target, a, b, cost in net.leaving(state))
        for state in range(net.state_count)
    ]
    order = reachable([0], lambda state: (arc[3] for arc in rows[state]))
    places, finals = {state: place for place, state in enumerate(order)}, net.finals()
    lines: list[tuple[object, ...]] = []
    for place, state in enumerate(order):
        lines += [(place, places[target], a, b, cost) for a, b, cost, target in rows[state]]
        lines += [(place, finals[state])] if state in finals else []
    # The format lists no alphabet, so each symbol that is on no arc gets one to a dead state.
    dead = sorted(names[symbol] for symbol in net.alphabet - used) if net.is_open else []
    dead += [_NOTHING] if {*names.values()} & {*fields.EMPTY_LABELS} - {_NOTHING} else []
    lines += [(0, len(order), name, name, 0.0) for name in dead]
    if finals.keys().isdisjoint(places):
        return "0\tInfinity\n"
    last = None if net.is_weighted else -1
    return "".join("\t".join(map(str, line[:last])) + "\n" for line in lines)


def _label(symbol: int) -> str:
    if symbol in _SPECIAL:
        return _SPECIAL[symbol]
    text = spelling(symbol)
    if "\n" in text or ("@" in text and (fields.symbol(text) != text or text in _SPECIAL.values())):
        raise GramlogError(f"the AT&T format cannot hold the symbol {text!r}")
    return text.replace(" ", "@_SPACE_@").replace("\t", "@_TAB_@")
