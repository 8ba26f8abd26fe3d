"""Earley's clauses, extended to tell which words may follow a viable prefix.

A site is a relation of the positions at which some item waits for a word. Lookahead hides the
sites of all words but the next, so at a position marked `open` every lookahead guard holds.

    VP(I,K) :- VP_1(I,J), word(now,J,K).        waits_1(J) :- VP_1(I,J).
"""

from collections import defaultdict
from typing import NamedTuple

from gramlog.base.collector import collector_paused
from gramlog.compiler.context_free.binary import BinaryCfg
from gramlog.compiler.context_free.clauses import deduction_system
from gramlog.compiler.context_free.guards import SpanGuards
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.kb.language.families import Family
from gramlog.kb.language.terms import Atom, Clause, Literal


class SiteProgram(NamedTuple):
    clauses: list[Clause]  # with families
    sentence: str  # the start symbol's predicate
    open: str
    sites: dict[str, list[str]]  # by word


@collector_paused()
def site_program(grammar: Pmcfg) -> SiteProgram:
    binary = BinaryCfg(grammar, trimmed=True, with_families=True)
    guards = SpanGuards(binary)
    clauses = [each for each in deduction_system(binary, "earley", guards).clauses if each.tag]
    named: dict[tuple[Literal, ...], Atom] = {}
    sites = defaultdict(list)
    for clause in clauses:
        for place, atom in enumerate(clause.body if clause.tag > 0 else ()):
            if isinstance(atom, Atom) and atom.predicate == "word":
                before = clause.body[:place]
                if before not in named:
                    name = binary.names.fresh(f"waits_{len(named) + 1}")
                    named[before] = Atom(name, atom.args[1:2])
                word = atom.args[0]
                for each in word.members if isinstance(word, Family) else [str(word)]:
                    sites[each].append(named[before].predicate)
    clauses += (Clause(site, before) for before, site in named.items())
    is_open = binary.names.fresh("open")
    clauses += guards.lifted_at(is_open)
    return SiteProgram(clauses, binary.predicates[binary.start], is_open, dict(sites))
