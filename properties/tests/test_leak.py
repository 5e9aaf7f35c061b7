from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exact.numbers.log_number import LogNumber
from exact.paper.leak import paper_audit, paper_leak
from exact.paper.schemes import ENCODERS, scheme_of
from exact.secrecy.audit import audit
from proofs.guards import leaks

encoders = st.sampled_from(ENCODERS)


@settings(max_examples=15, deadline=None)
@given(encoders, st.integers(1, 5), st.integers(1, 4))
def test_the_closed_form_and_the_guard_match_the_auditor(encoder, log_ma, log_ratio):
    ma, mb = 1 << log_ma, 1 << (log_ma + log_ratio)
    expected = audit(*scheme_of(encoder, ma, mb)).leak
    assert paper_leak(encoder, ma, mb) == expected == leaks.plain_leak(encoder, ma, mb)


@pytest.mark.parametrize("encoder", ENCODERS)
def test_a_leak_kept_as_one_symbol_is_the_same_number(encoder):
    kept, plain = paper_leak(encoder, 256, 512), leaks.plain_leak(encoder, 256, 512)
    assert (kept, hash(kept), str(kept)) == (plain, hash(plain), str(plain))
    assert kept == LogNumber(0) + plain != plain + Fraction(1, 2**999)


def test_huge_sizes_scale_exactly_and_have_a_witness():
    found = paper_audit("bob", 2**300, 2**302)
    assert found.leak == 2**3794 * paper_leak("bob", 2**300, 2**4096)
    assert found.witness.prior < found.witness.posterior
    assert 0 < found.total_variation < 1
