"""Read and write treebanks, read a grammar off one, and score parses against one."""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

from gramlog.base.arguments import require_choice, require_whole
from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError
from gramlog.base.files import StrPath, name_of, read_source
from gramlog.base.limits import DEFAULT_LIMITS, Limits
from gramlog.compiled import Settings
from gramlog.grammar import Grammar
from gramlog.tree import Tree, public
from gramlog.treebank_input import checked_tree, numbered_trees, ordered_parts

if TYPE_CHECKING:
    from gramlog.learning.scoring.pairing import Side
    from gramlog.learning.scoring.results import Evaluation
    from gramlog.learning.treebanks.files import TreebankReader
    from gramlog.learning.treebanks.nodes import TreebankTree
    from gramlog.tagger import Tagger

Treebank = StrPath | Iterable[StrPath] | Iterable[Tree]
"""A file, a folder, several of them, or trees."""


def read_treebank(
    treebank: Treebank,
    *,
    clean: bool = True,
    skip_bad: bool = False,
    lemmas: bool | None = None,
    encoding: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Iterator[Tree]:
    """Yield the trees of a treebank: a path, several paths, or trees of ours or NLTK's.

    `clean` removes traces, function tags, indices, and trees with no word. `skip_bad` passes over
    broken trees with a warning. `lemmas` says whether an export file has a column of lemmas, which
    is else guessed. Where a format allows gaps, leaves are numbered, as in 2=tea; `write_trees`
    gives the plain "words".
    """
    from gramlog.learning.treebanks.cleaning import cleaned, with_functions

    trees = _trees(treebank, _reader(skip_bad, lemmas, encoding, limits))
    return (
        public(each.as_tree())
        for each in map(cleaned if clean else with_functions, trees)
        if each.nodes
    )


def write_trees(trees: Iterable[Tree], form: str = "brackets") -> Iterator[str]:
    """Yield the text of each tree, in the `form` "brackets", "discbracket", "export" or "words"."""
    from gramlog.learning.treebanks.writing import FORMS, written

    require_choice("the form", form, FORMS)
    given = enumerate(ordered_parts(trees, hidden=form != "brackets"), 1)
    return (written(checked_tree(tree), form, number) for number, tree in given)


def induce(
    treebank: Treebank,
    *,
    model: str | None = None,
    order: int | None = None,
    estimator: str | None = None,
    rounds: int | None = None,
    min_score: int | None = None,
    tag_column: int | str | None = None,
    plain: bool = False,
    lexicalize: bool = False,
    horizontal: int | str | None = None,
    vertical: int | None = None,
    heads: str | None = None,
    splits: bool | None = None,
    min_count: int | None = None,
    unknown: str | None = None,
    skip_bad: bool = False,
    lemmas: bool | None = None,
    encoding: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
    progress: Callable[[str, int, int | None], object] | None = None,
) -> Grammar:
    """Read a `Grammar` off a treebank: a PCFG, or an MCFG if trees are discontinuous.

    A setting that is not given is the one that parses best, or with `plain` is off. `horizontal` is
    the number of sisters that a binarised rule remembers, and `vertical` the number of labels in a
    category, its own and its ancestors'. `heads` says which phrases get the tag of their head:
    "none", "verbs" or "all". `splits` splits labels by their context, and nonterminals with under
    `min_count` uses are merged. `unknown` gives the classes of unknown words: "shape", "single" or
    "none". With `lexicalize`, the grammar is bilexical.

    `model` makes something else: "ngram" a language model, "hmm" a hidden Markov model, and "brill"
    a `Tagger`. The first two take an `order` and an `estimator`. Brill's learns up to so many
    `rounds` of rules, each of which mends at least `min_score` errors. `tag_column` is the column
    of tags in a corpus. `skip_bad` and `lemmas` are as for `read_treebank`.
    """
    from gramlog.learning.induction import settings
    from gramlog.learning.induction.estimation import induced
    from gramlog.learning.induction.lexicalisation import lexicalised

    chosen: dict[str, Any] = {"horizontal": horizontal, "vertical": vertical, "heads": heads}
    chosen |= {"splits": splits, "min_count": min_count, "unknown": unknown}
    given = {name: value for name, value in chosen.items() if value is not None}
    of_models = {"order": order, "estimator": estimator, "rounds": rounds}
    of_models |= {"min_score": min_score}
    if model is not None:
        from gramlog.induced_models import Corpus, induce_model

        of_models |= {"plain": plain or None, "lexicalize": lexicalize or None}
        given |= {name: value for name, value in of_models.items() if value is not None}
        reader = _reader(skip_bad, lemmas, encoding, limits)
        with collector_paused():
            corpus = Corpus(ordered_parts(treebank), reader, tag_column, progress)
            return cast(Grammar, induce_model(model, corpus, given))
    for name, value in (of_models | {"tag_column": tag_column}).items():
        if value is not None:
            raise GramlogError(f"--{name.replace('_', '-')} goes with --model")
    usual = settings.LEXICALISED if lexicalize else settings.InductionSettings()
    wanted = replace(settings.PLAIN if plain else usual, **given)
    estimate = lexicalised if lexicalize else induced

    def trees() -> "Iterator[TreebankTree]":
        for done, each in enumerate(
            _trees(treebank, _reader(skip_bad, lemmas, encoding, limits)), 1
        ):
            yield each
            if progress:
                progress("trees", done, None)

    with collector_paused():
        return Grammar(estimate(trees(), wanted, limits), Settings(limits=limits))


def evaluate(
    gold: Treebank,
    test: "StrPath | Iterable[StrPath] | Iterable[Tree | None] | Tagger | Grammar",
    params: StrPath | None = None,
    *,
    known: "Tagger | Grammar | Treebank | None" = None,
    tag_column: int | str | None = None,
    max_errors: int | None = None,
    skip_bad: bool = False,
    lemmas: bool | None = None,
    encoding: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> "Evaluation":
    """Score parses as evalb does, and give an `Evaluation`. Among `test`, None is a missing parse.

    `params` is a file of evalb's parameters, and `max_errors` bounds the sentences whose words
    differ. `skip_bad` and `lemmas` are as for `read_treebank`.

    If either side is tagged text, or `test` is a tagger, score tags and give a `TagEvaluation`.
    Words are unknown unless the tagger or corpus `known` has them. `tag_column` is the column of
    tags.
    """
    from gramlog.learning.scoring.pairing import scored
    from gramlog.learning.scoring.parameters import STANDARD, read_parameters
    from gramlog.tag_evaluation import evaluate_tags, has_tags_only, tagged_parts

    parameters = STANDARD if params is None else read_parameters(read_source(params, limits))
    if max_errors is not None:
        max_errors = require_whole("max_errors", max_errors, allow_bool=False)
        parameters = replace(parameters, max_errors=max_errors)
    reader, wanted, given = (
        _reader(skip_bad, lemmas, encoding, limits),
        tagged_parts(gold),
        tagged_parts(test),
    )
    if known is not None or has_tags_only(wanted, reader) or has_tags_only(given, reader):
        if params is not None or max_errors is not None:
            raise GramlogError("--params and --max-errors are for trees, and here are only tags")
        lexicon = None if known is None else tagged_parts(known)
        return cast("Evaluation", evaluate_tags(wanted, given, lexicon, reader, tag_column))
    if tag_column is not None:
        raise GramlogError("--tag-column is for tagged text, and here are only trees")
    sides = _side(wanted, "the gold side", reader), _side(given, "the test side", reader)
    return scored(*sides, parameters, skip_bad)


def _reader(
    skip_bad: bool, lemmas: bool | None, encoding: str | None, limits: Limits
) -> "TreebankReader":
    from gramlog.learning.treebanks.files import TreebankReader

    return TreebankReader(skip_bad=skip_bad, lemmas=lemmas, encoding=encoding, limits=limits)


def _trees(treebank: Treebank, reader: "TreebankReader") -> "Iterator[TreebankTree]":
    yield from (tree for _, _, tree in numbered_trees(ordered_parts(treebank), reader))


def _side(treebank: object, name: str, reader: "TreebankReader") -> "Side":
    from gramlog.learning.scoring.pairing import Side, side_of

    parts = list(ordered_parts(treebank))
    if parts and all(isinstance(part, str | os.PathLike) for part in parts):
        sources = (source for part in parts for source in reader.sources(part))
        return side_of(name_of(parts[0]) if len(parts) == 1 else name, sources, reader.lemmas)
    trees = (Tree("") if part is None else part for part in parts)
    return Side(name, [True] * len(parts), map(checked_tree, trees))
