"""Semi-naive evaluation by hash joins, one fact at a time.

The facts in their order of arrival are the agenda. To process a fact is to file it in its indexes
and join it with the facts processed before. So each instance of a clause is found once, when the
last of its body facts is processed.
"""

from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from gramlog.kb.native cimport join_steps as steps
from gramlog.kb.native.budget cimport count_fact, push, spend
from gramlog.kb.native.fact_store cimport (
    BATCH_SIZE, CACHED_SLOTS, Bucket, add_batch, add_fact, clear_facts, defer_fact, fetch,
    file_fact, find_bucket, find_fact, mix, number_of, predicate_of, reserve_facts,
)
from gramlog.kb.native.fact_table cimport FactTable, row_at, translated
from gramlog.kb.native.join_calls cimport Answer
from gramlog.kb.native.join_steps cimport Index, Operand, Predicate, Step
from gramlog.kb.native.symbols cimport precedes

cdef enum:
    CELLS_AHEAD = 32


cdef class JoinRun:
    def __init__(self, JoinProgram program, facts, Budget budget):
        self.program, self.budget = program, budget
        self.symbols = Symbols(budget.limits, program.symbols)
        self.current = -1
        self.computed_left = min(budget.limits.computed_facts, 1 << 62)
        self.calls = Calls(program.functions, self.symbols, budget) if program.functions else None
        self.registers = <int64_t*>budget.allocate(program.registers * sizeof(int64_t))
        self.draft = <int64_t*>budget.allocate((program.widest + 1) * sizeof(int64_t))
        self.matched = <int32_t*>budget.allocate(2 * program.depth * sizeof(int32_t))
        self.has_facts = <char*>budget.allocate(len(program.numbers))
        # Facts of predicates with no clause are in stratum -1: the planner counts on their being
        # processed before any other.
        given, translations = {}, {}
        for name in facts:
            if name in program.numbers:
                given.setdefault(program.strata[program.numbers[name]], []).append(name)
        for name in given.get(-1, ()):
            _load(self, program.numbers[name], facts[name], translations)
        cdef int stratum, first_seed = len(program.numbers)
        for stratum in range(program.strata[first_seed]):
            for name in given.get(stratum, ()):
                _load(self, program.numbers[name], facts[name], translations)
            with nogil:
                _descend(self, program.steps + first_seed + stratum, 0)
                _exhaust(self)
        budget.release(self.buckets.slots)  # only joins use the indexes
        self.buckets = Buckets(NULL, 0, 0)

    def rows(self, predicate):
        return _listed(self, predicate, True)

    def table(self, predicate):
        if predicate not in self.program.numbers:
            return None
        cdef uint32_t number = self.program.numbers[predicate]
        cdef int arity = self.program.predicates[number].arity
        cdef FactTable table = FactTable(arity, self.budget.limits, (), self.symbols)
        cdef const int64_t* fact = <int64_t*>self.facts.cells.data
        cdef uint32_t _
        for _ in range(self.facts.count):
            if predicate_of(fact) == number:
                memcpy(table.add_rows(1), fact + 1, arity * sizeof(int64_t))
            fact += self.program.predicates[predicate_of(fact)].arity + 1
        return table

    def times(self, predicate):
        """List the numbers of a predicate's facts."""
        return _listed(self, predicate, False)

    def add_leaves(self, predicate, rows, tags):
        """Give each of these given facts an edge with no children."""
        for row, tag in zip(rows, tags):
            (<Instance*>push(self.budget, &self.instances, sizeof(Instance)))[0] = Instance(
                self.number(predicate, row), tag, -1, -1
            )

    def number(self, predicate, tuple row):
        """Give the number of a fact, or None if it does not hold."""
        if predicate not in self.program.numbers:
            return None
        _draft_row(self, self.program.numbers[predicate], row)
        cdef int64_t* fact = find_fact(&self.facts, self.draft, len(row))
        return None if fact == NULL else number_of(fact)

    def __len__(self):
        return self.facts.count

    cdef int catalogue(self) except -1:
        if self.latest != NULL:
            return 0
        cdef uint32_t number, predicate, offset = 0, predicates = len(self.program.numbers)
        cdef uint32_t* latest = <uint32_t*>self.budget.allocate(predicates * sizeof(uint32_t))
        self.offsets = <uint32_t*>self.budget.allocate(self.facts.count * sizeof(uint32_t))
        self.earlier = <uint32_t*>self.budget.allocate(self.facts.count * sizeof(uint32_t))
        for number in range(self.facts.count):
            self.offsets[number] = offset
            predicate = predicate_of(self.fact(number))
            self.earlier[number], latest[predicate] = latest[predicate], number + 1
            offset += self.program.predicates[predicate].arity + 1
        self.latest = latest
        return 0

    cdef int64_t* fact(self, uint32_t number) noexcept nogil:
        return <int64_t*>self.facts.cells.data + self.offsets[number]

    cdef tuple row(self, const int64_t* fact):
        cdef int column, arity = self.program.predicates[predicate_of(fact)].arity
        cdef tuple row = PyTuple_New(arity)
        for column in range(arity):
            constant = self.symbols.decode(fact[column + 1])
            Py_INCREF(constant)
            PyTuple_SET_ITEM(row, column, constant)
        return row


cdef list _listed(JoinRun run, predicate, bint as_rows):
    run.catalogue()
    numbers = run.program.numbers
    cdef uint32_t following = run.latest[<size_t>numbers[predicate]] if predicate in numbers else 0
    cdef list found = []
    while following:
        found.append(run.row(run.fact(following - 1)) if as_rows else following - 1)
        following = run.earlier[following - 1]
    found.reverse()
    return found


cdef int _draft_row(JoinRun run, int predicate, row) except -1:
    cdef int column = 0
    if len(row) != run.program.predicates[predicate].arity:
        raise ValueError(f"{row!r} does not have its predicate's arity")
    run.draft[0] = predicate
    for constant in row:
        column += 1
        run.draft[column] = run.symbols.encode(constant)
    return 0


cdef int _load(JoinRun run, int predicate, rows, dict translations) except -1:
    cdef int arity = run.program.predicates[predicate].arity
    if isinstance(rows, FactTable):
        _load_table(run, predicate, rows, translations)
    else:
        for row in rows:
            _draft_row(run, predicate, row)
            _load_draft(run, arity)
    return add_batch(run.budget, &run.facts, &run.batch)


cdef int _load_table(JoinRun run, int predicate, FactTable table, dict translations) except -1:
    """The tables of one folder share their symbols, which are translated once."""
    cdef size_t number
    cdef int column
    if table.count and table.width != run.program.predicates[predicate].arity:
        raise ValueError("a table does not have its predicate's arity")
    if table.symbols not in translations:
        translations[table.symbols] = <size_t>run.symbols.codes_of(table.symbols, run.budget)
    cdef const int64_t* codes = <int64_t*><size_t>translations[table.symbols]
    reserve_facts(run.budget, &run.facts, table.count, table.width)
    run.draft[0] = predicate
    for number in range(table.count):
        for column in range(table.width):
            run.draft[column + 1] = translated(row_at(table, number)[column], codes)
        _load_draft(run, table.width)
    return 0


cdef inline int _load_draft(JoinRun run, int arity) except -1:
    defer_fact(run.budget, &run.facts, &run.batch, run.draft, arity)
    if run.batch.count == BATCH_SIZE:
        add_batch(run.budget, &run.facts, &run.batch)
    return spend(run.budget, 20)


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
    if step.operation == steps.AGGREGATE:
        return _aggregate(run, step, depth)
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


cdef bint _aggregate(JoinRun run, const Step* step, int depth) except -1 nogil:
    cdef int64_t* result = run.registers + step.operands[0].value
    cdef int64_t first
    cdef size_t number, width
    clear_facts(run.budget, &run.collected)
    _descend(run, run.program.steps + step.detail, depth + 1)
    if step.subject == steps.COUNT or run.collected.count == 0:
        result[0] = 2 * <int64_t>run.collected.count
        return step.subject == steps.COUNT or step.subject == steps.SUM
    width = run.collected.cells.length // run.collected.count
    if step.subject == steps.SUM:
        return _sum(run, width, result)
    for number in range(run.collected.count):
        first = (<int64_t*>run.collected.cells.data)[number * width + 1]
        if number == 0 or precedes(run.symbols, first, result[0]) == (step.subject == steps.MIN):
            result[0] = first
    return True


cdef bint _sum(JoinRun run, size_t width, int64_t* result) noexcept nogil:
    """Add the high and low halves apart, so that only the total can overflow, in any order."""
    cdef int64_t high = 0, low = 0, code
    cdef size_t number
    for number in range(run.collected.count):
        code = (<int64_t*>run.collected.cells.data)[number * width + 1]
        if not code & 1:
            high += code >> 32
            low += code & 0xFFFFFFFFLL
    high += low >> 32
    low &= 0xFFFFFFFFLL
    if not -(1LL << 31) < high + (high < 0 and low > 0) < 1LL << 31:
        run.overflowed = True
        return False
    result[0] = high * (1LL << 32) + low
    return True
