"""The helpers of a repetition reach no user."""

import pickle

import pytest

import gramlog

GRAMMAR = gramlog.loads("S ::= NP 'fell'\nNP ::= 'the' Adj* N\nAdj ::= 'old'\nN ::= 'box'", "ebnf")
SENTENCE = "the old old box fell"
TREE = "(S (NP the (Adj old) (Adj old) (N box)) fell)"


def test_no_answer_names_a_helper():
    forest = GRAMMAR.parse(SENTENCE)
    goals = "constituent(A,I,J) span(A,I,J) child(A,I,J,B,K,L) node(N,A) rule(R,A) rhs(R,P,A)"
    answers = [GRAMMAR.query(goal, SENTENCE) for goal in goals.split()]
    answers += [GRAMMAR.relations, GRAMMAR.partition(), forest.posteriors(), forest.log_outside()]
    answers += [forest.draw(each) for each in ("text", "dot", "svg")]
    answers += [GRAMMAR.parse(gramlog.Automaton.pattern("the _ box fell")).posteriors()]
    answers += [
        GRAMMAR.why("grammatical", SENTENCE)[0][1],
        GRAMMAR.check(),
        *GRAMMAR.sample(1, length=5),
    ]
    for answer in answers:
        assert answer
        assert "<<" not in str(answer)
        assert "&lt;&lt;" not in str(answer)
    assert str(forest.max_brackets()) == TREE


def test_a_node_has_all_its_children():
    below = GRAMMAR.query("child('NP',0,4,B,K,_)", SENTENCE)
    assert [(each["B"], each["K"]) for each in below] == [("Adj", 1), ("Adj", 2), ("N", 3)]
    forest = GRAMMAR.parse(SENTENCE)
    assert "NP[0:4] -> 'the' Adj[1:2] Adj[2:3] N[3:4]" in forest.draw()
    assert "NP -> 'the' Adj Adj N" in forest.html()
    assert "NP -> 'the' Adj Adj N" in str(GRAMMAR.why("grammatical", SENTENCE)[0][1])


def test_a_rule_lists_each_symbol_at_its_earliest_place():
    assert GRAMMAR.query("rule(R,'NP'), rhs(R,P,A)") == [
        {"R": 1, "P": 1, "A": "Adj"},
        {"R": 1, "P": 1, "A": "N"},
    ]


def test_a_packed_forest_lists_each_string_of_children():
    grammar = gramlog.loads("S ::= A*\nA ::= 'a' 'a'?", "ebnf")
    ways = grammar.parse("a a a").draw().split("\n")[:3]
    assert sorted(way.split(None, 2 if "->" in way else 1)[-1] for way in ways) == [
        "A[0:1] A[1:2] A[2:3]",
        "A[0:1] A[1:3]",
        "A[0:2] A[2:3]",
    ]


def test_repeating_what_can_be_empty_is_a_cycle():
    grammar = gramlog.loads("S ::= A*\nA ::= 'a'?", "ebnf")
    [problem] = grammar.check().problems
    assert problem.message.startswith("S repeats something that can be empty")
    with pytest.raises(gramlog.GramlogError, match="any number of children"):
        grammar.parse("a").draw()


@pytest.mark.parametrize(
    "rewritten",
    [
        lambda: pickle.loads(pickle.dumps(GRAMMAR)),
        lambda: GRAMMAR.normalize(local=True),
        lambda: GRAMMAR.transform("trim", "remove-empty"),
        lambda: gramlog.train(GRAMMAR, [SENTENCE, "the box fell"]).grammar,
    ],
)
def test_what_is_made_of_the_grammar_reads_back_with_its_trees(rewritten):
    grammar = gramlog.loads(rewritten().dumps())
    assert [str(each) for each in grammar.parse(SENTENCE)] == [TREE]


def test_a_refusal_to_normalise_names_no_helper():
    with pytest.raises(gramlog.GramlogError, match=r"through s -> \(part of s\)"):
        gramlog.loads("s ::= ('a' | s)+ ;").normalize()
