from collections.abc import Callable

from gramlog.grammars.finite_state.native.nets import Net

class Lookup:
    def __init__(
        self,
        net: Net,
        readable: dict[bytes, int],
        spellings: dict[int, bytes],
        after_flag: Callable[[int, int], int],
    ) -> None:
        """`after_flag` takes the numbers of the features set and of a flag; -1 bars the way."""

    def split(self, text: bytes) -> list[bytes]: ...
    def outputs(self, text: bytes) -> list[tuple[bytes, float]] | None: ...
    def table(
        self, lines: bytes, begin: int, most: int, column: Callable[[float], bytes] | None
    ) -> tuple[bytes, int, bool]: ...
