"""Judge a line of a machine's suite, such as `fly+N+Pl -> flies` or `* flys`."""

import re

from gramlog.base.errors import GramlogError
from gramlog.grammars.finite_state import algebra
from gramlog.grammars.finite_state.application import Outputs
from gramlog.grammars.finite_state.automaton import Transducer, application, net_of
from gramlog.grammars.finite_state.conversion import has_words_for_symbols
from gramlog.grammars.finite_state.phonology.optimality import Optimality

_STATEMENT = re.compile(r"(\*\s*)?(.*?)(?:\s+(->|→|<-|←|:)(?:\s+|$)(.*)|\s*(\t)\s*(.*))?")


def pair_verdicts(machine: Transducer | Optimality, line: str) -> tuple[str, str, str]:
    """Give what a line is about, what it expects, and what is found."""
    parts = _STATEMENT.fullmatch(line)
    assert parts is not None
    star, text, sign, rest = parts[1], parts[2], parts[3] or parts[5], parts[4] or parts[6] or ""
    given, *wanted = ("" if x in ("ε", '""') else x for x in [text, *re.split(r"\s+\|\s+", rest)])
    wanted, up = wanted if rest else [], sign in ("<-", "←", None)
    if isinstance(machine, Optimality) and up:
        raise GramlogError("ranked constraints run only down: write INPUT -> WINNER")
    if star or sign in (":", "\t", None):
        holds = _relates(machine, given, up, wanted)
        verdicts = "rejected" if star else "accepted", "accepted" if holds else "rejected"
        return line.removeprefix(star or ""), *verdicts
    outputs = _outputs(machine, given, up)
    found = sorted(outputs) + ["..."] * outputs.infinite
    expected, actual = (" | ".join(x or "ε" for x in each) for each in (sorted({*wanted}), found))
    return text, expected or "nothing", actual or "nothing"


def _outputs(machine: Transducer | Optimality, text: str, up: bool) -> Outputs:
    if isinstance(machine, Optimality):
        return machine.apply(text)
    return machine.apply(text.split() if has_words_for_symbols(net_of(machine)) else text, up=up)


def _relates(machine: Transducer | Optimality, text: str, up: bool, others: list[str]) -> bool:
    """Tell whether the text has one of these outputs, or with none given, any."""
    outputs = _outputs(machine, text, up)
    if not others or not outputs.infinite or isinstance(machine, Optimality):
        return not set(others).isdisjoint(outputs) if others else bool(outputs)
    there, back = application(machine, up), application(machine, not up)
    is_words = has_words_for_symbols(net_of(machine))
    with algebra.limited(machine._limits):
        image = there.image(algebra.string(text.split() if is_words else there.split(text)))
        strings = (
            algebra.string(each.split() if is_words else back.split(each)) for each in others
        )
        return not algebra.is_empty(algebra.compose(image, algebra.union(*strings)))
