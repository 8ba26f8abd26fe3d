"""Sentences come out of lines and tables as their author meant them."""

import csv
import io
import random
import zipfile

import openpyxl
import pytest

from gramlog import GramlogError, GramlogWarning, LimitError, Limits
from gramlog.base.errors import Source
from gramlog.base.tables.reader import likeliest_separator, split_rows
from gramlog.base.tables.stimuli import read_stimuli
from gramlog.base.tables.writer import is_formula

pytestmark = pytest.mark.filterwarnings("error::gramlog.GramlogWarning")

KIM = [("Kim fell", {"item": "1", "condition": "a"})]


@pytest.fixture
def read(tmp_path):
    def run(content, name="items.csv", column=None, limits=Limits()):  # noqa: B008
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return [(each.text, each.row) for each in read_stimuli(path, column, limits, None)]

    return run


def workbook(*sheets, merged=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    if merged:
        sheet.merge_cells(merged)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize("name", ["items.csv", "items.TSV", "items.txt"])
@pytest.mark.parametrize(
    "content",
    [
        "item,condition,sentence\n1,a,Kim fell",
        "item;condition;Sentence\r\n1;a;Kim fell\r\n;;\r\n",
        "item\tcondition\ttext\n1\ta\tKim fell\n".encode("utf-16"),
        '\ufeff"sentence","item","condition"\n"Kim fell",1,"a"\n',
        "item, condition, sentence\n1, a, Kim fell\n",
        "Stimuli, list 1; final\n\nitem,condition,sentence,\n1,a,Kim fell,\n",
        "Sentences\nitem,condition,sentence\n1,a,Kim fell\n",
        "Sentences,,\n,,\nitem,condition,sentence\n1,a,Kim fell\nitem,condition,sentence\n",
        "item,condition,sentence\n1,a,Kim fell\nitem,condition,sentence,\n",
        "sep=;\nitem;condition;sentence\n1;a;Kim fell\n",
        "| item | condition | sentence |\n| --- | --- | --- |\n| 1 | a | Kim fell |\n",
        '"item" "condition" "sentence"\n1 "a" "Kim fell"\n',
    ],
)
def test_a_table_reads_alike_however_it_was_saved(read, content, name):
    assert read(content, name) == KIM


@pytest.mark.parametrize("name", ["lines.txt", "lines.csv"])
@pytest.mark.parametrize(
    "lines",
    [
        ["Kim fell, and Sam fell", "Sam fell, and Kim fell"],
        ["Kim fell", "", "well, Kim fell", "yes, 1,000 fell, too"],
        ["Kim , who fell , slept", "Sam , who fell , slept"],
        ['"Stop," she said', "Kim fell; Sam did not"],
        ["Kim sent a letter, text, and a card", "Sam did not"],
        ["a", "b"],
    ],
)
def test_commas_do_not_make_a_table_of_sentences(read, lines, name):
    assert read("\n".join(lines) + "\n", name) == [(line, None) for line in lines]


@pytest.mark.parametrize(
    "lines",
    [["text ||| tekisuto", "tea ||| ocha"], ["1\ttext", "2\ttea"], ["a b", "a;text", "c", "d"]],
)
def test_the_word_text_does_not_make_a_table(read, lines):
    assert read("\n".join(lines), "lines.txt") == [(line, None) for line in lines]


def test_cells_come_through_as_they_were_typed(read):
    assert read('id\ttext\tid\t\n007\t"Stop," she said\t1,5\tx\n') == [
        ('"Stop," she said', {"id": "007", "id_2": "1,5", "column4": "x"})
    ]
    assert read('sentence\nwell, Kim fell\n"so, ""no"""\n') == [
        ("well, Kim fell", {}),
        ('so, "no"', {}),
    ]
    assert read('"item","text"\n"1",7,"Kim fell"\n') == [
        ("Kim fell", {"column1": "1", "item": "7"})
    ]
    assert read('"n,text"\n"1,""so, no"""\n') == [("so, no", {"n": "1"})]
    assert read("n,Target\n1,Kim fell\n", "t.txt", column="target") == [("Kim fell", {"n": "1"})]
    assert read("sentence,text\n1,Kim fell\n") == [("Kim fell", {"sentence": "1"})]


@pytest.mark.parametrize(
    ("content", "column", "message"),
    [
        ("List 1\nitem,cond,target\n1,a,Kim fell\n", None, ':2:1: .*--column: "item", "cond", "t'),
        ("item,sentence\n1,Kim fell\n", "txt", 'no column is headed "txt".*"item", "sentence"'),
        ("target\nKim fell\n", None, '--column: "target"'),
        ("item,sentence\n1,well, Kim fell\n", None, ":2:1: this row has 3 cells, but there are 2"),
        ("item,sentence,\n1,well, Kim, fell\n", None, "this row has 4 cells"),
        ("text,text\na,b\n", None, 'two columns are headed "text"'),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", None, "save it as .xlsx or .csv"),
        (workbook([["text"], ["a"]])[:900], None, "neither text nor a whole xlsx"),
        (workbook([["text"], ['=A1&"x"']]), None, "the formula in A2 has no stored value"),
        ("id,mode,target\na,text,Kim fell\nb,audio,Sam fell\n", None, '--column: "id", "mode"'),
        ("1;text;Kim fell\n2;audio;Sam fell\n", None, "no column is headed"),
        ("n,text,cond\n1,a b,x\nn,cond,text\n2,y,a b\n", None, ":3:1: .*of another table"),
    ],
    ids=range(12),
)
def test_a_doubtful_table_is_refused(read, content, column, message):
    with pytest.raises(GramlogError, match=message):
        read(content, column=column)


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        ("item,sentence\n1,\n2,a\n3,\n", "t.csv", r":2:1: .*left out \(and 1 more like it"),
        ("item,sentence\n", "t.csv", "no row under them"),
        ("", "t.csv", "is empty"),
        ("text,sentence\na,b\n", "t.csv", 'taken from "sentence"; for "text"'),
        ("sentence,target\n1,a b\n", "t.csv", "holds only numbers"),
        ('n\ttext\n1\t"Kim fell\n2\tSam fell"\n', "t.tsv", "closes some rows below"),
        ("item,target\n1,Kim fell\n", "t.txt", "looks like the headings of a table"),
        ("sentence,item\nKim fell,1\nMade in May\n", "t.csv", "only 1 of 2 cells"),
        (workbook([["text"], ["a"]], [["text"], ["b"]]), "t.xlsx", r"only .*\[Sheet\] is read"),
        ("n,sentence,note\n1,When Kim fell, Sam left\n", "t.csv", 'read up to "Sam left"'),
        ("n,sentence\n1,NA\n2,#REF!\n", "t.csv", "no sentence under.*and 1 more"),
        ("Item no\tTarget\n1\tKim fell\n", "t.txt", "looks like the headings of a table"),
    ],
    ids=range(12),
)
def test_a_guess_about_a_table_is_told(read, content, name, message):
    with pytest.warns(GramlogWarning, match=message):
        read(content, name)


def test_a_workbook_has_notes_a_title_and_merged_cells(read):
    rows = [["List 1"], [], ["item", "ok", "sentence"], [1.0, True, "a b"], [None, 0.1 + 0.2, "c"]]
    assert read(workbook([["Read me"]], rows, merged="A4:A5"), "misnamed.txt") == [
        ("a b", {"item": "1", "ok": "TRUE"}),
        ("c", {"item": "1", "ok": "0.3"}),
    ]


def test_a_cell_above_the_first_row_is_damage(read):
    sound, damaged = zipfile.ZipFile(io.BytesIO(workbook([["text"], ["a"]]))), io.BytesIO()
    with zipfile.ZipFile(damaged, "w") as archive:
        for name in sound.namelist():
            archive.writestr(name, sound.read(name).replace(b'r="A2"', b'r="A0"'))
    with pytest.raises(GramlogError, match="damaged: it has a cell A0"):
        read(damaged.getvalue(), "t.xlsx")


def test_a_workbook_is_measured_unpacked(read):
    packed = workbook([["text"], *([f"{n} {'a' * 30000}"] for n in range(40))])
    with pytest.raises(LimitError, match="when unpacked"):
        read(packed, limits=Limits(file_size=1))


def test_rows_are_split_as_the_csv_module_wrote_them(effort):
    for seed in range(200 * effort):
        rng = random.Random(seed)
        separator = rng.choice(",;\t|")
        cell = lambda: "".join(rng.choices('ab ,;\t|"\n', k=rng.randrange(5)))  # noqa: B023, E731
        rows = [[cell() for _ in range(3)] for _ in range(3)]
        csv.writer(text := io.StringIO(), delimiter=separator, lineterminator="\n").writerows(rows)
        stripped = ([each.strip() for each in row] for row in rows)
        found = [row.cells for row in split_rows(text.getvalue(), separator)]
        assert found == [row for row in stripped if any(row)], seed


def test_a_decimal_comma_is_no_separator():
    assert likeliest_separator(Source("age.csv", "Cy;1,5\nDi;2,5\n")) == ";"


def test_headings_may_be_merged_over_two_rows(read):
    rows = [["item", "sentence", "rating"], ["item", None, "mean"], [1, "Kim fell", 2]]
    assert read(workbook(rows, merged="B1:B2")) == [("Kim fell", {"item": "1", "rating": "2"})]


def test_formulas_are_told_from_numbers_and_affixes():
    formulas = ["=A1", "=ed", "@SUM(1)", "@kim", "+1+1", "-A1", "-x(y)", "-a|b!c", " =1", "\t1"]
    texts = ["-ed", "-LRB-", "-'s", "+wh", "-é", "-1.5e-3", "+2", "-", "--", "=", "a=b", ""]
    assert list(filter(is_formula, formulas + texts)) == formulas


@pytest.mark.parametrize("note", ["# note, x", "# note", "#a, b, c, d, e", "## so,far,so"])
def test_a_comment_in_a_table_is_left_out(read, note):
    with pytest.warns(GramlogWarning, match="left out as a comment.*and 1 more") as caught:
        assert read(f"# item, text\nitem,sentence,condition\n{note}\n1,Kim fell,a\n{note}\n") == KIM
    assert len(caught) == 1


def test_a_row_may_begin_with_a_hash(read):
    assert read("n,text\n#1,a b\n#2,c d\n") == [("a b", {"n": "#1"}), ("c d", {"n": "#2"})]
    assert len(read('n,text\n"# 1",a b\n#N/A,c d\n3,e\n')) == 3
    for table in ("n,text\n#1,a b\n2,c d\n", "text,n\n# ideas sleep,1\nKim fell,2\n"):
        with pytest.warns(GramlogWarning, match="read as a row"):
            assert len(read(table)) == 2
