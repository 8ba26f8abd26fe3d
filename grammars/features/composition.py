r"""The meaning of a derivation: unify its rules again, this time with all their features.

A sentence means what its SEM holds. If that is [CORE=..., STORE=...], it has a reading for each
scoping of the store. @x in a term is a new variable at each use of its rule.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import Any

from gramlog.base.errors import GramlogError, Place
from gramlog.base.limits import Limits
from gramlog.base.wording import shortened
from gramlog.grammars.features.backbone import Backbone, graph_of, head_root
from gramlog.grammars.features.evaluation import Evaluator
from gramlog.grammars.features.graphs import Graph, Node, count_roots, last_number, numbered
from gramlog.grammars.features.unification import select, unify
from gramlog.grammars.features.values import Template, TupleOrSet, filled, names_in
from gramlog.grammars.features.writer import forced, write_value
from gramlog.grammars.pmcfg import Derivation, Rule
from gramlog.grammars.semantics.composition import Composition, Meaning
from gramlog.grammars.semantics.storage import as_stored, scopings
from gramlog.grammars.semantics.terms import Term, symbol

_STORES = {"STORE", "BO"}  # NLTK's grammars use both names
_MOST_REMEMBERED = 50_000


class FeatureComposition(Composition):
    """The value of a node is its whole category."""

    def __init__(self, grammar: Backbone, limits: Limits) -> None:
        self._grammar, self._limits = grammar, limits
        signature = grammar.signature
        if grammar.is_unread:
            raise GramlogError("this grammar was read without its meanings")
        named = [each for each in signature.features if each.upper() in ("SEM", "CORE")]
        named.sort(key=lambda name: name.upper() != "SEM")
        if not named and len(grammar.valued) != 1:
            message = "this grammar has no meanings: give its categories a feature SEM"
            raise GramlogError(rf"{message}, as in IV[SEM=<\x.sings(x)>] -> 'sings'")
        self._feature = (named or grammar.valued)[0]
        self._evaluator = Evaluator(signature)
        self._known: dict[tuple[object, ...], Graph] = {}
        self._binders: dict[int, dict[int, list[str]]] = {}
        self._variables: dict[tuple[int, str], Term] = {}
        self._names = self._unused_names()

    def values(self, derivation: Derivation) -> dict[Derivation, Any]:
        if len(self._known) > _MOST_REMEMBERED:  # a long list of readings must not fill memory
            self._known, self._evaluator = {}, Evaluator(self._grammar.signature)
        return super().values(derivation)

    def value(self, rule: Rule, children: Sequence[Graph], serial: int) -> Graph:
        number = last_number(graph_of(rule))
        binders = self._atoms_with_binders(number)
        key = (number, serial if binders else 0, *children)
        if key not in self._known:
            self._known[key] = self._category(rule, children, self._renamed(binders, serial))
        return self._known[key]

    def _category(self, rule: Rule, children: Sequence[Graph], renamed: dict[int, int]) -> Graph:
        place, roots = self._grammar.place(rule), rule.components[0]
        kept = [root for root, item in enumerate(roots) if not isinstance(item, str)]
        graph = select(self._grammar.whole_graph(rule), [*kept, head_root(rule)])
        for child in children:
            if (fed := unify(graph, 0, child, 0, range(1, count_roots(graph)))) is None:
                raise GramlogError("this rule compares values that hold a new @variable", place)
            graph = fed
        return self._evaluator.settled(graph, self._limits, place, renamed)

    def _atoms_with_binders(self, rule: int) -> dict[int, list[str]]:
        if rule not in self._binders:
            nodes = numbered(self._grammar.whole_graph(self._grammar.rules[rule]))[1]
            atoms = {each for node in nodes for each in (node or {}).values() if each >= 0}
            found = {
                n: [name for name in self._names_in(n) if name[0] == "@"] for n in sorted(atoms)
            }
            self._binders[rule] = {number: names for number, names in found.items() if names}
        return self._binders[rule]

    def _names_in(self, number: int) -> list[str]:
        atom: Any = self._grammar.signature.atoms[number]
        return names_in(atom.value if isinstance(atom, Template) else atom)

    def _unused_names(self) -> Iterator[str]:
        atoms = range(len(self._grammar.signature.atoms))
        taken = {name for number in atoms for name in self._names_in(number)}
        yield from (name for number in count(1) if (name := f"z{number}") not in taken)

    def _renamed(self, binders: dict[int, list[str]], serial: int) -> dict[int, int]:
        renamed = {}
        for number, names in binders.items():
            for name in names:
                if (serial, name) not in self._variables:
                    self._variables[serial, name] = symbol(next(self._names))
            atom: Any = self._grammar.signature.atoms[number]
            given = {name: self._variables[serial, name] for name in names}
            new = filled(atom.value if isinstance(atom, Template) else atom, given, self._limits)
            renamed[number] = self._evaluator.number(
                Template(new) if isinstance(atom, Template) else new
            )
        return renamed

    def _meaning(self, category: Graph) -> Any:
        root = self._evaluator.signature.decode(category, 1)[0]
        assert isinstance(root, Node) and root.features
        if self._feature.upper() == "CORE":
            return Node({k: v for k, v in root.features.items() if k.upper() in {"CORE", *_STORES}})
        return root.features.get(self._feature, Node())

    def readings(self, value: Graph) -> Iterable[Meaning]:
        meaning = forced(self._meaning(value), self._limits)
        if isinstance(meaning, Node) and meaning.features is None:
            message = f"a parse gives {self._grammar.start} no value for {self._feature}"
            raise GramlogError(f"{message}: some rule does not pass a meaning up")
        if isinstance(meaning, Node):
            parts = {
                k.upper(): forced(v, self._limits) for k, v in (meaning.features or {}).items()
            }
            if isinstance(core := parts.get("CORE"), Term) and _STORES & parts.keys():
                return self._scopings(core, parts.get("STORE", parts.get("BO")))
        return [meaning if isinstance(meaning, Term) else write_value(meaning)]

    def _scopings(self, core: Term, store: object) -> Iterator[Term]:
        items = store.items if isinstance(store, TupleOrSet) else [store]
        stored = []
        for item in items:
            if not (each := isinstance(item, Term) and as_stored(item)):
                wanted = "a STORE is a tuple of terms such as <bo(?det(?n),@x)>"
                raise GramlogError(f"{wanted}, but one holds {shortened(write_value(item))}")
            stored.append(each)
        return scopings(core, stored, self._limits)

    def text(self, value: Graph) -> str:
        meaning = forced(self._meaning(value), self._limits)
        if isinstance(meaning, Node) and meaning.features is None:
            return ""
        return super().text(meaning) if isinstance(meaning, Term) else write_value(meaning)

    def term(self, value: Graph) -> Term | None:
        meaning = forced(self._meaning(value), self._limits)
        if isinstance(meaning, Node):
            meaning = forced((meaning.features or {}).get("CORE", meaning), self._limits)
        return super().term(meaning)

    def place(self, node: Derivation) -> Place | None:
        return self._grammar.place(node.rule)

    def label(self, rule: Rule) -> str:
        return rule.head
