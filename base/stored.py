"""Pickle a result as its name, a version and plain data, so that its class is free to move.

    @stored("Edit")                       gramlog._restore("Edit", 1, {"position": 0, ...})
    class Edit(NamedTuple): ...

The data are the fields of a dataclass or a named tuple. Any other class gives them from `_stored`,
and takes them back in the class method `_restored`. A name never changes, and a change to the data
needs a new version, with a `_restored` that still takes the old. `gramlog._HOMES` finds the class.
"""

from collections.abc import Callable
from dataclasses import fields
from typing import Any, TypeVar

Class = TypeVar("Class", bound=type)

_restore: Callable[[str, int, dict[str, Any]], object]


def provide_restore(restore: Callable[[str, int, dict[str, Any]], object]) -> None:
    """Pickles name this function alone, which must therefore stand in the public package."""
    global _restore
    _restore = restore


def stored(name: str, *, version: int = 1, shared: bool = False) -> Callable[[Class], Class]:
    """A `shared` value is costly to rebuild and never changes, so a copy of it is itself."""

    def mark(cls: Any) -> Any:
        def reduced(self: Any, protocol: int) -> object:
            if not type(self).__module__.startswith("gramlog."):  # a user's subclass stays one
                return object.__reduce_ex__(self, protocol)
            return _restore, (name, version, _data(self))

        cls.__reduce_ex__, cls._stored_version = reduced, version
        if shared:
            cls.__copy__ = cls.__deepcopy__ = lambda self, memo=None: self
        return cls

    return mark


def _data(value: Any) -> Any:
    if hasattr(value, "_stored"):
        return value._stored()
    if isinstance(value, tuple):
        return value._asdict()  # type: ignore[attr-defined]
    return {field.name: getattr(value, field.name) for field in fields(value)}
