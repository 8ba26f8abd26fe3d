from collections import Counter, defaultdict

import pytest

from gramlog.base.errors import LimitError, Source
from gramlog.base.limits import Limits
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.formats import read_grammar
from gramlog.grammars.mcfg.grammar import write_mcfg
from gramlog.grammars.useful import useful_rules
from reference import mcfg, minimalist

OPERATIONS = {
    *("=x", "=>x", "x<=", "x==>", "<==x", "specifier", ">>", "<<", "moving adjunct"),
    *("overt", "covert", "copy", "final", "intermediate", "persistent", "remerge", "subextraction"),
}


def read(text, **options):
    """Take entries on lines of their own, or between semicolons."""
    return read_grammar(Source("toy", text.replace("; ", "\n")), None, ReadOptions(**options))


def language(text, length=8, **options):
    found = mcfg.sentences(read(text, **options).pmcfg, length)
    return {" ".join(sentence): value.count for sentence, value in found.items()}


def test_random_lexicons_agree_with_brute_force_on_trees():
    exercised = Counter()
    for seed in range(250):
        lexicon = minimalist.random_lexicon(seed)
        try:
            derivations = minimalist.derivations(lexicon, 5, budget=250)
        except minimalist.TooManyTrees:
            continue
        weights = defaultdict(list)
        for sentence, weight, _ in derivations:
            weights[sentence].append(weight)
        lowered = read(lexicon.text).pmcfg
        expected = {key: (len(each), sum(each), max(each)) for key, each in weights.items()}
        assert mcfg.sentences(lowered, 5) == expected, lexicon.text
        assert tuple(useful_rules(lowered.rules, [lowered.start])) == lowered.rules
        exercised.update({name for _, _, used in derivations for name in used})
    assert {name for name, lexicons in exercised.items() if lexicons >= 3} == OPERATIONS


@pytest.mark.parametrize(
    ("selector", "sentence"),
    [
        ("=V", "x s v o"),
        ("=>V", "v x s o"),
        ("V<=", "x v s o"),
        ("V==>", "s v x o"),
        ("<==V", "s x v o"),
    ],
)
def test_head_movement_and_affix_hopping(selector, sentence):
    assert language(f"x :: {selector} C; v :: =O =S V; s :: S; o :: O") == {sentence: 1}


@pytest.mark.parametrize(
    ("first", "second", "sentence"),
    [
        ("", "", "w c t v"),
        ("", "~", "c w t v"),
        ("~", "", "w c t v"),
        ("~", "~", "c t v w"),
        ("&", "", "w c t v w"),
        ("", "&", "w c w t v"),
        ("~", "&", "w c t v w"),
        ("&", "&", "w c w t v w"),
    ],
)
def test_where_a_phrase_is_pronounced(first, second, sentence):
    text = f"c :: =T +b{second} C; t :: =V +a{first} T; v :: =D V; w :: D -a -b"
    assert language(text) == {sentence: 1}


def test_copying_goes_beyond_multiple_context_free_languages():
    found = language("a :: S; a :: S -f; :: =S +f& S; :: =S +f& S -f", 20, start="S")
    assert {len(sentence.split()): count for sentence, count in found.items()} == dict.fromkeys(
        [1, 2, 4, 8, 16], 1
    )


def test_a_persistent_licensee_is_checked_once_or_more():
    assert language("c :: =C +f C; v :: =D C; w :: D -f!", 4) == {"w c v": 1, "w c c v": 1}
    assert language("c :: =C +f C; v :: =D C; w :: D -f", 4) == {"w c v": 1}


def test_a_persistent_category_is_selected_again():
    text = "tries :: =V =D C; to leave :: =D V; Ann :: D!"
    assert language(text) == {"Ann tries to leave": 1, "Ann tries to leave Ann": 1}
    assert language("a :: C!; b :: C") == {"a": 1, "b": 1}


def test_the_shortest_move_constraint():
    text = "c :: =V +f +{0} C; v :: =A =B V; a :: A -f; b :: B -{0}"
    assert language(text.format("f")) == {}
    assert language(text.format("g")) == {"b a c v": 1}


@pytest.mark.parametrize(
    ("text", "sentence", "survives"),
    [
        ("c :: =V +f C; v :: =O =S V; o :: O; s :: =W S; w :: W -f", "w c s v o", False),
        ("c :: =V +f C; v :: =O =S V; o :: O; s :: S -f", "s c v o", True),
        ("c :: =V +g +f C; v :: =W V -g; w :: W -f", "w v c", False),  # out of what has moved
        ("c :: =V +f +g C; v :: =W V -g; w :: W -f", "v w c", True),  # the remnant moves later
    ],
)
def test_the_specifier_island_condition(text, sentence, survives):
    assert language(text) == {sentence: 1}
    island = language(f"%spic; {text}")
    assert island == language(text, spic=True) == ({sentence: 1} if survives else {})


def test_adjunctions_that_do_the_same_stay_apart_in_a_file():
    text = "c :: =V +wh C; v :: V; where :: P -wh; P >> V; V << P"
    assert language(text) == language(write_mcfg(read(text).pmcfg)) == {"where c v": 2}


def test_a_phrase_is_cut_only_for_head_movement():
    text = "c :: =>T C; t :: =V =D T; v :: =D V; d :: =N D; n :: N; x :: =>N D"
    wide = {name: fanout for name, fanout in read(text).pmcfg.fanouts.items() if fanout > 1}
    assert wide == {"T/head": 2, "=D.T/head": 2}


def test_rules_know_their_lines():
    rules = read("c :: =V C; v :: V; V << V").pmcfg.rules
    assert {(rule.head, rule.line) for rule in rules} == {
        ("C", 0),
        ("lex:=V.C", 1),
        ("V", 2),
        ("V", 3),
    }


def crowded(licensees, licensors=True):
    lines = ["x :: C", "v :: =C =D C"]
    for number in range(licensees):
        lines += [f"w :: D -f{number}", *[f"l :: =C +f{number} C"] * licensors]
    return "\n".join(lines)


@pytest.mark.parametrize("licensees", [25, 300])
def test_too_many_types_are_refused_with_their_licensees(licensees):
    with pytest.raises(LimitError, match=r"expression types.* licensees -f0, -f1, .*--max-rules"):
        len(read(crowded(licensees)).pmcfg.rules)


def test_the_limit_can_be_raised():
    with pytest.raises(LimitError):
        len(read(crowded(4), limits=Limits(rules=500)).pmcfg.rules)
    assert read(crowded(4), limits=Limits(rules=5000)).pmcfg.words == set("xvwl")


def test_movers_that_nothing_attracts_do_not_multiply():
    assert language(crowded(40, licensors=False)) == {"x": 1}


@pytest.mark.parametrize(
    ("entry", "kind", "symbol", "cause"),
    [
        ("x :: =N", "feature-order", "x", "no category"),
        ("x :: N C", "feature-order", "x", "two categories"),
        ("x :: N =N", "feature-order", "x", "=N must come before the category N"),
        ("x :: -f N", "feature-order", "x", "-f must follow the category"),
        ("x :: +f =N C", "feature-order", "x", "must follow a selector"),
        ("x :: =n C", "unmatched-selector", "n", "did you mean N"),
        ("x :: N -g", "unmatched-licensee", "g", "no licensor +g"),
        ("x :: =N +g C", "unmatched-licensor", "g", "no licensee -g"),
        ("A >> N", "unmatched-adjunction", "A", "no item has the category A"),
        ("x :: P", "unusable-item", "x", "no sentence can use x :: P"),
        ("x :: =N +f +f C", "unusable-item", "x", "no sentence can use"),
        ("N >> C -f", "unusable-adjunction", "N", "no sentence can use N >> C -f"),
    ],
)
def test_problems(entry, kind, symbol, cause):
    sound = "c :: =N +f C; n :: N -f"
    assert read(sound).problems() == []
    (problem,) = read(f"{sound}; {entry}").problems()
    assert problem[:3] == (kind, symbol, 3)
    assert cause in problem.message


def test_an_empty_language_is_a_problem_and_no_error():
    kinds = [problem.kind for problem in read("c :: =C C").problems()]
    assert kinds == ["unusable-item", "empty-language"]
