"""Read a choice of rules: `application composition <Bx(S) raising(NP)`."""

import re
from collections.abc import Callable, Collection
from typing import NamedTuple

from gramlog.base.errors import GramlogError, Place, did_you_mean
from gramlog.grammars.ccg import nltk_rules
from gramlog.grammars.ccg.combinators import Combinator, CombinatorKind

MAX_DEGREE = 9

_GROUPS = {
    "application": "> <",
    "ab": "> <",
    "composition": ">B <B",
    "crossed": ">Bx <Bx",
    "substitution": ">S <S >Sx <Sx",
    "raising": ">T <T",
    "coordination": "&",
    "english": "> < >B <B <Bx >S <Sx >T <T &",
    "all": "> < >B <B >Bx <Bx >S <S >Sx <Sx >T <T &",
}
_NLTK_GROUPS = {"composition": ">B <B <Bx", "crossed": "<Bx", "substitution": ">S <Sx"}
_VERBAL_RULES = ("<Bx", ">S", "<Sx")  # unrestricted, they let English say `the ran cat`
_SYNONYMS = {"type-raising": "raising", "crossed-composition": "crossed"}
_ITEM = re.compile(r"(?P<name>[^\s,()]+)(?:\((?P<targets>[^()]*)\))?|[()]")
_RULE = re.compile(rf"([<>])(?:(B)([1-{MAX_DEGREE}]?)(x?)|(S)(x?)|(T))?")


class RuleSet(NamedTuple):
    combinators: tuple[Combinator, ...]
    as_nltk: bool = False

    def of_kind(self, *kinds: CombinatorKind) -> list[Combinator]:
        return [rule for rule in self.combinators if rule.kind in kinds]

    def __str__(self) -> str:
        return " ".join(["nltk"] * self.as_nltk + [str(rule) for rule in self.combinators])


def read_rule_set(
    text: str, atoms: Collection[str], sentence: str, at: Callable[[int], Place | None]
) -> RuleSet:
    """`sentence` is the target of the start category, and `at` places an offset in the text."""
    items = list(_ITEM.finditer(text))
    as_nltk = any(item[0].lower() == "nltk" for item in items)
    items = [item for item in items if item[0].lower() != "nltk"]
    if not items and not as_nltk:
        raise GramlogError("name some combinators, such as: application composition", at(0))
    groups = _GROUPS | _NLTK_GROUPS if as_nltk else _GROUPS
    verbal = {atom for atom in atoms if atom.upper() in ("S", "VP")} or {sentence}
    targets: dict[Combinator, list[set[str]]] = {}
    for item in items or _ITEM.finditer("composition substitution"):
        place = at(item.start())
        if item["name"] is None:
            raise GramlogError("targets in brackets must touch a combinator, as in <Bx(S)", place)
        group = _SYNONYMS.get(item["name"].lower(), item["name"].lower())
        named = _targets(item["targets"], atoms, place)
        for name in groups.get(group, item["name"]).split():
            rule = _combinator(name, place)
            if as_nltk and rule.name not in nltk_rules.NAMES:
                raise GramlogError(f"NLTK has no rule {name}", place)
            restricted = group == "english" and name in _VERBAL_RULES and not as_nltk and not named
            targets.setdefault(rule, []).append(verbal if restricted else named)
    if not any(rule.name in (">", "<") for rule in targets):
        targets |= {
            Combinator(CombinatorKind.COMPOSITION, forward): [set()] for forward in (True, False)
        }
    rules = (
        rule._replace(targets=tuple(sorted(set().union(*each))) if all(each) else ())
        for rule, each in targets.items()
    )
    return RuleSet(tuple(sorted(rules, key=_rank)), as_nltk)


def _rank(rule: Combinator) -> tuple[int, int, bool, bool]:
    return list(CombinatorKind).index(rule.kind), rule.degree, rule.crossed, not rule.forward


def _combinator(name: str, place: Place | None) -> Combinator:
    if name == "&":
        return Combinator(CombinatorKind.COORDINATION)
    if not (found := _RULE.fullmatch(name)):
        groups = [group for group in _GROUPS if group != "ab"]
        hint = did_you_mean(name, [*groups, *_SYNONYMS, "nltk"])
        known = f"; the names are {', '.join(groups)}, nltk, and single rules such as >B and <B2x"
        raise GramlogError(f"unknown combinator {name[:40]}{hint or known}", place)
    forward = found[1] == ">"
    if found[2]:
        return Combinator(CombinatorKind.COMPOSITION, forward, int(found[3] or 1), bool(found[4]))
    if found[5]:
        return Combinator(CombinatorKind.SUBSTITUTION, forward, 1, bool(found[6]))
    return Combinator(CombinatorKind.RAISING if found[7] else CombinatorKind.COMPOSITION, forward)


def _targets(text: str | None, atoms: Collection[str], place: Place | None) -> set[str]:
    names = (text or "").replace(",", " ").split()
    for name in names:
        if name not in atoms:
            message = f"the target {name} is not a primitive category{did_you_mean(name, atoms)}"
            raise GramlogError(message, place)
    return set(names)
