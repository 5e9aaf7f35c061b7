"""What the chained scheme's claims say without Coq, and that the capacity's guard can fail."""

import pytest

from exact.chained.scheme import ChainedScheme
from exact.secrecy.queues import BitQueue
from proofs.claims import converse
from proofs.ledger import CLAIMS


@pytest.mark.parametrize("name", ["secrecy-chained", "chained-rate"])
def test_only_coq_widens_the_scope_beyond_pam(name):
    claim = CLAIMS[name]
    assert claim.decide.scope.startswith("any two PAM sizes")
    assert claim.in_coq.scope.startswith("any two constellations")
    assert "fair, fresh and independent filler" in claim.statement


def test_the_real_users_are_in_the_converses_class():
    assert list(converse._outside_the_class()) == []


def test_symbols_that_are_not_uniform_put_the_scheme_outside_it(monkeypatch):
    encode = ChainedScheme.encode

    def zeros_for_filler(scheme, user, pad, secret, filler):
        return encode(scheme, user, pad, secret, BitQueue("0" * 64))

    monkeypatch.setattr(ChainedScheme, "encode", zeros_for_filler)
    assert next(converse._outside_the_class())["uniform"] is False


def test_a_key_that_pads_both_secrets_beats_the_bound_only_by_leaking(monkeypatch):
    monkeypatch.setattr(ChainedScheme, "pad", lambda scheme, user, key, turn: key)
    witness = next(converse._outside_the_class())
    assert witness["uniform"]
    assert witness["rate"] > ChainedScheme(2, 4).key_rate()
