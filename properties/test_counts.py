import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from exact.errors import InputError
from exact.information.counts import mutual_information
from exact.information.joint import Joint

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
