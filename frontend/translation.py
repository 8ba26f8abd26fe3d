"""Translate and align with a synchronous grammar.

The source is parsed first. A pair is then parsed with just the rules that its forest holds, so
that a large table of rules costs a sentence no more than the part that it uses.
"""

from collections.abc import Iterable
from functools import cached_property
from itertools import islice

from gramlog.alignment import Alignment, Pair, Translation
from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError, LimitError
from gramlog.compiled import Compiled, Sentence
from gramlog.forest import Forest
from gramlog.grammars.mcfg.grammar import Mcfg
from gramlog.grammars.synchronous.grammar import Scfg, target_of
from gramlog.grammars.synchronous.pairs import SEPARATOR, links, pair_grammar, unpaired
from gramlog.parse import Parse
from gramlog.solvers.forest.explicit import ExplicitForest
from gramlog.solvers.language.target_forest import TargetForest, Words, writer
from gramlog.solvers.language.translations import Search


def reversed_grammar(compiled: Compiled) -> Scfg:
    return compiled._part("reversed", _synchronous(compiled).reversed)


def translations(compiled: Compiled, sentence: Sentence, k: int | None) -> list[Translation]:
    _synchronous(compiled)
    if k is not None and (not isinstance(k, int) or k < 0):
        raise GramlogError(f"the number of translations must be a whole number from 0, not {k!r}")
    with collector_paused():
        source = _Source(compiled, compiled.tokens(sentence))
        if not source.forest.edges:
            return []
        forest = source.target_forest()
        if k is None and forest.is_infinite():
            raise LimitError("there are infinitely many translations; ask for some with -k")
        search = Search(forest, compiled.settings.limits, must_rank=k is not None)
        found = list(islice(search, k and min(k, 2**62)))
        if len(found) != k and not forest.is_cyclic:
            return [
                Translation(words, count, log_weight, best)
                for (words, best), (count, log_weight) in zip(found, search.totals(), strict=True)
            ]
    pairs = source.pair_grammar(word for each in found for word in each.words)
    parsed = ((each.words, source.with_target(pairs, each.words)) for each in found)
    return [Translation(w, f.count(), f.log_weight(), f.best_log_weight()) for w, f in parsed]


def align(compiled: Compiled, source: Sentence, target: Sentence, k: int) -> Pair:
    grammar = _synchronous(compiled)
    if any(compiled.settings.tokenizer):  # it must know the words of the target side
        words = Compiled(reversed_grammar(compiled), compiled.settings).tokens(target)
    else:
        words = compiled.tokens(target)
    parsed = _Source(compiled, compiled.tokens(source))
    forest = parsed.with_target(parsed.pair_grammar(words), words)
    alignments = [_alignment(grammar, parse) for parse in forest.kbest(k)]
    return Pair(parsed.words, words, forest.count(), forest.log_weight(), alignments)


def _synchronous(compiled: Compiled) -> Scfg:
    if not isinstance(grammar := compiled.formalism, Scfg):
        raise GramlogError(
            f"this needs a synchronous grammar, with two sides to each rule (.scfg), "
            f"and this one is .{grammar.format}"
        )
    return grammar


def _alignment(grammar: Scfg, parse: Parse) -> Alignment:
    derivation = unpaired(parse._derived("derivation")[1])
    phrases, words = links(derivation)
    source, target = (grammar.tree(derivation, kind) for kind in grammar.tree_kinds)
    return Alignment(source, target, words, phrases, parse.log_weight)


class _Source:
    """A parsed source sentence."""

    def __init__(self, compiled: Compiled, words: Words) -> None:
        self.compiled, self.words, self.steps = compiled, words, compiled.parser.steps
        chart = Forest(compiled, words, set())._chart
        self.forest = chart.explicit(range(len(self.steps))) if chart else ExplicitForest([], [])

    @cached_property
    def tags(self) -> set[int]:
        return {tag for edges in self.forest.edges for tag, _ in edges}

    def target_forest(self) -> TargetForest:
        rules, weights = self.compiled.grammar.rules, self.compiled.parser.fractions
        writers = {tag: writer(self.steps[tag], rules, weights) for tag in self.tags}
        return TargetForest(self.forest, writers)

    def pair_grammar(self, target_words: Iterable[str]) -> Compiled:
        grammar, known = self.compiled.grammar, set(target_words)
        used = (
            grammar.rules[n] for n in sorted({self.steps[tag].rule for tag in self.tags} - {-1})
        )
        rules = (r for r in used if all(i in known for i in target_of(r) if isinstance(i, str)))
        return Compiled(Mcfg(pair_grammar(grammar, rules)), self.compiled.settings)

    def with_target(self, pairs: Compiled, target: Words) -> Forest:
        return Forest(pairs, (*self.words, SEPARATOR, *target), set())
