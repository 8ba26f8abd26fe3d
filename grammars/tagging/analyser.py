"""A tagger in the place of a transducer: the analyses of a sentence are its lattice of tags."""

from collections.abc import Sequence
from typing import NoReturn

from gramlog.base.errors import GramlogError
from gramlog.grammars.finite_state.native.nets import Builder, Net
from gramlog.grammars.finite_state.symbols import number, ordinary
from gramlog.grammars.tagging.model import TagModel


class TagAnalyser:
    by_sentence = True

    def __init__(self, model: TagModel) -> None:
        self._model = model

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
