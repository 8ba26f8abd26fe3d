"""Read back the bracket text of one tree, with its spans: (S[0:2] (NP[0:1] tea) steams)."""

import re

from gramlog.base.errors import GramlogError, Source
from gramlog.base.files import nfc
from gramlog.grammars.tree import Spans, Tree

_TOKEN = re.compile(r"\(\s*(?P<label>[^\s()]*)|\)|[^\s()]+")
_SPAN = r"(?:[0-9]{1,18}:[0-9]{1,18}|_)"
_SPANS = re.compile(rf"\[({_SPAN}(?:,{_SPAN})*)\]$")


def read_tree(text: str) -> Tree:
    if not isinstance(text, str):
        raise GramlogError(f"a tree is read from a string, not from {type(text).__name__}")
    text = nfc(text.removeprefix("\ufeff"))

    def fault(message: str, offset: int) -> GramlogError:
        line, column = text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
        return GramlogError(message, Source("<tree>", text).at(line, column))

    unfinished: list[tuple[re.Match[str], list[Tree | str]]] = []
    whole = None
    for token in _TOKEN.finditer(text):
        if whole:
            raise fault("the tree has ended before this", token.start())
        if token["label"] is not None:
            unfinished.append((token, []))
        elif not unfinished:
            raise fault("a tree begins with an opening bracket", token.start())
        elif token[0] != ")":
            unfinished[-1][1].append(token[0])
        else:
            opening, children = unfinished.pop()
            label, spans = label_and_spans(opening["label"])
            node = Tree(label, children, spans=spans)
            if unfinished:
                unfinished[-1][1].append(node)
            else:
                whole = node
    if unfinished:
        raise fault("this bracket is not closed", unfinished[-1][0].start())
    if whole is None:
        raise GramlogError("the text has no tree")
    return whole


def label_and_spans(text: str) -> tuple[str, Spans]:
    if not (found := _SPANS.search(text)):
        return text, ()
    parts = (part.partition(":") for part in found[1].split(","))
    return text[: found.start()], tuple((int(a), int(b)) if b else None for a, _, b in parts)
