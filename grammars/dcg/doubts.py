"""Warn of what Prolog would take in silence, though its author can hardly have meant it."""

import re
from collections.abc import Iterator, Mapping, Sequence

from lark import Token

from gramlog.base.errors import GramlogError, GramlogWarning, Source
from gramlog.grammars.dcg.bodies import WORD, BodyItem
from gramlog.grammars.dcg.program import PrologFile
from gramlog.grammars.dcg.terms import Indicator, PrologTerm
from gramlog.grammars.notation.empty import ANY_SIGN, warn_of_signs
from gramlog.grammars.notation.prolog_clauses import unquoted


class WordDoubts:
    def __init__(self, source: Source, letters: bool) -> None:
        self._source, self._letters = source, letters
        self._words: list[Token] = []
        self._weights: list[Token] = []
        self._strings: list[Token] = []

    def note(self, parts: Sequence[BodyItem]) -> None:
        self._words += (term.token for role, term in parts if role == WORD)
        if not (self._letters or self._strings):
            self._strings += (
                term.token for role, term in parts if role == WORD and self._is_cut_up(term)
            )
        if len(parts) > 1 and re.fullmatch(r"0\.[0-9]+|1\.0", parts[-1].term.token):
            self._weights.append(parts[-1].term.token)

    def warnings(self) -> Iterator[GramlogWarning]:
        yield from warn_of_signs(self._words, self._source, "write [] for that")
        for token in self._weights[:1]:
            message = f"{token} is read as a word, as a DCG has no weights: remove it, or quote it"
            yield GramlogWarning(message, self._source.at_token(token))
        for token in self._strings[:1]:
            message = (
                "as in Prolog, each character of a string is a word: parse with --letters, "
                f"or write [{token}] for one word"
            )
            yield GramlogWarning(message, self._source.at_token(token))

    def _is_cut_up(self, word: PrologTerm) -> bool:
        """Tell a character of a longer string from a whole string in a list."""
        is_character = word.token[0] in '"`' and word.string is None
        return is_character and len(unquoted(word.token, self._source)) > 1


def undefined_nonterminals(
    file: PrologFile,
    heads: Mapping[Indicator, PrologTerm],
    uses: Mapping[Indicator, PrologTerm],
    start: PrologTerm,
) -> Iterator[GramlogWarning]:
    """Refuse a nonterminal that also has plain clauses, whose sentences would be lost."""
    assert start.indicator is not None
    for (name, arity), use in {start.indicator: heads[start.indicator], **uses}.items():
        place, plain = file.source.at_token(use.token), (name, arity + 2)
        if head := file.procedures.get(plain) or next(iter(file.facts[plain]), None):
            raise GramlogError(
                f"{name}//{arity} has a plain Prolog clause on line {head.token.line}, "
                "which is not run; write that clause with -->",
                place,
            )
        if (name, arity) not in heads:
            message = f"the nonterminal {name}//{arity} has no rule, so it derives nothing"
            yield GramlogWarning(message + _hint(name, arity, file, heads), place)


def _hint(name: str, arity: int, file: PrologFile, heads: Mapping[Indicator, PrologTerm]) -> str:
    if others := [each for head, each in heads if head == name]:
        return f"; {name}//{others[0]} has another number of arguments"
    if head := file.procedures.get((name, arity)):
        return f"; its clause on line {head.token.line} has :- where a rule has -->"
    if file.facts[name, arity]:
        return "; a fact is called in braces, as in {noun(W)}"
    if name in ANY_SIGN:
        return "; the empty string is written []"
    return "" if arity else f"; a word is written [{name}]"
