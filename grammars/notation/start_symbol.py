"""Check the start symbol, whether a file declares it or an option chooses it."""

from collections.abc import Collection

from gramlog.base.errors import GramlogError, Place, Source, did_you_mean

Declared = tuple[str, Place]
"""A start symbol, and where the file names it."""


def require_start(
    start: str, known: Collection[str], source: Source, place: Place | None, fault: str = ""
) -> None:
    """`fault` replaces the usual message. A start symbol that an option chose has no place."""
    if start not in known:
        message = (fault or f"the start symbol {start} has no rule") + did_you_mean(start, known)
        raise GramlogError(message if place else f"{source.name}: {message}", place)


def require_same_start(
    earlier: Declared, later: Declared, noun: str = "symbol", advice: str = ""
) -> None:
    (start, place), (other, other_place) = earlier, later
    if other != start:
        message = f"the start {noun} is already {start}, on line {place.line}{advice}"
        raise GramlogError(message, other_place)
