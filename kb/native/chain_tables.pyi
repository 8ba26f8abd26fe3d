from gramlog.kb.native.chain_layout import ChainLayout, ChainTables

class ChainProgram:
    layout: ChainLayout
    goal: str | None
    def __init__(self, tables: ChainTables) -> None: ...
