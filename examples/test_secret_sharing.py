"""Shamir's secret sharing: any three of five shares give the secret, and two give nothing."""

from pncsec import Joint, log2, uniform, weighted

PRIME = 2**61 - 1
SHARES = [f"S{x}" for x in range(1, 6)]


def shamir(secret, modulus=PRIME):
    slope, curve = uniform(range(modulus)), uniform(range(modulus))
    shares = [(secret + x * slope + x * x * curve) % modulus for x in range(1, 6)]
    return Joint.of(dict(zip(SHARES, shares, strict=True)), S=secret)


def test_two_shares_tell_nothing_and_three_tell_all():
    law = shamir(uniform(range(PRIME)))
    assert law.worst_subset("S", among=SHARES, size=2).leak == 0
    assert law.mutual_information("S", ["S1", "S3", "S5"]) == log2(PRIME)


def test_the_secret_need_not_be_uniform():
    law = shamir(weighted({0: 9, 1: 1}))
    assert law.worst_subset("S", among=SHARES, size=2).leak == 0
    assert law.entropy("S", given=["S2", "S3", "S4"]) == 0


def test_modulo_256_one_share_leaks():
    worst = shamir(uniform(range(256)), 256).worst_subset("S", among=SHARES, size=1)
    assert (worst.names, worst.leak) == (("S4",), 2)
