"""The models that `induce` makes in place of a grammar."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from gramlog.base.errors import GramlogError
from gramlog.markov import induce_hmm, induce_ngrams

if TYPE_CHECKING:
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


class _Model(NamedTuple):
    learn: Callable[..., Any]  # from a Corpus, and those of its settings that were given
    settings: tuple[str, ...]


def _brill(corpus: Corpus, **settings: Any) -> Any:
    from gramlog.learning.tagging.brill import learn_brill
    from gramlog.tagger import of_rules

    return of_rules(learn_brill(corpus.tagged(), progress=corpus.progress, **settings))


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
    if not isinstance(name, str) or name not in MODELS:
        raise GramlogError(f"the model must be one of {', '.join(MODELS)}, not {name!r}")
    for setting in given:
        if setting not in MODELS[name].settings:
            raise GramlogError(f"--{setting.replace('_', '-')} does not go with --model {name}")
    return MODELS[name].learn(corpus, **given)
