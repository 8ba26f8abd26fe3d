"""Parse one sentence, for the solvers that need its chart and no reason for a rejection."""

from gramlog.solvers.parsing.chart import Chart
from gramlog.solvers.parsing.parser import Parser, Terminals


def sentence_chart(parser: Parser, words: Terminals) -> Chart | None:
    if not parser.can_read(words):
        return None
    model = parser.run(words)
    return Chart(parser, model, len(words)) if model.holds(*parser.root(len(words))) else None
