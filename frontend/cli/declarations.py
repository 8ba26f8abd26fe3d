"""Declare flags and arguments in typer's words, but without importing it for every run."""

from collections.abc import Iterator
from inspect import Parameter
from types import NoneType, UnionType
from typing import Any, NamedTuple, get_args, get_origin


class Declaration:
    def __init__(self, *flags: str, **settings: Any) -> None:
        self.flags, self.settings = flags, settings


class Option(Declaration):
    """It takes what `typer.Option` does."""


class Argument(Declaration):
    """It takes what `typer.Argument` does."""


class Declared(NamedTuple):
    """A command's parameter, with its annotation taken apart."""

    name: str
    kind: Any  # of one value
    is_list: bool
    default: Any
    info: Declaration

    @property
    def is_argument(self) -> bool:
        return isinstance(self.info, Argument)

    def flags(self) -> Iterator[tuple[str, bool]]:
        """Yield each spelling, with what it says if it is a switch."""
        for each in () if self.is_argument else self.info.flags or [f"--{self.name}"]:
            yield from zip(each.replace("_", "-").split("/"), (True, False), strict=False)


def declared(parameter: Parameter) -> Declared:
    kind, info = get_args(parameter.annotation)
    if isinstance(kind, UnionType) and get_args(kind)[1:] == (NoneType,):
        kind = get_args(kind)[0]
    is_list = get_origin(kind) is list
    kind = get_args(kind)[0] if is_list else kind
    return Declared(parameter.name, kind, is_list, parameter.default, info)
