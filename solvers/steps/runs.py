"""What a stack parser and a queue parser both give: a step, and the memory after it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gramlog.base.limits import Limits
from gramlog.base.stored import stored
from gramlog.solvers.parsing.parser import Terminals, input_facts

Arcs = Sequence[dict[str, list[int]]]
"""For each place in a sentence, the last too: the terminals that begin there, and their ends."""


@stored("ParserStep")
class ParserStep(NamedTuple):
    action: str
    item: str  # the word, the rule or the node that it acts on
    stack: Sequence[str]  # after it, top first
    tenure: int | None = None  # of the node that it takes from a queue


class Move(NamedTuple):
    """A step in brief. Its memory is the parser's own, top last, and changes at the next step."""

    action: str
    item: str
    memory: Sequence[str]
    read: int  # the characters of the sentence that lie behind it, spaces apart
    tenure: int | None = None


def arcs_of(terminals: Terminals) -> Arcs:
    facts = input_facts(terminals)
    arcs: Arcs = [{} for _ in range(int(facts["length"][0][0]) + 1)]
    for terminal, start, end in facts["word"]:
        arcs[int(start)].setdefault(str(terminal), []).append(int(end))
    return arcs


def characters(text: str) -> int:
    """A terminal may be a letter, a word or a phrase, so progress is measured in characters."""
    return sum(map(len, text.split()))


def written_out(moves: Iterable[Move], limits: Limits) -> tuple[ParserStep, ...]:
    steps, symbols = [], 0
    for action, item, memory, _, tenure in moves:
        symbols += len(memory)
        if symbols > limits.facts:
            raise limits.reached("facts", "the stacks of this run hold more symbols")
        steps.append(ParserStep(action, item, tuple(reversed(memory)), tenure))
    return tuple(steps)


def memory_by_word(moves: Iterable[Move], words: Sequence[str]) -> tuple[int, ...]:
    """Give the size of the memory just after each word is read."""
    remaining = iter(moves)
    sizes, end, read, size = [], 0, 0, 1
    for word in words:
        end += characters(word)
        while read < end and (move := next(remaining, None)):
            read, size = move.read, len(move.memory)
        sizes.append(size)
    return tuple(sizes)
