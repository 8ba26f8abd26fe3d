"""A tagger beneath a grammar over tags: the grammar parses the tagger's whole weighted lattice."""

from collections.abc import Sequence
from typing import NoReturn

from gramlog.base.errors import GramlogError
from gramlog.compiled import Compiled
from gramlog.grammars.dependencies import DEPENDENCIES
from gramlog.grammars.finite_state.native.nets import Builder, Net
from gramlog.grammars.finite_state.symbols import number, ordinary
from gramlog.grammars.pmcfg import Derivation
from gramlog.grammars.tagging.brill import BrillTagger
from gramlog.grammars.tree import Tree
from gramlog.parse import Parse
from gramlog.solvers.parsing.rejection import Rejection
from gramlog.tagger import Tagger
from gramlog.through.analyses import NoAnalysis, ThroughMachine, Words


class _TagAnalyser:
    by_sentence = True

    def __init__(self, tagger: Tagger) -> None:
        self._model = tagger._model

    def __contains__(self, word: object) -> bool:
        return self._model.knows(str(word))

    def lattice(self, words: Sequence[str]) -> Net:
        arcs, final = self._model.lattice(words)
        built = Builder(1 + max([0, *final, *(max(arc[:2]) for arc in arcs)]))
        symbols = {tag: number(tag) for tag in {arc[2] for arc in arcs}}
        for source, target, tag, cost in arcs:
            built.arc(source, target, symbols[tag], symbols[tag], cost)
        for state, cost in final.items():
            built.end(state, cost)
        return built.finish(ordinary(set(symbols.values()))).trimmed()

    def relation(self, sentences: object) -> NoReturn:
        raise GramlogError("--through a tagger needs sentences, and cannot make or choose words")


class _TaggedParse(Parse):
    """Its trees have each word under its tag, if their leaves are the tags in order."""

    __slots__ = ()

    def _derived(self, kind: str | None) -> tuple[Tree, Derivation]:
        tree, derivation = super()._derived(kind)
        is_in_order = self._compiled.formalism.pmcfg.is_context_free and kind != DEPENDENCIES
        if is_in_order and len(tree.leaves()) == len(self._words):
            _add_words(tree, self._words)
        return tree, derivation


def _add_words(tree: Tree, words: Words) -> None:
    """(NP D N) becomes (NP (D the) (N dog)), and (N N) becomes (N dog)."""
    stack, typed = [(tree, 0)], iter(words)
    while stack:
        node, at = stack.pop()
        if at == len(node.children):
            continue
        stack.append((node, at + 1))
        if not isinstance(child := node.children[at], str):
            stack.append((child, 0))
        elif node.children == (node.label,):
            node.children = (next(typed),)
        else:
            tagged = Tree(child, [next(typed)])
            node.children = (*node.children[:at], tagged, *node.children[at + 1 :])


class ThroughTagger(ThroughMachine):
    parse_class = _TaggedParse

    def __init__(self, compiled: Compiled, tagger: Tagger) -> None:
        compiled.formalism.require_words("--through")
        self.compiled, self.limits, self._tagger = compiled, compiled.settings.limits, tagger
        self.is_weighted = not isinstance(tagger._model, BrillTagger)
        self.analyser = _TagAnalyser(tagger)  # type: ignore[assignment]

    def rejection(self, words: Words) -> Rejection:
        unknown = [word for word in dict.fromkeys(words) if not self._tagger._model.emits(word)]
        best = self._tagger.tag(words)
        notes = (f"the best tags are {best}",) if best and words else ()
        return NoAnalysis(words, 0, [], unknown, frozenset(), False, False, notes, False)
