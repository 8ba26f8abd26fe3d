"""Find the predicates that bit rows can evaluate: those defined, all the way down, by chains.

`chain_shapes` says what a chain is. A large grammar has 100,000 clauses in a dozen shapes, so
the loops over them are native. They read a named tuple by position.
"""

from gramlog.base.graphs import reachable
from gramlog.kb.language.terms import Atom
from gramlog.kb.native.chain_shapes import ChainClauses, View, shape_of, view_columns


def find_chains(clauses):
    cdef set derived = {(<tuple>(<tuple>each)[0])[0] for each in clauses}
    cdef set failed = set(), tagged = set(), keys = set()
    cdef list shaped = [], parts, pattern
    cdef dict views = {}, shapes = {}
    cdef tuple head
    cdef bint is_tagged
    for clause in clauses:
        head, tag = <tuple>(<tuple>clause)[0], (<tuple>clause)[2]
        name, is_tagged = head[0], tag >= 0
        if is_tagged:
            tagged.add(name)
        parts, pattern = [], [head[1], is_tagged]
        for atom in (<tuple>clause)[1]:
            if type(atom) is not Atom:
                failed.add(name)
                break
            part, args = <tuple>atom
            if part not in derived:
                part, args, key = views.get(atom) or views.setdefault(atom, _view(part, args))
                if is_tagged and key:
                    keys.add(key)
            parts.append(part)
            pattern.append(args)
        else:
            whole = tuple(pattern)
            if (found := shapes.get(whole)) is None:
                found = shapes[whole] = shape_of(head[1], whole[2:], is_tagged)
            fits, shape = <tuple>found
            if fits:
                shaped.append((name, head[1], parts, shape, tag))
            else:
                failed.add(name)
    static = _static(shaped, failed)
    end_guards = _check_guards(shaped, static, derived - static | failed, failed)
    if tagged and (untagged := end_guards.keys() - tagged):
        for name, _, parts, _, tag in shaped:
            if tag >= 0 and not untagged.isdisjoint(parts):
                failed.add(name)
    rest = []
    if failed:
        failed = _dependents(shaped, failed)
        if not failed.isdisjoint(tagged):  # a forest comes from one evaluator
            failed = _dependents(shaped, failed | tagged)
        shaped = [each for each in shaped if each[0] not in failed]
        end_guards = {name: guard for name, guard in end_guards.items() if name not in failed}
        rest = [each for each in clauses if each.head.predicate in failed]
    return ChainClauses(shaped, derived - failed, rest, static - failed, end_guards, keys)


cdef tuple _view(predicate, args):
    """Give an input atom's view, its variables, and the columns that it sees if not all."""
    cdef tuple fixed, kept
    pattern = tuple([arg if isinstance(arg, tuple) else None for arg in args])
    fixed, kept, variables = view_columns(pattern)
    view = tuple.__new__(View, (predicate, fixed, tuple([args[at] for at in fixed]), kept))
    return view, variables, (predicate, fixed + kept) if len(fixed + kept) < len(args) else None


cdef set _static(list clauses, set failed):
    """Find the guards that follow from the input by clauses of one atom."""
    cdef set candidates = set(), dynamic = failed.copy()
    cdef dict implied = {}
    cdef list parts
    for name, args, parts, shape, _ in clauses:
        if len(args) != 1:
            continue
        if shape is not None or len(parts) > 1:
            dynamic.add(name)
            continue
        candidates.add(name)
        if parts and type(parts[0]) is str:
            (<list>implied.setdefault(parts[0], [])).append(name)
    return candidates.difference(_reached(dynamic, implied))


cdef dict _check_guards(list clauses, set static, set dynamic, set failed):
    """Find each relation's end guard, and add to `failed` the heads whose guards do not fit."""
    cdef dict end_guards = {}
    cdef list guards_only = [], parts, others
    for name, args, parts, shape, _ in clauses:
        if shape is not None:
            end = part_at(parts, shape, END_GUARD)
            uneven = len(args) == 2 and end_guards.setdefault(name, end) != end
            if uneven or end in dynamic or part_at(parts, shape, MIDDLE_GUARD) in dynamic:
                failed.add(name)
        elif name not in static:
            guards_only.append((name, args, parts))
    for name, args, parts in guards_only:
        end = end_guards.setdefault(name, None) if len(args) == 2 else None
        others = [part for part in parts if part != end]
        fits = len(args) != 2 or (parts and (end is None or end in parts))
        if not fits or len(others) > 2 or len([p for p in others if p in dynamic]) > 1:
            failed.add(name)
    return end_guards


cdef set _dependents(list clauses, set roots):
    cdef dict users = {}
    for name, _, parts, _, _ in clauses:
        for part in parts:
            users.setdefault(part, []).append(name)
    return set(_reached(roots, users))


def _reached(roots, dict successors):
    return reachable(roots, lambda name: successors.get(name, ()))
