"""Any scheme's leak under noise, held to direct integration and to the exact audit."""

from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy import integrate, stats

from pncsec import (
    Constellation,
    InputError,
    LimitError,
    Row,
    Scheme,
    coop_scheme,
    simulate_leak,
    simulate_link,
    tree_scheme,
    write_scheme,
)


def labelled(points, users=("alice", "bob")):
    rows = [Row(point, message=index) for index, point in enumerate(points)]
    return Scheme.of(dict.fromkeys(users, rows))


def leak(scheme, **options):
    (row,) = simulate_leak(scheme, users="alice", **options)
    return row["leak"]


def test_the_leak_is_the_integral_in_its_definition():
    alice, bob = [Row(-1, "0", 1), Row(2, "0", 2), Row(1, "1", 2)], [Row(0, weight=3), Row("1/2")]

    def density(z):
        joint = np.zeros(2)
        for a, b in product(alice, bob):
            bell = stats.norm.pdf(z, float(a.point + b.point), 0.6)
            joint[int(a.secret)] += float(a.weight * b.weight) / 20 * bell
        return joint @ np.log2(joint / joint.sum() / [0.6, 0.4])

    expected = integrate.quad(density, -7, 8)[0]
    assert leak(Scheme(alice, bob), sigma=0.6, reading="word") == pytest.approx(expected, abs=1e-7)


UNEVEN = [Row(0, "0", 2), Row(1, "10"), Row(1, ""), Row(3, "111", 3)]
CASES = [
    (tree_scheme(4, 16), {}),
    (coop_scheme(4, 8), {"gains": {"alice": "1+1j"}}),
    (coop_scheme(4, 8), {"colluding": ["bob"]}),
    (Scheme.of({"a": UNEVEN, "b": UNEVEN, "c": UNEVEN}), {"colluding": ["c"]}),
    (labelled(Constellation.psk(8)), {}),
    (labelled(product((0, "sqrt(2)"), repeat=3), "abc"), {"samples": 200}),
]


@pytest.mark.parametrize("reading", ["stream", "word", "given-length"])
@pytest.mark.parametrize(("scheme", "options"), CASES)
def test_the_leak_tends_to_the_exact_one(scheme, options, reading):
    users = [next(iter(scheme.users)), "joint"]
    for row in simulate_leak(scheme, sigma=[1e-3, 0], users=users, reading=reading, **options):
        assert row["leak"] == pytest.approx(float(row["exact_leak"]), abs=1e-7)


def test_independent_axes_add_up_at_the_same_snr():
    pam = Constellation.pam(4)
    one = leak(labelled(pam), snr_db=12)
    turned = Constellation.qam(16).scaled("exp(2*pi*i/5)/sqrt(10)")
    assert leak(labelled(turned), snr_db=12) == pytest.approx(2 * one, abs=1e-6)
    assert leak(labelled(product(pam, pam)), snr_db=12) == pytest.approx(2 * one, abs=1e-6)
    (row,) = simulate_leak(labelled(product(pam, repeat=3)), 12, users="alice")
    assert row["method"] == "monte-carlo"
    assert row["leak_low"] < 3 * one < row["leak_high"] < row["leak_low"] + 0.1


def test_the_link_and_the_scheme_agree():
    (link,) = simulate_link(4, 16, 25, symbols=1)
    (row,) = simulate_leak(tree_scheme(4, 16), 25, users="bob")
    assert row["leak"] == pytest.approx(link["leak_bob"])
    assert row["sigma"] == pytest.approx((90 / 10**2.5) ** 0.5)


def test_a_seed_fixes_the_result_on_any_workers():
    scheme = labelled(product((0, 1), repeat=3))
    with ThreadPoolExecutor(2) as pool:
        assert leak(scheme, sigma=0.5, executor=pool) == leak(scheme, sigma=0.5)
    assert leak(scheme, sigma=0.5, seed=1) != leak(scheme, sigma=0.5)


def test_noise_below_the_reach_of_floats_is_refused():
    scheme, gains = labelled([0, 1]), {"alice": 1 + Fraction(1, 10**20)}
    assert leak(scheme, sigma=1e-6, gains=gains) == pytest.approx(0.5)
    with pytest.raises(LimitError, match="too close for floats"):
        leak(scheme, sigma=1e-30, gains=gains)
    with pytest.raises(InputError, match="either"):
        leak(scheme)


def test_the_command(cli, tmp_path):
    write_scheme(labelled([-1, 1]), path := tmp_path / "s.csv")
    found = cli("simulate leak --snr 0,60 --format json", path).json
    assert [(row["snr_db"], row["user"]) for row in found["rows"]] == [
        *product((0, 60), ("alice", "bob"))
    ]
    assert found["rows"][0]["sigma"] == pytest.approx(2**0.5)
    assert found["rows"][-1]["leak"] == pytest.approx(0.5)
    assert "standard deviation" in found["notes"][0]
    assert "quadrature" in cli("simulate leak --sigma 0.1 --gain bob=2", path).out
    cli("simulate leak", path).refused("--snr", "--sigma")
    cli("simulate leak --sigma -1", path).refused("sigma")
    cli("simulate leak --snr 3 --user alise", path).refused("did you mean alice")
