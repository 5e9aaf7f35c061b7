"""The manual's examples run, and its lists match the product."""

import doctest
import re
import shlex
from pathlib import Path

import pytest
import typer

import pncsec
from pncsec.cli import app
from proofs.kernel.trusted import TRUSTED

ROOT = Path(__file__).parent.parent
PAGES = {
    p.name: p.read_text(encoding="utf-8") for p in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}
EXAMPLES = [
    tuple(example.split("\n", 1))
    for _, text in sorted(PAGES.items())
    for block in re.findall(r"```console\n(.*?)```", text, re.DOTALL)
    for example in block.split("$ pncsec ")[1:]
]


@pytest.mark.parametrize(("command", "shown"), EXAMPLES, ids=[command for command, _ in EXAMPLES])
def test_a_command_prints_what_the_page_shows(cli, monkeypatch, command, shown):
    monkeypatch.chdir(ROOT)
    printed = "\n" + cli("", *shlex.split(command)).out
    assert doctest.OutputChecker().check_output("\n" + shown, printed, doctest.ELLIPSIS), printed


def test_the_page_of_claims_is_current(cli):
    assert PAGES["claims.md"].endswith("\n\n" + cli("verify --format markdown").out)


def test_every_assumption_is_explained():
    page = " ".join(PAGES["trust.md"].split())
    assert [name for name, text in TRUSTED.items() if f"**`{name}`.** {text}" not in page] == []


def test_the_tutorial_shows_the_example_file():
    assert (ROOT / "examples/my_encoder.csv").read_text() in PAGES["tutorial.md"]


def test_every_public_name_exists_and_is_documented():
    for name in pncsec.__all__:
        assert getattr(pncsec, name) is not None
        assert re.search(rf"\b{name}\b", PAGES["api.md"]), name


def test_the_reference_lists_exactly_the_flags():
    def flags(command):
        own = {flag for parameter in command.params for flag in parameter.opts if flag[0] == "-"}
        return own.union(*map(flags, getattr(command, "commands", {}).values()))

    documented = set(re.findall(r"--[a-z][a-z-]*", PAGES["commands.md"])) - {"--help"}
    assert flags(typer.main.get_command(app)) == documented


def test_links_lead_somewhere():
    for name, text in PAGES.items():
        folder = ROOT if name == "README.md" else ROOT / "docs"
        for target in re.findall(r'(?:\]\(|src=")([^)#"]+)', text):
            assert (folder / target).exists(), (name, target)
