import pickle
import random
from difflib import get_close_matches

import pytest

import gramlog.kb
from gramlog.base.errors import GramlogError, LimitError, Source, did_you_mean, near_spellings
from gramlog.base.limits import Limits


def shown(line, column):
    return str(GramlogError("why", Source("toy", line).at(1, column))).split("\n")


@pytest.mark.parametrize(
    ("line", "column", "excerpt", "caret"),
    [
        ("S -> a", 6, "S -> a", 5),
        ("  S -> a", None, "  S -> a", 2),
        ("S\t->\x1ba", 6, "S -> a", 5),
        ("猫 -> a", 6, "猫 -> a", 6),
        ("e\u0301 -> a", 7, "e\u0301 -> a", 5),
        ("a" * 500 + "X" + "b" * 500, 501, f"...{'a' * 70}X{'b' * 69}...", 73),
    ],
)
def test_the_caret_stands_under_the_fault(line, column, excerpt, caret):
    assert shown(line, column)[1:] == [f"  {excerpt}", f"  {' ' * caret}^"]


def test_a_blank_line_is_not_shown():
    assert shown("  ", 1) == ["toy:1:1: why"]


def test_an_error_crosses_between_processes():
    error = pickle.loads(pickle.dumps(LimitError("why", Source("toy", "a\nb c").at(2, 3))))
    assert type(error) is LimitError
    assert (error.message, error.file, error.line, error.column) == ("why", "toy", 2, 3)


def test_near_spellings():
    assert did_you_mean("np", ["NP", "Det"]) == "; did you mean NP?"
    assert did_you_mean("zebra", ["NP", "Det"]) == ""


def test_near_spellings_are_those_of_a_full_search():
    rng = random.Random(0)
    words = sorted({"".join(rng.choices("abcdefg", k=rng.randint(2, 8))) for _ in range(300)})
    for _ in range(30):
        typed = "".join(rng.choices("abcdefg", k=5))
        assert near_spellings(typed.upper(), words) == get_close_matches(typed, words)


def test_a_limit_names_its_flag():
    message = Limits(file_size=2000).reached("file_size", "toy is larger").message
    assert "2,000 MB in a file: toy is larger (raise it with --max-file-size" in message


@pytest.mark.parametrize("value", [0, -1, 1.5, "9"])
def test_a_limit_is_a_positive_whole_number(value):
    with pytest.raises(GramlogError, match="the limit on rules"):
        Limits(rules=value)


def test_an_offset_gives_its_line_and_column():
    source = Source("f", "ab\n\nc\n")
    places = [source.at_offset(offset) for offset in range(7)]
    expected = [(1, 1), (1, 2), (1, 3), (2, 1), (3, 1), (3, 2), (4, 1)]
    assert [(each.line, each.column) for each in places] == expected


def test_a_warning_names_the_program_that_called():
    with pytest.warns(gramlog.GramlogWarning) as caught:
        gramlog.kb.Program("p(X) :- q(X).").run()
    assert [each.filename for each in caught] == [__file__]
