"""The features of a minimalist grammar, and how they are spelt.

D  =D  +wh  -wh        D=  =D>        =>V  V<=  V==>  <==V        +q~  +foc&        -wh!  D!
"""

import re
from enum import StrEnum
from typing import NamedTuple

from gramlog.base.released_names import released_names
from gramlog.base.typography import has_invisible


class FeatureKind(StrEnum):
    """Each value is the mark, with {} for the name."""

    CATEGORY = "{}"
    LICENSEE = "-{}"
    SELECT = "={}"  # a complement on the right, or a specifier on the left
    SELECT_LEFT = "{}="
    SELECT_RIGHT = "={}>"
    RAISE_LEFT = "=>{}"  # the selected head joins the selector, on its left
    RAISE_RIGHT = "{}<="
    HOP_LEFT = "<=={}"  # the selector joins the selected head, on its left
    HOP_RIGHT = "{}==>"
    OVERT = "+{}"
    COVERT = "+{}~"
    COPY = "+{}&"


RAISING = frozenset({FeatureKind.RAISE_LEFT, FeatureKind.RAISE_RIGHT})
HOPPING = frozenset({FeatureKind.HOP_LEFT, FeatureKind.HOP_RIGHT})
PHRASAL = frozenset({FeatureKind.SELECT, FeatureKind.SELECT_LEFT, FeatureKind.SELECT_RIGHT})
SELECTORS = RAISING | HOPPING | PHRASAL
LICENSORS = frozenset({FeatureKind.OVERT, FeatureKind.COVERT, FeatureKind.COPY})

_PERSISTENT = "!"
# Beyond ASCII, \w lacks the vowel signs of many scripts; so take all but spaces and operators.
# The two classes share no letter, or a failed match would try every way to split a name.
_LETTER = r"[\w']|[^\w\x00-\x7f\s\u2190-\u22ff]"
_NAME = rf"(?:\w|\\.)(?:{_LETTER}|\\.|[-./](?=\w))*"
_FEATURE = re.compile(rf"(=>|<==|[-−–=+]|)({_NAME})(==>|<=|[~&=>]|)({_PERSISTENT}?)")
_PLAIN_NAME = re.compile(_NAME)
_KINDS = {kind.value: kind for kind in FeatureKind}


class Feature(NamedTuple):
    kind: FeatureKind
    name: str
    persistent: bool = False  # a category or licensee that may outlive being checked

    @property
    def target(self) -> "Feature":
        """The plain category or licensee that this feature checks, or is."""
        of_movement = self.kind in LICENSORS or self.kind is FeatureKind.LICENSEE
        return Feature(FeatureKind.LICENSEE if of_movement else FeatureKind.CATEGORY, self.name)

    def __str__(self) -> str:
        return self.kind.format(self.name) + _PERSISTENT * self.persistent


Features = tuple[Feature, ...]


def marked(before: str, name: str, after: str) -> Feature | None:
    """Make the feature that has these marks around its name, if there is one."""
    kind = _KINDS.get(f"{before}{{}}{after}")
    return Feature(kind, name) if kind else None


def read_feature(text: str) -> Feature | None:
    """Give None for an unknown mark. Typeset minus signs count, as lexicons come from papers."""
    match = _FEATURE.fullmatch(text)
    if not match or has_invisible(re.sub(r"\\.", "", text)):
        return None
    before, name, after, persistent = match.groups()
    feature = marked(re.sub("[−–]", "-", before), re.sub(r"\\(.)", r"\1", name), after)
    if feature and persistent:
        return feature._replace(persistent=True) if feature == feature.target else None
    return feature


def write_feature(feature: Feature) -> str:
    name = feature.name
    if "\\" in name or has_invisible(name) or not _PLAIN_NAME.fullmatch(name):
        name = re.sub(r"\W", r"\\\g<0>", name)
    return str(feature._replace(name=name))


def show(features: Features, separator: str = " ") -> str:
    """Spell features for people: in messages, trees and the answers to queries."""
    return separator.join(map(str, features))


__getattr__ = released_names(__name__, Kind=f"{__name__}.FeatureKind")
