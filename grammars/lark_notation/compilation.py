"""Read a .lark file with Lark's own loader, and take the rules and terminals that it compiles."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from lark.exceptions import LarkError, UnexpectedToken, VisitError
from lark.load_grammar import load_grammar, stdlib_loader

from gramlog.base.errors import GramlogError, GramlogWarning, Source, did_you_mean
from gramlog.base.files import read_source
from gramlog.base.limits import Limits
from gramlog.base.wording import with_count
from gramlog.grammars.cfg.helper_symbols import helper_name
from gramlog.grammars.formalism import RawText, ReadOptions
from gramlog.grammars.lark_notation.expansion import require_few_rules
from gramlog.grammars.lark_notation.grammar import LarkGrammar, TreeShape
from gramlog.grammars.lark_notation.places import definitions, place_of
from gramlog.grammars.notation.terminals import is_regex, regex_of, regex_terminal
from gramlog.grammars.pmcfg import Pmcfg, Rule, body_and_components
from gramlog.grammars.text.regex_program import RegexProgram

_HELPER = re.compile(r"__(.+?)_(?:star|plus|repeat_\w+?)_\d+")
_ODD_SPACE = re.compile(r"""(//.*|#.*|"(?:\\.|[^"\\\n])*"|/(?:\\.|[^/\\])*/)|[^\S\t\n]""")


def compiled_by_lark(source: Source, options: ReadOptions) -> LarkGrammar:
    lines = {found[1]: source.at_offset(found.start(1)).line for found in definitions(source)}
    text = _ODD_SPACE.sub(lambda found: found[1] or " ", source.text)
    try:
        imports = [_Imports(source, options.limits)]
        loaded, _ = load_grammar(text, source.name, imports, True)  # type: ignore[no-untyped-call]
        names = [str(name) for name, parameters, *_ in loaded.rule_defs if not parameters]
        start = _start(names, lines, options.start, source)
        require_few_rules(loaded, options.limits, lambda name: source.at(lines.get(name, 1)))
        patterns, compiled, ignored = loaded.compile([start], set())
    except (LarkError, re.error, AssertionError, ValueError, TypeError, RecursionError) as fault:
        raise _own_error(fault, source) from None
    if not any(rule.origin.name == start for rule in compiled):
        raise GramlogError(f"{start} is declared, but has no rule", place_of(start, source))
    terminals = {str(each.name): _terminal(each, source) for each in patterns}
    _require_defined(compiled, ignored, terminals, source)
    shown_names = {
        terminal: name
        for name, terminal in reversed(terminals.items())
        if is_regex(terminal) and not name.startswith("__") and name in source.text
    }
    grammar = Pmcfg(start, _rules(compiled, terminals, lines), source=source)
    lexis = RawText(tuple(terminals[name] for name in ignored), shown_names)
    return LarkGrammar(grammar, lexis, source.text, warnings=_priorities(source))


class _Imports:
    """Find what `%import` names: one of Lark's own grammars, or a .lark file beside this one."""

    def __init__(self, source: Source, limits: Limits) -> None:
        self._source, self._limits, self._count = source, limits, 0

    def __call__(self, folder: Any, relative: str) -> tuple[Any, str]:
        name = ".".join(Path(relative).with_suffix("").parts)
        place = place_of(name, self._source)
        if not isinstance(folder, str):
            try:
                return stdlib_loader(folder, relative)
            except OSError:
                advice = f"for a file beside this one, write %import .{name}"
                raise GramlogError(f"Lark has no grammar {name}; {advice}", place) from None
        if not Path(self._source.name).is_file():
            raise GramlogError("only a grammar in a file can import the files beside it", place)
        path = Path(folder, relative)
        if not path.is_file():
            raise GramlogError(f"there is no file {path} to import", place)
        self._count += 1
        if self._count > self._limits.nesting:
            raise self._limits.reached("nesting", "do these files import each other?", place)
        return str(path), read_source(path, self._limits).text


def _start(names: list[str], lines: dict[str, int], chosen: str | None, source: Source) -> str:
    """With no rule called start, take the first of the file."""
    if not names:
        raise GramlogError("this grammar is empty: it has no rules", source.at(1))
    if chosen is not None and chosen not in names:
        raise GramlogError(f"the start symbol {chosen} has no rule{did_you_mean(chosen, names)}")
    first = min(names, key=lambda name: lines.get(name, len(source.lines) + 1))
    return chosen or ("start" if "start" in names else first)


def _own_error(fault: Exception, source: Source) -> GramlogError:
    """Lark's messages give a line and column, or a name, in their text."""
    fault = fault.orig_exc if isinstance(fault, VisitError) else fault
    if isinstance(fault, RecursionError):
        return GramlogError("this grammar is nested too deeply for Lark", source.at(1))
    if isinstance(fault, UnexpectedToken):
        cause = (
            f'"{fault.token}" cannot stand here'
            if fault.token.strip()
            else "the line ends too early"
        )
        return GramlogError(f"{cause}; do the brackets match?", source.at(fault.line, fault.column))
    text = " ".join(str(fault).split("\n\n")[0].split()) or "Lark cannot read this grammar"
    if found := re.search(r",? at line (\d+) column (\d+)(?: in (.*):)?", text):
        message = text[0].lower() + text[1 : found.start()]
        if found[3] not in (None, source.name):
            return GramlogError(f"{message} at {found[3]}:{found[1]}:{found[2]}", source.at(1))
        place = source.at(int(found[1]), int(found[2]))
        if place.text[place.column - 1 :].startswith("'"):
            message += "; in Lark a word has double quotes"
        return GramlogError(message, place)
    named = re.search(r"'(\w+)'|\((\w+)\)|<(\w+) ", text)
    place = place_of(named[named.lastindex or 0], source) if named else source.at(1)
    return GramlogError(text[0].lower() + text[1:], place)


def _terminal(definition: Any, source: Source) -> str:
    pattern = definition.pattern
    is_named = not definition.name.startswith("__") and definition.name in source.text
    place = place_of(definition.name if is_named else pattern.raw or "%ignore", source)
    if pattern.type == "str" and pattern.value and not pattern.flags:
        return str(pattern.value)
    terminal = regex_terminal(pattern.to_regexp(), place)
    if not RegexProgram(regex_of(terminal)).shortest:
        raise GramlogError("a terminal cannot match the empty string; make it optional", place)
    return terminal


def _require_defined(
    rules: Iterable[Any], ignored: list[str], terminals: dict[str, str], source: Source
) -> None:
    used = [symbol.name for rule in rules for symbol in rule.expansion if symbol.is_term]
    if missing := next((name for name in used + ignored if name not in terminals), None):
        raise GramlogError(
            f"{missing} has no pattern: in Lark an indenter or other Python code makes a declared "
            "terminal, and gramlog runs none",
            place_of(missing, source),
        )


def _rules(
    compiled: list[Any], terminals: dict[str, str], lines: dict[str, int]
) -> tuple[Rule, ...]:
    heads = dict.fromkeys(str(rule.origin.name) for rule in compiled)
    owners = {head: found[1] for head in heads if (found := _HELPER.fullmatch(head))}
    names = {head: helper_name(owner, n) for n, (head, owner) in enumerate(owners.items(), 1)}
    rules = []
    for rule in compiled:
        head = str(rule.origin.name)
        body, components = body_and_components(
            (terminals[each.name], True)
            if each.is_term
            else (names.get(each.name, str(each.name)), False)
            for each in rule.expansion
        )
        label = str(rule.alias or rule.options.template_source or head)
        shape = TreeShape(
            None if head[0] == "_" else label, rule.options.expand1 and not rule.alias
        )
        line = lines.get(owners.get(head, head).partition("{")[0], 0)
        rules.append(Rule(names.get(head, head), body, components, line=line, origin=shape))
    return tuple(rules)


def _priorities(source: Source) -> tuple[GramlogWarning, ...]:
    ranked = [found for found in definitions(source) if re.search(r"\.[-+]?\d+\s*:", found[0])]
    if not ranked:
        return ()
    message = with_count(
        "this priority has no effect: every tree is kept, and the smallest is first", len(ranked)
    )
    return (GramlogWarning(message, place_of(ranked[-1][1], source)),)
