"""Gather a file's directives, such as `%normal-form off`, and the options that override them."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import NamedTuple

from lark import Token

from gramlog.base.errors import GramlogError, Place, Source, did_you_mean

_SWITCH = {"on": True, "true": True, "yes": True, "off": False, "false": False, "no": False}


class Setting(NamedTuple):
    """The value of a directive, with the place of each offset in it. An option's has no place."""

    text: str
    at: Callable[[int], Place | None] = lambda offset: None

    def as_switch(self, name: str) -> bool:
        if self.text.lower() not in _SWITCH:
            raise GramlogError(f"{name} is on or off, not {self.text[:40]}", self.at(0))
        return _SWITCH[self.text.lower()]

    def as_count(self, name: str) -> int:
        if not re.fullmatch("0*[1-9][0-9]{0,8}", self.text):
            raise GramlogError(f"{name} is a whole number from 1, not {self.text[:40]}", self.at(0))
        return int(self.text)


def read_settings(
    directives: Iterable[tuple[Token, Token | None]], options: Mapping[str, object], source: Source
) -> dict[str, Setting]:
    """`options` has each directive of the notation, with the value that overrides it or None."""
    settings: dict[str, Setting] = {}
    for token, value in directives:
        name, place = token.lower().replace("_", "-"), source.at_token(token)
        if name not in options:
            hint = did_you_mean(name[1:], [each[1:] for each in options])
            known = f"; the directives are {', '.join(options)}"
            raise GramlogError(f"unknown directive {token}{hint or known}", place)
        if name in settings or value is None:
            fault = "needs a value" if value is None else "is given twice"
            raise GramlogError(f"{name} {fault}", place)
        settings[name] = Setting(value.strip(), partial(source.at_token, value))
    chosen = {name: Setting(str(value)) for name, value in options.items() if value is not None}
    return settings | chosen
