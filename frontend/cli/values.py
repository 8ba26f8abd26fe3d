"""Print what a weighted program gives: values, ranked proofs and expected uses."""

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from gramlog.base.logs import log_of
from gramlog.cli.answers import answer_text, proof_steps, tsv_cell
from gramlog.cli.output import print_json, write_log, write_log_weight
from gramlog.kb.language.terms import Atom
from gramlog.kb.language.writer import write_literal

if TYPE_CHECKING:
    from gramlog.solvers.programs.values import WeightedGoal


def print_values(
    found: "WeightedGoal", semiring: str, form: str, context: Mapping[str, str]
) -> None:
    """`form` is text, json or tsv. A context with a `predicate` makes the answers its facts."""
    predicate = context.get("predicate")
    for answer, value in zip(found.answers, _shown(found, semiring, form), strict=True):
        row = tuple(answer.values())
        if form == "json":
            print_json({**context, **({"arguments": row} if predicate else answer), "value": value})
        elif form == "tsv":
            print(*(tsv_cell(str(cell)) for cell in (*context.values(), *row, value)), sep="\t")
        elif predicate:
            print(f"{write_literal(Atom(predicate, row))} [{value}].")
        else:
            print(f"{answer_text(answer)}\t{value}")


def print_proofs(
    found: "WeightedGoal", semiring: str | None, k: int, form: str, context: Mapping[str, str]
) -> None:
    shown = _shown(found, semiring, form) if semiring else ()
    values = {id(answer): value for answer, value in zip(found.answers, shown, strict=False)}
    last = None
    for answer, proof in found.proofs(k):
        weight = proof.weight or 0
        log = log_of(max(weight, 0))  # a cost may be negative
        if form == "json":
            value = {"value": values[id(answer)]} if semiring else {}
            own = {"cost": float(weight)} if semiring == "tropical" else {"log_weight": log}
            print_json({**context, **answer, **value, **own, "proof": proof_steps(proof)})
            continue
        if answer is not last:
            print(answer_text(last := answer) + (f"\t{values[id(answer)]}" if semiring else ""))
        print(
            f"  % cost {float(weight):.10g}"
            if semiring == "tropical"
            else f"  % weight {write_log_weight(log)}"
        )
        print("  " + str(proof).replace("\n", "\n  "))


def print_uses(found: "WeightedGoal", form: str, context: Mapping[str, str]) -> None:
    for clause, uses in found.expected_uses().items():
        if form == "json":
            print_json({**context, "clause": clause, "uses": uses})
        else:
            print(f"{uses:.10g}\t{clause}")


def _shown(found: "WeightedGoal", semiring: str, form: str) -> Iterator[Any]:
    if form != "json" and semiring in ("inside", "viterbi"):
        yield from map(write_log_weight, found.logs())
        return
    for value in found.values():
        if semiring == "tropical" and value == -math.inf:
            yield "-infinite"
        elif form == "json" and isinstance(value, int | float):
            yield value
        else:
            yield write_log(value) if isinstance(value, float) else str(value)
