"""What a program asks of the solvers, which know forests and semirings as this room does not.

They build on this room, so it cannot import them. `import gramlog` says where they are.
This is the one call that goes up through the layers.
"""

from collections.abc import Callable
from typing import Any

_loaders: list[Callable[[], Any]] = []


def provide_solver(load: Callable[[], Any]) -> None:
    """`load` gives a module with `check_weights` and `WeightedGoal`, when one is first needed."""
    _loaders[:] = [load]


def solver() -> Any:
    return _loaders[0]()
