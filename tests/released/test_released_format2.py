"""The files and pickles in `format2/`, which commit 0c78237 wrote, open whole."""

import pickle
from fractions import Fraction
from importlib import import_module
from pathlib import Path

import pytest

import pncsec
from pncsec import Constellation, Joint, Row, Scheme, log2, uniform, weighted

RELEASED = Path(__file__).parent / "format2"
HANDS = ["rock", "paper", "scissors"]


def messages():
    rows = [Row(point, message=hand) for point, hand in enumerate(HANDS)]
    return Scheme.of(dict.fromkeys(["alice", "bob", "carol"], rows))


def vectors():
    sensor = [Row((0, "1/2"), "0", 3), Row((1, "1+2j"), "1"), Row((1, "1/2"), "1", 2)]
    return Scheme.of({"sensor": sensor, "drone": [Row((0, 0), "0"), Row((1, 0), "1")]})


def roots():
    rows = [Row(point, f"{k:03b}") for k, point in enumerate(Constellation.psk(8))]
    return Scheme(rows, [*rows[:7], Row("(1+3i)/sqrt(10)", "111")])


def followed():
    alice = [Row((x + 2 * y, 0), str(x), given=(y, 1)) for x in (0, 1) for y in (0, 1)]
    return Scheme(alice, [Row((0, 1)), Row((1, 1))])


SCHEMES = [messages, vectors, roots, followed]


def laws():
    s, r = uniform(range(7)), uniform(range(7))
    coin, point = weighted({"heads": 2, "tails": 1}), uniform(Constellation.psk(4))
    pair, wide = uniform([(0, 0), (0, 1), (1, 1)]), uniform(range(1 << 17))
    table = [3, 1, 2, 0]
    return {
        "linear": Joint.of(S=s, Y=(s + 3 * r) % 7),
        "product": Joint.of(S=s, Y=s * r % 7),
        "labels": Joint.of(S=coin, Y=coin.map(lambda side, r: side[: r % 2], r)),
        "points": Joint.of(S=point, Y=point + uniform(Constellation.psk(4))),
        "tuples": Joint.of(S=pair, Y=pair + (s % 2).map(lambda bit: (bit, 0))),
        "traced": Joint.of(S=wide % 4, Y=wide.map(lambda x: table[x % 4] ^ (x >> 16))),
    }


def results():
    return {
        **{make.__name__: make() for make in SCHEMES},
        "colluding": pncsec.audit(messages(), "alice", colluding=["carol"]),
        "vector audit": pncsec.audit(vectors(), "sensor", symbols=2),
        "root audit": pncsec.audit(roots(), "joint"),
        "constellation": Constellation.qam(16),
        "chained": pncsec.ChainedScheme(2, 4, mode="individual", block=3),
        "subset": laws()["linear"].worst_subset("S", among=["Y"], size=1),
        "dependence": laws()["product"].dependence("S", "Y"),
    }


def findings():
    """Results that are read again by their fields, as a later search may find other evidence."""
    s, r = uniform(range(4)), uniform(range(4))
    return {
        "proved": pncsec.search("I(X;Z) <= I(X;Y)", given=["X - Y - Z"]),
        "refuted": pncsec.search("I(X;Y|Z) <= I(X;Y)"),
        "sizes": pncsec.search("gap_alice < 0.65"),
        "verdicts": pncsec.verify(["prop3", "secrecy-tree-bob"]),
        "rates": pncsec.rates(4, 16),
        "superposition": pncsec.Superposition(Constellation.psk(4), Constellation.psk(4)),
        "variables": (s, r, (s + r) % 4, s.map(max, r)),
    }


def loaded(name):
    return pickle.loads((RELEASED / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("make", SCHEMES)
def test_a_scheme_file_opens_whole(make):
    assert pncsec.read_scheme(RELEASED / f"{make.__name__}.csv") == make()


def test_a_workbook_opens_whole():
    assert pncsec.read_scheme(RELEASED / "book.xlsx", sheet="scheme") == messages()
    # Example 2.2.1 of Cover and Thomas.
    for options in ({"sheet": "table"}, {"sheet": "matrix", "matrix": "joint"}):
        table = pncsec.read_table(RELEASED / "book.xlsx", notify=print, **options)
        assert (table.entropy("X"), table.entropy("Y")) == (Fraction(7, 4), 2)
        assert table.mutual_information("X", "Y") == Fraction(3, 8)


def test_an_exported_counterexample_opens_whole():
    table = pncsec.read_table(RELEASED / "counterexample.csv", notify=print)
    assert table.mutual_information("X", "Y", given="Z") > table.mutual_information("X", "Y")


def test_pickled_results_load_and_work():
    old = loaded("results")
    assert old == results()
    assert pncsec.audit(old["roots"], "joint") == old["root audit"]
    assert pncsec.audit(old["chained"], "alice", symbols=3).secret


@pytest.mark.parametrize("name", ["linear", "product", "labels", "points", "tuples", "traced"])
def test_a_pickled_law_loads_and_works(name):
    old, new = loaded("laws")[name], laws()[name]
    assert old.mutual_information("S", "Y") == new.mutual_information("S", "Y")
    assert dict(old.weights) == dict(new.weights)


def test_pickled_findings_load_and_work():
    old = loaded("findings")
    assert [old[k].verdict for k in ("proved", "refuted", "sizes")] == ["proved", *["refuted"] * 2]
    assert all(old[name]._repr_html_() for name in ("proved", "refuted", "sizes", "rates"))
    assert [verdict.verdict for verdict in old["verdicts"]] == ["proved", "refuted"]
    assert all(verdict._repr_html_() for verdict in old["verdicts"])
    assert old["rates"]["rate_chained"] == Fraction(7, 4)
    assert old["superposition"].bound() == 1
    s, r, padded, larger = old["variables"]
    law = Joint.of(S=s, R=r, C=padded, M=larger)
    assert (law.mutual_information("S", "C"), law.entropy("S", given=["C", "R"])) == (0, 0)
    assert law.entropy("M") == 4 - (3 * log2(3) + 5 * log2(5) + 7 * log2(7)) / 16


def test_every_module_still_imports():
    for name in (RELEASED / "modules.txt").read_text(encoding="utf-8").split():
        assert import_module(name)
