"""Give the target side back to the rules that an intersection has made of the source side.

NP -> Adj N / N Adj        NP_0_2 -> Adj_0_1 N_1_2 / N_1_2 Adj_0_1
"""

from collections.abc import Sequence

from gramlog.grammars.pmcfg import Ref, Rule
from gramlog.grammars.synchronous.grammar import Scfg, Target, target_of


def placed_target(original: Rule | None, places: Sequence[int], children: int) -> Target:
    """`places` says where the original's children are now. Added children have no target."""
    items = target_of(original) if original else [Ref(k, 0) for k in range(len(places))]
    moved = [item if isinstance(item, str) else Ref(places[item.child], 0) for item in items]
    return Target((*moved, *(Ref(k, 0) for k in range(children) if k not in places)))


def without_source_words(grammar: Scfg) -> Scfg:
    """Make every derivation one of the empty source."""
    return Scfg(grammar.pmcfg.respelt(lambda word: ()))
