"""Properties of everything that reads users' text."""

from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from exact.numbers.literals import parse_point, parse_rational
from exact.numbers.points.vector import from_parts, point_text
from pncsec import InputError, read_scheme, read_table, strategies, write_scheme
from pncsec.queries import Query
from properties.sizes.conjecture import parse
from properties.sizes.evaluation import Evaluation


@given(st.fractions(), st.fractions())
def test_points_survive_their_text(real, imag):
    point = from_parts(real, imag)
    assert parse_point(point_text(point)) == point


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_decimals_are_read_as_the_decimal_module_reads_them(value):
    assert parse_rational(repr(value)) == Fraction(Decimal(repr(value)))


@given(strategies.schemes())
def test_schemes_survive_a_file(tmp_path, scheme):
    write_scheme(scheme, tmp_path / "scheme.csv")
    assert read_scheme(tmp_path / "scheme.csv") == scheme


@given(st.text("0123456789+-*/^.,eij%()|;<=HI M_A"))
def test_any_text_is_read_or_refused_in_one_line(text):
    for parser in (parse_point, parse_rational, Query.parse, parse):
        try:
            parser(text)
        except InputError as error:
            message = str(error)
            assert message.isprintable()


cells = st.sampled_from(
    ["user", "point", "secret", "p", "alice", "bob", "0,5", "b1", *'X1-"\n,;\t\ré']
)


@given(st.binary() | st.lists(cells, max_size=40).map(lambda parts: "".join(parts).encode()))
def test_any_file_is_read_or_refused(tmp_path, content):
    for prefix in (b"", b"user,point,secret\nalice,1,\nbob,1,\n"):
        (tmp_path / "file").write_bytes(prefix + content)
        with suppress(InputError):
            assert read_table(tmp_path / "file", notify=print).weights
        with suppress(InputError):
            assert read_scheme(tmp_path / "file", notify=print).alice


def joined(parts, *operators):
    return st.tuples(parts, st.sampled_from(operators), parts).map(" ".join)


numbers = st.recursive(
    st.sampled_from(["1", "2", "7", "M_A", "m_B", "M_A**2", "-2**2"]),
    lambda part: joined(part, "+", "-", "*") | part.map("({})".format) | part.map("-{}".format),
    max_leaves=6,
)
statements = st.recursive(
    joined(numbers, "<", "<=", "==", "!=") | joined(numbers, "< 5 <=", "> M_A >"),
    lambda part: joined(part, "and", "or") | part.map("not {}".format),
    max_leaves=4,
)


@given(statements)
def test_conjectures_mean_what_python_would_mean(text):
    assert Evaluation(4, 32).holds(parse(text)) == eval(text, {"M_A": 4, "m_B": 5})
