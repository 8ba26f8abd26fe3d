"""The choices that `induce` offers.

The defaults suit thousands of trees. On a few hundred, their marks leave some sentences unparsed.
"""

from dataclasses import dataclass, fields

from gramlog.base.arguments import require_choice, require_whole
from gramlog.base.errors import GramlogError
from gramlog.grammars.treebank.record import CHOICES

HEADS = ("none", "verbs", "all")
_MOST_ANCESTORS = 100


@dataclass(frozen=True, kw_only=True)
class InductionSettings:
    horizontal: int | str = 1  # the siblings that a helper remembers, or "all" for no helpers
    vertical: int = 2  # the label of a phrase and those of its ancestors
    heads: str = "verbs"  # the phrases that are marked with the tag of their head
    splits: bool = True
    min_count: int = 10  # a nonterminal with fewer uses is merged into one like it
    unknown: str = "shape"

    def __post_init__(self) -> None:
        if self.horizontal != "all":
            try:
                whole = require_whole("horizontal", self.horizontal, allow_bool=False)
            except GramlogError as error:
                raise GramlogError(f'{error}; it may also be "all"') from None
            object.__setattr__(self, "horizontal", whole)
        require_whole("vertical", self.vertical, 1, _MOST_ANCESTORS, allow_bool=False)
        require_whole("min_count", self.min_count, 1, allow_bool=False)
        require_choice("heads", self.heads, HEADS)
        require_choice("unknown", self.unknown, CHOICES["unknown"])

    def notes(self) -> tuple[str, ...]:
        names = (field.name for field in fields(self) if field.name != "unknown")
        return tuple(f"{name}={getattr(self, name)}".lower() for name in names)


PLAIN = InductionSettings(
    horizontal="all", vertical=1, heads="none", splits=False, min_count=1, unknown="none"
)
LEXICALISED = InductionSettings(horizontal=0, vertical=1, heads="none", splits=False, min_count=1)
