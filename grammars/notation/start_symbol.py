"""Check the start symbol, whether a file declares it or an option chooses it."""

from collections.abc import Collection, Sequence

from gramlog.base.errors import GramlogError, GramlogWarning, Place, Source, did_you_mean

Declared = tuple[str, Place]
"""A start symbol, and where the file names it."""


def require_start(
    start: str, known: Collection[str], source: Source, place: Place | None, fault: str = ""
) -> None:
    """`fault` replaces the usual message. A start symbol that an option chose has no place."""
    if start not in known:
        message = (fault or f"the start symbol {start} has no rule") + did_you_mean(start, known)
        raise GramlogError(message if place else f"{source.name}: {message}", place)


def choose_start(
    option: str | None, declared: Sequence[Declared]
) -> tuple[str | None, Place | None, list[GramlogWarning]]:
    """Take the option, or else the last symbol that the file declares, with its place."""
    if option is not None or not declared:
        return option, None, []
    return *declared[-1], rival_starts(declared[-1], declared)


def rival_starts(taken: Declared, declared: Sequence[Declared]) -> list[GramlogWarning]:
    """Warn if the file also declares another start symbol than the one that is taken."""
    start, place = taken
    return [
        GramlogWarning(f"the start symbol is {start}, though line {at.line} names {other}", place)
        for other, at in declared
        if other != start
    ][:1]


def require_same_start(
    earlier: Declared, later: Declared, noun: str = "symbol", advice: str = ""
) -> None:
    (start, place), (other, other_place) = earlier, later
    if other != start:
        message = f"the start {noun} is already {start}, on line {place.line}{advice}"
        raise GramlogError(message, other_place)
