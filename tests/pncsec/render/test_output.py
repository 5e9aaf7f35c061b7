import errno
import json
import os
import stat
from fractions import Fraction

import pytest

from pncsec import log2
from pncsec.files.atomic import write_files
from pncsec.render.output import number_text
from pncsec.render.tables import Table


def test_json_carries_the_notes_of_its_own_run_only(cli, tmp_path):
    (tmp_path / "t.csv").write_text("X\na\nb\n")
    result = cli("info --format json", tmp_path / "t.csv", "H(X)")
    assert [f"note: {note}" for note in result.json["notes"]] == result.err.splitlines() != []
    assert cli("scheme tree --format json").json["notes"] == []
    assert "not secret rates" in cli("rates --format json").json["notes"][0]


def test_an_exported_witness_has_no_notes(cli, tmp_path):
    assert "notes" in cli("verify secrecy-tree-bob --format json --export", tmp_path).json
    assert "notes" not in json.loads((tmp_path / "secrecy-tree-bob.json").read_text())


def test_a_small_value_is_never_shown_as_zero():
    tiny = log2(Fraction(10**38 + 2, 10**38))  # 2e-38 / ln 2
    assert number_text(tiny).startswith("2.89e-38")
    assert number_text(Fraction(-1, 250), 1) == "-0.00400 = -1/250"
    table = Table(["leak", "none"], [[tiny, log2(6) - log2(3) - 1]], digits=3)
    assert table.render("text").split()[2:] == ["2.89e-38", "0.000"]
    assert "2.89e-38" in table.render("markdown")
    assert r"$2.89\cdot 10^{-38}$" in table.render("latex")


@pytest.mark.skipif(os.name != "posix", reason="needs file modes")
@pytest.mark.parametrize("mode", [0o600, 0o666])
def test_a_replaced_file_keeps_its_mode(tmp_path, mode):
    (path := tmp_path / "out").write_text("old")
    path.chmod(mode)
    write_files({path: "new"})
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", mode)


def test_only_stale_files_are_removed(tmp_path):
    kept, stale, users = (tmp_path / name for name in "abc")
    write_files(dict.fromkeys([kept, stale, users], "old"))
    write_files({kept: "new"}, stale=[kept, stale, tmp_path / "absent"])
    assert {p.name: p.read_text() for p in tmp_path.iterdir()} == {"a": "new", "c": "old"}


def test_a_full_disk_names_the_path_and_changes_nothing(tmp_path, monkeypatch):
    first, second = tmp_path / "first", tmp_path / "second"
    first.write_text("old")

    def fsync(descriptor):
        if os.fstat(descriptor).st_size > 3:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(OSError, match="second"):
        write_files({first: "new", second: "too long"}, stale=[first])
    assert {p.name: p.read_text() for p in tmp_path.iterdir()} == {"first": "old"}
