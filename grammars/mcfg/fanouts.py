"""Check that the rules of an MCFG agree on fan-outs: what the readers of its notations share."""

from collections.abc import Sequence

from gramlog.base.errors import GramlogError, Place, Source
from gramlog.grammars.mcfg.grammar import Mcfg
from gramlog.grammars.notation.assembly import assemble
from gramlog.grammars.pmcfg import Ref, Rule

MAX_FANOUT = 1000  # bounds a component's number in the notations that give it as one


class Fanouts:
    """The number of components of each nonterminal, and the line that first gave it."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._first: dict[str, tuple[int, int]] = {}

    def declare(self, nonterminal: str, fanout: int, line: int, column: int | None) -> None:
        known, known_line = self._first.setdefault(nonterminal, (fanout, line))
        if known != fanout:
            where = "earlier on this line" if known_line == line else f"on line {known_line}"
            raise GramlogError(
                f"{nonterminal} has fan-out {fanout} here, but fan-out {known} {where}",
                self._source.at(line, column),
            )

    def check(self, ref: Ref, body: Sequence[str], line: int, column: int | None) -> None:
        """Check a reference by number, once every head is declared."""
        if ref.child >= len(body):
            fault = f"there is no child {ref.child}: the rule has {len(body)}"
        elif body[ref.child] not in self._first:
            if ref.component < MAX_FANOUT:
                return
            fault = f"{body[ref.child]} has no rule, and no component {ref.component}"
        else:
            fanout, known_line = self._first[body[ref.child]]
            if ref.component < fanout:
                return
            fault = (
                f"{body[ref.child]} has no component {ref.component}: "
                f"it has fan-out {fanout} on line {known_line}"
            )
        raise GramlogError(f"{fault}, and numbers count from 0", self._source.at(line, column))

    def require_single(self, start: str, place: Place | None) -> None:
        fanout, line = self._first.get(start, (1, 0))
        if fanout != 1:
            given = f" on line {line}" if place else ""
            raise GramlogError(
                f"the start symbol {start} has fan-out {fanout}{given}, but it must have "
                "fan-out 1, because a sentence is one string",
                place or self._source.at(line),
            )

    def grammar(
        self, rules: Sequence[Rule], weighted: bool, start: str | None, start_place: Place | None
    ) -> Mcfg:
        pmcfg, warnings = assemble(
            rules, self._source, weighted=weighted, start=start, start_place=start_place
        )
        self.require_single(pmcfg.start, start_place)
        return Mcfg(pmcfg, warnings=warnings)
