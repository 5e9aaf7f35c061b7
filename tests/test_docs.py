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


pytestmark = pytest.mark.xdist_group("ledger")


@pytest.mark.parametrize(("command", "shown"), EXAMPLES, ids=[command for command, _ in EXAMPLES])
def test_a_command_prints_what_the_page_shows(cli, monkeypatch, request, tmp_path, command, shown):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    if command == "verify":
        request.getfixturevalue("whole_ledger")
    printed = "\n" + cli("", *shlex.split(command)).out
    assert doctest.OutputChecker().check_output("\n" + shown, printed, doctest.ELLIPSIS), printed


def test_the_page_of_claims_is_current(cli, whole_ledger):
    rows = ["| id | verdict | in Coq | statement |", "|---|---|---|---|"]
    for claim in cli("verify --format json").json["claims"]:
        in_coq = "proved" if claim["coq_statements"] else ""
        words = claim["statement"].replace("|", r"\|").replace("̃_", r"̃\_")
        rows.append(f"| {claim['id']} | {claim['verdict']} | {in_coq} | {words} |")
    assert PAGES["claims.md"].endswith("\n\n" + "\n".join(rows) + "\n")


def test_every_assumption_is_listed():
    table = PAGES["trust.md"].partition("| Names |")[2].partition("\n\n")[0]
    assert set(re.findall(r"`([a-z][\w-]+)`(?=, | \|)", table)) == TRUSTED.keys()


def test_the_tutorial_shows_the_example_file():
    assert (ROOT / "examples/my_encoder.csv").read_text() in PAGES["tutorial.md"]


def test_every_public_name_exists_and_is_documented():
    for name in pncsec.__all__:
        assert getattr(pncsec, name) is not None
        assert re.search(rf"\b{name}\b", PAGES["api.md"]), name


def test_each_flag_in_the_manual_exists_and_each_flag_has_help():
    def options(command):
        inner = getattr(command, "commands", {}).values()
        own = [parameter for parameter in command.params if parameter.opts[0][0] == "-"]
        return own + [option for other in inner for option in options(other)]

    found = options(typer.main.get_command(app))
    mentioned = set(re.findall(r"(?<![\w-])--[a-z][a-z-]*", "".join(PAGES.values()))) - {"--help"}
    assert mentioned <= {flag for option in found for flag in option.opts}
    assert [option.opts for option in found if not option.help] == []


def test_links_lead_somewhere():
    for name, text in PAGES.items():
        folder = ROOT if name == "README.md" else ROOT / "docs"
        for target in re.findall(r'(?:\]\(|src=")([^)#"]+)', text):
            assert (folder / target).exists(), (name, target)
