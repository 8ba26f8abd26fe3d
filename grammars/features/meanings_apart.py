"""Keep out of the chart the meanings that no rule tests, so that parses still share their parts.

    S[SEM=<?np(?vp)>] -> NP[NUM=?n, SEM=?np] VP[NUM=?n, SEM=?vp]        S -> NP[NUM=?n] VP[NUM=?n]

A feature is untested if each right side only reads it: into variables that no other part of that
side has, and that go on to untested features alone. It may look into a structure, as
SEM=[CORE=?c] does, where every left side gives one.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from gramlog.base.graphs import reachable
from gramlog.grammars.features.backbone import Backbone, graph_of
from gramlog.grammars.features.graphs import NAME_NUMBER, SLASH_NUMBER, Graph, encode, numbered
from gramlog.grammars.features.unification import select
from gramlog.grammars.features.values import Template, TupleOrSet, Unread
from gramlog.grammars.pmcfg import Rule
from gramlog.grammars.semantics.terms import Term

_LONGEST_PATH = 20

_Path = tuple[int, ...]


class _Use(NamedTuple):
    """A value at a path of features in a category of this name."""

    name: str
    path: _Path
    value: int


class _Sides:
    def __init__(self, graph: Graph, names: Sequence[str | None]) -> None:
        """`names` has None for a word. The last is that of the left side."""
        self.name = names[-1] or ""
        self.roots, self.nodes = numbered(graph)
        self.categories = [root for root, name in zip(self.roots, names, strict=False) if name]
        *body, self.head = (
            list(self._uses(name, root))
            for name, root in zip(names, self.roots, strict=False)
            if name
        )
        self.body = [use for uses in body for use in uses]

    def _uses(self, name: str, root: int) -> Iterator[_Use]:
        """Yield each value with its path. A shared structure is entered once for each feature."""
        agenda = [_Use(name, (key,), value) for key, value in (self.node(root) or {}).items()]
        seen = set()
        for use in agenda:
            yield use
            if (use.path[0], use.value) not in seen:
                seen.add((use.path[0], use.value))
                below = (self.node(use.value) or {}).items()
                agenda += (_Use(name, (*use.path, key), value) for key, value in below)

    def node(self, value: int) -> dict[int, int] | None:
        return self.nodes[~value] if value < 0 else None

    def is_variable(self, value: int) -> bool:
        return value < 0 and self.nodes[~value] is None

    def is_plain(self, value: int) -> bool:
        """Tell whether it is a structure with no slash, and so no list or template."""
        node = self.node(value)
        return node is not None and SLASH_NUMBER not in node


def with_meanings_apart(grammar: Backbone, is_start_given: bool) -> Backbone:
    """If the first left side serves as the start category, its meaning is left out of the goal."""
    rules, signature, atoms = grammar.rules, grammar.signature, grammar.signature.atoms
    sides = [_Sides(graph_of(rule), _names(rule)) for rule in rules]
    computed = {
        n for n, a in enumerate(atoms) if isinstance(a, Term | TupleOrSet | Template | Unread)
    }
    holders = {use.path[0] for each in sides for use in each.head if use.value in computed}
    goal = grammar.goal
    if not is_start_given:
        roots, nodes = numbered(goal)
        nodes[~roots[0]] = {
            k: v for k, v in (nodes[~roots[0]] or {}).items() if k not in holders - {SLASH_NUMBER}
        }
        goal = select(encode(roots, nodes), [0])
    wanted = _Sides(select(goal, [0, 0]), [grammar.start] * 2)
    wanted.head = []
    untested = _untested(
        [*sides, wanted], _with_receivers(holders, sides) - {SLASH_NUMBER, NAME_NUMBER}
    )
    unread = {n for n in computed if isinstance(atoms[n], Unread)}
    templates = {n for n in computed if isinstance(atoms[n], Template)}
    parts = [_split(each, untested, unread) for each in sides]
    kept = (use for each in sides for use in each.head if use.path[0] not in untested)
    return replace(
        grammar,
        goal=goal,
        rules=tuple(r._replace(origin=part[0]) for r, part in zip(rules, parts, strict=True)),
        whole=tuple(map(graph_of, rules)),
        apart=tuple(part[1] for part in parts),
        valued=tuple(signature.features[each] for each in sorted(holders)),
        computes=any(use.value in templates for use in kept),
    )


def _names(rule: Rule) -> list[str | None]:
    return [*(None if is_word else name for name, is_word in rule.right_side()), rule.head]


def _flows(sides: Sequence[_Sides]) -> set[tuple[int, int]]:
    """Pair each feature of a right side with those of the left side that get a value from it."""
    flows = set()
    for each in sides:
        sources = defaultdict(list)
        for use in each.body:
            sources[use.value].append(use.path[0])
        flows |= {(s, u.path[0]) for u in each.head if u.value < 0 for s in sources[u.value]}
    return flows


def _with_receivers(features: set[int], sides: Sequence[_Sides]) -> set[int]:
    """Add the features to which these pass their values on."""
    flows = _flows(sides)
    return set(reachable(features, lambda each: [to for source, to in flows if source == each]))


def _untested(sides: Sequence[_Sides], features: set[int]) -> set[int]:
    for each in sides:
        counts = Counter(use.value for use in each.body)
        features -= {
            use.path[0]
            for use in each.body
            if counts[use.value] > 1
            or not (each.is_variable(use.value) or each.is_plain(use.value))
        }
    flows = _flows(sides)
    while True:
        tested = {source for source, target in flows if target not in features}
        tested |= {f for f in features if not _always_gives_structures(f, sides, features)}
        if not tested & features:
            return features
        features -= tested


def _always_gives_structures(feature: int, sides: Sequence[_Sides], untested: set[int]) -> bool:
    """Tell whether each left side gives a structure wherever a right side looks into one."""
    by_name: dict[str, list[_Sides]] = defaultdict(list)
    for each in sides:
        by_name[each.name] += [each] if each.head else []
    wanted = {
        (use.name, use.path): None
        for each in sides
        for use in each.body
        if use.path[0] == feature and each.is_plain(use.value)
    }
    agenda = list(wanted)
    for name, path in agenda:
        for each in by_name[name]:
            value, rest = each.categories[-1], path
            while rest and each.is_plain(value) and rest[0] in (node := each.node(value) or {}):
                value, rest = node[rest[0]], rest[1:]
            if not each.is_variable(value) and not each.is_plain(value):
                return False
            others = [use for use in each.head if use.value == value]
            sources = [use for use in each.body if use.value == value]
            if any(use.path[0] not in untested for use in others + sources):
                return False
            for source in ((use.name, use.path + rest) for use in sources):
                if len(source[1]) > _LONGEST_PATH:
                    return False
                agenda += [] if source in wanted else [source]
                wanted[source] = None
    return True


def _split(sides: _Sides, untested: set[int], unread: set[int]) -> tuple[Graph, Graph]:
    """Give the graph without the untested features, and its categories with those alone."""
    kept = [node and {k: v for k, v in node.items() if v not in unread} for node in sides.nodes]
    apart = list(sides.nodes)
    for root in sides.categories:
        kept[~root] = {k: v for k, v in (kept[~root] or {}).items() if k not in untested}
        features = (apart[~root] or {}).items()
        apart[~root] = {k: v for k, v in features if k in untested or v in unread}
    return encode(sides.roots, kept), select(
        encode(sides.categories, apart), range(len(sides.categories)), False
    )
