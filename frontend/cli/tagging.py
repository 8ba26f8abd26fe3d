"""The command that tags sentences.

A word that no tag can emit is named, and the other sentences go on.
"""

import math
import os
import re
from collections.abc import Iterator, Sequence
from typing import Annotated, Any

import gramlog
from gramlog.base.errors import Source
from gramlog.base.files import open_unpacked, opening_lines, read_source
from gramlog.base.tables.stimuli import Stimulus
from gramlog.base.wording import shortened
from gramlog.cli.declarations import Argument, Option
from gramlog.cli.options import Best, FileFlags, Weights, command, refuse_together
from gramlog.cli.output import print_message, write_log, write_log_weight
from gramlog.cli.sentences import Reply, Sentences, reply
from gramlog.cli.status import NO, YES
from gramlog.grammars.dependencies import conllu_row
from gramlog.grammars.text.lexer import tokens
from gramlog.grammars.tokenizer import Tokenizer

Posteriors = Sequence[dict[str, float]]

_CONLLU_ROW = re.compile(r"^1(\t[^\t\n]+){9}\n(2|[12][-.][0-9]+)?(?![^\t\n])", re.MULTILINE)
_LEAST_SHOWN = 5e-5  # a smaller probability would be written 0.0000


class _Sentences(Sentences):
    def _read(self, file_flags: FileFlags) -> Iterator[Stimulus]:
        """A file in CoNLL-U gives its words, whether or not it has tags."""
        path, is_lines = self.input or "-", self.are_many and not (self.whole or self.column)
        if is_lines and os.path.isfile(path):
            with open_unpacked(path) as stream:
                is_conllu = _CONLLU_ROW.search(opening_lines(stream, file_flags.encoding))
            if is_conllu and self.sentence is None:
                return _conllu_sentences(read_source(path, file_flags.limits, file_flags.encoding))
        return super()._read(file_flags)


def _conllu_sentences(source: Source) -> Iterator[Stimulus]:
    from gramlog.learning.tagging.columns import read_columns

    for entry in read_columns(source, 1):  # the words' numbers stand in for tags
        if isinstance(entry, gramlog.GramlogError):
            raise entry
        yield Stimulus(entry.line, " ".join(entry.words))


@command("tag", without="through strategy engine")
def tag(
    model: Annotated[
        str, Argument(metavar="MODEL", help="A tagger's file, as `induce --model` writes it.")
    ],
    sentences: _Sentences,
    file_flags: FileFlags,
    k: Best = None,
    weights: Weights = False,
    posteriors: Annotated[
        bool, Option("--posteriors", help="Give the probability of each tag of each word.")
    ] = False,
    conllu: Annotated[
        bool, Option("--conllu", help="Write CoNLL-U columns, not word/TAG.")
    ] = False,
) -> int:
    """Give each word of a sentence its part of speech.

    Example: echo "the/D dog/N barks/V" | gramlog induce - --model brill -o dog.brill
    Example: gramlog tag dog.brill "the dog barks"
    """
    refuse_together({"--conllu": conllu, "--json": sentences.as_json})
    refuse_together({"--letters": sentences.letters, "--tokenize": sentences.tokenize})
    tagger = gramlog.Tagger.load(model, encoding=file_flags.encoding, limits=file_flags.limits)
    tokenizer, as_json = Tokenizer(sentences.lower, sentences.tokenize), sentences.as_json
    in_blocks = sentences.are_many and (posteriors or k is not None)

    def work(sentence: str) -> Reply:
        words = tokens(sentence)
        if sentences.letters:
            words = tokenizer.letters(tuple("".join(words)), tagger)
        elif any(tokenizer):
            words = tokenizer.words(words, tagger)
        ranked = tagger.kbest(words, k) if k else []
        best = ranked[0] if ranked else tagger.tag(words)
        shares = tagger.posteriors(words) if posteriors else None
        if as_json:
            record: dict[str, Any] = {"sentence": sentence, "words": words}
            record |= _record(best) | {
                "unknown": [w for w in dict.fromkeys(words) if w not in tagger]
            }
            record |= {} if k is None else {"taggings": list(map(_record, ranked))}
            answer = reply(YES, record | ({"posteriors": shares} if posteriors else {}))
        elif best is None:
            answer = reply(NO, None, [""] * (sentences.are_many and not conllu))
        elif conllu:
            shown = [best] if k is None else ranked
            has_weights = weights or k is not None
            answer = reply(YES, None, [_conllu(sentence, x, shares, has_weights) for x in shown])
        else:
            lines = [
                f"{write_log_weight(each.log_weight)}\t{each}" if weights else str(each)
                for each in ([best] if k is None else ranked)
            ]
            answer = reply(YES, None, [*lines, *_table(words, shares), *[""] * in_blocks])
        return answer if best else _refused(answer, _why_not(tagger, words))

    return sentences.answer(file_flags, work, line_for_line=not (conllu or in_blocks))


def _record(tagging: "gramlog.Tagging | None") -> dict[str, Any]:
    if tagging is None:
        return {"tags": None, "log_weight": -math.inf}
    return {"tags": tagging.tags, "log_weight": tagging.log_weight}


def _why_not(tagger: "gramlog.Tagger", words: Sequence[str]) -> str:
    lacking = [f'"{word}"' for word in dict.fromkeys(words) if not tagger._model.emits(word)]
    cause = (
        tagger._model.why_untagged(", ".join(lacking)) if lacking else "each sequence has weight 0"
    )
    return f'no tags for "{shortened(" ".join(words))}": {cause}'


def _refused(answer: Reply, message: str) -> Reply:
    def show() -> None:
        answer.show()
        print_message(message)

    return Reply(NO, show)


def _likely(shares: dict[str, float], joint: str) -> list[str]:
    return [f"{tag}{joint}{share:.4f}" for tag, share in shares.items() if share >= _LEAST_SHOWN]


def _table(words: Sequence[str], shares: Posteriors | None) -> Iterator[str]:
    for word, own in zip(words, shares or (), strict=False):
        yield "\t".join([word, *_likely(own, " ")])


def _conllu(text: str, tagging: "gramlog.Tagging", shares: Posteriors | None, weight: bool) -> str:
    """A tagger does not know whether its tags are universal, so they fill both columns."""
    lines = [f"# text = {text}", *[f"# log_weight = {write_log(tagging.log_weight)}"] * weight]
    for at, (word, own) in enumerate(zip(tagging.words, tagging.tags, strict=True)):
        note = f"Posteriors={','.join(_likely(shares[at], ':'))}" if shares else "_"
        lines.append(conllu_row(at + 1, word, upos=own, xpos=own, misc=note))
    return "\n".join(lines) + "\n"
