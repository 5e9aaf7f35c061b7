"""`audit --export` and `audit --coq`."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from exact.errors import InputError
from exact.secrecy.relay import Relay
from exact.secrecy.results import Audit
from exact.secrecy.scheme import Scheme
from pncsec.files.atomic import write_files
from pncsec.parallel.progress import reporting
from pncsec.render.output import note
from proofs.certificates.folder import Folder
from proofs.certificates.layout import Layout
from proofs.coq.compiler import FLAGS, require_coq


class Certificates:
    """Made before the audit, so that a refusal does not wait for it."""

    def __init__(
        self, scheme: Scheme, relay: Relay, symbols: int, export: Path | None, *, coq: bool
    ) -> None:
        self._layout, self._export, self._coq = Layout(scheme, relay, symbols), export, coq
        if coq:
            require_coq()

    def issue(self, results: Sequence[Audit]) -> None:
        folder = Folder(self._layout, results)
        if self._export is not None:
            files = {self._export / name: text for name, text in folder.files().items()}
            _refuse_another_project(self._export, files)
            write_files(files)
            for stem, result in folder.verdicts.items():
                note(f"{result.user}, {result.reading}: wrote {self._export / stem}.smt2 and .v")
            earlier = {path.stem for path in self._export.glob("*.smt2")} - folder.verdicts.keys()
            if earlier:
                note(f"{self._export} also has earlier verdicts: {', '.join(sorted(earlier))}")
        if self._coq:
            with reporting("compiling Coq", in_logs=True) as report:
                folder.check(report)
            assumed = self._layout.assumption()
            note(f"Coq confirms each verdict on secrecy, from the scheme's rows. {assumed}")


def _refuse_another_project(export: Path, files: Mapping[Path, str]) -> None:
    """Coq's library goes with the verdicts, under names that a user's own project may have."""
    project = export / "_CoqProject"
    if project.is_file() and project.read_bytes().startswith(" ".join(FLAGS).encode()):
        return
    for path, text in files.items():
        is_verdict = path.with_suffix(".smt2") in files
        if not is_verdict and path.is_file() and path.read_bytes() != text.encode():
            raise InputError(f"{path} would be overwritten; give --export a folder of its own")
