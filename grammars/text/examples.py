"""Words that a regular expression matches: all of them if they are few, or one at random."""

import random
import string
from itertools import chain, islice

from gramlog.base.graphs import reachable
from gramlog.grammars.text.regex import Regex
from gramlog.grammars.text.regex_program import ACCEPT, Fork, Read

MOST_LISTED = 10_000
_TRIES = 200
_FAMILIAR = string.ascii_letters + string.digits


def all_matches(regex: Regex) -> list[str] | None:
    """Give None if they are more than `MOST_LISTED`, or a class such as `\\w` hides how many."""
    program = regex.program
    if program.longest > len(program.nodes):
        return None
    prefixes, found = [("", [program.entry])], []
    for prefix, alive in prefixes:
        if len(prefixes) > 2 * MOST_LISTED:
            return None
        near = reachable(alive, program.without_reading)
        if prefix and ACCEPT in near and regex.matches(prefix):
            found.append(prefix)
        onward: dict[str, list[int]] = {}
        for node in map(program.nodes.__getitem__, near):
            if isinstance(node, Read):
                if not node.is_listed or sum(map(len, node.named)) > MOST_LISTED:
                    return None
                for char in _named(node):
                    onward.setdefault(char, []).append(node.then)
        prefixes += [(prefix + char, then) for char, then in onward.items()]
    return sorted(found) if len(found) <= MOST_LISTED else None


def some_match(regex: Regex, chance: random.Random) -> str | None:
    """Walk through the automaton at random. Give None if no walk finds a match."""
    nodes = regex.program.nodes
    for _ in range(_TRIES):
        number, letters = regex.program.entry, []
        for _ in range(20 * len(nodes)):
            node = nodes[number]
            options = _admitted(node) if isinstance(node, Read) else []
            if isinstance(node, Fork) and node.targets:
                number = chance.choice(node.targets)
            elif isinstance(node, Fork) or (isinstance(node, Read) and not options):
                break
            else:
                letters += [chance.choice(options)] if options else []
                number = node.then
        if number == ACCEPT and letters and regex.matches(word := "".join(letters)):
            return word
    return None


def _named(read: Read) -> list[str]:
    chars = map(chr, islice(chain.from_iterable(read.named), MOST_LISTED))
    cased = (each for char in chars for each in (char, char.swapcase()) if len(each) == 1)
    return [char for char in dict.fromkeys(cased) if read.admits(char)]


def _admitted(read: Read) -> list[str]:
    """Prefer characters that read well."""
    if read.is_listed and sum(map(len, read.named)) < len(_FAMILIAR):
        return _named(read)
    kinds = _FAMILIAR, string.punctuation, " ", "".join(map(chr, range(0x80, 0x500)))
    admitted = (list(filter(read.admits, kind)) for kind in kinds)
    return next(filter(None, admitted), None) or _named(read)
