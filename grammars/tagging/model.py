"""What `tag`, `eval` and `--through` need from a tagger of any kind."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import NamedTuple


class TagSequence(NamedTuple):
    tags: tuple[str, ...]
    log_weight: float  # of the words and the tags together


class TagLattice(NamedTuple):
    """A path from state 0 to a final state has an arc for each word. Costs are -log weights."""

    arcs: Sequence[tuple[int, int, str, float]]  # source, target, tag, cost
    final: dict[int, float]


class TagModel(ABC):
    """Threads share a model, and it pickles, to go to a cluster."""

    @abstractmethod
    def knows(self, word: str) -> bool:
        """Whether the word is in the lexicon, so that its tags are no guess."""

    def emits(self, word: str) -> bool:
        """Whether some tag can emit the word."""
        return True

    def why_untagged(self, words: str) -> str:
        """Give the cause in a message about these words, which no tag emits."""
        return f"no tag can emit {words}"

    @abstractmethod
    def ranked(self, words: Sequence[str]) -> Iterator[TagSequence]:
        """Yield each sequence of weight above 0, best first."""

    def best(self, words: Sequence[str]) -> TagSequence | None:
        return next(self.ranked(words), None)

    @abstractmethod
    def posteriors(self, words: Sequence[str]) -> list[dict[str, float]]:
        """Give each word's tags with their probabilities in this sentence, which has some tags."""

    @abstractmethod
    def lattice(self, words: Sequence[str]) -> TagLattice:
        """Give one path for each sequence of `ranked`."""
