"""Where a result goes, and whether as a table. Every command gets these flags from here."""

import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from inspect import Parameter
from pathlib import PurePath
from typing import Annotated, Any

from gramlog import GramlogError
from gramlog.base.files import unpacked_name
from gramlog.base.optional import require
from gramlog.cli.declarations import Option
from gramlog.cli.idle_flags import warn_if_typed
from gramlog.cli.output import print_message, printed_to, tabulated

Output = Annotated[
    str | None, Option("--output", "-o", metavar="FILE", help="Write the result to this file.")
]
_Csv = Annotated[
    bool, Option("--csv", help="Print a table. Or let -o name a .csv, .tsv or .xlsx file.")
]
_KeepFormulas = Annotated[
    bool, Option("--keep-formulas", help="Put no protective apostrophe before a cell such as =A1.")
]

_WRITTEN = {"output": "-o", "html": "--html", "plot": "--plot", "checkpoint": "--checkpoint"}
_NO_FILES = ("sentence", "steps", "text", "goal", "to")
# These results are a new version of an input, and may take its place.
_RENEWED = dict.fromkeys(("normalize", "transform", "intersect", "train"), "grammar") | {
    "treebank": "treebanks"
}


def destination_flags(own: set[str]) -> list[Parameter]:
    """A command that has `output` writes that file by itself. A table is made of JSON records."""
    if "output" in own:
        return []
    flags: list[tuple[str, Any, Any]] = [("output", Output, None)]
    if "as_json" in own:
        flags += [("as_csv", _Csv, False), ("keep_formulas", _KeepFormulas, False)]
    return [Parameter(n, Parameter.KEYWORD_ONLY, annotation=a, default=d) for n, a, d in flags]


@contextmanager
def destination(
    command: str,
    others: dict[str, Any],
    output: str | None = None,
    as_csv: bool = False,
    keep_formulas: bool = False,
) -> Iterator[None]:
    """`others` has the command's other values. For a table, `as_json` is turned on there."""
    values = {"output": output} | others
    as_json = None if "output" in others else others.get("as_json")
    format = _table_format(values["output"], as_csv, as_json)
    _refuse_to_overwrite(command, values)
    _refuse_text_as_picture(values, as_csv)
    if as_json is False and _suffix(output) in ("json", "jsonl"):
        others["as_json"] = True
    if _suffix(output) == "tex" and "latex" in others and "draw" not in others:
        others["latex"] = True
    if format not in ("csv", "tsv"):
        warn_if_typed("--keep-formulas", "unless the result is CSV or TSV")
    defused = None
    with printed_to(output), ExitStack() as stack:
        if format:
            from gramlog.cli.result_table import ResultTable

            others["as_json"] = True
            table = stack.enter_context(tabulated(ResultTable(format, keep_formulas)))
        yield
        if format:
            defused = table.finish()
    if defused:
        print_message(
            f'gramlog: an apostrophe stands before "{defused[:40]}" and any other cell that a '
            "spreadsheet would run as a formula; --keep-formulas leaves them as they are"
        )


def _suffix(output: str | None) -> str:
    return PurePath(unpacked_name(output or "")).suffix[1:].lower()


def _table_format(output: str | None, as_csv: bool, as_json: bool | None) -> str | None:
    suffix = _suffix(output)
    if as_csv and as_json:
        raise GramlogError("choose one of --csv and --json")
    if suffix == "xlsx":
        if as_json is not False:
            raise GramlogError(f"this result is not a table, so it cannot be written to {output}")
        require("openpyxl", "an xlsx table")
    if suffix in ("csv", "tsv", "xlsx") and as_json is False:
        return suffix
    return "csv" if as_csv else None


def _refuse_text_as_picture(values: Mapping[str, Any], as_csv: bool) -> None:
    formats = {_suffix(values["output"]), values.get("draw")}
    if formats & {"pdf", "png"} and ("draw" not in values or values.get("as_json") or as_csv):
        raise GramlogError("this result is text, not PDF or PNG; `gramlog draw` draws trees")


def _refuse_to_overwrite(command: str, values: Mapping[str, Any]) -> None:
    written = {name: values[name] for name in _WRITTEN if values.get(name) not in (None, "-")}
    for flag, path in written.items():
        spared = {flag, *_NO_FILES, _RENEWED.get(command) if flag == "output" else None}
        for name in values.keys() - spared:
            for other in values[name] if isinstance(values[name], list) else [values[name]]:
                if type(other) is not str or "\0" in other + path:
                    continue
                is_file = name in written or os.path.isfile(other)
                if is_file and os.path.realpath(other) == os.path.realpath(path):
                    message = f"{_WRITTEN[flag]} would overwrite {other}"
                    raise GramlogError(f"{message}, which this command uses too")
