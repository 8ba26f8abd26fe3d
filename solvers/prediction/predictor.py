"""Check that a grammar converges, and choose the algorithm for its prefix weights."""

import math
import threading
from contextlib import suppress
from functools import cached_property

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError
from gramlog.compiler.context_free.right_recursion import left_recursive
from gramlog.solvers.language.sampling import Sampler
from gramlog.solvers.parsing.intersection import Intersector
from gramlog.solvers.partition.equations import require_numbers
from gramlog.solvers.prediction.forward import Forward
from gramlog.solvers.prediction.forward_clauses import ForwardClauses
from gramlog.solvers.prediction.incremental import Incremental
from gramlog.solvers.prediction.left_corners import NearlyCritical
from gramlog.solvers.prediction.moments import GrammarMoments
from gramlog.solvers.prediction.prefix_intersection import PrefixIntersection
from gramlog.solvers.prediction.prefix_weights import IMPOSSIBLE, PrefixProfile


class Predictor:
    """Its methods take the words as the rules call them."""

    def __init__(self, intersector: Intersector) -> None:
        self._intersector, self._grammar = intersector, intersector.grammar
        require_numbers(self._grammar)
        with collector_paused():
            self.moments = GrammarMoments(self._grammar)
        self.general = PrefixIntersection(intersector)
        self._lock = threading.Lock()

    def require_convergence(self, purpose: str, advice: str = "") -> None:
        if self.moments.log_total < math.inf:
            return
        cause = "its weights add up to infinity; `gramlog check` shows where"
        if not self._grammar.weighted:
            cause = (
                "it has no weights and infinitely many derivations, so each rule weighs 1 and the "
                "total is infinite (see `gramlog check`); `gramlog normalize --local` gives "
                "it weights"
            )
        raise GramlogError(
            f"{purpose} needs a convergent grammar, but this one diverges: {cause}{advice}"
        )

    def require_distribution(self, purpose: str) -> None:
        self.require_convergence(purpose)
        if self.moments.log_total == -math.inf:
            raise GramlogError(
                f"{purpose} needs a grammar with a sentence of some weight, and this one has none; "
                "`gramlog check` says why"
            )

    def require_prefixes(self, purpose: str) -> None:
        self.require_convergence(purpose)
        self._intersector.require_no_copying(purpose)

    @property
    def forward(self) -> Forward | None:
        with self._lock:
            return self._forward

    @cached_property
    def _forward(self) -> Forward | None:
        if not self._grammar.is_context_free or self.moments.log_total == -math.inf:
            return None
        try:
            return Forward(self.moments, self._intersector.engine, self._intersector.limits)
        except NearlyCritical:
            return None

    @property
    def incremental(self) -> Incremental | None:
        with self._lock:
            return self._incremental

    @cached_property
    @collector_paused()
    def _incremental(self) -> Incremental | None:
        """Right recursion is rewritten as left, or each word would complete all open items."""
        log_total, limits = self.moments.log_total, self._intersector.limits
        if not self._grammar.is_context_free or log_total == -math.inf:
            return None
        own, positive = self.moments, self.moments.positive_grammar
        forms = [own]
        if rewritten := left_recursive(positive):
            known = {name: own.total(own.numbers[name]) for name in positive.fanouts}
            forms.insert(0, GrammarMoments(rewritten.grammar, known))
        for moments in forms:
            with suppress(NearlyCritical):
                if moments.is_finite:
                    return Incremental(ForwardClauses(moments, earley=False), log_total, limits)
        return None

    @cached_property
    def sampler(self) -> Sampler:
        return Sampler(self.moments, self._intersector.limits)

    def log_prefix(self, words: tuple[str, ...]) -> float:
        if not words or self.moments.log_total == -math.inf:
            return self.moments.log_total
        profile = self.forward and self.forward.profile(words, entropy=False)
        return (profile.prefixes[-1] if profile else self.general.prefix(words, False)).log_weight

    def profile(self, words: tuple[str, ...], entropy: bool) -> PrefixProfile:
        if self.moments.log_total == -math.inf:
            return PrefixProfile([IMPOSSIBLE] * (len(words) + 1), -math.inf)
        quick = self.forward and self.forward.profile(words, entropy)
        return quick or self.general.profile(words, entropy)

    def following(self, words: tuple[str, ...]) -> dict[str | None, float]:
        """Give each next word's probability, the likeliest first. None is the end."""
        if self.moments.log_total == -math.inf:
            return {}
        if incremental := self.incremental:
            return ranked(incremental.following(incremental.after([*zip(words)])))
        return ranked(self.general.following(words))


def ranked(shares: dict[str | None, float]) -> dict[str | None, float]:
    """Rounding keeps equal probabilities in the order of their words."""
    order = sorted(shares, key=lambda word: (-float(f"{shares[word]:.11e}"), word is None, word))
    return {word: min(shares[word], 1.0) for word in order}
