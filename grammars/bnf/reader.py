"""Read .bnf and .ebnf files.

<list> ::= <item> | <list> , <item>          as in textbooks
list = item, {",", item};                    ISO 14977
list ::= item ("," item)*                    W3C
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from gramlog.base.errors import GramlogWarning, Source, did_you_mean
from gramlog.base.graphs import reachable
from gramlog.grammars.bnf.bare_words import with_notation
from gramlog.grammars.bnf.expressions import Expressions
from gramlog.grammars.bnf.layout import Definition, Layout, label_for
from gramlog.grammars.bnf.lowering import Lowering
from gramlog.grammars.bnf.recognition import has_weights_or_start, recognises
from gramlog.grammars.bnf.tokens import Scanner, Token
from gramlog.grammars.cfg.extended import ExtendedRule, extended_cfg
from gramlog.grammars.cfg.grammar import Cfg
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.notation.assembly import by_line
from gramlog.grammars.pmcfg import Pmcfg

__all__ = ["read_bnf", "read_ebnf", "recognises"]

_LISTED_UNDEFINED = 5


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
    warnings = list(_doubtful_lines(layout, scanner, sides))
    if scanner.is_bare:
        sides, doubts = with_notation(layout, sides, is_extended or layout.is_like_sql)
        warnings += doubts
    read = Expressions(layout, scanner, options.limits)
    rules = [
        ExtendedRule(head, right, line=layout.line(at))
        for (head, _, start, _), tokens in zip(layout.definitions, sides, strict=True)
        for right, at in read.alternatives(head, tokens, start)
    ]
    lowered = Lowering(rules, read, layout, options).rules()
    grammar = extended_cfg(lowered, source, replace(options, start=_start(options.start, layout)))
    if options.start is None:
        warnings += _doubtful_start(layout, grammar.pmcfg)
    others = [each for each in grammar.warnings if "has no rule" not in each.message]
    return replace(grammar, warnings=by_line(warnings, _undefined(layout, read), others))


def _start(given: str | None, layout: Layout) -> str | None:
    """The angle brackets may be left out, as a shell would take them for its own."""
    spellings = [label_for(given), label_for(f"<{given}>")] if given else []
    return next((name for name in spellings if name in layout.heads), given)


def _unterminated(layout: Layout, scanner: Scanner, definition: Definition) -> Definition:
    side = layout.right_side(definition).rstrip()
    has_mark = side.endswith((";", ".")) and not side.endswith("..")
    if has_mark and (layout.is_terminated or not scanner.is_bare):
        return definition._replace(end=definition.start + len(side) - 1)
    return definition


def _doubtful_lines(
    layout: Layout, scanner: Scanner, sides: Sequence[Sequence[Token]]
) -> Iterator[GramlogWarning]:
    """With no terminators, a heading or a list of alternatives would pass for more of a rule."""
    is_said = False
    for definition, tokens in zip(layout.definitions, sides, strict=True):
        side = layout.right_side(definition)
        if side.rstrip().endswith((";", ".")) and (layout.is_terminated or not scanner.is_bare):
            continue
        if layout.operator == "=" or layout.outline[definition.at - 1 : definition.at] in "\n":
            for found in re.finditer(r"[^\s|,(\[{\\][^\S\n]*(\n\s*)?\n(?=[^\s|)\]}])", side):
                at = definition.start + found.end()
                if found[1] or scanner.is_bare or (layout.is_angled and layout.text[at].isalpha()):
                    raise layout.error(
                        f"this line has no {layout.operator}; indent it if the rule above goes on, "
                        "or make it a comment with #",
                        at,
                    )
        lines = {layout.line(token.start) for token in tokens}
        is_list = len(lines) > 1 and layout.line(definition.start) not in lines
        if is_list and not is_said and not re.search(r"[|(\[{]", side):
            is_said = True
            yield GramlogWarning(
                "the lines of this rule are read as one sequence; put | between alternatives",
                layout.place(definition.at),
            )


def _undefined(layout: Layout, read: Expressions) -> Iterator[GramlogWarning]:
    missing = [(name, at) for name, at in read.first_uses.items() if name not in layout.heads]
    for number, (name, at) in enumerate(missing[:_LISTED_UNDEFINED], 1):
        hint = did_you_mean(name, layout.heads) or "; quote it if it is a word"
        if number == _LISTED_UNDEFINED < len(missing):
            hint = f" (and {len(missing) - number:,} more)"
        message = f"the nonterminal {name} has no rule, so it derives nothing{hint}"
        yield GramlogWarning(message, layout.place(at))


def _doubtful_start(layout: Layout, grammar: Pmcfg) -> Iterator[GramlogWarning]:
    """Many files build up from letters and digits, and end with the whole."""
    children = defaultdict[str, set[str]](set)
    for rule in grammar.rules:
        children[rule.head].update(rule.body)
    below = set(reachable([grammar.start], children.__getitem__))
    last = layout.definitions[-1]
    if last.head not in below and grammar.start in reachable([last.head], children.__getitem__):
        yield GramlogWarning(
            f"sentences start from the first rule, {grammar.start}, which is only a part of "
            f"{last.head}; choose with --start, or put the rule for the whole first",
            layout.place(layout.definitions[0].at),
        )
