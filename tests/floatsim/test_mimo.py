import numpy as np
import pytest
from scipy.linalg import null_space

from floatsim.link.detection import pam_points, sum_law
from floatsim.mimo.simulation import pam_performance, random_channels
from floatsim.mixtures import informations
from pncsec import InputError, MimoChannel, simulate_mimo

ANTENNAS = [(1, 1), (3, 2), (5, 3), (4, 3), (3, 3), (6, 5)]


def channels(m, n, count=300):
    return random_channels(m, n, count, np.random.default_rng(m + 10 * n))


@pytest.mark.parametrize("snr", [-60, -10, 10, 35, 60])
@pytest.mark.parametrize(("m", "n"), ANTENNAS)
def test_precoders_align_within_the_power_and_the_optimum_is_certified(m, n, snr):
    channel = channels(m, n)
    best, all_on = channel.optimal(snr), channel.optimal(snr, all_streams=True)
    others = [channel.zero_forcing(snr), channel.descent(snr), all_on]
    for found in [best, *others, *([channel.inverse(snr)] if m == n else [])]:
        effective = channel.h_a @ found.g_a
        assert abs(effective - channel.h_b @ found.g_b).max() < 1e-10
        powers = [np.linalg.norm(g, axis=(1, 2)) ** 2 for g in (found.g_a, found.g_b)]
        assert abs(np.maximum(*powers) - n).max() < 1e-10
        gains = np.linalg.svd(effective, compute_uv=False) ** 2
        assert np.allclose(np.log2(1 + 10 ** (snr / 10) * gains).sum(1), found.capacity, atol=1e-8)
        assert (np.linalg.matrix_rank(effective) == found.rank).all()
        assert (found.capacity <= best.capacity + 1e-8).all()
    assert max(best.duality_gap.max(), all_on.duality_gap.max()) < 1e-8
    assert (all_on.rank == 2 * n - m).all()


@pytest.mark.parametrize(("m", "n"), [(4, 3), (3, 3)])
def test_the_optimum_agrees_with_cvxpy(m, n):
    cp = pytest.importorskip("cvxpy")
    channel = channels(m, n, 4)
    for h_a, h_b in zip(channel.h_a, channel.h_b, strict=True):
        e_a, e_b = np.split(null_space(np.hstack([h_a, -h_b])), 2)
        q, seen = cp.Variable((2 * n - m,) * 2, hermitian=True), h_a @ e_a
        limits = [cp.real(cp.trace(e.conj().T @ e @ q)) <= n for e in (e_a, e_b)]
        capacity = cp.log_det(np.eye(m) + 10 * seen @ q @ seen.conj().T) / np.log(2)
        value = cp.Problem(cp.Maximize(capacity), [q >> 0, *limits]).solve(cp.CLARABEL)
        assert MimoChannel(h_a, h_b).optimal(10).capacity == pytest.approx(value, abs=1e-4)


def test_reference_means():
    rows = simulate_mimo([(3, 2), (4, 3), (3, 3)], 10, trials=4000, sizes=None)
    found = [row[name] for row in rows for name in ("zero_forcing", "descent", "optimal")]
    assert found == pytest.approx([2.95, 2.95, 2.95, 5.27, 5.36, 5.48, 5.97, 6.38, 6.57], abs=0.1)
    assert rows[2]["inverse"] == pytest.approx(3.24, abs=0.1)


def test_pam_information_on_parallel_streams_agrees_with_quadrature():
    effective = np.broadcast_to(np.diag([1j, 0.5]), (5000, 2, 2))
    sampled, _ = pam_performance(effective, 2, 4, 8, np.random.default_rng(0))
    sigma = (6 / 10**0.8 / 2) ** 0.5  # half of the complex noise lies along the signal
    expected = sum(informations(g * pam_points(5), sum_law(2, 4)[:, None], sigma) for g in (1, 0.5))
    assert sampled.mean() == pytest.approx(expected[0], abs=0.03)


@pytest.mark.parametrize(
    ("h_a", "h_b", "phrase"),
    [
        ([[1, 2], [2, 4]], np.eye(2), "H_A is rank-deficient"),
        (np.eye(2), [[1, np.nan], [0, 1]], "not finite"),
        (np.eye(3)[:, :2], np.eye(3)[:, :2], r"\[H_A, H_B\] is rank-deficient"),
        (np.ones((4, 2)), np.ones((4, 2)), "cannot be aligned"),
        (np.eye(2), np.eye(3), "shape"),
        ("text", np.eye(2), "numbers"),
    ],
)
def test_bad_channels(h_a, h_b, phrase):
    with pytest.raises(InputError, match=phrase):
        MimoChannel(h_a, h_b)


def test_the_command(cli):
    (row,) = cli(
        "simulate mimo --antennas 4x3 --snr -5 --trials 50 --all-streams --format json"
    ).json["rows"]
    assert (row["optimal_rank"], row["inverse"], row["max_duality_gap"] < 1e-8) == (2, None, True)
    cli("simulate mimo --antennas 4x2").refused("N <= M < 2N")
    cli("simulate mimo --antennas four").refused("4x3")


@pytest.mark.parametrize("kind", [np.complex64, np.complex128, np.float32])
def test_a_channel_of_rank_one_is_refused_at_any_precision(kind):
    column, row = np.random.default_rng(1).normal(size=(2, 2))
    full = np.array([[1, 0.3], [0.2, 1e-3]], dtype=kind)
    with pytest.raises(InputError, match="H_B is rank-deficient"):
        MimoChannel(full, np.outer(column, row).astype(kind))
    assert MimoChannel(full, full.T).streams == 2
