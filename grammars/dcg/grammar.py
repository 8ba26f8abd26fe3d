"""A definite clause grammar with arguments: a feature grammar whose categories are terms."""

from dataclasses import dataclass

from gramlog.grammars.features.fcfg import Fcfg


@dataclass(frozen=True)
class Dcg(Fcfg):
    @property
    def format(self) -> str:
        return "dcg"
