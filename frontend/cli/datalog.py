"""The command that runs a Datalog program."""

from typing import Annotated

from typer import Argument, Option

from gramlog import GramlogError, kb
from gramlog.cli.answers import Why, print_answers
from gramlog.cli.options import Engine, EngineFlag, FileFlags, Json, command
from gramlog.cli.output import print_json
from gramlog.kb.language.terms import Atom
from gramlog.kb.language.writer import write_literal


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
    engine: EngineFlag = Engine.native,
) -> int:
    """Run a Datalog program, and print the answers to a goal.

    With no GOAL, ask the program's ?- goals, or else `grammatical` if the program defines it, or
    else print every derived fact.

    Example: echo "n(1). n(X*2) :- n(X), X < 8." | gramlog run - "n(X)"
    """
    program = kb.Program.load(path, encoding=reading.encoding, limits=reading.limits)
    goals = program.goals if goal is None else (goal,)
    if not goals and program.predicates.get("grammatical") == 0:
        goals = ("grammatical",)
    if not goals:
        if why:
            raise GramlogError("--why needs a goal")
        return 0 if _print_derived(program, program.run(facts, engine), as_json) else 1
    status = 0
    for each in goals:
        answers = (program.why if why else program.query)(each, facts, engine)
        if len(goals) > 1 and not as_json:
            print(f"?- {each}.")
        if not print_answers(answers, as_json, {"goal": each} if len(goals) > 1 else None):
            status = 1
    return status


def _print_derived(program: "kb.Program", database: "kb.Database", as_json: bool) -> bool:
    """A program of facts alone derives nothing, so then print those."""
    derived = dict.fromkeys(clause.head.predicate for clause in program.clauses if clause.body)
    found = False
    for predicate in derived or program.predicates:
        for row in database.rows(predicate):
            found = True
            if as_json:
                print_json({"predicate": predicate, "arguments": row})
            else:
                print(write_literal(Atom(predicate, row)) + ".")
    return found
