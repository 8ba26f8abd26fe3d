"""The commands that prove a sequent, and that derive one sentence from another."""

from typing import Annotated

import gramlog
from gramlog.base.arguments import take
from gramlog.cli import options
from gramlog.cli.declarations import Argument, Option
from gramlog.cli.idle_flags import warn_if_typed
from gramlog.cli.options import FileFlags, GrammarFile, Json, Latex, command, refuse_together
from gramlog.cli.output import print_json, write_counted
from gramlog.cli.status import NO, YES


@command("prove")
def prove(
    sequent: Annotated[
        str,
        Argument(
            metavar="SEQUENT",
            help="Categories, `=>` and a category. `a/b` wants a b on its right, `b\\a` on its "
            "left; `*` is the product.",
        ),
    ],
    file_flags: FileFlags,
    empty_left_sides: Annotated[
        bool, Option("--empty-left-sides", help="Let a sequent have nothing on its left.")
    ] = False,
    k: options.Best = None,
    every: options.Every = False,
    latex: Latex = False,
    as_json: Json = False,
) -> int:
    r"""Prove a sequent of the Lambek calculus, and count its readings.

    It shows the first reading's proof and lambda term.

    Example: gramlog prove 'a/b, b/c => a/c'
    Example: gramlog prove 's/(np\s), (np\s)/np, (s/np)\s => s' --all
    """
    refuse_together({"-k": k, "--all": every})
    warn_if_typed("--encoding", "here, as no file is read")
    found = gramlog.prove(sequent, empty_left_sides=empty_left_sides, limits=file_flags.limits)
    proofs = take(found, None if every else 1 if k is None else k)
    if as_json:
        shown = [
            {"term": each.latex, "tree": each.tree.draw("latex")}
            if latex
            else {"term": each.term, "tree": str(each.tree)}
            for each in proofs
        ]
        counted = {"provable": found.provable, "readings": found.readings}
        print_json({"sequent": found.text, **counted, "proofs": shown})
        return YES if found else NO
    readings = write_counted(found.readings, "reading")
    print("% " * latex + (f"provable, with {readings}" if found else "not provable"))
    for each in proofs:
        tree = each.tree.draw("latex" if latex else "text")
        print(f"\n{tree}\n\n\\[{each.latex}\\]" if latex else f"\n{tree}\n{each.term}")
    return YES if found else NO


@command("entails", without="spic combinators category_bound normal_form")
def entails(
    file: GrammarFile,
    premise: Annotated[str, Argument(metavar="PREMISE", help="The sentence that is given.")],
    conclusion: Annotated[str, Argument(metavar="CONCLUSION", help="The sentence to derive.")],
    axioms: Annotated[
        str | None,
        Option(
            "--axioms",
            metavar="FILE",
            help="Add to the order among words, in lines such as `pug <= dog`.",
        ),
    ] = None,
    reading: Annotated[
        int | None,
        Option("--reading", min=1, metavar="N", help="Use only the premise's Nth parse."),
    ] = None,
    lower: options.Lower = False,
    tokenize: options.Tokenize = False,
    latex: Latex = False,
    as_json: Json = False,
) -> int:
    """Tell whether one sentence follows from another, by monotonicity.

    The answer is "follows" or "not shown".

    Each part of the premise is marked + (a wider word may replace it), - (a narrower one may) or 0
    (neither).

    Example: gramlog entails monotonicity "every dog runs" "every pug moves"
    """
    grammar = file.load(lower=lower, tokenize=tokenize)
    found = grammar.entails(
        premise, conclusion, axioms=axioms, reading=reading, encoding=file.encoding
    )
    tree = found.tree
    if as_json:
        print_json(
            {
                "follows": found.follows,
                "steps": [step._asdict() for step in found.steps],
                "reason": found.reason,
                "polarities": list(found.polarities),
                "tree": tree and (tree.draw("latex") if latex else str(tree)),
            }
        )
    else:
        if tree:
            print(tree.draw("latex" if latex else "text"), end="\n\n")
        print("\n".join("% " * latex + line for line in str(found).splitlines()))
    return YES if found else NO
