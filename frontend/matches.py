"""An automaton in the place of a sentence: its forest, and the intersection as a grammar."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NoReturn

from gramlog.base.errors import GramlogError
from gramlog.compiled import Compiled
from gramlog.compiler.composition.derived import is_auxiliary
from gramlog.forest import Forest, Span
from gramlog.grammars.cfg.grammar import Cfg
from gramlog.grammars.finite_state.automaton import Automaton
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.mcfg.grammar import Mcfg
from gramlog.grammars.pmcfg import Pmcfg, Ref, Rule
from gramlog.parse import Parse
from gramlog.solvers.forest.explicit import ExplicitForest
from gramlog.solvers.parsing.chart import Preorder
from gramlog.solvers.parsing.intersection_grammar import IntersectionGrammar
from gramlog.solvers.parsing.query_relations import pooled
from gramlog.solvers.parsing.rejection import Rejection

MOST_WHOLE_RULES = 100_000  # an intersection that would have more is made of the binary grammar

_MOST_UNKNOWN = 5


@dataclass(frozen=True)
class NoMatch(Rejection):
    name: str = ""

    def __str__(self) -> str:
        lines = [f'rejected: no sentence of the grammar matches "{self.name}"']
        for word in self.unknown[:_MOST_UNKNOWN]:
            near = " or ".join(self.near_spellings(word))
            lines.append(f'  unknown word "{word}"{near and f"; did you mean {near}?"}')
        return "\n".join(lines)


def prepared(compiled: Compiled, automaton: Automaton | str) -> Automaton:
    """A string is a pattern."""
    if isinstance(automaton, str):
        automaton = Automaton.pattern(automaton, limits=compiled.settings.limits)
    if not isinstance(automaton, Automaton):
        raise GramlogError(f"expected a pattern or an Automaton, not {type(automaton).__name__}")
    return automaton


class Matches(Forest):
    """The forest of all the sentences of an automaton. A tree counts once for each path."""

    def __init__(self, compiled: Compiled, automaton: Automaton) -> None:
        purpose = "parsing an automaton"
        self._automaton, self._intersector = automaton, compiled.intersector(purpose)
        self._intersection = self._intersector.intersect(automaton, purpose)
        self._compiled = compiled.through(self._intersection.parser)
        self._chart, self._words, self._asked = self._intersection.chart, (), set()

    @property
    def rejection(self) -> Rejection | None:
        if self._chart:
            return None
        known, terminal_of = self._compiled.formalism.vocabulary, self._intersector.terminal_of
        words = dict.fromkeys(a.word for a in self._automaton.arcs if isinstance(a.word, str))
        unknown = [word for word in words if terminal_of(word) not in known]
        return NoMatch((), 0, [], unknown, known, name=self._automaton.name)

    def _parse(self, fetch: Callable[[int], Preorder], number: int, log: float | None) -> Parse:
        return Parse(self._compiled, self._intersection.words(fetch(number)), fetch, number, log)

    def _spans(self) -> list[tuple[Span, float, float]]:
        if not self._intersector.grammar.is_context_free:
            self._refuse("weighing the spans of a grammar that is not context-free")
        parser, states = self._intersection.parser, self._intersection.automaton.states
        nodes = defaultdict(list)
        for (predicate, row), logs in self._chart.inside_outside if self._chart else ():
            category = parser.categories.get(predicate)
            if category and not is_auxiliary(category.nonterminal):
                label = parser.grammar.label(category.nonterminal)
                nodes[(label, *(states[int(position)] for position in row))].append(logs)
        return [(span, *pooled(nodes[span])) for span in sorted(nodes)]

    def _in_semiring(self, semiring: object, budget: float) -> Any:
        """A semiring meets the grammar's own rules, and a rule `arc` for each cost."""
        from gramlog.solvers.semirings import evaluate

        parser, kinds = self._intersection.parser, self._intersection.automaton.kinds
        if semiring in ("rational", "sympy") and any(r.weight != 1 for r in kinds.values()):
            raise GramlogError(
                f"the {semiring} semiring is exact, but the costs of this automaton are rounded "
                "logarithms; use the inside or the log semiring"
            )
        rules = [rule.origin or _as_arc(rule) for rule in parser.grammar.rules]
        labels = [number if number >= 0 and rules[number] else -1 for number, _ in parser.steps]
        shown = replace(parser.grammar, rules=tuple(rule or _BLANK for rule in rules))  # type: ignore[misc]
        forest = self._chart.explicit(labels) if self._chart else ExplicitForest([], [])
        return evaluate(forest, shown, semiring, budget)

    def max_brackets(self) -> NoReturn:
        self._refuse("decoding brackets")

    def draw(self, format: str = "text") -> NoReturn:
        self._refuse("drawing the forest")

    def html(self, k: int = 50, kind: str | None = None) -> NoReturn:
        self._refuse("the page of parses")

    def _repr_html_(self) -> None:  # type: ignore[override]
        return None

    def _refuse(self, job: str) -> NoReturn:
        raise GramlogError(f"{job} needs one sentence, not an automaton; `complete` lists them")

    def __repr__(self) -> str:
        return f'<Forest of "{self._automaton.name}": {"accepted" if self else "rejected"}>'


_BLANK = Rule("arc", (), ((),))


def _as_arc(rule: Rule) -> Rule | None:
    return _BLANK._replace(weight=rule.weight) if rule.weight != 1 else None


def intersection(compiled: Compiled, automaton: Automaton | str) -> Formalism:
    automaton, start = prepared(compiled, automaton), compiled.grammar.start
    intersector, limits = compiled.intersector("intersect"), compiled.settings.limits
    found = intersector.intersect(automaton, "intersecting an automaton")
    if found.chart is None:  # a file needs a rule for its start symbol
        return Cfg(
            Pmcfg(start, (Rule(start, (start,), ((Ref(0, 0),),)),), compiled.grammar.weighted)
        )
    readout = IntersectionGrammar(found, start)
    if readout.size() > min(MOST_WHOLE_RULES, limits.rules):
        readout = IntersectionGrammar(
            intersector.binarised.intersect(automaton, "intersect"), start
        )
    grammar = readout.grammar()
    return Cfg(grammar) if grammar.is_context_free else Mcfg(grammar)
