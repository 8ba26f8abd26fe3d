"""Prefix weights where a word may match several terminals: add up those of each choice.

A choice is followed only while some sentence begins with it, so the grammar mostly leaves one.
"""

import math
from collections.abc import Sequence

from gramlog.base.errors import LimitError
from gramlog.base.logs import log_sum
from gramlog.solvers.prediction.predictor import Predictor, ranked
from gramlog.solvers.prediction.prefix_weights import IMPOSSIBLE, PrefixProfile, PrefixWeight

MOST_CHOICES = 2000

_Path = tuple[str, ...]


def summed_profile(
    predictor: Predictor, choices: Sequence[Sequence[str]], entropy: bool
) -> PrefixProfile:
    """`choices` has the terminals of each word."""
    found = _profiles(predictor, choices, entropy)
    prefixes = [
        _mixed([profile.prefixes[length] for shared, _, profile in found if shared < length])
        for length in range(len(choices) + 1)
    ]
    wholes = [PrefixWeight(profile[1]) for _, _, profile in found]
    return PrefixProfile(prefixes, _mixed(wholes).log_weight)


def summed_following(
    predictor: Predictor, choices: Sequence[Sequence[str]]
) -> dict[str | None, float]:
    found = _profiles(predictor, choices, entropy=False)
    total = _mixed([profile.prefixes[-1] for _, _, profile in found]).log_weight
    summed: dict[str | None, float] = {}
    for _, path, profile in found:
        if (log := profile.prefixes[-1].log_weight) > -math.inf:
            for word, share in predictor.following(path).items():
                summed[word] = summed.get(word, 0) + share * math.exp(log - total)
    return ranked(summed)


def _profiles(
    predictor: Predictor, choices: Sequence[Sequence[str]], entropy: bool
) -> list[tuple[int, _Path, PrefixProfile]]:
    """Give each path with the length of the prefix that it shares with an earlier one."""
    first = tuple(own[0] for own in choices)
    paths, found = [(-1, first)], []
    for shared, path in paths:
        profile = predictor.profile(path, entropy)
        found.append((shared, path, profile))
        for at in range(shared + 1, len(path)):
            if profile.prefixes[at].log_weight > -math.inf:
                paths += [(at, (*path[:at], each, *first[at + 1 :])) for each in choices[at][1:]]
        if len(paths) > MOST_CHOICES:
            raise LimitError(
                f"these words match the terminals in over {MOST_CHOICES:,} ways; "
                "make the regular expressions overlap less"
            )
    return found


def _mixed(parts: Sequence[PrefixWeight]) -> PrefixWeight:
    """The entropy of a mixture is the mean entropy, and that of the choice."""
    parts = [part for part in parts if part.log_weight > -math.inf]
    if len(parts) < 2:
        return parts[0] if parts else IMPOSSIBLE
    total = log_sum(part.log_weight for part in parts)
    if parts[0].entropy is None:
        return PrefixWeight(total)
    logs = [(part.log_weight - total, part.entropy or 0.0) for part in parts]
    return PrefixWeight(total, sum(math.exp(log) * (entropy - log) for log, entropy in logs))
