"""Relative-frequency estimation: a rule's weight is its share of the uses of its left side."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction

from gramlog.base.errors import GramlogError
from gramlog.base.limits import Limits
from gramlog.grammars.cfg.grammar import Cfg
from gramlog.grammars.mcfg.grammar import Mcfg
from gramlog.grammars.pmcfg import Pmcfg, Rule
from gramlog.grammars.treebank.induced import Induced, with_record
from gramlog.grammars.treebank.record import Record
from gramlog.grammars.treebank.symbols import ROOT, symbol_for
from gramlog.learning.induction.annotation import annotate
from gramlog.learning.induction.lexicon import UNIT, lexical_weights
from gramlog.learning.induction.merging import merged
from gramlog.learning.induction.productions import LocalTree, markovised, productions
from gramlog.learning.induction.punctuation import lower_punctuation
from gramlog.learning.induction.settings import InductionSettings
from gramlog.learning.treebanks.cleaning import cleaned
from gramlog.learning.treebanks.nodes import ROOT_LABELS, TreebankNode, TreebankTree

Roots = Counter[str | None]
"""How many trees had each root label: "" for an unlabelled root, and None for no root."""


def induced(trees: Iterable[TreebankTree], settings: InductionSettings, limits: Limits) -> Induced:
    """Only counts are kept, so memory follows the size of the grammar and not of the treebank."""
    phrases: Counter[LocalTree] = Counter()
    tagged: Counter[tuple[str, str]] = Counter()
    roots: Roots = Counter()
    positioned = False
    for tree in prepared(trees, settings, roots):
        phrases.update(productions(tree))
        tagged.update([(n.symbol, n.word) for n in tree.nodes if n.word and n.label])
        positioned |= tree.positioned
    if isinstance(settings.horizontal, int):
        phrases = _binary(phrases, settings.horizontal)
    weights = lexical_weights(tagged, settings.unknown)
    for phrase, count in merged(phrases, {symbol for symbol, _ in tagged}, settings).items():
        weights[phrase] += UNIT * count
    if len(weights) > limits.rules:
        raise limits.reached("rules", f"the grammar has {len(weights):,}")
    start, record = start_and_record(roots, settings)
    grammar = Pmcfg(start, _rules(weights, start), weighted=True)
    return with_record(Mcfg(grammar) if positioned else Cfg(grammar), record)


def prepared(
    trees: Iterable[TreebankTree], settings: InductionSettings, roots: Roots
) -> Iterator[TreebankTree]:
    """Clean each tree, put it under a ROOT and annotate it. Count in `roots` the root it had."""
    for tree in map(cleaned, trees):
        if not tree.nodes:
            continue
        top = tree.nodes[-1]
        has_root = top.word is None and top.label in ROOT_LABELS
        roots[top.label if has_root else None] += 1
        if not has_root:
            tree.nodes.append(TreebankNode(ROOT, [top]))
        tree.nodes[-1].label = ROOT
        if tree.positioned and settings.splits:
            lower_punctuation(tree)
        annotate(tree.nodes, settings)
        yield tree
    if not roots:
        raise GramlogError("there are no trees with words in them to read a grammar off")


def start_and_record(roots: Roots, settings: InductionSettings, *notes: str) -> tuple[str, Record]:
    """Parses will get the root that most trees of the treebank had."""
    root = roots.most_common(1)[0][0]
    treatment = "kept" if root else "removed" if root is None else "unlabelled"
    record = Record(treatment, settings.unknown, (*settings.notes(), *notes))
    return symbol_for(root or ROOT), record


def _binary(phrases: Counter[LocalTree], memory: int) -> Counter[LocalTree]:
    counts: Counter[LocalTree] = Counter()
    for phrase, count in phrases.items():
        for part in markovised(phrase, memory):
            counts[part] += count
    return counts


def _rules(weights: Mapping[LocalTree, int], start: str) -> tuple[Rule, ...]:
    """The start symbol comes first, then phrases, then tags; in each row, the heaviest rule."""
    rows: dict[str, list[tuple[int, Rule]]] = defaultdict(list)
    for production, weight in weights.items():
        rows[production.head].append((weight, production.rule()))

    def place(head: str) -> tuple[bool, bool, str]:
        return head != ROOT, any(not rule.body for _, rule in rows[head]), head

    rules = []
    for head in sorted(rows, key=place):
        total = sum(weight for weight, _ in rows[head])
        name = start if head == ROOT else head
        for weight, rule in sorted(rows[head], key=_heaviest_first):
            rules.append(Rule(name, rule.body, rule.components, Fraction(weight, total)))
    return tuple(rules)


def _heaviest_first(entry: tuple[int, Rule]) -> tuple[int, tuple[str, ...], str]:
    return -entry[0], entry[1].body, str(entry[1].components)
