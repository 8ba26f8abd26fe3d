"""For each kind of file, a sample and a function that reads one and puts it to use."""

import io
import warnings
import zipfile
from collections.abc import Callable
from functools import cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import openpyxl

import gramlog
from gramlog.base.files import read_source
from gramlog.base.tables.stimuli import read_stimuli
from gramlog.grammars.finite_state.att import read_att, read_symbols
from gramlog.grammars.finite_state.pattern import read_pattern
from gramlog.kb import Program

LIMITS = gramlog.Limits(facts=5000, rules=2000, memory=200, arcs=200_000, reductions=5000)
TEAS = gramlog.loads("S -> S and S | tea", limits=LIMITS)
TREE = gramlog.Tree("S", [gramlog.Tree("NN", ["tea"])])


class Reader(NamedTuple):
    sample: str
    use: Callable[[Path], object]


def grammar(path):
    read = gramlog.load(path, limits=LIMITS)
    text = read.dumps()
    try:
        assert gramlog.loads(text, read.format) == read
    except gramlog.GramlogError as error:
        raise AssertionError("what was written does not read back") from error
    forest = read.parse(sorted(read.words)[:2])
    return str(next(iter(forest)) if forest else forest.rejection)


def meanings(path):
    read = gramlog.load(path, limits=LIMITS)
    return grammar(path), [each.tree for each in read.interpret(sorted(read.words)[:2], 3)]


def program(path):
    read = Program.load(path, limits=LIMITS)
    assert Program(str(read)) == read
    return read.run()


def facts(path):
    return Program(f"p(X) :- '{path.stem}'(X,_).", limits=LIMITS).query("p(X)", path.parent)


def treebank(path):
    trees = gramlog.read_treebank(path, limits=LIMITS)
    raw = gramlog.read_treebank(path, clean=False, limits=LIMITS)
    return [*gramlog.write_trees(trees, "discbracket"), *gramlog.write_trees(raw, "export")]


def picture(path):
    return [
        gramlog.draw(path, format, triangles="PP") for format in ("text", "svg", "latex", "dot")
    ]


def stimuli(path):
    return list(read_stimuli(path, None, LIMITS, None))


@cache
def empty_workbook():
    openpyxl.Workbook().save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def sheet(path):
    """Damage to a whole workbook would seldom get past the checksums of its archive."""
    space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    xml = f'<worksheet xmlns="{space}">{read_source(path).text}</worksheet>'
    with zipfile.ZipFile(book := path.with_suffix(".xlsx"), "w") as archive:
        for name, data in (empty_workbook() | {"xl/worksheets/sheet1.xml": xml}).items():
            archive.writestr(name, data)
    return stimuli(book)


def weighted_program(path):
    read = Program.load(path, limits=LIMITS)
    assert Program(str(read)) == read
    return [read.evaluate("p(X)", semiring) for semiring in ("viterbi", "counting")]


def corpus(path):
    return gramlog.train(TEAS, path, rounds=1)


def tagger(path):
    read = gramlog.Tagger.load(path, limits=LIMITS)
    assert gramlog.Tagger.loads(read.dumps()) == read
    return read.tag("to watch tea")


def tagged(path):
    learnt = gramlog.induce(path, model="brill", limits=LIMITS)
    return gramlog.evaluate(path, gramlog.Tagger.loads(learnt.dumps()))


READERS = {
    "cfg": Reader("%start S\nS -> (A) {b|S} | 'c' # d\n  | ε\nA -> a\nA -> S \"b\"\n", grammar),
    "pcfg": Reader("S -> S S [1/3] | 'a' [2*q^2]\nS -> A [0.5]\nA -> [1e-5]\n", grammar),
    "gr": Reader("1\tROOT\tS .\n0.5\tS\tS and S # a\n2\tS\ttea\n", grammar),
    "bnf": Reader("<s> ::= <a b> {, <s>} | ( <s> )+\n<a b> ::= 0 | ... | 3 | [x] ε\n", grammar),
    "ebnf": Reader("s = 2 * a, {'b' | s}- ; (* c *)\na = [a-c] - 'b' | [\"d\"], /e+/;\n", grammar),
    "lark": Reader('?start: a ("," a)* -> l\na: /x+/ | "(" [start] ")"\n%ignore " "\n', grammar),
    "mcfg": Reader(
        "S(x y) <- T(x, y) [1]\nT('a' x, y y) <- T(x, y) [.3]\nT('', ε) [.7]\n", grammar
    ),
    "wmcfg": Reader(
        '1 / 2 S --> T W [0,0;1,0;0,1]\n1 / 1 T --> W W [0,0][1,0]\n1 / 3 W --> "a" (* b *)\n',
        grammar,
    ),
    "pmcfg": Reader(
        "initial: [S]\nS → [[Var 0 0, T b, Var 0 1]] (A) # 0.5\nA → [[T a], []] ()\n", grammar
    ),
    "mg": Reader("%start C\na :: D -k! [0.5]\nb :: =D V\n'' :: =>V +k~ C\nD >> V\n", grammar),
    "pl": Reader(
        ":- op(500,xfy,::).\n[a]::[d,-k]. []::[=d,+k,c].\n[d]>>[c]. startCategory(c).\n", grammar
    ),
    "dcg": Reader(
        ':- op(200,xfy,&).\ns(X&[Y|_]) --> n(X), ("b" ; [], {Y = 1}). % c\n'
        "n(W) --> [W], {l(W)}.\nl(a). l('B').\n",
        grammar,
    ),
    "txt": Reader("::V= C\nb::=>D =D V\na::D[x] -k\nε::D[x]= +k D\n", grammar),
    "fcfg": Reader(
        "%start S\nS -> N[A=?x] V[A=?x, +f]/N\nN[A=(1)[n=sg], B->(1)] -> 'a'\nV[]/?y -> 'b'\n",
        grammar,
    ),
    "sem.fcfg": Reader(
        "S[SEM=<?f(?x)>, T=(?t + a)] -> A[SEM=?f] A[SEM=?x, T=?t]\n"
        "A[SEM=<\\P.all x.(P(x) -> -x = @y)>, T={1, (b)}] -> 'a' | 'b'\n",
        meanings,
    ),
    "lcfg": Reader(
        "%start S\nS[$] -> V[b] $[$] [1]\nV[?h] -> N[?d] V[?h]* [.5]\nN: a 'c'; V[b] -> b\n",
        grammar,
    ),
    "arpa": Reader(
        "\\data\\\nngram 1=3\nngram 2=1\n\\1-grams:\n-99 <s> -0.3\n-.3 a\n-.3 </s>\n"
        "\\2-grams:\n-0.1\t<s> a\n\\end\\\n",
        grammar,
    ),
    "hmm": Reader(
        "%hmm 1\n%interpolate 0.2 0.8\n%transitions\n-> N 1/2 </s> .5\n<s> -> N 1 # c\n"
        "%emissions\nN -> 'a' 0.5 \\# 0.5\n",
        grammar,
    ),
    "tag": Reader("%start S\nb: (S NP↓ (V@OA b)) [0.5]\na: (NP a)\nc: (V@NA (X ε) V*)\n", grammar),
    "ccg": Reader(
        ":- S, N\n%combinators application composition\n"
        "V :: S\\N[sg]\na => N[sg]\nb => V\nc => (S/.N)/V\n",
        grammar,
    ),
    "lambek": Reader(
        "%start s\n%needs-downward c\nV :: n\\-s\na => n*n [1]\nb : (V/+n) {\\x.x} [q]\n"
        "'c' => s/(n\\s)\na <= b = c\n",
        grammar,
    ),
    "sequent": Reader(
        "s/(n\\s), (n\\s)/n, n*a => s*a",
        lambda path: [*islice(gramlog.prove(read_source(path).text, limits=LIMITS), 2)],
    ),
    "scfg": Reader(
        "%start S\nS -> A[1] A[2] / A[2] 'c' A[1] [1]\nA -> 'a' / ε [0.3]\n  | 'b' / 'd' [0.7]\n",
        grammar,
    ),
    "dl": Reader(
        "e(a,1). e('B',-2).\np(X,N+1) :- e(X,_), not q(X), "
        "N = sum { Y : e(X,Y), Y < 3 }.\n?- p(X,Y). % c\n",
        program,
    ),
    "weighted.dl": Reader(
        "e(a) [1/2]. e(b) [.3].\np(X) :- e(X), e(Y), X != Y [2].\n", weighted_program
    ),
    "tsv": Reader('a\t1\n"b ""c"""\t-2\n\n', facts),
    "facts.csv": Reader('name,age\nAnn,041\n"b, ""c""",-2\n\n', facts),
    "suite": Reader('# a\ntea\n* and\n2 : tea and tea and tea\ninfinite : ""\n', TEAS.test),
    "mrg": Reader(
        "( (S (NP-SBJ=1 (NN tea) (-NONE- *T*-1))\n (VP (VBZ steams))) )\n(X (Y z))\n", treebank
    ),
    "discbracket": Reader(
        "(S (VP (VB 0=is) (JJ 2=rich)) (NP 1=Ann))\n(S (A 1) (B 0))\ta b\n", treebank
    ),
    "export": Reader(
        "#FORMAT 3\n#BOS 1\nis\tVB\t--\tHD\t500\nAnn\tNP\t--\tSB\t0\n#500\tVP\t--\tHD\t0\n#EOS 1\n",
        treebank,
    ),
    "lemmas": Reader("(S (d Los el) (n gatos gato) (,) (sn *0*))\n", treebank),
    "psd": Reader("( (IP (N Þau-það) (V eru-era) (C 0) (A vel-vel))\n (ID A,1))\n", treebank),
    "auto": Reader("ID=1\n(<T S 1 2> (<L NP N N a NP>) (<L S\\NP V V b S>) )\n", treebank),
    "tiger": Reader(
        '<graph><terminals><t id="a" word="b" pos="N"/></terminals>\n'
        '<nt id="c" cat="S"><edge label="HD" idref="a"/></nt></graph>\n',
        treebank,
    ),
    "alpino": Reader(
        '<alpino_ds><node cat="top">\n<node begin="0" pt="n" word="a"/><node index="1"/>\n'
        "</node></alpino_ds>\n",
        treebank,
    ),
    "csv": Reader('Title\nitem,text,x\n1,"a, ""b""",\n\n2,c d,=e\n', stimuli),
    "stimuli": Reader("item\tsentence\n1\ta b\n2\tc\n", stimuli),
    "sheet": Reader(
        '<sheetData><row r="1"><c r="A1" t="str"><v>text</v></c></row><row r="2">'
        '<c r="A2" t="str"><f>B2</f><v>a b</v></c><c r="B2"><v>1.5</v></c></row></sheetData>'
        '<mergeCells><mergeCell ref="B2:B3"/></mergeCells>',
        sheet,
    ),
    "corpus": Reader("3 tea\n1,500\ttea and tea\n\n0.5 and\n", corpus),
    "foma-att": Reader(
        "0\t1\t@P.a.b@\t@P.a.b@\n1\t2\t@_SPACE_@\t@_SPACE_@\n2\t0\t@_IDENTITY_SYMBOL_@\n2\n--\n",
        lambda path: gramlog.Automaton.load(path, limits=LIMITS),
    ),
    "prm": Reader(
        "LABELED 1\nCUTOFF_LEN 40\nDELETE_LABEL ,\nEQ_LABEL A B\n",
        lambda path: gramlog.evaluate([TREE], [TREE], path),
    ),
    "att": Reader(
        "0\t1\ttea\t0.5\n1 2 and and\n2 0 <eps> <eps> 1\n1\t1.25\n",
        lambda path: read_att(read_source(path)),
    ),
    "foma": Reader(
        'define V [a|e];\ndefine F(x) x "+N":0;\nregex F({tea}) .o. t -> d || V _ , .#. _ ;\n',
        lambda path: gramlog.Transducer.load(path, format="foma", limits=LIMITS),
    ),
    "lexc": Reader(
        "Multichar_Symbols +Pl\nLEXICON Root\ntea N ; ! drink\n<a+> N ;\nLEXICON N\n+Pl:s # ;\n",
        lambda path: gramlog.Transducer.load(path, format="lexc", limits=LIMITS),
    ),
    "rules": Reader(
        "V = a e\nVoicing: [pt] -> [bd] / V _ V, # _ (optional)\nε -> tʰ / V* _ #\n",
        lambda path: gramlog.Transducer.load(path, format="rules", limits=LIMITS),
    ),
    "ot": Reader(
        "C = p t\nGen: ? -> ε\nMax: * ? -> ε\nNoCoda: * C / _ {C, #}\nNoCoda >> Max\n",
        lambda path: gramlog.Optimality.load(path, limits=LIMITS),
    ),
    "pairs": Reader(
        "0\t1\t+Pl\ts\t0.5\n1\t1\t@0@\te\n1\t1.25\n",
        lambda path: gramlog.Transducer.load(path, format="att", limits=LIMITS),
    ),
    "triggers": Reader(
        "# late\n2 S -> S 'a'\n0 S → b\n",
        lambda path: gramlog.loads("S -> S 'a' | 'b'").steps("b a", triggers=path),
    ),
    "brill": Reader(
        "%mode rightward\n%unknown N\nN -> V if suffix = a\n%rules\n"
        'N -> V if tag[-2,-1] = T and word[1] = "#"\n%lexicon\nto T # c\n',
        tagger,
    ),
    "pos": Reader("to/T watch/V 1\\/2/N\n[ the/D watch/N ]\n", tagged),
    "conllu": Reader("# c\n1\tto\t_\tT\t_\t0\n2-3\tx\t_\t_\t_\t_\n2\tgo\t_\tV\t_\t1\n", tagged),
    "tree": Reader(
        "(S[0:2,_] (NP tea) (VP ) steams)\n",
        lambda path: str(gramlog.Tree.from_brackets(read_source(path).text)),
    ),
    "square": Reader("(1) [CP [DP_i ^who] [C' [C[+wh,A=[B=c]]] [PP t_i left]]]\n[S a]\n", picture),
    "qtree": Reader("\\Tree [.S \\qroof{a b}.NP$_i$ [.V\\1 \\textit{c} $t_i$ ].V\\1 ]\n", picture),
    "forest": Reader(
        "\\begin{forest} % c\n[S [{a, b}, roof] [N\\\\caf\\'e]]\n\\end{forest}\n", picture
    ),
    "drawn": Reader(
        "0.5\t(S[A=#1[B=<\\x.f(x)>], +C] (PP-1 a b) (::=D.V c) (t-1 ))\n(S (PP 0=a 2=c) 1=b)\n",
        picture,
    ),
    "arcs": Reader(
        "# c\n1\ta\t_\tD\t_\t_\t2\tdet\t_\t_\n2\tb\t_\tN\t_\t_\t0\troot\t_\t_\n", picture
    ),
    "syms": Reader("<eps> 0\ntea\t1\n", lambda path: read_symbols(read_source(path))),
    "pattern": Reader(
        "the _ (barks|'a b')* x? y+ ...", lambda path: read_pattern(read_source(path), LIMITS)
    ),
}


def read_or_refuse(kind, data, folder):
    """Tell whether the data was read."""
    path = Path(folder, f"file.{kind}")
    path.write_bytes(data)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", gramlog.GramlogWarning)
            READERS[kind].use(path)
    except gramlog.GramlogError as error:
        assert str(error)
        return False
    finally:
        path.unlink()
    return True
