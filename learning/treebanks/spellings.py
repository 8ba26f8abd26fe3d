"""Respell as Penn brackets the notations that differ from them only in their nodes.

(<T NP 0 1> (<L N NN NN tea N>) )        (NP (N tea) )             CCGbank's AUTO
(PU () ($( ")                            (PU -LRB-) ($-LRB- ")     a bracket as a word or in a tag
<S ID=1>(NP (N tea))</S>                 (NP (N tea))              SGML around a tree
"""

import re

from gramlog.base.errors import Source
from gramlog.grammars.tree import bracket_safe

AUTO_NODE = re.compile(r"\(<[LT] ")

_AUTO_LEAF = re.compile(r"\(<L +(\S+) +\S+ +\S+ +(\S+) +\S+?> *\)")
_AUTO_PHRASE = re.compile(r"\(<T +(\S+)(?: +[^\s>]+)?? +[01] +[12]>")
_BRACKET_TAG = r"-[LR]RB-|\$-LRB-|\$\[|PU|P[UO]NCT?|punct?|LET|let|[Ff]p[at]"
_BRACKET_WORD = re.compile(rf"\(({_BRACKET_TAG}) ([()])\)")
_SGML = re.compile(r"^ *(</?\w[^<>\n]*> *)+(?=\()|(?<=\))( *</\w+>)+ *$", re.MULTILINE)


def in_penn_spelling(source: Source) -> Source:
    """Each line stays where it is."""
    text = source.text
    if "<" in text and AUTO_NODE.search(text):
        text = _AUTO_PHRASE.sub(
            lambda node: f"({bracket_safe(node[1])}", _AUTO_LEAF.sub(_leaf, text)
        )
    if "</" in text:
        text = _SGML.sub("", text)
    if "$" in text:
        text = text.replace("($( ", "($-LRB- ")
    if " ()" in text or text is not source.text:
        text = _BRACKET_WORD.sub(_leaf, text)
    return source if text is source.text else Source(source.name, text)


def _leaf(node: re.Match[str]) -> str:
    return f"({bracket_safe(node[1])} {bracket_safe(node[2])})"
