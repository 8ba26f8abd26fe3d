"""Why a sentence is rejected.

rejected: "the dog the cat"
  the dog the cat
          ^^^ after "the dog" the grammar expects: barks, chased, in, with
"""

from collections.abc import Iterator, Set
from dataclasses import dataclass, field

from gramlog.base.errors import display_width, near_spellings
from gramlog.base.stored import stored
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.grammars.tokenizer import Tokenizer

_MOST_EXPECTED = 12
_MOST_UNKNOWN = 5
_CONTEXT = 10  # words shown on each side of the fault


@stored("Rejection")
@dataclass(frozen=True)
class Rejection:
    """`position` counts the words of the longest prefix that begins some sentence.

    `expected` has the sorted words that can follow that prefix, and then None if it can stop.
    `unknown` has the words of the sentence that the grammar lacks.
    Unless `exact`, the position and the expected words are only an upper bound. If they
    cannot be found, or only at too great a cost, the position is None and no word is expected.

    `words` is the sentence, and `repairable` tells whether the grammar's `repair` can be asked.
    `str()` gives the message that `gramlog accepts` prints.
    """

    words: tuple[str, ...]
    position: int | None
    expected: list[str | None]
    unknown: list[str]
    _vocabulary: Set[str] = field(repr=False, compare=False)
    exact: bool = True
    repairable: bool = True  # whether `Grammar.repair` works on this grammar
    _why_no_position: str = field(
        default=Pmcfg.why_no_position, repr=False, compare=False, kw_only=True
    )

    def near_spellings(self, word: str) -> list[str]:
        """Find up to three words of the grammar that are spelt much like this one."""
        return near_spellings(word, self._vocabulary)

    @property
    def helpful_options(self) -> list[str]:
        """Which of "lower" and "tokenize" would leave the fewest unknown words."""
        known, fewest, helpful = self._vocabulary, len(self.unknown), Tokenizer()
        for tokenizer in (Tokenizer(lower=True), Tokenizer(tokenize=True), Tokenizer(True, True)):
            mended = (tokenizer.words([word], known) for word in self.unknown)
            left = sum(not all(word in known for word in words) for words in mended)
            if left < fewest:
                fewest, helpful = left, tokenizer
        return [name for name, is_on in helpful._asdict().items() if is_on]

    def __str__(self) -> str:
        lines = [f'rejected: "{self._shown(0, 4 * _CONTEXT)}"', *self._fault()]
        lines += self._unknown_lines()
        if len(self.unknown) > _MOST_UNKNOWN:
            lines.append(f"  and {len(self.unknown) - _MOST_UNKNOWN:,} more unknown words")
        if options := self.helpful_options:
            lines.append(f"  try {' '.join(f'--{option}' for option in options)}")
        return "\n".join(filter(None, lines))

    def _unknown_lines(self) -> Iterator[str]:
        for word in self.unknown[:_MOST_UNKNOWN]:
            near = " or ".join(self.near_spellings(word))
            yield f'  unknown word "{word}"{near and f"; did you mean {near}?"}'

    def _fault(self) -> list[str]:
        if self.position is None:
            return [f"  the position of the fault is unknown: {self._why_no_position}"]
        before = self._shown(max(0, self.position - _CONTEXT), self.position)
        after = self._shown(self.position, self.position + _CONTEXT, opening=False)
        fault = self.words[self.position] if self.position < len(self.words) else ""
        indent = " " * (display_width(before) + bool(before))
        place = f'after "{before}"' if before else "at the start"
        expectation = self._expectation(place, [w for w in self.expected if w is not None])
        lines = [
            f"  {before}{' ' if before and after else ''}{after}".rstrip(),
            f"  {indent}{'^' * max(1, display_width(fault))} {expectation}",
        ]
        if not self.exact:
            lines.append(
                "  the fault may lie earlier, and not all of these words may lead to a sentence"
            )
        return lines

    def _shown(self, start: int, end: int, opening: bool = True) -> str:
        lead = ["..."] if start and opening else []
        tail = ["..."] if end < len(self.words) and end != self.position else []
        return " ".join([*lead, *self.words[start:end], *tail])

    def _expectation(self, place: str, words: list[str], whole: str = "sentence") -> str:
        if not self.expected:
            return "the grammar has no sentence at all"
        shown = words[:_MOST_EXPECTED]
        if len(words) > len(shown):
            shown.append(f"and {len(words) - len(shown):,} more")
        if self.expected[-1] is None:
            shown.append(f"{'or ' * bool(words)}the end of the {whole}")
        return f"{place} the grammar expects: {', '.join(shown)}"
