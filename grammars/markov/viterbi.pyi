from collections.abc import Callable, Sequence

class Viterbi:
    def __init__(
        self,
        tags: Sequence[str],
        is_trigram: bool,
        transitions: Callable[[int], bytes],
        emissions: Callable[[str], bytes],
    ) -> None: ...
    def best(self, words: Sequence[str]) -> tuple[tuple[str, ...], float] | None: ...
