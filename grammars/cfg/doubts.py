"""Warn of spellings that have two readings. Each warning names both, and how to choose.

T -> (E)      N -> dog, cat      S -> Np VP      S -> aSb      A -> a A | epsilon
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import chain

from gramlog.base.errors import GramlogWarning, Place
from gramlog.base.graphs import reachable
from gramlog.base.wording import with_count
from gramlog.grammars.cfg.bare_notation import joined_symbols
from gramlog.grammars.cfg.statements import Alternative, Group, Statements, within
from gramlog.grammars.notation.empty import DOUBTFUL_ENDS, DOUBTFUL_NAMES
from gramlog.grammars.notation.spelling import QUOTED_OR_COMMENT

_CATEGORY = re.compile(r"(?:[NVPADCIT]|Adj|Adv|ADJ|ADV)P|[NVP]|Det|DET|Adj|Adv|Aux|Noun|Verb|Prep")
_RANGE = re.compile(r"\.\.\.?|…|a-z|A-Z|[01]-9|\w\.\.\.?\w|\w…\w")
_COMMENT = re.compile(r"//|/\*|--(?!>)|;;|%")
_KEYWORDS = ("if", "while", "for", "switch", "until")
_QUOTE = "quote every word"
_FEW = 3  # a warning lists no more labels than this

_Doubt = tuple[str, str]
"""A kind of doubt, and its message."""


class Doubts:
    """`undefined` has the first alternative of each bare symbol with no rule."""

    def __init__(
        self, statements: Statements, undefined: Mapping[str, Alternative], quoted: int
    ) -> None:
        self._statements, self._undefined, self._quoted = statements, undefined, quoted
        self._reading = "a nonterminal with no rule" if quoted else "a word"
        self._cure = "quote it" if quoted else _QUOTE
        self._rules: dict[str, list[Alternative]] = defaultdict(list)
        for each in statements.alternatives:
            self._rules[each.head].append(each)
        self._heads = {head.casefold(): head for head in self._rules}
        self._joined = joined_symbols(statements, undefined, False)
        self.explained: set[str] = set()  # the symbols that a warning accounts for

    def warnings(self, has_groups: bool) -> list[GramlogWarning]:
        """Give the first of each kind, with a count of the others."""
        kinds: dict[str, list[tuple[str, Place]]] = defaultdict(list)
        for symbol, alternative in self._undefined.items():
            if doubt := self._of_punctuation(symbol, alternative) or self._of_name(
                symbol, alternative
            ):
                self.explained.add(symbol)
                kinds[doubt[0]].append((doubt[1], self._statements.place(symbol, alternative.line)))
        of_groups = self._of_groups() if has_groups else ()
        for (kind, message), place in chain(of_groups, self._of_double_bars()):
            kinds[kind].append((message, place))
        unquoted = [s for s in self._undefined if s not in self.explained and not s[0].isupper()]
        if (
            self._quoted
            and len(unquoted) > 1
            and (self._quoted <= len(unquoted) or self._has_lexicon(unquoted))
        ):
            rest = [s for s in self._undefined if s not in self.explained]
            self.explained.update(rest)
            listed = ", ".join(rest[:_FEW]) + f" and {len(rest) - _FEW} more" * (len(rest) > _FEW)
            message = (
                f"some words of this file are in quotes, so {listed} are read as nonterminals "
                "with no rule, not as words: quote the rest too, or none"
            )
            kinds["quotes"] = [
                (message, self._statements.place(rest[0], self._undefined[rest[0]].line))
            ]
        return [
            GramlogWarning(with_count(found[0][0], len(found)), found[0][1])
            for found in kinds.values()
        ]

    def _has_lexicon(self, unquoted: list[str]) -> bool:
        """Tell whether the labels have capitals and `unquoted` has none, as words would."""
        return all(not head.islower() for head in self._rules) and all(map(str.islower, unquoted))

    def _says(self, kind: str, symbol: str, other: str, cure: str) -> _Doubt:
        message = f"{symbol} is read as {self._reading}, not as {other}: {cure}"
        return kind, f"{message}; if it is a word, {self._cure}"

    def _of_punctuation(self, symbol: str, alternative: Alternative) -> _Doubt | None:
        parts = alternative.parts
        at = parts.index(symbol) if symbol in parts else 0
        is_only = len(self._rules[alternative.head]) == 1
        has_labels = any(isinstance(each, str) and each in self._rules for each in parts)
        if symbol[-1] in ";." and (symbol[:-1] in self._rules or re.fullmatch(r".*\w;", symbol)):
            return self._says(
                "end", symbol, f"{symbol[:-1]} and the end of the rule", f'leave out "{symbol[-1]}"'
            )
        if self._quoted and symbol in (";", ".") and at == len(parts) - 1:
            return self._says("end", symbol, "the end of the rule", "leave it out")
        is_long_comment = symbol.startswith(("/*", "//")) and len(parts) != 3  # not E // T
        if at and _COMMENT.match(symbol) and (is_long_comment or self._is_remark(alternative, at)):
            self.explained.update(each for each in parts[at:] if isinstance(each, str))
            return self._says(
                "comment", symbol, "the start of a comment", 'begin a comment with "#"'
            )
        is_list = (
            len(parts) > 2
            and not has_labels
            and set(parts[1::2] if all(isinstance(p, str) for p in parts) else ()) == {symbol}
        )
        if (
            re.search(r"[^\W\d],|\w,$|^\\(?:mid|vert)$", symbol)
            or (is_list and symbol in ("/", ",", ";", "or") and (is_only or symbol == "/"))
            or (
                is_only
                and len(parts) == 1
                and symbol.islower()
                and re.fullmatch(r"\w+(/\w+)+", symbol)
            )
        ):
            cure = 'put "|" between alternatives, and only a space between symbols in a row'
            return self._says("list", symbol, "part of a list", cure)
        if _RANGE.fullmatch(symbol) and (
            (len(symbol) > 1 and symbol[0].isalnum()) or self._is_amid(alternative)
        ):
            return self._says("range", symbol, "a range", "list them all, or write one as /[0-9]/")
        if (
            symbol == ")"
            and parts[at + 1 : at + 2] in (["*"], ["+"], ["?"])
            and re.search(r"\s\)[*+?](?!\S)", self._statements.source.at(alternative.line).text)
        ):
            self.explained.update("(*+?")
            return self._says(
                "spaced",
                symbol,
                "the end of a group",
                "let brackets touch what they hold, as in (A B)*",
            )
        if (
            symbol in ("+", "-")
            and 0 < at < len(parts) - 1
            and all(_CATEGORY.fullmatch(str(parts[at + side])) for side in (-1, 1))
            and parts[at - 1] != alternative.head != parts[at + 1]
        ):
            return self._says("plus", symbol, '"followed by"', "leave it out")
        before = str(parts[at - 1]) if at else ""
        if symbol == "*" and len(before) > 1 and _CATEGORY.fullmatch(before):
            return self._says("star", symbol, f"any number of {before}", f"write {before}*")
        if re.fullmatch(r"\w+[?+]", symbol) and not self._quoted and len(parts) > 1:
            other = (
                f"an optional {symbol[:-1]}"
                if symbol[-1] == "?"
                else f"one or more of {symbol[:-1]}"
            )
            return self._says("operator", symbol, other, f"write ({symbol[:-1]}){symbol[-1]}")
        if re.fullmatch(r"/\w+/", symbol) and not self._quoted and len(symbol) > 5:
            return self._says("slashes", symbol, "a regular expression", "leave out the slashes")
        return None

    def _is_remark(self, alternative: Alternative, at: int) -> bool:
        """Tell whether prose follows this position, as after a comment sign and not an operator."""
        after = alternative.parts[at + 1 :]
        words = [s for s in after if isinstance(s, str) and s in self._undefined and s.isalpha()]
        return 2 * len(words) > len(after) and (len(words) > 1 or len(words[0]) > 3)

    def _is_amid(self, alternative: Alternative) -> bool:
        """Dots mean "and so on" in `a | b | ...`, but are a word in `. | ! | ...`."""
        others = [each.parts for each in self._rules[alternative.head] if each is not alternative]
        return len(alternative.parts) > 1 or any(
            str(p[0]).strip("'\"").isalnum() for p in others if p
        )

    def _of_name(self, symbol: str, alternative: Alternative) -> _Doubt | None:
        folded, head = symbol.casefold(), alternative.head
        if len(alternative.parts) == 1 and self._may_mean_empty(symbol, head):
            return self._says("empty", symbol, "the empty string", "write ε or ''")
        if symbol in self._joined:
            cure = "put spaces between its symbols, or use --letters"
            return self._says("joined", symbol, " ".join(self._joined[symbol]), cure)
        if self._quoted:  # `assemble` says that it has no rule
            return None
        label = (
            self._heads.get(folded)
            or self._heads.get(folded.strip("<>"))
            or self._heads.get(f"<{folded}>")
        )
        if (
            label
            and label != head
            and len(symbol) > 1
            and (not symbol.islower() or label not in self._used)
            and not self._is_word_of(symbol, label)
        ):
            return self._says("case", symbol, f"the nonterminal {label}", "spell both alike")
        is_angled = re.fullmatch(r"<\w.*>", symbol) and head[0] == "<"
        if is_angled or (
            _CATEGORY.fullmatch(symbol) and self._has_plain_words and self._is_linguistic
        ):
            return self._says("label", symbol, "a nonterminal", "give it a rule")
        return None

    def _is_word_of(self, symbol: str, label: str) -> bool:
        """Tell that `noun` is no slip for `Noun`: that has it as a word, or is the start."""
        is_start = label == self._statements.alternatives[0].head and symbol.islower()
        return is_start or any(symbol in each.parts for each in self._rules[label])

    def _may_mean_empty(self, symbol: str, head: str) -> bool:
        folded = symbol.casefold()
        others = [each.parts for each in self._rules[head] if each.parts != [symbol]]
        if folded in DOUBTFUL_NAMES:
            return not any(parts in (["alpha"], ["delta"]) for parts in others)
        if folded not in DOUBTFUL_ENDS or symbol == "E":
            return False
        is_only_short = all(len(parts) > 1 for parts in others)
        is_recursive = any(head in parts for parts in others)
        is_sign = symbol in ("Ø", "EMPTY") or (symbol in ("ø", "λ") and len(others) < _FEW)
        return bool(self._quoted) or is_sign or (is_only_short and is_recursive)

    @cached_property
    def _children(self) -> dict[str, set[str]]:
        return {
            head: {s for each in rules for s in within(each.parts) if isinstance(s, str)}
            for head, rules in self._rules.items()
        }

    @cached_property
    def _used(self) -> set[str]:
        return set().union(*self._children.values())

    @cached_property
    def _has_plain_words(self) -> bool:
        """Tell whether most terminals are in lower case. If not, they may well be tags."""
        return 2 * sum(map(str.islower, self._undefined)) >= len(self._undefined)

    @cached_property
    def _is_linguistic(self) -> bool:
        return any(_CATEGORY.fullmatch(head) for head in self._rules)

    def _of_double_bars(self) -> Iterator[tuple[_Doubt, Place]]:
        message = "|| is read as two bars with an empty rule between them: write | or | ε |"
        for line in (each.line for each in self._statements.alternatives if not each.parts):
            text = self._statements.source.lines[line - 1]
            if "||" in re.sub(QUOTED_OR_COMMENT, " ", text):
                place = self._statements.place("||", line)
                yield ("bars", f"{message}; if it is a word, {self._cure}"), place

    def _of_groups(self) -> Iterator[tuple[_Doubt, Place]]:
        for alternative in self._statements.alternatives:
            for before, part in zip([None, *alternative.parts], alternative.parts, strict=False):
                if not isinstance(part, Group) or part.operator:
                    continue
                if doubt := self._of_group(part, alternative, before in _KEYWORDS):
                    yield doubt, part.place

    def _of_group(
        self, group: Group, alternative: Alternative, follows_keyword: bool
    ) -> _Doubt | None:
        inside = [each for each in within([group]) if isinstance(each, str)]
        if group.opening == "{":
            if len(group.alternatives) > 1 or self.explained.intersection(inside):
                return None
            return "braces", (
                "these braces are read as a choice of one, not as repetition or as words: "
                "write (A B)* to repeat, and { A B } with spaces, or quotes, for the words"
            )
        head = alternative.head
        wraps_itself = inside == [head] and alternative.parts[0] is group
        if len(alternative.parts) == 1 and not wraps_itself:
            wraps_itself = head in reachable(inside, lambda label: self._children.get(label, ()))
        if not wraps_itself and (self._quoted or not (group.touches or follows_keyword)):
            return None
        words = "'(' E ')' with quotes" if self._quoted else "( E ) with spaces"
        return "brackets", (
            'these brackets are read as an optional part, not as the words "(" and ")": '
            f"write {words} for the words, or (E)? for an optional part"
        )
