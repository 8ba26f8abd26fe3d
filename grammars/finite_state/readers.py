"""Choose the reader of a machine: by the name of its format, its suffix, or its first lines."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import PurePath

from gramlog.base.errors import GramlogError, Source
from gramlog.grammars.finite_state.att_transducers import read_pairs
from gramlog.grammars.finite_state.native.nets import Net
from gramlog.grammars.finite_state.xfst.lexc import read_lexc
from gramlog.grammars.finite_state.xfst.script import Script
from gramlog.grammars.finite_state.xfst.tokens import scan
from gramlog.grammars.library import MACHINE_FORMATS as FORMATS
from gramlog.grammars.tagging import notation as brill_notation


def _script(source: Source) -> Net:
    return Script().result(source)


def _lexicon(source: Source) -> Net:
    return read_lexc(source, Script().definitions)


def _expression(source: Source) -> Net:
    tokens, end = scan(source, 0, None)
    if len(rest := scan(source, end, None)[0]) > 1:
        raise rest[0].error("only one expression is expected")
    definitions = Script().definitions
    net = definitions.compile(tokens)
    definitions.warn_of_undefined_names()
    return net


READERS: dict[str, Callable[[Source], Net]] = {
    "foma": _script,
    "xfst": _script,
    "lexc": _lexicon,
    "regex": _expression,
    "att": read_pairs,
}
_SIGNS = {
    "att": r"\A(?>(?:\s++|#.*+)*)[0-9]+(?:[ \t]+[-0-9Ii]|[ \t]*$)",
    "lexc": r"^[ \t]*(?:LEXICON[ \t]|Multichar_Symbols\b)",
    "foma": r"(?:^|;)[ \t]*(?:re|regex|def|define|read|source)\b",
    "ot": r"^[ \t]*G(?:en|EN):",
    "rules": r"->|→",
}


def format_of(source: Source, format: str | None = None) -> str:
    if format is None and (format := PurePath(source.name).suffix[1:].lower()) not in FORMATS:
        signs = (name for name, sign in _SIGNS.items() if re.search(sign, source.text, re.M))
        format = next(signs, "foma")
    if format not in FORMATS:
        raise GramlogError(f"the format of a machine is one of {', '.join(FORMATS)}, not {format}")
    return format


def read_machine(
    source: Source, format: str | None = None, symbols: Mapping[int, str] | None = None
) -> tuple[Net, Sequence[tuple[str, Net]]]:
    """Also give the ordered rules of which it is made, if it is."""
    if format == "brill" or (format is None and brill_notation.recognises(source)):
        from gramlog.grammars.tagging.cascade import read_cascade

        return read_cascade(source), ()
    format = format_of(source, format)
    if symbols is not None and format != "att":
        raise GramlogError("a table of symbols goes with AT&T text")
    if format == "ot":
        raise GramlogError(
            f"{source.name} has ranked constraints, which make no transducer; `apply` and `test` "
            "take them, and so does gramlog.Optimality"
        )
    if format == "rules":
        from gramlog.grammars.finite_state.phonology.rules import cascade, read_rules

        rules = read_rules(source)
        return cascade(rules), rules
    return READERS[format](source) if symbols is None else read_pairs(source, symbols), ()
