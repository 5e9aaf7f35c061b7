from collections import Counter

import numpy as np
import pytest

from exact.paper.encoders import Label
from exact.paper.labels import ARRAYS, level_table, secret_places, to_bits, to_labels, unpacked
from pncsec import BitQueue, CoopEncoder, InputError, QueueEmptyError, TreeEncoder


def test_the_labels_of_the_papers_tree_figure():
    encoder = TreeEncoder(4, 16, "bob")
    words = [encoder.decode(x).secret for x in range(-15, 16, 2)]
    assert words == ["", "", "0", "1", *["00", "01", "10", "11"] * 2, "0", "1", "", ""]


@pytest.mark.parametrize(("public", "secret"), [("10", "0"), ("1", "00")])
def test_a_queue_that_runs_out_raises_and_spends_nothing(public, secret):
    queues = BitQueue(public), BitQueue(secret)
    with pytest.raises(QueueEmptyError):
        TreeEncoder(4, 16, "bob").encode(*queues)
    assert [len(queue) for queue in queues] == [len(public), len(secret)]


def test_filler_completes_the_symbol_and_is_counted():
    secret = BitQueue("1", filler=lambda: 0)
    assert CoopEncoder(8, 32).encode(BitQueue(), secret, level=3) == 1
    assert (len(secret), secret.filled) == (0, 2)


@pytest.mark.parametrize("point", [0, 17, -17, 2])
def test_a_value_that_is_not_a_point_is_refused(point):
    with pytest.raises(InputError, match="not a point"):
        TreeEncoder(4, 16, "bob").decode(point)


def levels_by_counting(ma, mb, user):
    """From each end, 2 points on level 0 and then 2^k on level k, until the top level."""
    size = ma if user == "alice" else mb
    rising = [0, 0] + [k for k in range(1, ma.bit_length() - 1) for _ in range(2**k)]
    half = (rising + [ma.bit_length() - 1] * size)[: size // 2]
    return half + half[::-1]


@pytest.mark.parametrize("user", ["alice", "bob"])
@pytest.mark.parametrize(("ma", "mb"), [(2, 4), (4, 8), (4, 16), (16, 32), (16, 64)])
def test_each_label_is_cut_at_its_level_and_sent_by_its_own_bits(ma, mb, user):
    encoder, levels = TreeEncoder(ma, mb, user), levels_by_counting(ma, mb, user)
    for index, level in enumerate(levels):
        point, bits = 2 * index + 1 - len(levels), f"{index + len(levels):b}"[1:]
        label = encoder.decode(point)
        assert (label.public + label.secret, len(label.secret)) == (bits, level)
        public, secret = BitQueue(label.public + "1"), BitQueue(label.secret + "1")
        assert (encoder.encode(public, secret), len(public), len(secret)) == (point, 1, 1)


@pytest.mark.parametrize(("ma", "mb"), [(2, 4), (4, 8), (8, 32)])
def test_the_cooperative_level_is_the_whole_bits_of_the_smallest_fibre(ma, mb):
    alice, bob = range(1 - ma, ma, 2), range(1 - mb, mb, 2)
    fibres = Counter(a + b for a in alice for b in bob)
    for b in bob:
        level = CoopEncoder(ma, mb).level(b)
        assert 2**level <= min(fibres[a + b] for a in alice) < 2 ** (level + 1)


@pytest.mark.parametrize("level", range(4))
def test_the_cooperative_encoder_sends_public_bits_and_then_secret_ones(level):
    encoder, label = CoopEncoder(8, 32), Label("110"[: 3 - level], "110"[3 - level :])
    assert encoder.encode(BitQueue(label.public), BitQueue(label.secret), level) == 5
    assert encoder.decode(5, level) == label


def test_a_frame_of_labels_is_cut_as_each_label_is():
    bits, levels = unpacked(b"\x1b\xe4\x6f"), level_table(TreeEncoder(4, 16, "bob"), 16)
    labels = to_labels(bits, 4)
    assert labels.tolist() == [0x1, 0xB, 0xE, 0x4, 0x6, 0xF]
    assert levels.tolist() == levels_by_counting(4, 16, "bob")
    assert to_bits(labels, 4).tolist() == bits.tolist()
    assert np.flatnonzero(secret_places(levels[labels], 4)).tolist() == [6, 7, 14, 15, 18, 19]
    assert (labels.dtype, levels.dtype, to_bits(labels, 4).dtype) == (np.int64, np.int64, np.uint8)


def test_a_formula_chooses_for_each_symbol_of_a_frame():
    assert ARRAYS.where(np.array([True, False]), np.array([1, 2]), 7).tolist() == [1, 7]


def test_numpy_sizes_become_plain_integers():
    for encoder in (TreeEncoder(*np.array([4, 16]), "bob"), CoopEncoder(*np.array([4, 16]))):
        assert (type(encoder.ma), type(encoder.mb)) == (int, int)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: TreeEncoder(4, 4, "bob"), "M_B >= 2"),
        (lambda: CoopEncoder(4, 4), "M_B >= 2"),
        (lambda: TreeEncoder(4, 16, "ray"), "user must be one of alice, bob, not 'ray'"),
        (lambda: TreeEncoder(4, 16, "bob").decode(1.0), "1.0 is not a point of 16-PAM"),
        (lambda: TreeEncoder(4, 16, "bob").encode("01", BitQueue()), "public queue .* not '01'"),
        (lambda: CoopEncoder(4, 16).encode("01", BitQueue(), 0), "public queue .* not '01'"),
        (lambda: CoopEncoder(4, 16).encode(BitQueue(), "01", 0), "secret queue .* not '01'"),
        (lambda: CoopEncoder(4, 16).decode(1, 3), "level .* 0 to 2"),
        (lambda: CoopEncoder(4, 16).decode(1, -1), "level .* 0 to 2"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
