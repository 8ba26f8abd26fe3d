"""Read the lines that .rules and .ot files share: classes, and changes with their contexts.

    V = a e i o u
    Voicing: [ptk] -> [bdg] / V _ V

Each letter, with its diacritics, is a symbol. Quotes make one symbol of several.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import product
from math import prod
from typing import NamedTuple
from unicodedata import normalize

from gramlog.base.errors import Source, did_you_mean
from gramlog.grammars.finite_state import algebra
from gramlog.grammars.finite_state.best_paths import best_paths
from gramlog.grammars.finite_state.determinisation import compacted
from gramlog.grammars.finite_state.native.minimisation import has_cycle
from gramlog.grammars.finite_state.native.nets import LIMITS, Net
from gramlog.grammars.finite_state.phonology.doubts import warn_of_doubts
from gramlog.grammars.finite_state.phonology.lines import Line, lines_of
from gramlog.grammars.finite_state.replacement import edge
from gramlog.grammars.finite_state.segments import SEGMENT
from gramlog.grammars.finite_state.symbols import EDGE, spelling
from gramlog.grammars.finite_state.xfst.tokens import Token

_CLOSERS = {"(": ")", "[": "]", "{": "}", "[^": "]"}
_LEAST = {"*": 0, "₀": 0, "₁": 1}
_FEATURE = re.compile(
    r"""\[(?:[^]\n]*,)?\s*(?:[-+−–±αβ]\ ?[A-Za-z]{2}|[αβ][A-Z]
    | (?i:voiced?|voiceless|nas(?:al)?|lab(?:ial)?|cor(?:onal)?|dor(?:sal)?|velar|palatal|place|long
    | high|low|back|front|round|tense|stress|syllabic|sonorant|lateral)\s*[],])""",
    re.VERBOSE,
)
_INDEX = "23456789₂₃₄₅₆₇₈₉⁰¹²³⁴ᵢⱼ"
_NAME = re.compile(r"[A-Z][a-z]{2,}")


class Item(NamedTuple):
    """A part of a pattern. A class or a list also has its `members`, in order."""

    net: Net
    token: Token
    members: tuple[Net, ...] = ()


class Change(NamedTuple):
    old: list[list[Item]]  # alternatives
    new: list[list[Item]] | None  # None if there is no arrow
    contexts: list[tuple[Net, Net]]


def joined(items: Sequence[Item]) -> Net:
    return algebra.concatenation(*(item.net for item in items))


def either(alternatives: Sequence[Sequence[Item]]) -> Net:
    return compacted(algebra.union(*map(joined, alternatives)))


def has_edge(net: Net) -> bool:
    return (EDGE, EDGE) in net.labels()


class Notation:
    """The classes of a file, and its other `lines`."""

    def __init__(self, source: Source) -> None:
        self._classes: dict[str, Item] = {}
        self._symbols: set[str] = set()  # capitals that are known to be no class
        self.lines: list[Line] = []
        lines = list(lines_of(source))
        self._later = {line.name for line in lines if line.is_class}
        for line in lines:
            self._define(line) if line.is_class else self.lines.append(line)
        warn_of_doubts(lines)

    def _define(self, line: Line) -> None:
        if line.name in self._classes:
            raise line.start.error(f"the class {line.name} is defined twice")
        words: list[list[Token]] = []
        depth = end = 0
        for token in line.tokens:
            if depth or token.kind not in (",", "|"):
                if not depth and (token.offset != end or not words):
                    words.append([])
                words[-1].append(token)
                end = token.offset + len(token.text)
            depth += (token.kind in _CLOSERS) - (token.kind in _CLOSERS.values())
        members: list[Net] = []
        for word in words:
            [items] = self._alternatives(word, "class")
            members += (len(items) == 1 and items[0].members) or [joined(items)]
            if len(words) == 1 and len(items) > 2 and all(t.kind == "symbol" for t in word):
                word[0].warn("this is one string; for a class of these letters, put spaces between")
        if not members:
            raise line.start.error(f"the class {line.name} has no member")
        self._classes[line.name] = Item(compacted(algebra.union(*members)), line.start, (*members,))

    def change(self, tokens: Sequence[Token]) -> Change:
        head, *rest = _parted(_without_phoneme_slashes(tokens), "/", most=2)
        old, *new = _parted(head, "arrow", most=2)
        if new and not (old and new[0]):
            raise head[len(old)].error("an arrow needs two sides; write ε for the empty string")
        contexts = []
        for context in _parted(rest[0], ",") if rest else ():
            if len(sides := _parted(context, "_", most=2)) < 2:
                raise (context or tokens)[0].error("a context needs _ for the place of the change")
            left, right = (either(self._alternatives(side, "context")) for side in sides)
            contexts.append((left, right))
        before = self._alternatives(old, "old")
        return Change(before, self._alternatives(new[0], "new") if new else None, contexts)

    def _alternatives(self, tokens: Sequence[Token], role: str) -> list[list[Item]]:
        stack: list[tuple[Token | None, list[list[Item]]]] = [(None, [[]])]
        for token in self._with_names(tokens):
            opener, alternatives = stack[-1]
            items = alternatives[-1]
            if token.kind in _CLOSERS:
                if _FEATURE.match(token.source.text, token.offset):
                    raise token.error("features are not read; list the segments in a class")
                if len(stack) > LIMITS.get().nesting:
                    raise LIMITS.get().reached("nesting", "these brackets go deeper")
                stack.append((token, [[]]))
            elif opener and token.kind == _CLOSERS[opener.kind]:
                stack.pop()
                stack[-1][1][-1].append(_group(opener, alternatives))
            elif token.kind == "|" or (opener and token.kind == ","):
                alternatives.append([])
            elif token.kind in _LEAST and items and role != "new":
                net = algebra.repeated(items[-1].net, _LEAST[token.kind], None)
                items[-1] = Item(net, token)
            else:
                items.append(self._item(token, role))
        if opener := stack[-1][0]:
            raise opener.error(f"this {opener.text} is never closed")
        return stack[0][1]

    def _with_names(self, tokens: Sequence[Token]) -> Iterator[Token]:
        """Join the letters of the longest name of a class. C0 is C₀."""
        names, end, after_name = sorted(self._later, key=len, reverse=True), 0, -1
        for token in tokens:
            text, at = token.source.text, token.offset
            if at < end:
                continue
            name = next((each for each in names if text.startswith(each, at)), "")
            if token.text[0] == "Ṽ" and "V" in names:  # the tilde was composed with the name
                name = "V"
            unknown = _NAME.match(text, at)
            if unknown and len(unknown[0]) > len(name) and token.kind == "symbol":
                if not name:
                    hint = did_you_mean(unknown[0], names)
                    raise token.error(f"the class {unknown[0]} is not defined{hint}")
                token.warn(f"{unknown[0]} is no class, so it is read as {name} and more letters")
            if name and token.kind == "symbol":
                token, end = token._replace(kind="name", text=name), at + len(name)
                after_name = end
            elif at == after_name and token.text in _INDEX:
                raise token.error(
                    "a class takes no index, and only ₀ and ₁ count repeats; "
                    "classes of two names, as in C1 = C, can be told apart"
                )
            elif at == after_name and token.text in "01":
                token = token._replace(kind="₀₁"[int(token.text)])
            yield token

    def _item(self, token: Token, role: str) -> Item:
        match token.kind:
            case "name" if token.text in self._classes:
                return _with_diacritics(self._classes[token.text]._replace(token=token))
            case "name":
                raise token.error(f"the class {token.text} must be defined before this one")
            case "symbol" if token.text.isascii() and token.text.isupper():
                self._require_known(token, role)
            case "empty":
                return Item(algebra.string([]), token)
            case "#":
                return Item(edge(), token)
            case "?":
                return Item(algebra.any_symbol(), token)
            case "quoted":
                self._symbols.add(token.text[1:-1])
                return Item(algebra.string([token.text[1:-1]]), token)
        if token.kind != "symbol":
            raise token.error(f"{token.text} cannot stand here; for the symbol, put it in quotes")
        return Item(algebra.string([token.text]), token)

    def _require_known(self, token: Token, role: str) -> None:
        """A capital may be an archiphoneme, or a class that was never defined."""
        if token.text not in self._symbols and role != "class":
            cure = f'define it as {token.text} = ..., or write "{token.text}" for the symbol'
            if role == "context":
                raise token.error(f"the class {token.text} is not defined; {cure}")
            token.warn(f"{token.text} is no class, so it is taken for a symbol; {cure}")
        self._symbols.add(token.text)


def _with_diacritics(item: Item) -> Item:
    """Vː has the members of V, each with the length mark."""
    token = item.token
    last = SEGMENT.match(token.source.text, token.offset + len(token.text) - 1)
    assert last is not None
    if not (marks := last[0].replace("Ṽ", "V\u0303")[1:]):
        return item
    if item.net.is_open or has_cycle(item.net):
        raise token.error("a class takes a diacritic only if it lists its members")

    def marked(member: Net) -> Iterator[Net]:
        for labels, _ in best_paths(member):
            symbols = [spelling(symbol) for symbol, _ in labels]
            yield algebra.string([*symbols[:-1], normalize("NFC", "".join(symbols[-1:]) + marks)])

    members = tuple(algebra.union(*marked(member)) for member in item.members)
    return Item(compacted(algebra.union(*members)), token, members)


def _without_phoneme_slashes(tokens: Sequence[Token]) -> Sequence[Token]:
    """/t/ -> [d] is t -> [d]."""
    arrow = next((place for place, token in enumerate(tokens) if token.kind == "arrow"), 0)
    if arrow > 2 and tokens[0].kind == tokens[arrow - 1].kind == "/":
        return [*tokens[1 : arrow - 1], *tokens[arrow:]]
    return tokens


def _parted(tokens: Sequence[Token], kind: str, most: int | None = None) -> list[list[Token]]:
    parts: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token.kind in _CLOSERS) - (token.kind in _CLOSERS.values())
        if token.kind != kind or depth > 0:
            parts[-1].append(token)
        elif len(parts) == most:
            raise token.error(f"a second {token.text} cannot stand here")
        else:
            parts.append([])
    return parts


def _group(opener: Token, alternatives: list[list[Item]]) -> Item:
    if not any(alternatives):
        raise opener.error("these brackets are empty; write ε for the empty string")
    if opener.kind == "(":
        return Item(either([*alternatives, []]), opener)
    if len(alternatives) == 1:  # [ptk]
        if opener.kind == "{" and len(alternatives[0]) > 1:
            raise opener.error("put commas between the members, as in {p, t, k}")
        alternatives = [[item] for item in alternatives[0]]
    if opener.kind == "[^":
        return Item(algebra.difference(algebra.any_symbol(), either(alternatives)), opener)
    members = [
        member
        for items in alternatives
        for member in (len(items) == 1 and items[0].members) or [joined(items)]
    ]
    return Item(either(alternatives), opener, tuple(members))


def pairs_of(change: Change) -> Net:
    """Give the transducer that rewrites one match."""
    assert change.new is not None
    for item in (item for side in (change.old, change.new) for items in side for item in items):
        if has_edge(item.net):
            raise item.token.error("the edge of a word cannot change; put # in the context")
    nets = (net for old in change.old for new in change.new for net in _crossed(old, new))
    return compacted(algebra.union(*nets))


def _crossed(old: list[Item], new: list[Item]) -> Iterator[Net]:
    """Pair classes member by member, as in {p, t} -> {b, d}.

    A class on the right goes with the one of its name on the left, or else with the next free one.
    """
    lists = [place for place, item in enumerate(old) if len(item.members) > 1]
    follows: dict[int, int] = {}
    for place, item in enumerate(new):
        if len(item.members) < 2 or not lists:
            continue
        name = item.token.text if item.token.kind == "name" else None
        choices = [each for each in lists if old[each].token.text == name] or lists
        chosen = next((each for each in choices if each not in follows.values()), choices[-1])
        if len(old[chosen].members) != len(item.members):
            sizes = f"{len(old[chosen].members)} members cannot be paired with {len(item.members)}"
            raise item.token.error(f"{sizes}; for a free choice, put | between the outputs")
        follows[place] = chosen
    tied = sorted(set(follows.values()))
    if prod(len(old[place].members) for place in tied) > LIMITS.get().rules:
        raise LIMITS.get().reached("rules", "the classes of this rule make more")
    for choice in product(*(range(len(old[place].members)) for place in tied)):
        picked = dict(zip(tied, choice, strict=True))
        upper = [x.members[picked[n]] if n in picked else x.net for n, x in enumerate(old)]
        lower = [
            x.members[picked[follows[n]]] if n in follows else x.net for n, x in enumerate(new)
        ]
        yield algebra.cross(algebra.concatenation(*upper), algebra.concatenation(*lower))
