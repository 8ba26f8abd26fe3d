"""Declare flags and arguments in typer's words, but without importing it for every run."""

from typing import Any


class Declaration:
    def __init__(self, *flags: str, **settings: Any) -> None:
        self.flags, self.settings = flags, settings


class Option(Declaration):
    """It takes what `typer.Option` does."""


class Argument(Declaration):
    """It takes what `typer.Argument` does."""
