"""Run a lark grammar over a source, and put its failures in the user's words."""

from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gramlog.base.errors import GramlogError, Source
from gramlog.base.typography import lookalike_hint

if TYPE_CHECKING:
    from lark import Lark, Token, Transformer

Diagnosis = Callable[[str, str], str | None]
"""Given the line before a syntax error and the line from it on, name the cause if it is known."""


class Misread(Exception):
    """Raised while a parse is transformed; `Syntax.parse` adds the file and the line's text."""

    def __init__(self, message: str, token: "Token") -> None:
        self.message, self.line, self.column = message, token.line or 1, token.column


class Syntax:
    """A `.lark` file, parsed by LALR on first use.

    The transformer runs during the parse, so no parse tree is built and nothing recurses. It is
    shared by threads and must keep no state. `terminals` says how messages call each terminal.
    """

    def __init__(
        self,
        grammar: Path,
        transformer: "Transformer[Any, Any]",
        terminals: Mapping[str, str],
        diagnose: Diagnosis = lambda before, rest: None,
        starts: tuple[str, ...] = ("start",),
    ) -> None:
        self._grammar, self._transformer, self._starts = grammar, transformer, starts
        self._terminals, self._diagnose = terminals, diagnose

    @cached_property
    def _parser(self) -> "Lark":
        from lark import Lark

        return Lark(
            self._grammar.read_text(encoding="utf-8"),
            parser="lalr",
            transformer=self._transformer,
            start=list(self._starts),
        )

    def parse(self, source: Source, start: str = "start") -> Any:
        from lark import UnexpectedCharacters, UnexpectedToken

        try:
            return self._parser.parse(source.text, start=start)
        except Misread as error:
            fault = GramlogError(error.message, source.at(error.line, error.column))
        except UnexpectedCharacters as error:
            # `allowed` has all that LALR's merged states allow, such as ")" with no "(" open.
            expected = error.interactive_parser.accepts()  # type: ignore[no-untyped-call]
            fault = self._unexpected(source, error.line, error.column, expected)
        except UnexpectedToken as error:
            line, column = error.line, error.column
            if error.token.type == "$END":
                lines = source.text.rstrip().split("\n")
                line, column = len(lines), len(lines[-1]) + 1
            expected = error.accepts or error.expected
            fault = self._unexpected(source, line, column, expected)
        raise fault  # with no context: Dask would pickle that too, and lark's errors do not pickle

    def _unexpected(
        self, source: Source, line: int, column: int, expected: set[str]
    ) -> GramlogError:
        place = source.at(line, column)
        before, rest = place.text[: column - 1], place.text[column - 1 :]
        cause = self._diagnose(before, rest) or self._mismatch(rest, expected)
        nearby = before.rpartition(" ")[2] + rest
        return GramlogError(cause + lookalike_hint(nearby), place)

    def _mismatch(self, rest: str, expected: set[str]) -> str:
        found = f'"{rest.split()[0][:30]}"' if rest.strip() else "the end of the line"
        names = list(dict.fromkeys(v for k, v in self._terminals.items() if k in expected))
        if not names:
            return f"did not expect {found}"
        wanted = " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
        return f"expected {wanted}, but found {found}"
