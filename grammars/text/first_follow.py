"""Find which terminals can follow which, so that a scanner need not try the others.

These are FIRST and FOLLOW sets. compiler/lookahead.py has those of a compiled grammar.
"""

from collections import defaultdict

from gramlog.base.graphs import components
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.grammars.useful import nullable


class Neighbours:
    """A set of terminals is a number, with a bit for each of `terminals`."""

    def __init__(self, grammar: Pmcfg) -> None:
        self.terminals = sorted(grammar.words)
        everything = (1 << len(self.terminals)) - 1
        self.first, self.after = everything, dict.fromkeys(self.terminals, everything)
        self._nullable = nullable(grammar.rules)
        self.has_empty_sentence = grammar.start in self._nullable
        if grammar.is_context_free:
            sets = self._first_and_follow(grammar)
            self.first = sets["first", False, grammar.start]
            self.after = {word: sets["follow", True, word] for word in self.terminals}

    def _first_and_follow(self, grammar: Pmcfg) -> dict[tuple[str, bool, str], int]:
        """A set is named by its kind, whether it is of a terminal, and its symbol."""
        includes: dict[tuple[str, bool, str], list[tuple[str, bool, str]]] = defaultdict(list)
        for head, body, (items,), *_ in grammar.rules:
            rest = [("follow", False, head)]  # what can come after the item at hand
            for item in reversed(items):
                symbol = (True, item) if isinstance(item, str) else (False, body[item.child])
                includes["follow", *symbol] += rest
                is_nullable = not symbol[0] and symbol[1] in self._nullable
                rest = [("first", *symbol), *(rest if is_nullable else ())]
            includes["first", False, head] += [each for each in rest if each[0] == "first"]
        sets: dict[tuple[str, bool, str], int] = defaultdict(int)
        sets.update({("first", True, word): 1 << bit for bit, word in enumerate(self.terminals)})
        for group in components(list(includes), includes.__getitem__):
            members = sets[group[0]]
            for part in (part for whole in group for part in includes[whole]):
                members |= sets[part]
            sets.update(dict.fromkeys(group, members))
        return sets
