"""Add the outcome of the search for an ambiguous sentence to a report."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

from gramlog.base.limits import Limits
from gramlog.base.wording import counted
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.solvers.checking.report import Report
from gramlog.solvers.language.ambiguity import Words, shortest_ambiguous

if TYPE_CHECKING:
    from gramlog.grammars.text.matching import WordMatcher

_BY_EXAMPLES = (
    "each regular expression was tried on the grammar's own words and on a few examples, "
    "so other text may still be ambiguous"
)


def with_ambiguity(
    report: Report,
    grammar: Pmcfg,
    matcher: "WordMatcher | None",
    most: int,
    limits: Limits,
    *,
    parse: Callable[[Words], Iterable[object]],
    gap: str,
) -> Report:
    """`gap` stands between the words of a sentence as it is typed."""
    words = shortest_ambiguous(grammar, matcher, most, limits)
    trees = [] if words is None else [str(each) for each in islice(parse(words), 2)]
    if words is not None and len(trees) == 2:
        sentence = gap.join(words)
        wording = report._wording | {"ambiguous": f'yes: "{sentence}"'}
        return replace(report, ambiguous=sentence, ambiguous_trees=tuple(trees), _wording=wording)
    verdict, notes = f"not up to {counted(most, 'word')}", report.notes
    if words is not None:  # its terminals, once they are text, run together or match otherwise
        verdict = (
            f'not decided: the rules derive "{gap.join(words)}" twice, but it parses otherwise'
        )
    elif grammar.open_terminals:
        notes = [*notes, _BY_EXAMPLES]
    return replace(report, notes=notes, _wording=report._wording | {"ambiguous": verdict})
