"""What is timed. Each function prepares its input, and returns the call to time.

That call returns a number or an array, so that the two sides can be compared.
"""

import filecmp
import subprocess
import sys
from collections import Counter
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import pncsec

CHANNELS, PEER_CHANNELS = 1000, 40
SYMBOLS, SIGMA = 2_000_000, 0.5


def leak(ma, mb):
    paper_leak = pncsec.paper_leak

    def work():
        value = paper_leak("bob", ma, mb)
        value.coefficients()  # the exact form, and not only the digits
        return float(value)

    return work


def _joint_table(ma, mb):
    """Weights of (y, the first m_A bits of Bob's queue), which sum to M_A²·M_B."""
    encoder, table = pncsec.TreeEncoder(ma, mb, "bob"), Counter()
    for x_b in range(1 - mb, mb, 2):
        word = encoder.decode(x_b).secret
        width = ma >> len(word)
        for queue in range(int(word or "0", 2) * width, (int(word or "0", 2) + 1) * width):
            for x_a in range(1 - ma, ma, 2):
                table[x_a + x_b, queue] += 1 << len(word)
    return table


def dit_floats(ma, mb, loaded=False):
    """From the table's outcomes and probabilities or, if `loaded`, from dit's own object."""
    import dit

    table = _joint_table(ma, mb)
    load = partial(dit.Distribution, list(table), [n / (ma * ma * mb) for n in table.values()])
    joint = load() if loaded else None
    return lambda: float(dit.shannon.mutual_information(joint if loaded else load(), [0], [1]))


def dit_symbolic(ma, mb):
    import dit
    import sympy
    from dit.symbolic import symbolic_distribution

    table = _joint_table(ma, mb)
    chances = [sympy.Rational(weight, ma * ma * mb) for weight in table.values()]
    joint = symbolic_distribution(list(table), chances)
    return lambda: float(dit.shannon.mutual_information(joint, [0], [1]))


def _dense_table():
    return np.random.default_rng(0).integers(0, 1000, (2000, 2500))


def dense_exact():
    table = _dense_table()

    def work():
        value = pncsec.mutual_information(table)
        value.coefficients()
        return float(value)

    return work


def dense_scipy():
    from scipy.stats import entropy

    table = _dense_table()
    return lambda: (
        entropy(table.sum(0), base=2)
        + entropy(table.sum(1), base=2)
        - entropy(table.ravel(), base=2)
    )


def _fingerprint(coefficients):
    return np.array([float(coefficients[prime]) for prime in (2, 3, 5, 4093)])


def bound_form(ma):
    return lambda: _fingerprint(pncsec.rates(ma, 4 * ma, ["bound"])["bound"].coefficients())


def bound_factorint(ma):
    import sympy
    from sympy.core.cache import clear_cache

    mb = 4 * ma

    def work():
        clear_cache()
        sympy.factor_cache.cache_clear()
        total = sympy.Rational(mb - ma + 1, mb) * (ma.bit_length() - 1) * sympy.log(2)
        total += sympy.Add(
            *(
                sympy.Rational(2 * a * power, ma * mb) * sympy.log(prime)
                for a in range(2, ma)
                for prime, power in sympy.factorint(a).items()
            )
        )
        return _fingerprint({log.args[0]: c for log, c in total.as_coefficients_dict().items()})

    return work


def _channels():
    parts = np.random.default_rng(0).standard_normal((2, 2, CHANNELS, 3, 3))
    return (parts[0] + 1j * parts[1]) / 6**0.5


def precoders():
    (h_a, h_b), build = _channels(), pncsec.MimoChannel
    return lambda: build(h_a, h_b).optimal(10).capacity[:PEER_CHANNELS]


def precoders_cvxpy():
    import cvxpy as cp
    from scipy.linalg import null_space

    def solve(h_a, h_b):
        e_a, e_b = np.split(null_space(np.hstack([h_a, -h_b])), 2)
        q, seen = cp.Variable((3, 3), hermitian=True), h_a @ e_a
        limits = [cp.real(cp.trace(e.conj().T @ e @ q)) <= 3 for e in (e_a, e_b)]
        capacity = cp.log_det(np.eye(3) + 10 * seen @ q @ seen.conj().T) / np.log(2)
        return cp.Problem(cp.Maximize(capacity), [q >> 0, *limits]).solve(cp.CLARABEL)

    h_a, h_b = _channels()[:, :PEER_CHANNELS]
    return lambda: np.array(list(map(solve, h_a, h_b)))


def _labels():
    return np.random.default_rng(0).integers(0, 16, SYMBOLS)


def pam():
    from floatsim.link.detection import add_noise, modulate, nearest

    labels, random = _labels(), np.random.default_rng(1)
    return lambda: np.mean(nearest(add_noise(modulate(labels, 16), SIGMA, random), 16) != labels)


def pam_komm():
    import komm

    labels, points = _labels(), komm.PAMConstellation(16)
    channel = komm.GaussianChannel(SIGMA**2, np.random.default_rng(2))
    return lambda: np.mean(
        points.closest_indices(channel.transmit(points.indices_to_symbols(labels))) != labels
    )


def command(line):
    program = [Path(sys.executable).with_name("pncsec"), *line.split()]
    return lambda: subprocess.run(program, capture_output=True, check=False).returncode > 1


def import_numpy():
    return lambda: subprocess.run([sys.executable, "-c", "import numpy"], check=False).returncode


def exchange(megabytes, snr_db=None):
    folder = TemporaryDirectory()
    files = [Path(folder.name, name) for name in "ab"]
    for path in files:
        with path.open("wb") as file:
            for _ in range(megabytes // 2):
                file.write(np.random.default_rng().bytes(10**6))
    exchange_files = pncsec.exchange_files

    def work():
        result = exchange_files(*files, folder.name, snr_db=snr_db)
        assert filecmp.cmp(result.at_bob, files[0], shallow=False)
        return result.at_alice.stat().st_size

    return work
