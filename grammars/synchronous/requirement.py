"""Refuse the jobs that need two sides to a grammar that has one."""

from gramlog.base.errors import GramlogError
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.synchronous.grammar import Scfg


def is_synchronous(grammar: Formalism) -> bool:
    return isinstance(grammar, Scfg)


def require_synchronous(grammar: Formalism) -> Scfg:
    if not isinstance(grammar, Scfg):
        raise GramlogError(
            f"this needs a synchronous grammar, with two sides to each rule (.scfg), "
            f"and this one is .{grammar.format}"
        )
    return grammar
