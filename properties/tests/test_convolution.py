"""The engine's low-level pieces, each against its definition."""

import os
import subprocess
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import product
from math import prod
from multiprocessing import get_context
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from exact.errors import LimitError, RunError
from exact.information import arrays, convolution
from exact.information.arrays import Tally
from exact.information.chunks import Runner, spans

EDGES = [2**31, 2**32 + 1, 2**62 - 1, 2**62, 2**63 - 1, 2**63, 2**64, 10**30]
weights = st.integers(1, 5) | st.sampled_from(EDGES)


def convolve(parts, periods=None):
    packing = convolution.Packing(parts, periods)
    lines = [Counter() for _ in parts]
    for line, indices, part in zip(lines, packing.indices, parts, strict=True):
        for index, weight in zip(indices, part.values(), strict=True):
            line[index] += weight
    return {packing.vector(index): weight for index, weight in packing.sum(lines).items()}


@st.composite
def sums(draw):
    axes = draw(st.integers(1, 3))
    scale, shift = (
        draw(st.sampled_from([1, 1, 2, 6, 2**61])),
        draw(st.sampled_from([0, 1, -(2**63)])),
    )
    near = st.integers(-3, 3).map(lambda x: scale * x + shift)
    coordinate = near | st.sampled_from(EDGES) if draw(st.booleans()) else near
    part = st.dictionaries(st.tuples(*[coordinate] * axes), weights, min_size=1, max_size=7)
    period = st.none() | st.integers(1, 12) | st.sampled_from(EDGES)
    return draw(st.lists(part, min_size=1, max_size=4)), draw(st.tuples(*[period] * axes))


@pytest.mark.parametrize("pairs_without_arrays", [0, 1000])
@given(sums())
def test_a_convolution_lists_every_sum(pairs_without_arrays, case):
    parts, periods = case
    expected = Counter()
    for chosen in product(*(part.items() for part in parts)):
        total = map(sum, zip(*(vector for vector, _ in chosen), strict=True))
        wrapped = tuple(x % m if m else x for x, m in zip(total, periods, strict=True))
        expected[wrapped] += prod(weight for _, weight in chosen)
    with patch.multiple(
        convolution, _PAIRS_WITHOUT_ARRAYS=pairs_without_arrays, _PAIRS_PER_CHUNK=4
    ):
        assert list(convolve(parts, periods).items()) == sorted(expected.items())


rows = st.lists(st.just(0) | weights, min_size=1, max_size=6)


@given(rows, rows)
def test_rows_convolve_without_overflow(left, right):
    expected = [0] * (len(left) + len(right) - 1)
    for (i, a), (j, b) in product(enumerate(left), enumerate(right)):
        expected[i + j] += a * b
    assert convolution.convolve_dense(left, right) == expected
    assert convolution.convolve_dense(*map(arrays.integers, (left, right))).tolist() == expected
    assert arrays.exact_sum(arrays.integers(left)) == sum(left)


@given(st.lists(st.tuples(*[st.integers(-(2**63), 2**63 - 1)] * 2), min_size=1))
def test_a_dot_product_does_not_overflow(pairs):
    assert arrays.exact_dot(*np.array(pairs).T) == sum(a * b for a, b in pairs)


@given(st.lists(st.tuples(st.integers(0, 9), weights), min_size=1), st.sampled_from([10, 2**70]))
def test_a_tally_adds_weights_by_key(entries, size):
    expected = Counter()
    tally = arrays.Tally(size, sum(weight + 1 for _, weight in entries), 10)
    with patch.object(arrays, "_MERGE_AT", 2):
        for key, weight in entries:
            tally.add(np.array([key]))
            tally.add(np.array([key]), arrays.integers([weight]))
            expected[key] += weight + 1
    assert list(zip(*tally.result(), strict=True)) == sorted(expected.items())


def test_too_many_scattered_pairs_are_refused():
    with pytest.raises(LimitError, match="pairs"):
        convolve([{(x**3,): 1 for x in range(40_000)}] * 2)


def test_chunks_come_back_in_order_with_progress():
    heard = []
    with ThreadPoolExecutor(2) as pool:
        runner = Runner(pool, lambda *progress: heard.append(progress))
        assert [x for part in runner.map(list, spans(95, 10)) for x in part] == list(range(95))
    assert heard == [(done, 10) for done in range(11)]


def test_a_dead_worker_is_a_failed_run():
    with (
        ProcessPoolExecutor(1, get_context("spawn")) as pool,
        pytest.raises(RunError, match="workers were lost"),
    ):
        list(Runner(pool).map(os._exit, [1, 1]))


def test_small_sums_need_no_numpy():
    program = """
import sys
from exact.information import chunks, convolution, counts
law = convolution.Packing([[(x,) for x in range(16)]] * 3).sum([dict.fromkeys(range(16), 1)] * 3)
assert counts.log_sum(list(law.values())) > 0 and "numpy" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_a_tally_can_be_added_to_after_its_result():
    tally = Tally(10**30, 20, 5)
    tally.add(np.array([7, 2, 7]), np.array([1, 2, 3]))
    tally.result()
    tally.add(np.array([2, 9]))
    assert [part.tolist() for part in tally.result()] == [[2, 7, 9], [3, 4, 1]]
