"""The command that runs a Datalog program."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated

from gramlog import GramlogError, kb
from gramlog.cli.answers import Why, print_answers, print_facts, print_table, print_tsv
from gramlog.cli.declarations import Argument, Option
from gramlog.cli.options import Best, Engine, EngineFlag, FileFlags, Json, Semiring, command
from gramlog.cli.output import current
from gramlog.cli.status import NO, YES
from gramlog.kb.language.terms import Atom, Row, Var
from gramlog.kb.language.writer import write_literal


@command("run")
def run(
    path: Annotated[
        str,
        Argument(
            metavar="PROGRAM", help="A file of Datalog clauses, or a bundled one such as cky."
        ),
    ],
    file_flags: FileFlags,
    goal: Annotated[
        str | None,
        Argument(
            metavar="[GOAL]",
            help="A question. Without one it asks the program's `?-` goals, or else "
            "`grammatical` if that is defined, or else prints every derived fact.",
        ),
    ] = None,
    facts: Annotated[
        str | None,
        Option(metavar="DIR", help="Read facts from each file DIR/predicate.tsv or .csv."),
    ] = None,
    semiring: Semiring = None,
    why: Why = False,
    k: Best = None,
    uses: Annotated[
        bool, Option("--uses", help="Give the expected uses of each clause and fact.")
    ] = False,
    as_json: Json = False,
    tsv: Annotated[bool, Option("--tsv", help="Print bare rows, as --facts reads them.")] = False,
    engine: EngineFlag = Engine.native,
) -> int:
    """Run a Datalog program, and print the answers to a goal.

    -k gives each answer's best proofs.

    Example: echo "n(1). n(X*2) :- n(X), X < 8." | gramlog run - "n(X)"
    Example: gramlog run shortest_paths --semiring tropical
    """
    names_a_tsv = (current.path or "").lower().endswith(".tsv") and current.table is not None
    why = why or k is not None
    if uses and (why or tsv or semiring not in (None, "inside")):
        raise GramlogError("--uses cannot go with --why, -k, --tsv or a semiring other than inside")
    if tsv and (why or (as_json and not names_a_tsv)):
        raise GramlogError("--tsv cannot go with --why, --json or another kind of table")
    program = kb.Program.load(path, encoding=file_flags.encoding, limits=file_flags.limits)
    goals = program.goals if goal is None else (goal,)
    if not goals and program.predicates.get("grammatical") == 0:
        goals = ("grammatical",)
    if not goals and (why or uses):
        raise GramlogError(f"{'--uses' if uses else '--why' if k is None else '-k'} needs a goal")
    given = program._given(facts, weighted=semiring is not None or uses or why)
    if semiring is not None or uses or k is not None or (why and program._has_weights(given)):
        form = "tsv" if tsv else "json" if as_json else "text"
        proofs = (1 if k is None else k) if why else None
        return _weigh(program, goals, given, engine, semiring, proofs, uses, form)
    if not goals:
        return YES if _print_derived(program, program.run(given, engine), as_json, tsv) else NO
    status, are_many = YES, len(goals) > 1
    for each in goals:
        answers = program.why(each, given, engine) if why else program.table(each, given, engine)
        context = {"goal": each} if are_many else {}
        if are_many and not (as_json or tsv):
            print(f"?- {each}.")
        if isinstance(answers, list):
            print_answers(answers, as_json, context)
        elif tsv:
            print_tsv(answers, context.get("goal"))
        else:
            print_table(answers, as_json, context)
        status = status if answers else NO
    return status


def _weigh(
    program: "kb.Program",
    goals: Sequence[str],
    given: Mapping[str, Sequence[Row]],
    engine: str,
    semiring: str | None,
    proofs: int | None,
    uses: bool,
    form: str,
) -> int:
    from gramlog.cli.values import print_proofs, print_uses, print_values

    answered = []
    asked = [(goal, {"goal": goal} if len(goals) > 1 else {}) for goal in goals]
    for name in () if goals else _derived(program):
        args = tuple(Var(f"X{column}") for column in range(program.predicates[name]))
        asked.append((write_literal(Atom(name, args)), {"predicate": name}))
    for goal, context in asked:
        found = program._weighed(goal, "viterbi" if semiring is None else semiring, given, engine)
        if "goal" in context and form == "text":
            print(f"?- {goal}.")
        if uses:
            print_uses(found, form, context)
        elif proofs is not None:
            print_proofs(found, semiring, proofs, form, context)
        else:
            print_values(found, str(semiring), form, context)
        if goals and not found.answers and form == "text":
            print("no")
        answered.append(bool(found.answers))
    return YES if (all if goals else any)(answered) else NO


def _derived(program: "kb.Program") -> Iterable[str]:
    """A program of facts alone derives nothing, so then print those."""
    derived = dict.fromkeys(clause.head.predicate for clause in program.clauses if clause.body)
    return derived or program.predicates


def _print_derived(
    program: "kb.Program", database: "kb.Database", as_json: bool, tsv: bool
) -> bool:
    found = False
    for predicate in _derived(program):
        table = database._facts_of(predicate)
        found |= bool(table)
        if tsv:
            print_tsv(table, predicate)
        else:
            print_facts(predicate, table, as_json)
    return found
