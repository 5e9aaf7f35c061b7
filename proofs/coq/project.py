"""The Coq files behind some claims, and which of their theorems a run may give credit for."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from exact.errors import UndecidedError
from proofs.coq import agreement, formulas, leak_agreement, trusted
from proofs.coq.compiler import FLAGS, Report, compile_all, with_imports
from proofs.kernel.rules import Theorem

THEORIES = Path(__file__).parent / "theories"

AXIOMS = re.compile(
    r"((Coq|Corelib|Stdlib)\.[\w.]+\.)?("
    r"ClassicalDedekindReals\.sig_(forall|not)_dec|Classical_Prop\.classic"
    r"|FunctionalExtensionality\.functional_extensionality_dep"
    r"|(PrimInt63|Uint63|Uint63Axioms)\.\w+)"
)
"""The standard library's axioms for real numbers and for primitive integers, in Coq 8 or Rocq 9."""

REMOVED_BY = {
    "uniform-transport": {"secrecy_chained", "chained_rate", "chained_rate_formula"},
    "shared-key-symmetry": {"secrecy_chained_individual"},
    "tree-walk": {
        *("symbols_uniform", "thm2", "thm3", "tree_always_leaks"),
        *("leak_scaling", "leak_bound", "secrecy_modular"),
    },
    "posterior-weights": {"leak_scaling", "leak_bound"},
    "divergence-by-range": {"leak_bound"},
    "same-view": {"secrecy_modular"},
    "uniform-leak": {"thm1", "thm1_limit", "real_sum_leak"},
    "equal-laws": {"no_go", "no_go_many_users", "prop2", "tree_always_leaks"},
    "shannon": {"prop1_any_inputs", "chained_optimal"},
    "squeeze": {"gap_coop_limit"},
}
"""The statements that take each step in full. A claim with one of them no longer assumes it."""

_MODELS = {"chained": "ChainedAgrees", "tree": "EncodersAgree", "leak": "EncodersAgree LeaksAgree"}
"""A theorem in one of these folders is about a model of code, which must agree with the code."""


@cache
def _shipped() -> dict[str, tuple[str, str]]:
    """The folder and the text of each hand-written file."""
    paths = sorted(THEORIES.rglob("*.v"))
    return {path.stem: (path.parent.name, path.read_text(encoding="utf-8")) for path in paths}


def library() -> dict[str, str]:
    """The text of each hand-written file, and of the formulas that they build on."""
    return {name: text for name, (_, text) in _shipped().items()} | {"Formulas": formulas.source()}


def statement(name: str) -> str:
    """A final statement, as `Spec.v` has it."""
    _, text = _shipped()["Spec"]
    (found,) = re.findall(rf"^Definition {name} : Prop :=.*?\.$", text, re.MULTILINE | re.DOTALL)
    return str(found)


class Project:
    """All that is needed to prove some statements of `Spec.v`, and some that z3 trusts."""

    def __init__(self, statements: Iterable[str], leaves: Sequence[Theorem]) -> None:
        files = library()
        # Listing the axioms takes seconds, so theorems whose instances share a file share a check.
        proved: dict[str, list[str]] = {}
        for name in dict.fromkeys(statements):
            proved.setdefault(_home(files, f"{name}_instance"), []).append(name)

        self.theorem_for: dict[str, str] = {}
        """The Coq theorem that states each of the kernel's trusted ones."""
        self._checks = {f"Check{home}": names for home, names in proved.items()}
        for home, names in proved.items():
            proofs = {name: _home(files, f"{name}_holds") for name in names}
            typed = [f"({file}.{name}_holds : Spec.{name})" for name, file in proofs.items()]
            typed += [f"({home}.{n}_instance : Instances.instance_of Spec.{n})" for n in names]
            models = (_MODELS.get(_shipped()[file][0], "") for file in proofs.values())
            needed = dict.fromkeys(["Instances", home, *proofs.values(), *models])
            files[f"Check{home}"] = _check(f"Check{home}", " ".join(needed), typed)
        if leaves:
            files["Trusted"], self.theorem_for = trusted.source(leaves)
            names = self._checks["CheckTrusted"] = list(self.theorem_for.values())
            files["CheckTrusted"] = _check(
                "CheckTrusted", "Trusted", [f"Trusted.{n}" for n in names]
            )
        files |= {"ChainedAgrees": agreement.chained(), "EncodersAgree": agreement.encoders()}
        files["LeaksAgree"] = leak_agreement.source()
        self.sources = {name: files[name] for name in with_imports(files, self._checks)}

    def exported(self) -> dict[str, str]:
        return as_folder(self.sources)

    def failures(self, report: Report = lambda *_: None) -> dict[str, str]:
        """Compile it all. Gives the reason for each theorem that gets no credit."""
        errors = faults(self.sources, self._checks, report)
        return {n: errors[c] for c, names in self._checks.items() if c in errors for n in names}


def as_folder(sources: Mapping[str, str]) -> dict[str, str]:
    """The files by name, with a `_CoqProject` that lists them in order."""
    files = {f"{name}.v": text for name, text in sources.items()}
    return files | {"_CoqProject": "\n".join([" ".join(FLAGS), *files, ""])} if files else {}


def faults(sources: Mapping[str, str], checks: Iterable[str], report: Report) -> dict[str, str]:
    """Why each file fails. Each of `checks` must redirect `Print Assumptions` to its own name."""
    with TemporaryDirectory(prefix="pncsec-coq-") as temporary:
        folder = Path(temporary)
        errors = compile_all(sources, folder, report)
        for check in set(checks) - errors.keys():
            printed = folder / f"{check}.out"
            if not printed.exists():
                errors[check] = "coqc did not list what it rests on"
            elif foreign := foreign_axioms(printed.read_text(encoding="utf-8")):
                errors[check] = f"it rests on {', '.join(foreign)}"
    return errors


def foreign_axioms(printed: str) -> list[str]:
    """What `Print Assumptions` lists beyond `AXIOMS`. Each entry starts a line.

    >>> foreign_axioms("Axioms:\\nClassical_Prop.classic : forall P,\\n  P\\nMine.classic : False")
    ['Mine.classic']
    """
    heading, *lines = printed.strip().splitlines() or ["nothing"]
    if heading not in ("Axioms:", "Closed under the global context"):
        return [heading]
    names = (line.split()[0] for line in lines if line[:1].strip())
    return [name for name in names if not AXIOMS.fullmatch(name)]


def _home(files: Mapping[str, str], theorem: str) -> str:
    for name, text in files.items():
        if re.search(rf"(Theorem|Example) {theorem}\b", text):
            return name
    raise UndecidedError(f"no Coq file proves {theorem}")


def _check(name: str, required: str, theorems: list[str]) -> str:
    listed = ",\n  ".join(theorems)
    return (
        "(** Generated. Each theorem has its statement, and Coq lists what they rest on. *)\n"
        f"From Pncsec Require {required.strip()}.\n\n"
        f"Definition checked := (\n  {listed}).\n"
        f'Redirect "{name}" Print Assumptions checked.\n'
    )
