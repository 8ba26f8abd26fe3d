"""Derivations in order of score, each found when it is asked for (Huang and Chiang 2005).

A node's next derivation is the best of the neighbours of those that it has. To find it, the parts
of its last derivation may need their next ones. Those parts are smaller, so this ends on cycles.
Ties go to the candidate that has waited longest, so none waits for ever.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.string cimport memset

from gramlog.kb.native.bit_rows cimport lowest_bit
from gramlog.kb.native.budget cimport Budget, Vector, carve, push, spend
from gramlog.solvers.forest.hypergraph cimport LEAVES, Bundle, Hypergraph
from gramlog.solvers.forest.viterbi cimport Choice, Viterbi, log_weight, score_of

cdef enum:
    PAGE = 32

cdef struct Derivation:
    double score
    uint64_t arrival
    int32_t tag
    uint32_t left, right  # slots
    uint32_t left_rank, right_rank

cdef struct Ranking:  # of one node
    uint32_t node
    bint exhausted
    Vector found, candidates  # the second is a heap, begun when a second derivation is wanted

cdef struct Part:
    Ranking* ranking
    uint32_t rank


cdef class Ranker:
    """It remembers what it has found, so threads must take turns with it."""

    cdef Viterbi viterbi
    cdef Hypergraph graph
    cdef Budget budget
    cdef Ranking*** pages  # of rankings by slot: few nodes of a large forest ever get one
    cdef Vector bundles, waiting, parts
    cdef uint64_t arrivals

    def __init__(self, Viterbi viterbi):
        self.viterbi, self.graph = viterbi, viterbi.graph
        self.budget = Budget(self.graph.limits)
        self.pages = <Ranking***>self.budget.allocate((self.graph.size // PAGE + 1) * sizeof(void*))

    def log_weights(self, size_t first, size_t end):
        """Give those of the derivations from rank `first` up to `end`, as far as they exist."""
        cdef Ranking* root
        with nogil:
            root = _ranking(self, self.graph.root, False)
            while root.found.length < end and not root.exhausted:
                _advance(self, root)
        end = min(end, root.found.length)
        return [log_weight(_found(root, rank).score) for rank in range(first, end)]

    def steps(self, uint32_t rank, list facts=None):
        """List (tag, number of children) in preorder, for a rank that `log_weights` has given.

        The fact that each step derives is added to `facts`.
        """
        cdef Part part
        cdef Derivation derivation
        steps = []
        self.parts.length = 0
        _push_part(self, self.graph.root, False, rank)
        while self.parts.length:
            self.parts.length -= 1
            part = (<Part*>self.parts.data)[self.parts.length]
            derivation = _found(part.ranking, part.rank)[0]
            children = (derivation.left >= LEAVES) + (derivation.right >= LEAVES)
            steps.append((derivation.tag, children))
            if facts is not None:
                facts.append(self.graph.fact(part.ranking.node))
            _push_part(self, derivation.right, True, derivation.right_rank)
            _push_part(self, derivation.left, False, derivation.left_rank)
            if len(steps) % 65536 == 0:
                check_tree_size(len(steps), self.budget.limits)
                self.budget.poll()
        return steps


def check_tree_size(steps, limits):
    """Empty rules can make one tree exponentially large. In Python a node takes about 500 bytes."""
    if steps * 500 > limits.memory << 20:
        raise limits.reached("memory", f"one tree has over {steps:,} nodes")


cdef inline Derivation* _found(const Ranking* ranking, size_t rank) noexcept nogil:
    return <Derivation*>ranking.found.data + rank


cdef int _push_part(Ranker ranker, uint32_t slot, bint is_right, uint32_t rank) except -1:
    if slot >= LEAVES:
        part = Part(_ranking(ranker, slot, is_right), rank)
        (<Part*>push(ranker.budget, &ranker.parts, sizeof(Part)))[0] = part
    return 0


cdef inline Ranking** _place(Ranker ranker, uint32_t slot) except NULL nogil:
    cdef size_t size = PAGE * sizeof(Ranking*)
    if ranker.pages[slot // PAGE] == NULL:
        ranker.pages[slot // PAGE] = <Ranking**>memset(carve(ranker.budget, size), 0, size)
    return ranker.pages[slot // PAGE] + slot % PAGE


cdef Ranking* _ranking(Ranker ranker, uint32_t slot, bint is_right) except NULL nogil:
    cdef Ranking** place = _place(ranker, slot)
    if place[0] != NULL:
        return place[0]
    cdef uint32_t twin = ranker.graph.twin(slot)
    cdef Ranking** twin_place = _place(ranker, twin)
    cdef Ranking* ranking = <Ranking*>carve(ranker.budget, sizeof(Ranking))
    cdef Derivation* first = <Derivation*>carve(ranker.budget, sizeof(Derivation))
    ranking[0] = Ranking(
        twin if is_right else slot, False, Vector(<char*>first, 1, 0), Vector(NULL, 0, 0)
    )
    _find_first(ranker, ranking.node, first)
    place[0] = twin_place[0] = ranking
    return ranking


cdef inline const Choice* _choice(Viterbi viterbi, uint32_t slot) noexcept nogil:
    if viterbi.choice_of == NULL or viterbi.choice_of[slot] == 0:
        return NULL
    return <Choice*>viterbi.choices.data + viterbi.choice_of[slot] - 1


cdef inline bint _beside(Viterbi viterbi, const Choice* choice, uint32_t slot) noexcept nogil:
    cdef const Choice* other = _choice(viterbi, slot) if choice != NULL else NULL
    return other != NULL and other.component == choice.component


cdef int _find_first(Ranker ranker, uint32_t node, Derivation* first) except -1 nogil:
    cdef const Choice* choice = _choice(ranker.viterbi, node)
    cdef Vector edges = Vector(NULL, 0, 0)
    cdef const Derivation* edge
    cdef size_t at
    if choice != NULL and choice.tag >= 0:
        first[0] = Derivation(0, 0, choice.tag, choice.left, choice.right, 0, 0)
    else:
        first.score = -INFINITY
        _list_edges(ranker, node, &edges)
        for at in range(edges.length):
            edge = <Derivation*>edges.data + at
            if edge.score > first.score and not (
                _beside(ranker.viterbi, choice, edge.left)
                or _beside(ranker.viterbi, choice, edge.right)
            ):
                first[0] = edge[0]
        ranker.budget.release(edges.data)
    first.score = ranker.viterbi.scores[node]
    return 0


cdef int _list_edges(Ranker ranker, uint32_t node, Vector* edges) except -1 nogil:
    """Add the best derivation that ends with each edge."""
    cdef const double* scores = ranker.viterbi.scores
    cdef const Bundle* bundle
    cdef uint64_t mask
    cdef uint32_t left, right
    cdef double score
    cdef Derivation* edge
    cdef size_t at
    ranker.bundles.length = 0
    ranker.graph.list_edges(ranker.budget, node, &ranker.bundles)
    for at in range(ranker.bundles.length):
        bundle = <Bundle*>ranker.bundles.data + at
        mask = bundle.mask
        while mask:
            left, right = bundle.left + lowest_bit(mask), bundle.right + lowest_bit(mask)
            mask &= mask - 1
            score = score_of(ranker.viterbi.weights.logs, bundle.tag, scores[left] + scores[right])
            edge = <Derivation*>push(ranker.budget, edges, sizeof(Derivation))
            edge[0] = Derivation(score, edges.length, bundle.tag, left, right, 0, 0)
    return spend(ranker.budget, edges.length)


cdef int _advance(Ranker ranker, Ranking* root) except -1 nogil:
    """Find one more derivation, or that there is none."""
    cdef Ranking* ranking
    cdef Ranking* left
    cdef Ranking* right
    cdef Derivation last
    ranker.waiting.length = 0
    _wait_for(ranker, root, root.found.length)
    while ranker.waiting.length:
        spend(ranker.budget, 50)
        ranking = (<Ranking**>ranker.waiting.data)[ranker.waiting.length - 1]
        last = _found(ranking, ranking.found.length - 1)[0]
        left = _ranking(ranker, last.left, False) if last.left >= LEAVES else NULL
        right = _ranking(ranker, last.right, True) if last.right >= LEAVES else NULL
        # The left rank moves only while the right one is 0, so each pair of ranks is offered once.
        if last.right_rank == 0 and _wait_for(ranker, left, last.left_rank + 1):
            continue
        if _wait_for(ranker, right, last.right_rank + 1):
            continue
        _make_room(ranker, ranking)
        if last.right_rank == 0 and left != NULL:
            _offer(ranker, ranking, last, left, right, last.left_rank + 1, 0)
        if right != NULL:
            _offer(ranker, ranking, last, left, right, last.left_rank, last.right_rank + 1)
        _take_best(ranking)
        ranker.waiting.length -= 1
    return 0


cdef bint _wait_for(Ranker ranker, Ranking* ranking, size_t rank) except -1 nogil:
    if ranking == NULL or ranking.exhausted or rank < ranking.found.length:
        return False
    (<Ranking**>push(ranker.budget, &ranker.waiting, sizeof(Ranking*)))[0] = ranking
    return True


cdef int _make_room(Ranker ranker, Ranking* ranking) except -1 nogil:
    """Do all that can fail before the step changes anything, so that an interrupted one resumes."""
    cdef Derivation first = _found(ranking, 0)[0]
    cdef Vector found = ranking.found
    if found.capacity == 0:
        _begin_candidates(ranker, ranking, &first)
        found.data = NULL
    if ranking.candidates.length + 2 > ranking.candidates.capacity:
        ranker.budget.widen(&ranking.candidates, ranking.candidates.length + 2, sizeof(Derivation))
    if found.length >= found.capacity:
        found.capacity = 2 * found.length + 2
        found.data = <char*>ranker.budget.resize(found.data, found.capacity * sizeof(Derivation))
        (<Derivation*>found.data)[0] = first
        ranking.found = found
    return 0


cdef int _begin_candidates(
    Ranker ranker, Ranking* ranking, const Derivation* first
) except -1 nogil:
    ranking.candidates.length = 0
    _list_edges(ranker, ranking.node, &ranking.candidates)
    cdef Derivation* heap = <Derivation*>ranking.candidates.data
    cdef size_t at = 0, count = ranking.candidates.length - 1
    while heap[at].tag != first.tag or heap[at].left != first.left or heap[at].right != first.right:
        at += 1
    heap[at] = heap[count]
    ranking.candidates.length = count
    at = count // 2
    while at:
        at -= 1
        _sift_down(heap, count, at)
    return 0


cdef void _offer(
    Ranker ranker, Ranking* ranking, Derivation offer, const Ranking* left, const Ranking* right,
    uint32_t left_rank, uint32_t right_rank,
) noexcept nogil:
    if left != NULL and left_rank >= left.found.length:
        return
    if right != NULL and right_rank >= right.found.length:
        return
    cdef double children = _found(left, left_rank).score if left != NULL else 0
    children += _found(right, right_rank).score if right != NULL else 0
    offer.score = score_of(ranker.viterbi.weights.logs, offer.tag, children)
    offer.left_rank, offer.right_rank = left_rank, right_rank
    ranker.arrivals += 1
    offer.arrival = (1ULL << 40) + ranker.arrivals  # after every edge
    cdef Derivation* heap = <Derivation*>ranking.candidates.data
    cdef size_t at = ranking.candidates.length
    ranking.candidates.length += 1
    while at and _precedes(&offer, heap + (at - 1) // 2):
        heap[at] = heap[(at - 1) // 2]
        at = (at - 1) // 2
    heap[at] = offer


cdef void _take_best(Ranking* ranking) noexcept nogil:
    cdef Derivation* heap = <Derivation*>ranking.candidates.data
    ranking.exhausted = ranking.candidates.length == 0
    if not ranking.exhausted:
        _found(ranking, ranking.found.length)[0] = heap[0]
        ranking.found.length += 1
        ranking.candidates.length -= 1
        heap[0] = heap[ranking.candidates.length]
        _sift_down(heap, ranking.candidates.length, 0)


cdef inline bint _precedes(const Derivation* first, const Derivation* second) noexcept nogil:
    if first.score == second.score:
        return first.arrival < second.arrival
    return first.score > second.score


cdef void _sift_down(Derivation* heap, size_t count, size_t at) noexcept nogil:
    cdef Derivation moved = heap[at]
    cdef size_t child = 2 * at + 1
    while child < count:
        child += child + 1 < count and _precedes(heap + child + 1, heap + child)
        if not _precedes(heap + child, &moved):
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = moved
