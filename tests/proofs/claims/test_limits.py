"""The claims on what no scheme can do: their verdicts, and that each needs its hypotheses."""

from fractions import Fraction

import pytest

from exact.numbers.log_number import LogNumber
from proofs.claims import converse, networks
from proofs.ledger import Run
from proofs.lemmas import converse as inequalities

CLAIMS = {claim.id: claim for claim in (*networks.CLAIMS, *converse.CLAIMS)}


@pytest.fixture(scope="module")
def decide():
    return lambda name: Run([CLAIMS[name]]).verdicts(formal=False)[0]


def test_weights_1_2_2_1_beat_uniform_symbols(decide):
    witness = decide("uniform-is-best").witness
    assert (witness["ma"], witness["mb"], witness["weights_b"]) == (2, 4, (1, 2, 2, 1))
    assert (str(witness["bound"]), str(witness["uniform"])) == ("log2(3)/2", "3/4")


@pytest.mark.parametrize("weights", [(1, 1, 1, 1), (2, 1, 1, 2)])
def test_the_second_check_rejects_weights_that_are_no_better(weights):
    witness = {"ma": 2, "mb": 4, "weights_a": (1, 1), "weights_b": weights}
    assert not networks._confirm_better(witness)


def test_the_scheme_that_guards_the_converse_delivers_a_secret():
    end = converse._entropies(converse._two_slots(4)[-1])
    assert inequalities.learnt(end) == LogNumber(Fraction(3, 4))


@pytest.mark.parametrize(
    ("facts", "dropped"),
    [("final_facts", 0), ("final_facts", 3), ("slot_facts", 0), ("slot_facts", 1)],
    ids=["a shared key", "sums that leak", "Alice knows more", "Bob knows more"],
)
def test_the_converse_needs_each_hypothesis(decide, monkeypatch, facts, dropped):
    whole = getattr(inequalities, facts)
    monkeypatch.setattr(inequalities, facts, lambda h: whole(h)[:dropped] + whole(h)[dropped + 1 :])
    assert "says sat" in decide("chained-optimal").scope


def test_a_false_inequality_among_the_premises_is_caught(decide, monkeypatch):
    whole = inequalities.slot_facts
    monkeypatch.setattr(inequalities, "slot_facts", lambda h: [*whole(h), h("Y") <= h("A")])
    verdict = decide("chained-optimal")
    assert (verdict.verdict, verdict.scope[:9]) == ("unknown", "a premise")
