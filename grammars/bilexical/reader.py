"""Read .lcfg files.

S[eat] -> N[we] V[eat] [.5]
V[?h] -> V[?h] N[rice] [.4]
V[eat] -> eat
N: we rice
"""

import re
from collections.abc import Sequence

from gramlog.base.errors import GramlogError, Source
from gramlog.grammars.bilexical.grammar import InducedLcfg, Lcfg
from gramlog.grammars.bilexical.rules import END, HeadedRules, HeadedSymbol, RuleMaker, symbol_of
from gramlog.grammars.bilexical.syntax import LcfgFile
from gramlog.grammars.bilexical.variables import spelt_out
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.notation.assembly import assemble, by_line, one_of_each_shape
from gramlog.grammars.notation.repeats import Distinct, folded, repeated_rule
from gramlog.grammars.notation.start_symbol import require_same_start
from gramlog.grammars.pmcfg import Rule
from gramlog.grammars.treebank.record import read_record

_ARROW = r"\][^\S\n]*(?:-->|->|→|::=)"
_OWN_RULE = re.compile(
    rf"""\S\[['"]?([^\s\[\]'"]+)['"]?{_ARROW}(?:[^;\n]*\|)?[ \t]*['"‘“]?\1(?![^\s'"’”;|])"""
)
_WORD_LIST = re.compile(r"(?m)(?:^|;)[^\S\n]*[^\s\[\]#:;]+:[^\S\n]+[^\s\[\]]")
_OTHER_WORD = re.compile(
    rf"""(?m)\[([^\s\[\]'"]+){_ARROW} *(['"])(?!\1\2)[^'"\n]+\2 *(?:$|[|\[])"""
)
_FEATURE = re.compile(r"\w\[(?:[+-][^\W\d]\w*[,\]]|[^\W\d]\w* *=)")
_COMMENT = re.compile(r"(?m)^[^\S\n]*#.*")


def recognises(source: Source) -> bool:
    """Look for words that head their own categories, unlike the `sg` of N[sg] -> 'dog'."""
    if not re.search(_ARROW, source.text):
        return False
    text = _COMMENT.sub("", source.text)
    if not re.search(_ARROW, text) or _FEATURE.search(text) or _OTHER_WORD.search(text):
        return False
    return bool("$[$]" in text or _OWN_RULE.search(text) or _WORD_LIST.search(text))


def read_lcfg(source: Source, options: ReadOptions) -> Lcfg:
    written, maker = LcfgFile(source), RuleMaker()
    weighted = written.weights.any_given
    distinct = Distinct[Rule](source, weighted, repeated_rule)
    for each, (left, *right) in spelt_out(written.rules, source, options.limits):
        head, body, components, *_, origin = maker.rule(left, right, each.head_place)
        weight, decimal = each.weight
        rule = Rule(head, body, components, weight, each.line, decimal, origin)
        distinct.add((head, body, components, origin), rule)
    for later in written.starts[1:]:
        require_same_start(written.starts[0], later)
    rules = [*distinct.kept, *_ends(distinct.kept, maker)]
    start, place = written.starts[0] if written.starts else (None, None)
    if options.start:
        start, place = options.start, None
    if rules:
        start, tops = _start(rules, start, maker)
        _require_head_words(rules, start, source)
        rules = [*tops, *rules]
    shapes = one_of_each_shape(rules)
    plain, warnings = assemble(shapes, source, weighted=weighted, start=start, start_place=place)
    grammar = HeadedRules(plain.start, tuple(rules), weighted, source)
    warnings = by_line(warnings, distinct.warnings, folded(written.warnings))
    if record := read_record(source):
        return InducedLcfg(grammar, record, warnings=warnings)
    return Lcfg(grammar, warnings=warnings)


def _ends(rules: Sequence[Rule], maker: RuleMaker) -> list[Rule]:
    """Give an empty rule to each category with the head $ and no rule, unless $ is a word."""
    if any(END in rule.components[0] for rule in rules):
        return []
    defined = {rule.head for rule in rules}
    lacking = {child: None for rule in rules for child in rule.body if child not in defined}
    return [maker.rule(each, (), 0) for each in map(symbol_of, lacking) if each.word == END]


def _start(rules: Sequence[Rule], named: str | None, maker: RuleMaker) -> tuple[str, list[Rule]]:
    """A bare category stands for itself with the head $, or failing that with any head."""
    lines = {rule.head: rule.line for rule in reversed(rules)}
    first = symbol_of(rules[0].head)
    start = named or (first.name if first.word == END else first.category)
    if start in lines:
        return start, []
    forms = [symbol_of(name) for name in reversed(lines) if name.startswith(f"{start}[")]
    if HeadedSymbol(start, END) in forms and any(not rule.components[0] for rule in rules):
        forms = [HeadedSymbol(start, END)]
    if len(forms) == 1:
        return forms[0].name, []
    top = HeadedSymbol(start, "")
    return start, [maker.rule(top, [each], 0)._replace(line=lines[each.name]) for each in forms]


def _require_head_words(rules: Sequence[Rule], start: str, source: Source) -> None:
    """Allow one category with no head word: the file's start symbol, even under --start.

    Rules such as `S -> S[saw]`, which `_start` adds and `dumps` writes, do not count.
    """
    bare = {
        rule.head: rule.line
        for rule in reversed(rules)
        if "[" not in rule.head
        and (rule.head != start or [each.partition("[")[0] for each in rule.body] != [start])
    }
    if len(bare) > 1:
        name = max(bare.keys() - {start}, key=bare.__getitem__)
        message = f"{name} needs a head word, as in {name}[word]; only the start symbol has none"
        raise GramlogError(message, source.at(bare[name]))
