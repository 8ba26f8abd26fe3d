"""Cut a sentence into words, find the terminals that they match, and name those for people."""

from collections.abc import Container, Iterable
from functools import cached_property
from typing import TYPE_CHECKING, cast

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError, warn
from gramlog.base.files import nfc
from gramlog.base.limits import Limits
from gramlog.base.wording import shortened
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.grammars.text.lattice import Lattice
from gramlog.grammars.tokenizer import Tokenizer

if TYPE_CHECKING:
    from gramlog.grammars.text.matching import WordMatcher

Words = tuple[str, ...]
_Rows = list[tuple[str | int, ...]]


def tokens(sentence: str | Iterable[str]) -> Words:
    if isinstance(sentence, str):
        return tuple(nfc(sentence).split())
    has_words = isinstance(sentence, Iterable) and not isinstance(sentence, (set, frozenset, bytes))
    words = tuple(sentence) if has_words else cast(Words, (sentence,))
    try:
        words = words if "".join(words).isascii() else tuple(map(nfc, words))
    except TypeError:
        odd = next(word for word in words if not isinstance(word, str))
        raise GramlogError(
            f"a sentence is a string or a sequence of them, but here is {odd!r}"
        ) from None
    return tuple(map(str, words)) if words and hasattr(words[0], "item") else words  # numpy's


def warn_of_sentences(unknown: Iterable[str]) -> None:
    """Where unknown words get a score, a list of sentences would pass for one sentence."""
    if spaced := [word for word in unknown if " " in word.strip()]:
        warn(
            f'"{shortened(spaced[0], 40)}" is read as one unknown word, as a list is the words of '
            "one sentence; for several sentences, make a call for each"
        )


class Lexer:
    def __init__(
        self, formalism: Formalism, tokenizer: Tokenizer, letters: bool, limits: Limits
    ) -> None:
        self._formalism, self._tokenizer, self._limits = formalism, tokenizer, limits
        self.reads_characters = letters or formalism.raw_text is not None

    @cached_property
    def matcher(self) -> "WordMatcher | None":
        """It is None for a grammar of fixed words, each of which is one word of a sentence."""
        grammar, formalism = self._formalism.pmcfg, self._formalism
        has_phrases = len(f".{''.join(grammar.words)}.".split(maxsplit=1)) > 1
        if not (self.reads_characters or has_phrases or grammar.open_terminals):
            return None
        from gramlog.grammars.text.matching import LetterMatcher, TextMatcher, WordMatcher

        if not self.reads_characters:
            return WordMatcher(formalism)
        return (TextMatcher if formalism.raw_text else LetterMatcher)(formalism, self._limits)

    @property
    def _known(self) -> Container[str]:
        return self.matcher or self._formalism.vocabulary

    def tokens(self, sentence: str | Iterable[str]) -> Words:
        if self.reads_characters and self.matcher:
            text = sentence if isinstance(sentence, str) else "".join(tokens(sentence))
            return self._tokenizer.letters(self.matcher.cut(text), self._known)
        words = tokens(sentence)
        return self._tokenizer.words(words, self._known) if any(self._tokenizer) else words

    def unmatched(self, words: Words) -> Words:
        """Leave out the words that are known as part of a terminal, or by a regular expression."""
        if (matcher := self.matcher) is None:
            return words
        lacking = {word for word in set(words) if word not in matcher}
        return tuple([word for word in words if word in lacking]) if lacking else ()

    def terminals(self, words: Words) -> Words | Lattice:
        if self.matcher is None:
            return self._formalism.terminals(words)
        with collector_paused():
            return self.matcher.lattice(words)

    def terminal_of(self, word: str) -> str:
        """Take the word of an arc, which may be lowered, but not split."""
        if self._tokenizer.lower:
            [word] = Tokenizer(lower=True).words([word], self._known)
        return self._formalism.terminals((word,))[0]

    def name_of(self, terminal: str) -> str:
        return self.matcher.name_of(terminal) if self.matcher else terminal

    def named_path(self, words: Words, job: str) -> Words:
        """Name the terminal of each match, for a job that takes no lattice."""
        path = self.matcher.lattice(words).only_path(words, job) if self.matcher else words
        return tuple(map(self.name_of, path))

    def named_grammar(self) -> Pmcfg:
        """Give rules for people to read, where a regular expression is a word like any other."""
        grammar = self._formalism.pmcfg
        if not grammar.open_terminals:
            return grammar
        if not grammar.words.isdisjoint(map(self.name_of, grammar.open_terminals)):
            grammar.require_fixed_words("telling a word from a terminal that is spelt like it")
        return grammar.respelt(lambda word: (self.name_of(word),))

    def named_facts(self, facts: dict[str, _Rows]) -> dict[str, _Rows]:
        if not self._formalism.pmcfg.open_terminals:
            return facts

        def named(row: tuple[str | int, ...]) -> tuple[str | int, ...]:
            return tuple([self.name_of(each) if isinstance(each, str) else each for each in row])

        return {name: list(map(named, rows)) for name, rows in facts.items()}
