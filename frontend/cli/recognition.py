"""The command that tells whether sentences are grammatical."""

from typing import Any

import gramlog
from gramlog.cli.lattices import AutomatonInput
from gramlog.cli.options import GrammarFile, Trace, command
from gramlog.cli.sentences import Reply, Sentences, reply
from gramlog.cli.status import NO, YES


@command("accepts")
def accepts(
    file: GrammarFile, sentences: Sentences, source: AutomatonInput, trace: Trace = False
) -> int:
    """Tell whether sentences are grammatical, and if not, why.

    --trace lists what the parser found, as Earley items.

    Example: gramlog accepts english "the dog chased the cot"
    Example: gramlog accepts english "The dog chased Kim." --lower --tokenize
    """
    automaton = source.load(file)
    sentences = sentences.replaced_by(automaton, trace)
    grammar = sentences.load(file)

    def work(sentence: str) -> Reply:
        forest = grammar.parse(automaton or sentence)
        rejection = forest.rejection
        status = NO if rejection else YES
        items = grammar.trace(sentence) if trace else []
        if not sentences.as_json:
            text = sentences.explain(forest) or (
                "accepted" if sentences.whole else f'accepted: "{sentence}"'
            )
            return reply(status, None, [*items, text])
        record = {"sentence": sentence, "accepted": not rejection}
        return reply(status, record | _reasons(rejection) | ({"trace": items} if trace else {}))

    return sentences.answer(file, work, explains=True)


def _reasons(rejection: gramlog.Rejection | None) -> dict[str, Any]:
    if rejection is None:
        return {}
    return {
        "position": rejection.position,
        "expected": rejection.expected,
        "unknown": rejection.unknown,
        "helpful_options": rejection.helpful_options,
        "suggestions": {word: rejection.near_spellings(word) for word in rejection.unknown[:20]},
    } | ({} if rejection.exact else {"exact": False})
