from collections.abc import Sequence

from gramlog.kb.language.terms import Clause
from gramlog.kb.native.chain_shapes import ChainClauses

def find_chains(clauses: Sequence[Clause]) -> ChainClauses: ...
