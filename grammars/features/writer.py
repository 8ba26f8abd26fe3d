"""Write categories and rules, with features in the order of their names.

VP[+AUX, AGR=(1)[NUM=sg], SUBJ->(1)]/NP       in a file, as NLTK reads it
VP[AGR=#1[NUM=sg],+AUX,SUBJ=#1]/NP            as a label, with no space or round bracket
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from string import ascii_lowercase
from typing import Any

from gramlog.base.errors import GramlogError
from gramlog.base.graphs import reachable
from gramlog.base.limits import DEFAULT_LIMITS, Limits
from gramlog.grammars.features.graphs import NAME, SLASH, Atom, Graph, Node, Signature
from gramlog.grammars.features.term_writer import TermWriter, write_dcg_rule
from gramlog.grammars.features.values import SET, Template, TupleOrSet, Unread, filled, fold
from gramlog.grammars.notation.spelling import write_word
from gramlog.grammars.pmcfg import Rule
from gramlog.grammars.semantics.terms import Term, symbol

_BARE = re.compile(r"(?!(True|False|None)$)[A-Za-z_][A-Za-z0-9_]*")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")
_NAME = re.compile(r"[\w-]+")


def write_category(graph: Graph, signature: Signature, *, as_label: bool = True) -> str:
    return _writer(signature, as_label).text(signature.decode(graph, 1)[0])


def write_rule(rule: Rule, graph: Graph, signature: Signature) -> str:
    if signature.of_terms:
        return write_dcg_rule(rule, graph, signature)
    head, *body = write_sides(rule, graph, signature, 0, as_label=False)
    return " ".join([head, "->", *body])


def write_sides(
    rule: Rule, graph: Graph, signature: Signature, dot: int, *, as_label: bool
) -> list[str]:
    """Write the left side, and the items from the dot on, which are the graph's first roots."""
    items, writer = rule.components[0][dot:], _writer(signature, as_label)
    *body, head = signature.decode(graph, len(items) + 1)
    return [writer.text(head)] + [
        write_word(item) if isinstance(item, str) else writer.text(value)
        for item, value in zip(items, body, strict=True)
    ]


def _writer(signature: Signature, as_label: bool) -> "_Writer | TermWriter":
    return TermWriter(as_label=as_label) if signature.of_terms else _Writer(as_label)


def write_value(value: Any) -> str:
    if isinstance(value := forced(value), Node):
        return _Writer(as_label=False).text(value) if value.features is not None else "?a"
    return write_atom(value)


def forced(
    value: Node | Atom, limits: Limits = DEFAULT_LIMITS, name: Callable[[Node], str] | None = None
) -> Node | Atom:
    """Compute a value that still waits for variables. They stay in it, under their names."""
    if not isinstance(value, Node) or not _is_template(value):
        return value
    name = name or _Writer(as_label=False).variable
    done: dict[Node, Any] = {}
    stack, entered = [value], set()
    while stack:
        parts: dict[str, Any] = dict((node := stack[-1]).features or {})
        lacking = [each for each in parts.values() if isinstance(each, Node) and each not in done]
        if not _is_template(node):
            done[stack.pop()] = symbol(name(node))
        elif not lacking:
            template = parts.pop(SLASH)
            given = {f"?{k}": done[v] if isinstance(v, Node) else v for k, v in parts.items()}
            done[stack.pop()] = filled(template.value, given, limits)
        elif node in entered:
            raise GramlogError("a rule makes a term, a tuple or a set that holds itself")
        else:
            entered.add(node)
            stack += lacking[::-1]
    result: Atom = done[value]
    return result


def _is_template(node: Node) -> bool:
    return isinstance((node.features or {}).get(SLASH), Template)


def _write_group(group: TupleOrSet, items: list[str]) -> str:
    gap = " + " if group.is_joined else ", "
    text = gap.join(sorted(items) if group.brackets == SET else items)
    if group.is_joined and len(items) == 1:
        text += gap + group.brackets
    return text.join(group.brackets)


def _write_item(item: Atom) -> str:
    is_variable = isinstance(item, Term) and item.name.startswith("?")
    return item.name if is_variable and isinstance(item, Term) else write_atom(item)


def write_atom(atom: Atom) -> str:
    if isinstance(atom, Unread):
        return atom.text
    if isinstance(atom, TupleOrSet):
        return str(fold(atom, _write_item, _write_group))
    if isinstance(atom, Term):
        from gramlog.grammars.semantics.writer import write_term

        return f"<{write_term(atom)}>"
    if not isinstance(atom, str) or _BARE.fullmatch(atom):
        return str(atom)
    escaped = re.sub(r"['\\]", r"\\\g<0>", atom)
    return "'" + _CONTROL.sub(lambda found: f"\\u{ord(found[0]):04x}", escaped) + "'"


def is_list(node: Node) -> bool:
    return isinstance((node.features or {}).get(SLASH), int)


def _structures(node: Node) -> list[Node]:
    values = (node.features or {}).values()
    nodes = (value for value in values if isinstance(value, Node))
    return [each for each in nodes if each.features is not None and not _is_template(each)]


class _Writer:
    """Variables keep their names from one category to the next. Tags such as (1) start anew."""

    def __init__(self, as_label: bool) -> None:
        self._as_label, self._comma = as_label, "," if as_label else ", "
        self._variables: dict[Node, str] = {}
        self._marks: dict[Node, int] = {}
        self._uses: Counter[Node] = Counter()

    def text(self, root: Node | Atom) -> str:
        assert isinstance(root, Node)
        below = (child for node in reachable([root], _structures) for child in _structures(node))
        self._marks, self._uses = {}, Counter([root, *below])
        text: list[str] = []
        stack = [self._structure(root, bare=True)]
        while stack:
            part = next(stack[-1], None)
            if part is None:
                stack.pop()
            elif isinstance(part, str):
                text.append(part)
            else:
                stack.append(self._structure(*part))
        return "".join(text)

    def _structure(self, node: Node, bare: bool) -> Iterator[str | tuple[Node, bool]]:
        """Yield text, and each structure within with whether it may go without brackets."""
        features = dict(node.features or {})
        slash = features.pop(SLASH, None)
        if self._uses[node] > 1:
            mark = self._marks[node] = len(self._marks) + 1
            yield f"#{mark}" if self._as_label else f"({mark})"
            bare = False
        if isinstance(slash, int):
            yield from self._list([features.get(str(n), Node()) for n in range(slash)])
            return
        name = features.get(NAME)
        named = (isinstance(name, Node) and name.features is None) or (
            isinstance(name, str) and _NAME.fullmatch(name)
        )
        if named:
            del features[NAME]
            yield self.variable(name) if isinstance(name, Node) else str(name)
        if features or not (bare and named):
            yield "["
            for index, feature in enumerate(sorted(features)):
                yield self._comma if index else ""
                yield from self._feature(feature, features[feature])
            yield "]"
        if slash is not None:
            yield "/"
            yield self._value(slash, bare=True)

    def _list(self, elements: Sequence[Node | Atom]) -> Iterator[str | tuple[Node, bool]]:
        for index, element in enumerate(elements):
            yield self._comma if index else "["
            yield self._value(element)
        yield "]"

    def _feature(self, feature: str, value: Node | Atom) -> Iterator[str | tuple[Node, bool]]:
        if isinstance(value, bool):
            yield f"{'+' if value else '-'}{feature}"
        elif isinstance(value, Node) and value in self._marks and not self._as_label:
            yield f"{feature}->({self._marks[value]})"
        else:
            yield f"{feature}="
            yield self._value(value)

    def _value(self, value: Node | Atom, bare: bool = False) -> str | tuple[Node, bool]:
        if not isinstance(value := forced(value, name=self.variable), Node):
            return write_atom(value)
        if value.features is None:
            return self.variable(value)
        return f"#{self._marks[value]}" if value in self._marks else (value, bare)

    def variable(self, node: Node) -> str:
        lap, letter = divmod(len(self._variables), len(ascii_lowercase))
        return self._variables.setdefault(node, f"?{ascii_lowercase[letter]}{lap or ''}")
