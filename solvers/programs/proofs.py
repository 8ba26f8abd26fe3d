"""Turn a derivation in a program's forest back into a proof."""

import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from typing import Any

from gramlog.kb.language.terms import Clause, Row
from gramlog.kb.language.writer import write_clause
from gramlog.kb.proofs import KnownStep, Proof
from gramlog.kb.rewrite.tagging import HELPER_TAG
from gramlog.solvers.forest.kbest import Ranker
from gramlog.solvers.programs.derivations import FIRST_RULE, GOAL, ProgramParser


class ProofReader:
    """Its proofs share the premises that they have in common."""

    def __init__(self, parser: ProgramParser, are_costs: bool) -> None:
        self._parser, self._are_costs = parser, are_costs
        self._steps: dict[int, KnownStep] = {}
        self._made: dict[tuple[Any, ...], Proof] = {}

    def proof(self, ranker: Ranker, rank: int) -> Proof:
        facts: list[tuple[str, Row]] = []
        preorder = ranker.steps(rank, facts)
        built: list[list[tuple[Row, Proof]]] = []
        for (tag, count), (name, row) in zip(reversed(preorder), reversed(facts), strict=True):
            parts = [part for _ in range(count) for part in built.pop()]
            if tag != HELPER_TAG:
                if (key := (tag, row, *parts)) not in self._made:
                    self._made[key] = self._step(tag, name, row, parts)
                parts = [(row, self._made[key])]
            built.append(parts)
        uses = Counter(tag - FIRST_RULE for tag, _ in preorder if tag >= FIRST_RULE)
        terms = [(self._parser.fractions[rule], times) for rule, times in uses.items()]
        if self._are_costs:
            weight = sum((cost * times for cost, times in terms), Fraction(0))
        else:
            weight = math.prod((each**times for each, times in terms), start=Fraction(1))
        return replace(built[0][0][1], weight=weight)

    def _step(self, tag: int, name: str, row: Row, parts: list[tuple[Row, Proof]]) -> Proof:
        parser = self._parser
        if (tag, name) not in parser.places:
            rule = parser.grammar.rules[tag - FIRST_RULE]
            text = str(parser.grammar.own_text(rule))
            if isinstance(rule.origin, Clause):
                return Proof(text, "fact", write_clause(rule.origin), rule.line or None)
            return Proof(text, "given")
        if tag not in self._steps:
            clause = parser.goal if tag == GOAL else parser.grammar.rules[tag - FIRST_RULE].origin
            assert isinstance(clause, Clause)
            self._steps[tag] = KnownStep(clause, parser.relations)
        known = dict(zip(parser.places[tag, name], parts, strict=True))
        return self._steps[tag].proof(row, known, tag == GOAL)
