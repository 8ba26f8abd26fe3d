"""Treebanks as they are found: any layout, lemmas, bare marks, XML, AUTO, and what is none."""

import pickle
import random
import re
import warnings

import pytest

import gramlog
from gramlog import GramlogError, GramlogWarning

pytestmark = pytest.mark.filterwarnings("error::gramlog.GramlogWarning")

TEA = "(S (NP (N tea)) (VP (V steams)))"
AUTO = r"(<T S[dcl] 1 2> (<L NP NN NN tea NP>) (<L S[dcl]\NP VBZ VBZ steams S[dcl]\NP>) )"
TIGER = """<s id="s1"><graph root="p2">
<terminals>
<t id="w1" word="ist" pos="V"/><t id="w2" word="Jörg" pos="NE"><secedge idref="p1"/></t>
<t id="w3" word="reich" pos="ADJ"/><t id="w4" word="&quot;" pos="$("/>
</terminals><nonterminals>
<nt id="p2" cat="R-SIMPX"><edge label="SB" idref="w2"/><edge label="--" idref="p1"/></nt>
<nt id="p1" cat="VP"><edge label="PD" idref="w3"/><edge label="HD" idref="w1"/></nt>
</nonterminals></graph></s>
"""
ALPINO = """<?xml version="1.0" encoding="UTF-8"?>
<alpino_ds><node cat="top" rel="top"><node cat="smain" rel="--">
<node begin="1" end="2" index="1" pos="noun" rel="su" word="Jan"/>
<node cat="inf" rel="vc"><node begin="1" end="2" index="1" rel="su"/>
<node begin="0" end="1" pt="ww" rel="hd" word="slapen"/></node>
</node><node begin="2" end="3" pt="let" rel="--" word="."/></node></alpino_ds>
"""
RICH = '(VROOT (R-SIMPX (VP (V 0=ist) (ADJ 2=reich)) (NE 1=Jörg)) ($-LRB- 3="))'
JAN = "(VROOT (SMAIN (INF (ww 0=slapen)) (noun 1=Jan)) (let 2=.))"
EXPORT = """#BOS 1
(\t--\t$(\t--\t--\t0
der\tder\tN(soort,ev)\tnsm\tON\t507\trefint\t503
kam\tkommen\tVVFIN\t3sit\tHD\t503
#503\t--\tVXFIN\t--\tOA-MOD\t507
#507\t--\tR-SIMPX\t--\t--\t0
#EOS 1
"""


@pytest.fixture
def saved(tmp_path):
    def save(text, name="trees"):
        (tmp_path / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return tmp_path / name

    return save


@pytest.fixture
def read(saved):
    return lambda text, **options: list(map(str, gramlog.read_treebank(saved(text), **options)))


def random_tree(rng, depth=3, label="S"):
    if not depth:
        return f"(N w{rng.randrange(10**6)})"
    labels = rng.choices(["NP", "VP", "PP", "S"], k=rng.randint(1, 3))
    return f"({label} {' '.join(random_tree(rng, rng.randrange(depth), each) for each in labels)})"


def test_brackets_decide_wherever_the_lines_break(read, effort):
    assert read("(S\n(NP (N tea))\n(VP (V steams)))") == [TEA]
    rng = random.Random(0)
    for _ in range(200 * effort):
        trees = [random_tree(rng) for _ in range(3)]
        gaps = [" ", " ", "\n", "\n\n", "\n  ", "\n\t"]
        text = re.sub(" ", lambda _, gaps=gaps: rng.choice(gaps), "\n".join(trees))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*make this a part", GramlogWarning)
            assert read(text) == trees, text


@pytest.mark.parametrize("root", ["{}", "( {})", "(TOP {})"])
@pytest.mark.parametrize("between", ["\n", "\n\n"])
@pytest.mark.parametrize("newline", [" ", "\n", "\n  "])
def test_skipping_gives_no_fragment(read, root, between, newline, effort):
    rng, kept = random.Random(1), 0
    for _ in range(30 * effort):
        trees = [root.format(random_tree(rng)) for _ in range(6)]
        texts = [re.sub(r" (?=\([A-Z]P| \(S)", newline, tree) for tree in trees]
        bad = rng.randrange(6)
        at = rng.choice([found.start() for found in re.finditer(r"\)", texts[bad])])
        texts[bad] = texts[bad][:at] + rng.choice(["", "))"]) + texts[bad][at + 1 :]
        with pytest.warns(GramlogWarning, match="skipped"):
            found = read(between.join(texts), skip_bad=True)
        assert set(found) <= set(trees) - {trees[bad]}, between.join(texts)
        kept += len(found)
    unclear = (root, between, newline) == ("{}", "\n", "\n")
    assert kept >= (4 if unclear else 5) * 30 * effort


def test_what_may_be_a_clause_of_a_broken_tree_is_skipped_and_counted(read):
    flush = TEA.replace(" (NP", "\n(NP").replace(" (VP", "\n(VP")
    with pytest.warns(GramlogWarning, match="skipped 3 bad trees"):
        assert read(f"{flush}\n(S\n{flush}\n(CC and)\n{flush}\n{flush}", skip_bad=True) == [TEA] * 2
    with pytest.raises(GramlogError, match="closes nothing"):
        read("(S (NP the dog))\n  barks)")


def test_errors_that_may_cancel_draw_a_warning(read):
    with pytest.warns(GramlogWarning, match="part of the tree on line 1"):
        assert len(read("(S\n  (A a)\n(S\n  (B b)))")) == 1


def test_lemmas(read, cli):
    spanish = "(S (d Los el) (n gatos gato) (v duermen dormir))"
    assert cli("treebank", "-", "--as", "words", stdin=spanish).out == "Los gatos duermen\n"
    assert read("( (S (sn.e-SUJ *0*) (v comen comer) (Fp . .)))") == ["( (S (v comen) (Fp .)))"]
    assert read(spanish, lemmas=False) == [spanish]
    for phrases in "(S (NP the tea) (VP steams slowly))", "(S (A a a) (B b b) (C c c))":
        assert read(phrases) == [phrases]
    unlike = "(S (p Me yo) (v fui ir) (d Los el))"
    with pytest.warns(GramlogWarning, match="--lemmas"):
        assert read(unlike) == [unlike]
    assert cli("treebank", "-", "--lemmas", stdin=unlike).out == "(S (p Me) (v fui) (d Los))\n"


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("(S (H+n chá) (,) («)(P+v ferve)(.))", "(S (H+n chá) (, ,) (« «) (P+v ferve) (. .))"),
        ("(S (PU () (NN a) (PU )))", "(S (PU -LRB-) (NN a) (PU -RRB-))"),
        ('(S ($( ") (NN a) ($( )))', '(S ($-LRB- ") (NN a) ($-LRB- -RRB-))'),
        ("( (IP (NP-SBJ *pro*) (C 0) (VB go)) (ID TEXT,1.2))", "( (IP (VB go)))"),
        ("( (CODE <P_1>))\n( (IP (VB go)) (ID TEXT,1.2))", "( (IP (VB go)))"),
        ("(S (NP-SBJ *pro*) (NP *T*-1) (RB *so*))", "(S (RB *so*))"),
        (
            "( (IP (N Þau-það) (V eru-vera) (A vel-gerð-vel-gerður) (. .-.)) (ID A-B,.1))",
            "( (IP (N Þau) (V eru) (A vel-gerð) (. .)))",
        ),
        ("(S (A so-so) (N tea) (A tip-top) (N jam-jar))",) * 2,
        ("(S (NC##lem=porte-clé|n=s## clé) (PONCT##_## .))", "(S (NC clé) (PONCT .))"),
        ("(VROOT:-- (NX:ON Tee) ($.:-- .))", "(VROOT (NX:ON Tee) ($. .))"),
        (f"<DOC>\n<S ID=1>\n( (IP {TEA}))\n</S>\n</DOC>", f"( (IP {TEA}))"),
        (f"<S ID=1>{TEA}</S>", TEA),
        (f"ID=1 PARSER=GOLD NUMPARSE=1\n{AUTO} \n", r"(S[dcl] (NP tea) (S[dcl]\NP steams))"),
        (
            r"(<T (S\NP)/NP 0 2> (<L ((S\NP)/NP)/N V V f(x) X_1>) (<L N SYM SYM > N>))",
            r"(-LRB-S\NP-RRB-/NP (-LRB--LRB-S\NP-RRB-/NP-RRB-/N f-LRB-x-RRB-) (N >))",
        ),
    ],
)
def test_dialects_of_brackets(read, text, tree):
    assert read(text) == read(tree) == [tree]


def test_xml(read):
    declared = '<?xml version="1.0" encoding="{}"?>\n<corpus><!-- <graph > -->{}</corpus>'
    assert read(declared.format("ISO-8859-1", TIGER * 2).encode("latin-1")) == [RICH] * 2
    assert read(declared.format("ISO-8859-1", TIGER)) == [RICH]
    polish = declared.format("ISO-8859-2", TIGER.replace("Jörg", "Łoś")).encode("iso8859-2")
    assert read(polish) == [RICH.replace("Jörg", "Łoś")]
    assert "(V-HD 0=ist)" in read(TIGER, clean=False)[0]
    assert read(TIGER.replace("pos=", "POS=")) == [RICH]
    assert read(ALPINO * 2) == [JAN] * 2


def test_alpino_agrees_with_its_export_file(data):
    trees = list(gramlog.read_treebank(data / "alpino/xml", clean=False))
    exported = gramlog.read_treebank(data / "alpino/train.export.gz", clean=False)
    assert trees == [next(exported) for _ in range(10)]


@pytest.mark.parametrize(
    ("good", "old", "new", "line", "message"),
    [
        (TIGER, 'idref="w3"', 'idref="w9"', 15, 'no node "w9"'),
        (TIGER, 'idref="w3"', 'idref="w2"', 15, "second parent"),
        (TIGER, 'idref="w3"', 'idref="p2"', 9, "cycle"),
        (TIGER, 'id="w3"', 'id="w1"', 12, "id"),
        (TIGER, "&quot;", "&", 12, "cannot be read"),
        (TIGER, "</graph>", "", 9, "never closed"),
        (ALPINO, 'begin="0"', 'begin="2"', 11, "position"),
        (ALPINO, 'word="slapen"', "", 11, "no word"),
        (TIGER, 'cat="VP"', "", 15, "no `cat`"),
        (EXPORT, "3sit", "", 11, "lacks a column"),
        (EXPORT, EXPORT, "da\tADV\t--\t--\t0\n", 8, "in no sentence"),
        ("(S (N tea) steams)\n", "(S", "2. (S", 2, "a tree begins its line"),
        (AUTO + "\n", "NN NN", "NN", 2, "CCGbank"),
    ],
)
def test_a_bad_sentence_is_named_or_skipped_alone(read, good, old, new, line, message):
    text = good + good.replace(old, new) + good
    with pytest.raises(GramlogError, match=message) as caught:
        read(text)
    assert caught.value.line == line
    with pytest.warns(GramlogWarning, match="skipped 1 bad tree"):
        assert read(text, skip_bad=True) == read(good) * 2


def test_xml_expands_no_entity(read, saved):
    for value in '"tea"', f'SYSTEM "{saved("tea", "other").as_uri()}"':
        with pytest.raises(GramlogError, match="undefined entity"):
            read(
                f"<!DOCTYPE s [<!ENTITY e {value}>]>\n"
                + TIGER.replace("<terminals>", "<terminals>&e;")
            )


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (
            "# text = (a)\n1\t(\t(\tPUNCT\t_\t_\t2\tpunct\t_\t_\n2\ta\ta\tX\t_\t_\t0\troot\t_\t_\n",
            "CoNLL",
        ),
        ("tea NN B-NP\n( ( O\nhot JJ O\n) ) O\n", "CoNLL"),
        ("d 0 0 tea NN (TOP(S(NP*) -\nd 0 1 steams VBZ (VP*))) -\n", "CoNLL"),
        ("<?xml version='1.0'?>\n<text><SENT><w>tea</w></SENT></text>", "XML of another kind"),
        ('{"tree": "(S (N tea))"}', "JSON"),
        ("\\Tree [.S [.NP tea ] [.VP steams ] ]", "square brackets"),
        ("(s / steam-01\n  :ARG0 (t / tea))", "AMR"),
        ("nsubj(steams-2, tea-1)\n", "dependencies"),
        ("The/DT tea/NN steams/VBZ\n", "tagged text"),
        ("S -> NP VP\n", "a grammar"),
    ],
)
def test_other_formats_are_refused_by_name(saved, text, name):
    path = saved(text)
    uses = gramlog.induce, lambda path: gramlog.evaluate(path, path)
    for use in uses[:1] if name in ("CoNLL", "tagged text") else uses:  # tags can be scored
        with pytest.raises(GramlogError, match=f"it is .*{name}.*; convert"):
            use(path)


def test_export_loses_no_word(read):
    rows = "New York\tNE\t--\t--\t500 %% a b\n#2020  NN  --  --  500\n#500\tNP\t--\t--\t0"
    assert read(f"#BOS 1\n{rows}\n#EOS 1") == ["(VROOT (NP (NE 0=New_York) (NN 1=#2020)))"]


def test_export_survives_a_round_trip(cli, saved):
    short = "#BOS 1\n-\t$(\t--\t--\t500\n#500\tR-SIMPX\t--\t--\t0\n#EOS 1\n"
    for text in EXPORT, short:
        assert cli("treebank", "-", "--raw", "--as", "export", stdin=text).out == text
    cleaned = cli("treebank", "-", "--as", "export", stdin=EXPORT).out
    assert "\t$(\t" in cleaned and "\tR-SIMPX\t--\t--\t0" in cleaned
    trees = pickle.loads(pickle.dumps(list(gramlog.read_treebank(saved(EXPORT), clean=False))))
    assert list(gramlog.write_trees(trees, "export")) == [EXPORT.strip()]
    assert gramlog.induce(trees) == gramlog.induce(saved(EXPORT))


@pytest.mark.parametrize("mark", ["($, {}=,)", "(let {}=,)", "(Fc {}=…)", "(PU {}=/)", "{}=,"])
def test_punctuation_is_known_by_its_word(saved, mark):
    words, marks = "(n 0=tea) (n 2=milk) (n 4=jam)", f"{mark.format(1)} {mark.format(3)}"
    outside, inside = (
        saved(f"(VROOT (S {words}) {marks})"),
        saved(f"(VROOT (S {words} {marks}))", "in"),
    )
    grammar = gramlog.induce(outside)
    assert not re.search(r"^S[^(]*\([^)']*,", grammar.dumps(), re.MULTILINE)
    (sentence,) = gramlog.write_trees(gramlog.read_treebank(outside), "words")
    assert str(grammar.parse(sentence).best()).startswith(f"(VROOT (S {words}) ")
    assert gramlog.evaluate(outside, inside).f1 == 100
    assert gramlog.evaluate(outside, inside, saved("DELETE_LABEL VROOT", "prm")).f1 == 0


def test_a_mark_with_a_penn_tag_for_words_is_scored(saved):
    path = saved("(S (NP (NNS dogs) (POS ')) (HYPH -) (X %) (X ;))")
    assert gramlog.evaluate(path, path).rows[0].words == 4


def test_a_quote_goes_back_by_its_place_among_the_scored_words(saved):
    gold = saved("(TOP (S (NP (-NONE- *) (NN a) (POS ')) (, ,) (VB b)))", "gold")
    test = saved("(TOP (S (NP (NN a) ('' ')) (VB b)))", "test")
    lines = [f"DELETE_LABEL {label}" for label in ("TOP", "-NONE-", ",", "''")]
    params = saved("\n".join([*lines, "QUOTE_LABEL ''", "QUOTE_LABEL POS"]), "prm")
    for sides in (gold, test), (test, gold):
        result = gramlog.evaluate(*sides, params)
        assert (result.recall, result.precision, result.rows[0].words) == (100, 100, 3)
