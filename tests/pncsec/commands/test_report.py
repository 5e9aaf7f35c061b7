import csv
import re
from dataclasses import replace

import pytest

from pncsec.report import float_figures
from pncsec.report.page import page
from proofs.ledger import CLAIMS, Verdict


@pytest.mark.xdist_group("ledger")
def test_the_report_is_one_offline_page_with_every_figure(cli, tmp_path, whole_ledger, monkeypatch):
    monkeypatch.setattr(float_figures, "_STEPS", 8)
    assert cli("report --trials 20 --timeout 0.5 --out", tmp_path).status == 0
    html = (tmp_path / "index.html").read_text(encoding="utf-8")
    assert html.index("Both encoders leak") < html.index("posterior.svg") < html.index("ray-pmf")
    assert html.count("<details") == len(CLAIMS)
    assert min(html.count("<math"), html.count("<svg")) > 25
    assert all(source.startswith("data:") for source in re.findall(r'src="([^"]*)', html))
    linked = {
        name for name in re.findall(r'href="([^"]*)', html) if not name.startswith(("#", "data:"))
    }
    assert linked == {path.name for path in tmp_path.iterdir()} - {"index.html"}
    assert len(linked) == 3 * html.count("<figure>") == 42
    assert (tmp_path / "tree.pdf").read_bytes().startswith(b"%PDF")
    with (tmp_path / "posterior.csv").open() as file:
        posterior = {row["y"]: float(row["starts_00"]) for row in csv.DictReader(file)}
    assert (posterior["-10"], posterior["0"]) == (7 / 16, 1 / 4)


def test_findings_follow_the_verdicts_and_text_is_escaped():
    verdicts = [
        Verdict(c.id, c.place, c.statement, c.on_record, c.on_record, "") for c in CLAIMS.values()
    ]
    assert "The formulas hold" in page(verdicts, {}, {})
    doubtful = page([replace(v, verdict="unknown", scope="<script>") for v in verdicts], {}, {})
    assert not re.search("The formulas hold|encoders leak|<script>", doubtful)
