"""A tagger beneath a grammar over tags: the grammar parses the tagger's whole weighted lattice."""

from gramlog.compiled import Compiled
from gramlog.grammars.dependencies import DEPENDENCIES
from gramlog.grammars.phrase_trees import add_words_under_tags
from gramlog.grammars.pmcfg import Derivation
from gramlog.grammars.tagging.analyser import TagAnalyser
from gramlog.grammars.tagging.brill import BrillTagger
from gramlog.grammars.text.lexer import Words
from gramlog.grammars.tree import Tree
from gramlog.parse import Parse
from gramlog.solvers.parsing.rejection import Rejection
from gramlog.tagger import Tagger
from gramlog.through.analyses import Beneath, NoAnalysis


class _TaggedParse(Parse):
    """Its trees have each word under its tag, if their leaves are the tags in order."""

    __slots__ = ()

    def _derived(self, kind: str | None) -> tuple[Tree, Derivation]:
        tree, derivation = super()._derived(kind)
        is_in_order = self._compiled.formalism.pmcfg.is_context_free and kind != DEPENDENCIES
        if is_in_order and len(tree.leaves()) == len(self._words):
            add_words_under_tags(tree, self._words)
        return tree, derivation


class ThroughTagger(Beneath):
    parse_class = _TaggedParse

    def __init__(self, compiled: Compiled, tagger: Tagger) -> None:
        is_weighted = not isinstance(tagger._model, BrillTagger)
        super().__init__(compiled, TagAnalyser(tagger._model), is_weighted)  # type: ignore[arg-type]
        self._tagger = tagger

    def rejection(self, words: Words) -> Rejection:
        unknown = [word for word in dict.fromkeys(words) if not self._tagger._model.emits(word)]
        best = self._tagger.tag(words)
        notes = (f"the best tags are {best}",) if best and words else ()
        return NoAnalysis(words, 0, [], unknown, frozenset(), False, False, notes, False)
