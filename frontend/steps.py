"""The run of a parser on a sentence, and what a search or a beam makes of that sentence.

The search, triggers and the beam use an induced grammar's own rules, though without triggers its
run follows the treebank's tree. The search counts the empty sequence of steps too.
"""

import math
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any, NamedTuple, Protocol

from gramlog.base.arguments import require_whole
from gramlog.base.errors import GramlogError, LimitError
from gramlog.base.files import StrPath, read_source
from gramlog.base.frames import data_frame
from gramlog.base.stored import stored
from gramlog.compiled import Compiled
from gramlog.forest import Forest
from gramlog.grammars import tree as plain
from gramlog.grammars.cfg.helper_symbols import helpers_of
from gramlog.grammars.text.lexer import Words
from gramlog.parse import Parse
from gramlog.solvers.steps.beam import Beam, checked_threshold, queue_beam, stack_beam
from gramlog.solvers.steps.queue_parser import QueueRun
from gramlog.solvers.steps.runs import Arcs, Move, ParserStep, arcs_of, memory_by_word, written_out
from gramlog.solvers.steps.search import checked_oracles, search_size
from gramlog.solvers.steps.stack_parser import stack_moves
from gramlog.solvers.steps.triggers import (
    ListedTrigger,
    Shape,
    Triggers,
    own_triggers,
    read_triggers,
    usual_trigger,
)
from gramlog.tree import public


class _Grammar(Protocol):
    _compiled: Compiled


class _Tenures(NamedTuple):
    tree: plain.Tree
    stays: list[tuple[int, int]]  # when each node enters and leaves the queue, parents first


def _tenures(queue: QueueRun | _Tenures) -> _Tenures:
    if isinstance(queue, _Tenures):
        return queue
    stays = {id(node): (since, step) for step, (node, since, _) in enumerate(queue.visits(), 1)}
    return _Tenures(queue.tree, [stays[id(node)] for node in queue.tree.subtrees()])


@stored("Run")
@dataclass(frozen=True)
class Run:
    """The `steps` of a parser on some `words`. It has none, and is false, if they are rejected.

    A step is a named tuple of `action`, `item`, `stack` and `tenure`, and `str()` gives a table.
    `search` is the size of the search. Of a beam, `beam_weight` is the exact weight of the parse
    that it finds, `kept` counts the states that it keeps, and `lost_at` is the index of a word that
    none of them reads. What was not asked for is None.
    """

    words: Words
    steps: tuple[ParserStep, ...]
    search: int | float | None = None
    beam_weight: Fraction | None = None
    kept: int | None = None
    lost_at: int | None = None  # the index of the word that no state of the beam reads
    _queue: "QueueRun | _Tenures | None" = field(default=None, repr=False, compare=False)

    def __bool__(self) -> bool:
        return bool(self.steps)

    @property
    def depth(self) -> int | None:
        """The size of the largest stack or queue, which at first holds one prediction."""
        return max(1, *(len(step.stack) for step in self.steps)) if self else None

    @property
    def max_tenure(self) -> int | None:
        """The most steps for which a node waits in the queue; None for a parser with a stack."""
        return max((step.tenure for step in self.steps if step.tenure), default=None)

    def draw(self, format: str = "text", *, width: int | None = None) -> Any:
        """Draw a lexicon's derivation with the steps at which each node enters and leaves.

        `format` and `width` are as for `Tree.draw`.
        """
        from gramlog.drawing.tenure import draw_tenure

        if self._queue is None:
            raise GramlogError("tenure is drawn for a sentence that a minimalist lexicon accepts")
        tree, stays = _tenures(self._queue)
        return draw_tenure(
            tree, dict(zip(map(id, tree.subtrees()), stays, strict=True)), format, width
        )

    def __str__(self) -> str:
        from gramlog.drawing.step_table import step_table

        return step_table(self.steps)

    def to_pandas(self) -> Any:
        """Give a DataFrame with a row for each step. Only a lexicon's has `tenure`."""
        frame = data_frame(self.steps, ParserStep._fields)
        return frame if self.max_tenure else frame.drop(columns="tenure")

    def _stored(self) -> dict[str, Any]:
        fields = dict(vars(self))
        tenures = _tenures(queue) if (queue := fields.pop("_queue")) else None
        return fields | {"tenures": tenures and (public(tenures.tree, None), tenures.stays)}

    @classmethod
    def _restored(cls, tenures: tuple[Any, ...] | None, **fields: Any) -> "Run":
        return cls(**fields, _queue=_Tenures(*tenures) if tenures else None)

    def __repr__(self) -> str:
        outcome = f"{len(self.steps):,} steps, depth {self.depth:,}" if self else "rejected"
        return f'<Run of "{" ".join(self.words)}": {outcome}>'


class StepParser:
    """The flags are checked once, before any sentence."""

    def __init__(
        self,
        grammar: _Grammar,
        method: str | None = None,
        *,
        trigger: int | None = None,
        triggers: StrPath | Mapping[str, int] | None = None,
        rank: int = 1,
        search: bool = False,
        oracles: str | Iterable[str] = (),
        beam: object = None,
        by_weight: bool = False,
        encoding: str | None = None,
    ) -> None:
        compiled = grammar._compiled
        self._grammar, self._limits = grammar, compiled.settings.limits
        self._rank, self._search, self._by_weight = rank, search, by_weight
        self.has_queue = compiled.formalism.has_queue
        compiled.formalism.require_words("a parser's run")
        if compiled.formalism.chain:
            raise GramlogError(
                "an n-gram model or an HMM has no stack: it remembers only its state. "
                "A parser's run needs a context-free grammar or a minimalist lexicon"
            )
        if not (self.has_queue or compiled.grammar.is_context_free):
            raise GramlogError(
                "a parser's run needs a context-free grammar or a minimalist lexicon"
            )
        require_whole("the rank of a parse", rank, least=1, most=10**9)
        self._triggers = Triggers(usual_trigger(method, trigger), self._own(triggers, encoding))
        self._oracles = checked_oracles(oracles)
        self._threshold = None if beam is None else checked_threshold(beam)
        if not self._triggers.are_top_down and (self.has_queue or beam is not None):
            parser = "parser of a minimalist lexicon" if self.has_queue else "beam parser"
            raise GramlogError(f"the {parser} is top-down, and takes no other method or trigger")
        if self._oracles and not search:
            raise GramlogError("an oracle narrows the search, so it goes with --search")
        if by_weight and (beam is None or self.has_queue or not compiled.grammar.weighted):
            raise GramlogError("--by-weight goes with --beam and a weighted context-free grammar")
        if search:
            self._require_plain_rules("counting the search")
        if beam is not None and not self.has_queue:
            self._require_plain_rules("a beam")
        if self.has_queue and self._threshold == 0:
            raise GramlogError("the beam of a lexicon needs a threshold above 0, or it may not end")

    @property
    def _compiled(self) -> Compiled:
        """A grammar can be sent to a cluster, and what it has compiled cannot."""
        return self._grammar._compiled

    def _require_plain_rules(self, job: str) -> None:
        if not self._compiled.formalism.is_own_lowering:
            raise GramlogError(f"{job} needs a context-free grammar")
        if helpers_of(self._compiled.grammar):
            raise GramlogError(f"{job} needs plain rules; write out the groups, ?, * and +")

    def _own(self, triggers: object, encoding: str | None) -> dict[Shape, int]:
        if triggers is None:
            return {}
        self._require_plain_rules("a trigger for each rule")
        if isinstance(triggers, Mapping):
            listed = [ListedTrigger(str(rule), trigger) for rule, trigger in triggers.items()]
        elif isinstance(triggers, str | os.PathLike):
            listed = list(read_triggers(read_source(triggers, self._limits, encoding)))
        else:
            raise GramlogError(f"triggers are a path or a map from rules, not {triggers!r:.40}")
        return own_triggers(self._compiled.grammar, listed)

    def run(self, forest: Forest) -> Run:
        words, parse = forest.words, self._chosen(forest)
        queue, moves = self._moves(parse) if parse else (None, iter(()))
        run = partial(Run, words, written_out(moves, self._limits), _queue=queue)
        if not self._search and self._threshold is None:
            return run()
        text = arcs_of(self._compiled.terminals(words))
        size = self._size(text, self._oracles) if self._search else None
        if self._threshold is None:
            return run(size)
        weight, kept, furthest = self._beam(text, self._threshold)
        return run(size, weight, kept, None if weight else furthest)

    def memory(self, words: Words) -> tuple[int | None, ...]:
        if parse := self._chosen(Forest(self._compiled, words, set())):
            return memory_by_word(self._moves(parse)[1], words)
        return (None,) * len(words)

    def _chosen(self, forest: Forest) -> Parse | None:
        if forest and self._rank > 1 and (count := forest.count()) < self._rank:
            raise GramlogError(f"there is no parse {self._rank}: the sentence has {count}")
        return next(islice(forest, self._rank - 1, None), None)

    def _moves(self, parse: Parse) -> tuple[QueueRun | None, Iterator[Move]]:
        # Triggers name rules, which the usual tree of a treebank's grammar does not show.
        tree, derivation = parse._derived("derivation" if self._triggers.own else None)
        if not self.has_queue:
            return None, stack_moves(tree, self._triggers)
        queue = QueueRun(self._compiled.formalism, derivation, tree)
        return queue, queue.moves()

    def _size(self, text: Arcs, oracles: list[str]) -> int | float:
        return search_size(self._compiled.grammar, text, self._triggers, oracles, self._limits)

    def _beam(self, text: Arcs, threshold: Fraction) -> Beam:
        if self.has_queue:
            return queue_beam(self._compiled.formalism, text, threshold, self._limits)
        if not threshold and self._size(text, []) == math.inf:
            raise LimitError("this beam cannot end: its search is infinite, and its threshold 0")
        weights = self._compiled.parser.fractions if self._by_weight else None
        return stack_beam(self._compiled.grammar, weights, text, threshold, self._limits)
