"""Lists of words, as `read text` and `read spaced-text` take them."""

import re

from gramlog.base.errors import GramlogError, Source
from gramlog.grammars.finite_state.determinisation import compacted
from gramlog.grammars.finite_state.native.nets import Builder, Net
from gramlog.grammars.finite_state.symbols import number, ordinary


def read_words(source: Source) -> Net:
    """Each line is a word, and each character a symbol."""
    return _net([(list(line), list(line)) for line in source.lines if line])


def read_spaced_words(source: Source) -> Net:
    """A word is a line of symbols, or two for its tapes. Blank lines part the words."""
    pairs = []
    for entry in re.finditer(r"(?m)(?:^.*\S.*\n?)+", source.text):
        lines = [
            [{"0": "", "%0": "0"}.get(symbol, symbol) for symbol in line.split()]
            for line in entry[0].splitlines()
        ]
        if len(lines) > 2:
            place = source.at(source.at_offset(entry.start()).line + 2)
            raise GramlogError("a word has one line or two; put a blank line after it", place)
        pairs.append((lines[0], lines[-1]))
    return _net(pairs)


def _net(pairs: list[tuple[list[str], list[str]]]) -> Net:
    built, alphabet = Builder(2), set[int]()
    built.end(1)
    for pair in pairs:
        upper, lower = (list(map(number, side)) for side in pair)
        built.path(0, 1, upper, lower)
        alphabet.update(upper, lower)
    return compacted(built.finish(ordinary(alphabet)))
