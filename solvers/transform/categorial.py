"""A grammar in Greibach normal form as an AB lexicon (Bar-Hillel, Gaifman and Shamir 1960).

S -> 'a' B C [0.5]        a => (S/C)/B [0.5]
"""

import re

from gramlog.base.errors import GramlogError
from gramlog.base.files import text_source
from gramlog.base.limits import Limits
from gramlog.base.names import Names
from gramlog.grammars.ccg.categories import FORWARD
from gramlog.grammars.ccg.closure import close, default_bound
from gramlog.grammars.ccg.entries import CcgListing, Entry
from gramlog.grammars.ccg.lexicon import Ccg
from gramlog.grammars.ccg.lowering import lower
from gramlog.grammars.ccg.rule_sets import read_rule_set
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.solvers.transform.result import Rewritten

_RULES = "application"


def ab_lexicon(grammar: Pmcfg, notices: list[str], limits: Limits) -> Rewritten:
    rules = [rule for rule in grammar.rules if rule.components[0]]
    if not rules:
        raise GramlogError("the only sentence is the empty one, which a lexicon cannot have")
    if len(rules) < len(grammar.rules):
        notices = [*notices, "the empty sentence is left out, since a lexicon cannot have it"]
    atoms = _atoms([grammar.start, *grammar.fanouts])
    entries = []
    for rule in sorted(rules, key=lambda rule: rule.head != grammar.start):
        category = (
            *FORWARD * len(rule.body),
            *map(atoms.__getitem__, (rule.head, *rule.body[::-1])),
        )
        entries.append(Entry(str(rule.components[0][0]), category, rule.weight, 0, rule.decimal))
    start, source = atoms[grammar.start], text_source("")
    combinators = read_rule_set(_RULES, dict.fromkeys(atoms.values()), start, lambda _: None)
    bound = default_bound([entry.category for entry in entries], combinators)
    listing = CcgListing(
        atoms=tuple(atoms.values()),
        start=(start,),
        entries=tuple(entries),
        weighted=grammar.weighted,
        rules=combinators,
        bound=bound,
        normal_form=True,
        directives=(f"%combinators {combinators}",),
    )
    steps = close(listing.categories, combinators, bound, source, limits).steps
    return Rewritten(Ccg(lower(listing, steps, source, limits), listing), notices)


def _atoms(nonterminals: list[str]) -> dict[str, str]:
    """A primitive category is a letter and then letters, digits or underscores."""
    names = Names(["var", "conj"])
    stems = {name: re.sub(r"^(?![^\W\d_])", "X", re.sub(r"\W", "_", name)) for name in nonterminals}
    return {name: names.numbered(stem) for name, stem in stems.items()}
