"""Name the nodes of a derivation for a parser's queue, by the features that they have left.

who :: D -wh            =D V, -wh
"""

from gramlog.grammars.formalism import QueueNode
from gramlog.grammars.minimalist.features import show
from gramlog.grammars.minimalist.lowering import Branch, Leaf
from gramlog.grammars.pmcfg import Rule


def queue_node(rule: Rule) -> QueueNode | None:
    if isinstance(rule.origin, Leaf):
        item, component = rule.origin
        return QueueNode(f"{' '.join(item.words) or 'ε'} :: {show(item.features, ' ')}", component)
    if isinstance(rule.origin, Branch):
        result = rule.origin.step.result
        chains = [result.features, *(mover.features for mover in result.movers)]
        return QueueNode(", ".join(show(features, " ") for features in chains))
    return None
