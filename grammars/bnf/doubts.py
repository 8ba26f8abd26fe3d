"""Warn where a BNF file may mean something else than it is taken to.

<s> ::= a <s> | e        <type> ::= int, float        sum ::= sum + term | 'n'
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from gramlog.base.errors import GramlogWarning, did_you_mean
from gramlog.base.graphs import reachable
from gramlog.base.wording import with_count
from gramlog.grammars.bnf.expressions import Expressions
from gramlog.grammars.bnf.layout import QUOTED, BnfLayout
from gramlog.grammars.bnf.tokens import BnfLexer, BnfToken
from gramlog.grammars.notation.empty import DOUBTFUL_ENDS, DOUBTFUL_NAMES
from gramlog.grammars.pmcfg import Pmcfg

_LISTED_UNDEFINED = 5
_FEW = 3
_SLASHES = re.compile(r"(?<=\w )// (\w+) *(?:\||$)", re.MULTILINE)
_REMARK = re.compile(r";[^\S\n]*\w+(?:[^\S\n]+[\w,.]+)+[^\S\n]*$", re.MULTILINE)


def of_spellings(
    layout: BnfLayout, sides: Sequence[Sequence[BnfToken]]
) -> Iterator[GramlogWarning]:
    """Give the first of each kind, with a count of the others."""
    kinds = defaultdict[str, list[BnfToken]](list)
    for definition, tokens in zip(layout.definitions, sides, strict=True):
        bar = BnfToken("|", "|", 0, 0)
        is_recursive = any(token.text == definition.head for token in tokens) and (
            sum(token.kind == "|" for token in tokens) < _FEW  # else it may list letters or signs
        )
        for before, token, after in zip([bar, *tokens], tokens, [*tokens[1:], bar], strict=False):
            if layout.outline[token.start] == QUOTED or token.text in layout.heads:
                continue
            if doubt := _of_token(layout, (before, token, after), is_recursive):
                kinds[doubt].append(token)
    for doubt, (first, *others) in kinds.items():
        message = f"{first.text} is read as {doubt}; quote it if it is a word"
        yield GramlogWarning(with_count(message, 1 + len(others)), layout.place(first.start))
    operators = () if layout.has_quotes else _SLASHES.finditer(layout.source.text)
    if found := next((each for each in operators if each[1] in layout.heads), None):
        message = "// is read as the start of a comment; quote it if it is a word"
        yield GramlogWarning(message, layout.place(found.start()))


def _of_token(
    layout: BnfLayout, around: tuple[BnfToken, BnfToken, BnfToken], is_recursive: bool
) -> str | None:
    before, token, after = around
    folded = token.text.casefold()
    is_end = is_recursive and folded in DOUBTFUL_ENDS and token.text not in ("E", "ɛ", "λ", "Λ")
    if before.kind == after.kind == "|" and (is_end or folded in DOUBTFUL_NAMES | {"empty"}):
        is_word = layout.is_angled or not layout.has_quotes  # else it is said to have no rule
        return "a word, not as the empty string, which is ε" if is_word else None
    if token.kind == "word" and re.fullmatch(r"\w+,", token.text) and after.text[:1].isalnum():
        return 'a word, with its comma: put "|" between alternatives'
    if token.kind == "word" and re.fullmatch(r",?(?:\.\.\.|…),?", token.text):
        return "a word, not as repetition, which is written {x}"
    if token.kind == "word" and layout.has_quotes and _REMARK.match(layout.outline, token.start):
        return 'a word, not as the start of a comment, which is "#"'
    if doubt := _like_abnf(layout, around):
        return doubt
    stands_apart = before.end < token.start and token.end < after.start
    if token.kind in ("*", "+") and before.kind == after.kind == "name" and stands_apart:
        return "repetition, which is plainer if it touches the name before it"
    return None


def _like_abnf(layout: BnfLayout, around: tuple[BnfToken, BnfToken, BnfToken]) -> str | None:
    """In the grammars of RFCs, *x is any number of x, and 1*x is one or more."""
    before, token, after = around
    if token.end != after.start or layout.text[after.start] in "|)]}":
        return None
    advice = "not as ABNF's repetition of what follows, which is written x* or x+"
    if token.kind == "*" and before.kind == "number" and before.end == token.start:
        is_iso = layout.operator == "=" and before.text != "1" and after.kind != "number"
        return None if is_iso else f"exactly {before.text} of the next part, and {advice}"
    if token.kind == "*" and before.end < token.start:
        return f"repetition of the part before it, and {advice}"
    is_apart = before.end < token.start and after.text.startswith(("(", "<"))
    is_count = token.kind == "word" and re.fullmatch(r"[0-9]*\*[0-9]*", token.text)
    return f"a word, and {advice}" if is_count and is_apart else None


def of_lines(
    layout: BnfLayout, lexer: BnfLexer, sides: Sequence[Sequence[BnfToken]]
) -> Iterator[GramlogWarning]:
    """With no terminators, a heading or a list of alternatives would pass for more of a rule."""
    is_said = False
    for definition, tokens in zip(layout.definitions, sides, strict=True):
        side = layout.right_side(definition)
        if side.rstrip().endswith((";", ".")) and (layout.is_terminated or not lexer.is_bare):
            continue
        if layout.operator == "=" or layout.outline[definition.at - 1 : definition.at] in "\n":
            for found in re.finditer(r"[^\s|,(\[{\\][^\S\n]*(\n\s*)?\n(?=[^\s|)\]}])", side):
                at = definition.start + found.end()
                if found[1] or lexer.is_bare or (layout.is_angled and layout.text[at].isalpha()):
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


def of_undefined(layout: BnfLayout, read: Expressions) -> Iterator[GramlogWarning]:
    missing = [(name, at) for name, at in read.first_uses.items() if name not in layout.heads]
    for number, (name, at) in enumerate(missing[:_LISTED_UNDEFINED], 1):
        hint = did_you_mean(name, layout.heads) or "; quote it if it is a word"
        if number == _LISTED_UNDEFINED < len(missing):
            hint = f" (and {len(missing) - number:,} more)"
        message = f"the nonterminal {name} has no rule, so it derives nothing{hint}"
        yield GramlogWarning(message, layout.place(at))


def of_start(layout: BnfLayout, grammar: Pmcfg) -> Iterator[GramlogWarning]:
    """Warn if the first rule is only a part of the last, as where a file begins with its digits."""
    children = defaultdict[str, set[str]](set)
    for rule in grammar.rules:
        children[rule.head].update(rule.body)
    below = set(reachable([grammar.start], children.__getitem__))
    last = layout.definitions[-1]
    if last.head not in below and grammar.start in reachable([last.head], children.__getitem__):
        yield GramlogWarning(
            f"sentences start from the first rule, {grammar.start}, which is only a part of "
            f"{last.head}; choose with %start or --start, or put the rule for the whole first",
            layout.place(layout.definitions[0].at),
        )
