"""Generate a minimalist lexicon's sentences by brute force, on trees.

There are no chains and no expression types here. Whole phrases move, a search of the tree finds
what a licensor attracts, and the words are read off the finished tree.

    a :: =x x     b :: x     start x        up to two words: b; a b
"""

import pickle
import random
import re
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from typing import NamedTuple


class Lexicon(NamedTuple):
    items: list  # of (words, features, weight), the first two as text
    adjunctions: list  # of (adjunct, ">>" or "<<", host, weight)
    start: str
    spic: bool = False
    persistent_categories: bool = False
    adjunct_islands: bool = False
    subjacency: tuple = ()

    @property
    def text(self):
        lines = [f"%start {self.start}", *["%spic"] * self.spic]
        lines += ["%persistent-categories"] * self.persistent_categories
        lines += ["%adjunct-islands"] * self.adjunct_islands
        lines += [f"%subjacency {name}" for name in self.subjacency]
        lines += [f"{words} :: {features} [{weight}]" for words, features, weight in self.items]
        for adjunct, side, host, weight in self.adjunctions:
            left, right = (adjunct, host) if side == ">>" else (host, adjunct)
            lines.append(f"{left} {side} {right} [{weight}]")
        return "\n".join(lines)


class TooManyTrees(Exception):
    """The lexicon is too prolific for brute force, or silent items let it go on for ever."""


@dataclass(eq=False)
class Phrase:
    head: list
    features: list
    weight: Fraction
    size: int  # the words of its items, each once
    silent: int  # the number of its items that have no word
    category: str
    left: list = field(default_factory=list)  # positions, in reading order
    right: list = field(default_factory=list)
    position: "Position" = None  # where its features are
    voice: "Position" = None  # where its words last arrived
    used: frozenset = frozenset()  # the names of the operations that built it


@dataclass(eq=False)
class Position:
    phrase: Phrase
    specifier: bool
    pronounced: bool
    under_verb: bool = False  # as its complement


def derivations(lexicon, max_length, budget=600):
    """List (sentence, weight, operations used) for each derivation of at most that many words."""
    trees = [
        Phrase(
            words.split(),
            features.split(),
            Fraction(weight),
            len(words.split()),
            not words,
            next(_plain(each) for each in features.split() if _plain(each).isalpha()),
        )
        for words, features, weight in lexicon.items
    ]
    by_category, selectors, finished = {}, {}, []
    for tree in trees:
        first = tree.features[0]
        grown = list(_moves(tree, lexicon))
        if name := _selected(first):
            selectors.setdefault(name, []).append(tree)
            pairs = [(tree, other) for other in by_category.get(name, [])]
        elif first[0] not in "+-":
            by_category.setdefault(_plain(first), []).append(tree)
            pairs = [(other, tree) for other in selectors.get(_plain(first), [])]
            grown += islice(_adjunctions(tree, by_category, lexicon, max_length), budget)
        else:
            pairs = []
        for selector, selected in pairs:
            if selector.size + selected.size <= max_length:
                grown += _merges(selector, selected, lexicon)
        trees += filter(_obeys_smc, grown)
        if (budget := budget - len(grown)) <= 0:
            raise TooManyTrees
        if list(map(_plain, tree.features)) == [lexicon.start] and not _movers(tree):
            finished.append((tuple(_words(tree)), tree.weight, tree.used))
    return [each for each in finished if len(each[0]) <= max_length]


def _copy(tree):
    return pickle.loads(pickle.dumps(tree))


def _plain(feature):
    return feature.rstrip("!")


def _selected(feature):
    return feature.strip("<=>") if "=" in feature else None


def _words(tree):
    def spoken(positions):
        return [word for each in positions if each.pronounced for word in _words(each.phrase)]

    return spoken(tree.left) + tree.head + spoken(tree.right)


def _movers(tree, in_specifier=False):
    """List the phrases that have features left, and whether each is within a specifier."""
    found = []
    for position in tree.left + tree.right:
        phrase = position.phrase
        if phrase.position is position:
            found += [(phrase, in_specifier)] * bool(phrase.features)
            found += _movers(phrase, in_specifier or position.specifier)
    return found


def _bounds_around(mover, tree, listed):
    """Count the bounds between a phrase and the root; None if it is not in the tree."""
    for position in tree.left + tree.right:
        phrase = position.phrase
        if phrase.position is position:
            if phrase is mover:
                return 0
            if (inner := _bounds_around(mover, phrase, listed)) is not None:
                return inner + (phrase.category in listed and not position.under_verb)
    return None


def _obeys_smc(tree):
    waiting = [_plain(phrase.features[0]) for phrase, _ in _movers(tree)]
    return len(waiting) == len(set(waiting))


def _choices(feature):
    """How many features a check may delete."""
    return (1, 0) if feature.endswith("!") else (1,)


def _place(tree, phrase, left, specifier, operation):
    phrase.position = Position(phrase, specifier, pronounced=operation != "covert")
    if operation != "covert":
        phrase.voice = phrase.position
    if left:
        tree.left.insert(0, phrase.position)
    else:
        tree.right.append(phrase.position)
    tree.used |= phrase.used | {operation}


def _join(tree, phrase, left, specifier, operation):
    _place(tree, phrase, left, specifier, operation)
    tree.weight *= phrase.weight
    tree.size += phrase.size
    tree.silent += phrase.silent
    if tree.silent > 12:
        raise TooManyTrees


def _merges(selector, selected, lexicon):
    name, after = _plain(selected.features[0]), selected.features[1:]
    rests = [selected.features[deleted:] for deleted in _choices(selected.features[0])]
    if lexicon.persistent_categories:
        waiting = [_plain(each.features[0]) for each, _ in _movers(selector) + _movers(selected)]
        if f"-{name}" in waiting:
            return
        if any(f"+{name}" in features for _, features, _ in lexicon.items):
            rests.append([f"-{name}", *after])
    for rest in rests:
        tree, phrase = _copy(selector), _copy(selected)
        mark = tree.features.pop(0).replace(name, "x")
        phrase.features = list(rest)
        derived = bool(tree.left or tree.right)
        if mark == "=>x":
            tree.head, phrase.head = phrase.head + tree.head, []
        elif mark == "x<=":
            tree.head, phrase.head = tree.head + phrase.head, []
        elif mark == "x==>":
            tree.head, phrase.head = [], phrase.head + tree.head
        elif mark == "<==x":
            tree.head, phrase.head = [], tree.head + phrase.head
        left = {"x=": True, "=x>": False}.get(mark, derived)
        _join(tree, phrase, left, derived, "specifier" if derived else mark)
        phrase.position.under_verb = tree.category == "V" and not derived
        tree.used |= {f"specifier {mark}"} if derived and mark != "=x" else set()
        tree.used |= {"persistent category"} if rest == [f"-{name}", *after] else set()
        yield tree


def _moves(original, lexicon):
    trigger = original.features[0]
    if trigger[0] == "+":
        wanted = "-" + trigger.strip("+~&")
        operation = {"~": "covert", "&": "copy"}.get(trigger[-1], "overt")
    elif re.fullmatch(r"=\w+>?|\w+=", trigger):
        wanted, operation = _selected(trigger), "remerge"
    else:
        return
    for index, (mover, in_specifier) in enumerate(_movers(original)):
        if _plain(mover.features[0]) != wanted or (lexicon.spic and in_specifier):
            continue
        if _bounds_around(mover, original, lexicon.subjacency) > 1:
            continue
        for deleted in _choices(mover.features[0]):
            tree = _copy(original)
            phrase, _ = _movers(tree)[index]
            del tree.features[0], phrase.features[:deleted]
            if operation in ("overt", "remerge"):
                phrase.voice.pronounced = False
            _place(tree, phrase, trigger[-1] != ">", True, operation)
            tree.used |= {"intermediate" if phrase.features else "final"}
            tree.used |= {"persistent"} if not deleted else set()
            tree.used |= {"subextraction"} if in_specifier else set()
            yield tree


def _adjunctions(newest, by_category, lexicon, max_length):
    for adjunct_text, side, host_text, weight in lexicon.adjunctions:
        wanted = host_text.split(), adjunct_text.split()
        hosts, adjuncts = (by_category.get(features[0], []) for features in wanted)
        pairs = [(newest, other) for other in adjuncts]
        pairs += [(other, newest) for other in hosts if other is not newest]
        for pair in pairs:
            if lexicon.adjunct_islands and _movers(pair[1]):
                continue
            if pair[0].size + pair[1].size <= max_length and all(
                list(map(_plain, each.features[: len(features)])) == features
                for each, features in zip(pair, wanted, strict=True)
            ):
                tree, phrase = map(_copy, pair)
                del phrase.features[: len(wanted[1])]
                _join(tree, phrase, side == ">>", False, side)
                tree.weight *= weight
                tree.used |= {"moving adjunct"} if phrase.features else set()
                yield tree


def random_lexicon(seed, extended=False):
    """Make a small weighted lexicon, with start category c and no repeated entry.

    Items drawn blindly seldom fit together, so these are read off random derivations. Those heed
    no constraint, and their items also combine in other ways. An `extended` one has every mark on
    any selector, and may have any directive.
    """
    rng = random.Random(seed)
    categories, movements = "cdefg"[: rng.randint(3, 5)], "pqr"[: rng.randint(1, 3)]
    manners = rng.choice([[""], ["", "~"], ["", "&"], ["", "~", "&"]])
    persistence, silence = rng.choice([0, 0.3]), rng.choice([0, 0.3])
    items, adjunctions = {}, {}
    if extended:
        categories = categories.replace("d", "V")
    lingering = extended and rng.random() < 0.4

    def weight():
        return Fraction(rng.randint(1, 9), 10)

    def persistent():
        return "!" * (rng.random() < persistence)

    def plant(category, size, licensees, root=False):
        """Add the items of a phrase with so many heads, and list what its movers have left."""
        features, movers = [], []
        size -= 1
        while size:
            part, other = rng.randint(1, size), rng.choice(categories)
            size -= part
            own = [f"-{rng.choice(movements)}" for _ in range(rng.choice([0, 0, 1, 1, 1, 2]))]
            if not size and not root and rng.random() < (0.4 if extended else 0.2):
                checked = rng.choice([0, 0, 1])
                adjunct = " ".join([other, *own[:checked]])
                host = " ".join([category, *licensees[: rng.choice([0, 0, 1])]])
                adjunctions[adjunct, rng.choice([">>", "<<"]), host] = weight()
                movers += [*plant(other, part, own), own[checked:]]
                break
            marks = ["={}"] if features else ["={}", "={}", "=>{}", "{}<=", "{}==>", "<=={}"]
            if extended:
                marks = ["={}", "{}=", "={}>", "=>{}", "{}<=", "{}==>", "<=={}"]
            features.append(rng.choice(marks).format(other))
            movers += [*plant(other, part, own), own]
            if lingering and rng.random() < 0.4:
                own.insert(0, f"-{other}")
            while any(movers) and (rng.random() < 0.4 or (root and not size)):
                mover = rng.choice([each for each in movers if each])
                name = mover[0][1:] if rng.random() < persistence / 2 else mover.pop(0)[1:]
                features.append(f"+{name}{rng.choice(manners)}")
        features += [each + persistent() for each in (category, *licensees)]
        words = "" if rng.random() < silence else rng.choice([*"abcdefgh", "i j"])
        items[words, " ".join(features)] = weight()
        return movers

    for _ in range(2):
        plant("c", rng.randint(2, 4 + extended), [], root=True)
    present = [c for c in categories if any(c in map(_plain, each.split()) for _, each in items)]
    return Lexicon(
        [(*key, value) for key, value in items.items()],
        [(*key, value) for key, value in adjunctions.items()],
        "c",
        spic=rng.random() < (0.1 if extended else 0.4),
        persistent_categories=lingering,
        adjunct_islands=extended and rng.random() < 0.6,
        subjacency=tuple(name for name in present if extended and rng.random() < 0.7),
    )
