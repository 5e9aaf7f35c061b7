"""The layout of a protected frame, and the plan that chooses it."""

from dataclasses import replace
from fractions import Fraction
from math import ceil, comb, isqrt

import numpy as np
import pytest
from scipy.stats import binom, nbinom

from exact.chained import planning
from exact.chained.arrays import Frames
from exact.chained.codes import PrimeReedSolomon, StepCode
from exact.chained.planning import Planner, binomial_tail
from exact.chained.protected import FrameLayout, ProtectedFrames
from exact.exchange.envelope import Filler
from pncsec import ChainedUser, Constellation, DeliveryError, InputError, Superposition

NONE = PrimeReedSolomon(2, 0, 0), PrimeReedSolomon(3, 0, 0)
CODES = PrimeReedSolomon(2, 124, 4), PrimeReedSolomon(3, 124, 4)
FRAMES = ProtectedFrames(
    4, 8, start=FrameLayout(155, 5, NONE), steady=FrameLayout(186, 2, CODES), most_frames=4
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


def run(wrong_sums, frames=FRAMES):
    """A frame for each count of wrong sums at Bob. Gives the users, and what Bob heard."""
    users, heard = [ChainedUser(frames, user) for user in ("alice", "bob")], []
    filler, ones = Filler(np.random.default_rng(1).bytes), Filler(lambda count: b"\xff" * count)
    for count in wrong_sums:
        a, b = (user.send(ones, filler) for user in users)
        users[0].receive(a + b)
        a[: 9 * count : 9] ^= 1
        # One of the wrong sums is impossible.
        a[:1] += 4 * bool(count)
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


def test_listed_constellations_give_the_run_of_the_pam_that_they_shift():
    pair = Superposition(Constellation(range(4)), Constellation(range(8)))
    assert run([0, 0, 0], replace(FRAMES, superposition=pair))[1] == run([0, 0, 0])[1] != []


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
    # Four standard deviations to spare, at R̂ - 2/L bits per symbol, in whole blocks.
    assert start.symbols == ceil((bits + 4 * isqrt(2 * bits)) / (1.836090234 - 2 / 31) / 31) * 31
    assert (plan.frames.ma, plan.frames.mb) == (4, 16)
    assert bits <= 2 * start.symbols <= 2 * steady.symbols
    assert (start.copies, [code.parity_symbols for code in start.codes]) == (7, [0, 0])


def test_the_steps_have_a_quarter_of_a_frames_share():
    planner = Planner(Frames(4, 16), 0)
    for q in (Fraction(1, n) for n in range(300, 900, 100)):
        steady = planner.plan(lambda r, q=q: q ** min(r, 20)).frames.steady
        tail, steps = nbinom(2 * steady.symbols, float(1 - q)).sf, steady.codes[0].steps
        assert tail(steps) <= 2**-40 / planner.most_frames / 4 < 1.02 * tail(steps - 1)


def test_a_plan_for_qam_has_the_shortest_reed_solomon_code_and_a_true_bound():
    qam = Constellation.qam(16)
    frames = Frames(16, 16, superposition=Superposition(qam, qam))
    plan = Planner(frames, 0, Fraction(1, 10**6)).plan(hop_error)
    (code, _), frames = plan.frames.steady.codes, plan.frames.most_frames
    tail = binom(2 * plan.frames.steady.symbols, 0.001).sf
    assert tail(code.errors) <= 1e-6 / frames / 2 < tail(code.errors - 1)
    assert plan.failure_bound == pytest.approx(2 * frames * tail(code.errors), rel=0.02, abs=0)
    assert (plan.frames.superposition.alice, plan.frames.steady.copies) == (qam, 1)
    assert Planner(plan.frames, 0).rate == Fraction("2.688721875541") - Fraction(2, 15)


def test_a_worse_link_is_repeated_and_a_hopeless_one_has_no_plan():
    planner = Planner(Frames(4, 16), 10**7)

    def copies(enough):
        plan = planner.plan(lambda r: hop_error(r - enough + 1) if r >= enough else Fraction(1, 20))
        return plan and plan.frames.steady.copies

    assert [copies(enough) for enough in (2, 8, 9)] == [2, 8, None]
    assert planner.plan(lambda _: Fraction(1, 1000)) is None


@pytest.mark.parametrize(
    ("errors", "copies"),
    [
        ((0.005, 1e-9), 1),
        ((0.01, 0.01), 1),
        ((0.012, 1e-9), 2),
        ((1, 0.005, 1e-9), 2),
        ((1, 0.008, 1e-9), 3),
    ],
)
def test_repeating_is_chosen_just_when_it_is_faster(errors, copies):
    def error(r):
        return Fraction(errors[r - 1] if r <= len(errors) else 0)

    assert Planner(Frames(4, 16), 0).plan(error).frames.steady.copies == copies


def test_parity_may_take_three_quarters_of_the_key():
    planner = Planner(Frames(4, 16), 0)
    slow, none = (
        planner.plan(lambda r, q=q: Fraction(q if r <= 8 else 0)) for q in (0.0105, 0.0135)
    )
    assert (0.6 < slow.parity_rate / planner.rate <= 0.75, none) == (True, None)


@pytest.mark.parametrize(("part", "copies"), [(Fraction(99, 100), 1), (Fraction(101, 100), 2)])
def test_the_start_frame_is_repeated_just_enough_and_counts_in_the_bound(part, copies):
    planner = Planner(Frames(4, 16), 0)
    clean = planner.plan(lambda _: Fraction(0)).frames
    # Either of two hops may err on any symbol, for either user, in any frame.
    q = part / (2 * clean.start.symbols * 2 * clean.most_frames * 2**40)
    plan = planner.plan(lambda r: q**r)
    assert plan.frames.start.copies == copies
    assert copies == 2 or plan.failure_bound * 2**40 == pytest.approx(part)


def test_each_users_inner_code_has_a_quarter_of_a_frames_share():
    planner = Planner(Frames(4, 16), 0)
    clean = planner.plan(lambda _: Fraction(0)).frames
    hops = 2 * StepCode(2, 65_503, 17, 4).parity_symbols
    for part, errors in ((0.95, 4), (1.05, 5)):
        q = Fraction((part / (comb(hops, 5) * 4 * clean.most_frames * 2**40)) ** 0.2)
        plan = planner.plan(lambda r, q=q: q ** min(r, 20))
        assert plan.frames.steady.codes[0] == StepCode(2, 65_503, 17, errors)


def test_an_impossible_sum_gives_the_nearest_label():
    sums, own = np.array([0, 10, 10]), np.array([3, 0, 3])
    assert Frames(4, 8).recover("alice", None, sums, own).tolist() == [0, 3, 3]
    assert Frames(4, 8).recover("bob", None, sums, own).tolist() == [0, 7, 7]
    assert Frames(4, 8).copies(0) == 1


def test_the_stated_limits():
    limits = planning.FAILURE, planning.FRAME_SYMBOLS, planning.MAX_START_COPIES
    assert limits == (2**-40, 65_520, 4_096)


def test_a_clean_link_still_has_a_code_that_notices_a_ruined_frame():
    frames = Planner(Frames(4, 16), 0).plan(lambda _: Fraction(0)).frames
    assert (frames.start.copies, frames.steady.codes[0]) == (1, StepCode(2, 65_503, 16, 4))


def test_a_plan_tells_only_the_order_of_magnitude_of_the_files():
    first, second = (Planner(Frames(4, 16), bits).plan(hop_error) for bits in (2**23, 2**24 - 1))
    assert first == second
