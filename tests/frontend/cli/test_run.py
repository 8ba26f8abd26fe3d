from pathlib import Path

import pytest

PATHS = "edge(a,b). edge(b,'C').\npath(X,Y) :- edge(X,Y).\npath(X,Z) :- path(X,Y), edge(Y,Z).\n"


@pytest.fixture
def run(cli):
    def run(text, *arguments):
        Path("p.dl").write_bytes(text.encode() if isinstance(text, str) else text)
        return cli("run", "p.dl", *arguments)

    return run


@pytest.mark.parametrize("engine", ["native", "pydatalog"])
def test_answers_and_exit_status(run, engine):
    assert run(PATHS, "path(a,Y)", "--engine", engine) == (0, "Y = 'C'\nY = b\n", "")
    assert run(PATHS, "path(a,b)", "--engine", engine) == (0, "yes\n", "")
    assert run(PATHS, "path(b,a)", "--engine", engine) == (1, "no\n", "")


def test_json_has_an_object_for_each_answer(run):
    assert run(PATHS, "path(X,b), N = 1+1", "--json").records == [{"X": "a", "N": 2}]
    assert run(PATHS, "path(a,b)", "--json") == (0, "{}\n", "")
    assert run(PATHS, "path(b,a)", "--json") == (1, "", "")


def test_why(run):
    assert run(PATHS, "path(X,b)", "--why").out == (
        "X = a\n  path(a,b)  % rule on line 2\n    edge(a,b)  % fact on line 1\n"
    )
    (record,) = run(PATHS, "path(a,'C')", "--why", "--json").records
    steps = [(step["conclusion"], step["line"], step["premises"]) for step in record["proof"]]
    assert steps == [
        ("path(a,'C')", 3, [1, 3]),
        ("path(a,b)", 2, [2]),
        ("edge(a,b)", 1, []),
        ("edge(b,'C')", 1, []),
    ]


def test_default_goals(run):
    assert run(PATHS + "grammatical. ?- path(X,b).") == (0, "X = a\n", "")
    assert run(PATHS + "grammatical :- path(b,a).") == (1, "no\n", "")
    assert run(PATHS) == (0, "path(a,'C').\npath(a,b).\npath(b,'C').\n", "")
    assert run("p(1).", "--json").records == [{"predicate": "p", "arguments": [1]}]
    assert run("p :- 1 > 2.") == (1, "", "")


def test_several_goals_are_told_apart(run):
    text = PATHS + "?- path(b,a).\n?- edge(a,Y)."
    assert run(text) == (1, "?- path(b,a).\nno\n?- edge(a,Y).\nY = b\n", "")
    assert run(text, "--json").records == [{"goal": "edge(a,Y)", "Y": "b"}]


def test_facts_come_from_a_folder(run):
    Path("data").mkdir()
    Path("data/edge.tsv").write_text("C\t3\r\n", encoding="utf-16")
    assert run(PATHS, "path(a,N), N < 9", "--facts", "data", "--json").records == [{"N": 3}]
    Path("data/edge.tsv").write_text("C\t3\nD\n")
    status, _, message = run(PATHS, "--facts", "data")
    assert (status, message.split(": ")[0]) == (2, f"{Path('data/edge.tsv')}:2:2")


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        ("p(X) :- q(X)", [], "p.dl:1:13: expected"),
        ("% nothing\n", [], "p.dl:1:1: this file has no clause"),
        (b"\x7fELF\x02\x01\x01\x00\x00\x00", [], "binary"),
        (PATHS, ["pth(X,Y)"], "<goal>:1:1: unknown predicate pth; did you mean path?"),
        (PATHS + "?- pth(X,Y).", [], "p.dl:4:4: unknown predicate pth"),
        (PATHS, ["--why"], "--why needs a goal"),
        (PATHS, ["--facts", "absent"], "cannot read the folder"),
    ],
)
def test_bad_input(run, text, arguments, message):
    outcome = run(text, *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_a_warning_does_not_stop_the_run(run):
    outcome = run("p :- not q.", "p")
    assert (outcome.status, outcome.out) == (0, "yes\n")
    assert outcome.err.startswith("p.dl:1:10: warning: nothing defines q")


def test_a_program_that_never_ends_exits_3(run):
    outcome = run("n(0). n(X+1) :- n(X).", "--max-facts", 10_000)
    assert (outcome.status, outcome.out) == (3, "")
    assert "--max-facts" in outcome.err
