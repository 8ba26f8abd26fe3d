"""The command that gives the meanings of sentences."""

from collections.abc import Iterable, Iterator
from typing import Annotated

import gramlog
from gramlog.cli.declarations import Option
from gramlog.cli.options import Best, GrammarFile, Latex, command
from gramlog.cli.output import current
from gramlog.cli.sentences import Reply, Sentences, reply
from gramlog.cli.status import NO, YES


@command("interpret")
def interpret(
    file: GrammarFile,
    sentences: Sentences,
    k: Best = None,
    latex: Latex = False,
    steps: Annotated[bool, Option("--steps", help="Show the meaning of each phrase.")] = False,
    model: Annotated[
        str | None,
        Option(
            "--model",
            metavar="PATH",
            help="Give each meaning's value in this world: a Datalog file or a folder of tables.",
        ),
    ] = None,
    datalog: Annotated[
        bool, Option("--datalog", help="Print the program that --model runs.")
    ] = False,
) -> int:
    """Give the meanings of sentences, as formulas of logic.

    The grammar needs SEM features, or a `{term}` after each word.

    Each distinct meaning comes once.

    Example: gramlog interpret scope "every cook tasted some pie"
    Example: gramlog interpret scope "Ann sang" --steps
    Example: gramlog interpret planets "which planets have no moon" --model planets
    """
    if datalog and model is None:
        raise gramlog.GramlogError("--datalog needs a --model")
    if datalog and not sentences.as_json and (sentences.are_many or latex or steps):
        raise gramlog.GramlogError("--datalog takes one sentence, and neither --latex nor --steps")
    grammar = sentences.load(file, probe=lambda loaded: loaded.interpret([], 0))
    facts = None
    if model is not None:
        from gramlog.solvers.models.model import read_model

        facts = read_model(model, file.limits, file.encoding)

    def formula(reading: gramlog.Reading) -> str:
        return reading.latex if latex else reading.formula

    def record(reading: gramlog.Reading) -> dict[str, object]:
        shown = {"steps": list(_outline(reading.tree))} if steps else {}
        program = {"datalog": reading.datalog} if datalog else {}
        return {"formula": formula(reading), "value": reading.value, **shown, **program}

    def lines(readings: Iterable[gramlog.Reading]) -> Iterator[str]:
        if datalog:  # the readings share their facts
            yield from dict.fromkeys("".join(each.datalog or "" for each in readings).splitlines())
            return
        for reading in readings:
            value = "" if facts is None else f"\t{_value_text(reading.value)}"
            if steps and (current.path or "").lower().endswith(".tex"):
                yield from (f"${reading.latex}${value}", "", reading.tree.draw("latex"), "")
                continue
            yield formula(reading) + value
            yield from (f"  {line}" for line in _outline(reading.tree)) if steps else ()

    def work(sentence: str) -> Reply:
        readings = grammar.interpret(sentence, k, model=facts)
        forest = None if readings else grammar.parse(sentence)
        status = YES if readings or (k == 0 and forest) else NO
        if sentences.as_json:
            return reply(status, {"sentence": sentence, "readings": list(map(record, readings))})
        note = "" if forest is None else sentences.explain(forest)
        if status == NO and not note:
            note = f'"{sentence}" has a parse, but no reading that binds all its variables'
        if not sentences.are_many:  # the first is printed before the second is built
            return reply(status, None, lines(readings), note)
        is_one_line = k == 1 and readings and not steps
        return reply(status, None, [*lines(readings), *[""] * (not is_one_line)], note)

    return sentences.answer(file, work, explains=True)


def _value_text(value: bool | list[object]) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    rows = (f"({','.join(map(str, a))})" if isinstance(a, tuple) else str(a) for a in value)
    return f"{{{', '.join(rows)}}}"


def _outline(tree: gramlog.Tree) -> Iterator[str]:
    """Give a line for each node, as terms are too wide to stand side by side."""
    stack: list[tuple[gramlog.Tree | str, int]] = [(tree, 0)]
    while stack:
        node, depth = stack.pop()
        yield "  " * depth + (node if isinstance(node, str) else node.label)
        if not isinstance(node, str):
            stack += [(child, depth + 1) for child in node.children[::-1]]
