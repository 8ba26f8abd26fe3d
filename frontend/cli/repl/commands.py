"""The lines that begin with a colon. A function's docstring is its line in `:help`."""

import inspect
import re
import textwrap
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from gramlog import GramlogError
from gramlog.base.errors import did_you_mean
from gramlog.base.files import write_whole
from gramlog.cli.catalogue import MODULES
from gramlog.cli.options import OF_ONE_GRAMMAR, GrammarFile, chosen_tree_kind
from gramlog.cli.output import print_message
from gramlog.cli.repl.arguments import unquoted
from gramlog.cli.repl.delegation import delegate, is_delegable
from gramlog.cli.repl.draft import Draft, path_of
from gramlog.cli.repl.session import Session
from gramlog.cli.repl.watch import Watch
from gramlog.drawing.documents import format_for

Action = Callable[[Session, str], None]

_LINES = [
    ("the dog barks", 'Parse a sentence; "" is the empty one.'),
    ("?- NP(I,J).", "Ask a goal about the last sentence."),
    ("N -> 'yak'", "Add a rule, in the grammar's notation."),
    ("big(I) :- NP(I,5).", "Add a Datalog clause for later goals."),
]
_ALIASES = {"?": "help", "h": "help", "n": "next", "q": "quit", "exit": "quit"}


class Command(NamedTuple):
    argument: str  # in brackets if it may be left out
    action: Action


COMMANDS: dict[str, Command] = {}


def command_names() -> list[str]:
    return [*COMMANDS, *(name for name in MODULES if is_delegable(name) and name not in COMMANDS)]


def is_command(name: str) -> bool:
    return name in COMMANDS or name in MODULES or name in _ALIASES


def run_command(session: Session, line: str) -> None:
    name, _, rest = " ".join(line.removeprefix(":").split(None, 1)).partition(" ")
    name = name.removesuffix("()")  # as in Python's quit()
    name = _ALIASES.get(name, name)
    if name in COMMANDS and not _is_for_the_command_line(name, rest):
        argument, action = COMMANDS[name]
        if (rest and not argument) or (not rest and argument[:1].isalpha()):
            raise GramlogError(f"type :{name} {argument or 'by itself'}")
        action(session, rest)
    elif name in MODULES:
        delegate(name, rest, session)
    else:
        hint = did_you_mean(f":{name}", (f":{each}" for each in command_names()))
        raise GramlogError(f"there is no command :{name}{hint or '; :help lists them'}")


def _is_for_the_command_line(name: str, rest: str) -> bool:
    """Two names serve both. `:next 3` shows trees, and `:next the dog` is the shell's command.

    `:draw tree.svg` saves the last tree, and `:draw [S tea]` is the shell's command.
    """
    if name == "draw" and len(rest.split()) == 1:
        return format_for(unquoted(rest), None) is None
    return name in MODULES and not re.fullmatch(r"(-?[0-9]+)?", rest)


def _command(name: str, argument: str = "") -> Callable[[Action], Action]:
    def register(action: Action) -> Action:
        COMMANDS[name] = Command(argument, action)
        return action

    return register


@_command("next", "[N]")
def _next(session: Session, rest: str) -> None:
    """Show the next tree of the last sentence, or the next N."""
    if rest and not re.fullmatch("[1-9][0-9]{0,17}", rest):
        raise GramlogError(f':next takes a number of trees, not {rest}; for a word, write "{rest}"')
    if session.sentence is None:
        raise GramlogError(f'type a sentence first; :next "{rest}" lists the words that can follow')
    session.show_trees(int(rest or 1))
    if rest in session.draft.grammar.words:
        print_message(f'For the words that can follow {rest}, type :next "{rest}".')


@_command("tree", "[KIND]")
def _tree(session: Session, rest: str) -> None:
    """Choose the kind of tree, or list the kinds."""
    kinds = session.draft.grammar.tree_kinds
    session.tree_kind = chosen_tree_kind(session.draft.grammar, rest or session.tree_kind)
    if rest and session.sentence is not None:
        session.parse(session.sentence)
    else:
        print(", ".join(f"{kind} (shown)" if kind == session.tree_kind else kind for kind in kinds))


@_command("draw", "[FILE]")
def _draw(session: Session, rest: str) -> None:
    """Draw the last tree; to a file, as its suffix says: tree.svg."""
    parse, name = session.last_parse(), unquoted(rest)
    picture = parse.draw(format_for(name, None) or "text", session.tree_kind)
    if name:
        write_whole(name, picture if isinstance(picture, bytes) else f"{picture}\n")
    print(f"saved {name}" if name else picture)


@_command("why", "[GOAL]")
def _why(session: Session, rest: str) -> None:
    """Ask a goal, and prove each answer."""
    session.ask(rest.removeprefix("?-") or "grammatical", why=True)


@_command("rules", "[NAME]")
def _rules(session: Session, rest: str) -> None:
    """List the rules, or those with a category or word."""
    mention = re.compile(rf"(?<!\w){re.escape(rest)}(?!\w)" if rest else "")
    lines = (session.draft.grammar.dumps() + session.draft.clauses.text).splitlines()
    if not (found := list(filter(mention.search, lines))):
        hint = did_you_mean(rest, [*session.draft.categories, *session.draft.grammar.words])
        raise GramlogError(f"no rule mentions {rest}{hint}")
    print("\n".join(found))


@_command("add", "RULE")
def _add(session: Session, rest: str) -> None:
    """Add a rule that could be taken for a sentence."""
    session.add(session.draft.with_rule(rest))


@_command("added")
def _added(session: Session, rest: str) -> None:
    """List the rules and clauses that were typed."""
    print("\n".join(each.text for each in session.draft.additions) or "Nothing has been added.")


@_command("undo")
def _undo(session: Session, rest: str) -> None:
    """Take back the last rule or clause."""
    if session.draft.earlier is None:
        raise GramlogError("there is nothing to take back")
    session.change(session.draft.earlier, f"taken back: {session.draft.additions[-1].text}")


@_command("save", "[FILE]")
def _save(session: Session, rest: str) -> None:
    """Write the grammar as it is now; to FILE.dl, the clauses."""
    draft = session.draft
    if not rest and not Path(draft.file.grammar).is_file():
        raise GramlogError(f"{draft.file.grammar} has no file of yours; type :save FILE")
    name = unquoted(rest) if rest else draft.file.grammar
    if name.endswith(".dl"):
        if not draft.clauses.text:
            raise GramlogError("no clause has been added")
        write_whole(name, draft.clauses.text)
        print(f"saved {name}")
        return
    if not rest and not draft.extends_its_file():
        raise GramlogError(f"saving would lose some of the text of {name}; type :save FILE")
    write_whole(name, draft.text)
    file = replace(draft.file, grammar=name, format=draft.written.format, encoding=None)
    session.watch = Watch(Path(name))
    session.reopen(file if draft.rules or rest else draft.file, draft.flags, f"saved {name}")


@_command("load", "GRAMMAR")
def _load(session: Session, rest: str) -> None:
    """Open another grammar, without what was added."""
    if rest == "-":
        raise GramlogError("the grammar needs a file")
    defaults = GrammarFile(grammar=unquoted(rest))
    own = {name: getattr(defaults, name) for name in ("grammar", "format", *OF_ONE_GRAMMAR)}
    file = replace(session.draft.file, **own)
    draft = Draft.open(file, session.draft.flags)
    for addition in session.draft.additions:
        print(f"dropped: {addition.text}")
    session.watch, session.sentence = Watch(path_of(file)), None
    session.change(draft, f"loaded {file.grammar}")


@_command("reload")
def _reload(session: Session, rest: str) -> None:
    """Read the file again now."""
    session.reload()


@_command("start", "[SYMBOL]")
def _start(session: Session, rest: str) -> None:
    """Use another start symbol, or the file's own again."""
    file = replace(session.draft.file, start=rest or None)
    session.reopen(file, session.draft.flags, f"the start symbol is {rest or 'that of the file'}")


@_command("set", "Q=0.4")
def _set(session: Session, rest: str) -> None:
    """Give a parameter a value."""
    file = replace(session.draft.file, settings=[*(session.draft.file.settings or ()), rest])
    session.reopen(file, session.draft.flags, f"set {rest}")


@_command("lower")
def _lower(session: Session, rest: str) -> None:
    """Turn --lower on or off."""
    _toggle(session, "lower")


@_command("tokenize")
def _tokenize(session: Session, rest: str) -> None:
    """Turn --tokenize on or off."""
    _toggle(session, "tokenize")


@_command("letters")
def _letters(session: Session, rest: str) -> None:
    """Turn --letters on or off."""
    _toggle(session, "letters")


@_command("help", "[COMMAND]")
def _help(session: Session, rest: str) -> None:
    """Show this, or tell of one command."""
    if rest:
        _help_with(session, rest.removeprefix(":"))
        return
    own = [(f":{n} {c.argument}", inspect.getdoc(c.action)) for n, c in COMMANDS.items()]
    own.insert(1, (":next WORDS", 'List the words that can follow these; "" is the start.'))
    for table in (_LINES, own):
        print("".join(f"  {typed:20}{meaning}\n" for typed, meaning in table))
    others = " ".join(f":{name}" for name in command_names() if name not in COMMANDS)
    print("These work as in a shell, flags too, on this grammar and the last sentence:")
    print(textwrap.fill(others, 78, initial_indent="  ", subsequent_indent="  "))


def _help_with(session: Session, name: str) -> None:
    name = _ALIASES.get(name, name)
    if name in COMMANDS:
        argument, action = COMMANDS[name]
        print(f"  {f':{name} {argument}':20}{inspect.getdoc(action)}")
    if name in MODULES:
        delegate(name, "--help", session)
    elif name not in COMMANDS:
        run_command(session, name)  # which says that there is none


@_command("quit")
def _quit(session: Session, rest: str) -> None:
    """Leave, as Ctrl-D does."""
    session.ended = True


def _toggle(session: Session, flag: str) -> None:
    on = not session.draft.flags.get(flag)
    flags = {**session.draft.flags, flag: on}
    session.reopen(session.draft.file, flags, f"--{flag} is {'on' if on else 'off'}")
