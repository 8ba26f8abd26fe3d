from pathlib import Path

import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document

from gramlog.cli.options import GrammarFile
from gramlog.cli.repl.completion import SessionCompleter
from gramlog.cli.repl.draft import Draft
from gramlog.cli.repl.session import Session


@pytest.mark.parametrize(
    ("typed", "lines"),
    [
        ("the tel", ["the telescope"]),
        ("the dog s", ["the dog saw", "the dog sleeps"]),
        ("the s", ["the small"]),
        ("dog dog s", ["dog dog saw", "dog dog sleeps", "dog dog small"]),
        ("the y", ["the yak"]),
        ("No", ["Nom"]),
        ("N -> Ad", ["N -> Adj"]),
        ("N -> Adj 'tel", ["N -> Adj 'telescope'"]),
        ("?- const", ["?- constituent("]),
        ("?-gram", ["?-grammatical"]),
        ("?- NP(I,J), No", ["?- NP(I,J), Nom("]),
        ("?- NP(I,J), 'PR", ["?- NP(I,J), 'PRP$'("]),
        ("?- span('No", ["?- span('Nom'"]),
        ("?- word(tel", ["?- word(telescope"]),
        ("?- min", ["?- mine("]),
        ("p(I) :- wor", ["p(I) :- word("]),
        (":un", [":undo"]),
        (":chec", [":check"]),
        (":check --equ", [":check --equations"]),
        (":score the tel", [":score the telescope"]),
        (":rules No", [":rules Nom"]),
        (":load leak", [":load leaks.cfg", ":load leaky"]),
        (":undo x", []),
        (":pro", [":prove"]),
        (":help ste", [":help steps"]),
        (":apply infl", [":apply inflection"]),
        (":query const", [":query constituent("]),
        (":parse -o lea", [":parse -o leaks.cfg"]),
    ],
)
def test_what_tab_offers(typed, lines, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("leaks.cfg").touch()
    draft = Draft.open(GrammarFile(grammar="english"), {})
    draft = (
        draft.with_rule("N -> 'yak'").with_rule("PRP$ -> 'her'").with_clause("mine(I) :- N(I,_)")
    )
    assert completed(typed, draft) == lines


@pytest.mark.parametrize(
    ("grammar", "typed", "lines"),
    [
        ("questions", "yak :: -w", ["yak :: -wh"]),
        ("questions", "eat :: =D", ["eat :: =D"]),
        ("combinatory", "near => PP/N", ["near => PP/N", "near => PP/NP"]),
        ("clauses", "yak: (NP (De", ["yak: (NP (Det"]),
        ("agreement", "Root -> Qu", ["Root -> Question"]),
    ],
)
def test_a_rule_is_completed_with_what_the_author_wrote(grammar, typed, lines):
    assert completed(typed, Draft.open(GrammarFile(grammar=grammar), {})) == lines


def completed(typed, draft):
    offers = SessionCompleter(Session(draft)).get_completions(Document(typed), CompleteEvent())
    return [typed[: len(typed) + each.start_position] + each.text for each in offers]
