"""All the parses of one sentence."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from gramlog.base.arguments import capped, require_whole, take
from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError, LimitError
from gramlog.base.frames import KeyedRows, Rows
from gramlog.base.logs import exp_or_infinity
from gramlog.base.stored import stored
from gramlog.compiled import Compiled
from gramlog.grammars.text.lattice import Lattice
from gramlog.parse import PARSE_COLUMNS, Parse
from gramlog.solvers.forest.explicit import ExplicitForest
from gramlog.solvers.forest.kbest import Ranker
from gramlog.solvers.parsing.chart import Chart, Preorder, sentence_chart
from gramlog.solvers.parsing.parser import Terminals
from gramlog.solvers.parsing.rejection import Rejection
from gramlog.solvers.partition.algebra_budget import DEFAULT_BUDGET
from gramlog.tree import Tree, public

if TYPE_CHECKING:
    from gramlog.drawing.page import Page
    from gramlog.solvers.parsing.coarse_to_fine import BoundedSearch
    from gramlog.solvers.parsing.matched_texts import MatchedTexts

Span = tuple[Any, ...]
"""A nonterminal, and then the start and end of each of its spans; both None for a deleted one."""

_OF_THE_BEST = frozenset({"viterbi", "by_weight"})  # values that may not need the whole chart
_MOST_ROWS = 100_000


@stored("Forest", shared=True)
class Forest:
    """All the parses of one input. It is false if there is none.

    Iterating yields them lazily, even if they never end: the best first if there is a best, and
    else the smallest. Each value is computed when first asked for. A pickle has the grammar and the
    input, which are parsed again when it is opened.
    """

    _search: "BoundedSearch | None" = None  # if it has found a parse; the whole chart then waits
    _origin: tuple[Any, Any]  # the Grammar and its input

    def __init__(
        self,
        compiled: Compiled,
        words: tuple[str, ...],
        asked: set[str],
        terminals: Terminals | None = None,
    ) -> None:
        """Forests come from a Grammar. `asked` collects which values of the chart are used."""
        self._compiled, self._words, self._asked = compiled, words, asked
        self._whole: Chart | None = None
        self._rejection: Rejection | None = None
        self._terminals = compiled.terminals(words) if terminals is None else terminals
        self._texts: dict[bool, MatchedTexts | None] = {}  # by whether the order is by weight
        self._recognise()

    def _recognise(self) -> None:
        if isinstance(self._terminals, Lattice):
            with collector_paused():
                self._find_chart()
        elif self._compiled.grammar.words.issuperset(self._terminals):
            self._find_chart()

    def _find_chart(self) -> None:
        usable = self._compiled.for_terminals(self._terminals)
        if self._asked <= _OF_THE_BEST and (bounded := usable.bounded_parser):
            assert not isinstance(self._terminals, Lattice)
            search = bounded.search(self._terminals)
            if search.is_ruled_out:
                return
            self._search = search if search.chart(1) else None
        if not self._search:
            self._whole = sentence_chart(usable.parser, self._terminals)
        if self:
            self._compiled = usable

    @property
    def _chart(self) -> Chart | None:
        if self._search and not self._whole:
            self._whole = sentence_chart(self._compiled.parser, self._terminals)
        return self._whole

    def _chart_of_best(self, k: int) -> Chart | None:
        return self._whole or (self._search and self._search.chart(k)) or self._chart

    @property
    def words(self) -> tuple[str, ...]:
        """The words that were parsed."""
        return self._words

    def __bool__(self) -> bool:
        return bool(self._search or self._whole)

    @property
    def rejection(self) -> Rejection | None:
        """The `Rejection` that says why there is no parse, or None if there is one."""
        if not self and self._rejection is None:
            self._rejection = self._explained()
        return self._rejection

    def _explained(self) -> Rejection:
        compiled, words, terminals = self._compiled, self._words, self._terminals
        known, matcher = compiled.formalism.vocabulary, compiled.matcher
        prefix = None
        with suppress(LimitError):  # the verdict stands without its explanation
            prefix = None if compiled.formalism.narrowing else compiled.viable_prefix(terminals)
        position, following, can_stop, exact = prefix or (0, [], False, False)
        make: Callable[..., Rejection] = Rejection
        if isinstance(terminals, Lattice):
            assert matcher is not None
            unknown = matcher.lacking(words, terminals)
            named = frozenset(matcher.name_of(each) for each in following if each not in known)
            following = sorted(set(map(matcher.name_of, following)))
            position = matcher.past_ignored(words, position)
            if compiled.reads_characters:
                from gramlog.solvers.parsing.text_rejection import TextRejection

                make = partial(TextRejection, named=named)
        else:
            pairs = dict.fromkeys(zip(words, terminals, strict=True))
            unknown = [word for word, terminal in pairs if terminal not in known]
        if prefix is None:
            why = compiled.formalism.pmcfg.why_no_position
            return make(words, None, [], unknown, known, False, False, _why_no_position=why)
        expected = [*following, *([None] if can_stop else [])]
        return make(words, position, expected, unknown, known, exact, compiled.is_repairable)

    def count(self) -> int | float:
        """Count the trees, without listing them. The count may be `math.inf`."""
        self._asked.add("count")
        return self._chart.count if self._chart else 0

    def log_weight(self) -> float:
        """Give the natural log of the total weight of all trees."""
        self._asked.add("inside")
        self._require_numbers()
        return self._chart.log_weight if self._chart else -math.inf

    def weight(self) -> float:
        """Give the total weight of all trees. Only `log_weight` is safe from underflow."""
        return exp_or_infinity(self.log_weight())

    def best_log_weight(self) -> float:
        """Give the natural log of the best tree's weight; `math.inf` if there is no bound."""
        self._require_numbers()
        chart = self._chart_of_best(1)
        if chart is None or not self._compiled.grammar.weighted:
            return 0.0 if chart else -math.inf
        self._asked.add("viterbi")
        return chart.viterbi.best

    def best(self) -> Parse | None:
        """Give the heaviest parse, or with no weights the smallest; None if there is none."""
        return next(iter(self.kbest(1)), None)

    def kbest(self, k: int) -> Rows[Parse]:
        """List the `k` heaviest parses, or with no weights the smallest. It has `to_pandas()`."""
        require_whole("the number of parses", k)
        self._require_numbers()
        return Rows(self._ranked(self._compiled.grammar.weighted, 0, capped(k)), PARSE_COLUMNS)

    def __iter__(self) -> Iterator[Parse]:
        """Yield the parses lazily: the best first if there is a best, and else the smallest."""
        grammar = self._compiled.grammar
        by_weight = (
            grammar.weighted and not grammar.parameters and self.best_log_weight() < math.inf
        )
        for rank in itertools.count():
            if not (parses := self._ranked(by_weight, rank, rank + 1)):
                return
            yield parses[0]

    def _ranked(self, by_weight: bool, first: int, end: int) -> list[Parse]:
        chart = self._chart_of_best(max(end, 1)) if by_weight else self._chart
        if chart is None:
            return []
        self._asked.add("by_weight" if by_weight else "by_size")
        ranker: Ranker = chart.by_weight if by_weight else chart.by_size

        def fetch(rank: int) -> Preorder:
            with chart.lock:
                return ranker.steps(rank)

        with chart.lock:
            logs = ranker.log_weights(first, end)
        if by_weight not in self._texts:
            self._texts[by_weight] = self._matched_texts(fetch)
        return [
            self._parse(fetch, rank, log if by_weight else None, self._texts[by_weight])
            for rank, log in enumerate(logs, first)
        ]

    def _matched_texts(
        self, fetch: Callable[[int], Preorder], seed: int | None = None
    ) -> "MatchedTexts | None":
        if not isinstance(self._terminals, Lattice):
            return None
        from gramlog.solvers.parsing.matched_texts import MatchedTexts

        return MatchedTexts(self._terminals, self._compiled.parser, fetch, seed)

    def _parse(
        self,
        fetch: Callable[[int], Preorder],
        number: int,
        log: float | None,
        texts: "MatchedTexts | None",
    ) -> Parse:
        compiled = self._compiled
        if self._search:  # its steps are those of the whole chart's parser, which may not be built
            compiled = compiled.with_parser(self._search.parser.fine)
        return Parse(compiled, self._words, fetch, number, log, texts)

    def _word_for_word(self, job: str) -> "Forest":
        """Give the same forest over a sentence in which each match is one word."""
        terminals = self._terminals
        if not (self._chart and isinstance(terminals, Lattice)) or terminals.is_word_for_word:
            return self
        if (row := terminals.in_a_row()) is None:
            raise GramlogError(f"{job} needs a sentence that the terminals cut up in just one way")
        return Forest(self._compiled, row[1], set(), row[0])

    def sample(self, n: int, seed: int | None = 0) -> Rows[Parse]:
        """List `n` parses, each drawn in proportion to its weight. It has `to_pandas()`.

        The same `seed` gives the same draw, and None a new one.
        """
        require_whole("the number of parses", n)
        if not isinstance(seed, float | str | bytes | bytearray | None):
            seed = require_whole("a seed", seed, least=None)
        drawn = self._chart.samples(n, seed) if self._chart else []
        texts = self._matched_texts(drawn.__getitem__, id(drawn) if seed is None else seed)
        parses = (self._parse(drawn.__getitem__, n, None, texts) for n in range(len(drawn)))
        return Rows(parses, PARSE_COLUMNS)

    def posteriors(self) -> KeyedRows[Span, float]:
        """Map each span `(category, start, end, ...)` to how often a tree is expected to have it.

        With no cycles, that is its probability. The dict has `to_pandas()`.
        """
        shares = {
            span: exp_or_infinity(inside + outside - self.log_weight())
            for span, inside, outside in self._spans()
            if min(inside, outside) > -math.inf
        }
        return _by_span(shares, "posterior")

    def log_outside(self) -> KeyedRows[Span, float]:
        """Map each span to the log of the total weight of all that can surround it."""
        self._compiled.grammar.require_exact("log_outside")
        return _by_span({span: outside for span, _, outside in self._spans()}, "log_outside")

    def _spans(self) -> list[tuple[Span, float, float]]:
        if self._chart is None:
            return []
        from gramlog.solvers.parsing.span_weights import span_weights

        return span_weights(self._compiled.relations.as_written(self._chart, self._terminals))

    def max_brackets(self) -> Tree | None:
        """Give the tree of the likeliest brackets (Goodman 1996), or None. It may be no parse."""
        decoder = self._compiled.bracket_decoder
        self._require_numbers()
        plain = self._word_for_word("decoding brackets")
        return public(decoder.tree(plain._chart, plain.words)) if plain._chart else None

    def draw(self, format: str = "text") -> Any:
        """Draw the packed forest.

        The `format` is "text", "dot" or "svg"; "pdf" and "png" give bytes.
        """
        from gramlog.drawing.forest_formats import check_forest_format, draw_forest

        check_forest_format(format)
        plain = self._word_for_word("drawing the forest")
        if plain._chart is None:
            raise GramlogError(f"there is no forest to draw; {self.rejection}")
        compiled = self._compiled
        with collector_paused():
            chart = compiled.relations.as_written(plain._chart, plain._terminals)
        return draw_forest(chart, compiled.formalism, plain.words, compiled.settings.limits, format)

    def html(self, k: int = 50, kind: str | None = None) -> str:
        """Give a self-contained page for exploring the first `k` parses, as trees of a `kind`."""
        from gramlog.drawing.page import Page

        require_whole("the number of parses", k)
        page = Page()
        self._add_to(page, take(self, k), kind)
        return page.html()

    def _add_to(self, page: "Page", parses: Iterable[Parse], kind: str | None) -> None:
        from gramlog.drawing.page import ShownParse

        shown = [ShownParse(*parse._derived(kind), self._shown_weight(parse)) for parse in parses]
        words = self._word_for_word("the page of parses").words
        page.add(self._compiled.grammar, words, self.count(), shown, str(self.rejection or ""))

    def _shown_weight(self, parse: Parse) -> float | None:
        grammar = self._compiled.grammar
        return parse.log_weight if grammar.weighted and not grammar.parameters else None

    def _repr_html_(self) -> str:
        from gramlog.drawing.notebook import forest_html, rejection_html

        if not self:
            return rejection_html(str(self.rejection))
        drawings = ((parse.draw("svg"), self._shown_weight(parse)) for parse in self)
        return forest_html(self.words, self.count(), drawings)

    def evaluate(self, semiring: object, *, budget: float = DEFAULT_BUDGET) -> Any:
        """Give the sum, over the trees, of the product of their weights in a semiring.

        That is a name, such as "counting", "viterbi" or "rational", or an object with `zero`,
        `one`, `plus`, `times`, `lift`, and for cycles `star`. Exact algebra stops after `budget`
        millions of steps.
        """
        match semiring:
            case "boolean":
                return bool(self)
            case "counting":
                return self.count()
            case "viterbi":
                return exp_or_infinity(self.best_log_weight())
            case "inside":
                return self.weight()
            case "log":
                return self.log_weight()
        return self._in_semiring(semiring, budget)

    def _in_semiring(self, semiring: object, budget: float) -> Any:
        from gramlog.solvers.semirings import evaluate

        forest = self._chart.explicit() if self._chart else ExplicitForest([], [])
        return evaluate(forest, self._compiled.grammar, semiring, budget)

    def _require_numbers(self) -> None:
        if self._compiled.grammar.parameters:
            from gramlog.solvers.partition.equations import require_numbers

            require_numbers(self._compiled.grammar)

    def _precompute(self) -> None:
        """Compute now what was asked of the other forests of a batch."""
        for name in tuple(self._asked) if self else ():
            try:
                getattr(self._chart_of_best(1) if name in _OF_THE_BEST else self._chart, name)
            except GramlogError:
                return  # it is raised again if the value is asked for

    def __repr__(self) -> str:
        gap = "" if self._compiled.reads_characters else " "
        return f'<Forest of "{gap.join(self._words)}": {"accepted" if self else "rejected"}>'

    def to_pandas(self) -> Any:
        """Give a DataFrame of `sentence`, `tree` and `log_weight`, with a row for each parse.

        It refuses more than 100,000 parses; `kbest(k).to_pandas()` has any number of the best.
        """
        if self.count() > _MOST_ROWS:
            raise LimitError(
                f"this forest has more than {_MOST_ROWS:,} parses; take kbest(k).to_pandas()"
            )
        return Rows(self, PARSE_COLUMNS).to_pandas()

    def _stored(self) -> dict[str, Any]:
        """To parse again takes less than to write the chart down."""
        return {"grammar": self._origin[0], "input": self._origin[1]}

    @staticmethod
    def _restored(grammar: Any, input: object) -> Any:
        return grammar.parse(input)


def _by_span(values: dict[Span, float], name: str) -> KeyedRows[Span, float]:
    later = range(2, max(map(len, values), default=0) // 2 + 1)
    ends = [f"{end}{number}" for number in ("", *later) for end in ("start", "end")]
    return KeyedRows(values, ("category", *ends, name))
