"""Tables of facts and answers: native sorting and printing, numpy and pandas."""

import json
import random

import numpy as np
import pandas as pd
import pytest

from gramlog import GramlogError, LimitError, Limits
from gramlog.kb import Program
from gramlog.kb.language.terms import LARGEST_INTEGER
from gramlog.kb.language.writer import write_constant
from gramlog.kb.native.fact_table import FactTable
from gramlog.kb.native.plan import NativePlan
from reference.datalog import naive_model, order
from reference.programs import chain_program, random_program

CLOSURE = "path(X,Y) :- edge(X,Y).  path(X,Z) :- path(X,Y), edge(Y,Z)."
ODD = ["not", "mod", "count", "is", "", " a", "a\tb", '"', '"q"', "it's", "a\\b", "é", "名詞", "😀"]
ODD += ["Tea", "tea", "teapot", "tea pot", "_x", "007", "1.5", "abcdefg", "abcdefgh", "()", "a,b"]


def random_rows(rng, count, width):
    kinds = [
        lambda: rng.randrange(-3, 9),
        lambda: rng.choice([-1, 1]) * (LARGEST_INTEGER - rng.randrange(3)),
        lambda: rng.choice(ODD),
        lambda: "abcdefg" * rng.randrange(3) + "".join(rng.choices("ab\0é", k=rng.randrange(4))),
    ]
    columns = [rng.sample(kinds, rng.randint(1, 3)) for _ in range(width)]
    return [tuple(rng.choice(column)() for column in columns) for _ in range(count)]


def in_order(rows):
    return sorted(set(rows), key=lambda row: [*map(order, row)])


def test_sorting_puts_integers_first_and_drops_repeats(effort):
    for seed in range(40 * effort):
        rng = random.Random(seed)
        width = rng.randrange(5)
        rows = random_rows(rng, 5000 if seed % 20 == 0 else rng.choice([0, 1, 9, 200]), width)
        table = FactTable(width, Limits(), rows)
        table.sort()
        assert list(table) == in_order(rows), seed


def test_packed_facts_give_the_model_of_the_reference(effort):
    for seed in range(80 * effort):
        clauses, facts = random_program(seed) if seed % 2 else chain_program(seed, 8)
        packed = {
            p: FactTable(len(rows[0]), Limits(), rows * 2) for p, rows in facts.items() if rows
        }
        database, expected = Program(clauses).run(packed), naive_model(clauses, facts)
        for name in {clause.head.predicate for clause in clauses}:
            assert database.rows(name) == in_order(expected[name]), seed


@pytest.mark.parametrize("sample", [100, 1400, 1 << 15])
@pytest.mark.parametrize(("core", "is_dense"), [(5, False), (500, True)])
def test_in_a_large_domain_the_facts_choose_the_evaluator(core, is_dense, sample, monkeypatch):
    monkeypatch.setattr("gramlog.kb.native.plan._SAMPLE", sample)
    ring = [(n, (n + 1) % core) for n in range(core)]
    strays = [(-n, -n - 3000) for n in range(1, 3000)]
    edges = FactTable(2, Limits(), ring + strays)
    model = NativePlan(Program(CLOSURE).clauses, Limits()).run({"edge": edges})
    assert (model.chains is not None) == is_dense
    assert len(model.packed("path")) == core**2 + len(strays)


@pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")
def test_each_way_of_printing_spells_every_constant(cli, tmp_path):
    rows = in_order([(text, n) for text in ODD for n in (-LARGEST_INTEGER, 0)])
    facts = [f"p({write_constant(text)},{n})." for text, n in rows]
    (tmp_path / "p.dl").write_text("\n".join(reversed(facts)), "utf-8")
    assert cli("run", "p.dl").out.splitlines() == facts
    assert cli("run", "p.dl", "p(X,N)").out.splitlines() == [
        f"X = {write_constant(text)}, N = {n}" for text, n in rows
    ]
    assert cli("run", "p.dl", "p(X,N)", "--json").out.splitlines() == [
        json.dumps({"X": text, "N": n}, ensure_ascii=False) for text, n in rows
    ]
    (tmp_path / "facts").mkdir()
    assert cli("run", "p.dl", "p(X,N)", "--tsv", "-o", "facts/q.tsv").status == 0
    assert list(Program().table("q(X,N)", tmp_path / "facts")) == rows


def test_a_long_table_of_many_names_is_printed_whole(cli, tmp_path):
    lines = [f"from{n * 7919 % 20_011}\tto{n}\n" for n in range(20_000)]
    (tmp_path / "edge.tsv").write_text("".join(lines))
    assert cli("run", "-", "--facts", ".", "--tsv", stdin="?- edge(X,Y).").out == "".join(
        sorted(lines)
    )


@pytest.mark.parametrize(
    ("text", "out"),
    [
        ("p(1,a). q(X) :- p(X,_). r :- q(1).", "q\t1\nr\n"),
        ("p(1,a). ?- p(X,Y). ?- p(1,_).", "p(X,Y)\t1\ta\np(1,_)\n"),
        ("p. ?- p.", "()\n"),
    ],
)
def test_tsv_says_whose_row_it_is_if_there_are_several(cli, text, out):
    assert cli("run", "-", "--tsv", stdin=text) == (0, out, "")


def test_tsv_has_no_place_for_proofs(cli):
    outcome = cli("run", "-", "p", "--tsv", "--why", stdin="p.")
    assert (outcome.status, "--why" in outcome.err) == (2, True)


@pytest.mark.parametrize(
    "edges",
    [
        np.array([[2, 3], [1, 2]], np.uint8),
        np.array([[2, 1], [3, 2]]).T,
        np.array([(2, 3), (1, 2)], [("from", int), ("to", int)]),
        pd.DataFrame({"from": [2, 1], "to": pd.array([3, 2], "Int64")}, index=["x", "y"]),
        Program("e(2,3). e(1,2).").table("e(X,Y)"),
    ],
)
def test_arrays_and_frames_go_in_and_come_out(edges):
    table = Program(CLOSURE).table("path(X,Y)", {"edge": edges})
    assert table.to_numpy().dtype == np.int64
    assert table.to_numpy().tolist() == [[1, 2], [1, 3], [2, 3]]
    assert table.to_pandas().to_dict("list") == {"X": [1, 1, 2], "Y": [2, 3, 3]}


def test_a_frame_may_mix_words_and_numbers():
    ages = pd.DataFrame({"name": pd.Categorical(["Zoe\u0308", "Al"]), "age": [41, 7]})
    table = Program().table("age(N,A), A > 40", {"age": ages})
    assert table.to_numpy().tolist() == [["Zoë", 41]]
    assert table.to_pandas()["A"].dtype == np.int64


@pytest.mark.parametrize(
    ("edges", "cause"),
    [
        (pd.DataFrame({"a": [1, 2], "b": [2, None]}), "lack a value in column b, row 1"),
        (np.array([[1.5, 2]]), "strings and integers"),
        (np.array([[True, False]]), "strings and integers"),
        (np.array([[2**63, 1]], np.uint64), "an integer past"),
        (np.zeros((1, 3), int), "has 2 arguments"),
        (np.zeros((1, 2, 2), int), "one or two dimensions"),
    ],
)
def test_bad_arrays(edges, cause):
    with pytest.raises(GramlogError, match=cause):
        Program(CLOSURE).run({"edge": edges})


@pytest.mark.parametrize("stride", [1, 7919])
@pytest.mark.parametrize(
    ("limits", "flag"), [(Limits(facts=90_000), "--max-facts"), (Limits(memory=3), "--max-memory")]
)
def test_limits_bind_tables(stride, limits, flag):
    nodes = np.arange(3000) * stride % 3001
    with pytest.raises(LimitError, match=flag):
        Program(CLOSURE, limits=limits).table("path(X,Y)", {"edge": np.c_[nodes[:-1], nodes[1:]]})
