from pncsec.parallel.progress import reporting


def test_a_pipe_gets_four_lines_for_each_pass(capsys):
    with reporting("compiling", in_logs=True) as report:
        for done in [*range(1, 46)] * 2:
            report(done, 45)
    lines = capsys.readouterr().err.splitlines()
    assert lines == [f"compiling: {done} of 45" for done in (12, 23, 34, 45)] * 2
