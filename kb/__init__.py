"""Datalog with stratified negation, arithmetic and aggregates. It knows nothing of grammars.

>>> from gramlog.kb import Program
>>> Program("n(1). n(X*2) :- n(X), X < 4.").query("n(X)")
[{'X': 1}, {'X': 2}, {'X': 4}]

The names in `__all__` are the public interface. The rest is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gramlog.kb.answer_table import AnswerTable
    from gramlog.kb.program import Database, Program
    from gramlog.kb.proofs import Proof

__all__ = ["AnswerTable", "Database", "Program", "Proof"]


def __getattr__(name: str) -> object:
    """Import on first use, so that parsing a sentence does not wait for the Datalog reader."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("gramlog.kb.program"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
