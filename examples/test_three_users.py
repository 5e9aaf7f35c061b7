"""A relay with three users, each of whom sends a secret from Z_3. Run it with pytest."""

from pathlib import Path

from pncsec import audit, log2, read_scheme

SCHEME = read_scheme(Path(__file__).with_name("three_users.csv"))


def test_the_sum_modulo_3_hides_alice_until_both_partners_collude():
    assert audit(SCHEME, "alice", modulus=3).holds
    assert audit(SCHEME, "alice", modulus=3, colluding=["carol"]).holds
    assert audit(SCHEME, "alice", modulus=3, colluding=["bob", "carol"]).leak == log2(3)


def test_the_real_sum_leaks_and_a_third_user_helps():
    hidden_by_two = audit(SCHEME, "alice").leak
    hidden_by_one = audit(SCHEME, "alice", colluding=["carol"]).leak
    assert 0 < hidden_by_two < hidden_by_one == (6 * log2(3) - 4) / 9
