"""Warn of a mark that has become part of a feature's name, so that nothing can check it.

who :: D-wh        [the]::['=N','D']        tea :: N…
"""

from collections.abc import Iterator
from unicodedata import category

from gramlog.base.errors import GramlogWarning, Source
from gramlog.base.wording import with_count
from gramlog.grammars.minimalist.entries import MgListing
from gramlog.grammars.minimalist.features import Feature, FeatureKind


def stray_marks(listing: MgListing, source: Source) -> list[GramlogWarning]:
    found = list(_unchecked(listing))
    if not found:
        return []
    feature, mark, line = found[0]
    message = (
        f'"{mark}" is read as part of the name "{feature.name}", which no other feature matches: '
        "remove it, or set it apart from the name if it is a mark or a separator"
    )
    text = source.at(line).text
    column = text.find(feature.name, max(text.find("::"), 0)) + 1
    return [GramlogWarning(with_count(message, len(found)), source.at(line, column))]


def _unchecked(listing: MgListing) -> Iterator[tuple[Feature, str, int]]:
    lines = {feature: item.line for item in reversed(listing.items) for feature in item.features}
    offered = {feature.target for feature in lines if feature.kind is feature.target.kind}
    wanted = {feature.target for feature in lines if feature.kind is not feature.target.kind}
    wanted |= {feature for rule in listing.adjunctions for feature in rule.adjunct + rule.host}
    wanted |= {Feature(FeatureKind.CATEGORY, name) for name in listing.starts}
    matched = offered & wanted
    plain = {feature.name for feature in offered | wanted}
    for feature, line in sorted(lines.items(), key=lambda pair: pair[1]):
        marks = [each for each in feature.name if category(each)[0] not in "LMN" and each != "_"]
        if marks and feature.target not in matched:
            # In D-wh the parts are names. In an unused Aux-inv, the hyphen may well be meant.
            parts = feature.name.split(marks[0])
            if not all(parts) or not plain.isdisjoint(parts):
                yield feature, marks[0], line
