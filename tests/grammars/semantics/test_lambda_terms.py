import random
import re

import pytest

from gramlog.base.errors import GramlogError, LimitError
from gramlog.base.limits import Limits
from gramlog.grammars.semantics.reader import read_term
from gramlog.grammars.semantics.reduction import reduced
from gramlog.grammars.semantics.simple_types import Inference, type_of
from gramlog.grammars.semantics.writer import write_term


@pytest.mark.parametrize(
    ("term", "normal"),
    [
        (r"(\x.exists y.likes(x,y))(y)", "exists x.likes(y,x)"),
        (r"(\P.(P(ann) & P(bo)))(\x.sings(x))", "(sings(ann) & sings(bo))"),
        (r"(\F x.F(F(x)))(\y.mother(y))(ann)", "mother(mother(ann))"),
        (r"(\x.\x.sings(x))(ann)", r"\x.sings(x)"),
        (r"\x.sings(x)(ann)", "sings(ann)"),
        (r"(\x.ann)((\F.F(F))(\F.F(F)))", "ann"),
        ("λP.∀x.(P(x) → ¬∃y.y ≠ x)", r"\P.all x.(P(x) -> -exists y.-(y = x))"),
        ("a & b & (c & d) | f -> g -> h", "((((a & b & (c & d)) | f) -> g) -> h)"),
    ],
)
def test_normal_forms(term, normal):
    assert write_term(reduced(read_term(term))) == normal


def test_equality_ignores_only_bound_names():
    assert read_term(r"\x y.f(x,y)") == read_term(r"\y x.f(y,x)") != read_term(r"\x y.f(y,x)")
    assert read_term("f(x)") != read_term("f(y)")


def random_term(rng, depth):
    if depth == 0:
        return rng.choice(["x", "y", "ann", "P", "P(x)", "Q(y,x)"])
    a, b = random_term(rng, depth - 1), random_term(rng, rng.randrange(depth))
    operator = rng.choice(["&", "|", "->", "<->", "=", "!="])
    return rng.choice(
        [
            f"{a} {operator} {b}",
            f"({a} {operator} {b})",
            f"-{a}",
            f"all x.{a}",
            f"exists y.({a})",
            rf"\y.{a}",
            rf"((\x.({a}))(({b})))",
            rf"((\P.({a}))(\x.({b})))",
        ]
    )


def test_reading_writing_and_reduction_agree_with_nltk():
    read = pytest.importorskip("nltk.sem.logic").Expression.fromstring
    rng = random.Random(0)
    for _ in range(200):
        text = random_term(rng, 3)
        term = read_term(text)
        assert read(write_term(term)) == read(text), text
        assert read_term(write_term(term)) == term
        theirs = str(read(text).simplify())
        if not re.search(r"[&|=]", theirs):  # NLTK's own text can lose brackets
            assert reduced(term) == read_term(theirs), text


def test_depth_is_no_obstacle():
    term = read_term(r"(\x." + "f(" * 5000 + "x" + ")" * 5000 + ")(ann)")
    assert write_term(reduced(term)) == "f(" * 5000 + "ann" + ")" * 5000
    assert type_of(term) == 0


@pytest.mark.parametrize(
    "text", [r"(\F.F(F))(\F.F(F))", r"(\F.F(F(F(F(F(F(\y.f(y,y))))))))(\G x.G(G(x)))(\y.f(y,y))"]
)
def test_a_runaway_meets_the_limit(text):
    with pytest.raises(LimitError, match="--max-reductions"):
        reduced(read_term(text), Limits(reductions=2000))


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        ("sings(x", 6, "never closed"),
        ("sings(x))", 9, "closes nothing"),
        ("a &", 4, "expected a term"),
        (r"\x sings(x)", 9, "a dot after"),
        (r"\.x", 2, "a variable"),
        ("sings x", 7, "arguments in brackets"),
        ("(a, b)", 3, "comma"),
        ("(a & b)(c)", 8, "no function"),
        ("([x],[dog(x)])", 1, "DRT.*--no-meanings"),
        ("(g -o f)", 2, "linear logic"),
    ],
)
def test_a_malformed_term_has_its_place(text, column, message):
    with pytest.raises(GramlogError, match=message) as caught:
        read_term(text)
    assert caught.value.column == column


def test_a_variable_just_outside_its_binder_draws_a_warning():
    warnings = []
    read_term(r"\x.dog(x) & big(x)", None, warnings)
    assert [each.column for each in warnings] == [17]


def test_latex():
    text = write_term(read_term(r"\P x1.-(P(x1) & is_big(x1))"), latex=True)
    assert text == r"\lambda P.\lambda x_{1}.\neg (P(x_{1}) \land \mathrm{is\_big}(x_{1}))"


def test_types():
    every = read_term(r"\P Q.all x.(P(x) -> Q(x))")
    assert type_of(every) == (("e", "t"), (("e", "t"), "t"))
    assert Inference().text(type_of(read_term(r"\y x.sees(x,y)"))) == "<e,<e,?>>"
    assert type_of(read_term(r"\x.x")) == (0, 0)
    for text in (r"\F.F(F)", r"-\x.f(x)", "ann(bo)"):
        with pytest.raises(GramlogError, match="types clash"):
            type_of(read_term(text), {"ann": "e"})
