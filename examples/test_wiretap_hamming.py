"""Wiretap channel II: the secret is the syndrome of a uniform word, and Eve picks her wires."""

from pncsec import Joint, uniform

WIRES = [f"X{place}" for place in range(1, 8)]


def hamming_wiretap():
    """Column j of the [7, 4] Hamming code's check matrix is j in binary."""
    word = [uniform(range(2)) for _ in WIRES]
    syndrome = {
        f"S{row}": sum((place >> row & 1) * bit for place, bit in enumerate(word, 1)) % 2
        for row in range(3)
    }
    return Joint.of(dict(zip(WIRES, word, strict=True)), **syndrome), list(syndrome)


def test_any_three_wires_tell_nothing():
    law, secret = hamming_wiretap()
    leaks = [law.worst_subset(secret, among=WIRES, size=size).leak for size in range(1, 8)]
    assert leaks == [0, 0, 0, 1, 1, 2, 3]


def test_the_worst_four_wires_are_those_of_a_parity_check():
    law, secret = hamming_wiretap()
    assert law.worst_subset(secret, among=WIRES, size=4).names == ("X1", "X2", "X4", "X7")
