"""`pncsec report`: the findings, the ledger, the tables and the figures, as one page."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from pncsec.commands.verify import Coq, ledger_status, run_ledger
from pncsec.files.atomic import check_writable, write_files
from pncsec.options.common import Format, Seed
from pncsec.parallel.progress import progress
from pncsec.render.output import json_report, printable


def report(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Gets index.html and the figures.")],
    trials: Annotated[
        int, typer.Option(min=2, max=10**5, metavar="N", help="MIMO channels.")
    ] = 1000,
    timeout: Annotated[
        float, typer.Option(min=0.1, metavar="SECONDS", help="Limit for each synthesis.")
    ] = 8,
    seed: Seed = 0,
    coq: Coq = False,
    form: Format = "text",
) -> int:
    """Write an HTML report, with its figures and their data."""
    from pncsec.report import float_figures, own_figures, paper_figures
    from pncsec.report.chart import Chart, house_style
    from pncsec.report.page import page

    check_writable(out / "index.html")
    plans: dict[str, list[Callable[[], Chart]]] = {
        "The leak and the repairs": [
            own_figures.posterior,
            own_figures.leak_by_size,
            own_figures.leak_by_block,
            partial(own_figures.rate_by_size, timeout),
            own_figures.chained_by_block,
            float_figures.rate_by_snr,
        ],
        "The paper's figures": [
            paper_figures.ray_pmf,
            paper_figures.labelled_tree,
            partial(float_figures.timing_surface, 0.25),
            partial(float_figures.timing_surface, 0),
            paper_figures.gap_alice,
            paper_figures.gap_bob,
            paper_figures.gap_coop,
            partial(float_figures.mimo_capacity, trials, seed),
        ],
    }
    _, verdicts = run_ledger([], coq=coq, formal=True)
    status = ledger_status(verdicts)
    charts: dict[str, list[Chart]] = {title: [] for title in plans}
    files: dict[str, bytes] = {}
    with house_style(), progress("drawing", sum(map(len, plans.values()))) as advance:
        for title, plan in plans.items():
            for draw in plan:
                charts[title].append(chart := draw())
                files |= chart.files()
                advance(1)
    files["index.html"] = page(verdicts, charts, files).encode()
    write_files({out / name: content for name, content in files.items()})
    if form == "json":
        print(json_report({"files": list(files)}))
    else:
        print(
            printable(f"wrote {out / 'index.html'}, and {len(files) - 1} files of figures and data")
        )
    return status
