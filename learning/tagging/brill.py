"""Learn a Brill tagger: a lexicon, rules that guess the tags of its rare words, and a cascade."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count, islice

import numpy as np

from gramlog.base.arguments import require_choice, require_whole
from gramlog.grammars.tagging.brill import BrillTagger, Condition, Transformation
from gramlog.grammars.tagging.guesses import TESTS, Guess, Lexicon, clues
from gramlog.grammars.treebank.record import CHOICES
from gramlog.learning.tagging.greedy import Numbers, Sites, best_rules
from gramlog.learning.tagging.sentences import TaggedSentence
from gramlog.learning.tagging.templates import REACH, TEMPLATES, Template, Tokens

_RARE = 10  # guesses for unknown words are learnt from words with at most so many uses
_LEAST_GUESS_GAIN = 3
_ENOUGH_TO_GUESS = 1000  # words used once


def learn_brill(
    sentences: Iterable[TaggedSentence],
    *,
    rounds: int | None = None,
    min_score: int = 2,
    unknown: str = "shape",
    templates: Sequence[Template] = TEMPLATES,
    progress: Callable[[str, int, int | None], object] | None = None,
) -> BrillTagger:
    require_whole("min_score", min_score, 1)
    if rounds is not None:
        require_whole("rounds", rounds)
    require_choice("unknown", unknown, CHOICES["unknown"])
    gap = [""] * REACH
    words, tags = list(gap), list(gap)
    for sentence in sentences:
        words += *sentence.words, *gap
        tags += *sentence.tags, *gap
    lexicon: dict[str, str] = {}
    for (word, tag), _ in Counter(zip(words, tags, strict=True)).most_common():
        lexicon.setdefault(word, tag)
    (spellings, word_row), (names, gold) = _numbered(words), _numbered(tags)
    numbers = {tag: number for number, tag in enumerate(names)}
    commonest = np.array([numbers[lexicon[word]] for word in spellings])
    del lexicon[""]

    uses = np.bincount(word_row)[1:]
    rare = 1 + np.flatnonzero(uses <= max(_RARE, uses.min()))
    default = int(np.bincount(commonest[rare]).argmax())
    guesses: list[Guess] = []
    if unknown == "shape":
        guessed = _Spellings([spellings[n] for n in rare], commonest[rare], default, lexicon)
        guesses = list(guessed.learn(names))
        # Words used once start with guessed tags, so that the later rules learn to mend guesses.
        if (once := uses[rare - 1] == 1).sum() >= _ENOUGH_TO_GUESS:
            commonest[rare[once]] = guessed.tags[once]

    rules = []
    tokens = Tokens(word_row, commonest[word_row], gold, templates)
    for context, new, gain in islice(
        best_rules(tokens, min_score), rounds and min(rounds, len(gold))
    ):
        old, found = tokens.meaning(context)
        conditions = (
            Condition(w, at, (spellings if w else names)[value]) for w, at, value in found
        )
        rules.append(Transformation(names[old], names[new], tuple(conditions), gain))
        if progress:
            progress("rules", len(rules), rounds)

    first_guess = None if unknown == "none" else names[default]
    return BrillTagger(lexicon, first_guess, tuple(guesses), tuple(rules))


def _numbered(symbols: list[str]) -> tuple[list[str], Numbers]:
    numbers: dict[str, int] = defaultdict(count().__next__)
    row = np.fromiter(map(numbers.__getitem__, symbols), np.int64, len(symbols))
    return list(numbers), row


class _Spellings(Sites):
    """Words out of context. A context is a clue and a tag."""

    def __init__(self, words: list[str], gold: Numbers, default: int, lexicon: Lexicon) -> None:
        self.gold, self.tags = gold, np.full(len(words), default)
        self._radix, owners = int(gold.max()) + 1, defaultdict(list)
        for site, word in enumerate(words):
            for clue in clues(word, lexicon):
                owners[clue].append(site)
        useful = (clue for clue, sites in owners.items() if len(sites) >= _LEAST_GUESS_GAIN)
        self._clues = sorted(useful, key=lambda c: (-len(owners[c]), list(TESTS).index(c[0]), c[1]))
        self._owners = [np.array(owners[clue]) for clue in self._clues]
        self._sites = np.concatenate([gold[:0], *self._owners])
        self._numbers = np.repeat(
            np.arange(len(self._clues)), [len(each) for each in self._owners] or 0
        )

    def contexts(self, sites: Numbers) -> tuple[Numbers, Numbers]:
        is_wanted = np.zeros(len(self.tags), bool)
        is_wanted[sites] = True
        rows = np.flatnonzero(is_wanted[self._sites])
        return self._numbers[rows] * self._radix + self.tags[self._sites[rows]], self._sites[rows]

    def having(self, context: int) -> Numbers:
        clue, tag = divmod(context, self._radix)
        return self._owners[clue].compress(self.tags[self._owners[clue]] == tag)

    def learn(self, names: Sequence[str]) -> Iterator[Guess]:
        for context, new, gain in best_rules(self, _LEAST_GUESS_GAIN):
            clue, old = divmod(context, self._radix)
            yield Guess(names[old], names[new], *self._clues[clue], gain)
