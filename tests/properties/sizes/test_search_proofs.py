"""What `search` proves about sizes, and above all what it does not."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction

import pytest

from exact.paper.sizes import ascending_sizes
from pncsec import search
from proofs.claims.claim import Finding
from proofs.kernel.trusted import TRUSTED
from proofs.ledger import CLAIMS
from proofs.smt_text import script
from properties.sizes import algebra, smt
from properties.sizes.conjecture import parse
from properties.sizes.evaluation import Evaluation
from properties.sizes.laws import Laws
from properties.sizes.values import Values

TRUE = [
    "bound_alice <= bound",
    "bound < m_A",
    "rate_chained <= bound",
    "M_A^-1 > 0",
    "M_A + M_B != 10^100",
    "log2(M_B/M_A) == m_B - m_A",
    "leak_bob <= rate_bob",
    "rate_bob > 0 implies leak_bob > 0",
    "bound_bob >= bound_alice",
    "M_A <= 4 implies leak_alice == 0",
    "2^(m_A+1) <= M_B and 2^(-m_A) <= 1/2 and 4^m_A == M_A^2",
    "log2(M_A + M_B) < m_B + 1 and log2(3*M_A) < m_A + 1.585",
    "log2(1 + M_A/M_B) <= 1.45*M_A/M_B",
    "m_A >= 4 implies M_A >= m_A^2",
    "sqrt(M_A*M_B) < M_B",
    "sqrt(m_A - 1) < m_B and sqrt(rate_alice) >= 0",
    "log2((M_A+1)*(M_B+1)) == log2(M_A+1) + log2(M_B+1)",
    "log2(3) * log2(25) == log2(9) * log2(5)",
    "(M_A + M_B + 1)^30 > 0 and (M_B - M_A - 1)^64 >= 1",
    "(rate_bob + rate_alice + rate_coop)^8 >= 0",
]
FALSE_FAR_OUT = [
    "m_B != 5000",
    "bound < 5000",
    "M_A != 2^5000",
    "log2(m_B) < 20",
    "m_B < 5000 or log2(1 + M_A/M_B) <= 1.44*M_A/M_B",
    "rate_alice > m_A - 3 + 2^-5000",
    "m_A < 5000 or leak_bob > 1",
    "0 * (1 / (m_B - 5000)) == 0",
    "2^log2(5000 - m_B) == 5000 - m_B",
    "(5000 - m_A)^-2 >= 0",
    "sqrt(5000 - m_B) >= 0",
    "sqrt(abs(5000 - m_B)) > 0",
    "abs(5000 - m_B)^(-1/2) >= 0",
    "(m_B + m_A - 10000)^31 < (m_A + m_B + 1)^30",
    "(m_B + m_A - 10000)^30 * (m_B + m_A + 1)^30 > 0",
]


@pytest.mark.parametrize("conjecture", TRUE)
def test_proved_for_all_sizes(conjecture):
    result = search(conjecture, max_size=256, timeout=60)
    assert result.verdict == "proved"
    assert set(result.assumes) <= TRUSTED.keys()
    assert ("leak-closed-form" in result.assumes) == ("leak" in conjecture)


@pytest.mark.parametrize("conjecture", FALSE_FAR_OUT)
def test_false_or_undefined_only_past_every_size_is_not_proved(conjecture):
    assert search(conjecture, max_size=16, timeout=2).verdict == "checked"


@pytest.mark.parametrize(
    "conjecture",
    [
        "bound <= m_A - 0.7214*M_A/M_B",
        "leak_bob < rate_bob",
        "leak_coop <= 0.2408*M_A/M_B",
        "gap_alice < 0.6624",
        "M_A >= m_A^2",
        "2^(m_A+1) < M_B",
        "log2(3*M_A) < m_A + 1.5849",
    ],
)
def test_near_misses_are_refuted(conjecture):
    assert search(conjecture, max_size=4).verdict == "refuted"


@pytest.mark.parametrize(("log_ma", "log_mb"), [(1, 2), (2, 5), (3, 4), (9, 40)])
@pytest.mark.parametrize(
    "conjecture",
    [
        "gap_coop + gap_bob > leak_alice/bound - min(bound_alice, leak_coop)",
        "log2((m_A-3)*(m_B-5)) < 3^m_A + 2^log2(m_B-4) + 1/(m_A-2)",
        "M_B^(2/3) > m_B^3 or log2(M_A+1) < m_B - 1.6 or 3*M_A^2 < M_B",
    ],
)
@pytest.mark.parametrize("keep_factors", [False, True])
def test_the_laws_allow_the_true_values(conjecture, log_ma, log_mb, keep_factors):
    laws, values = Laws(keep_factors=keep_factors), Values(log_ma, log_mb)
    laws.holds(parse(conjecture))
    for near in ((1, 3), (log_ma, log_mb), (log_ma + 1, log_mb + 3), (8, 9)):
        laws.refine(*near)
    laws.bracket(Fraction(3 << log_ma, 2), Fraction(2 << log_mb))
    true = []
    for unknown in laws.atoms:
        value = algebra.alone(((unknown, 1),))
        if ends := values.enclosure(value):
            true += [smt.relation(value, ">=", ends[0]), smt.relation(value, "<=", ends[1])]
    text = script((unknown.name for unknown in laws.atoms), [*laws.known, *true])
    assert next(smt.solve(text, 3))[0] == "sat"


@pytest.mark.parametrize("name", [name for name, claim in CLAIMS.items() if claim.columns])
def test_what_a_claim_says_of_the_columns_is_true(name):
    claim = CLAIMS[name]
    assert claim.on_record == "proved"
    for fact in map(parse, claim.columns):
        for ma, mb in (*ascending_sizes(2**14), (2**40, 2**41), (2**100, 2**300)):
            assert Evaluation(ma, mb).holds(fact), (fact.text, ma, mb)


def test_a_claim_is_used_only_if_this_run_proves_it(monkeypatch):
    conjecture, name = "rate_bob > 0 implies leak_bob > 0", "tree-always-leaks"
    result = search(conjecture, max_size=16, timeout=60)
    assert (result.claims, "tree-walk" in result.assumes) == ((name,), True)
    broken = replace(CLAIMS[name], decide=lambda _: Finding("unknown", ""))
    monkeypatch.setitem(CLAIMS, name, broken)
    assert search(conjecture, max_size=16, timeout=2).verdict == "checked"


def test_searches_run_side_by_side():
    with ThreadPoolExecutor(3) as pool:
        results = pool.map(lambda text: search(text, max_size=16, timeout=60), TRUE[3:6])
    assert {result.verdict for result in results} == {"proved"}
