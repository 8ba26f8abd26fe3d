"""List a grammar's rules and categories as its author wrote them, and not as they are lowered."""

from collections.abc import Iterator

from gramlog.grammars.cfg.helper_elimination import with_stars
from gramlog.grammars.cfg.helper_symbols import helpers_of, is_helper
from gramlog.grammars.formalism import Formalism, ListedRule
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.grammars.rule_text import rule_text


def listed_rules(formalism: Formalism) -> Iterator[ListedRule]:
    return formalism.own_rules() or _productions(formalism.pmcfg)


def listed_categories(formalism: Formalism) -> frozenset[str]:
    if rules := formalism.own_rules():
        names = (name for rule in rules for name in rule.categories)
        return frozenset([formalism.pmcfg.start, *names])
    return frozenset(name for name in formalism.pmcfg.fanouts if not is_helper(name))


def _productions(grammar: Pmcfg) -> Iterator[ListedRule]:
    if not helpers_of(grammar):
        for rule in grammar.rules:
            yield ListedRule.of(rule, grammar.own_text(rule) or rule_text(rule, grammar))
        return
    for rule, side in with_stars(grammar):
        rhs = tuple(symbol for factor in side for symbol in factor.symbols)
        text = f"{rule.head} -> {' '.join(factor.text for factor in side) or 'ε'}"
        yield ListedRule(rule.head, rhs, rule.weight, rule.line, text, ())
