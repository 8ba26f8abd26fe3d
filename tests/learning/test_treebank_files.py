import gzip

import nltk
import pytest

import gramlog
from gramlog import GramlogError, GramlogWarning, Tree

RAW = "( (S (NP-SBJ-1 (NN tea)) (VP=2 (VBZ is) (VP (VBN drunk) (NP (-NONE- *-1)))) (. .)) )"
CLEAN = "( (S (NP (NN tea)) (VP (VBZ is) (VP (VBN drunk))) (. .)))"
SPREAD = """( (S
    (NP-SBJ-1 (NN tea) )
    (VP=2 (VBZ is)
      (VP (VBN drunk)
        (NP (-NONE- *-1) )))
    (. .) ))
"""
GAPPED = "(VROOT (S (VP (VB 0=is) (JJ 2=rich)) (NP 1=John)) ($-LRB- 3=-))"
EXPORT = """%% a comment
#FORMAT 3
#BOT ORIGIN
0 somewhere
#EOT ORIGIN
#BOS 1 2 899651399 1 %% another
is\t\tVB\t--\tHD\t500
John\tNP\t--\tSB\t501\tSB\t500
rich\tJJ\t--\tPD\t500  %% and another
-\t$(\t--\t--\t0
#500\tVP\t--\tHD\t501
#501\tS\t--\t--\t0
#EOS 1
"""
EXPORT_4 = """#BOS 1
is be VB -- HD 500
John John NP -- SB 501 SB 500
rich rich JJ -- PD 500
- -- $( -- -- 0
#501 -- S -- -- 0
#500 -- VP -- HD 501
#EOS 1
"""


@pytest.fixture
def read(tmp_path):
    def run(text, **options):
        path = tmp_path / "trees"
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return [str(tree) for tree in gramlog.read_treebank(path, **options)]

    return run


@pytest.mark.parametrize(
    "text",
    [
        f"{RAW}\n{RAW}\n",
        f"{RAW} {RAW}",
        f"\n\n  {RAW}\n\n\n\t{RAW}\n\n",
        f"{RAW}\r\n{RAW}\r\n".encode("utf-8-sig"),
        f"{RAW}\r\n{RAW}\r\n".encode("utf-16"),
        gzip.compress(f"{RAW}\n{RAW}".encode("utf-16"), mtime=0),
        SPREAD * 2,
        f"{SPREAD}\n{RAW}",
        SPREAD.replace("  ", "") * 2,
        SPREAD.replace("  ", "\t") * 2,
        SPREAD.replace(")", "\n)") * 2,
        f"*x*x*x*\n*x*  Copyright (C) 1995  *x*\n\n{SPREAD}{SPREAD}",
        f"A title (of sorts)\n# id (1\n{RAW}\n;; (old (X tree))\n{RAW}\n",
        f"<DOC>\n<S ID=1>\n{SPREAD}</S>\n<S ID=2>\n{SPREAD}</S>\n",
        f"{RAW}\n( (S (-NONE- *)) )\n(())\n{RAW}",
    ],
)
def test_layout_does_not_matter(read, text):
    assert read(text) == [CLEAN, CLEAN]


def test_raw_trees_keep_everything(read):
    assert read(SPREAD, clean=False) == [RAW.replace(") )", "))")]


def test_labels_that_look_like_function_tags_survive(read):
    tree = "(NP (-LRB- -LRB-) (PRP$ his) (- -) (= =) (# #) ($-LRB- x) (-RRB- -RRB-))"
    assert read(tree) == [tree]


def test_words_may_have_no_tag_or_look_like_positions(read):
    trees = ["(S (NP the dog) barks)", "(S (X 1=2) (Y is))", "(CD 7=7)"]
    assert read("\n".join(trees)) == trees


def test_odd_spaces_do_not_part_a_word(read):
    assert read("(NP (NN a\u200ab) (LS \xa0A) (NN\xa0c))") == ["(NP (NN a_b) (LS A) (NN c))"]


@pytest.mark.parametrize(
    "text",
    [
        EXPORT,
        EXPORT_4,
        GAPPED,
        f"{GAPPED}\ta comment (really)",
        "(VROOT ($-LRB- 4=-) (S (NP-SB 2=John) (VP (JJ 3=rich) (VB 1=is))))",
        "(VROOT (S (VP (VB 0=is) (-NONE- 1=*) (JJ 3=rich)) (NP 2=John)) ($-LRB- 4=-))",
        "(VROOT (S (VP (VB 0) (JJ 2)) (NP 1)) ($-LRB- 3))\tis John rich -",
    ],
)
def test_discontinuous_formats_agree(read, text):
    assert read(text) == [GAPPED]


def test_edge_labels_survive_a_raw_round_trip(read, tmp_path):
    raw = read(EXPORT, clean=False)
    assert "(VP-HD (VB-HD 0=is)" in raw[0]
    trees = gramlog.read_treebank(tmp_path / "trees", clean=False)
    assert read("\n".join(gramlog.write_trees(trees, "export")), clean=False) == raw


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (f"{RAW}\n{RAW[:-1]}\n{RAW}\n", 2, "never closed"),
        (f"{RAW}\n{RAW})\n{RAW}\n", 2, "closes nothing"),
        (f"{RAW}\n{RAW[3:]}\n{RAW}\n", 2, "part of no tree"),
        (f"{RAW}\n{RAW} stray\n{RAW}\n", 2, "outside the brackets"),
        (f"{RAW}\n(S (A a)\n{RAW}\n", 2, "never closed"),
        (f"{RAW}\n(S (A 0=a) (B 0=b))\n{RAW}\n", 2, "position 0"),
        (SPREAD + SPREAD.replace("tea)", "tea") + SPREAD, 7, "never closed"),
        (SPREAD + SPREAD.replace("tea)", "tea))") + SPREAD, 12, "closes nothing"),
        (SPREAD + SPREAD.replace("tea)", "tea)))") + SPREAD, 12, "closes nothing"),
        (SPREAD * 2 + SPREAD[:30], 13, "never closed"),
        (EXPORT_4 + EXPORT_4.replace("#EOS 1\n", "") + EXPORT_4, 9, "no #EOS"),
        (EXPORT_4 + EXPORT_4.replace("PD 500", "PD 777") + EXPORT_4, 12, "no node #777"),
        (EXPORT_4 + EXPORT_4.replace("S -- -- 0", "S -- -- 500") + EXPORT_4, 15, "cycle"),
        (EXPORT_4 + EXPORT_4.replace("#501 --", "#500 --") + EXPORT_4, 15, "second node"),
        (EXPORT_4 + EXPORT_4.replace("-- PD 500", "") + EXPORT_4, 12, "expected a word"),
    ],
)
def test_a_bad_tree_is_named_or_skipped_alone(read, text, line, message):
    with pytest.raises(GramlogError, match=message) as caught:
        read(text)
    assert (caught.value.file[-5:], caught.value.line) == ("trees", line)
    with pytest.warns(GramlogWarning, match=f"skipped 1 bad tree: .*trees:{line}$"):
        assert len(read(text, skip_bad=True)) == 2


def test_a_bad_line_spoils_no_other_without_roots(read):
    with pytest.warns(GramlogWarning, match="skipped 2 bad trees"):
        trees = read("(S (A a)\n(S (B b))\n(S (C c)))\n(S (D d))\n", skip_bad=True)
    assert trees == ["(S (B b))", "(S (D d))"]


@pytest.mark.parametrize("text", [RAW, SPREAD, GAPPED, "(S a (B b c) (D (E é))\t)"])
def test_a_file_gives_the_tree_that_its_text_does(tmp_path, text):
    (tmp_path / "trees").write_text(text, encoding="utf-8")
    assert list(gramlog.read_treebank(tmp_path / "trees", clean=False)) == [
        Tree.from_brackets(text)
    ]


def test_folders_are_read_in_order(tmp_path):
    (tmp_path / "b").mkdir()
    (tmp_path / "b" / "1.mrg.gz").write_bytes(gzip.compress(b"(S (B b))"))
    (tmp_path / "a.mrg").write_text("(S (A a))")
    (tmp_path / "c.txt").write_text("notes")
    (tmp_path / "README.md").write_text("(see below")
    (tmp_path / ".DS_Store").write_bytes(b"\0\1")
    with pytest.warns(GramlogWarning, match="c.txt has no trees"):
        trees = list(gramlog.read_treebank(tmp_path))
    assert [tree.leaves() for tree in trees] == [["a"], ["b"]]


def words_read(folder, names):
    for name in names:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(f"(S (N {name}))")
    return {tree.leaves()[0] for tree in gramlog.read_treebank(folder)}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("others", [[], ["a.mrg"]])
def test_a_name_may_begin_as_a_licence_does(tmp_path, others):
    data = ["copying_verbs.mrg", "license_plates.mrg", "copying.mrg", "licensees/1.mrg", *others]
    documents = ["readme.mrg", "README.1st", "LICENSE", "licence.txt", "COPYING", "CHANGELOG.md"]
    assert words_read(tmp_path, data + documents) == set(data)


@pytest.mark.parametrize("name", ["LICENSE-MIT", "README_en.mrg", "license.pdf", "LICENSES/a.txt"])
def test_a_file_that_is_left_out_on_a_guess_is_named(tmp_path, name):
    with pytest.warns(GramlogWarning, match=f"left out, .*{name}; to read") as notices:
        assert words_read(tmp_path, ["a.mrg", name]) == {"a.mrg"}
    assert len(notices) == 1


def test_a_folder_with_only_such_a_file_names_it(tmp_path):
    with pytest.raises(GramlogError, match=r"no files of trees, unless it is .*COPYING_VERBS\.MRG"):
        words_read(tmp_path, ["COPYING_VERBS.MRG"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gzip.compress(RAW.encode(), mtime=0)[:-9], "cannot unpack"),
        (b"\x1f\x8b" + b"x" * 30, "cannot unpack"),
        (gzip.compress(b" " * 3_000_000, mtime=0), "--max-file-size"),
        (b"\0\1\2\3", "binary"),
        (b"just some words\n", "has no trees"),
    ],
)
def test_what_is_no_treebank_is_refused(read, content, message):
    with pytest.raises(GramlogError, match=message):
        read(content, limits=gramlog.Limits(file_size=1))


def test_what_is_no_path_is_refused(tmp_path):
    for given, message in (3, "expected paths"), ([3], "expected a"), (RAW, "text of a tree"):
        with pytest.raises(GramlogError, match=message):
            list(gramlog.read_treebank(given))
    with pytest.raises(GramlogError, match="has no files"):
        list(gramlog.read_treebank(tmp_path))


def test_other_tools_read_what_is_written():
    tree = Tree("", [Tree("NP", [Tree("NN", ["f(x)"]), Tree("-RRB-", [")"])])])
    (text,) = gramlog.write_trees([tree])
    assert nltk.Tree.fromstring(text).pos() == [("f-LRB-x-RRB-", "NN"), ("-RRB-", "-RRB-")]


def test_the_command_converts(cli):
    assert cli("treebank", "-", stdin=EXPORT).out == GAPPED + "\n"
    assert cli("treebank", "-", "--as", "words", stdin=EXPORT).out == "is John rich -\n"
    assert "tree 1 is discontinuous" in cli("treebank", "-", "--as", "brackets", stdin=EXPORT).err
    numbered = cli("treebank", "-", "--as", "discbracket", stdin=RAW).out
    assert "(VBN 2=drunk)" in numbered
    assert cli("treebank", "-", "--as", "brackets", stdin=numbered).out == CLEAN + "\n"
    for length, lines in (3, 0), (4, 1):
        out = cli("treebank", "-", "--raw", "--max-length", length, stdin=RAW).out
        assert out.count("\n") == lines


def test_depth_is_no_obstacle(read):
    deep = "(A " * 10_000 + "(B b)" + ")" * 10_000
    assert read(deep) == [deep]
