"""Estimate a hidden Markov model from tagged sentences, after Brants (2000).

Transitions mix the orders by deleted interpolation. An unknown word is emitted as its class of
shape and suffix. A class has the tags of the rare words in it, smoothed by those of wider classes.
The commonest words get states of their own.

induction/lexicon.py smooths the same classes in its own way, with constants that suit parsing.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import chain, pairwise

from gramlog.base.errors import GramlogError
from gramlog.grammars.markov.chain import END, START, State
from gramlog.grammars.markov.hmm import Hmm, Row
from gramlog.grammars.treebank.word_classes import classes
from gramlog.learning.tagging.sentences import TaggedSentence

ESTIMATORS = "relative", "add-one", "interpolated"

_Counts = dict[str, float]

_SPLIT, _SPLIT_WORDS, _FEWEST_TO_SPLIT = "^", 25, 20
_RARE = 10  # words seen at most so often are like unknown ones
_FEWEST_MEMBERS = 2  # of a class
_WIDER_WEIGHT = 1.0  # the wider class counts as so many words of the narrower
_GUESS_WEIGHT = 0.3  # the class counts as so many tokens of a rare word
_LEAST_SHARE = 0.002  # a tag that is less likely than this is no guess


def estimate_hmm(
    sentences: Iterable[TaggedSentence], order: int, estimator: str, unknown: str
) -> Hmm:
    corpus = list(sentences)
    pairs = Counter(chain.from_iterable(zip(s.words, s.tags, strict=True) for s in corpus))
    parts = _split_tags(pairs) if estimator == "interpolated" else {}
    ngrams: Counter[State] = Counter()
    for words, tags, source, line in corpus:
        if START in tags or END in tags:
            message = f"{START} and {END} mark a sentence's ends, and cannot be tags"
            raise GramlogError(message, source.at(line) if source else None)
        padded = (*[START] * (order - 1), *map(parts.get, zip(words, tags, strict=True), tags), END)
        ngrams.update(zip(*(padded[n:] for n in range(order)), strict=False))
    lexicon: dict[str, _Counts] = defaultdict(dict)
    for (word, tag), count in sorted(pairs.items()):
        lexicon[word][parts.get((word, tag), tag)] = count
    if unknown != "none":
        _add_guesses(lexicon, unknown, is_smoothed=estimator != "relative")
    emissions: dict[str, _Counts] = defaultdict(dict)
    for word, own in lexicon.items():
        for tag, share in own.items():
            emissions[tag][word] = share
    rows: dict[State, _Counts] = defaultdict(lambda: defaultdict(int))
    for ngram, count in sorted(ngrams.items()):
        for first in range(order if estimator == "interpolated" else 1):
            rows[ngram[first:-1]][ngram[-1]] += count
    mixture = _mixture(ngrams, rows, order) if estimator == "interpolated" else ()
    if estimator == "add-one":  # the row of no context serves those that were never seen
        rows[()] = {}
        outcomes = [*sorted(emissions), END]
        rows = {state: {t: row.get(t, 0) + 1 for t in outcomes} for state, row in rows.items()}
    is_exact = estimator != "interpolated"
    return Hmm(
        {
            state: _shares(rows[state], is_exact)
            for state in sorted(rows, key=lambda s: (len(s), s))
        },
        {tag: _shares(emissions[tag], is_exact and unknown == "none") for tag in sorted(emissions)},
        mixture,
        unknown,
        _SPLIT if parts else "",
    )


def _split_tags(pairs: Counter[tuple[str, str]]) -> dict[tuple[str, str], str]:
    """Give the commonest words tags of their own, as IN^of, since `of` and `in` differ in use."""
    words, tags = Counter[str](), Counter[str]()
    for (word, tag), count in sorted(pairs.items()):
        words[word] += count
        tags[tag] += count
    if any(_SPLIT in tag for tag in tags):
        return {}
    least = min(words.values())  # the rarest words stand for unknown ones
    common = {word for word, count in words.most_common(_SPLIT_WORDS) if count > least}
    return {
        (word, tag): f"{tag}{_SPLIT}{word}"
        for (word, tag), count in pairs.items()
        if word in common and _FEWEST_TO_SPLIT <= count < tags[tag]
    }


def _shares(counts: Mapping[str, float], is_exact: bool) -> Row:
    total, ranked = sum(counts.values()), sorted(counts.items(), key=lambda pair: -pair[1])
    if is_exact:
        return {outcome: Fraction(int(count), int(total)) for outcome, count in ranked}
    return {outcome: float(f"{count / total:.13g}") for outcome, count in ranked}


def _mixture(ngrams: Counter[State], rows: dict[State, _Counts], order: int) -> tuple[float, ...]:
    """Each n-gram votes for the order that would predict it best if it had been seen once less."""
    totals = {state: sum(row.values()) for state, row in rows.items()}
    votes = [1] * order  # so that no order is left out
    for (*context, tag), count in ngrams.items():
        states = [tuple(context[order - 1 - length :]) for length in range(order)]
        held_out = [(rows[state][tag] - 1) / max(totals[state] - 1, 1) for state in states]
        votes[held_out.index(max(held_out))] += count
    return tuple(each / sum(votes) for each in votes)


def _add_guesses(lexicon: dict[str, _Counts], scheme: str, is_smoothed: bool) -> None:
    """Add each class of unknown words to the lexicon, as frequent as its members seen once.

    With smoothing, a rare word also borrows the tags of its class.
    """
    totals = {word: sum(tags.values()) for word, tags in lexicon.items()}
    most = max(_RARE, min(totals.values()))
    classes_of = {word: classes(word, scheme) for word, total in totals.items() if total <= most}
    members = Counter(name for names in classes_of.values() for name in names)
    counts: dict[str, _Counts] = defaultdict(lambda: defaultdict(float))
    sizes: _Counts = {}
    wider: dict[str, str] = {}
    for word, names in classes_of.items():
        names[:-1] = [name for name in names[:-1] if members[name] >= _FEWEST_MEMBERS]
        wider.update(pairwise(names))
        sizes[names[0]] = sizes.get(names[0], 0) + (totals[word] == 1)
        for name in reversed(names):  # so a class is listed after the wider ones
            for tag, count in lexicon[word].items():
                counts[name][tag] += count / totals[word]
    guesses: dict[str, _Counts] = {}
    for name, own in counts.items():
        for tag, share in guesses[wider[name]].items() if name in wider else ():
            own[tag] += _WIDER_WEIGHT * share
        least = min(_LEAST_SHARE * sum(own.values()), max(own.values()))
        kept = {tag: count for tag, count in own.items() if count >= least}
        total = sum(kept.values())
        guesses[name] = {tag: count / total for tag, count in kept.items()}
    for word, names in classes_of.items() if is_smoothed else ():
        own, total = lexicon[word], totals[word]
        for tag, share in guesses[names[0]].items():
            if tag in own or _GUESS_WEIGHT * share >= _LEAST_SHARE * total:
                own[tag] = own.get(tag, 0) + _GUESS_WEIGHT * share
        scale = total / sum(own.values())
        lexicon[word] = {tag: count * scale for tag, count in own.items()}
    for name, guess in guesses.items():
        lexicon[name] = {tag: max(sizes.get(name, 0), 0.5) * share for tag, share in guess.items()}
