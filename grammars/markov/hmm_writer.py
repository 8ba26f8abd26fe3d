"""Write a hidden Markov model in the notation that `hmm_reader` reads."""

import re
from collections.abc import Iterator, Mapping, Sequence

from gramlog.grammars.markov.chain import Probability, State

VERSION = 1

_PAIRS_A_LINE = 4
_NOT_PLAIN = re.compile(r"""^[#%→]|^-(?=>$)|^['"‘“](?=.+['"’”]$)|[\\\s]""")


def write_hmm(
    transitions: Mapping[State, Mapping[str, Probability]],
    emissions: Mapping[str, Mapping[str, Probability]],
    mixture: Sequence[Probability],
    unknown: str,
    split: str,
) -> str:
    lines = [f"%hmm {VERSION}"]
    if unknown != "none":
        lines.append(f"%unknown {unknown}")
    if split:
        lines.append(f"%split {split}")
    if mixture:
        lines.append(" ".join(["%interpolate", *map(str, mixture)]))
    lines += ["", "%transitions"]
    for state, row in transitions.items():
        lines += _lines(state, row)
    lines += ["", "%emissions"]
    for tag, row in emissions.items():
        lines += _lines((tag,), row)
    return "\n".join([*lines, ""])


def _lines(left: State, row: Mapping[str, Probability]) -> Iterator[str]:
    head = " ".join([*map(_escaped, left), "-> "])
    pairs = [f"{_escaped(outcome)} {weight}" for outcome, weight in row.items()]
    for first in range(0, len(pairs), _PAIRS_A_LINE):
        yield head + "   ".join(pairs[first : first + _PAIRS_A_LINE])


def _escaped(symbol: str) -> str:
    return _NOT_PLAIN.sub(
        lambda m: f"\\u{ord(m[0]):04x}" if m[0].isspace() else f"\\{m[0]}", symbol
    )
