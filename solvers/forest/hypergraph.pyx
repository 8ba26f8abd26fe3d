"""What the solvers need of a forest, whichever evaluator derived its facts."""


cdef class Hypergraph:
    """It never changes, so threads may share it. By itself it has no node."""

    cdef int list_edges(self, Budget budget, uint32_t node, Vector* bundles) except -1 nogil:
        """Add the node's edges by tag and then by their children's facts, whatever the engine."""
        return 0

    cdef uint32_t twin(self, uint32_t slot) noexcept nogil:
        return slot

    cdef tuple fact(self, uint32_t node):
        """Give the predicate and the row."""
        raise KeyError(node)
