"""The matcher that never backtracks, against Python's own."""

import itertools
import random
import re

import pytest

from gramlog import GramlogError
from gramlog.grammars.notation.spelling import write_word
from gramlog.grammars.notation.terminals import (
    REGEX_TERMINAL,
    character_class,
    read_regex,
    regex_of,
    regex_terminal,
)
from gramlog.grammars.text.examples import all_matches, some_match
from gramlog.grammars.text.regex import Regex
from gramlog.grammars.text.regex_program import RegexProgram

TEXTS = ["".join(each) for n in range(1, 5) for each in itertools.product("aB ", repeat=n)]
TESTS = [r"\b", "$", "^", "(?=a)", "(?!aB)", "(?<=a)", "(?<!B)", "(?<!aa)", "(?=a*B)"]


def random_pattern(chance, depth=3):
    """What repeats is never empty: there Python has a rule of its own."""
    if not depth:
        return chance.choice(["a", "B", "(?i:b)", ".", "[^a]", r"\w", " "])
    left, right = random_pattern(chance, depth - 1), random_pattern(chance, depth - 1)
    repeat = chance.choice(["*", "+", "?", "*?", "+?", "??", "{1,2}", "{2}"])
    test = chance.choice(TESTS)
    forms = left, left + right, f"(?:{left}|{right})", f"{left}({right}){repeat}"
    return chance.choice([*forms, *forms, left + test, test + left])


def test_matches_are_those_of_python(effort):
    chance = random.Random(0)
    for _ in range(120 * effort):
        pattern = random_pattern(chance)
        program, python = RegexProgram(pattern), re.compile(pattern)
        whole, preferred = Regex(program), Regex(program, preferred=True)
        for text in chance.sample(TEXTS, 30):
            assert whole.matches(text) == bool(python.fullmatch(text)), (pattern, text)
            start = chance.randrange(len(text))
            ends = set()
            if found := python.match(text, start):
                prefixes = (python.match(found[0][:n]) for n in range(1, len(found[0])))
                ends = {found.end(), *(start + each.end() for each in prefixes if each)}
            assert preferred.ends_of_prefixes(text, start) == sorted(ends), (pattern, text, start)


@pytest.mark.parametrize("pattern", ["(a+)+b", "(a|a)*b", "(.*)*b", "(a|aa)*(?=b)"])
def test_what_makes_python_backtrack_for_ever_is_one_pass(pattern):
    assert not Regex(RegexProgram(pattern)).matches("a" * 20_000)


def test_a_lookahead_that_reads_on_and_on_is_stopped():
    with pytest.raises(GramlogError, match="again and again"):
        Regex(RegexProgram("(a(?=a*b))+")).matches("a" * 20_000 + "b")


def test_states_are_forgotten_when_they_are_too_many():
    chance, regex = random.Random(0), Regex(RegexProgram("[ab]*a[ab]{30}"))
    text = "".join(chance.choices("ab", k=9000))
    assert regex.ends(text, 0, len(text)) == [n + 31 for n in range(8970) if text[n] == "a"]
    assert len(regex._states) < 8000


@pytest.mark.parametrize(
    ("pattern", "fault"),
    [
        (r"(a)\1", "needs backtracking"),
        ("(?>a)", "needs backtracking"),
        ("(?=(?=a))a", "needs backtracking"),
        ("[a", "unterminated"),
        ("[[:alpha:]]", "POSIX"),
        ("(a{999}){999}", "over 20,000 parts"),
        ("(" * 2000 + ")" * 2000, "nested"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals(pattern, fault):
    with pytest.raises(GramlogError, match=fault):
        regex_terminal(pattern, None)


@pytest.mark.parametrize("pattern", ["a/b", r"a\/b", " a ", "a\\ ", "\n\t", r"\\/", "(?i)é"])
def test_a_terminal_reads_back_as_it_is_written(pattern):
    terminal = regex_terminal(pattern, None)
    assert re.fullmatch(REGEX_TERMINAL, write_word(terminal))
    assert read_regex(write_word(terminal), None) == terminal
    for text in ["a/b", " a ", "a ", "\n\t", "\\/", "É"]:
        assert bool(re.fullmatch(pattern, text)) == bool(re.fullmatch(regex_of(terminal), text))


def test_a_class_holds_any_character():
    terminal = character_class([(char, char) for char in "]^-\\/ \n"], False, None)
    assert all_matches(Regex(RegexProgram(regex_of(terminal)))) == sorted("]^-\\/ \n")


def test_examples():
    assert all_matches(Regex(RegexProgram("(?i)a[01]?"))) == ["A", "A0", "A1", "a", "a0", "a1"]
    assert all_matches(Regex(RegexProgram("a+"))) is None
    assert all_matches(Regex(RegexProgram(r"\w"))) is None
    for pattern in [r"\d+(\.\d*)?", '"[^"]*"', "[α-ω]{3}"]:
        assert re.fullmatch(pattern, some_match(Regex(RegexProgram(pattern)), random.Random(0)))
