"""The command that gives the meanings of sentences."""

from collections.abc import Iterable, Iterator
from typing import Annotated

import gramlog
from gramlog.cli.declarations import Option
from gramlog.cli.options import GrammarFile, command
from gramlog.cli.sentences import Reply, Sentences, reply
from gramlog.cli.status import NO, YES


@command("interpret")
def interpret(
    file: GrammarFile,
    sentences: Sentences,
    k: Annotated[int | None, Option("-k", min=0, metavar="N", help="Give the first N.")] = None,
    latex: Annotated[bool, Option("--latex", help="Print only the formulas, as LaTeX.")] = False,
    steps: Annotated[bool, Option("--steps", help="Show the meaning of each node.")] = False,
) -> int:
    """Give the distinct meanings of sentences.

    The grammar is a feature grammar with SEM values, or a lexicon with a {term} on each entry.

    Example: gramlog interpret scope "every cook tasted some pie"
    Example: gramlog interpret scope "Ann sang" --steps
    """
    grammar = sentences.load(file)
    grammar.interpret([], 0)  # a grammar with no meanings then fails once, and at once

    def formula(reading: gramlog.Reading) -> str:
        return reading.latex if latex else reading.formula

    def record(reading: gramlog.Reading) -> dict[str, object]:
        shown = {"steps": list(_outline(reading.tree))} if steps else {}
        return {"formula": formula(reading), "value": reading.value, **shown}

    def lines(readings: Iterable[gramlog.Reading]) -> Iterator[str]:
        for reading in readings:
            yield formula(reading)
            yield from (f"  {line}" for line in _outline(reading.tree)) if steps else ()

    def work(sentence: str) -> Reply:
        readings = grammar.interpret(sentence, k)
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


def _outline(tree: gramlog.Tree) -> Iterator[str]:
    """Give a line for each node, as terms are too wide to stand side by side."""
    stack: list[tuple[gramlog.Tree | str, int]] = [(tree, 0)]
    while stack:
        node, depth = stack.pop()
        yield "  " * depth + (node if isinstance(node, str) else node.label)
        if not isinstance(node, str):
            stack += [(child, depth + 1) for child in node.children[::-1]]
