"""Read the values of many nodes off one walk: those of the first children of the root's edges."""

from libc.stdint cimport uint32_t

from gramlog.kb.native.budget cimport Budget, Vector
from gramlog.solvers.forest.hypergraph cimport Bundle, Hypergraph
from gramlog.solvers.forest.inside cimport Inside
from gramlog.solvers.forest.viterbi cimport Viterbi, log_weight
from gramlog.solvers.forest.walk cimport Walk
from gramlog.solvers.forest.wide cimport logarithm, narrow


def children_of_root(Hypergraph graph):
    """Map the row of each to its slot. Each bundle must be one edge, as hash joins make them."""
    cdef Budget budget = Budget(graph.limits)
    cdef Vector bundles = Vector(NULL, 0, 0)
    cdef size_t at
    graph.list_edges(budget, graph.root, &bundles)
    slots = [(<Bundle*>bundles.data)[at].left for at in range(bundles.length)]
    return {graph.fact(slot)[1]: slot for slot in slots}


def move_root(Hypergraph graph, uint32_t slot):
    """Give the slot of the old root. Finished walks then speak of the new one."""
    graph.root, slot = slot, graph.root
    return slot


def best_logs(Viterbi viterbi, slots):
    return [log_weight(viterbi.scores[<uint32_t>slot]) for slot in slots]


def total_logs(Inside inside, slots):
    return [logarithm(inside.value(slot)) for slot in slots]


def totals(Inside inside, slots):
    return [narrow(inside.value(slot)) for slot in slots]


def node_numbers(Walk finished, slots):
    """Give the numbers that the nodes have in the written-out forest."""
    cdef const uint32_t* order = <uint32_t*>finished.order.data
    cdef size_t at
    numbers = {order[at]: at for at in range(finished.order.length)}
    return [numbers[slot] for slot in slots]
