"""Chain-shaped clauses in native form, grouped by what can fire them."""

from operator import itemgetter

from gramlog.base.limits import Limits
from gramlog.kb.native.chain_layout import ChainTables

cdef enum:
    START_GUARD = 0
    LEFT = 1
    RIGHT = 3
    HEAD = 4
    TAG = 6
    CLOSURE_CACHE_BYTES = 33554432


def chain_tables(layout, list end_guards, list chains, list consequences, list implications):
    """Sort chains, each a tuple of the struct's fields, by what they read."""
    cdef list copies = [], joins = [], scans = [], inner = [], reading_first = [], reading_last = []
    cdef tuple chain
    cdef int derived = len(end_guards)
    for chain in chains:
        is_scan = <int>chain[RIGHT] >= derived
        is_copy = <int>chain[RIGHT] < 0 <= <int>chain[HEAD]
        (scans if is_scan else copies if is_copy else joins).append(chain)
    tagged = [chain for chain in chains + consequences if <int>chain[TAG] >= 0]
    for chain in sorted(tagged, key=itemgetter(TAG)):
        if <int>chain[RIGHT] >= derived:
            reading_last.append(chain)
        else:
            (reading_first if <int>chain[LEFT] >= derived else inner).append(chain)
    scans.sort(key=itemgetter(RIGHT))
    reading_first.sort(key=itemgetter(LEFT))
    reading_last.sort(key=itemgetter(RIGHT))
    kinds = consequences, implications, copies, joins, scans, inner, reading_first, reading_last
    return ChainTables(layout, end_guards, *[_packed(kind) for kind in kinds])


cdef bytes _packed(list chains):
    cdef bytearray packed = bytearray(len(chains) * sizeof(Chain))
    cdef int32_t* field = <int32_t*><char*>packed
    for chain in chains:
        for number in <tuple>chain:
            field[0] = number
            field += 1
    return bytes(packed)


cdef class ChainProgram:
    def __init__(self, tables):
        layout, end_guards = tables.layout, tables.end_guards
        self.budget = Budget(Limits(memory=1 << 40))
        self.layout, self.closures = layout, {}
        self.derived, self.dynamic_guards = len(end_guards), len(layout.dynamic) + 1
        cdef int at, statics = len(layout.static) + 1, relations = self.derived + layout.view_count
        self.static_words = (statics + 63) // 64
        self.stack = <int32_t*>self.budget.allocate(statics * sizeof(int32_t))
        self.end_guards = <int32_t*>self.budget.allocate(relations * sizeof(int32_t))
        for at in range(self.derived):
            self.end_guards[at] = end_guards[at]
        self.consequences = _group(self, tables.consequences, START_GUARD, self.dynamic_guards)
        self.implications = _group(self, tables.implications, START_GUARD, statics)
        self.copies = _group(self, tables.copies, LEFT, relations)
        self.joins = _group(self, tables.joins, LEFT, relations)
        self.scans = _group(self, tables.scans, LEFT, relations)
        self.inner = _group(self, tables.inner, HEAD, self.derived)
        self.reading_first = _group(self, tables.reading_first, HEAD, self.derived)
        self.reading_last = _group(self, tables.reading_last, HEAD, self.derived)

    cdef int imply(self, tuple seeds, uint64_t* holds) except -1:
        """Set these static guards and all that follow from them. The GIL guards the cache."""
        cdef bytearray closure = self.closures.get(seeds)
        cdef int at
        if closure is None:
            closure = _closure(self, seeds)
            if len(self.closures) * len(closure) < CLOSURE_CACHE_BYTES:
                self.closures[seeds] = closure
        cdef const uint64_t* bits = <uint64_t*><char*>closure
        for at in range(self.static_words):
            holds[at] |= bits[at]
        return 0


cdef bytearray _closure(ChainProgram program, tuple seeds):
    cdef bytearray closure = bytearray(program.static_words * sizeof(uint64_t))
    cdef uint64_t* bits = <uint64_t*><char*>closure
    cdef int32_t guard, implied, at, height = 0
    for guard in seeds:
        if not has(bits, guard):
            bits[guard >> 6] |= 1ULL << (guard & 63)
            program.stack[height] = guard
            height += 1
    while height:
        height -= 1
        guard = program.stack[height]
        for at in range(program.implications.first[guard], program.implications.first[guard + 1]):
            implied = program.implications.items[at].raised
            if not has(bits, implied):
                bits[implied >> 6] |= 1ULL << (implied & 63)
                program.stack[height] = implied
                height += 1
    return closure


cdef Chains _group(ChainProgram program, bytes packed, int field, int owners) except *:
    """Sort stably by one field."""
    cdef Chains groups
    cdef const Chain* chains = <const Chain*><const char*>packed
    cdef int at, owner, count = len(packed) // sizeof(Chain)
    groups.first = <int32_t*>program.budget.allocate((owners + 2) * sizeof(int32_t))
    groups.items = <Chain*>program.budget.allocate(len(packed))
    for at in range(count):
        groups.first[(<const int32_t*>&chains[at])[field] + 2] += 1
    for owner in range(owners):
        groups.first[owner + 2] += groups.first[owner + 1]
    for at in range(count):
        owner = (<const int32_t*>&chains[at])[field]
        groups.items[groups.first[owner + 1]] = chains[at]
        groups.first[owner + 1] += 1
    return groups
