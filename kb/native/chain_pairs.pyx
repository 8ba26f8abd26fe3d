"""Rewrite tagged chains, less their guards, so that those with the same children share a join.

    a(I,K) :- q(I,J), r(J,K).        pair(I,K) :- q(I,J), r(J,K).
    b(I,K) :- q(I,J), r(J,K).        a(I,K) :- pair(I,K).    b(I,K) :- pair(I,K).

A pair joins spans that are both shorter than its own. All other instances are steps within a span.
"""

from gramlog.base.graphs import components

from gramlog.kb.native.budget cimport push, spend
from gramlog.kb.native.chain_tables cimport Chains


cdef PairPlan pair_plan(ChainProgram program):
    """It is made on first use, so a program that is never dense does not pay for it."""
    if program.pairs is None:
        program.pairs = PairPlan(program)
    return program.pairs


cdef class PairPlan:
    def __init__(self, ChainProgram program):
        self.budget = Budget(program.budget.limits)
        self.budget.stop = None  # it outlives the job that first needs it
        cdef Vector chains = Vector(NULL, 0, 0)
        self.is_raised = <uint8_t*>self.budget.allocate(program.dynamic_guards)
        self.all_tagged = True
        cdef int relations = program.derived + program.layout.view_count
        _collect(self, &program.copies, relations, &chains)
        _collect(self, &program.joins, relations, &chains)
        _collect(self, &program.scans, relations, &chains)
        _collect(self, &program.consequences, program.dynamic_guards, &chains)
        _note_guards(self, program, <const Chain**>chains.data, chains.length)
        _group_pairs(self, program, <const Chain**>chains.data, chains.length)
        _order_steps(self, program, <const Chain**>chains.data, chains.length)
        self.budget.release(chains.data)


cdef int _collect(PairPlan plan, const Chains* group, int owners, Vector* chains) except -1:
    cdef const Chain* chain
    cdef int at
    for at in range(group.first[owners]):
        chain = group.items + at
        if chain.raised >= 0:
            plan.is_raised[chain.raised] = True
        if chain.head >= 0:
            plan.all_tagged &= chain.tag >= 0
            (<const Chain**>push(plan.budget, chains, sizeof(Chain*)))[0] = chain
    return 0


cdef int _note_guards(
    PairPlan plan, ChainProgram program, const Chain** chains, size_t count
) except -1:
    cdef const Chain* chain
    cdef size_t at
    plan.unguarded = True
    for at in range(count):
        chain = chains[at]
        if chain.left < 0:
            (<const Chain**>push(plan.budget, &plan.loops, sizeof(Chain*)))[0] = chain
        if chain.middle_guard or program.end_guards[chain.head]:
            plan.unguarded = False
        if plan.is_raised[chain.start_guard] if chain.left < 0 else chain.start_guard:
            plan.unguarded = False
    return 0


cdef int _add_rule(PairPlan plan, const Chain* chain) except -1:
    (<Rule*>push(plan.budget, &plan.rules, sizeof(Rule)))[0] = Rule(chain.head, chain.tag)
    return plan.rules.length - 1


cdef inline bint _is_lexical(ChainProgram program, int32_t relation) noexcept:
    cdef const int32_t* first = program.inner.first
    return relation >= program.derived or first[relation] == first[relation + 1]


cdef int _group_pairs(
    PairPlan plan, ChainProgram program, const Chain** chains, size_t count
) except -1:
    """Rule n is that of loop n. Pairs with as many splits and rules adjoin, to predict branches."""
    cdef Pair* pair
    cdef size_t at
    for at in range(plan.loops.length):
        _add_rule(plan, (<const Chain**>plan.loops.data)[at])
    sharers = {}
    for at in range(count):
        if chains[at].right >= 0:
            sharers.setdefault((chains[at].right, chains[at].left), []).append(at)
    order = [
        (_is_lexical(program, left) or _is_lexical(program, right), len(rules), right, left)
        for (right, left), rules in sharers.items()
    ]
    for _, _, right, left in sorted(order):
        pair = <Pair*>push(plan.budget, &plan.pairs, sizeof(Pair))
        pair[0] = Pair(left, right, plan.rules.length, len(sharers[right, left]))
        for at in sharers[right, left]:
            _add_rule(plan, chains[at])
    return 0


cdef bytearray _nullable(PairPlan plan, size_t relations, const Chain** chains, size_t count):
    """The flag of relation r is at r + 1, so that a missing child counts as empty."""
    cdef bytearray flags = bytearray(relations + 1)
    cdef char* nullable = <char*>flags + 1
    cdef bint grew = plan.loops.length > 0
    cdef size_t at
    flags[0] = True
    while grew:
        grew = False
        for at in range(count):
            if nullable[chains[at].left] & nullable[chains[at].right] > nullable[chains[at].head]:
                nullable[chains[at].head] = grew = True
        spend(plan.budget, count)
    return flags


cdef int _order_steps(
    PairPlan plan, ChainProgram program, const Chain** chains, size_t count
) except -1:
    flags = _nullable(plan, program.derived + program.layout.view_count, chains, count)
    cdef const char* nullable = <char*>flags + 1
    cdef const Chain* chain
    cdef size_t at
    cdef int32_t component, relation
    cdef bint sibling_first
    steps, children = [], [[] for _ in range(program.derived)]
    for at in range(count):
        chain = chains[at]
        for sibling_first in range(2):
            relation = chain.right if sibling_first else chain.left
            if relation >= 0 and nullable[chain.left if sibling_first else chain.right]:
                steps.append((chain.tag, not sibling_first, at))
                if relation < program.derived:
                    children[chain.head].append(relation)
    plan.component_of = <int32_t*>plan.budget.allocate(program.derived * sizeof(int32_t))
    found = components(range(program.derived), children.__getitem__)
    for component, members in enumerate(found):
        for relation in members:
            plan.component_of[relation] = component
    steps = [(plan.component_of[chains[<size_t>step[2]].head], *step) for step in steps]
    for component, _, child_first, at in sorted(steps):
        chain = chains[at]
        (<Step*>push(plan.budget, &plan.steps, sizeof(Step)))[0] = Step(
            chain.left if child_first else chain.right, chain.right if child_first else chain.left,
            _add_rule(plan, chain), not child_first, component,
        )
    return 0
