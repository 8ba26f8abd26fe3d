"""Read definite clause grammars (Pereira and Warren 1980). Nothing is run.

    s --> np(N), vp(N).
    np(N) --> [W], {noun(W, N)}.        noun(tea, sg).

Goals are solved here, against the facts, so the second rule becomes np(sg) --> [tea].

Trees are counted as Prolog counts solutions, but a rule that comes out twice counts once.
"""

import re
from collections.abc import Sequence

from lark import Token

from gramlog.base.errors import GramlogError, GramlogWarning, Source
from gramlog.base.wording import with_count
from gramlog.grammars.cfg.grammar import Cfg
from gramlog.grammars.dcg.bodies import (
    GOAL,
    MEMBER,
    NONTERMINAL,
    WORD,
    BodyItem,
    alternatives,
    head_fault,
)
from gramlog.grammars.dcg.doubts import WordDoubts, undefined_nonterminals
from gramlog.grammars.dcg.encoder import TermEncoder
from gramlog.grammars.dcg.grammar import Dcg
from gramlog.grammars.dcg.program import PrologFile
from gramlog.grammars.dcg.start import Start
from gramlog.grammars.dcg.terms import Indicator, PrologTerm, string_of
from gramlog.grammars.features.backbone import Backbone
from gramlog.grammars.features.graphs import Graph, Node, count_roots, with_last_number
from gramlog.grammars.features.unification import feed, select
from gramlog.grammars.formalism import Formalism, ReadOptions
from gramlog.grammars.notation.assembly import by_line
from gramlog.grammars.notation.prolog_clauses import code_of
from gramlog.grammars.notation.repeats import Distinct, folded, repeated_rule
from gramlog.grammars.pmcfg import Pmcfg, Ref, Rule

_HEAD = re.compile(r"^[^\S\n]*[^\W\dA-Z_]", re.MULTILINE)
_TRIES_A_RULE = 100  # unifications with facts, for each rule that the limit allows
_SAME = PrologTerm(Token("VARIABLE", "X"), None)
_EQUALITY = PrologTerm(Token("SIGNS", "="), "=", (_SAME, _SAME))


def recognises(source: Source) -> bool:
    """Tell whether most rules with --> end in a full stop, and read only as Prolog."""
    if "-->" not in source.text:
        return False
    code = code_of(source)
    *clauses, _ = re.split(r"\.(?!\S)", code)
    rules = [each.split("-->") for each in clauses if "-->" in each]
    # In S --> NP VP. the left side is a variable, and in s --> np vp. a comma is missing.
    sound = sum(
        bool(_HEAD.search(sides[0])) and not re.fullmatch(r"\s*\w+(\s+\w+)+\s*", sides[-1])
        for sides in rules
    )
    has_words = re.search(r"""\[|\{|["`]|\(""", source.text) or "," in code
    return bool(has_words) and 2 * sound >= code.count("-->") > 0


def read_dcg(source: Source, options: ReadOptions) -> Formalism:
    return _Reader(source, options).read()


class _Reader:
    def __init__(self, source: Source, options: ReadOptions) -> None:
        self.source, self.options = source, options
        self.file = PrologFile(source)
        self.defined = {*self.file.facts, *self.file.procedures}
        self.encoder = TermEncoder(options.limits)
        self.heads: dict[Indicator, PrologTerm] = {}
        self.uses: dict[Indicator, PrologTerm] = {}
        self.children: dict[str, set[str]] = {}
        self.facts: dict[Indicator, list[Graph]] = {}
        self.solved: list[tuple[PrologTerm, list[BodyItem], list[Graph]]] = []
        self.doubts = WordDoubts(source, options.letters)
        self.generated = self.tries = 0

    def read(self) -> Formalism:
        if not self.file.rules:
            message = "this grammar is empty: it has no rules such as s --> np, vp."
            raise GramlogError(message, self.source.at(1))
        for rule in self.file.rules:
            self._add(*rule.arguments)
        start, guesses = Start(self.file, self.heads, self.children).choose(self.options.start)
        name, goal = str(start.value), self._category(start, self.source)
        rules = self._rules()
        undefined = folded([*undefined_nonterminals(self.file, self.heads, self.uses, start)])
        doubts = [*self.doubts.warnings(), *self._idle_clauses(start)]
        warnings = by_line(self.file.warnings, rules.warnings, guesses, undefined, doubts)
        if not any(arity for _, arity in (*self.heads, *self.uses)):
            plain = tuple(rule._replace(origin=None) for rule in rules.kept)
            return Cfg(Pmcfg(name, plain, False, self.source), warnings=warnings)
        signature = self.encoder.signature()
        backbone = Backbone(name, rules.kept, False, self.source, signature=signature, goal=goal)
        return Dcg(backbone, warnings=warnings)

    def _idle_clauses(self, start: PrologTerm) -> list[GramlogWarning]:
        """Warn of the clauses whose goals no facts satisfy, and refuse a start with only those."""
        live = [head for head, _, graphs in self.solved if graphs]
        fault = "no facts satisfy the goals of this rule, so it never applies"
        if all(head.indicator != start.indicator for head in live):
            assert start.indicator is not None
            message = f"{fault}, and the start symbol has no other"
            raise self._fault(message, self.heads[start.indicator])
        applied = set(map(id, live))
        idle = {id(head): head for head, _, _ in self.solved if id(head) not in applied}
        places = [self.source.at_token(head.token) for head in idle.values()]
        return [GramlogWarning(with_count(fault, len(places)), place) for place in places[:1]]

    def _add(self, head: PrologTerm, body: PrologTerm) -> None:
        if fault := head_fault(head):
            raise self._fault(fault, head)
        assert head.indicator is not None
        self.heads.setdefault(head.indicator, head)
        children = self.children.setdefault(str(head.value), set())
        self.generated -= 1  # the first alternative is written, not generated
        for parts in alternatives(body, self.source, self.defined):
            for role, term in parts:
                if role == NONTERMINAL and term.indicator:
                    self.uses.setdefault(term.indicator, term)
                    children.add(term.indicator[0])
            self.doubts.note(parts)
            graphs = self._solve(head, parts)
            self.solved.append((head, [part for part in parts if part.role != GOAL], graphs))
            self.generated += len(graphs) or 1
            self._allow(0, head)

    def _solve(self, head: PrologTerm, parts: Sequence[BodyItem]) -> list[Graph]:
        """Give the rule's graph for each way in which the facts satisfy its goals."""
        goals = [term for role, term in parts if role == GOAL]
        items = [(term, role == NONTERMINAL) for role, term in parts if role != GOAL]
        roots = [*((goal, True) for goal in goals), *items, (head, True)]
        whole = self.encoder.terms(roots, self.source)
        graphs = [select(whole, range(count_roots(whole)))]
        for goal in goals:
            facts, found = self._facts(goal), dict[Graph, None]()
            self.tries += len(facts) * len(graphs)
            for fact in facts:
                self._allow(len(found), goal)
                found |= dict.fromkeys(feed(graphs, fact))
            graphs = list(found)
        return graphs

    def _facts(self, goal: PrologTerm) -> list[Graph]:
        called = goal.indicator
        assert called is not None
        if called not in self.facts:
            facts = [_EQUALITY] if called == _EQUALITY.indicator else self.file.facts.get(called)
            if not facts or called in self.file.procedures:
                cause = "this file has no such fact"
                if called == MEMBER:
                    cause = "its list must be written out, as in member(X, [a, b])"
                if head := self.file.procedures.get(called):
                    cause = f"its clause on line {head.token.line} is no plain fact"
                raise self._fault(
                    f"the goal {called[0]}/{called[1]} is not supported: {cause}, and nothing is "
                    "run; a goal must be a unification (=) or a call of facts in the same file, "
                    "such as noun(tea)",
                    goal,
                )
            self.facts[called] = [self._category(fact, self.source) for fact in facts]
        return self.facts[called]

    def _category(self, term: PrologTerm, source: Source) -> Graph:
        return select(self.encoder.terms([(term, True)], source), [0])

    def _allow(self, more: int, term: PrologTerm) -> None:
        limits = self.options.limits
        if max(self.generated + more, self.tries // _TRIES_A_RULE) > limits.rules:
            cause = "alternatives and goals multiply"
            raise limits.reached("rules", cause, self.source.at_token(term.token))

    def _rules(self) -> Distinct[Rule]:
        signature, rules = self.encoder.signature(), Distinct(self.source, False, repeated_rule)
        clause_of: dict[object, PrologTerm] = {}
        for head, parts, graphs in self.solved:
            body = tuple(str(term.value) for role, term in parts if role == NONTERMINAL)
            for graph in graphs:
                refs = (Ref(child, 0) for child in range(len(body)))
                values = signature.decode(graph, len(parts))
                items = tuple(
                    self._word(term, value) if role == WORD else next(refs)
                    for (role, term), value in zip(parts, values, strict=True)
                )
                key = items, select(graph, [n for n in range(len(parts) + 1) if _calls(parts, n)])
                if clause_of.get(key) is not head:  # one clause may give a rule in several ways
                    clause_of[key] = head
                    self.encoder.require_room(len(rules), self.source)
                    line, origin = head.token.line or 1, with_last_number(graph, len(rules))
                    rules.add(key, Rule(str(head.value), body, (items,), line=line, origin=origin))
        return rules

    def _word(self, term: PrologTerm, value: object) -> str:
        if isinstance(value, Node) and value.features is None:
            name = "W" if term.token == "_" else term.token
            raise self._fault(
                f"the variable {term.token} would match any word, which is not supported; list its "
                f"words with facts, as in [{name}], {{noun({name})}}, or quote it if it is a word",
                term,
            )
        word = str(value) if string_of(value) is None else string_of(value)
        if isinstance(value, Node) or not word:
            message = "a word must be an atom or a number, with some text; no word is written []"
            raise self._fault(message, term)
        return word

    def _fault(self, message: str, term: PrologTerm) -> GramlogError:
        return GramlogError(message, self.source.at_token(term.token))


def _calls(parts: Sequence[BodyItem], root: int) -> bool:
    return root == len(parts) or parts[root].role == NONTERMINAL
