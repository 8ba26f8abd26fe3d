"""Learn a grammar's weights from sentences."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from gramlog.base.arguments import require_sentences, with_counts
from gramlog.base.errors import GramlogError
from gramlog.base.files import StrPath, name_of
from gramlog.base.frames import data_frame
from gramlog.base.stored import stored
from gramlog.base.tables.stimuli import read_stimuli
from gramlog.compiled import Sentence
from gramlog.grammar import Grammar, require_grammar
from gramlog.grammars.text.lexer import tokens
from gramlog.solvers.parallel.workers import workers
from gramlog.solvers.parsing.parser import Terminals
from gramlog.unknown_words import UnknownWords

if TYPE_CHECKING:
    from gramlog.learning.training.checkpoint import Round
    from gramlog.learning.training.corpus import Example
    from gramlog.learning.training.expectation import EStep, SentenceCounts

Corpus = StrPath | Mapping[str, float] | Iterable[Sentence]

_SENTENCES_PER_TASK = 16


@stored("Training")
@dataclass(frozen=True)
class Training:
    """The trained `grammar`, whether its likelihood `converged`, and its `rounds`.

    Each round is a named tuple with the keys of `gramlog train --json`.
    """

    grammar: Grammar
    rounds: "tuple[Round, ...]"
    converged: bool  # it stopped because the likelihood settled

    def to_pandas(self) -> Any:
        """Give a DataFrame with a row for each round."""
        from gramlog.learning.training.checkpoint import Round

        return data_frame(self.rounds, Round._fields)


def train(
    grammar: Grammar,
    corpus: Corpus,
    *,
    rounds: int = 20,
    min_gain: float = 1e-7,
    seed: int | None = None,
    smoothing: float = 0.0,
    counts: bool | None = None,
    column: str | None = None,
    checkpoint: StrPath | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    encoding: str | None = None,
    on_round: "Callable[[Round], object] | None" = None,
    progress: Callable[[str, int, int], object] | None = None,
) -> Training:
    """Learn a grammar's weights by inside-outside EM, and give the `Training`.

    The corpus is a path, sentences, or a map from sentence to count. In a file, `counts` says
    whether each line begins with a count, which is else guessed; `column` names the sentences of a
    table.

    It stops after so many `rounds`, or when the log-likelihood changes by less than the fraction
    `min_gain`. A `seed` shakes the first weights at random. `smoothing` is added to each rule's
    count. `checkpoint` is a file in which each round is kept, and from which a later run goes on.
    `on_round` is called with each round.

    A minimalist lexicon, a TAG or a CCG comes out as its weighted MCFG. A synchronous grammar stays
    one, and learns from lines `source ||| target`: sources alone cannot choose a translation.
    """
    from gramlog.learning.training.rounds import EmRun, Schedule
    from gramlog.learning.training.trainable import with_weights

    schedule = Schedule(
        rounds=rounds, min_gain=min_gain, seed=seed, smoothing=smoothing, checkpoint=checkpoint
    )
    grammar = _with_plain_rules(grammar)
    written = grammar._formalism
    grammar, examples = _examples(grammar, corpus, counts, column, encoding)
    given = grammar._compiled.parser.fractions
    run = EmRun(
        grammar._formalism.distributions, given, examples, schedule, grammar._settings.limits
    )
    sentences = [grammar._compiled.terminals(example.words) for example in examples]
    with workers(grammar, jobs, scheduler, _SENTENCES_PER_TASK) as mapper:

        def expectations(step: "EStep") -> "Iterator[SentenceCounts]":
            for done, found in enumerate(mapper(partial(_expectation, step), sentences), 1):
                if progress:
                    progress(f"round {len(run.rounds) + 1}", done, len(sentences))
                yield found

        while not run.finished:
            finished = run.advance(expectations)
            if on_round:
                on_round(finished)
    trained = Grammar(with_weights(written, run.rules), grammar._settings)
    return Training(trained, tuple(run.rounds), run.converged)


def _expectation(step: "EStep", grammar: Grammar, terminals: Terminals) -> "SentenceCounts":
    return step.expectation(grammar._compiled.parser, terminals)


def _with_plain_rules(grammar: Grammar) -> Grammar:
    from gramlog.learning.training.trainable import trainable

    require_grammar(grammar)
    grammar._compiled.terminals(())  # a grammar with a machine beneath it refuses
    formalism = grammar._formalism
    if not formalism.reweighted(formalism.pmcfg):
        formalism = grammar._exact("training")
    return Grammar(trainable(formalism), grammar._settings)


def _examples(
    grammar: Grammar, corpus: Corpus, counts: bool | None, column: str | None, encoding: str | None
) -> "tuple[Grammar, list[Example]]":
    """Give the grammar that parses them too: for translation pairs, it has both sides."""
    from gramlog.learning.training.corpus import Example, corpus_lines, distinct, is_count

    if isinstance(corpus, str | os.PathLike):
        stimuli = read_stimuli(corpus, column, grammar._settings.limits, encoding)
        lines = corpus_lines(
            stimuli, name_of(corpus), counts, UnknownWords(grammar._compiled).knows
        )
        grammar = _for_pairs_if_given(grammar, (line.text for line in lines))
        examples = [Example(grammar.tokens(text), times, origin) for text, times, origin in lines]
        UnknownWords(grammar._compiled).tell_of(line.text for line in lines)
    elif isinstance(corpus, Iterable):
        require_sentences(corpus := with_counts(corpus))
        pairs = corpus.items() if isinstance(corpus, Mapping) else ((each, 1) for each in corpus)
        given = [(each if isinstance(each, str) else tokens(each), n) for each, n in pairs]
        grammar = _for_pairs_if_given(grammar, (sentence for sentence, _ in given))
        examples = [
            Example(grammar.tokens(sentence), _plain(times), f"sentence {number}")
            for number, (sentence, times) in enumerate(given, 1)
        ]
    else:
        raise GramlogError(f"a corpus is a path or sentences, not {type(corpus).__name__}")
    for _, times, origin in examples:
        if not is_count(times):
            raise GramlogError(f"{origin}: a count must be a number from 0 to 1e100, not {times!r}")
    if not (examples := distinct(examples)):
        raise GramlogError("the corpus has no sentences")
    return grammar, examples


def _plain(count: Any) -> Any:
    return count.item() if hasattr(count, "item") else count  # one of numpy's numbers


def _for_pairs_if_given(grammar: Grammar, sentences: Iterable[str | tuple[str, ...]]) -> Grammar:
    from gramlog.grammars.synchronous.grammar import is_synchronous
    from gramlog.grammars.synchronous.pairs import BETWEEN
    from gramlog.learning.training.trainable import pair_mcfg

    if is_synchronous(grammar._formalism) and any(BETWEEN in each for each in sentences):
        return Grammar(pair_mcfg(grammar._formalism), grammar._settings)
    return grammar
