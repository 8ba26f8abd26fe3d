"""Sort the clauses of a Prolog file into grammar rules, facts, and what is passed over."""

from collections import defaultdict
from collections.abc import Sequence

from gramlog.base.errors import GramlogError, GramlogWarning, Source
from gramlog.grammars.dcg.terms import Indicator, PrologTerm, TermReader, conjuncts, elements
from gramlog.grammars.notation.prolog_clauses import CLAUSES, Bracketed, Piece, first_token
from gramlog.grammars.notation.prolog_operators import Operator

_LOADERS = ("consult", "ensure_loaded", "include", "load_files", "use_module", "reexport")
_CHANGERS = ("assert", "asserta", "assertz", "retract", "retractall", "abolish", "if")
_EXPANSIONS = (("term_expansion", 2), ("goal_expansion", 2))
_NO_FACTS = (("->", 2), ("==>", 2), (",", 2), (";", 2), ("|", 2), ("=", 2), (">", 2))


class PrologFile:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.terms = TermReader(source)
        self.rules: list[PrologTerm] = []
        self.facts: dict[Indicator, list[PrologTerm]] = defaultdict(list)
        self.procedures: dict[Indicator, PrologTerm] = {}  # the first head of each that has a body
        self.warnings: list[GramlogWarning] = []
        for clause in CLAUSES.parse(source):
            self._add(clause)

    def _add(self, clause: list[Piece]) -> None:
        if "-->" in clause:
            rule = self.terms.read(clause)
            if rule.indicator != ("-->", 2):
                raise self._no_clause(rule)
            self.rules.append(rule)
        elif clause[0] in (":-", "?-"):
            self._directive(clause[1:])
        elif necks := [at for at, piece in enumerate(clause) if at and piece in (":-", "=>")]:
            head = next(conjuncts(self.terms.read(clause[: necks[0]])))
            self.procedures.setdefault(self._indicator(head), head)
            if head.indicator in _EXPANSIONS:
                self._not_run(head.token)
        else:
            fact = self.terms.read(clause)
            self.facts[self._indicator(fact)].append(fact)

    def _indicator(self, head: PrologTerm) -> Indicator:
        if head.indicator is None or head.indicator in _NO_FACTS:
            raise self._no_clause(head)
        return head.indicator

    def _no_clause(self, term: PrologTerm) -> GramlogError:
        message = "this is no rule such as s --> np, vp. and no fact such as noun(tea)."
        return GramlogError(message, self.source.at_token(term.token))

    def _directive(self, pieces: Sequence[Piece]) -> None:
        """Obey op/3, also among a module's exports, and warn of what might change the grammar."""
        match pieces:
            case [Bracketed("[") as files, *_]:
                self._not_run(files)
        rows = [pieces]
        for row in rows:
            for name, after in zip(row, [*row[1:], None], strict=False):
                if isinstance(name, Bracketed):
                    rows.append(name.terms)
                elif not isinstance(after, Bracketed):
                    continue
                elif name == "op":
                    self._declare(self.terms.read([name, after]))
                elif name in _CHANGERS or (name in _LOADERS and after.terms[:1] != ["library"]):
                    self._not_run(name)

    def _declare(self, goal: PrologTerm) -> None:
        match goal.arguments:
            case (PrologTerm(value=int(priority)), PrologTerm(value=str(type)), names):
                for name in elements(names)[0] or [names]:
                    self.terms.declare(str(name.value), Operator(priority, type))

    def _not_run(self, piece: Piece) -> None:
        if not self.warnings:
            message = (
                "a grammar is read as data, so nothing is loaded or run, here or below; "
                "put all its rules and facts in this file"
            )
            self.warnings.append(GramlogWarning(message, self.source.at_token(first_token(piece))))
