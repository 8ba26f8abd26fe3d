"""A minimalist lexicon of relative clauses, against SWI-Prolog's tabling on its exported clauses.

As they stand, Prolog calls each predicate with many patterns of bound positions, and keeps a table
for each: one sentence can take longer than all 24 do here. Subsumptive tabling gives wrong answers
in version 9.0.4. So Prolog is told to call with all arguments free, and to compare afterwards.

A wide lexicon with many silent items races against that one, as whole processes.
"""

from pathlib import Path
from typing import Any

from benchmarks.harness import GRAMLOG, Contender, Job, Race, data, process
from benchmarks.tabling import tabled

_RELATIVE = "I know that the girl who get -ed the right answer be -s clever"
_OF_ALICE = ("she be -ed tired", "she see -ed the rabbit", "what do -ed she see")


def races() -> list[Race]:
    ours, peer = Contender("parse and count", _ours), Contender("SWI-Prolog", _prolog)
    narrow = _accepts("larsonian1", _RELATIVE)
    return [
        Race("larsonian1, against SWI-Prolog", ours, peer, faster=30, megabytes=500),
        *(
            Race(f'alice, "{each}"', _accepts("alice", each), narrow, within=10, megabytes=1000)
            for each in _OF_ALICE
        ),
    ]


def _accepts(lexicon: str, sentence: str) -> Contender:
    def command(folder: Path) -> list[object]:
        return [*GRAMLOG, "accepts", data(f"mg/{lexicon}.pl"), sentence, "--start", "C"]

    return process(lexicon, command, lambda output: output.startswith("accepted"))


def _load() -> tuple[Any, list[list[str]]]:
    import gramlog

    lines = data("mg/larsonian1.train").read_text().splitlines()
    return gramlog.load(data("mg/larsonian1.pl")), [line.split()[1:] for line in lines if line]


def _ours() -> Job:
    grammar, sentences = _load()
    grammar.parse(sentences[0]).count()  # compiles
    return lambda: [grammar.parse(words).count() > 0 for words in sentences]


def _prolog() -> Job:
    grammar, sentences = _load()
    clauses = grammar.export("prolog", "earley")  # faster there than "bottom-up"
    return tabled(clauses, sentences)
