"""The totals of an evaluation, and their text in evalb's layout."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gramlog.base.errors import display_width, padded
from gramlog.base.frames import data_frame
from gramlog.base.stored import stored
from gramlog.learning.covers import is_continuous
from gramlog.learning.scoring.comparison import ERROR, SKIPPED, VALID, BracketComparison


def _percent(part: int, whole: int) -> float:
    return 100 * part / whole if whole else 0.0


@stored("BracketScore")
class BracketScore(NamedTuple):
    """Counts of brackets, and the rates in per cent that follow from them."""

    gold: int = 0
    test: int = 0
    matched: int = 0

    @property
    def recall(self) -> float:
        return _percent(self.matched, self.gold)

    @property
    def precision(self) -> float:
        return _percent(self.matched, self.test)

    @property
    def f1(self) -> float:
        return _percent(2 * self.matched, self.gold + self.test)

    def as_dict(self) -> dict[str, Any]:
        return {"recall": self.recall, "precision": self.precision, "f1": self.f1} | self._asdict()


@stored("SentenceScore")
class SentenceScore(NamedTuple):
    """One row of evalb's table. The status is 0, or 1 for an error, or 2 for no parse."""

    number: int
    length: int
    status: int
    brackets: BracketScore
    crossing: int
    words: int
    correct_tags: int
    message: str

    def as_dict(self) -> dict[str, Any]:
        own = {name: value for name, value in self._asdict().items() if name != "brackets"}
        return own | self.brackets.as_dict()


@stored("Evaluation")
@dataclass(frozen=True)
class Evaluation:
    """evalb's scores, in per cent, over the sentences that are neither errors nor skipped.

    `rows` has a row of evalb's table for each sentence, and `cutoff` is the length of a short one.
    `by_label` has the counts and rates for each label, and `discontinuous` those of the brackets
    with gaps.
    """

    rows: tuple[SentenceScore, ...] = field(repr=False)
    cutoff: int
    by_label: dict[str, BracketScore] = field(repr=False)
    discontinuous: BracketScore = field(repr=False)

    @property
    def brackets(self) -> BracketScore:
        """The counts and rates of all brackets."""
        return BracketScore(*map(sum, zip(*(row.brackets for row in self.rows), strict=True)))

    @property
    def recall(self) -> float:
        """The share of the gold brackets that were found, in per cent."""
        return self.brackets.recall

    @property
    def precision(self) -> float:
        """The share of the test brackets that are right, in per cent."""
        return self.brackets.precision

    @property
    def f1(self) -> float:
        """The harmonic mean of recall and precision."""
        return self.brackets.f1

    def summary(self, *, short: bool = False) -> dict[str, Any]:
        """Give evalb's figures for all sentences, or with `short` for those up to the cutoff."""
        rows = [row for row in self.rows if not short or row.length <= self.cutoff]
        valid = [row for row in rows if row.status == VALID]
        brackets = BracketScore(*map(sum, zip(*(row.brackets for row in valid), strict=True)))
        crossings = [row.crossing for row in valid]
        words, tags = sum(row.words for row in valid), sum(row.correct_tags for row in valid)
        return {
            "sentences": len(rows),
            "errors": sum(row.status == ERROR for row in rows),
            "skipped": sum(row.status == SKIPPED for row in rows),
            "valid": len(valid),
            **brackets.as_dict(),
            "exact_match": _percent(sum(len({*row.brackets}) == 1 for row in valid), len(valid)),
            "average_crossing": sum(crossings) / len(valid) if valid else 0.0,
            "no_crossing": _percent(crossings.count(0), len(valid)),
            "two_or_less_crossing": _percent(sum(n <= 2 for n in crossings), len(valid)),
            "tagging_accuracy": _percent(tags, words),
        }

    def as_dict(self, *, by_label: bool = False, by_sentence: bool = False) -> dict[str, Any]:
        """Give the JSON of `gramlog eval`; `by_label` and `by_sentence` add those tables."""
        record = self.summary() | {"cutoff": self.cutoff, "short": self.summary(short=True)}
        record["discontinuous"] = self.discontinuous.as_dict()
        if by_label:
            record["by_label"] = {label: score.as_dict() for label, score in self.by_label.items()}
        if by_sentence:
            record["by_sentence"] = [row.as_dict() for row in self.rows]
        return record

    def __str__(self) -> str:
        return self.text()

    def text(self, *, by_label: bool = False, by_sentence: bool = False) -> str:
        """Give the text of `gramlog eval`; `by_label` and `by_sentence` add those tables."""
        parts = [f"{_sentence_table(self)}\n=== Summary ===" if by_sentence else "=== Summary ==="]
        for title, short in ("All", False), (f"len<={self.cutoff}", True):
            figures = self.summary(short=short)
            parts.append(_block(title, {name: figures[key] for key, name in _NAMES.items()}))
        if any(self.discontinuous):
            figures = self.discontinuous.as_dict()
            named = {name: figures[key] for key, name in _BRACKET_NAMES.items()}
            parts.append(_block("Discontinuous", named))
        return "\n\n".join([*parts, _label_table(self)] if by_label else parts)

    def to_pandas(self, *, by_label: bool = False) -> Any:
        """Give a DataFrame with a row for each sentence, or with `by_label` for each label."""
        if by_label:
            rows = [{"label": label} | score.as_dict() for label, score in self.by_label.items()]
            return data_frame(rows, ["label", *BracketScore().as_dict()])
        columns = SentenceScore(0, 0, 0, BracketScore(), 0, 0, 0, "").as_dict()
        return data_frame((row.as_dict() for row in self.rows), list(columns))


_RATE_NAMES = {
    "recall": "Bracketing Recall",
    "precision": "Bracketing Precision",
    "f1": "Bracketing FMeasure",
}
_BRACKET_NAMES = {
    "gold": "Number of gold brackets",
    "test": "Number of test brackets",
} | _RATE_NAMES
_NAMES = {
    "sentences": "Number of sentence",
    "errors": "Number of Error sentence",
    "skipped": "Number of Skip  sentence",
    "valid": "Number of Valid sentence",
    **_RATE_NAMES,
    "exact_match": "Complete match",
    "average_crossing": "Average crossing",
    "no_crossing": "No crossing",
    "two_or_less_crossing": "2 or less crossing",
    "tagging_accuracy": "Tagging accuracy",
}


def _block(title: str, figures: dict[str, float]) -> str:
    lines = (
        f"{name:<26}= {value:6{'d' if isinstance(value, int) else '.2f'}}"
        for name, value in figures.items()
    )
    return "\n".join([f"-- {title} --", *lines])


def _sentence_table(evaluation: Evaluation) -> str:
    lines = [
        "  Sent.                        Matched  Bracket   Cross        Correct Tag",
        " ID  Len.  Stat. Recal  Prec.  Bracket gold test Bracket Words  Tags Accracy",
        "=" * 76,
    ]
    for number, length, status, brackets, crossing, words, tags, _ in evaluation.rows:
        gold, test, matched = brackets
        lines.append(
            f"{number:4}  {length:3}    {status}  {brackets.recall:6.2f} {brackets.precision:6.2f}"
            f"   {matched:3}    {gold:3}  {test:3}    {crossing:3}"
            f"   {words:4}  {tags:4}   {_percent(tags, words):6.2f}"
        )
    valid = [row for row in evaluation.rows if row.status == VALID]
    brackets, crossing = evaluation.brackets, sum(row.crossing for row in valid)
    words, tags = sum(row.words for row in valid), sum(row.correct_tags for row in valid)
    totals = (
        f"{brackets.recall:22.2f} {brackets.precision:6.2f} {brackets.matched:6} {brackets.gold:6}"
        f" {brackets.test:4}  {crossing:5}  {words:5} {tags:5}   {_percent(tags, words):6.2f}"
    )
    return "\n".join([*lines, "=" * 76, totals])


def _label_table(evaluation: Evaluation) -> str:
    width = max(map(display_width, ["label", *evaluation.by_label]))
    lines = [f"{'label':<{width}}     gold     test  matched   recall  precision       F1"]
    for label, score in evaluation.by_label.items():
        counts = "".join(f"{count:9}" for count in score)
        rates = f"{score.recall:9.2f}{score.precision:11.2f}{score.f1:9.2f}"
        lines.append(padded(label or "( )", width) + counts + rates)
    return "\n".join(lines)


class Tally:
    """Takes one comparison at a time, and keeps no brackets."""

    def __init__(self) -> None:
        self._rows: list[SentenceScore] = []
        self._labels: list[Counter[str]] = [Counter(), Counter(), Counter()]
        self._gapped = [0, 0, 0]

    def add(self, compared: BracketComparison) -> SentenceScore:
        """A test bracket that matches under another label counts as one of the gold label."""
        matched = Counter(gold for gold, _ in compared.matched)
        tests = Counter(compared.test) - Counter(test for _, test in compared.matched) + matched
        for index, brackets in enumerate([Counter(compared.gold), tests, matched]):
            for (label, cover), count in brackets.items():
                self._labels[index][label] += count
                self._gapped[index] += 0 if is_continuous(cover) else count
        counts = BracketScore(len(compared.gold), len(compared.test), len(compared.matched))
        number, tagging = len(self._rows) + 1, (compared.words, compared.correct_tags)
        self._rows.append(
            SentenceScore(
                number,
                compared.length,
                compared.status,
                counts,
                compared.crossing,
                *tagging,
                compared.message,
            )
        )
        return self._rows[-1]

    def evaluation(self, cutoff: int) -> Evaluation:
        gold, test, matched = self._labels
        labels = sorted(gold | test, key=lambda label: (-gold[label], -test[label], label))
        by_label = {name: BracketScore(gold[name], test[name], matched[name]) for name in labels}
        return Evaluation(tuple(self._rows), cutoff, by_label, BracketScore(*self._gapped))
