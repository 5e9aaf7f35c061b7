from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from exact.secrecy.leakage.prefixes import draws_evenly
from pncsec import InputError, audit, read_scheme, synthesise
from proofs.kernel.worker import Worker
from proofs.synthesis import candidates, exhaustive, optimality
from proofs.synthesis import synthesise as driver
from proofs.synthesis.problem import Problem


@pytest.mark.parametrize(
    ("ma", "mb", "knows", "rate"),
    [
        (8, 32, "nothing", "0"),
        (4, 8, "level", "0"),
        (4, 16, "level", "0"),
        (8, 16, "level", "13/16"),
        (8, 32, "level", "11/16"),
        (4, 8, "symbol", "9/8"),
        (16, 64, "level", "221/256"),
    ],
)
def test_reference_optima(ma, mb, knows, rate):
    found = synthesise(ma, mb, knows, timeout=300)
    assert (found.rate, found.optimal) == (Fraction(rate), True)
    assert audit(found.scheme, "alice").leak == 0


@pytest.mark.parametrize(
    ("ma", "mb", "knows"), [(8, 16, "level"), (8, 32, "level"), (4, 4, "symbol")]
)
def test_listing_and_z3_agree(ma, mb, knows):
    problem = Problem.of(ma, mb, knows)
    *_, proved = optimality.better_than(problem, 0)
    assert problem.score(exhaustive.best_words(problem)) == proved


def test_the_optimum_by_brute_force_through_the_auditor():
    problem, best = Problem.of(4, 2, "symbol"), 0
    rows = product(["", "0", "1", "00", "01", "10", "11"], repeat=4)
    even = [row for row in rows if draws_evenly(Counter(row))]
    for first, second in product(even, repeat=2):
        result = audit(problem.scheme(first + second), "alice")
        best = max(best, result.rate * result.secret)
    assert synthesise(4, 2, "symbol").rate == best > 0


@pytest.mark.parametrize("seed", range(8))
def test_every_split_is_listed(seed):
    equations = np.random.default_rng(seed).integers(0, 2, (4, 8))
    vectors = np.array(list(product((-1, 0, 1), repeat=8)))
    expected = {tuple(v) for v in vectors[~(vectors @ equations.T).any(axis=1)] if v.any()}
    splits = exhaustive.all_splits(equations)
    assert sorted(map(tuple, [*splits, *-splits])) == sorted(expected)


def test_the_milp_search_reaches_the_reference_rate():
    problem = Problem.of(4, 16, "symbol")
    words = next(w for w in candidates.improving(problem, None, 0) if problem.score(w) >= 84)
    result = audit(problem.scheme(words), "alice")
    assert (result.rate, result.secret) == (Fraction(21, 16), True)


def test_any_partition():
    assert synthesise(2, 4, [[-3, 1], [-1, 3]]).optimal
    with pytest.raises(InputError, match="exactly once"):
        synthesise(2, 4, [[-3, 1], [1, 3]])


def test_the_file_passes_the_audit(cli, tmp_path):
    assert cli("synth --format json --out", tmp_path / "s.csv").json["rate"]["exact"] == "13/16"
    assert cli("audit", tmp_path / "s.csv").status == 0
    assert audit(read_scheme(tmp_path / "s.csv"), "alice").rate == Fraction(13, 16)


def test_a_time_out_is_not_optimal(cli):
    found = cli("synth --ma 8 --mb 32 --knows symbol --timeout 0.5 --format json").json
    assert (found["optimal"], "time limit" in found["reason"]) == (False, True)


def test_ctrl_c_keeps_the_best_and_a_leaky_proposal_is_dropped(monkeypatch):
    good = exhaustive.best_words(Problem.of(8, 16, "level"))
    leaky = tuple(f"{i % 8:03b}" for i in range(32))
    proposals = iter([good, leaky, 8 * 16 * 3])

    def receive(self, seconds):
        for proposal in proposals:
            return proposal
        raise KeyboardInterrupt

    monkeypatch.setattr(Worker, "receive", receive)
    found = driver.synthesise(8, 16)
    assert (found.rate, found.optimal) == (Fraction(13, 16), False)
    assert "interrupted" in found.reason
