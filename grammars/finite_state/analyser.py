"""Turn the words of a sentence into a lattice of a grammar's terminals, through a transducer.

    flies      f l y +N +Pl      'fly' '+N' '+Pl'    or    'fly+N' '+Pl'    or    'fly+N+Pl'

A morphology reads each word by itself, letter by letter. Its analyses are cut into whatever
terminals the grammar has, but never between two letters. A machine whose symbols are whole words,
such as a tagger, reads the sentence at once, and each symbol that it writes is a terminal.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import accumulate

from gramlog.base.errors import GramlogError
from gramlog.grammars.finite_state import algebra
from gramlog.grammars.finite_state.arcs import AnyWord, Machine
from gramlog.grammars.finite_state.automaton import Transducer, application, net_of
from gramlog.grammars.finite_state.best_paths import best_paths
from gramlog.grammars.finite_state.conversion import as_net, has_words_for_symbols
from gramlog.grammars.finite_state.determinisation import determinised, without_empty_arcs
from gramlog.grammars.finite_state.flag_diacritics import obeying_flags
from gramlog.grammars.finite_state.native.minimisation import has_cycle
from gramlog.grammars.finite_state.native.nets import LIMITS, Builder, Net
from gramlog.grammars.finite_state.segments import is_letter
from gramlog.grammars.finite_state.symbols import EMPTY, SAME, number, ordinary, spelling

_WORDS_KEPT = 100_000
_ARCS_A_STEP = 40  # a step here takes as much time and memory as so many arcs


class Analyser:
    def __init__(
        self,
        machine: Transducer,
        vocabulary: Iterable[str],
        matches: Callable[[str], bool] | None = None,
        takes_unknown: bool = False,
        by_sentence: bool = False,
    ) -> None:
        """`matches` tests for regular-expression terminals. `takes_unknown` accepts any stem."""
        self._machine, self._up = machine, application(machine, True)
        self._vocabulary = frozenset(part for word in vocabulary for part in word.split())
        self._matches, self._takes_unknown = matches, takes_unknown
        self._has_words = by_sentence or has_words_for_symbols(net_of(machine))
        self.by_sentence = by_sentence or (self._has_words and has_cycle(net_of(machine).trimmed()))
        self._of_word = lru_cache(_WORDS_KEPT)(self._terminals_of)

    def __contains__(self, word: object) -> bool:
        """Tell whether the machine knows this word."""
        if self._has_words and word in self._lower_symbols:
            return True
        return not self.by_sentence and bool(self._machine.apply(str(word), up=True, k=1))

    @cached_property
    def _lower_symbols(self) -> frozenset[str]:
        return frozenset(map(spelling, ordinary({b for _, b in net_of(self._machine).labels()})))

    def lattice(self, words: Sequence[str]) -> Net:
        """It has one path for each analysis, which has the weight that `apply` gives it."""
        if self._has_words:
            image = determinised(self._up.image(algebra.string(words))).trimmed()
            if self.by_sentence or (len(words) > 1 and image.finals()):
                return image
        return without_empty_arcs(algebra.concatenation(*map(self._of_word, words))).trimmed()

    def relation(self, sentences: Machine) -> Net:
        """Relate the terminals of each analysis, on the upper tape, to its sentence."""
        if self.by_sentence:
            return algebra.compose(obeying_flags(net_of(self._machine)), as_net(sentences))
        built, places, named = Builder(), {sentences.start: 0}, set[int]()

        def place(state: int) -> int:
            return places[state] if state in places else places.setdefault(state, built.state())

        for source, target, label, cost in sentences.arcs:
            if label is None:
                built.arc(place(source), place(target), EMPTY, EMPTY, cost)
                continue
            is_any = isinstance(label, AnyWord)
            for word in [w for w in self._words if w not in label.but] if is_any else [label]:  # type: ignore[union-attr]
                own = self._of_word(word)
                named.update(own.alphabet, [symbol := number(str(word))])
                _insert(built, place(source), place(target), own, symbol, cost)
        for state, cost in sentences.final.items():
            built.end(place(state), cost)
        return built.finish(frozenset(named)).trimmed()

    @cached_property
    def _words(self) -> list[str]:
        """List the words that have an analysis in the grammar's terminals."""
        down, built, named = application(self._machine, False), Builder(2), {number(" ")}
        for terminal in sorted(self._vocabulary):  # state 1 follows a letter
            symbols = down.split(terminal)
            named.update(numbers := [number(symbol) for symbol in symbols])
            for source in range(2 - is_letter(symbols[0])):
                built.path(source, int(is_letter(symbols[-1])), numbers, numbers)
        for state in 0, 1:
            built.end(state)
            if number(" ") in down.net.alphabet:
                built.arc(state, 0, number(" "), number(" "))
        is_open = self._matches or self._takes_unknown
        analyses = algebra.anything() if is_open else built.finish(frozenset(named))
        image = without_empty_arcs(algebra.scaled(down.image(analyses), 0)).trimmed()
        if has_cycle(image) or (SAME, SAME) in image.labels():
            raise GramlogError(
                f"{self._machine.name} has infinitely many words for this grammar, so they cannot "
                "all be tried in one place; give the machine a lexicon"
            )
        spelt = ("".join(spelling(a) for a, _ in labels) for labels, _ in best_paths(image))
        return sorted({word for word in spelt if word.split() == [word]})

    @cached_property
    def _prefixes(self) -> frozenset[str]:
        return frozenset(prefix for word in self._vocabulary for prefix in accumulate(word))

    def _terminals_of(self, word: str) -> Net:
        """Give the analyses of a word as an acceptor of terminals.

        Its states pair those of the analyses with whether a letter led there.
        """
        image = self._up.image(algebra.string(self._up.split(word)))
        if (SAME, SAME) in image.labels():
            letters = frozenset(number(letter) for each in self._vocabulary for letter in each)
            image = algebra.with_alphabet(image, image.alphabet | letters)
        image = determinised(image).trimmed()
        built, finals, named = Builder(), image.finals(), set[int]()
        places, agenda = {(0, False): 0}, [(0, False)]
        for cut in agenda:
            if cut[0] in finals:
                built.end(places[cut], finals[cut[0]])
            for terminal, onward, cost in self._pieces(image, *cut):
                if onward not in places:
                    places[onward] = built.state()
                    agenda.append(onward)
                named.add(symbol := number(terminal))
                built.arc(places[cut], places[onward], symbol, symbol, cost)
        return determinised(built.finish(ordinary(named)).trimmed())

    def _pieces(
        self, analyses: Net, start: int, after_letter: bool
    ) -> Iterator[tuple[str, tuple[int, bool], float]]:
        """Yield each terminal that can be read from a state. White space is the empty one."""
        is_open = bool(self._matches or self._takes_unknown)
        if is_open and has_cycle(analyses):
            raise GramlogError("a word with infinitely many analyses needs fixed terminals")
        stack, steps = [(start, "", 0.0, True)], 0
        while stack:
            state, text, so_far, is_stem = stack.pop()
            for target, symbol, _, cost in analyses.leaving(state):
                if (steps := steps + _ARCS_A_STEP) > LIMITS.get().arcs:
                    raise LIMITS.get().reached("arcs", "a word has too many analyses to cut up")
                letter, longer = is_letter(spelling(symbol)), text + spelling(symbol)
                if longer.isspace():
                    yield "", (target, False), cost
                elif symbol == SAME or spelling(symbol).isspace():
                    continue
                elif (text or not (letter and after_letter)) and (
                    is_open or longer in self._prefixes
                ):
                    stack.append((target, longer, so_far + cost, is_stem and letter))
                    if self._is_terminal(longer, is_stem and letter):
                        yield longer, (target, letter), so_far + cost

    def _is_terminal(self, text: str, is_stem: bool) -> bool:
        if text in self._vocabulary or (is_stem and self._takes_unknown):
            return True
        return bool(self._matches and self._matches(text))


def _insert(
    built: Builder, source: int, target: int, analyses: Net, word: int, cost: float
) -> None:
    """Join two states by a word's analyses. The first arc of each writes the word."""
    finals, rows = analyses.finals(), [analyses.leaving(s) for s in range(analyses.state_count)]
    reached = {arc[0] for row in rows for arc in row}
    inner = {state: built.state() for state in sorted(reached) if rows[state]}
    if 0 in finals:
        built.arc(source, target, EMPTY, word, cost + finals[0])
    starts = [(0, source, word, cost), *((state, at, EMPTY, 0.0) for state, at in inner.items())]
    for state, at, written, extra in starts:
        for onward, terminal, _, own in rows[state]:
            if onward in inner:
                built.arc(at, inner[onward], terminal, written, extra + own)
            if onward in finals:
                built.arc(at, target, terminal, written, extra + own + finals[onward])


def sentences_of(relation: Net, terminals: Sequence[str]) -> Iterator[tuple[str, ...]]:
    """Yield the sentences that have this analysis, best first."""
    image = algebra.lower_side(algebra.compose(algebra.string(terminals), relation))
    return (tuple(spelling(a) for a, _ in labels) for labels, _ in best_paths(image, " "))
