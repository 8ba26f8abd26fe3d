from collections.abc import Sequence

from gramlog.grammars.markov.hmm import Hmm

class Viterbi:
    def __init__(self, model: Hmm) -> None: ...
    def best(self, words: Sequence[str]) -> tuple[tuple[str, ...], float] | None: ...
