"""Alternate E-steps and M-steps until the likelihood settles or the rounds are used up.

A round's likelihood is that of the weights it began with. Without smoothing it never falls.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from gramlog.base.arguments import require_whole
from gramlog.base.errors import GramlogError, LimitError, warn
from gramlog.base.files import StrPath
from gramlog.base.limits import Limits
from gramlog.base.logs import exp_or_infinity
from gramlog.base.wording import shortened
from gramlog.grammars.pmcfg import Pmcfg, Rule
from gramlog.learning.training.checkpoint import Checkpoint, Round
from gramlog.learning.training.corpus import Example, is_count
from gramlog.learning.training.expectation import CorpusCounts, EStep, SentenceCounts
from gramlog.learning.training.maximisation import RulesByHead

_MOST_NAMED = 5
_MOST_RETRIES = 4  # of a round that meets a cycle of weight 1 or more


@dataclass(frozen=True, kw_only=True)
class Schedule:
    rounds: int
    min_gain: float  # 0 never stops early
    seed: int | None
    smoothing: float
    checkpoint: StrPath | None

    def __post_init__(self) -> None:
        require_whole("rounds", self.rounds, allow_bool=False)
        if self.seed is not None:
            seed = require_whole("seed", self.seed, least=None, allow_bool=False)
            object.__setattr__(self, "seed", seed)
        for name in ("min_gain", "smoothing"):
            if not is_count(value := getattr(self, name)):
                raise GramlogError(f"{name} must be a number from 0 to 1e100, not {value!r}")
        if self.checkpoint == "-":
            raise GramlogError("a checkpoint must be a file")


class EmRun:
    def __init__(
        self,
        grammar: Pmcfg,
        given: Sequence[Fraction],
        examples: Sequence[Example],
        schedule: Schedule,
        limits: Limits,
    ) -> None:
        """Start from the checkpoint, if there is one."""
        self._examples, self._schedule, self._rows = examples, schedule, RulesByHead(grammar.rules)
        self._weights = self._rows.start(given, schedule.seed)
        self._named: set[Example] = set()
        self._checkpoint = None
        self.rounds: list[Round] = []
        if schedule.checkpoint is not None:
            rules = [rule[:3] for rule in grammar.rules], [str(weight) for weight in given]
            corpus = [(example.words, float(example.times)) for example in examples]
            run = grammar.start, rules, corpus, schedule.seed, float(schedule.smoothing)
            self._checkpoint = Checkpoint(schedule.checkpoint, run)
            if saved := self._checkpoint.load(len(given), limits):
                self.rounds, self._weights = saved
            self._save()  # so that a path that cannot be written costs no round

    @property
    def converged(self) -> bool:
        if len(self.rounds) < 2 or not self._schedule.min_gain:
            return False
        before, after = (each.log_likelihood for each in self.rounds[-2:])
        return abs(after - before) <= self._schedule.min_gain * abs(before)

    @property
    def finished(self) -> bool:
        return self.converged or len(self.rounds) >= self._schedule.rounds

    @property
    def rules(self) -> tuple[Rule, ...]:
        return self._rows.weighted(self._weights)

    def advance(self, expectations: Callable[[EStep], Iterable[SentenceCounts]]) -> Round:
        """Do one round, given a way to run an E-step over the examples."""
        totals = self._counts(expectations)
        for _ in range(_MOST_RETRIES):
            if not any(found.critical for _, found in totals.failures):
                break
            self._weights = self._rows.away_from_critical(self._weights)
            totals = self._counts(expectations)
        limited = sum(found.at_limit for _, found in totals.failures)
        if not totals.parsed:
            example, found = totals.failures[0]
            kind = LimitError if limited == len(totals.failures) else GramlogError
            raise kind(f"no sentence of the corpus parses; the first is {_fault(example, found)}")
        self._warn_of_failures(totals.failures)
        uses = totals.uses + self._schedule.smoothing
        learnt = self._rows.maximised(uses, totals.tiny_uses(), self._weights).writable()
        self._weights = learnt.kept_positive(self._weights) if self.rounds else learnt
        number, log, unparsed = len(self.rounds) + 1, totals.log_likelihood, len(totals.failures)
        perplexity = exp_or_infinity(-log / totals.words) if totals.words else None
        self.rounds.append(Round(number, log, perplexity, totals.parsed, unparsed, limited))
        self._save()
        return self.rounds[-1]

    def _counts(self, expectations: Callable[[EStep], Iterable[SentenceCounts]]) -> CorpusCounts:
        totals = CorpusCounts(len(self._weights.floats))
        step = EStep(self._weights, is_first=not self.rounds)
        for example, found in zip(self._examples, expectations(step), strict=True):
            totals.add(example, found)
        return totals

    def _save(self) -> None:
        if self._checkpoint:
            self._checkpoint.save(self.rounds, self._weights)

    def _warn_of_failures(self, failures: list[tuple[Example, SentenceCounts]]) -> None:
        """Warn once of all that met a limit, and of the first few that have no parse."""
        unparsed = [pair for pair in failures if not pair[1].failure][:_MOST_NAMED]
        new = [(e, f) for e, f in failures if e not in self._named and f.failure]
        new += [(example, found) for example, found in unparsed if example not in self._named]
        self._named.update(example for example, _ in new)
        if new:
            lines = "".join(f"\n  {_fault(example, found)}" for example, found in new)
            message = f"training leaves out {len(failures):,} of the sentences"
            ending = ", among them:" if len(new) < len(failures) else ":"
            warn(message + ending + lines)


def _fault(example: Example, found: SentenceCounts) -> str:
    sentence = shortened(" ".join(example.words), 60)
    return f'{example.origin}: "{sentence}": {found.failure or "it has no parse"}'
