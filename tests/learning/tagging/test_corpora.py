import gzip

import pytest

import gramlog
from gramlog.learning.tagging.corpora import tagged_sentences
from gramlog.learning.treebanks.files import TreebankReader

WANTED = [(("the", "1/2", "#"), ("D", "N", "S")), (("go", "on"), ("V", "P"))]


def conll(number, word, coarse, fine="_"):
    return "\t".join([number, word, "_", coarse, fine, "_", "0", "dep", "_", "_"]) + "\n"


CONLLU = "".join(
    [
        "# text = the 1/2 #\n",
        conll("1-2", "the1/2", "_"),
        conll("1", "the", "D", "d"),
        conll("2", "1/2", "N", "n"),
        conll("2.1", "is", "V"),
        conll("3", "#", "S", "s"),
        "\n",
        conll("1", "go", "V", "v"),
        conll("2", "on", "P", "p"),
    ]
)
LAYOUTS = {
    "slashes": "# a comment\nthe/D 1/2/N #/S\n\n\tgo/V on/P",
    "escaped": "the/D 1\\/2/N #/S\ngo/V on/P\n",
    "underscores": "the_D 1/2_N #_S\ngo_V on_P\n",
    "chunks": "=======\n\n[ the/D 1\\/2/N ]\n#/S\n\n=======\ngo/V\non/P\n",
    "vertical": "the/D\n1/2/N\n#/S\n========\ngo/V\non/P\n",
    "marks": "<s> the/D 1/2/N #/S </s>\n<s> go/V on/P </s>\n",
    "lined up": "%% a comment\nthe\t\tD\n1/2\t\tN\n#\t\t\tS\n\ngo\t\tV\non\tP\n",
    "tabs": "the\tD\n1/2\tN\n#\tS\n\ngo\tV\non\tP\n",
    "headed": "POS\tWord\nD\tthe\nN\t1/2\nS\t#\n\nV\tgo\nP\ton\n",
    "spaces": "-DOCSTART- -X- O\n\nthe D B\n1/2 N I\n# S O\n\ngo V O\non P O\n",
    "numbered": "1 the D\n2 1/2 N\n3 # S\n1 go V\n2 on P\n",
    "elements": "<s>\nthe\tD\tthe\n1/2\tN\thalf\n#\tS\t#\n</s>\n<s>\ngo\tV\tgo\non\tP\ton\n</s>\n",
    "ontonotes": "".join(
        "".join(f"a/b 0 {at} {w} {t} * -\n" for at, (w, t) in enumerate(zip(*each, strict=True)))
        + "\n"
        for each in WANTED
    ),
    "conllu": CONLLU,
    "trees": "(S (NP (-NONE- *)) (D the) (N-HD 1/2) (S #))\n(VP (V go) (P on))",
}


def read(tmp_path, data, column=None, **settings):
    (path := tmp_path / "corpus").write_bytes(data.encode() if isinstance(data, str) else data)
    return [each[:2] for each in tagged_sentences([path], TreebankReader(**settings), column)]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_reads_alike(tmp_path, layout):
    text = LAYOUTS[layout]
    for data in (text, text.replace("\n", "\r\n").encode("utf-16"), gzip.compress(text.encode())):
        assert read(tmp_path, data) == WANTED


def test_penn_sentences_end_at_a_stop_and_not_between_phrases(tmp_path):
    text = "Ask/VB\n[ Kim/NNP ]\n\n[ it/PRP ]\n./. ''/''\n[ We/PRP ]\ndid/VBD !/. No/UH\n"
    found = [" ".join(words) for words, _ in read(tmp_path, text)]
    assert found == ["Ask Kim it . ''", "We did !", "No"]


def test_numbers_and_marks_may_be_most_of_the_words(tmp_path):
    assert read(tmp_path, "York NNP B\n3 CD I\n1 CD I\n")[0][0] == ("York", "3", "1")
    assert read(tmp_path, "go VB O\n, , O\n. . O\n")[0][1] == ("VB", ",", ".")


def test_tags_need_no_capitals(tmp_path):
    assert read(tmp_path, "a det\ncat n\n\ngo v\n") == [
        (("a", "cat"), ("det", "n")),
        (("go",), ("v",)),
    ]


def test_the_column_of_tags_can_be_chosen(tmp_path):
    assert read(tmp_path, CONLLU, "xpos")[1] == (("go", "on"), ("v", "p"))
    assert read(tmp_path, LAYOUTS["spaces"], 3)[1] == (("go", "on"), ("O", "O"))
    with pytest.warns(gramlog.GramlogWarning, match="looks like lemmas"):
        assert read(tmp_path, "go\tgo\tV\non\ton\tP\n") == WANTED[1:]


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("a/D b/N\nthe/D dog barks/V\n", 2, '"dog" has no tag'),
        ("a/D b/N\nthe/D dog/\n", 2, '"dog/" has no tag'),
        ("a/D b/N\nthe/D /N\n", 2, "has no word"),
        ("the dog\nwe row\n", 1, '"the" has no tag'),
        ("a\tD\nb\tN\n\nc\n", 4, '"c" has no tag'),
        ("a D\nb N X\nc V\n", 2, "3 columns, but the others have 2"),
        (CONLLU + conll("3", "it", "_"), 10, "no tag in column 4"),
        ("(S (N a))\n(S (N tea) steams)\n", 2, '"steams" has no tag'),
    ],
)
def test_a_fault_has_its_place(tmp_path, text, line, message):
    with pytest.raises(gramlog.GramlogError, match=message) as caught:
        read(tmp_path, text)
    assert caught.value.line == line


def test_bad_sentences_can_be_skipped(tmp_path):
    with pytest.warns(gramlog.GramlogWarning, match="skipped 1 bad sentence"):
        assert read(tmp_path, "a/D b\ngo/V on/P\n", skip_bad=True) == WANTED[1:]


@pytest.mark.parametrize("separator", ["_", "\t"])
def test_a_word_on_each_line_with_no_blank_lines_is_cut_at_its_stops(tmp_path, separator):
    sentences = [("(", "go", "!", ")"), ("Kim", "fell", "."), ("why",)]
    path = tmp_path / "corpus.txt"
    path.write_text("".join(f"{word}{separator}T\n" for each in sentences for word in each))
    with pytest.warns(gramlog.GramlogWarning, match="no blank line"):
        assert [each.words for each in tagged_sentences([path], TreebankReader())] == sentences


def test_conllu_plus_names_its_own_columns(tmp_path):
    path = tmp_path / "corpus.conllup"

    def read(names, column=None):
        path.write_text(f"# global.columns = {names}\n1\tgo\twent\tVBD\tVERB\t0\n\n")
        return [each[:2] for each in tagged_sentences([path], TreebankReader(), column)]

    assert read("ID LEMMA FORM XPOS UPOS HEAD") == [(("went",), ("VERB",))]
    assert read("ID LEMMA FORM XPOS UPOS HEAD", "xpos") == [(("went",), ("VBD",))]
    assert read("ID LEMMA FORM XPOS MISC HEAD") == read("ID LEMMA FORM A B C", 4)
    with pytest.raises(gramlog.GramlogError, match="no UPOS"):
        read("ID LEMMA FORM A B C")
