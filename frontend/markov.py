"""What `induce --model ngram` and `induce --model hmm` make."""

from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING

from gramlog.base.arguments import require_whole
from gramlog.base.errors import GramlogError
from gramlog.base.limits import Limits
from gramlog.compiled import Settings
from gramlog.grammar import Grammar

if TYPE_CHECKING:
    from gramlog.grammars.markov.chain import Chain
    from gramlog.learning.tagging.sentences import TaggedSentence
    from gramlog.learning.treebanks.files import TreebankReader


def induce_ngrams(
    parts: Iterable[object],
    reader: "TreebankReader",
    order: int = 3,
    estimator: str = "kneser-ney",
    unknown: str = "single",
    min_count: int = 1,
) -> Grammar:
    from gramlog.learning.markov.ngrams import ESTIMATORS, estimate_ngrams
    from gramlog.learning.markov.sentences import sentences_of

    require_whole("order", order, least=1, allow_bool=False)
    require_whole("min_count", min_count, least=1, allow_bool=False)
    _require_choice("an n-gram model", "estimator", estimator, ESTIMATORS)
    _require_choice("an n-gram model", "unknown", unknown, ("single", "none"))
    if unknown == "none" and min_count > 1:
        raise GramlogError("--min-count makes rare words unknown, which --unknown none forbids")
    sentences = sentences_of(parts, reader)
    model = estimate_ngrams(sentences, order, estimator, unknown != "none", min_count)
    return _grammar(model, reader.limits)


def induce_hmm(
    sentences: "Iterable[TaggedSentence]",
    limits: Limits,
    order: int = 3,
    estimator: str = "interpolated",
    unknown: str = "shape",
) -> Grammar:
    from gramlog.grammars.treebank.record import CHOICES
    from gramlog.learning.markov.hmm import ESTIMATORS, estimate_hmm

    require_whole("order", order, least=1, allow_bool=False)
    _require_choice("an HMM", "order", str(order), ("2", "3"))
    _require_choice("an HMM", "estimator", estimator, ESTIMATORS)
    _require_choice("an HMM", "unknown", unknown, CHOICES["unknown"])
    return _grammar(estimate_hmm(sentences, order, estimator, unknown), limits)


def _require_choice(model: str, flag: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise GramlogError(f"for {model}, --{flag} is {' or '.join(choices)}, not {value}")


def _grammar(model: "Chain", limits: Limits) -> Grammar:
    from gramlog.grammars.markov.grammar import as_grammar

    return Grammar(as_grammar(model, limits), Settings("native", "earley", limits))
