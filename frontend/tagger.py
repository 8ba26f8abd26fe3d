"""A tagger of either kind: a hidden Markov model, or Brill's rules."""

import os
import re
from collections.abc import Iterable
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, NamedTuple

from gramlog.base.arguments import require_whole, take
from gramlog.base.errors import GramlogError, Source, emit
from gramlog.base.files import StrPath, read_source, text_source
from gramlog.base.frames import Rows, data_frame
from gramlog.base.limits import DEFAULT_LIMITS, Limits, checked_limits
from gramlog.base.stored import stored
from gramlog.compiled import Sentence, Settings
from gramlog.grammars.formalism import Provenance, ReadOptions
from gramlog.grammars.tagging import notation
from gramlog.grammars.tagging.brill import BrillTagger
from gramlog.grammars.tagging.model import TagModel
from gramlog.grammars.text.lexer import tokens, warn_of_sentences

if TYPE_CHECKING:
    from gramlog.grammar import Grammar
    from gramlog.grammars.finite_state.automaton import Transducer

_HMM = re.compile(r"^[^\S\n]*%transitions\b", re.MULTILINE)


@stored("Tagging")
class Tagging(NamedTuple):
    """The `words` of a sentence with their `tags`. It prints as word/TAG.

    Under Brill's rules, the `log_weight` is 0.
    """

    words: tuple[str, ...]
    tags: tuple[str, ...]
    log_weight: float

    def __str__(self) -> str:
        return " ".join(map("/".join, zip(self.words, self.tags, strict=True)))

    def to_pandas(self) -> Any:
        """Give a DataFrame of `word` and `tag`, with a row for each word."""
        return data_frame(zip(self.words, self.tags, strict=True), ("word", "tag"))

    def _cells(self) -> tuple[object, ...]:
        return " ".join(self.words), " ".join(self.tags), self.log_weight


@stored("TagPosteriors")
class TagPosteriors(list[dict[str, float]]):
    """A list with a dict from tags to probabilities for each word."""

    def __init__(self, shares: Iterable[dict[str, float]] = (), words: tuple[str, ...] = ()):
        super().__init__(shares)
        self._words = words

    def to_pandas(self) -> Any:
        """Give a DataFrame of `position`, from 1, `word`, `tag` and `probability`."""
        by_word = enumerate(zip(self._words, self, strict=False), 1)
        rows = ((at, word, *share) for at, (word, shares) in by_word for share in shares.items())
        return data_frame(rows, ("position", "word", "tag", "probability"))

    def _stored(self) -> dict[str, Any]:
        return {"shares": list(self), "words": self._words}


@stored("Tagger")
class Tagger:
    """A hidden Markov model, or Brill's rules. It never changes, so threads may share it.

    `Tagger(model)` takes a `Grammar` that is a hidden Markov model. `word in tagger` tells whether
    it knows the word.
    """

    _model: TagModel
    _written: "Grammar | BrillTagger"

    def __init__(self, model: "Grammar | BrillTagger") -> None:
        """Take the tagger of a grammar that is a hidden Markov model."""
        if isinstance(model, BrillTagger):  # from `load` or `induce`
            self._model = self._written = model
            return
        compiled = getattr(model, "_compiled", None)
        if compiled is None:
            raise GramlogError(f"expected a tagger or its path, not {type(model).__name__}")
        if (found := compiled.formalism.tagger) is None:
            raise GramlogError(
                "this is no tagger; make one with gramlog induce --model hmm or --model brill"
            )
        self._model, self._written = found, model

    @staticmethod
    def load(
        path: StrPath, *, encoding: str | None = None, limits: Limits = DEFAULT_LIMITS
    ) -> "Tagger":
        """Read a tagger of either kind from a file."""
        return read_tagger(read_source(path, checked_limits(limits), encoding), limits)

    @staticmethod
    def loads(text: str, *, limits: Limits = DEFAULT_LIMITS) -> "Tagger":
        """Read a tagger of either kind from its text."""
        return read_tagger(text_source(text), checked_limits(limits))

    def dumps(self) -> str:
        """Write the text that `loads` reads."""
        written = self._written
        return (
            notation.write_brill(written) if isinstance(written, BrillTagger) else written.dumps()
        )

    def tag(self, sentence: Sentence) -> Tagging | None:
        """Give the best tags, or None if the sentence has none."""
        best = self._model.best(words := self._words(sentence))
        return best and Tagging(words, *best)

    def kbest(self, sentence: Sentence, k: int) -> Rows[Tagging]:
        """List the `k` best taggings. The list has `to_pandas()`."""
        require_whole("k", k)
        ranked = self._model.ranked(words := self._words(sentence))
        taggings = (Tagging(words, *each) for each in take(ranked, k))
        return Rows(taggings, ("sentence", "tags", "log_weight"))

    def posteriors(self, sentence: Sentence) -> TagPosteriors | None:
        """Give each word's tags with their probabilities in this sentence, likeliest first.

        It is None if the sentence has no tags. The list has `to_pandas()`.
        """
        if self._model.best(words := self._words(sentence)) is None:
            return None
        found = self._model.posteriors(words)
        ranked = (dict(sorted(each.items(), key=lambda x: (-x[1], x[0]))) for each in found)
        return TagPosteriors(ranked, words)

    def transducer(self, words: Iterable[str], *, limits: Limits = DEFAULT_LIMITS) -> "Transducer":
        """Compile Brill's rules for sentences of these words, which go up to their tags."""
        from gramlog.grammars.finite_state.algebra import limited
        from gramlog.grammars.finite_state.automaton import as_transducer
        from gramlog.grammars.tagging.cascade import transducer

        if not isinstance(self._model, BrillTagger):
            raise GramlogError("only Brill's rules compile; a hidden Markov model is a grammar")
        with limited(checked_limits(limits)):
            return as_transducer(transducer(self._model, tokens(words)), "tagger", limits)

    def _words(self, sentence: Sentence) -> tuple[str, ...]:
        words = tokens(sentence)
        warn_of_sentences(word for word in words if " " in word and word not in self)
        return words

    def __contains__(self, word: object) -> bool:
        return isinstance(word, str) and self._model.knows(word)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tagger) and self._written == other._written

    def __hash__(self) -> int:
        return hash(type(self._written))

    def _stored(self) -> dict[str, Any]:
        return {"model": self.dumps() if isinstance(self._written, BrillTagger) else self._written}

    @classmethod
    def _restored(cls, model: "str | Grammar") -> "Tagger":
        return cls.loads(model) if isinstance(model, str) else cls(model)

    def __repr__(self) -> str:
        if isinstance(brill := self._written, BrillTagger):
            return f"<Tagger, words: {len(brill.lexicon):,}, rules: {len(brill.rules):,}>"
        return f"<Tagger of {self._written!r}>"


def tag(model: "Tagger | Grammar | StrPath", sentence: Sentence) -> Tagging | None:
    """Give the best `Tagging`, or None, under a `Tagger`, a hidden Markov model or the path of one.

    For many sentences, load a `Tagger` once.
    """
    return as_tagger(model).tag(sentence)


def as_tagger(model: "Tagger | Grammar | StrPath") -> Tagger:
    if isinstance(model, str | os.PathLike):
        return Tagger.load(model)
    return model if isinstance(model, Tagger) else Tagger(model)


def is_tagger(source: Source) -> bool:
    is_hmm = PurePath(source.name).suffix.lower() == ".hmm" or (
        "%transitions" in source.text and _HMM.search(source.text)
    )
    return bool(is_hmm) or notation.recognises(source)


def read_tagger(source: Source, limits: Limits) -> Tagger:
    if notation.recognises(source):
        return Tagger(notation.read_brill(source))
    if not is_tagger(source):
        raise GramlogError(
            f"{source.name} is no tagger; make one with gramlog induce --model hmm or --model brill"
        )
    from gramlog.grammar import Grammar
    from gramlog.grammars.formats import read_grammar

    formalism = read_grammar(source, "hmm", options := ReadOptions(limits=limits))
    for warning in formalism.warnings:
        emit(warning)
    settings = Settings(limits=limits)
    return Tagger(Grammar(formalism, settings, Provenance(source, "hmm", options)))
