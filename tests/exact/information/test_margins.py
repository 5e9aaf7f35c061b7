"""A file and a pandas object meet one test for totals."""

import pytest

from pncsec import InputError, Joint, read_table

pd = pytest.importorskip("pandas")


def is_refused(read):
    try:
        read()
    except InputError as error:
        return "total" in str(error)
    return False


@pytest.mark.parametrize(
    ("weights", "refused"),
    [
        *(
            ({"a": 1, "b": 2, "c": 4, n: 7}, True)
            for n in ("Overall", "All colours", "Σ", "合计", "")
        ),
        ({"Marginal": 3, "a": 1, "b": 2}, True),
        ({"a": "0.333", "b": "0.666", "All": "1"}, True),
        ({"a": 1, "b": 2, "c": 4, "Overall": 6}, False),
        ({"a": 1, "b": 1, "c": 2}, False),
        ({"all": 1, "some": 1}, False),
        ({("a", "u"): 1, ("a", "v"): 2, ("b", "v"): 4, ("Overall", "Overall"): 7}, True),
        ({("a", "sum"): 2, ("a", "max"): 2, ("b", "sum"): 2, ("b", "max"): 2}, False),
    ],
)
def test_a_series_and_its_file_agree(tmp_path, weights, refused):
    series = pd.Series(weights, name="count")
    names = series.index.names = ["X", "Y"][: series.index.nlevels]
    series.to_csv(path := tmp_path / "t.csv")
    assert is_refused(lambda: Joint.from_weights(names, series)) == refused
    assert is_refused(lambda: read_table(path, notify=print)) == refused
