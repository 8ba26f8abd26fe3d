"""Merge each rare nonterminal into the commonest one like it, as it has shown too few of its rules.

Phrases are alike if they have the same label and ancestors, and both or neither have unary rules,
so that merging makes few cycles. Helpers are alike if they are parts of the same label and remember
the same siblings.
"""

from collections import Counter
from collections.abc import Set

from gramlog.grammars.treebank.symbols import ROOT, unmarked
from gramlog.learning.induction.productions import LocalTree
from gramlog.learning.induction.settings import InductionSettings


def merged(
    counts: Counter[LocalTree], tags: Set[str], settings: InductionSettings
) -> Counter[LocalTree]:
    uses: Counter[tuple[str, int]] = Counter()
    for (head, _, order), count in counts.items():
        if head not in tags and head != ROOT:
            uses[head, len(order) if order else 1] += count
    unary = {phrase.head for phrase in counts if len(phrase.children) == 1}
    commonest: dict[object, str] = {}
    names: dict[object, str] = {}
    for symbol, fanout in sorted(uses, key=lambda key: (-uses[key], key)):
        parent, is_helper, siblings = symbol.partition("<")
        kind = (unmarked(parent), siblings) if is_helper else parent.split("^")[: settings.vertical]
        like = commonest.setdefault((*kind, is_helper, fanout, symbol in unary), symbol)
        if uses[symbol, fanout] < settings.min_count and like != symbol:
            names[symbol] = like
    result: Counter[LocalTree] = Counter()
    for (head, children, order), count in counts.items():
        renamed = tuple([names.get(child, child) for child in children])
        result[LocalTree(names.get(head, head), renamed, order)] += count
    return result
