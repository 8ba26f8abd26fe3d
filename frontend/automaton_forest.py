"""An automaton in the place of a sentence: its forest, and the intersection as a grammar."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NoReturn

from gramlog.base.errors import GramlogError
from gramlog.base.stored import stored
from gramlog.compiled import Compiled
from gramlog.forest import Forest, Span
from gramlog.grammars.cfg.grammar import Cfg
from gramlog.grammars.finite_state.automaton import Automaton
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.mcfg.grammar import Mcfg
from gramlog.grammars.pmcfg import Derivation
from gramlog.grammars.synchronous.grammar import Scfg, is_synchronous
from gramlog.grammars.synchronous.restriction import placed_target
from gramlog.parse import Parse
from gramlog.solvers.parsing.chart import Preorder
from gramlog.solvers.parsing.intersection_grammar import intersection_grammar
from gramlog.solvers.parsing.intersection_values import in_semiring
from gramlog.solvers.parsing.rejection import Rejection
from gramlog.solvers.parsing.span_weights import state_span_weights


@stored("NoMatch")
@dataclass(frozen=True)
class NoMatch(Rejection):
    name: str = ""

    def __str__(self) -> str:
        verdict = f'rejected: no sentence of the grammar matches "{self.name}"'
        return "\n".join([verdict, *self._unknown_lines()])


def as_automaton(compiled: Compiled, automaton: Automaton | str) -> Automaton:
    """A string is a pattern."""
    if isinstance(automaton, str):
        automaton = Automaton.pattern(automaton, limits=compiled.settings.limits)
    if not isinstance(automaton, Automaton):
        raise GramlogError(f"expected a pattern or an Automaton, not {type(automaton).__name__}")
    return automaton


def parse_of_path(
    compiled: Compiled,
    words: tuple[str, ...],
    fetch: Callable[[int], Preorder],
    number: int,
    log: float | None = None,
) -> Parse:
    """Where a wildcard has let a regular expression through, an example takes its place."""
    if (matcher := compiled.matcher) is None:
        return Parse(compiled, words, fetch, number, log)
    typed = matcher.texts_for(words, random.Random(0))

    def texts(_: int, derivation: Derivation) -> tuple[str, ...]:
        return matcher.regrouped(typed, derivation.words(compiled.settings.limits))

    return Parse(compiled, typed, fetch, number, log, texts)


class AutomatonForest(Forest):
    """The forest of all the sentences of an automaton. A tree counts once for each path.

    It cannot be drawn, and has posteriors only under a context-free grammar. If the automaton has
    costs, which are rounded numbers, it refuses the exact semirings.
    """

    def __init__(self, compiled: Compiled, automaton: Automaton, many: bool = False) -> None:
        purpose = "parsing an automaton"
        self._automaton, self._intersector = automaton, compiled.intersector(purpose)
        self._intersection = self._intersector.intersect(automaton, purpose, many)
        super().__init__(compiled.with_parser(self._intersection.parser), (), set(), ())

    def _recognise(self) -> None:
        self._whole = self._intersection.chart

    @property
    def rejection(self) -> Rejection | None:
        if self._chart:
            return None
        known, terminal_of = self._compiled.formalism.vocabulary, self._intersector.terminal_of
        matcher = self._compiled.matcher
        words = dict.fromkeys(a.word for a in self._automaton.arcs if isinstance(a.word, str))
        unknown = [word for word in words if terminal_of(word) not in known]
        if matcher:
            unknown = [word for word in unknown if any(map(matcher.lacks, matcher.parts(word)))]
        return NoMatch((), 0, [], unknown, known, name=self._automaton.name)

    def _parse(
        self, fetch: Callable[[int], Preorder], number: int, log: float | None, texts: object
    ) -> Parse:
        words = self._intersection.words(fetch(number))
        return parse_of_path(self._compiled, words, fetch, number, log)

    def _spans(self) -> list[tuple[Span, float, float]]:
        if not self._intersector.grammar.is_context_free:
            self._refuse("weighing the spans of a grammar that is not context-free")
        return state_span_weights(self._intersection)

    def _in_semiring(self, semiring: object, budget: float) -> Any:
        return in_semiring(self._intersection, semiring, budget)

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


def intersection(compiled: Compiled, automaton: Automaton | str, merge: bool = True) -> Formalism:
    automaton, intersector = as_automaton(compiled, automaton), compiled.intersector("intersect")
    if is_synchronous(compiled.formalism):
        return Scfg(intersection_grammar(intersector, automaton, placed_target, merge))
    grammar = intersection_grammar(intersector, automaton)
    return Cfg(grammar) if grammar.is_context_free else Mcfg(grammar)
