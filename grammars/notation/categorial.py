r"""An entry of a categorial lexicon, be it combinatory or Lambek's.

sleeps => S\NP {\x.sleep(x)} [0.5]
"""

from collections.abc import Sequence
from typing import Generic, NamedTuple, TypeVar

from gramlog.grammars.formalism import ListedRule
from gramlog.grammars.notation.spelling import without_layout
from gramlog.grammars.notation.weights import Weight, as_read_back, with_weights
from gramlog.grammars.pmcfg import ONE

C = TypeVar("C")


class CategorialEntry(NamedTuple, Generic[C]):
    """A subclass says in `__str__` how its notation spells the word and the category."""

    word: str
    category: C
    weight: Weight = ONE
    line: int = 0
    decimal: bool = False
    semantics: str = ""  # a lambda term, with its braces

    @property
    def equality_key(self) -> tuple[object, ...]:
        """What equal entries share."""
        return self.word, self.category, without_layout(self.semantics), as_read_back(self.weight)

    def listed(self, category: str) -> ListedRule:
        return ListedRule(category, (self.word,), self.weight, self.line, str(self), (category,))


def write_entries(entries: Sequence[CategorialEntry[C]], weighted: bool, digits: int) -> list[str]:
    lines = (f"{entry} {entry.semantics}" if entry.semantics else str(entry) for entry in entries)
    return with_weights(lines, entries, weighted, digits)
