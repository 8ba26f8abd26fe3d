import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gramlog import GramlogError, GramlogWarning
from gramlog.base.errors import Source
from gramlog.kb.fact_files import read_facts, read_rows
from gramlog.kb.facts import checked_facts


@pytest.mark.parametrize(
    "data",
    [
        "é\t1\nb c\t-2\n".encode(),
        "é\t1\r\nb c\t-2".encode("utf-8-sig"),
        "é\t1\r\nb c\t-2\r\n".encode("utf-16"),
        "é\t1\rb c\t-2\r".encode("cp1252"),
        '"é"\t"1"\n"b c"\t-2\n'.encode(),
        "\né \t 1\t\t\n\t\t\t\nb c\t-2\t\t\n\n".encode(),
    ],
)
@pytest.mark.parametrize("arities", [{}, {"edge": 2}])
def test_files_read_as_spreadsheets_save_them(data, arities, tmp_path):
    (tmp_path / "edge.tsv").write_bytes(data)
    (tmp_path / "._edge.tsv").write_bytes(b"\0\5")
    (tmp_path / "notes.txt").write_text("not facts")
    assert read_facts(tmp_path, arities) == {"edge": [("é", 1), ("b c", -2)]}


@pytest.mark.filterwarnings("ignore:.*is read as text")
@pytest.mark.parametrize(
    ("text", "arity", "rows"),
    [
        ("007\t1.5\t-0\t+1\t٣\t0", None, [("007", "1.5", "-0", "+1", "٣", 0)]),
        ('"\t1\n"a\t2\n"a\tb ""c"""\t3', 2, [('"', 1), ('"a', 2), ('a\tb "c"', 3)]),
        ('a\t\n\t"b"\n""\t""\nc\td', 2, [("a", ""), ("", "b"), ("c", "d")]),
        ("()\n", 0, [()]),
        ("", 0, []),
    ],
)
def test_cells(text, arity, rows):
    assert read_rows(Source("p.tsv", text), arity) == rows


@pytest.mark.parametrize(
    ("text", "arity", "place", "cause"),
    [
        ("a\tb\n\nc\td\te\n", None, (3, 5), "3 columns, but the first has 2"),
        ("a,b\n", 2, (1, 4), "separated by tabs"),
        ("a\n", 0, (1, 1), "has 0 arguments"),
        (f"a\t1\nb\t{2**62}\n", 2, (2, 3), "integers end at"),
    ],
)
def test_bad_rows_are_located(text, arity, place, cause):
    with pytest.raises(GramlogError, match=cause) as caught:
        read_rows(Source("p.tsv", text), arity)
    assert (caught.value.line, caught.value.column) == place


def test_a_heading_over_numbers_draws_a_warning():
    with pytest.warns(GramlogWarning, match="heading"):
        assert len(read_rows(Source("p.tsv", "name\tage\nann\t3\nbo\t4\n"))) == 3


@pytest.mark.parametrize("cell", ["12.0", "1,200", "1\xa0200", "1.2E+01", "−3", "(3)", "3-"])
def test_a_formatted_number_in_a_column_of_numbers_draws_a_warning(cell):
    with pytest.warns(GramlogWarning, match="is read as text") as caught:
        assert read_rows(Source("p.tsv", f"1.5\t7\nword\t{cell}\n")) == [("1.5", 7), ("word", cell)]
    assert [(each.message.line, each.message.column) for each in caught] == [(2, 6)]


def test_a_folder_must_exist_and_hold_facts(tmp_path):
    with pytest.raises(GramlogError, match=r"no \.tsv file"):
        read_facts(tmp_path, {})
    with pytest.raises(GramlogError, match="cannot read the folder"):
        read_facts(tmp_path / "absent", {})


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(st.text('a1-"\t\n ()'), st.sampled_from([None, 0, 1, 2]))
def test_any_text_gives_even_rows_or_a_located_error(text, arity):
    with warnings.catch_warnings(action="ignore"):
        try:
            widths = set(map(len, read_rows(Source("p.tsv", text), arity)))
        except GramlogError as error:
            assert error.line
        else:
            assert len(widths) <= 1 if arity is None else widths <= {arity}


def test_rows_from_python_may_be_any_sequences():
    given = {"e": np.array([[1, 2]]), "u": iter(["ab", 3]), "s": [[np.str_("a")]]}
    checked = checked_facts(given, {"e": 2})
    assert checked == {"e": [(1, 2)], "u": [("ab",), (3,)], "s": [("a",)]}
    assert (type(checked["e"][0][0]), type(checked["s"][0][0])) == (int, str)


@pytest.mark.parametrize(
    ("facts", "cause"),
    [
        ([("e", 1, 2)], "must map predicates to rows"),
        ({1: []}, "must be a string"),
        ({"e": "ab"}, "list of rows"),
        ({"e": [(1, 2), (1,)]}, "e has 2 arguments"),
        ({"e": [(1, 2.0)]}, "strings and integers, not 2.0"),
        ({"e": [(1, True)]}, "not True"),
        ({"e": [(1, None)]}, "not None"),
        ({"e": [(1, [2])]}, r"not \[2\]"),
        ({"e": [(1, 2**62)]}, "integer past"),
    ],
)
def test_bad_facts_from_python(facts, cause):
    with pytest.raises(GramlogError, match=cause):
        checked_facts(facts, {"e": 2})


@pytest.mark.parametrize("cell", ["NA", "", "n/a", "NaN", "#DIV/0!", "-", "NULL"])
@pytest.mark.parametrize("line", [1, 3])
def test_a_missing_number_draws_a_warning(cell, line):
    lines = ["Ann\t30", "Bo\t50"]
    lines.insert(line - 1, f"Cy\t{cell}")
    with pytest.warns(GramlogWarning, match="not a missing number") as caught:
        assert ("Cy", cell) in read_rows(Source("p.tsv", "\n".join(lines)), 2)
    assert [(each.message.line, each.message.column) for each in caught] == [(line, 4)]


@pytest.mark.parametrize(
    "text",
    [
        'Ann,30\n"Bo, Jr",50\n',
        "Ann;30;;\r\nBo, Jr;50;;\r\n",
        'sep=|\n"Ann"|"30"\nBo, Jr|50',
        '#name,age\nAnn,30\n"Bo, Jr",50\n',
    ],
)
def test_csv_files_are_facts_too(text, tmp_path):
    (tmp_path / "age.csv").write_text(text)
    assert read_facts(tmp_path, {"age": 2}) == {"age": [("Ann", 30), ("Bo, Jr", 50)]}


@pytest.mark.parametrize("text", ["person,years\na,1\n", "From,To\na,b\n", "name\nAnn\n"])
def test_the_heading_of_a_csv_file_is_left_out_with_a_warning(text):
    with pytest.warns(GramlogWarning, match="taken for a heading"):
        assert len(read_rows(Source("p.csv", text), is_csv=True)) == 1


@pytest.mark.parametrize("name", ["edge.csv", "notes.csv"])
def test_a_stray_csv_file_does_not_spoil_a_folder(name, tmp_path):
    (tmp_path / "edge.tsv").write_text("1\t2\n")
    (tmp_path / name).write_text("a,b\nc,d\ne,f,g\n")
    with pytest.warns(GramlogWarning, match="is not read"):
        assert read_facts(tmp_path, {"edge": 2}) == {"edge": [(1, 2)]}


@pytest.mark.parametrize(
    ("last", "cause", "column"),
    [("d\tabout 41", "among numbers", 3), ("d\tinf", "among numbers", 3), ("Total\t6", "total", 1)],
)
def test_a_stray_word_or_a_total_under_numbers_draws_a_warning(last, cause, column):
    with pytest.warns(GramlogWarning, match=cause) as caught:
        assert len(read_rows(Source("p.tsv", f"a\t1\nb\t2\nc\t3\n{last}"))) == 4
    assert [(each.message.line, each.message.column) for each in caught] == [(4, column)]


@pytest.mark.filterwarnings("error")
def test_words_of_a_corpus_draw_no_warning():
    assert len(read_rows(Source("p.tsv", "a\t1\n1984\t2\n7\t3\ntotal\t4"))) == 4
