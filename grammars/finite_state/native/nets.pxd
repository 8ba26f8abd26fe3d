cdef enum:
    EMPTY = 0
    UNKNOWN = 1  # any symbol outside the alphabet; on both tapes, two different ones
    SAME = 2  # on both tapes: any symbol outside the alphabet, copied

cdef struct Arc:
    int source, target, upper, lower
    double cost


cdef class Vector:
    """A growing array of items of one size."""
    cdef char* data
    cdef Py_ssize_t length, capacity, item_size

    cdef int reserve(self, Py_ssize_t length) except -1


cdef class Keys:
    """Number sequences of ints in the order in which they come."""
    cdef Vector items, ends, slots
    cdef int count

    cdef int number(self, const int* key, int size, bint add) except -2


cdef class Net:
    cdef Vector arc_store, first_store, final_store
    cdef Arc* arc  # sorted by source, upper, lower and cost
    cdef int* first  # a state's arcs end where those of the next begin
    cdef double* final
    cdef readonly int state_count, arc_count
    cdef readonly bint is_weighted, is_open, is_acceptor, has_empty_arcs, is_deterministic
    cdef readonly frozenset alphabet

    cdef Vector entering(self)


cdef class Builder:
    cdef Vector arcs, finals
    cdef object limits
    cdef long long room, patience

    cdef int spend(self, long long amount) except -1
    cpdef int state(self) except -1
    cpdef int arc(self, int source, int target, int upper, int lower, double cost=*) except -1
    cpdef int end(self, int state, double cost=*) except -1
    cpdef Net finish(self, frozenset alphabet)


cdef Vector filled(Py_ssize_t length, int value)
cdef void sort_arcs(Arc* arcs, Py_ssize_t count) noexcept


cdef inline void* push(Vector vector) except NULL:
    """Make room for one more item. Pointers to earlier items may go stale."""
    if vector.length == vector.capacity:
        vector.reserve(vector.length + 1)
    vector.length += 1
    return vector.data + (vector.length - 1) * vector.item_size


cdef inline int push_int(Vector vector, int value) except -1:
    (<int*>push(vector))[0] = value
    return 0


cdef inline int* ints(Vector vector) noexcept:
    return <int*>vector.data


cdef inline int* key_at(Keys keys, int number) noexcept:
    return ints(keys.items) + ints(keys.ends)[number]


cdef inline int first_reading(Net net, int state, int upper) noexcept:
    """Find the first arc of a state whose upper symbol is not below this one."""
    cdef int low = net.first[state], high = net.first[state + 1], middle
    while low < high:
        middle = low + (high - low) // 2
        if net.arc[middle].upper < upper:
            low = middle + 1
        else:
            high = middle
    return low
