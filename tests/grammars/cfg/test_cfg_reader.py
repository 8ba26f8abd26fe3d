import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gramlog.base.errors import GramlogError, LimitError
from gramlog.base.files import read_source, text_source
from gramlog.base.limits import Limits
from gramlog.grammars.cfg.grammar import Cfg, write_rule
from gramlog.grammars.cfg.reader import read_cfg
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.pmcfg import Pmcfg, Ref, Rule

SAMPLE = """\
# a comment
%start S
S -> NP VP | S 'and' S   # another
NP --> (Det) {N|Name} | "it's"
   | ε
VP → 'sleeps' \\
     Adv
Det ::= 'the'
"""


def read(text, **options):
    return read_cfg(text_source(text, "toy.cfg"), ReadOptions(**options))


def rules(text):
    return [write_rule(rule) for rule in read(text).pmcfg.rules]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("S->'a'", ["S -> 'a'"]),
        ("S --> a\nS → b\nS ::= c", ["S -> 'a'", "S -> 'b'", "S -> 'c'"]),
        ("S -> '' 'a' | ε 'b' |", ["S -> 'a'", "S -> 'b'", "S ->"]),
        ("S -> 'ε'", ["S -> 'ε'"]),
        ("S -> a S | ''", ["S -> 'a' S", "S ->"]),
        ("S -> a 'b'", ["S -> a 'b'"]),
        ("S -> PRP$ -LRB- N' S/NP NP^S , 'w'", ["S -> PRP$ -LRB- N' S/NP NP^S , 'w'"]),
        ("N' -> N'' 'w'", ["N' -> N'' 'w'"]),
        ("S -> C# '#' \\# # comment", ["S -> C# '#' \\#"]),
        ('S -> \'\\\' "\'" $"\'\\""', ['S -> \'\\\' "\'" $"\'\\""']),
        ("S -> ‘a’ “b”", ["S -> 'a' 'b'"]),
        ("S\xa0->\xa0‘it’s’\u202f„Hund“ ’b’ «c» `d' ”e”", ["S -> 'it’s' 'Hund' 'b' 'c' 'd' 'e'"]),
        ("S -> `` 'a' ''", ["S -> `` 'a'"]),
        ("S -> a\nS -> b\n\n# or\n| c\n", ["S -> 'a'", "S -> 'b'", "S -> 'c'"]),
        ("S -> 猫 किताब", ["S -> '猫' 'किताब'"]),
        ("E -> ( E ) | x", ["E -> '(' E ')'", "E -> 'x'"]),
        ("S -> (a) {b|c}", ["S -> 'a' 'b'", "S -> 'a' 'c'", "S -> 'b'", "S -> 'c'"]),
        ("S -> (a (b)) c", ["S -> 'a' 'b' 'c'", "S -> 'a' 'c'", "S -> 'c'"]),
        ("S -> a\n  # or\n  | b", ["S -> 'a'", "S -> 'b'"]),
        ("S -> a \\\n b", ["S -> 'a' 'b'"]),
        ("S -> a \\\n\nS -> b", ["S -> 'a'", "S -> 'b'"]),
    ],
)
def test_notation(text, expected):
    assert rules(text) == expected


def test_the_start_symbol():
    assert read("A -> a\nB -> b").pmcfg.start == "A"
    assert read("A -> a\n% start B\nB -> b").pmcfg.start == "B"
    assert read("%start A\nA -> a\nB -> b", start="B").pmcfg.start == "B"


def test_weights_stay_exact():
    grammar = read("S -> A[0.1] | 'a' [2/3] | [1e-5]\nA -> 'b' [1-q]").pmcfg
    assert [str(rule.weight) for rule in grammar.rules] == ["1/10", "2/3", "1/100000", "1 - q"]
    assert [rule.decimal for rule in grammar.rules] == [True, False, True, False]
    assert grammar.parameters == ("q",)


@pytest.mark.parametrize(
    ("text", "weight", "outcome"),
    [("S -> a\nS -> a", 1, "counts once"), ("S -> a [.25]\nS -> a [.5]", 0.75, "are added")],
)
def test_a_repeated_rule(text, weight, outcome):
    grammar = read(text)
    assert [rule.weight for rule in grammar.pmcfg.rules] == [weight]
    assert [(each.line, outcome in each.message) for each in grammar.warnings] == [(2, True)]


def test_a_nonterminal_with_no_rule_is_a_warning():
    (warning,) = read("S -> 'a'\nS -> 'VP' VP").warnings
    assert (warning.line, warning.column) == (2, 11)
    assert "VP has no rule" in warning.message


@pytest.mark.parametrize(
    ("text", "line", "column", "cause"),
    [
        ("", 1, 1, "empty"),
        ("# only this\n", 1, 1, "empty"),
        ("S -> a\nNP Det N", 2, 1, "no arrow"),
        ("-> a", 1, 1, "nothing before its arrow"),
        ("S T -> a", 1, 1, "one nonterminal"),
        ("'S' -> a", 1, 1, "one nonterminal"),
        ("S -> a T -> b", 1, 10, "second arrow"),
        ("S -> 'a", 1, 6, "never closed"),
        ("S -> a [0.5", 1, 8, "never closed"),
        ("S -> (a b", 1, 10, "still open"),
        ("S -> a)", 1, 7, "closes nothing"),
        ("S -> (a}", 1, 8, "cannot close"),
        ("S -> NP[sg]", 1, 8, ".fcfg"),
        ("NP[sg] -> a", 1, 1, ".fcfg"),
        ("S -> a [1]\nS -> b [0.6] | c", 2, 16, "no weight, but the rule on line 1"),
        ("S -> (a) b [1]", 1, 6, "no weights"),
        ("S -> a [0,5]", 1, 10, "decimal point"),
        ("S -> a [-1]", 1, 9, "negative"),
        ("%begin S\nS -> a", 1, 1, "%start and %unknown"),
        ("%start np\nNP -> a", 1, 8, "did you mean NP"),
        ("S -> 'a’", 1, 6, "’ (U+2019 right single quotation mark) is not '"),
        ("S –> a", 1, 1, "– (U+2013 en dash) is not -"),
        ("S -> a ∣ b", 1, 8, "∣ (U+2223 divides) is not |"),
        ("S -> a\u200b", 1, 6, "invisible U+200B zero width space"),
        ("S -> a [1]\nS -> b c\n", 2, 6, "no weight"),
        ("S -> a [1]\nS -> b [1/0]\n", 2, 10, "zero"),
        ('S -> $"\\q"', 1, 6, "JSON"),
    ],
)
def test_errors_give_place_and_cause(text, line, column, cause):
    with pytest.raises(GramlogError) as caught:
        read(text)
    assert cause in caught.value.message
    assert (caught.value.line, caught.value.column) == (line, column)


def test_a_curly_prime_is_named():
    (warning,) = read("S -> N’ 'a'\nN' -> 'b'").warnings
    assert "N’ has no rule, so it derives nothing; ’ (U+2019" in warning.message


def test_plain_lines_mean_what_they_would_with_tabs():
    def outcome(text):
        try:
            return read(text).pmcfg.rules
        except GramlogError as error:
            return error.message, error.line, error.column

    symbols = [*"SAa%#ε→|(:-", "N'", "'a'", '"b"', "''", "->", "a->b", "C#", "[1]", "[1e]", "'a b'"]
    for seed in range(400):
        rng = random.Random(seed)
        pool, end = ["S", "S", "A", *rng.sample(symbols, 2)], rng.choice(["", " ", " [0.5]"])
        lines = (rng.choices(pool, k=rng.randint(2, 4)) for _ in range(3))
        text = "".join(f"{head} -> {' '.join(rest)}{end}\n" for head, *rest in lines)
        assert outcome(text) == outcome(text.replace(" -> ", "\t-> ")), text


def test_limits_on_optional_parts():
    with pytest.raises(LimitError, match="--max-rules"):
        read("S -> " + "(a) " * 40, limits=Limits(rules=1000))
    with pytest.raises(LimitError, match="--max-rules"):
        read("S -> " + "(a) " * 12 + "b " * 10_000)
    with pytest.raises(GramlogError, match="200 levels"):
        read("S -> " + "(" * 5000 + "a" + ")" * 5000, limits=Limits(nesting=10_000))
    with pytest.raises(LimitError, match="--max-nesting"):
        read("S -> " + "(" * 5000 + "a" + ")" * 5000)


def test_a_long_rule():
    (rule,) = read("S -> " + "'a' S " * 10_000).pmcfg.rules
    assert len(rule.components[0]) == 20_000


def as_nltk(grammar):
    from nltk import Nonterminal

    def symbols(rule):
        items = rule.components[0]
        return tuple(i if isinstance(i, str) else Nonterminal(rule.body[i.child]) for i in items)

    return grammar.start, {(r.head, symbols(r)): float(r.weight) for r in grammar.rules}


def of_nltk(grammar):
    productions = {
        (str(each.lhs()), each.rhs()): each.prob() if hasattr(each, "prob") else 1.0
        for each in grammar.productions()
    }
    return str(grammar.start()), productions


def odd_nltk_grammar(rng, weighted):
    labels = rng.sample(["S", "np", "VP/NP", "A^<B>", "/", "_1", "a-b", "a->b", "É", "7"], 3)
    words = ["'a'", '"b"', "'#'", "'|'", "' '", '"\'"', "'\\'", "'[1]'", "'->'", "'('", "'%'"]

    def gap():
        return rng.choice([" ", "  ", "\t", "\xa0", " \\\n  "])

    lines = [rng.choice(["", "# note", f"%start {labels[1]}", f"% start {labels[2]}"])]
    for label in labels:
        sides = [[rng.choice(words), *rng.choices(labels + words, k=3)], rng.sample(labels, 2), []]
        sides = rng.sample(sides[1:], 1) + sides[:1]
        spelt = [
            gap().join([*side, *[rng.choice(["[0.5]", "[.50]"])] * weighted]) for side in sides
        ]
        bar = rng.choice(["|", " | ", " \\\n | "])
        lines += [f"{rng.choice(['', '  '])}{label}{gap()}->{gap()}{bar.join(spelt)}", ""]
    return "\n".join(lines)


@pytest.mark.parametrize("weighted", [False, True])
def test_odd_grammars_mean_what_they_mean_to_nltk(weighted):
    nltk = pytest.importorskip("nltk")
    fromstring = (nltk.PCFG if weighted else nltk.CFG).fromstring
    for seed in range(60):
        text = odd_nltk_grammar(random.Random(seed), weighted)
        grammar = read(text)
        assert as_nltk(grammar.pmcfg) == of_nltk(fromstring(text)), text
        assert read(grammar.dumps()).pmcfg.equality_key == grammar.pmcfg.equality_key


def test_atis_means_what_it_means_to_nltk_and_is_written_for_it(data):
    nltk = pytest.importorskip("nltk")
    source = read_source(data / "large" / "atis.cfg")
    grammar = read_cfg(source, ReadOptions())
    assert as_nltk(grammar.pmcfg) == of_nltk(nltk.CFG.fromstring(source.text))
    assert as_nltk(grammar.pmcfg) == of_nltk(nltk.CFG.fromstring(grammar.dumps()))


AWKWARD = st.sampled_from(
    [*"aS1'\"\\#%|[](){}$-ε‘’“”→: \t\xa0\u2028\ufeff", "->", "-->", "::=", "%start"]
)
LABELS = st.lists(AWKWARD, min_size=1, max_size=3).map("".join)
WORDS = st.lists(AWKWARD | st.sampled_from("\n\r\0"), min_size=1, max_size=3).map("".join)


@given(LABELS, LABELS, st.lists(WORDS, max_size=2), st.booleans())
@settings(max_examples=300, deadline=None, derandomize=True, database=None)
def test_what_is_written_reads_back(start, other, words, weighted):
    weight = Fraction(1, 3) if weighted else Fraction(1)
    first = Rule(start, (other,), ((*words, Ref(0, 0)),), weight)
    grammar = Pmcfg(start, (first, Rule(other, (), ((),), weight)), weighted)
    assert read(Cfg(grammar).dumps()).pmcfg.equality_key == grammar.equality_key


@pytest.mark.parametrize("text", [SAMPLE, "S -> S S [q] | 'a' [1-q]\nT -> S[0.5] | [2/3]\n"])
@given(data=st.data())
@settings(max_examples=150, deadline=None, derandomize=True, database=None)
def test_damaged_text_gives_a_grammar_or_a_located_error(text, data):
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(text)))
        insert = data.draw(st.just("") | WORDS | st.text(max_size=2))
        text = text[:at] + insert + text[at + data.draw(st.integers(0, 4)) :]
    try:
        grammar = read(text)
    except GramlogError as error:
        assert error.line >= 1
    else:
        assert read(grammar.dumps()).pmcfg.equality_key == grammar.pmcfg.equality_key
