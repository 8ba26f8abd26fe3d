"""Write the clauses of a feature grammar. `items.py` has the functions that are marked @.

    item(I,K,Kind,Next,S) :- NP(I,K,C), (Kind,Next,S) = @begin('NP',C).
    item(I,K,Kind,Next,S) :- item(I,J,category,'VP',R), VP(J,K,C), (Kind,Next,S) = @advance(R,C).
    S(I,K,C) :- item(I,K,rule,0,C).

They work bottom up under either strategy. For long sentences `prediction.py` adds guards.
"""

from collections.abc import Callable
from functools import partial

from gramlog.base.collector import collector_paused
from gramlog.base.limits import Limits
from gramlog.base.names import Names
from gramlog.compiler.deduction import (
    BUILT_IN,
    GRAMMATICAL,
    DeductionSystem,
    DerivationStep,
    PredicateCategory,
    at_any_position,
    whole_input,
)
from gramlog.compiler.features.items import (
    CATEGORY,
    ITEM,
    RULE,
    WORD,
    FeatureItems,
    item_lines,
    wants,
)
from gramlog.compiler.features.tables import CATEGORY_VARIABLE, STATE_VARIABLE, tabled
from gramlog.grammars.features.backbone import Backbone
from gramlog.kb.language.terms import Atom, Call, Clause, Literal, Row, Term, Var

_I, _J, _K, _W = map(Var, "IJKW")
_C, _R = CATEGORY_VARIABLE, STATE_VARIABLE
_RESULTS = (Var("Kind"), Var("Next"), Var("S"))


@collector_paused()
def translate(grammar: Backbone, strategy: str, limits: Limits) -> DeductionSystem:
    """The tag of a rule's clause is the rule's number. Both strategies are bottom-up."""
    names, items = Names(BUILT_IN), FeatureItems(grammar, limits)
    item = names.fresh(ITEM)
    predicates = {name: names.fresh(name) for name in grammar.fanouts}
    clauses = [
        Clause(Atom(predicates[rule.head], (_I, _K, _C)), (Atom(item, (_I, _K, RULE, n, _C)),), n)
        for n, rule in enumerate(grammar.rules)
    ]

    def add(start: Term, end: Term, *body: Literal) -> None:
        clauses.append(Clause(Atom(item, (start, end, *_RESULTS)), body, len(clauses)))

    bodies = [wants(rule) for rule in grammar.rules]
    if not all(bodies):
        for given in at_any_position(_I):
            add(_I, _I, given, _step("empty", items.empty))
    add(_I, _K, Atom("word", (_W, _I, _K)), _step("begin_word", items.begin_word, _W))
    first = dict.fromkeys(want for body in bodies for want in body[:1])
    later = dict.fromkeys(want for body in bodies for want in body[1:])
    for name in (name for kind, name in first if kind == CATEGORY):
        begin = _step("begin", items.begin, name, _C)
        add(_I, _K, Atom(predicates[name], (_I, _K, _C)), begin)
    advance = _step("advance", items.advance, _R, _C)
    for name in (name for kind, name in later if kind == CATEGORY):
        waiting = Atom(item, (_I, _J, CATEGORY, name, _R))
        add(_I, _K, waiting, Atom(predicates[name], (_J, _K, _C)), advance)
    if any(kind == WORD for kind, _ in later):
        scan = _step("scan", items.scan, _R)
        add(_I, _K, Atom(item, (_I, _J, WORD, _W, _R)), Atom("word", (_W, _J, _K)), scan)
    whole = whole_input(predicates[grammar.start], _C)
    clauses.append(
        Clause(GRAMMATICAL, (*whole, Call("start", items.start, (_C,), ())), len(clauses))
    )
    steps = tuple(DerivationStep(tag if tag < len(bodies) else -1) for tag in range(len(clauses)))
    categories = {predicate: PredicateCategory(name) for name, predicate in predicates.items()}
    trace, tables = partial(item_lines, grammar), partial(tabled, grammar, limits)
    return DeductionSystem(tuple(clauses), steps, categories, trace=trace, tabled=tables)


def _step(name: str, function: Callable[..., list[Row]], *args: Term) -> Call:
    return Call(name, function, args, _RESULTS, "categories")
