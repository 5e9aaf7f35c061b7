from fractions import Fraction

import pytest

from pncsec import BitQueue, ChainedScheme, ChainedUser, InputError, audit, rates


@pytest.mark.parametrize(("ma", "mb", "rate"), [(2, 4, "3/4"), (4, 16, "7/4"), (8, 32, "85/32")])
def test_reference_key_rates(ma, mb, rate):
    assert ChainedScheme(ma, mb).key_rate() == rates(mb, ma)["rate_chained"] == Fraction(rate)


@pytest.mark.parametrize(("ma", "mb", "symbols"), [(2, 4, 4), (4, 8, 3), (4, 16, 2), (8, 8, 2)])
def test_enumeration_finds_no_leak(ma, mb, symbols):
    scheme = ChainedScheme(ma, mb)
    result = audit(scheme, "joint", symbols=symbols)
    assert (result.leak, result.decodable) == (0, True)
    assert result.rate == scheme.key_rate() * (symbols - 1) / symbols


def test_longer_blocks_come_closer_to_the_bound():
    gaps = [rates(4, 16)["bound"] - ChainedScheme(4, 16, block=n).key_rate() for n in (1, 31, 100)]
    assert gaps[0] > gaps[1] > gaps[2] > 0


def test_individual_mode_hides_each_user_but_not_the_pair(cli):
    result = cli("audit chained --ma 2 --mb 4 --symbols 4 --mode individual --format json")
    found = [(r["user"], r["secret"]) for r in result.json["results"]]
    assert (result.status, found) == (1, [("alice", True), ("bob", True), ("joint", False)])
    assert cli("audit chained --ma 2 --mb 4 --symbols 4").status == 0


class ReusesKeyBit(ChainedScheme):
    def pad(self, user, key, turn):
        share = super().pad(user, key, turn)
        return key[:1] * len(share)


class BiasesFiller(ChainedScheme):
    def encode(self, user, pad, secret, filler):
        bits = filler.take(len(filler))
        return super().encode(
            user, pad, secret, BitQueue("0" * len(bits) if bits == "11" else bits)
        )


@pytest.mark.parametrize("broken", [ReusesKeyBit, BiasesFiller])
def test_the_auditor_catches_a_broken_encoder(broken):
    assert audit(broken(4, 4), "joint", symbols=2).leak > 0


def test_a_key_cannot_be_used_twice():
    alice = ChainedUser(ChainedScheme(4, 16), "alice")
    alice.send(BitQueue())
    with pytest.raises(InputError, match="twice"):
        alice.send(BitQueue())


def test_bad_options(cli):
    cli("audit chained --block 2 --symbols 3").refused("multiple of L")
    cli("audit chained --ma 3").refused("power of two")
    cli("audit tree --mode joint").refused("chained")
