"""The numbers by which the bit-row evaluator knows relations, guards and input facts."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from gramlog.kb.language.terms import Constant, Row
from gramlog.kb.native.chain_shapes import Key, Part

Arc: TypeAlias = tuple[int, Constant, Constant]  # a fact of a view
Seed: TypeAlias = tuple[tuple[int, ...], Constant]  # static guards, and where they hold


class Selection(NamedTuple):
    """Looks a fact's constants up, to find the view that it is in or the guards that it sets."""

    constants_of: Callable[[Row], object]
    kept: tuple[int, ...]
    targets: dict[object, Any]


@dataclass
class ChainLayout:
    """Guards are numbered from 1, and relations from 0, the derived ones before the views."""

    names: list[str]
    relations: dict[str, int]
    keys: set[Key]
    view_count: int = 0
    static: dict[Part, int] = field(default_factory=dict)
    dynamic: dict[Part, int] = field(default_factory=dict)
    twins: list[tuple[int, int]] = field(default_factory=list)  # a static guard as a dynamic one
    selections: dict[str, list[Selection]] = field(default_factory=dict)
    seeds: list[Seed] = field(default_factory=list)


class ChainTables(NamedTuple):
    """What a `ChainProgram` is made from. The cache keeps it, so it holds only plain data.

    Each `bytes` is an array of the native struct `Chain`, for the program's field of that name.
    """

    layout: ChainLayout
    end_guards: list[int]
    consequences: bytes
    implications: bytes
    copies: bytes
    joins: bytes
    scans: bytes
    inner: bytes
    reading_first: bytes
    reading_last: bytes

    @property
    def is_tagged(self) -> bool:
        return bool(self.inner or self.reading_first or self.reading_last)
