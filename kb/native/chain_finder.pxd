cdef enum:  # the fields of a `Shape`
    START_GUARD
    LEFT
    MIDDLE_GUARD
    RIGHT
    END_GUARD


cdef inline object part_at(list parts, shape, int field):
    """Give None for a part that the chain lacks."""
    cdef Py_ssize_t at = (<tuple>shape)[field]
    return parts[at] if at >= 0 else None
