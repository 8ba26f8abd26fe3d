"""Print the answers to a goal, and their proofs."""

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any

from gramlog.cli.declarations import Option
from gramlog.cli.output import current, print_json, write_json
from gramlog.kb.language.writer import write_constant, write_predicate

if TYPE_CHECKING:
    from gramlog.kb import AnswerTable, Proof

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
            print_json(
                {**(context or {}), **answer, **({"proof": proof_steps(proof)} if proof else {})}
            )
            continue
        print(answer_text(answer))
        if proof:
            print("  " + str(proof).replace("\n", "\n  "))
    if not found and not as_json:
        print("no")
    return found


def answer_text(answer: Answer) -> str:
    return ", ".join(f"{name} = {write_constant(value)}" for name, value in answer.items()) or "yes"


def print_table(table: "AnswerTable", as_json: bool, context: Mapping[str, str]) -> None:
    """Print what `print_answers` would, with no Python object for each answer."""
    if not (table and table.variables) or current.table is not None:
        print_answers(
            (dict(zip(table.variables, row, strict=True)) for row in table), as_json, context
        )
    elif as_json:
        fixed = [
            f"{write_json(k)}: {write_json(v)}, "
            for k, v in context.items()
            if k not in table.variables
        ]
        labels = [write_json(name) + ": " for name in table.variables]
        _print_rows(table, "{" + "".join(fixed), labels, ", ", "}", write_json)
    else:
        _print_rows(table, "", [f"{name} = " for name in table.variables], ", ", "", write_constant)


def print_facts(predicate: str, table: "AnswerTable", as_json: bool) -> None:
    labels = [""] * len(table.variables)
    if current.table is not None:
        for row in table:
            print_json({"predicate": predicate, "arguments": row})
    elif as_json:
        opening = f'{{"predicate": {write_json(predicate)}, "arguments": ['
        _print_rows(table, opening, labels, ", ", "]}", write_json)
    elif labels:
        _print_rows(table, write_predicate(predicate) + "(", labels, ",", ").", write_constant)
    elif table:
        print(write_constant(predicate) + ".")


def print_tsv(table: "AnswerTable", first_cell: str | None = None) -> None:
    """Print rows as `--facts` reads them."""
    opening = "" if table.variables else "()"
    if first_cell is not None:
        opening = tsv_cell(first_cell) + "\t" * bool(table.variables)
    _print_rows(table, opening, [""] * len(table.variables), "\t", "", tsv_cell)


def tsv_cell(text: str) -> str:
    is_plain = text == text.strip() != "" and text[0] != '"' and not set(text) & set("\t\n\r")
    return text if is_plain else '"' + text.replace('"', '""') + '"'


def _print_rows(
    table: "AnswerTable",
    opening: str,
    labels: Sequence[str],
    separator: str,
    closing: str,
    spell: Callable[[str], str],
) -> None:
    frame = [separator * (at > 0) + label for at, label in enumerate(labels)] + [closing + "\n"]
    frame[0] = opening + frame[0]
    for piece in table._written(frame, spell):
        sys.stdout.write(piece)


def proof_steps(proof: "Proof") -> list[dict[str, Any]]:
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
