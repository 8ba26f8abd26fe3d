"""Check the counts, choices and corpora that callers pass.

require_whole("jobs", 0, least=1, most=64)      jobs must be a whole number from 1 to 64, not 0
"""

import sys
from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from numbers import Integral
from typing import Any, TypeVar

from gramlog.base.errors import GramlogError, did_you_mean

Item = TypeVar("Item")


def capped(count: int) -> int:
    """A caller may ask for any number of results, but native code counts in 64 bits."""
    return min(count, 2**62)


def take(items: Iterable[Item], count: int | None) -> Iterator[Item]:
    """Yield the first so many, however many that is; for None, all."""
    return islice(items, count and capped(count))


def require_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not (isinstance(value, str) and value in choices):
        raise GramlogError(
            f"{name} must be one of {', '.join(choices)}, not {value!r}"
            + did_you_mean(str(value), choices)
        )


def require_sentences(corpus: object) -> None:
    """A string would give its letters, and a frame its headings."""
    if isinstance(corpus, getattr(sys.modules.get("pandas"), "DataFrame", ())):
        raise GramlogError('a corpus is one column of a frame, such as frame["sentence"]')
    if isinstance(corpus, str) or not isinstance(corpus, Iterable):
        raise GramlogError("a corpus is a list of sentences, or any other iterable of them")


def with_counts(corpus: Item) -> Item:
    """Make a map of a pandas Series of counts, such as `value_counts()` gives."""
    series: Any = corpus
    is_series = isinstance(corpus, getattr(sys.modules.get("pandas"), "Series", ()))
    if is_series and series.dtype.kind in "iuf" and series.index.dtype.kind == "O":
        corpus = series.groupby(level=0, sort=False).sum().to_dict()
    return corpus


def require_whole(
    name: str,
    value: object,
    least: int | None = 0,
    most: int | None = None,
    *,
    allow_bool: bool = True,
) -> int:
    """Give it as an int, as it may be numpy's. Messages use that name. None is no bound."""
    if isinstance(value, Integral) and (allow_bool or not isinstance(value, bool)):
        whole = int(value)
        if (least is None or whole >= least) and (most is None or whole <= most):
            return whole
    bounds = "" if least is None else f" from {least}"
    if most is not None:
        bounds += f" to {most}" if bounds else f" up to {most}"
    raise GramlogError(f"{name} must be a whole number{bounds}, not {value!r}")
