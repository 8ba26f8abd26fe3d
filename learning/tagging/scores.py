"""Score tags against gold tags, word by word."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from gramlog.base.errors import GramlogError
from gramlog.base.frames import data_frame
from gramlog.base.stored import stored
from gramlog.base.wording import shortened
from gramlog.grammars.tree import bracket_safe
from gramlog.learning.tagging.sentences import TaggedSentence

Pair = tuple[TaggedSentence, Sequence[str] | None]  # with the test's tags, if it has some

_MOST_CONFUSIONS = 10


@stored("TagEvaluation")
@dataclass(frozen=True)
class TagEvaluation:
    """The numbers of `sentences`, of `untagged` ones, of `words` and of `unknown_words`.

    `tagging_accuracy`, `exact_match` and `unknown_accuracy` are in per cent, and the words of an
    untagged sentence count as wrong. `confusions` has a gold tag, a test tag and a count for each
    kind of error, commonest first.
    """

    sentences: int
    untagged: int
    words: int
    tagging_accuracy: float
    exact_match: float
    unknown_words: int | None  # None if the known words were not given
    unknown_accuracy: float | None
    confusions: tuple[tuple[str, str, int], ...]  # gold tag, test tag and count; commonest first

    def as_dict(self) -> dict[str, Any]:
        """Give the JSON of `gramlog eval`."""
        shown = self.confusions[:_MOST_CONFUSIONS]
        return vars(self) | {
            "confusions": [{"gold": a, "test": b, "count": n} for a, b, n in shown]
        }

    def __str__(self) -> str:
        lines = [
            f"tagging accuracy  {self.tagging_accuracy:6.2f}  words: {self.words:,}",
            f"exact match       {self.exact_match:6.2f}  sentences: {self.sentences:,}",
        ]
        if self.untagged:
            lines[-1] += f", with no tags: {self.untagged:,}"
        if self.unknown_accuracy is not None:
            score = f"{self.unknown_accuracy:6.2f}  words: {self.unknown_words:,}"
            lines.insert(1, f"unknown words     {score}")
        if shown := self.confusions[:_MOST_CONFUSIONS]:
            lines.append("commonest confusions:")
            width = len(f"{shown[0][2]:,}")
            lines += [f"  {count:{width},}  {gold} taken for {test}" for gold, test, count in shown]
        return "\n".join(lines)

    def to_pandas(self) -> Any:
        """Give a DataFrame of all the confusions: `gold`, `test` and `count`."""
        return data_frame(self.confusions, ("gold", "test", "count"))


def scored(pairs: Iterable[Pair], known: Container[str] | None) -> TagEvaluation:
    counts, confusions = Counter[str](), Counter[tuple[str, str]]()
    for gold, tags in pairs:
        right = 0
        for word, wanted, got in zip(
            gold.words, gold.tags, tags or [""] * len(gold.tags), strict=True
        ):
            is_right = wanted == got or bracket_safe(wanted) == bracket_safe(got)
            right += is_right
            if got and not is_right:
                confusions[wanted, got] += 1
            if known is not None and word not in known:
                counts["unknown"] += 1
                counts["unknown right"] += is_right
        counts.update(sentences=1, untagged=int(tags is None), words=len(gold.words), right=right)
        counts["exact"] += right == len(gold.words)
    if not counts["words"]:
        raise GramlogError("there are no gold tags to score against")
    return TagEvaluation(
        counts["sentences"],
        counts["untagged"],
        counts["words"],
        100 * counts["right"] / counts["words"],
        100 * counts["exact"] / counts["sentences"],
        None if known is None else counts["unknown"],
        100 * counts["unknown right"] / counts["unknown"] if counts["unknown"] else None,
        tuple(sorted(((*pair, n) for pair, n in confusions.items()), key=lambda x: (-x[2], x))),
    )


def paired(gold: Iterable[TaggedSentence], test: Iterable[TaggedSentence]) -> Iterator[Pair]:
    """The test may lack sentences, as those that a tagger refused, but has none of its own."""
    remaining = enumerate(gold, 1)
    for number, each in enumerate(test, 1):
        passed = None
        for at, wanted in remaining:
            if wanted.words == each.words or _plain(wanted) == _plain(each):
                yield wanted, each.tags
                break
            passed = passed or (at, wanted)
            yield wanted, None
        else:
            message = f"sentence {number} of the test is not among the gold sentences that are left"
            if passed:
                message = f"sentence {number} of the test should have the words of gold sentence "
                message += f'{passed[0]}: "{shortened(" ".join(passed[1].words))}"'
            raise GramlogError(message, each.source.at(each.line) if each.source else None)
    yield from ((wanted, None) for _, wanted in remaining)


def _plain(sentence: TaggedSentence) -> list[str]:
    return [bracket_safe(word).casefold() for word in sentence.words]
