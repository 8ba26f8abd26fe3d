"""A join plan as plain data: a trie of steps. join_steps.pxd says what each field means."""

from typing import NamedTuple, TypeAlias

Operand: TypeAlias = tuple[int, int]  # a role, and a constant's code or a register


class JoinStep(NamedTuple):
    operation: int
    subject: int = 0
    detail: int = 0
    operands: tuple[Operand, ...] = ()
    older: bool = False
    left: int = -1
    right: int = -1
    endless: bool = False


JoinTree: TypeAlias = dict[JoinStep, "JoinTree"]
