"""Turn the categories of a rule, as they are written, into one graph."""

import re
from collections.abc import Iterator, Sequence

from lark import Token

from gramlog.base.errors import (
    GramlogError,
    GramlogWarning,
    LimitError,
    Source,
    did_you_mean,
)
from gramlog.base.files import nfc
from gramlog.base.limits import Limits
from gramlog.grammars.features.graphs import NAME, SLASH, Atom, Graph, Signature, encode
from gramlog.grammars.features.syntax import WrittenGroup, WrittenStructure
from gramlog.grammars.features.unification import LARGEST
from gramlog.grammars.features.values import Template, Unread, Value, filled, group, names_in
from gramlog.grammars.notation.repeats import folded
from gramlog.grammars.semantics.terms import Term, symbol

_SIMPLE = re.compile(r"""(?=\S)(?:'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|‘[^’]*’|“[^”]*”|[^,])+""")
_ESCAPE = re.compile(
    r"\\(?:(u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|x[0-9a-fA-F]{2}|N\{[ -~]+?\}|[0-7]{1,3}|[abfnrtv])|(.))"
)
_CONSTANTS = {"True": True, "False": False, "None": None}
_STRING = re.compile(r"""(?<![\w)])(?:'[^']*'|"[^"]*")""")
_OLD_APPLICATION = re.compile(r"(?<=^<)app\((\?\w+)\s*,\s*(\?\w+)\)(?=>$)")  # NLTK's, for ?f(?x)


def name_of(category: WrittenStructure) -> str:
    return category.opening.rpartition(")")[2].strip().removesuffix("[")


def _unescaped(escape: re.Match[str]) -> str:
    """NLTK reads a value as a Python string. What is no escape there stands for itself."""
    if escape[2]:
        return escape[2]
    try:
        if escape[1].isdigit():
            return chr(int(escape[1], 8))
        character = escape[0].encode().decode("unicode_escape")
        character.encode()  # half a surrogate pair is no text
    except UnicodeError:
        return escape[1]
    return character


def _constant(text: str) -> Value:
    if text[0] in "'\"‘“":
        return nfc(_ESCAPE.sub(_unescaped, text[1:-1]))
    return int(text) if re.fullmatch(r"-?[0-9]{1,18}", text) else _CONSTANTS.get(text, text)


def _item(token: Token) -> Value:
    return symbol(str(token)) if token[0] == "?" else _constant(str(token))


class Encoder:
    """Numbers features and atoms as it meets them."""

    def __init__(self, limits: Limits, meanings: bool = True) -> None:
        self._limits, self._meanings = limits, meanings
        self._of_variables: list[GramlogWarning] = []
        self._of_terms: list[GramlogWarning] = []
        self.has_values = False  # terms, tuples or sets
        self._features = {SLASH: 0, NAME: 1}
        self._atoms: dict[tuple[type, Atom], int] = {}
        self._simple: dict[str, tuple[int, int | str]] = {}

    def signature(self) -> Signature:
        return Signature(tuple(self._features), tuple(atom for _, atom in self._atoms))

    def warnings(self) -> list[GramlogWarning]:
        return [*folded(self._of_terms), *folded(self._of_variables)]

    def graph(self, parts: Sequence[WrittenStructure | None], number: int, source: Source) -> Graph:
        """The roots are the parts (0 for None), a structure of all variables, and `number`."""
        rule = _Rule(self, source, self._limits)
        roots = [0 if part is None else rule.category(part) for part in parts]
        self._of_variables += rule.doubts()
        rule.nodes.append(dict(enumerate(rule.variables.values(), 2)))
        size = len(roots) + 3 + sum(1 + 2 * len(node or ()) for node in rule.nodes)
        self.require_room(max(size, number), source)
        return encode([*roots, -len(rule.nodes), number], rule.nodes)

    def require_room(self, number: int, source: Source) -> None:
        """Check that a cell can hold this number, and that of each atom and feature."""
        if max(number, len(self._atoms), len(self._features)) >= LARGEST:
            raise LimitError(
                f"{source.name}: reached the limit of {LARGEST:,} rules, values or features"
            )

    def feature(self, name: str) -> int:
        return self._features.setdefault(name, len(self._features))

    def atom(self, atom: Atom) -> int:
        return self._atoms.setdefault((type(atom), atom), len(self._atoms))

    def value(self, text: str) -> int | str:
        """Give the number of an atom, or the name of a variable."""
        return text if text[0] == "?" else self.atom(_constant(text))

    def computed(self, written: Token | WrittenGroup, source: Source) -> tuple[int, list[str]]:
        """Give the atom of a term, a tuple or a set, and the variables if it is a template."""
        self.has_values = True
        first, last = (written,) * 2 if isinstance(written, Token) else written[::3]
        text = source.text[first.start_pos : last.end_pos]
        if not self._meanings and (first is last or "<" in _STRING.sub("", text)):
            return self.atom(Unread(text)), []
        value = self._read(written, source)
        variables = [name for name in names_in(value) if name[0] == "?"]
        numbers = {name: symbol(f"?{n}") for n, name in enumerate(variables)}
        value = filled(value, numbers, self._limits, source.at_token(first))
        return self.atom(Template(value) if variables else value), variables

    def _read(self, written: Token | WrittenGroup, source: Source) -> Value:
        done: list[Value] = []
        stack = [(written, 0)]  # with its depth, or -1 once its items are read
        while stack:
            part, depth = stack.pop()
            if isinstance(part, Token):
                done.append(self._term(part, source) if part.type == "TERM" else _item(part))
            elif depth > self._limits.nesting:
                raise self._limits.reached("nesting", "", source.at_token(part.opening))
            elif depth >= 0:
                stack += [(part, -1), *((item, depth + 1) for item in part.items[::-1])]
            else:
                first = len(done) - len(part.items)
                done[first:] = [group(part.opening + part.closing, done[first:], part.is_joined)]
        return done[0]

    def _term(self, token: Token, source: Source) -> Term:
        from gramlog.grammars.semantics.reader import read_term

        text = _OLD_APPLICATION.sub(r"\1(\2)", token)[1:-1]
        return read_term(text, lambda offset: source.at_token(token, offset + 1), self._of_terms)

    def simple(self, text: str) -> tuple[int, int | str]:
        """Read `+AUX` or `NUM=sg`."""
        if text not in self._simple:
            name, equals, value = map(str.strip, text.partition("="))
            if equals:
                self._simple[text] = self.feature(name), self.value(value)
            else:
                self._simple[text] = self.feature(name[1:]), self.atom(name[0] == "+")
        return self._simple[text]


class _Rule:
    def __init__(self, encoder: Encoder, source: Source, limits: Limits) -> None:
        self._encoder, self._source, self._limits = encoder, source, limits
        self.nodes: list[dict[int, int] | None] = []
        self.variables: dict[str, int] = {}
        self._pending: list[tuple[WrittenStructure, dict[int, int], int]] = []
        self._tags: dict[int, int] = {}
        self._references: list[tuple[Token, dict[int, int], int]] = []
        self._lone: dict[str, Token] = {}  # the variables that are met just once, and in a term

    def doubts(self) -> Iterator[GramlogWarning]:
        for name, term in self._lone.items():
            message = f"nothing else in this rule has {name}, so it gets no value"
            hint = did_you_mean(name, self.variables.keys() - {name})
            yield GramlogWarning(
                message + hint, self._source.at_token(term, max(term.find(name), 0))
            )

    def category(self, category: WrittenStructure) -> int:
        self._check_name(category)
        root = self._structure(category, 0)
        while self._pending:
            self._fill(*self._pending.pop())
        for token, node, feature in self._references:
            tag = int(token.rpartition("(")[2][:-1][:18])
            if tag not in self._tags:
                message = f"no structure in this category is marked ({tag})"
                raise GramlogError(message, self._source.at_token(token))
            node[feature] = self._tags[tag]
        self._tags, self._references = {}, []
        return root

    def _check_name(self, category: WrittenStructure) -> None:
        name, place = name_of(category), self._source.at_token(category.opening)
        if not name:
            raise GramlogError('a category needs a name, with no space before its "["', place)
        if name[0] == "?":
            message = "a category's name can be a variable only after a slash or as a value"
            raise GramlogError(message, place)

    def _structure(self, written: WrittenStructure, depth: int) -> int:
        if depth > self._limits.nesting:
            raise self._limits.reached("nesting", "", self._source.at_token(written.opening))
        node: dict[int, int] = {}
        self.nodes.append(node)
        self._pending.append((written, node, depth))
        if tag := re.match(r"\((\d{1,18})", written.opening):
            if int(tag[1]) in self._tags:
                message = f"two structures in this category are marked ({tag[1]})"
                raise GramlogError(message, self._source.at_token(written.opening))
            self._tags[int(tag[1])] = -len(self.nodes)
        return -len(self.nodes)

    def _value(self, value: int | str) -> int:
        if isinstance(value, int):
            return value
        self._lone.pop(value, None)
        if value not in self.variables:
            self.nodes.append(None)
            self.variables[value] = -len(self.nodes)
        return self.variables[value]

    def _nested(self, written: WrittenStructure | WrittenGroup | Token, depth: int) -> int:
        encoder = self._encoder
        if isinstance(written, WrittenStructure):
            return self._structure(written, depth + 1)
        if isinstance(written, Token) and written.type == "ELEMENT":
            return self._value(encoder.value(str(written)))
        atom, variables = encoder.computed(written, self._source)
        if not variables:
            return atom
        new = [name for name in variables if name not in self.variables]
        node = {encoder.feature(str(n)): self._value(name) for n, name in enumerate(variables)}
        if isinstance(written, Token):
            self._lone.update(dict.fromkeys(new, written))
        self.nodes.append({encoder.feature(SLASH): atom, **node})
        return -len(self.nodes)

    def _fill(self, written: WrittenStructure, node: dict[int, int], depth: int) -> None:
        encoder = self._encoder
        if name := name_of(written):
            node[encoder.feature(NAME)] = self._value(
                name if name[0] == "?" else encoder.atom(name)
            )
        if written.slash:
            node[encoder.feature(SLASH)] = self._structure(written.slash, depth + 1)
        if not node and written.entries and all(map(_is_element, written.entries)):
            self._fill_list(written.entries, node, depth)
            return
        for entry in written.entries:
            if _is_element(entry):
                is_number = isinstance(entry, Token) and entry[0].isdigit()
                raise GramlogError(
                    "this value has no feature: write it as NUM=sg, or as +AUX or -AUX"
                    + "; a weight needs a space before its bracket" * is_number,
                    self._source.at_token(entry if isinstance(entry, Token) else entry.opening),
                )
            if isinstance(entry, list):
                feature = self._new(encoder.feature(entry[0][:-1].strip()), node, entry[0])
                node[feature] = self._nested(entry[1], depth)
            elif entry.type == "REFERENCE":
                feature = self._new(encoder.feature(entry.partition("->")[0].strip()), node, entry)
                node[feature] = 0
                self._references.append((entry, node, feature))
            else:
                for match in _SIMPLE.finditer(entry):
                    feature, value = encoder.simple(match[0])
                    node[self._new(feature, node, entry, match.start())] = self._value(value)

    def _fill_list(
        self, elements: Sequence[WrittenStructure | Token], node: dict[int, int], depth: int
    ) -> None:
        encoder = self._encoder
        node[encoder.feature(SLASH)] = encoder.atom(len(elements))
        for index, element in enumerate(elements):
            node[encoder.feature(str(index))] = self._nested(element, depth)

    def _new(self, feature: int, node: dict[int, int], token: Token, offset: int = 0) -> int:
        if feature in node:
            name = self._encoder.signature().features[feature]
            raise GramlogError(
                f"the feature {name} is given twice", self._source.at_token(token, offset)
            )
        return feature


def _is_element(entry: object) -> bool:
    return isinstance(entry, WrittenStructure | WrittenGroup) or (
        isinstance(entry, Token) and entry.type in ("ELEMENT", "TERM")
    )
