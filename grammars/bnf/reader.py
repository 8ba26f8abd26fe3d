"""Read .bnf and .ebnf files.

<list> ::= <item> | <list> , <item>          as in textbooks
list = item, {",", item};                    ISO 14977
list ::= item ("," item)*                    W3C
"""

from dataclasses import replace

from gramlog.base.errors import Source
from gramlog.grammars.bnf import doubts
from gramlog.grammars.bnf.bare_words import with_notation
from gramlog.grammars.bnf.expressions import Expressions
from gramlog.grammars.bnf.layout import Definition, Layout, label_for
from gramlog.grammars.bnf.lowering import Lowering
from gramlog.grammars.bnf.recognition import has_weights_or_start, recognises
from gramlog.grammars.bnf.tokens import Scanner
from gramlog.grammars.cfg.extended import ExtendedRule, extended_cfg
from gramlog.grammars.cfg.grammar import Cfg
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.notation.assembly import by_line

__all__ = ["read_bnf", "read_ebnf", "recognises"]


def read_ebnf(source: Source, options: ReadOptions) -> Cfg:
    """As `read_bnf`, but square and curly brackets are notation even where they could be words."""
    return read_bnf(source, options, is_extended=True)


def read_bnf(source: Source, options: ReadOptions, *, is_extended: bool = False) -> Cfg:
    layout = Layout(source)
    if has_weights_or_start(layout):
        from gramlog.grammars.cfg.reader import read_cfg

        return read_cfg(source, options)
    layout.require_rules()
    scanner = Scanner(layout)
    sides = [scanner.tokens(_unterminated(layout, scanner, each)) for each in layout.definitions]
    warnings = list(doubts.of_lines(layout, scanner, sides))
    if scanner.is_bare:
        sides, of_brackets = with_notation(layout, sides, is_extended or layout.is_like_sql)
        warnings += of_brackets
    warnings += doubts.of_spellings(layout, sides)
    read = Expressions(layout, scanner, options.limits)
    rules = [
        ExtendedRule(head, right, line=layout.line(at))
        for (head, _, start, _), tokens in zip(layout.definitions, sides, strict=True)
        for right, at in read.alternatives(head, tokens, start)
    ]
    lowered = Lowering(rules, read, layout, options).rules()
    started = replace(options, start=_start(options.start, layout))
    grammar = extended_cfg(lowered, source, started, explained=read.first_uses)
    if options.start is None:
        warnings += doubts.of_start(layout, grammar.pmcfg)
    warnings += doubts.of_undefined(layout, read)
    return replace(grammar, warnings=by_line(warnings, grammar.warnings))


def _start(given: str | None, layout: Layout) -> str | None:
    """The angle brackets may be left out, as a shell would take them for its own."""
    spellings = [label_for(given), label_for(f"<{given}>")] if given else []
    return next((name for name in spellings if name in layout.heads), given)


def _unterminated(layout: Layout, scanner: Scanner, definition: Definition) -> Definition:
    side = layout.right_side(definition).rstrip()
    has_mark = side.endswith(";") or (side.endswith(".") and side[-2:] != ".." and layout.has_stops)
    if has_mark and (layout.is_terminated or not scanner.is_bare):
        return definition._replace(end=definition.start + len(side) - 1)
    return definition
