"""Tables as pandas and numpy hold them give the plain table's answer, or a clear error."""

from fractions import Fraction

import numpy as np
import pytest

from pncsec import InputError, Joint, log2, mutual_information

pd = pytest.importorskip("pandas")

FRAME = pd.DataFrame({"X": [0, 0, 1], "Y": ["a", "b", "b"]})
TABLE = pd.crosstab(FRAME.X, FRAME.Y)
XY = ("X", "Y")

LAWS = {
    "a frame": lambda: Joint.from_samples(FRAME),
    "nullable types": lambda: Joint.from_samples(FRAME.convert_dtypes()),
    "categories": lambda: Joint.from_samples(FRAME.astype("category")),
    "records": lambda: Joint.from_samples(FRAME.to_records(index=False)),
    "a MultiIndex": lambda: Joint.from_weights(XY, FRAME.value_counts()),
    "a two-way table": lambda: Joint.from_weights(XY, TABLE),
    "whole floats": lambda: Joint.from_weights(XY, TABLE.stack().astype("float32")),
    "probabilities": lambda: Joint.from_probabilities(XY, TABLE.stack() * Fraction(1, 3)),
}
TABLES = {
    "a crosstab": lambda: TABLE,
    "nullable counts": lambda: TABLE.astype("Int64"),
    "a histogram": lambda: np.histogram2d([0, 0, 1], [0, 1, 1], bins=2)[0],
    "single precision": lambda: TABLE.to_numpy("float32"),
    "fractions": lambda: [[Fraction(1, 3), Fraction(1, 3)], [0, Fraction(1, 3)]],
    "a repeated row": lambda: pd.DataFrame([[1, 0], [0, 1], [0, 1]], index=[0, 1, 0]),
    "a value named all": lambda: TABLE.rename(index={1: "all"}, columns={"b": "all"}),
}
MISSING = {
    "NaN in an index": lambda: Joint.from_weights("X", pd.Series(1, [0, np.nan, np.nan])),
    "NaN in a MultiIndex": lambda: Joint.from_weights(
        XY, FRAME.replace("a", None).value_counts(dropna=False)
    ),
    "NaN in a dict": lambda: Joint.from_probabilities("X", {float("nan"): 1}),
    "NA in an index": lambda: Joint.from_weights("X", pd.Series(1, pd.array([0, None]))),
    "NA": lambda: Joint.from_samples({"X": pd.array([0, None, None])}),
    "NA in a list": lambda: Joint.from_samples({"X": [0, pd.NA]}),
    "NaT": lambda: Joint.from_samples(pd.to_datetime(pd.Series(["2020", None]))),
    "numpy's NaT": lambda: Joint.from_samples({"X": np.array(["2020", "NaT"], "datetime64[D]")}),
    "a mask": lambda: Joint.from_samples({"X": np.ma.masked_equal([1, 2], 2)}),
    "NaN in a tuple": lambda: Joint.from_samples({"X": [(0, np.nan)]}),
}
MISSHAPEN = {
    "a missing weight": lambda: Joint.from_weights("X", pd.Series([1, None], dtype="Int64")),
    "a hidden negative weight": lambda: Joint.from_weights("X", pd.Series([2, -1], [0, 0])),
    "a list of weights": lambda: Joint.from_weights("X", [1, 2]),
    "unnamed columns": lambda: Joint.from_samples(np.eye(2)),
    "a number for a column": lambda: Joint.from_samples({"X": 3}),
    "a repeated column": lambda: Joint.from_samples(FRAME[["X", "X"]]),
    "a missing count": lambda: mutual_information(np.array([[1, np.nan]])),
    "an infinite count": lambda: mutual_information(np.array([[1, np.inf]])),
    "NA for a count": lambda: mutual_information(TABLE.astype("Int64").replace(0, pd.NA)),
    "rounded proportions": lambda: mutual_information(TABLE / 3),
}


@pytest.mark.parametrize("kind", LAWS)
def test_a_law_from_pandas_is_the_plain_one(kind):
    assert LAWS[kind]() == Joint(XY, {(0, "a"): 1, (0, "b"): 1, (1, "b"): 1})


@pytest.mark.parametrize("kind", TABLES)
def test_a_table_of_counts_of_any_type(kind):
    assert mutual_information(TABLES[kind]()) == log2(3) - Fraction(4, 3)


def test_a_series_is_one_column_and_a_repeated_index_adds_up():
    expected = Joint(("X",), {(0,): 2, (1,): 1})
    assert Joint.from_samples(FRAME.X) == expected
    assert Joint.from_weights("X", pd.Series(1, FRAME.X)) == expected
    assert Joint.from_probabilities("X", pd.Series("1/3", FRAME.X)) == expected


@pytest.mark.parametrize("kind", MISSING)
def test_a_missing_value_is_refused(kind):
    with pytest.raises(InputError, match="drop it or give it a label"):
        MISSING[kind]()


@pytest.mark.parametrize("kind", MISSHAPEN)
def test_a_misshapen_input_is_refused(kind):
    with pytest.raises(InputError):
        MISSHAPEN[kind]()


@pytest.mark.parametrize("name", ["All", "Gesamt"])
def test_margins_are_refused(name):
    table = pd.crosstab(FRAME.X, FRAME.Y, margins=True, margins_name=name)
    nested = pd.crosstab([FRAME.X, FRAME.Y], FRAME.Y, margins=True, margins_name=name)
    for call in (
        lambda: mutual_information(table),
        lambda: mutual_information(nested),
        lambda: mutual_information(table.iloc[:-1].rename(columns={name: "Total"})),
        lambda: Joint.from_weights(XY, table.stack()),
    ):
        with pytest.raises(InputError, match="total of the others"):
            call()
