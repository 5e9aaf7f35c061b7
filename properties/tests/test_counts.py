import pickle
from unittest.mock import patch

import numpy as np
import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from exact.errors import InputError
from exact.information import counts
from exact.information.counts import log_sum, mutual_information
from exact.information.joint import Joint
from exact.numbers import balls
from exact.numbers.log_number import LogNumber
from exact.numbers.products import ROUGH_BITS, Product

shapes = array_shapes(min_dims=2, max_dims=2, max_side=4)
near_the_edge = st.sampled_from([0, 1, 2**59, 2**61, 2**62, 2**63 - 1])
tables = st.one_of(
    arrays(np.int64, shapes, elements=st.integers(0, 6)),
    arrays(np.int64, shapes, elements=near_the_edge),
    arrays(np.uint64, shapes),
    arrays(np.uint8, shapes),
)


@given(tables.filter(np.any))
def test_a_dense_table_gives_the_sparse_answer(table):
    joint = Joint.from_weights(("X", "Y"), dict(np.ndenumerate(table)))
    assert mutual_information(table) == joint.mutual_information("X", "Y")
    assert mutual_information(table.tolist()) == mutual_information(table)


@pytest.mark.parametrize("table", [[[0.5, 0.5]], [1, 2], [[1, -1]], [[0]], [[]], [[1], [1, 2]]])
def test_a_table_that_is_not_counts_is_refused(table):
    with pytest.raises(InputError):
        mutual_information(table)


sizes = st.integers(0, 63).flatmap(lambda bits: st.integers(0, 2**bits - 1))


@given(st.lists(st.tuples(sizes, sizes), min_size=1, max_size=8))
def test_a_sum_kept_in_arrays_is_the_same_number(pairs):
    expected = LogNumber.from_logs((n, n * factor) for n, factor in pairs if n)
    with patch.object(counts, "_FEW_LOGS", 0):
        found = pickle.loads(pickle.dumps(log_sum(*np.array(pairs).T)))
    assert found == expected
    assert (hash(found), str(found), float(found)) == (
        hash(expected),
        str(expected),
        float(expected),
    )
    scale = sum(n * factor for n, factor in pairs) + 1
    for places in (3, 12, 17, 30):
        assert (found / scale).digits(places) == (expected / scale).digits(places)
    assert (found - expected) * 10**40 + 1 > 0 > (found - expected) * 10**40 - 1


def test_quick_logarithms_enclose_the_true_ones():
    random = np.random.default_rng(0)
    ends = [(top << 50) - less for top in range(2049, 4097, 7) for less in (1, 1 << 50)]
    spread = random.integers(1 << 61, 1 << 62, 1500) >> random.integers(0, 62, 1500)
    for base in [1, 2**62 - 1, *ends, *spread.tolist()]:
        with balls.precision(ROUGH_BITS):
            rough = Product(np.array([base]), np.array([1])).natural_log()
        with balls.precision(200):
            assert rough.contains(arb(base).log())
            assert rough.rad() < arb(2) ** -57
