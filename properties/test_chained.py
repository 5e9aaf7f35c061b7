import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from exact.chained.arrays import frame_key, longest_block, secret_places, to_bits, to_labels
from exact.chained.scheme import MODES, ChainedScheme, ChainedUser
from exact.paper.encoders import TreeEncoder, point_at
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


@given(powers, powers, st.data())
def test_a_frames_key_is_the_plain_key_up_to_the_edge_of_int64(ma, mb, data):
    block = data.draw(st.sampled_from([1, 2, longest_block(ma, mb)]))
    # The middle labels have the largest fibres, and so the largest joined positions.
    a, b = (
        data.draw(
            st.lists(
                st.sampled_from([m // 2, m - 1]) | st.integers(0, m - 1),
                min_size=2 * block,
                max_size=2 * block,
            )
        )
        for m in (ma, mb)
    )
    points_a, points_b = [point_at(ma, i) for i in a], [point_at(mb, j) for j in b]
    scheme = ChainedScheme(ma, mb, block=block)
    plain = scheme.key(points_a[:block], points_b[:block]) + scheme.key(
        points_a[block:], points_b[block:]
    )
    assert text(frame_key(ma, mb, block, np.array(a), np.array(b))) == plain


def test_the_fullest_block_fits_and_a_longer_one_is_refused():
    block = longest_block(4, 16)
    assert text(frame_key(4, 16, block, np.full(block, 3), np.full(block, 7))) == "1" * 62
    with pytest.raises(OverflowError):
        frame_key(4, 16, block + 1, np.full(block + 1, 3), np.full(block + 1, 7))


@given(sizes(), st.data())
def test_a_frames_secret_bits_are_the_decoders(pair, data):
    encoder, width = TreeEncoder(*pair, "bob"), log_size(pair[1])
    labels = np.array(data.draw(st.lists(st.integers(0, pair[1] - 1), min_size=1)))
    words = [encoder.decode(point_at(pair[1], int(label))).secret for label in labels]
    bits = to_bits(labels, width)
    assert (to_labels(bits, width) == labels).all()
    assert text(bits[secret_places(np.array([len(w) for w in words]), width)]) == "".join(words)
