"""Find the sentences that just one of two grammars has, by merging their sorted languages.

Words that can replace each other in every rule of both are one class, and only its first word is
generated. So the cost follows the number of kinds of sentence, and not the size of the lexicon.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from heapq import heappop, heappush, merge
from itertools import groupby, product, repeat

from gramlog.base.limits import Limits
from gramlog.compiler.rewrites import copying_rule
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.solvers.language.enumeration import sentences
from gramlog.solvers.parsing.chart import sentence_chart
from gramlog.solvers.parsing.intersection import Intersector
from gramlog.solvers.parsing.parser import Parser

Words = tuple[str, ...]
_Found = tuple[int, Words, int]  # a length, a sentence, and the grammar that has it


def differences(
    intersectors: Sequence[Intersector], parsers: Sequence[Callable[[], Parser]], most: int
) -> Iterator[tuple[Words, int]]:
    """Yield each sentence, shortest first, with the number of the grammar that has it.

    A grammar also has the sentences whose words it knows only by their class, as rare ones.
    """

    def has_by_class(number: int, words: Words) -> bool:
        terminals = intersectors[number].formalism.terminals(words)
        return terminals != words and sentence_chart(parsers[number](), terminals) is not None

    found = _unshared([each.grammar for each in intersectors], most, intersectors[0].limits)
    return ((words, number) for words, number in found if not has_by_class(1 - number, words))


def _unshared(grammars: Sequence[Pmcfg], most: int, limits: Limits) -> Iterator[tuple[Words, int]]:
    classes = word_classes(grammars)
    languages = (
        _numbered(sentences(with_only(grammar, classes), most, limits), number)
        for number, grammar in enumerate(grammars)
    )
    pending: list[tuple[_Found, Iterator[_Found]]] = []

    def offer(rest: Iterator[_Found]) -> None:
        if found := next(rest, None):
            heappush(pending, (found, rest))

    def release(bound: tuple[int, Words]) -> Iterator[tuple[Words, int]]:
        while pending and pending[0][0][:2] <= bound:
            found, rest = heappop(pending)
            offer(rest)
            yield found[1:]

    for key, owners in groupby(merge(*languages), lambda found: found[:2]):
        (_, words, number), *others = owners
        if not others:  # it is the first of the sentences that it stands for
            offer(_numbered(product(*map(classes.__getitem__, words)), number))
        yield from release(key)
    yield from release((most + 1, ()))


def _numbered(language: Iterator[Words], number: int) -> Iterator[_Found]:
    return ((len(words), words, own) for words, own in zip(language, repeat(number)))


def word_classes(grammars: Sequence[Pmcfg]) -> dict[str, list[str]]:
    """Map the first word of each class to them all. If a grammar copies, each word is alone."""
    homes: dict[str, list[object]] = defaultdict(list)
    copies = any(map(copying_rule, grammars))
    for number, grammar in enumerate(grammars):
        for head, body, components, *_ in grammar.rules:
            items = tuple(item for row in components for item in (*row, None))
            for at, word in enumerate(items):
                if isinstance(word, str):
                    homes[word].append(
                        word if copies else (number, head, body, items[:at], items[at + 1 :])
                    )
    alike = defaultdict(list)
    for word in sorted(homes):
        alike[frozenset(Counter(homes[word]).items())].append(word)
    return {words[0]: words for words in alike.values()}


def with_only(grammar: Pmcfg, words: dict[str, list[str]]) -> Pmcfg:
    rules = (
        rule
        for rule in grammar.rules
        if all(not isinstance(i, str) or i in words for row in rule.components for i in row)
    )
    return replace(grammar, rules=tuple(rules))
