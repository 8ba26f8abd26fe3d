"""A machine as a grammar, and what can be asked of one: its report, its suite and its picture."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from gramlog.base.errors import GramlogError, Source
from gramlog.base.files import StrPath, read_source
from gramlog.base.limits import Limits
from gramlog.base.stored import stored
from gramlog.compiled import Settings
from gramlog.grammar import Grammar
from gramlog.grammars.finite_state import algebra
from gramlog.grammars.finite_state.automaton import Transducer, net_of, read_transducer
from gramlog.grammars.finite_state.conversion import has_words_for_symbols
from gramlog.grammars.finite_state.equivalence import is_function
from gramlog.grammars.finite_state.flag_diacritics import obeying_flags
from gramlog.grammars.finite_state.pair_suites import pair_verdicts
from gramlog.grammars.finite_state.phonology.optimality import Optimality
from gramlog.grammars.formalism import ReadOptions
from gramlog.solvers.parsing.acceptors import as_grammar, log_total
from gramlog.suite import Failure, SuiteResult


def acceptor_grammar(
    source: Source, format: str | None, options: ReadOptions, settings: Settings
) -> Grammar:
    """It reads by letter, unless its symbols are words."""
    if options.start is not None:
        raise GramlogError(f"{source.name} is a machine, and has no other start symbol")
    with algebra.limited(options.limits):
        net = obeying_flags(net_of(read_transducer(source, format, None, options.limits))).trimmed()
    if not net.is_acceptor:
        raise GramlogError(
            f"{source.name} is a transducer, and only an acceptor is a grammar: run it with "
            "`gramlog apply`, put it beneath a grammar with --through, or take one side with .l"
        )
    if net.arc_count > options.limits.rules:
        raise options.limits.reached("rules", f"{source.name} needs one for each arc")
    by_letter = settings.letters or not (has_words_for_symbols(net) or settings.tokenizer.tokenize)
    return Grammar(as_grammar(net, by_letter), replace(settings, letters=by_letter))


@stored("MachineReport")
@dataclass(frozen=True)
class MachineReport:
    """The numbers of `states` and `arcs` of a machine, and whether it is an `acceptor`.

    `function` says that no upper string has two lower ones. `log_weight` is of all its paths.
    """

    states: int
    arcs: int
    acceptor: bool
    function: bool
    log_weight: float

    def as_dict(self) -> dict[str, Any]:
        """Give the JSON of `gramlog check`."""
        return asdict(self)


def check_machine(machine: Transducer) -> MachineReport:
    """Give a machine's size, whether it is a function, and the total weight of its paths."""
    with algebra.limited(_limits(machine)):
        net = obeying_flags(net_of(machine)).trimmed()
        function = net.is_acceptor or is_function(algebra.scaled(net, 0))
    return MachineReport(*machine.size, net.is_acceptor, function, log_total(net))


def draw_machine(machine: Transducer, format: str = "svg") -> Any:
    """Draw a machine, in the `format` "svg" or "dot", or as bytes in "pdf" or "png"."""
    from gramlog.drawing.machine import draw

    return draw(net_of(machine), format)


def _limits(machine: Transducer | Optimality) -> Limits:
    if not isinstance(machine, Optimality):
        net_of(machine)  # which refuses all else
    return machine._limits


def run_pairs(
    machine: Transducer | Optimality, suite: StrPath, *, encoding: str | None = None
) -> SuiteResult:
    """Give the `SuiteResult` of a machine for the file of pairs at this path."""
    source = read_source(suite, _limits(machine), encoding)
    passed, failures = 0, []
    for number, line in enumerate(map(str.strip, source.lines), 1):
        if not line or line.startswith("#"):
            continue
        try:
            text, expected, found = pair_verdicts(machine, line)
        except GramlogError as error:
            raise type(error)(error.message, error.place or source.at(number)) from None
        passed += expected == found
        failures += [Failure(number, text, expected, found)] * (expected != found)  # type: ignore[arg-type]
    if not (passed or failures):
        raise GramlogError("this suite has no pair", source.at(1))
    return SuiteResult(passed, failures)
