"""Turn right recursion into left recursion: what Leo's (1991) items do, as a rewrite of rules.

    L -> 'a' L | 'b'        L -> L/L 'b'        L/L -> L/L 'a' |

`A/B` is an A that lacks only a B at its end. So the last word of a list completes one A, and not
one for each item. The language and its weights stay, and derivations match one to one.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from typing import NamedTuple

from gramlog.base.graphs import cycles, reachable
from gramlog.base.names import Names
from gramlog.grammars.pmcfg import Pmcfg, Ref, Rule

_MOST_ADDED = 2000  # rules for one recursion, each of whose entries needs a copy of them all


class Recursion(NamedTuple):
    members: list[str]  # each can end with each
    entries: list[str]  # those that are also used elsewhere; only they stay in the grammar


class LeftRecursive(NamedTuple):
    grammar: Pmcfg
    recursions: list[Recursion]


def left_recursive(grammar: Pmcfg) -> LeftRecursive | None:
    """Take a CFG. Give None if it has no right recursion that is worth the rewrite."""
    pronounced = _deriving_words(grammar.rules)
    tails = [(rule, _tail(rule, pronounced)) for rule in grammar.rules if rule.body]
    # A symbol that is left-recursive too is wanted at every position, and gains nothing.
    both = {r.head for r, _ in tails if _begins_with_head(r) and len(r.components[0]) > 1}
    ends_with = defaultdict(list)
    for rule, tail in tails:
        if tail is not None and rule.head not in both:
            ends_with[rule.head].append(rule.body[tail])
    loops = list(cycles(ends_with, lambda head: ends_with.get(head, ())))
    if not loops:
        return None
    cycle_of = {member: number for number, cycle in enumerate(loops) for member in cycle}
    entered = {grammar.start}
    own: list[list[tuple[Rule, int | None]]] = [[] for _ in loops]
    for rule in grammar.rules:
        tail = _tail(rule, pronounced) if rule.head in cycle_of else None
        if tail is not None and cycle_of.get(rule.body[tail]) != cycle_of[rule.head]:
            tail = None
        entered.update(child for place, child in enumerate(rule.body) if place != tail)
        if rule.head in cycle_of:
            own[cycle_of[rule.head]].append((rule, tail))
    names, recursions = Names(grammar.fanouts), []
    added: list[Rule] = []
    for cycle, rules in zip(loops, own, strict=True):
        entries = [member for member in cycle if member in entered]
        if entries and (len(entries) - 1) * len(rules) <= _MOST_ADDED:
            recursions.append(Recursion(cycle, entries))
            for entry in entries:
                added += _turned(entry, {b: names.fresh(f"{entry}/{b}") for b in cycle}, rules)
    gone = {member for each in recursions for member in each.members}
    kept = [rule for rule in grammar.rules if rule.head not in gone]
    return LeftRecursive(replace(grammar, rules=(*kept, *added)), recursions) if gone else None


def _deriving_words(rules: Sequence[Rule]) -> set[str]:
    users = defaultdict(list)
    for rule in rules:
        for child in rule.body:
            users[child].append(rule.head)
    heads = (rule.head for rule in rules if len(rule.components[0]) > len(rule.body))
    return set(reachable(heads, users.__getitem__))


def _tail(rule: Rule, pronounced: Set[str]) -> int | None:
    """Find the child that ends the rule, but for those that can only be empty."""
    for item in reversed(rule.components[0]):
        if isinstance(item, str):
            break
        if rule.body[item.child] in pronounced:
            return item.child
    return None


def _begins_with_head(rule: Rule) -> bool:
    return rule.body[0] == rule.head and not isinstance(rule.components[0][0], str)


def _turned(
    entry: str, lacking: dict[str, str], rules: Sequence[tuple[Rule, int | None]]
) -> Iterator[Rule]:
    yield Rule(lacking[entry], (), ((),))
    for rule, tail in rules:
        body = [lacking[rule.head]]
        items: list[str | Ref] = [Ref(0, 0)]
        for item in rule.components[0]:
            if isinstance(item, str):
                items.append(item)
            elif item.child != tail:
                items.append(Ref(len(body), 0))
                body.append(rule.body[item.child])
        head = entry if tail is None else lacking[rule.body[tail]]
        yield Rule(head, tuple(body), (tuple(items),), rule.weight)
