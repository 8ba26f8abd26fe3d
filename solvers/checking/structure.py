"""Problems that need no weights: useless symbols, and cycles that give infinitely many trees."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import filterfalse
from typing import NamedTuple

from gramlog.base.graphs import components, reachable
from gramlog.base.limits import Limits
from gramlog.base.wording import listed
from gramlog.grammars.cfg.helper_symbols import is_helper, owner
from gramlog.grammars.formalism import Formalism, Problem
from gramlog.grammars.pmcfg import Pmcfg, Ref, Rule
from gramlog.grammars.useful import by_head, productive, reached
from gramlog.solvers.formatting import located_rule

# What a reader says of an undefined nonterminal. A DCG's has its number of arguments: vp//1.
_NO_RULE = re.compile(
    r"the nonterminal (?P<name>.+?)(//\d+)? has no rule, so it derives nothing(?P<hint>.*)"
)


def structural_problems(formalism: Formalism, limits: Limits) -> list[Problem]:
    grammar = formalism.pmcfg
    finishes = productive(grammar.rules)
    finished = [rule for rule in grammar.rules if finishes.issuperset(rule.body)]
    useful = reached(finished, [grammar.start])
    own = formalism.problems()
    symbols = [] if own and not grammar.rules else list(_useless_symbols(grammar, finishes, useful))
    undefined = {each.symbol: at for at, each in enumerate(symbols) if each.kind == "undefined"}
    warnings = []
    for warning in formalism.warnings:
        found = _NO_RULE.fullmatch(warning.message)
        if found and (at := undefined.get(found["name"])) is not None:  # one report is enough
            symbols[at] = symbols[at]._replace(message=symbols[at].message + found["hint"])
        else:
            warnings.append(Problem("warning", None, warning.line, warning.message))
    rules = [rule for rule in finished if rule.head in useful]
    # A cycle of names need not be a cycle of categories with features.
    cycles = _cycles(grammar, rules, limits) if grammar.is_exact else ()
    return [*warnings, *own, *symbols, *cycles]


def problems_of_categories(
    grammar: Pmcfg, known: Sequence[Problem], limits: Limits
) -> list[Problem]:
    """Give the problems of a feature grammar that show only once it is multiplied out."""
    if grammar.rules or any(p.kind == "unproductive" and p.symbol == grammar.start for p in known):
        return list(_cycles(grammar, grammar.rules, limits))
    message = (
        f"in no derivation from {grammar.start} do the features agree, so the language is empty"
    )
    return [Problem("unproductive", grammar.start, None, message)]


def _useless_symbols(grammar: Pmcfg, finishes: set[str], useful: set[str]) -> Iterator[Problem]:
    first = {rule.head: rule for rule in reversed(grammar.rules)}
    if finishes >= useful >= first.keys() and len(first) == len(grammar.fanouts):
        return
    first_use = {child: rule for rule in reversed(grammar.rules) for child in rule.body}
    mentioned = reached(grammar.rules, [grammar.start])
    for name in filterfalse(is_helper, grammar.fanouts):
        if name not in first:
            line = first_use[name].line if name in first_use else 0
            message = f"{name} has no rule, so it derives nothing"
            yield Problem("undefined", name, line or None, message)
            continue
        at = first[name].line or None
        if name not in finishes:
            outcome = ", so the language is empty" if name == grammar.start else ""
            message = f"no derivation from {name} ever ends{outcome}"
            yield Problem("unproductive", name, at, message)
        if name not in mentioned:
            yield Problem("unreachable", name, at, f"{grammar.start} never leads to {name}")
        elif name in finishes and name not in useful:
            message = f"{grammar.start} leads to {name} only by rules that derive nothing"
            yield Problem("unreachable", name, at, message)


_Kept = tuple[str, tuple[int, ...]]  # a nonterminal, and its components that reach the sentence


class _Silent(NamedTuple):
    """A use of a rule that adds no word to the sentence."""

    head: str
    body: tuple[str, ...]
    copied: frozenset[int]  # children with a component that is used twice
    rule: Rule


def _cycles(grammar: Pmcfg, rules: Sequence[Rule], limits: Limits) -> Iterator[Problem]:
    silent = _silent_uses(grammar, rules, limits)
    empty = productive(silent)
    steps: dict[str, list[tuple[str, Rule]]] = defaultdict(list)
    for use in silent:
        needed = [index for index, child in enumerate(use.body) if child not in empty]
        if not needed:
            steps[use.head] += [(child, use.rule) for child in use.body]
        elif len(needed) == 1 and needed[0] not in use.copied:
            steps[use.head].append((use.body[needed[0]], use.rule))
    found = {}
    for members in components(list(steps), lambda head: [child for child, _ in steps[head]]):
        inside = set(members)
        loop = {id(r): r for head in members for child, r in steps[head] if child in inside}
        if ordered := sorted(loop.values(), key=lambda rule: rule.line):
            through = listed(ordered, lambda rule: located_rule(rule, grammar))
            name = grammar.label(ordered[0].head)
            message = (
                f"{name} derives itself with no word added, so some sentences have "
                f"infinitely many trees: {through}"
            )
            if all(map(is_helper, members)):
                message = (
                    f"{owner(name)} repeats something that can be empty, so some sentences have "
                    "infinitely many trees"
                )
            found[message] = Problem("cycle", name, ordered[0].line or None, message)
    yield from sorted(found.values(), key=lambda problem: problem.line or 0)


def _silent_uses(grammar: Pmcfg, rules: Sequence[Rule], limits: Limits) -> list[_Silent]:
    """Words in a component that is later deleted do not count, so track the ones that are kept."""
    if grammar.is_context_free:
        wordless = (rule for rule in rules if len(rule.components[0]) == len(rule.body))
        return [_Silent(rule.head, rule.body, frozenset(), rule) for rule in wordless]
    rules_of = by_head(rules)
    start: _Kept = grammar.start, (0,)
    named, silent = {start}, []

    def children(parent: _Kept) -> Iterator[_Kept]:
        head, kept = parent
        if len(named) > limits.rules + len(grammar.fanouts):
            raise limits.reached("rules", f"the components of {head} are deleted in too many ways")
        for rule in rules_of.get(head, ()):
            items = [item for index in kept for item in rule.components[index]]
            refs = [item for item in items if isinstance(item, Ref)]
            parts: list[list[int]] = [[] for _ in rule.body]
            for ref in refs:
                parts[ref.child].append(ref.component)
            body = [(name, tuple(sorted(set(parts[i])))) for i, name in enumerate(rule.body)]
            if len(refs) == len(items):
                copied = frozenset(i for i, used in enumerate(parts) if len(set(used)) < len(used))
                silent.append(_Silent(repr(parent), tuple(map(repr, body)), copied, rule))
            named.update(body)
            yield from body

    reachable([start], children)
    return silent
