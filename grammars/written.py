"""List a grammar's rules and categories as its author wrote them, and not as they are lowered."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from gramlog.grammars.cfg.folding import folded
from gramlog.grammars.cfg.helper_symbols import helpers_of, is_helper
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.notation.terminals import shown
from gramlog.grammars.notation.weights import Weight
from gramlog.grammars.pmcfg import Rule
from gramlog.grammars.rule_text import rule_text

if TYPE_CHECKING:
    from gramlog.grammars.ccg.lexicon import Ccg
    from gramlog.grammars.lambek.lexicon import Lambek
    from gramlog.grammars.minimalist.lexicon import Lexicon
    from gramlog.grammars.tag.grammar import Tag


class WrittenRule(NamedTuple):
    lhs: str
    rhs: tuple[str, ...]
    weight: Weight
    line: int
    text: str
    categories: tuple[str, ...]


def written_rules(formalism: Formalism) -> Iterator[WrittenRule]:
    if formalism.format in _LISTERS:
        return _LISTERS[formalism.format](formalism)
    return _productions(formalism)


def written_categories(formalism: Formalism) -> frozenset[str]:
    if formalism.format in _LISTERS:
        return frozenset(name for rule in written_rules(formalism) for name in rule.categories)
    return frozenset(name for name in formalism.pmcfg.fanouts if not is_helper(name))


def _productions(formalism: Formalism) -> Iterator[WrittenRule]:
    grammar = formalism.pmcfg
    if helpers_of(grammar):
        for rule, side in folded(grammar):
            rhs = tuple(symbol for part in side for symbol in part.symbols)
            text = f"{rule.head} -> {' '.join(part.text for part in side) or 'ε'}"
            yield WrittenRule(rule.head, rhs, rule.weight, rule.line, text, ())
        return
    for rule in grammar.rules:
        yield _production(rule, grammar.own_text(rule) or rule_text(rule, grammar))


def _production(rule: Rule, text: str) -> WrittenRule:
    rhs = rule.body
    if rule.is_context_free:
        rhs = tuple(shown(i) if isinstance(i, str) else rhs[i.child] for i in rule.components[0])
    return WrittenRule(rule.head, rhs, rule.weight, rule.line, text, (rule.head, *rule.body))


def _bilexical(formalism: Formalism) -> Iterator[WrittenRule]:
    from gramlog.grammars.bilexical.rules import write_rule

    return (_production(rule, write_rule(rule)) for rule in formalism.pmcfg.rules)


def _synchronous(formalism: Formalism) -> Iterator[WrittenRule]:
    from gramlog.grammars.synchronous.grammar import write_rule

    return (_production(rule, write_rule(rule)) for rule in formalism.pmcfg.rules)


def _minimalist(lexicon: "Lexicon") -> Iterator[WrittenRule]:
    from gramlog.grammars.minimalist.entries import Item
    from gramlog.grammars.minimalist.features import FeatureKind, show

    for entry in lexicon.listing.entries:
        if isinstance(entry, Item):
            features, rhs = entry.features, entry.words
        else:
            features, rhs = entry.host, (show(entry.adjunct), show(entry.host))
        names = tuple(each.name for each in features if each.kind is FeatureKind.CATEGORY)
        yield WrittenRule(show(features), rhs, entry.weight, entry.line, str(entry), names)


def _combinatory(lexicon: "Ccg") -> Iterator[WrittenRule]:
    from gramlog.grammars.ccg.categories import show

    return (_entry(entry, show(entry.category)) for entry in lexicon.listing.entries)


def _lambek(lexicon: "Lambek") -> Iterator[WrittenRule]:
    return (_entry(entry, entry.category) for entry in lexicon.listing.entries)


def _entry(entry: Any, category: str) -> WrittenRule:
    return WrittenRule(category, (entry.word,), entry.weight, entry.line, str(entry), (category,))


def _elementary_trees(grammar: "Tag") -> Iterator[WrittenRule]:
    from gramlog.grammars.tag.elementary import NodeKind, write_name, write_tree

    for tree in grammar.tree_set.trees:
        frontier = tuple(
            item if isinstance(item, str) else item.label
            for item in tree.items
            if item and (isinstance(item, str) or item.kind is not NodeKind.INNER)
        )
        text = f"{write_name(tree.name)}: {write_tree(tree.items)}"
        labels = tuple(node.label for node in tree.nodes)
        yield WrittenRule(tree.root, frontier, tree.weight, tree.line, text, labels)


_LISTERS: dict[str, Callable[[Any], Iterator[WrittenRule]]] = {
    "lcfg": _bilexical,
    "scfg": _synchronous,
    "mg": _minimalist,
    "ccg": _combinatory,
    "lambek": _lambek,
    "tag": _elementary_trees,
}
