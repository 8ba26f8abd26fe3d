"""Lower rules whose right sides are regular expressions to plain context-free rules.

    NP -> Det Adj* N        NP -> NP<<1>> N      NP<<1>> -> Det | NP<<1>> Adj

The right sides of one head become one deterministic automaton, so a string of children has one
derivation, in however many ways it matches. A helper derives the children that lead to a state.
Helpers recurse on the left, which keeps a list linear, and `Cfg.tree` leaves them out.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count, pairwise
from typing import NamedTuple

from gramlog.base.errors import LimitError, Source
from gramlog.base.graphs import components, is_cycle, reachable
from gramlog.base.limits import Limits
from gramlog.grammars.cfg.helper_symbols import helper_name
from gramlog.grammars.finite_state.arcs import Arc
from gramlog.grammars.finite_state.conversion import deterministic
from gramlog.grammars.notation.regular import Choice, Label, Regular, Series, Word, symbols_in
from gramlog.grammars.notation.weights import Weight, as_weight
from gramlog.grammars.pmcfg import ONE, Rule, body_and_components

_WRITTEN_OUT = 256  # right sides that allow no more strings than this need no helper
_COPIED_SYMBOLS = 8  # in larger ones, a shared beginning with more symbols gets a helper
_TOO_MANY = "repetitions, optional parts and choices multiply"

_Symbols = tuple[Word | Label, ...]


class ExtendedRule(NamedTuple):
    """The weight is that of each node that the rule makes, however many children it has.

    Once it is lowered, `normalize` and `train` give each repetition a weight of its own.
    """

    head: str
    right: Regular
    weight: Weight = ONE
    line: int = 0
    decimal: bool = False


def plain_rules(
    rules: Sequence[Rule | ExtendedRule], source: Source, limits: Limits, *, weighted: bool = False
) -> list[Rule]:
    """A `Rule` passes as it is, unless an extended rule allows the same children.

    Children that several rules allow count once, and have the sum of those rules' weights.
    """
    if ExtendedRule not in set(map(type, rules)):
        return list(rules)  # type: ignore[arg-type]
    given = [each if isinstance(each, Rule) else _plain_if_possible(each) for each in rules]
    rivals: dict[str, list[Rule | ExtendedRule]] = {
        each.head: [] for each in given if isinstance(each, ExtendedRule)
    }
    for each in given:
        if each.head in rivals:
            rivals[each.head].append(each)
    taken = {each.head for each in given}
    lowered: list[Rule] = []
    generated = 0
    for each in given:
        if each.head not in rivals:
            assert isinstance(each, Rule)
            lowered.append(each)
        elif own := rivals[each.head]:
            rivals[each.head] = []
            try:
                made = _rules_of_head(own, taken, limits, weighted)
                if (generated := generated + len(made) - len(own)) > limits.rules:
                    raise limits.reached("rules")
            except LimitError:
                line = next(rule.line for rule in own if isinstance(rule, ExtendedRule))
                raise limits.reached("rules", _TOO_MANY, source.at(line or 1)) from None
            lowered += made
    return lowered


def _plain_if_possible(rule: ExtendedRule) -> Rule | ExtendedRule:
    parts = rule.right.parts if isinstance(rule.right, Series) else (rule.right,)
    if not all(isinstance(part, Word | Label) for part in parts):
        return rule
    return _rule(rule.head, symbols_in(rule.right), rule.weight, rule.line, rule.decimal)


def _rule(
    head: str, symbols: Iterable[Word | Label], weight: Weight, line: int, decimal: bool = False
) -> Rule:
    side = ((s.text, True) if isinstance(s, Word) else (s.name, False) for s in symbols)
    return Rule(head, *body_and_components(side), weight, line, decimal)


def _symbols(rule: Rule) -> _Symbols:
    return tuple(Word(name) if is_word else Label(name) for name, is_word in rule.right_side())


def _rules_of_head(
    rules: Sequence[Rule | ExtendedRule], taken: set[str], limits: Limits, weighted: bool
) -> list[Rule]:
    head = rules[0].head
    extended = [rule for rule in rules if isinstance(rule, ExtendedRule)]
    automaton = RightSides([rule.right for rule in extended], limits)
    plain = [rule for rule in rules if isinstance(rule, Rule)]
    overlapping = [rule for rule in plain if automaton.accepts(_symbols(rule))]
    if overlapping and weighted:
        extended += [ExtendedRule(head, Series(_symbols(r)), *r[3:6]) for r in overlapping]
        automaton = RightSides([rule.right for rule in extended], limits)
    names = (name for number in count(1) if (name := helper_name(head, number)) not in taken)
    prefixes, helpers = _prefixes(automaton, names)
    covered = set(map(id, overlapping))
    lowered = [rule for rule in plain if id(rule) not in covered]
    for state, numbers in automaton.accepting.items():
        matched = [extended[number] for number in numbers]
        weight = as_weight(sum(rule.weight for rule in matched)) if weighted else ONE
        decimal = any(rule.decimal for rule in matched)
        lowered += [_rule(head, each, weight, matched[0].line, decimal) for each in prefixes[state]]
    lowered.sort(key=lambda rule: rule.line)
    lines = {symbol: rule.line for rule in extended[::-1] for symbol in symbols_in(rule.right)}
    for name, symbols in helpers:
        line = lines.get(symbols[-1]) if symbols else None
        lowered.append(_rule(name, symbols, ONE, line or extended[0].line))
    return lowered


class RightSides:
    """The least deterministic automaton of some regular expressions. It starts in state 0."""

    def __init__(self, expressions: Sequence[Regular], limits: Limits) -> None:
        # An arc that bears an expression's number leads from where it ends to the final state.
        ends = range(len(expressions))
        symbols = dict.fromkeys(symbol for each in expressions for symbol in symbols_in(each))
        meanings: list[int | Word | Label] = [*ends, *symbols]
        codes = {meaning: f"{number:09}" for number, meaning in enumerate(meanings)}
        arcs = [Arc(s, t, codes[symbol]) for s, t, symbol in _arcs(expressions, limits)]
        self.after: dict[int, dict[Word | Label, int]] = defaultdict(dict)
        self.accepting: dict[int, list[int]] = {}  # the expressions that end in a state
        for arc in deterministic(arcs, 0, {1}, limits)[0]:
            meaning = meanings[int(str(arc.word))]
            if isinstance(meaning, int):
                self.accepting.setdefault(arc.source, []).append(meaning)
            else:
                self.after[arc.source][meaning] = arc.target

    def accepts(self, symbols: Iterable[Word | Label]) -> bool:
        state = 0
        for symbol in symbols:
            if (state := self.after[state].get(symbol, -1)) < 0:
                return False
        return state in self.accepting


def _arcs(
    expressions: Sequence[Regular], limits: Limits
) -> list[tuple[int, int, int | Word | Label]]:
    """Lay each expression between two states (Thompson 1968), and then skip the empty arcs."""
    states = count(2)
    spelt: dict[int, list[tuple[int, int | Word | Label]]] = defaultdict(list)
    empty: dict[int, list[int]] = defaultdict(list)
    pending = [(expression, 0, next(states)) for expression in expressions]
    for number, (_, _, end) in enumerate(pending):
        spelt[end].append((1, number))
    work = 0
    while pending:
        part, source, target = pending.pop()
        work += 1
        if isinstance(part, Word | Label) and part != Word(""):
            spelt[source].append((target, part))
        elif isinstance(part, Choice):
            pending += [(each, source, target) for each in part.parts]
        elif isinstance(part, Series) and part.parts:
            stops = [source, *(next(states) for _ in part.parts[1:]), target]
            pending += [(p, *ends) for p, ends in zip(part.parts, pairwise(stops), strict=True)]
        elif isinstance(part, Word | Label | Series):
            empty[source].append(target)
        else:
            copies = max(part.least, 1) if part.most is None else part.most
            if work + len(pending) + copies > limits.rules:
                raise limits.reached("rules")
            stops = [next(states) for _ in range(copies + 1)]
            pending += [(part.part, *ends) for ends in pairwise(stops)]
            empty[source].append(stops[0])
            for stop in stops[part.least :]:
                empty[stop].append(target)
            if part.most is None:
                empty[stops[-1]].append(stops[-2])
    arcs = []
    for state in {0, *(target for onward in spelt.values() for target, _ in onward)}:
        closure = reachable([state], empty.__getitem__)
        arcs += [(state, *arc) for each in closure for arc in spelt.get(each, ())]
        if (work := work + len(closure)) + len(arcs) > 4 * limits.rules:
            raise limits.reached("rules")
    return arcs


def _prefixes(
    automaton: RightSides, names: Iterable[str]
) -> tuple[dict[int, list[_Symbols]], list[tuple[str, _Symbols]]]:
    """Give the strings that lead to each state, and the rules of the helpers in them."""
    after = automaton.after
    before: dict[int, list[tuple[int, Word | Label]]] = defaultdict(list)
    for source, onward in after.items():
        for symbol, target in onward.items():
            before[target].append((source, symbol))
    order = list(components([0], lambda state: after[state].values()))[::-1]
    is_small = _is_small(automaton, order)
    fresh = iter(names)
    prefixes: dict[int, list[_Symbols]] = {}
    named: dict[int, str] = {}

    def arrivals(state: int) -> list[_Symbols]:
        found = [(*each, symbol) for source, symbol in before[state] for each in prefixes[source]]
        return [(), *found] if state == 0 else found

    def give_helper(state: int) -> None:
        named[state] = next(fresh)
        prefixes[state] = [(Label(named[state]),)]

    for group in map(sorted, order):  # states are numbered breadth first
        if is_cycle(group, lambda state: after[state].values()):
            for state in group:
                if len(before[state]) + (state == 0) > 1:  # each cycle has such a state
                    give_helper(state)
        for state in (state for state in group if state not in named):
            found = prefixes[state] = arrivals(state)
            is_shared = len(after[state]) + (state in automaton.accepting) > 1
            if not is_small and is_shared and sum(map(len, found)) > _COPIED_SYMBOLS:
                give_helper(state)
    return prefixes, [(name, each) for state, name in named.items() for each in arrivals(state)]


def _is_small(automaton: RightSides, order: Sequence[Sequence[int]]) -> bool:
    paths: dict[int, int] = defaultdict(int, {0: 1})
    for state, *others in order:
        targets = automaton.after[state].values()
        if others or state in targets or paths[state] > _WRITTEN_OUT:
            return False
        for target in targets:
            paths[target] += paths[state]
    return sum(paths[state] for state in automaton.accepting) <= _WRITTEN_OUT
