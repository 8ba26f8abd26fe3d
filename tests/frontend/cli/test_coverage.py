"""Each cell of the table in docs/coverage.md, on one small language in every formalism."""

import re
import shlex
import textwrap
from pathlib import Path

import pytest

from gramlog.cli.app import commands

GRAMMARS = {
    "cfg": """
        S -> NP VP [1]
        NP -> 'kim' [1]
        VP -> 'sleeps' [0.75] | Adv VP [0.25]
        Adv -> 'often' [1]""",
    "ebnf": """
        s = "kim", ["often"], "sleeps";""",
    "lark": """
        start: "kim" "often"? "sleeps"
        %ignore " "
        """,
    "dcg": """
        s --> np(N), vp(N).
        np(sg) --> [kim].
        vp(sg) --> [sleeps].
        vp(sg) --> [often, sleeps].""",
    "fcfg": r"""
        S[SEM=<?v(?x)>] -> NP[NUM=?n, SEM=?x] VP[NUM=?n, SEM=?v] [1]
        NP[NUM=sg, SEM=<kim>] -> 'kim' [1]
        VP[NUM=sg, SEM=<\x.sleep(x)>] -> 'sleeps' [0.75]
        VP[NUM=?n, SEM=<\x.often(?v(x))>] -> 'often' VP[NUM=?n, SEM=?v] [0.25]""",
    "lcfg": """
        S[sleeps] -> N[kim] V[sleeps] [1]
        V[sleeps] -> A[often] V[sleeps] [0.25]
        V[sleeps] -> sleeps [0.75]
        N: kim
        A: often""",
    "mcfg": """
        S(x y) <- T(x, y) [1]
        T(x 'often', y) <- T(x, y) [0.25]
        T('kim', 'sleeps') [0.75]""",
    "mg": r"""
        kim :: D -k {kim}
        sleeps :: =D V {\x.sleep(x)} [0.75]
        often :: =V V {\p.often(p)} [0.25]
        '' :: =V +k C""",
    "tag": """
        (S NP↓ (VP sleeps)) [0.75]
        (NP kim)
        (VP often VP*) [0.25]""",
    "ccg": r"""
        :- S, NP
        kim => NP {kim}
        sleeps => S\NP {\x.sleep(x)} [0.75]
        often => (S\NP)/(S\NP) {\P x.often(P(x))} [0.25]""",
    "lambek": r"""
        kim => np {kim}
        sleeps => np\s {\x.sleep(x)}
        often => (np\s)/(np\s) {\P x.often(P(x))}""",
    "scfg": """
        S -> 'kim' VP / 'kim' VP [1]
        VP -> 'sleeps' / 'dort' [0.75] | 'often' VP / VP 'souvent' [0.25]""",
    "arpa": r"""
        \data\
        ngram 1=5
        ngram 2=1

        \1-grams:
        -99 <s> -0.176091259
        -0.602059991 kim
        -0.602059991 often
        -0.602059991 sleeps
        -0.602059991 </s>

        \2-grams:
        -0.301029996 <s> kim

        \end\
        """,
    "hmm": """
        %hmm 1
        %transitions
        <s> -> N 1
        N -> A 0.25  V 0.75
        A -> A 0.25  V 0.75
        V -> </s> 1
        %emissions
        N -> kim 1
        A -> often 1
        V -> sleeps 1""",
    "att": """
        0\t1\tkim\tkim
        1\t1\toften\toften\t1.386294361
        1\t2\tsleeps\tsleeps\t0.287682072
        2""",
}
FLAT_LAMBEK = "kim => np\nsleeps => np\\s\noften => (np\\s)/v\nsleeps => v\n"

# What follows the grammar, and a pattern for what every formalism then prints.
SENTENCE = "'kim often sleeps'"
CALLS = {
    "accepts": (SENTENCE, "^accepted"),
    "parse": (SENTENCE, r"^\(.*often"),
    "score": (SENTENCE, r"^weight (1|0\.1875\d*|0\.0078125\d*)\s"),
    "test": ("corpus.txt", "2 passed, 0 failed"),
    "generate": ("--max-length 3", "^kim often sleeps$"),
    "repl": ("", "tree 1 of 1"),
    "query": (f"'constituent(X,0,J)' {SENTENCE}", "J = (3|16)$"),
    "query --each-parse": (f"'label(X,L)' {SENTENCE}", "^1: X = .*often"),
    "compile": ("", r"word\("),
    "check": ("", "3 words|an acceptor"),
    "check --ambiguity": ("3", "not up to 3 words"),
    "entropy": ("", r"words\s+(2\.5|2\.333|3\.333)"),
    "generate --sample": ("1 --length 2", r"^\w+ \w+$"),
    "surprisal": (SENTENCE, r"^often\s+[12]\.000"),
    "next": ("kim", r"^0\.(25|5)\d*\s+often"),
    "complete": ("'kim _ sleeps'", "^kim often sleeps$"),
    "repair": ("'kim wug sleeps'", "^kim often sleeps"),
    "intersect": ("'kim _ sleeps'", "'often'"),
    "compare": ("{grammar} --max-length 3", "the same sentences"),
    "normalize": ("", "often"),
    "train": ("corpus.txt --rounds 1", "often"),
    "transform trim": ("", "often"),
    "transform cnf": ("", "'often'"),
    "transform gnf": ("", "'often'"),
    "transform ab": ("", "^often => "),
    "steps": (SENTENCE, r"^\s*1\s+(reduce|move1)"),
    "steps --beam": (f"0.001 {SENTENCE}", "often"),
    "steps --search": (SENTENCE, "often"),
    "parse --through": ("names.foma 'Kim sleeps'", r"^\(.*kim"),
    "interpret": (SENTENCE, r"^often\(sleep\(kim\)\)$"),
    "entails": (f"{SENTENCE} {SENTENCE}", "^follows$"),
    "translate": (SENTENCE, "kim dort souvent"),
    "align": ("'kim sleeps ||| kim dort'", "^0-0 1-1$"),
    "tag": (SENTENCE, "^kim/N often/A sleeps/V$"),
}


PAGE = (Path(__file__).parents[3] / "docs" / "coverage.md").read_text(encoding="utf-8")


def read_table():
    """A cell names the kinds that work, or after "all but" those that do not."""
    table = {}
    for jobs, cell in re.findall(r"(?m)^\| (`.*) \| (.*) \|$", PAGE):
        named = set(re.findall(r"\w+", cell)) - {"all", "but"}
        assert named <= GRAMMARS.keys()
        works = {suffix: (suffix in named) != cell.startswith("all") for suffix in GRAMMARS}
        table |= dict.fromkeys(re.findall("`(.*?)`", jobs), works)
    return table


TABLE = read_table()


@pytest.fixture
def run(cli):
    for suffix, text in GRAMMARS.items():
        Path(f"g.{suffix}").write_text(textwrap.dedent(text).strip() + "\n", encoding="utf-8")
    Path("corpus.txt").write_text("kim often sleeps\nkim sleeps\n")
    Path("names.foma").write_text("regex {kim}:{Kim} | {often} | {sleeps};\n")

    def call(job, grammar, rest=None):
        command, *flags = job.split()
        rest = CALLS[job][0].format(grammar=grammar) if rest is None else rest
        return cli(command, grammar, *flags, *shlex.split(rest), stdin="kim sleeps\n")

    return call


def test_the_table_has_every_command_that_takes_a_grammar():
    taking = {
        name
        for name, command in commands().items()
        for each in command.params
        if each.param_type_name == "argument" and each.name == "grammar"
    }
    assert "parse" in taking
    assert taking <= {job.split()[0] for job in TABLE}
    assert TABLE.keys() == CALLS.keys()


def test_the_page_names_every_kind_and_format(cli):
    kinds = PAGE.partition("A kind is named")[2].partition("\n\n")[0]
    assert set(re.findall(r"\[(\w+)\]", kinds)) == GRAMMARS.keys()
    formats = cli("check", "english", "--format", "xml").err.partition("the formats are ")[2]
    assert {"cfg"} < set(re.findall(r"[\w-]+", formats)) <= set(re.findall(r"[\w-]+", kinds))


@pytest.mark.parametrize("job", CALLS)
def test_a_command_works_or_is_refused_as_the_table_says(run, job):
    for suffix, works in TABLE[job].items():
        status, out, err = run(job, f"g.{suffix}")
        assert status == (0 if works else 2), (suffix, err)
        if works:
            assert re.search(CALLS[job][1], out + err, re.MULTILINE), (suffix, out)
        else:
            assert re.search("needs|not available|has no|(is|are) no|would lose", err), (
                suffix,
                err,
            )


def test_a_lambek_lexicon_with_plain_arguments_takes_what_a_ccg_takes(run):
    Path("flat.lambek").write_text(FLAT_LAMBEK)
    for job, works in TABLE.items():
        if works["ccg"] and not works["lambek"]:
            assert run(job, "flat.lambek").status == 0, job


@pytest.mark.parametrize("suffix", ["fcfg", "ccg", "lambek"])
def test_meanings_go_through_a_machine(run, suffix):
    found = run("interpret --through", f"g.{suffix}", "names.foma 'Kim often sleeps'")
    assert found[:2] == (0, "often(sleep(kim))\n")
    status, out, err = run("interpret --through", f"g.{suffix}", "names.foma 'sleeps Kim wug'")
    assert status == 1
    assert 'unknown word "wug"' in out + err
