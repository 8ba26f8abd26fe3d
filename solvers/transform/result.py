"""What every transformation gives: a grammar that can be written out, and notices about it."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from gramlog.grammars.formalism import Formalism
from gramlog.grammars.mcfg.grammar import Mcfg
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.solvers.transform.trimming import merged


class Rewritten(NamedTuple):
    formalism: Formalism
    notices: list[str]


def rewritten(original: Formalism, grammar: Pmcfg, notices: Iterable[str]) -> Rewritten:
    """Any formalism but a CFG becomes an MCFG. The start symbol's rules come first."""
    original.require_words("rewriting")
    rules = sorted(merged(grammar.rules), key=lambda rule: rule.head != grammar.start)
    plain = tuple(rule if rule.origin is None else rule._replace(origin=None) for rule in rules)
    grammar, distinct = replace(grammar, rules=plain, labels={}), list(dict.fromkeys(notices))
    if original.is_own_lowering:
        return Rewritten(replace(original, pmcfg=grammar, warnings=()), distinct)
    return Rewritten(Mcfg(grammar), distinct)
