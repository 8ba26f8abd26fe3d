"""Semi-naive evaluation by hash joins, one fact at a time.

The facts in their order of arrival are the agenda. To process a fact is to file it in its indexes
and join it with the facts processed before. So each instance of a clause is found once, when the
last of its body facts is processed.
"""

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from gramlog.kb.native cimport join_steps as steps
from gramlog.kb.native.budget cimport Budget, count_fact, push, spend
from gramlog.kb.native.fact_store cimport (
    BATCH_SIZE, CACHED_SLOTS, Bucket, Buckets, add_batch, add_fact, clear_facts, defer_fact, fetch,
    file_fact, find_bucket, find_fact, mix, number_of, predicate_of,
)
from gramlog.kb.native.join_calls cimport Answer
from gramlog.kb.native.join_run cimport Instance, JoinRun
from gramlog.kb.native.join_steps cimport Index, JoinProgram, Operand, Predicate, Step
from gramlog.kb.native.symbols cimport precedes

cdef enum:
    CELLS_AHEAD = 32


def run_joins(JoinProgram program, facts, Budget budget):
    cdef JoinRun run = JoinRun(program, budget)
    # Facts of predicates with no clause are in stratum -1: the planner counts on their being
    # processed before any other.
    given, translations = {}, {}
    for name in facts:
        if name in program.numbers:
            given.setdefault(program.strata[program.numbers[name]], []).append(name)
    for name in given.get(-1, ()):
        run.load(name, facts[name], translations)
    cdef int stratum, first_seed = len(program.numbers)
    for stratum in range(program.strata[first_seed]):
        for name in given.get(stratum, ()):
            run.load(name, facts[name], translations)
        with nogil:
            _descend(run, program.steps + first_seed + stratum, 0)
            _exhaust(run)
    budget.release(run.buckets.slots)  # only joins use the indexes
    run.buckets = Buckets(NULL, 0, 0)
    return run


cdef int _flush(JoinRun run) except -1 nogil:
    cdef int _, new = add_batch(run.budget, &run.facts, &run.batch)
    for _ in range(new):
        count_fact(run.budget)
    return new


cdef int _exhaust(JoinRun run) except -1 nogil:
    cdef int64_t* fact
    cdef Predicate* predicate
    cdef int index
    while run.cursor < run.facts.cells.length or _flush(run):
        if run.buckets.size > CACHED_SLOTS:
            _look_ahead(run)
        fact = <int64_t*>run.facts.cells.data + run.cursor
        predicate = run.program.predicates + predicate_of(fact)
        for index in range(predicate.first_index, predicate.first_index + predicate.index_count):
            file_fact(run.budget, &run.buckets, _key(run, index, fact), fact, predicate.arity)
        run.has_facts[predicate_of(fact)] = True
        run.current += 1
        spend(run.budget, 8)
        _descend(run, run.program.steps + predicate_of(fact), 0)
        run.cursor += predicate.arity + 1
    return 0


cdef inline uint64_t _key(JoinRun run, int number, const int64_t* fact) noexcept nogil:
    cdef const Index* index = run.program.indexes + number
    cdef uint64_t key = mix(1, number)
    cdef int at
    for at in range(index.width):
        key = mix(key, fact[index.columns[at] + 1])
    return key


cdef void _look_ahead(JoinRun run) noexcept nogil:
    """Fetch the buckets that the next few facts will be filed in, and those of their first scans."""
    cdef const int64_t* fact
    cdef const Predicate* predicate
    cdef const Step* root
    cdef int at
    run.ahead = max(run.ahead, run.cursor)
    while run.ahead < min(run.cursor + CELLS_AHEAD, run.facts.cells.length):
        fact = <int64_t*>run.facts.cells.data + run.ahead
        predicate = run.program.predicates + predicate_of(fact)
        for at in range(predicate.first_index, predicate.first_index + predicate.index_count):
            _fetch_bucket(run, _key(run, at, fact))
        root = run.program.steps + predicate_of(fact)
        for at in range(root.child_count):
            if _unify(run, root.children + at, fact):
                _fetch_scans(run, root.children + at)
        run.ahead += predicate.arity + 1


cdef void _fetch_scans(JoinRun run, const Step* parent) noexcept nogil:
    cdef int at
    for at in range(parent.child_count):
        if parent.children[at].operation == steps.SCAN:
            _fetch_bucket(run, _scan_key(run, parent.children + at))
        elif parent.children[at].operation == steps.CHOOSE:
            _fetch_scans(run, parent.children + at)


cdef inline void _fetch_bucket(JoinRun run, uint64_t key) noexcept nogil:
    fetch(run.buckets.slots + (key & (run.buckets.size - 1)))


cdef inline int64_t _value(JoinRun run, const Operand* operand) noexcept nogil:
    return operand.value if operand.role == steps.CONSTANT else run.registers[operand.value]


cdef inline void _draft(JoinRun run, const Step* step) noexcept nogil:
    cdef int column
    run.draft[0] = step.subject
    for column in range(step.arity):
        run.draft[column + 1] = _value(run, step.operands + column)


cdef inline bint _unify(JoinRun run, const Step* step, const int64_t* fact) noexcept nogil:
    cdef int column
    cdef const Operand* operand
    for column in range(step.arity):
        operand = step.operands + column
        if operand.role == steps.WRITE:
            run.registers[operand.value] = fact[column + 1]
        elif operand.role != steps.IGNORE and _value(run, operand) != fact[column + 1]:
            return False
    return True


cdef int _descend(JoinRun run, const Step* parent, int depth) except -1 nogil:
    """Run the children of a step that has succeeded."""
    cdef const Step* step = parent.children
    cdef int _
    for _ in range(parent.child_count):
        if step.operation == steps.EMIT:
            _emit(run, step)
        elif step.operation == steps.SCAN or step.operation == steps.NO_SCAN:
            if step.operation == steps.NO_SCAN or run.has_facts[step.subject]:
                _scan(run, step, find_bucket(&run.buckets, _scan_key(run, step)), depth)
        elif step.operation == steps.MATCH:
            run.matched[depth] = run.current
            if _unify(run, step, <int64_t*>run.facts.cells.data + run.cursor):
                _descend(run, step, depth + 1)
        elif step.operation == steps.PROBE:
            if run.has_facts[step.subject]:
                _probe(run, step, depth)
        elif step.operation == steps.SWITCH:
            _switch(run, step, depth)
        elif step.operation == steps.CHOOSE:
            _choose(run, step, depth)
        elif step.operation == steps.CALL:
            _call(run, step, depth)
        elif _passes(run, step, depth):
            _descend(run, step, depth + 1)
        step += 1
    return 0


cdef inline int _probe(JoinRun run, const Step* step, int depth) except -1 nogil:
    _draft(run, step)
    cdef const int64_t* fact = find_fact(&run.facts, run.draft, step.arity)
    if fact == NULL or number_of(fact) > run.current - step.older:
        return 0
    run.matched[depth] = number_of(fact)
    return _descend(run, step, depth + 1)


cdef inline int _emit(JoinRun run, const Step* step) except -1 nogil:
    cdef uint32_t count = run.facts.count
    _draft(run, step)
    if run.facts.size > CACHED_SLOTS and step.detail < 0 and not step.endless:
        defer_fact(run.budget, &run.facts, &run.batch, run.draft, step.arity)
        return _flush(run) if run.batch.count == BATCH_SIZE else 0
    cdef int32_t head = add_fact(run.budget, &run.facts, run.draft, step.arity)
    if run.facts.count > count:
        count_fact(run.budget)
        run.computed_left -= step.endless
        if run.computed_left < 0:
            run.budget.refuse("computed_facts")
    if step.detail >= 0:
        (<Instance*>push(run.budget, &run.instances, sizeof(Instance)))[0] = Instance(
            head,
            step.detail,
            run.matched[step.left] if step.left >= 0 else -1,
            run.matched[step.right] if step.right >= 0 else -1,
        )
    return 0


cdef inline uint64_t _scan_key(JoinRun run, const Step* step) noexcept nogil:
    cdef int number = run.program.predicates[step.subject].first_index + step.detail, at
    cdef const Index* index = run.program.indexes + number
    cdef uint64_t key = mix(1, number)
    for at in range(index.width):
        key = mix(key, _value(run, step.operands + index.columns[at]))
    return key


cdef int _choose(JoinRun run, const Step* step, int depth) except -1 nogil:
    cdef const Bucket* bucket
    cdef const Bucket* least = NULL
    cdef int child, chosen = 0
    for child in range(step.child_count):
        bucket = find_bucket(&run.buckets, _scan_key(run, step.children + child))
        if bucket == NULL:
            return 0
        if least == NULL or bucket.count < least.count:
            least, chosen = bucket, child
    return _scan(run, step.children + chosen, least, depth + 1)


cdef int _scan(JoinRun run, const Step* step, const Bucket* bucket, int depth) except -1 nogil:
    cdef const int64_t* fact
    cdef uint32_t offset = 0
    while bucket != NULL and offset < bucket.count:
        fact = bucket.facts + offset
        if predicate_of(fact) != step.subject:  # two keys share a hash
            offset += run.program.predicates[predicate_of(fact)].arity + 1
            continue
        offset += step.arity + 1
        spend(run.budget, 4)
        if number_of(fact) <= run.current - step.older and _unify(run, step, fact):
            if step.operation == steps.NO_SCAN:
                return 0
            run.matched[depth] = number_of(fact)
            _descend(run, step, depth + 1)
    return _descend(run, step, depth + 1) if step.operation == steps.NO_SCAN else 0


cdef int _call(JoinRun run, const Step* step, int depth) except -1 nogil:
    cdef Step results = step[0]
    cdef Answer answer
    cdef size_t row
    results.arity = step.detail
    _draft(run, &results)
    run.calls.ask(run.draft, step.detail, &answer)
    results.arity, results.operands = step.arity - step.detail, step.operands + step.detail
    for row in range(answer.rows):
        # A row has no header, and the cells may move while the children run.
        if _unify(run, &results, <int64_t*>run.calls.cells.data + answer.offset - 1):
            _descend(run, step, depth + 1)
        answer.offset += results.arity
    return spend(run.budget, 4 * answer.rows)


cdef int _switch(JoinRun run, const Step* step, int depth) except -1 nogil:
    cdef int64_t value = _value(run, step.operands)
    cdef int low = 0, high = step.child_count - 1, middle
    while low < high:
        middle = (low + high) // 2
        if step.children[middle].subject < value:
            low = middle + 1
        else:
            high = middle
    if step.children[low].subject == value:
        _descend(run, step.children + low, depth + 2)
    return 0


cdef bint _passes(JoinRun run, const Step* step, int depth) except -1 nogil:
    """Run a step that succeeds at most once."""
    cdef int64_t left, right
    cdef int64_t* result
    if step.operation == steps.AGGREGATE:
        clear_facts(run.budget, &run.collected)
        _descend(run, run.program.steps + step.detail, depth + 1)
        result = run.registers + step.operands[0].value
        return steps.aggregate(step.subject, &run.collected, run.symbols, result, &run.overflowed)
    if step.operation == steps.NO_PROBE or step.operation == steps.COLLECT:
        _draft(run, step)
        if step.operation == steps.NO_PROBE:
            return find_fact(&run.facts, run.draft, step.arity) == NULL
        add_fact(run.budget, &run.collected, run.draft, step.arity)
        return False
    left, right = _value(run, step.operands), _value(run, step.operands + 1)
    if step.operation == steps.COMPUTE:
        return steps.compute(
            step.subject, left, right, run.registers + step.operands[2].value, &run.overflowed
        )
    if left == right:
        return step.subject & steps.EQUAL != 0
    if (step.subject & steps.LESS != 0) == (step.subject & steps.GREATER != 0):
        return step.subject & steps.LESS != 0
    return step.subject & (steps.LESS if precedes(run.symbols, left, right) else steps.GREATER) != 0
