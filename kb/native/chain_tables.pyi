from gramlog.kb.native.chain_layout import Chain, ChainLayout

class ChainProgram:
    layout: ChainLayout
    goal: str | None
    def __init__(
        self,
        layout: ChainLayout,
        end_guards: list[int],
        chains: list[Chain],
        consequences: list[Chain],
        implications: list[Chain],
    ) -> None: ...
