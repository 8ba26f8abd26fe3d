"""Put a goal to each parse of a sentence in turn.

An MCFG gives its discbracket tree, which has the words in their order. For that order in a
minimalist lexicon, choose the bare or the X-bar tree.
"""

import math
from collections.abc import Callable

import gramlog
from gramlog.base.arguments import take
from gramlog.base.errors import Source
from gramlog.cli.options import GrammarFile, chosen_tree_kind
from gramlog.cli.output import print_json, print_message
from gramlog.cli.sentences import Reply, Sentences
from gramlog.cli.status import NO, YES
from gramlog.cli.tree_search import match_record
from gramlog.learning.treebanks.files import TreebankReader
from gramlog.tree_search import matches, tree_query
from gramlog.treebank_input import searched_tree

_MOST_PARSES = 100_000  # unless -k asks for more


def search_parses(
    file: GrammarFile,
    grammar: gramlog.Grammar,
    goal: str,
    rules: Source | str,
    sentences: Sentences,
    automaton: "gramlog.Automaton | None",
    k: int | None,
    kind: str | None,
) -> Callable[[str], Reply]:
    chosen_tree_kind(grammar, kind)
    query = tree_query(goal, rules, sentences.engine, file.limits)

    def work(sentence: str) -> Reply:
        forest = grammar.parse(automaton or sentence)
        if k is None and (count := forest.count()) > _MOST_PARSES:
            many = "infinitely many" if count == math.inf else f"over {_MOST_PARSES:,}"
            raise gramlog.LimitError(f"there are {many} parses; say how many to search with -k")
        trees = (searched_tree(each, kind) for each in take(forest, k))
        found, as_json = matches(query, trees, TreebankReader()), sentences.as_json
        records = [match_record(each) for each in found] if as_json else []
        lines, note = [] if as_json else list(map(str, found)), sentences.explain(forest)

        def show() -> None:
            for record in records:
                print_json({"sentence": sentence, **record} if sentences.are_many else record)
            if not as_json:
                print(*[f"% {sentence}"] * sentences.are_many, *lines or ["no"], sep="\n")
                if note:
                    print_message(note)

        return Reply(YES if records or lines else NO, show)

    return work
