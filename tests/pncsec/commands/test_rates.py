import csv
import shutil
import subprocess
import weakref

import pytest

from pncsec import rates
from pncsec.render.tables import Table


def test_reference_row(cli):
    (row,) = cli("rates --ma 4 --mb 16 --digits 9 --format json").json["rows"]
    values = [row[name]["value"] for name in ("bound", "bound_alice", "bound_bob", "leak_bob")]
    assert values == ["1.836090234", "0.500000000", "1.573120313", "0.058015015"]
    assert [row[f"rate_{kind}"]["exact"] for kind in ("alice", "bob", "coop")] == [
        "0",
        "5/4",
        "3/2",
    ]


def test_each_leak_stands_beside_its_rate(cli):
    result = cli("rates --ma 2..8 --mb 16,32 --format csv")
    header, *rows = csv.reader(result.out.splitlines())
    assert len(rows) == 6
    for kind in ("alice", "bob", "coop"):
        assert header[header.index(f"rate_{kind}") + 1] == f"leak_{kind}"
    assert "not secret rates" in result.err


def test_columns_that_do_not_apply_are_null_with_a_note(cli):
    result = cli("rates --ma 5 --mb 5 --format json")
    (row,) = result.json["rows"]
    assert (row["rate_bob"], result.status) == (None, 0)
    assert row["bound"]["value"].startswith("1.644776")
    assert "powers of two" in result.err


def test_huge_sizes_have_digits_but_no_long_form(cli):
    (row,) = cli("rates --ma 2^64 --mb 2^66 --digits 50 --format json").json["rows"]
    assert (row["ma"], row["bound"]["exact"], row["leak_bob"]["exact"]) == (2**64, None, None)
    assert row["leak_bob"]["value"].startswith("0.0602248728013")
    assert row["gap_alice"]["value"].startswith("0.557304959111036")  # 2 - log2(e)


@pytest.mark.parametrize(
    ("options", "phrase"),
    [
        ("--columns rate_bbo", "did you mean rate_bob"),
        ("--ma 64..2", "no power of two"),
        ("--ma 2..2^200 --mb 2..2^200", "10,000"),
        ("--digits -1", "--digits"),
        ("--ma 4,", "whole number"),
    ],
)
def test_bad_options(cli, options, phrase):
    cli(f"rates {options}").refused(phrase)


HOSTILE = Table(["name"], [["=1+1"], ["a|b <i> \\input{x} 50% \x1b[2J"]])


def test_text_stays_text_in_every_format():
    assert "\n'=1+1\n" in HOSTILE.render("csv")
    assert r"a\|b \<i>" in HOSTILE.render("markdown")
    assert r"\textbackslash{}input\{x\} 50\%" in HOSTILE.render("latex")
    assert "\x1b" not in HOSTILE.render("text")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("options", ["--ma 2..256 --mb 3,4..512,2^70", "--exact", "--digits 3000"])
def test_latex_compiles(cli, tmp_path, options):
    (tmp_path / "table.tex").write_text(cli(f"rates {options} --format latex").out)
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "table.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).returncode == 0


@pytest.mark.parametrize("form", ["text", "json", "csv", "markdown", "latex"])
def test_rows_are_not_kept_in_memory(cli, monkeypatch, form):
    made, alive = [], []

    def tracked(*arguments):
        alive.append(sum(row() is not None for row in made))
        made.append(weakref.ref(row := rates(*arguments)))
        return row

    monkeypatch.setattr("pncsec.commands.rates.rate_row", tracked)
    assert cli(f"rates --ma 2,4 --mb 8..128 --format {form}").status == 0
    assert (len(alive), max(alive)) == (10, 1)


def test_a_tiny_leak_shows_in_text_and_gets_a_note_in_json(cli):
    command = "rates --mb 16,2^100 --columns leak_bob"
    assert "e-31" in cli(command).out
    assert "round to 0" in cli(f"{command} --format json").json["notes"][0]
