import os
import random
import re
import secrets
import tracemalloc

import numpy as np
import pytest
from scipy.stats import chisquare

from exact.chained.arrays import Frames
from exact.exchange.envelope import HEADER_BITS, Filler, Inbox, Outbox
from exact.exchange.stations import ChainedStation, Mailbox
from floatsim.link.nearest_sum import NearestLink
from pncsec import ChainedScheme, Constellation, DeliveryError, InputError, exchange_files, rates


@pytest.fixture
def files(tmp_path):
    def make(alice, bob):
        contents = [
            random.Random(n).randbytes(n) if isinstance(n, int) else n for n in (alice, bob)
        ]
        for name, content in zip("ab", contents, strict=True):
            (tmp_path / name).write_bytes(content)
        return tmp_path / "a", tmp_path / "b", tmp_path / "out"

    return make


def delivered(a, b, out):
    received = [(out / name).read_bytes() for name in ("at_bob.bin", "at_alice.bin")]
    return received == [a.read_bytes(), b.read_bytes()]


@pytest.mark.parametrize("lengths", [(0, 0), (1, 0), (0, 20_000), (9_001, 777)])
@pytest.mark.parametrize(
    "options",
    [
        "",
        "--ma 2 --mb 2",
        "--ma 64 --mb 8",
        "--ma 2^16 --mb 2^16",
        "--scheme tree",
        "--scheme coop",
        "--snr 45",
    ],
)
def test_each_user_gets_the_others_file(cli, files, lengths, options):
    a, b, out = files(*lengths)
    result = cli(f"exchange {options} --out", out, a, b)
    assert result.status == 0
    assert delivered(a, b, out)
    assert ("is not secret" in result.err) == ("--scheme" in options)


def test_a_user_with_no_rate_can_send_only_an_empty_file(cli, files):
    a, b, out = files(1, 100)
    cli("exchange --scheme tree --ma 4 --mb 16 --out", out, a, b).refused("rate of 0")
    a, b, out = files(0, 100)
    assert cli("exchange --scheme tree --ma 4 --mb 16 --out", out, a, b).status == 0
    assert delivered(a, b, out)


@pytest.mark.parametrize("lengths", [(10**6, 10**6), (0, 10**6)])
def test_the_rate_is_near_the_bound(files, lengths):
    rate = exchange_files(*files(*lengths), seed=1).secret_bits_per_symbol
    assert 0.97 < rate / float(rates(4, 16)["bound"]) < 1


def peak(files, length, **options):
    paths = files(length, length)
    tracemalloc.start()
    exchange_files(*paths, transcript=True, **options)
    _, most = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return most


def test_memory_does_not_grow_with_the_files(files):
    assert peak(files, 50_000) * 1.3 > peak(files, 1_000_000)


def test_files_of_zeros_give_the_trapezoid_law(files):
    result = exchange_files(*files(bytes(100_000), bytes(100_000)), transcript=True, seed=3)
    sums = (np.loadtxt(result.transcript, dtype=int, skiprows=1) + 18) // 2
    law = np.convolve(np.ones(4), np.ones(16)) / 64
    assert len(sums) == result.symbols
    assert chisquare(np.bincount(sums), law * len(sums)).pvalue > 1e-3
    # Neighbours, and each symbol with the one that its key comes from.
    frames = sums.reshape(-1, 528 * 31)
    for first, second in [(sums[0::2], sums[1::2]), (frames[0:-1:2].ravel(), frames[1::2].ravel())]:
        counts = np.bincount(19 * first + second, minlength=361)
        assert chisquare(counts, np.outer(law, law).ravel() * len(first)).pvalue > 1e-3


def test_only_a_seed_repeats_a_run_and_it_warns(cli, files):
    a, b, out = files(10, 10)

    def run(options):
        result = cli(f"exchange --transcript {options} --out", out, a, b)
        assert ("voids secrecy" in result.err) == bool(options)
        return (out / "relay.csv").read_bytes()

    assert run("--seed 5") == run("--seed 5") != run("") != run("")


@pytest.mark.parametrize("scheme", ["chained", "coop"])
@pytest.mark.parametrize("snr", [5, 30])
def test_noise_gives_a_failure_and_no_file(cli, files, scheme, snr):
    a, b, out = files(20_000, 20_000)
    result = cli(
        f"exchange --scheme {scheme} --snr {snr} --unprotected --seed 1 --transcript --out",
        out,
        a,
        b,
    )
    assert (result.status, "nothing was written" in result.err) == (1, True)
    assert list(out.iterdir()) == []


def test_an_interrupted_run_leaves_nothing(files):
    def interrupt(_):
        raise KeyboardInterrupt

    a, b, out = files(100, 100)
    with pytest.raises(KeyboardInterrupt):
        exchange_files(a, b, out, advance=interrupt)
    assert list(out.iterdir()) == []


def test_inputs_that_cannot_be_used(cli, files):
    a, b, out = files(1, 1)
    cli("exchange --out", out, a, out / "missing").refused("cannot read")
    cli("exchange --out", out, a, a.parent).refused("regular file")
    cli("exchange --out", a, a, b).refused("cannot write")
    cli("exchange --out", out, a, b)
    cli("exchange --out", out, out / "at_bob.bin", b).refused("overwritten")


def test_a_stale_transcript_goes_and_the_users_own_file_stays(files):
    a, b, out = files(10, 10)
    relay = exchange_files(a, b, out, transcript=True).transcript
    exchange_files(relay, b, out)
    assert relay.exists()
    exchange_files(a, b, out)
    assert not relay.exists()
    relay.write_text("y\n1\n2\n")
    exchange_files(a, b, out)
    assert relay.read_text() == "y\n1\n2\n"


@pytest.mark.parametrize("bits", range(1, 17))
def test_the_stations_pad_their_files_with_the_plain_schemes_key(bits):
    sizes, source = (1 << bits, 1 << 1 + 7 * bits % 16), np.random.default_rng(bits).bytes
    stations = []
    for user in ("alice", "bob"):
        outbox = Outbox(10**6, iter([bytes(10**6)]), source)
        stations.append(
            ChainedStation(Frames(*sizes), user, Mailbox(outbox, Inbox(len), Filler(source)))
        )
    first = [station.send() for station in stations]
    for station in stations:
        station.receive(first[0] + first[1])
    plain = ChainedScheme(*sizes, block=62 // (min(sizes).bit_length() - 1))
    points = [
        (2 * x - m + 1).reshape(-1, plain.block).tolist() for x, m in zip(first, sizes, strict=True)
    ]
    key = "".join(map(plain.key, *points))
    for station, size, pad in zip(
        stations, sizes, (key[: len(key) // 2], key[len(key) // 2 :]), strict=True
    ):
        sent = "".join(f"{label:0{size.bit_length() - 1}b}" for label in station.send().tolist())
        # Past its header the file is all zeros, so what is sent is the pad itself.
        assert sent[HEADER_BITS : len(pad)] == pad[HEADER_BITS:] != ""


QAM = {"alice": Constellation.qam(16), "bob": Constellation.qam(16)}


@pytest.mark.parametrize(
    ("options", "length", "share"),
    [({"snr_db": 30}, 200_000, 0.85), ({"snr_db": 27}, 100_000, 0.4), (QAM, 200_000, 0.93)],
)
def test_the_rate_over_noise_and_on_qam(files, options, length, share):
    paths = files(length, length)
    result = exchange_files(*paths, seed=1, **options)
    bound = rates(options.get("alice", 4), options.get("bob", 16))["bound"]
    assert delivered(*paths)
    assert share < result.secret_bits_per_symbol / float(bound) < 1
    assert result.failure_bound is None if options is QAM else 0 < result.failure_bound <= 2**-40


@pytest.mark.parametrize("options", ["--alice 8-psk --bob 8-psk --snr 24", "--ma 2 --mb 2 --snr 9"])
def test_a_protected_exchange_prints_its_bound_and_records_every_copy(cli, files, options):
    a, b, out = files(3_000, 10)
    result = cli(f"exchange {options} --failure 1e-6 --transcript --format json --out", out, a, b)
    assert (result.status, result.json["warnings"], delivered(a, b, out)) == (0, [], True)
    assert 2**-40 < result.json["failure_bound"] <= 1e-6
    assert (out / "relay.csv").read_text().count("\n") == 1 + result.json["symbols"]
    assert "at most ε = " in cli(f"exchange {options} --out", out, a, b).out
    assert not (out / "relay.csv").exists()


def test_a_link_that_is_too_noisy_reads_nothing_and_names_the_least_snr(files):
    paths, read = files(10, 10), []
    with pytest.raises(DeliveryError, match=r"too noisy at -3\.5 dB") as refusal:
        exchange_files(*paths, snr_db=-3.5, advance=read.append)
    assert (read, list(paths[2].iterdir())) == ([], [])
    enough = int(re.search(r"(\d+) dB would work", str(refusal.value))[1])
    with pytest.raises(DeliveryError):
        exchange_files(*paths, snr_db=enough - 1)
    exchange_files(*paths, snr_db=enough)
    assert delivered(*paths)


@pytest.mark.parametrize("snr", [30, 60])
def test_a_relay_that_lies_too_often_stops_the_exchange_at_once(files, monkeypatch, snr):
    honest, frames = NearestLink.sums, []

    def lying(self, *arguments):
        frames.append(sums := honest(self, *arguments))
        if len(frames) == 3:
            sums[1][:5_000] = 9
        return sums

    monkeypatch.setattr(NearestLink, "sums", lying)
    a, b, out = files(10**5, 10**5)
    with pytest.raises(DeliveryError, match="more errors than its code corrects"):
        exchange_files(a, b, out, snr_db=snr, transcript=True)
    assert (len(frames), list(out.iterdir())) == (3, [])


def test_memory_does_not_grow_over_a_noisy_link(files):
    assert peak(files, 30_000, snr_db=30) * 1.2 > peak(files, 90_000, snr_db=30)


def test_an_unprotected_link_takes_any_constellations_and_warns(cli, files):
    a, b, out = files(500, 500)
    command = "exchange --alice 4-qam --bob 16-qam --unprotected --format json --snr"
    result = cli(f"{command} 40 --out", out, a, b)
    assert (delivered(a, b, out), "failure_bound" in result.json) == (True, False)
    assert "does not cover" in result.err
    assert cli(f"{command} 10 --out", out, a, b).status == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *((f"--snr 30 --failure {p}", "like 2^-40") for p in ("0", "1", "x", "nan", "2^-999")),
        ("--snr nan", "SNR"),
        ("--failure 1e-9", "with an SNR"),
        ("--snr 30 --failure 1e-9 --unprotected", "protected"),
        ("--alice 3-psk", "power of two"),
        ("--alice 16-qam --bob 64-qam --scheme tree", "needs PAM"),
        ("--alice 4-qam --bob 2-psk --mb 4", "not both"),
    ],
)
def test_options_that_cannot_be_used(cli, files, options, message):
    a, b, out = files(1, 1)
    cli(f"exchange {options} --out", out, a, b).refused(message)


def test_points_that_cannot_be_used(files):
    def exchange(alice, bob, **options):
        exchange_files(*files(1, 1), alice=Constellation(alice), bob=Constellation(bob), **options)

    with pytest.raises(InputError, match="Ray reads every symbol"):
        exchange([0, 1], [0, 2])
    with pytest.raises(InputError, match="between 1e-100 and 1e100"):
        exchange([0, 10**400], [0, 10**400], snr_db=30)
    with pytest.raises(DeliveryError, match="no SNR will do"):
        exchange([0, 1, 10**30, 10**30 + 1], [0, 1], snr_db=30)


@pytest.mark.parametrize("options", ["", "--snr 50", "--snr 50 --unprotected"])
def test_with_no_seed_all_filler_comes_from_the_operating_system(cli, files, monkeypatch, options):
    take, drawn, taken = Filler.take, [], []
    monkeypatch.setattr(secrets, "token_bytes", lambda n: drawn.append(os.urandom(n)) or drawn[-1])
    monkeypatch.setattr(Filler, "take", lambda *given: taken.append(take(*given)) or taken[-1])
    a, b, out = files(1, 1)
    assert cli(f"exchange {options} --out", out, a, b).status == 0
    assert len(taken) >= 4
    assert {np.packbits(bits)[:16].tobytes() for bits in taken} <= {data[:16] for data in drawn}
