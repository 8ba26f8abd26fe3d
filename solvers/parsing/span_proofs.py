"""Prove a fact by its smallest derivation, in the rules that the grammar has or lowers to.

NP(0,2)  % by NP -> 'the' N
  word(the,0,1)  % given
  N(1,2)  % by N -> 'dog'

A component that is not pronounced lies at _.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from gramlog.base.limits import Limits
from gramlog.compiler.deduction import ANOTHER, ANY, GRAMMATICAL
from gramlog.compiler.strategies import translate
from gramlog.grammars.cfg.helper_symbols import helpers_of, without_helpers
from gramlog.grammars.mcfg.trees import Placed, with_positions
from gramlog.grammars.pmcfg import Derivation, Pmcfg, Ref, Rule
from gramlog.grammars.rule_text import rule_text
from gramlog.grammars.text.lattice import Lattice, Paths
from gramlog.kb.language.terms import Atom, Row, Term, Var
from gramlog.kb.language.writer import write_literal
from gramlog.kb.model import Model
from gramlog.kb.proofs import Proof
from gramlog.solvers.forest.kbest import Ranker
from gramlog.solvers.forest.viterbi import Viterbi
from gramlog.solvers.parsing.parser import Parser, Terminals

_BETWEEN = "\n"  # no file can have this as a word or a nonterminal
_NOWHERE = ANY, ANOTHER


class ProofParsers(NamedTuple):
    """Each is compiled when a proof first needs it, and kept for later sentences."""

    ordinary: Callable[[], Parser]
    bottom_up: Callable[[], Parser]
    of_tuples: Callable[[str, int], Parser]


def tuple_parser(grammar: Pmcfg, engine: str, limits: Limits, label: str, fanout: int) -> Parser:
    """Give a parser of the components of a category, each after a mark."""
    items = tuple(item for k in range(fanout) for item in (_BETWEEN, Ref(0, k)))
    tops = (
        Rule(_BETWEEN, (name,), (items,))
        for name, components in grammar.fanouts.items()
        if (grammar.label(name), components) == (label, fanout)
    )
    listed = replace(grammar, start=_BETWEEN, rules=(*grammar.rules, *tops))
    return Parser(listed, translate(listed, "earley", limits), engine, limits)


class SpanProver:
    """`terminals` are what the grammar's rules call the words."""

    def __init__(
        self, grammar: Pmcfg, parsers: ProofParsers, words: Sequence[str], terminals: Terminals
    ) -> None:
        self._grammar, self._parsers = grammar, parsers
        self._words, self._terminals = words, terminals
        self._facts: dict[str, dict[Row, tuple[str, Row]]] = {}

    @cached_property
    def _model(self) -> Model:
        return self._parsers.bottom_up().run(self._terminals)

    def _fact(self, label: str, span: Row) -> tuple[str, Row]:
        """Find a fact of the chart, which may have features after the span."""
        if label not in self._facts:
            self._facts[label] = {
                row[:2]: (predicate, row)
                for predicate, category in self._parsers.bottom_up().categories.items()
                if self._grammar.label(category.nonterminal) == label
                for row in sorted(self._model.rows(predicate))
            }
        return self._facts[label][span]

    def of_sentence(self) -> Proof:
        start, length = self._grammar.label(self._grammar.start), len(self._words)
        parser = self._parsers.ordinary()
        derivation = _smallest(parser, parser.run(self._terminals), parser.root(length))
        premises = self._proof(derivation, [0], length), _given("length", length)
        clause = f"grammatical :- {write_literal(Atom(start, (0, Var('N'))))}, length(N)."
        return Proof(GRAMMATICAL.predicate, "rule", clause, None, premises)

    def of_spans(self, label: str, row: Row) -> Proof:
        starts, ends = [int(each) for each in row[::2]], [int(each) for each in row[1::2]]
        if self._grammar.is_context_free:
            derivation = _smallest(self._parsers.bottom_up(), self._model, self._fact(label, row))
            return self._proof(derivation, starts, ends[0])
        # Charts of tuples have edges only in full parses, so the spans are parsed by themselves.
        assert isinstance(self._terminals, Sequence)
        pieces = (self._terminals[start:end] for start, end in zip(starts, ends, strict=True))
        words = [word for piece in pieces for word in (_BETWEEN, *piece)]
        listing = self._parsers.of_tuples(label, len(starts))
        [derivation] = _smallest(listing, listing.run(words), listing.root(len(words))).children
        return self._proof(derivation, starts, ends[0])

    def _proof(self, root: Derivation, starts: Sequence[int], end: int) -> Proof:
        if helpers := helpers_of(self._grammar):
            root = without_helpers(root, helpers)
        words: Sequence[str] = self._words
        positions: Sequence[int] = range(len(words) + 1)
        if isinstance(self._terminals, Lattice):  # a terminal may take in several words
            terminals = root.words(self._parsers.ordinary().limits)
            words, positions = Paths(self._terminals, terminals, starts[0], end).path(0)
            starts = [0]
        nodes = with_positions(root, starts)
        proofs: dict[Placed, Proof] = {}
        for node in nodes:
            premises: dict[Placed | int, Proof] = {}
            for part, _, places in node.items():
                if isinstance(part, Placed):
                    premises[part] = proofs[part]
                elif places:  # the first lies in the leftmost copy, as the node's span does
                    at = places[0]
                    premises[at] = _given("word", words[at], positions[at], positions[at + 1])
            premises |= {child: proofs[child] for child in node.children}  # deleted ones too
            ends: list[Term] = []
            for span in node.spans:
                ends += (positions[span[0]], positions[span[1]]) if span else _NOWHERE
            fact = write_literal(Atom(self._grammar.label(node.rule.head), tuple(ends)))
            rule, grammar = node.rule, self._grammar
            clause = grammar.own_text(rule) or rule_text(rule, grammar, as_in_file=True)
            proofs[node] = Proof(fact, "rule", clause, None, tuple(premises.values()))
        return proofs[nodes[-1]]


def _smallest(parser: Parser, model: Model, root: tuple[str, Row]) -> Derivation:
    ranker = Ranker(Viterbi(parser.hypergraph(model, root), parser.sizes))
    ranker.log_weights(0, 1)
    return parser.derivation(ranker.steps(0))


def _given(predicate: str, *args: str | int) -> Proof:
    return Proof(write_literal(Atom(predicate, args)), "given")
