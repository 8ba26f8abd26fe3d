r"""Lower a lexicon to a CFG: a nonterminal for each useful category, and a rule for each step.

    S -> NP S\NP        S/NP -> S/(S\NP) (S\NP)/NP        S/(S\NP) -> NP        NP -> 'Kim'

Where the normal form forbids some of the ways to make an operand, a copy of the category's
nonterminal stands there, without their rules. It has the category as its label.

Such a copy is named like S/NP~1.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain

from gramlog.base.errors import Source
from gramlog.base.graphs import reachable
from gramlog.base.limits import Limits
from gramlog.grammars.ccg.categories import Category, show
from gramlog.grammars.ccg.closure import Combination
from gramlog.grammars.ccg.entries import CcgListing, Entry
from gramlog.grammars.ccg.normal_form import LEXICAL, NONE, FreeForm, Makers, NormalForm
from gramlog.grammars.pmcfg import Pmcfg, Rule, in_order
from gramlog.grammars.useful import useful_rules


def lower(
    listing: CcgListing, steps: Sequence[Combination], source: Source, limits: Limits
) -> Pmcfg:
    kind = NormalForm if listing.normal_form else FreeForm
    form = kind(_useful(steps, listing.start), listing.categories)
    lowering = _Lowering(listing, form, source, limits)
    start = lowering.name(listing.start, NONE)
    reachable([start], lowering.expand)
    rules = useful_rules(lowering.rules, [start])
    heads = {rule.head for rule in rules}
    labels = {name: label for name, label in lowering.labels.items() if name in heads}
    return Pmcfg(start, tuple(rules), listing.weighted, source, labels)


def _useful(steps: Sequence[Combination], start: Category) -> list[Combination]:
    operands: dict[Category, list[Category]] = defaultdict(list)
    for step in steps:
        operands[step.result] += step.operands
    useful = set(reachable([start], operands.__getitem__))
    return [step for step in steps if step.result in useful]


class _Lowering:
    def __init__(self, listing: CcgListing, form: FreeForm, source: Source, limits: Limits) -> None:
        self.form, self.source, self.limits = form, source, limits
        self.most_rules = limits.rules + len(listing.entries)
        self.rules: list[Rule] = []
        self.entries: dict[Category, list[Entry]] = defaultdict(list)
        for entry in listing.entries:
            self.entries[entry.category].append(entry)
        self.names: dict[tuple[Category, Makers], str] = {}
        self.named: dict[str, tuple[Category, Makers]] = {}
        self.labels: dict[str, str] = {}
        self.plain: set[str] = set()
        self.copies: Counter[str] = Counter()
        self.bodies: dict[int, list[tuple[str, ...]]] = {}

    def name(self, category: Category, banned: Makers) -> str:
        if (category, banned) not in self.names:
            name = label = show(category)
            if banned or label in self.plain:
                self.copies[label] += 1
                name = f"{label}~{self.copies[label]}"
                self.labels[name] = label
            else:
                self.plain.add(label)
            self.names[category, banned] = name
            self.named[name] = category, banned
        return self.names[category, banned]

    def expand(self, head: str) -> Iterator[str]:
        """Add the rules of a nonterminal, and yield the children of each step on its first use."""
        category, banned = self.named[head]
        for maker in self.form.makers[category]:
            if maker in banned:
                continue
            if maker == LEXICAL:
                self.rules += (_lexical_rule(head, entry) for entry in self.entries[category])
            else:
                step = self.form.steps[maker]
                if maker not in self.bodies:
                    uses = [tuple(map(self.name, step.operands, u)) for u in self.form.uses(maker)]
                    self.bodies[maker] = uses if step.rule.forward else [u[::-1] for u in uses]
                    yield from chain.from_iterable(uses)
                for body in self.bodies[maker]:
                    self.rules.append(Rule(head, body, in_order(len(body)), origin=step))
            if len(self.rules) > self.most_rules:
                cause = "the normal form needs this lexicon's categories in many versions"
                raise self.limits.reached("rules", cause, self.source.at(1))


def _lexical_rule(head: str, entry: Entry) -> Rule:
    return Rule(head, (), ((entry.word,),), entry.weight, entry.line, entry.decimal, entry)
