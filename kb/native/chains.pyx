"""Semi-naive evaluation of chain-shaped clauses on bit rows, 64 facts at a time.

    head(I,K) :- start_guard(I), left(I,J), middle_guard(J), right(J,K), end_guard(K).

Columns are swept from left to right, and again while any has work. The invariant is stated in
chain_run.pxd.
"""

from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from gramlog.kb.native.bit_rows cimport (
    Word, WordList, bit_for, empty_lines, find_word, get_word, index_of, lowest_bit, new_word,
    prepend, relation_of, word_key,
)
from gramlog.kb.native.budget cimport Budget, carve, count_fact, push, spend
from gramlog.kb.native.chain_run cimport ChainRun, Position, guards_at
from gramlog.kb.native.chain_tables cimport Chain, ChainProgram, Chains, first_with, has

cdef struct Waiter:  # these starts of this column word hold wherever a fact of the row ends
    uint64_t key
    uint64_t starts

cdef struct Waiters:  # the waiters themselves follow
    size_t count
    size_t capacity

cdef struct Raised:
    int32_t guard
    int32_t position

cdef uint64_t ALL = ~0ULL


def sweep(ChainProgram program, list arcs, list seeds, list values, Budget budget, bytes placed=b""):
    """`placed` holds more arcs, as 32-bit integers, with positions in place of constants."""
    cdef ChainRun run = ChainRun(program, arcs, seeds, values, budget)
    cdef const int32_t* arc = <const int32_t*><const char*>placed
    cdef size_t number
    if placed:
        run.given = None
    run.fact_count = budget.facts_left
    _allocate(run)
    for guards, value in seeds:
        program.imply(guards, run.positions[<int>run.places[value]].holds)
    for relation, start, end in arcs:
        _add_input(run, relation, run.places[start], run.places[end])
    for number in range(len(placed) // (3 * sizeof(int32_t))):
        _add_input(run, arc[3 * number], arc[3 * number + 1], arc[3 * number + 2])
    cdef int static, dynamic, at
    for static, dynamic in program.layout.twins:
        for at in range(run.size):
            if has(run.positions[at].holds, static):
                _raise(run, dynamic, at)
    with nogil:
        _settle_all(run)
    run.fact_count -= budget.facts_left
    return run


cdef int _allocate(ChainRun run) except -1:
    cdef size_t words = run.size // 64 + 1, width = run.program.static_words, at
    cdef uint64_t* holds = <uint64_t*>run.budget.allocate(run.size * width * sizeof(uint64_t))
    run.positions = <Position*>run.budget.allocate(run.size * sizeof(Position))
    run.guards = <uint64_t*>run.budget.allocate(
        words * run.program.dynamic_guards * sizeof(uint64_t)
    )
    run.pending = <uint64_t*>run.budget.allocate(words * sizeof(uint64_t))
    for at in range(words):
        guards_at(run, at)[0] = ALL
    for at in range(<size_t>run.size):
        empty_lines(&run.positions[at].rows)
        empty_lines(&run.positions[at].columns)
        run.positions[at].holds = holds + at * width
        run.positions[at].holds[0] = 1
    return 0


cdef int _add_input(ChainRun run, int relation, int start, int end) except -1:
    cdef Position* first = run.positions + start
    cdef Position* last = run.positions + end
    cdef Word* head
    if find_word(&first.rows, relation) == NULL:
        head = new_word(run.budget, &first.rows, relation, start)
        first.input_rows = prepend(run.budget, head, first.input_rows)
    if find_word(&last.columns, relation) == NULL:
        head = new_word(run.budget, &last.columns, relation, end)
        last.input_columns = prepend(run.budget, head, last.input_columns)
    get_word(run.budget, &first.rows, word_key(relation, end >> 6), start).bits |= bit_for(end)
    _add(run, last, word_key(relation, start >> 6), bit_for(start))
    run.budget.facts_left += 1  # the limit is on derived facts
    return spend(run.budget, 20)


cdef int _settle_all(ChainRun run) except -1 nogil:
    cdef size_t index
    cdef int bit
    cdef bint busy = True
    _draw_consequences(run)
    while busy:
        busy = False
        for index in range(<size_t>run.size // 64 + 1):
            bit = 0
            while bit < 64 and run.pending[index] >> bit:
                bit += lowest_bit(run.pending[index] >> bit)
                _settle(run, run.positions + 64 * index + bit)
                run.pending[index] &= ~bit_for(bit)
                bit, busy = bit + 1, True
        spend(run.budget, run.size // 64)
    return 0


cdef int _settle(ChainRun run, Position* column) except -1 nogil:
    cdef Word* word
    cdef size_t at
    while column.fresh != NULL:
        while column.fresh != NULL:
            word = column.fresh
            column.fresh = <Word*>word.link
            _complete(run, column, word)
        for at in range(run.unfiled.length):
            word = (<Word**>run.unfiled.data)[at]
            _file(run, column, relation_of(word), index_of(word), word.bits & ~word.filed, NULL)
            word.filed = word.bits
        run.unfiled.length = 0
        _draw_consequences(run)
    return 0


cdef inline int _add(ChainRun run, Position* column, uint64_t key, uint64_t starts) except -1 nogil:
    cdef Word* word = find_word(&column.columns, key)
    if word == NULL:
        word = _open_column(run, column, key)
    cdef uint64_t seen = word.seen
    word.seen = seen | starts
    if (seen == word.bits) & (word.seen != seen):
        if column.fresh == NULL:
            run.pending[word.position >> 6] |= bit_for(word.position)
        word.link = column.fresh
        column.fresh = word
    return 0


cdef Word* _open_column(ChainRun run, Position* column, uint64_t key) except NULL nogil:
    cdef bint barred = not has(column.holds, run.program.end_guards[<uint32_t>key])
    if barred and key >> 32 and find_word(&column.columns, <uint32_t>key) == NULL:
        _open_column(run, column, <uint32_t>key)
    cdef Word* word = new_word(run.budget, &column.columns, key, column - run.positions)
    word.seen = ALL if barred else 0
    return word


cdef int _complete(ChainRun run, Position* column, Word* word) except -1 nogil:
    """Process the new facts of a column's word as right children, and as only children."""
    cdef uint64_t fresh = word.seen & ~word.bits, key
    cdef uint32_t relation = relation_of(word)
    cdef int start, end = word.position
    cdef Position* first
    cdef Word* row
    cdef Waiters* waiters
    cdef Waiter* waiter
    cdef size_t at
    if word.bits == word.filed:
        (<Word**>push(run.budget, &run.unfiled, sizeof(Word*)))[0] = word
    word.bits = word.seen
    _copy(run, column, relation, index_of(word), fresh, NULL)
    key = word_key(relation, end >> 6)
    while fresh:
        start = 64 * index_of(word) + lowest_bit(fresh)
        fresh &= fresh - 1
        count_fact(run.budget)
        first = run.positions + start
        row = get_word(run.budget, &first.rows, key, start)
        if not row.seen:
            first.started = prepend(run.budget, row, first.started)
        row.seen |= bit_for(end)
        row.bits |= bit_for(end)
        waiters = <Waiters*>(find_word(&first.rows, relation) if end >> 6 else row).link
        if waiters != NULL:
            waiter = <Waiter*>(waiters + 1)
            for at in range(waiters.count):
                _add(run, column, waiter[at].key, waiter[at].starts)
            run.budget.patience -= waiters.count
        spend(run.budget, 4)
    return 0


cdef inline int _copy(
    ChainRun run, Position* column, uint32_t left, uint32_t index, uint64_t starts, uint8_t* only
) except -1 nogil:
    """With `only`, here and in `_file`, keep to the clauses whose start guards it marks."""
    cdef const uint64_t* guards = guards_at(run, index)
    cdef const Chain* chain
    cdef int32_t at
    for at in range(run.program.copies.first[left], run.program.copies.first[left + 1]):
        chain = run.program.copies.items + at
        if starts & guards[chain.start_guard] and (only == NULL or only[chain.start_guard]):
            _add(run, column, word_key(chain.head, index), starts & guards[chain.start_guard])
    return 0


cdef int _file(
    ChainRun run, Position* middle, uint32_t left, uint32_t index, uint64_t starts, uint8_t* only
) except -1 nogil:
    cdef const uint64_t* guards = guards_at(run, index)
    cdef const Chains* joins = &run.program.joins
    cdef const Chains* scans = &run.program.scans
    cdef const Chain* chain = joins.items + joins.first[left]
    cdef const Chain* last = joins.items + joins.first[left + 1]
    cdef int position = middle - run.positions
    cdef uint64_t passed
    cdef Word* row
    spend(run.budget, last - chain + 4)
    while chain < last:
        passed = starts & guards[chain.start_guard]
        passed &= -<uint64_t>has(middle.holds, chain.middle_guard)
        if passed and (only == NULL or only[chain.start_guard]):
            if chain.raised >= 0:
                _raise(run, chain.raised, position)
            if chain.right >= 0:
                row = get_word(run.budget, &middle.rows, chain.right, position)
                _wait(run, row, word_key(chain.head, index), passed)
                if row.bits or row.next != NULL:
                    _extend(run, row, word_key(chain.head, index), passed)
        chain += 1
    last = scans.items + scans.first[left + 1]
    cdef WordList* inputs = middle.input_rows if scans.first[left] < scans.first[left + 1] else NULL
    while inputs != NULL:
        chain = first_with(scans.items + scans.first[left], last, relation_of(inputs.word), False)
        while chain < last and chain.right == <int32_t>relation_of(inputs.word):
            passed = starts & guards[chain.start_guard]
            if passed and has(middle.holds, chain.middle_guard):
                _extend(run, inputs.word, word_key(chain.head, index), passed)
            chain += 1
        inputs = inputs.rest
        spend(run.budget, 4)
    return 0


cdef int _extend(ChainRun run, const Word* row, uint64_t key, uint64_t starts) except -1 nogil:
    """Add these starts to the column at each end that the row has."""
    cdef uint64_t ends
    while row != NULL:
        ends = row.bits
        while ends:
            _add(run, run.positions + 64 * index_of(row) + lowest_bit(ends), key, starts)
            ends &= ends - 1
            spend(run.budget, 1)
        row = row.next
    return 0


cdef inline int _wait(ChainRun run, Word* row, uint64_t key, uint64_t starts) except -1 nogil:
    cdef Waiters* waiters = <Waiters*>row.link
    cdef size_t count = waiters.count if waiters != NULL else 0
    if waiters == NULL or count == waiters.capacity:
        waiters = <Waiters*>carve(run.budget, sizeof(Waiters) + (2 * count + 3) * sizeof(Waiter))
        if count:
            memcpy(waiters + 1, <Waiters*>row.link + 1, count * sizeof(Waiter))
        waiters.capacity = 2 * count + 3
        row.link = waiters
    (<Waiter*>(waiters + 1))[count] = Waiter(key, starts)
    waiters.count = count + 1
    return 0


cdef inline int _raise(ChainRun run, int32_t guard, int32_t position) except -1 nogil:
    cdef uint64_t* word = guards_at(run, position >> 6) + guard
    if not word[0] & bit_for(position):
        word[0] |= bit_for(position)
        count_fact(run.budget)
        (<Raised*>push(run.budget, &run.raised, sizeof(Raised)))[0] = Raised(guard, position)
    return 0


cdef int _draw_consequences(ChainRun run) except -1 nogil:
    """Process new facts of dynamic guards until there are none."""
    cdef const Chains* consequences = &run.program.consequences
    cdef const Chain* chain
    cdef Position* place
    cdef Raised fact
    cdef uint64_t key
    cdef int32_t at
    while run.raised.length:
        while run.raised.length:
            run.raised.length -= 1
            fact = (<Raised*>run.raised.data)[run.raised.length]
            place = run.positions + fact.position
            if place.started != NULL:
                (<Raised*>push(run.budget, &run.late, sizeof(Raised)))[0] = fact
            for at in range(consequences.first[fact.guard], consequences.first[fact.guard + 1]):
                chain = consequences.items + at
                if not has(place.holds, chain.middle_guard):
                    continue
                if chain.raised >= 0:
                    _raise(run, chain.raised, fact.position)
                else:
                    key = word_key(chain.head, fact.position >> 6)
                    _add(run, place, key, bit_for(fact.position))
            spend(run.budget, 4)
        if run.late.length:
            _replay_late(run)
    return 0


cdef int _replay_late(ChainRun run) except -1 nogil:
    """Take together the late guards that stand side by side and share a position."""
    cdef const Raised* late = <Raised*>run.late.data
    cdef size_t first = 0, last = 0
    if run.is_late == NULL:
        run.is_late = <uint8_t*>run.budget.allocate(run.program.dynamic_guards)
    while first < run.late.length:
        while last < run.late.length and late[last].position == late[first].position:
            run.is_late[late[last].guard] = True
            last += 1
        _replay(run, late[first].position)
        while first < last:
            run.is_late[late[first].guard] = False
            first += 1
    run.late.length = 0
    return 0


cdef int _replay(ChainRun run, int start) except -1 nogil:
    cdef const WordList* rows = run.positions[start].started
    cdef Position* column
    cdef uint64_t ends
    while rows != NULL:
        ends = rows.word.seen
        while ends:
            column = run.positions + 64 * index_of(rows.word) + lowest_bit(ends)
            ends &= ends - 1
            _copy(run, column, relation_of(rows.word), start >> 6, bit_for(start), run.is_late)
            _file(run, column, relation_of(rows.word), start >> 6, bit_for(start), run.is_late)
        rows = rows.rest
    return 0
