"""A grammar with a transducer beneath it: what the grammar parses is the lattice of analyses.

In a query, positions are states of the lattice. A feature grammar takes only sentences, and only
through a machine with no weights.
"""

import math
import os
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NoReturn

from gramlog.automaton_forest import as_automaton
from gramlog.base.arguments import require_whole
from gramlog.base.errors import GramlogError
from gramlog.base.files import StrPath, read_source
from gramlog.base.frames import LazyRows, Rows
from gramlog.base.stored import stored
from gramlog.compiled import Compiled, Input, Rules, Sentence, checked_automaton
from gramlog.forest import Forest
from gramlog.grammar import Answer, Grammar
from gramlog.grammars.finite_state.arcs import AnyWord
from gramlog.grammars.finite_state.automaton import Automaton, Transducer
from gramlog.grammars.finite_state.edits import alignment
from gramlog.grammars.finite_state.filters import at_most, without
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.text.lexer import Words, tokens
from gramlog.language import REPAIR_COLUMNS, Repair
from gramlog.parse import PARSE_COLUMNS, Parse
from gramlog.solvers.language.by_length import up_to
from gramlog.solvers.language.repair import nearest
from gramlog.tagger import Tagger, as_tagger, is_tagger
from gramlog.through.analyses import Analyses, ThroughMachine, sentence_forest
from gramlog.through.tags import ThroughTagger

if TYPE_CHECKING:
    from gramlog.interpretation import Facts, Readings
    from gramlog.kb import Proof


class _WithoutSentences(Compiled):
    """So a job that has not been taught about analyses is refused, and never skips them."""

    def __init__(self, plain: Compiled) -> None:
        super().__init__(plain.formalism, plain.settings, plain._entry)
        self.lexer, self._parts, self._lock = plain.lexer, plain._parts, plain._lock

    def _refuse(self, *arguments: object, **keywords: object) -> NoReturn:
        raise GramlogError(
            "this job cannot go with --through: it needs the grammar's own terminals, in a row"
        )

    tokens = terminals = intersector = _refuse


def through(
    grammar: Grammar,
    machine: Transducer | Tagger | Grammar | StrPath,
    encoding: str | None = None,
) -> Grammar:
    """Earlier pickles name this function."""
    if isinstance(machine, str | os.PathLike):
        limits = grammar._settings.limits
        tags = os.path.isfile(machine) and is_tagger(read_source(machine, limits, encoding))
        machine = (Tagger.load if tags else Transducer.load)(
            machine, encoding=encoding, limits=limits
        )
    if not isinstance(machine, Transducer):
        machine = as_tagger(machine)
    return AnalysingGrammar(grammar, machine)


@stored("AnalysingGrammar")
class AnalysingGrammar(Grammar):
    def __init__(self, grammar: Grammar, machine: Transducer | Tagger) -> None:
        super().__init__(grammar._formalism, grammar._settings, grammar._provenance)
        self._compiled = _WithoutSentences(grammar._compiled)
        self._plain, self._machine = grammar, machine
        grammar._formalism.require_words("--through")
        self._beneath = (
            ThroughTagger(grammar._compiled, machine)
            if isinstance(machine, Tagger)
            else ThroughMachine(grammar._compiled, machine)
        )

    @property
    def weighted(self) -> bool:
        return self._plain.weighted or self._beneath.is_weighted

    def tokens(self, sentence: Sentence) -> Words:
        if self._settings.letters:
            return self._plain.tokens(sentence)
        words, tokenizer = tokens(sentence), self._settings.tokenizer
        return tokenizer.words(words, self._beneath.analyser) if any(tokenizer) else words

    def _forest(self, sentence: Input, asked: set[str]) -> Forest:
        if isinstance(sentence, Iterable):
            return sentence_forest(self._beneath, self.tokens(sentence))
        return self._analyses(checked_automaton(sentence)).forest()

    def _analyses(self, sentences: Automaton | str) -> Analyses:
        return Analyses(self._beneath, as_automaton(self._compiled, sentences))

    def _lattice(self, sentence: "Input | None") -> Automaton | None:
        if isinstance(sentence, Iterable):
            return self._beneath.lattice(self.tokens(sentence))
        return sentence and self._analyses(sentence).lattice

    def query(self, goal: str, sentence: "Input | None" = None, rules: Rules = "") -> Rows[Answer]:
        return self._plain.query(goal, self._lattice(sentence), rules)

    def why(
        self, goal: str, sentence: "Input | None" = None, rules: Rules = ""
    ) -> "list[tuple[Answer, Proof]]":
        return self._plain.why(goal, self._lattice(sentence), rules)

    def interpret(
        self, sentence: Sentence, k: int | None = None, *, model: "Facts | None" = None
    ) -> "Readings":
        from gramlog.interpretation import interpret

        return interpret(self.parse(sentence), k, model)

    def generate(self, max_length: int | None = None) -> Iterator[Words]:
        return self.complete("...", max_length)

    def kbest(self, k: int) -> Rows[Parse]:
        return self._analyses("...").forest().kbest(k)

    def sample(self, n: int, seed: int | None = 0, *, length: int | None = None) -> Rows[Parse]:
        return self._analyses("..." if length is None else _row(length)).forest().sample(n, seed)

    def complete(self, pattern: Automaton | str, max_length: int | None = None) -> Iterator[Words]:
        if max_length is not None:
            require_whole("max_length", max_length)
        return self._by_length(as_automaton(self._compiled, pattern), max_length)

    def _by_length(self, pattern: Automaton, most: int | None) -> Iterator[Words]:
        for length in up_to(most):
            if not self._analyses((pattern & _row(length, or_more=True)).upper()).forest():
                return
            analyses = self._analyses((pattern & _row(length)).upper())
            if not analyses.is_finite and analyses.forest().count() == math.inf:
                raise GramlogError("sentences with infinitely many analyses cannot be listed")
            strings = self._plain.complete(analyses.lattice)
            yield from sorted({words for each in strings for words in analyses.sentences(each)})

    def best_completions(
        self, pattern: Automaton | str, max_length: int | None = None
    ) -> LazyRows[Parse]:
        automaton = as_automaton(self._compiled, pattern)
        if max_length is not None:
            require_whole("max_length", max_length)
            automaton = at_most(automaton, max_length)
        return LazyRows(self._best(automaton), PARSE_COLUMNS)

    def _best(self, sentences: Automaton) -> Iterator[Parse]:
        """Take the best sentence out of the automaton, and look again."""
        while parse := self._analyses(sentences).forest().best():
            yield parse
            sentences = without(sentences, [parse.words])

    def repair(
        self, sentence: Sentence, k: int = 5, *, max_edits: int | None = None
    ) -> Rows[Repair]:
        require_whole("k", k)
        if max_edits is not None:
            require_whole("max_edits", max_edits)
        words, limits = self.tokens(sentence), self._settings.limits
        self._plain._compiled.intersector("repair").require_no_copying("repair")
        if not k or not self._analyses("...").forest():
            return Rows([], REPAIR_COLUMNS)
        found = nearest(words, self._best, k, max_edits, limits)
        repairs = (Repair(each.words, tuple(alignment(words, each.words)), each) for each in found)
        return Rows(repairs, REPAIR_COLUMNS)

    def reversed(self) -> Grammar:
        return through(self._plain.reversed(), self._machine)

    def subs(self, /, **values: object) -> Grammar:
        return through(self._plain.subs(**values), self._machine)

    def _rewritten(self, formalism: Formalism, notices: list[str]) -> Grammar:
        return through(self._plain._rewritten(formalism, notices), self._machine)

    def _stored(self) -> dict[str, object]:
        return {"grammar": self._plain, "machine": self._machine}

    def __copy__(self) -> Grammar:
        return through(self._plain, self._machine)

    def __eq__(self, other: object) -> bool:
        is_alike = isinstance(other, AnalysingGrammar) and self._machine == other._machine
        return is_alike and super().__eq__(other)

    def __hash__(self) -> int:
        return super().__hash__()


def _row(length: int, or_more: bool = False) -> Automaton:
    require_whole("length", length)
    arcs = [(at, min(at + 1, length), AnyWord()) for at in range(length + or_more)]
    return Automaton(arcs, 0, length)
