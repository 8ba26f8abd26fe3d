"""Bring a PMCFG to the form whose productions become clauses one for one.

It is binary, every symbol is useful, no production deletes, and no component is empty, unless
there are too many ways to be so.
"""

from dataclasses import replace
from typing import NamedTuple

from gramlog.base.errors import LimitError
from gramlog.base.limits import Limits
from gramlog.compiler.productions import Productions, Symbol, from_pmcfg, trim
from gramlog.compiler.tuples.binary import make_binary
from gramlog.compiler.tuples.component_order import arrange
from gramlog.compiler.tuples.empty_components import is_costly_to_split, split_by_emptiness
from gramlog.compiler.tuples.growth import size
from gramlog.grammars.pmcfg import Pmcfg, copies

_SMALL = 500


class BinaryNormalForm(NamedTuple):
    productions: Productions
    starts: list[Symbol]  # for sentences with words, and for the empty one, if there are such
    ordered: bool  # every symbol has its components in the order of the sentence
    has_empty: bool = False


def normal_form(pmcfg: Pmcfg, limits: Limits) -> BinaryNormalForm:
    productions, symbols = from_pmcfg(pmcfg)
    if pmcfg.start not in symbols:
        return BinaryNormalForm({}, [], True)
    roots = [symbols[pmcfg.start]]
    productions = trim(productions, roots)
    if is_costly_to_split(productions) and not _copies(productions):
        productions, roots = arrange(productions, roots, limits, ordered=False)
        return BinaryNormalForm(make_binary(productions), roots, ordered=False, has_empty=True)
    arranged = _ordered(productions, roots, limits)
    productions, [start] = arranged or arrange(productions, roots, limits, ordered=False)
    productions, cases = split_by_emptiness(make_binary(productions), limits)
    return BinaryNormalForm(trim(productions, cases[start]), cases[start], arranged is not None)


def _copies(productions: Productions) -> bool:
    shapes = {each.components for own in productions.values() for each in own}
    return any(map(copies, shapes))


def _ordered(
    productions: Productions, roots: list[Symbol], limits: Limits
) -> tuple[Productions, list[Symbol]] | None:
    """Order the components, unless that more than doubles a large grammar.

    Where several movers can land in any order it adds far more, and a parser would predict each
    order at every word: tens of times the facts that lookahead alone leaves.
    """
    growth = min(limits.rules, max(_SMALL, size(productions)))
    try:
        return arrange(productions, roots, replace(limits, rules=growth), ordered=True)
    except LimitError:
        return None
