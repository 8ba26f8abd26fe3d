from libc.stdint cimport uint32_t

from gramlog.kb.native.budget cimport Budget
from gramlog.kb.native.chain_diagonals cimport Cycle, DiagonalRun, Split
from gramlog.kb.native.chain_pairs cimport Rule
from gramlog.solvers.forest.walk cimport Walk

cdef extern from "<fenv.h>" nogil:
    int FE_UNDERFLOW, FE_OVERFLOW
    int feclearexcept(int)
    int fetestexcept(int)

cdef enum Pass:
    SUM
    BEST
    OUTSIDE

cdef struct Operands:
    const Split* splits
    const Rule* rules
    const uint32_t* heads  # the slot of each relation's diagonal in this level
    const double* left  # by slot, as are the next and `out`
    const double* right
    const double* weights  # by tag, as is `uses`
    double* out
    double* uses

cdef double* new_lanes(Budget budget, size_t slots) except NULL nogil
cdef Operands operands(DiagonalRun run, double* values, const double* weights) noexcept nogil
cdef void begin_level(
    DiagonalRun run, double* values, size_t length, double zero, double one
) noexcept nogil
cdef int multiply(
    Budget budget, DiagonalRun run, Pass kind, const Operands* given, size_t first, size_t end
) except -1 nogil
cdef size_t list_cycle(
    Walk walk, DiagonalRun run, const Cycle* cycle, size_t length, size_t start
) except? 0 nogil


cdef inline void watch_range() noexcept nogil:
    feclearexcept(FE_UNDERFLOW | FE_OVERFLOW)


cdef inline bint left_range() noexcept nogil:
    """The processor keeps a note, for each thread, of any result too small or too large."""
    return fetestexcept(FE_UNDERFLOW | FE_OVERFLOW) != 0
