"""Hand the bit-row evaluator its input."""

from collections.abc import Mapping, Sequence
from operator import itemgetter

from gramlog.kb.language.terms import Constant, Row
from gramlog.kb.language.values import rank
from gramlog.kb.native.budget import Budget
from gramlog.kb.native.chain_dense import start_run
from gramlog.kb.native.chain_layout import Arc, Seed
from gramlog.kb.native.chain_run import ChainRun
from gramlog.kb.native.chain_tables import ChainProgram

# A word of bits pays if it tends to hold several facts: along a string, or in a small domain.
NEAR = 64
_SMALL_DOMAIN = 8192
SMALL_TABLE_DOMAIN = 2048  # tables can be tried with hash joins first, and so give way sooner


def run_chains(
    program: ChainProgram, facts: Mapping[str, Sequence[Row]], budget: Budget
) -> ChainRun | None:
    """Give None if the input is too sparse for bit rows, or if they would lose instances."""
    for predicate, columns in program.layout.keys:
        rows = set(facts.get(predicate, ()))
        if len({tuple([row[column] for column in columns]) for row in rows}) < len(rows):
            return None
    if sum(map(len, facts.values())) > 16 * _SMALL_DOMAIN:
        # More facts only push two constants farther apart, so a sample can settle it.
        sample = {name: rows[: 2 * _SMALL_DOMAIN] for name, rows in facts.items()}
        if _laid_out(program, sample) is None:
            return None
    given = _laid_out(program, facts)
    return start_run(program, *given, budget) if given else None


def _laid_out(
    program: ChainProgram, facts: Mapping[str, Sequence[Row]]
) -> tuple[list[Arc], list[Seed], list[Constant]] | None:
    """Give the input's arcs and seeds, and its constants in order."""
    arcs: list[Arc] = []
    seeds = program.layout.seeds.copy()
    for predicate, rows in facts.items():
        for constants_of, kept, targets in program.layout.selections.get(predicate, ()):
            first, last = kept[0], kept[-1]
            if len(kept) == 1:
                seeds += [(t, row[first]) for row in rows if (t := targets.get(constants_of(row)))]
            else:
                arcs += [
                    (view, row[first], row[last])
                    for row in rows
                    if (view := targets.get(constants_of(row))) is not None
                ]
    domain = {*map(itemgetter(1), arcs), *map(itemgetter(2), arcs), *map(itemgetter(1), seeds)}
    try:
        values = sorted(domain)
    except TypeError:
        values = sorted(domain, key=rank)
    if len(values) > _SMALL_DOMAIN:
        places = {value: place for place, value in enumerate(values)}
        if not all(0 <= places[end] - places[start] < NEAR for _, start, end in arcs):
            return None
    return arcs, seeds, values
