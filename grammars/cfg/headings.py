"""Blank out headings, // comments and rule numbers, and leave each rule at its line and column.

Grammar with 2 productions (start state = S)        NLTK's heading
// a line of comment
(1) S -> NP VP                                      the number of a rule
"""

import re

from gramlog.grammars.cfg.groups import replaced
from gramlog.grammars.cfg.statements import Statements
from gramlog.grammars.notation.spelling import ARROW, QUOTED_OR_COMMENT

BAR_IN_LABEL = "\ufdd1"  # no text has this code point

_HEADING = re.compile(r"(?m)^[^\S\n]*Grammar with \d+ productions \(start state = (\S+)\)")
_START = re.compile(r"(?m)^[^\S\n]*%[^\S\n]*start\s")
_COMMENT_LINE = re.compile(rf"(?m)^[^\S\n]*//(?!\S*[^\S\n]*{ARROW})")
_COMMENT = re.compile(rf"({QUOTED_OR_COMMENT})|(?<!\S)//.*")
_NUMBER = re.compile(
    rf"(?m)^[^\S\n]*(?:\(\d+[a-z]?\)|[Rr]?\d+[a-z]?[.):]|[-•*])(?=[^\S\n]+[^\s|]+?[^\S\n]*{ARROW})"
    rf"(?![^\S\n]*{ARROW})"
)
_BINARISED = re.compile(r"(?m)^[^\S\n]*([^\s|\\#]+\|<\S*>)[^\S\n]+->")


def blank(found: re.Match[str]) -> str:
    return re.sub(".", " ", found[0])


def without_headings(statements: Statements) -> str:
    """Give the text of the source, and note the start symbol that a heading names."""
    text = statements.source.text
    if heading := _HEADING.search(text):
        if not _START.search(text):
            line = statements.source.at_offset(heading.end()).line
            statements.starts.append((heading[1], statements.source.at(line)))
        text = _HEADING.sub(blank, text, 1)
    if _COMMENT_LINE.search(text):  # so the same mark after a rule is no word either
        text = _COMMENT.sub(lambda found: found[1] or blank(found), text)
    text = _NUMBER.sub(blank, text)
    if "|<" in text and (labels := set(_BINARISED.findall(text))):
        # NLTK names the steps of a binarised rule as NP|<A-N>.
        text = re.sub(
            r"\S+", lambda s: s[0].replace("|", BAR_IN_LABEL) if s[0] in labels else s[0], text
        )
    return text


def restore_bars(statements: Statements) -> None:
    """Put back the bars that were hidden from the readers of lines."""
    statements.alternatives[:] = [
        each._replace(
            head=each.head.replace(BAR_IN_LABEL, "|"),
            parts=replaced(each.parts, lambda symbol: [symbol.replace(BAR_IN_LABEL, "|")]),
        )
        for each in statements.alternatives
    ]
