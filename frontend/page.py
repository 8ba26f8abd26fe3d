"""Put the parses of sentences on an HTML page."""

from collections.abc import Iterable
from itertools import islice

from gramlog.base.errors import GramlogError
from gramlog.drawing.page import Page, Reading
from gramlog.forest import Forest
from gramlog.parse import Parse


def forest_page(forest: Forest, k: int, kind: str | None) -> str:
    if not isinstance(k, int) or k < 0:
        raise GramlogError(f"the number of parses must be a whole number from 0, not {k!r}")
    page = Page()
    add_sentence(page, forest, islice(forest, min(k, 2**62)), kind)
    return page.html()


def add_sentence(page: Page, forest: Forest, parses: Iterable[Parse], kind: str | None) -> None:
    grammar = forest._compiled.grammar
    has_numbers = grammar.weighted and not grammar.parameters
    readings = [Reading(*p._derived(kind), p.log_weight if has_numbers else None) for p in parses]
    page.add(grammar, forest.words, forest.count(), readings, str(forest.rejection or ""))
