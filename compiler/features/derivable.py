"""Find the most general categories that derive some string, whatever the sentence.

They may be infinitely many, and whether there is any is undecidable, so the search is bounded.
It drops a category that an earlier one subsumes, which neither `saturate` nor clauses can do.
"""

from collections import defaultdict, deque

from gramlog.compiler.features.items import CATEGORY, wants
from gramlog.grammars.features.backbone import Backbone, graph_of, head_root
from gramlog.grammars.features.graphs import Graph, count_roots, last_number
from gramlog.grammars.features.unification import depth_of, feed, is_subsumed, select

MOST_WORK = 3_000_000  # pairs of structures compared, and cells of the results
_CELLS_A_PAIR = 10


def derivable(grammar: Backbone, nesting: int) -> dict[str, list[Graph]] | None:
    """List the categories of each name, or give None if the search does not end in time."""
    if grammar.computes:  # subsumption says nothing of values that are yet to be computed
        return None
    agenda: deque[Graph] = deque()  # of the children that a rule still lacks, its head and number
    for rule in grammar.rules:
        children = [root for root, (kind, _) in enumerate(wants(rule)) if kind == CATEGORY]
        agenda.append(select(graph_of(rule), [*children, head_root(rule), head_root(rule) + 2]))
    seen = set(agenda)
    found: dict[str, list[Graph]] = defaultdict(list)
    waiting: dict[str, list[Graph]] = defaultdict(list)
    work = 0
    while agenda:
        item = agenda.popleft()
        rule, lacking = grammar.rules[last_number(item)], count_roots(item) - 2
        if lacking:
            name = rule.body[-lacking]
            waiting[name].append(item)
            work += len(found[name])
            new = [each for category in found[name] for each in feed([item], category)]
        else:
            head = select(item, [0])
            work += len(found[rule.head]) if rule.body else 0
            if rule.body and is_subsumed(head, found[rule.head]):
                continue
            if depth_of(head) > nesting:
                return None
            if head not in seen:
                seen.add(head)
                found[rule.head].append(head)
            work += len(waiting[rule.head])
            new = feed(waiting[rule.head], head)
        work += sum(map(len, new)) // _CELLS_A_PAIR
        if work > MOST_WORK:
            return None
        agenda += (each for each in dict.fromkeys(new) if each not in seen)
        seen.update(new)
    return found
