"""Check the counts and choices that callers pass.

require_whole("jobs", 0, least=1, most=64)      jobs must be a whole number from 1 to 64, not 0
"""

from collections.abc import Collection

from gramlog.base.errors import GramlogError, did_you_mean


def require_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not (isinstance(value, str) and value in choices):
        raise GramlogError(
            f"{name} must be one of {', '.join(choices)}, not {value!r}"
            + did_you_mean(str(value), choices)
        )


def require_whole(
    name: str,
    value: object,
    least: int | None = 0,
    most: int | None = None,
    *,
    allow_bool: bool = True,
) -> None:
    """Messages call the value by that name. A bound of None is no bound."""
    if isinstance(value, int) and (allow_bool or not isinstance(value, bool)):
        too_small = least is not None and value < least
        too_large = most is not None and value > most
        if not (too_small or too_large):
            return
    bounds = "" if least is None else f" from {least}"
    if most is not None:
        bounds += f" to {most}" if bounds else f" up to {most}"
    raise GramlogError(f"{name} must be a whole number{bounds}, not {value!r}")
