"""Take the nodes of a forest in dependency order, one strongly connected component at a time.

This is Tarjan's search with its own stack. A subclass computes a value: `visit_node` sees a node
with those edges whose children are finished, and `visit_cycle` sees the edges that remain.
"""

from libc.string cimport memset

from gramlog.kb.native.bit_rows cimport bit_for, lowest_bit
from gramlog.kb.native.budget cimport push, spend

cdef struct Frame:
    size_t place, lowest  # on the stack of members: its own, and the lowest that it leads back to
    size_t next_bundle
    uint64_t lefts, rights  # the children in the bundle before, that are yet to be looked at
    bint cyclic


cdef class Walk:
    def __init__(self, Hypergraph graph):
        self.graph, self.budget = graph, Budget(graph.limits)

    def finish(self):
        with nogil:
            self.upward()
        return self

    def facts(self):
        """List the predicate and row of each node that was visited, children first."""
        cdef const uint32_t* order = <uint32_t*>self.order.data
        return [self.graph.fact(order[at]) for at in range(self.order.length)]

    cdef int visit_node(self, const Member* member, const Bundle* bundles) except -1 nogil:
        return 0

    cdef int visit_cycle(
        self, const Member* members, size_t count, const Loop* loops, size_t loop_count
    ) except -1 nogil:
        return 0

    cdef int upward(self) except -1 nogil:
        """Children first; in a cycle, the nodes and then the cycle. Setting `abandoned` ends it."""
        _prepare(self, 0)
        _search(self, self.graph.root, self.graph.twin(self.graph.root))
        return _release_places(self)

    cdef int downward(self, Walk finished) except -1 nogil:
        """Retrace a finished walk backwards; in a cycle, the cycle and then its nodes."""
        cdef const uint32_t* order = <uint32_t*>finished.order.data
        cdef const Stretch* cycles = <Stretch*>finished.cycles.data
        cdef size_t end = finished.order.length, cycles_left = finished.cycles.length, count, at
        cdef bint cyclic
        cdef Member* members
        _prepare(self, 0xFF)
        while end and not self.abandoned:
            cyclic = cycles_left and (
                cycles[cycles_left - 1].first + cycles[cycles_left - 1].count == end
            )
            cycles_left -= cyclic
            count = cycles[cycles_left].count if cyclic else 1
            end -= count
            for at in range(end, end + count):
                _enter(self, order[at], self.graph.twin(order[at]))
            members = <Member*>self.members.data
            if cyclic:
                for at in range(count):
                    _toggle_done(self, members + at)
                _split_off_loops(self, 0)
                self.visit_cycle(members, count, <Loop*>self.loops.data, self.loops.length)
            for at in range(count):
                self.visit_node(members + at, <Bundle*>self.bundles.data + members[at].first)
                if cyclic:
                    _toggle_done(self, members + at)
            self.members.length = self.bundles.length = 0
        return 0


cdef int _prepare(Walk walk, int done) except -1 nogil:
    cdef size_t size = (walk.graph.size // 64 + 2) * sizeof(uint64_t)
    walk.done = <uint64_t*>memset(walk.budget.resize(walk.done, size), done, size)
    walk.done[0] = ~0ULL
    _release_places(walk)
    walk.places = <uint32_t*>walk.budget.allocate(walk.graph.size * sizeof(uint32_t))
    walk.order.length = walk.cycles.length = 0
    walk.members.length = walk.bundles.length = walk.frames.length = 0
    walk.abandoned = False
    return 0


cdef int _release_places(Walk walk) except -1 nogil:
    walk.budget.release(walk.places)
    walk.places = NULL
    return 0


cdef int _search(Walk walk, uint32_t node, uint32_t twin) except -1 nogil:
    cdef uint32_t child
    cdef Frame* frame
    _descend(walk, node, twin)
    while walk.frames.length and not walk.abandoned:
        frame = <Frame*>walk.frames.data + walk.frames.length - 1
        if not (frame.lefts or frame.rights or _find_unfinished(walk, frame)):
            _ascend(walk)
        elif frame.lefts:
            child = (<Bundle*>walk.bundles.data)[frame.next_bundle - 1].left
            child += lowest_bit(frame.lefts)
            frame.lefts &= frame.lefts - 1
            if _is_new(walk, frame, child):
                _descend(walk, child, walk.graph.twin(child))
        else:
            child = (<Bundle*>walk.bundles.data)[frame.next_bundle - 1].right
            child += lowest_bit(frame.rights)
            frame.rights &= frame.rights - 1
            if _is_new(walk, frame, child):
                _descend(walk, walk.graph.twin(child), child)
    return 0


cdef inline uint64_t _unfinished(const uint64_t* done, uint32_t slot, uint64_t mask) noexcept nogil:
    cdef const uint64_t* word = done + (slot >> 6)
    return mask & ~(word[0] >> (slot & 63) | word[1] << 1 << (63 - (slot & 63)))


cdef inline void _toggle_done(Walk walk, const Member* member) noexcept nogil:
    walk.done[member.node >> 6] ^= bit_for(member.node)
    if member.twin != member.node:
        walk.done[member.twin >> 6] ^= bit_for(member.twin)


cdef inline bint _find_unfinished(Walk walk, Frame* frame) noexcept nogil:
    cdef const Member* member = <Member*>walk.members.data + frame.place
    cdef const Bundle* bundle
    cdef uint64_t lefts, rights
    cdef size_t at
    for at in range(frame.next_bundle, member.first + member.count):
        bundle = <Bundle*>walk.bundles.data + at
        lefts = _unfinished(walk.done, bundle.left, bundle.mask)
        rights = _unfinished(walk.done, bundle.right, bundle.mask)
        if lefts | rights:
            frame.next_bundle, frame.lefts, frame.rights = at + 1, lefts, rights
            return True
    return False


cdef inline bint _is_new(Walk walk, Frame* frame, uint32_t slot) noexcept nogil:
    if walk.done[slot >> 6] & bit_for(slot):
        return False
    if walk.places[slot]:
        frame.lowest, frame.cyclic = min(frame.lowest, <size_t>walk.places[slot] - 1), True
    return walk.places[slot] == 0


cdef inline int _enter(Walk walk, uint32_t node, uint32_t twin) except -1 nogil:
    cdef size_t first = walk.bundles.length
    walk.graph.list_edges(walk.budget, node, &walk.bundles)
    cdef Member* member = <Member*>push(walk.budget, &walk.members, sizeof(Member))
    member[0] = Member(node, twin, first, walk.bundles.length - first)
    walk.places[node] = walk.places[twin] = walk.members.length
    return spend(walk.budget, 16 * member.count)


cdef inline int _descend(Walk walk, uint32_t node, uint32_t twin) except -1 nogil:
    cdef Frame* frame = <Frame*>push(walk.budget, &walk.frames, sizeof(Frame))
    frame[0] = Frame(walk.members.length, walk.members.length, walk.bundles.length, 0, 0, False)
    return _enter(walk, node, twin)


cdef int _ascend(Walk walk) except -1 nogil:
    walk.frames.length -= 1
    cdef Frame* frame = <Frame*>walk.frames.data + walk.frames.length
    cdef Frame* parent
    if frame.lowest < frame.place:
        parent = frame - 1
        parent.lowest, parent.cyclic = min(parent.lowest, frame.lowest), True
        return 0
    cdef Member* members = <Member*>walk.members.data + frame.place
    cdef size_t count = walk.members.length - frame.place, at
    if frame.cyclic:
        _split_off_loops(walk, frame.place)
        (<Stretch*>push(walk.budget, &walk.cycles, sizeof(Stretch)))[0] = Stretch(
            walk.order.length, count
        )
    for at in reversed(range(count)):  # so that the root is the last node of all
        walk.visit_node(members + at, <Bundle*>walk.bundles.data + members[at].first)
        _toggle_done(walk, members + at)
        (<uint32_t*>push(walk.budget, &walk.order, sizeof(uint32_t)))[0] = members[at].node
    if frame.cyclic:
        walk.visit_cycle(members, count, <Loop*>walk.loops.data, walk.loops.length)
    walk.members.length, walk.bundles.length = frame.place, members.first
    return 0


cdef int _split_off_loops(Walk walk, size_t first) except -1 nogil:
    """Take out of the bundles of the members from `first` on each edge with an unfinished child."""
    cdef const Member* member
    cdef Bundle* bundle
    cdef Loop* loop
    cdef uint64_t lefts, rights, edges
    cdef size_t place, at
    cdef int bit
    walk.loops.length = 0
    for place in range(first, walk.members.length):
        member = <Member*>walk.members.data + place
        for at in range(member.first, member.first + member.count):
            bundle = <Bundle*>walk.bundles.data + at
            lefts = _unfinished(walk.done, bundle.left, bundle.mask)
            rights = _unfinished(walk.done, bundle.right, bundle.mask)
            edges = lefts | rights
            bundle.mask &= ~edges
            while edges:
                bit = lowest_bit(edges)
                edges &= edges - 1
                loop = <Loop*>push(walk.budget, &walk.loops, sizeof(Loop))
                loop[0] = Loop(
                    bundle.tag, bundle.left + bit, bundle.right + bit, place - first, -1, -1
                )
                if lefts >> bit & 1:
                    loop.left_member = walk.places[loop.left] - 1 - first
                if rights >> bit & 1:
                    loop.right_member = walk.places[loop.right] - 1 - first
    return 0
