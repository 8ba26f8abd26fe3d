from fractions import Fraction

import pytest

import gramlog
from reference.partition import INFINITY, agrees, grammar, random_pcfg, sentence_weight, totals

pytestmark = pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")

SENTENCES = [[], ["a"], ["b"], ["a", "a"], ["b", "a"], ["a", "b", "a"]]


def read_back(made):
    again = gramlog.loads(made.dumps(), made.format)
    assert again == made
    return again


def assert_tight(made):
    report = read_back(made).check(tolerance=0)
    assert (report.proper, report.consistent, report.exact) == (True, True, True)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("S -> S S [3/4] | a [1/4]", "S -> S S [1/4] | a [3/4]"),
        ("S -> a [3] | b [1]", "S -> a [3/4] | b [1/4]"),
        ("S -> a [.5] | B [.5] | c [0]; B -> b B [1]; U -> u [1]", "S -> a [1]"),
        ("S -> A | c; A -> a | b", "S -> A [2/3] | c [1/3]; A -> a [1/2] | b [1/2]"),
        ("S -> a S [q] | a [1]", "S -> a S [q] | a [1-q]"),
        ("S -> a [p] | b [q]", "S -> a [p/(p+q)] | b [q/(p+q)]"),
        ("S(x x) <- S(x) [1/2]; S('a') [5]", "S(x x) <- S(x) [1/2]; S('a') [1/2]"),
    ],
)
def test_normalising_is_exact(before, after):
    assert read_back(grammar(before).normalize()) == grammar(after)


def test_local_only_rescales_rows():
    made = grammar("S -> S S [3] | a [1]; U -> u [q] | v [q]").normalize(local=True)
    assert made == grammar("S -> S S [3/4] | a [1/4]; U -> u [1/2] | v [1/2]")


@pytest.mark.parametrize(
    "text",
    [
        "S -> S S [q] | a [1-q]",
        "S -> S S S [q] | a [1-q]",
        "S -> S S [q^3] | a [1-q^3]",
        "S -> S S [q/4] | a [1]",
        "S -> S A [1/2] | a [q] | b [1]; A -> A A A [1/2] | a [1/2]",
    ],
)
def test_cases_and_roots_in_a_parameter_read_back(text):
    made = read_back(grammar(text).normalize())
    report = made.check()
    assert report.proper and report.consistent is not False
    for value in (0.25, 0.9):
        given, expected = made.subs(q=value), grammar(text).subs(q=value).normalize()
        assert given.check().consistent
        assert given.parse("a").weight() == pytest.approx(expected.parse("a").weight(), rel=1e-12)


def test_irrational_weights_are_rounded_with_a_notice():
    with pytest.warns(gramlog.GramlogWarning, match="rounded to 8 digits"):
        made = grammar("S -> S S S [1/2] | a [1/2]").normalize(digits=8)
    assert made == grammar("S -> S S S [0.19098301] | a [0.80901699]")


@pytest.mark.parametrize("digits", [1, 2, 30])
def test_rounding_keeps_a_critical_grammar_consistent(digits):
    made = grammar("S -> S S S S S S [1/6] | a [5/6]")  # to the nearest, 1/6 rounds up
    assert_tight(made.normalize(decimals=True, digits=digits))


@pytest.mark.parametrize(
    "text",
    [
        "S -> S S [1/3] | 'a' [1/7] | [1/11]",
        "S -> PRP$ -LRB- [1]; PRP$ -> \"it's\" [1e-30] | 'a' [2]; -LRB- -> '' [1]",
    ],
)
def test_nltk_loads_decimals(text):
    nltk = pytest.importorskip("nltk")
    made = grammar(text).normalize(decimals=True)
    theirs = nltk.PCFG.fromstring(made.dumps())
    assert len(theirs.productions()) == len(made.dumps().splitlines()) - 1
    assert_tight(made)


def test_a_lexicon_gives_a_weighted_mcfg():
    lexicon = gramlog.loads(
        "who :: D -wh [.2]\nAnn :: D [.8]\nsaw :: =D =D V [.7]\nthinks :: =C =D V [.3]\n"
        "'' :: =V C [.6]\n'' :: =V +wh C [.4]",
        "mg",
    )
    made, z = read_back(lexicon.normalize()), lexicon.check().z
    assert made.format == "mcfg"
    assert_tight(made)
    for sentence in ("who Ann saw", "Ann thinks Ann saw Ann"):
        expected = lexicon.parse(sentence).weight() / z
        assert made.parse(sentence).weight() == pytest.approx(expected, rel=1e-12) != 0


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("S -> S S [.5] | a [.6]", "divergent"),
        ("S -> S S [2+q^2] | a [1]", "infinite for every value of q"),
        ("S -> a S [1]", "the language is empty"),
        ("S -> a [0]", "no sentence of positive weight"),
    ],
)
def test_what_cannot_be_normalised(text, reason):
    with pytest.raises(gramlog.GramlogError, match=reason):
        grammar(text).normalize()


@pytest.mark.parametrize("seed", range(18))
def test_normalising_divides_every_sentence_by_z(seed):
    before = gramlog.loads(random_pcfg(seed, proper=seed % 2 == 1))
    z = totals(before)["S"]
    if z == INFINITY:
        with pytest.raises(gramlog.GramlogError, match="divergent"):
            before.normalize()
        return
    after = before.normalize()
    assert_tight(after)
    weights = [
        [sentence_weight(each, words) for each in (before, after)] for words in SENTENCES[:4]
    ]
    assert any(old for old, _ in weights)
    for old, new in weights:
        assert agrees(old / z, new, 20)


@pytest.mark.parametrize(
    ("step", "before", "after"),
    [
        ("trim", "S -> a [1] | B [2] | c [0]; B -> B [1]; U -> u [1]", "S -> a [1] | c [0]"),
        (
            "remove-empty",
            "S -> M go [1]; M -> do [.3] | ε [.7]",
            "S -> M go [1] | go [.7]; M -> do [.3]",
        ),
        (
            "remove-empty",
            "S -> a S [q] | ε [1-q]",
            "S0 -> S [1] | ε [1-q]; S -> a S [q] | a [q*(1-q)]",
        ),
        ("remove-unary", "S -> T [.5] | w [.5]; T -> S [1]", "S -> w [1]"),
        ("remove-unary", "S -> A | B; A -> a; B -> a", "S -> a [2]"),
        ("remove-unary", "S -> S | a", "S -> a"),
        ("cnf", "S -> a S b | c", "S -> W_a S_1 | c; S_1 -> S W_b; W_a -> a; W_b -> b"),
    ],
)
def test_transformations(step, before, after):
    found, expected = read_back(grammar(before).transform(step)), grammar(after)
    if found.parameters:
        found, expected = (each.subs(q=Fraction(2, 7)) for each in (found, expected))
    assert found == expected


def has_form(step, made):
    for rule in made._pmcfg.rules:
        size, children = len(rule.components[0]), len(rule.body)
        is_start_empty = size == 0 and rule.head == made.start
        if not {
            "trim": rule.head != "Unused",
            "remove-empty": size > 0 or is_start_empty,
            "remove-unary": (size, children) != (1, 1),
            "cnf": (size, children) in ((1, 0), (2, 2)) or is_start_empty,
        }[step]:
            return False
    return True


@pytest.mark.parametrize("seed", range(18))
def test_transformations_keep_every_weight(seed):
    before = gramlog.loads(random_pcfg(seed, proper=True))
    expected = [sentence_weight(before, words) for words in SENTENCES]
    assert any(expected)
    for step in ("trim", "remove-empty", "remove-unary", "cnf"):
        after = read_back(before.transform(step))
        assert has_form(step, after)
        for words, weight in zip(SENTENCES, expected, strict=True):
            assert agrees(after.parse(words).weight(), weight, 10)


def test_many_optional_children_do_not_multiply():
    after = grammar(f"S -> {'A ' * 40} [1]; A -> a [1/2] | ε [1/2]").transform("remove-empty")
    assert len(after.dumps().splitlines()) < 200
    assert after.parse("a a").evaluate("rational") == Fraction(40 * 39 // 2, 2**40)


def test_a_divergent_cycle_keeps_only_the_language():
    before = grammar("S -> S [1] | a [1]")
    with pytest.raises(gramlog.GramlogError, match="--unweighted"):
        before.transform("cnf")
    assert before.transform("cnf", unweighted=True) == grammar("S -> a")


@pytest.mark.parametrize(
    ("name", "steps", "cause"),
    [
        ("english", [], "at least one"),
        ("english", ["remove_empty"], "did you mean remove-empty"),
        ("copy", ["trim", "cnf"], "cnf needs a context-free grammar"),
    ],
)
def test_bad_steps(name, steps, cause):
    with pytest.raises(gramlog.GramlogError, match=cause):
        gramlog.load(name).transform(*steps)
