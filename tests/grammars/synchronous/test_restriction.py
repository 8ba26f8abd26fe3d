import math
import random
from collections import Counter
from pathlib import Path

import pytest

import gramlog
from gramlog import Automaton
from reference import synchronous

INVERTING = "S -> S:1 S:2 / S:1 S:2 | S:1 S:2 / S:2 S:1 | a / x | b / y | c / z | d / w"

# Parallel arcs, an empty arc, and costs.
LATTICE = "0 1 a 0.5\n0 1 a 1\n0 1 b\n1 2 <eps> 0.25\n1 2 a\n2 3 b\n2 3 a 2\n2 0.5\n3\n"
PATHS = [
    ((first, *second, *third), x + y + z)
    for first, x in [("a", 0.5), ("a", 1), ("b", 0)]
    for second, y in [("", 0.25), ("a", 0)]
    for third, z in [("", 0.5), ("b", 0), ("a", 2)]
]


def test_a_pattern_keeps_both_sides():
    grammar, pattern = gramlog.loads(INVERTING, "scfg"), Automaton.pattern("a (b|c) d")
    both = gramlog.loads(grammar.intersect(pattern).dumps(), "scfg")
    assert both == grammar.intersect(pattern)
    for found in (both.translate(Automaton.pattern("...")), grammar.translate(pattern)):
        counts = {str(each): each.count for each in found}
        assert (sum(counts.values()), len(counts), counts["x z w"]) == (16, 12, 2)
    assert both.align("a c d", "x z w").count == 2
    assert grammar.translate(Automaton.pattern("a e")) == []
    assert grammar.intersect("e").format == "scfg"


def test_random_grammars_on_a_lattice_agree_with_rewriting(effort, tmp_path):
    (tmp_path / "l.att").write_text(LATTICE)
    lattice = Automaton.load(tmp_path / "l.att")
    for seed in range(12 * effort):
        rules = synchronous.random_rules(random.Random(seed))
        grammar = gramlog.loads(synchronous.write(rules), "scfg")
        counts, weights = Counter(), Counter()
        for words, cost in PATHS:
            for target, weight in synchronous.derivations(rules, words):
                counts[target] += 1
                weights[target] += weight * math.exp(-cost)
        assert {each.words: each.count for each in grammar.translate(lattice)} == counts
        both = gramlog.loads(grammar.intersect(lattice).dumps(), "scfg")
        for found in (grammar.translate(lattice), both.translate(Automaton.pattern("..."))):
            assert {each.words: each.weight for each in found} == pytest.approx(dict(weights))
        assert all(e.count == counts[e.words] for e in grammar.translate(lattice, 2))


def test_the_commands_take_either_side(cli):
    Path("g.scfg").write_text(INVERTING)
    both = gramlog.loads(cli("intersect", "g.scfg", "x (y|z)", "--target").out, "scfg")
    assert {"".join(words) for words in both.generate()} == {"ab", "ba", "ac", "ca"}
    assert list(map(str, both.translate("b a"))) == ["x y"]
    [record] = cli("translate", "g.scfg", "--pattern", "x|w", "--reverse", "--json").records
    assert {each["translation"] for each in record["translations"]} == {"a", "d"}
    assert cli("translate", "g.scfg", "--pattern", "a ...").status == 3
    assert cli("translate", "g.scfg", "--pattern", "a ...", "-k", 1).out.endswith("\tx\n")
    assert cli("translate", "g.scfg", "--pattern", "e").status == 1
    assert "synchronous" in cli("intersect", "english", "_", "--target").err
