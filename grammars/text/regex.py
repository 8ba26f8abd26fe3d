"""Match a regular expression with no backtracking, in one pass over the text.

A state is the list of the automaton's nodes that are still alive, in the order of preference, as in
RE2 (Cox 2010). States and their transitions are made as the text needs them, and then kept. Only a
lookaround reads a character again.
"""

from gramlog.base.errors import LimitError
from gramlog.grammars.text.regex_program import ACCEPT, Anchor, Fork, Read, RegexProgram

_MOST_KEPT = 200_000  # nodes in all the states that are kept
_MOST_REREAD = 2_000_000
_NEAR = 100  # characters; lookaheads that go no further need no count

_Verdicts = frozenset[tuple[int, bool]]


class _State(dict[str, "_State"]):
    """Maps a character to the next state. With a `test`, its result picks one of `branches`."""

    __slots__ = ("accepts", "branches", "is_plain", "key", "owner", "reads", "test")

    owner: "Regex"
    key: tuple[tuple[int, ...], _Verdicts, str]
    reads: list[Read]
    accepts: bool
    test: int | None
    branches: dict[bool, "_State"]
    is_plain: bool  # it does nothing but read on

    def __missing__(self, char: str) -> "_State":
        alive = tuple(dict.fromkeys(read.then for read in self.reads if read.admits(char)))
        state = self[char] = self.owner._state(alive, frozenset(), char)
        return state


class _Rereading:
    """Count the characters read for one match, where a lookahead may read far and often."""

    def __init__(self, pattern: str, length: int) -> None:
        self._pattern, self._left = pattern, _MOST_REREAD + 10 * length

    def spend(self, characters: int) -> None:
        self._left -= characters
        if self._left < 0:
            raise LimitError(
                f"the lookahead in /{self._pattern[:60]}/ reads this text again and again; "
                "bound it, as in (?=a{0,20}b)"
            )


class Regex:
    """With `preferred`, a match ends the ways that Python's `re` would try after it."""

    def __init__(self, program: RegexProgram, preferred: bool = False, entry: int = -1) -> None:
        self.program, self._preferred = program, preferred
        self._is_lookaround = entry >= 0  # so any match will do
        self._states: dict[object, _State] = {}
        self._kept = 0
        self._inner: dict[int, Regex] = {}
        self._start = self._state((program.entry if entry < 0 else entry,), frozenset(), "")

    def may_begin_with(self, char: str) -> bool:
        if self._start.test is not None:
            return True
        after = self._start[char]
        return after.accepts or after.test is not None or bool(after.reads)

    def matches(self, word: str) -> bool:
        return self.ends(word, 0, len(word))[-1:] == [len(word)]

    def ends(self, text: str, start: int, stop: int) -> list[int]:
        """List where the matches from `start` end, as if the text ended at `stop`."""
        return self._run(self._start, text, start, stop, self._allowance(stop - start))

    def _allowance(self, length: int) -> _Rereading | None:
        return _Rereading(self.program.pattern, length) if self.program.reach > _NEAR else None

    def _run(
        self, state: _State, text: str, at: int, stop: int, work: _Rereading | None
    ) -> list[int]:
        found, start = [], at
        while True:
            while state.is_plain and at < stop:
                state = state[text[at]]
                at += 1
            if state.test is not None:
                state = self._tested(state, text, at, stop, work)
            if state.accepts:
                found.append(at)
            if at == stop or not state.reads or (found and self._is_lookaround):
                if work:
                    work.spend(at - start + 1)
                return found
            state = state[text[at]]
            at += 1

    def ends_of_prefixes(self, text: str, start: int) -> list[int]:
        """Match at `start`, and then match each prefix of that match by itself, as Lark does."""
        if not self.program.sees_outside:
            return self._run(self._start, text, start, len(text), None)
        work = self._allowance(len(text) - start)
        if not (ends := self._run(self._start, text, start, len(text), work)):
            return ends
        match, state = text[start : ends[-1]], self._start
        found, earlier = {len(match)}, list[int]()
        at = 0  # up to here, no test can see where the prefix ends
        for stop in range(1, len(match)):
            while at < stop - self.program.reach:
                state = self._tested(state, match, at, stop, work)
                earlier = [at] if state.accepts else earlier
                state, at = state[match[at]], at + 1
            found.update((self._run(state, match, at, stop, work) or earlier)[-1:])
        return [start + end for end in sorted(found)]

    def _tested(
        self, state: _State, text: str, at: int, stop: int, work: _Rereading | None
    ) -> _State:
        while state.test is not None:
            verdict = self._holds(state.test, text, at, stop, work)
            if verdict not in state.branches:
                alive, verdicts, last = state.key
                verdicts |= {(state.test, verdict)}
                state.branches[verdict] = self._state(alive, verdicts, last)
            state = state.branches[verdict]
        return state

    def _holds(
        self, number: int, text: str, at: int, stop: int, work: _Rereading | None = None
    ) -> bool:
        node = self.program.nodes[number]
        if isinstance(node, Anchor):
            return bool(node.holds(text, at, stop))
        assert not isinstance(node, Read | Fork)
        if number not in self._inner:
            self._inner[number] = Regex(self.program, entry=node.entry)
        inner, start = self._inner[number], at - node.behind
        found = start >= 0 and bool(inner._run(inner._start, text, start, stop, work))
        return found == node.wanted

    def _state(self, alive: tuple[int, ...], verdicts: _Verdicts, last: str) -> _State:
        """Follow the choices from these nodes. `last` is the character just read, if any."""
        nodes, known = self.program.nodes, dict(verdicts)
        reads: dict[int, Read] = {}
        seen, stack, accepts, test = set(), list(alive[::-1]), False, None
        while stack and test is None:
            if (number := stack.pop()) in seen:
                continue
            seen.add(number)
            node = nodes[number]
            if number == ACCEPT:
                accepts = True
                stack = [] if self._preferred else stack
            elif isinstance(node, Read):
                reads[number] = node
            elif isinstance(node, Fork):
                stack += node.targets[::-1]
            else:
                sees_last = last and not self.program.reach and getattr(node, "behind", 0) == 1
                verdict = self._holds(number, last, 1, 1) if sees_last else known.get(number)
                test = number if verdict is None else None
                stack += [node.then] if verdict else []
        key = (tuple(reads), accepts) if test is None else (alive, verdicts, last)
        if (state := self._states.get(key)) is None:
            state = _State()
            state.owner, state.key, state.branches = self, (alive, verdicts, last), {}
            state.reads, state.accepts, state.test = list(reads.values()), accepts, test
            state.is_plain = bool(reads) and not accepts and test is None
            self._keep(key, state)
        return state

    def _keep(self, key: object, state: _State) -> None:
        """Some expressions have exponentially many states, so at times all are forgotten."""
        self._kept += len(state.reads) + 10
        if self._kept > _MOST_KEPT:
            forgotten, self._states, self._kept = self._states, {}, 0
            for each in list(forgotten.values()):
                each.clear()
        self._states[key] = state
