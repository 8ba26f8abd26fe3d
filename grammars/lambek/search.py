r"""Memoised focused proof search. It finds one proof for each reading, and its table is a grammar.

A goal with a slash assumes its argument at once. Any other is a pair, or is reached by applying one
item to the arguments beside it (Hepple 1990; Andreoli 1992), so the proofs are the long normal
lambda terms. A word's category is chosen only when it is applied, so entries do not multiply.

Focusing alone leaves open when a product is taken apart. Here that is done as early as it can be,
leftmost first: what is taken apart must hold an item that is still *fresh*, and makes stale all to
its left. Items in the premises of any other step are stale, and only new hypotheses are fresh.

A product is in a downward scope if both its halves are. That is not yet known when it is taken
apart, so where it matters it is guessed, and each half checks the guess when it is used.

A sequent is tried only if each atom can be supplied as often as it is needed (van Benthem 1986).

The problem is NP-complete, so each inference that is tried counts towards --max-rules.
"""

from collections import defaultdict
from collections.abc import Generator, Hashable, Iterable, Sequence
from itertools import accumulate
from operator import or_
from typing import NamedTuple

from gramlog.base.graphs import reachable
from gramlog.base.limits import Limits
from gramlog.grammars.lambek import entries as steps
from gramlog.grammars.lambek.categories import (
    DOWNWARD,
    OVER,
    PRODUCT,
    Compound,
    is_product,
    signed_atoms,
    split,
    unmarked,
)
from gramlog.grammars.lambek.entries import LambekEntry, LambekListing, ProofStep, lowered
from gramlog.grammars.pmcfg import Rule

_APPLIED = -1  # the goal is reached by elimination alone
_FIELD = 40  # bits for the count of each atom, so that one sum and one test serve them all
_FIELDS = 31  # further atoms share these, and only their totals are tested
_ITEMS_A_STEP = 4
_SCOPES_OF_HALVES = (True, True), (True, False), (False, None)  # None is either

_Sequent = tuple[tuple[int, ...], str, int, bool]
"""Items, a goal, a bit for each fresh item or else _APPLIED, and if it is in a downward scope."""

_Way = tuple[ProofStep | None, tuple[_Sequent, ...]]
_Attempt = Generator[_Sequent, bool, None]  # it is told whether each premise is provable


class _Item(NamedTuple):
    """A word, a hypothesis or half of a product."""

    ways: dict[str, list[_Way]]  # by category
    reach: int  # a bit for each category that it has before or after an argument
    fewest: int  # of each atom that it supplies
    most: int
    licensed: bool | None  # the guess that a half must bear out
    minds_scope: bool


def proof_rules(
    listing: LambekListing, words: Sequence[str], limits: Limits
) -> tuple[list[Rule], dict[str, str]]:
    """Give rules with a derivation for each reading, and their labels. "" stands for any word."""
    search = _Search(listing, dict.fromkeys(words), limits)
    table, roots = search.table, filter(None, [search.proved(words)])
    used = reachable(roots, lambda goal: (each for _, below in table[goal] for each in below))
    names = {
        goal: f"{unmarked(goal[1])} {n}" if n else listing.start for n, goal in enumerate(used)
    }
    labels = {name: unmarked(goal[1]) for goal, name in names.items()}
    rules = []
    for goal in used:
        for step, below in table[goal]:
            rules.append(lowered(names[goal], tuple(map(names.__getitem__, below)), step))
    return rules, labels


class _Search:
    def __init__(self, listing: LambekListing, words: Iterable[str], limits: Limits) -> None:
        self.table: dict[_Sequent, list[_Way]] = {}
        self._listing, self._limits, self._work = listing, limits, 0
        self._items: list[_Item] = []
        self._numbers: dict[Hashable, int] = {}
        self._bits: dict[str, int] = {}
        self._functions: dict[str, list[tuple[str, Compound]]] = defaultdict(list)  # by result
        entries: dict[str, Sequence[LambekEntry]] = {
            word: listing.by_word[word] if word else listing.entries for word in words
        }
        used = [entry for each in entries.values() for entry in each]
        self._index(dict.fromkeys(entry.category for entry in used))
        for word, each in entries.items():
            self._item(word, [(ProofStep(steps.WORD, e.category, e), ()) for e in each])
        self._needs_licences = any(item.minds_scope for item in self._items)

    def _index(self, categories: Iterable[str]) -> None:
        """Number the categories that an item can have, and give each atom its field of bits."""

        def parts(signed: tuple[str, bool]) -> list[tuple[str, bool]]:
            category, is_had = signed
            if (found := split(category)) is None:
                return []
            is_pair = found.connective == PRODUCT
            return [(found.result, is_had), (found.argument, is_had == is_pair)]

        signed = reachable([(self._listing.start, False), *((c, True) for c in categories)], parts)
        for category in (category for category, is_had in signed if is_had):
            self._bits[category] = 1 << len(self._bits)
            if (found := split(category)) and found.connective != PRODUCT:
                self._functions[found.result].append((category, found))
        self._products = list(filter(is_product, self._bits))
        atoms = dict.fromkeys(category for category, _ in signed if not split(category))
        self._units = {atom: 1 << _FIELD * (n % _FIELDS) for n, atom in enumerate(atoms)}
        self._guards = sum(set(self._units.values())) << _FIELD - 1
        self._counts: dict[str, int] = {}
        for category, _ in signed:
            self._spend(len(category) // 20)
            self._counts[category] = sum(self._units[a] * n for a, n in signed_atoms(category))

    def _item(
        self,
        key: Hashable,
        ways: Sequence[tuple[ProofStep, tuple[_Sequent, ...]]],
        licensed: bool | None = None,
    ) -> int:
        if key not in self._numbers:
            by_category: dict[str, list[_Way]] = {}
            for way in ways:
                by_category.setdefault(way[0].category, []).append(way)
            counts: dict[str, list[int]] = defaultdict(lambda: [0] * len(by_category))
            for n, category in enumerate(by_category):
                for atom, sign in signed_atoms(category):
                    counts[atom][n] += sign
            fewest, most = (
                sum(self._units[atom] * pick(each) for atom, each in counts.items())
                for pick in (min, max)
            )
            reach = sum(self._bits[each] for each in reachable(by_category, _results))
            self._numbers[key] = len(self._items)
            minds_scope = licensed is not None or any(self._is_polar(step) for step, _ in ways)
            self._items.append(_Item(by_category, reach, fewest, most, licensed, minds_scope))
        return self._numbers[key]

    def _is_polar(self, step: ProofStep | None) -> bool:
        return bool(step and step.entry and step.entry.word in self._listing.polarity_items)

    def _assumed(
        self, name: str, category: str, *whole: _Sequent, licensed: bool | None = None
    ) -> int:
        ways = [(ProofStep(name, category), whole)]
        return self._item((name, category, whole, licensed), ways, licensed)

    def proved(self, words: Sequence[str]) -> _Sequent | None:
        items = tuple(self._numbers[word] for word in words)
        if not (items or self._listing.empty_left_sides):
            return None
        root = self._goal(items, self._listing.start, False, (1 << len(items)) - 1)
        stack = [(root, self._attempt(root))]
        answer: bool | None = None
        while stack:
            try:
                premise = stack[-1][1].send(answer)  # type: ignore[arg-type]
            except StopIteration:
                answer = bool(self.table[stack.pop()[0]])
                continue
            self._spend(1)
            if premise in self.table:
                answer = bool(self.table[premise])
            else:
                stack.append((premise, self._attempt(premise)))
                answer = None
        return root if self.table[root] else None

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > self._limits.rules:
            raise self._limits.reached("rules", "the search for a proof grows too large")

    def _goal(self, items: tuple[int, ...], goal: str, licensed: bool, fresh: int = 0) -> _Sequent:
        fresh = fresh if self._products else 0
        return items, goal, fresh if fresh or goal not in self._units else _APPLIED, licensed

    def _attempt(self, sequent: _Sequent) -> _Attempt:
        """Each premise is smaller than its conclusion, so none is asked for while it is open."""
        items, goal, fresh, licensed = sequent
        ways = self.table[sequent] = []
        self._spend(len(items) // _ITEMS_A_STEP)
        parts = split(goal)
        if fresh == _APPLIED:
            options = self._applications(sequent)
        elif parts and parts.connective != PRODUCT:
            assumed = (self._assumed(steps.HYPOTHESIS, parts.argument),)
            if parts.connective == OVER:
                name, items, fresh = steps.OVER_I, items + assumed, fresh | 1 << len(items)
            else:
                name, items, fresh = steps.UNDER_I, assumed + items, fresh << 1 | 1
            premise = self._goal(items, parts.result, licensed, fresh)
            options = [((ProofStep(name, goal), (premise,)), (premise,))]
        else:
            options = self._with_products(sequent)
        for way, premises in options:
            for premise in premises:
                if not (yield premise):
                    break
            else:
                ways.append(way)

    def _balances(self, items: tuple[int, ...]) -> tuple[list[int], list[int]]:
        chosen = [self._items[item] for item in items]
        fewest = list(accumulate([each.fewest for each in chosen], initial=0))
        return fewest, list(accumulate([each.most for each in chosen], initial=0))

    def _fits(self, sums: tuple[list[int], list[int]], start: int, end: int, goal: str) -> bool:
        (fewest, most), count, guards = sums, self._counts[goal], self._guards
        above = guards + count - fewest[end] + fewest[start]
        return above & (guards + most[end] - most[start] - count) & guards == guards

    def _applications(self, sequent: _Sequent) -> Iterable[tuple[_Way, tuple[_Sequent, ...]]]:
        """Yield each way with what it needs, the function first: it bounds the argument's size."""
        items, goal, _, licensed = sequent
        size = len(items)
        if size == 1 and (only := self._items[items[0]]).licensed in (None, licensed):
            for way in only.ways.get(goal, ()):
                if licensed or not self._is_polar(way[0]):
                    yield way, ()
        reaches = [self._items[item].reach for item in items]
        before = list(accumulate(reaches, or_, initial=0))
        after = list(accumulate(reversed(reaches), or_, initial=0))[::-1]
        sums, least = self._balances(items), not self._listing.empty_left_sides
        for category, (left, connective, mark, right) in self._functions.get(goal, ()):
            if not (bit := self._bits[category]) & before[-1]:
                continue
            self._spend(size // _ITEMS_A_STEP)
            is_over = connective == OVER
            step = ProofStep(steps.OVER_E if is_over else steps.UNDER_E, goal)
            within = licensed or (mark == DOWNWARD and self._needs_licences)
            first, second = (category, right) if is_over else (left, category)
            for cut in range(least, size + 1 - least):
                if not bit & (before if is_over else after)[cut]:
                    continue
                if self._fits(sums, 0, cut, first) and self._fits(sums, cut, size, second):
                    if is_over:
                        function = items[:cut], category, _APPLIED, licensed
                        premises = function, self._goal(items[cut:], right, within)
                        yield (step, premises), premises
                    else:
                        function = items[cut:], category, _APPLIED, licensed
                        premises = self._goal(items[:cut], left, within), function
                        yield (step, premises), premises[::-1]

    def _with_products(self, sequent: _Sequent) -> Iterable[tuple[_Way, tuple[_Sequent, ...]]]:
        items, goal, fresh, licensed = sequent
        size, sums = len(items), self._balances(items)
        if not self._fits(sums, 0, size, goal):
            return
        whole = (n for n, item in enumerate(items) if all(map(is_product, self._items[item].ways)))
        last = next(whole, size)  # a bare product is taken apart before anything to its right
        if last == size and (pair := split(goal)):
            least = not self._listing.empty_left_sides
            for cut in range(least, size + 1 - least):
                if self._fits(sums, 0, cut, pair.left) and self._fits(sums, cut, size, pair.right):
                    halves = (items[:cut], pair.left), (items[cut:], pair.right)
                    premises = tuple(self._goal(*half, licensed) for half in halves)
                    yield (ProofStep(steps.PRODUCT_I, goal), premises), premises
        elif last == size:
            premises = (self._goal(items, goal, licensed),)
            yield (None, premises), premises
        for start in range(min(last + 1, size) if fresh else 0):
            reach = 0
            self._spend((size - start) * len(self._products) // _ITEMS_A_STEP)
            for end in range(start + 1, (last if start < last else last + 1) + 1):
                reach |= self._items[items[end - 1]].reach
                for product in self._products if fresh >> start & (1 << end - start) - 1 else ():
                    if reach & self._bits[product] and self._fits(sums, start, end, product):
                        yield from self._taken_apart(sequent, start, end, product)

    def _taken_apart(
        self, sequent: _Sequent, start: int, end: int, product: str
    ) -> Iterable[tuple[_Way, tuple[_Sequent, ...]]]:
        items, goal, fresh, licensed = sequent
        pair, fresh = split(product), (fresh >> end << 2 | 3) << start
        assert pair is not None
        is_guessed = not licensed and any(self._items[n].minds_scope for n in items[start:end])
        for left, right in _SCOPES_OF_HALVES if is_guessed else [(None, None)]:
            self._spend(_ITEMS_A_STEP)
            whole = items[start:end], product, _APPLIED, licensed or bool(left and right)
            first = self._assumed(steps.FIRST, pair.left, whole, licensed=left)
            second = self._assumed(steps.SECOND, pair.right, licensed=right)
            rest = (*items[:start], first, second, *items[end:]), goal, fresh, licensed
            yield (None, (rest,)), (whole, rest)


def _results(category: str) -> list[str]:
    parts = split(category)
    return [parts.result] if parts and parts.connective != PRODUCT else []
