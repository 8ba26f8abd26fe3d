"""The AT&T text format, as OpenFst's fstprint writes it and fstcompile reads it.

    0  1  the  0.5        an arc and its cost; the first line names the initial state
    1  2  dog  dog        a transducer's arc, which must write what it reads
    2  1.25               a final state and its cost

Each line is a row of fields, so there is no grammar to hand to lark.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from gramlog.base.errors import GramlogError, Source
from gramlog.grammars.finite_state.arcs import LARGEST_STATE, AnyWord, Arc, Machine, checked_cost

_EMPTY = ("<eps>", "<epsilon>", "ε", "@0@", "@_EPSILON_SYMBOL_@")
_FIELD = re.compile(r"\S+")
_WHOLE = re.compile(r"[0-9]{1,16}")
_NUMBER = re.compile(
    r"[-+]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|inf|infinity)", re.IGNORECASE
)

Symbols = Mapping[int, str]


class _Row(NamedTuple):
    source: Source
    line: int
    fields: list[str]

    def error(self, field: int, message: str) -> GramlogError:
        found = list(_FIELD.finditer(self.source.lines[self.line - 1]))[field]
        return GramlogError(message, self.source.at(self.line, found.start() + 1))

    def whole(self, field: int, what: str) -> int:
        text = self.fields[field]
        if not _WHOLE.fullmatch(text) or int(text) > LARGEST_STATE:
            raise self.error(field, f'{what} is a whole number from 0, not "{text[:30]}"')
        return int(text)

    def cost(self, field: int) -> float:
        if field >= len(self.fields):
            return 0.0
        text = self.fields[field]
        if not _NUMBER.fullmatch(text):
            hint = "; an arc needs a source, a target and a word" if field == 1 else ""
            raise self.error(field, f'a cost is a number, not "{text[:30]}"{hint}')
        try:
            return checked_cost(float(text))
        except GramlogError as error:
            raise self.error(field, error.message) from None

    def word(self, symbols: Symbols | None) -> str | None:
        word = self.fields[2]
        if symbols is not None:
            if _WHOLE.fullmatch(word) and int(word) in symbols:
                return symbols[int(word)] or None
            raise self.error(2, f'the symbol table has no number "{word[:30]}"')
        return None if word in _EMPTY else word


def _rows(source: Source) -> Iterator[_Row]:
    rows = (_Row(source, line, text.split()) for line, text in enumerate(source.lines, 1))
    return (row for row in rows if row.fields)


def read_symbols(source: Source) -> Symbols:
    """Number 0 is the empty word, whatever it is called."""
    symbols = {0: ""}
    for row in _rows(source):
        if len(row.fields) != 2:
            raise row.error(-1, "a line of a symbol table has a word and its number")
        number, word = row.whole(1, "a symbol's number"), row.fields[0]
        if number and symbols.setdefault(number, word) != word:
            raise row.error(1, f'this number already stands for "{symbols[number]}"')
    return symbols


def read_att(source: Source, symbols: Symbols | None = None) -> Machine:
    rows = [row for row in _rows(source) if not row.fields[0].startswith("#")]
    if not rows:
        raise GramlogError("this lattice is empty: it has no arc and no final state", source.at(1))
    # "0 1 5 5" is a transducer's arc only among others that repeat their labels.
    all_repeat = all(row.fields[3:4] == row.fields[2:3] for row in rows)
    arcs, final = [], {}
    for row in rows:
        state = row.whole(0, "a state")
        if len(row.fields) > 2:
            target, cost = row.whole(1, "a state"), row.cost(_place_of_cost(row, all_repeat))
            arcs.append(Arc(state, target, row.word(symbols), cost))
        else:
            final[state] = row.cost(1)  # as in OpenFst, a later line replaces an earlier one
    if not final:
        raise rows[-1].error(0, "this lattice has no final state; put one on a line of its own")
    return Machine(arcs, rows[0].whole(0, "a state"), final)


def _place_of_cost(row: _Row, all_repeat: bool) -> int:
    if len(row.fields) > 5:
        raise row.error(5, "a line has at most five fields: source, target, word, word and cost")
    if len(row.fields) == 3:
        return 3
    read, written = row.fields[2:4]
    if len(row.fields) == 4 and not all_repeat and _NUMBER.fullmatch(written):
        return 3
    if read != written:
        what = "neither a cost nor" if len(row.fields) == 4 else "not"
        raise row.error(
            3,
            f'"{written[:30]}" is {what} the word "{read[:30]}" again; if this is a transducer, '
            "choose one side of it with fstproject",
        )
    return 4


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
    if word is not None and (word in _EMPTY or not _FIELD.fullmatch(str(word))):
        raise GramlogError(f"the AT&T format cannot hold the word {word!r}")
    return _EMPTY[0] if word is None else str(word)
