"""Every relation that a query sees, against brute force."""

import random
import unicodedata

import pytest

import gramlog
from reference.cfg import Chart, random_grammar, sentences_of, text_of

SENTENCE = "the dog chased the cat in the park"
ENGLISH = gramlog.loads("""
S -> NP VP
NP -> Det N | NP PP
VP -> V NP | VP PP
PP -> in NP
Det -> the
N -> dog | cat | park
V -> chased
""")


def rows(grammar, goal, sentence=None, rules=""):
    return [tuple(answer.values()) for answer in grammar.query(goal, sentence, rules)]


def test_relations_of_random_grammars(strategy, seeds):
    children = 0
    for seed in seeds(30):
        rules, rng = random_grammar(seed), random.Random(seed)
        engine = "pydatalog" if seed < 8 else "native"
        grammar = gramlog.loads(text_of(rules), strategy=strategy, engine=engine)
        for words in (*sentences_of(rules, 4)[-1:], tuple(rng.choices("abz", k=3))):
            chart = Chart(rules, words)
            below = {(*s, *c) for s, edges in chart.edges.items() for _, cs in edges for c in cs}
            assert rows(grammar, "span(C,I,J)", words) == sorted(chart.spans), seed
            assert rows(grammar, "constituent(C,I,J)", words) == sorted(chart.edges), seed
            assert rows(grammar, "child(C,I,J,D,K,L)", words) == sorted(below), seed
            assert rows(grammar, "grammatical", words) == [()] * bool(chart.edges), seed
            name = rules[-1].head
            own = sorted(span[1:] for span in chart.spans if span[0] == name)
            assert rows(grammar, f"{name}(I,J)", words) == own, seed
            children += len(below)
    assert children > 100


def test_the_input():
    assert rows(ENGLISH, "word(W,I,J)", "the yak") == [("the", 0, 1), ("yak", 1, 2)]
    assert rows(ENGLISH, "length(N)", "") == [(0,)]


def test_the_grammar_itself_needs_no_sentence():
    grammar = gramlog.loads("S -> A 'b' A | ε \n A -> 'a' \n U -> U")
    assert rows(grammar, "rule(R,L)") == [(0, "S"), (1, "S"), (2, "A"), (3, "U")]
    assert rows(grammar, "rhs(R,P,C)") == [(0, 0, "A"), (0, 2, "A"), (3, 0, "U")]
    assert rows(grammar, "rhs_word(R,P,W)") == [(0, 1, "b"), (2, 0, "a")]
    with pytest.raises(gramlog.GramlogError, match="needs a sentence"):
        grammar.query("A(I,J)")


def test_rules_of_the_user(tmp_path):
    rules = """
    under(C,I,J,D,K,L) :- child(C,I,J,D,K,L).
    under(C,I,J,E,M,N) :- under(C,I,J,D,K,L), child(D,K,L,E,M,N).
    stray(I,J) :- S(I,J), not constituent('S',I,J).
    """
    (tmp_path / "own.dl").write_text(rules, encoding="utf-16")
    for given in (rules, tmp_path / "own.dl"):
        assert rows(ENGLISH, "under('VP',_,_,'NP',I,J)", SENTENCE, given) == [
            (3, 5),
            (3, 8),
            (6, 8),
        ]
        assert rows(ENGLISH, "stray(I,J)", SENTENCE, given) == [(0, 5)]
    assert rows(ENGLISH, "N = count { I,J : NP(I,J) }", SENTENCE) == [(4,)]


def test_rules_may_take_the_name_of_an_added_relation():
    grammar = gramlog.load("questions")
    assert rows(grammar, "moved(W)", "the king", "moved(W) :- word(W,0,_).") == [("the",)]
    with pytest.raises(gramlog.GramlogError, match="span is already defined"):
        grammar.query("span(C,I,J)", "the king", "span(a,0,1).")


def test_odd_names_of_nonterminals():
    grammar = gramlog.loads("word -> PRP$ node \n PRP$ -> 'my' \n node -> 'tea'")
    assert rows(grammar, "'PRP$'(I,J), node(J,K)", "my tea") == [(0, 1, 2)]
    assert rows(grammar, "span(word,I,J), word(W,I,_)", "my tea") == [(0, 2, "my")]


def test_the_relations_of_nodes_hold_for_every_formalism():
    assert rows(ENGLISH, "under('S[0:8]',N), node(N,'VP'), covers(N,0,I,J)", SENTENCE) == [
        ("VP[2:8]", 2, 8)
    ]


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        (
            "constituant(C,I,J)",
            "<goal>:1:1: unknown predicate constituant; did you mean constituent",
        ),
        ("np(I,J)", "did you mean NP"),
        ("NP(I)", "NP has 1 argument here, but takes 2"),
        ("not NP(I,J)", "the variable I is unsafe"),
        ("NP(I,", "<goal>:1:6: expected"),
    ],
)
def test_bad_goals(goal, message):
    with pytest.raises(gramlog.GramlogError, match=message):
        ENGLISH.query(goal, SENTENCE)


@pytest.mark.parametrize(("own", "other"), [("NFC", "NFD"), ("NFD", "NFC")])
def test_composed_and_decomposed_text_match(own, other):
    def typed(text):
        return unicodedata.normalize(other, text)

    text = unicodedata.normalize(own, "S -> Ñ \n Ñ -> 'café' '한'")
    grammar = gramlog.loads(text, start=typed("Ñ"))
    assert grammar.accepts(typed("café 한"))
    assert grammar.accepts([typed("café"), typed("한")])
    assert rows(grammar, typed("Ñ(I,J), word(café,I,_)"), typed("café 한")) == [(0, 2)]
    program = gramlog.kb.Program(unicodedata.normalize(own, "p(X) :- é(X), X = 'né'."))
    assert program.query("p(X)", {typed("é"): [(typed("né"),)]}) == [{"X": "né"}]


def test_the_words_of_an_unusable_item_are_not_unknown():
    rejection = gramlog.loads("go :: C \n lost :: =X Y").parse("lost yak").rejection
    assert (rejection.position, rejection.unknown) == (0, ["yak"])


@pytest.mark.parametrize("engine", ["native", "pydatalog"])
def test_a_proof_goes_down_to_the_words_in_the_grammars_own_rules(engine):
    grammar = gramlog.loads("S -> A b A | S \n A -> a | ε", engine=engine)
    [(_, proof)] = grammar.why("grammatical", "b a")
    assert str(proof).splitlines() == [
        "grammatical  % by grammatical :- S(0,N), length(N).",
        "  S(0,2)  % by S -> A 'b' A",
        "    A(0,0)  % by A ->",
        "    word(b,0,1)  % given",
        "    A(1,2)  % by A -> 'a'",
        "      word(a,1,2)  % given",
        "  length(2)  % given",
    ]
    [(_, proof)] = grammar.why("A(1,2)", "a a")
    assert [step.conclusion for step in proof.steps()] == ["A(1,2)", "word(a,1,2)"]


def test_a_query_about_full_parses_derives_no_more_than_a_parse():
    grammar = gramlog.loads("S -> a S | a", limits=gramlog.Limits(facts=10_000))
    words = ["a"] * 500
    assert grammar.query("grammatical", words) == [{}]
    assert grammar.query("N = count { I : constituent('S',I,_) }", words) == [{"N": 500}]
    assert len(grammar.why("grammatical", words)) == 1
    with pytest.raises(gramlog.LimitError):
        grammar.query("S(I,J)", words)


def test_a_variable_that_is_spelt_as_a_word_draws_a_warning():
    grammar = gramlog.loads("S -> 'Kim' 'fell'")
    with pytest.warns(gramlog.GramlogWarning, match="for the word Kim write 'Kim'"):
        assert len(list(grammar.query("word(Kim,I,J)", "Kim fell"))) == 2
