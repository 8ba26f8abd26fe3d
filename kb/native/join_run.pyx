"""The facts of a run of hash joins: how the given ones go in, and how all are read out."""

from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from libc.string cimport memcpy

from gramlog.kb.native.budget cimport push, spend
from gramlog.kb.native.fact_store cimport (
    BATCH_SIZE, add_batch, defer_fact, find_fact, number_of, predicate_of, reserve_facts,
)
from gramlog.kb.native.fact_table cimport FactTable, row_at, translated


cdef class JoinRun:
    def __init__(self, JoinProgram program, Budget budget):
        self.program, self.budget = program, budget
        self.symbols = Symbols(budget.limits, program.symbols)
        self.current = -1
        self.computed_left = min(budget.limits.computed_facts, 1 << 62)
        self.calls = Calls(program.functions, self.symbols, budget) if program.functions else None
        self.registers = <int64_t*>budget.allocate(program.registers * sizeof(int64_t))
        self.draft = <int64_t*>budget.allocate((program.widest + 1) * sizeof(int64_t))
        self.matched = <int32_t*>budget.allocate(2 * program.depth * sizeof(int32_t))
        self.has_facts = <char*>budget.allocate(len(program.numbers))

    cdef int load(self, name, rows, dict translations) except -1:
        """Add given facts. `translations` keeps the codes of each table's symbols."""
        cdef int predicate = self.program.numbers[name]
        if isinstance(rows, FactTable):
            _load_table(self, predicate, rows, translations)
        else:
            for row in rows:
                _draft_row(self, predicate, row)
                _load_draft(self, self.program.predicates[predicate].arity)
        return add_batch(self.budget, &self.facts, &self.batch)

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
