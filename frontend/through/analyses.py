"""The forest of a lattice of analyses. Its words are as typed, and its trees have the terminals."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NoReturn

from gramlog.automaton_forest import AutomatonForest, NoMatch
from gramlog.base.errors import GramlogError
from gramlog.base.stored import stored
from gramlog.compiled import Compiled
from gramlog.forest import Forest
from gramlog.grammars.finite_state import algebra
from gramlog.grammars.finite_state.analyser import Analyser, sentences_of
from gramlog.grammars.finite_state.arcs import topological_order
from gramlog.grammars.finite_state.automaton import Automaton, Transducer, net_of, with_one_start
from gramlog.grammars.finite_state.conversion import as_machine
from gramlog.grammars.finite_state.native.minimisation import has_cycle
from gramlog.grammars.text.lattice import Lattice
from gramlog.grammars.text.lexer import Words
from gramlog.parse import Parse
from gramlog.solvers.parsing.chart import Preorder
from gramlog.solvers.parsing.rejection import Rejection
from gramlog.unknown_words import scores_unknown_words

if TYPE_CHECKING:
    from gramlog.solvers.parsing.matched_texts import MatchedTexts


_MOST_SHOWN = 5


class _Consulted:
    def __init__(self, known: Container[str]) -> None:
        self._known, self.found = known, set[object]()

    def __contains__(self, word: object) -> bool:
        self.found.update([word] * (word in self._known))
        return word in self.found


@stored("NoAnalysis")
@dataclass(frozen=True)
class NoAnalysis(Rejection):
    """`expected` has terminals, and `unknown` the words that the machine lacks."""

    notes: tuple[str, ...] = field(default=(), compare=False)
    is_placed: bool = True

    def near_spellings(self, word: str) -> list[str]:
        return []

    def _fault(self) -> list[str]:
        return super()._fault() if self.is_placed else ["  the grammar has none of its analyses"]

    def __str__(self) -> str:
        return "\n".join([super().__str__(), *(f"  {note}" for note in self.notes)])

    def _stored(self) -> dict[str, object]:
        """In place of the machine, it has those of its words that `helpful_options` asks about."""
        asked = _Consulted(self._vocabulary)
        _ = replace(self, _vocabulary=asked).helpful_options  # type: ignore[arg-type]
        return vars(self) | {"_vocabulary": frozenset(asked.found)}


class Beneath(ABC):
    """How one grammar reads words through what lies beneath it: a machine or a tagger."""

    parse_class = Parse

    def __init__(self, compiled: Compiled, analyser: Analyser, is_weighted: bool) -> None:
        self.compiled, self.limits = compiled, compiled.settings.limits
        self.analyser, self.is_weighted = analyser, is_weighted

    @abstractmethod
    def rejection(self, words: Words) -> Rejection: ...

    def lattice(self, words: Words) -> Automaton:
        with algebra.limited(self.limits):
            return Automaton(*as_machine(self.analyser.lattice(words)), " ".join(words))

    def positions(self, lattice: Automaton) -> Lattice | None:
        """Drop the costs, and lead all paths to one end. There must be no cycle or wildcard."""
        if has_cycle(net_of(lattice)) or net_of(lattice).is_open:
            return None
        inner = {0, *(arc.source for arc in lattice.arcs)}
        order = [state for state in topological_order(lattice.arcs, 0) if state in inner]
        places, matcher = {state: place for place, state in enumerate(order)}, self.compiled.matcher
        end = 0 if lattice.final and not lattice.arcs else len(order)
        found = {}
        for source, target, label, _ in lattice.arcs:
            word = str(label)
            stops = [places[target]] if target in places else []
            for terminal in matcher.terminals_of(word) if matcher else self._own(word):
                for stop in stops + [end] * (target in lattice.final):
                    found[places[source], stop, terminal] = word
        keys = sorted(found)
        return Lattice([(word, i, j) for i, j, word in keys], [found[key] for key in keys], end)

    def _own(self, word: str) -> Words:
        return self.compiled.formalism.terminals((word,))


class ThroughMachine(Beneath):
    def __init__(self, compiled: Compiled, machine: Transducer) -> None:
        matcher = compiled.matcher
        matches = matcher.__contains__ if matcher and compiled.grammar.open_terminals else None
        with algebra.limited(compiled.settings.limits):
            analyser = Analyser(
                machine,
                compiled.formalism.vocabulary,
                matches,
                scores_unknown_words(compiled),
                compiled.settings.letters,
            )
        super().__init__(compiled, analyser, net_of(machine).is_weighted)
        self.machine = machine

    def rejection(self, words: Words) -> Rejection:
        analyser, compiled = self.analyser, self.compiled
        unknown = [word for word in dict.fromkeys(words) if word not in analyser]
        if compiled.formalism.narrowing and not compiled.grammar.is_exact:
            # It has rules for each whole sentence, and none for a prefix.
            return NoAnalysis(words, None, [], unknown, frozenset(), exact=False, repairable=False)

        def viable(count: int) -> tuple[list[str | None], bool] | None:
            lattice = None if analyser.by_sentence else self.positions(self.lattice(words[:count]))
            if lattice is None or (lattice.end and not lattice.arcs):
                return None
            position, following, can_stop, exact = compiled.viable_prefix(lattice)
            names = sorted(set(map(compiled.lexer.name_of, following)))
            return ([*names, *[None] * can_stop], exact) if position == lattice.end else None

        position = bisect_left(range(1, len(words) + 1), True, key=lambda n: viable(n) is None)
        expected, exact = viable(position) or ([], False)
        notes, is_placed = [], bool(expected)
        for word in words[position : position + is_placed]:
            with algebra.limited(self.limits):
                analyses = self.machine.apply(word, up=True, k=_MOST_SHOWN + 1)
            shown = [*list(analyses)[:_MOST_SHOWN], *["..."] * (len(analyses) > _MOST_SHOWN)]
            if shown and not self.lattice((word,)).final:
                notes.append(f"the grammar has no terminals for {' or '.join(shown)}")
            elif shown not in ([], [word]):
                notes.append(f'"{word}" is {" or ".join(shown)}')
            is_placed = not analyses.infinite
        notes += [f"words are looked up in {self.machine.name}"] * bool(unknown)
        return NoAnalysis(
            words,
            position,
            expected,
            unknown,
            analyser,  # type: ignore[arg-type]
            exact and is_placed,
            compiled.is_repairable,
            tuple(notes),
            is_placed,
        )


class _AnalysedLattice(AutomatonForest):
    def __init__(
        self,
        beneath: Beneath,
        lattice: Automaton,
        sentence_of: Callable[[Words], Words],
        explain: Callable[[], Rejection],
        words: Words = (),
    ) -> None:
        super().__init__(beneath.compiled, lattice, many=True)
        self._beneath = beneath
        self._sentence_of, self._explain, self._words = sentence_of, explain, words

    @cached_property
    def rejection(self) -> Rejection | None:
        return None if self else self._explain()

    def _parse(
        self, fetch: Callable[[int], Preorder], number: int, log: float | None, texts: object
    ) -> Parse:
        plain = super()._parse(fetch, number, log, texts)
        leaves = plain._texts or (lambda *_: plain.words)
        words = self._sentence_of(plain.words)
        return self._beneath.parse_class(self._compiled, words, fetch, number, log, leaves)

    def _refuse(self, job: str) -> NoReturn:
        raise GramlogError(f"{job} needs one string of terminals, and --through gives a lattice")


class _AnalysedSentence(Forest):
    """A grammar with clauses of its own, such as a feature grammar, takes a plain lattice."""

    def __init__(self, beneath: Beneath, words: Words, lattice: Lattice) -> None:
        super().__init__(beneath.compiled, words, set(), lattice)
        self._beneath = beneath

    def _explained(self) -> Rejection:
        return self._beneath.rejection(self._words)

    def _parse(
        self,
        fetch: Callable[[int], Preorder],
        number: int,
        log: float | None,
        texts: "MatchedTexts | None",
    ) -> Parse:
        return self._beneath.parse_class(self._compiled, self._words, fetch, number, log, texts)


def sentence_forest(beneath: Beneath, words: Words) -> Forest:
    compiled, lattice = beneath.compiled, beneath.lattice(words)
    if compiled.grammar.is_exact:
        return _AnalysedLattice(
            beneath, lattice, lambda _: words, lambda: beneath.rejection(words), words
        )
    if beneath.is_weighted or (positions := beneath.positions(lattice)) is None:
        compiled.grammar.require_exact("--through with weights or infinitely many analyses")
    assert positions is not None
    return _AnalysedSentence(beneath, words, positions)


class Analyses:
    """Those of all the sentences of an automaton."""

    def __init__(self, beneath: Beneath, sentences: Automaton) -> None:
        self._beneath, self._sentences = beneath, sentences
        with algebra.limited(beneath.limits):
            self._relation = beneath.analyser.relation(with_one_start(sentences))
            upper = algebra.upper_side(self._relation)
            self.lattice = Automaton(*as_machine(upper), sentences.name)
        self.is_finite = not has_cycle(upper)

    def sentences(self, terminals: Words) -> Iterator[Words]:
        with algebra.limited(self._beneath.limits):
            return sentences_of(self._relation, terminals)

    def forest(self) -> Forest:
        """A parse has the best of the sentences that its terminals stand for."""
        return _AnalysedLattice(
            self._beneath,
            self.lattice,
            lambda terminals: next(self.sentences(terminals), terminals),
            self._rejection,
        )

    def _rejection(self) -> Rejection:
        words = dict.fromkeys(arc.word for arc in self._sentences.arcs if isinstance(arc.word, str))
        unknown = [word for word in words if word not in self._beneath.analyser]
        return NoMatch((), 0, [], unknown, frozenset(), name=self._sentences.name)
