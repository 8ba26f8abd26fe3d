"""Translate and align with a synchronous grammar."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from gramlog.base.arguments import require_whole
from gramlog.base.collector import collector_paused
from gramlog.base.frames import Rows, data_frame
from gramlog.base.logs import exp_or_infinity
from gramlog.base.stored import stored
from gramlog.compiled import Compiled, Input, Sentence, checked_automaton
from gramlog.forest import Forest
from gramlog.grammars.mcfg.grammar import Mcfg
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.grammars.synchronous.grammar import Scfg, require_synchronous
from gramlog.grammars.synchronous.pairs import links, unpaired
from gramlog.grammars.synchronous.restriction import without_source_words
from gramlog.parse import Parse
from gramlog.solvers.language.translations import ParsedSource
from gramlog.tree import Tree, public


class _Weighed:
    log_weight: float

    @property
    def weight(self) -> float:
        """The weight itself. Only `log_weight` is safe from underflow."""
        return exp_or_infinity(self.log_weight)


@stored("Translation")
@dataclass(frozen=True)
class Translation(_Weighed):
    """The `words` of a translation, with the `count` of its derivations.

    `log_weight` is of them all, and `best_log_weight` of the best. A count or a total may be
    `math.inf`.
    """

    words: tuple[str, ...]
    count: int | float
    log_weight: float
    best_log_weight: float

    def __str__(self) -> str:
        return " ".join(self.words)

    def _cells(self) -> tuple[object, ...]:
        return str(self), self.count, self.log_weight, self.best_log_weight


@stored("Alignment")
@dataclass(frozen=True)
class Alignment(_Weighed):
    """One derivation of a sentence pair: a `source_tree`, a `target_tree` and a `log_weight`.

    `links` pairs the positions of words that one rule puts opposite each other, and `str()` gives
    them, as in 0-0 1-2 2-1. `phrases` has each nonterminal with its source span and its target
    span, parents first.
    """

    source_tree: Tree
    target_tree: Tree
    links: list[tuple[int, int]]
    phrases: list[tuple[str, tuple[int, int], tuple[int, int]]]
    log_weight: float

    def __str__(self) -> str:
        return " ".join(f"{here}-{there}" for here, there in self.links)


@stored("Pair")
@dataclass(frozen=True)
class Pair(_Weighed):
    """A `source` and a `target`, with the `count` and `log_weight` of their derivations.

    It has the best `alignments`, and is false if there is none.
    """

    source: tuple[str, ...]
    target: tuple[str, ...]
    count: int | float
    log_weight: float
    alignments: list[Alignment]

    def __bool__(self) -> bool:
        return self.count > 0

    def to_pandas(self) -> Any:
        """Give a DataFrame with a row for each of the `alignments`."""
        rows = (
            (
                each.links,
                each.phrases,
                str(each.source_tree),
                str(each.target_tree),
                each.log_weight,
            )
            for each in self.alignments
        )
        return data_frame(rows, ("links", "phrases", "source_tree", "target_tree", "log_weight"))


def reversed_grammar(compiled: Compiled) -> Scfg:
    return compiled._part("reversed", require_synchronous(compiled.formalism).reversed)


def translations(compiled: Compiled, sentence: Input, k: int | None) -> Rows[Translation]:
    require_synchronous(compiled.formalism)
    if k is not None:
        require_whole("the number of translations", k)
    if not isinstance(sentence, Iterable):
        from gramlog.automaton_forest import intersection

        both = require_synchronous(intersection(compiled, checked_automaton(sentence), merge=False))
        compiled, sentence = Compiled(without_source_words(both), compiled.settings), ()
    with collector_paused():
        source = _parsed(_spelt_out(compiled), _words(compiled, sentence))
    columns = ("translation", "count", "log_weight", "best_log_weight")
    return Rows([Translation(*target) for target in source.translations(k)], columns)


def align(compiled: Compiled, source: Sentence, target: Sentence, k: int) -> Pair:
    backward = compiled._part("backward", lambda: _reversed(compiled))
    source_words, words = _words(compiled, source), _words(backward, target)
    if backward.matcher:
        compiled = compiled._part("target spelt out", lambda: _reversed(_spelt_out(backward)))
    compiled = _spelt_out(compiled)
    grammar, parsed = require_synchronous(compiled.formalism), _parsed(compiled, source_words)
    pairs = _compiled(parsed.pair_grammar(words), compiled)
    forest = Forest(pairs, parsed.paired_with(words), set())
    alignments = [_alignment(grammar, parse) for parse in forest.kbest(k)]
    return Pair(source_words, words, forest.count(), forest.log_weight(), alignments)


def _alignment(grammar: Scfg, parse: Parse) -> Alignment:
    derivation = unpaired(parse._derived("derivation")[1])
    phrases, words = links(derivation)
    source, target = (public(grammar.tree(derivation, kind)) for kind in grammar.tree_kinds)
    return Alignment(source, target, words, phrases, parse.log_weight)


def _reversed(compiled: Compiled) -> Compiled:
    return Compiled(reversed_grammar(compiled), compiled.settings)


def _spelt_out(compiled: Compiled) -> Compiled:
    """Give each word of a phrase, or each letter, a terminal of its own on the source side."""
    if (matcher := compiled.matcher) is None:
        return compiled
    return compiled._part(
        "spelt out",
        lambda: Compiled(Scfg(compiled.grammar.respelt(matcher.parts)), compiled.settings),
    )


def _words(compiled: Compiled, sentence: Sentence) -> tuple[str, ...]:
    words, matcher = compiled.tokens(sentence), compiled.matcher
    return tuple(part for word in words for part in matcher.parts(word)) if matcher else words


def _parsed(compiled: Compiled, words: tuple[str, ...]) -> ParsedSource:
    return ParsedSource(compiled.parser, words, lambda pairs: _compiled(pairs, compiled).parser)


def _compiled(pairs: Pmcfg, like: Compiled) -> Compiled:
    return Compiled(Mcfg(pairs), like.settings)
