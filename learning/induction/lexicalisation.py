"""Read a bilexical grammar off a treebank: each phrase takes the word of its head child.

    (VP (VB eat) (NP (NN rice)) (PP ...))       VP[eat] -> VP<>[eat] PP[with]
                                                VP<>[eat] -> VB[eat] NP[rice]

A head takes its dependents one at a time, first those on its right, so no rule has three words.
Weights are relative frequencies, and are not smoothed.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction

from gramlog.base.errors import GramlogError, warn
from gramlog.base.limits import Limits
from gramlog.grammars.bilexical.grammar import InducedLcfg
from gramlog.grammars.bilexical.rules import HeadedRules, HeadedSymbol, RuleMaker
from gramlog.grammars.pmcfg import Rule
from gramlog.grammars.treebank.symbols import ROOT, helper, unmarked
from gramlog.grammars.treebank.word_classes import classes
from gramlog.learning.induction.estimation import Roots, prepared, start_and_record
from gramlog.learning.induction.heads import head_of
from gramlog.learning.induction.settings import InductionSettings
from gramlog.learning.treebanks.nodes import TreebankNode, TreebankTree

_Production = tuple[HeadedSymbol, tuple[HeadedSymbol, ...], int]
"""A left side, a right side, and the place of the head child."""

_MANY_TREES = 100  # with fewer, nobody expects wide coverage, so there is no warning
_COMMON_WORDS = 50


def lexicalised(
    trees: Iterable[TreebankTree], settings: InductionSettings, limits: Limits
) -> InducedLcfg:
    counts: Counter[_Production] = Counter()
    words: Counter[str] = Counter()
    roots: Roots = Counter()
    for tree in prepared(trees, settings, roots):
        _require_continuous(tree, roots.total())
        words.update([node.word for node in tree.nodes if node.word is not None])
        counts.update(_productions(tree, settings.horizontal))
    if settings.min_count == 1 and roots.total() >= _MANY_TREES:
        _warn_if_sparse(counts, words, roots.total())
    counts = _with_classes(counts, words, settings)
    if len(counts) > limits.rules:
        raise limits.reached("rules", f"the grammar has {len(counts):,}")
    start, record = start_and_record(roots, settings, "lexicalize=true")
    return InducedLcfg(HeadedRules(start, _rules(counts, start), weighted=True), record)


def _warn_if_sparse(counts: Counter[_Production], words: Counter[str], trees: int) -> None:
    """A new tree needs about as many unseen rules as an old one has rules seen once (Good 1953)."""
    unseen = sum(count == 1 for count in counts.values()) / trees
    if unseen >= 2 and (enough := words.most_common(_COMMON_WORDS)[-1][1]) > 1:
        message = (
            f"weights are not smoothed, and a new tree needs about {unseen:.0f} rules that these "
            f"trees lack, so many sentences will be rejected; --min-count {enough} keeps only the "
            "commonest words, and parses far more"
        )
        warn(message)


def _require_continuous(tree: TreebankTree, number: int) -> None:
    stack, place = [tree.nodes[-1]] * tree.positioned, -1
    while stack:
        node = stack.pop()
        stack += reversed(node.children)
        if node.word is not None:
            if node.position < place:
                message = f"tree {number} has crossing branches, which no bilexical rule can give"
                raise GramlogError(f"{message}; leave out --lexicalize")
            place = node.position


def _productions(tree: TreebankTree, memory: int | str) -> Iterator[_Production]:
    symbols: dict[TreebankNode, HeadedSymbol] = {}
    for node in tree.nodes:
        category = node.symbol.replace("[", "-LSB-")
        if node.word is not None:
            symbols[node] = HeadedSymbol(category if node.label else "", node.word)
            if node.label:
                yield symbols[node], (HeadedSymbol("", node.word),), 0
            continue
        children, place = [symbols[child] for child in node.children], head_of(node)
        symbols[node] = HeadedSymbol(category, children[place].word)
        if node is tree.nodes[-1]:  # the start symbol has no head word, and so one child
            if len(children) == 1 and children[0].category:
                yield HeadedSymbol(ROOT, ""), (children[0],), 0
                continue
            symbols[node] = HeadedSymbol(helper(ROOT, "^"), children[place].word)
            yield HeadedSymbol(ROOT, ""), (symbols[node],), 0
        if isinstance(memory, int) and len(children) > 2:
            yield from _outwards(symbols[node], children, place, memory)
        else:
            yield symbols[node], tuple(children), place


def _outwards(
    parent: HeadedSymbol, children: list[HeadedSymbol], place: int, memory: int
) -> Iterator[_Production]:
    """A helper remembers the labels of the last few dependents."""
    inner, taken = children[place], []
    order = [*range(place + 1, len(children)), *reversed(range(place))]
    for at in order:
        taken.append(unmarked(children[at].category))
        name = helper(parent.category, *taken[max(0, len(taken) - memory) :])
        # Helpers of the two sides differ, or a phrase would have several derivations.
        outer = parent if at == order[-1] else HeadedSymbol(name + "L" * (at < place), parent.word)
        yield (outer, (inner, children[at]), 0) if at > place else (outer, (children[at], inner), 1)
        inner = outer


def _with_classes(
    counts: Counter[_Production], words: Mapping[str, int], settings: InductionSettings
) -> Counter[_Production]:
    """Replace each word that has fewer than `min_count` uses by its class of unknown words.

    If no word has so few, the rarest words stay, and are counted a second time as their classes.
    """
    if settings.unknown == "none":
        return counts
    fewest = min(words.values())
    rare = (word for word, uses in words.items() if uses < max(settings.min_count, fewest + 1))
    names = {word: classes(word, settings.unknown)[-2:][0] for word in rare}  # shapes, not endings
    found = Counter(counts if fewest >= settings.min_count else ())
    for (left, right, place), count in counts.items():
        symbols = [HeadedSymbol(tag, names.get(word, word)) for tag, word in (left, *right)]
        if fewest < settings.min_count or symbols != [left, *right]:
            found[symbols[0], tuple(symbols[1:]), place] += count
    return found


def _rules(counts: Counter[_Production], start: str) -> tuple[Rule, ...]:
    """The start symbol comes first, and then each word's rules; in each row, the heaviest."""
    totals: dict[HeadedSymbol, int] = defaultdict(int)
    for (left, _, _), count in counts.items():
        totals[left] += count
    maker, rules = RuleMaker(), []
    for left, right, place in sorted(counts, key=lambda p: (p[0][::-1], -counts[p], p)):
        weight = Fraction(counts[left, right, place], totals[left])
        rule = maker.rule(left if left.word else HeadedSymbol(start, ""), right, place)
        rules.append(rule._replace(weight=weight))
    return tuple(rules)
