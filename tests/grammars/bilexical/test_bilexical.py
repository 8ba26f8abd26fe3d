import json
import math
import pickle
import random
import re
from itertools import product
from xml.etree import ElementTree

import pytest

import gramlog

MEALS = """\
S[$] -> S[eat] $[$] [1];  S[eat] -> N[we] V[eat] [.5];  V[eat] -> V[eat] N[rice] [.4]
V[eat] -> V[eat] P[with] [.1] | V[eat] P[using] [.3];  N[rice] -> N[rice] P[with] [.3]
N[rice] -> N[rice] P[using] [.01];  N[beans] -> N[beans] P[using] [.02]
P[with] -> Q[with] N[beans] [.6];  P[using] -> Q[using] N[forks] [.7]
N: we rice beans forks;  V[eat] -> eat;  Q[with] -> 'with';  Q: using
"""
TREES = """\
(S (NP (PRP we)) (VP (VBP eat) (NP (JJ hot) (JJ wet) (NN rice)) (PP (IN with) (NP (NNS forks)))))
(S (`` ``) (NP (NNP Kim) (POS 's)) (VP (VBZ [) (NP (# #) ($ $) (: ;))) ('' '') (. ?))
"""
LONG = "we eat hot wet rice with forks"


@pytest.mark.parametrize("engine", ["native", "pydatalog"])
@pytest.mark.parametrize(
    ("sentence", "count", "total", "best", "heads"),
    [
        ("we eat rice with beans", 2, 0.048, 0.036, [2, 0, 2, 3, 4]),
        ("we eat rice using forks", 2, 0.0434, 0.042, [2, 0, 2, 2, 4]),
        ("we eat rice with beans using forks", 5, 0.011004, 0.00756, [2, 0, 2, 3, 4, 2, 6]),
    ],
)
def test_words_decide_attachment(engine, sentence, count, total, best, heads):
    grammar = gramlog.loads(MEALS, engine=engine)
    forest = grammar.parse(sentence)
    assert (forest.count(), forest.best().weight, forest.best().heads) == (count, best, heads)
    assert forest.evaluate("inside") == pytest.approx(total)
    assert "rice" in grammar.parse("we eat beans").rejection.expected


def fully_ambiguous(words, spelt_out):
    rule = "X[{h}] -> X[{h}] X[{d}] | X[{d}] X[{h}]\n"
    pairs = [(h, d) for h in words for d in words if h != d] if spelt_out else [("?h", "?d")]
    rules = "".join(rule.format(h=h, d=d) for h, d in pairs)
    return gramlog.loads(f"{rules}X: {' '.join(words)}")


@pytest.mark.parametrize("spelt_out", [False, True])
@pytest.mark.parametrize(
    ("length", "trees", "sets"), [(3, 8, 7), (4, 40, 30), (6, 1344, 728), (20, 926554883358720, 0)]
)
def test_fully_ambiguous(spelt_out, length, trees, sets):
    words = [f"w{n}" for n in range(length)]
    forest = fully_ambiguous(words, spelt_out).parse(words)
    assert forest.count() == trees
    assert not sets or len({tuple(parse.heads) for parse in forest}) == sets


def test_a_repeated_word_may_be_head_or_dependent():
    grammar = fully_ambiguous("a", spelt_out=False)
    assert gramlog.loads(grammar.dumps()) == grammar
    assert len({tuple(parse.heads) for parse in grammar.parse("a a a a")}) == 30
    with pytest.warns(gramlog.GramlogWarning, match="put \\* after"):
        gramlog.loads("X[a] -> X[a] X[a] | a")


def test_random_grammars_agree_with_the_cfg_that_they_spell(effort):
    accepted = 0
    for seed in range(12 * effort):
        rng, rules = random.Random(seed), {f"A[{word}] -> '{word}'" for word in "abc"}
        for _ in range(25):
            head, *others = rng.sample("abc", rng.choice([1, 2, 2, 2, 2, 3]))
            right = [rng.choice([f"A[{w}]", f"B[{w}]", f"'{w}'"]) for w in (head, *others)]
            rng.shuffle(right)
            left = rng.choice("AB") if others else "B"
            rules |= {f"{left}[{head}] -> {' '.join(right)}"} - {f"B[{head}] -> B[{head}]"}
        rules |= {f"B[{word}] -> A[{word}]" for word in "abc"}
        text = "".join(f"{rule} [{rng.randint(1, 9)}/10]\n" for rule in sorted(rules))
        text = "T -> A[a] [1] | B[b] [1/2]\n" + text
        ours = gramlog.loads(text, "lcfg")
        plain = gramlog.loads(re.sub(r"\[([abc])\]", r"_\1", text), "pcfg")
        for words in rng.sample(list(product("abc", repeat=4)), 6):
            found, wanted = (
                sorted((re.sub(r"\[(.)\]", r"_\1", str(p)), p.weight) for p in g.parse(words))
                for g in (ours, plain)
            )
            assert found == wanted
            accepted += bool(found)
    assert accepted > 20


def test_a_sentence_gets_only_the_clauses_of_its_words():
    from gramlog.compiler.strategies import translate

    def clauses(size):
        nouns = " ".join(f"w{n}" for n in range(size))
        grammar = gramlog.loads(f"NP[?n] -> D[the] N[?n]\nD: the\nN: {nouns}")
        system = translate(grammar._pmcfg, "earley", gramlog.Limits())
        return len(system.for_words({"the", "w1"}))

    assert clauses(3) == clauses(300) == 4


@pytest.mark.parametrize(
    ("rule", "message", "column"),
    [
        ("S[eat] -> N[we] V[run]", "the head word eat of S.eat. comes from neither child", 11),
        ("N[we] -> 'us'", "comes from no child", 10),
        ("S[eat] -> NP V[eat]", "give a category its head word", 11),
        ("S -> N[we] V[eat]", "S needs a head word", 6),
        ("S[eat] -> N[we]* V[eat]", "not that of the starred child", 11),
        ("S[eat] -> N[we V[eat]", "one head word in brackets", 12),
        ("S[eat] -> N[NUM=sg] V[eat]", "looks like a feature", 11),
        ("S[eat] -> V[eat] [-1]", "negative", 19),
        ("V: eat, run", "only words", 4),
        ("S[?h] -> Q[?h]", "no word can head Q", 1),
    ],
)
def test_faults_have_their_place(rule, message, column):
    with pytest.raises(gramlog.GramlogError, match=message) as caught:
        gramlog.loads(f"N: we\n{rule}", "lcfg")
    assert (caught.value.line, caught.value.column) == (2, column)


def test_features_are_not_head_words():
    assert gramlog.loads("S -> N[NUM=sg]\nN[NUM=sg] -> 'sg'").format == "fcfg"


def test_it_stays_bilexical():
    grammar = gramlog.loads(MEALS)
    trained = gramlog.train(grammar, ["we eat rice with beans", "we eat rice"]).grammar
    for each in grammar, grammar.normalize(), trained:
        assert pickle.loads(pickle.dumps(each)) == each == gramlog.loads(each.dumps())
        assert each.parse("we eat rice").best().heads == [2, 0, 2]
    assert math.isinf(gramlog.loads("A[a] -> A[a] | a").parse("a").count())


def test_conllu_json_and_pictures(cli):
    arguments = "parse", "bilexical", "--tree", "dependencies"
    blocks = cli(*arguments, stdin="we eat soup\nsoup\nwe see soup\n").out.split("\n\n")
    assert len(blocks) == 3
    assert blocks[1].splitlines()[2] == "2\tsee\t_\t_\tV\t_\t0\troot\t_\t_"
    [parse] = json.loads(cli(*arguments, "we eat soup", "--json").out)["parses"]
    assert parse["heads"] == [2, 0, 2]
    picture = ElementTree.fromstring(cli(*arguments, "we eat soup", "--draw", "svg").out)
    assert len(picture.findall(".//{*}path")) == 3
    assert cli(*arguments, "we eat soup", "--draw", "latex").out.count("\\draw") == 3


@pytest.mark.parametrize("lexicalize", [False, True])
def test_induced_grammars_have_dependencies(tmp_path, lexicalize):
    (path := tmp_path / "trees.mrg").write_text(TREES)
    induced = gramlog.induce(path, lexicalize=lexicalize, plain=not lexicalize)
    grammar = gramlog.loads(induced.dumps())
    assert grammar == induced
    assert ("VP[eat] -> " in grammar.dumps()) == lexicalize
    assert grammar.parse(LONG).best().heads == [2, 0, 5, 5, 2, 2, 6]
    for tree in gramlog.read_treebank(path):
        assert tree in [parse.tree for parse in grammar.parse(tree.leaves())]


def test_crossing_branches(tmp_path):
    (path := tmp_path / "t.discbracket").write_text("(S (VP (VB 0=wake) (RP 2=up)) (NP 1=him))")
    assert gramlog.induce(path, plain=True).parse("wake him up").best().heads == [0, 1, 1]
    with pytest.raises(gramlog.GramlogError, match="crossing branches"):
        gramlog.induce(path, lexicalize=True)


@pytest.mark.parametrize(("children", "exponent"), [("X[?d]", 4), ("X[?d] X[?e]", 5)])
def test_check_counts_head_words_in_the_parsing_time(tmp_path, children, exponent):
    path = tmp_path / "any.lcfg"
    path.write_text(f"X[?h] -> X[?h] {children}\nX: a b\n", encoding="utf-8")
    assert gramlog.load(path).check().exponent == exponent


def test_a_sparse_treebank_draws_advice_that_widens_coverage(tmp_path):
    """Each of the rare words has two uses, and every pair of words is new."""
    common = "(S (N we) (V eat))\n" * 3 + "".join(f"(S (N {'o' * n}))\n" * 3 for n in range(1, 49))
    name = [f"w{a}{b}" for a, b in product("abcdefghijklmnopqrstuvwxyz", repeat=2)]
    rare = "".join(f"(S (N {name[n]}) (V {name[n + 1]}))\n" for n in range(400))
    path = tmp_path / "sparse.mrg"
    path.write_text(common + rare, encoding="utf-8")
    with pytest.warns(gramlog.GramlogWarning, match="--min-count 3 keeps"):
        assert not gramlog.induce(path, lexicalize=True).accepts("wab wak")
    assert gramlog.induce(path, lexicalize=True, min_count=3).accepts("wab wak")


def test_a_start_symbol_with_several_heads_reads_back_beside_a_bare_category():
    grammar = gramlog.loads("A[a] -> 'a'\nA[b] -> 'b'\nS -> A[a]", "lcfg")
    assert gramlog.loads(grammar.dumps(), "lcfg") == grammar
