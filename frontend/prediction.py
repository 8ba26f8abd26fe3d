"""What a grammar expects of a sentence as it comes, and of its sentences as a whole."""

from itertools import accumulate

from gramlog.compiled import Compiled
from gramlog.grammars.notation.terminals import shown
from gramlog.grammars.text.lexer import Words, warn_of_sentences
from gramlog.solvers.prediction import markov_chains
from gramlog.solvers.prediction.predictor import Predictor, ranked
from gramlog.solvers.prediction.prefix_weights import PrefixProfile
from gramlog.solvers.prediction.several_terminals import summed_following, summed_profile
from gramlog.solvers.prediction.surprisal import BIT, surprisal_of
from gramlog.surprisal import Surprisal
from gramlog.unknown_words import unknown_among

NEXT_COLUMNS = ("word", "probability")


def log_prefix(compiled: Compiled, words: Words) -> float:
    if chain := compiled.chain:
        return markov_chains.profile(chain, words).prefixes[-1].log_weight
    predictor = compiled.predictor("a prefix weight")
    predictor.require_prefixes("a prefix weight")
    if compiled.matcher:
        return _profile(compiled, predictor, words, False).prefixes[-1].log_weight
    return predictor.log_prefix(compiled.formalism.terminals(words))


def next_words(compiled: Compiled, words: Words) -> dict[str | None, float]:
    if chain := compiled.chain:
        return ranked(markov_chains.following(chain, words))
    predictor = compiled.predictor("predicting words")
    predictor.require_prefixes("predicting words")
    if compiled.matcher:
        choices = terminal_choices(compiled, words)
        if incremental := predictor.incremental:
            return as_shown(ranked(incremental.following(incremental.after(choices))))
        return as_shown(summed_following(predictor, choices))
    return predictor.following(compiled.formalism.terminals(words))


def terminal_choices(compiled: Compiled, words: Words) -> list[Words]:
    """Give the terminals that each word matches, or each letter."""
    if matcher := compiled.matcher:
        return [(*matcher.terminals_of(part),) for word in words for part in matcher.parts(word)]
    return [*zip(compiled.formalism.terminals(words))]


def as_shown(shares: dict[str | None, float]) -> dict[str | None, float]:
    return {word and shown(word): share for word, share in shares.items()}


def surprisal(compiled: Compiled, words: Words, entropy: bool) -> Surprisal:
    if (chain := compiled.chain) and not entropy:
        profile = markov_chains.profile(chain, words)
    else:
        predictor = compiled.predictor("surprisal")
        predictor.require_distribution("surprisal")
        predictor.require_prefixes("surprisal")
        profile = _profile(compiled, predictor, words, entropy)
    warn_of_sentences(unknown := unknown_among(compiled, words))
    found = surprisal_of(words, profile, unknown)
    return Surprisal(found.words, found.end, found.initial_entropy)


def _profile(
    compiled: Compiled, predictor: Predictor, words: Words, entropy: bool
) -> PrefixProfile:
    if (matcher := compiled.matcher) is None:
        return predictor.profile(compiled.formalism.terminals(words), entropy)
    parts = [matcher.parts(word) for word in words]
    choices = [matcher.terminals_of(part) for own in parts for part in own]
    prefixes, log_weight = summed_profile(predictor, choices, entropy)
    return PrefixProfile([prefixes[n] for n in accumulate(map(len, parts), initial=0)], log_weight)


def entropy(compiled: Compiled) -> float:
    predictor = compiled.predictor("entropy", counts_words=False)
    predictor.require_distribution("entropy")
    return float(predictor.moments.entropies[0]) / BIT


def expected_length(compiled: Compiled) -> float:
    predictor = compiled.predictor("expected length")
    predictor.require_distribution("expected length")
    return predictor.moments.expected_length
