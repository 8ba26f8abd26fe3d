"""What a grammar compiles on first use and keeps, for its public face and its forests."""

import copy
import os
import threading
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError, Source
from gramlog.base.files import read_source, text_source
from gramlog.base.limits import DEFAULT_LIMITS, Limits
from gramlog.base.progress import stage
from gramlog.compiler.strategies import check_strategy
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.text.lattice import Lattice
from gramlog.grammars.text.lexer import Lexer
from gramlog.grammars.tokenizer import Tokenizer
from gramlog.kb.engine import check_engine
from gramlog.kb.language.terms import Clause, Row
from gramlog.solvers.parsing.expected_words import expectations, lattice_expectations
from gramlog.solvers.parsing.parser import Parser, Terminals, input_facts, sentence_parser
from gramlog.solvers.parsing.viable_prefix import Expectations, ViablePrefix

if TYPE_CHECKING:
    from gramlog.base.cache import Entry
    from gramlog.compiler.features.exact_rules import ExactRules
    from gramlog.grammars.finite_state.automaton import Automaton
    from gramlog.grammars.markov.chain import Chain
    from gramlog.grammars.text.matching import WordMatcher
    from gramlog.kb.proofs import Explanation
    from gramlog.kb.query import Query
    from gramlog.learning.max_brackets import BracketDecoder
    from gramlog.solvers.parsing.coarse_to_fine import BoundedParser
    from gramlog.solvers.parsing.intersection import Intersector
    from gramlog.solvers.parsing.query_relations import QueryRelations
    from gramlog.solvers.prediction.predictor import Predictor

T = TypeVar("T")
Sentence = str | Iterable[str]
Input: TypeAlias = "Sentence | Automaton"  # what is not iterable is taken for an automaton
Rules = str | os.PathLike[str] | Source


@dataclass(frozen=True)
class Settings:
    engine: str = "native"
    strategy: str = "earley"
    limits: Limits = DEFAULT_LIMITS
    tokenizer: Tokenizer = Tokenizer()  # noqa: RUF009 - it is a tuple
    letters: bool = False

    def __post_init__(self) -> None:
        check_engine(self.engine)
        check_strategy(self.strategy)
        if self.letters and self.tokenizer.tokenize:
            raise GramlogError("--letters and --tokenize cut a sentence in two ways; choose one")

    def stored(self) -> dict[str, Any]:
        """Give plain data, under the names of the arguments of `gramlog.load`."""
        names = {"engine": str(self.engine), "strategy": str(self.strategy)}
        reading = {**self.tokenizer._asdict(), "letters": self.letters}
        return {**names, "limits": asdict(self.limits), **reading}

    @staticmethod
    def restored(engine: str, strategy: str, limits: dict[str, int], **reading: bool) -> "Settings":
        letters = reading.pop("letters", False)
        return Settings(engine, strategy, Limits(**limits), Tokenizer(**reading), letters)


def checked_automaton(given: object) -> "Automaton":
    from gramlog.grammars.finite_state.automaton import Automaton

    if not isinstance(given, Automaton):
        raise GramlogError(
            f"a sentence is a string or a sequence of them, or else an Automaton, not {given!r}"
        )
    return given


class Compiled:
    def __init__(
        self, formalism: Formalism, settings: Settings, entry: "Entry | None" = None
    ) -> None:
        """`entry` is that of the formalism in the cache."""
        self.formalism, self.grammar, self.settings = formalism, formalism.pmcfg, settings
        self.lexer = Lexer(formalism, settings.tokenizer, settings.letters, settings.limits)
        self._entry = entry
        self._parts: dict[str, Any] = {}
        self._lock = threading.RLock()
        self._last_query: tuple[object, Query] | None = None
        self._last_part: tuple[tuple[str, ...], Compiled] | None = None

    def _part(self, name: str, build: Callable[[], T]) -> T:
        if name not in self._parts:
            with self._lock:
                if name not in self._parts:
                    with stage("compiling the grammar"):
                        self._parts[name] = build()
        return self._parts[name]  # type: ignore[no-any-return]

    @property
    def reads_characters(self) -> bool:
        return self.lexer.reads_characters

    @property
    def matcher(self) -> "WordMatcher | None":
        return self.lexer.matcher

    def tokens(self, sentence: Sentence) -> tuple[str, ...]:
        return self.lexer.tokens(sentence)

    def terminals(self, words: tuple[str, ...]) -> Terminals:
        return self.lexer.terminals(words)

    def trace(self, sentence: Sentence) -> list[str]:
        from gramlog.solvers.parsing.trace import Tracer

        path = self.lexer.named_path(self.tokens(sentence), "a trace")
        settings = self.settings.strategy, self.settings.engine, self.settings.limits
        return self._part("tracer", lambda: Tracer(self.lexer.named_grammar(), *settings)).lines(
            path
        )

    def clauses(self, strategy: str, weights: bool = False) -> tuple[Clause, ...]:
        from gramlog.compiler.exports import clauses_of

        grammar = self.lexer.named_grammar()
        return tuple(clauses_of(grammar, strategy, weights, self.settings.limits))

    def export(self, to: str, strategy: str, sentence: Sentence | None, weights: bool) -> str:
        from gramlog.compiler.exports import export_grammar

        facts = None
        if sentence is not None:
            words = self.tokens(sentence)
            given = self.terminals(words) if self.matcher else words
            facts = self.lexer.named_facts(input_facts(given))
        grammar = self.lexer.named_grammar()
        return export_grammar(grammar, to, strategy, facts, weights, self.settings.limits)

    @property
    def parser(self) -> Parser:
        settings = self.settings.engine, self.settings.strategy, self.settings.limits
        return self._part("parser", lambda: sentence_parser(self.grammar, *settings, self._entry))

    @property
    def bounded_parser(self) -> "BoundedParser | None":
        """It finds best parses without the whole chart, where the grammar suits that."""
        return self._part("bounded_parser", self._build_bounded_parser)

    @collector_paused()
    def _build_bounded_parser(self) -> "BoundedParser | None":
        grammar, settings = self.grammar, self.settings
        if (settings.engine, settings.strategy) != ("native", "earley") or self.matcher:
            return None
        if not (grammar.weighted and grammar.is_exact and grammar.deduction == "tuples"):
            return None
        from gramlog.solvers.parsing.coarse_to_fine import bounded_parser

        return bounded_parser(grammar, settings.limits, self._entry)

    @property
    def expectations(self) -> Expectations:
        settings = self.grammar, self.settings.engine, self.settings.limits
        return self._part("expectations", lambda: expectations(*settings, self._entry))

    def viable_prefix(self, terminals: Terminals) -> ViablePrefix:
        if not isinstance(terminals, Lattice):
            return self.expectations.after(terminals)
        settings = self.grammar, self.settings.engine, self.settings.limits
        found = self._part("of lattices", lambda: lattice_expectations(*settings)).after(terminals)
        return found._replace(exact=self.grammar.is_exact)

    @property
    def relations(self) -> "QueryRelations":
        from gramlog.solvers.parsing.query_relations import QueryRelations

        given = self.formalism, self.lexer, self.settings.engine, self.settings.limits
        return self._part("relations", lambda: QueryRelations(*given, lambda: self.parser))

    @property
    def bracket_decoder(self) -> "BracketDecoder":
        from gramlog.learning.max_brackets import BracketDecoder

        return self._part("bracket_decoder", lambda: BracketDecoder(self.formalism))

    def intersector(self, job: str, counts_words: bool = True) -> "Intersector":
        if counts_words and self.matcher:
            self.matcher.require_word_for_word(job)
        return self.exact(job)._intersector

    @property
    def exact_rules(self) -> "ExactRules":
        from gramlog.compiler.features.exact_rules import ExactRules

        return self._part("exact_rules", lambda: ExactRules(self.formalism, self.settings.limits))

    @property
    def has_exact_rules(self) -> bool:
        return self.formalism.pmcfg.is_exact or self.exact_rules.whole is not None

    def exact(self, job: str, longest: int | None = None) -> "Compiled":
        """Give the grammar in rules that derive just its sentences, or all of `longest` words."""
        if self.formalism.pmcfg.is_exact:
            return self
        if self.formalism.narrowing:
            self.formalism.pmcfg.require_exact(job)
        if whole := self.exact_rules.whole:
            return self._part("exact", lambda: Compiled(whole, self.settings))
        if longest is None:
            raise self.exact_rules.refusal(job)
        return Compiled(self.exact_rules.up_to(longest), self.settings)

    @property
    def _intersector(self) -> "Intersector":
        from gramlog.solvers.parsing.intersection import Intersector

        settings = self.settings.engine, self.settings.strategy, self.settings.limits
        return self._part(
            "intersector",
            lambda: Intersector(self.formalism, self.lexer.terminal_of, *settings, self.matcher),
        )

    @property
    def is_repairable(self) -> bool:
        grammar = self.grammar
        if self.reads_characters and (self.formalism.raw_text or grammar.open_terminals):
            return False
        return grammar.is_exact and (grammar.is_context_free or not self._intersector.copies)

    @property
    def chain(self) -> "Chain | None":
        """The states of an automaton that reads one terminal for each word."""
        chain = self.formalism.chain
        return chain if chain and self.matcher is None else None

    def predictor(self, job: str, counts_words: bool = True) -> "Predictor":
        from gramlog.solvers.prediction.predictor import Predictor

        intersector = self.intersector(job, counts_words)
        return self._part("predictor", lambda: Predictor(intersector))

    def for_terminals(self, terminals: Terminals) -> "Compiled":
        """Give the part of a wide grammar that a sentence can use. The last one is kept."""
        narrowing, last = self.formalism.narrowing, self._last_part
        if narrowing is None:
            return self
        if not narrowing.by_order:
            key = tuple(sorted({str(word) for word, _, _ in input_facts(terminals)["word"]}))
        elif not isinstance(terminals, Lattice):
            key = tuple(terminals)
        elif self.formalism.pmcfg.is_exact:
            return self
        else:
            key = terminals.only_path((), "a proof")
        if last is None or last[0] != key:
            part = Compiled(narrowing.keep(key), self.settings)
            part.lexer = self.lexer
            last = self._last_part = key, part
        return last[1]

    def with_parser(self, parser: Parser) -> "Compiled":
        """Give the view that a parse needs, if it comes from a grammar derived from this one."""
        view = copy.copy(self)
        view._entry = None
        view.grammar, view._parts = parser.grammar, {"parser": parser}
        return view

    def query(self, goal: str, rules: Rules) -> "Query":
        """The last one is kept, as a query is often put to many sentences."""
        from gramlog.kb.query import Query

        engine, limits = self.settings.engine, self.settings.limits
        if isinstance(rules, os.PathLike):
            rules = read_source(rules, limits)
        source = rules if isinstance(rules, Source) else text_source(rules, "<rules>")
        last = self._last_query
        if last is None or last[0] != (goal, source):
            given = source if source.text else None
            known = self.relations
            query = Query(goal, given, known.arities, engine, limits, known.added, known.domains)
            last = self._last_query = (goal, source), query
        return last[1]

    def facts_for(self, query: "Query", sentence: "Input | None") -> dict[str, list[Row]]:
        if not isinstance(sentence, Iterable | None):
            from gramlog.solvers.parsing.automaton_relations import automaton_facts

            automaton = checked_automaton(sentence)
            return automaton_facts(self._intersector, self.relations, query.needed, automaton)
        if sentence is None and self.relations.need_a_sentence(query.needed):
            raise GramlogError("this goal needs a sentence")
        return self.relations.facts(query.needed, () if sentence is None else self.tokens(sentence))

    def explanation(self, sentence: Sentence) -> "Explanation":
        return self.relations.explanation(self.tokens(sentence))
