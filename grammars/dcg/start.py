"""Choose the start symbol, of which Prolog knows nothing until it is asked a question."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress

from lark import Token

from gramlog.base.errors import GramlogError, GramlogWarning, Source
from gramlog.base.graphs import reachable
from gramlog.grammars.dcg.program import PrologFile
from gramlog.grammars.dcg.terms import Indicator, PrologTerm
from gramlog.grammars.notation.prolog_clauses import CLAUSES
from gramlog.grammars.notation.start_symbol import Declared, require_start, rival_starts

_USUAL = ("s", "sentence")
_DECLARED = re.compile(r"^%start +(\w+(?://[0-9]+)?|\S+\(.*\)|'.*')[^\S\n]*$", re.MULTILINE)
_ANY = PrologTerm(Token("VARIABLE", "_"), None)


class Start:
    def __init__(
        self,
        file: PrologFile,
        heads: Mapping[Indicator, PrologTerm],
        children: Mapping[str, Collection[str]],
    ) -> None:
        self._file, self._heads, self._children = file, heads, children

    def choose(self, chosen: str | None) -> tuple[PrologTerm, list[GramlogWarning]]:
        if chosen is not None:
            return self._named(chosen.strip()), []
        source, terms = self._file.source, []
        declared: list[Declared] = []
        for found in _DECLARED.finditer(source.text):
            with suppress(GramlogError):  # "%start here" is a comment
                terms.append(self._named(found[1]))
                declared.append((found[1], source.at_offset(found.start(1))))
        return (terms[0], rival_starts(declared[0], declared)) if terms else self._guessed()

    def _guessed(self) -> tuple[PrologTerm, list[GramlogWarning]]:
        """Take the first left side, unless the file has an s or a sentence that it cannot reach."""
        first = next(iter(self._heads))
        below = set(reachable([first[0]], lambda name: self._children.get(name, ())))
        if not below.isdisjoint(_USUAL):
            return self._open(first), []
        if usual := next((each for each in self._heads if each[0] in _USUAL), None):
            return self._open(usual), []
        users = (name for name, used in self._children.items() if first[0] in used)
        if above := next((name for name in users if name not in below), None):
            message = (
                f"the start symbol is {first[0]}, the first left side, though {above} uses it: "
                f"name the right one in a line such as %start {above}"
            )
            place = self._file.source.at_token(self._heads[first].token)
            return self._open(first), [GramlogWarning(message, place)]
        return self._open(first), []

    def _named(self, text: str) -> PrologTerm:
        """Read np, np//1 or np(sg)."""
        named = [each for each in self._heads if text in (each[0], f"{each[0]}//{each[1]}")]
        if named:
            return self._open((text, 0) if (text, 0) in named else named[0])
        source = self._file.source
        if not text.endswith((")", "'")):
            require_start(text, self._children, source, None)
        origin = Source("<start>", f"{text} .")
        term = self._file.terms.with_source(origin).read(CLAUSES.parse(origin)[0])
        known = [f"{name}//{arity}" for name, arity in self._heads]
        require_start(f"{term.value}//{len(term.arguments)}", known, source, None)
        return term

    def _open(self, indicator: Indicator) -> PrologTerm:
        return PrologTerm(self._heads[indicator].token, indicator[0], (_ANY,) * indicator[1])
