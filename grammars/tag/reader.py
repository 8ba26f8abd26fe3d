"""Read .tag files.

%start S
sleeps: (S NP↓ (VP (V sleeps)))
auxiliary often: (VP (Adv often) VP*) [0.2]
"""

import re
from collections.abc import Iterator, Sequence

from lark import Token

from gramlog.base.errors import GramlogError, GramlogWarning, Source, did_you_mean
from gramlog.base.names import Names
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.notation import faults
from gramlog.grammars.notation.assembly import by_line
from gramlog.grammars.notation.empty import warn_of_signs
from gramlog.grammars.notation.recognition import bare_code, most_lines
from gramlog.grammars.notation.repeats import Distinct, folded
from gramlog.grammars.notation.rule_weights import RuleWeights
from gramlog.grammars.notation.start_symbol import require_same_start, require_start
from gramlog.grammars.notation.weight_brackets import EntryPattern, bracket_weights
from gramlog.grammars.tag.elementary import Elementary, Node, NodeKind, TreeSet, Unadjoined
from gramlog.grammars.tag.grammar import Tag
from gramlog.grammars.tag.lowering import lower
from gramlog.grammars.tag.notation import SYNTAX, TagDirective, WrittenTree

_TREE = (
    r"(?i:(?:initial|init|auxiliary|aux)\s*)?(?:[^\s():=]+\s*[:=]\s*)?"
    r"(?:[0-9.]+\s+)?\([^\s()*](?!.*(?:\s(?:-?->|→|::=?|<-|←|:-|\|)\s|;\s*$))"
)
_LAYOUT = EntryPattern(
    entry=r"^(?=[^\S\n]*%[^\S\n]*unadjoined|.*\)).*", whole=r".*\)|%\s*unadjoined\s+\S+"
)
_BRACKET_OR_TEXT = re.compile(
    r"""(?<![^\s()])(?:'[^'\n]*'|"[^"\n]*"|\$"(?:\\.|[^"\\\n])*"|#.*)|\\.|\[[^\[\]\n]*\]|[()]"""
)


def recognises(source: Source) -> bool:
    """Tell whether most entries are trees, and none is a rule of EBNF such as b = 'x'."""
    if "(" not in source.text:
        return False
    code = re.sub(r"(?<=[:=])\s+(?=\()", "", _code(source))  # a heading may have its own line
    return most_lines(code, _TREE) and not re.search(r"(?m)^[^\S\n]*+[\w-]++[^\S\n]*=[^(]", code)


def _code(source: Source) -> str:
    """Give the bare code, with each tree on one line."""
    lines, depth = bare_code(source).split("\n"), 0
    for index, line in enumerate(lines):
        depth = max(0, depth + line.count("(") - line.count(")"))
        lines[index] += " " if depth else "\n"
    return "".join(lines)


def read_tag(source: Source, options: ReadOptions) -> Tag:
    bracketed, _ = bracket_weights(source, _LAYOUT, _code(source))
    try:
        statements = SYNTAX.parse(bracketed)
    except GramlogError as error:
        raise _unbalanced(source, error) or error from None
    return _Reader(source, options, statements).read()


def _unbalanced(source: Source, error: GramlogError) -> GramlogError | None:
    """A missing bracket shows only trees later, so look for one before blaming the syntax."""
    if not error.message.startswith("expected"):
        return None
    opened: list[tuple[int, int]] = []
    for number, line in enumerate(source.lines, 1):
        for match in _BRACKET_OR_TEXT.finditer(line):
            if match[0] == "(":
                opened.append((number, match.start() + 1))
            elif match[0] == ")" and opened:
                opened.pop()
            elif match[0] == ")":
                place = source.at(number, match.start() + 1)
                return GramlogError(faults.STRAY_BRACKET, place)
    return GramlogError(faults.OPEN_BRACKET, source.at(*opened[0])) if opened else None


class _Reader:
    def __init__(
        self, source: Source, options: ReadOptions, statements: Sequence[TagDirective | WrittenTree]
    ) -> None:
        self.source, self.options = source, options
        self.entries = [each for each in statements if isinstance(each, WrittenTree)]
        self.directives = [each for each in statements if isinstance(each, TagDirective)]
        self.weighted = any(each.weight is not None for each in statements)
        self.weights = RuleWeights(source)
        self.warnings: list[GramlogWarning] = []

    def read(self) -> Tag:
        if not self.entries:
            raise GramlogError("this grammar is empty: it has no trees", self.source.at(1))
        for entry in self.entries:
            self._check_foot(entry)
        trees = self._named_trees()
        initial = {tree.root for tree in trees.values() if not tree.is_auxiliary}
        auxiliary = {tree.root for tree in trees.values() if tree.is_auxiliary}
        start = self._start([tree.root for tree in trees.values() if not tree.is_auxiliary])
        for entry in self.entries:
            for node, token in _nodes(entry):
                self._check_selection(node, token, trees)
        self._warn_of_dead_ends(initial, auxiliary)
        grammar = TreeSet(tuple(trees.values()), self._unadjoined(auxiliary), start, self.weighted)
        lone_words = (word for entry in self.entries for word in entry.lone_words)
        warnings = by_line(self.warnings, warn_of_signs(lone_words, self.source))
        return Tag(lower(grammar, self.source, self.options.limits), grammar, warnings=warnings)

    def _check_foot(self, entry: WrittenTree) -> None:
        (root, root_token), *_ = nodes = list(_nodes(entry))
        feet = [(node, token) for node, token in nodes if node.kind is NodeKind.FOOT]
        if entry.declared == "aux" and not feet:
            message = f"this auxiliary tree has no foot: one leaf must be {root.label}*"
            raise GramlogError(message, self.source.at_token(root_token))
        if entry.declared == "init" and feet:
            message = "an initial tree can have no foot; a tree with one is auxiliary"
            raise GramlogError(message, self.source.at_token(feet[0][1]))
        if len(feet) > 1:
            message = "this is a second foot, and an auxiliary tree has just one"
            raise GramlogError(message, self.source.at_token(feet[1][1]))
        if feet and feet[0][0].label != root.label:
            message = f"the foot {feet[0][0].label}* must have the label of the root, {root.label}"
            raise GramlogError(message, self.source.at_token(feet[0][1]))
        if root.kind is not NodeKind.INNER:
            message = "the root of a tree can be neither its foot nor a substitution node"
            raise GramlogError(message, self.source.at_token(root_token))

    def _named_trees(self) -> dict[str, Elementary]:
        """Name each nameless tree after its words, and count it once however often it is given."""
        given: dict[str, WrittenTree] = {}
        for entry in self.entries:
            if entry.name and (other := given.setdefault(entry.name, entry)) is not entry:
                message = f"the tree on line {other.first.line} is already called {entry.name}"
                raise GramlogError(message, self.source.at_token(entry.first))
        distinct: Distinct[Elementary] = Distinct(
            self.source, self.weighted, lambda tree: "this tree repeats the one"
        )
        for entry in self.entries:
            weight, decimal = self.weights.in_brackets(entry.weight)
            tree = Elementary(entry.name or "", entry.items, weight, entry.first.line or 1, decimal)
            distinct.add(entry.name or entry.items, tree)
        self.warnings += distinct.warnings
        names, trees = Names(given), {}
        for tree in distinct.kept:
            name = tree.name or names.numbered(_words_as_name(tree), first=2)
            trees[name] = tree if tree.name else tree._replace(name=name)
        return trees

    def _start(self, roots: list[str]) -> str:
        if not roots:
            raise GramlogError(
                "this grammar has no initial tree", self.source.at_token(self.entries[0].first)
            )
        start, place = "S" if "S" in roots else roots[0], None
        for directive in (each for each in self.directives if each.name == "start"):
            if directive.weight:
                raise GramlogError("%start takes no weight", self.source.at_token(directive.weight))
            declared = directive.label, self.source.at_token(directive.token)
            if place:
                require_same_start((start, place), declared)
            start, place = declared
        if self.options.start is not None:
            start, place = self.options.start, None
        fault = f"no initial tree has the start symbol {start} as its root"
        require_start(start, set(roots), self.source, place, fault)
        return start

    def _check_selection(self, node: Node, token: Token, trees: dict[str, Elementary]) -> None:
        for name in node.constraint.names or ():
            if name not in trees:
                message = f"no tree is called {name}{did_you_mean(name, trees)}"
            elif not trees[name].is_auxiliary:
                message = (
                    f"{name} cannot adjoin: that tree, on line {trees[name].line}, has no foot"
                )
            elif trees[name].root != node.label:
                message = f"{name} cannot adjoin at {node.label}: its root is {trees[name].root}"
            else:
                continue
            raise GramlogError(message, self.source.at_token(token))

    def _warn_of_dead_ends(self, initial: set[str], auxiliary: set[str]) -> None:
        found: dict[str, Token] = {}
        for node, token in (pair for entry in self.entries for pair in _nodes(entry)):
            label = node.label
            if node.kind is NodeKind.SUBSTITUTION and label not in initial:
                advice = f"; quote {token} if it is a word" if token.endswith("!") else ""
                found.setdefault(f"no initial tree has the root {label} to go here{advice}", token)
            elif node.constraint.obligatory and label not in auxiliary:
                found.setdefault(f"a tree must adjoin here, but none has the foot {label}*", token)
        self.warnings += folded(
            [GramlogWarning(text, self.source.at_token(token)) for text, token in found.items()]
        )

    def _unadjoined(self, auxiliary: set[str]) -> dict[str, Unadjoined]:
        found: dict[str, Unadjoined] = {}
        for token, name, label, written_weight in self.directives:
            if name != "unadjoined":
                continue
            if written_weight is None:
                message = f"%unadjoined needs a weight, as in %unadjoined {label} [0.8]"
            elif label not in auxiliary:
                message = f"no auxiliary tree has the root {label}{did_you_mean(label, auxiliary)}"
            elif label in found:
                message = f"%unadjoined {label} is already given, on line {found[label].line}"
            else:
                weight, decimal = self.weights.in_brackets(written_weight)
                found[label] = Unadjoined(label, weight, token.line or 1, decimal)
                continue
            raise GramlogError(message, self.source.at_token(token))
        return found


def _nodes(entry: WrittenTree) -> Iterator[tuple[Node, Token]]:
    return zip((item for item in entry.items if isinstance(item, Node)), entry.tokens, strict=True)


def _words_as_name(tree: Elementary) -> str:
    words = " ".join(item for item in tree.items if isinstance(item, str))
    return "_".join(words.split()[:4]) or tree.root
