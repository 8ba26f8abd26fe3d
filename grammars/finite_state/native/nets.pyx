"""A weighted transducer as flat arrays, and the builder that makes every one.

A net never changes. A state that is not final has an infinite final cost. The builder counts states
and arcs against the limits in force, so no construction can run away.
"""

from contextvars import ContextVar

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libc.stdlib cimport free, qsort, realloc
from libc.string cimport memcpy

from gramlog.base.limits import DEFAULT_LIMITS, MEGABYTE

LIMITS = ContextVar("limits", default=DEFAULT_LIMITS)

cdef enum:
    BYTES_AN_ARC = 100  # with its sorted copy and the tables of a construction
    MOST_ARCS = 1 << 28  # all that is indexed by an int stays in range


cdef class Vector:
    def __cinit__(self, Py_ssize_t item_size):
        self.item_size = item_size
        self.reserve(8)

    def __dealloc__(self):
        free(self.data)

    cdef int reserve(self, Py_ssize_t length) except -1:
        if length <= self.capacity:
            return 0
        length = max(length, 2 * self.capacity)
        cdef char* moved = <char*>realloc(self.data, length * self.item_size)
        if moved == NULL:
            raise MemoryError
        self.data, self.capacity = moved, length
        return 0


cdef Vector filled(Py_ssize_t length, int value):
    cdef Vector vector = Vector(sizeof(int))
    cdef Py_ssize_t i
    vector.reserve(length)
    vector.length = length
    for i in range(length):
        ints(vector)[i] = value
    return vector


cdef class Keys:
    def __cinit__(self):
        self.items, self.ends, self.slots = filled(0, 0), filled(1, 0), filled(32, -1)

    cdef int number(self, const int* key, int size, bint add) except -2:
        """Give -1 for a new key that is not to be added. A slot is a number and its hash."""
        cdef unsigned long long mixed = size
        cdef int i, found
        for i in range(size):
            mixed = (mixed ^ <unsigned int>key[i] ^ (mixed >> 29)) * 0x9E3779B97F4A7C15ULL
        cdef int hashed = <int>(mixed >> 33)
        cdef Py_ssize_t mask = self.slots.length - 1, slot = (2 * <Py_ssize_t>hashed) & mask
        cdef int* slots = ints(self.slots)
        while slots[slot] >= 0:
            found = slots[slot]
            if slots[slot + 1] == hashed and key_at(self, found + 1) - key_at(self, found) == size:
                for i in range(size):
                    if key_at(self, found)[i] != key[i]:
                        break
                else:
                    return found
            slot = (slot + 2) & mask
        if not add:
            return -1
        slots[slot], slots[slot + 1] = self.count, hashed
        self.items.reserve(self.items.length + size)
        memcpy(ints(self.items) + self.items.length, key, size * sizeof(int))
        self.items.length += size
        push_int(self.ends, self.items.length)
        self.count += 1
        if 4 * <Py_ssize_t>self.count > mask:
            self.slots = doubled(self.slots)
        return self.count - 1


cdef Vector doubled(Vector old):
    cdef Vector slots = filled(2 * old.length, -1)
    cdef Py_ssize_t i, slot, mask = slots.length - 1
    for i in range(0, old.length, 2):
        if ints(old)[i] >= 0:
            slot = (2 * <Py_ssize_t>ints(old)[i + 1]) & mask
            while ints(slots)[slot] >= 0:
                slot = (slot + 2) & mask
            ints(slots)[slot], ints(slots)[slot + 1] = ints(old)[i], ints(old)[i + 1]
    return slots


cdef int compare_arcs(const void* one, const void* other) noexcept nogil:
    cdef const Arc* a = <const Arc*>one
    cdef const Arc* b = <const Arc*>other
    if a.upper != b.upper:
        return -1 if a.upper < b.upper else 1
    if a.lower != b.lower:
        return -1 if a.lower < b.lower else 1
    if a.cost != b.cost:
        return -1 if a.cost < b.cost else 1
    return a.target - b.target


cdef void sort_arcs(Arc* arcs, Py_ssize_t count) noexcept:
    """Most states have few arcs, or have them nearly in order, so try insertion first."""
    cdef Py_ssize_t i, j, moves = 0
    cdef Arc held
    for i in range(1, count):
        held, j = arcs[i], i
        while j and compare_arcs(&held, &arcs[j - 1]) < 0:
            arcs[j] = arcs[j - 1]
            j -= 1
        arcs[j] = held
        moves += i - j
        if moves > 8 * count:
            qsort(arcs, count, sizeof(Arc), compare_arcs)
            return


cdef class Net:
    def leaving(self, int state):
        if not 0 <= state < self.state_count:
            raise IndexError(state)
        return [
            (self.arc[i].target, self.arc[i].upper, self.arc[i].lower, self.arc[i].cost)
            for i in range(self.first[state], self.first[state + 1])
        ]

    def finals(self):
        return {s: self.final[s] for s in range(self.state_count) if self.final[s] < INFINITY}

    def labels(self):
        cdef Keys seen = Keys()
        cdef int i
        for i in range(self.arc_count):
            seen.number(&self.arc[i].upper, 2, True)
        return [(key_at(seen, i)[0], key_at(seen, i)[1]) for i in range(seen.count)]

    def relabelled(self, replacements, frozenset alphabet, double scale=1):
        """Give each arc all the labels of `replacements(upper, lower)`, and scale the costs."""
        cdef Builder built = Builder(self.state_count)
        cdef Keys seen = Keys()
        cdef Vector labels = filled(0, 0), ends = filled(1, 0)
        cdef int i, j, label
        cdef Arc* arc
        for i in range(self.arc_count):
            arc = &self.arc[i]
            label = seen.number(&arc.upper, 2, True)
            if label == ends.length - 1:
                for upper, lower in replacements(arc.upper, arc.lower):
                    push_int(labels, upper)
                    push_int(labels, lower)
                push_int(ends, labels.length)
            for j in range(ints(ends)[label], ints(ends)[label + 1], 2):
                built.arc(arc.source, arc.target, ints(labels)[j], ints(labels)[j + 1],
                          scale * arc.cost)
        for i in range(self.state_count):
            if self.final[i] < INFINITY:
                built.end(i, scale * self.final[i])
        return built.finish(alphabet)

    cdef Vector entering(self):
        """Index the arcs by target: the items of state s run from item s up to item s + 1."""
        cdef int i, states = self.state_count
        cdef Vector index = filled(states + 1 + self.arc_count, 0)
        cdef int* items = ints(index)
        items[0] = states + 1
        for i in range(self.arc_count):
            items[self.arc[i].target] += 1
        for i in range(states):
            items[i + 1] += items[i]
        for i in range(self.arc_count):
            items[self.arc[i].target] -= 1
            items[items[self.arc[i].target]] = i
        return index

    def trimmed(self):
        """Keep the states on a path from the start to an end, numbered breadth first."""
        cdef Vector index = self.entering(), agenda = filled(0, 0)
        cdef Vector numbers = filled(self.state_count, -2)  # -1 once it is known to lead to an end
        cdef int* number = ints(numbers)
        cdef int i, state, done = 0
        cdef Arc* arc
        for state in range(self.state_count):
            if self.final[state] < INFINITY:
                number[state] = -1
                push_int(agenda, state)
        while agenda.length:
            agenda.length -= 1
            state = ints(agenda)[agenda.length]
            for i in range(ints(index)[state], ints(index)[state + 1]):
                arc = &self.arc[ints(index)[i]]
                if number[arc.source] == -2:
                    number[arc.source] = -1
                    push_int(agenda, arc.source)
        cdef Builder built = Builder()
        if number[0] == -1:
            number[0] = 0
            push_int(agenda, 0)
        while done < agenda.length:
            state = ints(agenda)[done]
            built.end(done, self.final[state])
            for i in range(self.first[state], self.first[state + 1]):
                arc = &self.arc[i]
                if number[arc.target] == -1:
                    number[arc.target] = built.state()
                    push_int(agenda, arc.target)
                if number[arc.target] >= 0:
                    built.arc(done, number[arc.target], arc.upper, arc.lower, arc.cost)
            done += 1
        return built.finish(self.alphabet)


cdef class Builder:
    def __init__(self, int states=1):
        self.arcs, self.finals = Vector(sizeof(Arc)), Vector(sizeof(double))
        self.limits = limits = LIMITS.get()
        self.room = min(limits.arcs, limits.memory * MEGABYTE // BYTES_AN_ARC, MOST_ARCS)
        for _ in range(states):
            self.state()

    cdef int spend(self, long long amount) except -1:
        self.room -= amount
        self.patience -= amount + 1
        if self.patience < 0:
            self.patience = 10_000
            PyErr_CheckSignals()
        if self.room < 0:
            by_memory = self.limits.memory * MEGABYTE // BYTES_AN_ARC < self.limits.arcs
            raise self.limits.reached("memory" if by_memory else "arcs", "a machine needs more")
        return 0

    cpdef int state(self) except -1:
        self.spend(1)
        (<double*>push(self.finals))[0] = INFINITY
        return self.finals.length - 1

    cpdef int arc(self, int source, int target, int upper, int lower, double cost=0) except -1:
        if not (0 <= source < self.finals.length and 0 <= target < self.finals.length):
            raise IndexError("no such state")
        if cost < INFINITY:
            self.spend(1)
            (<Arc*>push(self.arcs))[0] = Arc(source, target, upper, lower, cost + 0.0)
        return 0

    cpdef int end(self, int state, double cost=0) except -1:
        if not 0 <= state < self.finals.length:
            raise IndexError("no such state")
        (<double*>self.finals.data)[state] = cost + 0.0
        return 0

    def path(self, int source, int target, list upper, list lower, double cost=0):
        """Pair the symbols from the left, and fill the shorter side with empty ones."""
        cdef Py_ssize_t i, length = max(len(upper), len(lower), 1)
        cdef int after
        for i in range(length):
            after = target if i == length - 1 else self.state()
            self.arc(source, after, upper[i] if i < len(upper) else EMPTY,
                     lower[i] if i < len(lower) else EMPTY, cost if i == length - 1 else 0)
            source = after

    def splice(self, int source, int target, Net net not None, bint backward=False):
        """Lay a copy of a net between two states, joined to them by empty arcs."""
        cdef int i, offset = self.finals.length
        cdef Arc arc
        for i in range(net.state_count):
            self.state()
        for i in range(-1, net.arc_count + net.state_count):
            if i < 0:
                arc = Arc(target if backward else source, offset, EMPTY, EMPTY, 0)
            elif i < net.arc_count:
                arc = net.arc[i]
                arc.source += offset
                arc.target += offset
            else:
                arc = Arc(offset + i - net.arc_count, source if backward else target,
                          EMPTY, EMPTY, net.final[i - net.arc_count])
            if backward:
                arc.source, arc.target = arc.target, arc.source
            self.arc(arc.source, arc.target, arc.upper, arc.lower, arc.cost)

    cpdef Net finish(self, frozenset alphabet):
        """The net takes over the arrays, and the builder is left empty."""
        cdef Net net = Net.__new__(Net)
        cdef Arc* arcs = <Arc*>self.arcs.data
        cdef int i, states = self.finals.length, count = self.arcs.length
        cdef bint in_order = True
        net.state_count, net.arc_count, net.alphabet = states, count, alphabet
        net.final_store, net.first_store = self.finals, filled(states + 2, 0)
        net.final, net.first = <double*>self.finals.data, ints(net.first_store)
        for i in range(count):
            net.first[arcs[i].source + 1] += 1
            in_order &= i == 0 or arcs[i - 1].source <= arcs[i].source
        for i in range(states):
            net.first[i + 1] += net.first[i]
        net.arc_store = self.arcs if in_order else by_source(self.arcs, net.first, states)
        net.arc = <Arc*>net.arc_store.data
        for i in range(states):
            sort_arcs(net.arc + net.first[i], net.first[i + 1] - net.first[i])
        survey(net)
        self.arcs, self.finals = Vector(sizeof(Arc)), Vector(sizeof(double))
        return net


cdef Vector by_source(Vector arcs, int* first, int states):
    cdef Vector ordered = Vector(sizeof(Arc)), placed = filled(states, 0)
    cdef Arc* arc = <Arc*>arcs.data
    cdef Py_ssize_t i
    ordered.reserve(arcs.length)
    for i in range(arcs.length):
        (<Arc*>ordered.data)[first[arc[i].source] + ints(placed)[arc[i].source]] = arc[i]
        ints(placed)[arc[i].source] += 1
    return ordered


cdef void survey(Net net) noexcept:
    cdef Arc* arc
    cdef int i
    net.is_acceptor = net.is_deterministic = True
    for i in range(net.state_count):
        net.is_weighted |= net.final[i] != 0 and net.final[i] < INFINITY
    for i in range(net.arc_count):
        arc = &net.arc[i]
        net.is_weighted |= arc.cost != 0
        net.is_open |= arc.upper == UNKNOWN or arc.lower == UNKNOWN or arc.upper == SAME
        net.is_acceptor &= arc.upper == arc.lower and arc.upper != UNKNOWN
        net.has_empty_arcs |= arc.upper == EMPTY and arc.lower == EMPTY
        if i > net.first[arc.source] and arc.upper == arc[-1].upper and arc.lower == arc[-1].lower:
            net.is_deterministic = False
    net.is_deterministic &= not net.has_empty_arcs
