"""A grammar file with the rules and clauses that were typed after it was read.

A typed rule is appended to the file's text and the whole is read again, so every formalism
takes rules in its own notation. A draft never changes: a faulty rule leaves the old one as it was.
"""

import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import gramlog
from gramlog import GramlogError, GramlogWarning
from gramlog.base.errors import Place, Source
from gramlog.base.files import read_source
from gramlog.cli.options import GrammarFile
from gramlog.grammars import library

Located = TypeVar("Located", GramlogError, GramlogWarning)

# The end of an alternative: a bar outside quotes, a comment, or the end of the line.
_ALTERNATIVE = re.compile(r"""((?:(?<!\w)'[^']*'|"[^"]*"|(?!\s#)[^|])+)(\||\s#.*|$)""")


class Addition(NamedTuple):
    text: str
    is_clause: bool


@dataclass(frozen=True)
class Draft:
    file: GrammarFile
    flags: Mapping[str, Any]  # more keywords of gramlog.load
    text: str
    written: gramlog.Grammar  # before --set gives its parameters values
    additions: tuple[Addition, ...] = ()
    earlier: "Draft | None" = None

    @classmethod
    def open(cls, file: GrammarFile, flags: Mapping[str, Any]) -> "Draft":
        written = replace(file, settings=None).load(**flags)
        path = path_of(file)  # a pipe cannot be read twice
        text = (
            read_source(path, file.limits, file.encoding).text
            if path.is_file()
            else written.dumps()
        )
        return cls(file, flags, text, written)._checked()

    @cached_property
    def grammar(self) -> gramlog.Grammar:
        return self.file.with_values(self.written)

    @cached_property
    def nonterminals(self) -> list[str]:
        """The categories that a query sees."""
        return sorted({str(answer["A"]) for answer in self.grammar.query("rule(_,A)")})

    @cached_property
    def categories(self) -> list[str]:
        """The categories or features that a rule can use: none of those that lowering makes."""
        if (symbol := self.written._formalism.written_symbol) is None:
            return self.nonterminals
        rules = re.sub(r"(?m)^%.*", "", self.written.dumps())
        return sorted(set(re.findall(symbol, rules)) - self.written.words)

    @property
    def rules(self) -> list[str]:
        return [addition.text for addition in self.additions if not addition.is_clause]

    def extends_its_file(self) -> bool:
        """Tell whether `text` begins with all that the file holds now."""
        now = read_source(path_of(self.file), self.file.limits, self.file.encoding)
        return self.text.startswith(now.text.rstrip())

    @property
    def clauses(self) -> Source:
        lines = (f"{addition.text}\n" for addition in self.additions if addition.is_clause)
        return Source("<clauses>", "".join(lines))

    def with_addition(self, addition: Addition) -> "Draft":
        return (self.with_clause if addition.is_clause else self.with_rule)(addition.text)

    def with_clause(self, clause: str) -> "Draft":
        added = self._after(Addition(clause if clause.endswith(".") else f"{clause}.", True))
        with _about_last_line(added.clauses.text, "<clause>"):
            self.grammar.needs_sentence("grammatical", added.clauses)
        return added

    def with_rule(self, rule: str) -> "Draft":
        """In a weighted grammar, a rule that is typed with no weight gets the weight 1."""
        try:
            return self._with_rule_as_typed(rule)
        except GramlogError:
            if self.written.weighted:
                with suppress(GramlogError):
                    return self._with_rule_as_typed(_ALTERNATIVE.sub(_weigh, rule))
            raise

    def _with_rule_as_typed(self, rule: str) -> "Draft":
        """Go on from the grammar as gramlog writes it if the file's own style would misread.

        The file may be in another tool's dialect, or leave words unquoted where the rule does not.
        """
        try:
            with warnings.catch_warnings(record=True) as noticed:
                added = self._appended(self.text, rule)
            if added.written.words >= self.written.words:
                for notice in noticed:
                    warnings.warn(notice.message, stacklevel=1)
                return added
        except GramlogError:
            pass
        return self._appended(self.written.dumps(), rule)

    def _appended(self, text: str, rule: str) -> "Draft":
        text = f"{text.rstrip()}\n{rule}\n"
        with _about_last_line(text, "<rule>"):
            written = gramlog.loads(text, self.written.format, **self.file.keywords, **self.flags)
        return self._after(Addition(rule, False), text=text, written=written)._checked()

    def _after(self, addition: Addition, **changes: Any) -> "Draft":
        return replace(self, additions=(*self.additions, addition), earlier=self, **changes)

    def _checked(self) -> "Draft":
        _ = self.grammar  # a fault in --set shows now, and not at the next sentence
        return self


def path_of(file: GrammarFile) -> Path:
    path = Path(file.grammar)
    return path if path.is_file() else library.find(file.grammar) or path


def _weigh(match: re.Match[str]) -> str:
    alternative, end = match[1].rstrip(), match[2]
    if alternative.endswith("]"):
        return match[0]
    return f"{alternative} [1]{' ' if end == '|' else ''}{end}"


@contextmanager
def _about_last_line(text: str, name: str) -> Iterator[None]:
    """Place errors and warnings in the line that was typed. Other warnings were shown before."""
    last = text.count("\n")

    def moved(fault: Located) -> Located:
        place = fault.place
        if place is None or place.line < last:
            return type(fault)(fault.message)
        typed = text.split("\n")[-2]
        column = place.column if place.line == last else len(typed) + 1
        return type(fault)(fault.message, Place(name, 1, column, typed))

    try:
        with warnings.catch_warnings(record=True) as noticed:
            yield
    except GramlogError as error:
        raise moved(error) from None
    for notice in noticed:
        if isinstance(notice.message, GramlogWarning) and notice.message.line == last:
            warnings.warn(moved(notice.message), stacklevel=1)
