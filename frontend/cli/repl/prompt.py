"""Read lines at a terminal, with history and completion, and watch the file meanwhile."""

import asyncio
import os
from contextlib import suppress
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.output import ColorDepth

from gramlog.cli.output import print_message, use_colour
from gramlog.cli.repl.completion import SessionCompleter
from gramlog.cli.repl.dispatch import enter
from gramlog.cli.repl.session import Session

_POLL_SECONDS = 0.2


class _FileChanged(Exception):
    """It ends a prompt early, so that a reload prints, and can be interrupted, as any line."""


class _History(FileHistory):
    def store_string(self, string: str) -> None:
        with suppress(OSError, UnicodeError):  # a full disk is no reason to lose the session
            super().store_string(string)


def converse(session: Session, history: str | None) -> None:
    # Nothing here needs to know where the cursor is, and some terminals never say.
    os.environ.setdefault("PROMPT_TOOLKIT_NO_CPR", "1")
    prompt: PromptSession[str] = PromptSession(
        history=_open_history(history),
        completer=SessionCompleter(session),
        complete_while_typing=False,
        enable_history_search=True,
        enable_suspend=True,
        color_depth=None if use_colour() else ColorDepth.MONOCHROME,
    )
    print("Type a sentence, ?- a goal, or a rule. Tab completes, :help tells more, Ctrl-D leaves.")
    typed = Document()
    while not session.ended:
        typed, begun = Document(), typed
        try:
            for line in _read(prompt, session, begun).split("\n"):  # several, if they were pasted
                if not session.ended:
                    enter(session, line)
        except _FileChanged:
            typed = prompt.default_buffer.document
            session.follow_file()
        except KeyboardInterrupt:
            continue
        except EOFError:
            break
    if session.draft.rules:
        print_message("These rules were not saved:\n  " + "\n  ".join(session.draft.rules))


def _read(prompt: "PromptSession[str]", session: Session, begun: Document) -> str:
    async def watch() -> None:
        while not session.watch.has_changed_and_settled():
            await asyncio.sleep(_POLL_SECONDS)
        if not prompt.app.is_done:
            prompt.app.erase_when_done = True
            prompt.app.exit(exception=_FileChanged)

    def start_watching() -> None:
        prompt.app.create_background_task(watch())

    prompt.app.erase_when_done = False
    name = Path(session.draft.file.grammar).stem
    return prompt.prompt([("ansicyan bold", f"{name}> ")], default=begun, pre_run=start_watching)


def _open_history(name: str | None) -> History:
    try:
        if name is None:
            state = os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state"
            path = Path(state, "gramlog", "history")
            path.parent.mkdir(parents=True, exist_ok=True)
        else:
            path = Path(name)
        os.close(os.open(path, os.O_RDWR | os.O_CREAT, 0o600))
    except (OSError, RuntimeError) as error:
        print_message(f"gramlog: warning: the history will not be kept: {error}")
        return InMemoryHistory()
    return _History(path)
