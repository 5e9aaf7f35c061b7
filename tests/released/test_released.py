"""What was released keeps working: names, parameters, flags, JSON keys, claim ids and files.

Commit 98ce8b0 wrote `format1/`, and 0c78237 wrote `format2/`. Running this file
as a script prints the surface of the current code, for pinning the next release.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import pickle
import re
import shlex
import subprocess
import sys
import tempfile
from fractions import Fraction
from importlib import import_module
from pathlib import Path

import pytest
import typer

import pncsec
from exact.moved import MOVED
from pncsec.cli import app, run
from proofs.ledger import CLAIMS

RELEASED = Path(__file__).parent / "format1"
COMMANDS = [
    "verify prop3 secrecy-tree-bob",
    "rates",
    "audit tree --user all",
    "audit {released}/weighted.csv",
    "scheme coop --ma 2 --mb 4",
    "info {released}/table.csv H(Sky)",
    "search 'gap_alice < 0.65'",
    "synth --ma 2 --mb 4",
    "exchange {released}/table.csv {released}/tree.csv --out {out}",
    "simulate link --snr 20 --symbols 1000 --code rs",
    "simulate sync --grid 1",
    "simulate mimo --antennas 3x3 --trials 4",
    "audit {released}/../format2/messages.csv --modulus 3 --user alice --colluding carol",
    "audit {released}/../format2/messages.csv --user alice --colluding carol",
    "audit {released}/../format2/vectors.csv --user all --tolerance 1/1000",
    "audit chained --ma 2 --mb 4 --symbols 2 --user joint",
    "search 'I(X;Z) <= I(X;Y)' --given 'X - Y - Z'",
    "search 'I(X;Y|Z) <= I(X;Y)'",
    "simulate leak {released}/tree.csv --snr 20",
]


def parameters(function):
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    marks = {"VAR_POSITIONAL": "*", "VAR_KEYWORD": "**", "KEYWORD_ONLY": ":"}
    plain = str | int | float | tuple | Fraction | None
    return [
        marks.get(p.kind.name, "")
        + p.name
        + (
            ""
            if p.default is p.empty
            else f"={p.default!r}"
            if isinstance(p.default, plain)
            else "="
        )
        for p in found
    ]


def signatures():
    found = {}
    for name in pncsec.__all__:
        value = getattr(pncsec, name)
        found[name] = parameters(value)
        if dataclasses.is_dataclass(value):
            found |= {f"{name}.{field.name}": [] for field in dataclasses.fields(value)}
        for member, own in vars(value).items() if not inspect.isfunction(value) else ():
            if member[0] != "_" and (inspect.isclass(value) or inspect.getmodule(own) is value):
                found[f"{name}.{member}"] = parameters(getattr(value, member))
    return found


def flags(command, path="pncsec"):
    found = {path: sorted(flag for p in command.params for flag in p.opts if flag[0] == "-")}
    for name, inner in getattr(command, "commands", {}).items():
        found |= flags(inner, f"{path} {name}")
    return found


def key_paths(value, path=""):
    if isinstance(value, dict):
        return {p for k, v in value.items() for p in {f"{path}/{k}", *key_paths(v, f"{path}/{k}")}}
    return (
        {p for item in value for p in key_paths(item, path)} if isinstance(value, list) else set()
    )


def json_keys(command):
    with tempfile.TemporaryDirectory() as out, contextlib.redirect_stdout(io.StringIO()) as printed:
        words = [word.format(released=RELEASED, out=out) for word in shlex.split(command)]
        run([*words, "--format", "json"])
    return sorted(key_paths(json.loads(printed.getvalue())))


def surface_of(release):
    return json.loads((RELEASED.parent / release / "surface.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module", params=["format1", "format2"])
def released(request):
    return surface_of(request.param)


def test_every_call_still_binds(released):
    now = signatures()
    for name, old in released["signatures"].items():
        if name not in now:
            owner, member = name.split(".")
            assert hasattr(getattr(pncsec, owner), member), name
            continue
        # A parameter may gain a default, and new ones must have one.
        new = [p if p in old else p.partition("=")[0] for p in now[name]]
        positional = [p for p in old if p[0] not in ":*"]
        assert new[: len(positional)] == positional, name
        assert set(old) <= set(new), name
        assert all("=" in p or p[0] == "*" for p in now[name] if p not in old), name


def test_every_flag_and_claim_remains(released):
    now = flags(typer.main.get_command(app))
    assert {path: set(old) - set(now[path]) for path, old in released["flags"].items()} == {
        path: set() for path in released["flags"]
    }
    assert set(released["claims"]) <= CLAIMS.keys()


@pytest.mark.parametrize("command", COMMANDS)
def test_every_json_key_remains(command):
    old = surface_of("format1")["json"].get(command, []) + surface_of("format2")["json"][command]
    assert old
    assert set(old) <= set(json_keys(command))


def test_saved_files_open_whole():
    assert pncsec.read_scheme(RELEASED / "tree.csv") == pncsec.tree_scheme(4, 16)
    assert pncsec.read_scheme(RELEASED / "coop.csv") == pncsec.coop_scheme(2, 4)
    assert pncsec.read_scheme(RELEASED / "weighted.csv") == weighted_scheme()
    table = pncsec.read_table(RELEASED / "table.csv", notify=print)
    assert table.vulnerability("Sky", "Umbrella") == Fraction(63, 100)


def weighted_scheme():
    alice = [pncsec.Row("-1/2", "0", "1/3"), pncsec.Row("1+3j", "10", 2), pncsec.Row("1/2", "11")]
    return pncsec.Scheme(alice, [pncsec.Row(0), pncsec.Row(1, "1", 5)])


def results():
    return {
        "number": pncsec.rates(128, 512)["gap_bob"],
        "audit": pncsec.audit(weighted_scheme(), "joint"),
        "undecodable": pncsec.audit(pncsec.tree_scheme(2, 8), "bob", modulus=4),
        "scheme": weighted_scheme(),
        "cooperative": pncsec.coop_scheme(2, 4),
        "chained": pncsec.ChainedScheme(2, 4, block=2),
        "joint": pncsec.Joint.from_samples({"X": [0, 0, 1], "Y": "abb"}),
    }


def test_pickled_results_load_and_work():
    loaded = pickle.loads((RELEASED / "results.pickle").read_bytes())
    assert loaded == results()
    assert pncsec.audit(loaded["scheme"], "joint") == loaded["audit"]
    assert pncsec.audit(loaded["cooperative"], "alice").leak.digits(9) == "0.094360938"
    assert str(loaded["joint"].mutual_information("X", "Y")) == "log2(3) - 4/3"
    assert (loaded["audit"].holds, loaded["undecodable"].decodable) == (False, False)


@pytest.mark.parametrize("old", MOVED)
def test_an_old_module_name_leads_to_the_new_one(old):
    before, now = import_module(old), import_module(MOVED[old])
    names = [name for name in vars(now) if name[0] != "_"]
    assert names
    assert all(getattr(before, name) is getattr(now, name) for name in names)


def test_an_old_import_works_as_the_first_import():
    code = "from proofs.solvers import Solvers; from exact.paper_schemes import tree_scheme"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_public_docstrings_import_from_pncsec():
    values = [getattr(pncsec, name) for name in pncsec.__all__]
    texts = [value.__doc__ or "" for value in values]
    imported = set(re.findall(r">>> from (\w+)", "".join(texts)))
    assert imported & {"pncsec", "properties", "proofs", "floatsim", "exact"} == {"pncsec"}


if __name__ == "__main__":
    surface = {
        "signatures": signatures(),
        "flags": flags(typer.main.get_command(app)),
        "json": {command: json_keys(command) for command in COMMANDS},
        "claims": list(CLAIMS),
    }
    print(json.dumps(surface, indent=1, ensure_ascii=False))
