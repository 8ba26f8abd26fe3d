"""The strategies of generalised left-corner parsing (Demers 1977).

A rule's trigger is how many of its symbols are found before the rest are predicted: none top-down,
one left-corner, and all bottom-up. A file gives single rules their own:

    2 NP -> Det N
    0 VP -> 'sleeps'
"""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from gramlog.base.arguments import require_choice, require_whole
from gramlog.base.errors import GramlogError, Place, Source, did_you_mean
from gramlog.base.wording import counted
from gramlog.grammars.cfg.grammar import write_rule
from gramlog.grammars.notation.spelling import write_label, write_word
from gramlog.grammars.notation.terminals import shown
from gramlog.grammars.pmcfg import Pmcfg, RightSideSymbol, Rule

METHODS = {"top-down": 0, "bottom-up": math.inf, "left-corner": 1}

_LINE = re.compile(r"\s*([0-9]{1,9})\s+(\S.*)")


Shape = tuple[str, tuple[RightSideSymbol, ...]]


class ListedTrigger(NamedTuple):
    """A rule as it was typed, with its trigger."""

    rule: str
    trigger: int
    place: Place | None = None


@dataclass(frozen=True)
class Triggers:
    usual: float = 0  # a shorter rule is found whole
    own: Mapping[Shape, int] = field(default_factory=dict)

    @property
    def are_top_down(self) -> bool:
        """Such a parser never shifts, as nothing that it found could be used."""
        return not self.usual and not any(self.own.values())

    def of(self, rule: Rule | None, length: int) -> int:
        usual = int(min(self.usual, length))
        return self.own.get((rule.head, rule.right_side()), usual) if self.own and rule else usual


def usual_trigger(method: str | None, trigger: int | None) -> float:
    if trigger is not None:
        if method is not None:
            raise GramlogError("give a method or a trigger, but not both")
        require_whole("a trigger", trigger, allow_bool=False)
        return trigger
    if method is not None:
        require_choice("the method", method, METHODS)
    return METHODS[method or "top-down"]


def read_triggers(source: Source) -> Iterator[ListedTrigger]:
    if not source.text.strip():
        raise GramlogError("this file of triggers is empty", source.at(1))
    for number, line in enumerate(source.lines, 1):
        if found := _LINE.fullmatch(line):
            yield ListedTrigger(found[2], int(found[1]), source.at(number))
        elif line.strip() and not line.lstrip().startswith("#"):
            message = "expected a trigger and then a rule, as in: 1 NP -> Det N"
            raise GramlogError(message, source.at(number))


def own_triggers(grammar: Pmcfg, listed: list[ListedTrigger]) -> dict[Shape, int]:
    """A word needs its quotes only where a nonterminal in its place would make a rule too."""
    spelt = {spelling: rule for rule in grammar.rules for spelling in _loose_spellings(rule)}
    spelt |= {_tidy(write_rule(rule)): rule for rule in grammar.rules}
    triggers: dict[Shape, int] = {}
    for text, trigger, place in listed:
        rule = spelt.get(_tidy(text)) or spelt.get(_tidy(re.sub(r"\s#.*", "", text)))
        if rule is None:
            hint = did_you_mean(_tidy(text), map(write_rule, grammar.rules))
            raise GramlogError(f"the grammar has no rule {text.strip()}{hint}", place)
        require_whole(f"the trigger of {text}", trigger, allow_bool=False)
        if trigger > (length := len(symbols := rule.right_side())):
            raise GramlogError(
                f"the trigger {trigger} is longer than its rule: "
                f"the right side of {write_rule(rule)} has {counted(length, 'symbol')}",
                place,
            )
        if (earlier := triggers.setdefault((rule.head, symbols), trigger)) != trigger:
            raise GramlogError(f"{write_rule(rule)} already has the trigger {earlier}", place)
    return triggers


def _tidy(text: str) -> str:
    return " ".join(re.sub(r"-+>|→", " -> ", text, count=1).split())


def _loose_spellings(rule: Rule) -> Iterator[str]:
    symbols = rule.right_side()
    for quoted in (shown, write_word, lambda w: f'"{shown(w)}"', lambda w: f"‘{shown(w)}’"):
        side = " ".join(quoted(name) if is_word else write_label(name) for name, is_word in symbols)
        for each in [side] if symbols else ["''", '""', "ε"]:
            yield _tidy(f"{write_label(rule.head)} -> {each}")
