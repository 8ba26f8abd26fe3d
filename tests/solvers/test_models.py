"""Readings in a model, against NLTK's model checker."""

import json
import random
from itertools import combinations, product
from pathlib import Path

import pytest

import gramlog
from gramlog.grammars.semantics.reader import read_term
from gramlog.kb import Program
from gramlog.solvers.models.model import read_model
from gramlog.solvers.models.valuation import Valuation

LIMITS = gramlog.Limits()
KITCHEN = {"cook": [1, 2], "pie": [3, 4], "tasted": [(1, 3), (2, 4)]}
FAMILY = {
    "mother": [("ann", "eve"), ("bo", "eve"), ("eve", "ida")],
    "sings": ["eve", "New York"],
    "child": ["ann", "bo"],
    "likes": [("ann", "eve"), ("ann", "bo")],
    "age": [("ann", 7)],
    "rains": [()],
    "unicorn": [],
}
ARITIES = {"rains": 0, "cook": 1, "pie": 1, "sees": 2, "gave": 3}
PEOPLE = ("ann", "bo", "cy")


def valuation(formula, facts):
    return Valuation(read_term(formula), read_model(facts, LIMITS))


def value(formula, facts=FAMILY, engine="native"):
    return valuation(formula, facts).value(engine, LIMITS)


def at_least(number, restrictor, scope, variable, serial):
    """Say it with equality alone, for NLTK."""
    names = [f"u{serial}{n}" for n in range(number)]
    parts = [f"exists {variable}.(({variable} = {u}) & {restrictor} & {scope})" for u in names]
    parts += [f"({a} != {b})" for a, b in combinations(names, 2)]
    return f"(exists {' '.join(names)}.({' & '.join(parts)}))"


def random_formula(draw, scope, depth):
    """Give it for gramlog, and with no generalised quantifier."""
    kind = draw.choice("aaa=" if depth == 0 else "a-ccqqrrrg")
    if kind in "a=":
        name = draw.choice(list(ARITIES))
        args = [draw.choice([*scope * 4, *PEOPLE]) for _ in range(3)]
        atom = f"{name}({','.join(args[: ARITIES[name]])})".removesuffix("()")
        return (atom if kind == "a" else f"({args[0]} = {args[1]})",) * 2
    x = draw.choice("xyz")
    inner = [*scope, x] if kind in "qrg" else scope
    first, second = (random_formula(draw, inner, d) for d in (draw.randrange(depth), depth - 1))
    if kind == "g":
        (a, b), (c, d) = first, second
        one, two = (at_least(n, b, d, x, depth) for n in (1, 2))
        fails = [at_least(n, b, f"-{d}", x, depth) for n in (1, 2)]
        name, plain = draw.choice(
            [
                ("at_least(2,", two),
                ("more_than(1,", two),
                ("at_most(1,", f"-{two}"),
                ("fewer_than(1,", f"-{one}"),
                ("no(", f"-{one}"),
                ("exactly(1,", f"({one} & -{two})"),
                ("every(", f"-{fails[0]}"),
                ("most(", f"({two} | ({one} & -{fails[0]}))"),  # among three individuals
            ]
        )
        return rf"{name}\{x}.({a}),\{x}.({c}))", plain
    shapes = {
        "-": ["-{1}"],
        "c": [f"({{0}} {sign} {{1}})" for sign in ("&", "|", "->", "<->")],
        "q": [f"(all {x}.({{1}}))", f"(exists {x}.({{1}}))"],
        "r": [
            f"(all {x}.(cook({x}) -> {{1}}))",
            f"(all {x}.({{0}} -> {{1}}))",
            f"(exists {x}.({{0}} & {{1}}))",
        ],
    }
    return tuple(map(draw.choice(shapes[kind]).format, first, second))


@pytest.mark.filterwarnings("error")
def test_random_formulas_agree_with_nltk_and_with_their_printed_programs(effort):
    sem = pytest.importorskip("nltk.sem")
    values = set()
    for seed in range(100 * effort):
        draw = random.Random(seed)
        facts = {
            name: [row for row in product(PEOPLE, repeat=arity) if draw.random() < 0.5]
            for name, arity in ARITIES.items()
        }
        known = sem.Valuation([*((n, set(facts[n])) for n in facts if ARITIES[n])])
        known.update({name: name for name in PEOPLE}, rains=bool(facts["rains"]))
        model = sem.Model(set(PEOPLE), known)
        asked = ["x", "y"][: draw.choice([0, 0, 1, 2])]
        ours, plain = random_formula(draw, asked, draw.randint(1, 3))
        parsed = sem.Expression.fromstring(plain)
        rows = [
            row
            for row in product(PEOPLE, repeat=len(asked))
            if model.satisfy(parsed, sem.Assignment(model.domain, zip(asked, row, strict=True)))
        ]
        ours = "".join(rf"\{each}." for each in asked) + f"({ours})"
        found = valuation(ours, facts | {"person": PEOPLE})
        expected = [bool(rows), [row[0] for row in rows if row], rows][len(asked)]
        assert found.value("native", LIMITS) == expected, (seed, ours)
        values.add(repr(expected))
        if seed % 4 == 0:
            program = Program(str(found))
            assert [tuple(a.values()) for a in program.query(*program.goals)] == rows, (seed, ours)
    assert {"True", "False", "['cy']"} <= values


@pytest.mark.parametrize(
    ("sentence", "values"),
    [
        ("every cook tasted some pie", [True, False]),
        ("some cook tasted every pie", [False, True]),
        ("no cook tasted every pie", [True, False]),
        ("some cook tasted some pie", [True, True]),
    ],
)
def test_scope_decides_truth(sentence, values):
    readings = gramlog.load("scope").interpret(sentence, model=KITCHEN)
    assert [each.value for each in readings] == values


@pytest.mark.parametrize("engine", ["native", "pydatalog"])
@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("sings(mother(ann))", True),
        ("-sings(mother(ida))", True),
        ("all x.(child(x) -> (mother(mother(x)) = ida))", True),
        ("sings(iota x.child(x))", False),
        ("iota x.(likes(ann,x) & child(x))", ["bo"]),
        (r"\x.-sings(iota y.mother(x,y))", [7, "New York", "eve", "ida"]),
        ('sings("New York") & age(ann,7) & -age(ann,8) & rains', True),
        ("most(child,likes(ann))", False),
        (r"\x.exactly(1,child,likes(x))", ["ann"]),
        (r"\x.(child(x) & all y.(unicorn(y) -> likes(x,y)))", ["ann", "bo"]),
        ("child", ["ann", "bo"]),
        ("count(unicorn)", [0]),
    ],
)
def test_terms_and_questions(formula, expected, engine):
    assert value(formula, engine=engine) == expected


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("sing(ann)", "no predicate sing.*sings"),
        ("sings(anne)", "no individual anne.*ann"),
        ("sings(x)", "x is a free variable"),
        ("sings(ann,bo)", "sings has 1 argument in the model, but 2"),
        ("sings(father(ann))", "no function father"),
        ("sings(likes(ann))", r"likes\(ann\) is both"),
        (r"\P.P(ann)", "not first-order: the variable P"),
        ("exists p.(p & rains)", "not first-order"),
        ("likes(ann,sings(bo))", "not first-order: likes takes a formula"),
        (r"likes(ann,\x.sings(x))", "not first-order: likes takes a function"),
        ("likes(ann,sings)", "not first-order: likes takes the predicate sings"),
        (r"rains & \x.sings(x)", "not first-order"),
        ("most(child)", "most takes two predicates"),
        ("at_least(two,child,sings)", "at_least takes a numeral"),
    ],
)
def test_what_has_no_value_is_named(formula, message):
    with pytest.raises(gramlog.GramlogError, match=message):
        value(formula)


def test_a_restrictor_guards_its_variable():
    formula = "all x.(child(x) -> exists y.(sings(y) & all z.(child(z) -> -likes(x,y) | z = x)))"
    assert "individual" not in str(valuation(formula, FAMILY))
    assert "individual" in str(valuation("all x.sings(x)", FAMILY))


def test_a_deep_formula_needs_no_recursion():
    assert value("-(rains & " * 1001 + "rains" + ")" * 1001) is False


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("most planets have a moon", True),
        ("most moons orbit Jupiter", False),
        ("does Venus have a moon", False),
        ("the moon of Earth is smaller than Io", True),
        ("which planets have at least two moons", ["jupiter", "mars", "saturn"]),
        ("which moons are larger than a planet", ["ganymede", "titan"]),
        ("what is larger than every planet", ["sun"]),
        ("how many moons does Mars have", [2]),
    ],
)
def test_the_bundled_fragment(sentence, expected):
    [reading] = gramlog.load("planets").interpret(sentence, model="planets")
    assert reading.value == expected


def test_files_and_folders_are_models_and_the_program_runs(cli):
    Path("m.dl").write_text("pie(3). pie(4). tasted(1,3). tasted(2,4). cook(X) :- tasted(X,_).")
    Path("m").mkdir()
    for name, text in {"cook": "1\n2\n", "pie": "3\n4\n", "tasted": "1\t3\n2\t4\n"}.items():
        Path(f"m/{name}.tsv").write_text(text)
    command = "interpret", "scope", "every cook tasted some pie", "--model"
    for model in ("m.dl", "m"):
        readings = json.loads(cli(*command, model, "--json").out)["readings"]
        assert [each["value"] for each in readings] == [True, False]
        ran = cli("run", "-", stdin=cli(*command, model, "--datalog").out)
        assert (ran.out.split()[2::3], ran.err) == (["yes", "no"], "")
    for model, message in {"m/pie.tsv": "one table", "m.val": "NLTK", "none": "none"}.items():
        outcome = cli(*command, model)
        assert outcome.status == 2
        assert message in outcome.err
