"""The cache's format: like pickle, but safe to load and faster.

Nested values are written and read a column of like values at a time:

    [Ref(0, 1), Ref(2, 3)]      a column of records, whose fields are the columns 0 2 and 1 3

Python thus takes a step for each column, and none for each value. The bytes are a line of JSON
and arrays of integers. They hold numbers, strings, bytes, containers and gramlog's own named
tuples, dataclasses and enumerations, and reading them calls nothing that they name.
"""

import json
import struct
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import is_dataclass
from enum import Enum
from fractions import Fraction
from importlib import import_module
from itertools import chain, count, islice, repeat, starmap
from operator import attrgetter, itemgetter
from types import NoneType
from typing import Any

from gramlog.base.errors import GramlogNotice, GramlogWarning

_MOST_COLUMNS = 20_000  # beyond this the values are too deep to gain, or hold themselves
_SAMPLE = 2000  # values, which tell whether a column repeats itself enough to matter
_CONTAINERS: dict[str, Any] = {kind.__name__: kind for kind in (tuple, list, set, frozenset)}

# Each of these is made again from the arguments that the function gives.
_ARGUMENTS: dict[type, Callable[[Any], Sequence[object]]] = {
    Fraction: Fraction.as_integer_ratio,
    itemgetter: lambda getter: getter.__reduce__()[1],
    slice: attrgetter("start", "stop", "step"),
    GramlogWarning: attrgetter("message", "place"),
    GramlogNotice: attrgetter("message", "place"),
}
_MADE = {kind.__name__: kind for kind in _ARGUMENTS}


class NotPlain(ValueError):
    """A value is more than data, as a function is."""


def dumps(value: object, given: object = None) -> bytes:
    """`given` is left out wherever it occurs, as the reader will have it."""
    return _Writer(given).write(value)


class _Writer:
    def __init__(self, given: object) -> None:
        self._given = given
        self._agenda: list[list[Any]] = []
        self._arrays = bytearray()

    def write(self, value: object) -> bytes:
        """A column is described by its kind, a detail, and the later columns that it is made of."""
        self._agenda.append([value])
        described = []
        for number, values in enumerate(self._agenda):
            if number > _MOST_COLUMNS:
                raise NotPlain("too deep")
            kind, detail, *parts = self._column(values)
            described.append((kind, detail, len(self._agenda), len(parts)))
            self._agenda += map(list, parts)
            values.clear()
        return json.dumps(described, separators=(",", ":")).encode() + b"\n" + self._arrays

    def _column(self, values: list[Any]) -> tuple[Any, ...]:
        kinds = list(set(map(type, values)))
        if len(kinds) > 1:
            groups = defaultdict(list)
            for value in values:
                groups[type(value)].append(value)
            return "mixed", self._integers(_places(map(type, values))), *groups.values()
        if kinds in ([], [bool], [NoneType]):
            return "scalars", values.copy()
        if kinds == [int]:
            try:
                return "integers", self._integers(values)
            except struct.error:
                return "large", list(map(hex, values))
        sample = values[:: len(values) // _SAMPLE + 1]
        if len(set(map(id, sample))) < len(sample):
            places = _places(values if kinds == [str] else map(id, values))
            return "shared", self._integers(places), dict(zip(places, values, strict=True)).values()
        return self._distinct(kinds[0], values)

    def _distinct(self, kind: Any, values: list[Any]) -> tuple[Any, ...]:
        if kind in (str, float):
            return "scalars", values.copy()
        if kind is bytes:
            return "bytes", list(map(self._bytes, values))
        if kind is type(self._given) and id(self._given) in map(id, values):
            if len(values) > 1:
                raise NotPlain("the given value among others")
            return "given", None
        if kind in _CONTAINERS.values():
            return (
                kind.__name__,
                self._integers(list(map(len, values))),
                chain.from_iterable(values),
            )
        if kind is dict:
            return "dict", None, map(tuple, values), map(tuple, map(dict.values, values))
        if kind in _ARGUMENTS:
            return "made", kind.__name__, map(tuple, map(_ARGUMENTS[kind], values))
        name = kind.__module__, kind.__qualname__
        if _record(*name) is not kind:
            raise NotPlain(name)
        if issubclass(kind, Enum):
            return "members", name, map(attrgetter("name"), values)
        if is_dataclass(kind):
            return "dataclass", name, map(vars, values)
        fields, width = list(chain.from_iterable(values)), len(kind._fields)
        return "named", name, *(fields[at::width] for at in range(width))

    def _integers(self, values: list[int]) -> tuple[int, int]:
        return self._bytes(struct.pack(f"{len(values)}i", *values))

    def _bytes(self, data: bytes) -> tuple[int, int]:
        self._arrays += data
        return len(self._arrays) - len(data), len(self._arrays)


def _places(keys: Iterable[object]) -> list[int]:
    """Number the keys in the order in which each first comes."""
    numbers: dict[object, int] = defaultdict(count().__next__)
    return list(map(numbers.__getitem__, keys))


def _record(module: str, name: str) -> Any:
    """Find a class of gramlog's whose values are no more than their fields, or their names."""
    kind: Any = module.startswith("gramlog.") and getattr(import_module(module), name, None)
    if isinstance(kind, type):
        is_named = issubclass(kind, tuple) and hasattr(kind, "_fields") and kind._fields
        if is_named or issubclass(kind, Enum):
            return kind
        if is_dataclass(kind) and kind.__eq__ is not object.__eq__ and kind.__dictoffset__:
            return kind
    raise NotPlain(name)


def loads(data: bytes, given: object = None) -> Any:
    end = data.index(b"\n")
    described, arrays = json.loads(data[:end]), memoryview(data)[end + 1 :]
    columns: dict[int, list[Any]] = {}
    for number, (kind, detail, first, many) in reversed(list(enumerate(described))):
        parts = [columns.pop(each) for each in range(first, first + many)]
        values = [given] if kind == "given" else _values(kind, detail, parts, arrays)
        columns[number] = values if type(values) is list else list(values)
    return columns[0][0]


def _values(kind: str, detail: Any, parts: list[list[Any]], arrays: memoryview) -> Iterable[Any]:
    def integers(span: Sequence[int]) -> list[int]:
        return arrays[slice(*span)].cast("i").tolist()

    if kind in _CONTAINERS:
        return _cut(_CONTAINERS[kind], parts[0], integers(detail))
    match kind:
        case "scalars":
            return list(detail)
        case "integers":
            return integers(detail)
        case "bytes":
            return [bytes(arrays[start:end]) for start, end in detail]
        case "large":
            return map(int, detail, repeat(16))
        case "shared":
            return map(parts[0].__getitem__, integers(detail))
        case "mixed":
            return map(next, map(list(map(iter, parts)).__getitem__, integers(detail)))
        case "dict":
            return map(dict, map(zip, *parts))
        case "made":
            return starmap(_MADE[detail], parts[0])
        case "named":
            return map(tuple.__new__, repeat(_record(*detail)), zip(*parts, strict=True))
        case "members":
            return map(_record(*detail).__members__.__getitem__, parts[0])
        case "dataclass":
            return map(_with_fields, repeat(_record(*detail)), parts[0])
    raise NotPlain(kind)


def _cut(container: Any, items: list[Any], lengths: list[int]) -> Iterable[Any]:
    rest = iter(items)
    if container is tuple and 0 < lengths[0] < len(lengths) == lengths.count(lengths[0]):
        return zip(*[rest] * lengths[0], strict=True)
    return map(container, map(islice, repeat(rest), lengths))


def _with_fields(kind: type, fields: dict[str, object]) -> object:
    record: object = object.__new__(kind)
    vars(record).update(fields)
    return record
