"""Turn character classes and exceptions into words and plain rules.

    name ::= letter+ - ('i' 'f')

Both sides of an exception are spelt out down to their words, so neither may be recursive. The
difference of their automata becomes helper rules, and its words stand directly under `name`.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, islice

from gramlog.base.errors import LimitError
from gramlog.base.graphs import components, is_cycle, reachable
from gramlog.base.limits import Limits
from gramlog.grammars.bnf.characters import Characters, as_terminals, disjoint_parts, span, union
from gramlog.grammars.bnf.expressions import Difference, Expressions
from gramlog.grammars.bnf.layout import BnfLayout
from gramlog.grammars.cfg.extended import ExtendedRule, RightSides
from gramlog.grammars.cfg.helper_symbols import helper_name
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.notation.regular import (
    EMPTY,
    Choice,
    Label,
    Regular,
    Repetition,
    Series,
    Word,
    substituted,
    symbols_in,
)
from gramlog.grammars.notation.terminals import is_regex

_Symbol = Word | Label
_Steps = dict[int, dict[int, Regular]]  # by target, and then by source


class Lowering:
    def __init__(
        self,
        rules: Sequence[ExtendedRule],
        read: Expressions,
        layout: BnfLayout,
        options: ReadOptions,
    ) -> None:
        self._layout, self._limits, self._letters = layout, options.limits, options.letters
        self._classes, self._differences = dict(read.classes), read.differences
        self._rules = list(rules)
        self._sides: dict[str, list[Regular]] = defaultdict(list)
        for rule in rules:
            self._sides[rule.head].append(rule.right)
        self._numbers = count(1)
        self._spelt: dict[_Symbol, Regular] = {}  # down to words and classes
        self._lowered: dict[_Symbol, Regular] = {}  # the exceptions
        self._automata: dict[_Symbol, tuple[_Steps, list[int]]] = {}  # spelt if another needs them

    def rules(self) -> list[ExtendedRule]:
        if not self._classes and not self._differences:
            return self._rules
        for name, difference in self._differences.items():
            try:
                self._spell_out(name, difference)
            except LimitError:
                place = self._layout.place(difference.at)
                raise self._limits.reached("rules", "this exception needs more", place) from None
        rules = [
            rule._replace(right=substituted(rule.right, self._lowered)) for rule in self._rules
        ]
        sides = defaultdict(list)
        for rule in rules:
            sides[rule.head].append(rule.right)
        terminals: dict[str, dict[_Symbol, Regular]] = {
            head: {
                symbol: _choice([as_terminals(part) for part in parts])
                for symbol, parts in self._parts(own).items()
                if isinstance(symbol, Label)
            }
            for head, own in sides.items()
        }
        return [
            rule._replace(right=substituted(rule.right, terminals[rule.head])) for rule in rules
        ]

    def _parts(self, sides: Iterable[Regular]) -> dict[_Symbol, list[Characters]]:
        """Cut up classes that overlap, so that a character matches in one way only."""
        sets = {
            symbol: characters
            for side in sides
            for symbol in symbols_in(side)
            if (characters := self._characters(symbol))
        }
        parts = disjoint_parts(sets.values())
        return {symbol: parts[characters] for symbol, characters in sets.items()}

    def _characters(self, symbol: _Symbol) -> Characters | None:
        if isinstance(symbol, Label):
            return self._classes.get(symbol.name)
        return (span(symbol.text, symbol.text),) if len(symbol.text) == 1 else None

    def _class(self, characters: Characters) -> Label:
        self._classes[f" {characters}"] = characters
        return Label(f" {characters}")

    def _spell_out(self, root: str, difference: Difference) -> None:
        def sides(name: str) -> Sequence[Regular]:
            return self._differences[name][:2] if name in self._differences else self._sides[name]

        def below(name: str) -> Iterator[str]:
            for symbol in (symbol for side in sides(name) for symbol in symbols_in(side)):
                if isinstance(symbol, Word) and is_regex(symbol.text):
                    raise refusal("it holds a regular expression")
                if isinstance(symbol, Label) and symbol.name not in self._classes:
                    yield from () if symbol in self._spelt else [symbol.name]

        def refusal(reason: str) -> Exception:
            message = f"this exception (-) cannot be honoured: {reason}"
            return self._layout.error(message, difference.at)

        for group in () if Label(root) in self._spelt else components([root], below):
            name = max(group)  # a name of the file's, as those made here begin with a space
            if is_cycle(group, below):
                raise refusal(f"{name} is recursive; write it with a repetition")
            if not sides(name):
                raise refusal(f"{name} has no rule")
            for symbol in (each for side in sides(name) for each in symbols_in(side)):
                if isinstance(symbol, Word):
                    parts = symbol.text if self._letters else symbol.text.split() or [symbol.text]
                    self._spelt[symbol] = Series(tuple(map(Word, parts)))
                elif symbol in self._automata:
                    self._spelt[symbol] = _expression(*self._automata.pop(symbol), self._limits)
            spelt = [substituted(side, self._spelt) for side in sides(name)]
            if name in self._differences:
                self._subtract(name, *spelt)
            else:
                self._spelt[Label(name)] = _choice(spelt)
            if next(islice(symbols_in(self._spelt[Label(name)]), self._limits.rules, None), None):
                raise self._limits.reached("rules")

    def _subtract(self, name: str, kept: Regular, removed: Regular) -> None:
        _, _, head, at = self._differences[name]
        letters = {
            symbol: _choice([self._class(part) for part in parts])
            for symbol, parts in self._parts([kept, removed]).items()
        }
        both = RightSides([substituted(side, letters) for side in (kept, removed)], self._limits)
        final = [state for state, matched in both.accepting.items() if matched == [0]]
        if not final:
            raise self._layout.error("this exception (-) leaves nothing", at)
        arcs: dict[int, dict[int, list[_Symbol]]] = defaultdict(lambda: defaultdict(list))
        for source, onward in both.after.items():
            for symbol, target in onward.items():
                arcs[target][source].append(symbol)
        live = reachable(final, arcs.__getitem__)
        steps = {t: {s: self._joined(symbols) for s, symbols in arcs[t].items()} for t in live}
        if not steps[0] and all(steps[state].keys() <= {0} for state in live):
            whole = _choice([steps[state].get(0, EMPTY) for state in final])
            self._spelt[Label(name)] = self._lowered[Label(name)] = whole
            return
        helpers = {state: Label(helper_name(head, next(self._numbers))) for state in live}
        line = self._layout.line(at)
        self._rules.append(ExtendedRule(helpers[0].name, EMPTY, line=line))
        self._rules += [
            ExtendedRule(helpers[target].name, Series((helpers[source], step)), line=line)
            for target, sources in steps.items()
            for source, step in sources.items()
        ]
        self._lowered[Label(name)] = _choice([helpers[state] for state in final])
        self._spelt[Label(name)], self._automata[Label(name)] = Label(name), (steps, final)

    def _joined(self, symbols: Sequence[_Symbol]) -> Regular:
        ranges = [each for symbol in symbols for each in self._characters(symbol) or ()]
        words: list[Regular] = [symbol for symbol in symbols if not self._characters(symbol)]
        return _choice([self._class(union(ranges)), *words] if ranges else words)


def _choice(parts: Sequence[Regular]) -> Regular:
    return Choice(tuple(parts)) if parts[1:] else parts[0]


def _expression(steps: _Steps, final: Iterable[int], limits: Limits) -> Regular:
    """Eliminate the states of an automaton one by one (Brzozowski and McCluskey 1963)."""
    start, end = -1, -2
    into = {target: dict(sources) for target, sources in steps.items()}
    into[0][start], into[end] = EMPTY, dict.fromkeys(final, EMPTY)
    sizes = {(source, target): 1 for target, sources in into.items() for source in sources}
    for state in sorted(steps, reverse=True):
        arriving = into.pop(state)
        loop = Repetition(arriving.pop(state, EMPTY), 0, None)
        for target, sources in into.items():
            leaving = sources.pop(state, None)
            for source, before in arriving.items() if leaving else ():
                through = Series((before, loop, leaving or EMPTY))
                sources[source] = _choice([*filter(None, [sources.get(source)]), through])
                ways = (source, target), (source, state), (state, state), (state, target)
                sizes[source, target] = sum(sizes.get(way, 0) for way in ways)
                if sizes[source, target] > limits.rules:
                    raise limits.reached("rules")
    return into[end][start]
