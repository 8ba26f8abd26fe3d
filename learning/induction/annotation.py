"""Mark the nodes of a tree with what their labels leave out (Johnson 1998; Klein and Manning 2003).

    (S (NP (PRP We)) (VP (VBD won)))
    (S^ROOT^fin^v (NP^S^one^base (PRP^^NP We)) (VP^S^fin^one^v (VBD^^VP won)))

The splits mark a tag with its parent; auxiliaries, "but", some prepositions and some operators with
the word; a preposition with what its phrase attaches to; and a phrase that is unary, coordinated,
verbal, without its subject, or of certain functions. They know Penn's labels. With other labels,
only the splits that depend on a tree's shape apply.
"""

from functools import lru_cache

from gramlog.grammars.treebank.symbols import OF_ROOT, ROOT, symbol_for
from gramlog.learning.induction.heads import head_of
from gramlog.learning.induction.punctuation import LOWERED
from gramlog.learning.induction.settings import InductionSettings
from gramlog.learning.treebanks.cleaning import GAPPED
from gramlog.learning.treebanks.nodes import ROOT_LABELS, TreebankNode

CONTEXT = "^^"  # in a marked tag, the parent's label follows this: PRP^^NP

_FINITE = dict.fromkeys(("VBD", "VBZ", "VBP", "MD"), "fin")
_VERB_TAGS = frozenset({*_FINITE, "VB", "VBN", "VBG"})
_BE = ("be", "am", "is", "are", "was", "were", "been", "being", "'s", "'re", "'m")
_AUXILIARIES = dict.fromkeys(_BE, "be") | dict.fromkeys(("have", "has", "had", "having"), "have")
_FUNCTIONS = frozenset({"TMP", "ADV", "FRM", GAPPED})

# For some tags, the words that behave unlike the rest, each with its mark.
_WORD_MARKS = dict.fromkeys(_VERB_TAGS, _AUXILIARIES) | {
    "IN": {word: word for word in ("of", "that", "as", "by", "than", "to")},
    "CC": {"but": "but"},
    "SYM": {"/": "slash", "+": "plus", "-": "minus", "=": "equals"},
}


def annotate(nodes: list[TreebankNode], settings: InductionSettings) -> None:
    """Set each node's `symbol`. The last node is the root, and has no marks."""
    for node in nodes:
        node.symbol = _first_symbol(node.label)
    nodes[-1].symbol = ROOT
    if settings.vertical > 1:
        _mark_ancestors(nodes, settings.vertical - 1)
    if settings.heads != "none":
        _mark_heads(nodes, settings.heads == "all")
    if settings.splits:
        _split(nodes)
    nodes[-1].symbol = ROOT


@lru_cache(maxsize=1 << 14)
def _first_symbol(label: str) -> str:
    """A node that is named like a root must not be taken for the start symbol."""
    return symbol_for(label) + "^inner" * (label in ROOT_LABELS)


def _mark_ancestors(nodes: list[TreebankNode], count: int) -> None:
    above: dict[TreebankNode, tuple[str, ...]] = {nodes[-1]: ()}
    for node in reversed(nodes):
        if node.word is None:
            labels = (node.symbol, *above[node])
            node.symbol = "^".join(labels)
            for child in node.children:
                above[child] = labels[:count]


def _mark_heads(nodes: list[TreebankNode], everywhere: bool) -> None:
    tags: dict[TreebankNode, str] = {}
    for node in nodes:
        if node.word is None and (everywhere or node.label in ("VP", "S")):
            head = node.children[head_of(node)]
            if tag := tags.get(head) if head.word is None else head.label:
                tags[node] = tag
                node.symbol += f"^{symbol_for(_FINITE.get(tag, tag))}"


def _split(nodes: list[TreebankNode]) -> None:
    verbal: set[TreebankNode] = set()
    for node in nodes:
        if node.word is None:
            node.symbol += _phrase_marks(node)
            _mark_children(node)
            if not verbal.isdisjoint(node.children):
                verbal.add(node)
                node.symbol += "^v"
        elif LOWERED in node.functions:
            node.symbol += OF_ROOT
        elif marks := _WORD_MARKS.get(node.label):
            if mark := marks.get(node.word.lower()):
                node.symbol += f"^{mark}"
            if node.label in _VERB_TAGS:
                verbal.add(node)


def _phrase_marks(phrase: TreebankNode) -> str:
    children = phrase.children
    marks = "^one" if len(children) == 1 else ""
    if len(children) > 2 and any(child.label in ("CC", "CONJP") for child in children[1:]):
        marks += "^and"
    if phrase.label == "NP":
        if children[-1].label == "NP":
            marks += "^right"
        elif not any([child.children for child in children]):  # noqa: C419 - a list is faster
            marks += "^base"
    elif phrase.label == "PP" and children[0].word == "of":
        marks += "^of"
    for function in phrase.functions:
        if function in _FUNCTIONS:
            marks += f"^{function}"
    return marks


def _mark_children(phrase: TreebankNode) -> None:
    """Mark each tag with its parent, and a preposition with what its phrase attaches to."""
    label = symbol_for(phrase.label)
    for child in phrase.children:
        if child.word is not None:
            child.symbol += CONTEXT + label
        elif child.label in ("PP", "SBAR"):
            for word in child.children:
                if word.label == "IN" and word.word is not None:
                    word.symbol += f"^{label[0]}"
