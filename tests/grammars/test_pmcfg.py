"""What the rooms ask of a rule, a derivation and a list of rules."""

import pytest

from gramlog.base.errors import LimitError
from gramlog.base.limits import Limits
from gramlog.grammars.pmcfg import Derivation, Ref, Rule, body_and_components, copies, in_order
from gramlog.grammars.useful import by_head, nullable

DOUBLE = Rule("S", ("S",), ((Ref(0, 0), Ref(0, 0)),))
WORD = Rule("S", (), (("a",),))


def test_a_right_side_tells_a_word_from_a_nonterminal_of_the_same_name():
    rule = Rule("S", ("a", "B"), ((Ref(0, 0), "a", Ref(1, 0)),))
    assert rule.right_side() == (("a", False), ("a", True), ("B", False))
    assert Rule("S", *body_and_components(rule.right_side())) == rule


def test_only_a_component_used_twice_is_a_copy():
    assert copies(DOUBLE.components)
    assert copies(((Ref(0, 1),), ("a", Ref(0, 1))))
    assert not copies(((Ref(0, 0), "a", "a"), (Ref(0, 1),)))


def test_the_words_of_a_derivation_are_counted_before_they_are_listed():
    nodes = [Derivation(WORD)]
    for _ in range(60):
        nodes.append(Derivation(DOUBLE, nodes[-1:]))
    assert nodes[2].words(Limits()) == ("a",) * 4
    assert nodes[60].lengths()[nodes[60]] == [2**60]
    assert nodes[60].fold(lambda _, below: 1 + sum(below)) == 61
    with pytest.raises(LimitError, match="copying"):
        nodes[60].words(Limits())


def test_nullable_nonterminals():
    empty, loop = Rule("A", (), in_order(0)), Rule("C", ("C",), in_order(1))
    rules = [WORD, empty, Rule("B", ("A", "A"), in_order(2)), loop, DOUBLE]
    assert nullable(rules) == {"A", "B"}
    assert by_head(rules)["S"] == [WORD, DOUBLE]
