"""Audits of a user's own `Scheme`, and their peers. Each returns a call that gives the leak."""

from math import isqrt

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


def _every_bit_secret(points, users, audited="user0"):
    width = (len(points) - 1).bit_length()
    rows = [Row(point, f"{label:0{width}b}") for label, point in enumerate(points)]
    return _leak(Scheme.of({f"user{k}": rows for k in range(users)}), audited)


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


def psk_joint(size):
    return _every_bit_secret(Constellation.psk(size), 3, "joint")


def psk_joint_floats(size):
    """Every bit is secret, so the leak is H(Y). Sums count as equal if nine decimals are."""

    def work():
        points = np.exp(2j * np.pi * np.arange(size) / size)
        sums = np.add.outer(np.add.outer(points, points), points)
        return _entropy(np.unique(sums.round(9), return_counts=True)[1])

    return work


def _shaped_qam(size):
    """Shuffled 2-bit words, and Maxwell-Boltzmann weights typed with eight decimals."""
    points = list(Constellation.qam(size))
    weights = [f"{np.exp(-float(x.real**2 + x.imag**2) / 100):.8f}" for x in points]
    # One index holds both axes, with room for the sum on each.
    places = np.add.outer(2 * isqrt(size) * np.arange(isqrt(size)), np.arange(isqrt(size)))
    return points, places.ravel(), _shuffled_words(size, 2), weights, None


def _shuffled_pam(size):
    return Constellation.pam(size), np.arange(size), _shuffled_words(size, 4), [1] * size, None


def _pad(size):
    return range(size), np.arange(size), np.arange(size), [1] * size, size


def _shuffled_words(size, bits):
    return np.random.default_rng(0).permutation(size) % (1 << bits)


_KINDS = {"QAM": _shaped_qam, "PAM": _shuffled_pam, "pad": _pad}
"""Each gives the points, indices that add as they do, the words, the weights and any modulus."""


def two_symbols(kind, size):
    points, _, words, weights, modulus = _KINDS[kind](size)
    width = int(words.max()).bit_length()
    rows = list(map(Row, points, (f"{word:0{width}b}" for word in words), weights))
    return _leak(Scheme(rows, rows), "alice", symbols=2, modulus=modulus)


def two_symbols_floats(kind, size):
    """Twice the leak of one symbol. It finds no total variation, guess or witness."""
    _, places, words, weights, modulus = _KINDS[kind](size)
    chances, width = np.array(weights, float), 2 * places.max() + 1

    def work():
        sums = np.add.outer(places, places) % (modulus or width)
        cells, both = words[:, None] * width + sums, np.outer(chances, chances)
        table = np.bincount(cells.ravel(), both.ravel(), (words.max() + 1) * width)
        return 2 * _information(table.reshape(-1, width))

    return work
