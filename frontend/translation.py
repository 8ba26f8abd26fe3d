"""Translate and align with a synchronous grammar."""

from gramlog.alignment import Alignment, Pair, Translation
from gramlog.base.arguments import require_whole
from gramlog.base.collector import collector_paused
from gramlog.compiled import Compiled, Sentence
from gramlog.forest import Forest
from gramlog.grammars.mcfg.grammar import Mcfg
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.grammars.synchronous.grammar import Scfg
from gramlog.grammars.synchronous.pairs import links, unpaired
from gramlog.grammars.synchronous.requirement import require_synchronous
from gramlog.parse import Parse
from gramlog.solvers.language.translations import ParsedSource
from gramlog.tree import public


def reversed_grammar(compiled: Compiled) -> Scfg:
    return compiled._part("reversed", require_synchronous(compiled.formalism).reversed)


def translations(compiled: Compiled, sentence: Sentence, k: int | None) -> list[Translation]:
    require_synchronous(compiled.formalism)
    if k is not None:
        require_whole("the number of translations", k)
    with collector_paused():
        source = _parsed(compiled, compiled.tokens(sentence))
    return [Translation(*target) for target in source.translations(k)]


def align(compiled: Compiled, source: Sentence, target: Sentence, k: int) -> Pair:
    grammar = require_synchronous(compiled.formalism)
    if any(compiled.settings.tokenizer):  # it must know the words of the target side
        words = Compiled(reversed_grammar(compiled), compiled.settings).tokens(target)
    else:
        words = compiled.tokens(target)
    source_words = compiled.tokens(source)
    parsed = _parsed(compiled, source_words)
    pairs = _compiled(parsed.pair_grammar(words), compiled)
    forest = Forest(pairs, parsed.paired_with(words), set())
    alignments = [_alignment(grammar, parse) for parse in forest.kbest(k)]
    return Pair(source_words, words, forest.count(), forest.log_weight(), alignments)


def _alignment(grammar: Scfg, parse: Parse) -> Alignment:
    derivation = unpaired(parse._derived("derivation")[1])
    phrases, words = links(derivation)
    source, target = (public(grammar.tree(derivation, kind)) for kind in grammar.tree_kinds)
    return Alignment(source, target, words, phrases, parse.log_weight)


def _parsed(compiled: Compiled, words: tuple[str, ...]) -> ParsedSource:
    return ParsedSource(compiled.parser, words, lambda pairs: _compiled(pairs, compiled).parser)


def _compiled(pairs: Pmcfg, like: Compiled) -> Compiled:
    return Compiled(Mcfg(pairs), like.settings)
