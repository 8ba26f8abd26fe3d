"""AT&T text as fstprint, foma and HFST write it."""

import random
import subprocess

import pytest
from conftest import program

import gramlog
from gramlog import Automaton, GramlogError, GramlogWarning, LimitError, Limits

pytestmark = pytest.mark.filterwarnings("error::gramlog.GramlogWarning")

ANYTHING = gramlog.loads("S -> W S | ''\nW -> 'a' | 'b' | 'c'")
AB = Automaton([(0, 1, "a"), (1, 2, "b")], 0, 2)


def sentences(lattice):
    return {"".join(words) for words in ANYTHING.complete(lattice, 3)}


def foma(*commands, folder):
    (folder / "script").write_text("\n".join(commands) + "\n")
    subprocess.run(
        [program("foma"), "-q", "-f", "script"], cwd=folder, capture_output=True, check=True
    )


def test_a_fourth_column_of_label_numbers_draws_a_warning(cli, tmp_path):
    text = "0 1 a 1\n1 2 b 2\n2"
    with pytest.warns(GramlogWarning, match="--columns acceptor.*--columns input") as caught:
        assert Automaton.loads(text) == Automaton.loads(text, columns="acceptor") != AB
    assert (len(caught), caught[0].message.column) == (1, 7)
    assert Automaton.loads(text, columns="input") == AB
    for costs in (
        "0 1 a 1\n1 2 b 1\n2",
        "0 1 a 0\n1 2 b 2\n2",
        Automaton([(0, 1, "a", 1)], 0, 1).dumps(),
    ):
        assert sum(arc.cost for arc in Automaton.loads(costs).arcs) > 0
    (tmp_path / "g.cfg").write_text("S -> 'a' 'b' [1]")
    (tmp_path / "l.fst").write_text(text)
    assert cli("score", "g.cfg", "--lattice", "l.fst", "--columns", "input").out.startswith(
        "weight 1\t"
    )
    assert "goes with --lattice" in cli("score", "g.cfg", "a", "--columns", "input").err
    with pytest.raises(GramlogError, match="one of acceptor"):
        Automaton.loads(text, columns="both")


def test_fstprint_with_each_choice_of_tables(tmp_path):
    def run(name, *arguments, given):
        command = [program(name), *arguments]
        return subprocess.run(
            command, input=given, capture_output=True, check=True, cwd=tmp_path
        ).stdout

    (tmp_path / "words").write_text("<eps> 0\na 1\nb 2\n")
    text = b"0 1 1 1 0.5\n1 2 0 0\n1 4 1 1 Infinity\n2 3 2 2\n3\n"
    compiled = run("fstcompile", "--keep_state_numbering", given=text)
    wanted = Automaton([(0, 1, "a", 0.5), (1, 2, None), (2, 3, "b")], 0, 3)
    for flags, options in [
        ([], {"symbols": tmp_path / "words"}),
        (["--acceptor"], {"symbols": tmp_path / "words"}),
        (["--isymbols=words"], {}),
        (["--isymbols=words", "--show_weight_one"], {}),
        (["--osymbols=words"], {"columns": "output"}),
    ]:
        (tmp_path / "fst").write_bytes(run("fstprint", *flags, given=compiled))
        assert Automaton.load(tmp_path / "fst", **options) == wanted, flags


def test_fomas_spaces_and_wildcards(tmp_path):
    expressions = ['a " " "New York" %\t %0', "[? - a] a*", "a:b ?"]
    foma(*(f"regex {each};\nwrite att {n}" for n, each in enumerate(expressions)), folder=tmp_path)
    words = [arc.word for arc in Automaton.load(tmp_path / "0").arcs]
    assert words == ["a", " ", "New York", "\t", "0"]
    assert sentences(Automaton.load(tmp_path / "1")) == {"b", "ba", "baa", "c", "ca", "caa"}
    lower = Automaton.load(tmp_path / "2", columns="output")
    assert sentences(lower) == {"ba", "bb", "bc"} and ANYTHING.parse(lower).count() == 3
    with pytest.raises(GramlogError, match="--columns input"):
        Automaton.load(tmp_path / "2")


def test_flag_diacritics_let_pass_what_foma_does(tmp_path, effort):
    rng = random.Random(0)
    flags = [f'"@{op}.f.{value}@"' for op in "PNRDU" for value in "xy"]
    flags += ['"@R.f@"', '"@D.f@"', '"@C.f@"', '"@P.g.x@"', "0"]
    commands, count = [], 25 * effort
    for n in range(count):
        slots = (" | ".join(f"{rng.choice(flags)} {word}" for word in "abc") for _ in range(3))
        commands += [f"regex [{'] ['.join(slots)}];", f"write att {n}", f"print words > {n}.words"]
    foma(*commands, folder=tmp_path)
    for n in range(count):
        wanted = set((tmp_path / f"{n}.words").read_text().split())
        assert sentences(Automaton.load(tmp_path / str(n))) == wanted, commands[3 * n]


def test_flag_diacritics_meet_the_limit(tmp_path):
    lines = [f"{n} {n + 1} @P.f{n}.{value}@" for n in range(40) for value in "xy"]
    (tmp_path / "fst").write_text("\n".join([*lines, "40"]))
    with pytest.raises(LimitError, match="flag diacritics"):
        Automaton.load(tmp_path / "fst", limits=Limits(rules=500))


def test_hfsts_spellings_and_several_machines():
    labels = ["@_SPACE_@", "New@_SPACE_@York", "@0@", "@_EPSILON_SYMBOL_@", "@_UNKNOWN_SYMBOL_@"]
    text = "".join(f"{n}\t{n + 1}\t{each}\t{each}\t0.000000\n" for n, each in enumerate(labels))
    text += "5\t0.000000\n"
    *words, others = (arc.word for arc in Automaton.loads(text + "--\n").arcs)
    assert (words, others.but) == ([" ", "New York", None, None], {" ", "New York"})
    with pytest.raises(GramlogError, match="holds 2 machines") as caught:
        Automaton.loads(f"{text}--\n{text}")
    assert caught.value.line == 8
    space = Automaton([(0, 1, " ")], 0, 1)
    assert Automaton.loads(space.dumps()) == Automaton.loads("0\t1\t \t \n1") == space
    with pytest.raises(GramlogError, match="cannot hold"):
        Automaton([(0, 1, "@P.a.b@")], 0, 1).dumps()


@pytest.mark.parametrize(
    "line", ["0\t1\ta\t\t", "0\t1\ta\t ", "0\t1\t\ta\ta", "0\t1\ta a\t0", "0\t1\ta \ta\t"]
)
def test_stray_tabs_and_spaces_are_no_symbols(line):
    assert Automaton.loads(f"{line}\n1\t2\tb\n2\t\t\t\t") == AB
