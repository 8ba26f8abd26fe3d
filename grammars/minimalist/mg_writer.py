"""Write a lexicon as a .mg file."""

import re

from gramlog.base.typography import has_invisible
from gramlog.grammars.minimalist.entries import Entry, Item, MgListing
from gramlog.grammars.minimalist.features import Feature, FeatureKind, Features, write_feature
from gramlog.grammars.notation.empty import ANY_SIGN, DOUBTFUL_HEADS
from gramlog.grammars.notation.spelling import is_oddly_quoted, write_word
from gramlog.grammars.notation.weights import with_weights

_NEEDS_QUOTES = re.compile(r"""[\s\x00-\x1f"\\\[\]:∷<>→]|^[#%'‘“|\ufeff]""")
_NUMBER = re.compile(r"\(?(?:\w+=|-[0-9]*(?=\.))?\.?[0-9][-+0-9.,/eE%) ]*\Z")


def write_mg(listing: MgListing, digits: int) -> str:
    lines = [f"%start {write_feature(Feature(FeatureKind.CATEGORY, s))}" for s in listing.starts]
    lines += listing.switches
    if bounding := [write_feature(Feature(FeatureKind.CATEGORY, s)) for s in listing.subjacency]:
        lines.append(f"%subjacency {' '.join(bounding)}")
    entries = listing.entries
    lines += with_weights(map(_write_entry, entries), entries, listing.weighted, digits)
    return "\n".join(lines) + "\n"


def _write_entry(entry: Entry) -> str:
    if isinstance(entry, Item):
        words = [write_word(word) if _needs_quotes(word) else word for word in entry.words]
        if words and _NUMBER.match(words[0]) and (len(words) > 1 or not words[0].isdigit()):
            words[0] = write_word(entry.words[0])  # or it might pass for a weight
        sides = " ".join(words) or write_word(""), _write_features(entry.features)
        return " :: ".join(sides) + (entry.meaning and f" {entry.meaning}")
    adjunct, host = _write_features(entry.adjunct), _write_features(entry.host)
    return f"{adjunct} >> {host}" if entry.left else f"{host} << {adjunct}"


def _write_features(features: Features) -> str:
    *others, last = map(write_feature, features)
    is_doubtful = _NUMBER.match(last) and any(f.kind is FeatureKind.CATEGORY for f in features[:-1])
    return " ".join([*others, re.sub("([0-9])", r"\\\1", last, count=1) if is_doubtful else last])


def _needs_quotes(word: str) -> bool:
    return (
        word in ANY_SIGN
        or word in DOUBTFUL_HEADS
        or bool(_NEEDS_QUOTES.search(word))
        or has_invisible(word)
        or is_oddly_quoted(word)
    )
