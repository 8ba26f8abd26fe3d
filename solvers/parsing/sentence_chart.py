"""Parse one sentence, for the solvers that need its chart and no reason for a rejection."""

from collections.abc import Sequence

from gramlog.solvers.parsing.chart import Chart
from gramlog.solvers.parsing.parser import Parser


def sentence_chart(parser: Parser, words: Sequence[str]) -> Chart | None:
    if not parser.grammar.words.issuperset(words):
        return None
    model = parser.run(words)
    return Chart(parser, model, len(words)) if model.holds(*parser.root(len(words))) else None
