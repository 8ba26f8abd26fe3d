"""The Alvey grammar, against NLTK's FeatureChartParser on a sample of its test sentences.

gramlog starts with no unification remembered, and counts the trees. NLTK is timed only while it
fills its chart. Then lists whose members agree, against a tenth of their length.
"""

import time
import warnings
from functools import partial

from benchmarks.harness import Contender, Job, Race, Timed, data

SAMPLE = slice(10, 200, 45)  # NLTK needs over a minute for some of the longest

LISTS = {
    "right-recursive": "S -> L\nL[N=?n] -> W[N=?n] L[N=?n] | W[N=?n]",
    "left-recursive": "S -> L\nL[N=?n] -> L[N=?n] W[N=?n] | W[N=?n]",
    "with a hidden end": "S -> L W W\nL[N=?n] -> W[N=?n] L[N=?n] | W[N=?n]",
}


def races() -> list[Race]:
    ours, peer = Contender("parse and count", _ours), Contender("NLTK", _nltk)
    return [
        Race("alvey, five sentences, against NLTK", ours, peer, 200, megabytes=2000),
        *map(_list_race, LISTS),
    ]


def _list_race(kind: str) -> Race:
    long, short = (Contender(f"{n:,} words", partial(_list, kind, n)) for n in (10_000, 1_000))
    return Race(f"feature list, {kind}", long, short, within=20)


def _list(kind: str, length: int) -> Job:
    import gramlog

    grammar = gramlog.loads(f"{LISTS[kind]}\nW[N=sg] -> 'a'\nW[N=pl] -> 'b'", "fcfg")
    grammar.accepts(["a"] * 300)  # compiles
    return lambda: grammar.parse(["a"] * length).count()


def _sentences() -> list[list[str]]:
    lines = data("large/alvey_sentences.txt").read_text("latin-1").splitlines()
    return [line.partition(":")[2].split() for line in lines if line[:1].isdigit()][SAMPLE]


def _ours() -> Job:
    import gramlog

    warnings.simplefilter("ignore", gramlog.GramlogWarning)
    grammar, sentences = gramlog.load(data("large/alvey.fcfg")), _sentences()
    grammar.accepts("")  # compiles
    return lambda: [grammar.parse(words).count() for words in sentences]


def _nltk() -> Job:
    from nltk.grammar import FeatureGrammar
    from nltk.parse import FeatureChartParser

    grammar = FeatureGrammar.fromstring(data("large/alvey.fcfg").read_text("latin-1"))
    parser = FeatureChartParser(grammar, max_time=None)

    def job() -> Timed:
        seconds, counts = 0.0, []
        for words in _sentences():
            began = time.perf_counter()
            chart = parser.chart_parse(words)
            seconds += time.perf_counter() - began
            counts.append(sum(1 for _ in chart.parses(grammar.start())))
        return Timed(seconds, counts)

    return job
