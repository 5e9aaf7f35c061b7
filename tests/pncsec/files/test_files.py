import random
from fractions import Fraction
from functools import partial
from pathlib import Path

import pytest

from pncsec import audit, coop_scheme, log2, read_scheme, read_table, tree_scheme
from pncsec.files.atomic import atomic_files

EXAMPLES = Path(__file__).parents[3] / "examples"

SCHEME = """\
user,point,secret,weight
alice,-0.5,b0,0.25
alice,1.5,b1,0.25
alice,2.5,,0.5
bob,-1,b01,1
bob,0,b00,1
bob,1+2j,b1,2
"""
# Cover and Thomas, Elements of Information Theory, Example 2.2.1, in 32nds.
TEXTBOOK = [[4, 2, 2, 8], [2, 4, 2, 0], [1, 1, 2, 0], [1, 1, 2, 0]]
TABLE = "X,Y,p\n" + "".join(
    f"{x},{y},{count / 32}\n" for x, row in enumerate(TEXTBOOK, 1) for y, count in enumerate(row, 1)
)
SAVED_AS = {
    "clean": lambda t: t.encode(),
    "bom": lambda t: t.encode("utf-8-sig"),
    "utf-16": lambda t: t.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": lambda t: t.encode("utf-16-be"),
    "legacy title": lambda t: f"Größe – März\n\n{t}".encode("cp1252"),
    "title with commas": lambda t: f"Results, draft, 2026, mine\n{t}".encode(),
    "semicolons": lambda t: t.replace(",", ";").replace(".", ",").encode(),
    "declared": lambda t: ("sep=;\r\n" + t.replace(",", ";")).encode(),
    "upper case": lambda t: t.upper().encode(),
    "spaces": lambda t: t.replace(",", " ,\u00a0 ").encode(),
    "empty rows": lambda t: t.replace("\n", ",,\r\n,,,\r\n\r\n").encode(),
    "old mac": lambda t: t.replace("\n", "\r").encode(),
    "minus": lambda t: t.replace("-", "\u2212").encode(),
    "percent": lambda t: t.replace("0.25", "25%").replace("0.125", "1.25e-1").encode(),
    "quoted": lambda t: "".join('"' + r.replace(",", '" , "') + '"\n' for r in t.split()).encode(),
}


@pytest.fixture
def saved(tmp_path):
    def save(content, name="input.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


def results(cli, path, *queries):
    return [r["result"]["exact"] for r in cli("info --format json", path, *queries).json["results"]]


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_scheme_reads_the_same_however_it_was_saved(saved, form):
    clean = read_scheme(saved(SCHEME, "clean.csv"))
    assert read_scheme(saved(SAVED_AS[form](SCHEME)), notify=print) == clean
    assert clean.alice[0].point == Fraction(-1, 2)


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_table_reads_the_same_however_it_was_saved(cli, saved, form):
    path = saved(SAVED_AS[form](TABLE))
    assert results(cli, path, "H(X)", "H(Y)", "H(X|Y)", "I(X;Y)") == ["7/4", "2", "11/8", "3/8"]


@pytest.mark.parametrize(("name", "build"), [("tree", tree_scheme), ("coop", coop_scheme)])
def test_a_built_in_scheme_survives_a_file(cli, tmp_path, name, build):
    assert cli(f"scheme {name} --ma 4 --mb 16 --out", tmp_path / "s.csv").status == 0
    assert read_scheme(tmp_path / "s.csv") == build(4, 16)
    options = "--user all --reading all --symbols 2 --gain-a 3 --format csv"
    assert cli(f"audit {options}", tmp_path / "s.csv").out == cli(f"audit {name} {options}").out


def test_the_examples():
    assert (
        audit(read_scheme(EXAMPLES / "pad.csv"), "alice").leak == Fraction(5, 4) - 3 * log2(3) / 8
    )
    assert not audit(read_scheme(EXAMPLES / "my_encoder.csv"), "alice").secret


def test_a_scheme_that_cannot_be_decoded_is_a_finding(cli, saved):
    result = cli("audit", saved("user,point,secret\nalice,1,0\nalice,1,1\nbob,1,\n"))
    assert result.status == 1
    assert "perfectly secret, and CANNOT BE DECODED" in result.out


def test_stripped_zeros_get_a_warning(cli, saved):
    text = (EXAMPLES / "pad.csv").read_text()
    assert "leading zeros" in cli("audit", saved(text.replace(",b0", ",").replace(",b", ","))).err
    assert cli("audit", saved(text)).err == ""


@pytest.mark.parametrize(
    ("old", "new", "phrases"),
    [
        ("0.5\n", "01-Feb\n", ["row 4", "'weight'", "date"]),
        ("1.5", "1/2/2026", ["row 3", "'point'", "date"]),
        ("0.5\n", "0,5\n", ["row 4", "decimal comma"]),
        ("0.5\n", '"1,500"\nalice,3,,"0,5"\n', ["row 4", "--decimal"]),
        ("0.5\n", "-1\n", ["row 4", "negative"]),
        ("0.5\n", "1e999999999\n", ["row 4", "exponent"]),
        ("0.5\n", "1/0\n", ["row 4", "zero"]),
        ("0.5\n", "1½\n", ["row 4", "not a number"]),
        ("0.5\n", "9" * 1001 + "\n", ["row 4", "1,000 digits"]),
        ("b1,0.25", "b2,0.25", ["row 3", "word of bits"]),
        ("b1,0.25", "1" * 1025 + ",1", ["row 3", "1,024"]),
        ("bob,0", 'bob,"0', ["row 6", "quotation"]),
        ("weight", "wieght", ["did you mean weight"]),
        ("secret", "word", ["no column 'secret'"]),
        ("weight", "given", ["only one user"]),
        ("bob", "alice", ["bob has no row"]),
    ],
)
def test_a_bad_scheme_names_the_place_and_the_cause(cli, saved, old, new, phrases):
    cli("audit", saved(SCHEME.replace(old, new))).refused(*phrases)


@pytest.mark.parametrize(
    ("content", "phrases"),
    [
        ("X,p\n1,1\n2,1\n3,1\n4,1\n", ["sum to 4", "weight"]),
        ("X,p\n1,0.333\n2,0.333\n3,0.333\n", ["0.999", "fractions"]),
        ("X;count\n1;1.200\n2;3\n", ["row 2", "--decimal"]),
        ("X,count\na,1\nb,3\nTotal,4\n", ["row 4", "totals"]),
        ("X,count\nTotal Result,4\na,1\nb,3\n", ["row 2", "totals"]),
        ("X,Y,count\na,u,1\na,v,2\na Total,,3\nb,v,3\n", ["row 4", "totals"]),
        ("X\tcount\na\t1.200\nb\t800\n", ["row 2", "--decimal"]),
        ("X\nyes\nno\nYes\n", ["row 4", "--case"]),
        ("X,Y\n1,2\nX,Y\n", ["row 3", "header"]),
        ("X,p,count\n1,1,1\n", ["both"]),
        ("X,X\n1,1\n", ["two columns"]),
        ("A,B\nx,1\ny,2\nx,3\n", ["no column 'X'"]),
        ("X,count\n1,0\n", ["positive weight"]),
        ("X\n", ["no rows"]),
        ("", ["empty"]),
        (b"PK\x03\x04", ["workbook"]),
        (b"X\n\xc3\xa4\xc3\xa4\xc3\xa4\n\xff\n", ["line 3"]),
    ],
)
def test_a_bad_table_names_the_place_and_the_cause(cli, saved, content, phrases):
    cli("info", saved(content), "H(X)").refused(*phrases)


def test_options_settle_what_a_file_leaves_open(cli, saved):
    path = saved("X;count\nyes;1.000\nYes;1\n")
    assert results(cli, path, "V(X)", "--decimal", "comma", "--case", "keep") == ["1000/1001"]
    assert results(cli, path, "V(X)", "--decimal", "point", "--case", "keep") == ["1/2"]
    assert results(cli, path, "V(X)", "--decimal", "point", "--case", "fold") == ["1"]
    assert results(cli, saved("Ж\nа\nб\n".encode("cp1251")), "H(Ж)", "--encoding", "cp1251") == [
        "1"
    ]


def test_a_title_that_names_the_variables_is_still_a_title(cli, saved):
    path = saved("Samples of X, Y, Z\nX,Y,Z\n0,0,0\n0,0,1\n1,1,0\n1,1,1\n")
    assert results(cli, path, "I(Y;Z)") == ["0"]
    assert results(cli, saved("Law of X, Y\nX,Y,p\n0,0,1/2\n1,1,1/2\n"), "H(Y)") == ["1"]


def test_labels_with_thousands_separators(cli, saved):
    assert results(cli, saved('X\n"1,200.5"\n1200.5\n'), "H(X)") == ["0"]
    assert results(cli, saved('X\n"1,200"\n1200\n'), "H(X)", "--decimal", "point") == ["0"]


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        ("X,Weight\na,70\nb,80\n", "'Weight' weights the rows"),
        ("X\nmetres\n1\n2\n", "row 2: 'metres'"),
        ("X,count\na,1\nb,3\nAll,4\n", "row 4: 'All'"),
    ],
)
def test_a_doubtful_reading_gets_a_note(cli, saved, content, phrase):
    assert phrase in cli("info", saved(content), "H(X)").err


def test_samples_with_names_that_sympy_would_take(cli, saved):
    path = saved("I,S,N,E\n0,0,00,1\n0,1,0,1.0\n1,1,000,1\n")
    assert results(cli, path, "I(I;S)", "H(N)", "H(E)") == ["log2(3) - 4/3", "log2(3)", "0"]
    assert cli("info", path, "I(I;S)").out.endswith(" bits\n")


@pytest.mark.parametrize("query", ["H(X", "I(X)", "H(X;Y)", "H()", "H(X|)", "__import__('os')"])
def test_a_bad_query_is_refused(cli, saved, query):
    cli("info", saved(TABLE), query).refused("not a query")


def test_long_words_and_long_numbers_get_answers(cli, saved):
    words = f"user,point,secret\nalice,0,{'0' * 200}\nalice,1,{'1' * 200}\nbob,0,\nbob,1,\n"
    assert audit(read_scheme(saved(words)), "alice").leak == Fraction(1, 2)
    generator = random.Random(1)
    a, b = ([generator.randrange(10**200) for _ in range(6)] for _ in "ab")
    rows = (
        f"{i},{j},{x * y}/{sum(a) * sum(b)}\n" for i, x in enumerate(a) for j, y in enumerate(b)
    )
    joint = read_table(saved("X,Y,p\n" + "".join(rows)))
    assert str(joint.mutual_information("X", "Y")) == "0"
    assert joint.entropy("X", "Y") == joint.entropy("X") > 2


def test_huge_weights_with_shared_factors_get_digits(cli, saved):
    draw = partial(random.Random(1).randrange, 10**200)
    rows = "".join(f"{i % 5},{i // 5},{draw()}/{draw()}\n" for i in range(40))
    (found,) = cli("info --format json", saved("X,Y,weight\n" + rows), "I(X;Y)").json["results"]
    assert found["result"]["exact"] is None
    assert 0 < float(found["result"]["value"]) < 2.33


def test_a_failed_write_keeps_the_old_file(saved):
    path = saved("old")

    def interrupted():
        with atomic_files(path) as (file,):
            file.write(b"new")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert [(p.name, p.read_text()) for p in path.parent.iterdir()] == [(path.name, "old")]


def test_paths_that_cannot_be_used(cli, saved, tmp_path):
    cli("audit", tmp_path / "missing.csv").refused("no file")
    cli("audit", tmp_path).refused("cannot read")
    cli("scheme tree --out", saved("") / "inside.csv").refused("cannot write")
    cli("audit --ma 4", saved(SCHEME)).refused("--ma")
