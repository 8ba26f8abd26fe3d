"""Guard a feature grammar's clauses with Earley's prediction and one word of lookahead.

    S(I,K,C) :- item(I,K,rule,0,C), magic('S',I), ends_S(K).
    magic(Name,J) :- item(I,J,category,Name,R), (Head) = @heads(R), magic(Head,I).

Both speak only of names, as for the context-free backbone. So a category is still the same wherever
it is used, predictions are finite, and the tags are those of the clauses without guards.
"""

from gramlog.base.limits import Limits
from gramlog.base.names import Names
from gramlog.compiler.context_free.binary import BinaryCfg
from gramlog.compiler.context_free.guards import SpanGuards
from gramlog.compiler.deduction import BUILT_IN
from gramlog.compiler.features.clauses import translate
from gramlog.compiler.features.items import CATEGORY, ITEM, split, wants
from gramlog.grammars.features.backbone import Backbone
from gramlog.grammars.features.graphs import last_number
from gramlog.kb.language.terms import Atom, Call, Clause, Row, Var

_I, _J, _R, _NAME, _HEAD = map(Var, ("I", "J", "R", "Name", "Head"))


def with_prediction(
    grammar: Backbone, limits: Limits
) -> tuple[list[Clause], BinaryCfg, SpanGuards]:
    """Also give the backbone and its guards of lookahead, which a caller may define otherwise."""
    system = translate(grammar, "bottom-up", limits)
    backbone = BinaryCfg(grammar, trimmed=True)
    backbone.names = Names([*BUILT_IN, ITEM, *system.categories])
    magic, guards = backbone.names.fresh("magic"), SpanGuards(backbone)
    clauses = list(system.clauses)
    for number, rule in enumerate(grammar.rules):
        clause, ends = clauses[number], guards.ends.get(backbone.symbols[rule.head])
        start, end, _ = clause.head.args
        tests = [Atom(magic, (rule.head, start)), *([Atom(ends, (end,))] if ends else [])]
        clauses[number] = clause._replace(body=(*clause.body, *tests))

    def heads(state: str) -> list[Row]:
        return [*zip(dict.fromkeys(grammar.rules[last_number(i)].head for i in split(state)))]

    waiting = Atom(ITEM, (_I, _J, CATEGORY, _NAME, _R)), Call("heads", heads, (_R,), (_HEAD,))
    corners = dict.fromkeys((rule.head, want) for rule in grammar.rules for want in wants(rule)[:1])
    clauses += [
        Clause(Atom(magic, (grammar.start, 0)), ()),
        Clause(Atom(magic, (_NAME, _J)), (*waiting, Atom(magic, (_HEAD, _I)))),
        *(
            Clause(Atom(magic, (name, _I)), (Atom(magic, (head, _I)),))
            for head, (kind, name) in corners
            if kind == CATEGORY and name != head
        ),
        *guards.clauses(),
    ]
    return clauses, backbone, guards
