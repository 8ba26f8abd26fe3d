"""The plan for dense relations: when to fill diagonals in place of bit rows, and how to begin."""

from gramlog.kb.native.chains import sweep

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memset

from gramlog.kb.native.bit_rows cimport bit_for
from gramlog.kb.native.budget cimport Budget, push
from gramlog.kb.native.chain_diagonals cimport DiagonalRun, Level, Product, Split
from gramlog.kb.native.chain_levels cimport Arc, Diagonal, Work, fill_level
from gramlog.kb.native.chain_pairs cimport Pair, PairPlan, Step, pair_plan
from gramlog.kb.native.chain_run cimport ChainRun
from gramlog.kb.native.chain_tables cimport ChainProgram, has

cdef enum:
    CLAUSES_PER_RELATION = 3  # from which a program is expected to be dense...
    SHORT = 128  # ...on so many positions. On more, guards might save a whole power of their number
    SPANS_PER_FACT = 16  # up to which a chart is dense
    FEW_FACTS = 256  # fewer are weighed one by one before diagonals could be set up
    PROBED_LENGTH = 3
    EXPECTED = 100_000  # the most products that room is made for in advance


def start_run(ChainProgram program, list arcs, list seeds, list values, Budget budget):
    """Choose between diagonals and bit rows, before there is a chart to go by."""
    cdef DiagonalRun run
    cdef int64_t facts_left = budget.facts_left
    cdef int clauses = program.inner.first[program.derived]
    if len(values) <= SHORT and clauses >= CLAUSES_PER_RELATION * program.derived:
        if _fits(program, arcs, program.goal is not None):
            run = DiagonalRun(program, arcs, seeds, values, budget)
            if _fill(run, True):
                return run
            budget.facts_left = facts_left
    return sweep(program, arcs, seeds, values, budget)


def is_dense(ChainRun run):
    cdef double spans = 0.5 * run.program.derived * run.size * run.size
    return isinstance(run, DiagonalRun) or run.fact_count >= max(spans / SPANS_PER_FACT, FEW_FACTS)


def diagonals_of(ChainRun run, bint redundant_guards):
    """Give None if the input is not along a string, or if guards matter."""
    if run.given is None or not _fits(run.program, run.given[0], redundant_guards):
        return None
    if isinstance(run, DiagonalRun):
        return run
    cdef DiagonalRun dense = DiagonalRun(run.program, *run.given, Budget(run.budget.limits))
    dense.swept, dense.budget.facts_left = run, 1LL << 62  # the sweep has kept to that limit
    _fill(dense, False)
    return dense


cdef bint _fits(ChainProgram program, list arcs, bint redundant_guards) except -1:
    for _, start, end in arcs:
        if type(start) is not type(end) or start >= end:
            return False
    cdef PairPlan plan = pair_plan(program)
    return plan.all_tagged and (redundant_guards or plan.unguarded)


cdef bint _fill(DiagonalRun run, bint probing) except -1:
    """When `probing`, give up if the shortest spans are sparse."""
    cdef Work work
    memset(&work, 0, sizeof(Work))
    _take_input(run, &work)
    if run.plan.loops.length:
        _set_guards(run)
    cdef Budget budget = run.budget
    cdef size_t length, words = run.size // 64 + 1
    cdef int64_t facts_left = budget.facts_left
    run.width = words + 2
    run.levels = <Level*>budget.allocate((run.size + 1) * sizeof(Level))
    run.slots = <uint32_t*>budget.allocate(run.size * run.relations * sizeof(uint32_t))
    run.lengths = <uint64_t*>budget.allocate(2 * run.relations * run.width * sizeof(uint64_t))
    run.mirrored = run.lengths + run.relations * run.width
    work.level = <uint64_t*>budget.allocate((run.relations + 1) * words * sizeof(uint64_t))
    work.found = work.level + run.relations * words
    work.diagonals = <Diagonal*>budget.resize(NULL, run.relations * run.size * sizeof(Diagonal))
    cdef size_t expected = work.pairs.length * min(run.size, 64)  # to spare the first moves
    budget.widen(&run.products, min(expected, <size_t>EXPECTED), sizeof(Product))
    budget.widen(&run.splits, 6 * min(expected, <size_t>EXPECTED), sizeof(Split))
    with nogil:
        for length in range(<size_t>run.size):
            fill_level(run, &work, length)
            if probing and length == PROBED_LENGTH:
                if (facts_left - budget.facts_left) * SPANS_PER_FACT < (
                    run.program.derived * (run.size - 2)
                ):
                    return False
    budget.release(work.diagonals)
    return True


cdef int _take_input(DiagonalRun run, Work* work) except -1:
    """Keep the pairs and steps whose input is there."""
    cdef int32_t derived = run.program.derived, view
    cdef size_t at
    cdef int32_t* numbers = 1 + <int32_t*>run.budget.allocate(
        (derived + run.program.layout.view_count + 1) * sizeof(int32_t)
    )
    for view in range(-1, derived):  # one more than its number in this run, so 0 is absent
        numbers[view] = view + 1
    for view in sorted({arc[0] for arc in run.given[0]}):
        (<int32_t*>push(run.budget, &run.inputs, sizeof(int32_t)))[0] = view
        numbers[view] = derived + run.inputs.length
    run.relations = derived + run.inputs.length
    places = run.places
    arcs = [(places[end] - places[start], each, places[start]) for each, start, end in run.given[0]]
    for length, view, start in sorted(arcs, reverse=True):
        (<Arc*>push(run.budget, &work.arcs, sizeof(Arc)))[0] = Arc(length, numbers[view] - 1, start)
    cdef Pair pair
    for at in range(run.plan.pairs.length):
        pair = (<Pair*>run.plan.pairs.data)[at]
        pair.left, pair.right = numbers[pair.left] - 1, numbers[pair.right] - 1
        if pair.left >= 0 and pair.right >= 0:
            (<Pair*>push(run.budget, &work.pairs, sizeof(Pair)))[0] = pair
    cdef Step step
    for at in range(run.plan.steps.length):
        step = (<Step*>run.plan.steps.data)[at]
        step.child = numbers[step.child] - 1
        if step.child >= 0:
            (<Step*>push(run.budget, &work.steps, sizeof(Step)))[0] = step
    run.budget.release(numbers - 1)
    return 0


cdef int _set_guards(DiagonalRun run) except -1:
    """Keep the guards of loops that follow from the input: they say where spans may start."""
    cdef ChainProgram program = run.program
    cdef size_t width = program.static_words, at
    cdef int static, dynamic
    cdef uint64_t* holds = <uint64_t*>run.budget.allocate(run.size * width * sizeof(uint64_t))
    run.guards = <uint64_t*>run.budget.allocate(
        (run.size // 64 + 1) * program.dynamic_guards * sizeof(uint64_t)
    )
    for guards, value in run.given[1]:
        program.imply(guards, holds + <size_t>run.places[value] * width)
    for static, dynamic in [(0, 0), *program.layout.twins]:
        for at in range(<size_t>run.size):
            if static == 0 or has(holds + at * width, static):
                run.guards[(at >> 6) * program.dynamic_guards + dynamic] |= bit_for(at)
    run.budget.release(holds)
    return 0
