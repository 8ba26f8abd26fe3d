r"""Categories in Lambek's notation: a/b wants a b on its right, and b\a wants one on its left.

A category is its text, with brackets round every part that is no atom: (np\s)/np. A word may mark
the slashes of its own arguments as upward or downward: (s/+vp)/-n.
"""

import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import NamedTuple

from gramlog.base.errors import GramlogError, Place
from gramlog.base.limits import Limits
from gramlog.base.typography import lookalike_hint

OVER, UNDER, PRODUCT = "/", "\\", "*"
UPWARD, DOWNWARD = "+", "-"

ATOM = re.compile(r"[^\W\d]\w*['′]*(?:\[[\w,=]+\])?")

_LONGEST = 10_000  # characters; families that use families can double at every line
_TOKEN = re.compile(rf"(?P<atom>{ATOM.pattern})|(?P<sign>[/\\][-+−]?|[*•·∙⋅⊗])|\S")
_SIGNS = str.maketrans("•·∙⋅⊗−", "*****-")
_MARK = re.compile("[-+]")

At = Callable[[int], Place | None]


class Compound(NamedTuple):
    left: str
    connective: str
    mark: str
    right: str

    @property
    def result(self) -> str:
        return self.left if self.connective == OVER else self.right

    @property
    def argument(self) -> str:
        return self.right if self.connective == OVER else self.left


@lru_cache(maxsize=1 << 15)
def split(category: str) -> Compound | None:
    depth = 0
    for at, char in enumerate(category):
        depth += (char == "(") - (char == ")")
        if not depth and char in "/\\*":
            mark = category[at + 1] if category[at + 1] in "+-" else ""
            left, right = category[:at], category[at + 1 + len(mark) :]
            return Compound(_opened(left), char, mark, _opened(right))
    return None


def _opened(part: str) -> str:
    return part[1:-1] if part[0] == "(" else part


def is_product(category: str) -> bool:
    parts = split(category)
    return parts is not None and parts.connective == PRODUCT


def spine(category: str) -> tuple[list[Compound], str]:
    """List the category and its results while they are functions, and give the last result."""
    functions = []
    while (parts := split(category)) and parts.connective != PRODUCT:
        functions.append(parts)
        category = parts.result
    return functions, category


def unmarked(category: str) -> str:
    return _MARK.sub("", category)


def signed_atoms(category: str) -> list[tuple[str, int]]:
    """List each atom with 1 if the category supplies it, and -1 if it needs it."""
    found, stack = [], [(category, 1)]
    while stack:
        category, sign = stack.pop()
        if (parts := split(category)) is None:
            found.append((category, sign))
        else:
            stack.append((parts.argument, sign if parts.connective == PRODUCT else -sign))
            stack.append((parts.result, sign))
    return found


def read_category(text: str, at: At, limits: Limits, families: Mapping[str, str] = {}) -> str:
    r"""`at` places an offset in the text. a\b\c/d/e is ((a\(b\c))/d)/e."""
    groups: list[tuple[list[str], list[re.Match[str]]]] = [([], [])]  # parts, and signs between
    for token in _TOKEN.finditer(text):
        parts, signs = groups[-1]
        if fault := _fault(token, len(parts) == len(signs), len(groups) > 1):
            raise GramlogError(fault, at(token.start()))
        if token["atom"]:
            parts.append(families.get(token[0], token[0]))
        elif token["sign"]:
            signs.append(token)
        elif token[0] == "(":
            groups.append(([], []))
            if len(groups) > limits.nesting:
                raise limits.reached("nesting", place=at(token.start()))
        else:
            inner = _grouped(*groups.pop(), at)
            groups[-1][0].append(inner)
    parts, signs = groups[-1]
    if len(parts) == len(signs) or len(groups) > 1:
        fault = "a category is missing" if len(parts) == len(signs) else "a bracket is still open"
        raise GramlogError(fault, at(len(text.rstrip())))
    category = _grouped(parts, signs, at)
    if sum(bool(each.mark) for each in spine(category)[0]) != len(_MARK.findall(category)):
        message = "only the slashes of a word's own arguments take + or -, and none within those"
        raise GramlogError(message, at(len(text) - len(text.lstrip())))
    return category


def _fault(token: re.Match[str], wants_category: bool, is_open: bool) -> str | None:
    text = token[0]
    if token["atom"] or text == "(":
        return None if wants_category else "a slash, a * or a comma is missing before this"
    if not token["sign"] and text != ")":
        return f"a category has names, brackets, / \\ and *, but no {text}{lookalike_hint(text)}"
    if wants_category:
        is_doubled = token.string[: token.end()].endswith("\\\\")
        return f"a category must come before {text}" + "; one backslash is enough" * is_doubled
    return "this bracket closes nothing" if text == ")" and not is_open else None


def _grouped(parts: list[str], tokens: list[re.Match[str]], at: At) -> str:
    signs = [token[0].translate(_SIGNS) for token in tokens]
    clear = re.match(r"\*+|\\*/*", "".join(sign[0] for sign in signs))
    if clear and clear.end() < len(signs):
        message = "this can be grouped in two ways, so add brackets"
        raise GramlogError(message, at(tokens[clear.end()].start()))
    unders = sum(sign[0] == UNDER for sign in signs)
    category = parts[unders]
    for n in [*reversed(range(unders)), *range(unders, len(signs))]:
        sides = (parts[n], category) if n < unders else (category, parts[n + 1])
        category = signs[n].join(s if ATOM.fullmatch(s) else f"({s})" for s in sides)
        if len(category) > _LONGEST:
            raise GramlogError(f"this category is absurd: it has over {_LONGEST:,} signs", at(0))
    return category
