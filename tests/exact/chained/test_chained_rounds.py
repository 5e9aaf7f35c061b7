"""Each step of a round of the chained scheme, held to its definition by listing the pairs."""

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from exact.chained import arrays, user
from exact.chained import scheme as module
from exact.chained.arrays import Frames
from exact.secrecy.joint_pmf.outcomes import Block
from pncsec import BitQueue, ChainedScheme, ChainedUser, InputError, LimitError

SMALL = [(2, 2, 1), (2, 4, 3), (4, 4, 2), (8, 2, 2), (8, 16, 1)]


def pam(size):
    return range(1 - size, size, 2)


def keys_by_listing(ma, mb, block):
    """Each fibre in order is cut into powers of two, widest first. A key is a place in a part."""
    fibres, keys = defaultdict(list), {}
    for a, b in product(product(pam(ma), repeat=block), product(pam(mb), repeat=block)):
        fibres[tuple(map(sum, zip(a, b, strict=True)))].append((a, b))
    for pairs in fibres.values():
        while pairs:
            words = list(product("01", repeat=len(pairs).bit_length() - 1))
            keys.update(zip(pairs, map("".join, words), strict=False))
            pairs = pairs[len(words) :]
    return keys


@pytest.mark.parametrize(("ma", "mb", "block"), SMALL)
def test_the_key_is_the_place_in_the_fibre_and_the_rate_is_its_mean_length(ma, mb, block):
    scheme, keys = ChainedScheme(ma, mb, block=block), keys_by_listing(ma, mb, block)
    assert scheme.key_rate() == Fraction(sum(map(len, keys.values())), len(keys) * block)
    assert {pair: scheme.key(*pair) for pair in keys} == keys


def shares(key, mode, turn):
    cut = (len(key) + turn % 2) // 2
    return (key, key) if mode == "individual" else (key[:cut], key[cut:])


def words(size, points, pad):
    """The secret bits on each point: the start of the block's labels, less the pad."""
    width = size.bit_length() - 1
    labels = "".join(f"{pam(size).index(x):0{width}b}" for x in points)
    secret = "".join("01"[bit != key] for bit, key in zip(labels, pad, strict=False))
    return tuple(secret[i * width : (i + 1) * width] for i in range(len(points)))


@pytest.mark.parametrize(
    ("ma", "mb", "mode", "block", "rounds"),
    [
        (2, 2, "joint", 1, 4),
        (4, 2, "individual", 1, 2),
        (4, 4, "joint", 1, 2),
        (2, 2, "joint", 2, 2),
    ],
)
def test_the_audited_law_is_every_run_of_points_once(ma, mb, mode, block, rounds):
    keys, expected = keys_by_listing(ma, mb, block), Counter()
    for run in product(keys, repeat=rounds):
        key, columns = "", []
        for turn, (a, b) in enumerate(run):
            pad_a, pad_b = shares(key, mode, turn)
            columns.append((a, b, words(ma, a, pad_a), words(mb, b, pad_b)))
            key = keys[a, b]
        expected[Block(*(sum(column, ()) for column in zip(*columns, strict=True)))] += 1
    assert ChainedScheme(ma, mb, mode, block).outcomes(block * rounds) == expected


def test_one_symbol_is_audited_unless_more_are_asked_for():
    assert set(ChainedScheme(2, 2).outcomes()) == {
        Block((a,), (b,), ("",), ("",)) for a in (-1, 1) for b in (-1, 1)
    }


def test_filler_comes_from_the_operating_system(monkeypatch):
    monkeypatch.setattr(user, "fair_bit", iter([1, 0, 0, 1]).__next__)
    assert ChainedUser(ChainedScheme(4, 16), "bob").send(BitQueue()) == (3,)


def test_a_scheme_is_named_by_its_plain_sizes():
    scheme = ChainedScheme(np.int64(4), np.int64(8), "individual", np.int64(3))
    assert scheme.name == "chained (4, 8), individual mode, L = 3"
    assert {type(scheme.ma), type(scheme.mb), type(scheme.block)} == {int}


def test_a_frame_is_as_many_of_the_longest_blocks_as_fit():
    for ma, mb, block in [(2, 4, 62), (16, 8, 20), (1 << 16, 1 << 16, 3)]:
        assert min(ma, mb) ** block < 2**63 <= min(ma, mb) ** (block + 1)
        frames = Frames(ma, mb, list)
        assert (frames.block, frames.symbols) == (block, 16_384 - 16_384 % block)


def test_two_users_on_arrays_hear_each_other():
    class Source(BitQueue):
        def take(self, count):
            return np.array(list(super().take(count)), dtype=np.uint8)

    frames = Frames(4, 8, lambda: (None, None), most_symbols=31)
    users, texts = [ChainedUser(frames, name) for name in ("alice", "bob")], ["011" * 50, "01" * 75]
    queues, heard = [Source(text) for text in texts], ["", ""]
    for _ in range(3):
        sums = sum(end.send(q, Source("00111" * 20)) for end, q in zip(users, queues, strict=True))
        for place, end in enumerate(users):
            heard[1 - place] += "".join(map(str, end.receive(sums)))
    assert all(heard)
    assert heard == [text[: 150 - len(queue)] for text, queue in zip(texts, queues, strict=True)]


def waiting():
    alice = ChainedUser(ChainedScheme(4, 4), "alice")
    alice.send(BitQueue())
    return alice


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: ChainedScheme(4, 6), InputError, "M_B must be a power of two"),
        (lambda: ChainedScheme(4, 4, "both"), InputError, "mode .* joint, individual, not 'both'"),
        (lambda: ChainedScheme(4, 4, block=0), InputError, "block length .* 1 to 4,096"),
        (lambda: ChainedScheme(4, 4).size("ray"), InputError, "user .* alice, bob, not 'ray'"),
        (lambda: ChainedUser(ChainedScheme(4, 4), "ray"), InputError, "user .* not 'ray'"),
        (lambda: ChainedScheme(4, 4, block=2).outcomes(3), InputError, "multiple of L = 2"),
        (lambda: ChainedScheme(4, 8).outcomes(5), LimitError, "needs 33554432"),
        (lambda: ChainedScheme(2**18, 2**18).key_rate(), LimitError, "too many block sizes"),
        (lambda: waiting().send(BitQueue()), InputError, "twice"),
        (lambda: waiting().receive([0, 0]), InputError, "one sum for each"),
        (lambda: ChainedUser(ChainedScheme(4, 4), "bob").receive([0]), InputError, "send a block"),
        (lambda: ChainedScheme(4, 4).key([1, 1], [1]), ValueError, "shorter"),
        (lambda: ChainedScheme(4, 4).cancel([0, 0], [1]), ValueError, "shorter"),
        (lambda: ChainedScheme(4, 4).decode("bob", "000", [1]), ValueError, "longer"),
    ],
)
def test_bad_input_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_the_key_rate_is_listed_up_to_its_limit(monkeypatch):
    monkeypatch.setattr(module, "MAX_KEY_SIZES", 16)
    assert ChainedScheme(4, 8, block=2).key_rate() > 0
    with pytest.raises(LimitError):
        ChainedScheme(4, 8, block=3).key_rate()


def test_the_stated_limits():
    assert (arrays.MAX_SIZE, arrays.FRAME_SYMBOLS) == (65_536, 16_384)
    assert (module.MAX_BLOCK, module.MAX_KEY_SIZES) == (4_096, 200_000)


def test_a_pad_runs_on_from_one_point_to_the_next():
    scheme = ChainedScheme(4, 8, block=3)
    assert scheme.encode("alice", "110", BitQueue("011"), BitQueue("100")) == (1, 3, -3)
    assert scheme.decode("alice", "110", (1, 3, -3)) == "011"


@pytest.mark.parametrize("length", range(7))
def test_a_pad_of_any_length_is_taken_off_an_array(length):
    heard = Frames(4, 8, list).decode("alice", np.ones(length, np.uint8), np.array([2, 3, 0]))
    assert heard.tolist() == [0, 1, 0, 0, 1, 1][:length]


def test_blocks_are_numbered_from_zero():
    turns = []

    class Counting(ChainedScheme):
        def pad(self, user, key, turn):
            turns.append(turn)
            return ""

    alice = ChainedUser(Counting(2, 2), "alice")
    for _ in range(3):
        alice.receive([x + 1 for x in alice.send(BitQueue())])
    assert turns == [0, 0, 1, 1, 2, 2]
