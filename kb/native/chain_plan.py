"""Number the parts of chain-shaped clauses for the bit-row evaluator, and hand it its input."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from operator import itemgetter
from typing import Any

from gramlog.kb.language.terms import Constant, Row
from gramlog.kb.native.budget import Budget
from gramlog.kb.native.chain_layout import Arc, Chain, ChainLayout, ChainTables, Seed, Selection
from gramlog.kb.native.chain_shapes import ChainClause, ChainClauses, Part, View
from gramlog.kb.native.chain_tables import ChainProgram
from gramlog.kb.native.chains import ChainRun

# A word of bits pays if it tends to hold several facts: in a small domain, or along a string.
_SMALL_DOMAIN = 8192
_NEAR = 64


def plan_chains(chains: ChainClauses) -> ChainTables:
    return _Planner(chains).tables()


def run_chains(
    program: ChainProgram, facts: Mapping[str, Sequence[Row]], budget: Budget
) -> ChainRun | None:
    """Give None if the input is too sparse for bit rows, or if they would lose instances."""
    for predicate, columns in program.layout.keys:
        rows = set(facts.get(predicate, ()))
        if len({tuple([row[column] for column in columns]) for row in rows}) < len(rows):
            return None
    if sum(map(len, facts.values())) > 16 * _SMALL_DOMAIN:
        # More facts only push two constants farther apart, so a sample can settle it.
        sample = {name: rows[: 2 * _SMALL_DOMAIN] for name, rows in facts.items()}
        if _laid_out(program, sample) is None:
            return None
    given = _laid_out(program, facts)
    return ChainRun(program, *given, budget) if given else None


def _laid_out(
    program: ChainProgram, facts: Mapping[str, Sequence[Row]]
) -> tuple[list[Arc], list[Seed], list[Constant]] | None:
    """Give the input's arcs and seeds, and its constants in order."""
    arcs: list[Arc] = []
    seeds = program.layout.seeds.copy()
    for predicate, rows in facts.items():
        for constants_of, kept, targets in program.layout.selections.get(predicate, ()):
            first, last = kept[0], kept[-1]
            if len(kept) == 1:
                seeds += [(t, row[first]) for row in rows if (t := targets.get(constants_of(row)))]
            else:
                arcs += [
                    (view, row[first], row[last])
                    for row in rows
                    if (view := targets.get(constants_of(row))) is not None
                ]
    domain = {*map(itemgetter(1), arcs), *map(itemgetter(2), arcs), *map(itemgetter(1), seeds)}
    try:
        values = sorted(domain)
    except TypeError:
        values = sorted(domain, key=lambda value: (isinstance(value, str), value))
    if len(values) > _SMALL_DOMAIN:
        places = {value: place for place, value in enumerate(values)}
        if not all(0 <= places[end] - places[start] < _NEAR for _, start, end in arcs):
            return None
    return arcs, seeds, values


class _Numbers(dict[Part | None, int]):
    """Numbers what it is asked for, on from what it was given."""

    def __missing__(self, part: Part | None) -> int:
        self[part] = len(self) + self[None]
        return self[part]


class _Planner:
    def __init__(self, chains: ChainClauses) -> None:
        self.chains = chains
        names = list(chains.end_guards)
        self.layout = ChainLayout(names, {name: n for n, name in enumerate(names)}, chains.keys)
        self.relations = _Numbers({name: n for n, name in enumerate([None, *names], -1)})
        self.static, self.dynamic = _Numbers({None: 0}), _Numbers({None: 0})
        self.consequences: list[Chain] = []
        self.implications: list[Chain] = []
        self.seeded: dict[View, list[int]] = defaultdict(list)

    def tables(self) -> ChainTables:
        relations, static, dynamic = self.relations, self.static, self.dynamic
        chains: list[Chain] = []
        projections: dict[tuple[int, int, int], list[int]] = defaultdict(list)
        for clause in self.chains.clauses:
            (name, args), parts, shape, tag = clause
            if shape is None:
                self._add_guards_only(clause)
                continue
            start, left, middle, right, _ = shape
            key = dynamic[parts[start]], relations[parts[left]], static[parts[middle]]
            if len(args) == 1:
                projections[key].append(dynamic[name])
            else:
                chains.append((*key, relations[parts[right]], relations[name], -1, tag))
        # A projection rides with a join that begins as it does, as a prediction with its item.
        derived = len(self.layout.relations)
        for at, chain in enumerate(chains):
            if 0 <= chain[3] < derived and (raised := projections.get(chain[:3])):
                chains[at] = (*chain[:5], raised.pop(), chain[6])
        chains += [(*key, -1, -1, each, -1) for key, rest in projections.items() for each in rest]
        end_guards = [static[guard] for guard in self.chains.end_guards.values()]
        self._finish_layout()
        return ChainTables(self.layout, end_guards, chains, self.consequences, self.implications)

    def _is_static(self, part: Part | None) -> bool:
        return type(part) is not str or part in self.chains.static

    def _add_guards_only(self, clause: ChainClause) -> None:
        (name, args), parts, _, tag = clause
        first = parts[0]
        if first is None:
            is_static = name in self.chains.static
            guard = name if is_static else View(name, (), (), ())
            self.layout.seeds.append(((self.static[guard],), args[0]))  # type: ignore[arg-type]
            if not is_static:
                self.layout.twins.append((self.static[guard], self.dynamic[name]))
        elif name not in self.chains.static:
            end = self.chains.end_guards.get(name)
            guards = sorted((p for p in parts if p not in (end, None)), key=self._is_static)
            trigger = guards[0] if guards else end
            test = guards[1] if guards[1:] else None
            head, raised = (self.relations[name], -1) if args[1:] else (-1, self.dynamic[name])
            self.consequences.append(
                (self.dynamic[trigger], -1, self.static[test], -1, head, raised, tag)
            )
        elif isinstance(first, View):
            self.seeded[first].append(self.static[name])
        else:
            self.implications.append((self.static[first], -1, 0, -1, -1, self.static[name], -1))

    def _finish_layout(self) -> None:
        layout = self.layout
        layout.dynamic = {part: number for part, number in self.dynamic.items() if part}
        for part, number in layout.dynamic.items():
            if self._is_static(part):
                layout.twins.append((self.static[part], number))
        layout.static = {part: number for part, number in self.static.items() if part}
        for part, number in layout.static.items():
            if isinstance(part, View) and part.kept:
                self.seeded[part].append(number)
        views = {part: number for part, number in self.relations.items() if isinstance(part, View)}
        layout.view_count = len(views)
        tables: dict[tuple[str, tuple[int, ...], tuple[int, ...]], dict[object, Any]] = {}
        seeded = ((view, tuple(guards)) for view, guards in self.seeded.items())
        for (predicate, fixed, constants, kept), target in (*views.items(), *seeded):
            table = tables.setdefault((predicate, fixed, kept), {})
            table[constants[0] if len(constants) == 1 else constants] = target
        for (predicate, fixed, kept), table in tables.items():
            constants_of = itemgetter(*fixed) if fixed else itemgetter(slice(0))
            layout.selections.setdefault(predicate, []).append(Selection(constants_of, kept, table))
