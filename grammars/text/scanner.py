"""Find the matches of terminals in a string of characters: letters, or raw text.

A terminal is tried only where another has ended that it can follow. Ignored text belongs to the
arc after it, or at the end to the last arc, so no way of skipping it makes a second parse.
"""

from collections.abc import Callable
from heapq import heappop, heappush

from gramlog.base.limits import MEGABYTE, Limits
from gramlog.grammars.formalism import RawText
from gramlog.grammars.notation.terminals import is_regex, is_unknown, regex_of, shown
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.grammars.text.first_follow import Neighbours
from gramlog.grammars.text.lattice import Lattice, Match
from gramlog.grammars.text.regex import Regex
from gramlog.grammars.text.regex_program import Read, RegexProgram

_BYTES_AN_ARC = 1000  # with its facts

_Ends = Callable[[str, int], list[int]]
_Candidate = tuple[str, int, _Ends | None]
"""A terminal, those that can follow it, and how to match it if its first letter is not enough."""


class Scanner:
    """In raw text an expression matches as in Lark; in letters, any run that it describes."""

    def __init__(self, grammar: Pmcfg, raw: RawText | None, limits: Limits) -> None:
        self._neighbours, self._limits, self._is_raw = Neighbours(grammar), limits, raw is not None
        self._ignored = raw.ignored if raw else ()
        terminals = {*grammar.words, *self._ignored}
        self._regexes = {
            each: Regex(RegexProgram(regex_of(each)), self._is_raw)
            for each in filter(is_regex, terminals)
        }
        fixed = (each for each in terminals if not (is_regex(each) or is_unknown(each)))
        self._letters = set("".join(fixed))
        self._candidates: dict[tuple[int, str], list[_Candidate]] = {}
        self._skippers: dict[str, list[str]] = {}
        self._known: dict[str, bool] = {}

    def knows(self, letter: str) -> bool:
        """Tell whether a terminal may have this letter in it."""
        if letter not in self._known:
            nodes = (node for regex in self._regexes.values() for node in regex.program.nodes)
            self._known[letter] = letter in self._letters or any(
                isinstance(node, Read) and node.admits(letter) for node in nodes
            )
        return self._known[letter]

    def lattice(self, text: str) -> Lattice:
        length, candidates, skippers = len(text), self._candidates, self._skippers
        most = min(self._limits.facts, self._limits.memory * MEGABYTE / _BYTES_AN_ARC)
        if self._neighbours.has_empty_sentence and self.starts(text, 0)[-1] == length:
            return Lattice([], [], 0)
        arcs: list[Match] = []
        texts: list[str] = []
        allowed, agenda, last_stops = {0: self._neighbours.first}, [0], set()
        while agenda and (origin := heappop(agenda)) < length:
            wanted, count = allowed.pop(origin), len(arcs)
            is_plain = skippers.get(text[origin]) == []
            starts = (origin,) if is_plain else self.starts(text, origin)
            tried = 0
            for start in starts:
                if start == length:
                    last_stops.add(origin)
                    break
                here = candidates.get((wanted, text[start]))
                if here is None:
                    here = self._candidates_for(wanted, text[start])
                tried += bool(here)
                for terminal, followers, ends_of in here:
                    ends = (start + 1,) if ends_of is None else ends_of(text, start)
                    for end in ends:
                        if end != ends[-1]:
                            if self._is_dead_end(followers, text[end]):
                                continue
                            most -= (end - start) / _BYTES_AN_ARC
                            self._require_room(len(arcs), most)
                        arcs.append((terminal, origin, end))
                        texts.append(text[start:end])
                        if end in allowed:
                            allowed[end] |= followers
                        else:
                            allowed[end] = followers
                            heappush(agenda, end)
            if tried > 1:
                arcs[count:], texts[count:] = _distinct(arcs[count:], texts[count:])
            if count > most:
                self._require_room(count, most)
        return _ending_at(length, last_stops, arcs, texts)

    def _require_room(self, arcs: int, most: float) -> None:
        if arcs > most:
            limit = "facts" if arcs > self._limits.facts else "memory"
            raise self._limits.reached(limit, "the terminals match this text in too many ways")

    def starts(self, text: str, origin: int) -> list[int]:
        """List in order the positions that ignored text leads to, this one first."""
        found, agenda = [origin], [origin]
        while agenda and (at := heappop(agenda)) < len(text):
            for terminal in self._skippers_for(text[at]):
                if regex := self._regexes.get(terminal):
                    ends = regex.ends(text, at, len(text))[-1:]
                else:
                    ends = [at + len(terminal)] if text.startswith(terminal, at) else []
                if ends and ends[0] != found[-1] and ends[0] not in agenda:
                    found += ends
                    heappush(agenda, ends[0])
        return sorted(found) if len(found) > 2 else found

    def _is_dead_end(self, followers: int, char: str) -> bool:
        return not (self._candidates_for(followers, char) or self._skippers_for(char))

    def _skippers_for(self, char: str) -> list[str]:
        if char not in self._skippers:
            self._skippers[char] = [each for each in self._ignored if self._may_begin(each, char)]
        return self._skippers[char]

    def _candidates_for(self, wanted: int, char: str) -> list[_Candidate]:
        if (wanted, char) not in self._candidates:
            self._candidates[wanted, char] = [
                (terminal, self._neighbours.after[terminal], self._matcher(terminal))
                for bit, terminal in enumerate(self._neighbours.terminals)
                if wanted >> bit & 1 and self._may_begin(terminal, char)
            ]
        return self._candidates[wanted, char]

    def _may_begin(self, terminal: str, char: str) -> bool:
        if is_unknown(terminal):
            return shown(terminal) == char or not self.knows(char)
        regex = self._regexes.get(terminal)
        return regex.may_begin_with(char) if regex else terminal[:1] == char

    def _matcher(self, terminal: str) -> _Ends | None:
        if (regex := self._regexes.get(terminal)) and self._is_raw:
            return regex.ends_of_prefixes
        if regex:
            return lambda text, at: [end for end in regex.ends(text, at, len(text)) if end > at]
        if len(terminal) == 1 or is_unknown(terminal):
            return None
        return lambda text, at: [at + len(terminal)] if text.startswith(terminal, at) else []


def _distinct(arcs: list[Match], texts: list[str]) -> tuple[list[Match], list[str]]:
    """Of the matches that differ only in how much before them is ignored, keep the longest."""
    kept = dict(zip(arcs[::-1], texts[::-1], strict=True))
    order = sorted(kept, key=lambda arc: (arc[1], arc[2]))
    return order, [kept[arc] for arc in order]


def _ending_at(length: int, stops: set[int], arcs: list[Match], texts: list[str]) -> Lattice:
    """Extend an arc to the end of the text if only ignored text follows it."""
    first = next((n for n, arc in enumerate(arcs) if arc[2] in stops), len(arcs)) if stops else 0
    if stops and first < len(arcs):
        while first and arcs[first - 1][1] == arcs[first][1]:
            first -= 1
        last = list(zip(arcs[first:], texts[first:], strict=True))
        dead = stops - {start for (_, start, _), _ in last}
        kept = [(arc, text) for arc, text in last if arc[2] not in dead]
        kept += [((*arc[:2], length), text) for arc, text in last[::-1] if arc[2] in stops]
        arcs[first:], texts[first:] = _distinct([a for a, _ in kept], [t for _, t in kept])
    return Lattice(arcs, texts, length)
