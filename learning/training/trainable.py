"""Give a grammar the form that EM trains: plain rules, none repeated, each with its own weight."""

from dataclasses import replace

from gramlog.base.errors import GramlogError
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.mcfg.grammar import Mcfg
from gramlog.grammars.pmcfg import Rule
from gramlog.grammars.synchronous.grammar import require_synchronous
from gramlog.grammars.synchronous.pairs import BETWEEN, SEPARATOR, pair_grammar
from gramlog.solvers.transform.result import rewritten
from gramlog.solvers.transform.trimming import merged


def trainable(formalism: Formalism) -> Formalism:
    """A grammar whose notation has no weight for each lowered rule becomes its MCFG."""
    formalism.require_words("training")
    if not formalism.pmcfg.rules:
        raise GramlogError("this grammar derives no sentence, so it has no weights to learn")
    if kept := formalism.reweighted(replace(formalism.pmcfg, weighted=True)):
        return kept
    rules = merged(formalism.pmcfg.rules)
    return rewritten(formalism, replace(formalism.pmcfg, rules=rules), ()).formalism


def keeps_its_rules(formalism: Formalism) -> bool:
    """Tell whether the trained grammar can be written in the same notation."""
    return formalism.is_own_lowering or formalism.reweighted(formalism.pmcfg) is not None


def pair_mcfg(formalism: Formalism) -> Formalism:
    """Give the MCFG of a synchronous grammar's pairs: a start rule, and then one for each rule."""
    grammar = require_synchronous(formalism).pmcfg
    pairs = pair_grammar(grammar, grammar.rules)
    pairs = pairs.respelt(lambda word: (BETWEEN if word == SEPARATOR else word,))
    return Mcfg(replace(pairs, rules=tuple(rule._replace(origin=None) for rule in pairs.rules)))


def with_weights(formalism: Formalism, learnt: tuple[Rule, ...]) -> Formalism:
    """Take the weights of its own rules, or of those of `pair_mcfg`."""
    own = formalism.pmcfg.rules
    rules = tuple(
        rule._replace(weight=new.weight, decimal=True, line=0)
        for rule, new in zip(own, learnt[-len(own) :], strict=True)
    )
    grammar = replace(formalism.pmcfg, rules=rules, weighted=True, source=None)
    return formalism.reweighted(grammar) or replace(formalism, pmcfg=grammar)
