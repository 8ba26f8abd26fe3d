from gramlog.kb.language.terms import Row
from gramlog.solvers.forest.viterbi import Viterbi

def near_best(viterbi: Viterbi, margin: float) -> list[tuple[str, Row]]: ...
