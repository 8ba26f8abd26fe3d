"""The syntax of .tag files: their statements, and the marks on a node.

auxiliary often: (VP@NA (Adv often) VP*) [0.2]
"""

import re
from pathlib import Path
from typing import Any, NamedTuple

from lark import Token, Transformer

from gramlog.base.syntax import Misread, Syntax
from gramlog.grammars.notation import faults
from gramlog.grammars.notation.spelling import is_quoted, read_bare, read_label, read_word
from gramlog.grammars.notation.weights import NUMBER
from gramlog.grammars.tag.elementary import FREE, NULL, Constraint, Item, Node, NodeKind

_MARKED = re.compile(
    r"(?P<label>(?:\\.|[^\\@{}])+?)(?P<mark>[↓!*]?)"
    r"(?:@(?P<constraint>[A-Za-z]*)(?P<late_mark>[↓!*]?)(?:\{(?P<names>.*)\})?)?"
)
_HEADING = re.compile(r"(?i:(init|aux)(?:ial|iliary)?(?:\s+|$)(?![\s:=]))?(.*?)(?:\s*[:=])?")
_NAME = re.compile(r"(?:\\.|[^\s\\,])+")
_KINDS = {
    "": NodeKind.INNER,
    "↓": NodeKind.SUBSTITUTION,
    "!": NodeKind.SUBSTITUTION,
    "*": NodeKind.FOOT,
}
_CONSTRAINTS = "the constraints are @NA, @OA, @SA{names}, @OA{names} and @A"


class TagDirective(NamedTuple):
    token: Token
    name: str
    label: str
    weight: Token | None


class WrittenTree(NamedTuple):
    """A tree as written. `tokens` has the place of each of its nodes."""

    first: Token
    declared: str | None  # "init" or "aux"
    name: str | None
    items: tuple[Item, ...]
    tokens: list[Token]
    weight: Token | None
    lone_words: list[Token]


class _Brackets(NamedTuple):
    opening: Token
    node: Node
    label: Token
    parts: list[Any]


class _Statements(Transformer[Token, list[TagDirective | WrittenTree]]):
    def start(
        self, statements: list[TagDirective | WrittenTree]
    ) -> list[TagDirective | WrittenTree]:
        return statements

    def directive(self, parts: list[Any]) -> TagDirective:
        name, label = parts[0][1:].split(maxsplit=1)
        return TagDirective(parts[0], name, read_label(label), parts[1])

    def tree(self, parts: list[Any]) -> _Brackets:
        opening, label, *rest = parts
        node = None if is_quoted(label) else _node(label, bracketed=True)
        if node is None:
            raise Misread("a bracket must begin with a label, without quotes", label)
        if not rest and re.fullmatch(NUMBER, label) and not label.isdigit():
            message = f"write a weight as [{label}], after the whole tree, and a label as \\{label}"
            raise Misread(message, label)
        if rest and node.kind is not NodeKind.INNER:
            role = "a foot" if node.kind is NodeKind.FOOT else "a substitution node"
            raise Misread(f"{label} is {role}, so it can have no children", label)
        return _Brackets(opening, node, label, rest)

    def entry(self, parts: list[Any]) -> WrittenTree:
        heading, tree, weight = parts
        items: list[Item] = []
        tokens, lone_words, stack = [], [], [tree]
        while stack:
            part = stack.pop()
            if part is None:
                items.append(None)
            elif isinstance(part, _Brackets):
                items.append(part.node)
                tokens.append(part.label)
                if len(part.parts) == 1 and isinstance(part.parts[0], Token):
                    lone_words += part.parts
                stack += [None, *reversed(part.parts)]
            elif node := (None if is_quoted(part) else _node(part, bracketed=False)):
                items += [node, None]
                tokens.append(part)
            elif word := _word(part):
                items.append(word)
        match = _HEADING.fullmatch(heading or "")
        assert match is not None
        declared, name = match[1] and match[1].lower(), read_label(match[2]) or None
        first = heading or tree.opening
        return WrittenTree(first, declared, name, tuple(items), tokens, weight, lone_words)


def _word(token: Token) -> str:
    if not is_quoted(token):
        return read_bare(token)
    try:
        return read_word(token)
    except ValueError:
        raise Misread(faults.BAD_JSON, token) from None


def _node(token: Token, bracketed: bool) -> Node | None:
    """A leaf with no mark is a word."""
    match = _MARKED.fullmatch(token)
    if not match or (match["mark"] and match["late_mark"]):
        raise Misread(f"cannot read {token[:40]}: {_CONSTRAINTS}; quote it if it is a word", token)
    kind = _KINDS[match["mark"] or match["late_mark"] or ""]
    label = read_label(match["label"])
    if match["constraint"] is None:
        if kind is NodeKind.INNER:
            return Node(label) if bracketed else None
        return Node(label, kind, NULL)
    constraint = _constraint(match["constraint"].upper(), match["names"], token)
    if kind is NodeKind.SUBSTITUTION and constraint != NULL:
        message = "nothing adjoins at a substitution node; constrain the root of the initial tree"
        raise Misread(message, token)
    if kind is NodeKind.INNER and not bracketed:
        raise Misread(f"a leaf with a constraint must be a foot, or empty as in ({token})", token)
    return Node(label, kind, constraint)


def _constraint(name: str, listed: str | None, token: Token) -> Constraint:
    names = tuple(sorted({read_label(each) for each in _NAME.findall(listed or "")}))
    if listed is None and name in ("NA", "OA", "A"):
        return {"NA": NULL, "OA": Constraint(obligatory=True), "A": FREE}[name]
    if name not in ("SA", "OA"):
        raise Misread(f"unknown constraint in {token[:40]}; {_CONSTRAINTS}", token)
    if not names:
        raise Misread(f"@{name} needs the names of trees, as in @{name}{{often,never}}", token)
    return Constraint(name == "OA", names)


def _diagnose(before: str, rest: str) -> str | None:
    if rest.startswith("%"):
        return "the directives are %start LABEL and %unadjoined LABEL [WEIGHT]"
    if re.match(r"""['"‘“]|\$\"""", rest):
        return faults.OPEN_QUOTE_IN_WORD
    if rest.startswith("[") and re.search(r"\([^\s()]*$", before):
        return "a label has no features in brackets; a weight follows the whole tree"
    if rest.startswith("[") and "]" not in rest:
        return faults.OPEN_BRACKET
    if re.match(r"\(\s*[()]", before.rstrip()[-1:] + rest):
        return "a bracket must begin with a label"
    return None


SYNTAX = Syntax(
    Path(__file__).with_name("tag.lark"),
    _Statements(),
    {"OPEN": "a tree in brackets", "SYMBOL": "a label or a word", "_CLOSE": '")"'},
    _diagnose,
)
