"""Read .bnf and .ebnf files.

<list> ::= <item> | <list> , <item>          as in textbooks
list = item, {",", item};                    ISO 14977
list ::= item ("," item)*                    W3C
"""

from operator import attrgetter

from gramlog.base.errors import GramlogError, Source
from gramlog.grammars.bnf import doubts
from gramlog.grammars.bnf.bare_words import with_notation
from gramlog.grammars.bnf.expressions import Expressions
from gramlog.grammars.bnf.layout import BnfLayout, Definition, label_for
from gramlog.grammars.bnf.lowering import Lowering
from gramlog.grammars.bnf.recognition import is_cfg, recognises
from gramlog.grammars.bnf.tokens import BnfLexer, BnfToken
from gramlog.grammars.bnf.weights import take_weights
from gramlog.grammars.cfg.extended import ExtendedRule, plain_rules
from gramlog.grammars.cfg.grammar import Cfg
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.notation import faults
from gramlog.grammars.notation.assembly import assemble, by_line
from gramlog.grammars.notation.rule_weights import RuleWeights
from gramlog.grammars.notation.start_symbol import choose_start

__all__ = ["read_bnf", "read_ebnf", "recognises"]


def read_ebnf(source: Source, options: ReadOptions) -> Cfg:
    """As `read_bnf`, but square and curly brackets are notation even where they could be words."""
    return read_bnf(source, options, is_extended=True)


def read_bnf(source: Source, options: ReadOptions, *, is_extended: bool = False) -> Cfg:
    layout = BnfLayout(source)
    if is_cfg(layout):
        from gramlog.grammars.cfg.reader import read_cfg

        return read_cfg(source, options)
    layout.require_rules()
    weights = take_weights(layout)
    lexer = BnfLexer(layout)
    sides = [lexer.tokens(_unterminated(layout, lexer, each)) for each in layout.definitions]
    warnings = list(doubts.of_lines(layout, lexer, sides))
    if lexer.is_bare:
        sides, of_brackets = with_notation(layout, sides, is_extended or layout.is_like_sql)
        warnings += of_brackets
    warnings += doubts.of_spellings(layout, sides)
    read = Expressions(layout, lexer, options.limits)
    rules, weighted = _rules(layout, read, sides, weights), any(weights)
    if nameless := [place for name, place in layout.starts if not name]:
        raise GramlogError(faults.ONLY_START, nameless[0])
    declared = [(_start(name, layout), place) for name, place in layout.starts]
    chosen, start_place, of_starts = choose_start(
        options.start and _start(options.start, layout), declared
    )
    lowered = Lowering(rules, read, layout, options).rules()
    pmcfg, of_rules = assemble(
        plain_rules(lowered, source, options.limits, weighted=weighted),
        source,
        weighted=weighted,
        start=chosen,
        start_place=start_place,
        explained=read.first_uses,
    )
    if chosen is None:
        warnings += doubts.of_start(layout, pmcfg)
    of_undefined = doubts.of_undefined(layout, read)
    return Cfg(pmcfg, warnings=by_line(warnings, of_undefined, of_starts, of_rules))


def _rules(
    layout: BnfLayout, read: Expressions, sides: list[list[BnfToken]], weights: list[list[BnfToken]]
) -> list[ExtendedRule]:
    written, rules = RuleWeights(layout.source), []
    for (head, _, start, _), tokens, own in zip(layout.definitions, sides, weights, strict=True):
        in_order = sorted(tokens + own, key=attrgetter("start")) if own else tokens
        for right, at, weight in read.alternatives(head, in_order, start):
            place = layout.place(weight.start + 1 if weight else at)
            value, decimal = (
                written.read(weight.text, place.line, place.column)
                if weight
                else written.missing(place.line, place.column)
            )
            rules.append(ExtendedRule(head, right, value, place.line, decimal))
    written.require_all_or_none()
    return rules


def _start(given: str, layout: BnfLayout) -> str:
    """The angle brackets may be left out, as a shell would take them for its own."""
    spellings = [label_for(given), label_for(f"<{given}>")] if given else []
    return next((name for name in spellings if name in layout.heads), given)


def _unterminated(layout: BnfLayout, lexer: BnfLexer, definition: Definition) -> Definition:
    side = layout.right_side(definition).rstrip()
    has_mark = side.endswith(";") or (side.endswith(".") and side[-2:] != ".." and layout.has_stops)
    if has_mark and (layout.is_terminated or not lexer.is_bare):
        return definition._replace(end=definition.start + len(side) - 1)
    return definition
