"""Read a word on each line, with a blank line after each sentence: plain columns, or CoNLL.

The word comes first, or after its number, and the tag follows it. In CoNLL-U and CoNLL-X the tag
is the coarse one, unless the file has none.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from gramlog.base.errors import GramlogError, Source, notify
from gramlog.learning.tagging.sentences import (
    CONLL_COLUMNS,
    NO_TAG,
    Column,
    SentenceOrError,
    TaggedSentence,
    cut_at_stops,
)
from gramlog.learning.treebanks.cleaning import one_token

Row = tuple[int, list[str]]  # a line's number, and its cells

_NUMBER = re.compile(r"[0-9]+([-.][0-9]+)?")
_ELEMENT = re.compile(r"</?[a-zA-Z][^<>\t]*>")  # <s> and the like, in a vertical file
_DECLARED = re.compile(r"#\s*global\.columns\s*=(.*)")
_WORD_HEADINGS = {"word", "words", "token", "tokens", "form"}
_TAG_HEADINGS = {"tag", "tags", "pos", "upos", "xpos", "postag", "pos_tag", "label"}
_LEAST_CONLL_WIDTH = 6


def has_columns(source: Source, separator: str | None) -> bool:
    """Tell whether most lines have one number of cells, which are not word/TAG."""
    has_tabs = _has_tabs(source)
    rows = [cells for block in _blocks(source.sample, has_tabs) for _, cells in block]
    if not rows:
        return False
    width, count = Counter(map(len, rows)).most_common(1)[0]
    if width > 2 and _are_numbered(rows):
        return True
    if width > 6 and all(cells[2].isdigit() for cells in rows[:-1] if len(cells) > 2):
        return True
    if separator or width < 2:
        return False
    if width == 2 and count == len(rows) and "\n\n" in source.text.strip():
        return True
    return 2 * count >= len(rows) and (has_tabs or (width < 5 and _looks_tagged(rows)))


def _are_numbered(rows: list[list[str]]) -> bool:
    return 2 * sum(bool(_NUMBER.fullmatch(cells[0])) for cells in rows) > len(rows)


def _looks_tagged(rows: list[list[str]]) -> bool:
    """Plain text may have as many words on each line. Tags are in capitals, or are few."""
    tags = [cells[1] for cells in rows if len(cells) > 1]
    in_capitals = 2 * sum(tag[0].isupper() or not tag[0].isalpha() for tag in tags) > len(tags)
    return in_capitals or (len(tags) > 20 and 2 * len(set(tags)) < len(tags))


def _has_tabs(source: Source) -> bool:
    lines = [line.strip() for line in source.sample.split("\n")]
    lines = [line for line in lines if line and line[0] not in "#<%"]
    return 2 * sum("\t" in line for line in lines) >= max(len(lines), 1)


def _blocks(text: str, has_tabs: bool) -> Iterator[list[Row]]:
    block: list[Row] = []
    for number, line in enumerate([*text.split("\n"), ""], 1):
        if line.startswith("%%"):  # a comment of TnT's
            continue
        line = line.rstrip()
        cells = line.split("\t") if has_tabs and "\t" in line else line.split()
        if " " in line and has_tabs:
            cells = [cell.strip() for cell in cells]
        if len(cells) > 2 and cells[0] and not any(cells[1:-1]):  # tabs that line up the tags
            cells = [cells[0], cells[-1]]
        if not line or cells[0] == "-DOCSTART-" or (line[0] == "<" and _ELEMENT.fullmatch(line)):
            if block and (line[:1] != "<" or line.startswith(("<s>", "<s ", "</s>", "</p>"))):
                yield block
                block = []
        elif line[0] != "#" or not _is_comment(line, cells, has_tabs, bool(block)):
            block.append((number, cells))


def _is_comment(line: str, cells: list[str], has_tabs: bool, is_inside: bool) -> bool:
    """Tell a comment from a row whose word is # or a hashtag."""
    if has_tabs:
        return "\t" not in line or line.startswith("# ")
    return not is_inside and (not 1 < len(cells) < 5 or "=" in cells or cells[1].islower())


def read_columns(source: Source, column: Column) -> Iterator[SentenceOrError]:
    blocks = list(_blocks(source.text, _has_tabs(source)))
    headings = [cell.lower() for cell in blocks[0][0][1]] if blocks else []
    if is_headed := bool(
        _WORD_HEADINGS.intersection(headings) and _TAG_HEADINGS.intersection(headings)
    ):
        del blocks[0][0]
    rows = [cells for block in blocks for _, cells in block]
    if not rows:
        return
    width = max(Counter(map(len, rows)).items(), key=lambda each: (each[1], each[0] > 1))[0]
    openers = [block[0][1] for block in blocks if block]  # each sentence must begin numbered too
    is_numbered = width > 2 and _are_numbered(rows) and _are_numbered(openers)
    word_at, tag_at = int(is_numbered), is_numbered + 1
    if declared := _DECLARED.match(source.text):
        word_at, column = _declared_columns(declared[1].lower().split(), column, rows, source)
    elif is_headed:
        word_at = next(at for at, name in enumerate(headings) if name in _WORD_HEADINGS)
        tag_at = next(at for at, name in enumerate(headings) if name in _TAG_HEADINGS)
    elif width > 6 and all(len(r) > 2 and r[1].isdigit() and r[2].isdigit() for r in rows):
        word_at, tag_at = 3, 4  # OntoNotes begins with a document, a part and a number
    elif column is None:
        tag_at = _column_of_tags(source, [row for row in rows if len(row) == width], word_at)
    if column is not None:
        tag_at = (CONLL_COLUMNS[column] if isinstance(column, str) else column) - 1
    if max(word_at, tag_at) >= width:
        raise GramlogError(f"{source.name} has no column {max(word_at, tag_at) + 1}, only {width}")
    if tag_at == word_at:
        word_at = int(tag_at == 0)
    if not is_numbered and len(blocks) == 1 and "\n\n" not in source.text.strip():
        words = ["".join(cells[word_at : word_at + 1]) for cells in rows]
        blocks = [blocks[0][part] for part in cut_at_stops(words, source)]
    for block in blocks:
        for part in _sentences(block) if is_numbered else [block]:
            if part:
                yield _sentence(source, part, width, word_at, tag_at)


def _declared_columns(
    names: list[str], column: Column, rows: list[list[str]], source: Source
) -> tuple[int, int]:
    """CoNLL-U Plus names its own. Give the index of the words, and the number of the tags."""

    def at(name: str) -> int:
        if name not in names:
            raise GramlogError(f"these columns have no {name.upper()}", source.at(1))
        return names.index(name)

    if column is None:
        filled = (
            name
            for name in CONLL_COLUMNS
            if name in names and any(row[at(name) :][:1] != [NO_TAG] for row in rows)
        )
        column = next(filled, "upos")
    return at("form"), at(column) + 1 if isinstance(column, str) else column


def _column_of_tags(source: Source, rows: list[list[str]], word_at: int) -> int:
    width = len(rows[0])
    if word_at and width >= _LEAST_CONLL_WIDTH:
        coarse, fine = (number - 1 for number in CONLL_COLUMNS.values())
        is_2009 = width > 12  # its fourth column is a second lemma
        return fine if is_2009 or all(row[coarse] == NO_TAG for row in rows) else coarse
    at = word_at + 1
    lettered = [row for row in rows if row[word_at].isalpha()]  # a mark is often its own tag
    alike = sum(row[at].lower() == row[word_at].lower() for row in lettered)
    if at + 1 < width and 2 * alike > len(lettered):
        message = (
            f"column {at + 1} of {source.name} looks like lemmas, so tags are read from the next"
        )
        notify(f"{message}; --tag-column says otherwise")
        return at + 1
    return at


def _sentences(block: list[Row]) -> Iterator[list[Row]]:
    """Drop CoNLL-U's rows like 1-2 and 1.1. Begin a new sentence where the numbering restarts."""
    rows = [row for row in block if row[1][0].isdigit() or not _NUMBER.fullmatch(row[1][0])]
    starts = [
        at for at in range(1, len(rows)) if rows[at][1][0] == rows[0][1][0] != rows[at - 1][1][0]
    ]
    return (rows[start:end] for start, end in pairwise([0, *starts, len(rows)]))


def _sentence(
    source: Source, rows: list[Row], width: int, word_at: int, tag_at: int
) -> SentenceOrError:
    for number, cells in rows:
        if len(cells) != width and len(cells) > word_at + 1:
            message = f"this line has {len(cells)} columns, but the others have {width}"
        elif len(cells) != width:
            message = f'the token "{cells[-1]}" has no tag: the other lines have {width} columns'
        elif not cells[word_at]:
            message = "this line has no word"
        elif cells[tag_at] in ("", NO_TAG):
            message = f'the token "{cells[word_at]}" has no tag in column {tag_at + 1}'
        else:
            continue
        return GramlogError(message, source.at(number))
    words, tags = (tuple(one_token(cells[at]) for _, cells in rows) for at in (word_at, tag_at))
    return TaggedSentence(words, tags, source, rows[0][0])
