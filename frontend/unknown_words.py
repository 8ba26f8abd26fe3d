"""Count the words that a grammar lacks, and find the flags that would make them known."""

import re
import warnings
from collections import Counter
from collections.abc import Iterable

from gramlog.base.errors import GramlogNotice
from gramlog.compiled import Compiled, Sentence
from gramlog.grammars.tokenizer import Tokenizer

_MOST_KEPT = 1000  # distinct words; they only serve as examples
_MOST_SHOWN = 3
_STOPPED = re.compile(r"\w\w[.?!]+\Z")


class UnknownWords:
    """A tally over sentences."""

    def __init__(self, compiled: Compiled) -> None:
        self.any = False
        self._compiled = compiled
        self._known = compiled.formalism.vocabulary
        self._lacking = Counter[str]()
        self._ends_in_a_stop: set[str] = set()
        self._words = self._stood_in_for = 0
        self._examples: dict[str, None] = {}

    def add(self, sentence: Sentence, advise: bool = True) -> None:
        """Without `advise`, the sentence has had its own advice."""
        words = self._compiled.tokens(sentence)
        self._words += len(words)
        words, matcher = self._compiled.unmatched(words), self._compiled.matcher
        if self._known.issuperset(words):
            return
        for word, terminal in zip(words, self._compiled.formalism.terminals(words), strict=True):
            if not is_unknown(word, terminal, self._known):
                continue
            self.any = True
            if terminal != word or (matcher and not matcher.lacks(word)):
                self._stood_in_for += 1
                if len(self._examples) < _MOST_SHOWN:
                    self._examples[word] = None
            if advise and len(self._lacking) < _MOST_KEPT:
                self._lacking[word] += 1
                if word == words[-1] and _STOPPED.search(word):
                    self._ends_in_a_stop.add(word)

    def knows(self, typed: str) -> bool:
        """Tell whether the grammar has this as a word, or has all its letters."""
        words = tuple(typed) if self._compiled.reads_characters else (typed,)
        return self._known.issuperset(self._compiled.unmatched(words))

    def tell_of(self, sentences: Iterable[Sentence]) -> None:
        """Add these, and give the advice as a notice."""
        for sentence in sentences:
            self.add(sentence)
        if advice := self.advice():
            warnings.warn(GramlogNotice(advice), stacklevel=3)

    def count(self) -> str:
        """Say how many words were scored as unknown ones, if any were."""
        if not self._stood_in_for:
            return ""
        verb = "is" if self._stood_in_for == 1 else "are"
        return (
            f"{self._stood_in_for:,} of {self._words:,} words {verb} not in the grammar, "
            f"and {verb} scored as unknown: {_listed(self._examples, self._stood_in_for)}"
        )

    def advice(self) -> str:
        """Name the flags that would leave the fewest unknown words, if any would help."""
        settings = self._compiled.settings
        given = settings.tokenizer
        best: tuple[list[str], Tokenizer] = [], given
        for lower, tokenize in ((True, False), (False, True), (True, True)):
            tried = Tokenizer(lower or given.lower, tokenize or given.tokenize)
            if tried != given and not (tried.tokenize and self._compiled.reads_characters):
                mended = [word for word in self._lacking if self._mends(tried, word)]
                best = max(best, (mended, tried), key=lambda each: len(each[0]))
        mended, tried = best
        flags = [
            f"--{name}" for name in tried._fields if getattr(tried, name) > getattr(given, name)
        ]
        listed = _listed(mended, len(mended))
        return f"the grammar lacks {listed} as typed; try {' '.join(flags)}" if mended else ""

    def _mends(self, tokenizer: Tokenizer, word: str) -> bool:
        pieces = tokenizer.words([word], self._known)
        is_cut = word in self._ends_in_a_stop and tokenizer.tokenize
        return self._known.issuperset(pieces) or (is_cut and self._stood_in_for > 0)


def is_unknown(word: str, terminal: str, known: frozenset[str]) -> bool:
    return word not in known and (terminal == word or is_class(terminal))


def unknown_among(compiled: Compiled, words: tuple[str, ...]) -> set[str]:
    formalism, words = compiled.formalism, compiled.unmatched(words)
    pairs = zip(words, formalism.terminals(words), strict=True)
    return {word for word, terminal in pairs if is_unknown(word, terminal, formalism.vocabulary)}


def scores_unknown_words(compiled: Compiled) -> bool:
    return any(map(is_class, compiled.grammar.words))


def is_class(terminal: str) -> bool:
    return terminal.startswith("<unk")


def _listed(words: Iterable[str], count: int) -> str:
    shown = [f'"{word[:40]}"' for word in list(words)[:_MOST_SHOWN]]
    return ", ".join(shown) + ", ..." * (count > _MOST_SHOWN == len(shown))
