from hypothesis import given
from hypothesis import strategies as st

from exact.information.joint import Joint
from exact.numbers.log_number import log2
from exact.paper import formulas as f
from exact.paper.operations import PYTHON
from exact.paper.rates import rates
from exact.secrecy.constellation import Constellation
from exact.secrecy.superposition import Superposition
from properties.strategies import constellations

any_size = st.integers(2, 40)


def pam(ma, mb):
    return Superposition(Constellation.pam(ma), Constellation.pam(mb))


@given(any_size, any_size)
def test_bounds_match_their_definitions_at_any_sizes(ma, mb):
    row, relay = rates(ma, mb), pam(ma, mb)
    assert row["bound"] == relay.bound()
    assert row["bound_alice"] == relay.bound_alice()
    assert row["bound_bob"] == relay.bound_bob()


@given(any_size, any_size, st.integers(-90, 90))
def test_fibre_formula_counts_pairs(first, second, y):
    ma, mb = sorted((first, second))
    assert f.fibre_size(PYTHON, ma, mb, y) == len(pam(ma, mb).fibre(y))


@given(any_size, any_size, st.data())
def test_guaranteed_entropy_formulas(first, second, data):
    ma, mb = sorted((first, second))
    relay = pam(ma, mb)
    a, b = (data.draw(st.sampled_from(c.points)) for c in (relay.alice, relay.bob))
    assert relay.guaranteed_entropy("alice", a) == log2(f.guaranteed_alice(PYTHON, ma, a))
    assert relay.guaranteed_entropy("bob", b) == log2(f.guaranteed_bob(PYTHON, ma, mb, b))


@given(constellations(), constellations())
def test_proposition_1_on_any_constellations(alice, bob):
    relay = Superposition(alice, bob)
    joint = Joint(("A", "B", "Y"), {(a, b, a + b): 1 for a in alice for b in bob})
    assert relay.bound() == joint.entropy("A", "Y") == joint.entropy("B", "Y")
    assert max(relay.bound_alice(), relay.bound_bob()) <= relay.bound()
    assert sum(relay.pmf().values()) == 1
