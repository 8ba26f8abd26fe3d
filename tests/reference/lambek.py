"""Lambek's sequent calculus with atomic axioms, and the truth of sentences in all small models.

A category is an atom or (left, sign, right). Each proof gives the text of its lambda term.
"""

from functools import cache, reduce
from itertools import count, product
from operator import or_


def text(category):
    if isinstance(category, str):
        return category
    left, sign, right = category
    return f"({text(left)}{sign}{text(right)})"


def proofs(categories, goal, empty=False, names=None):
    names = names or [f"x{n + 1}" for n in range(len(categories))]
    fresh = count(1)

    def prove(left, goal):
        if not (left or empty):
            return
        if isinstance(goal, str):
            if len(left) == 1 and left[0][0] == goal:
                yield left[0][1]
        elif goal[1] == "*":
            for cut in range(len(left) + 1):
                for a in prove(left[:cut], goal[0]):
                    yield from (f"pair({a},{b})" for b in prove(left[cut:], goal[2]))
        else:
            name = f"F{next(fresh)}"
            if goal[1] == "/":
                bodies = prove([*left, (goal[2], name)], goal[0])
            else:
                bodies = prove([(goal[0], name), *left], goal[2])
            yield from (f"(\\{name}.({body}))" for body in bodies)
        for n, (category, term) in enumerate(left):
            if isinstance(category, str):
                continue
            a, sign, b = category
            if sign == "*":
                halves = [(a, f"fst({term})"), (b, f"snd({term})")]
                yield from prove(left[:n] + halves + left[n + 1 :], goal)
            for end in range(n + 1, len(left) + 1) if sign == "/" else ():
                for argument in prove(left[n + 1 : end], b):
                    yield from prove([*left[:n], (a, f"{term}({argument})"), *left[end:]], goal)
            for start in range(n + 1) if sign == "\\" else ():
                for argument in prove(left[start:n], a):
                    yield from prove(
                        [*left[:start], (b, f"{term}({argument})"), *left[n + 1 :]], goal
                    )

    return list(prove(list(zip(categories, names, strict=True)), goal))


def random_category(rng, size, signs, atoms="ab"):
    if not size:
        return rng.choice(atoms)
    left = rng.randrange(size)
    parts = [random_category(rng, each, signs, atoms) for each in (left, size - 1 - left)]
    return parts[0], rng.choice(signs), parts[1]


def random_sequent(rng, signs, steps):
    """Run the rules forward, so that it is provable; then perhaps disturb it."""
    goal = rng.choice("ab")
    left = [goal]
    for _ in range(steps):
        n, sign = rng.randrange(len(left)), rng.choice(signs)
        other = random_category(rng, rng.random() < 0.25, signs, "aab")
        if sign == "*" and n + 1 < len(left) and rng.random() < 0.7:
            left[n : n + 2] = [(left[n], "*", left[n + 1])]
        elif sign == "*":
            left, goal = [*left, other], (goal, "*", other)
        elif len(left) > 1 and rng.random() < 0.2:
            goal = (goal, "/", left.pop()) if sign == "/" else (left.pop(0), "\\", goal)
        else:
            over, under = [(left[n], "/", other), other], [other, (other, "\\", left[n])]
            left[n : n + 1] = over if sign == "/" else under
    if rng.random() < 0.3:
        left.insert(rng.randrange(len(left)), left.pop())
    return left, goal


DETERMINERS = {  # from how many of the noun are in the scope, and how many are not
    "every": lambda inside, outside: not outside,
    "some": lambda inside, outside: inside > 0,
    "any": lambda inside, outside: inside > 0,
    "no": lambda inside, outside: not inside,
    "not-every": lambda inside, outside: outside > 0,
    "most": lambda inside, outside: inside > outside,
    "at-least-2": lambda inside, outside: inside >= 2,
    "at-most-1": lambda inside, outside: inside <= 1,
    "exactly-1": lambda inside, outside: inside == 1,
}


@cache
def models(size, chains):
    """Give a bit for each model to each fact. A chain is an arity and words, narrowest first."""
    facts, total = {}, 1
    for arity, words in chains:
        for things in product(range(size), repeat=arity):
            ways = len(words) + 1
            for fact, bits in facts.items():
                facts[fact] = reduce(or_, (bits << total * n for n in range(ways)))
            for n, word in enumerate(words, 1):
                facts[word, *things] = (1 << total * n) - 1
            total *= ways
    return facts, (1 << total) - 1


def truth(words, size, chains):
    """Give the models of `not* DET N (V | V DET N)`, in which the subject has the wider scope."""
    facts, everywhere = models(size, chains)

    def quantified(determiner, noun, scope):
        counts = {(0, 0): everywhere}
        for thing in range(size):
            is_noun, holds, later = facts[noun, thing], scope(thing), {}
            cases = (0, 0, everywhere ^ is_noun), (1, 0, is_noun & holds), (0, 1, is_noun & ~holds)
            for ((i, o), bits), (di, do, case) in product(counts.items(), cases):
                later[i + di, o + do] = later.get((i + di, o + do), 0) | bits & case
            counts = later
        return reduce(or_, (b for key, b in counts.items() if DETERMINERS[determiner](*key)), 0)

    if words[0] == "not":
        return everywhere ^ truth(words[1:], size, chains)
    determiner, noun, verb, *rest = words
    if not rest:
        return quantified(determiner, noun, lambda x: facts[verb, x])
    return quantified(determiner, noun, lambda x: quantified(*rest, lambda y: facts[verb, x, y]))
