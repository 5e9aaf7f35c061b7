"""Workbooks as programs other than spreadsheets write them."""

import io
import re
import tracemalloc
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl
import pytest

from pncsec import LimitError, Row, Scheme, read_scheme, read_table

STRINGS = (
    '<Override PartName="/xl/strings.xml" ContentType="application/'
    'vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"/></Types>'
)
MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'


def cell(value):
    """Markup as it stands, a number, or text."""
    if isinstance(value, int | float):
        return f"<c><v>{value!r}</v></c>"
    return value if value.startswith("<c") else f'<c t="inlineStr"><is><t>{value}</t></is></c>'


def shared(index):
    return f'<c t="s"><v>{index}</v></c>'


@pytest.fixture
def saved(tmp_path):
    def save(rows, strings=(), after="", hidden=(), recalculate=False):
        openpyxl.Workbook().save(blank := io.BytesIO())
        parts = {name: ZipFile(blank).read(name).decode() for name in ZipFile(blank).namelist()}
        lines = "".join(
            f'<row r="{k}" hidden="{int(k in hidden)}">{"".join(map(cell, row))}</row>'
            for k, row in enumerate(rows, 1)
        )
        parts["xl/worksheets/sheet1.xml"] = (
            f"<worksheet {MAIN}><sheetData>{lines}</sheetData>{after}</worksheet>"
        )
        parts["xl/strings.xml"] = f"<sst {MAIN}>{''.join(f'<si>{s}</si>' for s in strings)}</sst>"
        parts["[Content_Types].xml"] = re.sub(
            '<Override PartName="/xl/sharedStrings[^>]*>', "", parts["[Content_Types].xml"]
        ).replace("</Types>", STRINGS)
        if not recalculate:
            parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace('fullCalcOnLoad="1"', "")
        with ZipFile(tmp_path / "b.xlsx", "w", ZIP_DEFLATED) as archive:
            for name, text in parts.items():
                archive.writestr(name, text)
        return tmp_path / "b.xlsx"

    return save


HEADER = ["user", "point", "secret"]


@pytest.mark.parametrize(
    ("formula", "recalculate"),
    [
        ("<c><f>MOD(B2,2)</f><v>0</v></c>", True),
        ('<c t="str"><f>"b"&amp;B2</f></c>', False),
        ('<c t="str"><f>"b"&amp;B2</f><v></v></c>', True),
        ('<c s="0" r="C2"><f t="shared" si="0"/><v/></c>', False),
    ],
)
def test_a_formula_that_was_never_computed_is_refused(cli, saved, formula, recalculate):
    path = saved([HEADER, ["x", 1, formula]], recalculate=recalculate)
    cli("audit", path).refused("formula in C2", "no saved value")


def test_a_computed_formula_is_its_value(saved):
    zero, nothing = "<c><f>1-1</f><v>0</v></c>", '<c t="str"><f>""</f><v></v></c>'
    path = saved([HEADER, ["x", 1, zero], ["x", 2, nothing]])
    assert read_scheme(path) == Scheme.of({"x": [Row(1, "0"), Row(2)]})


def test_i_and_q_under_a_merged_heading_are_refused(cli, saved):
    rows = [["user", "point", "", "secret"], ["x", 1, 1, "b0"], ["x", 1, -1, "b1"]]
    path = saved(rows, after='<mergeCells><mergeCell ref="B1:C1"/></mergeCells>')
    cli("audit", path).refused("column 3", "point1, point2")


def test_a_footnote_is_refused(cli, saved):
    path = saved([["X", "Y"], ["a", "u"], ["b", "u"], [], ["Source: lab notebook"]])
    cli("info", path, "I(X;Y)").refused("row 5", "remark")


def test_escapes_are_decoded_once_and_runs_are_joined(saved):
    strings = ["<t>sun_x000D_\n</t>", "<r><t>s</t></r><r><t>un</t></r><rPh><t>x</t></rPh>"]
    strings += ["<t>sun</t>", "<t>_x005F_x000D_</t>"]
    table = read_table(saved([["X"], *([shared(k)] for k in range(4))], strings), notify=print)
    assert dict(table.weights) == {("sun",): 3, ("_x000D_",): 1}


def test_hidden_rows_and_split_sums_get_notes(cli, saved):
    path = saved([["X", "Y"], [0.3, 0], [0.1 + 0.2, 1]], hidden=[3])
    notes = cli("info", path, "I(X;Y)").err
    assert "hidden or filtered cells were read too: row 3" in notes
    assert "such as 0.3 and 0.30000000000000004" in notes


@pytest.mark.parametrize(("length", "phrase"), [(10**6, "cell A2"), (10**5, "unpacks")])
def test_a_shared_string_cannot_fill_the_memory(saved, monkeypatch, length, phrase):
    monkeypatch.setattr("pncsec.files.text.workbook.MAX_FILE_BYTES", 1 << 21)
    path = saved([["X"], *[[shared(0)]] * 5000], [f"<t>{'a' * length}</t>"])
    with pytest.raises(LimitError, match=phrase):
        read_table(path)


def test_empty_cells_far_to_the_right_take_no_memory(saved, monkeypatch):
    monkeypatch.setattr("pncsec.files.text.decoding.MAX_FILE_BYTES", 1 << 16)
    path = saved([["X"], *([k % 2, f'<c r="XFD{k + 2}"/>'] for k in range(200))])
    tracemalloc.start()
    try:
        assert read_table(path, notify=print).entropy("X") == 1
        assert tracemalloc.get_traced_memory()[1] < 3 << 20
    finally:
        tracemalloc.stop()
