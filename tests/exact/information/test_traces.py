import operator

from exact.information.variables import tracing
from pncsec import Joint, uniform


def test_a_wrong_trace_cannot_hide_a_leak(monkeypatch):
    node = tracing._node
    monkeypatch.setattr(
        tracing, "_node", lambda op, *x: node(operator.xor if op is operator.and_ else op, *x)
    )
    secret, key = uniform(range(512)), uniform(range(256))
    law = Joint.of(S=secret % 256, Y=(secret % 256).map(operator.and_, key))
    plain = Joint.from_samples({"S": [0, 0, 1, 1], "Y": [0, 0, 0, 1]})
    assert law.mutual_information("S", "Y") == 8 * plain.mutual_information("S", "Y")
