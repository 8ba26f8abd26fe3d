"""The REPL on a real pseudo-terminal."""

import os
import re
import sys
import time
from pathlib import Path

import pytest

pexpect = pytest.importorskip("pexpect")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="it needs a pseudo-terminal")

LISTENING = "\x1b[?2004h"  # a prompt turns bracketed paste on
UP, CTRL_C, CTRL_D = "\x1b[A", "\x03", "\x04"
COLOUR = re.compile(r"\x1b\[(\d+;)*(3[0-8]|4[0-8]|9[0-7])(;\d+)*m")


class Terminal:
    def __init__(self, *arguments, **variables):
        environment = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
        environment |= {"TERM": "xterm", "XDG_STATE_HOME": str(Path("state").resolve())}
        self.child = pexpect.spawn(
            sys.executable,
            ["-m", "gramlog", *arguments],
            env=environment | variables,
            encoding="utf-8",
            codec_errors="replace",  # Ctrl-C makes a terminal drop output, even in mid-letter
            timeout=60,
        )
        self.seen = ""

    def wait_for(self, text):
        self.child.expect_exact(text)
        self.seen += self.child.before + ("" if text is pexpect.EOF else text)
        return self.child.before

    def press(self, keys):
        """Give what is shown until the next prompt."""
        self.child.send(keys)
        return self.wait_for(LISTENING)

    def leave(self, keys=""):
        self.child.send(keys)
        self.wait_for(pexpect.EOF)
        assert "Traceback" not in self.seen
        return self.child.wait()


@pytest.fixture
def terminal(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pets.cfg").write_text("S -> Noun 'sleep'\nNoun -> 'cats' | 'crocodiles'\n")
    opened = []

    def start(*arguments, **variables):
        opened.append(Terminal(*arguments, **variables))
        return opened[-1]

    yield start
    for each in opened:
        each.child.close(force=True)


def test_a_whole_session_and_its_history(terminal):
    screen = terminal("repl", "pets.cfg")
    screen.wait_for(LISTENING)
    shown = screen.press("cats sleep\r")
    assert "tree 1 of 1" in shown
    assert "─" in shown  # drawn, and not in brackets
    assert "I = 0, J = 1" in screen.press("?- Noun(I,J).\r")
    assert "<rule>:1:9" in screen.press("Noun -> 'dogs\r")
    assert "tree" not in screen.press(f"cats sleep{CTRL_C}")

    screen.child.send("cro\t")
    screen.wait_for("codiles")
    assert "tree 1 of 1" in screen.press(" sleep\r")
    screen.child.send("No\t")
    screen.wait_for("un")
    assert "added: Noun -> '猫'" in screen.press(" -> '猫'\r")

    pasted = screen.press("\x1b[200~Noun -> 'yaks'\ryaks sleep\x1b[201~\r")
    assert "added: Noun -> 'yaks'" in pasted
    assert "tree 1 of 1" in pasted
    assert screen.leave(CTRL_D) == 0
    assert "not saved:\r\n  Noun -> '猫'" in screen.seen
    assert COLOUR.search(screen.seen)

    later = terminal("repl", "pets.cfg", NO_COLOR="1")
    later.wait_for("pets>")
    later.child.send(f"cro{UP}")
    later.wait_for("codiles sleep")
    assert "tree 1 of 1" in later.press("\r")
    assert later.leave(":quit\r") == 0
    assert not COLOUR.search(later.seen)


def test_the_file_is_read_again_while_a_line_is_half_typed(terminal):
    screen = terminal("repl", "pets.cfg", "--history", "nowhere/history")
    assert "history will not be kept" in screen.wait_for(LISTENING)
    screen.press("dogs sleep\r")
    screen.child.send("dogs sl")
    screen.wait_for("l")
    Path("pets.cfg").write_text("S -> 'dogs\n")
    assert "pets.cfg:1:6" in screen.wait_for(LISTENING)
    Path("pets.cfg").write_text("S -> 'dogs' 'sleep'\n")
    assert '"dogs sleep" now has 1 tree' in screen.wait_for(LISTENING)
    assert "tree 1 of 1" in screen.press("eep\r")
    assert screen.leave(CTRL_D) == 0


def test_ctrl_c_stops_an_answer_and_not_the_session(terminal):
    screen = terminal("repl", "pets.cfg")
    screen.wait_for(LISTENING)
    screen.press("S -> S\r")
    screen.press("cats sleep\r")
    screen.child.send(":next 1000000\r")
    screen.wait_for("tree 3 of infinitely many")
    time.sleep(0.05)
    assert "interrupted" in screen.press(CTRL_C)
    assert "yes" in screen.press("?- grammatical.\r")
    assert screen.leave(CTRL_D) == 0


def test_a_terminal_that_can_only_print_lines(terminal):
    screen = terminal("repl", "pets.cfg", TERM="dumb")
    screen.wait_for("pets>")
    screen.child.send("cats sleep\r")
    screen.wait_for("tree 1 of 1")
    screen.wait_for("pets>")
    assert screen.leave(CTRL_D) == 0
    assert not COLOUR.search(screen.seen)


def test_help_commands_on_other_files_and_quit(terminal):
    screen = terminal("repl", "pets.cfg")
    screen.wait_for(LISTENING)
    assert ":prove" in screen.press("help\r")
    screen.press("cats sleep\r")
    assert "X = (Noun cats)" in screen.press(":search label(X,'Noun')\r")
    assert "x2(x1)" in screen.press(":prove np, np\\s => s\r")
    screen.child.send(":apply inflecti\t")
    screen.wait_for("on")
    assert "flies" in screen.press(" fly+N+Pl\r")
    assert screen.leave("quit\r") == 0
