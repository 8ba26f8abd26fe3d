"""What only a real process shows: imports, pipes, signals and memory."""

import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

GRAMLOG = [sys.executable, "-m", "gramlog"]
BUFFERED = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
HEAVY = re.compile(
    r"(numpy|scipy|sympy|mpmath|rich|prompt_toolkit|pyDatalog|nltk|dask|matplotlib|asyncio)\b"
    r"|(typer|pydantic|lark|platformdirs|hashlib|random|shutil)\b"
    r"|gramlog\.(learning\.(?!workers)|drawing|compiler\.(composition|exports|features))"
    r"|gramlog\.kb\.(program|backends|language\.reader|native\.join_plan)"
    r"|gramlog\.(suite|solvers\.checking)"
    r"|gramlog\.grammars\.(minimalist|features|tag|ccg|synchronous|finite_state)\b"
    r"|gramlog\.solvers\.(language|prediction|transform|checking\.check|partition\.(exact|numeric))"
    r"|gramlog\.cli\.(repl|help|parsing|logic|analysis)"
)

pytestmark = pytest.mark.skipif(os.name != "posix", reason="pipes and signals are those of POSIX")


def start(*arguments, **streams):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([*GRAMLOG, *arguments], env=BUFFERED, **pipes | streams)


def ask(process, line):
    process.stdin.write(line)
    process.stdin.flush()
    return process.stdout.readline()


def test_accepts_imports_nothing_that_it_does_not_need():
    script = (
        "import sys; from gramlog.cli.main import main;"
        "main(['accepts', 'english', 'the dog barks']); print(*sys.modules)"
    )
    answer, modules = subprocess.check_output(
        [sys.executable, "-c", script], text=True
    ).splitlines()
    assert answer == 'accepted: "the dog barks"'
    assert sorted(filter(HEAVY.match, modules.split())) == []


def test_words_and_file_names_are_read_in_an_ascii_locale(tmp_path):
    (path := tmp_path / "rêve.cfg").write_text("S -> 'Zoë'", encoding="utf-8")
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    tree = subprocess.check_output([*GRAMLOG, "parse", path, "Zoë"], env=BUFFERED | locale)
    assert tree.decode() == "(S Zoë)\n"


@pytest.mark.parametrize("command", ["accepts", "repl"])
def test_each_line_is_answered_at_once_and_a_closed_pipe_ends_quietly(command):
    with start(command, "english") as process:
        assert b"Kim" in ask(process, b"Kim barks\n")
        process.stdout.close()
        process.stdin.write(b"Sam barks\n")
        process.stdin.close()
        assert (process.wait(30), process.stderr.read()) == (141, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
def test_a_full_disk_is_an_error():
    with Path("/dev/full").open("w") as full, start("grammars", stdout=full) as process:
        assert process.wait(30) == 2
        assert process.stderr.read().startswith(b"gramlog: cannot write the output")


def test_closed_streams_give_no_traceback():
    script = '"$@" accepts english "Kim barks" <&- >&- 2>&-; echo $?; "$@" accepts english <&-'
    done = subprocess.run(["sh", "-c", script, "sh", *GRAMLOG], capture_output=True, text=True)
    assert (done.stdout, done.returncode) == ("0\n", 2)
    assert done.stderr == "gramlog: give a sentence, or a file of them with --input\n"


def test_ctrl_c_stops_a_long_parse(tmp_path):
    (tmp_path / "g.pcfg").write_text("S -> S S [.5] | 'a' [.5]")
    with start("score", tmp_path / "g.pcfg") as process:
        try:
            assert ask(process, b"a\n" + b"a " * 6000 + b"\n").endswith(b"\ta\n")
            time.sleep(0.2)
            process.send_signal(signal.SIGINT)
            assert (process.wait(30), process.stderr.read()) == (130, b"")
        finally:
            process.kill()


@pytest.mark.skipif(sys.platform != "linux", reason="memory is read from /proc")
def test_a_stream_of_sentences_takes_no_more_memory_as_it_goes():
    with start("parse", "english", "--json") as process:

        def kilobytes_after(batches):
            for batch in batches:
                lines = (f"Kim saw the dog\nnew{batch}x{n} {'padding' * 20}\n" for n in range(50))
                ask(process, "".join(lines).encode())
                for _ in range(99):
                    assert process.stdout.readline()
            status = Path(f"/proc/{process.pid}/status").read_text()
            return int(re.search(r"VmRSS:\s*(\d+)", status)[1])

        early = kilobytes_after(range(15))
        assert kilobytes_after(range(15, 75)) - early < 500


def test_an_error_after_the_reader_has_gone_is_quiet_too(tmp_path):
    (tmp_path / "lines").write_bytes(b"Kim barks\n\x01\n")
    gone, end = os.pipe()
    os.close(gone)
    with start("accepts", "english", "-i", tmp_path / "lines", stdout=end) as process:
        os.close(end)
        assert (process.wait(30), process.stderr.read()) == (141, b"")
