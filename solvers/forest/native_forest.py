"""Read the forest of a fact off a model of the native engine.

Its edges are the ground instances of tagged clauses. The children of an edge are the atoms, at most
two, whose predicates head tagged clauses. All else in a body is a guard.
"""

from gramlog.kb.language.terms import Row
from gramlog.kb.native.chain_dense import diagonals_of, is_dense
from gramlog.kb.native.plan import NativeModel
from gramlog.solvers.forest.dense_forest import DenseForest
from gramlog.solvers.forest.hypergraph import Hypergraph
from gramlog.solvers.forest.row_forest import RowForest
from gramlog.solvers.forest.stored_forest import StoredForest


def native_forest(
    model: NativeModel, predicate: str, row: Row, *, redundant_guards: bool = False
) -> Hypergraph:
    """The root is `predicate(*row)`, which must hold.

    `redundant_guards` promises that the root has the same derivations with no guards, as with those
    of prediction and lookahead. Only the input still limits where an empty span may be.
    """
    if chains := model.chain_run(predicate):
        start, end = row
        if is_dense(chains) and (diagonals := diagonals_of(chains, redundant_guards)):
            return DenseForest(diagonals, predicate, start, end)
        return RowForest(chains, predicate, start, end, redundant_guards)
    assert model.joins is not None
    return StoredForest(model.joins, predicate, row)
