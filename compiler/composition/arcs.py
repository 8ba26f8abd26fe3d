"""Compose a grammar with an automaton's costs and empty arcs, which `word` facts cannot carry.

The clauses take arcs with no weight, from state 0 to one final state. So the grammar reads an end
mark, along an arc from each final state. A word whose arcs cost something, are parallel, or may
follow empty arcs becomes a preterminal, with a rule for each kind of arc:

    NP -> 'the' N        NP -> <the> N
                         <the> -> 'the #1' [exp(-0.5)] | 'the #2' [exp(-2)] | <empty> <the>

An empty arc belongs to the word after it, so each path is counted once with each derivation.
Such an automaton has the rules of its own words compiled anew, unless spare labels can serve.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from gramlog.compiler.composition.costs import cycle_weights, weight_of_cost
from gramlog.compiler.rewrites import RESERVED
from gramlog.grammars.finite_state.arcs import AnyWord, Arc, topological_order
from gramlog.grammars.notation.weights import Weight
from gramlog.grammars.pmcfg import ONE, Pmcfg, Ref, Rule
from gramlog.grammars.useful import useful_rules
from gramlog.kb.language.terms import Row

TOP, END, EMPTY = f"{RESERVED}top", f"{RESERVED}end", f"{RESERVED}empty"


class ArcKind(NamedTuple):
    """What a label of the input stands for."""

    terminal: str  # of the grammar, or END, or EMPTY
    word: str  # as the automaton spells it
    weight: Fraction = ONE


class EncodedAutomaton(NamedTuple):
    """An automaton as the parser takes it: a `word` fact for each arc."""

    rows: list[Row]  # label, from, to
    states: list[int]  # by position; one more position comes after the end mark
    kinds: dict[str, ArcKind]  # of the labels that are not simply words of the grammar


def encoded(
    arcs: Iterable[Arc],
    start: int,
    final: Mapping[int, float],
    vocabulary: Iterable[str],
    terminal_of: Callable[[str], str],
) -> EncodedAutomaton:
    """Number the states, and give a fresh label to each kind of arc. Every arc must be useful."""
    arcs = list(arcs)
    states = topological_order(arcs, start)
    position = {state: number for number, state in enumerate(states)} | {-1: len(states)}
    arcs += [Arc(state, -1, END, cost) for state, cost in final.items() if state in position]
    rows: list[Row] = []
    labels: dict[tuple[object, ...], str] = {}
    on_cycles = cycle_weights(arcs)
    kinds = {}
    counts: Counter[str] = Counter()
    parallel: Counter[Arc] = Counter()
    for arc in arcs:
        source, target = position[arc.source], position[arc.target]
        if isinstance(arc.word, AnyWord):
            rows += [(word, source, target) for word in vocabulary if word not in arc.word.but]
            continue
        label = word = arc.word or EMPTY
        terminal = word if word in (END, EMPTY) else terminal_of(word)
        weight = on_cycles.get(arc)
        if (
            arc.cost
            or weight not in (None, 1)
            or parallel[arc]
            or terminal != word
            or word == EMPTY
        ):
            key = word, arc.cost, weight, parallel[arc]
            if key not in labels:
                labels[key] = _label(terminal, counts[terminal])
                kinds[labels[key]] = ArcKind(terminal, word, weight or weight_of_cost(arc.cost))
                counts[terminal] += 1
            label = labels[key]
        parallel[arc] += 1
        rows.append((label, source, target))
    return EncodedAutomaton(rows, states, kinds)


def _label(terminal: str, number: int) -> str:
    return f"{RESERVED}{terminal} #{number}"


def with_end_mark(grammar: Pmcfg) -> Pmcfg:
    top = Rule(TOP, (grammar.start,), ((Ref(0, 0), END),))
    return replace(grammar, start=TOP, rules=(top, *grammar.rules))


def preterminal_of(terminal: str) -> str:
    return f"{RESERVED}<{terminal}>"


def with_arc_labels(grammar: Pmcfg, labels: Set[str], kinds: Mapping[str, ArcKind]) -> Pmcfg:
    """Make a grammar with an end mark read these labels, and drop the rules that need others."""
    special = {kind.terminal for kind in kinds.values()}
    present = (labels - kinds.keys()) | special
    moved = (present if EMPTY in special else special) - {EMPTY}
    rules = [
        with_preterminals(rule, moved)
        for rule in grammar.rules
        if all(not isinstance(i, str) or i in present for items in rule.components for i in items)
    ]
    every = {word: ArcKind(word, word) for word in sorted(moved & labels)} | dict(kinds)
    rules += [
        Rule(preterminal_of(terminal), (), ((label,),), weight, decimal=True)
        for label, (terminal, _, weight) in every.items()
    ]
    if EMPTY in special:
        both = ((Ref(0, 0), Ref(1, 0)),)
        preterminals = map(preterminal_of, sorted(moved))
        rules += [
            Rule(preterminal, (preterminal_of(EMPTY), preterminal), both)
            for preterminal in preterminals
        ]
    weighted = grammar.weighted or any(kind.weight != 1 for kind in kinds.values())
    return replace(grammar, rules=tuple(useful_rules(rules, [TOP])), weighted=weighted)


def with_spare_labels(grammar: Pmcfg, count: int) -> Pmcfg:
    """Compose with every automaton that has at most `count` kinds of arc for each terminal.

    Its last rules read one label each, and `label_weights` gives their weights for one automaton.
    """
    words = sorted(grammar.words)
    kinds = {_label(word, n): ArcKind(word, word) for word in words for n in range(count)}
    return with_arc_labels(grammar, grammar.words, kinds)


def label_weights(grammar: Pmcfg, kinds: Mapping[str, ArcKind]) -> list[Weight]:
    """Give a weight for each rule of a grammar `with_spare_labels`."""
    weights: dict[object, Weight] = {((label,),): kind.weight for label, kind in kinds.items()}
    return [r.weight if r.body else weights.get(r.components, r.weight) for r in grammar.rules]


def with_words_apart(grammar: Pmcfg) -> Pmcfg:
    """Where two words stand side by side, make the second a child: the state between must count."""
    pairs = (pair for rule in grammar.rules for row in rule.components for pair in pairwise(row))
    moved = {b for a, b in pairs if isinstance(a, str) and isinstance(b, str)}
    rules = [with_preterminals(rule, moved) for rule in grammar.rules]
    rules += [Rule(preterminal_of(word), (), ((word,),)) for word in sorted(moved)]
    return replace(grammar, rules=tuple(rules))


def with_preterminals(rule: Rule, moved: Set[str]) -> Rule:
    """A context-free rule keeps its children in the order of the sentence, and so stays one."""
    if not any(item in moved for items in rule.components for item in items):
        return rule
    body = list(rule.body)

    def child(word: str) -> Ref:
        body.append(preterminal_of(word))
        return Ref(len(body) - 1, 0)

    components = tuple(
        tuple([child(i) if isinstance(i, str) and i in moved else i for i in items])
        for items in rule.components
    )
    if not rule.is_context_free:
        return rule._replace(body=tuple(body), components=components)
    order = [item.child for item in components[0] if not isinstance(item, str)]
    places = iter(range(len(order)))
    items = tuple([i if isinstance(i, str) else Ref(next(places), 0) for i in components[0]])
    return rule._replace(body=tuple([body[k] for k in order]), components=(items,))
