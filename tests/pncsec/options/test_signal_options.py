import pytest


@pytest.fixture
def points(tmp_path):
    def write(text):
        (path := tmp_path / "points.csv").write_text(text, encoding="utf-8")
        return path

    return write


def test_rates_of_named_constellations(cli):
    (row,) = cli("rates --alice 16-qam --bob 16QAM --format json").json["rows"]
    assert list(row) == ["ma", "mb", "bound", "bound_alice", "bound_bob", "rate_chained"]
    assert "35/16" in cli("rates --alice 16-qam --bob 16-qam").out
    assert cli("rates --alice qpsk --bob 4-psk").out.startswith("Alice on 4-PSK, Bob on 4-PSK")
    assert cli("rates --alice 4-pam --bob 2^99-pam") == cli("rates --ma 4 --mb 2^99")
    assert "need PAM" in cli("rates --alice 8-psk --columns leak_bob").err
    assert "needs powers of two" in cli("rates --alice 6-psk --bob 3-psk").err


def test_audit_of_named_constellations(cli):
    result = cli("audit chained --alice 8-psk --bob 8-psk --user joint --format json")
    assert (result.status, result.json["scheme"][:22]) == (0, "chained (8-PSK, 8-PSK)")


@pytest.mark.parametrize(
    "text",
    [
        "point,remarks\n1+j,ok\n1-j,see 3\n-1+j,\n-1-j,\n",
        "\ufeffLabel;Point\r\n0;0,5+0,5i\r\n1;0,5-0,5i\r\n2;-0,5+0,5i\r\n3;-0,5-0,5i\r\n",
        "point\n(1+1j)\n(1-1j)\n(-1+1j)\n(-1-1j)\n",
        'point\n"(0, 0)"\n"(0, 1)"\n"(1, 0)"\n"(1, 1)"\n',
        "point\nexp(2*pi*i/8)\nexp(2*pi*i*3/8)\nexp(2*pi*i*5/8)\nexp(2*pi*i*7/8)\n",
    ],
)
def test_a_file_of_points(cli, points, text):
    result = cli("rates --format csv --alice", points(text), "--bob", points(text))
    assert result.out == cli("rates --format csv --alice 4-qam --bob 4-qam").out


def test_rounded_points_and_empty_rows_get_a_note(cli, points):
    assert "leaves 2 points" in cli("rates --alice", points('point\n1\n""\n3\n')).err
    assert "look rounded" in cli("rates --alice", points("point\n0.3162\n0.9487\n")).err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x\n1\n2\n", "one column 'point'"),
        ("point,weight\n1,3\n2,1\n", "column 'weight' may change the points"),
        ("user,point\nalice,1\nbob,2\n", "column 'user' may change the points"),
        ("point,imag\n1,3\n2,1\n", "column 'imag' may change the points"),
        ("point\n1\n2\n1.0\n4\n", "listed twice"),
        ("point\n1\ntwo\n", "row 3"),
        ('point\n"(1,5)"\n"(2,5)"\n', "may be a vector"),
        ("point\n", "no rows"),
        ("point\n1\n2\n4\n", "power of two"),
    ],
)
def test_files_that_are_refused(cli, points, text, message):
    cli("audit chained --alice", points(text)).refused(message)


def test_options_that_are_refused(cli):
    cli("rates --alice 16-qam --ma 4").refused("--alice or --ma")
    cli("rates --bob 8-qam").refused("square")
    cli("rates --bob 16-apsk").refused("--bob takes 4-pam", "no file")
    cli("audit tree --alice 4-pam").refused("chained")
    cli("audit chained --alice 6-psk").refused("power of two")
