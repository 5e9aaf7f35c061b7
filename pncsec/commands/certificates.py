"""`audit --export` and `audit --coq`."""

from collections.abc import Sequence
from pathlib import Path

from exact.secrecy.relay import Relay
from exact.secrecy.results import Audit
from exact.secrecy.scheme import Scheme
from pncsec.files.atomic import write_files
from pncsec.parallel.progress import reporting
from pncsec.render.output import note
from proofs.certificates.folder import Folder
from proofs.certificates.layout import Layout
from proofs.coq.compiler import require_coq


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
            write_files({self._export / name: text for name, text in folder.files().items()})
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
