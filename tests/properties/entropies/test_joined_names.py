"""`search` says how it read a doubtful name, and translates the spellings of other provers."""

import re

import pytest

from pncsec import InputError, minimise, search


@pytest.mark.parametrize(
    ("conjecture", "name", "apart"),
    [
        ("I(X;YZ) >= I(X;Y)", "YZ", "Y,Z"),
        ("I(M;C1C2) = 0 implies I(M;C1) = 0", "C1C2", "C1,C2"),
        ("H(XY) <= H(X) + H(Y)", "XY", "X,Y"),
        ("I(S;X_AX_B) >= I(S;X_B)", "X_AX_B", "X_A,X_B"),
        ("H(X_1X_12) >= H(X_1)", "X_1X_12", "X_1,X_12"),
        ("I(x;yz) >= I(x;z)", "yz", "y,z"),
        ("H(XX') >= H(X')", "XX'", "X,X'"),
        ("H(KeyMsg) >= H(Key)", "KeyMsg", "Key,Msg"),
        ("H(keymsg) >= H(key) + 0*H(msg)", "keymsg", "key,msg"),
        ("H(αβ) >= H(α)", "αβ", "α,β"),
        ("H(XY) <= H(XZ) + H(YZ)", "XY and XZ and YZ", "X,Y and X,Z and Y,Z"),
        ("independent(X, YZ) implies I(X;Y) == 0", "YZ", "Y,Z"),
        ("X - Y - ZW implies X - Y - Z", "ZW", "Z,W"),
    ],
)
def test_the_verdict_gives_both_readings(conjecture, name, apart):
    result = search(conjecture)
    assert result.verdict == "refuted"
    assert re.search(
        f"; {name} .* read as one variable, and with {apart} it is proved", result.scope
    )


def test_the_other_reading_may_be_anything():
    assert search("H(XY) >= 2", given="H(X) >= 1").scope.endswith("it is refuted")
    assert search("H(X) >= 1", given=["H(X) == 2", "H(XY) == 1"]).scope.endswith("contradictory")
    assert minimise("H(XY)", "H(X) >= 1").scope.endswith("with X,Y the bound is 1")


@pytest.mark.parametrize(
    "conjecture", ["H(KEY) >= H(MSG)", "H(X1) >= H(X12)", "H(share) >= H(secret)", "H(X) >= H(X_A)"]
)
def test_a_plain_name_gets_no_remark(conjecture):
    result = search(conjecture)
    assert (result.scope, result.notes) == ("a distribution on which it fails", ())


def test_the_remark_is_in_every_format(cli):
    for form in ("text", "json", "latex"):
        assert "with Y,Z it is proved" in cli("search --format", form, "I(X;YZ) >= I(X;Y)").out


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("X/Y/Z", "X - Y - Z"),
        ("A,B / C / D / E", "A,B - C - D - E"),
        ("X.Y", "independent(X, Y)"),
        ("X1.X2.X3,X4", "independent(X1, X2, (X3,X4))"),
        ("X ⊥ Y", "independent(X, Y)"),
        ("X _||_ Y | Z", "independent(X, Y | Z)"),
        (r"X \perp Y \mid Z", "independent(X, Y | Z)"),
        ("X:Y,Z", "H(X|Y,Z) == 0"),
        (r"H(X \mid Y) == 0", "H(X|Y)"),
        ("I(X:Y) == 0", "I(X;Y)"),
        ("I(X & Y) == 0", "I(X;Y)"),
        ("H(X Y) == 0", "H(X,Y)"),
        (r"H(X) \leq 1", "<="),
        ("markov(X,Y,Z)", "X - Y - Z"),
    ],
)
def test_another_provers_spelling_gets_ours(theirs, ours):
    for conjecture, given in (("H(X) >= 0", [theirs]), (theirs, [])):
        with pytest.raises(InputError, match=f"write .*{re.escape(ours)}"):
            search(conjecture, given=given)
