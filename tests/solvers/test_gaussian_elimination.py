import operator
import random
from fractions import Fraction

import pytest

from gramlog.solvers.partition.gaussian_elimination import (
    Singular,
    StarSemiring,
    eliminate,
    substitute,
)

LONGEST = 4


def concatenated(first, second):
    return {a + b for a in first for b in second if len(a + b) <= LONGEST}


def repeated(strings):
    found = {""}
    for _ in range(LONGEST):
        found |= concatenated(strings, found)
    return found


LANGUAGES = StarSemiring({""}, operator.or_, concatenated, repeated)


def random_matrix(rng, entry):
    size = rng.randint(2, 7)
    return [{v: entry() for v in rng.sample(range(size), rng.randint(0, 2))} for _ in range(size)]


@pytest.mark.parametrize("in_order", [False, True])
def test_values_that_do_not_commute_agree_with_iteration(in_order, effort):
    rng = random.Random(0)
    for _ in range(50 * effort):
        matrix = random_matrix(rng, lambda: {rng.choice("abc")})
        expected = constants = [{str(variable)} for variable in range(len(matrix))]
        for _ in range(LONGEST):
            expected = [
                constant.union(*(concatenated(entry, expected[v]) for v, entry in row.items()))
                for row, constant in zip(matrix, constants, strict=True)
            ]
        pivots = list(eliminate(matrix, LANGUAGES, in_order=in_order))
        assert substitute(pivots, constants, LANGUAGES) == expected


def test_a_solution_in_fractions_satisfies_its_equations(effort):
    rng = random.Random(1)
    for _ in range(50 * effort):
        matrix = random_matrix(rng, lambda: Fraction(rng.randint(1, 4), 9))
        constants = [Fraction(rng.randint(1, 9)) for _ in matrix]
        values = substitute(list(eliminate(matrix)), constants)
        for row, constant, value in zip(matrix, constants, values, strict=True):
            assert value == constant + sum(entry * values[v] for v, entry in row.items())


def test_a_cycle_of_weight_one_is_singular_in_a_field():
    with pytest.raises(Singular):
        list(eliminate([{1: Fraction(3)}, {0: Fraction(1, 3)}]))
