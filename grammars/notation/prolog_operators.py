"""The operators that Prolog knows without a declaration."""

from typing import NamedTuple

CLAUSE, ARGUMENT = 1200, 999  # the highest priority that each may have


class Operator(NamedTuple):
    """A priority, and a type such as xfy: an operand y may have that priority, and x only less."""

    priority: int
    type: str

    @property
    def left(self) -> int:
        return self.priority - (self.type[0] == "x")

    @property
    def right(self) -> int:
        return self.priority - (self.type[-1] == "x")


def _table(*rows: tuple[int, str, str]) -> dict[str, Operator]:
    return {name: Operator(level, type) for level, type, names in rows for name in names.split()}


INFIX = _table(
    (1200, "xfx", ":- --> => ==>"),
    (1100, "xfy", "; |"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (700, "xfx", r"= \= == \== < > =< >= =:= =\= @< @> @=< @>= =.. =@= \=@= is as"),
    (500, "yfx", r"+ - /\ \/ xor"),
    (400, "yfx", "* / // << >> mod rem div rdiv"),
    (200, "xfx", "**"),
    (200, "xfy", "^ :"),
)
PREFIX = _table((900, "fy", r"\+"), (200, "fy", "- + \\"))
