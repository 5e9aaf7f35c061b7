"""Mutation testing: python -m mutation [AREA ...]. See docs/mutation.md."""

import argparse
import json
import subprocess
import sys
import tomllib
from collections import Counter
from pathlib import Path

import pytest

from mutation.mutants import Mutant, mutants
from mutation.runner import SURVIVED, TIMED_OUT, Runner

HERE = Path(__file__).parent
AREAS = tomllib.loads((HERE / "areas.toml").read_text())
# Rewriting asserts and loading plugins would only slow each mutant down.
PYTEST = ["-qq", "-x", "--assert=plain", "--disable-plugin-autoload", "-p", "no:cacheprovider"]


def reasons(area: str) -> set[str]:
    """The names of the mutants that are listed as equivalent, each above its indented reason."""
    path = HERE / "equivalent" / f"{area}.txt"
    lines = [line for line in path.read_text().splitlines() if line.strip()]
    if lines and not lines[-1].startswith(" "):
        sys.exit(f"{path}: the last mutant has no reason")
    return {line for line in lines if not line.startswith(" ")}


def run(area: str, resume: bool) -> bool:
    made = [mutant for path in AREAS[area]["code"] for mutant in mutants(path)]
    tried, listed = [m for m in made if not (m.rewords or m.loosens_zip)], reasons(area)
    rewordings = sum(mutant.rewords for mutant in made)
    record = Path("build/mutation") / f"{area}.jsonl"
    record.parent.mkdir(parents=True, exist_ok=True)
    record.touch()
    earlier = dict(map(json.loads, record.read_text().splitlines()))
    outcomes = {m.name: earlier[m.name] for m in tried if resume and m.name in earlier}
    pending = [m for m in tried if outcomes.get(m.name, SURVIVED) == SURVIVED]
    if resume:
        pending = [m for m in pending if m.name not in listed or m.name not in outcomes]

    def report(mutant: Mutant, outcome: str) -> None:
        outcomes[mutant.name] = outcome
        with record.open("a") as lines:
            print(json.dumps([mutant.name, outcome]), file=lines)
        if outcome == SURVIVED and mutant.name not in listed:
            print(f"no test and no reason: {mutant.name}", flush=True)

    if pytest.main([*PYTEST, *AREAS[area]["tests"]], [Runner(pending, earlier, listed, report)]):
        return False
    survivors = {name for name, outcome in outcomes.items() if outcome == SURVIVED}
    for name in sorted(listed - survivors):
        print(f"a reason with no survivor: {name}")
    counts = Counter(outcomes.values())
    print(
        f"{area}: {len(tried)} mutants, {len(tried) - len(survivors) - counts[TIMED_OUT]} killed, "
        f"{counts[TIMED_OUT]} timed out, {len(survivors & listed)} equivalent, "
        f"{len(survivors - listed)} unexplained; left out: {rewordings} rewordings, "
        f"{len(made) - len(tried) - rewordings} loosened zips"
    )
    return survivors == listed


def main() -> bool:
    parser = argparse.ArgumentParser(prog="python -m mutation")
    parser.add_argument("areas", nargs="*", help=f"any of {', '.join(AREAS)}; all by default")
    parser.add_argument("--resume", action="store_true", help="try only what the last run left")
    options = parser.parse_args()
    areas = options.areas or list(AREAS)
    if unknown := set(areas) - set(AREAS):
        parser.error(f"there is no area {', '.join(sorted(unknown))}")
    if len(areas) == 1:
        return run(areas[0], options.resume)
    command = [sys.executable, "-m", "mutation", *["--resume"] * options.resume]
    return not sum(subprocess.call([*command, area]) != 0 for area in areas)


if __name__ == "__main__":
    sys.exit(not main())
