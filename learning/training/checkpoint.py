"""The state of EM after a round, as a JSON file from which a later run goes on."""

import hashlib
import json
import os
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from gramlog.base.errors import GramlogError
from gramlog.base.files import StrPath, read_source, write_whole
from gramlog.base.limits import Limits
from gramlog.base.stored import stored
from gramlog.learning.training.probabilities import TINY, Probabilities
from gramlog.solvers.partition.bounds import is_moderate

VERSION = 2  # adds tiny weights, under the key "faint"; a checkpoint with none is of version 1

_KIND = "gramlog checkpoint"
_ANEW = "delete it to start anew, or name another"


@stored("Round")
class Round(NamedTuple):
    """One round of EM. The figures are those of the weights that it began with."""

    number: int
    log_likelihood: float  # natural, over the sentences that parsed
    perplexity: float | None  # by word
    parsed: int  # distinct sentences
    unparsed: int
    at_limit: int  # how many of the unparsed met a limit

    def __str__(self) -> str:
        perplexity = f", perplexity {self.perplexity:.6g}" if self.perplexity else ""
        missed = f", {self.unparsed:,} of {self.parsed + self.unparsed:,} sentences did not parse"
        likelihood = f"log-likelihood {self.log_likelihood:.10g}"
        return f"round {self.number}: {likelihood}{perplexity}{missed if self.unparsed else ''}"


class Checkpoint:
    def __init__(self, path: StrPath, run: object) -> None:
        """`run` is all that decides the result, in a form that JSON takes."""
        self._path = path
        self._digest = hashlib.sha256(json.dumps(run).encode()).hexdigest()

    def save(self, rounds: Sequence[Round], weights: Probabilities) -> None:
        state = {"kind": _KIND, "version": VERSION if weights.tiny else 1, "run": self._digest}
        progress = {"rounds": [r._asdict() for r in rounds], "weights": weights.floats.tolist()}
        if weights.tiny:
            progress["faint"] = [(rule, str(weight)) for rule, weight in weights.tiny.items()]
        write_whole(self._path, json.dumps(state | progress) + "\n")

    def load(self, rules: int, limits: Limits) -> tuple[list[Round], Probabilities] | None:
        """Give None if there is none yet. A file that holds anything else is left alone."""
        if not os.path.exists(self._path):
            return None
        source = read_source(self._path, limits)
        if not source.text:
            return None
        try:
            state = json.loads(source.text)
            if state["kind"] != _KIND:
                raise ValueError
            if state["version"] > VERSION:
                raise GramlogError(f"{source.name} is the checkpoint of a later gramlog; {_ANEW}")
            if state["run"] != self._digest:
                other = "another grammar, corpus, seed or smoothing"
                raise GramlogError(f"{source.name} is a checkpoint for {other}; {_ANEW}")
            rounds = [_round(**each) for each in state["rounds"]]
            weights = [float(weight) for weight in state["weights"]]
            if len(weights) != rules or not all(0 <= weight <= 1 for weight in weights):
                raise ValueError
            tiny = {int(rule): Decimal(weight) for rule, weight in state.get("faint", ())}
            if not all(
                0 <= rule < rules and is_moderate(w) and 0 < w < TINY for rule, w in tiny.items()
            ):
                raise ValueError
        except (ValueError, TypeError, KeyError, ArithmeticError, RecursionError):
            raise GramlogError(
                f"{source.name} is not a checkpoint, or is damaged; {_ANEW}"
            ) from None
        return rounds, Probabilities(np.array(weights), tiny)


def _round(log_likelihood: float, perplexity: float | None, **counts: int) -> Round:
    return Round(
        log_likelihood=float(log_likelihood),
        perplexity=None if perplexity is None else float(perplexity),
        **{name: int(count) for name, count in counts.items()},
    )
