"""Write each FIRST and FOLLOW set as a predicate, and leave it to the engine to close them.

    S -> NP VP          begins_S(I) :- begins_NP(I).        ends_NP(I) :- begins_VP(I).
    NP -> 'tea'         begins_NP(I) :- word(tea,I,_).      ends_VP(I) :- ends_S(I).

`begins_A` spares hopeless predictions. `ends_A` spares hopeless completions, without which right
recursion would take quadratic time.
"""

from gramlog.base.records import maker
from gramlog.compiler.context_free.binary import BinaryCfg
from gramlog.compiler.lookahead import HERE, FirstAndFollow, comes_next
from gramlog.kb.language.terms import Atom, Clause

_atom, _clause = maker(Atom), maker(Clause)


class SpanGuards:
    """`begins` and `ends` name the guards of each symbol. The grammar must be trimmed."""

    def __init__(self, grammar: BinaryCfg) -> None:
        self._grammar, self._sets = grammar, FirstAndFollow(grammar.written)
        fresh, predicates = grammar.names.fresh, grammar.predicates
        self._firsts = {head: fresh(f"begins_{predicates[head]}") for head in self._sets.symbols}
        self.ends = {head: fresh(f"ends_{predicates[head]}") for head in self._sets.symbols}
        # What may be empty needs no first word, so it has no such guard.
        self.begins = {
            head: guard for head, guard in self._firsts.items() if not self._sets.is_nullable(head)
        }

    def clauses(self) -> list[Clause]:
        sets, start = self._sets, self._grammar.start
        atoms = {sets.first(head): _atom((name, HERE)) for head, name in self._firsts.items()}
        atoms |= {sets.follow(head): _atom((name, HERE)) for head, name in self.ends.items()}
        bodies: dict[int | str, tuple[Atom]] = {number: (atom,) for number, atom in atoms.items()}
        clauses = []
        for whole, part in dict.fromkeys(sets.inclusions(self._grammar.written)):
            if isinstance(part, str) and part not in bodies:
                bodies[part] = (comes_next(part),)
            if whole != part:
                clauses.append(_clause((atoms[whole], bodies[part], -1, 0, 0)))
        if start in self.ends:
            clauses.append(Clause(atoms[sets.follow(start)], (comes_next(None),)))
        return clauses

    def lifted_at(self, positions: str) -> list[Clause]:
        """Make every guard hold wherever this predicate does, as if any word were next."""
        body = (Atom(positions, HERE),)
        guards = (*self.begins.values(), *self.ends.values())
        return [Clause(Atom(guard, HERE), body) for guard in guards]
