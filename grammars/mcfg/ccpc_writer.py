"""Write a grammar for ccpc, the Cornell Conditional Probability Calculator.

    T('a' x1, x2) <- T(x1, x2) [0.3]      3 / 10 T --> t1 T [0,0;1,0][1,1]
                                          1 / 1 t1 --> "a"

There a word stands alone in its rule, so words and empty components get nonterminals of their
own, and long rules are split. Derivations and their weights stay one to one.
"""

import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import count

from gramlog.base.errors import GramlogError
from gramlog.grammars.binarisation import binarise
from gramlog.grammars.notation.weights import write_weight
from gramlog.grammars.pmcfg import ONE, Component, Pmcfg, Ref, Rule

START = "S"
START_LIKE = re.compile(r"S[^A-Za-z]*")  # ccpc wants just one such left side

_NAME = re.compile(r"(?!Epsilon$)[A-Za-z][A-Za-z0-9_]*")
_UNWRITABLE_WORD = re.compile(r'["( \x00-\x1f]|^\s*$')


class CcpcWriter:
    def __init__(self, pmcfg: Pmcfg, digits: int) -> None:
        self.pmcfg, self.digits = pmcfg, digits
        self.fresh = (name for n in count(1) if (name := f"t{n}") not in pmcfg.fanouts)
        self.names = {name: self._name(name) for name in pmcfg.fanouts}
        self.preterminals: dict[str, str] = {}

    def _name(self, nonterminal: str) -> str:
        if nonterminal == self.pmcfg.start:
            return START
        keeps = not START_LIKE.fullmatch(nonterminal) and _NAME.fullmatch(nonterminal)
        return nonterminal if keeps else next(self.fresh)

    def lines(self) -> Iterator[str]:
        for nonterminal, name in self.names.items():
            if name != nonterminal:
                yield f"(* {name} is {nonterminal.replace('*)', '* )')} *)"
        for rule in sorted(self.pmcfg.rules, key=lambda rule: rule.head != self.pmcfg.start):
            yield from self._rule(rule)
        for word, name in self.preterminals.items():
            yield self._line(ONE, name, f'"{word}"')

    def _rule(self, rule: Rule) -> Iterator[str]:
        weight = rule.weight
        if not isinstance(weight, Fraction):
            weight = Fraction(write_weight(weight, digits=self.digits))
        components = [component or ("",) for component in rule.components]
        for item in (item for component in rule.components for item in component):
            if isinstance(item, str) and _UNWRITABLE_WORD.search(item):
                message = (
                    f"ccpc's notation cannot hold the word {item!r}, nor any with a space, ( or \""
                )
                raise GramlogError(message, self.pmcfg.place(rule))
        if not rule.body and len(components) == len(components[0]) == 1:
            yield self._line(weight, self.names[rule.head], f'"{components[0][0]}"')
            return
        body = [self.names[child] for child in rule.body]

        def as_ref(item: str | Ref) -> Ref:
            if isinstance(item, Ref):
                return item
            if item not in self.preterminals:
                self.preterminals[item] = next(self.fresh)
            body.append(self.preterminals[item])
            return Ref(len(body) - 1, 0)

        recipe = tuple(tuple(map(as_ref, component)) for component in components)
        *inner, top = binarise(len(body), recipe)
        body += [next(self.fresh) for _ in inner]
        heads = [
            (weight, self.names[rule.head]),
            *((ONE, h) for h in body[len(body) - len(inner) :]),
        ]
        for (share, head), join in zip(heads, [top, *inner], strict=True):
            children = " ".join(body[child] for child in join.children)
            # A join of deleted children has no component, but ccpc needs one. Its parent drops it.
            recipes = "".join(map(_write_component, join.components)) or "[0,0]"
            yield self._line(share, head, f"{children} {recipes}")

    def _line(self, weight: Fraction, head: str, right: str) -> str:
        prefix = f"{weight.numerator} / {weight.denominator} " if self.pmcfg.weighted else ""
        return f"{prefix}{head} --> {right}"


def _write_component(component: Component) -> str:
    refs = (f"{item.child},{item.component}" for item in component if isinstance(item, Ref))
    return f"[{';'.join(refs)}]"
