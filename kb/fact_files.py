"""Take facts from a folder of tables, TSV or CSV.

A line of `edge.tsv` that holds `a`, a tab and `3` is the fact `edge(a,3)`.
"""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from gramlog.base.errors import GramlogError, Source, warn
from gramlog.base.files import StrPath, nfc, read_source
from gramlog.base.limits import DEFAULT_LIMITS, Limits
from gramlog.kb.language.terms import Row
from gramlog.kb.native.fact_table import FactTable
from gramlog.kb.native.symbols import Symbols
from gramlog.kb.weight_columns import WeightedRows, weighted_table

if TYPE_CHECKING:
    from gramlog.kb.native.table_reader import TableReader

_DECLARED_SEPARATOR = re.compile(r'\A"?sep=."?[,;\t]*$', re.IGNORECASE | re.MULTILINE)


def read_facts(
    folder: StrPath,
    arities: Mapping[str, int],
    limits: Limits = DEFAULT_LIMITS,
    encoding: str | None = None,
    weighted: bool = False,
) -> dict[str, Sequence[Row]]:
    """Read each table. Where `arities` is silent, a file's first row sets its width.

    If `weighted`, a table may have one more column, of weights.
    """
    name = os.fspath(folder)
    try:
        paths = sorted(path for path in Path(folder).iterdir() if not path.name.startswith("."))
    except (OSError, ValueError) as error:
        reason = str(getattr(error, "strerror", None) or error).lower()
        raise GramlogError(f"cannot read the folder of facts {name}: {reason}") from None
    facts: dict[str, Sequence[Row]] = {}
    symbols = Symbols(limits)

    def read(path: Path, predicate: str) -> Sequence[Row]:
        source, is_csv = read_source(path, limits, encoding), path.suffix.lower() == ".csv"
        arity = arities.get(predicate)
        try:
            return read_rows(source, arity, limits, symbols, is_csv=is_csv)
        except GramlogError as error:
            if arity is None or not (rows := _weighted_rows(source, arity, limits, is_csv)):
                raise
            if weighted:
                return rows
            hint = "; if the last holds weights, say what to do with them, as by --semiring inside"
            raise GramlogError(error.message + hint, error.place) from None

    for path in (path for path in paths if path.suffix.lower() == ".tsv"):
        predicate = nfc(path.stem)
        rows = read(path, predicate)
        if facts.get(predicate) and rows:
            raise GramlogError(f"two files in {name} hold the facts of {predicate}")
        facts[predicate] = rows or facts.get(predicate, rows)
    has_tsv = bool(facts)
    for path in (path for path in paths if path.suffix.lower() == ".csv"):
        predicate = nfc(path.stem)
        if facts.get(predicate):
            message = f"{path} is not read, as another file holds the facts of {predicate}"
            warn(message)
            continue
        try:
            facts[predicate] = read(path, predicate)
        except GramlogError as error:
            if predicate in arities or not has_tsv:
                raise
            message = f"{path} is not read: {error.message}"  # it may be no table of facts at all
            warn(message, error.place)
    if not facts:
        raise GramlogError(
            f"{name} has no .tsv file and no .csv file; the facts of edge go in edge.tsv"
        )
    return facts


def read_rows(
    source: Source,
    arity: int | None = None,
    limits: Limits = DEFAULT_LIMITS,
    symbols: Symbols | None = None,
    *,
    is_csv: bool = False,
) -> FactTable:
    from gramlog.kb.doubtful_cells import has_heading, warn_of_numbers_as_text, warn_of_total

    reader = _reader(source, arity, limits, is_csv)
    rows = reader.read(arity, symbols)
    heading = has_heading(rows)
    warn_of_numbers_as_text(rows, heading, reader.place)
    warn_of_total(rows, reader.place)
    if heading and not (is_csv and str(rows[0][0]).startswith("#")):
        message = "this row looks like a heading, but it is read as a fact"
        if is_csv:
            message = (
                "this row is taken for a heading, and left out; begin it with # to say that it is "
                "one, or move it down if it is a fact"
            )
        warn(message, reader.place(0, 0))
    if heading and is_csv:
        rows.remove_first()
    return rows


def _reader(source: Source, arity: int | None, limits: Limits, is_csv: bool) -> "TableReader":
    from gramlog.kb.native.table_reader import TableReader

    separator = "\t"
    if is_csv:
        from gramlog.base.tables.reader import likeliest_separator

        separator = "," if arity == 1 else likeliest_separator(source)
        source = Source(source.name, _DECLARED_SEPARATOR.sub("", source.text, 1))
        if not separator.isascii():
            raise GramlogError(f"cells cannot be separated by {separator}", source.at(1))
    return TableReader(source, separator, is_csv, limits)


def _weighted_rows(source: Source, arity: int, limits: Limits, is_csv: bool) -> WeightedRows | None:
    reader = _reader(source, arity + 1, limits, is_csv)
    try:
        reader.place(0, arity)
    except IndexError:
        return None
    table = _reader(source, arity + 1, limits, is_csv).read(None)
    return weighted_table(table, reader.place) if table.width == arity + 1 else None
