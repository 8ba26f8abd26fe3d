"""Read the lexicons of python-mg, where x= selects on the right and =x on the left.

knows::C= =D V        is        knows :: =C =D V
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from gramlog.base.errors import GramlogError, GramlogWarning, Place, Source
from gramlog.base.typography import has_invisible, name_suspect
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.minimalist.entries import Item
from gramlog.grammars.minimalist.features import Feature, FeatureKind, marked
from gramlog.grammars.minimalist.lexicon import Lexicon, build_lexicon
from gramlog.grammars.notation.assembly import by_line
from gramlog.grammars.notation.empty import EMPTY_SIGNS
from gramlog.grammars.notation.weight_brackets import bare_code, most_lines

_ITEM = re.compile(r"\s*([^\s:]*)\s*::(.*?)(::.*)?")
_FEATURE = re.compile(r"(=>|[-+=]|)([^-+=<>:]+)(<=|=|)")
_COMMENT = re.compile(r"(?<!\S)#(?!\S*::).*")


def recognises(source: Source) -> bool:
    """Look for items with no space at their ::, most of whose first selectors are x=."""
    selectors = re.findall(r"::(=\w|[^\s:=<]+=(?!\S))", source.text)
    on_right = sum(each.endswith("=") for each in selectors)
    return 2 * on_right >= len(selectors) > 0 and most_lines(bare_code(source), r"[^\s:]*::\S")


def read_guessed(source: Source, options: ReadOptions) -> Lexicon:
    lexicon = read_python_mg(source, options)
    message = (
        "this lexicon is read as python-mg's, where x= selects on the right, though in Stabler's "
        "notation it selects on the left; confirm with --format python-mg"
    )
    guess = GramlogWarning(message, source.at(lexicon.listing.entries[0].line))
    return replace(lexicon, warnings=(guess, *lexicon.warnings))


def read_python_mg(source: Source, options: ReadOptions) -> Lexicon:
    items: list[Item] = []
    turned: list[tuple[Feature, bool, Place]] = []  # selectors on the other side than ours
    meanings: list[GramlogWarning] = []
    for line, found in _lines(source):
        features: list[Feature] = []
        for token in re.compile(r"\S+").finditer(found.string, *found.span(2)):
            place = source.at(line, token.start() + 1)
            feature = _feature(token[0], place)
            if feature.kind is FeatureKind.SELECT and token[0].endswith("=") == bool(features):
                turned.append((feature, not features, place))
            features.append(feature)
        if not features:
            raise GramlogError("this item has no features after its ::", source.at(line))
        if found[3] and not meanings:
            message = "the meanings after a second :: are ignored, here and on later lines"
            meanings.append(GramlogWarning(message, source.at(line, found.start(3) + 1)))
        words = () if not found[1] or found[1] in EMPTY_SIGNS else (found[1],)
        items.append(Item(words, tuple(features), line=line))
    _require_moving(turned, items)
    lexicon = build_lexicon(items, [], source, options)
    return replace(lexicon, warnings=by_line(meanings, lexicon.warnings))


def _lines(source: Source) -> Iterator[tuple[int, re.Match[str]]]:
    for line, text in enumerate(source.lines, 1):
        if code := _COMMENT.sub("", text).rstrip():
            found = _ITEM.fullmatch(code)
            if not found or has_invisible(code):
                message = "in python-mg's notation each line is an item, such as the::N= D"
                raise GramlogError(message + name_suspect(code), source.at(line))
            yield line, found


def _feature(text: str, place: Place) -> Feature:
    if re.fullmatch(r"[\[(]?[0-9]*[./][0-9]+[\])]?|[\[(][0-9]+[\])]", text):
        raise GramlogError("python-mg's lexicons have no weights", place)
    if found := _FEATURE.fullmatch(text):
        before, name, after = found.groups()
        if (before, after) == ("", "="):
            before, after = after, before
        if feature := marked(before, name, after):
            return feature
    message = "unknown feature mark; python-mg's features are x, x=, =x, +f, -f, =>x and x<="
    raise GramlogError(message, place)


def _require_moving(turned: Sequence[tuple[Feature, bool, Place]], items: Sequence[Item]) -> None:
    """The side of a selector is of no account if what it selects always moves away."""
    staying = {item.features[-1] for item in items}
    for selector, is_first, place in turned:
        if selector.target in staying:
            fault = "a complement on the left" if is_first else "a specifier on the right"
            advice = "; for Stabler's notation, give --format mg" if is_first else ""
            raise GramlogError(
                f"in python-mg's notation this selects {fault}, which is not supported: "
                f"the first selector must be x=, and later ones =x{advice}",
                place,
            )
