"""Pair each gold tree with its parse, and score them all.

In a file with one tree on each line, a line with no tree is a sentence that has no parse. Such
lines may also be mere spacing, and are taken so if that makes the two sides equally long.
A pair whose words differ is an error. As in evalb, a run stops after too many of those.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, compress
from typing import NamedTuple

from gramlog.base.errors import GramlogError, Source, warn
from gramlog.base.wording import counted
from gramlog.learning.scoring.comparison import ERROR, BracketComparison, compare, length_of
from gramlog.learning.scoring.parameters import Parameters
from gramlog.learning.scoring.results import Evaluation, SentenceScore, Tally
from gramlog.learning.treebanks.brackets import BracketFile
from gramlog.learning.treebanks.files import no_trees, report_empty, with_skip_hint
from gramlog.learning.treebanks.formats import foreign_format, reader_of
from gramlog.learning.treebanks.nodes import ROOT_LABELS, TreebankTree, TreeOrError


class Side(NamedTuple):
    name: str
    filled: list[bool]  # for each entry, whether it is more than a blank line
    entries: Iterable[TreeOrError]


def side_of(name: str, sources: Iterable[Source], lemmas: bool | None) -> Side:
    """Trees are counted now and read later, so that only one pair is in memory at a time."""
    filled: list[bool] = []
    streams = []
    for source in sources:
        if read := reader_of(source):
            filled += [True for _ in read(source)]
            streams.append(read(source))
        elif foreign_format(source):
            report_empty(source, name, no_trees(source))
        elif (file := BracketFile(source, lemmas)).has_one_tree_a_line():
            filled += file.filled_lines()
            streams.append(file.entries_by_line())
        else:
            filled += [True for _ in file.entries()]
            streams.append(file.entries())
    return Side(name, filled, chain(*streams))


def scored(gold: Side, test: Side, parameters: Parameters, skip_bad: bool) -> Evaluation:
    tally = Tally()
    errors: list[SentenceScore] = []
    for pair in _pairs(gold, test):
        if isinstance(pair[0], TreebankTree) and isinstance(pair[1], TreebankTree):
            row = tally.add(compare(pair[0], pair[1], parameters))
            errors += [row] * (row.status == ERROR)
            if len(errors) > parameters.max_errors:
                named = "".join(f"\n  sentence {row.number}: {row.message}" for row in errors)
                raise GramlogError(
                    f"too many sentences do not match (--max-errors allows more):{named}"
                )
            continue
        bad = next(entry for entry in pair if isinstance(entry, GramlogError))
        if not skip_bad:
            raise with_skip_hint(bad)
        length = length_of(pair[0], parameters) if isinstance(pair[0], TreebankTree) else 0
        tally.add(BracketComparison(ERROR, length, f"{bad.file}:{bad.line}: {bad.message}"))
    evaluation = tally.evaluation(parameters.cutoff)
    _warn_of_roots(evaluation)
    return evaluation


def _pairs(gold: Side, test: Side) -> Iterator[tuple[TreeOrError, TreeOrError]]:
    trees = sum(gold.filled)
    if not trees:
        raise GramlogError(f"{gold.name} has no trees")
    in_step = len(gold.filled) == len(test.filled)
    if in_step and all(a or not b for a, b in zip(gold.filled, test.filled, strict=True)):
        return zip(gold.entries, test.entries, strict=True)
    golds = compress(gold.entries, gold.filled)
    if sum(test.filled) == trees:
        return zip(golds, compress(test.entries, test.filled), strict=True)
    if len(test.filled) >= trees and not any(test.filled[trees:]):
        return zip(golds, test.entries, strict=False)
    if in_step:
        return zip(gold.entries, test.entries, strict=True)
    raise GramlogError(
        f"the two sides differ in length: {gold.name} has {_size(gold.filled)}, "
        f"and {test.name} has {_size(test.filled)}"
    )


def _size(filled: Sequence[bool]) -> str:
    trees, blank = sum(filled), len(filled) - sum(filled)
    return counted(trees, "tree") + (f" and {counted(blank, 'line')} with none" if blank else "")


def _warn_of_roots(evaluation: Evaluation) -> None:
    valid = evaluation.summary()["valid"]
    for label, score in evaluation.by_label.items():
        if label in ROOT_LABELS and sorted([score.gold, score.test]) == [0, valid]:
            root = f"the root {label}" if label else "an unlabelled root"
            message = (
                f"only the {'gold' if score.gold else 'test'} trees have {root}, which these "
                "parameters count as a bracket, as in evalb; the default parameters leave it out"
            )
            warn(message)
