import os
import subprocess
import sys

import pytest

HEAVY = {"sympy", "z3", "scipy", "matplotlib", "hypothesis", "numpy"}


def python(*arguments, **environment):
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, capture_output=True, text=True, env=os.environ | environment, check=False
    )


@pytest.mark.parametrize(
    "command", ["--help", "rates", "audit tree", "audit chained --ma 2 --mb 4"]
)
def test_small_commands_import_nothing_heavy(command):
    done = python("-X", "importtime", "-m", "pncsec", *command.split())
    imported = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "exact" in imported
    assert not imported & HEAVY


def test_an_ascii_terminal_gets_no_traceback():
    done = python("-m", "pncsec", "verify", "prop3", PYTHONIOENCODING="ascii")
    assert (done.returncode, done.stderr) == (0, "")


def test_usage_errors_take_one_line(cli):
    cli("frobnicate").refused("frobnicate")
    cli("rates --frobnicate").refused("--frobnicate")
    cli("exchange a b").refused("--out")
    cli("info", "\x1b[2J.csv", "H(X)").refused(r"\x1b[2J")


def test_a_closed_pipe_is_not_a_finding():
    command = [sys.executable, "-m", "pncsec", "scheme", "coop", "--ma", "64", "--mb", "512"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 130)


def test_an_internal_error_is_one_line_and_not_a_finding(cli, monkeypatch):
    monkeypatch.setattr("pncsec.commands.rates.parse_sizes", lambda *_: 1 // 0)
    result = cli("rates")
    assert (result.status, result.err.count("\n")) == (4, 1)
    assert result.err.startswith("error: internal error at test_cli.py")


def test_a_document_is_utf_8_whatever_the_locale(tmp_path):
    (path := tmp_path / "t.csv").write_text("Ж\n0\n1\n", encoding="utf-8")
    command = [sys.executable, "-m", "pncsec", "info", path, "H(Ж)", "--format", "csv"]
    done = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    )
    assert "H(Ж)".encode() in done.stdout


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a shell and /dev/full")
@pytest.mark.parametrize(
    ("redirection", "status", "errors"), [(">&-", 1, 0), ("2>&- <&-", 1, 0), (">/dev/full", 4, 1)]
)
def test_streams_that_cannot_be_written(redirection, status, errors):
    command = ["sh", "-c", f'"$0" -m pncsec audit tree --user bob {redirection}', sys.executable]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    lines = [line for line in done.stderr.splitlines() if not line.startswith("note: ")]
    assert (done.returncode, len(lines)) == (status, errors)


def test_figures_ignore_the_users_matplotlib_settings(tmp_path):
    (settings := tmp_path / "matplotlibrc").write_text("text.usetex: True\nlines.linewidth: 9\n")
    code = """if True:
        import pncsec.cli
        def draw(_):
            from pncsec.report import chart, paper_figures
            with chart.house_style():
                print(paper_figures.ray_pmf().files())
        pncsec.cli.run = draw
        pncsec.cli.main()
    """
    plain = python("-c", code)
    odd = python("-c", code, MATPLOTLIBRC=str(settings), MPLBACKEND="module://not_installed")
    assert "<svg" in plain.stdout
    assert (odd.stdout, odd.stderr) == (plain.stdout, "")
