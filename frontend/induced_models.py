"""The models that `induce` makes in place of a grammar."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from gramlog.base.arguments import require_choice, require_whole
from gramlog.base.errors import GramlogError
from gramlog.base.limits import Limits
from gramlog.compiled import Settings
from gramlog.grammar import Grammar

if TYPE_CHECKING:
    from gramlog.grammars.markov.chain import Chain
    from gramlog.learning.tagging.sentences import TaggedSentence
    from gramlog.learning.treebanks.files import TreebankReader


@dataclass(frozen=True)
class Corpus:
    parts: Iterable[object]  # paths, trees or sentences
    reader: "TreebankReader"  # it has the encoding and the limits
    tag_column: int | str | None
    progress: Callable[[str, int, int | None], object] | None

    def tagged(self) -> "Iterator[TaggedSentence]":
        from gramlog.learning.tagging.corpora import tagged_sentences

        done = 0
        for done, each in enumerate(tagged_sentences(self.parts, self.reader, self.tag_column), 1):
            yield each
            if self.progress:
                self.progress("sentences", done, None)
        if not done:
            raise GramlogError("there are no tagged sentences to learn from")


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

    return Grammar(as_grammar(model, limits), Settings(limits=limits))


class _Model(NamedTuple):
    learn: Callable[..., Any]  # from a Corpus, and those of its settings that were given
    settings: tuple[str, ...]


def _brill(corpus: Corpus, **settings: Any) -> Any:
    from gramlog.learning.tagging.brill import learn_brill
    from gramlog.tagger import Tagger

    return Tagger(learn_brill(corpus.tagged(), progress=corpus.progress, **settings))


MODELS: dict[str, _Model] = {
    "hmm": _Model(
        lambda corpus, **given: induce_hmm(corpus.tagged(), corpus.reader.limits, **given),
        ("order", "estimator", "unknown"),
    ),
    "ngram": _Model(
        lambda corpus, **given: induce_ngrams(corpus.parts, corpus.reader, **given),
        ("order", "estimator", "unknown", "min_count"),
    ),
    "brill": _Model(_brill, ("rounds", "min_score", "unknown")),
}


def induce_model(name: str, corpus: Corpus, given: dict[str, Any]) -> Any:
    require_choice("the model", name, MODELS)
    if name == "ngram" and corpus.tag_column is not None:
        raise GramlogError("--tag-column does not go with --model ngram")
    for setting in given:
        if setting not in MODELS[name].settings:
            raise GramlogError(f"--{setting.replace('_', '-')} does not go with --model {name}")
    return MODELS[name].learn(corpus, **given)
