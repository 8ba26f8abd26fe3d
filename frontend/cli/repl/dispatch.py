"""Answer a line that the user typed, by what kind of line it is."""

from gramlog.base.files import nfc
from gramlog.cli.output import print_message
from gramlog.cli.repl.commands import run_command
from gramlog.cli.repl.draft import Draft
from gramlog.cli.repl.lines import LineKind, classify, is_bare_command
from gramlog.cli.repl.session import Session, errors_reported


def enter(session: Session, line: str) -> None:
    session.follow_file()
    with errors_reported():
        _answer(session, nfc(line))


def _answer(session: Session, typed: str) -> None:
    draft, line = session.draft, typed.strip()
    match classify(line, draft.grammar):
        case LineKind.COMMAND:
            run_command(session, line)
        case LineKind.GOAL:
            session.ask(line.removeprefix("?-"))
        case LineKind.RULE:
            session.add(draft.with_rule(line))
        case LineKind.CLAUSE:
            session.add(draft.with_clause(line))
        case LineKind.CLAUSE_OR_RULE:
            session.add(_with_clause_or_rule(draft, line))
        case LineKind.SENTENCE:
            compiled = draft.grammar._compiled
            is_empty = line == '""' and not compiled.formalism.raw_text
            session.parse("" if is_empty else typed if compiled.reads_characters else line)
            if is_bare_command(line):
                print_message(f"That is a sentence of this grammar; for the command, type :{line}")


def _with_clause_or_rule(draft: Draft, line: str) -> Draft:
    head = line.partition("(")[0].strip()
    is_clause = line.endswith(".") and head not in draft.categories
    return (draft.with_clause if is_clause else draft.with_rule)(line)
