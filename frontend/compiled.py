"""What a grammar compiles on first use and keeps, for its public face and its forests."""

import copy
import os
import threading
from collections.abc import Callable, Container, Iterable
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError, Source
from gramlog.base.files import composed, read_source, text_source
from gramlog.base.limits import Limits
from gramlog.base.progress import stage
from gramlog.compiler.strategies import check_strategy, translate
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.grammars.text.lattice import Lattice
from gramlog.grammars.tokenizer import Tokenizer
from gramlog.kb.engine import check_engine
from gramlog.kb.language.terms import Clause, Row
from gramlog.solvers.parsing.expected_words import expectations, lattice_expectations
from gramlog.solvers.parsing.parser import Parser, Terminals, input_facts, kept_parser
from gramlog.solvers.parsing.viable_prefix import Expectations, ViablePrefix

if TYPE_CHECKING:
    from gramlog.base.cache import Entry
    from gramlog.compiler.exact_rules import ExactRules
    from gramlog.grammars.finite_state.automaton import Automaton
    from gramlog.grammars.markov.chain import Chain
    from gramlog.grammars.text.matching import WordMatcher
    from gramlog.kb.proofs import Explanation
    from gramlog.kb.query import Query
    from gramlog.learning.max_brackets import BracketDecoder
    from gramlog.solvers.parsing.bounded import BoundedParser
    from gramlog.solvers.parsing.intersection import Intersector
    from gramlog.solvers.parsing.query_relations import QueryRelations
    from gramlog.solvers.parsing.trace import Tracer
    from gramlog.solvers.prediction.predictor import Predictor

T = TypeVar("T")
Sentence = str | Iterable[str]
Input: TypeAlias = "Sentence | Automaton"  # what is not iterable is taken for an automaton
Rules = str | os.PathLike[str] | Source


@dataclass(frozen=True)
class Settings:
    engine: str
    strategy: str
    limits: Limits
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


def tokens(sentence: Sentence) -> tuple[str, ...]:
    if isinstance(sentence, str):
        return tuple(composed(sentence).split())
    words = tuple(sentence) if isinstance(sentence, Iterable) else (sentence,)
    try:
        return words if "".join(words).isascii() else tuple(map(composed, words))
    except TypeError:
        odd = next(word for word in words if not isinstance(word, str))
        raise GramlogError(
            f"a sentence is a string or a sequence of them, but here is {odd!r}"
        ) from None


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
        return self.settings.letters or self.formalism.raw_text is not None

    @property
    def matcher(self) -> "WordMatcher | None":
        """It is None for a grammar of fixed words, each of which is one word of a sentence."""
        return self._part("matcher", self._build_matcher)

    def _build_matcher(self) -> "WordMatcher | None":
        grammar, formalism, limits = self.formalism.pmcfg, self.formalism, self.settings.limits
        has_phrases = len(f".{''.join(grammar.words)}.".split(maxsplit=1)) > 1
        if not (self.reads_characters or has_phrases or grammar.open_terminals):
            return None
        from gramlog.grammars.text.matching import LetterMatcher, TextMatcher, WordMatcher

        if formalism.raw_text:
            return TextMatcher(formalism, limits)
        return LetterMatcher(formalism, limits) if self.settings.letters else WordMatcher(formalism)

    @property
    def _known(self) -> Container[str]:
        return self.matcher or self.formalism.vocabulary

    def tokens(self, sentence: Sentence) -> tuple[str, ...]:
        tokenizer = self.settings.tokenizer
        if self.reads_characters and self.matcher:
            text = sentence if isinstance(sentence, str) else "".join(tokens(sentence))
            words = self.matcher.cut(text)
            return tokenizer.letters(words, self._known)
        words = tokens(sentence)
        return tokenizer.words(words, self._known) if any(tokenizer) else words

    def unmatched(self, words: tuple[str, ...]) -> tuple[str, ...]:
        """Leave out the words that are known as part of a terminal, or by a regular expression."""
        if (matcher := self.matcher) is None:
            return words
        lacking = {word for word in set(words) if word not in matcher}
        return tuple([word for word in words if word in lacking]) if lacking else ()

    def terminals(self, words: tuple[str, ...]) -> Terminals:
        if self.matcher is None:
            return self.formalism.terminals(words)
        with collector_paused():
            return self.matcher.lattice(words)

    def terminal_row(self, words: tuple[str, ...], job: str) -> tuple[str, ...]:
        """Give a terminal for each match, for a job that takes no lattice."""
        return self.matcher.lattice(words).only_path(words, job) if self.matcher else words

    def trace(self, sentence: Sentence) -> list[str]:
        row = self.terminal_row(self.tokens(sentence), "a trace")
        return self.tracer.lines(tuple(map(self._name_of, row)))

    def clauses(self, strategy: str, weights: bool = False) -> tuple[Clause, ...]:
        """Give the clauses for people to read. A regular expression is a word like any other."""
        from gramlog.compiler.exports import clauses_of

        return tuple(clauses_of(self._shown_grammar, strategy, weights, self.settings.limits))

    def export(self, to: str, strategy: str, sentence: Sentence | None, weights: bool) -> str:
        from gramlog.compiler.exports import export_grammar

        facts = None if sentence is None else self.input_facts(sentence)
        return export_grammar(
            self._shown_grammar, to, strategy, facts, weights, self.settings.limits
        )

    def input_facts(self, sentence: Sentence) -> dict[str, list[Row]]:
        """Give the facts on which `clauses` parse a sentence."""
        words = self.tokens(sentence)
        return self._shown_rows(input_facts(self.terminals(words) if self.matcher else words))

    def _name_of(self, terminal: str) -> str:
        return self.matcher.name_of(terminal) if self.matcher else terminal

    @property
    def _shown_grammar(self) -> Pmcfg:
        grammar = self.grammar
        if not grammar.open_terminals:
            return grammar
        if not grammar.words.isdisjoint(map(self._name_of, grammar.open_terminals)):
            grammar.require_fixed_words("telling a word from a terminal that is spelt like it")
        return grammar.respelt(lambda word: (self._name_of(word),))

    def _shown_rows(self, facts: dict[str, list[Row]]) -> dict[str, list[Row]]:
        if not self.grammar.open_terminals:
            return facts

        def named(row: Row) -> Row:
            return tuple([self._name_of(each) if isinstance(each, str) else each for each in row])

        return {name: list(map(named, rows)) for name, rows in facts.items()}

    @property
    def parser(self) -> Parser:
        return self._part("parser", self._build_parser)

    @collector_paused()
    def _build_parser(self) -> Parser:
        grammar, engine, limits = self.grammar, self.settings.engine, self.settings.limits
        if engine == "native" and grammar.is_exact:  # others call functions
            return kept_parser(grammar, self.settings.strategy, limits, self._entry)
        parser = Parser(grammar, translate(grammar, self.settings.strategy, limits), engine, limits)
        if (grammar.deduction, engine, self.settings.strategy) == ("features", "native", "earley"):
            from gramlog.solvers.parsing.feature_lists import FeatureLists

            parser.long_lists = FeatureLists(grammar, limits)
        return parser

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
        from gramlog.solvers.parsing.bounded import bounded_parser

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
    def tracer(self) -> "Tracer":
        from gramlog.solvers.parsing.trace import Tracer

        settings = self.settings.strategy, self.settings.engine, self.settings.limits
        return self._part("tracer", lambda: Tracer(self._shown_grammar, *settings))

    @property
    def relations(self) -> "QueryRelations":
        from gramlog.solvers.parsing.query_relations import QueryRelations

        engine, limits = self.settings.engine, self.settings.limits
        return self._part(
            "relations", lambda: QueryRelations(self.formalism, engine, limits, lambda: self.parser)
        )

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
        from gramlog.compiler.exact_rules import ExactRules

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
            lambda: Intersector(self.formalism, self._terminal_of, *settings, self.matcher),
        )

    def _terminal_of(self, word: str) -> str:
        """The word of an arc may be lowered, but not split."""
        if self.settings.tokenizer.lower:
            [word] = Tokenizer(lower=True).words([word], self._known)
        return self.formalism.terminals((word,))[0]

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
            part._parts["matcher"] = self.matcher
            last = self._last_part = key, part
        return last[1]

    def through(self, parser: Parser) -> "Compiled":
        """Give the view that a parse needs, if it comes from a grammar derived from this one."""
        view = copy.copy(self)
        view._entry = None
        view.grammar, view._parts = parser.grammar, {"parser": parser, "matcher": self.matcher}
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
            if self.matcher and not self.matcher.are_fixed(arc.word for arc in automaton.arcs):
                raise GramlogError(
                    "a query on a pattern or a lattice needs terminals that are single fixed words"
                )
            return automaton_facts(self._intersector, self.relations, query.needed, automaton)
        if sentence is None and self.relations.need_a_sentence(query.needed):
            raise GramlogError("this goal needs a sentence")
        words = () if sentence is None else self.tokens(sentence)
        if self.matcher is None:
            return self.relations.facts(query.needed, words)
        lattice = self.matcher.lattice(words)
        found = self.relations.facts_over(
            query.needed, lattice.arcs, [lattice.end], range(lattice.end + 1)
        )
        if "word" in found:
            found["word"] = self.matcher.typed(words, lattice)
        return self._shown_rows(found)

    def explanation(self, sentence: Sentence) -> "Explanation":
        words = self.tokens(sentence)
        if self.matcher is None:
            return self.relations.explanation(words)
        lattice = self.matcher.lattice(words)
        if self.grammar.is_context_free:
            return self.relations.explanation(words, lattice)
        if not lattice.is_word_for_word:
            raise GramlogError(
                "a proof needs a context-free grammar, or terminals of one word or letter each"
            )
        return self.relations.explanation(words)
