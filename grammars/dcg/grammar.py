"""A definite clause grammar with arguments: a feature grammar whose categories are terms."""

from dataclasses import dataclass

from gramlog.grammars.features.fcfg import Fcfg
from gramlog.grammars.pmcfg import Pmcfg


@dataclass(frozen=True)
class Dcg(Fcfg):
    @property
    def format(self) -> str:
        return "dcg"

    def reweighted(self, pmcfg: Pmcfg) -> None:
        """Prolog has no notation for weights."""
