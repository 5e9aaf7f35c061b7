"""Audits of a user's own `Scheme`, and their peers. Each returns a call that gives the leak."""

import numpy as np

from pncsec import Constellation, Row, Scheme, audit, tree_scheme

WORD_BITS, HEAVIEST = 4, 1000


def _leak(scheme, user, **options):
    """The whole audit, with the leak to as many digits as the command prints."""
    return lambda: float(audit(scheme, user, **options).leak.digits(12))


def _entropy(weights):
    chances = weights[weights > 0] / weights.sum()
    return -chances @ np.log2(chances)


def _information(table):
    return _entropy(table.sum(0)) + _entropy(table.sum(1)) - _entropy(table.ravel())


def _random_rows(size):
    """For each of two users: shuffled PAM points, words and weights."""
    random = np.random.default_rng(0)
    return [
        (
            2 * random.permutation(size) + 1 - size,
            random.integers(0, 1 << WORD_BITS, size),
            random.integers(1, HEAVIEST + 1, size),
        )
        for _ in range(2)
    ]


def random_scheme(size):
    alice, bob = (
        [Row(x, f"{word:0{WORD_BITS}b}", weight) for x, word, weight in np.transpose(own).tolist()]
        for own in _random_rows(size)
    )
    return _leak(Scheme(alice, bob), "alice")


def random_bincount(size):
    """One pass in floats over all pairs of rows."""
    (x_a, words, weights_a), (x_b, _, weights_b) = _random_rows(size)

    def work():
        cells = ((x_a + size - 1) // 2 + words * 2 * size)[:, None] + (x_b + size - 1) // 2
        weights = np.outer(weights_a.astype(float), weights_b)
        table = np.bincount(cells.ravel(), weights.ravel(), 2 * size << WORD_BITS)
        return _information(table.reshape(-1, 2 * size))

    return work


def random_fft(size):
    """The same table by Fourier transforms in floats, for sizes with too many pairs."""
    from scipy.signal import fftconvolve

    (x_a, words, weights_a), (x_b, _, weights_b) = _random_rows(size)

    def work():
        alice, bob = np.zeros((1 << WORD_BITS, size)), np.zeros((1, size))
        alice[words, (x_a + size - 1) // 2], bob[0, (x_b + size - 1) // 2] = weights_a, weights_b
        return _information(np.rint(fftconvolve(alice, bob)))

    return work


def _every_bit_secret(points, users):
    width = (len(points) - 1).bit_length()
    rows = [Row(point, f"{label:0{width}b}") for label, point in enumerate(points)]
    return _leak(Scheme.of({f"user{k}": rows for k in range(users)}), "user0")


def pam(size, users=2):
    return _every_bit_secret(Constellation.pam(size), users)


def qam(size):
    return _every_bit_secret(Constellation.qam(size), 2)


def pam_qif(size):
    """Building the channel matrix is part of the work."""
    import qif

    def work():
        channel, rows = np.zeros((size, 2 * size - 1)), np.arange(size)[:, None]
        channel[rows, rows + np.arange(size)] = 1 / size
        return qif.measure.shannon.add_leakage(np.full(size, 1 / size), channel)

    return work


def pam_floats(size, users=2, axes=1):
    """H(Y) less the entropy of the other users' sum. QAM is PAM on two axes."""

    def work():
        laws = [np.ones(1)]
        for _ in range(users):
            laws.append(np.convolve(laws[-1], np.full(size, 1 / size)))
        return axes * (_entropy(laws[-1]) - _entropy(laws[-2]))

    return work


def tree_symbols(symbols):
    return _leak(tree_scheme(4, 16), "bob", symbols=symbols)
