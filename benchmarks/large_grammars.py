"""Large, sparse grammars, against NLTK and SWI-Prolog's tabling.

gramlog counts every tree. The peers only fill a chart or recognise, so the answers that are
compared are which sentences are grammatical; gramlog's counts are checked against the suite's.
"""

import re
import sys
import warnings
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.harness import GRAMLOG, Contender, Job, Race, data, process
from benchmarks.tabling import quoted, tabled

_NLTK = """
import re, sys, nltk
from nltk.parse.chart import LeftCornerChartParser

text, suite = (open(path, encoding="latin-1").read() for path in sys.argv[1:])
grammar = nltk.CFG.fromstring(text)
parser, passed = LeftCornerChartParser(grammar), 0
for count, sentence in re.findall(r"^(\\d+) *:(.*)$", suite, re.MULTILINE):
    words = sentence.split()
    try:
        edges = parser.chart_parse(words).select(start=0, end=len(words), lhs=grammar.start())
    except ValueError:  # an unknown word
        edges = []
    passed += any(edge.is_complete() for edge in edges) == (int(count) > 0)
print(passed, "passed")
"""


def races() -> list[Race]:
    def against_prolog(name: str) -> Race:
        ours = Contender("parse and count", partial(_ours, name))
        theirs = Contender("SWI-Prolog", partial(_prolog, name))
        return Race(f"{name}, loading apart", ours, theirs, faster=25, megabytes=500)

    return [
        _whole_process("commandtalk", second_run=False, faster=15),
        _whole_process("commandtalk", second_run=True, faster=40),
        _whole_process("atis", second_run=False, faster=15),
        *map(against_prolog, ("atis", "commandtalk")),
    ]


def _whole_process(name: str, second_run: bool, faster: int) -> Race:
    def files() -> list[Path]:
        return [data(f"large/{name}.cfg"), data(f"large/{name}_sentences.txt")]

    def passed(output: str) -> str:
        return output.split()[0]

    ours = process(
        "`gramlog test`", lambda _: [*GRAMLOG, "test", *files()], passed, second_run=second_run
    )
    theirs = process("NLTK", lambda _: [sys.executable, "-c", _NLTK, *files()], passed)
    title = f"{name}, a {'second' if second_run else 'first'} run"
    return Race(title, ours, theirs, faster=faster, megabytes=500)


def _suite(name: str) -> tuple[list[list[str]], list[int]]:
    text = data(f"large/{name}_sentences.txt").read_text("latin-1")
    lines = re.findall(r"^(\d+) *:(.*)$", text, re.MULTILINE)
    return [sentence.split() for _, sentence in lines], [int(count) for count, _ in lines]


def _ours(name: str) -> Job:
    import gramlog

    warnings.simplefilter("ignore", gramlog.GramlogWarning)
    grammar = gramlog.load(data(f"large/{name}.cfg"), cache=False)
    grammar.parse([min(grammar.words)]).count()  # compiles
    sentences, counts = _suite(name)

    def job() -> list[bool]:
        assert [grammar.parse(words).count() for words in sentences] == counts
        return [count > 0 for count in counts]

    return job


def _nltk_grammar(name: str) -> Any:
    import nltk

    return nltk.CFG.fromstring(data(f"large/{name}.cfg").read_text("latin-1"))


def _prolog(name: str) -> Job:
    """A clause for each rule as written. The helpers of our export cost Prolog a table each."""
    grammar = _nltk_grammar(name)
    rows: dict[Any, list[str]] = {rule.lhs(): [] for rule in grammar.productions()}

    def atom(symbol: Any, start: int, end: int) -> str:
        if isinstance(symbol, str):
            return f"word({quoted(symbol)},P{start},P{end})"
        return f"{quoted(f'N {symbol}')}(P{start},P{end})" if symbol in rows else "fail"

    for rule in grammar.productions():
        body = ", ".join(atom(symbol, at, at + 1) for at, symbol in enumerate(rule.rhs()))
        rows[rule.lhs()].append(f"{atom(rule.lhs(), 0, len(rule.rhs()))} :- {body}.")
    lines = [":- dynamic word/3, length/1.", ":- style_check(-singleton)."]
    lines.append(f"grammatical :- P0 = 0, {atom(grammar.start(), 0, 1)}, length(P1).")
    for head, clauses in rows.items():
        lines += [f":- table {quoted(f'N {head}')}/2.", *clauses]
    return tabled("\n".join(lines), _suite(name)[0])
