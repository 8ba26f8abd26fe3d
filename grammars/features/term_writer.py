"""Write the categories of a definite clause grammar as Prolog terms.

A term is a list (see `graphs.py`) that also has a name: np(sg,A^sleeps(A),[a,b|_]).
As a label it has no round brackets, which a bracketed tree could not show: np[sg,A^sleeps[A]].
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from string import ascii_uppercase

from gramlog.base.graphs import reachable
from gramlog.grammars.features.graphs import NAME, SLASH, Atom, Graph, Node, Signature
from gramlog.grammars.notation.prolog_operators import ARGUMENT, CLAUSE, INFIX
from gramlog.grammars.pmcfg import Rule

CONS, NIL = "[|]", "[]"

_Value = Node | Atom
_Parts = Iterator[str | tuple[_Value, int]]  # text, or a term and the priority that it may have

_LONGEST = 100_000  # parts of one term, as one that shares its subterms can double at each level
_BARE = re.compile(r"[a-z][A-Za-z0-9_]*")
_ESCAPED = re.compile(r"['\\]|([\x00-\x1f])")


class Verbatim(str):
    """A string with its quotes, or a float: no atom equals it."""


def write_dcg_rule(rule: Rule, graph: Graph, signature: Signature) -> str:
    items = rule.components[0]
    *values, head = signature.decode(graph, len(items) + 1)
    writer = TermWriter([head, *values])
    left = writer.text(head)
    body = [
        f"[{_constant(item)}]" if isinstance(item, str) else writer.text(value)
        for item, value in zip(items, values, strict=True)
    ]
    return f"{left} --> {', '.join(body) or NIL}."


class TermWriter:
    """Variables keep their names from term to term. One that is just once in `whole` is _."""

    def __init__(self, whole: Sequence[_Value] = (), as_label: bool = False) -> None:
        self._as_label = as_label
        nodes = reachable([each for each in whole if isinstance(each, Node)], _below)
        self._uses = Counter(child for node in nodes for child in _below(node))
        self._variables: dict[Node, str] = {}

    def text(self, root: _Value) -> str:
        """A term that contains itself, or is too long to show, ends in three dots."""
        text: list[str] = []
        path: dict[object, _Parts] = {None: iter([(root, ARGUMENT)])}
        while path:
            part = next(next(reversed(path.values())), None)
            if part is None:
                path.popitem()
            elif isinstance(part, str):
                text.append(part)
            elif not isinstance(value := part[0], Node):
                text.append(_constant(value))
            elif value.features is None:
                text.append(self._variable(value))
            elif value in path or len(text) > _LONGEST:
                text.append("'...'")
            else:
                path[value] = _compound(value, part[1], self._as_label)
        return "".join(text)

    def _variable(self, node: Node) -> str:
        if node is _OPEN or self._uses[node] == 1:
            return "_"
        lap, letter = divmod(len(self._variables), len(ascii_uppercase))
        return self._variables.setdefault(node, f"{ascii_uppercase[letter]}{lap or ''}")


_OPEN = Node()  # an argument that a graph leaves out, as nothing is known of it


def _below(node: Node) -> list[Node]:
    return [value for value in (node.features or {}).values() if isinstance(value, Node)]


def _functor(value: _Value) -> tuple[object, list[_Value]]:
    if not isinstance(value, Node) or value.features is None:
        return None, []
    arity = value.features[SLASH]
    assert isinstance(arity, int)
    return value.features[NAME], [value.features.get(str(n + 1), _OPEN) for n in range(arity)]


def _compound(node: Node, highest: int, as_label: bool) -> _Parts:
    functor, arguments = _functor(node)
    name, (opening, closing) = str(functor), "[]" if as_label else "()"
    is_infix = name in INFIX and len(arguments) == 2 and not name.isalpha() and name != "|"
    if name == CONS and len(arguments) == 2:
        yield from _list(node)
    elif is_infix and not (as_label and INFIX[name].priority > highest):
        operator, (left, right) = INFIX[name], arguments
        bracketed = operator.priority > highest
        yield from ("(" * bracketed, (left, operator.left), name)
        # Side by side, the signs of a- -1 would be one token.
        yield from (" " * _begins_with_sign(right), (right, operator.right), ")" * bracketed)
    elif name == "{}" and len(arguments) == 1:
        yield from ("{", (arguments[0], CLAUSE), "}")
    else:
        yield _constant(name)
        for index, argument in enumerate(arguments):
            yield from ("," if index else opening, (argument, ARGUMENT))
        yield closing * bool(arguments)


def _begins_with_sign(value: _Value) -> bool:
    seen = set()
    while isinstance(value, Node) and value not in seen and _functor(value)[0] in INFIX:
        seen.add(value)
        value = next(iter(_functor(value)[1]), None)
    return isinstance(value, int | Verbatim) and str(value)[0] == "-"


def _list(node: Node) -> _Parts:
    seen: set[_Value] = set()
    rest: _Value = node
    while rest not in seen and (cell := _functor(rest))[0] == CONS and len(cell[1]) == 2:
        yield from ("," if seen else "[", (cell[1][0], ARGUMENT))
        seen.add(rest)
        rest = cell[1][1]
    if rest != NIL:
        yield from ("|", (rest, ARGUMENT))
    yield "]"


def _constant(atom: Atom) -> str:
    if not isinstance(atom, str) or isinstance(atom, Verbatim) or atom == NIL:
        return str(atom)
    if _BARE.fullmatch(atom) or (atom.isalpha() and atom.islower() and atom[0].islower()):
        return atom
    return "'" + _ESCAPED.sub(lambda m: f"\\x{ord(m[1]):x}\\" if m[1] else f"\\{m[0]}", atom) + "'"
