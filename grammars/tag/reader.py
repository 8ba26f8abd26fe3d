"""Read .tag files.

%start S
sleeps: (S NP↓ (VP (V sleeps)))
auxiliary often: (VP (Adv often) VP*) [0.2]
"""

import re
from collections.abc import Iterator, Sequence

from lark import Token

from gramlog.base.errors import GramlogError, GramlogWarning, Place, Source, did_you_mean
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.notation.weights import Weight, as_weight, is_decimal, read_weight
from gramlog.grammars.pmcfg import ONE
from gramlog.grammars.tag.elementary import Elementary, Item, Kind, Node, TreeSet, Unadjoined
from gramlog.grammars.tag.grammar import Tag
from gramlog.grammars.tag.lowering import lower
from gramlog.grammars.tag.notation import SYNTAX, Directive, Entry

_BEGINS_A_TREE = re.compile(
    r"\s*(?i:(?:initial|init|auxiliary|aux)\s*)?(?:(?:\\.|[^\s():=])+\s*[:=]\s*)?\([^\s()]"
)
_BRACKET_OR_TEXT = re.compile(
    r"""(?<![^\s()])(?:'[^'\n]*'|"[^"\n]*"|\$"(?:\\.|[^"\\\n])*"|#.*)|\\.|\[[^\[\]\n]*\]|[()]"""
)


def recognises(source: Source) -> bool:
    """Look at the first line that is no comment or directive."""
    lines = (line for line in source.lines if line.strip() and line.lstrip()[0] not in "#%")
    first = next(lines, "")
    return bool(_BEGINS_A_TREE.match(first)) and not re.search(r"\s(-?->|→|::=?|<-|←|:-)\s", first)


def read_tag(source: Source, options: ReadOptions) -> Tag:
    try:
        statements = SYNTAX.parse(source)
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
                return GramlogError("this bracket closes nothing", place)
    return GramlogError("this bracket is never closed", source.at(*opened[0])) if opened else None


class _Reader:
    def __init__(
        self, source: Source, options: ReadOptions, statements: Sequence[Directive | Entry]
    ) -> None:
        self.source, self.options = source, options
        self.entries = [each for each in statements if isinstance(each, Entry)]
        self.directives = [each for each in statements if isinstance(each, Directive)]
        self.weighted = any(each.weight is not None for each in statements)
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
        warnings = tuple(sorted(self.warnings, key=lambda warning: warning.line or 0))
        return Tag(lower(grammar, self.source, self.options.limits), grammar, warnings=warnings)

    def _at(self, token: Token) -> Place:
        return self.source.at(token.line or 1, token.column)

    def _weight(self, token: Token | None) -> tuple[Weight, bool]:
        if token is None:
            return ONE, False
        weight = read_weight(token[1:-1], self.source, token.line or 1, (token.column or 0) + 1)
        return weight, is_decimal(token)

    def _check_foot(self, entry: Entry) -> None:
        (root, root_token), *_ = nodes = list(_nodes(entry))
        feet = [(node, token) for node, token in nodes if node.kind is Kind.FOOT]
        if entry.declared == "aux" and not feet:
            message = f"this auxiliary tree has no foot: one leaf must be {root.label}*"
            raise GramlogError(message, self._at(root_token))
        if entry.declared == "init" and feet:
            message = "an initial tree can have no foot; a tree with one is auxiliary"
            raise GramlogError(message, self._at(feet[0][1]))
        if len(feet) > 1:
            message = "this is a second foot, and an auxiliary tree has just one"
            raise GramlogError(message, self._at(feet[1][1]))
        if feet and feet[0][0].label != root.label:
            message = f"the foot {feet[0][0].label}* must have the label of the root, {root.label}"
            raise GramlogError(message, self._at(feet[0][1]))
        if root.kind is not Kind.INNER:
            message = "the root of a tree can be neither its foot nor a substitution node"
            raise GramlogError(message, self._at(root_token))

    def _named_trees(self) -> dict[str, Elementary]:
        """Name each nameless tree after its words, and count it once however often it is given."""
        given: dict[str, Entry] = {}
        for entry in self.entries:
            if entry.name and (other := given.setdefault(entry.name, entry)) is not entry:
                message = f"the tree on line {other.first.line} is already called {entry.name}"
                raise GramlogError(message, self._at(entry.first))
        trees: dict[str, Elementary] = {}
        coined: dict[tuple[Item, ...], str] = {}
        uses: dict[str, int] = {}
        for entry in self.entries:
            weight, decimal = self._weight(entry.weight)
            tree = Elementary(entry.name or "", entry.items, weight, entry.first.line or 1, decimal)
            if not entry.name and entry.items in coined:
                tree = self._merged(trees[coined[entry.items]], tree)
            elif not entry.name:
                name = stem = _words_as_name(tree)
                while name in given or name in trees:
                    uses[stem] = uses.get(stem, 1) + 1
                    name = f"{stem}_{uses[stem]}"
                tree = tree._replace(name=coined.setdefault(entry.items, name))
            trees[tree.name] = tree
        return trees

    def _merged(self, first: Elementary, repeat: Elementary) -> Elementary:
        outcome = "their weights are added" if self.weighted else "it counts once"
        message = f"this tree repeats the one on line {first.line}; {outcome}"
        self.warnings.append(GramlogWarning(message, self.source.at(repeat.line)))
        weight = as_weight(first.weight + repeat.weight) if self.weighted else ONE
        return first._replace(weight=weight, decimal=first.decimal or repeat.decimal)

    def _start(self, roots: list[str]) -> str:
        if not roots:
            raise GramlogError("this grammar has no initial tree", self._at(self.entries[0].first))
        start, place = "S" if "S" in roots else roots[0], None
        for directive in (each for each in self.directives if each.name == "start"):
            if directive.weight:
                raise GramlogError("%start takes no weight", self._at(directive.weight))
            if place and directive.label != start:
                message = f"the start symbol is already {start}, on line {place.line}"
                raise GramlogError(message, self._at(directive.token))
            start, place = directive.label, self._at(directive.token)
        if self.options.start is not None:
            start, place = self.options.start, None
        if start not in roots:
            message = f"no initial tree has the start symbol {start} as its root"
            message += did_you_mean(start, set(roots))
            raise GramlogError(message if place else f"{self.source.name}: {message}", place)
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
            raise GramlogError(message, self._at(token))

    def _warn_of_dead_ends(self, initial: set[str], auxiliary: set[str]) -> None:
        found: dict[str, Token] = {}
        for node, token in (pair for entry in self.entries for pair in _nodes(entry)):
            label = node.label
            if node.kind is Kind.SUBSTITUTION and label not in initial:
                advice = f"; quote {token} if it is a word" if token.endswith("!") else ""
                found.setdefault(f"no initial tree has the root {label} to go here{advice}", token)
            elif node.constraint.obligatory and label not in auxiliary:
                found.setdefault(f"a tree must adjoin here, but none has the foot {label}*", token)
        self.warnings += (GramlogWarning(text, self._at(token)) for text, token in found.items())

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
                weight, decimal = self._weight(written_weight)
                found[label] = Unadjoined(label, weight, token.line or 1, decimal)
                continue
            raise GramlogError(message, self._at(token))
        return found


def _nodes(entry: Entry) -> Iterator[tuple[Node, Token]]:
    return zip((item for item in entry.items if isinstance(item, Node)), entry.tokens, strict=True)


def _words_as_name(tree: Elementary) -> str:
    words = " ".join(item for item in tree.items if isinstance(item, str))
    return "_".join(words.split()[:4]) or tree.root
