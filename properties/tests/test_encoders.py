from collections import Counter
from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from exact.paper.encoders import CoopEncoder, TreeEncoder
from exact.paper.protocol import relay_round
from exact.paper.sizes import log_size
from exact.secrecy.queues import BitQueue, bit_text
from properties.strategies import bits, sizes


@given(
    sizes(1 << 40), st.lists(bits(120, 120), min_size=4, max_size=4), st.booleans(), st.booleans()
)
def test_each_user_recovers_what_the_other_took_from_the_queues(pair, texts, cooperative, wrap):
    queues = [BitQueue(text) for text in texts]
    rounds = [
        relay_round(*pair, queues[:2], queues[2:], cooperative=cooperative, wrap=wrap)
        for _ in range(3)
    ]
    heard = [
        "".join(getattr(getattr(result, place), kind) for result in rounds)
        for place, kind in product(("at_bob", "at_alice"), ("public", "secret"))
    ]
    assert heard == [text[: 120 - len(queue)] for text, queue in zip(texts, queues, strict=True)]
    assert all(abs(result.forwarded) < pair[1] for result in rounds) or not wrap


@given(sizes(32), st.sampled_from(["alice", "bob", "coop"]), st.data())
def test_fair_bits_give_uniform_symbols(pair, kind, data):
    size = pair[kind == "bob"]
    level = [data.draw(st.integers(0, log_size(pair[0])))] if kind == "coop" else []
    encoder = CoopEncoder(*pair) if kind == "coop" else TreeEncoder(*pair, kind)
    texts = [bit_text(value, log_size(size)) for value in range(size)]
    sent = Counter(
        encoder.encode(BitQueue(p), BitQueue(s), *level) for p, s in product(texts, texts)
    )
    assert sent == dict.fromkeys(range(1 - size, size, 2), size)
