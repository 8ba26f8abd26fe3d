r"""Read a category, such as (S\NP[sg])/.NP."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

from lark import Token, Transformer

from gramlog.base.errors import GramlogError, Place, Source, did_you_mean
from gramlog.base.limits import Limits
from gramlog.base.syntax import Misread, Syntax
from gramlog.grammars.ccg.categories import ANY_RESTRICTION, VARIABLE, Category, depth
from gramlog.grammars.ccg.statements import GRAMMAR
from gramlog.grammars.notation import faults

MAX_SYMBOLS = 1000  # of one category; families that use families can double at every line

_ABSURD = f"this category is absurd: it has over {MAX_SYMBOLS:,} atoms and slashes"
_FEATURE = re.compile(r"[\w+=:.-]+")


class _Atom(NamedTuple):
    name: Token
    features: list[str]


class _Builder(Transformer[Token, Any]):
    def atom(self, parts: list[Any]) -> list[_Atom]:
        name, listed = parts
        features = [feature.strip() for feature in listed[1:-1].split(",")] if listed else []
        if not all(map(_FEATURE.fullmatch, features)):
            raise Misread("features are names with commas between, as in NP[sg,nom]", listed)
        return [_Atom(name, sorted(set(features)))]

    def category(self, parts: list[Any]) -> list[str | _Atom]:
        """Slashes group to the left, so in prefix order the last comes first."""
        slashes = [_slash(token) for token in parts[-2::-2]]
        return [*slashes, *(symbol for part in parts[::2] for symbol in part)]


def _slash(token: Token) -> str:
    marks = sorted(set(token[1:]), reverse=True)
    if ANY_RESTRICTION in marks and len(marks) > 1:
        raise Misread("a slash has either _ or the restrictions . and , but not both", token)
    return token[0] + "".join(marks)


def _diagnose(before: str, rest: str) -> str | None:
    if re.search(r"[/\\][.,_]*\s*$", before):
        doubled = before.endswith("\\") and rest.startswith("\\")
        hint = "; in a file, unlike a Python string, one backslash is enough" if doubled else ""
        return f"a category must follow the slash{hint}"
    if rest[:1] in ("/", "\\"):
        return "a category must come before the slash"
    if not rest.strip() and before.count("(") > before.count(")"):
        return "a bracket is still open"
    if rest.startswith(")") and before.count("(") <= before.count(")"):
        return faults.STRAY_BRACKET
    if rest.startswith("|"):
        return "a slash is / or \\; give each category of a word its own line"
    if before.strip() and re.match(r"[\w(]", rest):
        return "a slash is missing before this; each entry has its own line"
    return None


_TERMINALS = {"NAME": "a category", "SLASH": "a slash", "RPAR": '")"'}
_CATEGORY = Syntax(GRAMMAR, _Builder(), _TERMINALS, _diagnose, ("category",))


def read_category(
    text: str,
    atoms: Collection[str],
    families: Mapping[str, Category],
    limits: Limits,
    at: Callable[[int], Place | None],
) -> Category:
    """Read the text of a category. `at` gives the place in the file of an offset in it."""
    if sum(map(text.count, "/\\")) > MAX_SYMBOLS:
        raise GramlogError(_ABSURD, at(0))
    try:
        parts = _CATEGORY.parse(Source("", text), "category")
    except GramlogError as error:
        raise GramlogError(error.message, at((error.column or 1) - 1)) from None
    symbols: list[str] = []
    for part in parts:
        if isinstance(part, str):
            symbols.append(part)
            continue
        name, place = str(part.name), at(part.name.start_pos)
        if name == "var" or name in families:
            if part.features:
                raise GramlogError(f"{name} takes no features: it is no primitive category", place)
            symbols += [f"{VARIABLE}0"] if name == "var" else families[name]
        elif name in atoms:
            symbols.append(f"{name}[{','.join(part.features)}]" if part.features else name)
        else:
            hint = did_you_mean(name, [*atoms, *families])
            hint = hint or "; list it after :- or define it above with ::"
            raise GramlogError(f"the category {name} is not declared{hint}", place)
        if len(symbols) > MAX_SYMBOLS:
            raise GramlogError(_ABSURD, at(0))
    if depth(category := tuple(symbols)) > limits.nesting:
        raise limits.reached("nesting", place=at(0))
    return category
