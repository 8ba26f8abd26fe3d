"""One derivation of a sentence. Its tree is built when it is asked for."""

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError
from gramlog.base.versions import require_known_version
from gramlog.grammars import tree as plain
from gramlog.grammars.dependencies import DEPENDENCIES, tokens_of
from gramlog.grammars.pmcfg import Derivation
from gramlog.grammars.word_order import has_written_spans
from gramlog.solvers.parsing.derivation_weight import exact_weight
from gramlog.spans import Measure, measure_parse
from gramlog.tree import Tree, public

if TYPE_CHECKING:
    from gramlog.compiled import Compiled
    from gramlog.solvers.parsing.chart import Preorder

_VERSION = 1

PARSE_COLUMNS = ("sentence", "tree", "log_weight")


class Parse:
    """One derivation of a sentence. `str()` gives its tree.

    Parses are equal if their words, trees and weights are. A pickle has these, and no grammar.
    """

    __slots__ = ("_compiled", "_fetch", "_log_weight", "_number", "_texts", "_tree", "_words")

    def __init__(
        self,
        compiled: "Compiled",
        words: tuple[str, ...],
        fetch: "Callable[[int], Preorder]",
        number: int,
        log_weight: float | None = None,
        texts: Callable[[int, Derivation], tuple[str, ...]] | None = None,
    ) -> None:
        """Parses come from a Forest. `texts` says what each terminal matched, if not one word."""
        self._texts = texts
        self._compiled, self._fetch, self._number = compiled, fetch, number
        self._words, self._log_weight = words, log_weight
        self._tree: Tree | None = None

    @property
    def words(self) -> tuple[str, ...]:
        """The sentence that this is a parse of."""
        return self._words

    @property
    def tree(self) -> Tree:
        """Its `Tree` of the default kind."""
        if self._tree is None:
            with collector_paused():
                self._tree = self.tree_as(self._kinds[0])
        return self._tree

    def tree_as(self, kind: str) -> Tree:
        """Give the tree of one of the grammar's `tree_kinds`."""
        tree, derivation = self._derived(kind)
        unordered = kind == "derivation" and self._compiled.formalism.derives_out_of_order
        return public(tree, self._measure(kind, derivation), unordered)

    def with_spans(self, kind: str | None = None) -> Tree:
        """Give its tree, of the default `kind` or another, with spans that its text shows."""
        tree, derivation = self._derived(kind)
        if not has_written_spans(tree):
            self._measure(kind or self._kinds[0], derivation)(tree)
        return public(tree, None)

    def _measure(self, kind: str, derivation: Derivation) -> Measure:
        """It holds neither this parse nor its chart, which a tree may long outlive."""
        scanner = getattr(self._compiled.matcher, "scanner", None)
        starts = scanner.starts if scanner and self._compiled.formalism.raw_text else None
        words = () if kind == "target" else self._words
        return partial(measure_parse, kind, derivation, words, starts)

    @property
    def _kinds(self) -> tuple[str, ...]:
        return self._compiled.formalism.tree_kinds

    @property
    def heads(self) -> list[int]:
        """The place of each word's governor, from 1, or 0 for the root. It needs dependencies."""
        return [token.head for token in tokens_of(self.tree_as(DEPENDENCIES))]

    def draw(
        self, format: str = "text", kind: str | None = None, *, width: int | None = None
    ) -> Any:
        """Draw its tree of that `kind`. `format` and `width` are as for `Tree.draw`.

        Dependencies are drawn as arcs, or written in the format "conllu".
        """
        if kind == DEPENDENCIES or (kind, format) == (None, "conllu"):
            from gramlog.drawing.formats import draw_tree

            return draw_tree(self.tree_as(DEPENDENCIES), format, width, as_arcs=True)
        return (self.tree if kind is None else self.tree_as(kind)).draw(format, width=width)

    def _derivation(self) -> Derivation:
        return self._compiled.parser.derivation(self._fetch(self._number))

    def _derived(self, kind: str | None) -> tuple[plain.Tree, Derivation]:
        formalism = self._compiled.formalism
        kind = checked_kind(self._kinds, kind)
        with collector_paused():
            derivation = self._derivation()
            texts = self._texts(self._number, derivation) if self._texts else self._words
            return formalism.tree_of(derivation, kind, texts), derivation

    @property
    def log_weight(self) -> float:
        """The natural log of its weight."""
        if self._log_weight is None:
            above, below = self._exact_weight()
            self._log_weight = math.log(above) - math.log(below) if above else -math.inf
        return self._log_weight

    @property
    def weight(self) -> float:
        """The product of the rules' weights, rounded once."""
        above, below = self._exact_weight()
        try:
            return above / below
        except OverflowError:
            return math.inf

    def _exact_weight(self) -> tuple[int, int]:
        parser = self._compiled.parser
        return (
            exact_weight(parser, self._fetch(self._number)) if parser.grammar.weighted else (1, 1)
        )

    def _cells(self) -> tuple[object, ...]:
        try:
            log_weight = self.log_weight
        except GramlogError:  # the weights have parameters
            log_weight = math.nan
        return self._sentence(), str(self.tree), log_weight

    def _sentence(self) -> str:
        return ("" if self._compiled.reads_characters else " ").join(self._words)

    def __reduce__(self) -> tuple[object, ...]:
        """A pickle has the trees and the weight, and neither the grammar nor the chart."""
        return restore_parse, (_VERSION, _stored(self))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Parse):
            return NotImplemented
        return self.tree == other.tree and self._key() == other._key()  # the first is far cheaper

    def __hash__(self) -> int:
        return hash(self.tree)

    def _key(self) -> tuple[object, ...]:
        trees = [_attempt(self.with_spans, kind) for kind in self._kinds]
        return self._words, trees, _attempt(self._exact_weight)

    def __copy__(self) -> "Parse":
        return self

    def __deepcopy__(self, memo: object) -> "Parse":
        return self

    def __str__(self) -> str:
        return str(self.tree)

    def __repr__(self) -> str:
        return f"<Parse {self.tree}>"

    def _repr_svg_(self) -> str:
        return str(self.draw("svg"))


def checked_kind(kinds: tuple[str, ...], kind: str | None) -> str:
    if kind is not None and kind not in kinds:
        listed = ", ".join(kinds)
        raise GramlogError(f"this grammar has no {kind} trees; its kinds of tree are: {listed}")
    return kind or kinds[0]


def _stored(parse: Parse) -> dict[str, Any]:
    if isinstance(parse, _StoredParse):
        return parse._values
    return {
        "words": parse.words,
        "sentence": parse._sentence(),
        "trees": {kind: _attempt(parse.tree_as, kind) for kind in parse._kinds},
        "spans": {kind: _attempt(parse.with_spans, kind) for kind in parse._kinds},
        "weight": _attempt(parse._exact_weight),
        "log_weight": parse._log_weight,
    }


def restore_parse(version: int, *data: Any) -> Parse:
    """Pickles name this function, so it keeps its name and its module."""
    require_known_version("pickled parse", version, _VERSION)
    return _StoredParse(data[0])


class _StoredParse(Parse):
    __slots__ = ("_values",)

    def __init__(self, values: dict[str, Any]) -> None:
        self._values, self._words, self._log_weight = values, values["words"], values["log_weight"]

    @property
    def _kinds(self) -> tuple[str, ...]:
        return tuple(self._values["trees"])

    @property
    def tree(self) -> Tree:
        return self.tree_as(self._kinds[0])

    def tree_as(self, kind: str) -> Tree:
        tree: Tree = _outcome(self._values["trees"][checked_kind(self._kinds, kind)])
        return tree

    def with_spans(self, kind: str | None = None) -> Tree:
        tree: Tree = _outcome(self._values["spans"][checked_kind(self._kinds, kind)])
        return tree

    def _sentence(self) -> str:
        return str(self._values.get("sentence", " ".join(self._words)))

    def _exact_weight(self) -> tuple[int, int]:
        above, below = _outcome(self._values["weight"])
        return above, below


def _attempt(compute: Callable[..., object], *arguments: str) -> object:
    """A value that cannot be had is stored as the message that says why."""
    try:
        return compute(*arguments)
    except GramlogError as error:
        return error.message


def _outcome(stored: object) -> Any:
    if isinstance(stored, str):
        raise GramlogError(stored)
    return stored
