from gramlog.kb.native.chain_layout import ChainTables
from gramlog.kb.native.chain_shapes import ChainClauses

def plan_chains(chains: ChainClauses) -> ChainTables: ...
