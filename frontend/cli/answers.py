"""Print the answers to a goal, and their proofs."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from gramlog.cli.output import print_json
from gramlog.kb.language.writer import write_constant

if TYPE_CHECKING:
    from gramlog.kb import Proof

Answer = Mapping[str, str | int]

Why = Annotated[bool, Option("--why", help="Show a proof of each answer.")]


def print_answers(
    answers: Iterable[Answer | tuple[Answer, "Proof"]],
    as_json: bool,
    context: Mapping[str, Any] | None = None,
) -> bool:
    """Print what `query` or `why` gave, and tell whether there was an answer.

    `context` holds more keys for each JSON object, such as `sentence`.
    """
    found = False
    for item in answers:
        found = True
        answer, proof = item if isinstance(item, tuple) else (item, None)
        if as_json:
            print_json({**(context or {}), **answer, **({"proof": _steps(proof)} if proof else {})})
            continue
        values = [f"{name} = {write_constant(value)}" for name, value in answer.items()]
        print(", ".join(values) or "yes")
        if proof:
            print("  " + str(proof).replace("\n", "\n  "))
    if not found and not as_json:
        print("no")
    return found


def _steps(proof: "Proof") -> list[dict[str, Any]]:
    """A flat list, root first: nested JSON would repeat shared steps, and be too deep to read."""
    numbers = {step: number for number, step in enumerate(proof.steps())}
    return [
        {
            "conclusion": step.conclusion,
            "reason": step.reason,
            "clause": step.clause,
            "line": step.line,
            "premises": [numbers[premise] for premise in step.premises],
        }
        for step in numbers
    ]
