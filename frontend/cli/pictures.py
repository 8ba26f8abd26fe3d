"""The flags that say how `parse` draws, and the drawing that they ask for."""

import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Annotated

from gramlog import Forest, GramlogError, Parse
from gramlog.cli.declarations import Option
from gramlog.cli.output import write_result
from gramlog.cli.picture_formats import Draw, chosen_style, print_document, terminal_width
from gramlog.cli.sentences import Reply, reply
from gramlog.grammars.dependencies import DEPENDENCIES

_PARSES_ON_A_PAGE = 50


@dataclass(frozen=True)
class Pictures:
    draw: Draw = None
    forest: Annotated[
        bool, Option("--forest", help="Draw the packed forest: all parses in one picture.")
    ] = False
    html: Annotated[
        str | None,
        Option("--html", metavar="FILE", help="Also write a page on which to explore the parses."),
    ] = None

    def printer(self, kind: str, chosen: bool) -> "TreePrinter":
        """`chosen` tells that a flag has said which parses are wanted."""
        return TreePrinter(self, kind, chosen)


class TreePrinter:
    def __init__(self, flags: Pictures, kind: str, chosen: bool) -> None:
        self._flags, self._kind, self._chosen = flags, kind, chosen
        on_terminal = sys.stdout.isatty()
        piped = "dot" if flags.forest else "conllu" if kind == DEPENDENCIES else "brackets"
        self._format = chosen_style(flags.draw) or ("text" if on_terminal else piped)
        self.style = "svg" if self._format in ("pdf", "png") else self._format  # until `finish`
        self.is_document = self.style not in ("text", "brackets")  # other text would spoil it
        if self.style == "conllu" and kind != DEPENDENCIES:
            raise GramlogError("--draw conllu needs --tree dependencies")
        self._pictures: list[str] = []
        self._width = terminal_width()
        if flags.forest:
            from gramlog.drawing.forest_formats import check_forest_format

            check_forest_format(self.style)
        if flags.html is not None:
            from gramlog.drawing.page import Page

            self._page = Page()

    def lines(
        self, forest: Forest, parses: Iterable[Parse], weight: Callable[[Parse], str] | None
    ) -> Iterator[str]:
        if self._flags.html == "-":
            return
        if self._flags.forest:
            yield from [forest.draw(self.style)] if forest else []
        elif self.style == "brackets":
            for parse in parses:
                yield (f"{weight(parse)}\t" if weight else "") + str(parse.tree_as(self._kind))
        elif self.style == "conllu":  # an empty line ends each tree
            for parse in parses:
                yield from [f"# weight = {weight(parse)}"] if weight else []
                yield from parse.draw("conllu").split("\n")
        else:
            from gramlog.drawing.documents import captioned

            for index, parse in enumerate(parses):
                yield from [""] if index else []
                picture = parse.draw(self.style, self._kind, width=self._width)
                yield captioned(f"weight {weight(parse)}" if weight else "", picture, self.style)

    def reply(self, status: int, lines: Iterable[str], note: str) -> Reply:
        """The SVG of each sentence waits for `collect`, as all must go into one picture."""
        if self.style != "svg":
            return reply(status, None, lines, note)
        return reply(status, None, (), note)._replace(result=list(filter(None, lines)))

    def collect(self, pictures: list[str] | None) -> None:
        self._pictures += pictures or ()

    def parse_keys(self, parse: Parse) -> dict[str, object]:
        keys: dict[str, object] = {"heads": parse.heads} if self._kind == DEPENDENCIES else {}
        if self._flags.draw is None or self._flags.forest:
            return keys
        return keys | {"drawing": parse.draw(self.style, self._kind)}

    def forest_keys(self, forest: Forest) -> dict[str, str]:
        """Give what the flags add to the JSON record of a sentence."""
        if self._flags.html == "-":
            raise GramlogError("--json and --html cannot both have standard output; name a file")
        return {"forest": forest.draw(self.style)} if self._flags.forest and forest else {}

    def adding_to_page(self, answer: Reply, forest: Forest, parses: Iterable[Parse]) -> Reply:
        """Add the sentence to the page when its reply is shown, which is in the input's order."""
        if self._flags.html is None:
            return answer

        def show() -> None:
            answer.show()
            wanted = parses if self._chosen else islice(forest, _PARSES_ON_A_PAGE)
            forest._add_to(self._page, wanted, self._kind)

        return answer._replace(show=show)

    def finish(self) -> None:
        if self._pictures:
            print_document(self._pictures, self._format)
        if self._flags.html is not None:
            write_result(self._page.html(), self._flags.html)
