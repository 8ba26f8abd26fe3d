"""The first reading of a sentence with 12 prepositional phrases, against a parse without meanings.

The grammar is sem2.fcfg of the NLTK book.
"""

import warnings
from functools import partial
from pathlib import Path

from benchmarks.harness import GRAMLOG, Contender, Job, Race, data, process

GRAMMAR = "nltk-features/sem2.fcfg"
SENTENCE = "John sees a girl" + " with a dog" * 12


def races() -> list[Race]:
    name = "12 prepositional phrases, the first reading against the first parse"
    ours = process("interpret", partial(_command, "interpret"))
    peer = process("parse without meanings", partial(_command, "parse", "--no-meanings"))
    loaded = Contender("interpret", partial(_job, True)), Contender("parse", partial(_job, False))
    return [
        Race(name, ours, peer, within=3, megabytes=1000),
        Race(f"{name}, once loaded", *loaded, within=3, megabytes=1000),
    ]


def _command(*words: str | Path) -> list[object]:
    *command, _folder = words
    return [*GRAMLOG, *command, data(GRAMMAR), SENTENCE, "-k", "1"]


def _job(meanings: bool) -> Job:
    import gramlog

    warnings.simplefilter("ignore", gramlog.GramlogWarning)
    grammar = gramlog.load(data(GRAMMAR), meanings=meanings)

    def first(sentence: str) -> bool:
        found = grammar.interpret(sentence)[0] if meanings else grammar.parse(sentence).best()
        return "dog" in str(found)

    first("a dog barks")  # compiles
    return partial(first, SENTENCE)
