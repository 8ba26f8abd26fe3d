"""Find the longest viable prefix of a sentence, and the words that can follow it."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import TYPE_CHECKING, Any

from gramlog.base.limits import Limits
from gramlog.compiler.context_free.viable_prefixes import SiteProgram, site_program
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.kb.engine import plan
from gramlog.kb.language.terms import Clause, Row
from gramlog.kb.model import Model
from gramlog.solvers.parsing.cached_plans import cached_plan
from gramlog.solvers.parsing.long_lists import LongLists, in_linear_time
from gramlog.solvers.parsing.parser import Terminals, input_facts
from gramlog.solvers.parsing.viable_prefix import Expectations, ViablePrefix

if TYPE_CHECKING:
    from gramlog.base.cache import Entry


def expectations(
    grammar: Pmcfg, engine: str, limits: Limits, entry: "Entry | None" = None
) -> Expectations:
    if grammar.deduction not in _BY_DEDUCTION:
        return _OfSpans(grammar, engine, limits, entry and entry.part("expectations"))
    return _BY_DEDUCTION[grammar.deduction](grammar, engine, limits)


def lattice_expectations(grammar: Pmcfg, engine: str, limits: Limits) -> "LatticeExpectations":
    """These go by the rules alone, so they are not exact for a grammar with features."""
    return (_OfTuples if grammar.deduction == "tuples" else _OfSpans)(grammar, engine, limits)


def _furthest(arcs: Iterable[Row], is_expected: Callable[[str, int], bool]) -> int:
    """Find how far the matches that the grammar expects lead from the start."""
    reached = {0}
    for word, start, end in arcs:
        if start in reached and is_expected(str(word), int(start)):
            reached.add(int(end))
    return max(reached)


def _of_features(grammar: Any, engine: str, limits: Limits) -> Expectations:
    from gramlog.solvers.parsing.feature_prediction import FeaturePrediction

    return FeaturePrediction(grammar, engine, limits)


class _OfSpans:
    def __init__(
        self, grammar: Pmcfg, engine: str, limits: Limits, entry: "Entry | None" = None
    ) -> None:
        def write() -> tuple[list[Clause], SiteProgram]:
            program = site_program(grammar)
            return program.clauses, program._replace(clauses=[])

        self._plan, legend = cached_plan(write, engine, limits, entry)
        _, self._sentence, self._open, self._sites = legend
        self._grammar, self._limits = grammar, limits
        self._lists = LongLists(grammar, limits) if engine == "native" else None
        self._left_recursive: _OfSpans | None = None

    def after(self, words: Terminals) -> ViablePrefix:
        facts, length = input_facts(words), len(words)
        if self._lists and (rewritten := self._lists.rewritten_for(length)):
            if model := in_linear_time(self._plan, facts, length, self._grammar):
                return self._read(model, facts)
            self._left_recursive = self._left_recursive or _OfSpans(
                rewritten, "native", self._limits
            )
            if model := in_linear_time(self._left_recursive._plan, facts, length, rewritten):
                return self._left_recursive._read(model, facts)  # it has the same language
        return self._read(self._plan.run(facts), facts)

    def _read(self, model: Model, facts: dict[str, list[Row]]) -> ViablePrefix:
        @cache
        def waiting(site: str) -> set[Row]:
            return set(model.rows(site))

        def is_expected(word: str, position: int) -> bool:
            return any((position,) in waiting(site) for site in self._sites.get(word, ()))

        position = _furthest(facts["word"], is_expected)
        arcs = [arc for arc in facts["word"] if int(arc[2]) <= position]
        model = self._plan.run({"word": arcs, "length": [(position,)], self._open: [(position,)]})
        waiting.cache_clear()
        expected = sorted(word for word in self._sites if is_expected(word, position))
        return ViablePrefix(position, expected, model.holds(self._sentence, (0, position)))


class _OfTuples:
    def __init__(self, grammar: Pmcfg, engine: str, limits: Limits) -> None:
        from gramlog.compiler.tuples import prefix_program

        self._plan = plan(prefix_program(grammar), engine, limits)

    def after(self, words: Terminals) -> ViablePrefix:
        facts = input_facts(words)
        model = self._plan.run(facts)
        expects = set(model.rows("expects"))
        position = _furthest(facts["word"], lambda word, at: (word, at) in expects)
        expected = sorted(str(word) for word, at in expects if at == position)
        return ViablePrefix(position, expected, model.holds("can_stop", (position,)))


LatticeExpectations = _OfSpans | _OfTuples

_BY_DEDUCTION: dict[str, Callable[[Pmcfg, str, Limits], Expectations]] = {
    "tuples": _OfTuples,
    "features": _of_features,
}
