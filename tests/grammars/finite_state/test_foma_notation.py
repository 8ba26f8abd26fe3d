"""Scripts and lexicons: a whole morphology, bad input, and seeded expressions against foma."""

import itertools
import random
import subprocess
from pathlib import Path

import pytest
from conftest import program

from gramlog import GramlogError, GramlogWarning, Transducer
from reference import foma

LEXICON = """
Multichar_Symbols +N +V +Sg +Pl +Inf +3Sg +Past +Ger  ! tags
LEXICON Root
Noun ; Verb ;
LEXICON Noun
dish N ; fly N ; toy N ; hop N ; ax N ; axe N "a tool" ;
LEXICON Verb
hop V ; hope V ; fly V ; dry V ; <{wish}> V ;
LEXICON N
+N+Sg:0 # ;  +N+Pl:%+s # ;
LEXICON V
+V+Inf: # ;  +V+3Sg:+s # ;  +V+Past:+ed # ;  +V+Ger:+ing # ;
END
"""
SCRIPT = """
read lexc english.lexc
define Lexicon
define Before(ending) %+ ending ;  # a function
define Exceptions [{fly} "+V" "+Past"]:{flew} ;
regex Exceptions .P. Lexicon
  .o. [..] -> p // .#. h o p _ Before([e|i])
  .o. e -> 0 // _ Before(e|i)
  .o. y -> i e // l|r _ Before(s)
  .o. y -> i // l|r _ Before(e)
  .o. [..] -> e // [h|x] %+ _ s
  .o. %+ -> 0 ;
"""
FLAGS = """
Multichar_Symbols @P.n.un@ @R.n.un@ @D.n@ @U.c.a@ @U.c.b@ @N.c.a@ @C.c@
LEXICON Root
@P.n.un@u Root ; @U.c.a@a Root ; @U.c.b@b Root ; @N.c.a@n Root ; @C.c@c Root ;
@R.n.un@r # ; @D.n@d # ;
"""


@pytest.fixture
def english(cli):
    Path("english.lexc").write_text(LEXICON)
    Path("english.foma").write_text(SCRIPT)
    return Transducer.load("english.foma")


def test_a_morphology(english):
    down = {"dish+N+Pl": "dishes", "toy+N+Pl": "toys", "dry+V+Past": "dried", "toy+V+Past": ""}
    down |= {"dry+V+Ger": "drying", "hop+V+Ger": "hopping", "hope+V+Ger": "hoping"}
    down |= {"fly+V+Past": "flew"}
    up = {"flies": "fly+N+Pl fly+V+3Sg", "axes": "ax+N+Pl axe+N+Pl", "flied": "", "dishs": ""}
    up |= {"hops": "hop+N+Pl hop+V+3Sg", "hoped": "hope+V+Past", "hopped": "hop+V+Past"}
    assert {text: " ".join(english.apply(text)) for text in down} == down
    assert {text: " ".join(english.apply(text, up=True)) for text in up} == up
    assert (len(english.best(100)), len(english.lower().best(100))) == (32, 27)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_stream_is_answered_as_by_flookup(cli, english, encoding):
    done = cli("apply", "english.foma", "--up", stdin="axes\r\n\r\nné\r\nflew".encode(encoding))
    wanted = "axes\tax+N+Pl\naxes\taxe+N+Pl\n\n\nné\t+?\n\nflew\tfly+V+Past\n\n"
    assert done == (1, wanted, "")


def test_the_command(cli, english):
    assert cli("apply", "english.foma", "hop+V+Ger") == (0, "hopping\n", "")
    assert cli("apply", "english.foma", "hops") == (
        1,
        "",
        'no output for "hops"; it has one with --up\n',
    )
    assert cli("apply", "english.foma", "--up", "-k", 1, "--json", stdin="axes\n").records == [
        {"input": "axes", "outputs": [{"output": "ax+N+Pl", "log_weight": 0}], "infinite": False}
    ]
    Path("h.foma").write_text("regex a:b::1 | c [0:h]* ;")
    done = cli("apply", "h.foma", "-k", 2, stdin="a\nc\na\n")
    assert done.out == "a\tb\t0.3678794412\n\nc\tc\t1\nc\tch\t1\n\na\tb\t0.3678794412\n\n"
    assert '"c" has infinitely many outputs' in done.err
    Path("words").write_text("0 1 the le\n1 2 cat chat\n2\n")
    assert cli("apply", "words", "the cat", "--words").out == "le chat\n"


def test_a_script_runs_and_writes_nothing(cli):
    lines = ["regex a:b;", "system touch ran", "save stack m.bin", "write att m.att", "words > w"]
    Path("s.xfst").write_text(
        "\n".join([*lines, "clear stack", "load m.bin", "invert net", "up a"])
    )
    done = cli("apply", "s.xfst", "b")
    assert (done.out, done.err.count("is skipped")) == ("a\n", 4)
    assert [path.name for path in Path().iterdir()] == ["s.xfst"]


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("regex [a b ;", "1:7", "needs a ]"),
        ("regex a | ;", "1:11", "missing before ;"),
        ("define A a\nregex A;", "2:1", "has no ;"),
        ("regex a b", "1:7", 'no ";"'),
        ("regex a -> b || c ;", "1:19", "one _"),
        ("regex a:b -> c ;", "1:11", "not a transducer"),
        ("define Twice(x) x x;\nregex Twise(a);", "2:7", "did you mean Twice"),
        ("define F(x) F(x);\nregex F(a);", "1:1[35]", "--max-nesting"),
        ("regex " + "[" * 5000, "1:7", 'no ";"'),
        ("push Nouns", "1:6", "Nouns is not defined"),
        ("regx a;", "1:1", "did you mean regex"),
        ("read lexc absent.lexc", "1:11", "no file absent.lexc"),
        ("load stack m.bin", "1:12", "binary machine"),
        ("regex _eq(a, b, c);", "1:7", "is not read"),
        ("LEXICON Root\ncat Nuon ;\nLEXICON Noun\n# ;", "2:5", "no LEXICON Nuon.*Noun"),
        ("LEXICON Root\ncat #\ndog # ;", "2:1", "a semicolon"),
        ("0 1 a b\n1 2 a b c\n2", "2:9", "a cost is a number"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_input_gets_its_place_and_cause(text, place, cause):
    with pytest.raises(GramlogError, match=f"<string>:{place}: .*{cause}"):
        Transducer.loads(text)


def test_an_undefined_name_is_a_symbol_with_a_warning():
    with pytest.warns(GramlogWarning, match="2:7: Vowl is not defined.*did you mean Vowel"):
        assert Transducer.loads("define Vowel a|e;\nregex Vowl;").apply("Vowl")


@pytest.mark.parametrize(
    ("script", "doubted"),
    [
        ("regex t -> d || V _ [V|.#.] ;", "V"),
        ("regex t -> d || vowel _ ch ;", "vowel"),
        ("define V a|e; regex C V C;", "C"),
        ("define V a|e; regex N -> m || _ p .o. V -> 0 || N _ ;", ""),
        ("define V A|E; regex {Kim} V K A;", ""),
    ],
)
def test_a_short_name_is_doubted_unless_it_is_used_as_a_symbol(script, doubted, recwarn):
    Transducer.loads(script)
    assert " ".join(each.message.message.split()[0] for each in recwarn) == doubted


@pytest.mark.parametrize(
    ("script", "text", "wanted"),
    [
        ("regex a; regex b; regex c; concatenate net", "cba", "cba"),
        ("regex a; regex b; turn stack; crossproduct net", "a", "b"),
        ("regex a b:a;\nsubstitute symbol x for a # why", "xb", "xx"),
        ("define Q c | d e;\nregex a Z;\nsubstitute defined Q for Z", "ade", "ade"),
        ("echo ==== x;\nX = a:b;\ndefine Y\n  X X;\npush Y", "aa", "bb"),
        ("def F(a, b) a b a; def F(a) a:y; regex F(x, F(z));", "xzx", "xyx"),
        ("regex a <- b || a _ ;", "aaa", "aaa aab aba abb"),
        ("regex `[a b, a, 0] [c d] /// d;", "bc", "bc"),
        ("regex a -> b;", "aa̰", "ba̰"),
        ("LEXICON A\n1%00:x0% %! # ;", "10", "x !"),
        ('LEXICON A\na : b # "weight: 2" ;\na:c # "weight: 1" ;', "a", "c b"),
        ("Definitions\nV = a|e ;\nLEXICON A\n<V+ 0:%>> # ;", "ae", "ae>"),
    ],
)
def test_the_less_usual_notation(script, text, wanted):
    assert " ".join(Transducer.loads(script).apply(text)) == wanted


def test_a_rule_sees_past_flags_only_if_the_script_says_so():
    script = 'regex a -> b || _ c;\nregex a "@P.x.y@" c;\nset flag-is-epsilon {}\ncompose net'
    found = [list(Transducer.loads(script.format(value)).apply("ac")) for value in ("OFF", "ON")]
    assert found == [["ac"], ["bc"]]


def test_flags_agree_with_flookup(tmp_path):
    (tmp_path / "f.lexc").write_text(FLAGS)
    build = [program("foma"), "-e", "read lexc f.lexc", "-e", "save stack f.bin", "-s"]
    subprocess.run(build, cwd=tmp_path, check=True, capture_output=True)
    words = ["".join(each) for each in itertools.product(*["uabnc"] * 3, "rd")]
    lookup = [program("flookup"), "-x", "f.bin"]
    wanted = subprocess.check_output(lookup, cwd=tmp_path, input="\n".join(words), text=True)
    machine = Transducer.load(tmp_path / "f.lexc")
    for each, form in (machine, str), (machine, list), (machine.lower(), str):
        assert [word if each.apply(form(word)) else "+?" for word in words] == wanted.split()


@pytest.mark.parametrize("kind", ["acceptor", "transducer", "rule", "rules"])
def test_random_expressions_agree_with_foma(tmp_path, effort, kind):
    words = [
        "".join(each) for n in range(5) for each in itertools.product("abcz"[: 6 - n], repeat=n)
    ]
    compared = 0
    for seed in range(20 * effort):
        rng = random.Random(seed)
        if kind.startswith("rule"):
            text = " .o. ".join(foma.rule(rng) for _ in range(1 + (kind == "rules")))
        else:
            text = getattr(foma, kind)(rng, 2)
        if written := foma.compiled_by_foma(program("foma"), text, tmp_path):
            ours, theirs = Transducer.regex(foma.with_alphabet(text)), Transducer.loads(written)
            for word, up in zip(rng.sample(words, 16), itertools.cycle([False, False, True])):
                assert ours.apply(word, up=up, k=6) == theirs.apply(word, up=up, k=6), text
            compared += 1
    assert compared > 15 * effort
