"""Commands that read treebanks."""

from enum import StrEnum
from typing import Annotated

import gramlog
from gramlog.cli.corpus import progress_bar
from gramlog.cli.declarations import Argument, Option
from gramlog.cli.options import (
    FileFlags,
    Json,
    Lemmas,
    MaxLength,
    Output,
    SkipBad,
    Treebanks,
    command,
)
from gramlog.cli.output import print_json, print_message, write_result
from gramlog.cli.status import YES


class Heads(StrEnum):
    none = "none"
    verbs = "verbs"
    all = "all"


class Unknown(StrEnum):
    shape = "shape"
    single = "single"
    none = "none"


class Model(StrEnum):
    hmm = "hmm"
    brill = "brill"
    ngram = "ngram"


class Estimator(StrEnum):
    relative = "relative"
    add_one = "add-one"
    interpolated = "interpolated"
    kneser_ney = "kneser-ney"


TagColumn = Annotated[
    str | None, Option(metavar="N", help="Read tags from column N, or from upos or xpos.")
]


class Form(StrEnum):
    brackets = "brackets"
    discbracket = "discbracket"
    export = "export"
    words = "words"


@command("induce")
def induce(
    treebanks: Treebanks,
    reading: FileFlags,
    output: Output = None,
    model: Annotated[
        Model | None, Option(help="Make a tagger or a language model, and no PCFG.")
    ] = None,
    order: Annotated[
        int | None, Option(min=1, metavar="N", help="For hmm and ngram: N in N-gram (3).")
    ] = None,
    estimator: Annotated[Estimator | None, Option(help="How to smooth counts.")] = None,
    rounds: Annotated[
        int | None, Option(min=0, metavar="N", help="Stop after N rounds in all.")
    ] = None,
    min_score: Annotated[
        int | None, Option(min=1, metavar="N", help="For brill: a rule must mend N errors (2).")
    ] = None,
    tag_column: TagColumn = None,
    horizontal: Annotated[
        str | None,
        Option(metavar="N", help="Remember N siblings (1), or with `all` keep rules whole."),
    ] = None,
    vertical: Annotated[
        int | None, Option(min=1, metavar="N", help="Mark a phrase with N-1 ancestors (N is 2).")
    ] = None,
    heads: Annotated[
        Heads | None, Option(help="Which phrases get the tag of their head (verbs).")
    ] = None,
    splits: Annotated[
        bool | None, Option("--splits/--no-splits", help="Split labels by their context (on).")
    ] = None,
    min_count: Annotated[
        int | None, Option(min=1, metavar="N", help="Merge nonterminals with under N uses (10).")
    ] = None,
    unknown: Annotated[Unknown | None, Option(help="Classes of unknown words (shape).")] = None,
    plain: Annotated[
        bool, Option("--plain", help="Turn off each of these six that is not given.")
    ] = False,
    lexicalize: Annotated[
        bool, Option("--lexicalize", help="Give each phrase its head word: a bilexical grammar.")
    ] = False,
    skip_bad: SkipBad = False,
    lemmas: Lemmas = None,
) -> int:
    """Read a PCFG, or from discontinuous trees an MCFG, off a treebank.

    The grammar takes raw words in and gives plain treebank trees out.

    Example: echo "(S (NP (NN tea)) (VP (VBZ steams)))" | gramlog induce - -o tea.pcfg
    Example: gramlog parse tea.pcfg "coffee steams"
    """
    is_number = horizontal is not None and horizontal.isascii() and horizontal.isdigit()
    with progress_bar() as progress:
        grammar = gramlog.induce(
            treebanks,
            model=model and model.value,
            order=order,
            estimator=estimator and estimator.value,
            rounds=rounds,
            min_score=min_score,
            tag_column=tag_column,
            plain=plain,
            lexicalize=lexicalize,
            horizontal=int(str(horizontal)) if is_number else horizontal,
            vertical=vertical,
            heads=heads and heads.value,
            splits=splits,
            min_count=min_count,
            unknown=unknown and unknown.value,
            skip_bad=skip_bad,
            lemmas=lemmas,
            encoding=reading.encoding,
            limits=reading.limits,
            progress=progress,
        )
    write_result(grammar.dumps(), output)
    return YES


@command("treebank")
def treebank(
    treebanks: Treebanks,
    reading: FileFlags,
    output: Output = None,
    form: Annotated[
        Form | None, Option("--as", help="What to write; else brackets or discbracket, as read.")
    ] = None,
    raw: Annotated[bool, Option("--raw", help="Keep traces, function tags and indices.")] = False,
    max_length: MaxLength = None,
    skip_bad: SkipBad = False,
    lemmas: Lemmas = None,
) -> int:
    """Print the cleaned trees of a treebank, or their sentences.

    Example: echo "( (S (NP-SBJ (NN tea)) (VP (VBZ steams))) )" | gramlog treebank - --as words
    """
    trees = gramlog.read_treebank(
        treebanks,
        clean=not raw,
        skip_bad=skip_bad,
        lemmas=lemmas,
        encoding=reading.encoding,
        limits=reading.limits,
    )
    if max_length is not None:
        trees = (tree for tree in trees if _length(tree) <= max_length)
    texts = gramlog.write_trees(trees, form.value) if form else map(str, trees)
    write_result("".join(f"{text}\n" for text in texts), output)
    return YES


def _length(tree: gramlog.Tree) -> int:
    return len(tree.leaves()) - sum(node.label == "-NONE-" for node in tree.subtrees())


@command("eval")
def evaluate(
    gold: Annotated[
        str, Argument(metavar="GOLD", help="The right trees or tags: a file or a folder.")
    ],
    test: Annotated[
        str, Argument(metavar="TEST", help="Parses (a blank line is none), tags or a tagger.")
    ],
    reading: FileFlags,
    params: Annotated[
        str | None,
        Option(metavar="FILE", help="evalb's parameters; else roots and punctuation do not count."),
    ] = None,
    by_label: Annotated[bool, Option("--by-label", help="Also score each label.")] = False,
    by_sentence: Annotated[bool, Option("--by-sentence", help="Also score each sentence.")] = False,
    known: Annotated[
        str | None,
        Option(metavar="FILE", help="Score tags; words not in this tagger or corpus are unknown."),
    ] = None,
    tag_column: TagColumn = None,
    max_errors: Annotated[
        int | None, Option(min=0, metavar="N", help="Allow N sentences that do not match.")
    ] = None,
    skip_bad: SkipBad = False,
    lemmas: Lemmas = None,
    as_json: Json = False,
) -> int:
    """Score parses against gold trees, as evalb does, or score tags.

    Example: echo "(S (NP (DT the) (NN tea)) (VP (VBZ steams)))" > gold.txt
    Example: echo "(S (DT the) (NN tea) (VP (VBZ steams)))" | gramlog eval gold.txt - --by-label
    """
    if gold == test == "-":
        raise gramlog.GramlogError("only one of GOLD and TEST can be standard input")
    result: gramlog.Evaluation | gramlog.TagEvaluation = gramlog.evaluate(
        gold,
        test,
        params,
        known=known,
        tag_column=tag_column,
        max_errors=max_errors,
        skip_bad=skip_bad,
        lemmas=lemmas,
        encoding=reading.encoding,
        limits=reading.limits,
    )
    if isinstance(result, gramlog.TagEvaluation):
        if by_label or by_sentence:
            raise gramlog.GramlogError("--by-label and --by-sentence are for trees, not tags")
        print_json(result.as_dict()) if as_json else print(result)
        return YES
    for row in result.rows:
        if row.message:
            print_message(f"sentence {row.number}: {row.message}")
    if as_json:
        print_json(result.as_dict(by_label=by_label, by_sentence=by_sentence))
    else:
        print(result.text(by_label=by_label, by_sentence=by_sentence))
    return YES
