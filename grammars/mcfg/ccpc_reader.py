"""Read the .mcfg and .wmcfg files of ccpc, the Cornell Conditional Probability Calculator.

    1 / 3 T --> A T [0,0;1,0][0,1;1,1]      (* T(x1 y1, x2 y2) <- A(x1, x2), T(y1, y2) *)
    1 / 1 W --> "a"

The start symbol is S, or else the one left side such as S1 or S_0-3, or else the first.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from lark import Token, Transformer

from gramlog.base.errors import GramlogWarning, Source
from gramlog.base.syntax import Syntax
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.mcfg.ccpc_writer import START, START_LIKE
from gramlog.grammars.mcfg.fanouts import Fanouts
from gramlog.grammars.mcfg.grammar import Mcfg
from gramlog.grammars.notation import faults
from gramlog.grammars.notation.rule_weights import RuleWeights
from gramlog.grammars.pmcfg import Component, Ref, Rule

_REF = re.compile(r"([0-9]+)\s*,\s*([0-9]+)")
_RECIPE = re.compile(r"""^[^\n"'#]*?-->[^\n"'#]*?\[\s*(\d+\s*,\s*\d+\s*[;\]]|Epsilon)""", re.M)
_WEIGHTED_RULE = re.compile(r"^[^\S\n]*\d+[^\S\n]*/[^\S\n]*\d+[^\S\n]+\S+[^\S\n]*-->", re.M)
_WORD_RULE = re.compile(r'-->[^\S\n]*"[^"\n]*"[^\S\n]*(?:$|#|\(\*)', re.M)
_ANY_RULE = re.compile(r"""^[^\n"'#]*?-->""", re.M)
_EXAMPLE = 'a rule looks like S --> A B [0,0;1,0] or A --> "a"'


class _Rules(Transformer[Token, list[Any]]):
    def start(self, rules: list[Any]) -> list[Any]:
        return rules

    rule = start


def _diagnose(before: str, rest: str) -> str | None:
    if rest.startswith("(*"):
        return faults.OPEN_COMMENT
    if not before.strip():
        return f"this is not a rule in ccpc's notation, where {_EXAMPLE}"
    if rest.startswith('"') and rest.count('"') == 1:
        return faults.OPEN_QUOTE
    if rest.startswith('"') or before.rstrip().endswith('"'):
        return f"in ccpc's notation a word stands alone: {_EXAMPLE}"
    if rest.startswith("[") and not before.rstrip().endswith("-->"):
        return "a component lists pairs of child and component, as in [0,1;1,0]"
    return None


_SYNTAX = Syntax(
    Path(__file__).with_name("ccpc.lark"),
    _Rules(),
    {
        "NAME": "a nonterminal",
        "WORD": "a word in double quotes",
        "COMPONENTS": "components such as [0,0;1,0]",
        "_NEWLINE": "the end of the line",
    },
    _diagnose,
)


def recognises(source: Source) -> bool:
    """Look for a weight before a rule or components after one, where most rules could be ccpc's."""
    text = source.text
    if "-->" not in text or not (_RECIPE.search(text) or _WEIGHTED_RULE.search(text)):
        return False
    return 2 * (len(_RECIPE.findall(text)) + len(_WORD_RULE.findall(text))) >= text.count("-->")


def has_arrow(source: Source) -> bool:
    """In a file that is known to be an MCFG, the arrow is enough."""
    return _ANY_RULE.search(source.text) is not None


def read_ccpc(source: Source, options: ReadOptions) -> Mcfg:
    statements = _SYNTAX.parse(source)
    fanouts = Fanouts(source)
    rules = []
    weights = RuleWeights(source)
    for left, *children, last in statements:
        *weight_parts, head = left.removesuffix("-->").split()
        components = _components(last)
        fanouts.declare(head, len(components), left.line, last.column)
        if weight_parts:
            text = left[: left.removesuffix("-->").rindex(head)]
            weight, decimal = weights.read(text, left.line, left.column)
        else:
            weight, decimal = weights.missing(left.line, left.column)
        rules.append(Rule(head, tuple(map(str, children)), components, weight, left.line, decimal))
    weights.require_all_or_none()
    for rule, (*_, last) in zip(rules, statements, strict=True):
        for match in _REF.finditer(last if rule.body else ""):
            ref = Ref(int(match[1]), int(match[2]))
            fanouts.check(ref, rule.body, last.line, last.column + match.start())
    start = _start(rules) if options.start is None else options.start
    grammar = fanouts.grammar(rules, weights.any_given, start, None)
    first = rules[0].head
    if start not in (options.start, START, first) and any(
        start in rule.body and rule.head != start for rule in rules
    ):
        message = f"the start symbol is {start}, as in ccpc; for {first}, give --start or call it S"
        doubt = GramlogWarning(message, source.at(rules[0].line))
        return replace(grammar, warnings=(doubt, *grammar.warnings))
    return grammar


def _start(rules: Sequence[Rule]) -> str | None:
    fanouts = {rule.head: len(rule.components) for rule in rules}
    if START in fanouts:
        return START
    match [head for head in fanouts if START_LIKE.fullmatch(head)]:
        case [only] if fanouts[only] == 1:
            return only
    return next(iter(fanouts), None)


def _components(token: Token) -> tuple[Component, ...]:
    if token.type == "WORD":
        word = token[1:-1]
        return ((word,) if word.strip() else (),)
    return tuple(
        tuple(Ref(int(child), int(component)) for child, component in _REF.findall(recipe))
        for recipe in token.split("]")[:-1]
    )
