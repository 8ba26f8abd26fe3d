"""Whether one sentence follows from another by monotonicity."""

from dataclasses import dataclass
from itertools import islice
from typing import Any

from gramlog.base.arguments import require_whole
from gramlog.base.errors import GramlogError
from gramlog.base.files import StrPath, read_source
from gramlog.base.frames import data_frame
from gramlog.base.stored import stored
from gramlog.compiled import Compiled, Sentence
from gramlog.forest import Forest
from gramlog.grammars.lambek.lexicon import require_lambek
from gramlog.grammars.lambek.reader import read_order
from gramlog.grammars.lambek.trees import proof_tree
from gramlog.solvers.language.lambek_entailment import NaturalLogic, Replacement, leaves
from gramlog.tree import Tree, public

_PARSES_FOR_PHRASES = 200  # of the conclusion, which may group its words into entries in many ways


@stored("Entailment")
@dataclass(frozen=True)
class Entailment:
    """It is true if the conclusion `follows`. If not, it is not shown, and may still be true.

    It has the `steps`, each a `Replacement`, or else the `reason` why there are none; and the
    premise's `tree`, with the `polarities` of its words.
    """

    follows: bool
    steps: tuple[Replacement, ...] = ()
    reason: str | None = None  # why it is not shown
    polarities: tuple[str, ...] = ()  # of the premise's words
    tree: Tree | None = None

    def __bool__(self) -> bool:
        return self.follows

    def __str__(self) -> str:
        words = self.tree.leaves() if self.tree else []
        lines = [" ".join(map("{}({})".format, words, self.polarities))] if words else []
        for _, old, new, polarity, sentence in self.steps:
            fact = f"{new} <= {old}" if polarity == "-" else f"{old} <= {new}"
            lines.append(f"{sentence}   by {fact.replace('<=', '=') if polarity == '0' else fact}")
        return "\n".join([*lines, "follows" if self.follows else f"not shown: {self.reason}"])

    def to_pandas(self) -> Any:
        """Give a DataFrame with a row for each of the `steps`."""
        return data_frame(self.steps, Replacement._fields)


def entails(
    compiled: Compiled,
    premise: Sentence,
    conclusion: Sentence,
    axioms: StrPath | None,
    reading: int | None,
    encoding: str | None,
) -> Entailment:
    listing, limits = require_lambek(compiled.formalism, "entails"), compiled.settings.limits
    order = list(listing.order)
    if axioms is not None:
        order += read_order(read_source(axioms, limits, encoding), listing.by_word)
    forests = [Forest(compiled, compiled.tokens(each), set()) for each in (premise, conclusion)]
    for name, forest in zip(("premise", "conclusion"), forests, strict=True):
        if not forest:
            return Entailment(False, reason=f"the {name} is {forest.rejection}")
    parses, count = enumerate(forests[0], 1), forests[0].count()
    if reading is not None:
        require_whole("the number of a reading", reading)
        if not 1 <= reading <= min(count, limits.rules):
            raise GramlogError(f"the premise has no reading {reading}: it has {count:,}, from 1")
    has_phrases = any(" " in word for word in listing.by_word)
    targets = dict.fromkeys(
        tuple(entry.word for _, entry in leaves(parse._derivation()))
        for parse in islice(forests[1], _PARSES_FOR_PHRASES if has_phrases else 1)
    )
    logic, answer = NaturalLogic(listing, order, limits), None
    for number, parse in islice(parses, (reading or 1) - 1, reading):
        derivation = parse._derivation()
        chains = [logic.chain(derivation, target) for target in targets]
        chain = min(chains, key=lambda each: isinstance(each, str))
        if answer and not isinstance(chain, str):
            continue
        found = logic.polarities(derivation)
        tree = public(proof_tree(derivation, notes={n: f"[{each}]" for n, each in found.items()}))
        polarities = tuple(found[leaf] for leaf, _ in leaves(derivation))
        if isinstance(chain, str):
            where = f"in reading {number} of {count:,}, " * (count > 1)
            return Entailment(False, (), where + chain, polarities, tree)
        answer = Entailment(True, tuple(chain), None, polarities, tree)
    assert answer is not None
    return answer
