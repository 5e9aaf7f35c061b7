"""Each code corrects all that it promises, by listing the errors, and refuses far more."""

from contextlib import suppress
from itertools import combinations, combinations_with_replacement, islice, product

import numpy as np
import pytest

from exact.chained.codes import PrimeReedSolomon, StepCode
from pncsec import DeliveryError


def word_of(code, data):
    word = np.concatenate([data, code.parity(np.array(data))])
    assert len(word) == len(data) + code.parity_symbols
    assert not (word >> code.width).any()
    return word


@pytest.mark.parametrize(("width", "symbols", "errors"), [(1, 5, 2), (2, 3, 1), (3, 9, 1)])
def test_reed_solomon_corrects_every_pattern_of_wrong_labels(width, symbols, errors):
    code = PrimeReedSolomon(width, symbols, errors)
    word = word_of(code, np.random.default_rng(0).integers(1 << width, size=symbols))
    for places in combinations(range(len(word)), errors):
        for labels in product(range(1 << width), repeat=errors):
            heard = word.copy()
            heard[list(places)] = labels
            assert code.correct(heard).tolist() == word.tolist()


@pytest.mark.parametrize("steps", [1, 2, 3, 4])
def test_the_step_code_corrects_every_pattern_of_steps(steps):
    code = StepCode(4, 3, steps, 1)
    word = word_of(code, [4, 9, 11])
    moves = [(0, 0), *product(range(3), (-1, 1))]
    for number, pattern in enumerate(combinations_with_replacement(moves, steps)):
        heard = word.copy()
        heard[3 + number % code.parity_symbols] ^= 1 + number % 15
        for place, step in pattern:
            heard[place] += step
        assert code.correct(heard).tolist() == word.tolist()


@pytest.mark.parametrize("width", [1, 3, 4, 11, 16])
def test_long_words_at_the_limit_and_past_it(width):
    random = np.random.default_rng(width)
    for code in (PrimeReedSolomon(width, 4_500, 20), StepCode(width, 4_500, 20, 0)):
        word = word_of(code, random.integers(1 << width, size=4_497))
        places, heard = np.linspace(0, 4_496, 21).astype(int), word.copy()
        heard[places[1:]] ^= 1
        assert (code.correct(heard) == word).all()
        heard[places[0]] ^= 1
        for ruined in (heard, random.integers(1 << width, size=len(word))):
            with pytest.raises(DeliveryError, match=r"^a frame had more errors than"):
                code.correct(ruined)


@pytest.mark.parametrize("code", [PrimeReedSolomon(1, 3, 1), PrimeReedSolomon(2, 1, 1)])
def test_whatever_is_heard_the_answer_is_a_refusal_or_a_codeword(code):
    for heard in product(range(1 << code.width), repeat=code.symbols + code.parity_symbols):
        with suppress(DeliveryError):
            word = code.correct(np.array(heard))
            assert word.tolist() == word_of(code, word[: code.symbols]).tolist()


@pytest.mark.parametrize("steps", [2, 3])
def test_whatever_the_checks_are_the_answer_is_a_refusal_or_a_near_codeword(steps):
    code, data = StepCode(3, 6, steps, 0), [3, 4, 7, 0, 4, 3]
    for checks in islice(product(range(7), repeat=steps + 1), 0, None, 2 * steps - 3):
        with suppress(DeliveryError):
            word = code.correct(np.array([*data, *checks]))
            assert word.tolist() == word_of(code, word[:6]).tolist()
            assert abs(word[:6] - data).sum() <= steps


def test_each_field_is_the_smallest_that_holds_the_word():
    # 12 elements fit modulo 13, and then 13 need three symbols for each check.
    assert [PrimeReedSolomon(2, symbols, 1).parity_symbols for symbols in (10, 11)] == [4, 6]
    # Four checks modulo 7, and then modulo 11.
    assert [StepCode(1, symbols, 3, 0).parity_symbols for symbols in (6, 7)] == [12, 16]


def test_steps_cost_half_the_parity():
    # 16 bits for each check modulo a prime just below 2^16.
    assert PrimeReedSolomon(4, 65_503, 200).parity_symbols * 4 == 400 * 16
    assert StepCode(4, 65_503, 200, 0).parity_symbols * 4 == 201 * 16


def test_a_code_for_no_errors_has_no_parity():
    code, data = PrimeReedSolomon(2, 3, 0), np.array([3, 0, 1])
    assert code.correct(word_of(code, data)).tolist() == [3, 0, 1]
