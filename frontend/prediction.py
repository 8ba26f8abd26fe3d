"""What a grammar expects of a sentence as it comes, and of its sentences as a whole."""

from gramlog.compiled import Compiled
from gramlog.solvers.prediction.surprisal import BIT, surprisal_of
from gramlog.surprisal import Surprisal
from gramlog.unknown_words import unknown_among

Words = tuple[str, ...]


def log_prefix(compiled: Compiled, words: Words) -> float:
    predictor = compiled.predictor("a prefix weight")
    predictor.require_prefixes("a prefix weight")
    return predictor.log_prefix(compiled.formalism.terminals(words))


def next_words(compiled: Compiled, words: Words) -> dict[str | None, float]:
    predictor = compiled.predictor("predicting words")
    predictor.require_prefixes("predicting words")
    return predictor.following(compiled.formalism.terminals(words))


def surprisal(compiled: Compiled, words: Words, entropy: bool) -> Surprisal:
    predictor = compiled.predictor("surprisal")
    predictor.require_distribution("surprisal")
    predictor.require_prefixes("surprisal")
    profile = predictor.profile(compiled.formalism.terminals(words), entropy)
    found = surprisal_of(words, profile, unknown_among(compiled, words))
    return Surprisal(found.words, found.end, found.initial_entropy)


def entropy(compiled: Compiled) -> float:
    predictor = compiled.predictor("entropy")
    predictor.require_distribution("entropy")
    return float(predictor.moments.entropies[0]) / BIT


def expected_length(compiled: Compiled) -> float:
    predictor = compiled.predictor("expected length")
    predictor.require_distribution("expected length")
    return predictor.moments.expected_length
