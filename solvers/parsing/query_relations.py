"""Compute the relations that a query sees, and only those that it depends on.

Those of full parses come from an ordinary parse. Those of all spans come from a bottom-up run, so
that no answer depends on what a parse would have predicted.

`span`, `constituent` and `child` speak only of nonterminals with one span. A nonterminal that is
named like a relation still parses, and `span` reaches it.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError
from gramlog.base.limits import Limits
from gramlog.compiler.deduction import BUILT_IN, sentence_facts
from gramlog.compiler.strategies import translate
from gramlog.grammars.cfg.helper_symbols import earliest_places, is_helper
from gramlog.grammars.formalism import Fact, Formalism
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.grammars.text.lattice import Lattice
from gramlog.grammars.text.lexer import Lexer
from gramlog.kb.language.terms import Row
from gramlog.kb.model import Model
from gramlog.solvers.parsing.chart import Chart
from gramlog.solvers.parsing.constituents import NODE_RELATIONS, Constituents
from gramlog.solvers.parsing.parser import Parser, Terminals, input_facts

if TYPE_CHECKING:
    from gramlog.kb.proofs import Explanation, Proof
    from gramlog.solvers.parsing.span_proofs import ProofParsers

_OF_RULES = frozenset({"rule", "rhs", "rhs_word"})
_OF_INPUT = frozenset({"word", "length"})


class QueryRelations:
    """`added` names the relations that go beyond those of every grammar's clauses."""

    def __init__(
        self,
        formalism: Formalism,
        lexer: Lexer,
        engine: str,
        limits: Limits,
        ordinary: Callable[[], Parser],
    ) -> None:
        """`ordinary` gives the grammar's parser of sentences."""
        self._formalism, self._grammar, self._lexer = formalism, formalism.pmcfg, lexer
        self._engine, self._limits, self._ordinary = engine, limits, ordinary
        fanouts = {
            self._grammar.label(name): n
            for name, n in self._grammar.fanouts.items()
            if not is_helper(name)
        }
        # `span` reaches a nonterminal whose name is taken, but only if it has one span.
        spare = fanouts.keys() if self._grammar.is_context_free else frozenset()
        built_in = BUILT_IN | {name: n for name, n in NODE_RELATIONS.items() if name not in spare}
        built_in |= formalism.relations
        self.added = frozenset(built_in.keys() - BUILT_IN.keys())
        self._nonterminals = {name: 2 * n for name, n in fanouts.items() if name not in built_in}
        self._of_forest = built_in.keys() - {"grammatical", "span", *_OF_INPUT, *_OF_RULES}
        self.arities = built_in | self._nonterminals
        words, categories = ("word", formalism.vocabulary), ("category", fanouts.keys())
        self.domains: dict[tuple[str, int], tuple[str, Set[str]]] = {
            **dict.fromkeys([("word", 0), ("rhs_word", 2)], words),
            **dict.fromkeys([("span", 0), ("constituent", 0), ("rule", 1), ("rhs", 2)], categories),
            **dict.fromkeys([("child", 0), ("child", 3), ("node", 1)], categories),
        }
        self._parsers: dict[frozenset[str], Parser] = {}

    @cached_property
    def _of_rules(self) -> dict[str, list[Row]]:
        return _by_name(_rule_facts(self._grammar))

    @cached_property
    def _of_formalism(self) -> dict[str, list[Row]]:
        return _by_name(self._formalism.static_facts())

    def need_a_sentence(self, needed: Set[str]) -> bool:
        return not needed <= _OF_RULES | self._of_formalism.keys()

    def facts(self, needed: Set[str], words: tuple[str, ...]) -> dict[str, list[Row]]:
        terminals = self._lexer.terminals(words)
        arcs, end = input_facts(terminals)["word"], len(terminals)
        found = self.facts_over(needed, arcs, [end], range(end + 1))
        if "word" in found:  # as they were typed
            found["word"] = sentence_facts(words)["word"]
            if self._lexer.matcher and isinstance(terminals, Lattice):
                found["word"] = self._lexer.matcher.word_spans(words, terminals)
        return self._lexer.named_facts(found)

    def facts_over(
        self, needed: Set[str], arcs: Sequence[Row], ends: Sequence[int], names: Sequence[int]
    ) -> dict[str, list[Row]]:
        """The input runs from position 0 to any of `ends`. Answers call position p `names[p]`."""
        found: dict[str, list[Row]] = {
            "word": [(word, names[int(start)], names[int(end)]) for word, start, end in arcs],
            "length": [(names[end],) for end in ends],
            **(self._of_rules if needed & _OF_RULES else {}),
            **self._of_formalism,
        }
        if derived := needed - found.keys() - _OF_RULES:
            facts: dict[str, dict[Row, None]] = defaultdict(dict)
            with collector_paused():
                for count, (name, row) in enumerate(self._derive(derived, arcs, ends, names)):
                    facts[name][row] = None
                    if count > self._limits.facts:
                        raise self._limits.reached("facts", "the query needs more")
            found |= {name: list(rows) for name, rows in facts.items()}
        return {name: rows for name, rows in found.items() if name in needed}

    def _derive(
        self, wanted: Set[str], arcs: Sequence[Row], ends: Sequence[int], names: Sequence[int]
    ) -> Iterator[Fact]:
        grammar, named = self._grammar, wanted & self._nonterminals.keys()
        roots = frozenset(
            name
            for name, fanout in grammar.fanouts.items()
            if grammar.label(name) in named
            or (fanout == 1 and "span" in wanted and not is_helper(name))
        )
        # Parsing fuses and reorders components, and its lookahead needs positions in a row.
        is_enough = not roots and (grammar.is_context_free or wanted == {"grammatical"})
        parser = self._ordinary() if is_enough and _is_sentence(arcs, ends) else self._parser(roots)
        model = parser.run_on({"word": list(arcs), "length": [(end,) for end in ends]})
        for label, positions in _wholes(parser, model, roots):
            row = tuple([names[int(position)] for position in positions])
            if label in named and len(row) == self._nonterminals[label]:
                yield label, row
            if "span" in wanted and len(row) == 2:
                yield "span", (label, *row)
        for root, end in {parser.root(end): end for end in ends}.items():
            if model.holds(*root):
                yield "grammatical", ()
                if of_forest := wanted & self._of_forest:
                    chart = Chart(parser, model, end)
                    yield from Constituents(chart, self._formalism, names).facts(of_forest)

    @cached_property
    def _proof_parsers(self) -> "ProofParsers":
        from gramlog.solvers.parsing.span_proofs import ProofParsers, tuple_parser

        of_tuples = cache(partial(tuple_parser, self._grammar, self._engine, self._limits))
        return ProofParsers(self._ordinary, partial(self._parser, frozenset()), of_tuples)

    def explanation(self, words: tuple[str, ...]) -> "Explanation":
        """Prove `grammatical` and the facts of nonterminals."""
        from gramlog.solvers.parsing.span_proofs import SpanProver

        terminals = self._lexer.terminals(words)
        if isinstance(terminals, Lattice) and not self._grammar.is_context_free:
            if not terminals.is_word_for_word:
                raise GramlogError(
                    "a proof needs a context-free grammar, or terminals of one word or letter each"
                )
            terminals = self._formalism.terminals(words)
        reasons = SpanProver(self._grammar, self._proof_parsers, words, terminals)

        def explain(predicate: str, row: Row) -> "Proof | None":
            if predicate in self._nonterminals:
                return reasons.of_spans(predicate, row)
            return reasons.of_sentence() if predicate == "grammatical" else None

        return explain

    def as_written(self, chart: Chart, terminals: Terminals) -> Chart:
        """Give a chart with the grammar's own components, which parsing fuses and reorders."""
        if self._grammar.is_context_free:
            return chart
        parser = self._parser(frozenset())
        return Chart(parser, parser.run(terminals), len(terminals))

    def _parser(self, roots: frozenset[str]) -> Parser:
        grammar = self._grammar
        roots = frozenset() if grammar.is_context_free else roots  # one parser serves for all
        if roots not in self._parsers:
            if grammar.is_context_free:
                translation = translate(grammar, "bottom-up", self._limits)
            else:
                from gramlog.compiler.tuples import translate_for_queries

                translation = translate_for_queries(grammar, self._limits, roots)
            self._parsers[roots] = Parser(grammar, translation, self._engine, self._limits)
        return self._parsers[roots]


def _is_sentence(arcs: Sequence[Row], ends: Sequence[int]) -> bool:
    in_a_row = all(arc[1:] == (at, at + 1) for at, arc in enumerate(arcs))
    return in_a_row and list(ends) == [len(arcs)]


def _wholes(parser: Parser, model: Model, nonterminals: Set[str]) -> Iterator[Fact]:
    """Leave out the predicates of nonterminals that have lost components, and any features."""
    grammar = parser.grammar
    for predicate, (name, components) in parser.categories.items():
        if name in nonterminals and len(components) == grammar.fanouts[name]:
            label, width = grammar.label(name), 2 * len(components)
            yield from ((label, row[:width]) for row in model.rows(predicate))


def _by_name(facts: Iterable[Fact]) -> dict[str, list[Row]]:
    found: dict[str, list[Row]] = {}
    for name, row in facts:
        found.setdefault(name, []).append(row)
    return found


def _rule_facts(grammar: Pmcfg) -> Iterator[Fact]:
    for number, children in earliest_places(grammar):
        yield "rule", (number, grammar.label(grammar.rules[number].head))
        for place, is_word, name in children:
            if is_word:
                yield "rhs_word", (number, place, name)
            else:
                yield "rhs", (number, place, grammar.label(name))
