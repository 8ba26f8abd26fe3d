"""Tell whether `evaluate` has been given tags or trees, and score tags."""

import os
from collections.abc import Container, Sequence

from gramlog.grammar import Grammar
from gramlog.learning.tagging.corpora import is_tagged_text, tagged_sentences
from gramlog.learning.tagging.scores import Pair, TagEvaluation, paired, scored
from gramlog.learning.tagging.sentences import TaggedSentence
from gramlog.learning.treebanks.files import TreebankReader
from gramlog.tagger import Tagger, Tagging, as_tagger, is_tagger, read_tagger
from gramlog.tree import Tree
from gramlog.treebank_input import ordered_parts


def tagged_parts(side: object) -> list[object]:
    parts = [side] if isinstance(side, Tagger | Grammar | Tagging) else ordered_parts(side)
    return [
        list(zip(part.words, part.tags, strict=True)) if isinstance(part, Tagging) else part
        for part in parts
    ]


def has_tags_only(parts: Sequence[object], reader: TreebankReader) -> bool:
    """Tell whether this is a tagger or tagged text, and no treebank."""
    first = next((part for part in parts if part is not None), None)
    if isinstance(first, str | os.PathLike):
        source = reader.first_source(first)
        return is_tagger(source) or is_tagged_text(source)
    return isinstance(first, Tagger | Grammar | list | tuple) and not isinstance(first, Tree)


def _tagger(parts: Sequence[object], reader: TreebankReader) -> Tagger | None:
    only = parts[0] if len(parts) == 1 else None
    if isinstance(only, str | os.PathLike) and is_tagger(source := reader.first_source(only)):
        return read_tagger(source, reader.limits)
    return as_tagger(only) if isinstance(only, Tagger | Grammar) else None


def evaluate_tags(
    gold: Sequence[object],
    test: Sequence[object],
    known: Sequence[object] | None,
    reader: TreebankReader,
    column: int | str | None,
) -> TagEvaluation:
    wanted = tagged_sentences(gold, reader, column)
    words: Container[str] | None = (tagger := _tagger(test, reader))
    if known is not None and (words := _tagger(known, reader)) is None:
        words = {word for each in tagged_sentences(known, reader, column) for word in each.words}
    if tagger is None:
        given = (part for part in test if part is not None)
        return scored(paired(wanted, tagged_sentences(given, reader, column)), words)

    def tagged(sentence: TaggedSentence) -> Pair:
        best = tagger._model.best(sentence.words)
        return sentence, best and best.tags

    return scored(map(tagged, wanted), words)
