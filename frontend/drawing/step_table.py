"""Write a parser's run as a table, with the top of the stack on the left."""

from collections.abc import Sequence

from gramlog.base.errors import display_width, padded
from gramlog.drawing.labels import visible
from gramlog.solvers.steps.runs import ParserStep


def step_table(steps: Sequence[ParserStep]) -> str:
    if not steps:
        return ""
    has_queue = steps[0].tenure is not None
    rows = [["step", "action", *(["node", "tenure", "queue"] if has_queue else ["with", "stack"])]]
    for number, (action, item, stack, tenure) in enumerate(steps, 1):
        memory = [str(tenure), " | ".join(stack)] if has_queue else [" ".join(stack)]
        rows.append([visible(cell) for cell in (str(number), action, item, *memory)])
    widths = [max(map(display_width, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join([*map(padded, row[:-1], widths), row[-1]]).rstrip() for row in rows)
