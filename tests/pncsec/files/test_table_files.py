"""Tables as pandas, R, numpy and spreadsheets save them."""

import io
import math
import sys
import warnings
from fractions import Fraction

import numpy as np
import openpyxl
import pytest

from pncsec import LimitError, log2, read_scheme, read_table
from pncsec.files.text import sheet

# A binary symmetric channel with crossover 1/10, and a uniform input.
BSC = "0.531004406"
CELLS = [("a", "u", 9), ("a", "v", 1), ("b", "u", 1), ("b", "v", 9)]
COPY = "1.000000000"


def listed(name, cell=str):
    return f"X,Y,{name}\n" + "".join(f"{x},{y},{cell(n)}\n" for x, y, n in CELLS)


@pytest.fixture
def info(cli, tmp_path):
    def invoke(content, words="I(X;Y)"):
        path = tmp_path / "table"
        if callable(content):
            content(path := path.with_suffix(".xlsx"))
        else:
            path.write_text(content, encoding="utf-8")
        return cli("info --format json --digits 9", path, *words.split())

    return invoke


def answer(result, *phrases):
    assert result.status == 0, result.err
    assert all(any(phrase in note for note in result.json["notes"]) for phrase in phrases), result
    return result.json["results"][0]["result"]["value"]


@pytest.mark.parametrize(
    "name",
    [
        "count",
        "Freq",
        "frequency",
        "counts",
        "weights",
        "n",
        "N",
        "w",
        "size",
        "0",
        "Freq.",
        "n_obs",
        "count_star()",
        "len",
        "cases",
        "Total",
    ],
)
def test_counts_by_any_usual_name(info, name):
    assert answer(info(listed(name)), f"'{name}' weights the rows") == BSC


@pytest.mark.parametrize("name", ["p", "proportion", "Prob", "pmf", '"P(X,Y)"', "share"])
def test_probabilities_by_any_usual_name(info, name):
    assert answer(info(listed(name, lambda n: n / 20)), "weights the rows") == BSC


def test_percentages_and_counts_beside_their_shares(info):
    assert answer(info(listed("percent", lambda n: 5 * n))) == BSC
    assert (
        answer(info(listed("prop,Freq", lambda n: f"{n / 20:.1f},{n}"), "H(X) --weight Freq"))
        == COPY
    )
    assert answer(info(listed("prop,Freq", lambda n: f"{n / 20},{n}")), "'Freq'") == BSC
    info(listed("prob,freq", lambda n: f"0.25,{n}")).refused("both", "--weight")


@pytest.mark.parametrize(
    ("content", "query", "value"),
    [
        (listed("Freq"), "H(Freq)", COPY),
        (listed("weight"), "H(weight)", COPY),
        ("X,N\n0,1\n0,3\n1,3\n1,5\n", "H(X)", COPY),
        ("X,Y,N\n0,0,0\n0,1,1\n1,1,0\n1,2,1\n", "H(X)", COPY),
        ("X,frequency\na,high\nb,low\n", "H(X)", COPY),
        ("X,mass\ncat,4\ndog,28\n", "H(X)", COPY),
        ("name,X,size\ntom,cat,4\nkit,cat,3\nrex,dog,28\nmax,dog,9\n", "H(X)", COPY),
    ],
)
def test_a_variable_is_not_taken_for_weights(info, content, query, value):
    assert answer(info(content, query), "each row is one sample") == value


def test_the_weight_can_be_chosen(info):
    animals = "kind,weight\ncat,4\ncat,4\ndog,28\ndog,28\n"
    assert answer(info(animals, "H(kind)"), "--weight none") == "0.543564443"
    assert answer(info(animals, "H(kind) --weight none")) == COPY
    assert answer(info(listed("seen")), "name it with --weight") == "0.000000000"
    assert answer(info(listed("seen"), "I(X;Y) --weight seen"), "'seen' weights") == BSC
    info(listed("seen"), "H(X) --weight sene").refused("did you mean seen")
    info(listed("seen"), "H(X) --weight X").refused("both the weight and a variable")


@pytest.mark.parametrize(
    "content",
    [
        '"X"\t"Y"\n"1"\t"a"\t"u"\n"2"\t"b"\t"v"\n',
        '"X" "Y"\n"one" "a b" "u"\n"two" "a c" "v"\n',
        '"X","Y"\n"1",0,0\n"2",1,1\n',
        "   X  Y\n0  a  u\n1  b  v\n",
        "# X,Y\n0,0\n1,1\n",
        "#X,Y\n0,0\n1,1\n",
        "# run 7, by hand\n# X Y\n0.0e+00 0.0e+00\n1.0e+00 1.0e+00\n# end of run\n",
        "# a comment\nX,Y\na,u\n# another\nb,v\n",
        "X Y\n0 0\n1 1\n",
        "X Y p\n0 0 0,5\n1 1 0,5\n",
        "X,Y\n#1,u\n#2,v\n",
    ],
)
def test_row_names_hashes_and_spaces(info, tmp_path, content):
    assert answer(info(content)) == COPY
    joint = read_table(tmp_path / "table", notify=print)
    assert (joint.variables, joint.entropy("X")) == (("X", "Y"), 1)


@pytest.mark.parametrize("name", ["Sky type", "# of cars", "Sky", "X"])
def test_one_column_of_phrases_stays_whole(tmp_path, name):
    (path := tmp_path / "t.csv").write_text(f"{name}\nlight rain\nheavy rain\n")
    for variables in ([], [name]):
        assert set(read_table(path, variables, notify=print).probabilities(name)) == {
            ("light rain",),
            ("heavy rain",),
        }


def test_an_extra_cell_is_not_taken_for_row_names(info):
    info("X,weight\n1,0,5\n2,1,5\n", "H(X)").refused("decimal comma")
    info("X;Y;\n1;0;a\n2;0;b\n", "H(X)").refused("needs a title")


@pytest.mark.parametrize("content", ["p,x,p\ne,x,a\ne,b,a\n", "0 0\n0 1\n1 1\n", "0;0\n0;1\n1;1"])
def test_no_header(info, content):
    info(content, "I(X1;X2)").refused("--no-header")
    assert answer(info(content, "I(X1;X2) --no-header")) == "0.251629167"


def test_a_sample_may_equal_a_header_of_numbers(info):
    assert answer(info("0,1\n0,0\n0,1\n1,1\n", "I(0;1)"), "row 3") == "0.251629167"


@pytest.mark.parametrize(
    ("content", "row"),
    [
        (",X,count\n0,red,5\n1,blue,5\n2,Total,10\n", 4),
        (",X,count\n0,red,5\n1,blue,5\nTotal,,10\n", 4),
        ("count,X\n5,red\n5,blue\n10,Total\n", 4),
        ("X,count\nred,5\nblue,5\n,10\n", 4),
        ("X,count\nred,5\nblue,5\nAll colours,10\n", 4),
        ("X,p\nred,0.333\nblue,0.666\nAll,1\n", 4),
        ("X,Y,count\na,u,5\na,v,1\na,Sum,6\nb,v,5\nb,Sum,5\n", 4),
        ("X,Y,Freq\na,u,5\nb,v,5\nSum,u,5\nSum,v,5\nSum,Sum,10\n", 4),
        ("X,Y,count\na,u,5\nb,v,5\nAll,All,10\n", 4),
    ],
)
def test_totals_anywhere_are_refused(info, content, row):
    info(content, "H(X)").refused(f"row {row}", "totals")


def test_a_value_named_sum_is_no_total(info):
    operations = "X,Y,count\na,sum,2\na,max,2\nb,sum,2\nb,max,2\n"
    assert answer(info(operations, "H(Y)"), "not as a total") == COPY
    assert answer(info("X,count\nall,1\nsome,1\n", "H(X)")) == COPY


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("X,u,v\na,9,1\nb,1,9\n", "joint"),
        ("sent,0,1\n0,9,1\n1,1,9\n", "joint"),
        (",0,1\n0,0.45,0.05\n1,0.05,0.45\n", "joint"),
        ('"u" "v"\n"a" 9 1\n"b" 1 9\n', "joint"),
        ("V1,V2\n9,1\n1,9\n", "joint"),
        ("X,u,v,w\na,9,1,\nb,1,9,\n", "joint"),
        ("9 1\n1 9\n", "joint --no-header"),
        ("X,n,p\na,0.9,0.1\nb,1/10,90%\n", "channel"),
        ("0.9,0.1\n0.1,0.9\n", "channel --no-header"),
        (listed("p", lambda n: n / 10), "channel"),
    ],
)
def test_matrices(info, content, options):
    result = info(content, f"I(X;Y) --matrix {options}")
    assert answer(result, *["uniform prior"] * ("channel" in options)) == BSC


def test_rows_are_x_and_a_missing_flag_is_suggested(info):
    two_way = "X,u,v\na,9,9\nb,1,1\n"
    assert answer(info(two_way, "H(X) --matrix joint")) == "0.468995594"
    assert answer(info(two_way, "H(Y) --matrix joint")) == COPY
    answer(info(two_way, "H(X)"), "--matrix joint")
    info(two_way).refused("--matrix joint")


@pytest.mark.parametrize(
    ("content", "kind", "phrase"),
    [
        ("X,u,v,All\na,9,1,10\nb,1,9,10\n", "joint", "column of totals"),
        ("X,u,v\na,9,1\nb,1,9\nSum,10,10\n", "joint", "row 4"),
        ("X,u,v\na,0.9,0.1\nb,0.1,0.9\n", "joint", "--matrix channel"),
        ("X,u,v\na,0.333,0.333\nb,0.333,0\n", "joint", "0.999"),
        ("X,u,v\na,9,x\nb,1,9\n", "joint", "row 2, column 'v'"),
        ("9,1\n1,9\n", "joint", "--no-header"),
        (",u,v,%\na,3,1,50\nb,1,3,50\n", "joint", "column of totals"),
        ("c,c\n0,1\n3,1\n1,3\n", "joint", "header seems to go on"),
        ("Y  u  v\nX      \na  3  1\nb  1  3\n", "joint", "one column"),
        ("dose,u,v\n3,9,1\n2,1,9\n", "joint", "may name the rows"),
        ("X,u,v\na,0.9,0.2\nb,0.1,0.8\n", "channel", "transpose"),
        (listed("p", lambda n: n / 20), "channel", "for each input"),
    ],
)
def test_a_bad_matrix(info, content, kind, phrase):
    info(content, f"I(X;Y) --matrix {kind}").refused(phrase)


def test_a_channel_is_never_given_a_prior_in_silence(info):
    channel = listed("p", lambda n: n / 10)
    info(channel).refused("for each X", "uniform prior")
    assert answer(info(channel, "I(X;Y) --weight p"), "uniform prior") == BSC
    rounded = "X,u,v,w\na,0.333333,0.333333,0.333333\nb,1,0,0\n"
    joint = info(rounded, "H(X) --matrix channel").json["results"][0]["result"]
    assert joint["exact"] == "1"


@pytest.mark.parametrize("form", ["{!r}", "{:.6f}", "{:.6g}", "{:.18e}", "{:.5%}", "float32"])
def test_rounded_probabilities_are_normalised(info, form):
    counts = [1, 1, 1, 2, 7, 11, 13, 20, 43]
    shares = [count / sum(counts) for count in counts]
    texts = [str(np.float32(p)) if form == "float32" else form.format(p) for p in shares]
    result = info("X,p\n" + "".join(f"{x},{text}\n" for x, text in enumerate(texts)), "H(X)")
    expected = -sum(p * math.log2(p) for p in shares)
    assert float(answer(result, "rounding explains")) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    "cells", ["0.33333 0.33333 0.33333", "0.500002 0.500001", "0.333 0.333 0.333 1e-9", "1/3 1/3"]
)
def test_a_sum_that_rounding_does_not_explain_is_refused(info, cells):
    rows = "".join(f"{x},{cell}\n" for x, cell in enumerate(cells.split()))
    info("X,p\n" + rows, "H(X)").refused("not exactly 1")


def test_dropped_rows_are_counted(info):
    answer(info("X,Y\na,u\nb,u\n,u\n,\n"), "1 row was dropped", "row 4: an empty cell")
    answer(info('X\na\n""\n\nb\n\n', "H(X)"), "2 rows were dropped")


@pytest.mark.parametrize("twin", ["sun.", "ｓｕｎ", "'sun'", "s un", "sün", "Sun!"])
def test_a_label_that_looks_like_another_gets_a_note(info, twin):
    assert answer(info(f"X,Y\nsun,0\n{twin},0\n", "H(X)"), "looks like 'sun'") == COPY


def test_labels_that_differ_on_purpose_get_no_note(info):
    assert "looks like" not in info("X\nA\nA+\nA-\nv1.2\nv12\n.\n?\n", "H(X)").err


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    return book


def test_a_workbook_reads_like_its_csv(info, tmp_path):
    law = [["A title"], [], ["X", "p"], ["a", 0.1], ["b", 0.9]]
    book = workbook(
        Empty=[], About=[["Read me"]], Law=law, Other=[["X", "weight"], [1, 1.125], [2, 1.125]]
    )
    assert answer(info(book.save, "V(X)"), "'Law' was read", "'Other'") == "0.900000000"
    assert answer(info(book.save, "H(X) --sheet other")) == COPY
    info(book.save, "H(X) --sheet Lwa").refused("did you mean Law")
    info("X\n1\n", "H(X) --sheet Law").refused("not a workbook")
    assert read_table(tmp_path / "table.xlsx", notify=print).vulnerability("X") == Fraction(9, 10)


def test_merged_cells_formulas_and_zeros_in_a_workbook(info, tmp_path):
    book = workbook(Counts=[["X", "Y", "count"], *CELLS])
    for cells in ("A2:A3", "A4:A5"):
        book["Counts"].merge_cells(cells)
    assert answer(info(book.save)) == BSC
    book["Counts"]["B2"] = "=B4"
    info(book.save).refused("formula in B2")

    book = workbook(Scheme=[["user", "point", "secret"], ["alice", 0.1, 1], ["bob", 1, None]])
    book["Scheme"]["C2"].number_format = "00"
    book.save(tmp_path / "scheme.xlsx")
    (row,) = read_scheme(tmp_path / "scheme.xlsx").alice
    assert (row.point, row.secret) == (Fraction(1, 10), "01")


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_what_pandas_writes(tmp_path, suffix):
    pd = pytest.importorskip("pandas")
    samples = pd.DataFrame([(x, y) for x, y, n in CELLS for _ in range(n)], columns=["X", "Y"])
    forms = [
        (samples, None),
        (samples.value_counts(), None),
        (samples.value_counts(normalize=True), None),
        (samples.groupby(["X", "Y"]).size(), None),
        (samples.groupby(["X", "Y"], as_index=False).size(), None),
        (pd.crosstab(samples.X, samples.Y), "joint"),
        (pd.crosstab(samples.X, samples.Y, normalize="index"), "channel"),
    ]
    for frame, matrix in forms:
        (frame.to_csv if suffix == "csv" else frame.to_excel)(path := tmp_path / f"t.{suffix}")
        joint = read_table(path, matrix=matrix, notify=print)
        assert joint.mutual_information("X", "Y") == 9 * log2(3) / 5 - log2(5)


def test_standard_input(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(listed("n").encode("utf-16"))))
    assert answer(cli("info --format json --digits 9 - I(X;Y)"), "standard input") == BSC


def test_a_plain_table_raises_no_python_warning(tmp_path):
    (path := tmp_path / "t.csv").write_text("X,p\na,1/2\nb,1/2\nc,0\n")
    with warnings.catch_warnings(action="error"):
        assert read_table(path).entropy("X") == 1


def test_the_limit_counts_rows_below_the_header(tmp_path, monkeypatch):
    monkeypatch.setattr(sheet, "MAX_ROWS", 4)
    (path := tmp_path / "t.csv").write_text(listed("count") + "\n")
    assert read_table(path).entropy("X") == 1
    path.write_text(listed("count") + "a,u,1")
    with pytest.raises(LimitError):
        read_table(path)


@pytest.mark.parametrize(
    ("content", "flags", "value"),
    [
        ("X,Y,0\na,u,5\na,v,0\nb,u,0\nb,v,5\n", "", COPY),
        ("# X,Y\n0 0\n1 1\n", "", COPY),
        ("# X, Y\n0.0e+00\t0.0e+00\n1.0e+00\t1.0e+00\n", "", COPY),
        ("# X Y\n0,0\n1,1\n", "", COPY),
        ("u v\na 9 1\nb 1 9\n", "--matrix joint", BSC),
        ('"u","v"\n"a",9,1\n"b",1,9\n', "--matrix joint", BSC),
        (",X,0,1\n0,3,9,1\n1,4,1,9\n", "--matrix joint", BSC),
        ('"","sky","u","v"\n"1","a",9,1\n"2","b",1,9\n', "--matrix joint", BSC),
    ],
)
def test_headers_that_do_not_line_up_with_the_cells(info, content, flags, value):
    assert answer(info(content, f"I(X;Y) {flags}")) == value


def test_a_percent_sign_may_be_a_label(info):
    assert answer(info(",u,v\n$,9,1\n%,1,9\n", "I(X;Y) --matrix joint")) == BSC


def test_statistics_under_the_samples_are_refused(info):
    info(",X,Y\n0,0,0\n1,1,1\nmean,0.5,0.5\nstd,0.7,0.7\n").refused("row 5", "'std'")


def test_weights_alone_are_a_law_of_no_variable(tmp_path):
    (tmp_path / "t.csv").write_text("weight\n1\n2\n")
    assert read_table(tmp_path / "t.csv").variables == ()


def test_a_matrix_under_two_rows_of_titles_is_refused(info):
    pivoted = ",z,z\nY,0,1\nX,,\n0,9,1\n1,1,9\n"
    info(pivoted, "I(X;Y) --matrix joint").refused("row 3", "header")


def test_margins_under_any_name(info):
    def tables(xs, ys, counts):
        rows = [",".join([x, *map(str, row)]) for x, row in zip(xs, counts, strict=True)]
        cells = [f"{xs[i]},{ys[j]},{n}" for (i, j), n in np.ndenumerate(counts)]
        yield info("\n".join([",".join(["X", *ys]), *rows]), "I(X;Y) --matrix joint")
        yield info("\n".join(["X,Y,count", *cells]))

    for result in tables(
        ["a", "b", "Suma"], ["u", "v", "Suma"], [[9, 1, 10], [1, 9, 10], [10, 10, 20]]
    ):
        result.refused("'Suma'", "totals")
    for result in tables("abc", "abc", np.outer([1, 1, 2], [1, 1, 2])):
        assert answer(result, "if it holds totals") == "0.000000000"
    answer(info("X,u,v,n\na,9,1,10\nb,2,9,11\n", "H(X) --matrix joint"), "'n' weighs as much")


def test_very_many_distinct_weights_give_the_same_exact_values(tmp_path, monkeypatch):
    cells = [(k % 3, k % 5, (7**25 + k % 11) << k % 2) for k in range(15)] + [(3, 5, 1)]
    cells += [(4, 0, 7**25), (4, 1, 7**25)]
    path = tmp_path / "weights.csv"
    path.write_text("X,Y,weight\n" + "".join(f"{x},{y},{n}e-20\n" for x, y, n in cells))
    law = read_table(path, labels=False)
    listed = [law.mutual_information("X", "Y"), law.entropy("X", "Y")]
    monkeypatch.setattr("exact.information.counts._MOST_LISTED_LOGS", 1)
    packed = [law.mutual_information("X", "Y"), law.entropy("X", "Y")]
    assert packed == listed
    assert list(map(hash, packed)) == list(map(hash, listed))
    assert [value.digits(40) for value in packed] == [value.digits(40) for value in listed]
