"""Acceptors in the AT&T text format, as OpenFst, foma and HFST write it.

    0  1  the  0.5        an arc and its cost; the first line names the initial state
    1  2  dog  dog        a transducer's arc, which writes what it reads unless a side is chosen
    2  1.25               a final state and its cost

The format lists no alphabet. So foma's `\\a`, "any word but a", takes in a too if no arc names it.
"""

from collections.abc import Iterable, Mapping

from gramlog.base.errors import GramlogError, Source, warn
from gramlog.base.limits import DEFAULT_LIMITS, Limits
from gramlog.grammars.finite_state.arcs import AnyWord, Arc, Machine
from gramlog.grammars.finite_state.att_fields import (
    EMPTY_LABELS,
    ESCAPES,
    IDENTITY_LABEL,
    NUMBER,
    UNKNOWN_LABEL,
    WHOLE,
    Row,
    only_machine,
    symbol,
)
from gramlog.grammars.finite_state.flag_diacritics import FLAG, without_flags

COLUMNS = ("acceptor", "input", "output")

Symbols = Mapping[int, str]


def read_symbols(source: Source) -> Symbols:
    """Number 0 is the empty word, whatever it is called."""
    symbols = {0: ""}
    for line, text in enumerate(source.lines, 1):
        name, tab, last = text.rstrip().rpartition("\t")
        row = Row(
            source, line, [name.strip() or name, last.strip()] if tab and name else text.split()
        )
        if not row.fields:
            continue
        if len(row.fields) != 2:
            raise row.error(-1, "a line of a symbol table has a word and its number")
        number, word = row.whole(1, "a symbol's number"), row.fields[0]
        if number and symbols.setdefault(number, word) != word:
            raise row.error(1, f'this number already stands for "{symbols[number]}"')
    return symbols


def read_att(
    source: Source,
    symbols: Symbols | None = None,
    columns: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Machine:
    """`columns` says that an arc has one label, or which of its two to take."""
    if columns not in (None, *COLUMNS):
        raise GramlogError(f"columns must be one of {', '.join(COLUMNS)}, not {columns!r}")
    rows = only_machine(source, "lattice")
    arc_rows = [row for row in rows if len(row.fields) > 2]
    columns = columns or _columns_shown(arc_rows)
    arcs, final = [], {}
    for row in rows:
        state = row.whole(0, "a state")
        if len(row.fields) > 2:
            target, (label, cost) = row.whole(1, "a state"), _label_and_cost(row, columns)
            arcs.append(Arc(state, target, _word(row, label, symbols), row.cost(cost)))
        else:
            final[state] = row.cost(1)  # as in OpenFst, a later line replaces an earlier one
    if not final:
        raise rows[-1].error(0, "this lattice has no final state; put one on a line of its own")
    if any(arc.word in (IDENTITY_LABEL, UNKNOWN_LABEL) for arc in arcs):
        others = AnyWord(
            _alphabet(arcs, arc_rows if columns in ("input", "output") else [], symbols)
        )
        arcs = [
            arc._replace(word=others) if arc.word in (IDENTITY_LABEL, UNKNOWN_LABEL) else arc
            for arc in arcs
        ]
    return without_flags(Machine(arcs, rows[0].whole(0, "a state"), final), limits)


def _columns_shown(arcs: list[Row]) -> str | None:
    """Give "acceptor" or "input" if all the arcs are of one kind."""
    if any(len(row.fields) == 3 for row in arcs):
        return None
    pairs = {(row.fields[2], row.fields[3]) for row in arcs}
    if all(read == written for read, written in pairs):
        return "input"  # "0 1 5 5" is a transducer's arc only among others that repeat their labels
    if not all(WHOLE.fullmatch(written) for _, written in pairs):
        return None
    # With a table for one side only, fstprint writes each word's own number after it.
    numbered = len(pairs) == len(dict(pairs)) == len({number for _, number in pairs}) and all(
        (word in EMPTY_LABELS) == (number == "0") for word, number in pairs
    )
    if any(len(row.fields) > 4 for row in arcs):
        return "input" if numbered and not any(WHOLE.fullmatch(word) for word, _ in pairs) else None
    if numbered or all(WHOLE.fullmatch(read) for read, _ in pairs):
        message = (
            "the fourth column is read as costs (--columns acceptor), but it may be the numbers "
            "of a transducer's output labels; if so, give --columns input"
        )
        warn(message, arcs[0].place(3))
    return "acceptor"


def _label_and_cost(row: Row, columns: str | None) -> tuple[int, int]:
    """Give their places among the fields."""
    count = len(row.fields)
    if count > 5:
        raise row.error(5, "a line has at most five fields: source, target, word, word and cost")
    if columns == "acceptor" and count == 5:
        raise row.error(4, "an acceptor's line has at most four fields: source, target, word, cost")
    if count == 3 or columns == "acceptor":
        return 2, 3
    if columns:
        return 2 + (columns == "output"), 4
    read, written = row.fields[2:4]
    if count == 4 and NUMBER.fullmatch(written):
        return 2, 3
    if symbol(read) != symbol(written):
        what = "neither a cost nor" if count == 4 else "not"
        raise row.error(
            3,
            f'"{written[:30]}" is {what} the word "{read[:30]}" again; if this is a transducer, '
            "choose one side of it with --columns input or --columns output, or with fstproject",
        )
    return 2, 4


def _word(row: Row, field: int, symbols: Symbols | None) -> str | None:
    label = row.fields[field]
    if symbols is None:
        return symbol(label)
    if WHOLE.fullmatch(label) and int(label) in symbols:
        return symbol(symbols[int(label)]) or None
    raise row.error(field, f'the symbol table has no number "{label[:30]}"')


def _alphabet(arcs: list[Arc], two_tapes: list[Row], symbols: Symbols | None) -> frozenset[str]:
    """The words that the machine names, on either tape."""
    labels = (
        [label for row in two_tapes for label in row.fields[2:4]]
        if symbols is None
        else symbols.values()
    )
    words = {*(arc.word for arc in arcs), *map(symbol, labels)} - {
        "",
        IDENTITY_LABEL,
        UNKNOWN_LABEL,
    }
    return frozenset(word for word in words if isinstance(word, str) and not FLAG.fullmatch(word))


def write_att(machine: Machine, words: Iterable[str] | None) -> str:
    start = machine.start
    vocabulary = None if words is None else sorted(set(words))
    arcs = [each for arc in machine.arcs for each in _spelt_out(arc, vocabulary)]
    costly = any(arc.cost for arc in arcs)
    lines = [
        (arc.source, [arc.target, _label(arc.word), *([arc.cost] if costly else [])])
        for arc in arcs
    ]
    lines += [(state, [cost] if cost else []) for state, cost in machine.final.items()]
    if not machine.final or all(state != start for state, _ in lines):
        lines.append((start, ["Infinity"]))
    lines.sort(key=lambda line: (line[0] != start, line[0]))
    return "".join("\t".join(map(str, (state, *rest))) + "\n" for state, rest in lines)


def _spelt_out(arc: Arc, vocabulary: list[str] | None) -> list[Arc]:
    if not isinstance(arc.word, AnyWord):
        return [arc]
    if vocabulary is None:
        raise GramlogError("the AT&T format has no arc for any word; give dumps(grammar.words)")
    return [arc._replace(word=word) for word in vocabulary if word not in arc.word.but]


def _label(word: object) -> str:
    if word is None:
        return EMPTY_LABELS[0]
    text = str(word)
    if text in (" ", "\t"):
        return next(escape for escape, character in ESCAPES.items() if character == text)
    special = (
        symbol(text) != text or text in (IDENTITY_LABEL, UNKNOWN_LABEL) or FLAG.fullmatch(text)
    )
    if special or text.split() != [text]:
        raise GramlogError(f"the AT&T format cannot hold the word {word!r}")
    return text
