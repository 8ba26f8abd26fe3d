"""The command that weighs sentences."""

from typing import Any

from gramlog import Forest
from gramlog.cli.idle_flags import warn_if_typed
from gramlog.cli.lattices import AutomatonInput
from gramlog.cli.options import Budget, GrammarFile, Semiring, command
from gramlog.cli.output import print_message, write_log, write_log_weight
from gramlog.cli.sentences import NO_WORD, Reply, Sentences, reply
from gramlog.cli.status import NO, YES
from gramlog.corpus import CorpusScore, sentence_score
from gramlog.solvers.partition.algebra_budget import DEFAULT_BUDGET

_WITHOUT_NUMBERS = ("boolean", "counting", "sympy")


@command("score")
def score(
    file: GrammarFile,
    sentences: Sentences,
    source: AutomatonInput,
    semiring: Semiring = None,
    budget: Budget = DEFAULT_BUDGET,
) -> int:
    """Give each sentence's weight, such as its probability.

    It prints the total over all trees, its logarithm, and the best tree's weight. For many
    sentences, the perplexity follows.

    Example: gramlog score english "the dog barks"
    Example: gramlog score branching "a a a" --semiring sympy
    """
    automaton = source.load(file)
    sentences = sentences.replaced_by(automaton)
    grammar = sentences.load(
        file, probe=lambda loaded: loaded.parse([NO_WORD]).evaluate(semiring or "log")
    )
    if semiring not in ("rational", "sympy"):
        warn_if_typed("--budget", "without --semiring rational or sympy")
    has_numbers = semiring not in _WITHOUT_NUMBERS or not grammar.parameters
    wants_logs = has_numbers and (semiring is None or sentences.as_json)
    total = CorpusScore()

    def work(sentence: str) -> Reply:
        forest = grammar.parse(automaton or sentence)
        status = YES if forest else NO
        own = sentence_score(forest) if wants_logs else None
        if not sentences.as_json:
            line = f"{_text(forest, semiring, budget)}\t{sentence}"
            return reply(status, None, [line])._replace(result=own)
        record: dict[str, Any] = {"sentence": sentence}
        if own is not None:
            record["log_weight"] = forest.log_weight()
            record["best_log_weight"] = forest.best_log_weight()
            record["perplexity"] = own.perplexity
        if semiring is not None:
            value = forest.evaluate(semiring, budget=budget)
            record["value"] = value if isinstance(value, int | float) else str(value)
        return reply(status, record)._replace(result=own)

    def add(own: CorpusScore | None) -> None:
        nonlocal total
        total += own or CorpusScore(sentences=1, unparsed=1)

    status = sentences.answer(file, work, collect=add, scores=True)
    if sentences.are_many and wants_logs and grammar.weighted and total.sentences:
        print_message(str(total))
    return status


def _text(forest: Forest, semiring: str | None, budget: float) -> str:
    match semiring:
        case None:
            total, best = forest.log_weight(), forest.best_log_weight()
            weight, log = write_log_weight(total), write_log(total)
            return f"weight {weight}\tlog {log}\tbest {write_log_weight(best)}"
        case "inside":
            return write_log_weight(forest.log_weight())
        case "viterbi":
            return write_log_weight(forest.best_log_weight())
    value = forest.evaluate(semiring, budget=budget)
    return write_log(value) if isinstance(value, float) else str(value)
