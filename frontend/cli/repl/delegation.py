"""Run a command of the command line, such as `:check --equations`, in the session."""

import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import typer

from gramlog import GramlogError
from gramlog.cli.app import HELP_FLAGS, commands
from gramlog.cli.catalogue import MODULES
from gramlog.cli.idle_flags import note_typed
from gramlog.cli.repl.arguments import arguments_of, flags_and_pieces, is_path, unquoted
from gramlog.cli.repl.draft import Draft, path_of
from gramlog.cli.repl.session import Session

_OTHER_INPUT = ("-i", "--input", "--pattern", "--lattice")


def is_delegable(name: str) -> bool:
    return name in MODULES and name != "repl"


def delegate(name: str, rest: str, session: Session) -> None:
    draft, sentence = session.draft, session.sentence
    if not is_delegable(name):
        raise GramlogError("the prompt is open already; :load GRAMMAR opens another grammar")
    command = commands([name])[name]
    flags, pieces = flags_and_pieces(rest, command, draft.grammar.words)
    if name == "search" and pieces and not is_path(pieces[-1]):
        delegate("query", f"--each-parse {rest}", session)
        return
    takes = [each.name for each in command.params if each.param_type_name == "argument"]
    has_own_tagger = name == "tag" and draft.grammar._formalism.tagger
    is_on_grammar = takes[:1] == ["grammar"] or (
        has_own_tagger and not any(map(is_path, pieces[:1]))
    )
    arguments = arguments_of(pieces, takes[1:] if is_on_grammar else takes)
    if name == "entails" and len(arguments) == 1 and sentence is not None:
        arguments.insert(0, sentence)
    if name == "draw" and not arguments and set(flags).isdisjoint(HELP_FLAGS):
        arguments = [str(session.last_parse().tree_as(session.tree_kind))]
    elif name == "draw" and arguments and arguments[0].startswith(("(", "[")):
        arguments = [unquoted("".join(pieces))]
    defaults = _defaults(draft, bool(is_on_grammar))
    if "sentence" in takes and not any(each.startswith(_OTHER_INPUT) for each in flags):
        defaults["sentence"] = sentence
    note_typed(flags)
    with _copy_of(draft) as path, _without_standard_input(), suppress(typer.Exit):
        if name == "query" and draft.clauses.text and "--each-parse" not in flags:
            defaults["rules"] = f"{path}.dl"
            Path(defaults["rules"]).write_text(draft.clauses.text, encoding="utf-8")
        words = [*flags, "--", *([path] if is_on_grammar else []), *arguments]
        try:
            with command.make_context(
                f":{name}", words, default_map=defaults, help_option_names=HELP_FLAGS
            ) as context:
                command.invoke(context)
        except typer.TyperException as error:
            raise GramlogError(error.format_message()) from None


def _defaults(draft: Draft, is_on_grammar: bool) -> dict[str, Any]:
    """Give the session's flags. A command on other files takes only its limits and tokenising."""
    own = {**asdict(draft.file), **draft.flags}
    if not is_on_grammar:
        return {n: v for n, v in own.items() if n.startswith("max_") or n in ("lower", "tokenize")}
    if draft.rules:  # which may be in another dialect than the file
        own["format"] = draft.written.format
    own.pop("strategy", None)  # `compile` has another default, and no answer depends on it
    return own | {"suite": _suite(draft), "encoding": None}


def _suite(draft: Draft) -> str:
    return str(path_of(draft.file).with_suffix(".suite"))


@contextmanager
def _copy_of(draft: Draft) -> Iterator[str]:
    """The grammar's own file may lack rules, or be broken just now. Messages still name it."""
    with tempfile.TemporaryDirectory(prefix="gramlog-") as folder:
        path = Path(folder, path_of(draft.file).name)
        path.write_text(draft.text, encoding="utf-8")
        show = warnings.showwarning

        def show_if_new(warning: Any, *details: Any, **more: Any) -> None:
            if getattr(warning, "file", None) != str(path):
                show(warning, *details, **more)

        try:
            with warnings.catch_warnings():
                warnings.showwarning = show_if_new  # type: ignore[assignment]
                yield str(path)
        except GramlogError as error:
            if error.place is None or error.file != str(path):
                raise
            raise type(error)(
                error.message, replace(error.place, file=draft.file.grammar)
            ) from None


@contextmanager
def _without_standard_input() -> Iterator[None]:
    """The lines that follow are the session's, and no command may take them for sentences."""
    kept, sys.stdin = sys.stdin, None
    try:
        yield
    finally:
        sys.stdin = kept
