"""Compile a Brill tagger into one transducer (Roche and Schabes 1995).

Each rule is a rewrite rule over cells. A cell is a tag, with its word if some rule names that word.
The lexicon, the rules and a last step that keeps the tag of each cell are composed.

The result grows fast with each rule, so it suits a few dozen. `tag` does not need it.
"""

from collections.abc import Iterable
from itertools import product

from gramlog.base.errors import GramlogError, Source, notify
from gramlog.grammars.finite_state import algebra
from gramlog.grammars.finite_state.determinisation import compacted
from gramlog.grammars.finite_state.native.nets import Builder, Net
from gramlog.grammars.finite_state.replacement import (
    LOWER,
    UPPER,
    Context,
    Replacement,
    replacement,
)
from gramlog.grammars.finite_state.symbols import number
from gramlog.grammars.tagging.brill import BrillTagger, Transformation
from gramlog.grammars.tagging.notation import read_brill

Cell = tuple[str, str]  # a word, or "" for any that no rule names, and a tag
Test = tuple[bool, str]  # whether it is of the word, and the value


def read_cascade(source: Source) -> Net:
    tagger = read_brill(source)
    if tagger.default is not None:
        message = f"as a transducer, {source.name} takes only the words of its lexicon"
        notify(f"{message}; gramlog tag takes any")
    return transducer(tagger, tagger.lexicon)


def transducer(tagger: BrillTagger, words: Iterable[str]) -> Net:
    """Relate tags, on the upper tape, to the sentences of these words."""
    named = {each.value for rule in tagger.rules for each in rule.conditions if each.of_word}
    first: dict[str, Cell] = {}
    for word in words:
        if (tag := tagger.first_tag(own := tagger.spelling(word))) is None:
            raise GramlogError(tagger.why_untagged(f'"{word}"'))
        first[word] = own if own in named else "", tag
    cells = sorted(set(first.values()))
    cascade = _each((_symbol(cell), _symbol(cell)) for cell in cells)
    for rule in tagger.rules:
        if (net := _compiled(rule, cells, tagger.mode)) is not None:
            cascade = compacted(algebra.compose(cascade, net))
            written = {lower for _, lower in cascade.labels()}
            changed = {(word, rule.new) for word, tag in cells if tag == rule.old}
            cells = sorted(cell for cell in changed.union(cells) if _symbol(cell) in written)
    to_tags = compacted(algebra.compose(cascade, _each((_symbol(c), number(c[1])) for c in cells)))
    lexicon = _each((number(word), _symbol(cell)) for word, cell in first.items())
    return algebra.inverse(algebra.compose(lexicon, to_tags))


def _symbol(cell: Cell) -> int:
    return number(" ".join(cell))


def _each(labels: Iterable[tuple[int, int]]) -> Net:
    return compacted(algebra.star(algebra.one_of(labels)))


def _compiled(rule: Transformation, cells: list[Cell], mode: str) -> Net | None:
    """Give None if the rule cannot apply to these cells."""
    # A rightward rule sees what it has written.
    cells = sorted({*cells, *((word, rule.new) for word, tag in cells if tag == rule.old)})
    sites: dict[tuple[Cell, ...], list[tuple[Net, Net]]] = {}
    for offsets in product(*(each.offsets for each in rule.conditions)):
        tests: dict[int, list[Test]] = {0: [(False, rule.old)]}
        for offset, each in zip(offsets, rule.conditions, strict=True):
            tests.setdefault(offset, []).append((each.of_word, each.value))
        passing = {
            at: [c for c in cells if all(c[not of_word] == value for of_word, value in own)]
            for at, own in tests.items()
        }
        if all(passing.values()):
            left, right = range(min(tests), 0), range(1, max(tests) + 1)
            context = _row(left, passing), _row(right, passing)
            sites.setdefault(tuple(passing[0]), []).append(context)
    if not sites:
        return None
    changes = [
        (algebra.one_of((_symbol(c), _symbol((c[0], rule.new))) for c in targets), contexts)
        for targets, contexts in sites.items()
    ]
    tape = LOWER if mode == "rightward" else UPPER
    net = replacement(
        [Replacement(change, [Context(*each, tape) for each in own]) for change, own in changes]
    )
    return _first_only(net) if mode == "first-only" else net


def _row(offsets: range, passing: dict[int, list[Cell]]) -> Net:
    steps = (
        algebra.one_of((_symbol(cell), _symbol(cell)) for cell in passing[at])
        if at in passing
        else algebra.any_symbol()
        for at in offsets
    )
    return algebra.concatenation(algebra.string([]), *steps)


def _first_only(net: Net) -> Net:
    """Keep only a rule's first change: after it, a second copy of the net copies its input."""
    count = net.state_count
    built = Builder(2 * count)
    for state in range(count):
        for target, upper, lower, _ in net.leaving(state):
            built.arc(state, target + count * (upper != lower), upper, lower)
            built.arc(state + count, target + count, upper, upper)
    for state in net.finals():
        built.end(state)
        built.end(state + count)
    return built.finish(net.alphabet).trimmed()
