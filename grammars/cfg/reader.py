"""Read .cfg and .pcfg files.

    %start S
    S  -> NP VP
    NP -> (Det) Adj* {N|Name} | 'tea'      # an optional part, repetition, and a choice

Each rarer notation has a module, which is imported only if the file shows a sign of it.
"""

import re
from collections.abc import Iterable
from itertools import chain
from typing import cast

from gramlog.base.errors import GramlogError, GramlogWarning, Place, Source
from gramlog.base.records import maker
from gramlog.base.typography import has_invisible
from gramlog.grammars.cfg.grammar import Cfg
from gramlog.grammars.cfg.plain_lines import read_plain_lines
from gramlog.grammars.cfg.statements import Alternative, Group, Statements, within
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.notation.assembly import assemble, by_line
from gramlog.grammars.notation.faults import no_weight
from gramlog.grammars.notation.rule_weights import UNWEIGHTED, RuleWeights
from gramlog.grammars.notation.spelling import (
    doubtful_word,
    is_oddly_quoted,
    is_quoted,
    looks_like_notation,
    read_label,
    read_quoted,
)
from gramlog.grammars.notation.start_symbol import choose_start
from gramlog.grammars.notation.terminals import REGEX_MARK, REGEX_TERMINAL, read_regex, with_unknown
from gramlog.grammars.pmcfg import Rule, in_order

_NUMBER_IN_COMMENT = re.compile(r"#[^\n]*[0-9]")
_rule = maker(Rule)


def read_cfg(source: Source, options: ReadOptions) -> Cfg:
    return _read(source, options, expects_weights=False)


def read_pcfg(source: Source, options: ReadOptions) -> Cfg:
    return _read(source, options, expects_weights=True)


def _read(source: Source, options: ReadOptions, expects_weights: bool) -> Cfg:
    statements, weights = Statements(source), RuleWeights(source)
    if others := read_plain_lines(source.text, statements, weights):
        from gramlog.grammars.cfg import headings, rule_tables

        if rule_tables.recognises(source):
            return rule_tables.read_rule_table(source, options)
        again = Statements(source)
        if (text := headings.without_headings(again)) != source.text:
            statements, weights = again, RuleWeights(source)
            others = read_plain_lines(text, statements, weights)
        if others:
            from gramlog.grammars.cfg.full_reader import read_other_lines

            read_other_lines(others, statements, weights, options.limits)
        if headings.BAR_IN_LABEL in text:
            headings.restore_bars(statements)
    return _Reader(statements, weights, options).read(expects_weights)


class _Reader:
    """Tells words from labels, and makes rules of the statements."""

    def __init__(self, statements: Statements, weights: RuleWeights, options: ReadOptions) -> None:
        self._statements, self._weights, self._options = statements, weights, options
        self._alternatives = statements.alternatives
        self._heads = {alternative.head for alternative in self._alternatives}
        self._survey()

    def _survey(self) -> None:
        """Sort the symbols as they are spelt, and note the first alternative that has each."""
        backwards = self._alternatives[::-1]
        self._groups: list[Group] = []
        try:
            uses = {s: each for each in backwards for s in each.parts}
            self._first_use = cast("dict[str, Alternative]", uses)
        except TypeError:  # a group, which cannot be hashed
            self._first_use = {
                s: each for each in backwards for s in within(each.parts) if isinstance(s, str)
            }
            parts = within(chain.from_iterable(each.parts for each in self._alternatives))
            self._groups = [part for part in parts if isinstance(part, Group)]
        self._quoted = {symbol for symbol in self._first_use if is_quoted(symbol)}
        self._labels = {s: read_label(s) for s in self._first_use if s not in self._quoted}
        undefined = [s for s, label in self._labels.items() if label not in self._heads]
        self._quoted.update(filter(is_oddly_quoted, undefined))
        slashed = [s for s in undefined if s[0] == "/" and re.fullmatch(REGEX_TERMINAL, s)]
        # Among bare words, /p/ is a phoneme.
        self._regexes = set(slashed if self._quoted or any(map(REGEX_MARK.search, slashed)) else ())
        undefined = [s for s in undefined if s not in self._quoted and s not in self._regexes]
        self._undefined = {
            s: self._first_use[s] for s in sorted(undefined, key=lambda s: self._first_use[s].line)
        }

    def read(self, expects_weights: bool) -> Cfg:
        statements, source = self._statements, self._statements.source
        self._read_notation(expects_weights)
        weighted = self._weights.any_given
        if weighted:
            self._require_weights()
        elif expects_weights and self._alternatives:
            message = (
                "a .pcfg file has weights, but none is found here, so every rule weighs 1: "
                "write each as in NP -> Det N [0.6], or name the file .cfg"
            )
            statements.warnings.append(
                GramlogWarning(message, source.at(self._alternatives[0].line))
            )
        explained = self._warn_of_doubts()
        rules = self._rules(self._words())
        if statements.unknown:
            spelt, place = statements.unknown
            word = read_quoted(spelt, lambda _: place) if is_quoted(spelt) else read_label(spelt)
            rules = list(with_unknown(rules, word, place))
        start, start_place, rivals = choose_start(self._options.start, statements.starts)
        grammar, warnings = assemble(
            rules,
            source,
            weighted=weighted,
            start=start,
            start_place=start_place,
            explained=explained,
        )
        return Cfg(grammar, warnings=by_line(statements.warnings, rivals, warnings))

    def _read_notation(self, expects_weights: bool) -> None:
        """Find what only looks like a symbol or a comment: a weight, an operator, a sign."""
        statements = self._statements
        if not self._alternatives:
            return
        last = self._alternatives[-1]
        if last.parts and isinstance(end := last.parts[-1], str) and end[-1] in ";.":
            from gramlog.grammars.cfg.bare_notation import drop_terminators

            drop_terminators(statements)
            self._survey()
        lines = statements.source.lines
        if not self._weights.any_given and (
            re.search("[0-9]", "".join(self._undefined))
            or any(
                _NUMBER_IN_COMMENT.search(lines[each.line - 1])
                for each in (self._alternatives[0], last)
            )
        ):
            from gramlog.grammars.cfg.loose_weights import take_loose_weights

            before = self._alternatives[0]
            take_loose_weights(statements, self._weights, expects_weights)
            if self._alternatives[0] is not before:
                self._survey()
        if self._undefined:
            from gramlog.grammars.cfg.bare_notation import read_notation

            if read_notation(statements, self._undefined, not self._quoted, self._options.letters):
                self._survey()

    def _require_weights(self) -> None:
        alternatives = self._alternatives
        given = next(each for each in alternatives if each.weight)
        if lacking := next((each for each in alternatives if not each.weight), None):
            message = no_weight(lacking.line, given.line)
            text = self._statements.source.at(given.line).text
            if (named := re.search(r"\[(\w+)[\w ]*\]", text)) and named[1] in self._heads:
                message += f"; if {named[0]} is an optional part, put it in round brackets"
            raise GramlogError(message, self._statements.place_of(lacking))
        if self._groups:
            raise GramlogError(
                "optional parts, choices and repetition need a file with no weights: write out "
                "each rule, or quote the sign if it is a word",
                self._groups[0].place,
            )

    def _place(self, symbol: str) -> Place:
        return self._statements.place(symbol, self._first_use[symbol].line)

    def _warn_of_doubts(self) -> set[str]:
        """Warn of doubtful spellings. Give the labels with no rule that these warnings cover."""
        for symbol in self._undefined:
            if looks_like_notation(symbol) or (not self._quoted and has_invisible(symbol)):
                raise doubtful_word(symbol, self._place(symbol))
        if not self._undefined and not self._groups:
            return set()
        from gramlog.grammars.cfg.doubts import Doubts

        doubts = Doubts(self._statements, self._undefined, len(self._quoted))
        self._statements.warnings += doubts.warnings(bool(self._groups))
        return set(map(read_label, doubts.explained))

    def _words(self) -> dict[str, str]:
        """Give the terminal for each symbol that is one."""
        words = {
            symbol: read_quoted(symbol, self._place)
            if is_quoted(symbol)
            else self._labels[symbol][1:-1]
            for symbol in self._first_use
            if symbol in self._quoted
        }
        words = words or {symbol: self._labels[symbol] for symbol in self._undefined}
        return words | {s: read_regex(s, self._place(s)) for s in sorted(self._regexes)}

    def _rules(self, words: dict[str, str]) -> list[Rule]:
        if not self._groups:
            return _plain_rules(self._alternatives, words, self._labels)
        from gramlog.grammars.cfg.groups import Expansion, right_side

        limits = self._options.limits
        expansion = Expansion(limits)
        if not any(group.operator for group in self._groups):
            written_out = (
                each._replace(parts=parts)
                for each in self._alternatives
                for parts in expansion.sequences(each.parts)
            )
            return _plain_rules(written_out, words, self._labels)
        from gramlog.grammars.cfg.extended import ExtendedRule, plain_rules

        extended = [
            ExtendedRule(each.head, right_side(each.parts, words, self._labels), line=each.line)
            for each in self._alternatives
        ]
        return plain_rules(extended, self._statements.source, limits)


def _plain_rules(
    alternatives: Iterable[Alternative], words: dict[str, str], labels: dict[str, str]
) -> list[Rule]:
    rules, label_of, are_labels = [], labels.__getitem__, words.keys().isdisjoint
    symbols: list[str]
    for head, symbols, written, line, _ in alternatives:  # type: ignore[assignment]
        if are_labels(symbols):
            body, components = tuple(map(label_of, symbols)), in_order(len(symbols))
        elif len(symbols) == 1 and (word := words[symbols[0]]):
            body, components = (), ((word,),)
        else:
            body = tuple([labels[symbol] for symbol in symbols if symbol not in words])
            refs = iter(in_order(len(body))[0])
            items = [words[symbol] if symbol in words else next(refs) for symbol in symbols]
            components = (tuple(filter(None, items)),)
        weight, decimal = written or UNWEIGHTED
        rules.append(_rule((head, body, components, weight, line, decimal, None)))
    return rules
