"""Parse a bilexical grammar in time O(n^4), after Eisner and Satta (1999).

As they stand, rules for n heads and n dependents each range over three positions. So a dependent
first becomes a hook, which knows the phrase that it will attach to and has forgotten its own head.

    V[eat] -> V[eat] N[rice]        hook(I,K) :- 'N[rice]'(I,K).
    V[eat] -> V[eat] P[with]        hook(I,K) :- 'P[with]'(I,K).
                                    'V[eat]'(I,K) :- 'V[eat]'(I,J), hook(J,K).

That makes n^2 clauses over two positions and n over three, all of which suit bit rows. A sentence
is parsed with only the clauses whose words it has, so the rest of the lexicon costs it nothing.
Each child past a rule's second adds 1 to the exponent.
Automata, surprisal and rejections take the whole grammar as a plain context-free one.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence, Set
from functools import cache

from gramlog.base.collector import collector_paused
from gramlog.base.limits import Limits
from gramlog.base.names import Names
from gramlog.compiler.deduction import (
    BUILT_IN,
    GRAMMATICAL,
    DeductionSystem,
    DerivationStep,
    PredicateCategory,
    at_any_position,
    whole_input,
)
from gramlog.compiler.productions import HELPER
from gramlog.grammars.bilexical.rules import head_place, symbol_of
from gramlog.grammars.pmcfg import Pmcfg, Rule
from gramlog.kb.language.terms import Atom, Clause, Var

_I, _J, _K = map(Var, "IJK")
_WHOLE, _LEFT, _RIGHT = (_I, _K), (_I, _J), (_J, _K)
_FIRST, _LAST = 0, -1

_Part = str | tuple[str]
"""A predicate, or in a tuple a word."""

_Site = tuple[str, tuple[_Part, ...], int]
"""Where a dependent attaches: the parent, the other children, and on which side of them."""


@collector_paused()
def translate(grammar: Pmcfg, strategy: str, limits: Limits) -> DeductionSystem:
    """Both strategies are bottom-up."""
    writer = _Writer(grammar)
    sides = [writer.right_side(rule) for rule in grammar.rules]
    sites = [writer.site(rule, parts) for rule, parts in zip(grammar.rules, sides, strict=True)]
    rivals = Counter(sites)
    for number, (parts, site) in enumerate(zip(sides, sites, strict=True)):
        if len(parts) > 1 and rivals[site] > 1:
            writer.add(writer.hook(site), (parts[site[2]],), DerivationStep(number))
        else:
            writer.add(site[0], parts, DerivationStep(number))
    categories = {writer.predicates[name]: PredicateCategory(name) for name in grammar.fanouts}
    clauses, start = tuple(writer.clauses), writer.predicates[grammar.start]
    by_words = _ByWords(clauses, writer.needs)
    return DeductionSystem(clauses, tuple(writer.steps), categories, start, for_words=by_words.get)


class _Writer:
    def __init__(self, grammar: Pmcfg) -> None:
        self._names = Names(BUILT_IN)
        self.predicates = {name: self._names.fresh(name) for name in grammar.fanouts}
        # Words without which a part derives nothing. The head of a whole sentence may be unspoken.
        self._words: dict[_Part, tuple[str, ...]] = {(word,): (word,) for word in grammar.words}
        for name, predicate in self.predicates.items():
            self._words[predicate] = self._words.get((symbol_of(name).word,), ())
        self._hooks: dict[_Site, str] = {}
        self._pairs: dict[tuple[_Part, _Part], str] = {}
        self._atom = cache(_atom)
        whole = whole_input(self.predicates[grammar.start])
        self.clauses, self.steps = [Clause(GRAMMATICAL, whole, 0)], [HELPER]
        self.needs: dict[tuple[str, ...], list[int]] = defaultdict(list)  # clauses, by their words
        self._position = Atom(self._names.fresh("position"), (_I,))
        if not all(rule.components[0] for rule in grammar.rules):
            for given in at_any_position(_I):
                self._append(Clause(self._position, (given,)), HELPER, ())

    def right_side(self, rule: Rule) -> tuple[_Part, ...]:
        names, body = self.predicates, rule.body
        items = rule.components[0]
        return tuple([(i,) if isinstance(i, str) else names[body[i.child]] for i in items])

    def site(self, rule: Rule, parts: tuple[_Part, ...]) -> _Site:
        parent = self.predicates[rule.head]
        return (parent, parts[1:], _FIRST) if head_place(rule) else (parent, parts[:-1], _LAST)

    def hook(self, site: _Site) -> str:
        if site not in self._hooks:
            parent, others, side = site
            name = f"{'before' if side == _FIRST else 'after'} {parent}"
            hook = self._hooks[site] = self._helper(name, [parent, *others])
            rest = self._joined(others)
            parts = (hook, rest) if side == _FIRST else (rest, hook)
            self.add(parent, parts, DerivationStep(order=(side,)))
        return self._hooks[site]

    def add(self, head: str, parts: Sequence[_Part], step: DerivationStep) -> None:
        atom = self._atom
        body: tuple[Atom, ...]
        if len(parts) > 1:
            body = atom(self._joined(parts[:-1]), _LEFT), atom(parts[-1], _RIGHT)
        else:
            body = (atom(parts[0], _WHOLE) if parts else self._position,)
        whole = atom(head, _WHOLE if parts else (_I, _I))
        self._append(Clause(whole, body, len(self.clauses)), step, (head, *parts))

    def _joined(self, parts: Sequence[_Part]) -> _Part:
        joined = parts[0]
        for part in parts[1:]:
            if (pair := (joined, part)) not in self._pairs:
                self._pairs[pair] = self._helper("children", pair)
                self.add(self._pairs[pair], pair, HELPER)
            joined = self._pairs[pair]
        return joined

    def _helper(self, name: str, parts: Iterable[_Part]) -> str:
        helper = self._names.fresh(name)
        self._words[helper] = self._words_of(parts)
        return helper

    def _words_of(self, parts: Iterable[_Part]) -> tuple[str, ...]:
        return tuple(sorted({word for part in parts for word in self._words[part]}))

    def _append(self, clause: Clause, step: DerivationStep, parts: Iterable[_Part]) -> None:
        self.needs[self._words_of(parts)].append(len(self.clauses))
        self.clauses.append(clause)
        self.steps.append(step)


def _atom(part: _Part, span: tuple[Var, Var]) -> Atom:
    return Atom(part, span) if isinstance(part, str) else Atom("word", (*part, *span))


class _ByWords:
    """A trie over the sorted words that each clause needs."""

    def __init__(self, clauses: Sequence[Clause], needs: dict[tuple[str, ...], list[int]]) -> None:
        self._clauses, self._needs = clauses, dict(needs)
        self._prefixes = {words[:length] for words in needs for length in range(len(words))}

    def get(self, words: Set[str]) -> list[Clause]:
        numbers: list[int] = []
        agenda: list[tuple[str, ...]] = [()]
        for chosen in agenda:
            numbers += self._needs.get(chosen, ())
            if chosen in self._prefixes:
                agenda += [(*chosen, word) for word in words if not chosen or word > chosen[-1]]
        return [self._clauses[number] for number in sorted(numbers)]
