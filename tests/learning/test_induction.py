import pickle
import random
from collections import Counter
from fractions import Fraction
from pathlib import Path

import nltk
import pytest

import gramlog
from gramlog import GramlogError, Tree
from gramlog.grammars.pmcfg import Derivation
from gramlog.grammars.treebank.word_classes import classes
from gramlog.learning.induction.estimation import prepared
from gramlog.learning.induction.productions import LocalTree, markovised, productions
from gramlog.learning.induction.settings import InductionSettings
from gramlog.learning.treebanks.nodes import treebank_tree

TREES = """\
( (S (NP-SBJ (DT the) (NN dog)) (VP (VBD saw) (NP (DT a) (JJ big) (JJ red) (NN cat))) (. .)) )
( (S (NP-SBJ (DT the) (NN cat)) (VP (VBD slept)) (. .)) )
( (S (NP-SBJ (-NONE- *)) (VP (VB see) (NP (-LRB- -LRB-) (NN dog) (-RRB- -RRB-)))) )
"""
GAPPED = """\
(ROOT (S (VP (NP 0=what) (VB 3=see)) (AUX 1=did) (NP 2=you)))
(ROOT (S (NP 0=we) (AUX 1=did) (VP (VB 2=eat) (NP 3=it))))
"""
SETTINGS = [
    {},
    {"plain": True},
    {"horizontal": 0, "vertical": 3, "heads": "all"},
    {"horizontal": 2, "vertical": 1, "splits": False, "unknown": "single"},
]


@pytest.fixture
def induce(tmp_path):
    def run(text, **settings):
        (tmp_path / "trees").write_text(text)
        return gramlog.loads(gramlog.induce(tmp_path / "trees", **settings).dumps())

    return run


def best(grammar, sentence):
    return str(grammar.parse(sentence).best())


def random_tree(rng, gaps):
    labels = ["S", "NP", "VP", "A^B", "<", "%", "%5E", "#", "''", "A|B", "[", "ROOT", "ε"]
    words = rng.choices(["a", "b", "it's", '"', "'\"", "#", "<unk>", "7", "ε"], k=rng.randint(1, 6))
    parts = []
    for position, word in enumerate(words):
        leaf = f"{position}={word}" if gaps else word
        parts.append(Tree(rng.choice(labels), [leaf]) if rng.random() < 0.9 else leaf)
    while len(parts) > 1 and rng.random() < 0.85:
        if gaps:
            rng.shuffle(parts)
        first, size = rng.randrange(len(parts)), rng.choice([1, 2, 2, 3, 4, 5])
        parts[first : first + size] = [Tree(rng.choice(labels), parts[first : first + size])]
    return Tree("TOP", parts if rng.random() < 0.5 else [Tree("S", parts)])


def derivation_of(tree, settings):
    """Transform a cleaned tree as `induce` does."""
    (annotated,) = prepared([treebank_tree(tree)], settings, Counter())
    phrases, built = iter(productions(annotated)), {}
    for node in annotated.nodes:
        if node.word is not None:
            built[node] = Derivation(LocalTree(node.symbol, ((node.word,),)).rule())
            continue
        children = [built[child] for child in node.children]
        for part in reversed(list(markovised(next(phrases), settings.horizontal))):
            size = len(part.children)
            assert [child.rule.head for child in children[-size:]] == list(part.children)
            children[-size:] = [Derivation(part.rule(), children[-size:])]
        (built[node],) = children
    return built[annotated.nodes[-1]]


def test_undoing_the_transformations_returns_each_tree_of_craft(effort, data, induce):
    """All 80 files take half a minute, so they wait for more effort."""
    step, least = (1, 24_675) if effort > 1 else (16, 1000)
    formalism, trees = induce(TREES)._formalism, 0
    for tree in gramlog.read_treebank(sorted((data / "craft").iterdir())[::step]):
        assert formalism.tree(derivation_of(tree, InductionSettings()), "treebank") == tree
        trees += 1
    assert trees >= least


@pytest.mark.parametrize("settings", SETTINGS, ids=str)
@pytest.mark.parametrize("gaps", [False, True])
def test_each_tree_is_a_parse_of_its_own_words(settings, gaps):
    for seed in range(12):
        rng = random.Random(seed)
        trees = list(gramlog.read_treebank([random_tree(rng, gaps) for _ in range(2)]))
        induced = gramlog.induce(trees, **settings)
        grammar = gramlog.loads(induced.dumps())
        assert grammar == induced
        for tree, words in zip(trees, gramlog.write_trees(trees, "words"), strict=True):
            assert any(parse.tree == tree for parse in grammar.parse(words).kbest(3000)), seed


def test_the_plain_grammar_is_nltks(data):
    trees = list(gramlog.read_treebank(data / "craft" / "11319941.tree"))
    used = [rule for tree in trees for rule in nltk.Tree("ROOT", tree.to_nltk()).productions()]
    theirs = nltk.induce_pcfg(nltk.Nonterminal("ROOT"), used).productions()
    ours = gramlog.induce(trees, plain=True)._pmcfg.rules
    assert {(r.head, r.body or r.components[0]): float(r.weight) for r in ours} == {
        (str(rule.lhs()), tuple(map(str, rule.rhs()))): rule.prob() for rule in theirs
    }


def test_weights_are_exact(induce):
    grammar = induce(TREES, plain=True)
    assert "NP -> DT NN [1/2]" in grammar.dumps()
    assert grammar.parse("the cat slept .").evaluate("rational") == Fraction(1, 54)


@pytest.mark.parametrize("settings", SETTINGS, ids=str)
@pytest.mark.parametrize("text", [TREES, GAPPED], ids=["pcfg", "mcfg"])
def test_it_passes_check(induce, text, settings):
    report = induce(text, **settings).check()
    assert (report.proper, report.consistent, report.rounded) == (True, True, False)
    assert not report.problems


def test_horizontal_order_decides_what_generalises(induce):
    longer, swapped = "the big red red cat slept .", "the big cat slept ."
    accepted = [
        [induce(TREES, plain=True, horizontal=order).accepts(each) for each in (longer, swapped)]
        for order in ("all", 2, 1, 0)
    ]
    assert accepted == [[False, False], [False, False], [False, False], [True, True]]
    adjectives = "(NP (DT a) (JJ b) (JJ b) (JJ b) (NN c))"
    assert induce(adjectives, plain=True, horizontal=1).accepts("a b b b b b c")
    assert not induce(adjectives, plain=True, horizontal=2).accepts("a b b b b b c")


def test_ancestors_and_heads_are_marked(induce):
    assert "NP^VP^S ->" in induce(TREES, plain=True, vertical=3).dumps()
    assert "S^fin -> NP^NN VP^fin ." in induce(TREES, plain=True, heads="all").dumps()
    assert "S^fin -> NP VP^fin ." in induce(TREES, plain=True, heads="verbs").dumps()
    assert "X^B ->" in induce("(X (A a) (B-HD b))", plain=True, heads="all").dumps()


def test_rare_nonterminals_share_their_rules(induce):
    trees = "(S (X (A a) (B b)) (C c))\n" * 2 + "(S (X (Y (A a)) (CC and) (A a)) (D d))"
    assert not induce(trees, unknown="none", min_count=1).accepts("a and a c")
    assert induce(trees, unknown="none", min_count=2).accepts("a and a c")


def test_raw_words_go_in_and_come_out(induce):
    grammar = induce(TREES)
    tree = "( (S (NP (DT The) (NN wombat)) (VP (VBD snored)) (. .)))"
    assert best(grammar, "The wombat snored .") == tree
    assert str(grammar.parse("The wombat snored .").max_brackets()) == tree
    assert grammar.parse("see ( dog )").best().tree.leaves() == ["see", "(", "dog", ")"]
    assert induce(TREES, unknown="none").parse("the wombat slept .").rejection.unknown == ["wombat"]


def test_shape_and_suffix_choose_the_tag(induce):
    stems = [first + second for first in "bcd" for second in ("an", "or", "ul")]
    words = {"VBG": "{}ing", "NNS": "{}s", "NNP": "Z{}"}
    trees = [f"(X ({tag} {word.format(stem)}))" for tag, word in words.items() for stem in stems]
    grammar = induce("\n".join(trees))
    tags = [grammar.parse(word).best().tree.children[0].label for word in ("zooming", "zips", "Qx")]
    assert tags == list(words)
    assert grammar.accepts("%$7")


def test_the_names_of_classes_stay_as_stored_grammars_have_them():
    assert classes("walked", "shape")[1:] == ["<unk:x:ed>", "<unk:x:d>", "<unk:x>", "<unk>"]
    shapes = [classes(word, "shape")[-2] for word in ("Pax6", "3.5", "β-gal-2", "DNA")]
    assert shapes == ["<unk:Xxd>", "<unk:d.d>", "<unk:x+d>", "<unk:X>"]


@pytest.mark.parametrize("shape", ["( {})", "(TOP {})", "(ROOT {})", "{}"])
def test_the_root_is_as_in_the_treebank(induce, shape):
    tree = shape.format("(S (N tea) (V steams))")
    assert best(induce(tree), "tea steams") == tree


def test_discontinuous_trees_give_an_mcfg(induce):
    grammar = induce(GAPPED)
    assert grammar.format == "mcfg"
    tree = "(ROOT (S (VP (NP 0=whom) (VB 3=see)) (AUX 1=did) (NP 2=you)))"
    forest = grammar.parse("whom did you see")
    assert str(forest.best()) == str(forest.max_brackets()) == tree


def test_punctuation_on_the_root_makes_no_gaps(induce):
    tree = "(VROOT (S (NP (N 0=a) (N 3=b)) (V 5=c)) ($, 1=,) ($, 2=-) ($, 4=,) ($. 6=.))"
    grammar = induce(tree)
    assert set(grammar._pmcfg.fanouts.values()) == {1}
    assert max(induce(tree, splits=False)._pmcfg.fanouts.values()) == 3
    forest = grammar.parse("a , - b , c .")
    assert str(forest.best()) == str(forest.max_brackets()) == tree


def test_the_suffix_of_an_induced_file_does_not_matter(cli):
    for text, name, format in (GAPPED, "g.pcfg", "mcfg"), (TREES, "g.mcfg", "pcfg"):
        cli("induce", "-", "-o", name, stdin=text)
        assert gramlog.load(name).format == format


@pytest.mark.parametrize(
    ("text", "sentence"), [(TREES, "the yak slept ."), (GAPPED, "whom did you see")]
)
def test_the_record_survives(induce, text, sentence):
    grammar = induce(text)
    copies = [
        pickle.loads(pickle.dumps(grammar)),
        grammar.normalize(),
        grammar.transform("trim"),
        gramlog.train(grammar, [sentence], rounds=1).grammar,
    ]
    for copy in copies:
        assert copy.dumps().startswith("# gramlog treebank 1: root=")
        assert best(gramlog.loads(copy.dumps()), sentence) == best(grammar, sentence)


def test_version_1_of_the_record():
    rules = "ROOT -> S^ROOT\nS^ROOT -> A%5E S<A>\nS<A> -> '<unk:x>'\nA%5E -> 'a'"
    grammar = gramlog.loads(f"# gramlog treebank 1: root=unlabelled unknown=shape\n{rules}")
    parse = grammar.parse("a b").best()
    assert str(parse) == "( (S (A^ a) b))"
    assert str(parse.tree_as("derivation")) == "(ROOT (S^ROOT (A%5E a) (S<A> b)))"
    for record, message in ("2: more", "upgrade"), ("1: root=kept", "needs unknown=shape"):
        with pytest.raises(GramlogError, match=f"<string>:2:1: .*{message}"):
            gramlog.loads(f"\n# gramlog treebank {record}\n{rules}")


def test_a_deep_tree_and_a_wide_one(induce):
    for tree in "(A " * 10_000 + "(B b)" + ")" * 10_000, "(A" + " (B b)" * 5000 + ")":
        assert induce(tree).check().consistent


def test_three_commands_make_an_experiment(cli):
    Path("gold").write_text(TREES)
    assert cli("induce", "gold", "-o", "g.pcfg") == (0, "", "")
    sentences = cli("treebank", "gold", "--as", "words").out.replace("the cat slept", ". . .")
    parses = cli("parse", "g.pcfg", stdin=sentences).out
    (record,) = cli("eval", "gold", "-", "--json", stdin=parses).records
    assert (record["f1"], record["valid"], record["skipped"]) == (100, 2, 1)


@pytest.mark.parametrize(
    ("flags", "text", "status", "message"),
    [
        (["--horizontal", "-1"], TREES, 2, "horizontal must be"),
        (["--max-rules", "5"], TREES, 3, "--max-rules"),
        ([], "", 2, "no trees"),
        ([], TREES + "( (S (A a)\n", 2, "<stdin>:4:1: unbalanced"),
    ],
)
def test_a_failed_run_leaves_the_old_file(cli, flags, text, status, message):
    Path("g.pcfg").write_text("old")
    done = cli("induce", "-", "-o", "g.pcfg", *flags, stdin=text)
    assert (done.status, message in done.err) == (status, True)
    assert [path.read_text() for path in Path().iterdir()] == ["old"]
