"""Read the lexicons of python-mg, where x= selects on the right and =x on the left.

knows::C= =D V        is        knows :: =C =D V
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from gramlog.base.errors import GramlogError, GramlogWarning, Place, Source
from gramlog.base.typography import has_invisible, lookalike_hint
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.minimalist.entries import Item
from gramlog.grammars.minimalist.features import Feature, FeatureKind, marked
from gramlog.grammars.minimalist.lexicon import Lexicon, build_lexicon
from gramlog.grammars.minimalist.mg_reader import read_mg
from gramlog.grammars.notation.assembly import by_line
from gramlog.grammars.notation.empty import EMPTY_SIGNS
from gramlog.grammars.notation.recognition import bare_code, most_lines

_ITEM = re.compile(r"\s*([^\s:]*)\s*::(.*?)(::.*)?")
_FEATURE = re.compile(r"(=>|[-+=]|)([^-+=<>:]+)(<=|=|)")
_ONLY_MG = re.compile(r"(?m)^[^\S\n]*(?:%\w|'')|^[^#\n]*(?:>>|<<|==|\s\[)")
_COMMENT = re.compile(r"(?<!\S)#(?!\S*::).*")


def recognises(source: Source) -> bool:
    """Tell whether a lexicon could be python-mg's, and would then mean something else."""
    if "::" not in source.text or _ONLY_MG.search(source.text):
        return False
    before, _ = _first_selectors(source)
    if _is_tight(source):
        return bool(before or re.search(r"[^\s:=<]=(?!\S)", source.text))
    is_mixed = not before and re.search(r"::[^\S\n]*[^\s:=<]+=[^\S\n].*(?<!\S)=\w", source.text)
    return bool(is_mixed) and most_lines(bare_code(source), r"\s*[^\s:]*\s*::")


def _first_selectors(source: Source) -> tuple[int, int]:
    """Count those spelt =x, and those spelt x=."""
    found = re.findall(r"::[^\S\n]*(=\w|[^\s:=<]+=(?!\S))", source.text)
    after = sum(each.endswith("=") for each in found)
    return len(found) - after, after


def _is_tight(source: Source) -> bool:
    """python-mg writes no space at its ::."""
    return most_lines(bare_code(source), r"[^\s:]*::\S")


def _is_named_mg(source: Source) -> bool:
    return source.name.lower().endswith(".mg")


def read_guessed(source: Source, options: ReadOptions) -> Lexicon:
    before, after = _first_selectors(source)
    if after >= before and _is_tight(source) and not _is_named_mg(source):
        return _doubted(
            read_python_mg(source, options),
            source,
            "this lexicon is read as python-mg's, where x= selects on the right, though in "
            "Stabler's notation it selects on the left; confirm with --format python-mg",
        )
    return _doubted(
        read_mg(source, options),
        source,
        "this lexicon is read in Stabler's notation, where =x takes a complement on the right and "
        "x= on the left; confirm with --format mg or a %start line, or if it is python-mg's, which "
        "has them the other way round, give --format python-mg",
    )


def _doubted(lexicon: Lexicon, source: Source, message: str) -> Lexicon:
    doubt = GramlogWarning(message, source.at(lexicon.listing.entries[0].line))
    return replace(lexicon, warnings=(doubt, *lexicon.warnings))


def read_python_mg(source: Source, options: ReadOptions) -> Lexicon:
    items: list[Item] = []
    meanings: list[GramlogWarning] = []
    for line, found in _lines(source):
        tokens = re.compile(r"\S+").finditer(found.string, *found.span(2))
        features = tuple(
            _feature(token[0], index == 0, source.at(line, token.start() + 1))
            for index, token in enumerate(tokens)
        )
        if not features:
            raise GramlogError("this item has no features after its ::", source.at(line))
        if found[3] and not meanings:
            message = "the meanings after a second :: are ignored, here and on later lines"
            meanings.append(GramlogWarning(message, source.at(line, found.start(3) + 1)))
        words = () if not found[1] or found[1] in EMPTY_SIGNS else (found[1],)
        items.append(Item(words, features, line=line))
    lexicon = build_lexicon(items, [], source, options)
    lexicon = replace(lexicon, warnings=by_line(meanings, lexicon.warnings))
    before, after = _first_selectors(source)
    if before and not after and not _is_tight(source):
        message = (
            "in python-mg's notation every complement of this lexicon is on the left; "
            "if it is in Stabler's, give --format mg"
        )
        return _doubted(lexicon, source, message)
    return lexicon


def _lines(source: Source) -> Iterator[tuple[int, re.Match[str]]]:
    for line, text in enumerate(source.lines, 1):
        if code := _COMMENT.sub("", text).rstrip():
            found = _ITEM.fullmatch(code)
            if not found or has_invisible(code):
                message = "in python-mg's notation each line is an item, such as the::N= D"
                raise GramlogError(message + lookalike_hint(code), source.at(line))
            yield line, found


def _feature(text: str, is_first: bool, place: Place) -> Feature:
    if re.fullmatch(r"[\[(]?[0-9]*[./][0-9]+[\])]?|[\[(][0-9]+[\])]", text):
        raise GramlogError("python-mg's lexicons have no weights", place)
    if found := _FEATURE.fullmatch(text):
        before, name, after = found.groups()
        if {before, after} == {"", "="}:
            sided = FeatureKind.SELECT_RIGHT if after else FeatureKind.SELECT_LEFT
            return Feature(FeatureKind.SELECT if bool(after) == is_first else sided, name)
        if feature := marked(before, name, after):
            return feature
    message = "unknown feature mark; python-mg's features are x, x=, =x, +f, -f, =>x and x<="
    raise GramlogError(message, place)
