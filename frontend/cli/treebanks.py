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
    Rounds,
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
    str | None, Option(metavar="N", help="Read tags from column N, or from CoNLL-U's upos or xpos.")
]


class Form(StrEnum):
    brackets = "brackets"
    discbracket = "discbracket"
    export = "export"
    words = "words"


@command("induce")
def induce(
    treebanks: Treebanks,
    file_flags: FileFlags,
    output: Output = None,
    horizontal: Annotated[
        str | None,
        Option(
            metavar="N",
            help="Split long rules, remembering N sisters; `all` keeps them whole. Default: 1.",
        ),
    ] = None,
    vertical: Annotated[
        int | None,
        Option(
            min=1, metavar="N", help="Mark each phrase with N-1 ancestors, as in NP^S. Default: 2."
        ),
    ] = None,
    heads: Annotated[
        Heads | None, Option(help="Which phrases are marked with their head's tag. Default: verbs.")
    ] = None,
    splits: Annotated[
        bool | None,
        Option(
            "--splits/--no-splits", help="Whether to refine labels by their context. Default: on."
        ),
    ] = None,
    min_count: Annotated[
        int | None,
        Option(min=1, metavar="N", help="Merge labels that have fewer than N uses. Default: 10."),
    ] = None,
    unknown: Annotated[
        Unknown | None,
        Option(
            help="Class unknown words by their shape, all alike, or not at all. Default: shape."
        ),
    ] = None,
    plain: Annotated[
        bool,
        Option(
            "--plain", help="Give the textbook grammar: the six flags above are off unless given."
        ),
    ] = False,
    lexicalize: Annotated[
        bool, Option("--lexicalize", help="Give each phrase its head word: a bilexical grammar.")
    ] = False,
    model: Annotated[
        Model | None, Option(help="Learn a tagger (hmm, brill) or a language model instead.")
    ] = None,
    order: Annotated[
        int | None,
        Option(min=1, metavar="N", help="For hmm and ngram: count runs of N. Default: 3."),
    ] = None,
    estimator: Annotated[
        Estimator | None, Option(help="For hmm and ngram: how to smooth the counts.")
    ] = None,
    rounds: Rounds = None,
    min_score: Annotated[
        int | None,
        Option(min=1, metavar="N", help="For brill: a rule must mend N errors. Default: 2."),
    ] = None,
    tag_column: TagColumn = None,
    skip_bad: SkipBad = False,
    lemmas: Lemmas = None,
) -> int:
    """Learn a grammar, a tagger or an n-gram model from a treebank.

    The grammar is a PCFG, or from discontinuous trees an MCFG.

    It takes raw words in and gives plain treebank trees out. The defaults are those that parse
    best.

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
            encoding=file_flags.encoding,
            limits=file_flags.limits,
            progress=progress,
        )
    write_result(grammar.dumps(), output)
    return YES


@command("treebank")
def treebank(
    treebanks: Treebanks,
    file_flags: FileFlags,
    output: Output = None,
    form: Annotated[
        Form | None,
        Option("--as", help="What to write. By default, brackets or discbracket, as read."),
    ] = None,
    raw: Annotated[bool, Option("--raw", help="Keep traces, function tags and indices.")] = False,
    max_length: MaxLength = None,
    skip_bad: SkipBad = False,
    lemmas: Lemmas = None,
) -> int:
    """Print a treebank's trees, cleaned or converted, or its words.

    Example: echo "(S (NP-SBJ (NN tea)) (VP (VBZ steams)))" | gramlog treebank -
    """
    trees = gramlog.read_treebank(
        treebanks,
        clean=not raw,
        skip_bad=skip_bad,
        lemmas=lemmas,
        encoding=file_flags.encoding,
        limits=file_flags.limits,
    )
    if max_length is not None:
        trees = (tree for tree in trees if _length(tree) <= max_length)
    texts = gramlog.write_trees(trees, form.value) if form else map(str, trees)
    write_result("".join(f"{text}\n" for text in texts), output)
    return YES


def _length(tree: gramlog.Tree) -> int:
    from gramlog.learning.treebanks.cleaning import TRACE

    return len(tree.leaves()) - sum(node.label == TRACE for node in tree.subtrees())


@command("eval")
def evaluate(
    gold: Annotated[
        str, Argument(metavar="GOLD", help="The right trees or tags: a file or a folder.")
    ],
    test: Annotated[
        str,
        Argument(metavar="TEST", help="The parses (a blank line for none), the tags, or a tagger."),
    ],
    file_flags: FileFlags,
    params: Annotated[
        str | None,
        Option(
            metavar="FILE",
            help="An evalb parameter file. Without one, roots and punctuation do not count.",
        ),
    ] = None,
    by_label: Annotated[bool, Option("--by-label", help="Also score each label.")] = False,
    by_sentence: Annotated[bool, Option("--by-sentence", help="Also score each sentence.")] = False,
    known: Annotated[
        str | None,
        Option(
            metavar="FILE", help="For tags: also score the words that this tagger or corpus lacks."
        ),
    ] = None,
    tag_column: TagColumn = None,
    max_errors: Annotated[
        int | None, Option(min=0, metavar="N", help="Allow N sentences whose words do not match.")
    ] = None,
    skip_bad: SkipBad = False,
    lemmas: Lemmas = None,
    as_json: Json = False,
) -> int:
    """Score parses or tags against the right ones, as evalb does.

    Example: echo "(S (NP (DT the) (NN tea)) (VP (VBZ steams)))" > gold.txt
    Example: echo "(S (DT the) (NN tea) (VP (VBZ steams)))" | gramlog eval gold.txt -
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
        encoding=file_flags.encoding,
        limits=file_flags.limits,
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
