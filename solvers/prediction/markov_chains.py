"""Prefix weights and samples of a probabilistic automaton, from its states alone.

All that can follow a state weighs 1, so there is no partition function to solve for, and no need
of the rules of the states that a sentence never visits.
"""

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence

from gramlog.base.errors import GramlogError
from gramlog.base.limits import Limits
from gramlog.base.logs import log_of
from gramlog.compiler.deduction import DeductionSystem, DerivationStep
from gramlog.grammars.markov.chain import Chain, State, state_name
from gramlog.grammars.pmcfg import Pmcfg, Rule
from gramlog.solvers.language.derivations import Derivations
from gramlog.solvers.parsing.parser import Parser
from gramlog.solvers.prediction.prefix_weights import PrefixProfile, PrefixWeight

_LONGEST_SAMPLE = 100_000  # words


def _forward(chain: Chain, words: Sequence[str]) -> Iterator[tuple[float, dict[State, float]]]:
    """Yield the log weight of each prefix, and each state's share of it."""
    log, shares = 0.0, {chain.start: 1.0}
    yield log, shares
    for word in map(chain.terminal, words):
        weights: dict[State, float] = defaultdict(float)
        for state, share in shares.items():
            for target, weight in chain.arcs(state, word):
                weights[target] += share * weight
        total = sum(weights.values())
        log += log_of(total)
        shares = {state: weight / total for state, weight in weights.items() if weight}
        yield log, shares


def _stop(chain: Chain, shares: dict[State, float]) -> float:
    return sum(share * chain.stop(state) for state, share in shares.items())


def profile(chain: Chain, words: Sequence[str]) -> PrefixProfile:
    prefixes = list(_forward(chain, words))
    log, shares = prefixes[-1]
    weights = [PrefixWeight(each) for each, _ in prefixes]
    return PrefixProfile(weights, log + log_of(_stop(chain, shares)))


def following(chain: Chain, words: Sequence[str]) -> dict[str | None, float]:
    *_, (_, shares) = _forward(chain, words)
    return _choices(chain, shares)


def _choices(chain: Chain, shares: dict[State, float]) -> dict[str | None, float]:
    stop = _stop(chain, shares) if chain.has_end else 0
    found: dict[str | None, float] = {None: stop} if stop else {}
    found.update(chain.following(shares))
    return found


def samples(chain: Chain, count: int, seed: int | None, limits: Limits) -> Derivations:
    if not chain.has_end:
        raise GramlogError("this model has no end state, so a sample needs --length")
    generator = random.Random(seed)
    numbers: dict[Rule, int] = {}
    preorders = [
        [
            (numbers.setdefault(rule, len(numbers)), len(rule.body))
            for rule in _walk(chain, generator)
        ]
        for _ in range(count)
    ]
    steps = tuple(map(DerivationStep, range(len(numbers))))
    grammar = Pmcfg(state_name(chain.start), tuple(numbers), weighted=True)
    return Derivations(Parser(grammar, DeductionSystem((), steps, {}), "native", limits), preorders)


def _walk(chain: Chain, generator: random.Random) -> Iterator[Rule]:
    state = chain.start
    for _ in range(_LONGEST_SAMPLE):
        if not (choices := _choices(chain, {state: 1.0})):
            raise GramlogError(f"nothing can come {state_name(state)}; see `gramlog check`")
        [word] = generator.choices(list(choices), list(choices.values()))
        if word is None:
            yield from chain.stop_rules(state)
            return
        targets, weights = zip(*chain.arcs(state, word), strict=True)
        [target] = generator.choices(targets, weights)
        yield from chain.arc_rules(state, word, target)
        state = target
    raise GramlogError(f"a sample has not ended in {_LONGEST_SAMPLE:,} words; see `gramlog check`")
