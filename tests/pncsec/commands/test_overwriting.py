"""No command replaces its own input, or a file that the user did not name."""

import pytest

SCHEME = "user,point,secret\nalice,0,b0\nalice,1,b1\nbob,0,\nbob,1,\n"


@pytest.mark.parametrize("command", ["audit", "gains"])
def test_a_plot_does_not_replace_the_scheme(cli, tmp_path, command):
    (path := tmp_path / "s.svg").write_text(SCHEME)
    cli(command, path, "--plot", path).refused("would be overwritten")
    assert path.read_text() == SCHEME


def test_a_transcript_does_not_replace_a_constellation(cli, tmp_path):
    (path := tmp_path / "relay.csv").write_text("point\n-1\n1\n")
    (sent := tmp_path / "sent").write_text("hello")
    result = cli("exchange --transcript --out", tmp_path, "--alice", path, sent, sent)
    result.refused("would be overwritten")
    assert path.read_text() == "point\n-1\n1\n"


@pytest.mark.parametrize("name", ["_CoqProject", "Entropy.v"])
def test_certificates_do_not_replace_a_users_coq_files(cli, tmp_path, name):
    (scheme := tmp_path / "s.csv").write_text(SCHEME)
    (tmp_path / name).write_text("mine")
    cli("audit", scheme, "--export", tmp_path).refused(name, "would be overwritten")
    assert {path.name for path in tmp_path.iterdir()} == {name, "s.csv"}
    assert (tmp_path / name).read_text() == "mine"


def test_certificates_replace_an_earlier_export(cli, tmp_path):
    (scheme := tmp_path / "s.csv").write_text(SCHEME)
    assert cli("audit", scheme, "--export", tmp_path).status == 1
    (tmp_path / "Entropy.v").write_text("of another version")
    assert cli("audit --modulus 2", scheme, "--export", tmp_path).status == 0
    assert "of another version" not in (tmp_path / "Entropy.v").read_text()
