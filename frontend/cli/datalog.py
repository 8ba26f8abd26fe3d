"""The command that runs a Datalog program."""

from typing import Annotated

from gramlog import GramlogError, kb
from gramlog.cli.answers import Why, print_answers, print_facts, print_table, print_tsv
from gramlog.cli.declarations import Argument, Option
from gramlog.cli.options import Engine, EngineFlag, FileFlags, Json, command
from gramlog.cli.output import current
from gramlog.cli.status import NO, YES


@command("run")
def run(
    path: Annotated[str, Argument(metavar="PROGRAM", help="A file of Datalog clauses.")],
    reading: FileFlags,
    goal: Annotated[
        str | None, Argument(metavar="[GOAL]", help="Such as 'path(a,X), X != b'.")
    ] = None,
    facts: Annotated[
        str | None, Option(metavar="DIR", help="Read facts from DIR/predicate.tsv or .csv.")
    ] = None,
    why: Why = False,
    as_json: Json = False,
    tsv: Annotated[bool, Option("--tsv", help="Print bare rows, as --facts reads them.")] = False,
    engine: EngineFlag = Engine.native,
) -> int:
    """Run a Datalog program, and print the answers to a goal.

    With no GOAL, ask the program's ?- goals, or else `grammatical` if the program defines it, or
    else print every derived fact.

    Example: echo "n(1). n(X*2) :- n(X), X < 8." | gramlog run - "n(X)"
    """
    names_a_tsv = (current.path or "").lower().endswith(".tsv") and current.table is not None
    if tsv and (why or (as_json and not names_a_tsv)):
        raise GramlogError("--tsv cannot go with --why, --json or another kind of table")
    program = kb.Program.load(path, encoding=reading.encoding, limits=reading.limits)
    goals = program.goals if goal is None else (goal,)
    if not goals and program.predicates.get("grammatical") == 0:
        goals = ("grammatical",)
    if not goals:
        if why:
            raise GramlogError("--why needs a goal")
        return YES if _print_derived(program, program.run(facts, engine), as_json, tsv) else NO
    status, given, are_many = YES, program._given(facts), len(goals) > 1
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


def _print_derived(
    program: "kb.Program", database: "kb.Database", as_json: bool, tsv: bool
) -> bool:
    """A program of facts alone derives nothing, so then print those."""
    derived = dict.fromkeys(clause.head.predicate for clause in program.clauses if clause.body)
    found = False
    for predicate in derived or program.predicates:
        table = database._facts_of(predicate)
        found |= bool(table)
        if tsv:
            print_tsv(table, predicate)
        else:
            print_facts(predicate, table, as_json)
    return found
