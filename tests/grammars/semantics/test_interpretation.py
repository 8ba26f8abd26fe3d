import itertools
import json
import pickle
import random
import warnings

import pytest

import gramlog
from gramlog.grammars.semantics.reader import read_term
from gramlog.grammars.semantics.terms import LAMBDA, NOT, Term, apply, bind, symbol

EVERY, SOME, NO = "all {}.({} -> {})", "exists {}.({} & {})", "-exists {}.({} & {})"


def fcfg(text, **options):
    return gramlog.loads(text, "fcfg", **options)


def formulas(grammar, sentence):
    return [reading.formula for reading in grammar.interpret(sentence)]


def terms(texts):
    return {read_term(str(text)) for text in texts}


@pytest.fixture(scope="module")
def scope():
    return gramlog.load("scope")


@pytest.mark.parametrize(
    ("sentence", "subject", "thing"),
    [
        ("every cook tasted some pie", EVERY, SOME),
        ("some cook tasted every pie", SOME, EVERY),
        ("no cook tasted every pie", NO, EVERY),
        ("some cook tasted some pie", SOME, SOME),
    ],
)
def test_two_quantifiers_have_two_scopes(scope, sentence, subject, thing):
    wide = subject.format("x", "cook(x)", thing.format("y", "pie(y)", "tasted(x,y)"))
    narrow = thing.format("y", "pie(y)", subject.format("x", "cook(x)", "tasted(x,y)"))
    assert list(map(read_term, formulas(scope, sentence))) == [read_term(wide), read_term(narrow)]


@pytest.mark.parametrize(
    ("sentence", "count"),
    [
        ("every cook gave some guest no pie", 6),
        ("every cook of some inn tasted no pie", 5),
        ("every cook of some inn of a guest sang", 5),  # these are Catalan numbers
        ("every cook of some inn tasted no pie of a guest", 14),
    ],
)
def test_no_scoping_leaves_a_variable_free(scope, sentence, count):
    free = pytest.importorskip("nltk.sem.logic").Expression.fromstring
    found = formulas(scope, sentence)
    assert len(terms(found)) == len(found) == count
    assert not any(free(each).free() for each in found)


def ours_of(expression):
    """NLTK's text loses brackets, and for event.fcfg is not always a term that it can read."""
    kind = type(expression).__name__.removesuffix("Expression")
    if hasattr(expression, "function"):
        return apply(ours_of(expression.function), ours_of(expression.argument))
    if hasattr(expression, "first"):
        return Term(expression.getOp(), (ours_of(expression.first), ours_of(expression.second)))
    if kind == "Negated":
        return Term(NOT, (ours_of(expression.term),))
    if hasattr(expression, "term"):
        binder = LAMBDA if kind == "Lambda" else expression.getQuantifier()
        return bind(binder, expression.variable.name, ours_of(expression.term))
    return symbol(str(expression))


def generated(theirs, rng):
    """Draw words by the names of the categories alone, so some rows are no sentences."""
    words, stack = [], [theirs.start()]
    while stack and len(words) + len(stack) < 11:
        if isinstance(item := stack.pop(), str):
            words.append(item)
        elif rules := theirs.productions(lhs=item):
            stack += rng.choice(rules).rhs()[::-1]
    return [] if stack else words


@pytest.mark.parametrize("name", ["sem2", "simple-sem", "event", "storage", "sql0"])
@pytest.mark.filterwarnings("ignore:.*the types clash")
def test_the_grammars_of_nltk_agree_with_it(data, name, effort):
    nltk = pytest.importorskip("nltk")
    from nltk.parse.featurechart import InstantiateVarsChart
    from nltk.sem.cooper_storage import CooperStore

    path = data / "nltk-features" / f"{name}.fcfg"
    with warnings.catch_warnings(action="ignore"):
        ours = gramlog.load(path)
    assert gramlog.loads(ours.dumps()) == ours
    theirs = nltk.grammar.FeatureGrammar.fromstring(path.read_text())
    parser, rng = (
        nltk.FeatureChartParser(theirs, chart_class=InstantiateVarsChart),
        random.Random(0),
    )
    drawn = list(filter(None, (generated(theirs, rng) for _ in range(300 * effort))))
    accepted = [words for words in drawn if ours.accepts(words)][: 8 * effort]
    assert len(accepted) >= 8
    for words in accepted + drawn[: 3 * effort]:
        roots = [tree.label() for tree in parser.parse(words)]
        meanings = [root.get("SEM", root.get("sem")) for root in roots]
        assert ours.parse(words).count() == len(roots), words
        if name == "sql0":
            read = nltk.FeatStruct
            assert {read(f"[A={each}]")["A"] for each in ours.interpret(words)} == set(meanings)
            continue
        if name == "storage":
            stores = list(map(CooperStore, meanings))
            meanings = [each for store in stores for each in store.s_retrieve() or store.readings]
        assert {each._meaning for each in ours.interpret(words)} == set(map(ours_of, meanings))


PHRASES = r"""
S[SEM=?x] -> NP[SEM=?x]
NP[SEM=<near(?a,?b)>] -> NP[SEM=?a] 'near' NP[SEM=?b]
NP[SEM=<inn>] -> 'inn'
"""


def test_meanings_leave_the_forest_packed():
    grammar, sentence = fcfg(PHRASES, limits=gramlog.Limits(facts=20_000)), "inn" + " near inn" * 30
    assert grammar.parse(sentence).count() == 3814986502092304
    readings = grammar.interpret(sentence)
    assert readings
    assert len(set(readings[:20])) == 20
    assert len(grammar.interpret("inn" + " near inn" * 5)) == 42
    assert len(grammar.interpret(sentence, 3)) == 3


def test_countless_parses_can_share_a_few_readings():
    text = "S[SEM=(?a + ?b)] -> S[SEM=?a] S[SEM=?b]\nS[SEM=(a)] -> 'a'\nS[SEM=(b)] -> 'b'\n"
    assert formulas(fcfg(text), "a " * 25) == [f"({', '.join('a' * 25)})"]
    cyclic = fcfg(text + "S[SEM=?a] -> S[SEM=?a]\nS[SEM=(c)] -> 'b'")
    assert sorted(formulas(cyclic, "a b a")) == ["(a, b, a)", "(a, c, a)"]


def test_endless_readings_meet_a_limit_unless_few_are_wanted():
    text = "S[SEM=<not_(?a)>] -> S[SEM=?a]\nS[SEM=<rain>] -> 'a'"
    grammar = fcfg(text, limits=gramlog.Limits(reductions=5000, nesting=10))
    assert [each.formula for each in grammar.interpret("a", 2)] == ["rain", "not_(rain)"]
    readings = grammar.interpret("a")
    for _ in range(2):
        with pytest.raises(gramlog.LimitError, match="-k"):
            len(readings)


def test_words_that_differ_only_in_meaning_are_two_parses():
    grammar = fcfg(PHRASES + "NP[SEM=<pub>] -> 'inn'\nS[SEM=<the(?x)>] -> NP[SEM=?x]")
    assert grammar.parse("inn").count() == 4
    assert sorted(formulas(grammar, "inn")) == ["inn", "pub", "the(inn)", "the(pub)"]


TESTED = r"""
S[SEM=?x] -> A[SEM=?x] 'is' A[SEM=?x] | 'only' A[SEM=<f(a)>] A[SEM=?x]
A[SEM=<?f(?x)>] -> F[SEM=?f] A[SEM=?x]
A[SEM=<a>] -> 'a'
A[SEM=<f(a)>] -> 'b'
F[SEM=<\x.f(x)>] -> 'f'
F[SEM=<\y.y>] -> 'i'
"""


def test_a_meaning_that_a_rule_tests_is_computed_in_the_chart():
    grammar = fcfg(TESTED)
    assert formulas(grammar, "f i a is b") == ["f(a)"]
    assert formulas(grammar, "only i f a f b") == ["f(f(a))"]
    assert not grammar.accepts("f a is a")
    assert grammar.parse("only f").rejection.position == 2
    tree = grammar.parse("f a is b").best().tree_as("unified")
    assert tree.children[0].label == "A[SEM=<f(a)>]"
    assert {"V": "<f(a)>"} in grammar.query("feature('S',_,_,'SEM',V)", "f a is b")


def test_a_structure_that_is_wanted_of_a_term_is_a_test():
    text = "S[SEM=?c] -> B[SEM=[C=?c]]\nB[SEM=?x] -> A[SEM=?x]\nA[SEM=[C=<c>]] -> 'a'\n"
    grammar = fcfg(text + "A[SEM=<b>] -> 'b'")
    assert (formulas(grammar, "a"), grammar.accepts("b")) == (["c"], False)


def random_grammar(rng):
    ground = ["<ann>", "<kim>", "<of(ann)>"]
    lines = [f"{name}[SEM={rng.choice(ground)}, F={rng.choice(ground)}] -> 'a'" for name in "ABB"]
    for head, left, right in ["SAB", "ABB", "SBA"]:
        made = ["?a", "?b", "?c", "<of(?a)>", "<to(?c,?b)>", "<ann>"]
        test = rng.choice(["?d"] * 4 + ["?a", "?b", "<of(ann)>", "<ann>"])
        lines.insert(
            0,
            f"{head}[SEM={rng.choice(made)}, F={rng.choice(made)}] -> "
            f"{left}[SEM=?a, F=?b] {right}[SEM=?c, F={test}]",
        )
    return "\n".join(["%start S", *dict.fromkeys(lines)])


def test_random_grammars_agree_with_nltk(effort):
    nltk = pytest.importorskip("nltk")
    accepted = 0
    for seed in range(25 * effort):
        text = random_grammar(random.Random(seed))
        ours = fcfg(text)
        parser = nltk.FeatureChartParser(nltk.grammar.FeatureGrammar.fromstring(text))
        for words in (["a"] * 2, ["a"] * 3):
            meanings = [tree.label()["SEM"] for tree in parser.parse(words)]
            assert ours.parse(words).count() == len(meanings), text
            assert terms(formulas(ours, words)) == terms(meanings), text
            accepted += bool(meanings)
    assert accepted > 20


@pytest.mark.parametrize(
    ("value", "result"),
    [
        ("{?a + ?b + c}", "{a, b, c}"),
        ("(?a, (?b + d))", "({a, b}, ({a}, d))"),
        ("((?a, e) + ?b)", "({a, b}, e, {a})"),
        ("<f(?free)>", "f(?0)"),
        ("[X=?b, Y=[<a>, (1, 2)]]", "[X={a}, Y=[<a>, (1, 2)]]"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*gets no value")
def test_tuples_and_sets(value, result):
    grammar = fcfg(f"S[SEM={value}] -> A[SEM=?a, F=?b]\nA[SEM={{b, a}}, F={{a}}] -> 'a'")
    assert formulas(grammar, "a") == [result]
    assert fcfg(grammar.dumps()) == grammar == pickle.loads(pickle.dumps(grammar))


@pytest.mark.parametrize(
    ("value", "column", "message"),
    [
        (r"<\x.f(x>", 12, "never closed"),
        ("<f(x)", 7, 'never closed by ">"'),
        ("(a b)", 10, "a tuple or a set has"),
        ("([A=b])", 8, "cannot hold a feature structure"),
        ("<DRS([x],[dog(x)])>", 8, "DRT"),
        (r"<(\F.F(F))(\F.F(F))>", 7, "no normal form"),
    ],
)
def test_a_bad_value_has_its_place(value, column, message):
    with pytest.raises(gramlog.GramlogError, match=message) as caught:
        fcfg(f"S[SEM={value}] -> 'a'", limits=gramlog.Limits(reductions=1000))
    assert (caught.value.line, caught.value.column) == (1, column)


@pytest.mark.parametrize(
    ("word", "message"),
    [(r"<\F.F(F)>", "no normal form"), ("(a, b)", "needs a term"), ("[A=b]", "feature structure")],
)
def test_a_rule_that_cannot_build_its_meaning_is_named(word, message):
    text = f"%start S\nS[SEM=<?a(?a)>] -> A[SEM=?a]\nA[SEM={word}] -> 'a'"
    grammar = fcfg(text, limits=gramlog.Limits(reductions=1000))
    assert grammar.accepts("a")
    with pytest.raises(gramlog.GramlogError, match=message) as caught:
        formulas(grammar, "a")
    assert caught.value.line == 2


def test_drt_parses_without_its_meanings(cli, tmp_path):
    path = tmp_path / "drt.fcfg"
    path.write_text(
        "S[SEM=<app(?a,?b)>] -> N[SEM=?a] N[SEM=?b]\n"
        "N[SEM=<\\x.([],[dog(x)])>] -> 'dog'\nN[SEM=<\\x.([],[cad(x)])>] -> 'dog'\n"
    )
    refused = cli("parse", path, "dog dog")
    assert refused.status == 2
    assert "DRT" in refused.err
    assert cli("parse", path, "dog dog", "--no-meanings", "--json").records[0]["count"] == 4
    with pytest.raises(gramlog.GramlogError, match="without its meanings"):
        gramlog.load(path, meanings=False).interpret("dog dog")


def test_a_lambek_proof_has_a_meaning_without_the_terms_of_its_words(cli):
    assert cli("interpret", "lambek", "someone liked Sam", "--no-meanings").status == 0


def test_the_command(cli):
    done = cli("interpret", "scope", "Ann sang", "--json")
    readings = [{"formula": "sang(ann)", "value": None}]
    assert json.loads(done.out) == {"sentence": "Ann sang", "readings": readings}
    assert cli("interpret", "scope", "sang Ann").status == 1
    assert "has no meanings" in cli("interpret", "english", "the dog").err
    assert "has no meanings" in cli("interpret", "agreement", "the dog").err


LEXICON = r"""
:- S, NP, N, conj
Ann => NP {ann}
every => (S/(S\NP))/N {\P Q.all x.(P(x) -> Q(x))}
the => NP/N {\P.the(P)}
cook => N {cook}
pie => N {pie}
pie => N {magpie}
that => (N\N)/(S/NP) {\Q P x.(P(x) & Q(x))}
tasted => (S\NP)/NP {\y x.tasted(x,y)}
may => (S\NP)/(S\NP) {\P x.may(P(x))}
today => (S\NP)\(S\NP) {\P x.today(P(x))}
"""


def test_a_categorial_lexicon_has_the_meanings_of_nltk():
    ccg = pytest.importorskip("nltk.ccg")
    lexicon, applying = ccg.lexicon.fromstring(LEXICON, True), ccg.chart.ApplicationRuleSet
    cases = [
        ("every cook may tasted Ann today", applying),  # NLTK's composition also crosses
        ("Ann tasted the cook that Ann tasted", ccg.chart.DefaultRuleSet),
    ]
    for (text, rules), normal_form in itertools.product(cases, (True, False)):
        parser = ccg.CCGChartParser(lexicon, rules)
        theirs = terms(tree.label()[0].semantics() for tree in parser.parse(text.split()))
        found = formulas(gramlog.loads(LEXICON, normal_form=normal_form), text)
        assert terms(found) == theirs != set()
        assert len(found) == len(theirs)


def test_coordination_substitution_and_ambiguous_words():
    more = r"""%combinators > < >B <B >T <Sx &
    and => conj {\q p.(p & q)}
    unseen => ((S\NP)\(S\NP))/NP {\y P x.(P(x) & -saw(x,y))}
    """
    grammar = gramlog.loads(LEXICON + more)
    assert formulas(grammar, "Ann tasted and may tasted the pie") == [
        f"(tasted(ann,the({n})) & may(tasted(ann,the({n}))))" for n in ("pie", "magpie")
    ]
    assert formulas(grammar, "Ann tasted unseen Ann") == ["(tasted(ann,ann) & -saw(ann,ann))"]


@pytest.mark.parametrize(("meaning", "message"), [("{f(x}", "never closed"), ("", "no meaning")])
def test_a_bad_entry_stops_only_interpret(meaning, message):
    with warnings.catch_warnings(action="ignore"):
        grammar = gramlog.loads(f":- S, N\na => S/N {{f}}\nb => N {meaning}")
    assert (len(grammar.warnings), grammar.accepts("a b")) == (bool(meaning), True)
    with pytest.raises(gramlog.GramlogError, match=message) as caught:
        formulas(grammar, "a b")
    assert caught.value.line == 3


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("fcfg", "S[SEM=?v] -> V[SEM=?v]\nV[SEM=<?a(bo)>] -> A[SEM=?a] 'b'\nA[SEM=<-p>] -> 'a'"),
        ("ccg", ":- S, NP\nb => S\\NP {-sings}\na => NP {ann}"),
    ],
)
def test_a_formula_that_is_applied_is_a_type_clash_with_a_place(format, text):
    with pytest.warns(gramlog.GramlogWarning, match="the types clash") as caught:
        assert formulas(gramlog.loads(text, format), "a b")
    assert [each.message.place.line for each in caught] == [2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("S[SEM=<?v(ann)>] -> V[SEM=?vp]\nV[SEM=<sings>] -> 'a'", r"has \?v, so it gets no value"),
        ("S[SEM=<all x.dog(x) -> barks(x)>] -> 'a'", "this x is free"),
    ],
)
def test_a_variable_with_no_value_draws_one_warning(text, message):
    with pytest.warns(gramlog.GramlogWarning, match=message) as caught:
        fcfg(text)
    assert len(caught) == 1
