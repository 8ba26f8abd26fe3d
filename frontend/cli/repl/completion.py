"""Complete what is being typed: in a sentence, first of all the words that can come next."""

import heapq
import re
from collections.abc import Iterable, Iterator

from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document

import gramlog
from gramlog.cli.app import commands
from gramlog.cli.repl.commands import command_names
from gramlog.cli.repl.delegation import is_delegable
from gramlog.cli.repl.lines import LineKind, classify
from gramlog.cli.repl.session import Session
from gramlog.cli.sentences import NO_WORD
from gramlog.grammars import library
from gramlog.grammars.notation.spelling import write_word
from gramlog.kb import Program
from gramlog.kb.language.terms import Atom
from gramlog.kb.language.writer import write_constant, write_literal

_MOST_OFFERED = 500
_LAST_WORD = re.compile(r"\S*$")
_LAST_NAME = re.compile(r"[^\s(),|{}]*$")
_WITHIN_CATEGORY = re.compile(r"[/\\\[>]")  # as in S\NP, VP[bare] or =>N
_LAST_TERM = re.compile(r"(?:(?<![^\s(,=-])'[^']*|\w*)$")


class SessionCompleter(Completer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def get_completions(
        self, document: Document, complete_event: CompleteEvent
    ) -> Iterator[Completion]:
        try:
            yield from self._complete(document.current_line_before_cursor.lstrip())
        except gramlog.GramlogError:
            return  # the line itself will meet the error, and say what it is

    def _complete(self, line: str) -> Iterable[Completion]:
        match LineKind.COMMAND if line == ":" else classify(line, self._session.draft.grammar):
            case LineKind.COMMAND if line.startswith(":"):
                return self._in_command(line)
            case LineKind.GOAL | LineKind.CLAUSE:
                return self._in_goal(line)
            case LineKind.RULE | LineKind.CLAUSE_OR_RULE:
                return self._in_rule(line)
        is_open_tree = "(" in line and self._session.draft.grammar._formalism.rules_are_trees
        return self._in_rule(line) if is_open_tree else self._in_sentence(line)

    def _in_sentence(self, line: str) -> list[Completion]:
        draft, begun = self._session.draft, _last(_LAST_WORD, line)
        before = draft.grammar.tokens(line.removesuffix(begun))
        rejection = draft.grammar.parse([*before, NO_WORD]).rejection
        can_follow = rejection.expected if rejection and rejection.position == len(before) else []
        words = _offer(begun, filter(None, can_follow)) or _offer(begun, draft.grammar.words)
        may_begin_a_rule = begun and not before
        return words + (_offer(begun, draft.categories, "category") if may_begin_a_rule else [])

    def _in_rule(self, line: str) -> list[Completion]:
        draft, begun = self._session.draft, _last(_LAST_NAME, line)
        if begun[:1] in ("'", '"'):
            return _offer(f"'{begun[1:]}", map(write_word, draft.grammar.words))
        whole = _offer(begun, draft.categories, "category") or _offer(begun, draft.grammar.words)
        if whole or not _WITHIN_CATEGORY.search(begun):
            return whole
        return _offer(_last(_LAST_TERM, line), draft.categories, "category")

    def _in_goal(self, line: str) -> list[Completion]:
        draft, begun = self._session.draft, _last(_LAST_TERM, line)
        if line.count("(") > line.count(")"):
            return _offer(begun, map(write_constant, [*draft.nonterminals, *draft.grammar.words]))
        own = Program(draft.clauses.text).predicates if draft.clauses.text else {}
        arities = {**own, **draft.grammar.relations}
        names = (
            write_literal(Atom(name, (0,) * min(n, 1))).removesuffix("0)")
            for name, n in arities.items()
        )
        return _offer(begun, names)

    def _in_command(self, line: str) -> Iterable[Completion]:
        name, space, rest = line[1:].partition(" ")
        draft, begun = self._session.draft, _last(_LAST_WORD, line)
        if not space:
            return _offer(line, (f":{each}" for each in command_names()))
        if name in ("load", "save", "draw"):
            return [*_paths(rest), *_offer(rest, gramlog.bundled() if name == "load" else ())]
        if name == "help":
            return _offer(rest.removeprefix(":"), command_names())
        if name == "tree":
            return _offer(rest, draft.grammar.tree_kinds)
        if name == "why":
            return self._in_goal(rest)
        if name in ("add", "rules", "start"):
            return self._in_rule(rest)
        if not is_delegable(name):
            return []
        params = commands([name])[name].params
        if begun.startswith("-"):
            flags = _offer(begun, (flag for each in params for flag in each.opts))
            return flags or self._in_sentence(rest)
        if name in ("query", "search"):
            return self._in_goal(rest) if name == "query" else _paths(begun)
        first = next(each.name for each in params if each.param_type_name == "argument")
        is_flags_value = rest.removesuffix(begun).split()[-1:] in (["-o"], ["-i"], ["--through"])
        if is_flags_value or (first != "grammar" and begun == rest):
            return [*_paths(begun), *_offer(begun, library.machines() if name == "apply" else ())]
        return self._in_sentence(rest)


def _paths(begun: str) -> list[Completion]:
    return list(PathCompleter(expanduser=True).get_completions(Document(begun), CompleteEvent()))


def _last(pattern: re.Pattern[str], line: str) -> str:
    found = pattern.search(line)
    return found[0] if found else ""


def _offer(begun: str, names: Iterable[str], what: str = "") -> list[Completion]:
    fitting = heapq.nsmallest(_MOST_OFFERED, {name for name in names if name.startswith(begun)})
    return [Completion(name, -len(begun), display_meta=what) for name in fitting]
