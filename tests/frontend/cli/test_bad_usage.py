"""Bad input and bad usage give a message that names the cause, and the status 2."""

import re
import shlex
from pathlib import Path

import pytest

from gramlog.cli.app import commands

COMMANDS = commands()
ON_GRAMMARS = [name for name, each in COMMANDS.items() if "start" in [p.name for p in each.params]]
FILES = {
    "empty.cfg": b"",
    "binary.cfg": bytes(range(256)) * 4,
    "broken.cfg": b"S -> A\nA -> 'a\n",
    "comments.suite": b"# nothing\n",
}


@pytest.fixture(autouse=True)
def _bad_files(cli):
    Path("folder").mkdir()
    for name, data in FILES.items():
        Path(name).write_bytes(data)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "Usage"),
        ("pars english", "'parse'"),
        ("parse", "GRAMMAR"),
        ("--frobnicate", "--frobnicate"),
        ("parse english --jsn", "--json"),
        ("english tea", "as in `gramlog parse english`"),
        ("xyzzy", "`gramlog --help` lists"),
        ("help sur", "did you mean 'surprisal'?"),
        ("--versoin", "did you mean '--version'?"),
        ("-k 2 parse english", "name a command before -k"),
        ("parse english --weight", "did you mean '--weights'?"),
        ("parse english --best", "--best, which is for complete;"),
        ("parse english tea -output x", "write --output, with two dashes"),
        ("parse english tea \N{EM DASH}json", "plain hyphens"),
        ("parse english tea --json=1", "--json takes no value"),
        ("parse english tea --start", "--start takes a value: SYMBOL"),
        ("parse english --engine=steam", ": --engine takes native or pydatalog, not 'steam'\n"),
        ("parse english -j two", "--jobs takes a whole number from 1 to 1024, not 'two'"),
        ("check english --tolerance -1", "takes a number of at least 0, not '-1'"),
        ("transform english", "STEP is missing from `transform GRAMMAR STEP...`"),
        ("surprisal english tea --through inflection", "surprisal has no flag --through"),
        ("parse english tea --columns input", "for a table, write --column"),
        ("accepts english the dog barks", "in quotes"),
        ("accepts englsh tea", "did you mean english"),
        ("accepts english tea --input lines.txt", "not both"),
        ("accepts english --input lines.txt", "lines.txt"),
        ("accepts english --input folder", "folder"),
        ("accepts english --input binary.cfg", "binary"),
        ("accepts english --input ''", "cannot read"),
        ("accepts english tea --format xml", "xml"),
        ("accepts english tea --start Nothing", "Nothing"),
        ("accepts english tea --encoding klingon", "klingon"),
        ("accepts english tea --engine steam", "native"),
        ("accepts english tea --strategy luck", "earley"),
        ("accepts english tea --jobs 0", "--jobs"),
        ("accepts english tea --jobs 99999", "--jobs"),
        ("accepts english tea --max-facts -1", "--max-facts"),
        ("accepts english tea --spic", "minimalist"),
        ("accepts -", "standard input"),
        ("parse english tea -k -1", "-k"),
        ("parse english tea -k many", "-k"),
        ("parse english tea -k 2 --all", "one of"),
        ("parse english tea --tree xbar", "derivation"),
        ("parse english tea --pattern _", "take the place"),
        ("parse english --pattern _ --trace", "--trace"),
        ("parse english tea --decode max-brackets -k 2", "max-brackets"),
        ("score english tea --semiring tropicall", "tropicall"),
        ("score branching a", "--set"),
        ("score branching a --set q", "q=0.4"),
        ("score branching a --set p=1", "no parameter p"),
        ("score branching a --set q=half", "half"),
        ("score branching a --set q=1/0", "zero"),
        ("score branching a --set q=2", "negative"),
        ("query english", "GOAL"),
        ("query english '' tea", "goal"),
        ("query english 'NP(I,' tea", ":1:"),
        ("query english 'NP(I)' tea", "2"),
        ("query english 'not NP(I,J)' tea", "unsafe"),
        ("query english grammatical tea --rules none.dl", "none.dl"),
        ("query english grammatical tea --rules broken.cfg", "broken.cfg:1:"),
        ("query - grammatical tea --rules -", "standard input"),
        ("compile english --to cobol", "prolog"),
        ("compile english -o nowhere/out.dl", "nowhere/out.dl"),
        ("compile english -o folder", "folder"),
        ("test english none.suite", "none.suite"),
        ("test english comments.suite", "no sentence"),
        ("test -", "suite"),
        ("grammars klingon", "english"),
        ("repl -", "needs a file"),
        ("repl english --tree xbar", "derivation"),
    ],
)
def test_the_cause_is_named(cli, line, cause):
    status, out, err = cli(*shlex.split(line), stdin="S -> 'tea'\n")
    assert (status, out) == (2, "")
    assert cause in err


@pytest.mark.parametrize("name", ON_GRAMMARS)
def test_every_command_refuses_a_bad_grammar_alike(cli, name):
    required = [
        each for each in COMMANDS[name].params if each.required or each.metavar == "[PATTERN]"
    ]
    rest = [word for each in required[1:] for word in _filler(each)]
    causes = {
        "missing.cfg": "missing.cfg",
        "folder": "folder",
        "empty.cfg": "empty.cfg",
        "binary.cfg": "binary",
        "broken.cfg": "broken.cfg:2:6: ",
    }
    for path, cause in causes.items():
        status, out, err = cli(name, path, *rest)
        assert (status, out) == (2, "")
        assert cause in err


@pytest.mark.parametrize(
    ("line", "idle"),
    [
        ("parse english 'Kim barks'", "--seed=0"),
        ("parse english 'Kim barks' --forest", "-k2"),
        ("parse english 'Kim barks' --json", "--keep-formulas"),
        ("accepts english --whole", "--column text"),
        ("accepts english --pattern 'Kim _'", "--tokenize"),
        ("score english 'Kim barks'", "--budget 5"),
        ("generate english", "--seed 3"),
        ("generate english -n 2", "--all"),
        ("check leaky --latex", "--ambiguity 2"),
        ("check plurals", "--start S"),
        ("test plurals", "--lower"),
        ("compile copy", "--lower"),
        ("compile copy --to mcfg", "--sentence a"),
        ("prove 'a => a'", "--encoding latin-1"),
    ],
)
def test_a_flag_that_does_nothing_says_so(cli, line, idle):
    without, given = cli(*shlex.split(line)), cli(*shlex.split(f"{line} {idle}"))
    assert given[:2] == without[:2]
    assert "does nothing" not in without.err
    assert re.match(r"gramlog: warning: (\S+) does nothing ", given.err)[1] in idle


def test_the_flags_of_a_session_are_not_called_idle(cli):
    outcome = cli("repl", "english", "--lower", stdin="Kim barks\n:compile --to mcfg\n")
    assert "%start" in outcome.out
    assert "does nothing" not in outcome.err


def _filler(parameter):
    return ["english"] if parameter.param_type_name == "argument" else [parameter.opts[0], "1"]


@pytest.mark.parametrize("flag", ["--max-facts", "--max-memory", "--max-nesting", "-k", "--seed"])
def test_a_huge_number_is_only_a_large_one(cli, flag):
    assert cli("parse", "english", "Kim barks", flag, 10**30).status == 0


def test_a_sentence_that_is_not_valid_text_is_only_rejected(cli):
    outcome = cli("accepts", "english", "caf\udce9", "--json")
    assert (outcome.status, outcome.records[0]["position"]) == (1, 0)


def test_warnings_go_to_standard_error_and_are_few(cli):
    text = "S -> 'a' | " + " | ".join(f"U{n}" for n in range(30))
    status, out, err = cli("accepts", "-", "a", stdin=text)
    assert (status, out) == (0, 'accepted: "a"\n')
    assert 1 <= err.count("warning: ") <= 10
    assert err.startswith("<stdin>:1:")
