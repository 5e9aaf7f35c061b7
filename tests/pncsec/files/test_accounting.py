"""No cell of a file is lost or misread in silence."""

import math
from fractions import Fraction

import pytest

from pncsec import InputError, LimitError, Row, Scheme, audit, read_scheme, read_table
from pncsec.files.schemes import rows
from pncsec.files.text import sheet

# QPSK whose secret is the sign of Q. With Q dropped, it would be perfectly secret.
QPSK = [
    (user, i, q, f"b{int(q < 0)}" if user == "alice" else "")
    for user in ("alice", "bob")
    for i in (1, -1)
    for q in (1, -1)
]
INDEPENDENT = [("a", "u"), ("a", "v"), ("b", "u"), ("b", "v")]
ZERO = "0.000000000"


def csv(header, lines):
    return "\n".join([header, *(",".join(map(str, line)) for line in lines)])


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "f.csv").write_text(text, encoding="utf-8")
        return tmp_path / "f.csv"

    return save


@pytest.fixture
def info(cli, saved):
    return lambda text, words="I(X;Y)": cli(
        "info --format json --digits 9", saved(text), *words.split()
    )


def answer(result, *phrases):
    assert result.status == 0, result.err
    assert all(phrase in " ".join(result.json["notes"]) for phrase in phrases), result
    return result.json["results"][0]["result"]["value"]


@pytest.mark.parametrize("titles", ["I,Q", "re,im", "Real,Imag", "point1,point2"])
def test_the_usual_pairs_are_one_point(saved, titles):
    scheme = read_scheme(saved(csv(f"user,{titles},secret", QPSK)), notify=pytest.fail)
    assert audit(scheme, "alice").leak == Fraction(1, 2)


def test_i_and_q_are_exact_and_real(cli, saved):
    scheme = read_scheme(saved("user,Q,I,secret\nx,sqrt(2),1/2,b0\nx,0,3,b1"))
    assert scheme == Scheme.of({"x": [Row("1/2+sqrt(2)*j", "0"), Row(3, "1")]})
    cli("audit", saved("user,I,Q,secret\nx,1,2j,")).refused("row 2", "not a real number")


@pytest.mark.parametrize(("title", "named"), [("", "column 3"), ("imag", "'imag'"), ("z", "'z'")])
def test_a_column_that_may_be_a_coordinate_is_refused(cli, saved, title, named):
    path = saved(csv(f"user,point,{title},secret", QPSK))
    cli("audit", path).refused(named, "point1, point2")


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        # Each I has one Q, but Q still tells Ray which pair made the sum 1.
        ("user,point,,secret\nx,0,0,b0\nx,1,1,b1\ny,0,0,\ny,1,0,", "column 3"),
        ("user,point,Q,secret\nx,0,0,b0\nx,1,1,b1\ny,0,0,\ny,1,0,", "'Q'"),
        ("user,point,Unnamed: 2,secret\nx,0,0,b0\nx,1,1,b1", "'Unnamed: 2'"),
        ("user,secret,,point\nx,0,0,0\nx,0,1,1", "part of the secret"),
        ("user,secret,point,\nx,b0,0,0\nx,b1,0,1", "point1, point2"),
        ("user,point,secret,antenna\nx,0,b0,H\nx,0,b1,V\ny,0,,", "rows 2 and 3"),
        ("user,point,secret,comment\nx,0,b0,\nx,0,b1,1\ny,0,,", "rows 2 and 3"),
        ("z,user,point,secret\n0,x,0,b0\n1,x,0,b1\n0,y,0,\n1,y,0,", "rows 2 and 3"),
        (",user,point,secret\n1,x,0,b0\n-1,x,0,b1", "rows 2 and 3"),
        ("counts,user,point,secret\n1,x,0,b0\n2,x,1,b1\n3,y,0,\n4,y,1,", "did you mean weight"),
        ("user,point,secret,pmf\nx,0,b0,0.9\nx,1,b1,0.1", "did you mean weight"),
        ("user,point,secret\nx,0,b0\nx,1,b1\n#x,2,b0\ny,0,", "commented out"),
        ("x,1,b1\nuser,point,secret\nx,0,b0\ny,1,", "above the header"),
    ],
)
def test_what_could_hide_a_leak_is_refused(cli, saved, text, phrase):
    cli("audit", saved(text)).refused(phrase)


@pytest.mark.parametrize(
    ("titles", "phrase"),
    [
        ("probabilities;Probability (%);prob.;Pr;p_x;wt;n;%;rel_freq;count(*)", "mean weight"),
        ("point_im;point (imag);point_y;Q2", "coordinate"),
        ("secret_2;secret2;secret.1", "part of the secret"),
    ],
)
def test_a_column_that_is_named_like_a_part_of_the_scheme_is_refused(cli, saved, titles, phrase):
    for title in titles.split(";"):
        text = f"user,point,secret,{title}\nx,0,b0,1\nx,1,b1,1\ny,0,,1\ny,1,,0"
        cli("audit --modulus 2", saved(text)).refused(phrase)


@pytest.mark.parametrize(
    ("title", "cells", "first"),
    [
        ("comment", ["one way", "another", "", "another"], False),
        ("origin", ["first", "second", "third", "fourth"], False),
        ("origin", ["checked", "", "", ""], False),
        ("row", [1, 2, 3, 4], False),
        ("n", [1, 2, 3, 4], True),
        ("point_index", [1, 1, 0, 2], False),
        ("Zeile", [1, 2, 3, 4], True),
        ("", [7, 2, 0, 2], True),
        ("energy", [1, 1, 0, 4], False),
    ],
)
def test_a_harmless_column_is_skipped_and_named(cli, saved, title, cells, first):
    clean = ["user,point,secret", "x,1,b0", "x,1,b1", "y,0,", "y,2,"]
    expected = read_scheme(saved("\n".join(clean)))
    pairs = zip(clean, [title, *cells], strict=True)
    path = saved("\n".join(f"{cell},{row}" if first else f"{row},{cell}" for row, cell in pairs))
    notes = []
    assert read_scheme(path, notify=notes.append) == expected
    assert f"column {repr(title) if title else 1}" in notes[0]
    assert cli("audit --format json", path).json["read"]["skipped_columns"] == [title or 1]


@pytest.mark.parametrize("nothing", ["NaN", "NULL", "\\N"])
def test_a_missing_secret_is_no_secret(saved, nothing):
    text = "user,point,secret\nx,0,b0\nx,1,b1\ny,0,{0}\ny,1,{0}"
    assert read_scheme(saved(text.format(nothing))) == read_scheme(saved(text.format("")))


@pytest.mark.parametrize("labels", [("NULL", "NaN"), ("NA", "-"), ("NULL", "-")])
def test_labels_that_look_like_nothing_are_still_two_messages(cli, saved, labels):
    text = "user,point,message\nalice,0,{}\nalice,1,{}\nbob,0,\nbob,2,".format(*labels)
    assert "LEAKS" in cli("audit --user alice", saved(text)).out


@pytest.mark.parametrize("nothing", ["nan", "null", "na", "NaN"])
def test_missing_secrets_leave_the_messages_in_force(cli, saved, nothing):
    rows = f"alice,0,{nothing},a\nalice,1,{nothing},b\nbob,0,{nothing},x\nbob,2,{nothing},x"
    assert "LEAKS" in cli("audit", saved(f"user,point,secret,message\n{rows}")).out


def test_words_that_became_floats_get_a_true_message(cli, saved):
    cli("audit", saved("user,point,secret\nx,0,0.0\nx,1,1.0\ny,0,")).refused("saved as numbers")


def test_a_constellation_with_i_and_q_under_one_heading_is_refused(cli, saved):
    path = saved("point,,label\n0,0,a\n1,1,b")
    cli("audit chained --bob 4-pam --alice", path).refused("column 2", "may change the points")


def test_a_verdict_starts_with_what_was_read(cli, saved):
    path = saved("Draft\nuser,point1,point2,secret,by\nx,0,j,b0,me\nx,1,0,b1,me\ny,0,0,,me")
    line = (
        "f.csv: read x (2 rows), y (1 row); complex points of dimension 2; "
        "skipped column 'by', 1 row"
    )
    assert cli("audit", path).out.splitlines()[0] == line
    assert line in cli("audit --format csv", path).err
    assert cli("audit --format json", path).json["read"] == {
        "users": {"x": 2, "y": 1},
        "dimension": 2,
        "complex": True,
        "skipped_columns": ["by"],
        "skipped_rows": [1],
    }


@pytest.mark.parametrize(
    ("point", "phrase"),
    [
        ("(0.5,0.25)", "'(0.5,0.25)' may be a vector"),
        ("(1,2)", "'(1,2)' may be a vector"),
        ("1,-1", "'1,-1' is not a point"),
        ("0.5,0.25", "'0.5,0.25' is not a point"),
        ("about 0", "'about 0' is not a point"),
        ("maybe 1", "'maybe 1' is not a point"),
        ("2. Mrz", "date"),
        ("January 2", "date"),
    ],
)
def test_a_bad_point_gets_a_true_message(cli, saved, point, phrase):
    cli("audit", saved(f'user,point,secret\nx,"{point}",')).refused("row 2", phrase)


PRINTED = {
    "markdown": ("| X | Y |\n|---|---|", "| {} | {} |", ""),
    "aligned markdown": ("X | Y\n:-: | -:", "{} | {}", ""),
    "psql": (" X | Y \n---+---", " {} | {}", "(4 rows)"),
    "mysql": (
        "+---+---+\n| X | Y |\n+---+---+",
        "| {} | {} |",
        "+---+---+\n4 rows in set (0.00 sec)",
    ),
    "sqlite column": ("X  Y\n-  -", "{}  {}", ""),
    "sqlite box": ("┌───┬───┐\n│ X │ Y │\n├───┼───┤", "│ {} │ {} │", "└───┴───┘"),
    "sqlcmd": ("X,Y\n---,---", "{},{}", "\n(4 rows affected)"),
    "rst": ("=== ===\nX   Y\n=== ===", "{}   {}", "=== ==="),
}


@pytest.mark.parametrize("kind", PRINTED)
def test_a_rule_is_no_sample(info, kind):
    head, line, foot = PRINTED[kind]
    text = "\n".join([head, *(line.format(*pair) for pair in INDEPENDENT), foot])
    assert answer(info(text), "not part of the table") == ZERO
    assert answer(info(text, "H(X,Y)")) == "2.000000000"


@pytest.mark.parametrize("text", ["X,Y\n-,-\na,u", "X Y\n- -\n+ +", "X|Y\n---|---\n+--|--+"])
def test_signs_are_labels(info, text):
    assert answer(info(text)) == "1.000000000"


@pytest.mark.parametrize(
    "remark",
    [
        "\nSource: lab",
        "Confidential",
        ",see above",
        "\nSource:,lab",
        "Day 2\na,u\nb,u",
        "Source: lab, page 3",
        "\nZ,W\nc,d",
    ],
)
def test_a_remark_is_no_sample(info, remark):
    info(f"{csv('X,Y', INDEPENDENT)}\n{remark}").refused(
        f"row {6 + (remark[0] == chr(10))}", "remark"
    )


def test_a_second_line_of_the_header_in_a_box_is_refused(info):
    box = "│ X │ Y │\n│ varchar │ int32 │\n├───┼───┤\n│ a │ 1 │\n│ b │ 1 │"
    info(box).refused("row 2", "header")


def test_blank_lines_between_all_rows_are_no_gap(info):
    assert answer(info("X,Y\n\na,u\n\na,u\n\nb,v\n\nc,w")) == "1.500000000"


def test_a_missing_value_is_no_remark(info):
    assert answer(info("X,Y\na,u\nb,u\n\na,\nb,"), "an empty cell") == ZERO
    assert answer(info("X,Y\nlight rain,u\nthick fog,\nsun,u\nhail,", "H(X)")) == "2.000000000"


def test_a_footnote_does_not_turn_a_column_of_a_matrix_into_names(info):
    info("V1,V2,V3\n9,1,1\n1,9,1\nSource: lab", "I(X;Y) --matrix joint").refused("row 4")


def test_two_columns_of_a_table_under_one_heading_are_refused(info):
    info("X,Y,,count\n0,1,1,5\n1,1,-1,5").refused("column 3", "rows 2 and 3")
    assert answer(info("X,,Y\n0,,1\n1,ok,1"), "column 2 (no title)") == ZERO


def test_numbers_among_words_are_text(info):
    assert answer(info("X,Y\n0,0e1\n1,0e2\n0,a7f\n1,b3c")) == "1.000000000"
    assert answer(info("X,Y\n0,1e2\n1,100\n0,a7f\n1,b3c"), "two values") == "1.000000000"
    assert answer(info("X,Y\n0,1\n1,1.0\n0,NA\n1,NA"), "one value") == ZERO


@pytest.mark.parametrize("corner", ["Y\\X", "Y", "y / x"])
def test_the_corner_says_which_variable_the_rows_are(info, corner):
    text = f"{corner},1,2,3\n1,1/4,1/8,1/8\n2,1/2,0,0"
    assert answer(info(text, "H(X) --matrix joint"), "Y is the row") == "1.061278124"


def test_a_crosstab_as_pandas_prints_it_has_its_columns_in_the_corner(info):
    assert answer(info("Y,1,2,3\nX\n1,2,1,1\n2,4,0,0", "H(Y) --matrix joint")) == "1.061278124"
    assert answer(info("X,1,2,3\nY\n1,2,1,1\n2,4,0,0", "H(X) --matrix joint")) == "1.061278124"


def test_sums_that_floats_split_get_a_note_with_a_tolerance_that_works(info):
    pam = [x / math.sqrt(5) for x in (-3, -1, 1, 3)]
    text = csv("X,Y", [(k, a + b) for k, a in enumerate(pam) for b in pam])
    split = info(text)
    assert answer(split, "less than the rounded digits can tell") == "1.000000000"
    tolerance = split.json["notes"][-1].split()[-1]
    assert answer(info(text, f"I(X;Y) --tolerance {tolerance}"), "merged") == "0.655639062"
    info(text, "I(X;Y) --tolerance 0.1").refused("10 times")
    info(text, "I(X;Y) --tolerance 0").refused("positive")
    assert "rounded" not in info("X,Y\n0,0.123\n1,0.124\n0,0.125").err


def test_p_beside_other_weights_may_be_a_plaintext(info):
    text = "P,K,C,prob\na,k1,1,1/8\nb,k1,2,3/8\na,k2,2,1/8\nb,k2,3,3/8"
    assert answer(info(text, "H(K|C)"), "'prob' weights") == "0.405639062"
    info("P,C,prob\n0,a,1/2\n1,b,1/2", "H(C)").refused("both", "--weight")


def test_short_rows_under_many_titles_are_refused_early(saved, monkeypatch):
    monkeypatch.setattr(sheet, "SPARE_CELLS", 0)
    titles = ",".join(f"c{k}" for k in range(2000))
    with pytest.raises(LimitError, match="2,000 columns"):
        read_table(saved(titles + "\n1,2" * 2000), ["c0"])
    assert read_table(saved(titles + ("\n1" + "," * 1999) * 20), ["c0"], notify=print).weights


def test_a_long_scheme_is_refused_before_its_rows_are_read(saved, monkeypatch):
    monkeypatch.setattr(rows, "MAX_SCHEME_ROWS", 100)
    text = "user,point,secret" + "\nx,0," * 99 + "\nx,0,,too,wide"
    with pytest.raises(InputError, match="5 cells"):
        read_scheme(saved(text))
    with pytest.raises(LimitError, match="more than 100 rows"):
        read_scheme(saved(text + "\nx,0,"))
