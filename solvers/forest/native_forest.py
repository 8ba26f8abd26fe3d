"""Read the forest of a fact off a model of the native engine.

Its edges are the ground instances of tagged clauses. The children of an edge are the atoms, at most
two, whose predicates head tagged clauses. All else in a body is a guard.
"""

from gramlog.kb.language.terms import Row
from gramlog.kb.native.plan import NativeModel
from gramlog.solvers.forest.dense_forest import DenseForest, is_dense
from gramlog.solvers.forest.hypergraph import Hypergraph
from gramlog.solvers.forest.row_forest import RowForest
from gramlog.solvers.forest.stored_forest import StoredForest


def native_forest(
    model: NativeModel, predicate: str, row: Row, *, redundant_guards: bool = False
) -> Hypergraph:
    """The root is `predicate(*row)`, which must hold.

    `redundant_guards` promises that a clause's guards hold wherever its head and its other atoms
    do, as those of prediction and lookahead do. Bit rows are then spared the test.
    """
    if chains := model.chain_run(predicate):
        start, end = row
        kind = DenseForest if is_dense(chains) else RowForest
        return kind(chains, predicate, start, end, redundant_guards)
    assert model.joins is not None
    return StoredForest(model.joins, predicate, row)
