"""Search a treebank."""

from pathlib import Path
from typing import Annotated, Any

import gramlog
from gramlog.cli.declarations import Option
from gramlog.cli.options import FileFlags, Goal, Json, Lemmas, Rules, SkipBad, Treebanks, command
from gramlog.cli.output import current, print_json
from gramlog.cli.status import NO, YES


@command("search")
def search(
    goal: Goal,
    treebanks: Treebanks,
    file_flags: FileFlags,
    rules: Rules = None,
    total: Annotated[bool, Option("--total", help="Only count the matches and trees.")] = False,
    skip_bad: SkipBad = False,
    lemmas: Lemmas = None,
    as_json: Json = False,
) -> int:
    """Find the subtrees of a treebank that match a goal.

    Each match names its file and tree.

    A goal may use label, category, function, leaf, like, root, parent, daughter, arity, dominates,
    sister, next_sister, precedes, adjacent, extent, discontinuous, word and length.

    Example: echo "(S (NP tea) (VP steams))" | gramlog search "label(X,'NP')" -
    """
    found = gramlog.search(
        goal,
        treebanks,
        "" if rules is None else Path(rules),
        skip_bad=skip_bad,
        lemmas=lemmas,
        encoding=file_flags.encoding,
        limits=file_flags.limits,
    )
    count, trees, last = 0, 0, None
    for match in found:
        place = match.file, match.number
        count, trees, last = count + 1, trees + (place != last), place
        if not total:
            print_json(match_record(match)) if as_json else print(match)
    if total and as_json:
        print_json({"matches": count, "trees": trees})
    elif total:
        print(f"{count} match{'es' * (count != 1)} in {trees} tree{'s' * (trees != 1)}")
    return YES if count else NO


def match_record(match: "gramlog.Match") -> dict[str, Any]:
    nodes = match.nodes
    answer = {
        name: match._text(nodes[name]) if isinstance(value, gramlog.Tree) else value
        for name, value in match.answer.items()
    }
    place = {} if match.file is None else {"file": match.file}
    columns = answer if current.table else {}  # variables have capitals, so none is a key
    return {**place, "number": match.number, "answer": answer, "nodes": nodes, **columns}
