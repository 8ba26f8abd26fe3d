"""Grammars that are made from another, and whose derivations lead back to it.

The `origin` of a rule is the rule that it stands for. A rule with no origin is auxiliary, and the
way back leaves it out; at the root, it passes on the derivation of its child.
"""

from dataclasses import replace

from gramlog.base.names import Names
from gramlog.grammars.binarisation import binarise
from gramlog.grammars.pmcfg import Component, Pmcfg, Ref, Rule, copies, refs
from gramlog.grammars.useful import by_head, useful_rules

RESERVED = "\0"  # begins the auxiliary names and words, as no file can hold it
ANY_ONE_WORD = f"{RESERVED}word"  # stands for every word, where only the length counts


def is_auxiliary(name: str) -> bool:
    return name.startswith(RESERVED)


def without_deletion(grammar: Pmcfg) -> Pmcfg:
    """Derive the useful rules, with each deleted component left blank, so no word is deleted.

    S(x) <- A(x, y)    A('a', 'b')        S(x) <- A'(x, y)    A'('a', '')
    """
    rules = [rule._replace(origin=rule) for rule in useful_rules(grammar.rules, [grammar.start])]
    fanouts = grammar.fanouts
    if grammar.is_context_free or all(
        len(set(refs(rule.components))) == sum(map(fanouts.__getitem__, rule.body))
        for rule in rules
    ):
        return replace(grammar, rules=tuple(rules))
    rules_of = by_head(rules)
    names = {(grammar.start, frozenset([0])): grammar.start}
    uses, blanked = list(names), []

    def name(nonterminal: str, pronounced: frozenset[int]) -> str:
        if (nonterminal, pronounced) not in names:
            uses.append((nonterminal, pronounced))
            is_whole = len(pronounced) == fanouts[nonterminal]
            names[uses[-1]] = nonterminal if is_whole else f"{nonterminal}{RESERVED}{len(names)}"
        return names[nonterminal, pronounced]

    for head, pronounced in uses:
        for rule in rules_of[head]:
            parts = tuple(
                items if k in pronounced else () for k, items in enumerate(rule.components)
            )
            used = refs(parts)
            body = tuple(
                name(child, frozenset(ref.component for ref in used if ref.child == place))
                for place, child in enumerate(rule.body)
            )
            blanked.append(rule._replace(head=names[head, pronounced], body=body, components=parts))
    return replace(grammar, rules=tuple(blanked))


def copying_rule(grammar: Pmcfg) -> Rule | None:
    if grammar.is_context_free:
        return None
    return next((rule for rule in grammar.rules if copies(rule.components)), None)


def without_words(grammar: Pmcfg) -> Pmcfg:
    """Derive the grammar in which every derivation is one of the empty sentence."""
    rules = (
        rule._replace(components=(tuple(Ref(k, 0) for k in range(len(rule.body))),), origin=rule)
        for rule in grammar.rules
    )
    return replace(grammar, rules=tuple(rules))


def lengths_only(grammar: Pmcfg) -> Pmcfg:
    """Make all words one, so that only lengths are left. The grammar must delete no word.

    Without copying the length is a sum, whatever the order, so the result can be context-free.
    """
    is_copying = copying_rule(grammar) is not None

    def alike(rule: Rule) -> tuple[Component, ...]:
        if is_copying or rule.is_context_free:
            rows = rule.components
            return tuple(
                tuple([ANY_ONE_WORD if isinstance(i, str) else i for i in row]) for row in rows
            )
        words = sum(isinstance(item, str) for items in rule.components for item in items)
        return ((*[ANY_ONE_WORD] * words, *(Ref(k, 0) for k in range(len(rule.body)))),)

    return replace(grammar, rules=tuple(r._replace(components=alike(r)) for r in grammar.rules))


def binarised(grammar: Pmcfg) -> Pmcfg:
    """Cut long rules in two, which keeps an intersection within a power of the number of states."""
    free, rules = Names(grammar.fanouts), []
    made: dict[tuple[object, ...], str] = {}
    for rule in grammar.rules:
        *inner, top = binarise(len(rule.body), rule.components)
        names = list(rule.body)
        for children, components in inner:
            key = rule.head, tuple(names[k] for k in children), components or ((),)
            if key not in made:
                name = f"{grammar.label(rule.head.partition(RESERVED)[0])}+{len(made) + 1}"
                made[key] = free.fresh(name)
                rules.append(Rule(made[key], *key[1:]))
            names.append(made[key])
        body = tuple(names[k] for k in top.children)
        rules.append(rule._replace(body=body, components=top.components))
    return replace(grammar, rules=tuple(rules))
