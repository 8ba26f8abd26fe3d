"""Convert trees and grammars to and from NLTK's."""

from fractions import Fraction
from typing import Any

from gramlog.base.errors import GramlogError
from gramlog.base.optional import require
from gramlog.grammars.cfg.grammar import Cfg
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.pmcfg import Pmcfg, Ref, Rule
from gramlog.grammars.tree import Tree, span_text, unflattened
from gramlog.grammars.tree_reader import label_and_spans


def read_nltk(value: Any) -> Tree | tuple[str, str]:
    """Give a tree, or a grammar's text and format."""
    nltk = require("nltk", "converting from NLTK")
    if isinstance(value, nltk.Tree):
        return tree_from_nltk(value, nltk)
    if isinstance(value, nltk.grammar.FeatureGrammar):
        rules = "".join(f"{_readable(production, nltk)}\n" for production in value.productions())
        return f"% start {value.start()!r}\n{rules}", "fcfg"
    if isinstance(value, nltk.CFG):
        return _cfg_text(value, nltk), "cfg"
    raise GramlogError(
        f"from_nltk takes a Tree, CFG, PCFG or FeatureGrammar of NLTK, not {type(value).__name__}"
    )


def _readable(production: Any, nltk: Any) -> Any:
    """NLTK writes a formula in a tuple or a set without the <> that it needs to read it back."""

    def marked(value: Any) -> Any:
        if isinstance(value, nltk.featstruct.SubstituteBindingsSequence):
            return type(value)([marked(each) for each in value])
        return f"<{value}>" if isinstance(value, nltk.sem.Expression) else value

    def side(symbol: Any) -> Any:
        if not isinstance(symbol, nltk.FeatStruct):
            return symbol
        symbol = symbol.copy()
        for part in symbol.walk():
            for feature, value in list(part._items()):
                if isinstance(value, nltk.featstruct.SubstituteBindingsSequence):
                    part[feature] = marked(value)
        return symbol

    return nltk.Production(side(production.lhs()), map(side, production.rhs()))


def tree_from_nltk(root: Any, nltk: Any, tags_as_nodes: bool = False) -> Tree:
    def text(value: object) -> str:
        """Write a tagged word or a feature structure on one line, as NLTK does in a tree."""
        if isinstance(value, tuple):
            return "/".join(map(str, value))
        return repr(value) if isinstance(value, nltk.FeatStruct) else str(value)

    built: list[Any] = []
    stack = [(root, False)]
    while stack:
        node, children_done = stack.pop()
        if children_done:
            first = len(built) - len(node)
            label, spans = label_and_spans(text(node.label()))
            built[first:] = [Tree(label, built[first:], spans=spans)]
        elif isinstance(node, nltk.Tree):
            stack += [(node, True), *((child, False) for child in reversed(list(node)))]
        elif tags_as_nodes and isinstance(node, tuple) and len(node) == 2:
            built.append(Tree(text(node[1]), [text(node[0])]))
        else:
            built.append(text(node))
    tree: Tree = built[0]
    return tree


def _cfg_text(grammar: Any, nltk: Any) -> str:
    weighted = isinstance(grammar, nltk.PCFG)
    rules = []
    for production in grammar.productions():
        body: list[str] = []
        items: list[str | Ref] = []
        for symbol in production.rhs():
            if isinstance(symbol, nltk.Nonterminal):
                items.append(Ref(len(body), 0))
                body.append(str(symbol))
            else:
                items.append(str(symbol))
        weight = Fraction(repr(float(production.prob()))) if weighted else Fraction(1)
        rule = Rule(str(production.lhs()), tuple(body), (tuple(items),), weight, decimal=True)
        rules.append(rule)
    pmcfg = Pmcfg(str(grammar.start()), tuple(rules), weighted)
    if not pmcfg.words - {""} and pmcfg.fanouts.keys() - {rule.head for rule in rules}:
        raise GramlogError("this grammar has no words, and nonterminals with no rule")
    return Cfg(pmcfg).dumps()


def tree_to_nltk(tree: Tree) -> Any:
    make = require("nltk", "converting to NLTK").Tree
    return unflattened(
        tree._flat(), lambda parts, label, spans: make(label + span_text(spans), parts)
    )


def grammar_to_nltk(formalism: Formalism) -> Any:
    nltk = require("nltk", "converting to NLTK")
    grammar = formalism.pmcfg
    grammar.require_fixed_words("NLTK")
    if formalism.format == "fcfg":  # what `dumps` writes is then NLTK's own notation
        if grammar.weighted:
            raise GramlogError("NLTK's feature grammars have no weights")
        return nltk.grammar.FeatureGrammar.fromstring(formalism.dumps())
    if not (formalism.is_own_lowering and grammar.is_context_free):
        kind = formalism.format
        raise GramlogError(f"NLTK takes context-free and feature grammars, not this {kind} grammar")
    if grammar.parameters:
        raise GramlogError(f"NLTK has no parameters: give a value to {grammar.parameters[0]}")

    def sides(rule: Rule) -> tuple[Any, list[Any]]:
        right = [name if is_word else nltk.Nonterminal(name) for name, is_word in rule.right_side()]
        return nltk.Nonterminal(rule.head), right

    start = nltk.Nonterminal(grammar.start)
    if not grammar.weighted:
        return nltk.CFG(start, [nltk.Production(*sides(rule)) for rule in grammar.rules])
    try:
        weighted = [
            nltk.ProbabilisticProduction(*sides(rule), prob=float(rule.weight))
            for rule in grammar.rules
        ]
        return nltk.PCFG(start, weighted)
    except (ValueError, OverflowError) as error:
        raise GramlogError(f"NLTK refuses these weights ({error}); normalize them first") from None
