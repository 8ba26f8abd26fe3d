"""Match the terminals of a grammar that has more than fixed words, one to each word typed.

There are three ways to read a sentence: as words, as letters, and as raw text.
"""

import random
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate, product

from gramlog.base.errors import GramlogError
from gramlog.base.files import nfc
from gramlog.base.limits import Limits
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.notation.terminals import MARK, is_regex, is_unknown, regex_of, shown
from gramlog.grammars.text.examples import some_match
from gramlog.grammars.text.lattice import Lattice, Match
from gramlog.grammars.text.regex import Regex
from gramlog.grammars.text.regex_program import RegexProgram
from gramlog.grammars.text.scanner import Scanner

Words = tuple[str, ...]


class WordMatcher:
    """A word matches itself and each expression that describes it; else the unknown word."""

    gap = " "  # between words

    def __init__(self, formalism: Formalism) -> None:
        self.formalism, self.grammar = formalism, formalism.pmcfg
        marked = self.grammar.open_terminals
        self.regexes = {
            each: Regex(RegexProgram(regex_of(each))) for each in filter(is_regex, marked)
        }
        self._unknown = [each for each in marked if is_unknown(each)]

    def cut(self, text: str) -> Words:
        return tuple(nfc(text).split())

    def word_spans(self, words: Words, lattice: Lattice) -> list[tuple[str | int, ...]]:
        """Give each word with its start and end."""
        return [(word, at, at + 1) for at, word in enumerate(words)]

    def are_fixed(self, words: Iterable[object]) -> bool:
        """Tell whether each of these words can match only the terminal that is spelt like it."""
        is_by_word = self.gap and not self.grammar.open_terminals
        return bool(is_by_word) and self._in_phrases.isdisjoint(words)

    def parts(self, terminal: str) -> Words:
        """Give the words, or the letters, that a fixed terminal is made of."""
        return (terminal,) if terminal.startswith(MARK) else tuple(terminal.split()) or (terminal,)

    @cached_property
    def _phrases(self) -> dict[str, list[tuple[str, Words]]]:
        phrases = defaultdict(list)
        for terminal in sorted(self.grammar.words):
            if (parts := self.parts(terminal)) != (terminal,):
                phrases[parts[0]].append((terminal, parts))
        return dict(phrases)

    @cached_property
    def _in_phrases(self) -> set[str]:
        return {part for own in self._phrases.values() for _, parts in own for part in parts}

    @cached_property
    def _vocabulary(self) -> frozenset[str]:
        return self.formalism.vocabulary

    def __contains__(self, word: object) -> bool:
        """Tell whether the grammar knows a word, if only as a part of a terminal."""
        if word in self._vocabulary or word in self._in_phrases:
            return True
        return any(regex.matches(str(word)) for regex in self.regexes.values())

    def lacks(self, word: str) -> bool:
        stands_for = self.formalism.terminals((word,))[0]
        return not (self._unknown or word in self or stands_for in self.grammar.words)

    def lacking(self, words: Words, lattice: Lattice) -> list[str]:
        lacking = list(filter(self.lacks, dict.fromkeys(words)))
        within = {word for _, i, j in lattice.arcs for word in words[i:j]} if lacking else set()
        return [word for word in lacking if word not in within]

    def terminals_of(self, word: str) -> list[str]:
        """List what one word matches, once each fixed terminal is split into its `parts`."""
        if word in self.grammar.open_terminals:  # as a wildcard has found it
            return [word]
        found = self._matching(word)
        if word in self._in_phrases and word not in found:
            found.append(word)
        return found or self._unknown or [word]

    def _matching(self, word: str) -> list[str]:
        [own] = self.formalism.terminals((word,))
        found = [own] if own in self.grammar.words and not own.startswith(MARK) else []
        found += [each for each in self._unknown if shown(each) == word]
        return found + [each for each, regex in self.regexes.items() if regex.matches(word)]

    def lattice(self, words: Words) -> Lattice:
        arcs: list[Match] = []
        longer, covered = self._matches_of_several(words), 0
        for start, word in enumerate(words):
            found = [(terminal, start, start + 1) for terminal in self._matching(word)]
            found += longer.get(start, ())
            found += [
                (terminal, start, start + len(parts))
                for terminal, parts in self._phrases.get(word, ())
                if words[start : start + len(parts)] == parts
            ]
            covered = max([covered, *(end for _, _, end in found)])
            if covered <= start and word not in self._in_phrases:
                found = [(terminal, start, start + 1) for terminal in self._unknown]
            arcs += found
        return Lattice(arcs, [" ".join(words[i:j]) for _, i, j in arcs], len(words))

    @cached_property
    def _of_several(self) -> list[str]:
        """The expressions that name a space, and so may match several words."""
        return [
            terminal
            for terminal, regex in self.regexes.items()
            if regex.program.longest > 1 and regex.program.names(" ")
        ]

    def _matches_of_several(self, words: Words) -> dict[int, list[Match]]:
        if not self._of_several:
            return {}
        text, found = " ".join(words), defaultdict[int, list[Match]](list)
        offsets = list(accumulate((len(word) + 1 for word in words), initial=0))
        ending = {offset - 1: position for position, offset in enumerate(offsets)}
        for terminal, start in product(self._of_several, range(len(words))):
            rest = text[offsets[start] :]
            ends = self.regexes[terminal].ends(rest, 0, len(rest))
            stops = (ending.get(offsets[start] + end, 0) for end in ends)
            found[start] += [(terminal, start, stop) for stop in stops if stop > start + 1]
        return found

    def name_of(self, terminal: str) -> str:
        return shown(terminal)

    def past_ignored(self, words: Words, position: int) -> int:
        return position

    def require_word_for_word(self, job: str) -> None:
        """Refuse a job that counts words, if a terminal has no set number of them."""
        if self._of_several:
            raise GramlogError(
                f"{job} goes word by word, and {shown(self._of_several[0])} may take in several "
                "at once; write a terminal for each word"
            )

    def texts_for(self, terminals: Sequence[str], chance: random.Random) -> Words:
        """Give text for each terminal, with an example in the place of an expression."""
        return tuple(self._example(each, chance) for each in terminals)

    def _example(self, terminal: str, chance: random.Random) -> str:
        if terminal not in self.regexes:
            return shown(terminal)
        if (word := some_match(self.regexes[terminal], chance)) is None:
            raise GramlogError(f"found no example of what {self.name_of(terminal)} matches")
        return word

    def regrouped(self, words: Words, terminals: Sequence[str]) -> Words:
        """Give the text of each terminal, from words that match their `parts` one to one."""
        remaining = iter(words)
        pieces = ([next(remaining) for _ in self.parts(each)] for each in terminals)
        return tuple(map(self.gap.join, pieces))

    def sentence(self, texts: Sequence[str]) -> Words:
        """Give the words of a sentence whose terminals match these texts."""
        return tuple(texts)


class LetterMatcher(WordMatcher):
    """Each character is a word, and a terminal matches a run of them."""

    gap = ""

    def __init__(self, formalism: Formalism, limits: Limits) -> None:
        super().__init__(formalism)
        self.scanner = Scanner(self.grammar, formalism.raw_text, limits)

    def cut(self, text: str) -> Words:
        """White space counts only in a grammar that has a terminal for some."""
        counts = any(map(self.scanner.knows, " \t\n"))
        return tuple(nfc(text if counts else "".join(text.split())))

    def parts(self, terminal: str) -> Words:
        return (terminal,) if terminal.startswith(MARK) else tuple(terminal)

    def __contains__(self, word: object) -> bool:
        return self.scanner.knows(str(word))

    def lattice(self, words: Words) -> Lattice:
        return self.scanner.lattice("".join(words))

    def past_ignored(self, words: Words, position: int) -> int:
        return self.scanner.starts("".join(words), position)[-1]

    def require_word_for_word(self, job: str) -> None:
        for terminal, regex in self.regexes.items():
            if regex.program.longest > 1 or regex.program.sees_outside:
                raise GramlogError(
                    f"{job} goes letter by letter, and {shown(terminal)} takes in several at "
                    "once; write it as rules over single letters"
                )

    def sentence(self, texts: Sequence[str]) -> Words:
        return tuple("".join(texts))


class TextMatcher(LetterMatcher):
    """The text is taken as it stands, and the grammar says what to ignore in it."""

    def __init__(self, formalism: Formalism, limits: Limits) -> None:
        super().__init__(formalism, limits)
        assert formalism.raw_text is not None
        self._names = formalism.raw_text.names
        self.regexes = {each: Regex(regex.program, True) for each, regex in self.regexes.items()}

    def cut(self, text: str) -> Words:
        return tuple(text)

    def word_spans(self, words: Words, lattice: Lattice) -> list[tuple[str | int, ...]]:
        """The words of a text are the matches that lie on a path through it."""
        useful = lattice.trimmed()
        pairs = zip(useful.texts, useful.arcs, strict=True)
        return list(dict.fromkeys((text, start, end) for text, (_, start, end) in pairs))

    def parts(self, terminal: str) -> Words:
        return (terminal,)

    def name_of(self, terminal: str) -> str:
        return self._names.get(terminal) or shown(terminal)

    def require_word_for_word(self, job: str) -> None:
        self.formalism.require_words(job)

    def sentence(self, texts: Sequence[str]) -> Words:
        """The whole text is one word, so that whoever prints it adds no spaces."""
        gap = " " if self.scanner.starts(" ", 0)[-1] else ""
        return (gap.join(texts),) if texts else ()
