"""Break the code that users run, at large sizes only, and see the claims on it refuted."""

import random
import secrets
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product

import numpy as np
import pytest

from exact.chained import planning, user
from exact.chained.arrays import Frames
from exact.chained.codes import StepCode
from exact.chained.protected import ProtectedFrames
from exact.chained.tables import ListedFibres
from exact.exchange.envelope import Filler
from exact.exchange.session import Session
from exact.numbers.factorials import Factorial
from exact.paper import rates
from exact.paper.labels import to_labels
from pncsec import BitQueue, ChainedScheme, ChainedUser, CoopEncoder, TreeEncoder, audit, verify
from proofs.claims import noisy
from proofs.guards import chained, exchanges, filler
from proofs.guards.toy import Repetition, Toy
from proofs.ledger import CLAIMS, Run


def stale_key(receive):
    def broken(self, sums):
        key, heard = self._key, receive(self, sums)
        self._key = key if len(key) else self._key
        return heard

    return broken


def when(condition, change):
    """The method's result, changed where the condition holds."""

    def wrap(method):
        def broken(self, *arguments, **options):
            result = method(self, *arguments, **options)
            return change(result, *arguments) if condition(self) else result

        return broken

    return wrap


def large(scheme):
    return min(scheme.ma, scheme.mb) >= 1 << 15


BREAKS = {
    "a stale key": ("secrecy-chained", ChainedUser, "receive", stale_key),
    "no key in exchange": (
        "secrecy-chained",
        *(Frames, "key", when(lambda s: min(s.ma, s.mb) >= 32, lambda key, *_: key * 0)),
    ),
    "a shared key in exchange": (
        "secrecy-chained",
        *(Frames, "pad", when(large, lambda pad, _, key, __: key[: len(pad)])),
    ),
    "a shared key in long blocks": (
        "secrecy-chained",
        *(ChainedScheme, "pad", when(lambda s: s.block >= 3, lambda _, __, key, ___: key)),
    ),
    "one constant key bit": (
        "secrecy-chained",
        *(
            ChainedScheme,
            "key",
            when(lambda s: s.mb > 2**60, lambda key, *_: key and key[:-1] + "0"),
        ),
    ),
    "a short key": (
        "chained-rate",
        *(ChainedScheme, "key", when(large, lambda key, *_: key[1:])),
    ),
    "no key in whole frames": (
        "secrecy-chained",
        *(Frames, "key", when(lambda s: s.ma == 32 and s.symbols > 999, lambda key, *_: key * 0)),
    ),
    "no key late in an exchange": (
        "secrecy-chained",
        *(Frames, "pad", when(large, lambda pad, _, __, turn: pad * (turn < 50))),
    ),
    "no key at one block length": (
        "secrecy-chained",
        *(ChainedScheme, "key", when(lambda s: s.block == 23, lambda key, *_: "0" * len(key))),
    ),
    "biased filler": ("secrecy-chained", user, "fair_bit", lambda bit: lambda: bit() & bit()),
    "a wrong bound at equal sizes": (
        "thm1",
        *(rates, "column_value", lambda value: lambda name, a, b: value(name, a, b) + (a == b)),
    ),
    "constant filler": ("secrecy-chained", user, "fair_bit", lambda _: lambda: 0),
    "a wrong point": (
        "symbols-uniform",
        *(TreeEncoder, "encode", when(large, lambda point, *_: -abs(point))),
    ),
    "a low level": ("thm2", TreeEncoder, "level", when(large, lambda k, _: min(k, 14))),
    "a cooperative point": ("thm3", CoopEncoder, "encode", when(large, lambda x, *_: -x)),
    "a wrong column": (
        "thm2",
        rates,
        "column_value",
        lambda value: lambda name, a, b: value(name, a, b) + (name == "rate_bob" and b > 64 * a),
    ),
    "wrong digits of a factorial": (
        "thm1",
        *(Factorial, "natural_log", when(lambda f: f.n > 2**20, lambda ball: ball * 1.001)),
    ),
}


def pooled(size):
    """`Filler.take`, going round a pool of so many bytes."""

    def wrap(take):
        def broken(self, count):
            if not hasattr(self, "pool"):
                self.pool, self.place = take(self, 8 * size), 0
            take(self, 8)
            self.place += count
            return self.pool.take(np.arange(self.place - count, self.place), mode="wrap")

        return broken

    return wrap


def replayed(peek):
    def broken(self, count):
        if self._filler and self._position >= 1 << 16:
            self._bits += self._bits[-(1 << 16) :] * (1 + (count >> 16))
        return peek(self, count)

    return broken


def one_stream(take):
    """Both stations read the same bits of the system, each from its own place."""
    stream = bytearray()

    def broken(self, count):
        start = getattr(self, "place", 0)
        stream.extend(take(self, count).tobytes())
        self.place = start + count
        return np.frombuffer(bytes(stream[start : self.place]), np.uint8)

    return broken


def same_pad_in_the_common_state(where):
    def wrap(pad):
        def broken(self, user, key, turn):
            own = pad(self, user, key, turn)
            busy = all(bits is not None and bits > len(key) for bits in self.wanted())
            return key[: len(own)] if busy and where(self) else own

        return broken

    return wrap


def changed_pad(change):
    def wrap(pad):
        return lambda self, user, key, turn: change(
            self, pad(self, user, key, turn), pad, key, turn
        )

    return wrap


def in_the_clear(frames, own, *_):
    return own._replace(parity=own.parity * 0)


def with_no_key_spent_on_parity(frames, own, pad, key, turn):
    whole = len(own.secret) and len(key) <= own.data_symbols
    return own._replace(parity=own.parity * 0, secret=key if whole else own.secret)


def from_alices_pad(frames, own, pad, key, turn):
    width = (frames.ma if own.code is frames.steady.codes[0] else frames.mb).bit_length() - 1
    return own._replace(parity=to_labels(key[: len(own.parity) * width], width))


def under_the_secret_too(frames, own, pad, key, turn):
    return own._replace(secret=key[: len(own.secret)]) if len(own.parity) else own


def only_in_long_frames(frames, own, *_):
    return in_the_clear(frames, own) if own.data_symbols > 9999 else own


def when_much_repeated(frames, own, *_):
    return in_the_clear(frames, own) if frames.steady.copies == 5 else own


def seeded_over_a_link(start):
    def broken(self, frames, ends, channel=None, scheme="chained", seed=None):
        start(self, frames, ends, channel, scheme, 1 if channel else seed)

    return broken


BREAKS |= {
    "a seed whenever there is a link": ("secrecy-chained", Session, "__init__", seeded_over_a_link),
    "filler that repeats within one long draw": (
        "secrecy-chained",
        *(Filler, "take", when(bool, lambda bits, count: np.resize(bits[: 1 << 19], count))),
    ),
    "parity in the clear on a bad link": (
        "chained-noisy",
        *(ProtectedFrames, "pad", changed_pad(when_much_repeated)),
    ),
    "no limit on the frames": (
        "chained-noisy",
        *(ProtectedFrames, "pad", lambda pad: lambda self, user, key, _: pad(self, user, key, 0)),
    ),
    "a seeded fair_bit": (
        "secrecy-chained",
        *(secrets, "randbits", lambda _: random.Random(0).getrandbits),
    ),
    "a generator that is seeded by the clock": (
        "secrecy-chained",
        *(secrets, "token_bytes", lambda _: random.Random().randbytes),
    ),
    "a pool of filler": ("secrecy-chained", Filler, "take", pooled(1 << 16)),
    "a larger pool of filler": ("secrecy-chained", Filler, "take", pooled(1 << 19)),
    "a queue that replays its filler": ("secrecy-chained", BitQueue, "peek", replayed),
    "filler of zeros": ("secrecy-chained", Filler, "take", when(bool, lambda bits, _: bits * 0)),
    "each bit of filler twice": (
        "secrecy-chained",
        *(Filler, "take", when(bool, lambda bits, count: bits.repeat(2)[:count])),
    ),
    "one stream of filler for both": ("secrecy-chained", Filler, "take", one_stream),
    "the whole key for both while both are busy": (
        "secrecy-chained",
        Frames,
        "pad",
        lambda pad: (
            lambda self, user, key, turn: (
                key
                if all((n or 0) > len(key) for n in self.wanted())
                else pad(self, user, key, turn)
            )
        ),
    ),
    "one pad for both while both are busy, at one size": (
        "secrecy-chained",
        *(Frames, "pad", same_pad_in_the_common_state(lambda s: (s.ma, s.mb) == (8, 32))),
    ),
    "a chained rate at (4, 6)": ("chained-rate-formula", rates, "is_power_of_two", lambda _: bool),
    "a paper's rate at (4, 6)": ("thm2", rates, "fits_paper", lambda _: lambda a, b: a < b),
    "a wrong key rate on QAM": ("chained-rate-formula", rates, "total_key_bits", lambda _: int),
    "no key on QAM": (
        "chained-rate",
        *(ListedFibres, "position", when(bool, lambda position, *_: position * 0)),
    ),
    "parity in the clear": ("chained-noisy", ProtectedFrames, "pad", changed_pad(in_the_clear)),
    "parity in the clear in long frames": (
        "chained-noisy",
        *(ProtectedFrames, "pad", changed_pad(only_in_long_frames)),
    ),
    "one parity pad for both": (
        "chained-noisy",
        *(ProtectedFrames, "pad", changed_pad(from_alices_pad)),
    ),
    "a parity pad that pads the secret too": (
        "chained-noisy",
        *(ProtectedFrames, "pad", changed_pad(under_the_secret_too)),
    ),
    "a code that corrects nothing": (
        "chained-noisy",
        StepCode,
        "correct",
        lambda _: lambda _, w: w,
    ),
    "no repetition": ("chained-noisy", ProtectedFrames, "copies", lambda _: lambda *_: 1),
    "a tail that is too small": (
        "chained-noisy",
        *(planning, "binomial_tail", lambda tail: lambda *a: tail(*a) / 2),
    ),
}


@pytest.mark.parametrize("name", BREAKS)
def test_a_break_is_refuted(name, monkeypatch):
    claim, owner, attribute, wrap = BREAKS[name]
    monkeypatch.setattr(owner, attribute, wrap(getattr(owner, attribute)))
    # To save time, the guard that is nearest to the break goes first.
    nearest = {Frames: exchanges, ChainedScheme: chained, ChainedUser: chained}.get(owner, filler)
    decide = CLAIMS[claim].decide
    if claim == "secrecy-chained":
        runs = sorted(decide.runs, key=lambda run: run is not nearest.faults)
        decide = replace(decide, guard=tuple, runs=runs)
    (found,) = Run([replace(CLAIMS[claim], decide=decide)]).verdicts()
    assert found.verdict == "refuted"


@pytest.mark.parametrize("change", [with_no_key_spent_on_parity, under_the_secret_too])
def test_the_audit_of_the_toy_codes_finds_the_leak_by_itself(change, monkeypatch):
    monkeypatch.setattr(ProtectedFrames, "pad", changed_pad(change)(ProtectedFrames.pad))
    assert next(noisy._toy_faults())["leak"] > 0


def test_a_toy_code_that_corrects_an_error_leaks_nothing_and_carries_a_secret():
    result = audit(Toy(3, (2, 0), "bob"), "joint", symbols=6)
    assert (result.leak, result.decodable, result.rate > 0) == (0, True, True)
    for bit, wrong in product((0, 1), np.eye(3, dtype=int)):
        assert Repetition(2).correct(wrong ^ bit).tolist() == [bit] * 3


def test_one_wrong_sum_leaks_a_thirty_second_of_a_bit():
    (found,) = verify(["chained-wrong-sum"])
    assert (found.verdict, *found.witness.values()) == ("refuted", 2, 4, -4, -2, Fraction(1, 32))


def test_the_audit_runs_the_users_own_class(monkeypatch):
    monkeypatch.setattr(ChainedUser, "receive", stale_key(ChainedUser.receive))
    assert not audit(ChainedScheme(2, 4), symbols=3).secret


def test_a_fault_found_in_the_second_process_refutes_its_claim():
    claims = [
        replace(CLAIMS["prop3"], decide=replace(CLAIMS["prop3"].decide, runs=runs))
        for runs in ([tuple], [tuple, partial(list, [{"ma": 2}])])
    ]
    found = Run(claims, beside=True).verdicts()
    assert [(v.verdict, v.witness) for v in found] == [("proved", None), ("refuted", {"ma": 2})]


@pytest.mark.parametrize("noisy_link", [False, True])
def test_a_seed_that_the_entry_point_fixes_is_noticed(monkeypatch, noisy_link):
    def seeded(frames, ends, channel, scheme, seed):
        return Session(frames, ends, channel, scheme, 0 if bool(channel) == noisy_link else seed)

    monkeypatch.setattr("pncsec.exchange.transfer.Session", seeded)
    assert [fault["fault"] for fault in filler.faults()] == ["two runs have the same filler"]


def test_an_exchange_that_makes_no_key_is_a_fault_and_does_not_hang(monkeypatch):
    monkeypatch.setattr(Frames, "key", lambda *_: np.zeros(0, np.uint8))
    assert "never end" in filler._of_whole_exchanges(None)
