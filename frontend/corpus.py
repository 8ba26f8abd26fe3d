"""Parse or score a corpus, on threads or on a cluster."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import astuple, dataclass, replace
from functools import partial
from typing import TypeVar

from gramlog.base.arguments import require_sentences, require_whole, with_counts
from gramlog.base.errors import GramlogError, LimitError, warn
from gramlog.base.logs import exp_or_infinity
from gramlog.base.stored import stored
from gramlog.compiled import Sentence
from gramlog.forest import Forest
from gramlog.grammar import Grammar, require_grammar
from gramlog.grammars.text.lexer import tokens
from gramlog.solvers.parallel.workers import spread
from gramlog.tree import Tree

T = TypeVar("T")


@stored("CorpusScore")
@dataclass(frozen=True)
class CorpusScore:
    """Totals over sentences. Scores add up with +, and `CorpusScore()` is that of no sentence.

    It has the numbers of `sentences` and of `unparsed` ones, and for the rest their `words` and
    `log_weight`. `ends` counts the ends of sentences, if an n-gram model predicts them.
    """

    sentences: int = 0
    unparsed: int = 0  # with no tree of positive weight; they count in no figure below
    words: int = 0
    log_weight: float = 0.0
    ends: int = 0  # of sentences, which an n-gram model predicts as it does words

    @staticmethod
    def of(words: int, log_weight: float) -> "CorpusScore":
        """Score one sentence, of so many words and this total weight."""
        return (
            CorpusScore(1, 1) if log_weight == -math.inf else CorpusScore(1, 0, words, log_weight)
        )

    def __add__(self, other: "CorpusScore") -> "CorpusScore":
        return CorpusScore(
            self.sentences + other.sentences,
            self.unparsed + other.unparsed,
            self.words + other.words,
            self.log_weight + other.log_weight,
            self.ends + other.ends,
        )

    @property
    def perplexity(self) -> float | None:
        """It is exp(-log_weight / (words + ends)), or None if there are neither."""
        predicted = self.words + self.ends
        return exp_or_infinity(-self.log_weight / predicted) if predicted else None

    def __str__(self) -> str:
        parsed = f"{self.sentences - self.unparsed:,} of {self.sentences:,} sentences parsed"
        if self.perplexity is None:
            return f"no perplexity: {parsed}, with no words"
        ends = f" and {self.ends:,} ends" * bool(self.ends)
        totals = f"{self.words:,} words{ends}, log weight {self.log_weight:.10g}"
        by_words = self.ends and replace(self, ends=0).perplexity
        other = f"; {by_words:.6g} by words alone" if by_words else ""
        return f"perplexity {self.perplexity:.6g} ({parsed}, {totals}){other}"


def parse_corpus(
    grammar: Grammar,
    sentences: Iterable[Sentence],
    *,
    decode: str = "best",
    jobs: int = 1,
    scheduler: str | None = None,
) -> Iterator[Tree | None]:
    """Yield a `Tree` for each sentence, or None if it has none or, with a warning, meets a limit.

    `decode` is "best" for the best parse, or "max-brackets" for the likeliest brackets.
    """
    if decode not in _DECODERS:
        raise GramlogError(f"decode must be {' or '.join(_DECODERS)}, not {decode!r}")
    return _answers(grammar, _DECODERS[decode], sentences, jobs, scheduler)


def score_corpus(
    grammar: Grammar, sentences: Iterable[Sentence], *, jobs: int = 1, scheduler: str | None = None
) -> CorpusScore:
    """Give the `CorpusScore` of sentences, or of a map from sentence to count.

    A sentence that meets a limit counts as unparsed, with a warning. The perplexity is over the
    sentences that parse, and a class of words counts as one word.
    """
    sentences = with_counts(sentences)
    answers = _answers(grammar, sentence_score, sentences, jobs, scheduler)
    scores = (score or CorpusScore(1, 1) for score in answers)
    if isinstance(sentences, Mapping) and any(n is not None for n in sentences.values()):
        counts = [require_whole("a sentence's count", count) for count in sentences.values()]
        pairs = zip(scores, counts, strict=True)
        scores = (CorpusScore(*(count * x for x in astuple(score))) for score, count in pairs)
    return sum(scores, CorpusScore())


def _best(forest: Forest) -> Tree | None:
    best = forest.best()
    return best.tree if best else None


def _max_brackets(forest: Forest) -> Tree | None:
    return forest.max_brackets()


def sentence_score(forest: Forest) -> CorpusScore:
    score = CorpusScore.of(len(forest.words), forest.log_weight())
    chain = forest._compiled.formalism.chain
    counts_end = chain and chain.counts_end and chain.has_end and not score.unparsed
    return replace(score, ends=1) if counts_end else score


_DECODERS = {"best": _best, "max-brackets": _max_brackets}


def _answers(
    grammar: Grammar,
    ask: Callable[[Forest], T],
    sentences: Iterable[Sentence],
    jobs: int,
    scheduler: str | None,
) -> Iterator[T | None]:
    require_grammar(grammar)
    require_sentences(sentences)
    answers = spread(partial(_answer, grammar, ask), map(tokens, sentences), jobs, scheduler)
    for number, answer in enumerate(answers, 1):
        if isinstance(answer, LimitError):
            warn(f"sentence {number}: {answer}")
        yield None if isinstance(answer, LimitError) else answer


def _answer(grammar: Grammar, ask: Callable[[Forest], T], words: Sentence) -> T | LimitError:
    try:
        return ask(grammar.parse(words))
    except LimitError as error:
        return LimitError(error.message)  # without its traceback, which holds the chart
