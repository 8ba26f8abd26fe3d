"""Give a grammar the form that EM trains: plain rules, none repeated, each with its own weight."""

from dataclasses import replace

from gramlog.base.errors import GramlogError
from gramlog.grammars.formalism import Formalism
from gramlog.solvers.transform.trimming import merged, rewritten


def trainable(formalism: Formalism) -> Formalism:
    """A lexicon becomes its MCFG."""
    formalism.pmcfg.require_exact("training")
    formalism.require_words("training")
    if not formalism.learns_weights:
        raise GramlogError(
            "training is for CFGs, MCFGs and minimalist lexicons; "
            "`gramlog compile --to mcfg` gives this grammar as an MCFG"
        )
    if not formalism.pmcfg.rules:
        raise GramlogError("this grammar derives no sentence, so it has no weights to learn")
    if kept := formalism.reweighted(formalism.pmcfg):
        return kept
    rules = merged(formalism.pmcfg.rules)
    return rewritten(formalism, replace(formalism.pmcfg, rules=rules), ()).formalism
