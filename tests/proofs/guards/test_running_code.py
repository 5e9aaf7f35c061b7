"""Break the code that users run, at large sizes only, and see the claims on it refuted."""

from dataclasses import replace
from functools import partial

import pytest

from exact.chained import user
from exact.chained.arrays import Frames
from exact.numbers.factorials import Factorial
from exact.paper import rates
from pncsec import ChainedScheme, ChainedUser, CoopEncoder, TreeEncoder, audit, verify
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


@pytest.mark.parametrize("name", BREAKS)
def test_a_break_is_refuted(name, monkeypatch):
    claim, owner, attribute, wrap = BREAKS[name]
    monkeypatch.setattr(owner, attribute, wrap(getattr(owner, attribute)))
    (found,) = verify([claim])
    assert found.verdict == "refuted"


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
