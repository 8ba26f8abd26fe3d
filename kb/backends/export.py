"""Write clauses and facts as a program for another system, with the same model."""

from collections.abc import Sequence

from gramlog.base.errors import GramlogError, did_you_mean
from gramlog.kb.backends.naming import Interface
from gramlog.kb.backends.to_clingo import write_clingo
from gramlog.kb.backends.to_prolog import write_prolog
from gramlog.kb.backends.to_pydatalog import write_pydatalog
from gramlog.kb.language.terms import Atom, Call, Clause
from gramlog.kb.language.writer import write_clause
from gramlog.kb.model import Facts


def _write_datalog(clauses: Sequence[Clause], interface: Interface) -> str:
    return "".join(write_clause(clause) + "\n" for clause in clauses)


_WRITERS = {
    "datalog": _write_datalog,
    "prolog": write_prolog,
    "clingo": write_clingo,
    "pydatalog": write_pydatalog,
}
TARGETS = tuple(_WRITERS)


def export(
    clauses: Sequence[Clause], to: str, interface: Interface, facts: Facts | None = None
) -> str:
    """The clauses must be safe and stratified."""
    if to not in _WRITERS:
        hint = did_you_mean(to, TARGETS) or f"; the targets are {', '.join(TARGETS)}"
        raise GramlogError(f"cannot export to {to}{hint}")
    given = [Clause(Atom(name, tuple(row))) for name, rows in (facts or {}).items() for row in rows]
    call = next((part for each in clauses for part in each.body if isinstance(part, Call)), None)
    if call and to != "datalog":
        raise GramlogError(
            f"{to} lacks the function @{call.name}{interface.functions_purpose}; "
            "--to datalog shows the clauses"
        )
    comment = interface.functions_comment if call else ""
    return comment + _WRITERS[to]([*clauses, *given], interface)
