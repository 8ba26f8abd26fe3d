"""Translate a PMCFG for queries: a nonterminal is one predicate, with its components as written.

An empty component fits at every position, so these relations can be huge, and are never joined
whole. Two cheaper programs feed them:

- Earley's algorithm finds the uses of each rule that the sentence calls for. They guard the tagged
  clauses, so the forest of `grammatical` is complete, with every empty component in its place.
- For the nonterminals that a query names, untagged clauses add every other fact. They find the
  spans that hold words bottom-up, and only then let the empty ones range over all positions.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from gramlog.base.collector import collector_paused
from gramlog.base.limits import Limits
from gramlog.base.names import Names
from gramlog.compiler.deduction import (
    ANOTHER,
    ANY,
    BUILT_IN,
    DeductionSystem,
)
from gramlog.compiler.productions import HELPER, Symbol, from_pmcfg, trim
from gramlog.compiler.tuples.binary import make_binary
from gramlog.compiler.tuples.bottom_up import BottomUp
from gramlog.compiler.tuples.clauses import root_clauses
from gramlog.compiler.tuples.component_order import arrange
from gramlog.compiler.tuples.copies import Copies
from gramlog.compiler.tuples.empty_components import split_by_emptiness
from gramlog.compiler.tuples.positions import position
from gramlog.compiler.tuples.predicates import categories, name_predicates
from gramlog.compiler.tuples.unordered_earley import UnorderedEarley
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.kb.language.terms import Atom, Clause, Var

_PLACE = Var("I")


@collector_paused()
def translate_for_queries(
    pmcfg: Pmcfg, limits: Limits, roots: Iterable[str] | None = None
) -> DeductionSystem:
    """The predicates of `roots`, by default every nonterminal, hold all that those derive.

    The others hold at least what is in a full parse. A copied component lies at its leftmost copy.
    """
    productions, symbols = from_pmcfg(pmcfg)
    wanted = symbols.keys() if roots is None else set(roots)
    named = [name for name in symbols if name in wanted or name == pmcfg.start]
    productions, tops = arrange(productions, [symbols[n] for n in named], limits, ordered=False)
    productions = make_binary(productions)
    starts = [top for top in tops if top.name == pmcfg.start]

    names = Names(BUILT_IN)
    predicates = name_predicates(productions, pmcfg.fanouts, names)
    copies = Copies(names)
    clauses = root_clauses(starts, predicates)
    steps = [HELPER] * len(clauses)
    for start in starts:
        useful = trim(productions, starts)
        dotted = UnorderedEarley(useful, names, copies)
        for head, own in useful.items():
            for production in own:
                guard, spans = dotted.instance(head, production)
                owners = (predicates[owner] for owner in (head, *production.body))
                result, *children = map(Atom, owners, spans)
                clauses.append(Clause(result, (guard, *children), len(steps)))
                steps.append(production.step)
        clauses += (*dotted.clauses(start), *dotted.instance_clauses())

    if whole := [top for top in tops if top.name in wanted]:
        split, cases = split_by_emptiness(trim(productions, whole), limits)
        inner = {case: names.fresh(f"spans_{k}_{case.name}") for k, case in enumerate(split)}
        writer = BottomUp(inner, copies)
        for head, own in split.items():
            clauses += (clause for each in own for clause in writer.clauses(head, each, -1))
        clauses += _views(whole, cases, predicates | inner, names.fresh("position"))
    clauses += copies.clauses()
    return DeductionSystem(tuple(clauses), tuple(steps), categories(predicates))


def _views(
    symbols: Iterable[Symbol],
    cases: Mapping[Symbol, Sequence[Symbol]],
    predicates: Mapping[Symbol, str],
    anywhere: str,
) -> Iterator[Clause]:
    """A(I,J,K,K) :- A[0;empty 1](I,J), position(K)."""
    yield Clause(Atom(anywhere, (0,)))
    yield Clause(Atom(anywhere, (_PLACE,)), (Atom("word", (ANY, ANOTHER, _PLACE)),))
    for symbol in symbols:
        for case in cases[symbol]:
            spans = [
                (position(2 * k), position(2 * k + (k not in case.empty)))
                for k in range(symbol.fanout)
            ]
            heard = Atom(predicates[case], tuple(end for (k,) in case.runs for end in spans[k]))
            body = (heard, *(Atom(anywhere, spans[k][:1]) for k in case.empty))
            yield Clause(Atom(predicates[symbol], sum(spans, ())), body)
