"""Weighted transducers, and automata, which are transducers that copy what they read.

A weight is given as a cost: its negative natural log. These classes only delegate to the algebra.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import Any, Self

from gramlog.base.arguments import require_whole
from gramlog.base.errors import GramlogError, Source
from gramlog.base.files import StrPath, nfc, read_source, text_source
from gramlog.base.limits import DEFAULT_LIMITS, Limits, checked_limits
from gramlog.base.stored import stored
from gramlog.grammars import library
from gramlog.grammars.finite_state import algebra, determinisation, equivalence, sequential
from gramlog.grammars.finite_state.application import Application, Outputs
from gramlog.grammars.finite_state.arcs import AnyWord, Arc, Machine
from gramlog.grammars.finite_state.best_paths import best_pairs
from gramlog.grammars.finite_state.conversion import as_machine, as_net
from gramlog.grammars.finite_state.flag_diacritics import obeying_flags
from gramlog.grammars.finite_state.native.nets import Net
from gramlog.grammars.finite_state.plain_data import (
    States,
    checked_arc,
    checked_costs,
    from_pairs,
    restored,
)
from gramlog.grammars.finite_state.plain_data import stored as stored_net


@stored("Transducer")
class Transducer:
    """A weighted relation of upper strings, such as analyses, to lower ones. It never changes.

    An arc is `(source, target, upper, lower)` and maybe a cost; an empty symbol is None. `initial`
    and `final` are a state, several, or a mapping from states to costs.

    `name` is what messages call it. `a | b`, `a + b` and `a @ b` are union, concatenation and
    composition; of acceptors, `a & b` and `a - b` are intersection and difference.
    """

    _limits = DEFAULT_LIMITS
    _rules: Sequence[tuple[str, Net]] = ()  # by name, if it was read from a .rules file

    def __init__(
        self, arcs: Iterable[Sequence[Any]], initial: States, final: States, name: str = "machine"
    ) -> None:
        self._net, self.name = from_pairs(arcs, initial, final), name

    @staticmethod
    def load(
        path: StrPath,
        *,
        format: str | None = None,
        symbols: StrPath | None = None,
        encoding: str | None = None,
        limits: Limits = DEFAULT_LIMITS,
    ) -> "Transducer":
        """Read a script, a lexicon, rules, or AT&T text with its table of `symbols`.

        The `format` is else told from the suffix or the text.
        """
        from gramlog.grammars.finite_state.att import read_symbols

        limits = checked_limits(limits)
        table = None if symbols is None else read_symbols(read_source(symbols, limits, encoding))
        source = library.read_machine_source(path, limits, encoding)
        return read_transducer(source, format, table, limits)

    @staticmethod
    def loads(
        text: str, *, format: str | None = None, limits: Limits = DEFAULT_LIMITS
    ) -> "Transducer":
        """Read a machine from its text. `format` is as for `load`."""
        return read_transducer(text_source(text), format, None, checked_limits(limits), "machine")

    @staticmethod
    def regex(text: str, *, limits: Limits = DEFAULT_LIMITS) -> "Transducer":
        """Compile one expression in foma's notation, such as `t -> d || a _ a`."""
        return Transducer.loads(text, format="regex", limits=limits)

    def dumps(self) -> str:
        """Write AT&T text with two tapes."""
        from gramlog.grammars.finite_state.att_transducers import write_pairs

        return write_pairs(self._net)

    def apply(
        self, text: str | Sequence[str], *, up: bool = False, k: int | None = None
    ) -> Outputs:
        """Give the lower strings of an upper one, or with `up` the upper strings of a lower one.

        Text is cut into the machine's symbols. A list is taken for symbols, such as words, and the
        outputs then have spaces between theirs.

        `k` keeps only the best.
        """
        if k is not None:
            require_whole("k", k)
        if not isinstance(text, Sequence) or not all(isinstance(each, str) for each in text):
            raise GramlogError(f"expected text or a list of symbols, not {text!r:.40}")
        with algebra.limited(self._limits):
            if isinstance(text, str):
                return application(self, up).of_text(nfc(text), k)
            return application(self, up).of_symbols([nfc(each) for each in text], k)

    def trace(self, text: str, *, format: str = "text") -> str:
        """Give the derivation table of a .rules file, in the `format` "text" or "latex"."""
        from gramlog.grammars.finite_state.phonology.rules import derivation
        from gramlog.grammars.finite_state.phonology.tables import write_table

        if not self._rules:
            raise GramlogError(f"a trace needs a .rules or .ot file, and {self.name} is neither")
        if not isinstance(text, str):
            raise GramlogError(f"expected text, not {text!r:.40}")
        with algebra.limited(self._limits):
            symbols = application(self, False).split(nfc(text))
            return write_table(list(derivation(self._rules, symbols)), format)

    def best(self, k: int = 1) -> list[tuple[tuple[str, ...], tuple[str, ...], float]]:
        """Give the `k` best pairs: the upper symbols, the lower ones and the log weight."""
        require_whole("k", k)
        with algebra.limited(self._limits):
            return list(islice(best_pairs(self._net), k))

    @property
    def size(self) -> tuple[int, int]:
        """The numbers of states and of arcs."""
        return self._net.state_count, self._net.arc_count

    def _derived(self, operation: Callable[..., Net], *others: "Transducer") -> "Transducer":
        with algebra.limited(self._limits):
            return as_transducer(
                operation(self._net, *map(net_of, others)), "machine", self._limits
            )

    def __or__(self, other: "Transducer") -> "Transducer":
        return self._derived(algebra.union, other)

    def __add__(self, other: "Transducer") -> "Transducer":
        return self._derived(algebra.concatenation, other)

    def __matmul__(self, other: "Transducer") -> "Transducer":
        return self._derived(algebra.compose, other)

    def __and__(self, other: "Transducer") -> "Transducer":
        algebra.require_acceptors([self._net, net_of(other)], "an intersection")
        return self._derived(algebra.intersection, other)

    def __sub__(self, other: "Transducer") -> "Transducer":
        algebra.require_acceptors([self._net, net_of(other)], "a difference")
        return self._derived(algebra.difference, other)

    def cross(self, other: "Transducer") -> "Transducer":
        """Pair each string of this acceptor with each string of another."""
        algebra.require_acceptors([self._net, net_of(other)], "a cross product")
        return self._derived(algebra.cross, other)

    def closure(self) -> "Transducer":
        """Give the machine for any number of repeats."""
        return self._derived(algebra.star)

    def inverse(self) -> "Transducer":
        """Swap the two tapes."""
        return self._derived(algebra.inverse)

    def reversed(self) -> "Transducer":
        """Give the machine whose strings run backward."""
        return self._derived(algebra.reversal)

    def upper(self) -> "Automaton":
        """Give the upper tape, as an `Automaton`."""
        return self._as_automaton(algebra.upper_side(self._net))

    def lower(self) -> "Automaton":
        """Give the lower tape, as an `Automaton`."""
        return self._as_automaton(algebra.lower_side(self._net))

    def _as_automaton(self, tape: Net) -> "Automaton":
        with algebra.limited(self._limits):
            return _automaton(as_machine(obeying_flags(tape)), self.name, self._limits)

    def remove_empty(self, *, summed: bool = False) -> "Transducer":
        """Remove empty arcs. Paths that merge keep the best weight, or with `summed` the sum."""
        return self._derived(lambda net: determinisation.without_empty_arcs(net, summed))

    def determinize(self, *, summed: bool = False) -> "Transducer":
        """Make it read its upper tape without choice. `summed` is as for `remove_empty`."""
        return self._derived(lambda net: sequential.deterministic(net, summed, False))

    def minimize(self, *, summed: bool = False) -> "Transducer":
        """Give the smallest deterministic machine. `summed` is as for `remove_empty`."""
        return self._derived(lambda net: sequential.deterministic(net, summed, True))

    def equivalent(self, other: "Transducer") -> bool:
        """Do the two relate the same strings, with the same best weights?"""
        with algebra.limited(self._limits):
            return equivalence.equivalent(self._net, net_of(other))

    @cached_property
    def _applications(self) -> dict[bool, Application]:
        return {}

    def __getstate__(self) -> dict[str, Any]:
        rules = [(name, stored_net(net)) for name, net in self._rules]
        return {"name": self.name, "rules": rules, **stored_net(self._net)}

    def _stored(self) -> dict[str, Any]:
        return {"limits": self._limits, **self.__getstate__()}

    @classmethod
    def _restored(cls, limits: Limits, **state: Any) -> Self:
        machine = cls.__new__(cls)
        machine.__setstate__(state)
        machine._limits = limits
        return machine

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._net, self.name = restored(state), state["name"]
        self._rules = [(name, restored(net)) for name, net in state.get("rules", ())]

    def __repr__(self) -> str:
        return '<Transducer "{}", states: {:,}, arcs: {:,}>'.format(self.name, *self.size)


@stored("Automaton")
class Automaton(Transducer):
    """A lattice or a pattern, which a grammar can parse in place of a sentence. It never changes.

    An arc is `(source, target, word)` or `(source, target, word, cost)`, and its word is None if
    it is empty. `initial` and `final` are a state, several, or a mapping from states to costs.

    It keeps those as `arcs`, each with a cost, and as two maps from states to costs. `name` is what
    messages call it. It is a `Transducer` that copies what it reads.
    """

    def __init__(
        self, arcs: Iterable[Sequence[Any]], initial: States, final: States, name: str = "automaton"
    ) -> None:
        if not isinstance(arcs, Iterable):
            raise GramlogError(f"expected a list of arcs, not {arcs!r}")
        self.arcs = tuple(arc for arc in map(checked_arc, arcs) if arc.cost < math.inf)
        self.initial, self.final, self.name = checked_costs(initial), checked_costs(final), name

    @staticmethod
    def load(  # type: ignore[override]
        path: StrPath,
        *,
        symbols: StrPath | None = None,
        columns: str | None = None,
        encoding: str | None = None,
        limits: Limits = DEFAULT_LIMITS,
    ) -> "Automaton":
        """Read the AT&T text format. `symbols` is the table for labels that are numbers.

        `columns` is "acceptor", or the side of a transducer to take: "input" or "output".
        """
        from gramlog.grammars.finite_state.att import read_att, read_symbols

        limits = checked_limits(limits)
        table = None if symbols is None else read_symbols(read_source(symbols, limits, encoding))
        source = read_source(path, limits, encoding)
        return _automaton(read_att(source, table, columns, limits), source.name, limits)

    @staticmethod
    def loads(text: str, *, columns: str | None = None) -> "Automaton":  # type: ignore[override]
        """Read the AT&T text format from a string. `columns` is as for `load`."""
        from gramlog.grammars.finite_state.att import read_att

        source = text_source(text)
        return Automaton(*read_att(source, None, columns), source.name)

    @staticmethod
    def pattern(text: str, *, limits: Limits = DEFAULT_LIMITS) -> "Automaton":
        """It has one path for each sentence that matches, as `the _ (barks|sleeps) ...`."""
        from gramlog.grammars.finite_state.pattern import read_pattern

        source, limits = text_source(text, "<pattern>"), checked_limits(limits)
        return _automaton(read_pattern(source, limits), " ".join(source.text.split()), limits)

    def dumps(self, words: Iterable[str] | None = None) -> str:
        """Write OpenFst's text format. A pattern's wildcards need the `words` to stand for."""
        from gramlog.grammars.finite_state.att import write_att

        return write_att(with_one_start(self), words)

    @cached_property
    def _net(self) -> Net:  # type: ignore[override]
        return as_net(with_one_start(self))

    def __getstate__(self) -> dict[str, Any]:
        arcs = [tuple(arc) for arc in self.arcs]
        return {"arcs": arcs, "initial": self.initial, "final": self.final, "name": self.name}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, arcs=tuple(map(Arc._make, state["arcs"])))

    def _meaning(self) -> tuple[object, ...]:
        arcs = sorted(self.arcs, key=lambda arc: (arc[:2], _spelling(arc.word), arc.cost))
        return tuple(arcs), frozenset(self.initial.items()), frozenset(self.final.items())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Automaton) and self._meaning() == other._meaning()

    def __hash__(self) -> int:
        return hash(self._meaning())

    def __repr__(self) -> str:
        return f'<Automaton "{self.name}", states: {len(states(self)):,}, arcs: {len(self.arcs):,}>'


def _spelling(word: str | AnyWord | None) -> tuple[str, ...]:
    return ("", *sorted(word.but)) if isinstance(word, AnyWord) else (word,) if word else ()


def net_of(machine: Transducer) -> Net:
    if not isinstance(machine, Transducer):
        raise GramlogError(f"expected a Transducer or an Automaton, not {machine!r:.40}")
    return machine._net


def as_transducer(net: Net, name: str = "machine", limits: Limits = DEFAULT_LIMITS) -> Transducer:
    machine = Transducer.__new__(Transducer)
    machine._net, machine.name, machine._limits = net, name, limits
    return machine


def read_transducer(
    source: Source,
    format: str | None,
    symbols: Mapping[int, str] | None,
    limits: Limits,
    name: str | None = None,
) -> Transducer:
    from gramlog.grammars.finite_state.readers import read_machine

    with algebra.limited(limits):
        net, rules = read_machine(source, format, symbols)
    machine = as_transducer(net, name or source.name, limits)
    machine._rules = rules
    return machine


def _automaton(machine: Machine, name: str, limits: Limits) -> Automaton:
    automaton = Automaton(*machine, name)
    automaton._limits = limits
    return automaton


def application(machine: Transducer, up: bool) -> Application:
    if (up := bool(up)) not in machine._applications:
        machine._applications[up] = Application(
            algebra.inverse(machine._net) if up else machine._net, bool(machine._rules)
        )
    return machine._applications[up]


def states(automaton: Automaton) -> list[int]:
    ends = (state for arc in automaton.arcs for state in arc[:2])
    return sorted({*automaton.initial, *automaton.final, *ends})


def with_one_start(automaton: Automaton) -> Machine:
    """Unless it has one initial state that costs nothing, add a state with empty arcs to each."""
    if list(automaton.initial.values()) == [0]:
        return Machine(automaton.arcs, next(iter(automaton.initial)), automaton.final)
    start = max(states(automaton), default=-1) + 1
    entries = (Arc(start, state, None, cost) for state, cost in automaton.initial.items())
    return Machine([*entries, *automaton.arcs], start, automaton.final)
