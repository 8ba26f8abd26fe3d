"""Run a net from its upper tape to its lower one.

Text is cut into the longest symbols of the alphabet, as in foma. Flag diacritics are obeyed, and
neither read nor written. An output has the weight of its best path.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from threading import Lock
from typing import Any, NamedTuple

from gramlog.base.errors import warn
from gramlog.base.frames import data_frame
from gramlog.base.stored import stored
from gramlog.grammars.finite_state import algebra
from gramlog.grammars.finite_state.best_paths import best_paths
from gramlog.grammars.finite_state.determinisation import without_empty_arcs
from gramlog.grammars.finite_state.flag_diacritics import (
    Features,
    features_after,
    flags_of,
    obeying_flags,
)
from gramlog.grammars.finite_state.lookalikes import named, strangers
from gramlog.grammars.finite_state.native.lookup import Lookup
from gramlog.grammars.finite_state.native.minimisation import has_cycle
from gramlog.grammars.finite_state.native.nets import Net
from gramlog.grammars.finite_state.segments import DIACRITIC, joined
from gramlog.grammars.finite_state.symbols import UNKNOWN, ordinary, spelling

SHOWN_OF_INFINITELY_MANY = 10


@stored("Output")
class Output(NamedTuple):
    output: str
    log_weight: float


@stored("Outputs")
@dataclass(frozen=True)
class Outputs:
    """The `outputs` of a machine for one `input`, best first. It is true if there is any.

    Each is a named tuple of `output` and `log_weight`, and iterating gives the strings alone.
    `infinite` says that they never end.
    """

    input: str
    outputs: tuple[Output, ...]
    infinite: bool

    def __iter__(self) -> Iterator[str]:
        return (each.output for each in self.outputs)

    def __len__(self) -> int:
        return len(self.outputs)

    def to_pandas(self) -> Any:
        """Give a DataFrame of `output` and `log_weight`, with a row for each output."""
        return data_frame(self.outputs, Output._fields)


def _encoded(text: str) -> bytes:
    return text.encode("utf-8", "surrogatepass")


def _decoded(text: bytes) -> str:
    return text.decode("utf-8", "surrogatepass")


class Application:
    def __init__(self, net: Net, by_segment: bool = False) -> None:
        """With `by_segment`, raised letters and tie bars hold on to their letters, as marks do."""
        self.net, self.flags, self._by_segment = net, flags_of(net), by_segment
        self._lock = Lock()  # a look-up has one set of buffers, and calls back for flags

    @cached_property
    def lookup(self) -> Lookup:
        net, flags = self.net, self.flags
        symbols = net.alphabet if net.is_open else {s for label in net.labels() for s in label}
        spellings = {s: _encoded(spelling(s)) for s in ordinary(symbols) if s not in flags}
        if flags:
            net = net.relabelled(lambda a, b: [(-a if a in flags else a, b)], net.alphabet)
        settings: list[Features] = [frozenset()]
        numbers = {settings[0]: 0}

        def after_flag(setting: int, flag: int) -> int:
            if (features := features_after(flags[flag], settings[setting])) is None:
                return -1
            if numbers.setdefault(features, len(settings)) == len(settings):
                settings.append(features)
            return numbers[features]

        readable = {text: symbol for symbol, text in spellings.items()}
        return Lookup(net, readable, {**spellings, UNKNOWN: b"?"}, after_flag)

    @cached_property
    def _strangers(self) -> dict[str, str]:
        """Phonetic letters that look like symbols of the net, and have drawn no warning yet."""
        symbols = ordinary(self.net.alphabet) if self._by_segment else ()
        return strangers({char for symbol in symbols for char in spelling(symbol)})

    def _warn_of_strangers(self, text: str) -> None:
        for char in filter(text.__contains__, list(self._strangers)):
            if own := self._strangers.pop(char, None):
                message = f"the input has {named(char)}, but the rules know only {named(own)}"
                warn(message)

    def split(self, text: str) -> list[str]:
        self._warn_of_strangers(text)
        with self._lock:
            symbols = [_decoded(symbol) for symbol in self.lookup.split(_encoded(text))]
        if self.is_cut_natively(text):
            return symbols
        return joined(symbols, frozenset(map(spelling, self.net.alphabet)))

    def is_cut_natively(self, text: str) -> bool:
        if not self._by_segment:
            return True
        return not (DIACRITIC.search(text) or any(map(text.__contains__, list(self._strangers))))

    def image(self, acceptor: Net) -> Net:
        """Give the acceptor of all outputs for these inputs, with one path for each way."""
        if self.flags:
            acceptor = algebra.ignoring(acceptor, algebra.one_of((f, f) for f in self.flags))
        return algebra.lower_side(obeying_flags(algebra.compose(acceptor, self.net)))

    def of_text(self, text: str, k: int | None) -> Outputs:
        with self._lock:
            found = self.lookup.outputs(_encoded(text)) if self.is_cut_natively(text) else None
        if found is None:
            return self.of_symbols(self.split(text), k, "")
        return Outputs(text, tuple(Output(_decoded(a), 0.0 - b) for a, b in found[:k]), False)

    def of_symbols(self, symbols: Sequence[str], k: int | None, space: str = " ") -> Outputs:
        self._warn_of_strangers(given := space.join(symbols))
        return first_outputs(given, self.image(algebra.string(symbols)), k, space)


def first_outputs(given: str, outputs: Net, k: int | None, space: str) -> Outputs:
    outputs = without_empty_arcs(outputs).trimmed()
    infinite = has_cycle(outputs)
    most = SHOWN_OF_INFINITELY_MANY if infinite and k is None else k
    return Outputs(given, tuple(islice(ranked_outputs(outputs, space), most)), infinite)


def ranked_outputs(acceptor: Net, space: str) -> Iterator[Output]:
    """Yield each text once, best first, though different symbols may spell it."""
    seen = set()
    for labels, cost in best_paths(acceptor, space):
        if (text := space.join(spelling(symbol) for symbol, _ in labels)) not in seen:
            seen.add(text)
            yield Output(text, 0.0 - cost)
