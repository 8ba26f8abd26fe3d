"""A chain as a formalism. It is lowered when a job asks, and a large one a sentence at a time."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogWarning
from gramlog.base.limits import Limits
from gramlog.grammars.formalism import Formalism, Narrowing
from gramlog.grammars.markov.chain import END, Chain, state_name
from gramlog.grammars.notation.weights import Weight
from gramlog.grammars.pmcfg import Derivation, Pmcfg, Rule
from gramlog.grammars.tagging.model import TagModel
from gramlog.grammars.tree import Tree

_FEW_RULES = 5_000  # more take longer to compile than many sentences' own do


class _Deferred(Pmcfg):
    _chain: Chain
    _limits: Limits

    def __new__(cls, *fields: object, **named: object) -> Any:
        """Let `dataclasses.replace` make a plain Pmcfg, since it passes the rules."""
        return Pmcfg(*fields, **named)  # type: ignore[arg-type]

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        if self._chain.size > self._limits.rules:
            cause = f"this job needs the whole model as a grammar, of about {self._chain.size:,}"
            raise self._limits.reached("rules", cause)
        with collector_paused():
            return tuple(self._chain.rules())


@dataclass(frozen=True)
class MarkovGrammar(Formalism):
    is_cached = False

    model: Chain
    limits: Limits

    @property
    def chain(self) -> Chain:
        return self.model

    @cached_property
    def tagger(self) -> "TagModel | None":
        from gramlog.grammars.markov.hmm import Hmm
        from gramlog.grammars.markov.tagger import HmmTagger

        return HmmTagger(self.model) if isinstance(self.model, Hmm) else None

    @property
    def format(self) -> str:
        return self.model.format

    @cached_property
    def equality_key(self) -> tuple[object, ...]:
        return self.format, frozenset(self.dumps().split("\n"))

    @property
    def narrowing(self) -> Narrowing | None:
        is_wide = self.model.size > min(_FEW_RULES, self.limits.rules)
        return Narrowing(self._along, by_order=True) if is_wide else None

    def _along(self, terminals: Sequence[str]) -> "MarkovGrammar":
        with collector_paused():
            distinct = {rule[:3]: rule for rule in self.model.rules_along(terminals)}
        return replace(self, pmcfg=Pmcfg(self.pmcfg.start, tuple(distinct.values()), True))

    def terminals(self, words: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(map(self.model.terminal, words))

    def tree(self, derivation: Derivation, kind: str) -> Tree:
        """It is flat: the words, under their tags if they have any."""
        parts: list[Tree | str] = []
        node = derivation
        while node.children:
            *tagged, rest = node.children
            parts += _words(node)
            parts += [
                Tree(self.model.tag(each.rule.head), _words(each), _step=each) for each in tagged
            ]
            node = rest
        return Tree("S", parts, _step=derivation)

    def with_words(self, tree: Tree, words: tuple[str, ...]) -> Tree:
        parts = [
            word if isinstance(part, str) else Tree(part.label, [word], _step=part._step)
            for part, word in zip(tree.children, words, strict=True)
        ]
        return Tree(tree.label, parts, _step=tree._step)

    def dumps(self, digits: int = 30) -> str:
        return self.model.dumps()

    def substituted(self, values: Mapping[str, Weight]) -> "MarkovGrammar":
        return self

    @property
    def distributions(self) -> Pmcfg:
        """Without an end state, stop rules get heads of their own, so that training does not
        normalise them against the arcs.
        """
        if self.model.has_end:
            return self.pmcfg
        rules = (
            rule._replace(head=f"{END} {rule.head}") if rule.components == ((),) else rule
            for rule in self.pmcfg.rules
        )
        return Pmcfg(self.pmcfg.start, tuple(rules), True)

    def reweighted(self, pmcfg: Pmcfg) -> "MarkovGrammar":
        if pmcfg is self.pmcfg:
            return self
        return as_grammar(self.model.reweighted(pmcfg.rules), self.limits)


def _words(node: Derivation) -> list[Tree | str]:
    return [item for item in node.rule.components[0] if isinstance(item, str)]


def as_grammar(
    chain: Chain, limits: Limits, warnings: Iterable[GramlogWarning] = ()
) -> MarkovGrammar:
    grammar = object.__new__(_Deferred)
    vars(grammar).update(
        start=state_name(chain.start),
        weighted=True,
        source=None,
        labels={},
        # A word with a space in it is one word here, and not a phrase to be matched.
        words=frozenset(word for word in chain.words if word.split() == [word]),
        parameters=(),
        open_terminals=(),
        is_context_free=True,
        _chain=chain,
        _limits=limits,
    )
    return MarkovGrammar(grammar, chain, limits, warnings=tuple(warnings))
