import re
from html import unescape
from pathlib import Path

import pytest

from pncsec import Row, Scheme, audit, rates, search

NOTEBOOK = Path(__file__).parents[3] / "examples/from_leak_to_converse.ipynb"


def test_the_example_runs_in_jupyter_and_each_result_is_shown():
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    notebook = nbclient.execute(nbformat.read(NOTEBOOK, 4), timeout=600)
    results = [cell.outputs[-1].data["text/html"] for cell in notebook.cells if "outputs" in cell]
    expected = ["LEAKS", "<math", "perfectly secret", "1.344360938", "H(K|Y)", "chained-optimal"]
    assert [text in html for text, html in zip(expected, results, strict=True)] == [True] * 6


def test_a_users_text_stays_text():
    rows = [Row(0, message="<script>"), Row(1, message="b")]
    html = audit(Scheme.of({"<img>": rows, "bob": [Row(0)]}), "<img>")._repr_html_()
    assert "&lt;script&gt;" in html
    assert "<script>" not in html
    assert "<img>" not in html
    assert "M_A &lt; 4" in search("M_A < 4")._repr_html_()


def test_dollars_in_a_name_open_no_formula():
    html = audit(Scheme.of({"a$b$": [Row(0, "0"), Row(1, "1")]}), "a$b$")._repr_html_()
    assert "$" not in html
    assert "a$b$, stream reading" in unescape(re.sub("</?span>", "", html))
    assert html.startswith('<div class="tex2jax_ignore mathjax_ignore">')


def test_a_row_says_why_a_column_is_missing_and_that_the_encoders_leak():
    html = rates(5, 5)._repr_html_()
    assert "powers of two" in html
    assert "encoders leak" in html
