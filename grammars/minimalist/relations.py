"""What a query sees of a lexicon: its items, the words that they cover, and what moved.

item_span(which, '=N D -wh', 0, 1)        moved('D', wh, 0, 2)

The span of a moved phrase is where its words are pronounced, less any that moved out of it.
"""

from collections.abc import Iterator, Sequence

from gramlog.grammars.formalism import Fact, Spans
from gramlog.grammars.minimalist.entries import MgListing, category
from gramlog.grammars.minimalist.features import HOPPING, RAISING, show
from gramlog.grammars.minimalist.lowering import Branch, Leaf
from gramlog.grammars.pmcfg import Rule

RELATIONS = {"item": 2, "feature": 3, "item_span": 4, "moved": 4, "moved_head": 4}


def lexicon_facts(listing: MgListing) -> Iterator[Fact]:
    for item in listing.items:
        yield "item", (" ".join(item.words), show(item.features))
    for features in dict.fromkeys(item.features for item in listing.items):
        for position, feature in enumerate(features):
            yield "feature", (show(features), position, str(feature))


def rule_facts(rule: Rule, head_spans: Spans, child_spans: Sequence[Spans]) -> Iterator[Fact]:
    origin = rule.origin
    if isinstance(origin, Leaf):
        if span := head_spans[origin.component]:
            yield "item_span", (" ".join(origin.item.words), show(origin.item.features), *span)
    elif isinstance(origin, Branch) and not origin.step.moved:
        yield from _movements(origin, child_spans)


def _movements(branch: Branch, child_spans: Sequence[Spans]) -> Iterator[Fact]:
    """Report moves where the phrase enters the derivation.

    In a full parse it will move for every feature that it has left, and only here are its category
    and, if it moves covertly, its words still in sight.
    """
    step = branch.step
    upper, lower = (category(operand.features) for operand in step.operands)
    pieces = [span for ref in branch.phrase if (span := child_spans[ref.child][ref.component])]
    if step.onward and pieces:
        for feature in step.onward.features:
            yield "moved", (lower, feature.name, pieces[0][0], pieces[-1][1])
    if step.kind in RAISING and (span := child_spans[1][0]):
        yield "moved_head", (lower, upper, *span)
    elif step.kind in HOPPING and (span := child_spans[0][branch.head]):
        yield "moved_head", (upper, lower, *span)
