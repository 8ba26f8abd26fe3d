"""Read .mcfg files: in our notation, or by their content in ccpc's or rustomata's.

%start S
S(x y) <- T(x, y)
T('a' x, 'a' y) <- T(x, y)      # variables are whatever the body binds
T('', '')
"""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from lark import Token, Transformer

from gramlog.base.errors import GramlogError, Source
from gramlog.base.syntax import Syntax
from gramlog.base.typography import lookalike_hint
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.mcfg import ccpc_reader, rustomata
from gramlog.grammars.mcfg.fanouts import Fanouts
from gramlog.grammars.mcfg.grammar import Mcfg
from gramlog.grammars.mcfg.plain_lines import read_plain_lines
from gramlog.grammars.notation import faults
from gramlog.grammars.notation.assembly import by_line
from gramlog.grammars.notation.empty import ANY_SIGN
from gramlog.grammars.notation.recognition import most_lines
from gramlog.grammars.notation.rule_weights import RuleWeights
from gramlog.grammars.notation.spelling import (
    ARROW,
    OPENING_QUOTES,
    QUOTED_WORD,
    is_quoted,
    read_label,
    read_quoted,
)
from gramlog.grammars.notation.start_symbol import choose_start
from gramlog.grammars.notation.weight_brackets import EntryPattern, bracket_weights
from gramlog.grammars.pmcfg import Component, Ref, Rule

_ARGUMENT = re.compile(QUOTED_WORD + r"""|[^\s,"]+|,""")
_OPENING_BRACKET = re.compile(r"(\\.)|\s*\($")  # an escaped space stays in the name
# In S->(Det) N and a::(b), the bracket comes after the mark of another notation.
_OUR_RULE = (
    r"(?:[0-9./]+\s+)?(?:(?!\(\*)(?>(?:(?!->|→|::)[^\s()\\]|\\.)+)\s*\((?!\*)"
    r"|(?>(?:[^\s()\\]|\\.)+)\s*\(.*(?:<-|←|:-))"
)
_PROLOG_ITEM = re.compile(r"^[^\S\n]*\[[^\]\n]*\]\s*::", re.MULTILINE)
_LAYOUT = EntryPattern(entry=r"^(?![^\S\n]*%)(?!.*,[^\S\n]*$)(?=.*\)).*", whole=r".*\)\.?")
_ARROW = re.compile(r"<-|←|:-")
_FORWARD_ARROW = re.compile(ARROW)
_EXAMPLE = "a rule looks like S(x y) <- A(x), B(y)"
_FEATURE_VALUE = re.compile(r"(?m)^[^\S\n]*[\w-]+\[[^\]\n]*= *[<({]")  # as in S[SEM=<f(x)>]
_ANONYMOUS = "_"


class _Atom(NamedTuple):
    name: str
    opening: Token
    items: list[tuple[str, int]]  # each word, variable and comma, with its column
    line: int  # of the items


class _Statements(Transformer[Token, list[Any]]):
    def start(self, statements: list[Any]) -> list[Any]:
        return statements

    directive = rule = start

    def atom(self, parts: list[Token]) -> _Atom:
        opening, last = parts[0], parts[-1]
        name = read_label(_OPENING_BRACKET.sub(r"\1", opening))
        matches = _ARGUMENT.finditer(last) if last is not opening else ()
        items = [(match[0], (last.column or 1) + match.start()) for match in matches]
        return _Atom(name, opening, items, last.line or 1)


def _diagnose(before: str, rest: str) -> str | None:
    unquoted = _ARGUMENT.sub(lambda match: "" if is_quoted(match[0]) else match[0], before)
    if not before.strip() and rest.startswith("%"):
        return faults.ONLY_START
    if before.lstrip().startswith("%"):
        return "%start takes one nonterminal, without quotes or arguments"
    if unquoted.count("(") > unquoted.count(")"):
        if rest.startswith(OPENING_QUOTES):
            return faults.OPEN_QUOTE
        return "a bracket is still open" if not rest.strip() or _ARROW.match(rest) else None
    if _FORWARD_ARROW.match(rest):
        return f"the arrow points from the children to the head: {_EXAMPLE}"
    if not before.strip():
        return f"this line does not begin with a nonterminal and its components: {_EXAMPLE}"
    if _ARROW.match(rest):
        return "a second arrow: put each rule on its own line"
    if rest.startswith("[") and "]" not in rest:
        return faults.OPEN_BRACKET
    if _ARROW.search(unquoted) and rest.startswith(OPENING_QUOTES):
        return "words belong in the head, as in A('a' x) <- A(x)"
    return None


_SYNTAX = Syntax(
    Path(__file__).with_name("mcfg.lark"),
    _Statements(),
    {
        "_ARROW": '"<-"',
        "PREDICATE": "a nonterminal with its variables in brackets",
        "ARGUMENTS": "words and variables",
        "_CLOSE": '")"',
        "WEIGHT": "a weight",
        "_NEWLINE": "the end of the line",
    },
    _diagnose,
)


def recognises(source: Source) -> bool:
    """Tell whether most rules are in our notation or in ccpc's."""
    is_ours = _is_ours(source) and not _FEATURE_VALUE.search(source.text)
    return is_ours or ccpc_reader.recognises(source)


def _is_ours(source: Source) -> bool:
    if "(" not in source.text or _PROLOG_ITEM.search(source.text):
        return False
    return most_lines(re.sub(r"(?m)^[^\S\n]*#.*", "", source.text), _OUR_RULE)


def read_mcfg(source: Source, options: ReadOptions) -> Mcfg:
    if not _is_ours(source):
        if rustomata.recognises(source):
            return rustomata.read_rustomata(source, options)
        if ccpc_reader.has_arrow(source):
            return ccpc_reader.read_ccpc(source, options)
    return read_plain_lines(source, options.start) or _Reader(source).read(options.start)


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.fanouts = Fanouts(source)
        self.weights = RuleWeights(source)

    def read(self, chosen_start: str | None) -> Mcfg:
        starts, rules = [], []
        for statement in _SYNTAX.parse(bracket_weights(self.source, _LAYOUT)[0]):
            if isinstance(statement[0], _Atom):
                rules.append(self._rule(statement))
            else:
                starts.append((read_label(str(statement[1])), self.source.at_token(statement[1])))
        self.weights.require_all_or_none()
        start, start_place, rivals = choose_start(chosen_start, starts)
        grammar = self.fanouts.grammar(rules, self.weights.any_given, start, start_place)
        return Mcfg(grammar.pmcfg, warnings=by_line(rivals, grammar.warnings))

    def _rule(self, parts: list[Any]) -> Rule:
        written_weight = None if isinstance(parts[-1], _Atom) else parts.pop()
        head, *body = parts
        for atom in parts:
            fanout = 1 + sum(item == "," for item, _ in atom.items)
            self.fanouts.declare(atom.name, fanout, atom.opening.line, atom.opening.column)
        components = self._components(head, self._bindings(body))
        line = head.opening.line
        if written_weight is None:
            weight, decimal = self.weights.missing(line, head.opening.column)
        else:
            weight, decimal = self.weights.in_brackets(written_weight, line)
        return Rule(head.name, tuple(atom.name for atom in body), components, weight, line, decimal)

    def _bindings(self, body: list[_Atom]) -> dict[str, Ref]:
        bound: dict[str, Ref] = {}
        for child, atom in enumerate(body):
            items = atom.items
            for index, (item, column) in enumerate(items):
                if is_quoted(item) or item == "ε":
                    fault = "words belong in the head; a child takes only variables"
                elif (item == ",") != bool(index % 2):
                    fault = "a child takes one variable for each component, with commas between"
                elif item in bound:
                    fault = f"the variable {item} is bound twice; to copy, use it twice in the head"
                else:
                    if item not in (",", _ANONYMOUS):
                        bound[item] = Ref(child, index // 2)
                    continue
                raise GramlogError(fault, self.source.at(atom.line, column))
            if len(items) % 2 == 0:
                place = self.source.at_token(atom.opening)
                raise GramlogError(f"{atom.name} needs a variable for each component", place)
        return bound

    def _components(self, head: _Atom, bound: Mapping[str, Ref]) -> tuple[Component, ...]:
        components: list[list[str | Ref]] = [[]]
        for item, column in head.items:
            if item == ",":
                components.append([])
            elif item in bound:
                components[-1].append(bound[item])
            elif is_quoted(item):
                if word := self._word(item, head.line, column):
                    components[-1].append(word)
            elif item not in ANY_SIGN:
                raise GramlogError(_unbound(item, bound), self.source.at(head.line, column))
        return tuple(map(tuple, components))

    def _word(self, item: str, line: int, column: int) -> str:
        return read_quoted(item, lambda _: self.source.at(line, column))


def _unbound(variable: str, bound: Mapping[str, Ref]) -> str:
    run_together = any(variable.startswith(name) for name in bound) and any(
        variable.endswith(name) for name in bound
    )
    suspect = lookalike_hint(variable)
    hint = "put spaces between variables" if run_together else "quote it if it is a word"
    return f"the variable {variable} is unbound: no child of this rule has it; {hint}{suspect}"
