"""Commands that list sentences."""

from collections.abc import Callable, Iterable
from dataclasses import fields
from itertools import chain, islice
from typing import Annotated, Any, TypeVar

import gramlog
from gramlog.base.arguments import take
from gramlog.base.wording import counted
from gramlog.cli.declarations import Argument, Option
from gramlog.cli.idle_flags import warn_if_typed
from gramlog.cli.lattices import AutomatonInput, Through, with_machine
from gramlog.cli.options import (
    Best,
    Digits,
    Every,
    FileFlags,
    GrammarFile,
    Json,
    Letters,
    Lower,
    MaxLength,
    Output,
    Sample,
    Seed,
    TreeKind,
    Trees,
    Weights,
    command,
    refuse_together,
)
from gramlog.cli.output import print_json, print_message, write_log_weight, write_result
from gramlog.cli.sentences import Reply, Sentences, reply
from gramlog.cli.status import NO, YES

T = TypeVar("T")

_SHOWN = 20  # where a list may have no end, and nothing says where to stop
_REPAIRS, _COMPARED_LENGTH = 5, 6

Pattern = Annotated[
    str | None,
    Argument(
        metavar="[PATTERN]",
        help="Words, with `_` for any word and `...` for any string. `(a|b)`, `?`, `*` and "
        "`+` work too.",
    ),
]
Count = Annotated[
    int | None, Option("--count", "-n", min=0, metavar="N", help="Stop after N results.")
]


def _text(words: Iterable[str]) -> str:
    """The empty sentence is written as the commands read it."""
    return " ".join(words) or '""'


def _list(items: Iterable[T], show: Callable[[T], None], count: int | None, whole: bool) -> int:
    """Give how many were shown. With no count, and unless `whole`, show only the first few."""
    if count is not None:
        warn_if_typed("--all", "with -n")
    rest, shown = iter(items), 0
    for item in take(rest, _SHOWN if count is None and not whole else count):
        show(item)
        shown += 1
    if count is None and shown == _SHOWN and next(rest, None) is not None:
        print_message(f"These are the first {_SHOWN}; -n N or --all gives more.")
    return shown


def _sentence_printer(as_json: bool) -> Callable[[tuple[str, ...]], None]:
    return lambda words: (
        print_json({"sentence": " ".join(words)}) if as_json else print(_text(words))
    )


def _parse_printer(
    as_json: bool, trees: bool, kind: str | None, weights: bool
) -> Callable[[gramlog.Parse], None]:
    def show(parse: gramlog.Parse) -> None:
        tree = str(parse.tree_as(kind) if kind else parse.tree) if as_json or trees or kind else ""
        if as_json:
            sentence = " ".join(parse.words)
            print_json({"sentence": sentence, "log_weight": parse.log_weight, "tree": tree})
        else:
            weight = f"{write_log_weight(parse.log_weight)}\t" if weights else ""
            print(weight + (tree or _text(parse.words)))

    return show


def _status(shown: int, wanted: int | None, nothing: str) -> int:
    if shown or wanted == 0:
        return YES
    print_message(nothing)
    return NO


def _within(max_length: int | None) -> str:
    return "" if max_length is None else f" of at most {counted(max_length, 'word')}"


@command("generate")
def generate(
    file: GrammarFile,
    max_length: MaxLength = None,
    count: Count = None,
    every: Every = False,
    k: Best = None,
    sample: Sample = None,
    length: Annotated[
        int | None,
        Option(min=0, metavar="N", help="With --sample, pick sentences of exactly N words."),
    ] = None,
    seed: Seed = 0,
    trees: Trees = False,
    tree: TreeKind = None,
    weights: Weights = False,
    through: Through = None,
    as_json: Json = False,
) -> int:
    """List sentences: the shortest, the likeliest or random ones.

    It lists 20, shortest first, unless a flag says otherwise.

    Each sentence comes once. -k and --sample give derivations instead, so there a sentence may come
    twice.

    Example: gramlog generate anbncn --max-length 9
    Example: gramlog generate english -k 3 --weights
    Example: gramlog generate english --sample 3 --length 8 --seed 1
    """
    is_list = every or count is not None or max_length is not None
    refuse_together({"-k": k, "--sample": sample, "a list (--max-length, -n, --all)": is_list})
    if length is not None and sample is None:
        raise gramlog.GramlogError("--length goes with --sample; a list takes --max-length")
    if k is None and sample is None and (trees or tree or weights):
        raise gramlog.GramlogError("trees and weights are those of derivations: add -k or --sample")
    if sample is None:
        warn_if_typed("--seed", "without --sample")
    grammar = with_machine(file.load(), through, file)
    if k is None and sample is None:
        shown = _list(grammar.generate(max_length), _sentence_printer(as_json), count, is_list)
        return _status(shown, count, f"the grammar has no sentence{_within(max_length)}")
    wanted = k if sample is None else sample
    parses = (
        grammar.kbest(k or 0) if sample is None else grammar.sample(sample, seed, length=length)
    )
    shown = _list(parses, _parse_printer(as_json, trees, tree, weights), wanted, True)
    such = "" if length is None else f" of {counted(length, 'word')}"
    return _status(shown, wanted, f"the grammar has no sentence{such} with any weight")


@command("complete")
def complete(
    file: GrammarFile,
    source: AutomatonInput,
    text: Pattern = None,
    max_length: MaxLength = None,
    count: Count = None,
    every: Every = False,
    best: Annotated[
        bool, Option("--best", help="List the best derivations first, as -k does.")
    ] = False,
    k: Best = None,
    trees: Trees = False,
    tree: TreeKind = None,
    weights: Weights = False,
    through: Through = None,
    lower: Lower = False,
    letters: Letters = False,
    as_json: Json = False,
) -> int:
    """List the sentences that match a pattern, such as "the _ barks".

    It lists them as `generate` does.

    That is 20, shortest first, unless a flag says otherwise. Quotes make any mark of a pattern a
    plain word.

    Example: gramlog complete english "the _ (barks|sleeps)"
    Example: gramlog complete english "Kim saw ..." -k 3 --weights
    """
    refuse_together({"-k": k, "-n": count, "--all": every})
    if not best and k is None and (trees or tree or weights):
        raise gramlog.GramlogError("trees and weights are those of derivations: add --best or -k")
    automaton, grammar = source.require(file, text), file.load(lower=lower, letters=letters)
    grammar = with_machine(grammar, through, file)
    count, whole = count if k is None else k, every or max_length is not None
    if best or k is not None:
        show = _parse_printer(as_json, trees, tree, weights)
        shown = _list(grammar.best_completions(automaton, max_length), show, count, whole)
    else:
        sentences = grammar.complete(automaton, max_length)
        shown = _list(sentences, _sentence_printer(as_json), count, whole)
    rejection = None if shown else grammar.parse(automaton).rejection
    return _status(shown, count, str(rejection or f"no sentence{_within(max_length)} matches"))


@command("repair")
def repair(
    file: GrammarFile,
    sentences: Sentences,
    k: Best = None,
    max_edits: Annotated[
        int | None, Option(min=0, metavar="N", help="Give up beyond N edits.")
    ] = None,
) -> int:
    """Find the nearest grammatical sentences.

    It gives the five best of those that need the fewest words inserted, deleted or replaced.

    Example: gramlog repair english "the dog the cat"
    """
    grammar = sentences.load(file)

    def work(sentence: str) -> Reply:
        repairs = grammar.repair(
            sentence, _REPAIRS if k is None else max(k, 1), max_edits=max_edits
        )
        status = YES if repairs else NO
        if sentences.as_json:
            distance = len(repairs[0].edits) if repairs else None
            records = list(map(_repair_record, repairs[:k]))
            return reply(status, {"sentence": sentence, "distance": distance, "repairs": records})
        lines = [
            f"{_text(r.words)}\t{', '.join(map(str, r.edits)) or 'no edit'}" for r in repairs[:k]
        ]
        near = "" if max_edits is None else f" within {counted(max_edits, 'edit')}"
        note = "" if repairs else f'the grammar has no sentence{near} for "{sentence}"'
        return reply(status, None, lines + [""] * sentences.are_many, note)

    return sentences.answer(file, work)


def _repair_record(found: gramlog.Repair) -> dict[str, Any]:
    edits = [edit._asdict() for edit in found.edits]
    return {"sentence": str(found), "edits": edits, "log_weight": found.parse.log_weight}


@command("compare")
def compare(
    file: GrammarFile,
    other: Annotated[str, Argument(metavar="OTHER", help="A second grammar, of any kind.")],
    max_length: MaxLength = None,
    count: Count = None,
    every: Every = False,
    as_json: Json = False,
) -> int:
    """Find the shortest sentences on which two grammars differ.

    `<` marks those of GRAMMAR alone, and `>` those of OTHER. By default it tries up to six words.

    It shows 20 unless -n or --all is given, and the status is 1 if there are any. Flags such as
    --format, --start and --set apply only to GRAMMAR.

    Example: gramlog compare copy anbncn --max-length 4
    """
    second = GrammarFile(
        grammar=other, **{f.name: getattr(file, f.name) for f in fields(FileFlags)}
    )
    most = _COMPARED_LENGTH if max_length is None else max_length
    differences = file.load().compare(second.load(), most)
    first = list(islice(differences, 1))

    def show(found: gramlog.Difference) -> None:
        if as_json:
            print_json({"sentence": str(found), "accepted_by": found.accepted_by})
        else:
            print("<" if found.accepted_by == "first" else ">", _text(found.words))

    _list(chain(first, differences), show, count, every)
    if not first:
        print_message(f"The grammars have the same sentences{_within(most)}.")
    return NO if first else YES


@command("intersect")
def intersect(
    file: GrammarFile,
    source: AutomatonInput,
    text: Pattern = None,
    output: Output = None,
    digits: Digits = 30,
    lower: Lower = False,
    letters: Letters = False,
    target: Annotated[
        bool, Option("--target", help="Match the target side of a synchronous grammar.")
    ] = False,
) -> int:
    """Write a grammar of just the sentences that match a pattern.

    A lattice's weights go into the rules.

    In the result, `NP_0_2` is an NP from state 0 to state 2 of the pattern.

    Example: gramlog intersect english "the dog _"
    """
    automaton, grammar = source.require(file, text), file.load(lower=lower, letters=letters)
    grammar = grammar.reversed() if target else grammar
    result = grammar.intersect(automaton)
    write_result((result.reversed() if target else result).dumps(digits=digits), output)
    if rejection := grammar.parse(automaton).rejection:
        print_message(str(rejection))
    return NO if rejection else YES
