"""Clauses for the viable prefixes of the input, and the words that the grammar expects next.

They are exact even with copying, because a copy is read only after its original.
"""

from gramlog.base.collector import collector_paused
from gramlog.base.names import Names
from gramlog.compiler.deduction import BUILT_IN
from gramlog.compiler.productions import from_pmcfg, trim
from gramlog.compiler.tuples.binary import make_binary
from gramlog.compiler.tuples.copies import Copies
from gramlog.compiler.tuples.unordered_earley import UnorderedEarley
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.kb.language.terms import Atom, Clause, Var

_END = Var("I")


@collector_paused()
def prefix_program(pmcfg: Pmcfg) -> tuple[Clause, ...]:
    """Define `expects(W,I)` and `can_stop(I)`, in clauses that grow only as the grammar does.

    The first holds when I words of the input and then W begin a sentence, and the second when I
    words are one. Copying leaves them exact, as a copy is read only after its original.
    """
    productions, symbols = from_pmcfg(pmcfg)
    start = symbols.get(pmcfg.start)
    if start is None:
        return ()
    names = Names(BUILT_IN)
    copies = Copies(names)
    dotted = UnorderedEarley(make_binary(trim(productions, [start])), names, copies, "expects")
    stop = Clause(Atom("can_stop", (_END,)), (dotted.sentence(start, _END),))
    return (stop, *dotted.clauses(start), *copies.clauses("expects"))
