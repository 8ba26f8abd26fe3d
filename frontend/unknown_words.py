"""Count the words that a grammar lacks, and find the flags that would make them known."""

import re
from collections.abc import Iterable

from gramlog.base.errors import notify
from gramlog.compiled import Compiled, Sentence
from gramlog.grammars.notation.terminals import is_unknown
from gramlog.grammars.tokenizer import Tokenizer

_CLASS = "<unk"  # how an induced grammar's classes of words begin
_MOST_KEPT = 1000  # distinct words, which are enough to choose flags by
_MOST_SHOWN = 3
_STOPPED = re.compile(r"\w\w[.?!]+\Z")


def unknown_among(compiled: Compiled, words: tuple[str, ...]) -> dict[str, bool]:
    """Map each word that the grammar lacks to whether a terminal stands in for it."""
    known, matcher = compiled.formalism.vocabulary, compiled.matcher
    lacking = compiled.lexer.unmatched(tuple([word for word in words if word not in known]))
    return {
        word: terminal != word or bool(matcher and not matcher.lacks(word))
        for word, terminal in zip(lacking, compiled.formalism.terminals(lacking), strict=True)
        if terminal == word or terminal.startswith(_CLASS)  # and not just another spelling
    }


def scores_unknown_words(compiled: Compiled) -> bool:
    has_classes = compiled.formalism.terminals(("\n",)) != ("\n",)  # no grammar has that word
    return has_classes or any(map(is_unknown, compiled.grammar.open_terminals))


class UnknownWords:
    """A tally over sentences."""

    def __init__(self, compiled: Compiled) -> None:
        self._compiled = compiled
        self._known = compiled.matcher or compiled.formalism.vocabulary
        self.total = self._words = self._scored = 0
        self._scored_examples: dict[str, None] = {}
        self._lacking: dict[str, bool] = {}  # whether it was scored with its sentence's full stop

    def add(self, sentence: Sentence, advise: bool = True) -> None:
        """Without `advise`, the sentence has had its own advice."""
        words = self._compiled.tokens(sentence)
        self._words += len(words)
        unknown = unknown_among(self._compiled, words)
        for word in filter(unknown.__contains__, words if unknown else ()):
            self.total += 1
            self._scored += unknown[word]
            if unknown[word] and len(self._scored_examples) <= _MOST_SHOWN:
                self._scored_examples[word] = None
            if advise and len(self._lacking) < _MOST_KEPT:
                is_last = unknown[word] and word == words[-1]
                self._lacking[word] = is_last and bool(_STOPPED.search(word))

    def knows(self, typed: str) -> bool:
        """Tell whether the grammar has this as a word, or has all its letters."""
        pieces = typed if self._compiled.reads_characters else [typed]
        return all(piece in self._known for piece in pieces)

    def tell_of(self, sentences: Iterable[Sentence]) -> None:
        """Add these, and give the advice as a notice."""
        for sentence in sentences:
            self.add(sentence)
        if advice := self.advice():
            notify(advice)

    def count(self) -> str:
        """Say how many words were scored as unknown ones, if any were."""
        if not self._scored:
            return ""
        verb = "is" if self._scored == 1 else "are"
        return (
            f"{self._scored:,} of {self._words:,} words {verb} not in the grammar, "
            f"and {verb} scored as unknown: {_listed(list(self._scored_examples))}"
        )

    def advice(self) -> str:
        """Name the fewest flags that would leave the fewest unknown words, if any would help."""
        given = self._compiled.settings.tokenizer._asdict()
        choices = [["lower"], ["tokenize"], ["lower", "tokenize"]]
        best: tuple[list[str], list[str]] = [], []
        for flags in choices[:1] if self._compiled.reads_characters else choices:
            if not any(given[flag] for flag in flags):
                tried = Tokenizer(**given | dict.fromkeys(flags, True))
                mended = [word for word in self._lacking if self._mends(tried, word)]
                best = (mended, flags) if len(mended) > len(best[0]) else best
        tip = " ".join(f"--{flag}" for flag in best[1])
        return tip and f"the grammar lacks {_listed(best[0])} as typed; try {tip}"

    def _mends(self, tokenizer: Tokenizer, word: str) -> bool:
        if tokenizer.tokenize and self._lacking[word]:
            return True
        return all(piece in self._known for piece in tokenizer.words([word], self._known))


def _listed(words: list[str]) -> str:
    shown = ", ".join(f'"{word[:40]}"' for word in words[:_MOST_SHOWN])
    return shown + ", ..." * (len(words) > _MOST_SHOWN)
