"""Commands for synchronous grammars."""

from typing import Annotated, Any

import gramlog
from gramlog.cli.declarations import Option
from gramlog.cli.lattices import AutomatonInput
from gramlog.cli.options import Best, Every, GrammarFile, Trees, command, refuse_together
from gramlog.cli.output import write_count, write_log_weight
from gramlog.cli.sentences import Reply, Sentences, reply
from gramlog.cli.status import NO, YES
from gramlog.grammars.synchronous.grammar import require_synchronous
from gramlog.grammars.synchronous.pairs import BETWEEN

Reverse = Annotated[
    bool, Option("--reverse", help="Swap the grammar's source and target languages.")
]


def _load(file: GrammarFile, sentences: Sentences, reverse: bool) -> gramlog.Grammar:
    grammar = sentences.load(file, probe=lambda loaded: require_synchronous(loaded._formalism))
    return sentences.read_by(grammar.reversed()) if reverse else grammar


@command("translate", without="through")
def translate(
    file: GrammarFile,
    sentences: Sentences,
    source: AutomatonInput,
    k: Best = None,
    every: Every = False,
    reverse: Reverse = False,
) -> int:
    """Translate sentences with a synchronous grammar.

    By default it gives all translations.

    Each comes with its total weight, the weight of its best derivation, and its number of
    derivations. -k chooses by the best derivations.

    Example: gramlog translate english_japanese "the teacher read a book"
    Example: gramlog translate english_japanese "neko ga neta" --reverse -k 1
    Example: gramlog translate english_japanese --pattern "the _ read a book" -k 3
    """
    refuse_together({"-k": k, "--all": every})
    automaton = source.load(file)
    sentences = sentences.replaced_by(automaton)
    grammar = _load(file, sentences, reverse)

    def work(sentence: str) -> Reply:
        found = grammar.translate(automaton or sentence, k)
        rejection = None if found else grammar.parse(automaton or sentence).rejection
        status = NO if rejection else YES
        if sentences.as_json:
            return reply(status, {"sentence": sentence, "translations": list(map(_record, found))})
        lines = [_line(each) for each in found] + [""] * (
            sentences.are_many and not (k == 1 and found)
        )
        return reply(status, None, lines, str(rejection or ""))

    return sentences.answer(file, work, explains=True)


def _record(translation: gramlog.Translation) -> dict[str, Any]:
    return {
        "translation": str(translation),
        "count": translation.count,
        "log_weight": translation.log_weight,
        "best_log_weight": translation.best_log_weight,
    }


def _line(translation: gramlog.Translation) -> str:
    total, best = (
        write_log_weight(translation.log_weight),
        write_log_weight(translation.best_log_weight),
    )
    text = str(translation) or '""'
    return f"weight {total}\tbest {best}\tderivations {write_count(translation.count)}\t{text}"


@command("align", without="through")
def align(
    file: GrammarFile,
    sentences: Sentences,
    k: Best = None,
    trees: Trees = False,
    reverse: Reverse = False,
) -> int:
    """Link the words of a sentence to those of its translation.

    Write each pair as `SOURCE ||| TARGET`.

    A link such as 1-4 joins two words that one rule of the synchronous grammar puts opposite each
    other. Positions count from 0.

    Example: gramlog align english_japanese "Kim read a book ||| Kimu ga hon o yonda"
    """
    grammar = _load(file, sentences, reverse)

    def work(line: str) -> Reply:
        if line.count(BETWEEN) != 1:
            raise gramlog.GramlogError(f"write a pair as SOURCE {BETWEEN} TARGET")
        source, target = (side.strip() for side in line.split(BETWEEN))
        pair = grammar.align(source, target, 1 if k is None else k)
        status = YES if pair else NO
        if sentences.as_json:
            sums = {"count": pair.count, "log_weight": pair.log_weight}
            alignments = [_alignment_record(each) for each in pair.alignments]
            return reply(
                status, {"source": source, "target": target, **sums, "alignments": alignments}
            )
        lines: list[str] = []
        for each in pair.alignments:
            lines += map(str, [each, each.source_tree, each.target_tree] if trees else [each])
        lines += [""] * (sentences.are_many and (len(lines) != 1 or k not in (None, 1)))
        return reply(status, None, lines, "" if pair else _refusal(grammar, source, target))

    return sentences.answer(file, work, explains=True)


def _alignment_record(alignment: gramlog.Alignment) -> dict[str, Any]:
    return {
        "links": alignment.links,
        "phrases": alignment.phrases,
        "source_tree": str(alignment.source_tree),
        "target_tree": str(alignment.target_tree),
        "log_weight": alignment.log_weight,
    }


def _refusal(grammar: gramlog.Grammar, source: str, target: str) -> str:
    if rejection := grammar.parse(source).rejection:
        return f"the source is {rejection}"
    if rejection := grammar.reversed().parse(target).rejection:
        return f"the target is {rejection}"
    return f'both sides are sentences, but "{target}" is no translation of "{source}"'
