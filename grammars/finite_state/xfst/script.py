"""Follow a script's commands, and give the machine that it leaves on top of the stack.

Nothing is run, printed or written. What a script saves is kept in memory, for it to load again.
"""

import os
import re
from collections.abc import Callable
from functools import reduce
from typing import NoReturn, TypeVar

from gramlog.base.errors import GramlogError, Source, did_you_mean, notify
from gramlog.base.files import read_source
from gramlog.grammars.finite_state import algebra
from gramlog.grammars.finite_state.att_transducers import read_pairs
from gramlog.grammars.finite_state.determinisation import compacted
from gramlog.grammars.finite_state.flag_diacritics import obeying_flags
from gramlog.grammars.finite_state.native.nets import LIMITS, Net
from gramlog.grammars.finite_state.xfst.commands import ALL, ONE, TWO, command_at
from gramlog.grammars.finite_state.xfst.expressions import (
    Definitions,
    Function,
    placed,
    symbol_number,
)
from gramlog.grammars.finite_state.xfst.lexc import read_lexc
from gramlog.grammars.finite_state.xfst.operators import (
    compose_past_flags,
    with_net_for,
    with_symbol_for,
)
from gramlog.grammars.finite_state.xfst.tokens import Token, scan
from gramlog.grammars.finite_state.xfst.word_lists import read_spaced_words, read_words

Result = TypeVar("Result")

_BLANK = re.compile(r"(?>(?:[\s;]++|[#!].*+)*)")
_ARGUMENT = re.compile(r'[ \t]*<?[ \t]*((?>(?:[ \t]*+(?![#!])(?>(?:"[^"\n]*"|%.|[^\s;])+))*))')
_REST_OF_LINE = re.compile(r"[ \t]*(.*)")
_NAME = re.compile(r"\s*([^\s(;]+)(?:\(([^)]*)\))?[ \t]*(?:[#!].*)?")
_END_OF_SESSION = re.compile(r"^END;.*|\Z", re.MULTILINE)
_OF_FREE_TEXT = ("echo", "apply", "system")
_DEEPEST_FILE = 30  # each level takes a few of Python's frames
_UNREAD_SETTINGS = ("obey-flags off", "lexc-align on")


class Script:
    def __init__(self) -> None:
        self.definitions = Definitions(self._file_in_expression)
        self.stack: list[Net] = []
        self.saved: dict[str, list[Net]] = {}
        self.saved_names: dict[str, dict[str, Net]] = {}
        self.depth = self.files = 0
        self.has_quit = False

    def result(self, source: Source) -> Net:
        self.run(source)
        self.definitions.warn_of_undefined_names()
        if stack := self.stack or next(reversed(self.saved.values()), []):
            if len(stack) > 1:
                _notice(f"{source.name} leaves {len(stack)} machines; the last one is taken")
            return stack[-1]
        if not self.definitions.nets:
            raise GramlogError("this script builds no machine; write regex ... ;", source.at(1))
        name, net = next(reversed(self.definitions.nets.items()))
        _notice(f"{source.name} has no regex, so its last definition, {name}, is taken")
        return net

    def run(self, source: Source) -> None:
        text, at = source.text, 0
        while not self.has_quit and (at := _past_blanks(text, at)) < len(text):
            name, end = command_at(source, at)
            command = Token(name, text[at:end].strip(), source, at)
            with placed(command):
                if name in ("define", "assign"):
                    at = self._define(command, end)
                elif name == "regex":
                    tokens, at = scan(source, end)
                    self.stack.append(self.definitions.compile(tokens))
                elif line := (_REST_OF_LINE if name in _OF_FREE_TEXT else _ARGUMENT).match(
                    text, end
                ):
                    at = line.end()
                    self._obey(command, Token("word", line[1], source, line.start(1)))
                    if (
                        name == "apply"
                        and not line[1]
                        and (last := _END_OF_SESSION.search(text, at))
                    ):
                        at = last.end()

    def _define(self, command: Token, at: int) -> int:
        source, text = command.source, command.source.text
        if command.kind == "assign":
            name, parameters = command.text[:-1].strip(), None
        elif found := _NAME.match(text, at):
            name, parameters, at = found[1], found[2], found.end()
        else:
            raise command.error("define needs a name")
        if parameters is None and _has_no_expression(source, at):
            net = self._pop(command)
        else:
            tokens, at = scan(source, at)
            if parameters is not None:
                names = [each.strip() for each in parameters.split(",")]
                self.definitions.functions[name, len(names)] = Function(names, tokens)
                return at
            net = self.definitions.compile(tokens)
        self.definitions.nets.pop(name, None)
        self.definitions.nets[name] = net
        return at

    def _pop(self, command: Token) -> Net:
        if not self.stack:
            raise command.error(f"{command.text} needs a machine on the stack")
        return self.stack.pop()

    def _defined(self, name: Token) -> Net:
        nets = self.definitions.nets
        if name.text not in nets:
            raise name.error(f"{name.text} is not defined{did_you_mean(name.text, nets)}")
        return nets[name.text]

    def _obey(self, command: Token, argument: Token) -> None:
        name, stack, path = command.kind, self.stack, argument.text.lstrip("> ")
        infix = {**self.definitions.infix, "": algebra.concatenation}
        if name in ONE:
            stack.append(compacted(ONE[name](self._pop(command))))
        elif name in TWO:
            stack.append(compacted(infix[TWO[name]](self._pop(command), self._pop(command))))
        elif name in ALL:
            nets = [self._pop(command), *reversed(stack)]
            stack[:] = [reduce(lambda a, b: compacted(infix[ALL[name]](a, b)), nets)]
        elif name in ("lexc", "att", "text", "spaced-text", "load"):
            stack += self._read(name, argument)
        elif name == "source":
            self._within(argument, self.run)
        elif name == "push":
            stack.append(self._defined(argument))
        elif name == "pop":
            del stack[-1:]
        elif name == "clear":
            stack.clear()
        elif name == "turn":
            stack.reverse()
        elif name == "rotate":
            stack[:1], stack[-1:] = stack[-1:], stack[:1]  # as foma does it
        elif name == "undefine":
            for each in argument.text.split():
                self.definitions.nets.pop(each, None)
        elif name == "eliminate":
            stack.append(compacted(obeying_flags(self._pop(command), argument.text or None)))
        elif name in ("substitute symbol", "substitute defined"):
            stack.append(compacted(self._substituted(self._pop(command), command, argument)))
        elif name == "load defined":
            self.definitions.nets.update(self.saved_names.get(path) or _refuse_binary(argument))
        elif name == "quit":
            self.has_quit = True
        elif name == "set":
            self._set(argument)
        elif name == "unread":
            raise command.error(f"the command {command.text} is not read")
        elif name == "system":
            _notice("this command would run a program, and is skipped", command)
        elif name.startswith("save") or (
            name in ("write", "show", "apply") and _writes(command, argument)
        ):
            if name == "save":
                self.saved[path] = list(stack)
            elif name == "save defined":
                self.saved_names[path] = dict(self.definitions.nets)
            _notice("this command would write a file, and is skipped", command)

    def _set(self, setting: Token) -> None:
        words = " ".join(setting.text.lower().split())
        if words.startswith("flag-is-epsilon"):
            is_on = words.endswith(" on")
            self.definitions.infix[".o."] = compose_past_flags if is_on else algebra.compose
        elif words in _UNREAD_SETTINGS:
            setting.warn(f"{setting.text} is not followed, so answers may differ from foma's")

    def _substituted(self, net: Net, command: Token, argument: Token) -> Net:
        words = re.fullmatch(r"(\S+)\s+for\s+(\S+)", argument.text)
        if not words:
            raise argument.error(f"write {command.text} NEW for OLD")
        new, old = (
            argument._replace(kind="quoted" if re.fullmatch(r'".+"', word) else "word", text=word)
            for word in words.groups()
        )
        if command.kind == "substitute symbol":
            return with_symbol_for(net, symbol_number(old), symbol_number(new))
        self.definitions.bare.declared.add(old.symbol)
        return with_net_for(net, symbol_number(old), self._defined(new))

    def _file_in_expression(self, token: Token) -> Net:
        kind, path = token.text[1:-1].split('"')
        names = {"re": "regex", "txt": "text", "stxt": "spaced-text"}
        return self._read(names.get(kind, "load"), token._replace(text=path))[-1]

    def _read(self, kind: str, file: Token) -> list[Net]:
        if kind == "load":
            return self.saved.get(file.text) or _refuse_binary(file)
        readers: dict[str, Callable[[Source], Net]] = {
            "lexc": lambda source: read_lexc(source, self.definitions),
            "regex": lambda source: self.definitions.compile(scan(source, 0, None)[0]),
            "att": read_pairs,
            "text": read_words,
            "spaced-text": read_spaced_words,
        }
        return [self._within(file, readers[kind])]

    def _within(self, file: Token, read: Callable[[Source], Result]) -> Result:
        """A file is looked for beside the script, and then in the working folder."""
        limits, name = LIMITS.get(), file.text.strip('"')
        self.files += 1
        if self.depth > _DEEPEST_FILE or self.files > limits.rules // 100:
            raise file.error("these files read each other without end")
        paths = [os.path.join(os.path.dirname(file.source.name), name), name]  # noqa: PTH118, PTH120
        if not (path := next(filter(os.path.isfile, paths), None)):
            raise file.error(f"there is no file {name}" if name else "a file's name is missing")
        self.depth += 1
        result = read(read_source(os.path.abspath(path) if path == "-" else path, limits))  # noqa: PTH100
        self.depth -= 1
        return result


def _past_blanks(text: str, at: int) -> int:
    return blank.end() if (blank := _BLANK.match(text, at)) else at


def _has_no_expression(source: Source, at: int) -> bool:
    """`define Name` alone names the top of the stack; xfst lets an expression follow below."""
    text = source.text
    if text[at : at + 1] != "\n":
        return text[at : at + 1] in ";"
    try:
        return (at := _past_blanks(text, at)) == len(text) or bool(command_at(source, at))
    except GramlogError:
        return False


def _writes(command: Token, argument: Token) -> bool:
    return ">" in argument.text or (command.kind == "write" and bool(argument.text))


def _refuse_binary(file: Token) -> NoReturn:
    raise file.error(
        f"{file.text} is a binary machine, which is not read; source the script that makes it, "
        "or have foma write att, and read att here"
    )


def _notice(message: str, token: Token | None = None) -> None:
    notify(message, token and token.place)
