r"""Read the labelled brackets that linguists type, and those of LaTeX's tree packages.

plain    [S [NP the dog] [VP left]]   [[the dog]NP left]S   [[the dog] left]
qtree    \Tree [.S \qroof{the dog}.NP [.VP left ] ]
forest   \begin{forest} [S [NP [the dog, roof]] [VP [left]]] \end{forest}
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import takewhile
from typing import cast

from gramlog.base.errors import GramlogError, Source
from gramlog.drawing.figure import Roofed
from gramlog.drawing.indices import CATEGORY, TRACE
from gramlog.drawing.latex_text import group_end, plain_text
from gramlog.drawing.triangles import with_typed_triangles
from gramlog.grammars.tree import Tree

_OF_LATEX = ("forest", "qtree")
_LATEX_TREE = re.compile(r"\\begin\{forest\}|\\Forest\b|\\Tree\b")
_FOREST_OPTION = re.compile(r",\s*(roof|triangle|phantom)\s*[],[]|,\s*(name|tier)\s*=")
_EXAMPLE_NUMBER = re.compile(r"\s*(\(\d+[a-z]?\)|\d+[.)])?\s*([a-z][.)])?\s*[*?]*\s*")
_FEATURES = re.compile(
    r"\[(?:[-+−±]\w|[\w*]+ ?=|\w+[:,] ?\w[^][]*\]|[^\s\[\]]+\](?:\s+[^\s\[\]]|\s+\[|[_/]))"
)
# After a space, only what could be neither a daughter nor a word: [+wh] or [uφ], but not [-ed].
_SPACED_FEATURES = re.compile(
    rf"\[(?:[+−±]\w|-\w+(?=\] +\w)|u[A-Zφ]|[^\W\d]+=\w"
    rf"|(?!{CATEGORY.pattern})[^\W\d]+[:,] ?\w)[^][]*\]"
)
_LABEL_AFTER = re.compile(rf"_?\{{?({CATEGORY.pattern})\}}?(?=[\s\].,]|$)")
# Letters that are no label in lower case, as np is, and no label spelt out, as Noun is.
_WORD = re.compile(
    r"(?!(?:.p?|Noun|Verb|Name|Pro|Pron|Pronoun|Subj|Subject|Obj|Object|Top|Topic|Foc|Focus|Wh|Op"
    r"|Nom|Num|Prep|Clause|Phrase)$)[^\W\d_]+(?:['’]s)?"
)
_QTREE_ROOF = re.compile(r"\\qroof\s*(?=\{)")
_TIKZ = re.compile(r"\\edge\b[^;]*;|\\node\b[^{;]*(?=\{)|(?<=\});|!\\\w+(\{[^{}]*\})?")
_TWO_LINES = re.compile(r"\{?([^{}]+?)\\\\\s*(?!\{?\[)(.+)")
_SPACE = re.compile(r"\s*")
_ORDINARY = re.compile(r"(?:\\.|[^\s\[\]{\\])*", re.DOTALL)


@dataclass(eq=False)
class _Bracket:
    """Its first item is its label, if that is text."""

    start: int
    items: list["_Bracket | str"] = field(default_factory=list)


def has_square_trees(source: Source) -> bool:
    """Tell whether a line begins with a square bracket before any begins with a round one."""
    for line in source.sample.split("\n"):
        rest = line[_matched(_EXAMPLE_NUMBER, line, 0) :]
        if rest.startswith(("[", "(")):
            return rest[0] == "["
        if _LATEX_TREE.search(line):
            return True
    return False


def read_square_trees(source: Source) -> Iterator[Tree]:
    text = source.text
    is_latex = _LATEX_TREE.search(text) is not None
    if is_latex or "\n" in text.strip():
        comments = re.compile(r"(?<!\\)%.*") if is_latex else re.compile(r"(?m)^ *[%#].*")
        text = comments.sub(lambda found: " " * len(found[0]), text)
    at, has_options = 0, not is_latex and _FOREST_OPTION.search(text) is not None
    unknown: set[str] = set()
    while (start := _next_tree(source, text, at, is_latex)) is not None:
        command = _LATEX_TREE.search(text, at, start)
        is_forest = command[0] != r"\Tree" if command else has_options
        brackets, at = _brackets(source, text, start, is_forest)
        dialect = "forest" if is_forest else "qtree" if command else _dialect(brackets)
        tree = _built(source, brackets, dialect, unknown)
        yield tree if dialect in _OF_LATEX else with_typed_triangles(tree)


def _dialect(brackets: list[_Bracket]) -> str:
    if _first_word(brackets[0]).startswith("."):
        return "qtree"
    if _is_unlabelled(brackets):
        return "unlabelled"
    return "forest" if _is_like_forest(brackets) else "plain"


def _matched(pattern: re.Pattern[str], text: str, at: int) -> int:
    found = pattern.match(text, at)
    return found.end() if found else at


def _next_tree(source: Source, text: str, at: int, is_latex: bool) -> int | None:
    """Pass over LaTeX around the trees, or else over titles and the numbers of examples."""
    if is_latex:
        if not (command := _LATEX_TREE.search(text, at)):
            return None
        at = _matched(re.compile(r"\*?\s*\{"), text, command.end())
        while at < len(text) and text[at] != "[":
            at = group_end(source, text, at) if text[at] == "{" else at + 1
        if at == len(text):
            raise GramlogError("no tree follows this", source.at_offset(command.start()))
        return at
    bracket = re.compile(r"[][]").search(text, at)
    between = text[at : bracket.start() if bracket else None].split("\n")
    if bracket and bracket[0] == "]":
        raise GramlogError("this bracket closes nothing", source.at_offset(bracket.start()))
    if at and between[0].strip(" \t.,;?!"):
        raise GramlogError("this is outside the tree", source.at_offset(_matched(_SPACE, text, at)))
    if bracket and (not at or between[1:]) and not _EXAMPLE_NUMBER.fullmatch(between[-1]):
        start = bracket.start() - len(between[-1].lstrip())
        raise GramlogError("this is outside the tree", source.at_offset(start))
    return bracket and bracket.start()


def _brackets(source: Source, text: str, at: int, is_forest: bool) -> tuple[list[_Bracket], int]:
    """Give one tree's brackets, parents first, and its end."""
    found: list[_Bracket] = []
    unclosed: list[_Bracket] = []
    while unclosed or not found:
        at = _matched(_SPACE, text, at)
        if at == len(text):
            raise GramlogError("this bracket is never closed", source.at_offset(unclosed[-1].start))
        if text[at] == "]":
            closed, at = unclosed.pop(), at + 1
            at = at if is_forest else _after_closing(source, closed, text, at)
        elif (
            not is_forest
            and unclosed
            and unclosed[-1].items == [label := _first_word(unclosed[-1])]
            and (features := _SPACED_FEATURES.match(text, at))
        ):
            unclosed[-1].items[0], at = label + features[0], features.end()
        elif text[at] == "[" or _QTREE_ROOF.match(text, at):
            found.append(bracket := _Bracket(at))
            if unclosed:
                unclosed[-1].items.append(bracket)
            if text[at] == "[":
                unclosed.append(bracket)
                at += 1
                continue
            start = _matched(_QTREE_ROOF, text, at)
            middle = group_end(source, text, start)
            at = _token_end(source, text, middle, False)
            bracket.items += [text[middle:at], Roofed(text[start:middle])]
        elif not is_forest and (drawing := _TIKZ.match(text, at)):
            at = drawing.end()
            if "roof" in drawing[0] and drawing[0].startswith(r"\edge"):
                start = _matched(_SPACE, text, at)
                at = _token_end(source, text, start, False)
                unclosed[-1].items.append(Roofed(text[start:at]))
        else:
            start, at = at, _token_end(source, text, at, not is_forest)
            unclosed[-1].items.append(text[start:at])
    return found, at


def _after_closing(source: Source, bracket: _Bracket, text: str, start: int) -> int:
    """Read a label or an index: [the dog]NP, qtree's [ left ].VP, [DP who]_i, [which dog]_i."""
    first, last = _first_word(bracket), bracket.items[-1] if bracket.items else ""
    if not _is_label(first.lstrip(".")) and (label := _LABEL_AFTER.match(text, start)):
        bracket.items.insert(0, label[1])
        return label.end()
    if not re.match(r"\.[^\s\]]|_", text[start : start + 2]):
        return start
    end = _token_end(source, text, start, False)
    is_word = _WORD.fullmatch(first) and first[1:].islower() and not _is_category(first)
    if text[start] == "_" and is_word and isinstance(last, str) and bracket.items[1:]:
        bracket.items = ["", *bracket.items[:-1], last + text[start:end]]
    elif text[start] == "_" and first:
        bracket.items[0] = first + text[start:end]
    elif not first.startswith("."):
        bracket.items.insert(0, text[start:end])
    return end


def _token_end(source: Source, text: str, start: int, with_features: bool) -> int:
    """Braces keep spaces and brackets in a token. So do features: C[+wh]."""
    at = start
    while (at := _matched(_ORDINARY, text, at)) < len(text):
        if text[at] == "{" or (with_features and _FEATURES.match(text, at)):
            at = group_end(source, text, at)
        elif text[at] == "\\":
            at += 1
        else:
            break
        if text[at - 1 : at + 1] == "};":
            break
    return at


def _is_category(text: str) -> bool:
    name = re.split(r"[-_\[^$]", text)[0]
    return bool(CATEGORY.fullmatch(name))


def _is_label(text: str) -> bool:
    return _is_category(text) and text not in ("I", "A")


def _is_unlabelled(brackets: list[_Bracket]) -> bool:
    root, firsts = brackets[0], map(_first_word, brackets)
    return len(root.items) > 1 and not _first_word(root) and not any(map(_is_label, firsts))


def _is_like_forest(brackets: list[_Bracket]) -> bool:
    """Words have brackets of their own there, and never follow a label."""
    has_bracketed_word = False
    for bracket in brackets:
        words = [item for item in bracket.items if isinstance(item, str)]
        if len(words) > 1 and (len(words) < len(bracket.items) or _is_category(words[0])):
            return False
        if len(words) == len(bracket.items) == 1 and not TRACE.fullmatch(words[0].split("_")[0]):
            has_bracketed_word |= not _is_category(words[0])
    return has_bracketed_word and len(brackets) > 1


def _built(source: Source, brackets: list[_Bracket], dialect: str, unknown: set[str]) -> Tree:
    only_children = {below[0] for each in brackets if len(below := _below(each)) == 1}
    built: dict[_Bracket, Tree | str] = {}
    is_latex = dialect in _OF_LATEX
    for bracket in reversed(brackets):
        plain = partial(
            plain_text, source=source, offset=bracket.start, is_latex=is_latex, unknown=unknown
        )
        label, options, items = _parts(bracket, dialect)
        if not items and is_latex and (lines := _TWO_LINES.fullmatch(label)):
            label, items = lines[1], [lines[2]]  # a category over its word
        label = plain(label)
        children = [built.get(i) if isinstance(i, _Bracket) else type(i)(plain(i)) for i in items]
        is_leaf = not items and bracket is not brackets[0]
        is_word = not _is_category(label) or (bracket in only_children and label in ("I", "A"))
        if is_leaf and "phantom" in options:
            continue
        if is_leaf and label and re.search(r"\b(roof|triangle|cycle)\b", options):
            built[bracket] = Roofed(label)
        elif is_leaf and label and is_word and (dialect == "forest" or bracket in only_children):
            built[bracket] = label
        else:
            built[bracket] = Tree(label, filter(None, children))
    return cast(Tree, built[brackets[0]])


def _below(bracket: _Bracket) -> list[_Bracket]:
    return [item for item in bracket.items if isinstance(item, _Bracket)]


def _first_word(bracket: _Bracket) -> str:
    return bracket.items[0] if bracket.items and isinstance(bracket.items[0], str) else ""


def _parts(bracket: _Bracket, dialect: str) -> tuple[str, str, Sequence[_Bracket | str]]:
    """Give its label, the options that forest has after that, and its children."""
    if dialect == "forest":
        heading = takewhile(lambda item: isinstance(item, str), bracket.items)
        return *_content_and_options(" ".join(map(str, heading))), _below(bracket)
    label = _first_word(bracket)
    if not label or dialect == "unlabelled" or (dialect == "qtree" and not label.startswith(".")):
        return "", "", bracket.items
    mark = r"^\.()" if dialect == "qtree" else r"^_\{?(\w[^{}]*)\}?$"  # as in [_NP Kim]
    return re.sub(mark, r"\1", label), "", bracket.items[1:]


def _content_and_options(text: str) -> tuple[str, str]:
    depth = 0
    for sign in re.finditer(r"\\.|[{},]", text):
        if sign[0] == "," and not depth:
            return text[: sign.start()], text[sign.end() :]
        depth += (sign[0] == "{") - (sign[0] == "}")
    return text, ""
