"""The methods of Grammar that speak of its whole language. They only delegate."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from gramlog.base.errors import GramlogError
from gramlog.base.files import StrPath
from gramlog.compiled import Compiled, Sentence
from gramlog.forest import Forest
from gramlog.parse import Parse

if TYPE_CHECKING:
    from fractions import Fraction

    from gramlog.grammars.finite_state.automaton import Automaton
    from gramlog.language import Difference, Repair
    from gramlog.prefix import Prefix
    from gramlog.steps import Run
    from gramlog.surprisal import Surprisal


class LanguageMethods:
    _compiled: Compiled

    def generate(self, max_length: int | None = None) -> Iterator[tuple[str, ...]]:
        """Yield each sentence once, lazily: shortest first, and then in the order of the words."""
        from gramlog.language import generate

        return generate(self._compiled, max_length)

    def kbest(self, k: int) -> list[Parse]:
        """Give the heaviest derivations of any sentence, or with no weights the smallest."""
        from gramlog.language import kbest

        return kbest(self._compiled, k)

    def sample(self, n: int, seed: int | None = 0, *, length: int | None = None) -> list[Parse]:
        """Draw derivations in proportion to their weight, among all or those of `length` words."""
        from gramlog.language import sample

        return sample(self._compiled, n, seed, length)

    def complete(
        self, pattern: "Automaton | str", max_length: int | None = None
    ) -> Iterator[tuple[str, ...]]:
        """Yield the sentences that match, in the order of `generate`."""
        from gramlog.language import complete

        return complete(self._compiled, pattern, max_length)

    def best_completions(
        self, pattern: "Automaton | str", max_length: int | None = None
    ) -> Iterator[Parse]:
        """Yield the best parse of each sentence that matches, from the best of them down."""
        from gramlog.language import best_completions

        return best_completions(self._compiled, pattern, max_length)

    def repair(
        self, sentence: Sentence, k: int = 5, *, max_edits: int | None = None
    ) -> "list[Repair]":
        """Give the `k` best of the sentences that the fewest word edits make of this one."""
        from gramlog.language import repair

        return repair(self._compiled, self._compiled.tokens(sentence), k, max_edits)

    def compare(self, other: "LanguageMethods", max_length: int) -> "Iterator[Difference]":
        """Yield the sentences that just one of the grammars accepts, shortest first."""
        from gramlog.language import compare

        if not isinstance(other, LanguageMethods):
            raise GramlogError(f"expected a Grammar to compare with, not {type(other).__name__}")
        return compare(self._compiled, other._compiled, max_length)

    def log_prefix(self, prefix: Sentence) -> float:
        """Give the natural log of the total weight of the sentences that begin with these words."""
        from gramlog.prediction import log_prefix

        return log_prefix(self._compiled, self._compiled.tokens(prefix))

    def next_words(self, prefix: Sentence) -> dict[str | None, float]:
        """Map each word that can come next, and None for the end, to its probability."""
        from gramlog.prediction import next_words

        return next_words(self._compiled, self._compiled.tokens(prefix))

    def prefix(self, words: Sentence = ()) -> "Prefix":
        """Begin a sentence, to go on with it a word at a time."""
        from gramlog.prefix import empty_prefix

        return empty_prefix(self, self._compiled).advance(words)

    def surprisal(
        self, sentence: Sentence, entropy: bool = False, *, memory: str | None = None
    ) -> "Surprisal":
        """Give a row for each word; with `entropy`, also that of the derivations still possible.

        `memory` is a method of `steps`, and adds the size of its stack after each word.
        """
        from gramlog.prediction import surprisal

        table = surprisal(self._compiled, words := self._compiled.tokens(sentence), entropy)
        if memory is None:
            return table
        from gramlog.steps import StepParser

        return replace(table, memory=StepParser(self, memory).memory(words))

    def steps(
        self,
        sentence: Sentence,
        method: str | None = None,
        *,
        trigger: int | None = None,
        triggers: StrPath | Mapping[str, int] | None = None,
        rank: int = 1,
        search: bool = False,
        oracles: str | Iterable[str] = (),
        beam: "float | Fraction | str | None" = None,
        by_weight: bool = False,
    ) -> "Run":
        """Give the run of a "top-down", "bottom-up" or "left-corner" parser on the best parse."""
        from gramlog.steps import StepParser

        parser = StepParser(
            self,
            method,
            trigger=trigger,
            triggers=triggers,
            rank=rank,
            search=search,
            oracles=oracles,
            beam=beam,
            by_weight=by_weight,
        )
        return parser.run(Forest(self._compiled, self._compiled.tokens(sentence), set()))

    def entropy(self) -> float:
        """Give the entropy of the grammar's derivations, in bits. It may be `math.inf`."""
        from gramlog.prediction import entropy

        return entropy(self._compiled)

    def expected_length(self) -> float:
        """Give the mean number of words in a sentence. It may be `math.inf`."""
        from gramlog.prediction import expected_length

        return expected_length(self._compiled)
