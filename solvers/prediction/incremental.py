"""A CFG's forward clauses, a word at a time: each prefix is a column, made from the last."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import compress, count
from operator import ne

from gramlog.base.limits import Limits
from gramlog.solvers.forest.columns import ClauseTable, Column, ColumnProgram
from gramlog.solvers.partition.bounds import precision
from gramlog.solvers.prediction.chain_clauses import Input, Relation, finished, ordered
from gramlog.solvers.prediction.forward_clauses import ForwardClauses
from gramlog.solvers.prediction.left_corners import PredictionStage
from gramlog.solvers.prediction.moments import WORKING_DIGITS

_COPY = -1


class Incremental:
    def __init__(self, clauses: ForwardClauses, log_total: float, limits: Limits) -> None:
        chains, predictions, emissions = clauses.chains()
        relations, copies, joins = ordered(chains)
        # A cell has room for every relation, so a word is one only if it is joined.
        joined = {part for join in joins for part in join[1:3]}
        held = [each for each in relations if isinstance(each, PredictionStage) or each in joined]
        numbers, size = {each: number for number, each in enumerate(held)}, len(held)
        inputs = [each for each in relations if isinstance(each, Input)]
        self._inputs = {each.word: number for number, each in enumerate(inputs, size)}

        def number(part: Relation) -> int:
            return self._inputs[part.word] if isinstance(part, Input) else numbers[part]

        copying = [(number(part), _COPY, numbers[head], weight) for head, part, weight in copies]
        copying += [(number(w), _COPY, numbers[w], Decimal(1)) for w in inputs if w in joined]
        joining = [(numbers[b], numbers[c], numbers[a], weight) for a, b, c, weight in joins]
        guard_of = {span: numbers.get(finished(guard), -1) for span, guard in predictions.items()}
        guards = [
            guard_of.get(each.symbol, -1) if isinstance(each, PredictionStage) else -1
            for each in held
        ]
        self._words, self._log_total = list(emissions), log_total
        emitting = [
            (numbers[finished(source)], _COPY, place, weight)
            for place, row in enumerate(emissions.values())
            for source, weight in row.items()
        ]
        totals: dict[int, Decimal] = defaultdict(Decimal)
        with precision(WORKING_DIGITS):
            for source, _, _, weight in emitting:
                totals[source] += weight
        self._emitting = ClauseTable(size, len(emissions), emitting, limits)
        self._total = ClauseTable(size, 1, [(s, _COPY, 0, w) for s, w in totals.items()], limits)
        self._program = ColumnProgram(
            ClauseTable(size + len(inputs), size, copying, limits),
            ClauseTable(size, size, joining, limits),
            guards,
            totals,
        )
        self.start = self._program.advance(Column(), [self._inputs[None]])
        self._last: tuple[Sequence[tuple[str, ...]], list[Column]] = (), [self.start]

    def advance(self, column: Column, terminals: Iterable[str]) -> Column:
        """Take all the terminals that the next word matches."""
        inputs = self._inputs
        return self._program.advance(column, [inputs[t] for t in terminals if t in inputs])

    def after(self, choices: Sequence[tuple[str, ...]]) -> Column:
        """Go on from as much of the last prefix as this one shares."""
        known, columns = self._last
        differences = compress(count(), map(ne, known, choices))
        shared = next(differences, min(len(known), len(choices)))
        columns = columns[: shared + 1]
        for terminals in choices[shared:]:
            columns.append(self.advance(columns[-1], terminals))
        self._last = choices, columns
        return columns[-1]

    def log_weight(self, column: Column) -> float:
        return column.read(self._total)[0] + self._log_total

    def following(self, column: Column) -> dict[str | None, float]:
        words = self._words
        return {words[place]: share for place, share in column.read(self._emitting)[1].items()}
