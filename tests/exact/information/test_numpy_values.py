"""numpy's values and functions give what they give on each outcome, or else a warning."""

from itertools import product

import numpy as np
import pytest

from pncsec import Joint, uniform

QPSK = [1, 1j, -1, -1j]
BITS = list(np.array(list(product(range(2), repeat=3))))


def by_variables(program, *supports):
    draws = list(map(uniform, supports))
    return Joint.of(S=draws[0], Y=program(*draws)).mutual_information("S", "Y")


def by_outcomes(program, *supports):
    rows = [
        (place, program(s, *rest))
        for place, s in enumerate(supports[0])
        for rest in product(*supports[1:])
    ]
    samples = {
        "S": [place for place, _ in rows],
        "Y": [tuple(np.ravel(y).tolist()) for _, y in rows],
    }
    return Joint.from_samples(samples).mutual_information("S", "Y")


@pytest.mark.parametrize(
    ("program", "support"),
    [
        (lambda s, k: np.real(s) * np.real(k), QPSK),
        (lambda s, k: np.imag(s + k), QPSK),
        (lambda s, k: np.where(np.iscomplex(s), k, 1), QPSK),
        (lambda s, k: np.where(s, 1, 0), [None, "hit"]),
        (lambda s, k: np.where(s, 1, 0), ["", "a"]),
    ],
)
def test_a_function_of_numpy_looks_at_the_values(program, support):
    assert by_variables(program, support, support) == by_outcomes(program, support, support) > 0


@pytest.mark.parametrize("support", [QPSK, BITS])
def test_an_array_of_variables_that_are_no_real_numbers_warns(support):
    s, k = uniform(support), uniform(support)
    with pytest.warns(UserWarning, match="for one real number"):
        total = np.array([1, 1]) @ np.array([s, k])
    assert Joint.of(Y=total, Z=s + k).entropy("Y", given="Z") == 0


@pytest.mark.filterwarnings("error")
def test_an_array_of_real_variables_does_not():
    assert by_variables(lambda s, k: np.sum([s, k]) % 4, range(4), range(4)) == 0


@pytest.mark.parametrize(
    "program",
    [lambda s, k: np.sum(s != k), lambda s, k: np.all(s == k), lambda s, k: np.any(s > k)],
)
def test_a_comparison_of_arrays_is_an_array(program):
    assert by_variables(program, BITS, BITS[1:]) == by_outcomes(program, BITS, BITS[1:]) > 0


def test_an_array_of_no_dimension_is_its_number():
    def program(s, k):
        return np.polyval([k, s], 2) + np.array(3)

    assert by_variables(program, range(4), range(4)) == by_outcomes(program, range(4), range(4))


class Field(np.ndarray):
    """As in the galois package, an element is an array of no dimension. Its + is XOR."""

    def __getitem__(self, index):
        return np.asarray(super().__getitem__(index)).view(Field)

    def __add__(self, other):
        return np.asarray(np.asarray(self) ^ np.asarray(other)).view(Field)


@pytest.mark.parametrize("values", [np.arange(8), np.array(BITS)])
def test_a_subclass_of_arrays_keeps_its_arithmetic(values):
    elements = [values.view(Field)[place] for place in range(8)]
    assert by_variables(lambda s, k: s + k, elements, elements) == 0
    assert by_variables(lambda s, k: s + k, elements, elements[:4]) == 1


def test_exact_arithmetic_warns_where_numpys_would_differ():
    support = np.array([[0, 1], [200, 0]], np.uint8)
    with pytest.warns(UserWarning, match="on variables are exact"):
        by_variables(lambda s, k: s + k, support, support)


@pytest.mark.filterwarnings("error")
def test_it_does_not_where_they_agree():
    bits = np.array(BITS, np.uint8)
    assert by_variables(lambda s, k: (s + k) % 2, bits, bits) == 0


@pytest.mark.parametrize(
    "program",
    [
        lambda s, k: np.where(~(k > 1), 0, s),
        lambda s, k: s.map(lambda s, k: 0 if ~(k > 1) else s, k),
        lambda s, k: (s == 1) + (k == 1),
        lambda s, k: (~s < -1) + (~k < -1),
        lambda s, k: s.map(lambda s: s & 1).map(lambda s, k: (s > 0) + k, k > 0),
        lambda s, k: (uniform(BITS) == 1) + (uniform(BITS) == 1),
        lambda s, k: uniform(np.array([False, True])) + True,
        lambda s, k: (s + 1).map(lambda s, k: (s > 1) + (k > 1), k),
    ],
)
@pytest.mark.filterwarnings("ignore:Bitwise inversion")
def test_truth_values_that_are_pythons_and_not_numpys_warn(program):
    with pytest.warns(UserWarning, match="where numpy"):
        program(uniform(np.arange(4)), uniform(np.arange(4)))


@pytest.mark.parametrize(
    "program",
    [
        lambda s, k: (k == 0) * s,
        lambda s, k: sum(x == 1 for x in (s, k)),
        lambda s, k: 2 * (s > 1) - 1 + k,
        lambda s, k: s & ~((s > 1) * k),
        lambda s, k: np.where((s > 1) * k, s, k),
    ],
)
@pytest.mark.filterwarnings("error")
def test_truth_values_that_are_the_same_in_both_do_not(program):
    support = np.arange(4)
    assert by_variables(program, support, support) == by_outcomes(program, support, support)


@pytest.mark.filterwarnings("error")
def test_an_int64_is_an_int_that_never_overflows():
    s = uniform(np.arange(1, 5))
    assert Joint.of(Y=s.map(lambda s: (~s * 3**60).bit_length())).entropy("Y") > 0
    assert Joint.of(Y=s.map(lambda s: s * 2**61 * 8)).entropy("Y") == 2
