"""Patterns, and the AT&T text format."""

import math
import random
import re
import subprocess

import pytest
from conftest import program

import gramlog
from gramlog import Automaton, GramlogError, LimitError, Limits
from reference.automata import random_automaton, strings

ANYTHING = gramlog.loads("S -> W S | ''\nW -> 'a' | 'b' | 'c'")


def random_pattern(rng, depth):
    """Give it in our notation, and in that of `re` over letters."""
    kind = rng.choice("wws|q" if depth < 2 else "s|q") if depth else "w"
    if kind == "w":
        return rng.choice([("a", "a"), ("b", "b"), ("'a'", "a"), ("_", "."), ("...", ".*")])
    ours, theirs = zip(*(random_pattern(rng, depth - 1) for _ in range(2)), strict=True)
    if kind == "q":
        mark = rng.choice("?*+")
        return f"({ours[0]}){mark}", f"(?:{theirs[0]}){mark}"
    joints = (" ", "") if kind == "s" else ("|", "|")
    return f"({joints[0].join(ours)})", f"(?:{joints[1].join(theirs)})"


def test_patterns_match_as_regular_expressions_do_and_count_each_sentence_once():
    rng = random.Random(0)
    for _ in range(40):
        ours, theirs = random_pattern(rng, 3)
        wanted = [s for s in strings("abc", 4) if re.fullmatch(theirs, "".join(s))]
        assert list(ANYTHING.complete(ours, 4)) == wanted, ours
        found = ANYTHING.parse(Automaton.pattern(ours)).kbest(len(wanted))
        assert sorted(parse.words for parse in found) == sorted(wanted), ours


def test_equal_patterns_give_one_minimal_automaton():
    assert Automaton.pattern("... ... (a|_)*") == Automaton.pattern("_*")
    assert Automaton.pattern("(a|a) b? b?") == Automaton.pattern("a (|b|b b)")
    assert Automaton.pattern("a...") == Automaton.pattern("a …")
    assert Automaton.pattern("") == Automaton.pattern("''") == Automaton([], 0, 0)


def test_quotes_make_ordinary_words():
    words = ["_", "...", "?", "*", "+", "(", ")", "|", "'s", "don't", "a_b", ".", "C++"]
    pattern = Automaton.pattern("""'_' "..." '?' '*' "+" '(' ')' '|' "'s" don't a_b . 'C++'""")
    assert [arc.word for arc in pattern.arcs] == words


@pytest.mark.parametrize(
    ("pattern", "column", "cause"),
    [
        ("the (dog|cat", 13, "never closed"),
        ("the dog)", 8, "closes nothing"),
        ("* dog", 1, "nothing before it"),
        ("the (+a)", 6, "nothing before it"),
        ("the 'dog", 5, "quote does not close"),
        ("Kim 's dog 's", 5, "quote does not close"),
    ],
)
def test_a_malformed_pattern_gets_its_place_and_cause(pattern, column, cause):
    with pytest.raises(GramlogError, match=cause) as caught:
        Automaton.pattern(pattern)
    assert (caught.value.line, caught.value.column) == (1, column)


def test_deep_and_explosive_patterns():
    assert Automaton.pattern("(" * 5000 + "a" + ")" * 5000) == Automaton.pattern("a")
    with pytest.raises(LimitError, match="--max-rules"):
        Automaton.pattern("... a" + " _" * 30, limits=Limits(rules=2000))


def test_what_is_written_reads_back():
    rng = random.Random(0)
    for _ in range(30):
        automaton = random_automaton(rng, [("a", "5"), ("b",)], "ab", cyclic=True)
        again = Automaton.loads(automaton.dumps())
        assert Automaton.loads(again.dumps()) == again
        assert set(automaton.arcs) <= set(again.arcs) and again.final == automaton.final
        entries = {
            a.target: a.cost for a in again.arcs if a.source not in range(max(again.initial))
        }
        assert automaton.initial in (again.initial, entries)
    assert Automaton.pattern("a _").dumps("ba") == "0\t1\ta\n1\t2\ta\n1\t2\tb\n2\n"
    assert Automaton.loads(Automaton([], 3, []).dumps()) == Automaton([], 3, [])
    with pytest.raises(GramlogError, match="any word"):
        Automaton.pattern("a _").dumps()
    with pytest.raises(GramlogError, match="cannot hold"):
        Automaton([(0, 1, "New York")], 0, 1).dumps()


def test_openfst_reads_what_we_write_and_finds_the_same_total(tmp_path):
    def run(name, *arguments, given):
        command = [program(name), *arguments]
        return subprocess.run(command, input=given, capture_output=True, check=True).stdout

    (tmp_path / "words").write_text("<eps> 0\na 1\nb 2\n")
    table, rng = f"--isymbols={tmp_path / 'words'}", random.Random(1)
    for _ in range(5):
        automaton = random_automaton(rng, [("a", "b", "a"), ("b",)], "ab", cyclic=True)
        text = automaton.dumps().encode()
        compiled = run("fstcompile", "--acceptor", "--arc_type=log64", table, given=text)
        distances = run("fstshortestdistance", "--reverse", "--delta=1e-12", given=compiled)
        total = pytest.approx(-float(distances.split()[1]), abs=1e-7)
        assert ANYTHING.parse(automaton).log_weight() == total
        for form in (["--acceptor", table], [table, table.replace("--i", "--o")]):
            printed = Automaton.loads(run("fstprint", *form, given=compiled).decode())
            assert ANYTHING.parse(printed).log_weight() == total


def test_the_forms_that_fstprint_writes():
    wanted = Automaton([(3, 1, "a", 0.5), (1, 2, None)], 3, {2: 1.5, 1: 0})
    assert Automaton.loads("3\t1\ta\t0.5\n1\t2\t<eps>\n1\n2\t1.5\n") == wanted
    assert (
        Automaton.loads("3 1 a a 5e-1\n\n1 2 <eps> <eps>\n1 0 b b Infinity\n1 0\n2 1.5") == wanted
    )
    assert Automaton.loads("0 1 7 7\n1 2 8 8\n2") == Automaton([(0, 1, "7"), (1, 2, "8")], 0, 2)
    assert Automaton.loads("0 1 7 7\n1 2 8\n2") == Automaton([(0, 1, "7", 7), (1, 2, "8")], 0, 2)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_people_save_them_and_symbol_tables(tmp_path, encoding):
    (tmp_path / "fst").write_bytes("0 1 4 0.5\r\n\r\n1 2 0 \r\n2\r\n".encode(encoding))
    (tmp_path / "syms").write_bytes("<e>\t0\r\ncafé\t4\r\n".encode(encoding))
    lattice = Automaton.load(tmp_path / "fst", symbols=tmp_path / "syms")
    assert lattice == Automaton([(0, 1, "café", 0.5), (1, 2, None)], 0, 2)
    (tmp_path / "syms").write_text("tea 5\n")
    with pytest.raises(GramlogError, match='no number "4"'):
        Automaton.load(tmp_path / "fst", symbols=tmp_path / "syms")


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("", (1, 1), "empty"),
        ("0 1 a", (1, 1), "no final state"),
        ("0 1 a\nx 2 b\n2", (2, 1), "a state is a whole number"),
        ("0 -1 a\n2", (1, 3), "a state is a whole number"),
        ("0 1 a 0,5\n1", (1, 7), "neither a cost nor"),
        ("0 1 a nan\n1", (1, 7), "neither a cost nor"),
        ("0 1 a b 1\n1", (1, 7), "fstproject"),
        ("0 1 a a x\n1", (1, 9), "a cost is a number"),
        ("0 1 a -inf\n1", (1, 7), "a cost is a number from"),
        ("0 1 a 1e9\n1", (1, 7), "a cost is a number from"),
        ("0 1 a\n1 b", (2, 3), "an arc needs"),
        ("0 1 a a 1 2\n1", (1, 11), "at most five"),
    ],
)
def test_a_malformed_lattice_gets_its_place_and_cause(text, place, cause):
    with pytest.raises(GramlogError, match=cause) as caught:
        Automaton.loads(text)
    assert (caught.value.line, caught.value.column) == place


@pytest.mark.parametrize(
    "arguments",
    [
        (5, 0, 1),
        (["abc"], 0, 1),
        ([(0, 1, 2)], 0, 1),
        ([(0, 1, "a", math.nan)], 0, 1),
        ([], "q", 1),
    ],
)
def test_the_constructor_refuses_what_is_no_automaton(arguments):
    with pytest.raises(GramlogError):
        Automaton(*arguments)
