"""Check a probabilistic automaton by its sums, where its rules are too many or never end."""

from gramlog.grammars.formalism import Formalism, Problem
from gramlog.grammars.markov.chain import Chain
from gramlog.solvers.checking.report import Report

_NOISE = 1e-11


def check_chain(formalism: Formalism, chain: Chain, tolerance: float) -> Report:
    """If it is proper and every state can stop, a sentence ends with probability 1."""
    totals, states = dict(chain.totals()), list(chain.states())
    miss = max((abs(total - 1) for total in totals.values()), default=0.0)
    problems = [Problem("warning", None, each.line, each.message) for each in formalism.warnings]
    improper = [
        Problem("improper", name, None, f'the probabilities of "{name}" sum to {total:.6g}')
        for name, total in totals.items()
        if abs(total - 1) > max(tolerance, _NOISE)
    ]
    ends = not improper and (not chain.has_end or all(map(chain.stop, states)))
    rounded = not improper and miss > _NOISE
    note = "the model is too large to solve, so only its sums are checked"
    if not chain.has_end:
        note = "there is no end state, so the verdicts are about the sentences of each length"
    return Report(
        proper=not improper,
        rounded=rounded,
        largest_miss=miss if rounded else None,
        convergent=ends or None,
        consistent=ends or None,
        exact=False,
        problems=problems + improper,
        notes=[note],
        start=formalism.pmcfg.start,
        parameters=[],
        rules=chain.size,
        nonterminals=len(totals),
        words=len(chain.words),
        fanout=1,
        rank=chain.rank,
        well_nested=True,
        exponent=1,
    )
