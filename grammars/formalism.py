"""What the rest of gramlog needs from a grammar of any formalism."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from gramlog.base.errors import GramlogError, GramlogWarning, Source
from gramlog.base.limits import DEFAULT_LIMITS, Limits
from gramlog.base.stored import stored
from gramlog.grammars.notation.terminals import is_unknown, shown
from gramlog.grammars.notation.weights import Weight
from gramlog.grammars.phrase_trees import replace_leaves
from gramlog.grammars.pmcfg import Derivation, Pmcfg, Rule
from gramlog.grammars.tree import Tree

if TYPE_CHECKING:
    from gramlog.grammars.markov.chain import Chain
    from gramlog.grammars.semantics.composition import Composition
    from gramlog.grammars.tagging.model import TagModel

Fact = tuple[str, tuple[str | int, ...]]
"""The name of a relation, and its arguments."""

Spans = Sequence[tuple[int, int] | None]
"""Where each component of a nonterminal lies, or None for one that is not pronounced."""


@stored("Problem")
class Problem(NamedTuple):
    """What `check` found: its `kind` and `message`, and its `symbol` and `line` or None.

    In any grammar the kinds are "undefined" (no rule), "unproductive" (no derivation ends, or all
    that do weigh 0), "unreachable", "cycle" (it derives itself and adds no word) and "warning"
    (from the reader). Weights add "improper", "leak" (they sum to 1, but the total weight is less)
    and "divergent".

    A minimalist lexicon adds "feature-order", "unmatched-selector", "unmatched-adjunction",
    "unmatched-licensee", "unmatched-licensor", "unusable-item", "unusable-adjunction" (in no
    sentence, though none of those is the cause) and "empty-language". A CCG adds "unusable-entry"
    and "category-bound", a TAG "unusable-tree", and a feature grammar "unmatched" (no left side
    unifies) and "misspelt".
    """

    kind: str
    symbol: str | None
    line: int | None
    message: str


class ListedRule(NamedTuple):
    """A rule, a lexical entry or an elementary tree, as its author wrote it."""

    lhs: str
    rhs: tuple[str, ...]
    weight: Weight
    line: int
    text: str
    categories: tuple[str, ...]  # all that it mentions

    @classmethod
    def of(cls, rule: Rule, text: str) -> "ListedRule":
        rhs = rule.body
        if rule.is_context_free:
            rhs = tuple(shown(name) if is_word else name for name, is_word in rule.right_side())
        return cls(rule.head, rhs, rule.weight, rule.line, text, (rule.head, *rule.body))


class QueueNode(NamedTuple):
    """A node of a derivation, as a top-down parser's queue holds it."""

    name: str
    component: int = 0  # of a lexical item: where it is spoken, even if it is silent


class Narrowing(NamedTuple):
    """For a grammar too large to compile whole: picks at least the rules that a sentence can use.

    The rules that it picks are exact, even if the whole grammar's derive too much. For such a
    grammar an empty terminal stands for any word.
    """

    keep: Callable[[Sequence[str]], "Formalism"]
    by_order: bool  # if not, it needs each terminal only once, and so serves a lattice too


class RawText(NamedTuple):
    ignored: tuple[str, ...]  # the terminals that may stand between any two others
    names: Mapping[str, str]  # what the author calls a terminal


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    start: str | None = None  # overrides the file's start symbol
    limits: Limits = DEFAULT_LIMITS
    letters: bool = False  # sentences are read by character, so `aSb` may be three symbols
    spic: bool = False  # imposes the specifier island condition on a minimalist lexicon
    meanings: bool = True  # if not, terms are passed over unread
    combinators: str | None = None  # these three override the directives of a categorial lexicon
    category_bound: int | None = None
    normal_form: bool | None = None


class Provenance(NamedTuple):
    """How a grammar was read, and the values that its parameters were then given, in turn."""

    source: Source
    format: str | None
    options: ReadOptions
    substitutions: tuple[Mapping[str, Weight], ...] = ()

    def substituted(self, values: Mapping[str, Weight]) -> "Provenance":
        return self._replace(substitutions=(*self.substitutions, values))


@dataclass(frozen=True)
class Formalism(ABC):
    """A grammar as its author wrote it: its lowering, and the way back to its own trees.

    Other code asks what a formalism can do, here and of its `Pmcfg`, and never which one it is.
    """

    is_own_lowering: ClassVar[bool] = False  # it is just its Pmcfg, as a CFG is
    has_queue: ClassVar[bool] = False  # its top-down parser has a queue, and not a stack
    derives_out_of_order: ClassVar[bool] = False  # a derivation tree need not spell its sentence
    lost_by_rewriting: ClassVar[str | None] = None  # what `transform` would lose, for its refusal
    reads_other_files: ClassVar[bool] = False  # so its text does not determine it, for the cache
    is_cached: ClassVar[bool] = True  # false if its file is as quick to read as the cache
    # These tell a prompt how a typed rule looks.
    rules_are_clauses: ClassVar[bool] = False  # as Datalog's are: S(x y) <- A(x), B(y)
    rules_are_trees: ClassVar[bool] = False  # in brackets, with no arrow
    written_symbol: ClassVar[str | None] = None  # a regex, if its symbols are no nonterminals

    pmcfg: Pmcfg
    warnings: tuple[GramlogWarning, ...] = field(default=(), compare=False, kw_only=True)

    @property
    @abstractmethod
    def format(self) -> str:
        """The name of the format that `dumps` writes."""

    @property
    def tree_kinds(self) -> tuple[str, ...]:
        """The kinds of tree that a parse has; the first is the default."""
        return ("derivation",)

    @abstractmethod
    def tree(self, derivation: Derivation, kind: str) -> Tree: ...

    @abstractmethod
    def dumps(self, digits: int = 30) -> str:
        """Write text that reads back equal; irrational weights get `digits` digits."""

    def substituted(self, values: Mapping[str, Weight]) -> "Formalism":
        """Give values to parameters."""
        return replace(self, pmcfg=self.pmcfg.substituted(values))

    def own_rules(self) -> Iterator[ListedRule] | None:
        """List what the author wrote, if that is not the rules of `pmcfg`."""
        return None

    def reweighted(self, pmcfg: Pmcfg) -> "Formalism | None":
        """Take some of its own rules with new weights; None if its notation cannot say that."""
        return None

    def portable(self, pmcfg: Pmcfg, notices: list[str]) -> Pmcfg:
        """Respell rules with decimal weights for the other programs that read its notation."""
        return pmcfg

    @property
    def distributions(self) -> Pmcfg:
        """Its rules for training, where those with one head are to sum to 1."""
        return self.pmcfg

    @property
    def equality_key(self) -> tuple[object, ...]:
        """What equal grammars share."""
        return self.pmcfg.equality_key

    @property
    def vocabulary(self) -> frozenset[str]:
        """The words that the file mentions, even if lowering drops their rules."""
        words, marked = self.pmcfg.words, self.pmcfg.open_terminals
        if not marked:
            return words
        return words.difference(marked) | {shown(each) for each in marked if is_unknown(each)}

    @property
    def raw_text(self) -> RawText | None:
        """How its terminals lie in a text, if it parses text and not words."""
        return None

    def require_words(self, job: str) -> None:
        if self.raw_text:
            raise GramlogError(f"{job} needs a grammar of words, and this one parses raw text")

    @property
    def tagger(self) -> "TagModel | None":
        """Its tags for a sentence, if it is a model of tagged text."""
        return None

    @property
    def chain(self) -> "Chain | None":
        """Its states, if it is a Markov model: from them the next word is predicted directly."""
        return None

    @property
    def narrowing(self) -> Narrowing | None:
        """How each sentence gets rules of its own, if they are too many to list or compile."""
        return None

    def terminals(self, words: tuple[str, ...]) -> tuple[str, ...]:
        """Give what the rules call each word of a sentence, such as the class of a rare word."""
        return words

    def with_words(self, tree: Tree, words: tuple[str, ...]) -> Tree:
        """Undo `terminals` in the tree of a sentence. `words` has what each terminal matched."""
        if self.pmcfg.open_terminals:
            replace_leaves(tree, words)
        return tree

    def tree_of(self, derivation: Derivation, kind: str, words: tuple[str, ...]) -> Tree:
        """Give the tree, with the text that each terminal matched as its leaves."""
        return self.with_words(self.tree(derivation, kind), words)

    def queue_node(self, rule: Rule) -> QueueNode | None:
        """Describe the node that a rule makes in the derivation tree, if it `has_queue`."""
        return None

    def semantics(self, limits: Limits) -> "Composition":
        """Give what builds the meanings of one sentence's derivations."""
        raise GramlogError(
            "this grammar has no meanings: a feature grammar takes them as SEM=<term>, "
            "and a lexicon as a {term} after each entry"
        )

    def problems(self) -> list[Problem]:
        """List the faults that only this formalism can have."""
        return []

    @property
    def relations(self) -> Mapping[str, int]:
        """The relations that it adds to queries, by arity. They replace built-in namesakes."""
        return {}

    def facts(self, rule: Rule, head_spans: Spans, child_spans: Sequence[Spans]) -> Iterable[Fact]:
        """Give the facts of `relations` that hold if a full parse uses the rule at these spans."""
        return ()

    def category_facts(self, start: int, end: int, category: str) -> Iterable[Fact]:
        """Take the place of `facts` where the lowering is not exact, and categories say more."""
        return ()

    def static_facts(self) -> Iterable[Fact]:
        """Give the facts of `relations` that hold whatever the sentence."""
        return ()
