"""Compile regular expressions, with the names that a script has defined.

Brackets and calls keep their own stack. What lies between two brackets goes to `precedence.py`.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from gramlog.base.errors import GramlogError, did_you_mean
from gramlog.grammars.finite_state import algebra
from gramlog.grammars.finite_state.determinisation import compacted
from gramlog.grammars.finite_state.native.nets import LIMITS, Net
from gramlog.grammars.finite_state.replacement import edge
from gramlog.grammars.finite_state.symbols import EMPTY, number
from gramlog.grammars.finite_state.xfst.bare_words import BareWords
from gramlog.grammars.finite_state.xfst.operators import BUILTIN, INFIX, Operators, with_symbol_for
from gramlog.grammars.finite_state.xfst.precedence import Dotted, Item, Part, evaluate
from gramlog.grammars.finite_state.xfst.tokens import Token

_CLOSERS = {"[": "]", "(": ")", "[.": ".]", "call": ")", "builtin": ")", "`": "]", "body": ";"}
_CONSTANTS: dict[str, Callable[[], Net]] = {
    "empty": lambda: algebra.string([]),
    "edge": edge,
    "Σ": algebra.any_symbol,
    "∅": algebra.union,
}
_COMMANDS = ("define", "regex")


class Function(NamedTuple):
    parameters: list[str]
    body: list[Token]


class _Frame(NamedTuple):
    opener: Token
    items: list[Item]
    arguments: Mapping[str, Net]


@contextmanager
def placed(token: Token) -> Iterator[None]:
    """Give this place to an error that has none."""
    try:
        yield
    except GramlogError as error:
        if error.place:
            raise
        raise type(error)(error.message, token.place) from None


class Definitions:
    def __init__(self, read_file: Callable[[Token], Net]) -> None:
        self.nets: dict[str, Net] = {}
        self.functions: dict[tuple[str, int], Function] = {}
        self.read_file, self.infix = read_file, dict(INFIX)
        self.bare = BareWords()

    def compile(self, tokens: list[Token]) -> Net:
        """The last token ends the expression."""
        self.bare.survey(tokens)
        with placed(tokens[0]):
            return self._compile([tokens[-1]._replace(kind=";"), *reversed(tokens[:-1])])

    def _compile(self, rest: list[Token]) -> Net:
        frames, limits, expanded = [_Frame(rest[-1]._replace(kind="body"), [], {})], LIMITS.get(), 0
        while True:
            token, frame = rest.pop(), frames[-1]
            if len(frames) > limits.nesting:
                place = token.place
                raise limits.reached("nesting", "brackets or calls go deeper", place)
            if opener := self._opener(token, rest, frame):
                frames.append(_Frame(opener, [], frame.arguments))
                continue
            if token.kind not in _CLOSERS.values():
                frame.items.append(self._atom(token, rest, frame))
                continue
            if token.kind != _CLOSERS[frame.opener.kind]:
                if frame.opener.kind == "body":
                    raise token.error(f"this {token.text} closes nothing")
                raise frame.opener.error(f"this needs a {_CLOSERS[frame.opener.kind]} to close it")
            frames.pop()
            part = Part(frame.items, token)
            if frame.opener.kind == "call":
                function, arguments = self._call(frame.opener, part)
                if (expanded := expanded + len(function.body)) > limits.rules:
                    raise limits.reached("rules", "the calls of functions expand to more tokens")
                frames.append(_Frame(frame.opener._replace(kind="body"), [], arguments))
                rest += reversed(function.body)
            elif frames:
                frames[-1].items.append(_closed(frame.opener, part, self.infix))
            else:
                return evaluate(part, self.infix)

    def _opener(self, token: Token, rest: list[Token], frame: _Frame) -> Token | None:
        if token.kind == "`" and rest.pop().kind != "[":
            raise token.error("a substitution is written `[expression, old, new]")
        if token.kind == "builtin" and token.text not in BUILTIN:
            raise token.error(f"foma's function {token.text}) is not read")
        if token.kind in _CLOSERS:
            return token
        if token.kind != "word" or rest[-1].kind != "(":
            return None
        name = token.symbol
        is_function = any(name == each for each, _ in self.functions)
        is_value = (
            len(name) == 1 or name in self.nets or name in frame.arguments or "%" in token.text
        )
        if rest[-1].offset != token.offset + len(token.text) or (is_value and not is_function):
            return None
        if not is_function:
            hint = did_you_mean(name, [each for each, _ in self.functions])
            raise token.error(f"no function {name} is defined{hint}")
        rest.pop()
        return token._replace(kind="call")

    def _call(self, call: Token, part: Part) -> tuple[Function, dict[str, Net]]:
        parts = [part]
        if (call.text, 1) not in self.functions or len(part.split(("arrow", "=>"))) == 1:
            parts = part.split((",",))
        if not (function := self.functions.get((call.text, len(parts)))):
            counts = " or ".join(str(n) for name, n in self.functions if name == call.text)
            raise call.error(
                f"the number of arguments of {call.text} is {counts}, not {len(parts)}"
            )
        values = (evaluate(each, self.infix) for each in parts)
        return function, dict(zip(function.parameters, values, strict=True))

    def _atom(self, token: Token, rest: list[Token], frame: _Frame) -> Item:
        if frame.opener.kind == "`" and len(rest) > 1 and _is_substituted(frame.items, rest):
            return token
        if token.kind in _CONSTANTS:
            return _CONSTANTS[token.kind]()
        if token.kind == "braced":
            return algebra.string(token.text[1:-1])
        if token.kind == "file":
            return self.read_file(token)
        if token.kind not in ("word", "quoted"):
            return token
        name = token.symbol
        if token.kind == "word":
            if net := frame.arguments.get(name) or self.nets.get(name):
                return net
            if token.text in ("0", "?"):
                return algebra.any_symbol() if name == "?" else algebra.string([])
            if token.text in _COMMANDS and token.source.text[token.offset - 1] == "\n":
                raise token.error("the expression before this command has no ; to end it")
        if token.text == name:
            self.bare.first.setdefault(name, token)
        else:
            self.bare.declared.add(name)
        return edge() if name == ".#." else algebra.string([name])

    def warn_of_undefined_names(self) -> None:
        self.bare.warn(self.nets)


def _is_substituted(items: list[Item], rest: list[Token]) -> bool:
    """Tell whether the token just taken is the old or new symbol of `[expression, old, new]."""
    follows_comma = bool(items) and isinstance(items[-1], Token) and items[-1].kind == ","
    return follows_comma and "]" in (rest[-1].kind, rest[-min(3, len(rest))].kind)


def symbol_number(token: Token) -> int:
    return EMPTY if token.text == "0" or token.kind == "empty" else number(token.symbol)


def _closed(opener: Token, part: Part, infix: Operators) -> Item:
    if opener.kind == "`":
        tail = [item for item in part.items[-4:] if isinstance(item, Token)]
        if len(tail) < 4 or (tail[0].kind, tail[2].kind) != (",", ","):
            raise opener.error("a substitution is written `[expression, old, new]")
        net = evaluate(Part(part.items[:-4], tail[0]), infix)
        return compacted(with_symbol_for(net, symbol_number(tail[1]), symbol_number(tail[3])))
    net = evaluate(part, infix) if part.items or opener.kind[0] != "[" else algebra.string([])
    if opener.kind == "[.":
        return Dotted(net, opener)
    if opener.kind == "builtin":
        return BUILTIN[opener.text](net)
    return compacted(algebra.repeated(net, 0, 1)) if opener.kind == "(" else net
