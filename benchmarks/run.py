"""Time pncsec beside each peer, check that they agree, and print ratios and peak memory.

Each side runs in a fresh process, and the best of several runs counts. Words on the
command line choose the rows whose names contain them.
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context
from typing import NamedTuple

import numpy as np

SECONDS_PER_SIDE = 3
LEAST_RUNS = 2
CONVERSES = [("sharing", 4), ("disclosure", 3), ("disclosure", 4), ("disclosure", 5)]
CONVERSES += [("caching", 2), ("caching", 3), ("lopsided_caching", 3), ("regenerating", 4)]


class Row(NamedTuple):
    """A side is "module.function" and its arguments. `scale` is our work over the peer's."""

    name: str
    ours: tuple
    peer: tuple | None = None
    tolerance: float = 1e-9
    scale: float = 1


def paired(name, ours, peer, *arguments, **options):
    return Row(name, (ours, *arguments), (peer, *arguments), **options)


def entropies(name, *workload):
    return paired(f"{name} : psitip", "inequalities.ours", "inequalities.psitip", *workload)


ROWS = [
    paired("audit 4096² rows : bincount", "audits.random_scheme", "audits.random_bincount", 2**12),
    paired("audit 4096² rows : FFT", "audits.random_scheme", "audits.random_fft", 2**12),
    paired("audit 65536² rows : FFT", "audits.random_scheme", "audits.random_fft", 2**16),
    paired("audit 1024-PAM : qif", "audits.pam", "audits.pam_qif", 1024),
    paired("audit 100 users : convolve", "audits.pam", "audits.pam_floats", 4, 100),
    Row("audit 4096-QAM : convolve", ("audits.qam", 4096), ("audits.pam_floats", 64, 2, 2)),
    paired("audit 3 on 64-PSK : numpy", "audits.psk_joint", "audits.psk_joint_floats", 64),
    *(
        paired(
            f"audit 2 symbols, {size}-{kind} : numpy",
            *("audits.two_symbols", "audits.two_symbols_floats", kind, size),
        )
        for kind, size in (("QAM", 256), ("PAM", 256), ("pad", 512))
    ),
    *(
        paired(f"gains of {size}-QAM : numpy", "gains.ours", "gains.in_floats", size)
        for size in (16, 64)
    ),
    Row("audit tree, 5 symbols", ("audits.tree_symbols", 5)),
    *(
        paired(f"variables, {name} : numpy", f"variables.{name}", f"variables.{name}_numpy")
        for name in (
            *("map_arithmetic", "map_table", "map_random", "map_python", "many_users", "qam"),
            *("roots", "xor", "xor_uneven", "sbox", "shamir_table"),
        )
    ),
    paired("variables, Shamir : sympy", "variables.shamir", "variables.shamir_sympy"),
    entropies("Han 10", "han", 10),
    entropies("Han 11", "han", 11),
    entropies("Markov 10", "markov", 10),
    entropies("no symmetry, 10", "lopsided", 10),
    entropies("200 random inequalities", "seeded", 200),
    *(
        paired(
            f"optimum, {kind} {size} : HiGHS",
            "converses.ours",
            "converses.plain",
            kind,
            size,
            tolerance=1e-7,
        )
        for kind, size in CONVERSES
    ),
    *(
        Row(
            f"optimum, {kind} {size} : psitip",
            ("converses.ours", kind, size),
            ("converses.psitip", kind, size, optimum),
        )
        for kind, size, optimum in [
            *(("disclosure", 3, "6/5"), ("disclosure", 4, "7/6"), ("disclosure", 5, "9/8")),
            ("caching", 3, "5/3"),
        ]
    ),
    paired("dense table : scipy", "workloads.dense_exact", "workloads.dense_scipy"),
    paired("paper's leak : dit floats", "workloads.leak", "workloads.dit_floats", 256, 1024),
    Row(
        "paper's leak : dit, loaded",
        ("workloads.leak", 256, 1024),
        ("workloads.dit_floats", 256, 1024, True),
    ),
    paired("paper's leak : dit symbolic", "workloads.leak", "workloads.dit_symbolic", 64, 256),
    paired("form of R̂ : factorint", "workloads.bound_form", "workloads.bound_factorint", 2**12),
    paired(
        "MIMO, per channel : cvxpy",
        *("workloads.precoders", "workloads.precoders_cvxpy"),
        tolerance=1e-4,
        scale=1000 / 40,
    ),
    paired("detect PAM : komm", "workloads.pam", "workloads.pam_komm", tolerance=1e-3),
    *(
        Row(f"{line} : import numpy", ("workloads.command", line), ("workloads.import_numpy",))
        for line in ("--help", "rates", "audit tree")
    ),
    Row("exchange 32 MB", ("workloads.exchange", 32)),
    Row(
        "exchange 2 MB, 30 dB : no noise", ("workloads.exchange", 2, 30), ("workloads.exchange", 2)
    ),
]


def timed(name, *arguments):
    module, function = name.split(".")
    work, times = getattr(import_module(module), function)(*arguments), []
    while len(times) < LEAST_RUNS or sum(times) < SECONDS_PER_SIDE:
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    unit = 1 if sys.platform == "darwin" else 1024
    peak = max(
        resource.getrusage(who).ru_maxrss
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    return min(times), peak * unit / 1e6, answer


def measure(side):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(timed, *side).result()


def main(words):
    wrong = False
    print(f"{'pncsec : peer':<38}       ms    MB   peer ms    MB       speed")
    for row in (row for row in ROWS if not words or any(word in row.name for word in words)):
        seconds, memory, answer = measure(row.ours)
        line = f"{row.name:<38}{1000 * seconds:>9.1f}{memory:>6.0f}"
        if row.peer:
            peer_seconds, peer_memory, expected = measure(row.peer)
            line += f"{1000 * peer_seconds:>10.1f}{peer_memory:>6.0f}"
            line += f"{row.scale * peer_seconds / seconds:>11.4g}x"
            if not np.allclose(answer, expected, rtol=0, atol=row.tolerance):
                line, wrong = f"{line}  ANSWERS DIFFER", True
        print(line, flush=True)
    return int(wrong)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
