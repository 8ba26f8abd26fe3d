"""The grammar and the last sentence of a session, and what can be done with them."""

import itertools
import shutil
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import gramlog
from gramlog import GramlogError, GramlogWarning
from gramlog.cli.answers import print_answers
from gramlog.cli.options import GrammarFile, chosen_tree_kind
from gramlog.cli.output import (
    print_error,
    print_message,
    warnings_printed,
    write_count,
    write_counted,
    write_log_weight,
)
from gramlog.cli.repl.draft import Draft, path_of
from gramlog.cli.repl.watch import Watch
from gramlog.cli.sentences import with_advice


class Session:
    def __init__(self, draft: Draft, tree_kind: str | None = None) -> None:
        self.draft = draft
        self.tree_kind = chosen_tree_kind(draft.grammar, tree_kind)
        self.sentence: str | None = None
        self.watch = Watch(path_of(draft.file))
        self.ended = False
        self._shown: gramlog.Parse | None = None  # of the last sentence
        self._count: int | float = 0
        self._unseen: Iterator[tuple[int, gramlog.Parse]] = iter(())

    def follow_file(self) -> None:
        with errors_reported():
            if self.watch.has_changed():
                self.reload()

    def parse(self, sentence: str) -> None:
        self.sentence = sentence
        forest = self._parse_again(sentence)
        if forest.rejection is None:
            self.show_trees(1)
        else:
            print(with_advice(forest.rejection, ":repair"))

    def _parse_again(self, sentence: str) -> gramlog.Forest:
        self._unseen, self._count, self._shown = iter(()), 0, None
        forest = self.draft.grammar.parse(sentence)
        self._unseen, self._count = enumerate(forest, 1), forest.count()
        return forest

    def show_trees(self, how_many: int) -> None:
        self.require_sentence()
        grammar, number = self.draft.grammar, 0
        for number, parse in itertools.islice(self._unseen, how_many):
            self._shown = parse
            if sys.stdout.isatty():
                print(parse.draw("text", self.tree_kind, width=shutil.get_terminal_size().columns))
            else:
                print(parse.tree_as(self.tree_kind))
            caption = f"tree {number} of {write_count(self._count)}"
            if grammar.weighted and not grammar.parameters:
                caption += f", weight {write_log_weight(parse.log_weight)}"
            print(caption + ("; :next shows another" if number == 1 < self._count else ""))
        if not number:
            print("There is no other tree." if self._count else "There is no tree.")

    def require_sentence(self) -> str:
        if self.sentence is None:
            raise GramlogError("type a sentence first")
        return self.sentence

    def last_parse(self) -> gramlog.Parse:
        """Give the one that was last shown, or after a change of the grammar the best."""
        parse = self._shown or next(iter(self.draft.grammar.parse(self.require_sentence())), None)
        if parse is None:
            raise GramlogError("the last sentence has no tree")
        return parse

    def ask(self, goal: str, why: bool = False) -> None:
        grammar, clauses = self.draft.grammar, self.draft.clauses
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", GramlogWarning)  # shown when the clause was typed
            if grammar.needs_sentence(goal.strip(), clauses):
                self.require_sentence()
            answers = (grammar.why if why else grammar.query)(goal.strip(), self.sentence, clauses)
        print_answers(answers, as_json=False)

    def add(self, draft: Draft) -> None:
        self.change(draft, f"added: {draft.additions[-1].text}")

    def change(self, draft: Draft, news: str) -> None:
        """Take up a draft, and say what it does to the last sentence."""
        is_same_grammar = draft.written is self.draft.written
        self.draft = draft
        if self.tree_kind not in draft.grammar.tree_kinds:
            self.tree_kind = draft.grammar.tree_kinds[0]
        print(news)
        if self.sentence is not None and not is_same_grammar:
            before = self._count
            self._parse_again(self.sentence)
            if self._count != before:
                print(f'"{self.sentence}" now has {_trees(self._count)}; it had {_trees(before)}')

    def reload(self) -> None:
        name = self.draft.file.grammar
        try:
            self.reopen(self.draft.file, self.draft.flags, f"reloaded {name}")
        except GramlogError as error:
            print_error(error)
            print_message(f"The grammar stays as it was until {name} is saved again.")

    def reopen(self, file: GrammarFile, flags: Mapping[str, Any], news: str) -> None:
        """Read the file again, and add what was typed, unless the file now has it."""
        draft = Draft.open(file, flags)
        in_file = {"".join(line.split()) for line in draft.text.split("\n")}
        for addition in self.draft.additions:
            if "".join(addition.text.split()) not in in_file:
                try:
                    draft = draft.with_addition(addition)
                except GramlogError as error:
                    print_message(f"dropped: {addition.text}\n  {error.message}")
        self.change(draft, news)


def _trees(count: int | float) -> str:
    return write_counted(count, "tree") if count else "no tree"


@contextmanager
def errors_reported() -> Iterator[None]:
    """Nothing ends a session but its user, or an output that can no longer be written."""
    try:
        with warnings_printed():
            yield
    except GramlogError as error:
        print_message(str(error) if error.place else f"error: {error}")
    except KeyboardInterrupt:
        print_message("interrupted")
    except MemoryError:
        print_message("error: the machine ran out of memory")
    except OSError:
        raise
    except Exception as error:
        print_message(f"error: this is a fault in gramlog, not in your input: {error!r}")
    sys.stdout.flush()
