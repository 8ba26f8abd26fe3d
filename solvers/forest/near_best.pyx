"""The nodes of a forest whose best derivation of the root is within a margin of the best of all.

An edge loses what its score lacks of its head's. A node's shortfall is the least sum of such losses
on a way down from the root. Dijkstra's algorithm finds them in order, so it never meets the rest.
"""

from heapq import heappop, heappush

from libc.math cimport INFINITY
from libc.stdint cimport uint32_t, uint64_t

from gramlog.kb.native.bit_rows cimport lowest_bit
from gramlog.kb.native.budget cimport Budget, Vector, push, spend
from gramlog.solvers.forest.hypergraph cimport LEAVES, Bundle, Hypergraph
from gramlog.solvers.forest.viterbi cimport Viterbi, score_of

cdef struct Offer:
    double shortfall
    uint32_t node


def near_best(Viterbi viterbi, double margin):
    """List their facts. No weight may be 0, and there must be a best derivation."""
    cdef Hypergraph graph = viterbi.graph
    cdef Budget budget = Budget(graph.limits)
    cdef Vector bundles = Vector(NULL, 0, 0), offers = Vector(NULL, 0, 0)
    cdef Offer offer
    cdef size_t at
    cdef dict least = {graph.root: 0.0}
    agenda, facts = [(0.0, graph.root)], []
    while agenda:
        offer.shortfall, offer.node = heappop(agenda)
        if offer.shortfall > least[offer.node]:
            continue
        facts.append(graph.fact(offer.node))
        with nogil:
            _offer_to_children(viterbi, budget, offer, margin, &bundles, &offers)
        for at in range(offers.length):
            offer = (<Offer*>offers.data)[at]
            if offer.shortfall < <double>least.get(offer.node, INFINITY):
                least[offer.node] = offer.shortfall
                heappush(agenda, (offer.shortfall, offer.node))
    return facts


cdef int _offer_to_children(
    Viterbi viterbi, Budget budget, Offer head, double margin, Vector* bundles, Vector* offers
) except -1 nogil:
    cdef const double* scores = viterbi.scores
    cdef const Bundle* bundle
    cdef uint64_t mask
    cdef uint32_t left, right
    cdef double score, shortfall
    cdef size_t at
    bundles.length = offers.length = 0
    viterbi.graph.list_edges(budget, head.node, bundles)
    for at in range(bundles.length):
        bundle = <Bundle*>bundles.data + at
        mask = bundle.mask
        while mask:
            left, right = bundle.left + lowest_bit(mask), bundle.right + lowest_bit(mask)
            mask &= mask - 1
            score = score_of(viterbi.weights.logs, bundle.tag, scores[left] + scores[right])
            shortfall = head.shortfall + max(0.0, scores[head.node] - score)
            if shortfall > margin:
                continue
            if left >= LEAVES:
                (<Offer*>push(budget, offers, sizeof(Offer)))[0] = Offer(shortfall, left)
            if right >= LEAVES:
                right = viterbi.graph.twin(right)
                (<Offer*>push(budget, offers, sizeof(Offer)))[0] = Offer(shortfall, right)
    return spend(budget, bundles.length)
