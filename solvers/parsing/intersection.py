"""The Bar-Hillel intersection: run a grammar's clauses with states in the place of positions."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError
from gramlog.base.limits import Limits
from gramlog.compiler.composition.arcs import (
    END,
    EncodedAutomaton,
    composed,
    encoded,
    with_end_mark,
    with_words_apart,
)
from gramlog.compiler.composition.derived import (
    binary,
    copying_rule,
    is_auxiliary,
    pronounced,
    sentence_of,
    with_one_word,
    wordless,
)
from gramlog.compiler.strategies import translate
from gramlog.compiler.tuples import translate_for_queries
from gramlog.compiler.tuples.normal_form import normal_form
from gramlog.grammars.finite_state.arcs import AnyWord, Arc, leaving, useful_arcs
from gramlog.grammars.finite_state.automaton import Automaton, with_one_start
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.kb.language.terms import Row
from gramlog.solvers.parsing.chart import Chart, Preorder
from gramlog.solvers.parsing.derived_parser import DerivedParser


class Intersection(NamedTuple):
    parser: DerivedParser
    chart: Chart | None  # None if it is empty
    automaton: EncodedAutomaton

    def words(self, preorder: Preorder) -> tuple[str, ...]:
        """Give the sentence of a derivation, as the automaton spells it."""
        labels = sentence_of(self.parser.own_derivation(preorder), self.parser.limits)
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
    ) -> None:
        """`terminal_of` gives what the rules call the word of an arc."""
        self.terminal_of = terminal_of
        self.formalism, self.engine, self.strategy, self.limits = (
            formalism,
            engine,
            strategy,
            limits,
        )

    @cached_property
    def grammar(self) -> Pmcfg:
        with collector_paused():
            return pronounced(self.formalism.pmcfg)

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
        return self.parser_for(wordless(self.formalism.pmcfg))

    @cached_property
    def one_word_parser(self) -> DerivedParser:
        return self.parser_for(with_one_word(self.grammar))

    @cached_property
    def binarised(self) -> "Intersector":
        """The same for the binarised grammar, whose intersections are small but lose the trees."""
        other = Intersector(
            self.formalism, self.terminal_of, self.engine, self.strategy, self.limits
        )
        other.grammar = binary(self.grammar)
        return other

    def can_read(self, word: str | AnyWord | None) -> bool:
        return not isinstance(word, str) or self.terminal_of(word) in self.grammar.words

    def require_no_copying(self, purpose: str) -> None:
        if self.copies and (rule := copying_rule(self.grammar)):
            raise GramlogError(
                f"{purpose} needs a grammar that does not copy, but this rule does: two copies "
                "may take different paths through an automaton, and states cannot tell whether "
                "they read the same words",
                self.grammar.place(rule),
            )

    @collector_paused()
    def intersect(self, automaton: Automaton, purpose: str) -> Intersection:
        arcs, start, final = with_one_start(automaton)
        arcs = useful_arcs([a for a in arcs if self.can_read(a.word)], start, final)
        if self.copies:
            arcs, final = self.single_path(arcs, start, final, purpose)
        given = encoded(arcs, start, final, self.vocabulary, self.terminal_of)
        if given.kinds:
            labels = {str(row[0]) for row in given.rows}
            grammar = composed(with_end_mark(self.grammar), labels, given.kinds)
            parser = self._branching_parser(grammar)
        else:
            parser = self._plain_branching_parser
        return Intersection(parser, chart_of(parser, given.rows, len(given.states)), given)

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


def chart_of(parser: DerivedParser, rows: list[Row], end: int) -> Chart | None:
    """The input runs from position 0 to `end`, which only arcs with the end mark lead to."""
    model = parser.run_on({"word": rows, "length": [(end,)]})
    return Chart(parser, model, end) if model.holds(*parser.root(end)) else None


def path_rows(words: Sequence[str]) -> list[Row]:
    """Give the input for one sentence, whose end is one past its length."""
    return [(word, at, at + 1) for at, word in enumerate((*words, END))]
