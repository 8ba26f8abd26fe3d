"""The clauses of a PMCFG against brute force."""

import random
from collections import defaultdict
from contextlib import suppress
from functools import cache
from itertools import product

import pytest

from gramlog.base.errors import LimitError, Source
from gramlog.base.limits import DEFAULT_LIMITS, Limits
from gramlog.compiler.tuples import normal_form, prefix_program, translate, translate_for_queries
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.mcfg.reader import read_mcfg
from gramlog.kb.engine import plan
from gramlog.kb.language.terms import Atom
from reference import mcfg as brute
from reference.datalog import naive_model, solutions, value

SEEDS = range(60)
LENGTH = 4
BUDGET = 3000


def read(text):
    return read_mcfg(Source("g", text.replace(";", "\n")), ReadOptions()).pmcfg


def model_of(clauses, words):
    """Short programs go through the naive evaluator, so that no engine is taken on trust."""
    facts = {"word": [(w, i, i + 1) for i, w in enumerate(words)], "length": [(len(words),)]}
    if len(clauses) < 40 and len(words) <= LENGTH:
        return defaultdict(set, naive_model(clauses, facts))
    model = plan(clauses, "native", DEFAULT_LIMITS).run(facts)
    names = {*facts, *(clause.head.predicate for clause in clauses)}
    return defaultdict(set, {name: set(model.rows(name)) for name in names})


def root_value(grammar, translation, words):
    """Read the count and the weights off the instances of the tagged clauses."""
    model = model_of(translation.clauses, words)
    tagged = [clause for clause in translation.clauses if clause.tag >= 0]
    heads = {clause.head.predicate for clause in tagged}
    edges = defaultdict(list)
    for clause in tagged:
        rule = translation.steps[clause.tag].rule
        children = [a for a in clause.body if isinstance(a, Atom) and a.predicate in heads]
        assert len(children) <= 2
        for binding in solutions(clause.body, {}, model, set()):
            head, *tails = (
                (atom.predicate, *(value(term, binding) for term in atom.args))
                for atom in (clause.head, *children)
            )
            edges[head].append((grammar.rules[rule].weight if rule >= 0 else 1, tails))
    return brute.evaluate(edges).get(("grammatical",))


@cache
def small_grammars(oracle):
    """List each seeded grammar that brute force can manage, with its result."""
    managed = []
    for seed in SEEDS:
        grammar = brute.random_pmcfg(seed)
        with suppress(brute.TooManyTuples):
            managed.append((grammar, oracle(grammar)))
    assert len(managed) > len(SEEDS) / 3
    return managed


def short_sentences(grammar):
    return brute.sentences(grammar, LENGTH, BUDGET)


def some_strings(rng, language, count=2):
    others = [tuple(rng.choices("ab", k=rng.randint(0, LENGTH)))]
    return rng.sample(sorted(language), min(count, len(language))) + others


@pytest.mark.parametrize("form", ["earley", "bottom-up", "unordered", "plain"])
def test_counts_and_weights_are_those_of_the_grammar(form, monkeypatch):
    if form == "unordered":
        monkeypatch.setattr(normal_form, "_ordered", lambda *_: None)
    rng = random.Random(0)
    for grammar, language in small_grammars(short_sentences):
        if form == "plain":
            translation = translate_for_queries(grammar, DEFAULT_LIMITS, roots=())
        else:
            translation = translate(grammar, form.replace("unordered", "earley"), DEFAULT_LIMITS)
        for words in some_strings(rng, language):
            assert root_value(grammar, translation, words) == language.get(words), (grammar, words)


def test_strategies_share_their_tagged_clauses():
    for seed in SEEDS:
        grammar = brute.random_pmcfg(seed)
        earley, plain = (translate(grammar, s, DEFAULT_LIMITS) for s in ("earley", "bottom-up"))
        assert (earley.steps, earley.categories) == (plain.steps, plain.categories)
        guarded = {clause.tag: clause for clause in earley.clauses}
        for head, body, tag, *_ in (clause for clause in plain.clauses if clause.tag >= 0):
            assert guarded[tag].head == head
            assert tuple(atom for atom in guarded[tag].body if atom in body) == body


def test_expected_words_are_exactly_those_that_continue_a_sentence():
    rng = random.Random(0)
    for grammar, cut in small_grammars(lambda g: brute.beginnings(g, LENGTH, 2 * BUDGET)):
        program = prefix_program(grammar)
        for words in some_strings(rng, cut):
            words = words[: LENGTH - 1]
            model = model_of(program, words)
            places = range(len(words) + 1)
            assert model["can_stop"] == {(i,) for i in places if words[:i] in cut}
            assert model["expects"] == {
                (s[i], i) for s in cut for i in places if len(s) > i and s[:i] == words[:i]
            }


def test_plain_predicates_hold_all_that_a_nonterminal_derives():
    def everything(grammar):  # spans may overlap, so each may be the whole sentence
        return {
            name: brute.tuples(grammar, name, 2 * k, BUDGET) for name, k in grammar.fanouts.items()
        }

    rng = random.Random(0)
    for grammar, derived in small_grammars(everything):
        words = tuple(rng.choices("ab", k=2))
        translation = translate_for_queries(grammar, DEFAULT_LIMITS)
        model = model_of(translation.clauses, words)
        spans = [(i, j) for i in range(3) for j in range(i, 3)]
        for name, fanout in grammar.fanouts.items():
            assert model[name] == {
                sum(choice, ())
                for choice in product(spans, repeat=fanout)
                if tuple(words[i:j] for i, j in choice) in derived[name]
            }
            if derived[name]:
                assert translation.categories[name] == (name, tuple(range(fanout)))


def test_plain_forest_places_empty_and_copied_components():
    grammar = read("S(y 'c' x y) <- A(x, y, _); A(x, 'a', 'b') <- E(x); E(''); U('c', '')")
    translation = translate_for_queries(grammar, DEFAULT_LIMITS, roots=["U"])
    model = model_of(translation.clauses, "aca")
    assert {category: model[name] for name, category in translation.categories.items()} == {
        ("S", (0,)): {(0, 3)},
        ("A", (0, 1)): {(2, 2, 0, 1)},
        ("E", (0,)): {(2, 2)},
        ("U", (0, 1)): {(1, 2, k, k) for k in range(4)},
    }


def fact_count(translation, words):
    model = model_of(translation.clauses, words)
    assert model["grammatical"]
    return sum(map(len, model.values()))


@pytest.mark.parametrize(
    ("text", "sentence", "strategies"),
    [
        ("S(x x) <- S(x); S('a')", lambda n: "a" * n, ["earley"]),
        ("S(x y) <- T(x, y); T('a' x, y) <- T(x, y); T('a', '')", lambda n: "a" * n, ["earley"]),
        (
            "S(x y z) <- A(x, y, z); A('a' x, 'b' y, 'c' z) <- A(x, y, z); A(,,)",
            lambda n: "a" * n + "b" * n + "c" * n,
            ["earley"],
        ),
        (
            "S(x 'c' y z) <- A(x, y, z); A(, 'v' y, z) <- A(_, y, z); A(, 'g',)",
            lambda n: "c" + "v" * n + "g",
            ["earley", "bottom-up"],
        ),
    ],
)
def test_facts_grow_in_step_with_the_sentence(text, sentence, strategies):
    for strategy in strategies:
        translation = translate(read(text), strategy, DEFAULT_LIMITS)
        assert fact_count(translation, sentence(256)) < 4.2 * fact_count(translation, sentence(64))


def test_earley_predicts_nothing_past_the_first_impossible_word():
    grammar = read("S(x 'm' y) <- T(x, y); T('a' x, 'b' y) <- T(x, y); T('a', 'c'); T('d', 'b')")
    model = model_of(translate(grammar, "earley", DEFAULT_LIMITS).clauses, "aamcbb")
    reached = {row[-1] for name in model if name.startswith(("magic", "T")) for row in model[name]}
    assert max(reached) == len("aam")


def test_long_rules_and_deep_grammars():
    names = [f"x{k}" for k in range(300)]
    body = ", ".join(f"B({name})" for name in names)
    rules = [f"S({' '.join(reversed(names))} x y) <- {body}, A0(x, y)", "B('b')"]
    rules += [f"A{k}(x, y) <- A{k + 1}(y, x)" for k in range(2000)]
    grammar = read(";".join([*rules, "A2000(" + "'a' " * 50 + ", 'c')"]))
    words = "b" * 300 + "a" * 50 + "c"
    assert model_of(translate(grammar, "earley", DEFAULT_LIMITS).clauses, words)["grammatical"]
    model = model_of(prefix_program(grammar), words)
    assert model["expects"] == {(word, place) for place, word in enumerate(words)}


def test_every_order_of_many_components_needs_no_rule_of_its_own():
    xs = ", ".join("abcdefghij")
    grammar = read(
        f"S({' '.join('abcdefghij')}) <- A({xs}); A({', '.join(map(repr, '0123456789'))});"
        f"A(b, a, {xs[6:]}) <- A({xs}); A({xs[3:]}, a) <- A({xs})"
    )
    assert len(translate(grammar, "earley", DEFAULT_LIMITS).steps) < 30
    model = model_of(prefix_program(grammar), "7")
    assert {word for word, place in model["expects"] if place == 1} == set("012345689")


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ("A({xs}) <- {children}; B(''); B('b'); B(x x) <- B(x)", "can be empty in too many"),
        (
            "A({xs}) <- {children}; B('b'); A({rest}, a) <- A({xs}); A('b', {rest}) <- A({xs})",
            "used",
        ),
    ],
)
def test_a_grammar_that_multiplies_reaches_the_limit(rules, cause):
    names = "abcdefghijklmnopqrst"
    xs, children = ", ".join(names), ", ".join(f"B({name})" for name in names)
    rules = rules.format(xs=xs, rest=xs[3:], children=children)
    grammar = read("S(" + " '|' ".join(names) + f") <- A({xs});{rules}")
    with pytest.raises(LimitError, match=f"components of A.*{cause}.*--max-rules"):
        translate(grammar, "earley", Limits(rules=5000))


def test_emptiness_is_not_multiplied_out():
    names = "abcdefghijklmnopqrst"
    xs, children = ", ".join(names), ", ".join(f"B({name})" for name in names)
    text = "S(" + " '|' ".join(names) + f") <- A({xs}); A({xs}) <- {children}; B(''); B('b')"
    assert len(translate(read(text), "earley", Limits(rules=5000)).clauses) < 1000


def test_a_start_symbol_that_derives_nothing():
    grammar = read("S(x y) <- T(x, y); T(x, y) <- T(y, x); U('u')")
    assert translate(grammar, "earley", DEFAULT_LIMITS).clauses == ()
    assert prefix_program(grammar) == ()
    assert model_of(translate_for_queries(grammar, DEFAULT_LIMITS).clauses, "u")["U"] == {(0, 1)}


def test_nonterminals_may_have_the_names_of_built_in_relations_and_helpers():
    grammar = read(
        "S(x y z x) <- word(x), copy(y), S_1(z); word('a'); copy(x) <- next_1(x);"
        "S_1(x) <- expects(x); next_1('b'); expects('c')"
    )
    for translation in (
        translate(grammar, "earley", DEFAULT_LIMITS),
        translate_for_queries(grammar, DEFAULT_LIMITS),
    ):
        assert root_value(grammar, translation, "abca").count == 1
        assert translation.categories["S_1"].nonterminal == "S_1"
