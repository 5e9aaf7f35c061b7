"""The files of an audit's certificates, under safe names, and Coq's check of them."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from itertools import count

from exact.errors import RunError
from exact.secrecy.results import Audit
from proofs.certificates import coq, smtlib
from proofs.certificates.layout import Layout
from proofs.coq.compiler import Report, with_imports
from proofs.coq.project import as_folder, faults, library

_DEVICES = ("con", "prn", "aux", "nul", *(f"{d}{k}" for d in ("com", "lpt") for k in range(10)))
"""Windows has no files of these names."""


class Folder:
    """`verdicts` has each verdict under the stem of its two files."""

    def __init__(self, layout: Layout, results: Sequence[Audit]) -> None:
        theories = library()
        self._layout = layout
        self._library = {name: theories[name] for name in with_imports(theories, ["Verdicts"])}
        several = len({result.reading for result in results}) > 1
        names = (f"{r.user}_{r.reading}" if several else r.user for r in results)
        self.verdicts = dict(zip(stems(names, self._library), results, strict=True))
        self._theorems = {stem: coq.source(layout, r) for stem, r in self.verdicts.items()}

    def files(self) -> Mapping[str, str]:
        scripts = {f"{s}.smt2": smtlib.source(self._layout, r) for s, r in self.verdicts.items()}
        return scripts | as_folder(self._library | self._theorems)

    def check(self, report: Report) -> None:
        """Compile each theorem, and require that it rests on the standard axioms alone."""
        checks = {
            stem: f'{text.removesuffix(coq.AXIOMS)}Redirect "{stem}" {coq.AXIOMS}'
            for stem, text in self._theorems.items()
        }
        errors = faults(self._library | checks, checks, report)
        for stem in filter(errors.__contains__, checks):
            raise RunError(f"Coq did not confirm the verdict in {stem}.v: {errors[stem]}")


def stems(names: Iterable[str], reserved: Iterable[str]) -> list[str]:
    """Names that suit a Coq module and any file system, and that differ by more than case.

    >>> stems(["Zoë", "zoe", "../1 b", "spec"], ["Spec"])
    ['Zoe', 'zoe_2', 'user_1_b', 'spec_2']
    """
    taken, found = {name.lower() for name in (*reserved, *_DEVICES)}, []
    for name in names:
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        stem = "_".join(re.findall("[A-Za-z0-9]+", plain))[:80]
        stem = stem if stem[:1].isalpha() else f"user_{stem}".rstrip("_")
        options = (f"{stem}_{k}" if k > 1 else stem for k in count(1))
        found.append(next(option for option in options if option.lower() not in taken))
        taken.add(found[-1].lower())
    return found
