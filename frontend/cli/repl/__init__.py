"""The command that opens a grammar for trying sentences, goals and new rules."""

import sys
from typing import Annotated

from gramlog import GramlogError
from gramlog.cli.declarations import Option
from gramlog.cli.options import (
    Engine,
    EngineFlag,
    GrammarFile,
    Letters,
    Lower,
    Tokenize,
    TreeKind,
    command,
)
from gramlog.cli.repl.dispatch import enter
from gramlog.cli.repl.draft import Draft
from gramlog.cli.repl.session import Session
from gramlog.cli.sentences import Strategy, StrategyFlag, input_lines
from gramlog.cli.status import YES


@command("repl", has_result=False)
def repl(
    file: GrammarFile,
    tree: TreeKind = None,
    history: Annotated[
        str | None,
        Option(metavar="FILE", help="Keep typed lines here, not in ~/.local/state/gramlog."),
    ] = None,
    lower: Lower = False,
    tokenize: Tokenize = False,
    letters: Letters = False,
    strategy: StrategyFlag = Strategy.earley,
    engine: EngineFlag = Engine.native,
) -> int:
    """Try sentences, goals and new rules at a prompt.

    Type a sentence to parse it, `?- goal.` to query it, or a rule to add it; :help lists the rest.
    The grammar is read again whenever its file changes. Lines may also be piped in.

    Example: gramlog repl english
    Example: printf '%s\\n' "N -> 'yak'" "the yak sleeps" "?- N(I,J)." | gramlog repl english
    """
    if file.grammar == "-":
        raise GramlogError("repl reads your lines from standard input, so the grammar needs a file")
    flags = {
        "engine": engine,
        "strategy": strategy,
        "lower": lower,
        "tokenize": tokenize,
        "letters": letters,
    }
    session = Session(Draft.open(file, flags), tree)
    if sys.stdin is not None and sys.stdin.isatty() and sys.stdout.isatty():
        from gramlog.cli.repl.prompt import converse

        converse(session, history)
        return YES
    for line in input_lines("-", file):
        enter(session, line)
        if session.ended:
            break
    return YES
