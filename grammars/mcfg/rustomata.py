"""Read the .pmcfg files of rustomata.

    initial: [S]
    S → [[Var 0 0, Var 0 1]] (A)
    A → [[T a, Var 0 0], [T b, Var 0 1]] (A)   # 0.5      % a missing weight is 1

Several initial nonterminals get a new start symbol above them.
"""

import re
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from lark import Token, Transformer

from gramlog.base.errors import GramlogError, Place, Source
from gramlog.base.names import Names
from gramlog.base.syntax import Syntax
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.mcfg.fanouts import Fanouts
from gramlog.grammars.mcfg.grammar import Mcfg
from gramlog.grammars.notation import faults
from gramlog.grammars.notation.rule_weights import UNWEIGHTED, RuleWeights
from gramlog.grammars.notation.spelling import read_label
from gramlog.grammars.notation.start_symbol import require_start
from gramlog.grammars.pmcfg import ONE, Ref, Rule

_SIGNATURE = re.compile(
    r"^[^\S\n]*(initial[^\S\n]*:[^\S\n]*\[|[^\s%#]\S*?[^\S\n]*(→|->|=>)[^\S\n]*\[[^\S\n]*\[)", re.M
)
_EXAMPLE = "S → [[T a, Var 0 0]] (A) # 0.5"


class _Variable(NamedTuple):
    ref: Ref
    token: Token


class _Statements(Transformer[Token, list[Any]]):
    def start(self, parts: list[Any]) -> list[Any]:
        return parts

    initial = rule = components = component = names = start

    def variable(self, parts: list[Token]) -> _Variable:
        return _Variable(Ref(int(parts[1]), int(parts[2])), parts[0])

    def word(self, parts: list[Token]) -> str:
        return _unquoted(parts[0])


def _unquoted(token: Token) -> str:
    return read_label(token[1:-1]) if token.startswith('"') else str(token)


def _diagnose(before: str, rest: str) -> str | None:
    if rest.startswith('"') and rest.count('"') == 1:
        return faults.OPEN_QUOTE
    if not before.strip():
        return f"this is not a rule in rustomata's notation, such as {_EXAMPLE}; % begins a comment"
    return None


_SYNTAX = Syntax(
    Path(__file__).with_name("rustomata.lark"),
    _Statements(),
    {
        "NAME": "a name",
        "_ARROW": '"→"',
        "VAR": '"Var"',
        "_TERMINAL": '"T"',
        "NUMBER": "a number",
        "COMMA": '","',
        "LSQB": '"["',
        "RSQB": '"]"',
        "LPAR": '"("',
        "RPAR": '")"',
        "WEIGHT": 'a weight after "#"',
        "_NEWLINE": "the end of the line",
    },
    _diagnose,
)


def recognises(source: Source) -> bool:
    return _SIGNATURE.search(source.text) is not None


def read_rustomata(source: Source, options: ReadOptions) -> Mcfg:
    return _Reader(source).read(options.start)


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.fanouts = Fanouts(source)
        self.variables: list[tuple[_Variable, tuple[str, ...]]] = []
        self.weights = RuleWeights(source)

    def read(self, start: str | None) -> Mcfg:
        rules: list[Rule] = []
        initials: dict[str, Place] = {}
        for first, *rest in _SYNTAX.parse(self.source):
            if first.type == "INITIAL":
                if not rest[0]:
                    raise GramlogError(
                        "this list names no initial nonterminal", self.source.at_token(first)
                    )
                initials |= {self._name(token): self.source.at_token(token) for token in rest[0]}
            else:
                rules.append(self._rule(first, *rest))
        for (ref, token), body in self.variables:
            self.fanouts.check(ref, body, token.line or 1, token.column)
        start_place = None
        if start is None and len(initials) == 1:
            [(start, start_place)] = initials.items()
        elif start is None and initials:
            rules = self._start_rules(initials, rules) + rules
        return self.fanouts.grammar(rules, self.weights.any_given, start, start_place)

    def _name(self, token: Token) -> str:
        if name := _unquoted(token):
            return name
        raise GramlogError("a nonterminal needs a name", self.source.at_token(token))

    def _rule(
        self,
        head: Token,
        written: list[list[str | _Variable]],
        children: list[Token],
        written_weight: Token | None = None,
    ) -> Rule:
        line, body = head.line or 1, tuple(map(self._name, children))
        self.fanouts.declare(self._name(head), len(written), line, head.column)
        self.variables += [(i, body) for items in written for i in items if not isinstance(i, str)]
        components = tuple(
            tuple(item if isinstance(item, str) else item.ref for item in items if item)
            for items in written
        )
        weight, decimal = UNWEIGHTED
        if written_weight:
            column = (written_weight.column or 0) + 1
            weight, decimal = self.weights.read(written_weight[1:], line, column)
            if not isinstance(weight, Fraction):  # most likely a comment, as in our notations
                message = "a weight after # must be a number; % begins a comment"
                raise GramlogError(message, self.source.at_token(written_weight))
        return Rule(self._name(head), body, components, weight, line, decimal)

    def _start_rules(self, initials: dict[str, Place], rules: list[Rule]) -> list[Rule]:
        heads = {rule.head for rule in rules}
        for name, place in initials.items():
            require_start(name, heads, self.source, place)
            self.fanouts.require_single(name, place)
        start = Names(heads.union(*(rule.body for rule in rules))).fresh("START")
        whole = ((Ref(0, 0),),)
        return [Rule(start, (name,), whole, ONE, place.line) for name, place in initials.items()]
