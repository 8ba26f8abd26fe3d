r"""An entry of a categorial lexicon, be it combinatory or Lambek's.

sleeps => S\NP {\x.sleep(x)} [0.5]
"""

from typing import Generic, NamedTuple, TypeVar

from gramlog.grammars.notation.spelling import without_layout
from gramlog.grammars.notation.weights import Weight, as_read_back, write_weight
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
    def meaning(self) -> tuple[object, ...]:
        """What equal entries share."""
        return self.word, self.category, without_layout(self.semantics), as_read_back(self.weight)

    def written(self, weighted: bool, digits: int) -> str:
        weight = f"[{write_weight(self.weight, self.decimal, digits)}]" if weighted else ""
        return " ".join(filter(None, [str(self), self.semantics, weight]))
