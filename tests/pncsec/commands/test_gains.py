import csv
from pathlib import Path

import pytest

from exact.secrecy import gains as module
from pncsec import Constellation, Row, Scheme, verify, write_scheme
from pncsec.render import gains_text

EXAMPLES = Path(__file__).parents[3] / "examples"


def test_it_leads_with_the_gains_that_are_secret(cli):
    out = cli("gains --user alice", EXAMPLES / "cooperative.csv").out
    assert out.splitlines()[3].startswith("  Perfectly secret at h = 1")


def test_or_else_with_the_least_leak(cli):
    result = cli("gains tree --user Bob --digits 4")
    assert (result.status, result.err) == (0, "")
    assert "No gain is secret. The least leak is 0.0580" in result.out
    assert "at h = -1, 1." in " ".join(result.out.split())


def test_audit_takes_each_gain_as_printed(cli, tmp_path):
    ann = [Row(x, f"{k:02b}") for k, x in enumerate(Constellation.psk(4))]
    write_scheme(
        Scheme.of({"a$b$": ann, "ben": [Row(0), Row("1/3"), Row("sqrt(3)")]}), tmp_path / "s.csv"
    )
    found = cli(
        "gains --vary ben --format json", tmp_path / "s.csv", "--plot", tmp_path / "g.svg"
    ).json
    _, *listed, _ = csv.reader(
        cli("gains --vary ben --format csv", tmp_path / "s.csv").out.split("\n")[:-1]
    )
    assert (len(listed), found["generic"]["leak"]["exact"]) == (len(found["rows"]), "2")
    pairs = [(row["gain"], row["leak"]["value"]) for row in found["rows"]]
    for gain, leak in [*pairs, *((row[0], row[2]) for row in listed)][::3]:
        result = cli(
            "audit --user joint --format json", tmp_path / "s.csv", "--gain", f"ben={gain}"
        )
        assert result.json["results"][0]["leak"]["value"] == leak
    assert (tmp_path / "g.svg").read_text().startswith("<?xml")


def test_a_long_list_drops_long_exact_forms_but_keeps_digits_and_zeros(cli, tmp_path, monkeypatch):
    ann = [Row(x, "1" if x % 2 else "0", weight=3 + x // 2) for x in range(4)]
    ben = [Row(x, weight=weight) for x, weight in enumerate([5, 7])]
    write_scheme(Scheme(ann, ben), tmp_path / "s.csv")
    whole = cli("gains --format json", tmp_path / "s.csv").json["rows"]
    monkeypatch.setattr(gains_text, "_EFFORT_IN_ALL", 0)
    monkeypatch.setattr(gains_text, "_LEAST_EFFORT", 1)
    brief = cli("gains --format json", tmp_path / "s.csv").json["rows"]
    assert all(row["leak"]["exact"] for row in whole)
    assert [row["leak"]["value"] for row in brief] == [row["leak"]["value"] for row in whole]
    assert brief[0]["leak"]["exact"] is None
    secret = cli("gains --format json --user alice", EXAMPLES / "cooperative.csv").json["rows"]
    assert {row["leak"]["exact"] for row in secret if row["secret"]} == {"0"}


def test_rounded_points_get_a_note(cli, tmp_path):
    (tmp_path / "s.csv").write_text(
        "user,point,secret\nalice,0.31623,b0\nalice,0.94868,b1\nbob,0,\n"
    )
    result = cli("gains", tmp_path / "s.csv")
    assert ("look rounded" in result.err, "No sums ever coincide" in result.out) == (True, True)


@pytest.mark.parametrize(
    ("words", "phrase"),
    [
        ("chained", "memory"),
        ("tree --vary carol", "no user 'carol'"),
        ("tree --ma 4 --mb 2^40", ""),
        ("tree --plot gains.txt", "must end in"),
        ("absent.csv", "no file"),
    ],
)
def test_bad_input_is_refused(cli, words, phrase):
    cli(f"gains {words}").refused(phrase)


def test_a_missed_gain_refutes_the_claim(monkeypatch):
    found = module._singular_gains
    assert verify(["generic-gain"])[0].verdict == "proved"
    monkeypatch.setattr(module, "_singular_gains", lambda *d: dict([*found(*d).items()][:100]))
    assert verify(["generic-gain"])[0].verdict == "refuted"
