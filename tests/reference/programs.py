"""Seeded random Datalog. Each generator gives `(clauses, facts)`: safe, stratified and finite."""

import itertools
import random

from gramlog.kb.language.terms import (
    Aggregate,
    Arithmetic,
    Atom,
    Clause,
    Comparison,
    Not,
    Var,
    variables,
)

CONSTANTS = [0, 1, 2, 3, -1, "a", "b", "B", "3", "é"]
COMPARISONS = ["=", "!=", "<", "<=", ">", ">="]
OPERATORS = ["+", "-", "*", "/", "mod"]
FUNCTIONS = ["count", "sum", "min", "max"]


def random_program(seed, *, negation=True, arithmetic=True, aggregates=True):
    """Use every construct of the language, on predicates of arity 0 to 4."""
    return _General(random.Random(seed), negation, arithmetic, aggregates).program()


class _General:
    def __init__(self, rng, negation, arithmetic, aggregates):
        self.rng = rng
        self.negation, self.arithmetic, self.aggregates = negation, arithmetic, aggregates
        # Arithmetic on a string voids a clause, so most programs have few strings or none.
        self.domain = rng.sample(CONSTANTS[: rng.choice([5, 5, 7, 10])], rng.randint(2, 5))
        self.level = {f"e{n}": 0 for n in range(3)}
        self.level |= {f"p{n}": rng.randint(1, 3) for n in range(rng.randint(2, 5))}
        self.arity = {name: rng.choice([0, 1, 1, 2, 2, 2, 2, 3, 3, 4]) for name in self.level}

    def program(self):
        rng = self.rng
        derived = [name for name, level in self.level.items() if level]
        clauses = [self.clause(name) for name in derived for _ in range(rng.randint(1, 3))]
        for name in rng.sample(list(self.level), 2):
            clauses.append(Clause(Atom(name, self.row(name))))
        rng.shuffle(clauses)
        given = [name for name, level in self.level.items() if not level or rng.random() < 0.2]
        return clauses, {
            name: [self.row(name) for _ in range(rng.choice([0, 4, 8, 12, 16, 24]))]
            for name in given
        }

    def row(self, name):
        return tuple(self.rng.choice(self.domain) for _ in range(self.arity[name]))

    def predicate(self, highest):
        return self.rng.choice([name for name, level in self.level.items() if level <= highest])

    def clause(self, name):
        rng, level = self.rng, self.level[name]
        self.numbers = itertools.count(1)
        bound = []
        body = self.atoms(
            level, [Var(letter) for letter in "XYZW"], bound, rng.choice([1, 1, 2, 2, 3])
        )
        for _ in range(rng.choice([0, 0, 0, 1, 1, 1, 2, 3])):
            kind = rng.random()
            if kind < 0.3 and self.aggregates:
                body.append(self.aggregate(level - 1, bound))
            elif kind < 0.55:
                body += self.assignment(bound)
            else:
                body.append(self.test(level - 1, bound))
        head = Atom(name, tuple(self.small(bound) for _ in range(self.arity[name])))
        rng.shuffle(body)
        return Clause(head, tuple(body))

    def atoms(self, highest, pool, bound, count):
        """Make positive atoms, and add their variables to `bound`."""
        made = []
        for _ in range(count):
            name, args = self.predicate(highest), []
            for _ in range(self.arity[name]):
                kind = self.rng.random()
                if kind < 0.1:
                    args.append(self.anonymous())
                elif kind < 0.25:
                    args.append(self.term(bound if kind < 0.18 else []))
                else:
                    args.append(self.rng.choice(pool))
                    bound += [args[-1]] if args[-1] not in bound else []
            made.append(Atom(name, tuple(args)))
        return made

    def anonymous(self):
        return Var(f"_#{next(self.numbers)}")

    def plain(self, bound):
        return self.rng.choice(bound if bound and self.rng.random() < 0.85 else self.domain)

    def term(self, bound, depth=2):
        if not (self.arithmetic and bound and depth and self.rng.random() < 0.35):
            return self.plain(bound)
        right = self.rng.choice([self.term(bound, depth - 1), self.rng.randint(-2, 3)])
        return Arithmetic(self.rng.choice(OPERATORS), self.term(bound, depth - 1), right)

    def small(self, bound):
        """Make a term that cannot grow through recursion."""
        term = self.term(bound) if self.rng.random() < 0.5 else self.plain(bound)
        return Arithmetic("mod", term, 4) if isinstance(term, Arithmetic) else term

    def test(self, highest, bound):
        rng = self.rng
        if not self.negation or rng.random() < 0.5:
            return Comparison(rng.choice(COMPARISONS), self.term(bound), self.term(bound))
        name = self.predicate(highest)
        args = [
            self.anonymous() if rng.random() < 0.2 else self.term(bound, 1)
            for _ in range(self.arity[name])
        ]
        return Not(Atom(name, tuple(args)))

    def assignment(self, bound):
        variable, term = Var(f"V{next(self.numbers)}"), self.term(bound)
        bound.append(variable)
        made = [Comparison("=", *self.rng.sample([variable, term], 2))]
        if isinstance(term, Arithmetic):
            made += [Comparison("<", variable, 6), Comparison(">=", variable, -3)]
        return made

    def aggregate(self, highest, bound):
        rng = self.rng
        own = [Var("A"), Var("B"), Var("C")]
        inner = list(bound)
        body = self.atoms(highest, own + bound[:2], inner, rng.randint(1, 2))
        if rng.random() < 0.4:
            body.append(self.test(highest, inner))
        local = [variable for variable in inner if variable in own]
        terms = (self.small(local), *(self.term(inner) for _ in range(rng.randint(0, 2))))
        if rng.random() < 0.2:
            result = rng.choice([*bound, 0, 1, 2])
        else:
            result = Var(f"N{next(self.numbers)}")
            bound.append(result)
        return Aggregate(result, rng.choice(FUNCTIONS), terms, tuple(body))


def long_program(seed):
    """Make bodies of up to twelve atoms over up to nine variables, few of which are in the head."""
    rng = random.Random(seed)
    maker = _General(rng, True, True, True)
    maker.domain, maker.level = [0, 1], {"e": 0, "f": 0, "g": 0, "p": 1, "q": 2}
    maker.arity = {"e": 2, "f": 3, "g": 1, "p": 2, "q": rng.randint(0, 4)}
    clauses = []
    for name in "pq":
        maker.numbers, bound, level = itertools.count(1), [], maker.level[name]
        pool = [Var(f"X{n}") for n in range(rng.randint(3, 9))]
        body = maker.atoms(level - rng.randint(0, 1), pool, bound, rng.randint(3, 12))
        body += [maker.test(level - 1, bound) for _ in range(rng.choice([0, 0, 1]))]
        body += maker.assignment(bound) if rng.random() < 0.3 else []
        body += [maker.aggregate(level - 1, bound)] if rng.random() < 0.3 else []
        head = Atom(name, tuple(maker.small(bound) for _ in range(maker.arity[name])))
        clauses.append(Clause(head, tuple(body)))
    return clauses, {name: [maker.row(name) for _ in range(6)] for name in "efgp"}


def chain_program(seed, size=None):
    """Make clauses of the shapes that grammars and their magic sets have, over `size` values.

    Most edges are short, so that the reference can finish on the large domains.
    """
    rng = random.Random(seed)
    size = size or rng.choice([3, 4, 5, 6, 8, 10, 12, 16, 20, 30, 63, 64, 65, 70, 130, 200])
    values = rng.choice(
        [
            list(range(size)),
            list(range(size)),
            [7 * n - 20 for n in range(size)],
            [f"s{n}" if n % 3 else n for n in range(size)],
        ]
    )
    forward = rng.random() < 0.5

    def edge():
        start = rng.randrange(size)
        end = start + rng.choice([0, 1, 1, 2]) if rng.random() < 0.8 else rng.randrange(size)
        ends = [start, min(end, size - 1)]
        return tuple(values[n] for n in (sorted(ends) if forward else ends))

    def some(share):
        return [(value,) for value in values if rng.random() < share]

    edges = min(size, 24 + size // 4)
    facts = {
        "word": [(rng.choice("ab"), *pair) for pair in itertools.pairwise(values)],
        "e": [edge() for _ in range(edges)],
        "f": [edge() for _ in range(edges // 2)],
        "g": some(0.7),
        "u0": [(values[0],), *some(0.1)],
    }
    if size > 30:  # cut the sentence into pieces, whose closure is small
        facts["word"] = [row for row in facts["word"] if rng.random() < 0.7]
    if rng.random() < 0.2:
        facts["p1"] = [edge() for _ in range(3)]
    clauses = [_chain_clause(rng, values, base=n < 2) for n in range(rng.randint(4, 10))]
    return clauses, facts


def _chain_clause(rng, values, base):
    binary = ["p0", "p1", "p2"]
    i, j, k, m = (Var(name) for name in "IJKL")

    def link(left, right):
        if rng.random() < 0.05:
            left, right = right, left
        kind = rng.random() * (0.45 if base else 1)
        if kind < 0.25:
            return Atom("word", (rng.choice("ab"), left, right))
        return Atom(rng.choice("ef") if kind < 0.45 else rng.choice(binary), (left, right))

    def unary(term, names=("g", "u0", "u1")):
        return Atom(rng.choice(names), (term,))

    stops = rng.choice([[i, k]] * 4 + [[i, j, k]] * 5 + [[i, j, m, k], [i]])
    body = []
    for stop, following in itertools.zip_longest(stops, stops[1:]):
        if len(stops) == 1 or rng.random() < 0.25:
            body.append(unary(stop))
        if following:
            body.append(link(stop, following))
    if rng.random() < 0.08:
        body.append(Atom("word", (rng.choice("ab"), stops[-1], Var("_#1"))))
    if rng.random() < 0.15:
        rng.shuffle(body)
    kind = 1 if base else rng.random()
    if kind < 0.3:
        head = unary(rng.choice([stops[-1], stops[-1], *stops]), ["u0", "u1"])
    elif kind < 0.35:
        head = Atom("done")
        body.append(Comparison("=", next(variables(body)), rng.choice(values)))
    else:
        head = Atom(rng.choice(binary), (stops[0], stops[-1]))
    return Clause(head, tuple(body))


def tagged_program(seed):
    """Make tagged chains whose guards decide which instances there are. No forest has a cycle.

    Every third seed may draw shapes that bit rows do not take.
    `far` spreads the positions over several words of bits.
    """
    rng = random.Random(seed)
    i, j, k = (Var(name) for name in "IJK")
    size = rng.choice([6, 6, 70, 140])
    used = sorted(rng.sample(range(size), 6))
    facts = {
        "word": [(rng.choice("ab"), *pair) for pair in itertools.pairwise(used)],
        "arc": [pair for pair in itertools.combinations(used, 2) if rng.random() < 0.5],
        "mark": [(n,) for n in used if rng.random() < 0.7],
        "far": [(n,) for n in range(size)],
    }
    any_shape, numbers = seed % 3 == 0, itertools.count(1)

    def guards(place, dynamic=False):
        other = Var(f"_#{next(numbers)}")
        choices = [Atom(name, (place,)) for name in ["mark", "static", "far"]]
        choices += [Atom("word", ("a", place, other)), Atom("word", (other, used[0], place))]
        choices += [Atom("dynamic", (place,))] * 3 * dynamic
        if any_shape and rng.random() < 0.3:
            choices = [Atom(name, (place, other)) for name in ["arc", "linked"]]
            choices += [Atom("arc", (i, k)), Not(Atom("mark", (place,))), Atom("dynamic", (place,))]
            return rng.sample(choices, rng.choice([1, 1, 2]))
        return rng.sample(choices, rng.choice([0, 1]))

    def link(start, end, names):
        name = rng.choice([*names, *names, "a", "b", "arc", *["linked"] * any_shape])
        return Atom("word", (name, start, end)) if name in "ab" else Atom(name, (start, end))

    ends = {name: guards(k) if rng.random() < 0.3 and not any_shape else [] for name in "pqe"}
    rules = [(Atom(name, (i, k)), [Atom("arc", (i, k))]) for name in "pq"]
    rules += [(Atom("e", (k, k)), [Atom(name, (k,))]) for name in ["mark", "dynamic", "static"]]
    rules.append((Atom("p", (i, k)), [*guards(i, True), link(i, k, "q")]))
    rules.append((Atom("p", (i, k)), [link(i, j, "q"), *guards(j), Atom("e", (j, k))]))
    for name in rng.choices("pq", k=5):
        body = [*guards(i, True), link(i, j, "pq"), *guards(j), link(j, k, "pq")]
        rules.append((Atom(name, (i, k)), body))
    clauses = [
        Clause(head, (*body, *ends[head.predicate]), tag) for tag, (head, body) in enumerate(rules)
    ]
    clauses += [
        Clause(Atom("static", (i,)), (Atom("word", ("b", i, Var("_#0"))),)),
        Clause(Atom("dynamic", (used[0],))),
        Clause(Atom("dynamic", (j,)), (Atom("q", (i, j)), Atom("mark", (j,)))),
        Clause(Atom("linked", (i, j)), (Atom("far", (i,)), Atom("arc", (i, j)))),
    ]
    return clauses, facts
