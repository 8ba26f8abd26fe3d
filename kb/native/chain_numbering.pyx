"""Number the parts of chain-shaped clauses for the bit-row evaluator."""

from operator import itemgetter

from gramlog.kb.language.families import Family
from gramlog.kb.native.chain_layout import ChainLayout, Selection
from gramlog.kb.native.chain_shapes import View
from gramlog.kb.native.chain_tables import chain_tables

from gramlog.kb.native.chain_finder cimport LEFT, MIDDLE_GUARD, RIGHT, START_GUARD, part_at


def plan_chains(chains):
    return _Planner(chains).tables(chains.clauses)


cdef object _number(dict numbers, part):
    """Number what is asked for, on from the number of None."""
    number = numbers.get(part)
    if number is None:
        number = numbers[part] = len(numbers) + numbers[None]
    return number


cdef object _key(view):
    """Give what `Selection.constants_of` finds in a fact of this view."""
    cdef tuple constants = (<tuple>view)[2]
    return constants[0] if len(constants) == 1 else constants


cdef object _family(part):
    key = _key(part) if type(part) is View else None
    return key if type(key) is Family else None


cdef dict _table(dict tables, view):
    """Views that differ only in their constants share a table."""
    predicate, fixed, _, kept = <tuple>view
    return tables.setdefault((predicate, fixed, kept), {})


cdef class _Planner:
    cdef object layout
    cdef set static_heads
    cdef dict end_guards, relations, static, dynamic, seeded
    cdef list consequences, implications

    def __init__(self, chains):
        self.static_heads, self.end_guards = chains.static, chains.end_guards
        names = list(chains.end_guards)
        self.layout = ChainLayout(names, {name: n for n, name in enumerate(names)}, chains.keys)
        self.relations = {None: -1, **self.layout.relations}
        self.static, self.dynamic, self.seeded = {None: 0}, {None: 0}, {}
        self.consequences, self.implications = [], []

    def tables(self, list clauses):
        cdef list chains = [], parts, raised
        cdef dict projections = {}
        cdef tuple chain
        for name, args, parts, shape, tag in clauses:
            if shape is None:
                self._add_guards_only(name, args, parts, tag)
                continue
            start = _number(self.dynamic, part_at(parts, shape, START_GUARD))
            middle = _number(self.static, part_at(parts, shape, MIDDLE_GUARD))
            first = part_at(parts, shape, LEFT)
            if (family := _family(first)) is not None:
                self._add_family(chains, first, family, start, self.relations[name], tag >= 0)
                continue
            left = _number(self.relations, first)
            if len(args) == 1:
                raised = projections.setdefault((start, left, middle), [])
                raised.append(_number(self.dynamic, name))
            else:
                right = _number(self.relations, part_at(parts, shape, RIGHT))
                chains.append((start, left, middle, right, self.relations[name], -1, tag))
        # A projection rides with a join that begins as it does, as a prediction with its item.
        derived = len(self.end_guards)
        for at, chain in enumerate(chains):
            if 0 <= chain[3] < derived and (raised := projections.get(chain[:3])):
                chains[at] = chain[:5] + (raised.pop(), chain[6])
        chains += [key + (-1, -1, each, -1) for key, rest in projections.items() for each in rest]
        end_guards = [_number(self.static, guard) for guard in self.end_guards.values()]
        self._finish_layout()
        return chain_tables(self.layout, end_guards, chains, self.consequences, self.implications)

    cdef _add_family(self, list chains, view, family, start, head, bint is_tagged):
        predicate, fixed, _, kept = <tuple>view
        for member, tag in zip(family.members, family.tags):
            left = _number(self.relations, (predicate, fixed, (member,), kept))
            chains.append((start, left, 0, -1, head, -1, tag if is_tagged else -1))

    cdef _seed(self, view, guard):
        """Let the facts of a view set a guard."""
        cdef dict table = _table(self.seeded, view)
        cdef tuple alone = (guard,)
        family = _family(view)
        for key in [_key(view)] if family is None else family.members:
            table[key] = table[key] + alone if key in table else alone

    cdef bint _is_static(self, part):
        return type(part) is not str or part in self.static_heads

    cdef _add_guards_only(self, name, args, list parts, tag):
        if not parts:
            guard = _number(self.static, name if self._is_static(name) else View(name, (), (), ()))
            self.layout.seeds.append(((guard,), args[0]))
            if not self._is_static(name):
                self.layout.twins.append((guard, _number(self.dynamic, name)))
        elif not self._is_static(name):
            self._add_consequence(name, len(args) == 2, parts, tag)
        elif type(parts[0]) is not str:
            self._seed(parts[0], _number(self.static, name))
        else:
            cause = _number(self.static, parts[0])
            self.implications.append((cause, -1, 0, -1, -1, _number(self.static, name), -1))

    cdef _add_consequence(self, name, bint is_loop, list parts, tag):
        """The dynamic guard, if there is one, fires it."""
        end = self.end_guards.get(name)
        guards = [part for part in parts if part != end]
        if len(guards) == 2 and self._is_static(guards[0]) and not self._is_static(guards[1]):
            guards.reverse()
        head, raised = (self.relations[name], -1) if is_loop else (-1, _number(self.dynamic, name))
        trigger = _number(self.dynamic, guards[0] if guards else end)
        test = _number(self.static, guards[1] if len(guards) == 2 else None)
        self.consequences.append((trigger, -1, test, -1, head, raised, tag))

    cdef _finish_layout(self):
        layout = self.layout
        layout.dynamic = {part: number for part, number in self.dynamic.items() if part}
        for part, number in layout.dynamic.items():
            if self._is_static(part):
                layout.twins.append((_number(self.static, part), number))
        layout.static = {part: number for part, number in self.static.items() if part}
        for part, number in layout.static.items():
            if type(part) is View and part.kept:
                self._seed(part, number)
        cdef dict views = {}
        for part, number in self.relations.items():
            if isinstance(part, tuple):
                _table(views, part)[_key(part)] = number
        layout.view_count = len(self.relations) - len(layout.relations) - 1
        for (predicate, fixed, kept), table in [*views.items(), *self.seeded.items()]:
            constants_of = itemgetter(*fixed) if fixed else itemgetter(slice(0))
            layout.selections.setdefault(predicate, []).append(Selection(constants_of, kept, table))
