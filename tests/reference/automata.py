"""Automata by brute force, and seeded grammars of each formalism to intersect them with."""

import math
import random
import re
import warnings
from dataclasses import replace
from itertools import count, islice, product

import numpy

import gramlog
from gramlog.grammars.mcfg.grammar import write_mcfg
from reference import categorial, cfg, mcfg, minimalist, tree_adjoining

FORMALISMS = ("cfg", "mcfg", "mg", "tag", "ccg")


def _text(formalism, seed, copying):
    if formalism == "cfg":
        return cfg.text_of(cfg.random_grammar(seed, (0, 1, 1, 1, 2, 2, 2, 3, 4), 4), weighted=True)
    if formalism == "mcfg":
        return write_mcfg(mcfg.random_pmcfg(seed, copying=copying, max_rank=3))
    if formalism == "finite mcfg":
        pmcfg = mcfg.random_pmcfg(seed, copying=copying, max_rank=3)
        rules = (
            r for r in pmcfg.rules if all("SABC".index(r.head) < "SABC".index(c) for c in r.body)
        )
        return write_mcfg(replace(pmcfg, rules=tuple(rules)))
    if formalism == "mg":
        return minimalist.random_lexicon(seed).text
    if formalism == "ccg":
        text = categorial.write(categorial.random_lexicon(random.Random(seed)))
        return re.sub(r"(?m)=>.*", r"\g<0> [1/50]", text)
    return tree_adjoining.write(*tree_adjoining.random_grammar(random.Random(seed)))


def grammars(formalism, how_many, *, copying=False, convergent=False):
    """Yield grammars that have at least two short sentences."""

    def candidates():
        for seed in count():
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                grammar = gramlog.loads(_text(formalism, seed, copying), formalism.split()[-1])
            if len(list(islice(grammar.generate(5), 2))) < 2:
                continue
            if not copying and grammar._compiled.intersector("").copies:
                continue
            if not convergent or math.isfinite(grammar._compiled.predictor("").moments.log_total):
                yield grammar

    return islice(candidates(), how_many)


def strings(words, max_length):
    """Yield them shortest first, and then in order."""
    for length in range(max_length + 1):
        yield from product(sorted(words), repeat=length)


def random_automaton(rng, sentences, words, cyclic=False):
    """Lay the sentences over a few states, and add empty arcs, twins and costs."""
    size = max(map(len, sentences)) + 3
    names = rng.sample(range(30), size)
    arcs, initial, final = [], {}, {}

    def cost():
        return rng.choice([0, 0, 0.5, 1.25, -0.25])

    for sentence in sentences:
        path = sorted(rng.sample(range(size), len(sentence) + 1))
        arcs += zip(path, path[1:], sentence, strict=False)
        initial[names[path[0]]], final[names[path[-1]]] = cost(), cost()
    for _ in range(rng.randint(0, 4)):
        arcs.append((*sorted(rng.sample(range(size), 2)), rng.choice([None, *sorted(words)])))
    arcs = [(names[i], names[j], word, cost()) for i, j, word in arcs]
    for _ in range(3 * cyclic):
        arcs.append((*rng.choices(names, k=2), rng.choice([None, *sorted(words)]), 3.0))
    return gramlog.Automaton(arcs, initial, final)


def paths(automaton):
    """List the sentence and the cost of each path of an automaton with no cycle."""
    found, stack = [], [(state, (), cost) for state, cost in automaton.initial.items()]
    while stack:
        state, words, cost = stack.pop()
        if state in automaton.final:
            found.append((words, cost + automaton.final[state]))
        for source, target, word, more in automaton.arcs:
            if source == state:
                stack.append((target, (*words, word) if word else words, cost + more))
    return found


def weight(automaton, sentence):
    """Sum over all the paths for a sentence, with a matrix for each word."""

    def matrix(label):
        entries = numpy.zeros((30, 30))
        for source, target, word, cost in automaton.arcs:
            entries[source, target] += math.exp(-cost) * (word == label)
        return entries

    def vector(costs):
        return numpy.array([math.exp(-costs.get(state, math.inf)) for state in range(30)])

    closure = numpy.linalg.inv(numpy.eye(30) - matrix(None))
    reached = vector(automaton.initial) @ closure
    for word in sentence:
        reached = reached @ matrix(word) @ closure
    return float(reached @ vector(automaton.final))


def edit_distance(old, new):
    row = list(range(len(new) + 1))
    for i, word in enumerate(old, 1):
        last, row = row, [i]
        for j, other in enumerate(new):
            row.append(min(last[j] + (word != other), last[j + 1] + 1, row[j] + 1))
    return row[-1]
