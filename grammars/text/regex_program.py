"""Compile a regular expression in Python's notation to a Thompson automaton.

    /ab?/       1: read a, to 2       2: to 3 or else to 0       3: read b, to 0       0: accept

Python parses the expression, and judges each single character, so classes and flags mean what
they mean in `re`. Only its backtracking search is left out.
"""

import re
import warnings
from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

from gramlog.base.graphs import reachable

_parser, _compiler = import_module("re._parser"), import_module("re._compiler")

ACCEPT = 0
MOST_NODES = 20_000

_CHARACTERS = ("LITERAL", "NOT_LITERAL", "ANY", "IN")
_BACKTRACKING = {
    "GROUPREF": "a reference to a group",
    "GROUPREF_EXISTS": "a condition on a group",
    "ATOMIC_GROUP": "an atomic group",
    "POSSESSIVE_REPEAT": "a possessive repetition",
}


class Read(NamedTuple):
    admits: Callable[[str], object]
    then: int
    named: tuple[range, ...]  # the code points that its class names
    is_listed: bool  # it admits no others, but for their case


class Fork(NamedTuple):
    targets: tuple[int, ...]  # the preferred one first


class Anchor(NamedTuple):
    """A test of the place, such as `$` or `\\b`."""

    holds: Callable[[str, int, int], object]
    then: int


class Lookaround(NamedTuple):
    entry: int  # of its own expression, which leads to ACCEPT too
    behind: int  # the characters to go back, or 0 to look ahead
    wanted: bool
    then: int


Node = Read | Fork | Anchor | Lookaround


class RegexProgram:
    """Raise `re.error` for an expression that is malformed, or that needs backtracking."""

    def __init__(self, pattern: str) -> None:
        self.pattern, parsed = pattern, _parsed(pattern)
        self.nodes: list[Node] = [Fork(())]
        self.shortest, self.longest = map(int, parsed.getwidth())
        self.reach = 0  # how far past a place the tests at that place may look, at most
        self._pending: list[tuple[int, Any, int, int]] = []
        self._compiled: dict[tuple[str, int], re.Pattern[str]] = {}
        self.entry = self._sequence(parsed, parsed.state.flags, ACCEPT)
        while self._pending:
            number, item, flags, then = self._pending.pop()
            self.nodes[number] = self._node(item, flags, then)
        self.sees_outside = self.reach > 0 or self._looks_before_start()

    def _looks_before_start(self) -> bool:
        unread = (self.nodes[each] for each in reachable([self.entry], self.without_reading))
        return any(isinstance(node, Lookaround) for node in unread) or any(
            isinstance(node, Lookaround) and node.behind > 1 for node in self.nodes
        )

    def names(self, char: str) -> bool:
        """Tell whether it has this character, by itself or in a class that lists its members."""
        reads = (node for node in self.nodes if isinstance(node, Read))
        return any(read.is_listed and read.admits(char) for read in reads)

    def without_reading(self, number: int) -> tuple[int, ...]:
        """Give the nodes that this one may lead to at the same place."""
        node = self.nodes[number]
        if isinstance(node, Read):
            return ()
        return node.targets if isinstance(node, Fork) else (node.then,)

    def _added(self, node: Node) -> int:
        if len(self.nodes) > MOST_NODES:
            raise re.error(f"with its repetitions written out it has over {MOST_NODES:,} parts")
        self.nodes.append(node)
        return len(self.nodes) - 1

    def _sequence(self, items: Any, flags: int, then: int) -> int:
        for item in reversed(list(items)):
            number = self._added(Fork(()))
            self._pending.append((number, item, flags, then))
            then = number
        return then

    def _node(self, item: Any, flags: int, then: int) -> Node:
        kind, value = str(item[0]), item[1]
        if kind in _CHARACTERS:
            return Read(
                self._alone(item, flags).match, then, *_named(value if kind == "IN" else [item])
            )
        if kind == "AT":
            self.reach += 2  # `$` looks past a line end
            return Anchor(self._alone(item, flags).match, then)
        if kind == "BRANCH":
            return Fork(tuple(self._sequence(each, flags, then) for each in value[1]))
        if kind == "SUBPATTERN":
            _, added, removed, inner = value
            inner_flags = _compiler._combine_flags(flags, added, removed)
            return Fork((self._sequence(inner, inner_flags, then),))
        if kind in ("MAX_REPEAT", "MIN_REPEAT"):
            return Fork((self._repetition(value, kind == "MAX_REPEAT", flags, then),))
        if kind in ("ASSERT", "ASSERT_NOT"):
            return self._lookaround(value, kind == "ASSERT", flags, then)
        if kind == "FAILURE":
            return Fork(())
        raise re.error(f"{_BACKTRACKING.get(kind, kind)} needs backtracking, which may never end")

    def _repetition(self, value: Any, is_greedy: bool, flags: int, then: int) -> int:
        least, most, inner = value
        if not inner:
            return then
        entry, order = then, 1 if is_greedy else -1
        if most == _parser.MAXREPEAT:
            entry = self._added(Fork(()))
            self.nodes[entry] = Fork((self._sequence(inner, flags, entry), then)[::order])
        else:
            for _ in range(most - least):
                entry = self._added(Fork((self._sequence(inner, flags, entry), then)[::order]))
        for _ in range(least):
            entry = self._sequence(inner, flags, entry)
        return entry

    def _lookaround(self, value: Any, wanted: bool, flags: int, then: int) -> Lookaround:
        direction, inner = value
        if any(str(kind).startswith("ASSERT") for kind in _kinds_within(inner)):
            raise re.error("a lookaround inside another needs backtracking, which may never end")
        shortest, longest = inner.getwidth()
        if direction < 0 and shortest != longest:
            raise re.error("look-behind requires fixed-width pattern")
        self.reach += longest if direction > 0 else 0
        entry = self._sequence(inner, flags, ACCEPT)
        return Lookaround(entry, longest if direction < 0 else 0, wanted, then)

    def _alone(self, item: Any, flags: int) -> re.Pattern[str]:
        key = repr(item), flags
        if key not in self._compiled:
            state = _parser.State()
            state.flags = flags
            self._compiled[key] = _compiler.compile(_parser.SubPattern(state, [item]), flags)
        return self._compiled[key]


def _parsed(pattern: str) -> Any:
    if posix := re.search(r"(?<!\\)\[\^?\[:\w+:\]", pattern):
        raise re.error(r"POSIX classes are not read; write [a-z], \d or \w", pattern, posix.start())
    try:
        with warnings.catch_warnings(action="ignore"):  # of what `[[` may mean in later Pythons
            return _parser.parse(pattern)
    except RecursionError:
        raise re.error("its brackets are nested too deeply") from None
    except (OverflowError, ValueError) as fault:
        raise re.error(str(fault)) from None


def _named(members: Any) -> tuple[tuple[range, ...], bool]:
    ends = [
        (value, value) if str(kind) == "LITERAL" else value
        for kind, value in members
        if str(kind) in ("LITERAL", "RANGE")
    ]
    return tuple(range(first, last + 1) for first, last in ends), len(ends) == len(members)


def _kinds_within(parsed: Any) -> list[object]:
    kinds, stack = [], [parsed]
    while stack:
        part = stack.pop()
        if isinstance(part, _parser.SubPattern):
            kinds += [kind for kind, _ in part]
            stack += [value for _, value in part]
        elif isinstance(part, tuple | list):
            stack += part
    return kinds
