"""A machine as a grammar, and what can be asked of one: its report, its suite and its picture."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError, Source
from gramlog.base.files import StrPath, read_source
from gramlog.base.graphs import reachable
from gramlog.base.limits import Limits
from gramlog.base.stored import stored
from gramlog.compiled import Settings
from gramlog.compiler.composition.costs import cycle_weights, weight_of_cost
from gramlog.grammar import Grammar
from gramlog.grammars.cfg.grammar import Cfg
from gramlog.grammars.finite_state import algebra
from gramlog.grammars.finite_state.application import Outputs
from gramlog.grammars.finite_state.arcs import Arc
from gramlog.grammars.finite_state.automaton import Transducer, application, loaded, net_of
from gramlog.grammars.finite_state.equivalence import is_function
from gramlog.grammars.finite_state.flag_diacritics import obeying_flags
from gramlog.grammars.finite_state.native.nets import Net
from gramlog.grammars.finite_state.phonology.optimality import Optimality
from gramlog.grammars.finite_state.symbols import SAME, UNKNOWN, spelling
from gramlog.grammars.finite_state.words import has_words_for_symbols
from gramlog.grammars.formalism import Narrowing, ReadOptions
from gramlog.grammars.notation.terminals import regex_terminal
from gramlog.grammars.pmcfg import Pmcfg, Ref, Rule
from gramlog.suite import Failure, SuiteResult

_DIGITS = 17
_FEW_RULES = 5000
_STATEMENT = re.compile(r"(\*\s*)?(.*?)(?:\s+(->|→|<-|←|:)(?:\s+|$)(.*)|\s*(\t)\s*(.*))?")


def _rules(net: Net, wildcard: str) -> list[Rule]:
    """Give the right-linear grammar of the upper tape. A state n is the nonterminal qn."""
    arcs = [
        Arc(state, target, wildcard if upper in (SAME, UNKNOWN) else spelling(upper) or None, cost)
        for state in range(net.state_count)
        for target, upper, _, cost in net.leaving(state)
    ]
    on_cycles, rules = cycle_weights(arcs), []
    for arc in arcs:
        items = (arc.word, Ref(0, 0)) if isinstance(arc.word, str) else (Ref(0, 0),)
        weight = on_cycles.get(arc) or weight_of_cost(arc.cost)
        rules.append(Rule(f"q{arc.source}", (f"q{arc.target}",), (items,), weight, decimal=True))
    for state, cost in net.finals().items():
        rules.append(Rule(f"q{state}", (), ((),), weight_of_cost(cost), decimal=True))
    return rules


@dataclass(frozen=True)
class _Lexicon(Cfg):
    """A large acceptor. A word is parsed by the states that its own letters lead to."""

    @property
    def narrowing(self) -> Narrowing:
        return Narrowing(self._spelt_with, by_order=False)

    @cached_property
    def _leaving(self) -> dict[str, list[Rule]]:
        rules = defaultdict(list)
        for rule in self.pmcfg.rules:
            rules[rule.head].append(rule)
        return rules

    def _spelt_with(self, letters: Sequence[str]) -> Cfg:
        present = set(letters)

        def usable(state: str) -> list[Rule]:
            return [
                rule
                for rule in self._leaving.get(state, ())
                if all(item in present for item in rule.components[0] if isinstance(item, str))
            ]

        states = reachable(["q0"], lambda state: (q for rule in usable(state) for q in rule.body))
        rules = tuple(rule for state in states for rule in usable(state))
        return Cfg(Pmcfg("q0", rules, self.pmcfg.weighted))


def acceptor_grammar(
    source: Source, format: str | None, options: ReadOptions, settings: Settings
) -> Grammar:
    """It reads by letter, unless its symbols are words."""
    if options.start is not None:
        raise GramlogError(f"{source.name} is a machine, and has no other start symbol")
    with algebra.limited(options.limits):
        net = obeying_flags(net_of(loaded(source, format, None, options.limits))).trimmed()
    if not net.is_acceptor:
        raise GramlogError(
            f"{source.name} is a transducer, and only an acceptor is a grammar: run it with "
            "`gramlog apply`, put it beneath a grammar with --through, or take one side with .l"
        )
    if net.arc_count > options.limits.rules:
        raise options.limits.reached("rules", f"{source.name} needs one for each arc")
    by_letter = settings.letters or not (has_words_for_symbols(net) or settings.tokenizer.tokenize)
    named = sorted(re.escape(spelling(symbol)) for symbol in net.alphabet if net.is_open)
    other = f"(?!(?:{'|'.join(named)}){'' if by_letter else '$'})" * bool(named)
    wildcard = regex_terminal(other + (r"\S" if by_letter else r"\S+"), None)
    with collector_paused():
        rules = _rules(net, wildcard) or [Rule("q0", ("q0",), ((Ref(0, 0),),))]
    grammar = Pmcfg("q0", tuple(rules), net.is_weighted)
    formalism = _Lexicon(grammar) if len(rules) > _FEW_RULES else Cfg(grammar)
    return Grammar(formalism, replace(settings, letters=by_letter))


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
    return MachineReport(*machine.size, net.is_acceptor, function, _log_total(net))


def _log_total(net: Net) -> float:
    from gramlog.solvers.partition.bounds import middle
    from gramlog.solvers.partition.equations import START, equations
    from gramlog.solvers.partition.numeric import quick_solution

    system = equations("q0", _rules(net, "?")).system
    total: Decimal = middle(quick_solution(system, _DIGITS, [START]).values[START], _DIGITS)
    return float(total.ln()) if total else -math.inf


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
            text, expected, found = _verdicts(machine, line)
        except GramlogError as error:
            raise type(error)(error.message, error.place or source.at(number)) from None
        passed += expected == found
        failures += [Failure(number, text, expected, found)] * (expected != found)  # type: ignore[arg-type]
    if not (passed or failures):
        raise GramlogError("this suite has no pair", source.at(1))
    return SuiteResult(passed, failures)


def _verdicts(machine: Transducer | Optimality, line: str) -> tuple[str, str, str]:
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
