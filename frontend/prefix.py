"""The first words of a sentence, with what the grammar has made of them so far."""

from typing import Any, NamedTuple

from gramlog.base.frames import KeyedRows
from gramlog.base.stored import stored
from gramlog.compiled import Compiled, Sentence
from gramlog.grammars.text.lexer import Words
from gramlog.prediction import (
    NEXT_COLUMNS,
    as_shown,
    log_prefix,
    next_words,
    terminal_choices,
)
from gramlog.solvers.forest.columns import Column
from gramlog.solvers.prediction.incremental import Incremental
from gramlog.solvers.prediction.predictor import ranked

# The words before and the last ones. Python frees deep tuples without recursion.
_History = tuple["_History", Words] | None


class _Shared(NamedTuple):
    grammar: object
    compiled: Compiled
    incremental: Incremental | None  # without it, each question parses all the words again


@stored("Prefix", shared=True)
class Prefix:
    """The first words of a sentence. It never changes, so a search can branch from it."""

    __slots__ = ("_column", "_history", "_shared")

    def __init__(self, shared: _Shared, history: _History, column: Column | None) -> None:
        self._shared, self._history, self._column = shared, history, column

    @property
    def words(self) -> tuple[str, ...]:
        """The words so far."""
        pieces, history = [], self._history
        while history:
            history, last = history
            pieces.append(last)
        return tuple([word for piece in reversed(pieces) for word in piece])

    @property
    def log_weight(self) -> float:
        """The natural log of the total weight of the sentences that begin so."""
        _, compiled, incremental = self._shared
        if incremental and self._column and self._history:
            return incremental.log_weight(self._column)
        return log_prefix(compiled, self.words)

    def advance(self, word: Sentence) -> "Prefix":
        """Give the prefix that is longer by this word, or by these words.

        Under a context-free grammar, only the new words are parsed.
        """
        return self._with(self._shared.compiled.tokens(word))

    def _with(self, words: Words) -> "Prefix":
        (_, compiled, incremental), column = self._shared, self._column
        if incremental and column:
            for terminals in terminal_choices(compiled, words):
                column = incremental.advance(column, terminals)
        return Prefix(self._shared, (self._history, words), column) if words else self

    def next_words(self) -> KeyedRows[str | None, float]:
        """Map each word that can come next, and None for the end, to its probability."""
        _, compiled, incremental = self._shared
        if not (incremental and self._column):
            return KeyedRows(next_words(compiled, self.words), NEXT_COLUMNS)
        shares = ranked(incremental.following(self._column))
        return KeyedRows(as_shown(shares) if compiled.matcher else shares, NEXT_COLUMNS)

    def __repr__(self) -> str:
        return f"<Prefix {' '.join(self.words)!r}>"

    def _stored(self) -> dict[str, Any]:
        return {"grammar": self._shared.grammar, "words": self.words}

    @staticmethod
    def _restored(grammar: Any, words: Words) -> "Prefix":
        return empty_prefix(grammar, grammar._compiled)._with(words)


def empty_prefix(grammar: object, compiled: Compiled) -> Prefix:
    if compiled.chain:
        return Prefix(_Shared(grammar, compiled, None), None, None)
    predictor = compiled.predictor("predicting words")
    predictor.require_prefixes("predicting words")
    incremental = predictor.incremental
    start = incremental.start if incremental else None
    return Prefix(_Shared(grammar, compiled, incremental), None, start)


restore_prefix = Prefix._restored  # earlier pickles name it
