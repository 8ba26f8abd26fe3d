"""Apply and learn Brill's rules by looking at every place, every time."""

from collections import Counter
from itertools import product


def holds(rule, words, tags, at):
    old, _, conditions = rule[:3]
    return tags[at] == old and all(
        any(0 <= at + d < len(tags) and (words if of_word else tags)[at + d] == value for d in ds)
        for of_word, ds, value in conditions
    )


def applied(rule, words, tags, mode="at-once"):
    result = list(tags)
    for at in range(len(tags)):
        if holds(rule, words, result if mode == "rightward" else tags, at):
            result[at] = rule[1]
            if mode == "first-only":
                break
    return result


def gains(corpus, templates):
    """Give the gain of each rule that mends something. A sentence is words, tags and gold tags."""
    mended, spoilt = Counter(), Counter()
    for words, tags, gold in corpus:
        for at, template in product(range(len(words)), templates):
            choices = [
                {(w, ds, (words if w else tags)[at + d]) for d in ds if 0 <= at + d < len(tags)}
                for w, ds in template
            ]
            for conditions in product(*choices):
                if tags[at] == gold[at]:
                    spoilt[tags[at], conditions] += 1
                else:
                    mended[tags[at], gold[at], conditions] += 1
    return {rule: count - spoilt[rule[0], rule[2]] for rule, count in mended.items()}
