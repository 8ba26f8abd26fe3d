"""Magic sets keep the answers to a goal, and derive less."""

import random

from gramlog import Limits
from gramlog.base.names import Names
from gramlog.compiler.deduction import BUILT_IN
from gramlog.kb import Program
from gramlog.kb.engine import plan
from gramlog.kb.language.terms import Atom, Clause, Var, atoms
from gramlog.kb.rewrite.magic import magic_sets
from reference.datalog import naive_model
from reference.programs import chain_program, random_program


def rewritten(clauses, goal):
    names = Names(BUILT_IN)
    for clause in clauses:
        for atom in (clause.head, *atoms(clause.body)):
            names.reserve(atom.predicate)
    return magic_sets(clauses, goal, names)


def answers(rows, goal):
    return {
        row
        for row in rows
        if all(
            isinstance(arg, Var) or arg == value for arg, value in zip(goal.args, row, strict=True)
        )
    }


def test_random_programs(effort):
    answered = narrowed = 0
    for seed in range(100 * effort):
        rng = random.Random(seed)
        clauses, facts = random_program(seed) if seed % 3 else chain_program(seed, 6)
        heads = {clause.head.predicate: len(clause.head.args) for clause in clauses}
        # A rewrite sees only clauses, so the facts of a derived predicate must be among them.
        clauses += [Clause(Atom(name, row)) for name in heads for row in facts.pop(name, ())]
        expected = naive_model(clauses, facts)
        for name in rng.sample(sorted(heads), min(2, len(heads))):
            row = rng.choice(sorted(expected[name], key=repr) or [(0,) * heads[name]])
            goal = Atom(name, tuple(rng.choice([v, Var(f"X{n}")]) for n, v in enumerate(row)))
            program = Program(rewritten(clauses, goal))  # which checks safety and stratification
            found = set(plan(program.clauses, "native", Limits()).run(facts).rows(name))
            assert answers(found, goal) == answers(expected[name], goal), (seed, goal)
            assert found <= expected[name], (seed, goal)
            answered += bool(found)
            narrowed += found < expected[name]
    assert answered > 60
    assert narrowed > 20


def test_only_what_the_goal_calls_for_is_derived():
    program = Program("path(X,Y) :- edge(X,Y).  path(X,Z) :- edge(X,Y), path(Y,Z).")
    magic = Program(rewritten(program.clauses, Atom("path", (97, Var("Y")))))
    database = magic.run({"edge": [(n, n + 1) for n in range(100)]})
    assert database.rows("magic_path") == [(97,), (98,), (99,), (100,)]
    assert len(database.rows("path")) == 6
