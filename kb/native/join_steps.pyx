"""A planned program in native form: trees of join steps, and the arithmetic that they name.

The first steps are the roots: one for each predicate, run on each new fact of it; one for each
stratum, run as that begins; then one for each aggregate.
"""

from gramlog.base.limits import Limits

from libc.stdlib cimport llabs

from gramlog.kb.native.budget cimport carve
from gramlog.kb.native.symbols cimport precedes

cdef int64_t LARGEST = (1LL << 62) - 1


cdef class JoinProgram:
    def __init__(self, Symbols symbols, predicates, list strata, roots, list functions):
        self.budget = Budget(Limits(memory=1 << 40))
        self.symbols, self.strata, self.functions = symbols, strata, functions
        self.names = [name for name, _, _ in predicates]
        self.numbers = {name: number for number, name in enumerate(self.names)}
        self.registers = self.depth = self.widest = 1
        _store_predicates(self, predicates)
        _store_steps(self, roots)


cdef int _store_predicates(JoinProgram program, predicates) except -1:
    cdef Budget budget = program.budget
    cdef Index* index
    cdef int number, first = 0
    program.predicates = <Predicate*>budget.allocate(len(predicates) * sizeof(Predicate))
    program.indexes = index = <Index*>budget.allocate(
        sum([len(keys) for _, _, keys in predicates]) * sizeof(Index)
    )
    for number, (_, arity, keys) in enumerate(predicates):
        program.predicates[number] = Predicate(arity, first, len(keys))
        program.widest = max(program.widest, arity)
        first += len(keys)
        for columns in keys:
            index.width = len(columns)
            index.columns = <int32_t*>carve(budget, 8 * (index.width + 1))
            for at, column in enumerate(columns):
                index.columns[<int>at] = column
            index += 1
    return 0


cdef int _store_steps(JoinProgram program, roots) except -1:
    """Lay the trees out level by level, so that the children of a step lie side by side."""
    cdef Budget budget = program.budget
    cdef Step* parent
    cdef Step* step
    cdef dict children
    program.steps = <Step*>budget.allocate(len(roots) * sizeof(Step))
    level = [(<size_t>(program.steps + <int>at), tree) for at, tree in enumerate(roots)]
    while level:
        program.depth += 1
        below = []
        for address, children in level:
            parent = <Step*><size_t>address
            parent.child_count = len(children)
            parent.children = step = <Step*>carve(budget, (len(children) or 1) * sizeof(Step))
            for planned in sorted(children) if parent.operation == SWITCH else children:
                _store_step(program, step, planned)
                if children[planned]:
                    below.append((<size_t>step, children[planned]))
                step += 1
        level = below
    return 0


cdef int _store_step(JoinProgram program, Step* step, planned) except -1:
    cdef int at
    step.operation, step.subject, step.detail, operands, step.older = planned[:5]
    step.left, step.right, step.endless = planned[5:]
    step.arity, step.child_count, step.children = len(operands), 0, NULL
    step.operands = <Operand*>carve(program.budget, (step.arity or 1) * sizeof(Operand))
    program.widest = max(program.widest, step.arity)
    for at, (role, value) in enumerate(operands):
        step.operands[at] = Operand(role, value)
        if step.operands[at].role == WRITE:
            program.registers = max(program.registers, value + 1)
    return 0


cdef bint compute(
    int operator, int64_t left, int64_t right, int64_t* result, bint* overflowed
) noexcept nogil:
    """Work on the codes of constants, and tell whether there is a result."""
    cdef int64_t value
    if (left | right) & 1:
        return False
    left, right = left >> 1, right >> 1
    if operator == ADD:
        value = left + right
    elif operator == SUBTRACT:
        value = left - right
    elif operator == MULTIPLY:
        value = left * right if right == 0 or llabs(left) <= LARGEST // llabs(right) else LARGEST + 1
    elif right == 0:
        return False
    else:
        value = left // right if operator == DIVIDE else left % right
    if llabs(value) > LARGEST:
        overflowed[0] = True
        return False
    result[0] = 2 * value
    return True


cdef bint aggregate(
    int function, const FactSet* tuples, Symbols symbols, int64_t* result, bint* overflowed
) except -1 nogil:
    """Work on the first constant of each tuple, and tell whether there is a result."""
    cdef int64_t first
    cdef size_t number, width
    if function == COUNT or tuples.count == 0:
        result[0] = 2 * <int64_t>tuples.count
        return function == COUNT or function == SUM
    width = tuples.cells.length // tuples.count
    if function == SUM:
        return _sum(tuples, width, result, overflowed)
    for number in range(tuples.count):
        first = (<int64_t*>tuples.cells.data)[number * width + 1]
        if number == 0 or precedes(symbols, first, result[0]) == (function == MIN):
            result[0] = first
    return True


cdef bint _sum(
    const FactSet* tuples, size_t width, int64_t* result, bint* overflowed
) noexcept nogil:
    """Add the high and low halves apart, so that only the total can overflow, in any order."""
    cdef int64_t high = 0, low = 0, code
    cdef size_t number
    for number in range(tuples.count):
        code = (<int64_t*>tuples.cells.data)[number * width + 1]
        if not code & 1:
            high += code >> 32
            low += code & 0xFFFFFFFFLL
    high += low >> 32
    low &= 0xFFFFFFFFLL
    if not -(1LL << 31) < high + (high < 0 and low > 0) < 1LL << 31:
        overflowed[0] = True
        return False
    result[0] = high * (1LL << 32) + low
    return True
