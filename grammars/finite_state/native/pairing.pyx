"""Run two nets side by side: composition, intersection and difference.

Both nets must mean the same by "outside the alphabet". The results are not trimmed.
"""

from libc.math cimport INFINITY

from gramlog.grammars.finite_state.native.nets cimport (
    EMPTY, SAME, UNKNOWN, Arc, Builder, Keys, Net, first_reading, key_at,
)


cdef inline int state_of(Keys states, Builder built, int left, int right, int mode) except -1:
    cdef int[3] key = [left, right, mode]
    cdef int number = states.number(key, 3, True)
    if number == built.finals.length:
        built.state()
    return number


def composition(Net a not None, Net b not None, frozenset alphabet):
    """Between two shared symbols `a` makes all its lone moves before `b` makes any.

    So each pair of paths gives one path, and weights can be summed (Mohri, Pereira and Riley 1996).
    """
    cdef Keys states = Keys()
    cdef Builder built = Builder()
    cdef int source = 0, left, right, i, j, target, upper, lower, low, high
    cdef bint b_has_moved, can_move_alone, can_wait
    cdef Arc* x
    cdef Arc* y
    state_of(states, built, 0, 0, False)
    while source < states.count:
        left, right = key_at(states, source)[0], key_at(states, source)[1]
        b_has_moved = key_at(states, source)[2]
        built.end(source, a.final[left] + b.final[right])
        can_move_alone, can_wait = False, a.final[left] < INFINITY
        for i in range(a.first[left], a.first[left + 1]):
            x = &a.arc[i]
            if x.lower == EMPTY:
                can_move_alone = True
                if not b_has_moved:
                    target = state_of(states, built, x.target, right, False)
                    built.arc(source, target, x.upper, EMPTY, x.cost)
                continue
            can_wait = True
            low = high = x.lower
            if low == UNKNOWN or low == SAME:
                low, high = UNKNOWN, SAME
            for j in range(first_reading(b, right, low), b.first[right + 1]):
                y = &b.arc[j]
                if y.upper > high:
                    break
                target = state_of(states, built, x.target, y.target, False)
                upper, lower = x.upper, y.lower
                if upper == UNKNOWN and lower == UNKNOWN:  # nothing keeps the two apart now
                    built.arc(source, target, SAME, SAME, x.cost + y.cost)
                elif (upper == SAME) != (lower == SAME):
                    upper = UNKNOWN if upper == SAME else upper
                    lower = UNKNOWN if lower == SAME else lower
                built.arc(source, target, upper, lower, x.cost + y.cost)
        for j in range(b.first[right], b.first[right + 1] if can_wait else 0):
            y = &b.arc[j]
            if y.upper != EMPTY:
                break
            target = state_of(states, built, left, y.target, can_move_alone)
            built.arc(source, target, EMPTY, y.lower, y.cost)
        source += 1
    return built.finish(alphabet)


def product(Net a not None, Net b not None, frozenset alphabet, bint subtract):
    """Match whole labels. `b` has no empty arcs, and is deterministic if it is subtracted."""
    cdef Keys states = Keys()
    cdef Builder built = Builder()
    cdef int source = 0, left, right, i, j, target  # `right` is -1 once `b` has failed
    cdef bint matched
    cdef Arc* x
    cdef Arc* y
    state_of(states, built, 0, 0, 0)
    while source < states.count:
        left, right = key_at(states, source)[0], key_at(states, source)[1]
        if not subtract:
            built.end(source, a.final[left] + b.final[right])
        elif right < 0 or b.final[right] == INFINITY:
            built.end(source, a.final[left])
        for i in range(a.first[left], a.first[left + 1]):
            x = &a.arc[i]
            if right < 0 or (x.upper == EMPTY and x.lower == EMPTY):
                target = state_of(states, built, x.target, right, 0)
                built.arc(source, target, x.upper, x.lower, x.cost)
                continue
            matched = False
            for j in range(first_reading(b, right, x.upper), b.first[right + 1]):
                y = &b.arc[j]
                if y.upper != x.upper or y.lower > x.lower:
                    break
                if y.lower == x.lower:
                    matched = True
                    target = state_of(states, built, x.target, y.target, 0)
                    built.arc(source, target, x.upper, x.lower, x.cost + (0 if subtract else y.cost))
            if subtract and not matched:
                target = state_of(states, built, x.target, -1, 0)
                built.arc(source, target, x.upper, x.lower, x.cost)
        source += 1
    return built.finish(alphabet)
