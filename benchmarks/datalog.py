"""Classic Datalog programs against DuckDB on one thread, as whole processes.

Each contender reads a TSV file and writes the sorted answers as TSV. The two texts must be equal.
The inputs are made here, so the races need only `pip install duckdb`.
"""

import hashlib
import random
import sys
from collections.abc import Callable, Sequence
from functools import partial
from importlib.util import find_spec
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import GRAMLOG, Race, Unavailable, process

Edges = Sequence[tuple[object, object]]


class Problem(NamedTuple):
    edges: Callable[[random.Random], Edges]
    rules: str
    goal: str
    query: str  # over the table edge(a,b)
    column_type: str = "INTEGER"


_CLOSURE = "path(X,Y) :- edge(X,Y).  path(X,Z) :- path(X,Y), edge(Y,Z)."
_CLOSURE_QUERY = """
    WITH RECURSIVE path(a,b) AS (
        SELECT a, b FROM edge UNION SELECT p.a, e.b FROM path p JOIN edge e ON p.b = e.a
    ) SELECT * FROM path
"""
_SAME_GENERATION = """
    same(X,Y) :- edge(P,X), edge(P,Y), X != Y.
    same(X,Y) :- edge(A,X), same(A,B), edge(B,Y).
"""
# In a tree no pair is found twice, so DuckDB is spared the search for repeats.
_SAME_GENERATION_QUERY = """
    WITH RECURSIVE same(a,b) AS (
        SELECT x.b, y.b FROM edge x JOIN edge y ON x.a = y.a AND x.b != y.b
        UNION ALL SELECT x.b, y.b FROM same s JOIN edge x ON x.a = s.a JOIN edge y ON y.a = s.b
    ) SELECT * FROM same
"""
_TRIANGLES = "triangle(X,Y,Z) :- edge(X,Y), edge(Y,Z), edge(Z,X)."
_TRIANGLES_QUERY = """
    SELECT x.a, y.a, z.a FROM edge x, edge y, edge z WHERE x.b = y.a AND y.b = z.a AND z.b = x.a
"""
_DUCKDB = """
import duckdb, sys
query, kind = sys.argv[1:]
duckdb.connect(config={"threads": 1}).execute(f'''
    SET enable_progress_bar = false;
    CREATE TABLE edge AS FROM read_csv(
        'facts/edge.tsv', delim='\t', header=false, auto_detect=false,
        columns={{a: {kind}, b: {kind}}}
    );
    COPY ({query} ORDER BY ALL) TO '/dev/stdout' (DELIMITER '\t', HEADER false, USE_TMP_FILE false)
''')
"""


def _uniform(count: int, nodes: int, rng: random.Random) -> Edges:
    pairs = ((rng.randrange(nodes), rng.randrange(nodes)) for _ in range(count))
    return list(dict.fromkeys(pairs))


def _named(rng: random.Random) -> Edges:
    return [(f"n{a}", f"n{b}") for a, b in _uniform(500_000, 1_000_000, rng)]


def _tree(rng: random.Random) -> Edges:
    return [(rng.randrange(child), child) for child in range(1, 3000)]


def _skewed(rng: random.Random) -> Edges:
    """The n-th node has a share of the edges' ends that falls as n to the power 0.7."""
    nodes = rng.sample(range(20_000), 20_000)
    shares = list(accumulate(rank**-0.7 for rank in range(1, len(nodes) + 1)))
    edges: dict[tuple[int, int], None] = {}
    while len(edges) < 200_000:
        start, end = rng.choices(nodes, cum_weights=shares, k=2)
        edges[start, end] = None
    return list(edges)


PROBLEMS = {
    "closure of 4,400 edges on 1,100 nodes": Problem(
        partial(_uniform, 4400, 1100), _CLOSURE, "path(X,Y)", _CLOSURE_QUERY
    ),
    "closure of 500,000 edges on a million nodes": Problem(
        partial(_uniform, 500_000, 1_000_000), _CLOSURE, "path(X,Y)", _CLOSURE_QUERY
    ),
    "the same, with names for nodes": Problem(
        _named, _CLOSURE, "path(X,Y)", _CLOSURE_QUERY, "VARCHAR"
    ),
    "same generation in a tree of 3,000": Problem(
        _tree, _SAME_GENERATION, "same(X,Y)", _SAME_GENERATION_QUERY
    ),
    "triangles in 200,000 skewed edges": Problem(
        _skewed, _TRIANGLES, "triangle(X,Y,Z)", _TRIANGLES_QUERY
    ),
}


def races() -> list[Race]:
    return [
        Race(
            name,
            process("gramlog run", partial(_ours, problem), _digest),
            process("DuckDB", partial(_duckdb, problem), _digest),
            within=1.25,
            memory_within=1.25,
        )
        for name, problem in PROBLEMS.items()
    ]


def _digest(output: str) -> str:
    assert output.count("\n") > 10_000
    return hashlib.sha256(output.encode()).hexdigest()


def _write_edges(problem: Problem, folder: Path) -> None:
    (folder / "facts").mkdir()
    lines = (f"{start}\t{end}\n" for start, end in problem.edges(random.Random(0)))
    (folder / "facts/edge.tsv").write_text("".join(lines))


def _ours(problem: Problem, folder: Path) -> list[str]:
    _write_edges(problem, folder)
    (folder / "rules.dl").write_text(problem.rules)
    return [*GRAMLOG, "run", "rules.dl", problem.goal, "--facts", "facts", "--tsv"]


def _duckdb(problem: Problem, folder: Path) -> list[str]:
    if not find_spec("duckdb"):
        raise Unavailable("duckdb is not installed")
    _write_edges(problem, folder)
    return [sys.executable, "-c", _DUCKDB, problem.query, problem.column_type]
