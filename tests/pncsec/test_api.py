import numpy as np
import pytest

import pncsec
from pncsec import BitQueue, InputError, Joint, log2, tree_scheme

MISTAKES = {
    "one word for a code": lambda: pncsec.message_leak(tree_scheme(2, 8), "bob", "0110", 2),
    "counts for samples": lambda: Joint.from_samples({"X": {"a": 9, "b": 1}}),
    "a masked table": lambda: pncsec.mutual_information(np.ma.masked_equal([[1, 2], [3, 4]], 2)),
    "a negative count": lambda: BitQueue("01").take(-1),
    "a path for a table": lambda: pncsec.info("table.csv", "H(X)"),
    "a path for a scheme": lambda: pncsec.audit("scheme.csv"),
    "one pair for a list": lambda: pncsec.simulate_mimo((3, 3), 10),
    "a name for a code": lambda: pncsec.simulate_link(4, 16, 10, code="rs"),
    "text for a queue": lambda: pncsec.TreeEncoder(4, 16, "bob").encode("0011", "1001"),
}


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_value_of_the_wrong_kind_is_refused(mistake):
    with pytest.raises(InputError):
        MISTAKES[mistake]()


def test_a_number_can_be_formatted():
    assert f"{log2(3):.3f} {log2(3)}" == "1.585 log2(3)"
