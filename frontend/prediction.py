"""What a grammar expects of a sentence as it comes, and of its sentences as a whole."""

import math

from gramlog.compiled import Compiled
from gramlog.solvers.prediction.prefix_intersection import IMPOSSIBLE, Prefix, denoised
from gramlog.surprisal import Surprisal, WordSurprisal

Words = tuple[str, ...]

_BIT = math.log(2)


def log_prefix(compiled: Compiled, words: Words) -> float:
    predictor = compiled.predictor("a prefix weight")
    predictor.require_prefixes("a prefix weight")
    return predictor.log_prefix(compiled.formalism.terminals(words))


def next_words(compiled: Compiled, words: Words) -> dict[str | None, float]:
    predictor = compiled.predictor("predicting words")
    predictor.require_prefixes("predicting words")
    found = predictor.following(compiled.formalism.terminals(words))
    # Rounding keeps equal probabilities in the order of their words.
    order = sorted(found, key=lambda word: (-float(f"{found[word]:.11e}"), word is None, word))
    return {word: min(found[word], 1.0) for word in order}


def surprisal(compiled: Compiled, words: Words, entropy: bool) -> Surprisal:
    predictor = compiled.predictor("surprisal")
    predictor.require_distribution("surprisal")
    predictor.require_prefixes("surprisal")
    prefixes, log_weight = predictor.profile(compiled.formalism.terminals(words), entropy)
    rows = tuple(
        WordSurprisal(
            word,
            _bits_from(before, after.log_weight),
            after.log_weight,
            _in_bits(after.entropy),
            _reduction(before.entropy, after.entropy, after.log_weight - prefixes[0].log_weight),
        )
        for word, before, after in zip(words, prefixes, prefixes[1:], strict=False)
    )
    return Surprisal(rows, _bits_from(prefixes[-1], log_weight), _in_bits(prefixes[0].entropy))


def _bits_from(before: Prefix, log_weight: float) -> float | None:
    return None if before == IMPOSSIBLE else denoised([before.log_weight, -log_weight]) / _BIT


def _in_bits(nats: float | None) -> float | None:
    return None if nats is None else nats / _BIT


def _reduction(before: float | None, after: float | None, log_weight: float) -> float | None:
    if before is None or after is None or before == after == math.inf:
        return None
    return 0.0 if after >= before else denoised([before, -after], log_weight) / _BIT


def entropy(compiled: Compiled) -> float:
    predictor = compiled.predictor("entropy")
    predictor.require_distribution("entropy")
    return float(predictor.moments.entropies[0]) / _BIT


def expected_length(compiled: Compiled) -> float:
    predictor = compiled.predictor("expected length")
    predictor.require_distribution("expected length")
    return predictor.moments.expected_length
