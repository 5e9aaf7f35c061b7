"""Add stray cells, rows and columns to a clean file: it is refused, or they are named in a note."""

from collections import Counter
from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from pncsec import InputError, Row, Scheme, audit, read_scheme, read_table

texts = st.sampled_from(["check", "see note 2", "7", "-1", "0.5", "# later", "---", "?"])
titles = st.sampled_from(["", "z", "comment", "imag", "extra"])
delimiters = st.sampled_from(",;\t|")
samples = st.lists(st.tuples(st.sampled_from("ab"), st.sampled_from("uvw")), min_size=3, max_size=6)
ways = st.lists(st.tuples(st.integers(0, 1), st.sampled_from("01")), min_size=2, max_size=4)
many = settings(max_examples=5 * settings().max_examples)


@st.composite
def strays(draw, clean):
    """The rows with one stray thing, and the words by which a note must name it."""
    rows, width = [list(row) for row in clean], len(clean[0])
    kind = draw(st.sampled_from(["cell", "row", "column"]))
    if kind == "row":
        at, text = draw(st.integers(0, len(rows))), draw(texts)
        gap = [[]] * draw(st.integers(0, 1))
        rows[at:at] = [*gap, [""] * draw(st.integers(0, width)) + [text]]
        return rows, f"row {at + len(gap) + 1}"
    at, title = draw(st.integers(0, width)), draw(titles) if kind == "column" else ""
    filled = draw(st.integers(1, len(rows) - 1))
    for number, row in enumerate(rows):
        is_filled = kind == "column" or number == filled
        row.insert(at, title if not number else draw(texts) if is_filled else "")
    return rows, f"column {repr(title) if title else at + 1}"


def save(path, rows, delimiter):
    path.write_text("\n".join(delimiter.join(map(str, row)) for row in rows))
    return path


@many
@given(ways, ways, delimiters, st.data())
def test_a_stray_changes_no_scheme(tmp_path, alice, bob, delimiter, data):
    users = {"alice": alice, "bob": bob}
    clean = [(user, x, f"b{word}") for user, own in users.items() for x, word in own]
    rows, name = data.draw(strays([("user", "point", "secret"), *clean]))
    notes = []
    with suppress(InputError):
        found = read_scheme(save(tmp_path / "f", rows, delimiter), notify=notes.append)
        assert found == Scheme.of({user: [Row(*way) for way in own] for user, own in users.items()})
        assert name in " ".join(notes)


@many
@given(samples, st.booleans(), delimiters, st.data())
def test_a_stray_in_a_table_is_named(tmp_path, pairs, counted, delimiter, data):
    clean = [("X", "Y", "count"), *((x, y, 1) for x, y in pairs)]
    rows, name = data.draw(strays([row if counted else row[:2] for row in clean]))
    notes = []
    with suppress(InputError):
        found = read_table(save(tmp_path / "f", rows, delimiter), ["X", "Y"], notify=notes.append)
        # One word alone in the middle of samples is a sample with a missing value.
        weights = {pair: n for pair, n in found.weights.items() if "" not in pair}
        assert weights == Counter(pairs)
        assert name in " ".join(notes)


@many
@given(ways, st.lists(st.integers(-1, 1), min_size=4, max_size=4), titles, st.integers(0, 3))
def test_a_second_coordinate_never_hides_a_lone_users_leak(tmp_path, own, second, title, at):
    rows = [["user", "point", "secret"], *(["x", x, f"b{word}"] for x, word in own)]
    for row, cell in zip(rows, [title or "z", *(3 * q for q in second)], strict=False):
        row.insert(at, cell)
    whole = Scheme.of({"x": [Row((x, q), word) for (x, word), q in zip(own, second, strict=False)]})
    with suppress(InputError):
        found = read_scheme(save(tmp_path / "f", rows, ","), notify=print)
        assert audit(found, "x").leak == audit(whole, "x").leak
