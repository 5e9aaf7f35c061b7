"""The chained scheme on any constellations, against reference values and a list of the pairs."""

from collections import defaultdict
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from exact.chained.arrays import Frames
from pncsec import ChainedScheme, Constellation, InputError, Superposition, audit, rates

pam, qam, psk = Constellation.pam, Constellation.qam, Constellation.psk
UNEVEN = Constellation([0, 1, 2, 4])


@pytest.mark.parametrize(
    ("alice", "bob", "bound", "key_rates"),
    [
        (psk(4), psk(4), "1.000000000", ("1", "1")),
        (psk(8), psk(8), "1.125000000", ("9/8", "9/8")),
        (qam(16), qam(16), "2.688721876", ("35/16", "299/128")),
        (qam(4), qam(64), "1.750000000", ("7/4", "7/4")),
        (pam(4), pam(16), "1.836090234", ("7/4", "899/512")),
    ],
)
def test_reference_rates(alice, bob, bound, key_rates):
    found = [ChainedScheme.of(alice, bob, block=block).key_rate() for block in (1, 2)]
    assert found == list(map(Fraction, key_rates))
    row = rates(alice, bob)
    assert (row["bound"].digits(9), row["rate_chained"]) == (bound, found[0])


@pytest.mark.parametrize(("alice", "bob"), [(psk(4), psk(8)), (qam(16), 2), (UNEVEN, UNEVEN)])
def test_text_and_arrays_agree_with_a_list_of_the_pairs(alice, bob):
    scheme, bob = ChainedScheme.of(alice, bob), pam(bob) if bob == 2 else bob
    frames = Frames(scheme.ma, scheme.mb, superposition=scheme.superposition)
    fibres = defaultdict(list)
    for (a, x), (b, y) in product(enumerate(alice), enumerate(bob)):
        fibres[x + y].append((a, b))
        assert frames.fibres.sum_point(frames.fibres.sum(a, b)) == x + y
    for pairs in fibres.values():
        while pairs:
            words = list(product("01", repeat=len(pairs).bit_length() - 1))
            for (a, b), word in zip(pairs, words, strict=False):
                assert scheme.key([alice.points[a]], [bob.points[b]]) == "".join(word)
            pairs = pairs[len(words) :]
    a, b = (np.random.default_rng(n).integers(n, size=frames.block) for n in (len(alice), len(bob)))
    points = [[own.points[k] for k in labels] for own, labels in ((alice, a), (bob, b))]
    assert "".join(map(str, frames.key(a, b))) == scheme.key(*points)
    a, b = np.divmod(np.arange(len(alice) * len(bob)), len(bob))
    sums = frames.fibres.sum(a, b)
    assert frames.recover("alice", None, sums, b).tolist() == a.tolist()
    assert frames.recover("bob", None, sums, a).tolist() == b.tolist()
    for wrong in (0, sums.max()):
        assert set(frames.recover("bob", None, sums * 0 + wrong, a)) <= set(range(len(bob)))


@pytest.mark.parametrize(("alice", "bob", "symbols"), [(psk(4), psk(4), 3), (UNEVEN, UNEVEN, 2)])
def test_enumeration_finds_no_leak(alice, bob, symbols):
    scheme = ChainedScheme.of(alice, bob)
    result = audit(scheme, "joint", symbols=symbols)
    assert (result.leak, result.decodable) == (0, True)
    assert result.rate == scheme.key_rate() * (symbols - 1) / symbols > 0


def test_pam_is_the_scheme_with_closed_forms():
    assert ChainedScheme.of(pam(4), 2**99, "individual", 3) == ChainedScheme(
        4, 2**99, "individual", 3
    )
    assert repr(ChainedScheme(4, 16)) == "ChainedScheme(ma=4, mb=16, mode='joint', block=1)"
    assert repr(ChainedScheme.of(UNEVEN, 2)) == (
        "ChainedScheme.of(Constellation(points=(0, 1, 2, 4)), Constellation(points=(-1, 1)), "
        "mode='joint', block=1)"
    )
    assert ChainedScheme.of(UNEVEN, qam(4)).name.startswith("chained (4 points, 4-QAM), joint")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ChainedScheme.of(psk(6), psk(4)), "M_A must be a power of two"),
        (lambda: ChainedScheme.of(psk(4), Constellation([0])), "M_B must be a whole number from 2"),
        (lambda: ChainedScheme.of(qam(4096), qam(4096)), "pairs of points"),
        (lambda: ChainedScheme(4, 8, superposition=Superposition(UNEVEN, UNEVEN)), "^ma and mb"),
        (lambda: ChainedScheme.of(UNEVEN, 2).key([3], [1]), "^3 is not one of alice's points$"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_columns_that_other_constellations_lack():
    for alice, bob in ((psk(6), pam(2)), (pam(2), psk(6))):
        row, pair = rates(alice, bob), Superposition(alice, bob)
        assert (row["bound_alice"], row["bound_bob"]) == (pair.bound_alice(), pair.bound_bob())
        assert (row["rate_chained"], row["leak_bob"]) == (None, None)
        assert row.notes["rate_chained"] == "the chained scheme needs powers of two"
        assert row.notes["leak_bob"] == "the paper's encoders need PAM"
