"""The methods of Grammar that speak of its whole language. They only delegate."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from gramlog.base.errors import GramlogError
from gramlog.base.files import StrPath
from gramlog.base.frames import KeyedRows, LazyRows, Rows
from gramlog.compiled import Compiled, Sentence
from gramlog.forest import Forest
from gramlog.parse import PARSE_COLUMNS, Parse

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
        """Yield each sentence of up to `max_length` words once, as a tuple.

        It is lazy: the shortest come first, and then the order is that of the words.
        """
        from gramlog.language import generate

        return generate(self._compiled, max_length)

    def kbest(self, k: int) -> Rows[Parse]:
        """List a `Parse` for each of the `k` heaviest derivations of any sentence.

        With no weights they are the smallest. The list has `to_pandas()`.
        """
        from gramlog.language import kbest

        return Rows(kbest(self._compiled, k), PARSE_COLUMNS)

    def sample(self, n: int, seed: int | None = 0, *, length: int | None = None) -> Rows[Parse]:
        """List `n` parses drawn by weight, among all sentences or those of `length` words.

        The same `seed` gives the same draw, and None a new one. The list has `to_pandas()`.
        """
        from gramlog.language import sample

        return Rows(sample(self._compiled, n, seed, length), PARSE_COLUMNS)

    def complete(
        self, pattern: "Automaton | str", max_length: int | None = None
    ) -> Iterator[tuple[str, ...]]:
        """Yield the sentences that match a pattern's text or an `Automaton`.

        They have up to `max_length` words, and come in the order of `generate`.
        """
        from gramlog.language import complete

        return complete(self._compiled, pattern, max_length)

    def best_completions(
        self, pattern: "Automaton | str", max_length: int | None = None
    ) -> LazyRows[Parse]:
        """Yield the best parse of each sentence of up to `max_length` words that matches.

        The best of them come first. The iterator has `to_pandas()`.
        """
        from gramlog.language import best_completions

        return LazyRows(best_completions(self._compiled, pattern, max_length), PARSE_COLUMNS)

    def repair(
        self, sentence: Sentence, k: int = 5, *, max_edits: int | None = None
    ) -> "Rows[Repair]":
        """List a `Repair` for each of the `k` best sentences that the fewest word edits make.

        The list is empty if that takes more than `max_edits`. It has `to_pandas()`.
        """
        from gramlog.language import REPAIR_COLUMNS, repair

        words = self._compiled.tokens(sentence)
        return Rows(repair(self._compiled, words, k, max_edits), REPAIR_COLUMNS)

    def compare(self, other: "LanguageMethods", max_length: int) -> "LazyRows[Difference]":
        """Yield each `Difference` from another grammar, up to `max_length` words, shortest first.

        The iterator has `to_pandas()`.
        """
        from gramlog.language import compare

        if not isinstance(other, LanguageMethods):
            raise GramlogError(f"expected a Grammar to compare with, not {type(other).__name__}")
        found = compare(self._compiled, other._compiled, max_length)
        return LazyRows(found, ("sentence", "accepted_by"))

    def log_prefix(self, prefix: Sentence) -> float:
        """Give the natural log of the total weight of the sentences that begin with these words."""
        from gramlog.prediction import log_prefix

        return log_prefix(self._compiled, self._compiled.tokens(prefix))

    def next_words(self, prefix: Sentence) -> KeyedRows[str | None, float]:
        """Map each word that can come next, and None for the end, to its probability.

        The dict has `to_pandas()`.
        """
        from gramlog.prediction import NEXT_COLUMNS, next_words

        return KeyedRows(next_words(self._compiled, self._compiled.tokens(prefix)), NEXT_COLUMNS)

    def prefix(self, words: Sentence = ()) -> "Prefix":
        """Give the `Prefix` of these `words`, to go on with a word at a time."""
        from gramlog.prefix import empty_prefix

        return empty_prefix(self, self._compiled).advance(words)

    def surprisal(
        self, sentence: Sentence, entropy: bool = False, *, memory: str | None = None
    ) -> "Surprisal":
        """Give the `Surprisal` of each word; with `entropy`, also that of what is still possible.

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
        """Give the `Run` of a parser on the best parse, or on that of this `rank`, from 1.

        `method` is "top-down", "bottom-up" or "left-corner". In its place, `trigger` announces each
        rule after so many of its children; `triggers`, a path or a map from rule to number, gives
        some rules their own. `search` counts what a backtracking parser would try, and `oracles`
        narrow that: "first-word", "left-corner" or both. `beam` is the threshold of a top-down
        beam, which is divided equally among rules, or with `by_weight` by their weights.
        """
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
