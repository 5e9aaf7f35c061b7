import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from exact.chained.arrays import MAX_SIZE, Frames
from exact.chained.scheme import MODES, ChainedScheme, ChainedUser
from exact.paper.encoders import TreeEncoder, point_at
from exact.paper.labels import secret_places, to_bits, to_labels
from exact.paper.sizes import log_size
from exact.secrecy.queues import BitQueue
from properties.strategies import sizes

powers = st.sampled_from([2, 4, 8, 16, 1 << 16, 1 << 31])


def text(bits):
    return "".join(map(str, bits))


@given(powers, powers, st.sampled_from(MODES), st.integers(1, 5), st.randoms())
def test_each_user_recovers_the_others_secret(ma, mb, mode, block, random):
    scheme = ChainedScheme(ma, mb, mode, block)
    secrets = [f"{random.getrandbits(700):0700b}" for _ in range(2)]
    queues = [BitQueue(secret) for secret in secrets]
    filler = BitQueue(filler=lambda: random.getrandbits(1))
    alice, bob = ChainedUser(scheme, "alice"), ChainedUser(scheme, "bob")
    heard = ["", ""]
    for _ in range(4):
        sums = np.add(alice.send(queues[0], filler), bob.send(queues[1], filler)).tolist()
        heard = [heard[0] + bob.receive(sums), heard[1] + alice.receive(sums)]
    assert heard == [s[: 700 - len(queue)] for s, queue in zip(secrets, queues, strict=True)]


EXCHANGED = [1 << bits for bits in range(1, log_size(MAX_SIZE) + 1)]


class Source(BitQueue):
    def take(self, count):
        return np.array(list(super().take(count)), dtype=np.uint8)


@pytest.mark.parametrize("ma", EXCHANGED)
def test_each_step_on_arrays_is_the_plain_step_at_every_size_of_exchange(ma):
    random = np.random.default_rng(ma)
    for mb in EXCHANGED:
        frames = Frames(ma, mb, lambda: (None, None), most_symbols=124)
        plain = ChainedScheme(ma, mb, block=frames.block)
        whole = ChainedScheme(ma, mb, block=frames.symbols)
        a, b = (random.integers(size, size=frames.symbols) for size in (ma, mb))
        # The largest position in the largest fibre is at the edge of int64.
        a[: plain.block], b[: plain.block] = ma - 1, 0
        points = [(2 * x - m + 1).reshape(-1, plain.block).tolist() for x, m in ((a, ma), (b, mb))]
        key = frames.key(a, b)
        assert text(key) == "".join(map(plain.key, *points))
        for user, size in (("alice", ma), ("bob", mb)):
            pad, bits = frames.pad(user, key, 0), text(random.integers(2, size=2000))
            assert text(pad) == whole.pad(user, text(key), 0)
            sent = frames.encode(user, pad, Source(bits), Source(bits[::-1]))
            expected = whole.encode(user, text(pad), BitQueue(bits), BitQueue(bits[::-1]))
            assert tuple(2 * sent - size + 1) == expected
            assert text(frames.decode(user, pad, sent)) == bits[: len(pad)]


@given(st.integers(0, 9), *[st.none() | st.integers(0, 12)] * 2)
def test_a_frames_key_is_divided_whatever_the_users_want(length, alice, bob):
    frames, key = Frames(4, 16, lambda: (alice, bob)), list(range(length))
    first, second = frames.pad("alice", key, 0), frames.pad("bob", key, 0)
    assert first + second == key
    wants = [length if bits is None else bits for bits in (alice, bob)]
    assert min(len(first), wants[0]) + min(len(second), wants[1]) == min(length, sum(wants))


@given(sizes(), st.data())
def test_a_frames_secret_bits_are_the_decoders(pair, data):
    encoder, width = TreeEncoder(*pair, "bob"), log_size(pair[1])
    labels = np.array(data.draw(st.lists(st.integers(0, pair[1] - 1), min_size=1)))
    words = [encoder.decode(point_at(pair[1], int(label))).secret for label in labels]
    bits = to_bits(labels, width)
    assert (to_labels(bits, width) == labels).all()
    assert text(bits[secret_places(np.array([len(w) for w in words]), width)]) == "".join(words)
