"""The Bar-Hillel intersection: run a grammar's clauses with states in the place of positions.

A parse is a path with a derivation, counted once however many empty arcs the path has. Two copies
of a string may take different paths, so a grammar that copies takes only an automaton with one.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError
from gramlog.base.limits import Limits
from gramlog.compiler.composition.arcs import (
    EMPTY,
    END,
    ArcKind,
    EncodedAutomaton,
    encoded,
    label_weights,
    with_arc_labels,
    with_end_mark,
    with_spare_labels,
    with_words_apart,
)
from gramlog.compiler.rewrites import (
    RESERVED,
    binarised,
    copying_rule,
    is_auxiliary,
    lengths_only,
    without_deletion,
    without_words,
)
from gramlog.compiler.strategies import translate
from gramlog.compiler.tuples import translate_for_queries
from gramlog.compiler.tuples.normal_form import normal_form
from gramlog.grammars.finite_state.arcs import AnyWord, Arc, leaving, useful_arcs
from gramlog.grammars.finite_state.automaton import Automaton, with_one_start
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.kb.language.terms import Row
from gramlog.solvers.parsing.chart import Chart, Preorder, chart_if_accepted
from gramlog.solvers.parsing.derived_parser import DerivedParser

if TYPE_CHECKING:
    from gramlog.grammars.text.matching import WordMatcher


class Intersection(NamedTuple):
    parser: DerivedParser
    chart: Chart | None  # None if it is empty
    automaton: EncodedAutomaton

    def words(self, preorder: Preorder) -> tuple[str, ...]:
        """Give the sentence of a derivation, as the automaton spells it."""
        labels = self.parser.own_derivation(preorder).words(self.parser.limits)
        kinds = self.automaton.kinds
        words = (kinds[label].word if label in kinds else label for label in labels)
        return tuple(word for word in words if not is_auxiliary(word))


class Intersector:
    """A grammar, made ready for any number of automata."""

    def __init__(
        self,
        formalism: Formalism,
        terminal_of: Callable[[str], str],
        engine: str,
        strategy: str,
        limits: Limits,
        matcher: "WordMatcher | None" = None,
    ) -> None:
        """`terminal_of` gives the rules' name for a word; `matcher` finds what else matches it."""
        self.terminal_of, self.matcher = terminal_of, matcher
        self.formalism, self.limits = formalism, limits
        self.engine, self.strategy = engine, strategy
        self._with_spare_labels: dict[int, DerivedParser] = {}

    @cached_property
    def grammar(self) -> Pmcfg:
        with collector_paused():
            grammar = without_deletion(self.formalism.pmcfg)
            return grammar.respelt(self.matcher.parts) if self.matcher else grammar

    @cached_property
    def vocabulary(self) -> list[str]:
        """The sorted words that occur in some sentence."""
        return sorted(self.grammar.words)

    @cached_property
    def copies(self) -> bool:
        return copying_rule(self.grammar) is not None

    def parser_for(self, grammar: Pmcfg) -> DerivedParser:
        translation = translate(grammar, self.strategy, self.limits)
        return DerivedParser(grammar, translation, self.engine, self.limits)

    @cached_property
    def plain_parser(self) -> DerivedParser:
        """The parser for every automaton with no costs, parallel arcs or empty arcs."""
        return self.parser_for(with_end_mark(self.grammar))

    @cached_property
    def lacks_predictions(self) -> bool:
        """Tell whether components come in so many orders that sentences are parsed bottom-up."""
        if self.grammar.is_context_free or self.strategy != "earley":
            return False
        return not normal_form(self.grammar, self.limits).ordered

    def _branching_parser(self, grammar: Pmcfg) -> DerivedParser:
        """Give a parser for automata with many paths, where components may meet in any order."""
        if not self.lacks_predictions:
            return self.parser_for(grammar)
        grammar = with_words_apart(grammar)
        translation = translate_for_queries(grammar, self.limits, roots=())
        return DerivedParser(grammar, translation, self.engine, self.limits)

    @cached_property
    def _plain_branching_parser(self) -> DerivedParser:
        if not self.lacks_predictions:
            return self.plain_parser
        return self._branching_parser(with_end_mark(self.grammar))

    @cached_property
    def wordless_parser(self) -> DerivedParser:
        return self.parser_for(without_words(self.formalism.pmcfg))

    @cached_property
    def one_word_parser(self) -> DerivedParser:
        return self.parser_for(lengths_only(self.grammar))

    @cached_property
    def binarised(self) -> "Intersector":
        """The same for the binarised grammar, whose intersections are small but lose the trees."""
        return self.over(binarised(self.grammar))

    def over(self, grammar: Pmcfg) -> "Intersector":
        """Give the same for rules that are derived from these."""
        settings = self.engine, self.strategy, self.limits, self.matcher
        other = Intersector(self.formalism, self.terminal_of, *settings)
        other.grammar = grammar
        return other

    def terminals_of(self, word: str) -> list[str]:
        terminal = self.terminal_of(word)
        found = self.matcher.terminals_of(terminal) if self.matcher else []
        is_own = not found or (terminal in self.grammar.words and terminal not in found)
        return [*found, terminal] if is_own else found

    def can_read(self, word: str | AnyWord | None) -> bool:
        return not (
            isinstance(word, str) and self.grammar.words.isdisjoint(self.terminals_of(word))
        )

    def require_no_copying(self, purpose: str) -> None:
        if self.copies and (rule := copying_rule(self.grammar)):
            raise GramlogError(
                f"{purpose} needs a grammar that does not copy, but this rule does: two copies "
                "may take different paths through an automaton, and states cannot tell whether "
                "they read the same words",
                self.grammar.place(rule),
            )

    @collector_paused()
    def intersect(self, automaton: Automaton, purpose: str, many: bool = False) -> Intersection:
        """If `many` automata like it are to come, a parser that serves them all is worth more."""
        arcs, start, final = with_one_start(automaton)
        arcs = _split(arcs, start, final, self.matcher.parts) if self.matcher else arcs
        arcs = useful_arcs([a for a in arcs if self.can_read(a.word)], start, final)
        if self.copies:
            arcs, final = self.single_path(arcs, start, final, purpose)
        given = self._encoded(arcs, start, final)
        if not given.kinds:
            parser = self._plain_branching_parser
        elif many and (reweighted := self._reweighted_parser(given.kinds)):
            parser = reweighted
        else:
            labels = {str(row[0]) for row in given.rows}
            grammar = with_arc_labels(with_end_mark(self.grammar), labels, given.kinds)
            parser = self._branching_parser(grammar)
        return Intersection(parser, chart_of(parser, given.rows, len(given.states)), given)

    def _reweighted_parser(self, kinds: Mapping[str, ArcKind]) -> DerivedParser | None:
        """Compile once for automata that differ in their costs, unless that doubles the grammar."""
        counts = Counter(kind.terminal for kind in kinds.values())
        if EMPTY in counts or self.grammar.parameters or all(k.weight == 1 for k in kinds.values()):
            return None
        # It depends on this automaton alone, so that earlier ones cannot change the order of ties.
        spare = next(8**power for power in count(1) if 8**power >= max(counts.values()))
        if spare * len(self.grammar.words) > len(self.grammar.rules):
            return None
        if spare not in self._with_spare_labels:
            grammar = with_spare_labels(with_end_mark(self.grammar), spare)
            self._with_spare_labels[spare] = self._branching_parser(grammar)
        parser = self._with_spare_labels[spare]
        return parser.reweighted(label_weights(parser.grammar, kinds))

    def _encoded(self, arcs: list[Arc], start: int, final: Mapping[int, float]) -> EncodedAutomaton:
        """A word that matches several terminals has an arc for each, under a name of its own."""
        if self.matcher is None:
            return encoded(arcs, start, final, self.vocabulary, self.terminal_of)
        matches: dict[str, tuple[str, str]] = {}
        spread = [arc for arc in arcs if not isinstance(arc.word, str)]
        for arc in arcs:
            for terminal in self.terminals_of(arc.word) if isinstance(arc.word, str) else ():
                name = terminal if terminal == arc.word else f"{arc.word}{RESERVED}{terminal}"
                matches[name] = terminal, str(arc.word)
                spread.append(arc._replace(word=name))
        given = encoded(spread, start, final, self.vocabulary, lambda name: matches[name][0])
        for label, kind in given.kinds.items():
            if kind.word in matches:
                given.kinds[label] = kind._replace(word=matches[kind.word][1])
        return given

    def single_path(
        self, arcs: Sequence[Arc], start: int, final: Mapping[int, float], purpose: str
    ) -> tuple[list[Arc], dict[int, float]]:
        """Require one path, and give it with no empty arc and with all its costs at the end."""
        onward = leaving(arcs)
        branches = any(len(each) > 1 or state in final for state, each in onward.items())
        if branches or any(isinstance(arc.word, AnyWord) for arc in arcs):
            self.require_no_copying(f"{purpose} with more than one path")
        path, state, last = [], start, start
        while onward[state]:
            _, state, word, _ = onward[state][0]
            if word is not None:
                path.append(Arc(last, state, word))
                last = state
        return path, {last: final[state] + sum(a.cost for a in arcs)} if state in final else {}


def _split(
    arcs: Sequence[Arc], start: int, final: Iterable[int], parts: Callable[[str], Sequence[str]]
) -> list[Arc]:
    """Make a row of arcs of each one whose word has parts."""
    fresh = count(max([start, *final, *(max(arc[:2]) for arc in arcs)]) + 1)
    split = []
    for arc in arcs:
        *leading, last = parts(arc.word) if isinstance(arc.word, str) else [arc.word]
        source = arc.source
        for word in leading:
            split.append(Arc(source, source := next(fresh), word))
        split.append(arc._replace(source=source, word=last))
    return split


def chart_of(parser: DerivedParser, rows: list[Row], end: int) -> Chart | None:
    """The input runs from position 0 to `end`, which only arcs with the end mark lead to."""
    model = parser.run_on({"word": rows, "length": [(end,)]})
    return chart_if_accepted(parser, model, end)


def path_rows(words: Sequence[str]) -> list[Row]:
    """Give the input for one sentence, whose end is one past its length."""
    return [(word, at, at + 1) for at, word in enumerate((*words, END))]
