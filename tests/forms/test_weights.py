import itertools
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import tracecomp
from tracecomp import InputError
from tracecomp.forms import Weight

POSITIVE = [0, 1, 2, 0.1, 1e-200, 1e250, Fraction(1, 3), Decimal("0.7")]
SIGNED = [0, 1, -1, 0.1, -0.1, 3, Fraction(-2, 7), 1e-60]


def free(count):
    return tracecomp.compile([[count, -count]])


@pytest.mark.parametrize("numbers", [POSITIVE, SIGNED])
def test_weighted_counts_agree_with_brute_force(cases, numbers):
    for case in cases:
        weights = case.table(numbers)
        for given, agreeing in case.givens():
            expected = sum(case.weight(solution, weights) for solution in agreeing)
            assert case.form.weighted_count(given, weights=weights, exact=True) == expected
            error = case.form.weighted_count(given, weights=weights) - expected
            assert abs(error) * 10**18 <= abs(expected)


@pytest.mark.parametrize("numbers", [[1], POSITIVE, [0, 1, -1, 2, -0.5]])
def test_marginals_agree_with_brute_force(cases, numbers):
    for case in cases[::2]:
        weights = case.table(numbers)
        for given, agreeing in case.givens():
            mass = {name: dict.fromkeys(values, 0) for name, values in case.domains.items()}
            total = 0
            for solution in agreeing:
                total += (weight := case.weight(solution, weights))
                for name, value in solution.items():
                    mass[name][value] += weight
            if agreeing and total == 0:
                with pytest.raises(InputError, match="weigh zero"):
                    case.form.marginals(given, weights=weights)
                continue
            found = case.form.marginals(given, weights=weights)
            assert list(found) == list(mass)
            for name, row in mass.items():
                expected = {value: float(m / (total or 1)) for value, m in row.items()}
                assert found[name] == pytest.approx(expected, rel=1e-12, abs=1e-25)


def test_forced_values_have_probabilities_of_exactly_one_and_zero():
    form = tracecomp.compile([[1], [-1, 2, 3], [3, 4, 5]])
    assert form.marginals(weights={3: {0: 0.3, 1: 0.1}})[1] == {0: 0.0, 1: 1.0}


@pytest.mark.parametrize("rows", [1, 11])
def test_gradients_agree_with_brute_force(cases, rows):
    for seed, case in enumerate(cases[::2]):
        column = {
            pair: i for i, pair in enumerate((v, x) for v, d in case.domains.items() for x in d)
        }
        weights = np.random.default_rng(seed).choice([0, 0.5, 1, 2, -3], (rows, len(column)))
        for given, agreeing in case.givens():
            counts, gradients = np.zeros(rows), np.zeros(weights.shape)
            for solution in agreeing:
                taken = [column[pair] for pair in solution.items()]
                counts += weights[:, taken].prod(axis=1)
                for one in taken:
                    gradients[:, one] += weights[:, [i for i in taken if i != one]].prod(axis=1)
            found = case.form.gradients(weights, given)
            np.testing.assert_allclose(found[0], counts)
            np.testing.assert_allclose(found[1], gradients)
            np.testing.assert_allclose(case.form.weighted_counts(weights, given), counts)


@pytest.mark.parametrize("weight", [0.4, 1e-5, 1e5])
def test_logarithms_of_a_batch_survive_any_magnitude(weight):
    logarithms, gradients = free(500).gradients(np.full((9, 500, 2), weight), log=True)
    np.testing.assert_allclose(logarithms, np.full(9, 500 * math.log(2 * weight)))
    np.testing.assert_allclose(gradients, np.full((9, 500, 2), 1 / (2 * weight)))


def test_rows_beyond_the_doubles_agree_with_the_same_rows_one_at_a_time(cases):
    for seed, case in enumerate(cases[::2]):
        values = sum(map(len, case.domains.values()))
        numbers = [0, 5e-324, 1e-200, 0.3, 1, 2, 1e250]
        weights = np.random.default_rng(seed).choice(numbers, (11, values))
        weights[0] = 1e-200
        found = case.form.gradients(weights, log=True)
        for row in range(len(weights)):
            alone = case.form.gradients(weights[row : row + 1], log=True)
            np.testing.assert_allclose(found[0][row], alone[0][0], atol=1e-9)
            np.testing.assert_allclose(found[1][row], alone[1][0], atol=1e-300)


def test_rows_beyond_the_doubles_keep_their_signs_and_cancel_exactly():
    weights = np.array([[1e-200, 1e-200, 1e-200, 1e-200], [3, -3, 1, 1], [1, -3, 2, 5], [0] * 4])
    counts, gradients = free(2).gradients(weights)
    assert counts.tolist() == [0, 0, -14, 0]
    assert gradients[1:].tolist() == [[2, 2, 0, 0], [7, 7, -2, -2], [0] * 4]


@pytest.mark.parametrize("weights", [np.ones(4), np.ones((2, 5)), [[1, 1, 1, math.nan]], "ab"])
def test_a_malformed_batch_is_refused(weights):
    with pytest.raises(InputError, match="the weights must"):
        free(2).weighted_counts(weights)


@pytest.mark.parametrize(
    ("weight", "text", "rounded"), [("1e-300", "-", 0), ("1e300", "+", math.inf)]
)
def test_a_count_beyond_the_floats(weight, text, rounded):
    weights = {variable: {0: Fraction(weight), 1: 0} for variable in range(1, 2001)}
    count = free(2000).weighted_count(weights=weights)
    assert str(count) == f"1e{text}600000"
    assert count > 0 and float(count) == rounded and count.log10() == float(f"{text}600000")
    assert free(2000).marginals(weights=weights)[7] == {0: 1, 1: 0}


def test_rounding_errors_do_not_build_up():
    weights = {variable: {0: Fraction(1, 10), 1: Fraction(9, 10)} for variable in range(1, 20_001)}
    assert free(20_000).weighted_count(weights=weights) == 1


def test_terms_that_nearly_cancel():
    weights = {1: {0: 1 + Fraction(1, 10**60), 1: -1}}
    assert free(1).weighted_count(weights=weights) == Fraction(1, 10**60)


def test_a_weight_behaves_like_a_number():
    count = free(1).weighted_count(weights={1: {0: Fraction("0.1"), 1: Fraction("0.2")}})
    assert (str(count), repr(count), f"{count:.3f}", float(count)) == ("0.3", "0.3", "0.300", 0.3)
    assert count == Fraction(3, 10) == pickle.loads(pickle.dumps(count))
    assert count == pytest.approx(0.3) and 0.2 < count < 1
    assert [str(Weight(n)) for n in (0, 1200, -(10**30))] == ["0", "1200", "-1e+30"]


def test_the_inputs_weights_are_the_default(write):
    form = tracecomp.compile(write("w.cnf", "p cnf 2 1\nc p weight 1 0.25 0\n1 2 0\n"))
    assert form.weighted_count() == Fraction(5, 4)
    assert form.weighted_count(weights={}) == 3
    assert form.marginals()[1][1] == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1, 2], "weights must be"),
        ({1: 0.5}, "weights of 1 must be"),
        ({9: {0: 1}}, "unknown variable 9"),
        ({1: {2: 1}}, "no value 2"),
        ({1: {0: "1"}}, "no finite number"),
        ({1: {0: math.inf}}, "no finite number"),
    ],
)
def test_malformed_weights_are_refused(weights, message):
    with pytest.raises(InputError, match=message):
        free(2).weighted_count(weights=weights)


def test_marginals_survive_weights_that_cancel():
    # The solutions weigh 10**60, -10**60 and 3.
    form = tracecomp.compile([[1, 2]])
    weights = {1: {0: Fraction(3, 10**30), 1: 10**30}, 2: {0: -(10**30), 1: 10**30}}
    marginals = form.marginals(weights=weights)
    assert marginals[1] == {0: 1, 1: 0}
    assert marginals[2] == pytest.approx({0: -1e60 / 3, 1: 1e60 / 3})


def test_rows_of_equal_marginals_are_apart():
    marginals = free(3).marginals()
    marginals[1][0] = None
    assert marginals[2] == marginals[3] == {0: 0.5, 1: 0.5}


@pytest.mark.parametrize("maximize", [False, True])
def test_a_weight_of_zero_does_not_upset_the_ranking_of_the_rest(write, maximize):
    weights = {1: (0, 1), 2: (5, 2), 3: (3, 11), 4: (7, 1)}
    lines = [f"c p weight {-v} {w[0]} 0\nc p weight {v} {w[1]} 0\n" for v, w in weights.items()]
    form = tracecomp.compile(write("zero.cnf", "p cnf 4 0\n" + "".join(lines)))
    expected = sorted(map(math.prod, itertools.product(*weights.values())), reverse=maximize)
    for k in range(1, 17):
        assert [best.value for best in form.best(k, maximize=maximize)] == expected[:k]
