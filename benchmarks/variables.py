"""Workloads that are stated in variables. Each returns the call to time, as in workloads.py.

The call builds its variables afresh, so that nothing is remembered from an earlier run.
"""

import operator
from functools import partial
from itertools import combinations

import numpy as np

from pncsec import Constellation, Joint, uniform

SIDE, PRIME = 2**13, 2**61 - 1


def _entropy(counts):
    chances = counts[counts > 0] / counts.sum()
    return -chances @ np.log2(chances)


def _information_by_row(labels):
    cells = 64 * np.arange(SIDE)[:, None] + labels
    table = np.bincount(cells.ravel(), minlength=64 * SIDE).reshape(SIDE, 64)
    return _entropy(table.sum(0)) + _entropy(table.sum(1)) - _entropy(table.ravel())


def _mixed(x):
    return (x * x >> 7 ^ x) % 251


def map_arithmetic():
    """A function of one source with 2^26 values."""
    return lambda: float(Joint.of(Y=uniform(range(SIDE**2)).map(_mixed)).entropy("Y"))


def map_arithmetic_numpy():
    return lambda: _entropy(np.bincount(_mixed(np.arange(SIDE**2))))


def map_python():
    """A function that cannot run on arrays, and so is called for each of 2^22 values."""
    return lambda: float(Joint.of(Y=uniform(range(2**22)).map(int.bit_count)).entropy("Y"))


def map_python_numpy():
    return lambda: _entropy(np.bincount(np.bitwise_count(np.arange(2**22))))


def _labels():
    return np.random.default_rng(0).integers(0, 64, SIDE - 1)


def map_table():
    """I(A; Y) for an arbitrary function of a product of two sources, on 2^26 outcomes."""
    labels = _labels().tolist()

    def work():
        a, b = uniform(range(SIDE)), uniform(range(SIDE))
        y = ((a * b + b * b) % (SIDE - 1)).map(lambda value: labels[value])
        return float(Joint.of(A=a, Y=y).mutual_information("A", "Y"))

    return work


def map_table_numpy():
    labels = _labels()

    def work():
        a, b = np.arange(SIDE)[:, None], np.arange(SIDE)
        return _information_by_row(labels[(a * b + b * b) % (SIDE - 1)])

    return work


def _random_table():
    return np.random.default_rng(0).integers(0, 64, (SIDE, SIDE), dtype=np.uint8)


def map_random():
    """I(A; Y), where Y is drawn at random for each of the 2^26 pairs."""
    table = _random_table()

    def work():
        a, b = uniform(range(SIDE)), uniform(range(SIDE))
        y = a.map(lambda i, j: table[i, j], b)
        return float(Joint.of(A=a, Y=y).mutual_information("A", "Y"))

    return work


def map_random_numpy():
    table = _random_table()
    return lambda: _information_by_row(table)


def _first_users_leak(points, users):
    symbols = [uniform(points) for _ in range(users)]
    return float(Joint.of(A=symbols[0], Y=sum(symbols)).mutual_information("A", "Y"))


def many_users():
    return lambda: _first_users_leak(Constellation.pam(4), 100)


def _pam_leak_in_floats(size, users):
    others = np.ones(1)
    for _ in range(users - 1):
        others = np.convolve(others, np.ones(size))
    return _entropy(np.convolve(others, np.ones(size))) - _entropy(others)


def many_users_numpy():
    return lambda: _pam_leak_in_floats(4, 100)


def qam():
    return lambda: _first_users_leak(Constellation.qam(4096), 2)


def qam_numpy():
    """Square QAM is PAM on each axis. The engine is not told so."""
    return lambda: 2 * _pam_leak_in_floats(64, 2)


def shamir():
    """The worst leak of two shares, and of three."""

    def work():
        s, r, t = (uniform(range(PRIME)) for _ in range(3))
        shares = {f"S{x}": (s + x * r + x * x * t) % PRIME for x in range(1, 6)}
        law = Joint.of(S=s, **shares)
        return np.array([float(law.worst_subset("S", list(shares), k).leak) for k in (2, 3)])

    return work


def shamir_sympy():
    from sympy import GF
    from sympy.polys.matrices import DomainMatrix

    def rank(points, powers):
        return DomainMatrix.from_list([[x**k for k in powers] for x in points], GF(PRIME)).rank()

    def worst(size):
        subsets = combinations(range(1, 6), size)
        return max(rank(points, (0, 1, 2)) - rank(points, (1, 2)) for points in subsets)

    return lambda: np.array([worst(2), worst(3)]) * np.log2(PRIME)


def _leak(secret, *seen):
    names = {f"Y{place}": variable for place, variable in enumerate(seen)}
    return float(Joint.of(names, S=secret).mutual_information("S", list(names)))


def _leak_of_first_axis(labels):
    """I(first index; label), for equally likely entries whose labels are small whole numbers."""
    rows, size = labels.reshape(len(labels), -1), int(labels.max()) + 1
    given = np.mean([_entropy(np.bincount(row)) for row in rows])
    return _entropy(np.bincount(rows.ravel(), minlength=size)) - given


def roots():
    """Two users on 256-PAM, with the gain √2, modulo 16."""

    def work():
        a, b = (uniform(Constellation.pam(256)) for _ in range(2))
        return _leak(a, (a + b * "sqrt(2)") % 16)

    return work


def roots_numpy():
    def work():
        points = np.arange(-255, 256, 2)
        sums = ((points[:, None] + points * np.sqrt(2)) % 16).round(7)
        return _leak_of_first_axis(np.unique(sums, return_inverse=True)[1].reshape(sums.shape))

    return work


def xor(size=SIDE):
    """A one-time pad on 13 bits."""

    def work():
        s, k = uniform(range(size)), uniform(range(size))
        return _leak(s, s.map(operator.xor, k))

    return work


def xor_numpy(size=SIDE):
    words = np.arange(size)
    return lambda: _leak_of_first_axis(words[:, None] ^ words)


def xor_uneven():
    """8,000 values are no whole number of bits, so no rank applies."""
    return xor(8000)


def xor_uneven_numpy():
    return xor_numpy(8000)


def _box():
    return np.random.default_rng(0).permutation(256).astype(np.uint8)


def sbox():
    """What the third share of a byte tells, if each mask goes through an S-box that is `bytes`."""
    box = bytes(_box())

    def work():
        s, m, n = (uniform(range(256)) for _ in range(3))
        return _leak(s, s.map(lambda s, m, n: box[s ^ m] ^ box[m ^ n] ^ box[n], m, n))

    return work


def sbox_numpy():
    box, (s, m, n) = _box(), np.ogrid[:256, :256, :256]
    return lambda: _leak_of_first_axis(box[s ^ m] ^ box[m ^ n] ^ box[n])


def _products():
    """The multiplication table of the field of AES."""
    table, a, b = np.zeros((256, 256), int), np.arange(256)[:, None], np.arange(256)
    for place in range(8):
        table ^= a * (b >> place & 1)
        a = a << 1 ^ 0x11B * (a >> 7)
    return table.astype(np.uint8)


def _share(times, x, s, r, t):
    return times[x, times[x, t] ^ r] ^ s


def shamir_table():
    """Two of Shamir's shares in GF(256), by a two-dimensional table."""
    times = _products()

    def work():
        s, r, t = (uniform(range(256)) for _ in range(3))
        return _leak(s, *(s.map(partial(_share, times, x), r, t) for x in (2, 3)))

    return work


def shamir_table_numpy():
    times, draws = _products(), np.ogrid[:256, :256, :256]
    return lambda: _leak_of_first_axis(256 * _share(times, 2, *draws) + _share(times, 3, *draws))
