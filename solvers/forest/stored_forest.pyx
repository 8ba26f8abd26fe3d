"""The forest of clause instances that hash joins recorded, where listing them again is a join."""

from libc.stdint cimport int32_t, int64_t, uint32_t
from libc.stdlib cimport qsort

from gramlog.kb.native.budget cimport Budget, Vector, push, spend
from gramlog.kb.native.fact_store cimport predicate_of
from gramlog.kb.native.join_run cimport Instance, JoinRun
from gramlog.solvers.forest.hypergraph cimport LEAVES, Bundle, Hypergraph

cdef struct Sortable:
    int32_t tag
    int32_t[2] numbers
    int32_t[2] arities
    const int64_t* facts[2]


cdef class StoredForest(Hypergraph):
    cdef JoinRun run
    cdef uint32_t* first  # by the number of a fact, where its instances begin in `by_head`
    cdef uint32_t* by_head

    def __init__(self, JoinRun run, predicate, tuple row):
        """The root is this fact, which must hold."""
        self.run, self.limits = run, run.budget.limits
        self.budget = Budget(self.limits)
        self.size, self.root = LEAVES + run.facts.count, LEAVES + run.number(predicate, row)
        run.catalogue()
        self.first = <uint32_t*>self.budget.allocate((run.facts.count + 2) * sizeof(uint32_t))
        self.by_head = <uint32_t*>self.budget.allocate(run.instances.length * sizeof(uint32_t))
        cdef const Instance* instances = <Instance*>run.instances.data
        cdef size_t at
        with nogil:
            for at in range(run.instances.length):
                self.first[instances[at].head + 2] += 1
            for at in range(run.facts.count):
                self.first[at + 2] += self.first[at + 1]
            for at in range(run.instances.length):
                self.by_head[self.first[instances[at].head + 1]] = at
                self.first[instances[at].head + 1] += 1

    cdef tuple fact(self, uint32_t node):
        cdef const int64_t* fact = self.run.fact(node - LEAVES)
        return self.run.program.names[predicate_of(fact)], self.run.row(fact)

    cdef int list_edges(self, Budget budget, uint32_t node, Vector* bundles) except -1 nogil:
        cdef const uint32_t* numbers = self.by_head + self.first[node - LEAVES]
        cdef size_t count = self.first[node - LEAVES + 1] - self.first[node - LEAVES], at
        cdef Sortable* edges = <Sortable*>budget.resize(NULL, count * sizeof(Sortable))
        cdef const Instance* instance
        for at in range(count):
            instance = <Instance*>self.run.instances.data + numbers[at]
            edges[at].tag = instance.tag
            _describe_child(self.run, edges + at, 0, instance.left)
            _describe_child(self.run, edges + at, 1, instance.right)
        qsort(edges, count, sizeof(Sortable), _compare)
        for at in range(count):
            (<Bundle*>push(budget, bundles, sizeof(Bundle)))[0] = Bundle(
                1, LEAVES + edges[at].numbers[0], LEAVES + edges[at].numbers[1], edges[at].tag, 0
            )
        budget.release(edges)
        return spend(budget, 16 * count + 16)


cdef inline void _describe_child(JoinRun run, Sortable* edge, int side, int32_t number) noexcept nogil:
    edge.numbers[side], edge.arities[side] = number, 0  # no child, -1, falls on a leaf's slot
    if number >= 0:
        edge.facts[side] = run.fact(number)
        edge.arities[side] = run.program.predicates[predicate_of(edge.facts[side])].arity


cdef int _compare(const void* one, const void* other) noexcept nogil:
    cdef const Sortable* first = <Sortable*>one
    cdef const Sortable* second = <Sortable*>other
    cdef int side, column
    if first.tag != second.tag:
        return first.tag - second.tag
    for side in range(2):
        for column in range(1, min(first.arities[side], second.arities[side]) + 1):
            if first.facts[side][column] != second.facts[side][column]:
                return -1 if first.facts[side][column] < second.facts[side][column] else 1
    return 0
