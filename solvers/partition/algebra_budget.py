"""Stop exact algebra that takes too long.

How long sympy needs cannot be told from its input, and it cannot be asked to stop. So a step is one
Python call, and a trace function counts them. Unlike a timer this works in any thread, and gives
the same answer on a slow machine as on a fast one.

Nor should the count depend on what ran before. So caches are emptied and random numbers seeded at
the start, and work whose results outlive that, such as an import, is counted apart. The count still
varies by under 1%. A product of long numbers is charged as steps too.
"""

import inspect
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import Any

from gramlog.base.errors import GramlogError, LimitError

DEFAULT_BUDGET = 3.0  # millions of steps

# Imports, regular expressions, abstract classes, and sympy's assumptions and tables of dispatch.
_ONLY_ONCE = frozenset(["_find_and_load", "_compile", "__subclasscheck__", "getit", "dispatch"])
_MOST_ASIDES = 3e6  # the steps that such work may take beyond the budget
_CHARGE: ContextVar[Callable[[int], None] | None] = ContextVar("charge", default=None)


class NoClosedForm(GramlogError):
    """No budget would help: the value has no form that gramlog can write."""


class _Spent(BaseException):
    """Not an Exception, which sympy would catch here and there."""


def require_budget(budget: float) -> None:
    if not isinstance(budget, int | float) or not budget >= 0:
        raise GramlogError(f"the budget must be a number that is not negative, not {budget!r}")


def over_budget(budget: float) -> LimitError:
    return LimitError(
        f"the exact value was not found within the budget of {budget:g} million steps "
        "(raise it with --budget, or budget=...)"
    )


def charge(steps: int) -> None:
    """Pay in advance for work that takes few calls, such as arithmetic on long numbers."""
    if add := _CHARGE.get():
        add(steps)


@contextmanager
def spending(budget: float) -> Iterator[None]:
    """Raise a LimitError once the body has taken that many million steps. An outer budget wins."""
    if _CHARGE.get():
        yield
        return
    most, steps, asides = budget * 1e6, 0, 0
    aside: FrameType | None = None

    def count(frame: FrameType, event: str, argument: object) -> Any:
        nonlocal steps, asides, aside
        if aside is not None:
            asides += 1
        elif frame.f_code.co_name in _ONLY_ONCE:
            aside, frame.f_trace_lines = frame, False
            return resume
        else:
            steps += 1
        if (steps > most or asides > most + _MOST_ASIDES) and _can_stop(frame):
            raise _Spent
        return None

    def resume(frame: FrameType, event: str, argument: object) -> Any:
        nonlocal aside
        if event == "return":
            aside = None
        return resume

    def add(more: int) -> None:
        nonlocal steps
        steps += more
        if steps > most:
            raise _Spent

    before, token = sys.gettrace(), _CHARGE.set(add)
    try:
        with _fresh_sympy():
            sys.settrace(count)
            try:
                yield
            finally:
                most = float("inf")
    except (_Spent, RecursionError):  # sympy recurses over expressions
        raise over_budget(budget) from None
    finally:
        sys.settrace(before)
        _CHARGE.reset(token)


@contextmanager
def _fresh_sympy() -> Iterator[None]:
    import sympy
    from sympy.core.cache import clear_cache
    from sympy.core.random import rng

    clear_cache()
    sympy.CRootOf.clear_cache()
    sympy.igcd.cache_clear()
    state = rng.getstate()
    rng.seed(0)
    try:
        yield
    finally:
        rng.setstate(state)


def _can_stop(frame: FrameType) -> bool:
    """Python ignores what a finaliser or a closing generator raises, so stop only in plain code."""
    if not frame.f_globals.get("__name__", "").startswith(("sympy.", "gramlog.", "fractions")):
        return False
    return not frame.f_code.co_flags & inspect.CO_GENERATOR
