"""Number the symbols of all machines alike, so that two can be combined as they stand.

The numbers depend on what the process has read before. Whatever is printed or stored goes by
spelling.
"""

from threading import Lock

EMPTY = 0
UNKNOWN = 1  # any symbol outside a machine's alphabet; on both tapes, two different ones
SAME = 2  # on both tapes: any symbol outside the alphabet, copied
EDGE = 3  # of a word, in the context of a rule
MARK = 4  # for a construction's own use
FIRST_ORDINARY = 5  # "any symbol" never stands for one below this

_spellings = ["", "?", "?", ".#.", ""]
_numbers = {"": EMPTY}
_lock = Lock()


def number(symbol: str) -> int:
    if symbol not in _numbers:
        with _lock:
            if symbol not in _numbers:
                _spellings.append(symbol)
                _numbers[symbol] = len(_spellings) - 1
    return _numbers[symbol]


def spelling(symbol: int) -> str:
    return _spellings[symbol]


def ordinary(symbols: "set[int] | frozenset[int]") -> frozenset[int]:
    return frozenset(symbols.difference(range(FIRST_ORDINARY)))
