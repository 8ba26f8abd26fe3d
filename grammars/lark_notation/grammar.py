"""A Lark grammar. Its trees are those of Lark with `keep_all_tokens`, and no placeholders."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, Self

from gramlog.grammars.formalism import Formalism, RawText
from gramlog.grammars.notation.terminals import shown
from gramlog.grammars.notation.weights import Weight
from gramlog.grammars.pmcfg import Derivation
from gramlog.grammars.tree import Tree


class TreeShape(NamedTuple):
    """What a rule makes in a tree. It is the rule's `origin`."""

    label: str | None  # None for `_rule` and for repetitions, whose children join their parent's
    yields_to_one_child: bool  # `?rule`


@dataclass(frozen=True)
class LarkGrammar(Formalism):
    reads_other_files = True

    lexis: RawText
    text: str

    @property
    def format(self) -> str:
        return "lark"

    @property
    def raw_text(self) -> RawText:
        return self.lexis

    @property
    def equality_key(self) -> tuple[object, ...]:
        shaped = frozenset((*rule[:3], rule.origin) for rule in self.pmcfg.rules)
        return self.pmcfg.start, shaped, frozenset(self.lexis.ignored)

    def tree(self, derivation: Derivation, kind: str) -> Tree:
        return self.tree_of(derivation, kind, None)

    def tree_of(self, derivation: Derivation, kind: str, words: tuple[str, ...] | None) -> Tree:
        typed = iter(words or ())
        made: list[Tree | str] = []
        # A pair closes a node whose children begin at that place in `made`.
        stack: list[Derivation | str | tuple[Derivation, int]] = [derivation]
        while stack:
            top = stack.pop()
            if type(top) is Derivation:
                rule, children = top.rule, top.children
                if rule.origin[0] is not None:  # type: ignore[index]
                    stack.append((top, len(made)))
                for item in rule.components[0][::-1]:
                    stack.append(item if isinstance(item, str) else children[item[0]])
            elif isinstance(top, str):
                made.append(shown(top) if words is None else next(typed))
            else:
                node, first = top  # type: ignore[misc]
                label, may_yield = node.rule.origin  # type: ignore[misc]
                if not may_yield or len(made) - first != 1:
                    made[first:] = [Tree(label, made[first:], _step=node)]
        if len(made) == 1 and isinstance(made[0], Tree):
            return made[0]
        return Tree(derivation.rule.head, made, _step=derivation)

    def dumps(self, digits: int = 30) -> str:
        return self.text

    def substituted(self, values: Mapping[str, Weight]) -> Self:
        return self
