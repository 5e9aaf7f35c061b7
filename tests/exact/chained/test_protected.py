"""The layout of a protected frame, and the plan that chooses it."""

from fractions import Fraction
from math import comb

import numpy as np
import pytest
from scipy.stats import binom, nbinom

from exact.chained.arrays import Frames
from exact.chained.codes import ReedSolomon, StepCode
from exact.chained.planning import Planner, binomial_tail
from exact.chained.protected import Layout, ProtectedFrames
from exact.exchange.envelope import Filler
from pncsec import ChainedUser, Constellation, DeliveryError, InputError, Superposition

NONE = ReedSolomon(2, 0, 0), ReedSolomon(3, 0, 0)
CODES = ReedSolomon(2, 124, 4), ReedSolomon(3, 124, 4)
FRAMES = ProtectedFrames(
    4, 8, start=Layout(155, 5, NONE), steady=Layout(186, 2, CODES), most_frames=4
)
PARITY = 8 * 8 + 8 * 9


def test_the_key_pads_both_parities_first_and_then_both_secrets():
    key = np.random.default_rng(0).integers(2, size=PARITY + 7, dtype=np.uint8)
    alice, bob = (FRAMES.pad(user, key, 0) for user in ("alice", "bob"))
    labels = [f"{x:02b}" for x in alice.parity] + [f"{x:03b}" for x in bob.parity]
    assert "".join(map(str, [*labels, *alice.secret, *bob.secret])) == "".join(map(str, key))
    assert (alice.data_symbols, bob.data_symbols, len(alice.secret)) == (186 - 32, 186 - 24, 3)


def test_a_key_that_cannot_pad_the_parity_goes_to_a_repeated_frame():
    assert [FRAMES.copies(bits) for bits in (0, PARITY - 1, PARITY)] == [5, 5, 2]
    pad = FRAMES.pad("bob", np.zeros(PARITY - 1, np.uint8), 0)
    assert (pad.data_symbols, len(pad.parity), len(pad.secret)) == (155, 0, PARITY // 2)


def run(wrong_sums):
    """A frame for each count of wrong sums at Bob. Gives the users, and what Bob heard."""
    users, heard = [ChainedUser(FRAMES, user) for user in ("alice", "bob")], []
    filler, ones = Filler(np.random.default_rng(1).bytes), Filler(lambda count: b"\xff" * count)
    for count in wrong_sums:
        a, b = (user.send(ones, filler) for user in users)
        users[0].receive(a + b)
        a[: 9 * count : 9] ^= 1
        try:
            heard += users[1].receive(a + b).tolist()
        except DeliveryError:
            return users, None
    return users, heard


def test_errors_are_corrected_and_no_frame_is_sent_beyond_the_plan():
    (alice, bob), heard = run([0, 4, 1, 4])
    assert set(heard) == {1}
    assert alice.key_bits == bob.key_bits > PARITY
    with pytest.raises(DeliveryError, match=r"^4 frames gave too little key"):
        alice.send(None)


def test_after_a_failure_a_user_sends_nothing():
    (_, bob), heard = run([0, 9])
    assert heard is None
    with pytest.raises(InputError, match="twice"):
        bob.send(None)


@pytest.mark.parametrize("chance", [Fraction(0), Fraction(1, 97), Fraction(2, 5), Fraction(1)])
def test_the_tail_is_never_below_the_exact_sum_and_is_close_where_it_is_small(chance):
    n = 30
    for most in range(n + 2):
        terms = (comb(n, k) * chance**k * (1 - chance) ** (n - k) for k in range(most + 1, n + 1))
        exact, bound = sum(terms), binomial_tail(n, chance, most)
        assert exact <= bound <= 1
        assert exact > 1e-3 or bound <= exact * Fraction(11, 10) + Fraction(1, 2**2000)


def hop_error(copies):
    return Fraction(1, 1000 ** min(copies, 20))


def test_a_plan_for_pam_has_the_shortest_step_code_and_a_true_bound():
    plan = Planner(Frames(4, 16), 10**7).plan(hop_error)
    start, steady, frames = plan.frames.start, plan.frames.steady, plan.frames.most_frames
    assert (steady.symbols, steady.copies, frames) == (65_503, 1, 1_221)
    share, risk = 2**-40 / frames / 4, 0
    for code in steady.codes:
        assert isinstance(code, StepCode)
        steps = nbinom(2 * steady.symbols, 0.999).sf
        wrong = binom(2 * code.parity_symbols, 0.001).sf
        assert steps(code.steps) <= share < steps(code.steps - 1)
        assert wrong(code.parity_errors) <= share < wrong(code.parity_errors - 1)
        risk += steps(code.steps) + wrong(code.parity_errors)
    assert plan.failure_bound == pytest.approx(frames * risk, rel=0.02, abs=0)
    bits = 2 * steady.codes[0].parity_symbols + 4 * steady.codes[1].parity_symbols
    assert plan.parity_rate * steady.symbols == bits
    assert 1.05 * bits < 1.77 * start.symbols < 1.08 * bits
    assert bits <= 2 * start.symbols <= 2 * steady.symbols
    assert (start.copies, [code.parity_symbols for code in start.codes]) == (7, [0, 0])


def test_a_plan_for_qam_has_the_shortest_reed_solomon_code_and_a_true_bound():
    qam = Constellation.qam(16)
    frames = Frames(16, 16, superposition=Superposition(qam, qam))
    plan = Planner(frames, 0, Fraction(1, 10**6)).plan(hop_error)
    (code, _), frames = plan.frames.steady.codes, plan.frames.most_frames
    tail = binom(2 * plan.frames.steady.symbols, 0.001).sf
    assert tail(code.errors) <= 1e-6 / frames / 2 < tail(code.errors - 1)
    assert plan.failure_bound == pytest.approx(2 * frames * tail(code.errors), rel=0.02, abs=0)
    assert plan.frames.superposition.alice == qam


def test_a_worse_link_is_repeated_and_a_hopeless_one_has_no_plan():
    planner = Planner(Frames(4, 16), 10**7)

    def copies(enough):
        plan = planner.plan(lambda r: hop_error(r - enough + 1) if r >= enough else Fraction(1, 20))
        return plan and plan.frames.steady.copies

    assert [copies(enough) for enough in (2, 8, 9)] == [2, 8, None]
    assert planner.plan(lambda _: Fraction(1, 1000)) is None


def test_a_clean_link_still_has_a_code_that_notices_a_ruined_frame():
    frames = Planner(Frames(4, 16), 0).plan(lambda _: Fraction(0)).frames
    assert (frames.start.copies, [code.steps for code in frames.steady.codes]) == (1, [16, 16])


def test_a_plan_tells_only_the_order_of_magnitude_of_the_files():
    first, second = (Planner(Frames(4, 16), bits).plan(hop_error) for bits in (2**23, 2**24 - 1))
    assert first == second
