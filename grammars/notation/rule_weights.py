"""Read the weights of one file's rules, and check that all have one or none has."""

from typing import TYPE_CHECKING

from gramlog.base.errors import GramlogError, Source
from gramlog.grammars.notation.faults import no_weight
from gramlog.grammars.notation.weights import Weight, is_decimal, read_weight
from gramlog.grammars.pmcfg import ONE

if TYPE_CHECKING:
    from lark import Token

WrittenWeight = tuple[Weight, bool]
"""A weight, and whether it is written as a decimal."""

UNWEIGHTED: WrittenWeight = ONE, False


class RuleWeights:
    """Reads each spelling once, since a large grammar has few that differ."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.known: dict[str, WrittenWeight] = {}
        self.first_given: int | None = None  # the line of its rule
        self.first_missing: tuple[int, int] | None = None

    @property
    def any_given(self) -> bool:
        return self.first_given is not None

    def read(self, text: str, line: int, column: int, rule_line: int = 0) -> WrittenWeight:
        """Take the place of the text, and the line of its rule if that begins on another."""
        self.first_given = self.first_given or rule_line or line
        if text not in self.known:
            self.known[text] = read_weight(text, self._source, line, column), is_decimal(text)
        return self.known[text]

    def in_brackets(self, token: "Token | None", rule_line: int = 0) -> WrittenWeight:
        if token is None:
            return UNWEIGHTED
        return self.read(token[1:-1], token.line or 1, (token.column or 0) + 1, rule_line)

    def missing(self, line: int, column: int) -> WrittenWeight:
        """Note the place of a rule that has no weight."""
        self.first_missing = self.first_missing or (line, column)
        return UNWEIGHTED

    def require_all_or_none(self) -> None:
        if self.first_given and self.first_missing:
            message = no_weight(self.first_missing[0], self.first_given)
            raise GramlogError(message, self._source.at(*self.first_missing))
