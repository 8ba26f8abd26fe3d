"""The numbers by which the bit-row evaluator knows relations, guards and input facts."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from gramlog.kb.language.terms import Constant, Row
from gramlog.kb.native.chain_shapes import Key, Part

Chain: TypeAlias = tuple[int, int, int, int, int, int, int]  # the fields of the native struct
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
    """The arguments of a `ChainProgram`. The cache keeps them, so they hold only plain data."""

    layout: ChainLayout
    end_guards: list[int]
    chains: list[Chain]
    consequences: list[Chain]
    implications: list[Chain]
