"""The parsing strategies, and the compilers that write a grammar's clauses for them.

A grammar names its compiler, which is imported when it is first needed.
"""

from importlib import import_module

from gramlog.base.errors import GramlogError
from gramlog.base.limits import Limits
from gramlog.compiler.deduction import DeductionSystem
from gramlog.grammars.pmcfg import Pmcfg

STRATEGIES = ("earley", "bottom-up")

# By `Pmcfg.deduction`: a module that has `translate(grammar, strategy, limits)`.
COMPILERS = {
    "spans": "context_free.clauses",
    "tuples": "tuples.clauses",
    "features": "features.clauses",
    "bilexical": "bilexical.clauses",
}
BY_SENTENCE = frozenset({"bilexical"})  # their translations have `for_words`, and no plan to keep


def translate(grammar: Pmcfg, strategy: str, limits: Limits) -> DeductionSystem:
    check_strategy(strategy)
    compiler = import_module(f"gramlog.compiler.{COMPILERS[grammar.deduction]}")
    translation: DeductionSystem = compiler.translate(grammar, strategy, limits)
    return translation


def check_strategy(strategy: str) -> None:
    if strategy not in STRATEGIES:
        known = " and ".join(STRATEGIES)
        raise GramlogError(f"unknown strategy {strategy}; the strategies are {known}")
