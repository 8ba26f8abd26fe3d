"""Context-free grammars: their trees, and how they are written.

NP -> Det N [2/3]
NP -> 'tea' [1/3]
"""

from dataclasses import dataclass
from functools import cached_property

from gramlog.grammars.cfg.helper_symbols import helpers_of, without_helpers
from gramlog.grammars.cfg.nltk_spelling import for_nltk
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.notation.spelling import unknown_directive, write_label, write_word
from gramlog.grammars.notation.terminals import REGEX_MARK, is_regex
from gramlog.grammars.notation.weights import with_weights
from gramlog.grammars.phrase_trees import phrase_tree
from gramlog.grammars.pmcfg import Derivation, Pmcfg, Rule
from gramlog.grammars.tree import Tree


@dataclass(frozen=True)
class Cfg(Formalism):
    is_own_lowering = True

    @property
    def format(self) -> str:
        return "pcfg" if self.pmcfg.weighted else "cfg"

    @cached_property
    def helpers(self) -> frozenset[str]:
        return helpers_of(self.pmcfg)

    def tree(self, derivation: Derivation, kind: str) -> Tree:
        if self.helpers:
            derivation = without_helpers(derivation, self.helpers)
        return phrase_tree(derivation)

    def dumps(self, digits: int = 30) -> str:
        grammar = self.pmcfg
        rules = list(map(write_rule, grammar.rules))
        if rules and self._passes_for_bare_words():
            rules[0] += ' $""'
        lines = [f"%start {write_label(grammar.start)}", *unknown_directive(grammar.open_terminals)]
        lines += with_weights(rules, grammar.rules, grammar.weighted, digits)
        # At the end of a line, an escaped space would read as the mark that the line goes on.
        return "".join(f"{line} #\n" if line[-1].isspace() else f"{line}\n" for line in lines)

    def portable(self, pmcfg: Pmcfg, notices: list[str]) -> Pmcfg:
        return for_nltk(pmcfg, notices)

    def _passes_for_bare_words(self) -> bool:
        """Tell whether the text needs a quote, lest /a/ or an undefined label read as a word."""
        rules, words = self.pmcfg.rules, self.pmcfg.words
        if not all(map(is_regex, words)):
            return False
        heads = {rule.head for rule in rules}
        is_plain = bool(words) and not any(REGEX_MARK.search(word) for word in words)
        return is_plain or not all(heads.issuperset(rule.body) for rule in rules)


def write_rule(rule: Rule) -> str:
    """Write a context-free rule, without its weight. An empty right side is left blank for NLTK."""
    symbols = (
        write_word(item) if isinstance(item, str) else write_label(rule.body[item.child])
        for item in rule.components[0]
    )
    return " ".join([write_label(rule.head), "->", *symbols])
