"""Optimality Theory, exactly: each constraint in turn keeps the cheapest paths (Ellison 1994).

The candidates for one input are the paths of a net, however many they are. The whole mapping
need not be a transducer, so it is computed for each input, and no count of marks has a bound.
"""

from collections.abc import Iterable, Mapping
from itertools import islice, pairwise

from gramlog.base.arguments import require_whole
from gramlog.base.errors import GramlogError, Source
from gramlog.base.files import StrPath, nfc, text_source
from gramlog.base.limits import DEFAULT_LIMITS, Limits, checked_limits
from gramlog.base.stored import stored
from gramlog.grammars import library
from gramlog.grammars.finite_state import algebra
from gramlog.grammars.finite_state.application import (
    Application,
    Outputs,
    first_outputs,
    ranked_outputs,
)
from gramlog.grammars.finite_state.automaton import Transducer, as_transducer, net_of
from gramlog.grammars.finite_state.best_paths import cheapest_paths
from gramlog.grammars.finite_state.determinisation import compacted
from gramlog.grammars.finite_state.native.minimisation import distances
from gramlog.grammars.finite_state.native.nets import Net
from gramlog.grammars.finite_state.phonology.constraints import read_constraints
from gramlog.grammars.finite_state.phonology.tables import WINNER, write_table

_MOST_WINNERS = 10  # in a tableau
_MOST_STARS = 6

Marks = tuple[float, ...]


@stored("Optimality", shared=True)
class Optimality:
    """Gen, and constraints by name from the highest down. A constraint's costs are its marks.

    One that is an acceptor reads the candidate. Any other reads the pairs of symbols on Gen's path.
    """

    def __init__(self, gen: Transducer, constraints: Mapping[str, Transducer]) -> None:
        if not isinstance(constraints, Mapping):
            raise GramlogError("expected the constraints as a mapping from names to transducers")
        self._constraints = {str(name): net_of(each) for name, each in constraints.items()}
        alphabet = algebra.joint_alphabet([net_of(gen), *self._constraints.values()])
        self._gen, self._limits = algebra.with_alphabet(net_of(gen), alphabet), gen._limits
        self._split = Application(algebra.with_alphabet(algebra.anything(), alphabet), True).split

    @staticmethod
    def load(
        path: StrPath, *, encoding: str | None = None, limits: Limits = DEFAULT_LIMITS
    ) -> "Optimality":
        """Read an .ot file, or a bundled one."""
        return _read(library.read_machine_source(path, checked_limits(limits), encoding), limits)

    @staticmethod
    def loads(text: str, *, limits: Limits = DEFAULT_LIMITS) -> "Optimality":
        """Read the text of an .ot file."""
        return _read(text_source(text), checked_limits(limits))

    def apply(self, text: str, *, k: int | None = None) -> Outputs:
        """Give the winners as `Outputs`, or `k` of them. Candidates that tie all win."""
        if k is not None:
            require_whole("k", k)
        with algebra.limited(self._limits):
            winners = self._contest(self._candidates(text))[0][-1]
            return first_outputs(nfc(text), algebra.lower_side(winners), k, "")

    def violations(self, text: str, candidate: str) -> dict[str, float]:
        """Count the marks of the best way to make this candidate of that input."""
        with algebra.limited(self._limits):
            marks = self._marks(self._candidates(text), candidate)
        return dict(zip(self._constraints, marks, strict=True))

    def tableau(self, text: str, candidates: Iterable[str] = (), *, format: str = "text") -> str:
        """Show the winners with these `candidates`, or with the best that each constraint ousts.

        The `format` is "text" or "latex".
        """
        with algebra.limited(self._limits):
            every = self._candidates(text)
            stages, best = self._contest(every)
            found = ranked_outputs(algebra.lower_side(stages[-1]), "")
            winners = [each.output for each in islice(found, _MOST_WINNERS + 1)]
            rows = dict.fromkeys(winners[:_MOST_WINNERS], best)
            given = [candidates] if isinstance(candidates, str) else list(candidates)
            for rival in given or self._rivals(text, stages):
                rows[rival] = self._marks(every, rival)
        table = [[f"/{text}/", *self._constraints]]
        for form in sorted(rows, key=rows.__getitem__):
            sign = WINNER if rows[form] == best else " "
            table.append([f"{sign} {form or 'ε'}", *_cells(rows[form], best)])
        if len(winners) > _MOST_WINNERS:
            table.insert(1 + _MOST_WINNERS, [f"{WINNER} ...", *_cells(best, best)])
        return write_table(table, format, ruled=True)

    def _string(self, text: str) -> Net:
        if not isinstance(text, str):
            raise GramlogError(f"expected text, not {text!r:.40}")
        return algebra.string(self._split(nfc(text)))

    def _candidates(self, text: str) -> Net:
        return algebra.compose(self._string(text), self._gen)

    def _contest(self, candidates: Net) -> tuple[list[Net], Marks]:
        """Give all candidates, those left after each constraint, and the winners' marks."""
        stages, marks = [algebra.scaled(candidates, 0)], []
        for name, constraint in self._constraints.items():
            judge = algebra.compose if constraint.is_acceptor else algebra.intersection
            survivors, least = _cheapest(judge(stages[-1], constraint), name)
            stages.append(survivors)
            marks.append(least)
        return stages, tuple(marks)

    def _marks(self, candidates: Net, form: str) -> Marks:
        stages, marks = self._contest(algebra.compose(candidates, self._string(form)))
        if algebra.is_empty(stages[-1]):
            raise GramlogError(f'"{form}" is not among the candidates that Gen makes of this input')
        return marks

    def _rivals(self, text: str, stages: list[Net]) -> Iterable[str]:
        if not algebra.is_empty(algebra.compose(stages[0], self._string(text))):
            yield nfc(text)
        for before, after in pairwise(stages):
            ousted = algebra.compose(before, algebra.complement(algebra.lower_side(after)))
            best = algebra.lower_side(self._contest(ousted)[0][-1])
            yield from (each.output for each in islice(ranked_outputs(best, ""), 1))

    def _stored(self) -> dict[str, object]:
        constraints = {name: as_transducer(net) for name, net in self._constraints.items()}
        return {"gen": as_transducer(self._gen, limits=self._limits), "constraints": constraints}

    def __repr__(self) -> str:
        return f"<Optimality: {' >> '.join(self._constraints)}>"


def _read(source: Source, limits: Limits) -> Optimality:
    with algebra.limited(limits):
        gen, constraints = read_constraints(source)
        machines = {name: as_transducer(net) for name, net in constraints.items()}
        return Optimality(as_transducer(gen, source.name, limits), machines)


def _cheapest(net: Net, name: str) -> tuple[Net, float]:
    """Keep the paths that cost least, without their costs, and give that cost."""
    if not (net := net.trimmed()).finals():
        return net, 0
    if (onward := distances(net)) is None:
        raise GramlogError(f"{name} rewards candidates without bound, so none is the best")
    least = round(onward[0], 9)
    return compacted(cheapest_paths(net, onward)), int(least) if least == int(least) else least


def _cells(marks: Marks, best: Marks) -> list[str]:
    """The mark that puts a candidate out is followed by !."""
    fatal = next(
        (n for n, pair in enumerate(zip(marks, best, strict=True)) if len({*pair}) > 1), -1
    )
    cells = []
    for place, (count, least) in enumerate(zip(marks, best, strict=True)):
        bang = "!" * (place == fatal)
        if (
            isinstance(count, int)
            and isinstance(least, int)
            and least >= 0
            and count <= _MOST_STARS
        ):
            cells.append(("*" * count)[: least + 1] + bang + "*" * (count - least - 1))
        else:
            cells.append(f"{count:g}{bang}")
    return cells
