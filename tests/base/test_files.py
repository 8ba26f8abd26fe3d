import codecs
import io

import pytest

from gramlog.base.errors import GramlogError, GramlogWarning, LimitError
from gramlog.base.files import read_source, stream_lines, text_source, write_whole
from gramlog.base.limits import MEGABYTE, Limits

TEXT = "S -> 'café' | ‘thé’\n# two\n"
SAVED = {
    "utf-8": TEXT.encode(),
    "utf-8 with a mark": TEXT.encode("utf-8-sig"),
    "utf-16 with a mark": TEXT.encode("utf-16"),
    "big-endian with a mark": codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    "little-endian": TEXT.encode("utf-16-le"),
    "big-endian": TEXT.encode("utf-16-be"),
    "utf-32": TEXT.encode("utf-32"),
    "windows": TEXT.replace("\n", "\r\n").encode("cp1252"),
    "old mac line ends": TEXT.replace("\n", "\r").encode(),
    "joined files": b"".join(line.encode("utf-8-sig") for line in TEXT.splitlines(True)),
}


def streamed(data, **options):
    return list(stream_lines(io.BufferedReader(io.BytesIO(data)), "input", **options))


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (tmp_path / "toy").write_bytes(data)
        return tmp_path / "toy"

    return save


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_text_reads_however_it_was_saved(saved, data):
    assert read_source(saved(data)).text == TEXT
    assert streamed(data) == TEXT.splitlines()


def test_one_latin_1_line_does_not_garble_the_rest(saved):
    assert read_source(saved("# é\n".encode("latin-1") + "猫\n".encode())).text == "# é\n猫\n"


def test_a_named_encoding(saved):
    path = saved("a\nкот".encode("koi8-r"))
    assert read_source(path, encoding="koi8-r").text == "a\nкот"
    with pytest.raises(GramlogError, match=r"toy:2:1: this is not valid utf-8"):
        read_source(path, encoding="utf-8")


@pytest.mark.parametrize("encoding", ["no-such", "hex", "rot13"])
def test_an_encoding_that_is_none(saved, encoding):
    with pytest.raises(GramlogError, match="cannot decode"):
        read_source(saved(b"ab"), encoding=encoding)
    with pytest.raises(GramlogError, match="cannot decode"):
        streamed(b"ab", encoding=encoding)


def test_binary_data_is_refused_with_its_place(saved):
    data = b"a line of text\nand then \x01\x02"
    with pytest.raises(GramlogError, match=":2:10: this is binary data"):
        read_source(saved(data))
    with pytest.raises(GramlogError, match=":2:10: this is binary data"):
        streamed(data)
    with pytest.raises(GramlogError, match="not bytes"):
        text_source(data)


@pytest.mark.parametrize(("name", "cause"), [("absent", "no such file"), ("", "is a directory")])
def test_what_cannot_be_read(tmp_path, name, cause):
    with pytest.raises(GramlogError, match=f"cannot read .*{cause}"):
        read_source(tmp_path / name)


def test_the_limit_on_size(saved):
    limits = Limits(file_size=1)
    assert len(read_source(saved(b"a" * MEGABYTE), limits).text) == MEGABYTE
    with pytest.raises(LimitError, match="--max-file-size"):
        read_source(saved(b"a" * (MEGABYTE + 1)), limits)
    with pytest.raises(LimitError, match="line 2"):
        streamed(b"a\n" + b"a" * (MEGABYTE + 1), limits=limits)


def test_writing_keeps_the_mode_and_follows_a_link(saved, tmp_path):
    target = saved(b"old")
    target.chmod(0o640)
    (tmp_path / "link").symlink_to(target)
    write_whole(tmp_path / "link", TEXT)
    assert target.read_bytes() == TEXT.encode()
    assert target.stat().st_mode & 0o777 == 0o640


def test_a_failed_write_leaves_the_old_file_and_nothing_else(saved, tmp_path):
    target = saved(b"old")
    with pytest.raises(GramlogError, match="cannot write"):
        write_whole(target, "half a pair: \ud800")
    with pytest.raises(GramlogError, match="no such file"):
        write_whole(tmp_path / "absent" / "toy", TEXT)
    assert list(tmp_path.iterdir()) == [target]
    assert target.read_bytes() == b"old"


@pytest.mark.parametrize(
    ("data", "text"),
    [
        ("café ".encode() + b"\x92", "café ’"),
        ("łódź 猫 ".encode() + b"\xe9", "łódź 猫 é"),
        ("„Fuß“".encode("cp1252"), "„Fuß“"),
        ("«\xa0été\xa0»".encode("cp1252"), "«\xa0été\xa0»"),
        ("cafe\u0301".encode(), "café"),
    ],
)
def test_stray_bytes_leave_the_rest_of_a_line_alone(tmp_path, data, text):
    (tmp_path / "line").write_bytes(data)
    assert read_source(tmp_path / "line").text == text


def test_a_dash_is_standard_input_once(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO("é\r\n".encode("utf-16"))))
    source = read_source("-")
    assert (source.name, source.text) == ("<stdin>", "é\n")
    with pytest.raises(GramlogError, match="only once"):
        read_source("-")


@pytest.mark.parametrize(
    ("word", "encoding"),
    [("кошка", "cp1251"), ("名词", "gbk"), ("γάτα", "cp1253"), ("NP↓", "cp932")],
)
def test_another_code_page_draws_a_warning(tmp_path, word, encoding):
    (tmp_path / "old").write_bytes(f"S -> N\r\nN -> {word}".encode(encoding))
    with pytest.warns(GramlogWarning, match="old:2:1: .* --encoding"):
        read_source(tmp_path / "old")
    assert word in read_source(tmp_path / "old", encoding=encoding).text


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("text", ["ação", "pää", "Größe", "«\xa0été\xa0»", "déçu à Noël"])
def test_western_text_draws_none(tmp_path, text):
    (tmp_path / "old").write_bytes(text.encode("cp1252"))
    assert read_source(tmp_path / "old").text == text


def test_colour_codes_are_named():
    with pytest.raises(GramlogError, match="colour code"):
        text_source("\x1b[31mtea")


def test_a_long_file_keeps_each_line_in_its_own_encoding(tmp_path):
    plain = b"tea and rice\n" * 3000
    path = tmp_path / "mixed"
    path.write_bytes(plain + "thé\n".encode("latin-1") + plain + "čaj".encode())
    assert read_source(path).text == f"{plain.decode()}thé\n{plain.decode()}čaj"
