"""Read the files that other parsers take: one rule a line, its symbols set apart by spaces alone.

0.7   NP   Det N              a .gr file
0.7 NP --> Det N              Mark Johnson's .lt; ccpc's .pcfg, which quotes its words
NP->[Det _tea] : 0.7          earleyx, where a word begins with an underscore
NP -> Det N ; 0.7             after a line such as TOP ; 1.0, which names the start symbol
NP Det N 0.7
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from gramlog.base.errors import GramlogError, GramlogWarning, Source
from gramlog.grammars.cfg.grammar import Cfg
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.notation.assembly import assemble, by_line
from gramlog.grammars.notation.rule_weights import UNWEIGHTED, RuleWeights
from gramlog.grammars.notation.spelling import ARROW, is_quoted, read_quoted
from gramlog.grammars.notation.start_symbol import Declared, choose_start
from gramlog.grammars.notation.weights import NUMBER, counts_up
from gramlog.grammars.pmcfg import Ref, Rule

_WEIGHT = rf"(?P<weight>{NUMBER})"
_PRIOR = rf"(?:(?P<prior>{NUMBER})\s+)?"
_BEFORE = rf"(?:\[(?![0-9]+\].*::=)|\((?![0-9]+\)))?{_WEIGHT}[\]):]?"
_EARLEYX = re.compile(rf"\s*{_PRIOR}(?P<head>\S+?)->\[(?P<right>.*)\]\s*:\s*{_WEIGHT}\s*")
_ARROWED = re.compile(
    rf"\s*(?![0-9]+[.):]\s){_BEFORE}\s+{_PRIOR}(?!{ARROW})(?P<head>\S+?)\s*{ARROW}(?P<right>.*)"
)
_NO_ARROW = rf"(?!.*(?:\s{ARROW}(?!\S)|\w{ARROW}\w))"
_COLUMNS = re.compile(rf"{_NO_ARROW}\s*{_WEIGHT}\s+(?P<head>\S+)(?P<right>(?:\s.*)?)")
_WEIGHT_LAST = re.compile(
    rf"(?!.*(?:{ARROW}|\s::|::\s|=>|<-|:-|\|\|\||\S\(|\(\S))"
    rf"\s*(?P<head>\S+)(?P<right>(?:\s+\S+)+)\s+{_WEIGHT}\s*"
)
_NO_WEIGHT = re.compile(rf"\s*(?P<head>\S+?)\s*{ARROW}(?P<right>.*)")
_SEMICOLON = re.compile(rf"\s*(?P<head>\S+?)\s*{ARROW}(?P<right>.*);\s*{_WEIGHT}\s*")
_START_WEIGHT = re.compile(r"(?m)^[^\S\n]*([^\s;#]+)[^\S\n]*;[^\S\n]*1(?:\.0*)?[^\S\n]*$")
_EXAMPLES = {
    _EARLEYX: "NP->[Det _tea] : 0.7",
    _ARROWED: "0.7 NP --> Det N",
    _COLUMNS: "0.7 NP Det N",
    _WEIGHT_LAST: "NP Det N 0.7",
    _SEMICOLON: "NP -> Det N ; 0.7",
}
_STARTS = ("ROOT", "START", "TOP")  # the start symbol of a file of columns, on whatever line
_TOKEN = re.compile(r"""(?:"[^"]*"|'[^']*')(?!\S)|\S+""")
_COMMENT = re.compile(r"^\s*(?:#(?!->\[)|//).*|\(\*.*?\*\)")
_LATE_COMMENT = re.compile(r"\s#.*")
_DIRECTIVE = re.compile(r"\s*%\s*start\s+(\S+)(?:\s+#.*)?\s*")
_RECIPE = re.compile(r"-->.*\[\s*(?:\d+\s*,\s*\d+\s*[;\]]|Epsilon)")
_SAMPLE = 200  # lines, spread over the file, which are enough to tell its layout


class _Row(NamedTuple):
    head: str
    right: str
    weight: str | None
    line: int
    column: int  # of the weight


def recognises(source: Source) -> bool:
    """Tell whether most lines have one of the layouts, and the file is no MCFG of ccpc's."""
    return _layout(source) is not None and not _RECIPE.search(source.text)


def _layout(source: Source) -> re.Pattern[str] | None:
    step = len(source.lines) // _SAMPLE + 1
    lines = [_COMMENT.sub("", line[:2000]) for line in source.lines[::step]]
    lines = [line for line in lines if line.strip() and not _DIRECTIVE.fullmatch(line)]
    for layout in _EXAMPLES:
        matches = sum(layout.fullmatch(line) is not None for line in lines)
        is_optional = layout is _ARROWED and _weights_are_optional(source)
        if matches and (is_optional or 2 * matches >= len(lines)):
            return layout if layout is not _SEMICOLON or _START_WEIGHT.search(source.text) else None
    return None


def _weights_are_optional(source: Source) -> bool:
    return source.name.lower().endswith(".lt")


def read_rule_table(source: Source, options: ReadOptions) -> Cfg:
    return _Reader(source, _layout(source) or _COLUMNS).read(options)


class _Reader:
    def __init__(self, source: Source, layout: re.Pattern[str]) -> None:
        self._source, self._layout = source, layout
        self._warnings: dict[str, GramlogWarning] = {}
        self._starts: list[Declared] = []

    def read(self, options: ReadOptions) -> Cfg:
        source = self._source
        rows = [row for each in enumerate(source.lines, 1) if (row := self._row(*each))]
        is_numbered = len(rows) > 2 and counts_up([row.weight or "" for row in rows])
        if is_numbered:
            self._warn(
                "these numbers count up, so they are read as the rules' numbers, not as weights; "
                "write weights as 1.0, 2.0, and numbers as 1., 2.",
                rows[0].line,
            )
        weights, rules = RuleWeights(source), []
        heads = {row.head for row in rows}
        for row, side in zip(rows, self._right_sides(rows, heads, is_numbered), strict=True):
            weight = UNWEIGHTED
            if row.weight and not is_numbered:
                weight = weights.read(row.weight, row.line, row.column)
            elif not _weights_are_optional(source):
                weights.missing(row.line, 0)
            rules += [Rule(row.head, *each, weight[0], row.line, weight[1]) for each in side]
        weights.require_all_or_none()
        if self._layout in (_COLUMNS, _WEIGHT_LAST) and len(heads) > 1:
            self._require_nonterminals(rules)
        start, place, rivals = choose_start(options.start or None, self._starts)
        if start is None and self._layout is not _ARROWED:
            start = next((each for each in _STARTS if each in heads), None)
        grammar, warnings = assemble(
            rules, source, weighted=weights.any_given, start=start, start_place=place
        )
        return Cfg(grammar, warnings=by_line(self._warnings.values(), rivals, warnings))

    def _require_nonterminals(self, rules: Sequence[Rule]) -> None:
        """Warn if no rule uses another: any table with a column of numbers has this layout."""
        if not any(rule.body for rule in rules):
            example = _EXAMPLES[self._layout]
            message = f"these lines are read as rules such as {example}, but none uses another"
            self._warn(f"{message}: is the left side in another column?", rules[0].line)

    def _warn(self, message: str, line: int) -> None:
        self._warnings.setdefault(message, GramlogWarning(message, self._source.at(line)))

    def _row(self, line: int, text: str) -> _Row | None:
        if "#" in text or "(*" in text or "//" in text:
            text = _COMMENT.sub("", text)
            if self._layout is _WEIGHT_LAST and not _WEIGHT_LAST.fullmatch(text):
                text = _LATE_COMMENT.sub("", text)
        if not text.strip():
            return None
        if found := self._layout.fullmatch(text):
            if found.groupdict().get("prior"):
                self._warn("of this rule's two numbers, one is a prior, which is left out", line)
            return _Row(
                found["head"], found["right"], found["weight"], line, found.start("weight") + 1
            )
        if found := _DIRECTIVE.fullmatch(text) or _START_WEIGHT.fullmatch(text):
            self._starts.append((found[1], self._source.at(line)))
            return None
        if self._layout is _ARROWED and (found := _NO_WEIGHT.fullmatch(text)):
            return _Row(found["head"], found["right"], None, line, 0)
        message = f"this line is not laid out as the others are, such as {_EXAMPLES[self._layout]}"
        raise GramlogError(f'{message}; a comment begins with "#"', self._source.at(line))

    def _right_sides(
        self, rows: Sequence[_Row], heads: set[str], has_alternatives: bool
    ) -> list[list[tuple[tuple[str, ...], tuple[tuple[str | Ref, ...]]]]]:
        """Give the body and components of each alternative of each row."""
        if self._layout is _EARLEYX:
            sides = [row.right.split() for row in rows]
            words = {s: s[1:] for side in sides for s in side if s[0] == "_" and len(s) > 1}
        else:
            sides, words = self._symbols_and_words(rows, heads)
        result = []
        for row, side in zip(rows, sides, strict=True):
            alternatives: list[tuple[list[str], list[str | Ref]]] = [([], [])]
            for symbol in side:
                body, items = alternatives[-1]
                if symbol == "|" and symbol not in heads and len(side) > 1:
                    if has_alternatives:
                        alternatives.append(([], []))
                        continue
                    message = (
                        '"|" is read as a symbol here, not as "or": give each alternative '
                        "a line and a weight of its own"
                    )
                    self._warn(message, row.line)
                if symbol not in words:
                    items.append(Ref(len(body), 0))
                    body.append(symbol)
                elif words[symbol]:
                    items.append(words[symbol])
            result.append([(tuple(body), (tuple(items),)) for body, items in alternatives])
        return result

    def _symbols_and_words(
        self, rows: Sequence[_Row], heads: set[str]
    ) -> tuple[list[list[str]], dict[str, str]]:
        """Quotes mark words only if most words have them: a treebank has the words ' and ''."""
        sides = [_without_comment(row.right.split(), heads) for row in rows]
        symbols = {symbol for side in sides for symbol in side} - heads
        in_quotes = [s for s in symbols if len(s) > 2 and s[0] == s[-1] and s[0] in "'\""]
        empty = dict.fromkeys({"ε", "ϵ", "∅"} - heads, "")
        if not in_quotes or 2 * len(in_quotes) < len(symbols - set(empty)):
            return sides, {symbol: symbol for symbol in symbols} | empty
        sides = [_without_comment(_TOKEN.findall(row.right), heads) for row in rows]
        lines = {s: row.line for row, side in zip(rows, sides, strict=True) for s in side}
        words = {
            symbol: read_quoted(symbol, lambda each: self._source.at(lines[each])).strip()
            for symbol in lines
            if symbol not in heads and is_quoted(symbol) and symbol[-1] in "'\"’”" and symbol[1:]
        }
        return sides, words | empty


def _without_comment(tokens: list[str], heads: set[str]) -> list[str]:
    """A lone # is a word, as in a treebank, and a label if it has rules."""
    if tokens == ["#"]:
        return tokens
    comments = (at for at, token in enumerate(tokens) if token[0] == "#" and token not in heads)
    return tokens[: next(comments, None)]
