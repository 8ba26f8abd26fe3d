"""Merge the states of a trim, deterministic net that have the same future.

A net without cycles takes one pass from its ends (Revuz 1992). Any other is refined by splitting
states and arcs against each other (Valmari and Lehtinen 2008). A cost is a part of its label.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, rint
from libc.string cimport memcpy

from gramlog.grammars.finite_state.native.nets cimport (
    Arc, Builder, Keys, Net, Vector, filled, ints, push, push_int,
)


cdef inline void put_cost(int* key, double cost) noexcept:
    """Costs that agree to nine places count as equal."""
    cdef double rounded = rint(cost * 1e9) + 0.0
    memcpy(key, &rounded, sizeof(double))


cdef class Partition:
    """The members of a block lie side by side, the marked ones first."""
    cdef Vector blocks, members, places, begins, ends, marked, touched
    cdef int count

    def __init__(self, Vector blocks, int count):
        cdef int i, block, size = blocks.length
        self.blocks, self.count, self.touched = blocks, count, filled(0, 0)
        self.members, self.places = filled(size, 0), filled(size, 0)
        self.begins, self.ends, self.marked = filled(size, 0), filled(size, 0), filled(size, 0)
        for i in range(size):
            ints(self.ends)[ints(blocks)[i]] += 1
        for block in range(1, count):
            ints(self.begins)[block] = ints(self.begins)[block - 1] + ints(self.ends)[block - 1]
        memcpy(self.ends.data, self.begins.data, count * sizeof(int))
        for i in range(size):
            block = ints(blocks)[i]
            ints(self.members)[ints(self.ends)[block]] = i
            ints(self.places)[i] = ints(self.ends)[block]
            ints(self.ends)[block] += 1

    cdef int mark(self, int member) except -1:
        cdef int block = ints(self.blocks)[member], place = ints(self.places)[member]
        cdef int border = ints(self.begins)[block] + ints(self.marked)[block]
        cdef int other = ints(self.members)[border]
        if place < border:
            return 0
        ints(self.members)[place], ints(self.places)[other] = other, place
        ints(self.members)[border], ints(self.places)[member] = member, border
        ints(self.marked)[block] += 1
        return push_int(self.touched, block) if ints(self.marked)[block] == 1 else 0

    cdef void split(self) noexcept:
        """The smaller part of each block gets the new number."""
        cdef int i, j, block, border
        cdef int* begins = ints(self.begins)
        cdef int* ends = ints(self.ends)
        for i in range(self.touched.length):
            block = ints(self.touched)[i]
            border = begins[block] + ints(self.marked)[block]
            ints(self.marked)[block] = 0
            if border == ends[block]:
                continue
            if border - begins[block] <= ends[block] - border:
                begins[self.count], ends[self.count], begins[block] = begins[block], border, border
            else:
                begins[self.count], ends[self.count], ends[block] = border, ends[block], border
            for j in range(begins[self.count], ends[self.count]):
                ints(self.blocks)[ints(self.members)[j]] = self.count
            self.count += 1
        self.touched.length = 0


cdef Vector refined(Net net, Vector index):
    cdef Keys endings = Keys(), labels = Keys()
    cdef Vector by_ending = filled(net.state_count, 0), by_label = filled(net.arc_count, 0)
    cdef int[4] key
    cdef int i, j, state, block = 1, bundle = 0
    for i in range(net.state_count):
        put_cost(key, net.final[i])
        ints(by_ending)[i] = endings.number(key, 2, True)
    for i in range(net.arc_count):
        key[2], key[3] = net.arc[i].upper, net.arc[i].lower
        put_cost(key, net.arc[i].cost)
        ints(by_label)[i] = labels.number(key, 4, True)
    cdef Partition states = Partition(by_ending, endings.count)
    cdef Partition arcs = Partition(by_label, labels.count)
    while bundle < arcs.count:
        for i in range(ints(arcs.begins)[bundle], ints(arcs.ends)[bundle]):
            states.mark(net.arc[ints(arcs.members)[i]].source)
        states.split()
        bundle += 1
        while block < states.count:
            for i in range(ints(states.begins)[block], ints(states.ends)[block]):
                state = ints(states.members)[i]
                for j in range(ints(index)[state], ints(index)[state + 1]):
                    arcs.mark(ints(index)[j])
            arcs.split()
            block += 1
            PyErr_CheckSignals()
    return states.blocks


cdef Vector from_the_ends(Net net, Vector index):
    """List each state after all that it leads to. Those that lead to a cycle are left out."""
    cdef Vector order = filled(0, 0), waiting = filled(net.state_count, 0)
    cdef int i, state, done = 0
    for state in range(net.state_count):
        ints(waiting)[state] = net.first[state + 1] - net.first[state]
        if not ints(waiting)[state]:
            push_int(order, state)
    while done < order.length:
        for i in range(ints(index)[ints(order)[done]], ints(index)[ints(order)[done] + 1]):
            state = net.arc[ints(index)[i]].source
            ints(waiting)[state] -= 1
            if not ints(waiting)[state]:
                push_int(order, state)
        done += 1
    return order


cdef Vector registered(Net net, Vector order):
    cdef Vector blocks = filled(net.state_count, 0), key = filled(0, 0)
    cdef Keys futures = Keys()
    cdef int i, j, state
    cdef int* at
    for j in range(order.length):
        state = ints(order)[j]
        key.reserve(2 + 5 * (net.first[state + 1] - net.first[state]))
        put_cost(ints(key), net.final[state])
        at = ints(key) + 2
        for i in range(net.first[state], net.first[state + 1]):
            at[0], at[1] = net.arc[i].upper, net.arc[i].lower
            at[2] = ints(blocks)[net.arc[i].target]
            at += 3
            if net.is_weighted:
                put_cost(at, net.arc[i].cost)
                at += 2
        ints(blocks)[state] = futures.number(ints(key), at - ints(key), True)
    return blocks


def has_cycle(Net net not None):
    return from_the_ends(net, net.entering()).length < net.state_count


def merged(Net net not None):
    cdef Vector index = net.entering(), order = from_the_ends(net, index)
    cdef bint is_cyclic = order.length < net.state_count
    cdef Vector blocks = refined(net, index) if is_cyclic else registered(net, order)
    cdef Vector numbers = filled(net.state_count, -1), kept = filled(1, 0)
    cdef Builder built = Builder()
    cdef int source = 0, state, i
    cdef int* number
    cdef Arc* arc
    ints(numbers)[ints(blocks)[0]] = 0
    while source < kept.length:
        state = ints(kept)[source]
        built.end(source, net.final[state])
        for i in range(net.first[state], net.first[state + 1]):
            arc = &net.arc[i]
            number = ints(numbers) + ints(blocks)[arc.target]
            if number[0] < 0:
                number[0] = built.state()
                push_int(kept, arc.target)
            built.arc(source, number[0], arc.upper, arc.lower, arc.cost)
        source += 1
    return built.finish(net.alphabet)


def distances(Net net not None):
    """Give the least cost from each state to an end, or None if a cycle has a negative cost."""
    cdef Vector index = net.entering(), costs = Vector(sizeof(double))
    cdef Vector agenda = from_the_ends(net, index), later = filled(0, 0)
    cdef Vector waiting = filled(net.state_count, False)
    cdef int i, j, state, rounds = 0
    cdef Arc* arc
    for i in range(agenda.length):
        ints(waiting)[ints(agenda)[i]] = True
    for state in range(net.state_count - 1, -1, -1):
        if not ints(waiting)[state]:
            ints(waiting)[state] = True
            push_int(agenda, state)
    for state in range(net.state_count):
        (<double*>push(costs))[0] = net.final[state]
    cdef double* cost = <double*>costs.data
    while agenda.length:  # Bellman and Ford; without cycles, one round is enough
        if rounds > net.state_count:
            return None
        for j in range(agenda.length):
            state = ints(agenda)[j]
            ints(waiting)[state] = False
            for i in range(ints(index)[state], ints(index)[state + 1]):
                arc = &net.arc[ints(index)[i]]
                if arc.cost + cost[state] < cost[arc.source] - 1e-12:
                    cost[arc.source] = arc.cost + cost[state]
                    if not ints(waiting)[arc.source]:
                        ints(waiting)[arc.source] = True
                        push_int(later, arc.source)
        agenda, later, rounds = later, agenda, rounds + 1
        later.length = 0
        PyErr_CheckSignals()
    return [cost[state] for state in range(net.state_count)]


def reweighted(Net net not None, list potentials):
    """Move costs toward the start. What would leave by the start is paid at the ends instead."""
    cdef Builder built = Builder(net.state_count)
    cdef int i
    cdef Arc* arc
    if len(potentials) != net.state_count:
        raise ValueError("each state needs a potential")
    for i in range(net.arc_count):
        arc = &net.arc[i]
        built.arc(arc.source, arc.target, arc.upper, arc.lower,
                  arc.cost + <double>potentials[arc.target] - <double>potentials[arc.source])
    for i in range(net.state_count):
        if net.final[i] < INFINITY:
            built.end(i, net.final[i] - <double>potentials[i] + <double>potentials[0])
    return built.finish(net.alphabet)
