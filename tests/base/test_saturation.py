import random

from gramlog.base.names import Names
from gramlog.base.saturation import deduce, saturate


def test_it_agrees_with_rounds_until_nothing_changes(effort):
    for seed in range(200 * effort):
        rng = random.Random(seed)
        rules = [(rng.randrange(8), rng.choices(range(8), k=rng.randrange(3))) for _ in range(10)]
        expected = set()
        for _ in rules:
            expected |= {head for head, body in rules if expected.issuperset(body)}
        derived = saturate((head, body, body) for head, body in rules)
        assert set(derived) == expected
        order = list(derived)
        assert all(set(derived[head]) <= set(order[:at]) for at, head in enumerate(order))


def test_pairing_items_finds_every_inference_once():
    seen = []

    def sums(number):
        seen.append(number)
        return [(other + number, (other, number)) for other in seen]

    chart = deduce([(3, "axiom"), (5, "axiom")], sums, lambda number: number <= 12)
    assert list(chart) == seen == [3, 5, 6, 8, 10, 9, 11, 12]
    assert chart[3] == ["axiom"]
    assert chart[11] == [(5, 6), (3, 8)]
    assert chart[12] == [(6, 6), (3, 9)]


def test_a_fresh_name_is_given_once():
    names = Names(["S", "S_1"])
    assert [names.fresh("S"), names.fresh("S"), names.fresh("T")] == ["S'", "S''", "T"]
    assert [names.numbered("S"), names.numbered("S"), names.numbered("U")] == ["S_2", "S_3", "U"]
