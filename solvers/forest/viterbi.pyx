"""The score of each node's best derivation: its log weight.

Cycles are solved by Bellman and Ford's rounds. Each round reads only the one before, so ties do not
depend on the order of nodes. A score that still rises when all nodes have had a turn is unbounded.
Floats cannot tell that of a cycle that weighs nearly 1, so one of those makes the walk `doubtful`.
"""

from libc.math cimport INFINITY, fabs

from gramlog.kb.native.budget cimport push, spend
from gramlog.kb.native.chain_diagonals cimport Cycle, DiagonalRun, Level, Product, slots_of
from gramlog.solvers.forest.hypergraph cimport LEAVES, Bundle, Hypergraph
from gramlog.solvers.forest.kernels cimport best_sum
from gramlog.solvers.forest.lanes cimport (
    BEST, Operands, begin_level, list_cycle, multiply, new_lanes, operands
)
from gramlog.solvers.forest.walk cimport Loop, Member

cdef double UNBOUNDED = 1e200
cdef double DOUBT = 1e-8  # far more than the rounding of a score, as a part of its size

cdef struct Round:
    double offer
    int32_t offering, best, earliest  # loops, or -1 for the edges from outside
    size_t depth  # the longest chain of nearly best loops that was found below it


cdef double log_weight(double score) noexcept nogil:
    return -INFINITY if score < ZERO / 1e10 else INFINITY if score > UNBOUNDED / 1e10 else score


cdef class Viterbi(Walk):
    def __init__(self, Hypergraph graph, Weights weights, double noise=1e-13):
        """Gains within `noise` are ignored: the logs round a cycle of weight 1 may not sum to 0."""
        Walk.__init__(self, graph)
        self.weights, self.noise = weights, noise
        self.scores = new_lanes(self.budget, graph.size + LEAVES)
        cdef int slot
        for slot in range(LEAVES):
            self.scores[slot] = 0
        with nogil:
            if graph.diagonals is None:
                self.upward()
            else:
                _score_lanes(self, graph.diagonals)

    @property
    def best(self):
        """The best log weight; infinite if the derivations get better without end."""
        return log_weight(self.scores[self.graph.root])

    def mark_unbounded(self):
        """Take the word of exact arithmetic that there is no best derivation."""
        self.scores[self.graph.root] = UNBOUNDED

    cdef int visit_node(self, const Member* member, const Bundle* bundles) except -1 nogil:
        _store(self, member, best_sum(bundles, member.count, self.scores, self.weights.logs, ZERO))
        return 0

    cdef int visit_cycle(
        self, const Member* members, size_t count, const Loop* loops, size_t loop_count
    ) except -1 nogil:
        cdef size_t at, turn = 0
        if count > self.rounds.capacity:
            self.budget.widen(&self.rounds, count, sizeof(Round))
        cdef Round* rounds = <Round*>self.rounds.data
        for at in range(count):
            rounds[at] = Round(-INFINITY, -1, -1, -1, 0)
        while True:
            _make_offers(self, rounds, loops, loop_count)
            turn += 1
            if not _take_offers(self, members, count, rounds, turn > count):
                break
            spend(self.budget, loop_count)
        for at in range(0 if self.may_gain else loop_count):
            self.may_gain |= min(loops[at].left, loops[at].right) >= LEAVES
            self.may_gain |= self.weights.logs[loops[at].tag] > 0
        if not self.doubtful:
            self.doubtful = _has_level_cycle(self, members, count, rounds, loops, loop_count)
        return _record_choices(self, members, count, rounds, loops)


cdef int _score_lanes(Viterbi walk, DiagonalRun run) except -1 nogil:
    cdef Operands given = operands(run, walk.scores, walk.weights.scores)
    cdef const Level* level
    cdef const Cycle* cycle
    cdef size_t length, first, at, start
    for length in range(<size_t>run.size):
        level, given.heads = run.levels + length, slots_of(run, length)
        begin_level(run, walk.scores, length, -INFINITY, 0)
        first = level.product
        for at in range(level.cycle, level[1].cycle):
            cycle = <Cycle*>run.cycles.data + at
            _score_products(walk, run, &given, first, cycle.products)
            first = cycle.products
            for start in range(run.size - length):
                if list_cycle(walk, run, cycle, length, start):
                    walk.visit_cycle(
                        <Member*>walk.members.data, walk.members.length,
                        <Loop*>walk.loops.data, walk.loops.length,
                    )
        _score_products(walk, run, &given, first, level[1].product)
    return 0


cdef int _score_products(
    Viterbi walk, DiagonalRun run, const Operands* given, size_t first, size_t end
) except -1 nogil:
    """Where scores may be zero or unbounded, set them to those marks before they are read."""
    cdef const Product* product
    cdef double* head
    cdef size_t at, rule, start
    if not (walk.weights.has_zero or walk.has_unbounded):
        return multiply(walk.budget, run, BEST, given, first, end)
    for at in range(first, end):
        multiply(walk.budget, run, BEST, given, at, at + 1)
        product = <Product*>run.products.data + at
        for rule in range(product.first_rule, product.first_rule + product.rule_count):
            head = walk.scores + given.heads[given.rules[rule].head]
            for start in range(product.low, product.high):
                head[start] = _marked(head[start])
    return 0


cdef inline double _marked(double score) noexcept nogil:
    if ZERO / 1e10 < score < UNBOUNDED / 1e10 or score == -INFINITY:
        return score
    return UNBOUNDED if score > 0 else ZERO


cdef inline void _store(Viterbi walk, const Member* member, double score) noexcept nogil:
    walk.scores[member.node] = walk.scores[member.twin] = _marked(score)
    walk.has_unbounded |= score >= UNBOUNDED / 1e10


cdef inline double _offer(Viterbi walk, const Loop* loop) noexcept nogil:
    return score_of(walk.weights.logs, loop.tag, walk.scores[loop.left] + walk.scores[loop.right])


cdef inline bint _is_close(Viterbi walk, double offer, double score) noexcept nogil:
    """Zero and unbounded scores are close to nothing."""
    return fabs(offer - score) <= (DOUBT + walk.noise) * (1 + fabs(score)) < UNBOUNDED / 1e30


cdef void _make_offers(Viterbi walk, Round* rounds, const Loop* loops, size_t count) noexcept nogil:
    cdef size_t at
    cdef double score
    for at in range(count):
        score = _offer(walk, loops + at)
        if score > rounds[loops[at].head].offer:
            rounds[loops[at].head].offer, rounds[loops[at].head].offering = score, at


cdef bint _take_offers(
    Viterbi walk, const Member* members, size_t count, Round* rounds, bint overdue
) noexcept nogil:
    cdef bint changed = False
    cdef double old, offer
    cdef size_t at
    for at in range(count):
        old, offer = walk.scores[members[at].node], min(rounds[at].offer, UNBOUNDED)
        if old == -INFINITY and offer > old:
            rounds[at].earliest = rounds[at].offering
        elif log_weight(offer) == -INFINITY or offer - old <= walk.noise * (1 + fabs(offer)):
            continue
        rounds[at].best, changed = rounds[at].offering, True
        walk.doubtful |= overdue and _is_close(walk, offer, old)
        _store(walk, members + at, UNBOUNDED if overdue else offer)
    return changed


cdef bint _has_level_cycle(
    Viterbi walk, const Member* members, size_t count, Round* rounds, const Loop* loops,
    size_t loop_count,
) except -1 nogil:
    """Tell whether the loops that are nearly their heads' best go in a circle.

    The best alone do not, so the search ends after one pass unless some other loop is level.
    """
    cdef const Loop* loop
    cdef size_t at, depth
    cdef bint has_rival = False, deepened = True
    while deepened:
        deepened = False
        for at in range(loop_count):
            loop = loops + at
            if not _is_close(walk, _offer(walk, loop), walk.scores[members[loop.head].node]):
                continue
            has_rival |= <int32_t>at != rounds[loop.head].best
            depth = rounds[loop.left_member].depth if loop.left_member >= 0 else 0
            if loop.right_member >= 0:
                depth = max(depth, rounds[loop.right_member].depth)
            if depth >= count:
                return True
            if depth >= rounds[loop.head].depth:
                rounds[loop.head].depth, deepened = depth + 1, True
        deepened &= has_rival
        spend(walk.budget, loop_count)
    return False


cdef int _record_choices(
    Viterbi walk, const Member* members, size_t count, const Round* rounds, const Loop* loops
) except -1 nogil:
    """With no best derivation a node keeps its earliest, so that choices never go in a circle."""
    cdef size_t at, component = walk.choices.length
    cdef int32_t loop
    cdef Choice* choice
    if walk.choice_of == NULL:
        walk.choice_of = <uint32_t*>walk.budget.allocate(walk.graph.size * sizeof(uint32_t))
    for at in range(count):
        loop = rounds[at].best
        if walk.scores[members[at].node] == UNBOUNDED:
            loop = rounds[at].earliest
        choice = <Choice*>push(walk.budget, &walk.choices, sizeof(Choice))
        choice[0] = Choice(component, -1, 0, 0)
        if loop >= 0:
            choice[0] = Choice(component, loops[loop].tag, loops[loop].left, loops[loop].right)
        walk.choice_of[members[at].node] = walk.choice_of[members[at].twin] = walk.choices.length
    return 0
