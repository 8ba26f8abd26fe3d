"""Remove empty arcs, and determinise by weighted subsets (Mohri 1997). A label is a pair.

Where paths meet, the least cost is kept, or with `summed` their weights are added.
"""

from libc.math cimport INFINITY, exp, fabs, log1p, rint
from libc.stdlib cimport qsort
from libc.string cimport memcpy

from gramlog.grammars.finite_state.native.nets cimport (
    EMPTY, Arc, Builder, Keys, Net, Vector, filled, ints, push, push_int, sort_arcs,
)


cdef inline double plus(double a, double b, bint summed) noexcept:
    if not summed or a == INFINITY or b == INFINITY:
        return min(a, b)
    return min(a, b) - log1p(exp(-fabs(a - b)))


cdef inline bint is_empty(Net net, int state, int i) noexcept:
    return i < net.first[state + 1] and net.arc[i].upper == EMPTY and net.arc[i].lower == EMPTY


cdef class Closure:
    """The states that empty arcs lead to from one state, with the cost of getting there."""
    cdef Net net
    cdef Vector members, agenda, marks, waiting, costs
    cdef double* cost

    def __init__(self, Net net):
        self.net, self.members, self.agenda = net, filled(0, 0), filled(0, 0)
        self.marks, self.waiting = filled(net.state_count, -1), filled(net.state_count, 0)
        self.costs = Vector(sizeof(double))
        self.costs.reserve(net.state_count)
        self.cost = <double*>self.costs.data

    cdef int gather(self, int root) except -1:
        """List the members, and count the empty arcs into each."""
        cdef int done = 0, state, target, i
        self.members.length = 0
        push_int(self.members, root)
        ints(self.marks)[root], ints(self.waiting)[root], self.cost[root] = root, 0, 0
        while done < self.members.length:
            state = ints(self.members)[done]
            done, i = done + 1, self.net.first[state]
            while is_empty(self.net, state, i):
                target, i = self.net.arc[i].target, i + 1
                if ints(self.marks)[target] != root:
                    ints(self.marks)[target], ints(self.waiting)[target] = root, 0
                    self.cost[target] = INFINITY if self.net.is_weighted else 0
                    push_int(self.members, target)
                ints(self.waiting)[target] += 1
        return 0

    cdef int weigh(self, int root, bint summed) except -1:
        """Visit the members in topological order. Give false if a cycle allows none."""
        cdef int done = 0, state, i
        cdef Arc* arc
        for i in range(1, self.members.length):
            self.cost[ints(self.members)[i]] = INFINITY
        self.agenda.length = 0
        if not ints(self.waiting)[root]:
            push_int(self.agenda, root)
        while done < self.agenda.length:
            state = ints(self.agenda)[done]
            done, i = done + 1, self.net.first[state]
            while is_empty(self.net, state, i):
                arc, i = &self.net.arc[i], i + 1
                self.cost[arc.target] = plus(
                    self.cost[arc.target], self.cost[state] + arc.cost, summed
                )
                ints(self.waiting)[arc.target] -= 1
                if not ints(self.waiting)[arc.target]:
                    push_int(self.agenda, arc.target)
        return done == self.members.length


def empty_arcs_removed(Net net not None, bint summed):
    """Give None if costs would have to be taken round a cycle of empty arcs."""
    cdef Closure closure = Closure(net)
    cdef Builder built = Builder()
    cdef Vector numbers = filled(net.state_count, -1), kept = filled(1, 0)
    cdef int source = 0, root, state, i, j
    cdef double final
    cdef Arc* arc
    ints(numbers)[0] = 0
    while source < kept.length:
        root, final = ints(kept)[source], INFINITY
        closure.gather(root)
        if (summed or net.is_weighted) and not closure.weigh(root, summed):
            return None
        built.spend(closure.members.length // 16)
        for j in range(closure.members.length):
            state = ints(closure.members)[j]
            final = plus(final, closure.cost[state] + net.final[state], summed)
            for i in range(net.first[state], net.first[state + 1]):
                arc = &net.arc[i]
                if arc.upper == EMPTY and arc.lower == EMPTY:
                    continue
                if ints(numbers)[arc.target] < 0:
                    ints(numbers)[arc.target] = built.state()
                    push_int(kept, arc.target)
                built.arc(source, ints(numbers)[arc.target], arc.upper, arc.lower,
                          closure.cost[state] + arc.cost)
        built.end(source, final)
        source += 1
    return built.finish(net.alphabet)


cdef int by_target(const void* one, const void* other) noexcept nogil:
    return (<const Arc*>one).target - (<const Arc*>other).target


cdef inline int push_rounded(Vector key, double cost) except -1:
    """Costs that agree to nine places count as equal."""
    cdef double rounded = rint(cost * 1e9) + 0.0
    push_int(key, 0)
    push_int(key, 0)
    memcpy(ints(key) + key.length - 2, &rounded, sizeof(double))
    return 0


def subsets(Net net not None, bint summed=False, bint cost_is_label=False, long long most=-1):
    """The net has no empty arcs. Give None once the subsets have held `most` states in all.

    Each member of a subset owes a cost, by which its best path exceeds the subset's. With
    `cost_is_label` nothing is owed: arcs merge only if they cost the same, which always ends.
    """
    cdef bint owing = (summed or net.is_weighted) and not cost_is_label
    cdef int width = 3 if owing else 1  # the ints that a member takes in a key
    cdef Keys sets = Keys()
    cdef Builder built = Builder()
    cdef Vector key = filled(width, 0), moves = Vector(sizeof(Arc)), debts = Vector(sizeof(double))
    cdef int source = 0, member, state, i, j, end, target
    cdef Py_ssize_t known
    cdef double final, owed, cost
    cdef Arc* move
    sets.number(ints(key), width, True)
    (<double*>push(debts))[0] = 0
    while source < sets.count:
        moves.length, final = 0, INFINITY
        for member in range(ints(sets.ends)[source], ints(sets.ends)[source + 1]):
            if member % width:
                continue
            state = ints(sets.items)[member]
            owed = (<double*>debts.data)[member // width] if owing else 0
            final = plus(final, owed + net.final[state], summed)
            for i in range(net.first[state], net.first[state + 1]):
                move = <Arc*>push(moves)
                move[0] = net.arc[i]
                move.cost += owed
        built.end(source, final)
        built.spend(moves.length // 16)
        move, i = <Arc*>moves.data, 0
        sort_arcs(move, moves.length)
        while i < moves.length:
            cost, end = move[i].cost, i + 1
            while (end < moves.length and move[end].upper == move[i].upper
                   and move[end].lower == move[i].lower and (owing or move[end].cost == cost)):
                cost, end = plus(cost, move[end].cost, summed), end + 1
            if owing:
                qsort(move + i, end - i, sizeof(Arc), by_target)
            key.length, known, owed = 0, debts.length, INFINITY
            for j in range(i, end):
                owed = plus(owed, move[j].cost, summed)
                if j + 1 == end or move[j + 1].target != move[j].target:
                    push_int(key, move[j].target)
                    if owing:
                        push_rounded(key, owed - cost)
                        (<double*>push(debts))[0] = owed - cost
                    owed = INFINITY
            target = sets.number(ints(key), key.length, True)
            if target == built.finals.length:
                built.state()
                built.spend(key.length // 8)
            else:
                debts.length = known
            built.arc(source, target, move[i].upper, move[i].lower, cost)
            i = end
        if 0 <= most < sets.items.length // width:
            return None
        source += 1
    return built.finish(net.alphabet)
