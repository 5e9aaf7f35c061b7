from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import integrate, stats

from floatsim.link.channel import Link
from floatsim.link.detection import detect_sum, pam_points, sum_law
from floatsim.mixtures import informations
from floatsim.sweep import generator
from pncsec import ReedSolomon, Row, Scheme, audit, message_leak, rates, simulate_link, tree_scheme


@pytest.mark.parametrize(("ma", "mb"), [(1, 8), (2, 2), (4, 16), (16, 4), (8, 8)])
def test_the_detector_picks_the_most_probable_sum(ma, mb):
    random = np.random.default_rng(0)
    received, sigma = random.uniform(-60, 60, 5000), random.uniform(0.1, 9, 5000)
    distance = (received[:, None] - pam_points(ma + mb - 1)) / sigma[:, None]
    law = np.convolve(np.ones(ma), np.ones(mb)) / (ma * mb)
    assert np.allclose(sum_law(ma, mb), law)
    assert (detect_sum(received, ma, mb, sigma) == (np.log(law) - distance**2 / 2).argmax(1)).all()


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"mismatch": 1.1},
        {"gain_a": 0.3 + 0.4j, "gain_b": -2j},
        {"channel": "rician", "gain_a": 2j},
        {"channel": "rician", "shape": 0},
        {"channel": "nakagami", "shape": 0.5},
        {"channel": "nakagami", "shape": 200},
    ],
)
def test_the_relays_error_rate_agrees_with_its_closed_form(options):
    for row in simulate_link(4, 16, [5, 20, 30], symbols=200_000, **options):
        assert (
            row["relay_error_rate_low"]
            <= row["relay_error_rate_theory"]
            <= row["relay_error_rate_high"]
        )
        assert row["bob_bit_error_rate"] <= row["bob_symbol_error_rate"]


@pytest.mark.parametrize("forward", ["sum", "modulo"])
@pytest.mark.parametrize("sizes", [(4, 16), (16, 4), (8, 8)])
def test_a_quiet_link_makes_no_error(forward, sizes):
    (row,) = simulate_link(*sizes, 90, symbols=5000, forward=forward, channel="rician", gain_a=1j)
    assert row["alice_symbol_error_rate"] == row["bob_symbol_error_rate"] == 0


def test_the_noise_convention():
    assert Link(2, 2, 20).sigma == pytest.approx(0.1 * 2**0.5)


def test_the_quadrature_agrees_with_adaptive_integration():
    signals, law, sigma = np.array([-1, 0.3, 2.5]), np.array([0.2, 0.5, 0.3]), 0.4

    def surprise(y):
        density = law @ stats.norm.pdf(y, signals, sigma)
        return -density * np.log2(density)

    expected = integrate.quad(surprise, -6, 8, limit=200)[0] - stats.norm.entropy(
        0, sigma
    ) / np.log(2)
    assert informations(signals, law[:, None], sigma)[0] == pytest.approx(expected, abs=1e-7)


def test_bounds_and_leaks_tend_to_the_exact_values():
    noisy, quiet = simulate_link(8, 32, [20, 120], symbols=1)
    exact = rates(8, 32)
    assert noisy["bound_bob"] < quiet["bound_bob"] == pytest.approx(float(exact["bound"]), abs=1e-9)
    for name in ("leak_alice", "leak_bob", "leak_coop"):
        assert 0 < noisy[name] < quiet[name] == pytest.approx(float(exact[name]), abs=1e-9)
    (off,) = simulate_link(4, 16, 120, symbols=1, mismatch=1.01)
    exact_leak = audit(tree_scheme(4, 16), "bob", gain_a="101/100").leak
    assert (off["leak_bob"], off["bound_bob"]) == pytest.approx((float(exact_leak), 0), abs=1e-9)


def test_a_code_fixes_wrong_bits_but_not_slips():
    (row,) = simulate_link(4, 16, 29, code=ReedSolomon())
    assert row["word_error_known_lengths_high"] < row["word_error_coded_low"]
    assert row["word_error_coded_high"] < row["word_error_uncoded_low"]
    assert row["word_error_coded"] <= row["word_slip_rate"]


def test_redundancy_helps_the_relay():
    scheme = tree_scheme(2, 8)
    assert message_leak(scheme, "bob", ["0", "1"], 1) == audit(scheme, "bob").leak
    assert message_leak(scheme, "bob", ["00", "11"], 2) > message_leak(scheme, "bob", ["0", "1"], 2)
    in_the_clear = Scheme([Row(0, "0"), Row(1, "1")], [Row(0)])
    assert message_leak(in_the_clear, "alice", ["000", "111"], 3) == 1


def test_the_seed_fixes_the_result_on_any_workers(cli):
    command = "simulate link --snr 20,25 --symbols 300000 --channel rician --format json"
    assert cli(command).out == cli(f"{command} --jobs 2").out != cli(f"{command} --seed 1").out
    with ThreadPoolExecutor(3) as pool:
        assert simulate_link(2, 4, [5, 9], executor=pool) == simulate_link(2, 4, [5, 9])


def test_a_dask_cluster_gives_the_same_result(cli):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "n_workers": 2, "processes": False}
    with distributed.LocalCluster(protocol="tcp://", **options) as cluster:
        for command in ("link --snr 20,25", "mimo --antennas 4x3 --trials 300", "sync --grid 2"):
            local = cli(f"simulate {command} --format json")
            remote = cli(f"simulate {command} --format json --scheduler", cluster.scheduler_address)
            assert (remote.status, remote.out) == (0, local.out)


@pytest.mark.parametrize(
    ("options", "phrase"),
    [
        ("--snr nan", "--snr"),
        ("--snr 1e999", "SNR"),
        ("--snr 0..1e9", "250"),
        ("--symbols 0", "symbols"),
        ("--ma 3", "power of two"),
        ("--gain-a 0", "gain"),
        ("--channel nakagami --shape 0.1", "shape"),
        ("--ma 2 --mb 4 --code rs", "rate of 0"),
        ("--jobs 2 --scheduler tcp://127.0.0.1:1", "not both"),
    ],
)
def test_bad_options(cli, options, phrase):
    cli(f"simulate link {options}").refused(phrase)


def test_a_long_seed_has_streams_of_its_own():
    places = [(0, 1), (2**32, 0), (2**32, 1), (2**64, 0), (0, 0, 1), (2**128, 0), (0, 0)]
    assert len({generator(*place).random() for place in places}) == len(places)
    assert generator(2**32 - 1, 3).random() == np.random.default_rng([2**32 - 1, 3]).random()
