"""Scheme files with many users, vectors, messages and rounded points, and their audits."""

import cmath
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from pncsec import Constellation, Row, Scheme, read_scheme, tree_scheme, write_scheme

THREE = Path(__file__).parents[3] / "examples/three_users.csv"


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "s.csv").write_text(text, encoding="utf-8")
        return tmp_path / "s.csv"

    return save


def both_send(points, others=None):
    rows = [f"alice,{x},{k}" for k, x in enumerate(points)]
    rows += [f"bob,{x},{k}" for k, x in enumerate(others or points)]
    return "\n".join(["user,point,message", *rows])


def notes_of(path):
    notes = []
    read_scheme(path, notify=notes.append)
    return notes


LABELS = [0, "0", -1, "-", "NA", "", "=1+1", 'a,"b"', "'x", " y", "é"]
SCHEMES = [
    Scheme.of({"Ann": [Row(x, "1") for x in Constellation.psk(5)], "Ben, Jr": [Row("1/sqrt(2)")]}),
    Scheme([Row((0, "j"), "0", 2, given=(1, 2))], [Row((1, 2), message="m")]),
    Scheme.of({"alice": [Row((3,))]}),
    Scheme.of({name: [Row(1, "01")] for name in ("Alice", "a", "A", "=b", "7")}),
    *(Scheme([Row(0, message=label), Row(1, message="z")], [Row(0)]) for label in LABELS),
]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_scheme_survives_its_file(tmp_path, scheme):
    write_scheme(scheme, tmp_path / "s.csv")
    assert read_scheme(tmp_path / "s.csv", notify=print) == scheme
    assert ",=" not in (tmp_path / "s.csv").read_text(encoding="utf-8").replace("\n", ",")


def test_alice_and_bob_are_written_and_read_as_before(tmp_path, saved):
    write_scheme(tree_scheme(2, 4), tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text().startswith("user,point,secret\nalice,-1,")
    path = saved("user,point,secret,message,point1\nBOB,1,,hi,5\nAlice,0,b1,ho,6\nalice,1,b0,,7")
    notes = []
    assert read_scheme(path, notify=notes.append) == Scheme([Row(0, "1"), Row(1, "0")], [Row(1)])
    assert ["skipped" in note for note in notes] == [True, True]


@pytest.mark.parametrize(
    "text",
    [
        "user,point1,point2,message\nx,1,0.5,a\ny,0,2,",
        "Message;Point 2;Point 1;User\na;0,5;1;x\nNA;2;0;y",
        "user,point_0,point_1,message\nx,1.0,1/2,a\ny,0,sqrt(4),-",
        'user,point,message\nx,"(1, 0.5)",a\ny,"[0, 2]",',
    ],
)
def test_spellings_of_vectors(saved, text):
    expected = Scheme.of({"x": [Row((1, "1/2"), message="a")], "y": [Row((0, 2))]})
    assert read_scheme(saved(text), notify=pytest.fail) == expected


@pytest.mark.parametrize(
    ("text", "phrases"),
    [
        ("user,point1,point3,secret\nx,1,1,", ["'point2'"]),
        ("user,point1,piont2,secret\nx,1,1,", ["did you mean point2"]),
        ("user,point1,point2,secret\nx,1,,", ["row 2", "'point2'"]),
        ("user,point,message\nx,1,a\nx,2,", ["row 3", "empty"]),
        ("user,point,message\nx,1,a\n,2,b", ["row 3", "'user'"]),
        ("user,point,secret,message\nx,1,b0,a", ["row 2", "not both"]),
        ("user,point,secret\nx,1,rock", ["row 2", "message"]),
        ("user,point,secret\nx,exp(1),", ["row 2", "multiple of pi"]),
        ("user,point,secret\njoint,1,", ["rename"]),
    ],
)
def test_a_bad_file_names_the_place_and_the_cause(cli, saved, text, phrases):
    cli("audit", saved(text)).refused(*phrases)


@pytest.mark.parametrize(
    ("users", "noted"),
    [
        *((f"alice bob {typo}", True) for typo in ("alcie", "bbo", "bib", "b", "bob1", "Alice.")),
        ("alice bob carol dave", False),
        ("user1 user2 user10", False),
        ("A B C", False),
    ],
)
def test_a_misspelt_user_gets_a_note(saved, users, noted):
    rows = [f"{user},{x}," for user in users.split() for x in (0, 1)]
    assert bool(notes_of(saved("\n".join(["user,point,secret", *rows])))) == noted


def test_labels_that_nearly_agree_get_a_note(saved):
    for labels in (("1", "1.0"), ("Yes", "yes")):
        (note,) = notes_of(saved("user,point,message\nx,0,{}\nx,1,{}".format(*labels)))
        assert "two messages" in note


def test_many_users_and_colluders(cli):
    found = cli("audit --modulus 3 --format json --colluding Carol", THREE)
    assert found.status == 0
    assert [(r["user"], r["colluding"]) for r in found.json["results"]] == [
        ("alice", ["carol"]),
        ("bob", ["carol"]),
    ]
    text = cli("audit --user ALICE --colluding bob --colluding carol", THREE).out
    assert "alice, message, with bob and carol colluding: LEAKS" in text
    assert "Alice's message is rock" in " ".join(text.split())
    (result,) = cli("audit --user carol --gain carol=1/10 --format json", THREE).json["results"]
    assert result["leak"]["exact"] == result["rate"]["exact"] == "log2(3)"
    cli("audit --user dave", THREE).refused("no user 'dave'")
    cli("audit --gain carol", THREE).refused("bob=1/2")
    cli("audit --gain alice=2 --gain-a 3", THREE).refused("two gains")
    cli("audit --user bob --colluding bob", THREE).refused("colludes")


def test_a_vector_is_a_list_in_json(cli, saved):
    path = saved("user,point1,point2,secret\nx,0,sqrt(2),b0\nx,1,0,b1\ny,0,0,")
    witness = cli("audit --user x --format json", path).json["results"][0]["witness"]
    assert (witness["y"], witness["words"]) == ([0, "sqrt(2)"], {"x": ["0"]})


PAM = np.arange(-3, 4, 2) / np.sqrt(5)
PAM8 = np.arange(-7, 8, 2) / np.sqrt(21)
QPSK = [cmath.exp(2j * cmath.pi * k / 4) for k in range(4)]
QAM = [complex(x, y) / 10**0.5 for x in range(-3, 4, 2) for y in range(-3, 4, 2)]
ROUNDED = {
    "17 digits": (PAM.tolist(), 0.655639062),
    "savetxt": ([f"{x:.18e}" for x in PAM], 0.655639062),
    "float32": ([str(x) for x in PAM8.astype(np.float32)], 0.702319143),
    "float32, widened": (PAM8.astype(np.float32).tolist(), 0.702319143),
    "rounded to 4 decimals": ([f"{x:.4f}" for x in PAM8], 0.702319143),
    "cut to 4 decimals": ([int(x * 1e4) / 1e4 for x in PAM8], 0.702319143),
    "3 decimals": ([f"{x:.3f}" for x in PAM], 0.655639062),
    "4 digits": ([f"{10 * x:.4g}" for x in PAM], 0.655639062),
    "complex": ([f"{x:.4f}" for x in QAM], 1.311278124),
    "from exp": (QPSK, 1),
    "6e-17 for 0": (["1", "6e-17+1j", "-1+1e-16j", "-2e-16-1j"], 1),
}


@pytest.mark.parametrize("kind", ROUNDED)
def test_rounded_points_get_a_note_with_a_tolerance_that_works(cli, saved, kind):
    points, leak = ROUNDED[kind]
    path = saved(both_send(points))
    (note,) = cli("audit --format json", path).json["notes"]
    assert notes_of(path) == [f"{path}: {note}"]
    merged = cli(
        "audit --user alice --format json --tolerance", note.split("--tolerance ")[1], path
    )
    assert float(merged.json["results"][0]["leak"]["value"]) == pytest.approx(leak, abs=1e-9)
    assert "merged sums" in merged.json["notes"][0]


def test_a_secret_scheme_in_floats_is_merged_only_when_asked(cli, saved):
    low, high = (repr(x) for x in PAM[2:].tolist())
    rows = [f"bob,-{low},,", f"bob,{low},,", f"alice,-{low},b0,-{low}", f"alice,{high},b1,-{low}"]
    rows += [f"alice,-{high},b1,{low}", f"alice,{low},b0,{low}"]
    path = saved("\n".join(["user,point,secret,given", *rows]))
    split, merged = cli("audit", path), cli("audit --tolerance 1e-9", path)
    assert (split.status, merged.status) == (1, 0)
    assert "less than the rounded digits can tell" in split.err
    assert "perfectly secret (about the merged sums, with the tolerance 1e-9)" in merged.out
    assert "merged_within" in cli("audit --tolerance 1e-9 --format csv", path).out
    cli("audit --tolerance 0.5", path).refused("not clearly apart")


@pytest.mark.parametrize(("points", "leak"), [(PAM.tolist(), "1"), (QPSK, "5/4")])
def test_the_note_changes_no_verdict(cli, saved, points, leak):
    found = cli("audit --user alice --format json", saved(both_send(points))).json
    assert found["results"][0]["leak"]["exact"] == leak


@pytest.mark.parametrize(
    ("alice", "bob", "options", "noted"),
    [
        ([-0.3, -0.1, 0.1, 0.3], None, "", False),
        ([0.125, 0.375], [0.13, 0.38], "", False),
        ([k / 1000 for k in range(120, 130)], None, "", False),
        ([Fraction(k, 9973) for k in (1, 4461)], [Fraction(k, 9967) for k in (1, 4458)], "", False),
        ([f"{1.001 * x:.3f}" for x in range(-15, 16, 2)], range(-15, 16, 2), "", False),
        ([-1e-15, 1e-15], [-1, 1], "", False),
        *(([-3, -1, 1, 3], None, f"--gain-a {g}", False) for g in (1.01, 1.001, 0.9999, 1e-12)),
        ([-3, -1, 1, 3], None, "--gain-a 1.000000001", False),
        ([-0.4472, 0.4472], None, "--gain-a 0.000001", False),
        ([-0.4472, 0.4472], None, "", False),
        ([-3, 3], [-1, 1], "--gain-a 0.333333", True),
        ([-1, 1], ["-sqrt(2)", "sqrt(2)"], "--gain bob=0.7071", True),
        ([-1, 1], None, "--gain-a 1.0000000000000002", True),
        ([0, "sqrt(2)"], None, "--modulus 2.8284", True),
    ],
)
def test_only_rounding_raises_the_alarm(cli, saved, alice, bob, options, noted):
    result = cli(f"audit {options}", saved(both_send(alice, bob)))
    assert result.status == 1
    assert ("--tolerance" in result.err) == noted


PLOTTED = {
    "bars": both_send([0, 1, 2]),
    "line": both_send(range(40)),
    "plane": both_send(Constellation.psk(8).points),
    "outline": both_send(range(300)),
    "odd names": "user,point1,point2,point3,message\n$a^$,0,0,1,$\\x$\n$a^$,1,1,0,<b>\n_中,0,0,0,",
}


@pytest.mark.parametrize("kind", PLOTTED)
def test_a_plot_marks_the_witness(cli, saved, tmp_path, kind):
    path = saved(PLOTTED[kind])
    assert cli("audit", path, "--plot", tmp_path / "p.svg").out == cli("audit", path).out
    assert "<!-- witness -->" in (tmp_path / "p.svg").read_text(encoding="utf-8")


def test_the_name_of_a_plot_gives_its_format(cli, tmp_path):
    for name, mark in (("p.png", b"\x89PNG"), ("p.PDF", b"%PDF")):
        cli("audit tree --ma 2 --mb 4 --user bob --plot", tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(mark)
    cli("audit tree --plot", tmp_path / "p.csv").refused(".svg")
    assert not (tmp_path / "p.csv").exists()


def test_messages_beside_the_bits_of_alice_and_bob_count_only_when_marked(saved, tmp_path):
    text = "user,point,secret,message\nalice,0,b0,\nalice,1,b1,\nbob,0,,low\nbob,1,,high"
    bits, labelled = [Row(0, "0"), Row(1, "1")], [Row(0, message="low"), Row(1, message="high")]
    with pytest.warns(UserWarning, match="'message' was skipped"):
        assert read_scheme(saved(text)) == Scheme(bits, [Row(0), Row(1)])
    assert read_scheme(saved(text.replace("bob", "'bob"))) == Scheme(bits, labelled)
    write_scheme(Scheme(bits, labelled), tmp_path / "mixed.csv")
    assert read_scheme(tmp_path / "mixed.csv") == Scheme(bits, labelled)
    with pytest.warns(UserWarning, match="messages are the secrets"):
        assert read_scheme(saved(text.replace("b0", "").replace("b1", ""))).bob == tuple(labelled)


@pytest.mark.parametrize("digits", [15, 16])
def test_float32_points_are_noticed_when_saved_with_fewer_digits_than_a_double(saved, digits):
    points = (np.arange(-7, 8, 2) / np.sqrt(21)).astype("float32").tolist()
    (note,) = notes_of(saved(both_send([f"{x:.{digits}g}" for x in points])))
    assert "--tolerance" in note
