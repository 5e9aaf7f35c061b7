"""The best bound in secret sharing, disclosure, caching and storage: pncsec and two peers.

The problems are among the examples of CAI (C. Tian, J. S. Plank and B. Hurst,
github.com/ct2641/CAI), and are written here from their definitions. Each is an objective and its
facts. `plain` solves it in floats, and psitip is told the optimum and only has to prove it.
"""

import random
import re
from fractions import Fraction
from itertools import combinations, pairwise, product

import inequalities
import numpy as np

# For each size, the pairs of signals that must say nothing of the secret.
_SECURE = {
    3: [(1, 2), (1, 3), (2, 3), (3, 1)],
    4: [(1, 2), (1, 4), (2, 3), (3, 4), (4, 1)],
    5: [(1, 3), (1, 5), (2, 4), (3, 1), (4, 5), (5, 2)],
}


def _fixed(some, others):
    return f"H({','.join(some)}|{','.join(others)}) == 0"


def sharing(count):
    """Neighbours on a path recover the secret, and no other set learns anything."""
    shares = [f"P{at}" for at in range(count)]
    facts = ["H(S) == 1", *(_fixed("S", pair) for pair in pairwise(shares))]
    for size in range(2, count):
        for chosen in combinations(range(count), size):
            if all(b - a > 1 for a, b in combinations(chosen, 2)):
                facts.append(f"I(S;{','.join(shares[at] for at in chosen)}) == 0")
    return "share", facts + [f"H({share}) <= share" for share in shares]


def disclosure(count):
    """Conditional disclosure: signals next to each other on A1, B1, A2, ... reveal the secret."""
    signals = [f"{side}{at}" for at in range(1, count + 1) for side in "AB"]
    facts = ["H(S) == 1", "I(S;Z) == 0", _fixed(signals, "SZ")]
    facts += [_fixed("S", pair) for pair in pairwise(signals)]
    facts += [f"I(S;A{a},B{b}) == 0" for a, b in _SECURE[count]]
    return "N", facts + [f"H({signal}) <= N" for signal in signals]


def caching(users):
    """Two files. Each user decodes the one it asks for, from its cache and the broadcast."""
    caches = [f"Z{user}" for user in range(1, users + 1)]
    demands = ["".join(demand) for demand in product("12", repeat=users)]
    sent = [f"X{demand}" for demand in demands]
    facts = ["H(W1) == 1", "H(W2) == 1", "H(W1,W2) == 2", _fixed(caches + sent, ["W1", "W2"])]
    for demand in demands:
        facts += [_fixed([f"W{w}"], [z, f"X{demand}"]) for w, z in zip(demand, caches, strict=True)]
    return "M + R", facts + [f"H({z}) <= M" for z in caches] + [f"H({x}) <= R" for x in sent]


def regenerating(nodes):
    """Exact repair: Sij goes from node i to node j, which is rebuilt from all the others."""
    every = range(1, nodes + 1)
    sent = [[f"S{i}{j}" for j in every if j != i] for i in every]
    received = [[f"S{i}{j}" for i in every if i != j] for j in every]
    messages = [message for own in sent for message in own]
    facts = [f"H({','.join(messages)}) >= 1", *map(_fixed, sent, received)]
    facts += [f"H({','.join(own)}) <= alpha" for own in sent]
    facts += [f"H({message}) <= beta" for message in messages]
    return {4: "4*alpha + 6*beta", 5: "15*alpha + 10*beta"}[nodes], facts


def lopsided_caching(users):
    """No symmetry: the caches and the broadcasts all have different sizes."""
    objective, facts = caching(users)
    weights = iter(random.Random(0).sample(range(20, 40), 20))
    return objective, [
        f"{next(weights)}*{f.replace('<= ', '<= 30*')}" if "<=" in f else f for f in facts
    ]


PROBLEMS = {p.__name__: p for p in (sharing, disclosure, caching, regenerating, lopsided_caching)}


def ours(kind, size):
    from pncsec import minimise

    objective, facts = PROBLEMS[kind](size)
    return lambda: float(minimise(objective, facts, inequalities.SECONDS).optimum)


def psitip(kind, size, optimum):
    objective, facts = PROBLEMS[kind](size)
    top, bottom = Fraction(optimum).as_integer_ratio()
    terms = (term.rpartition("*") for term in objective.split(" + "))
    scaled = " + ".join(f"{int(times or 1) * bottom}*{name}" for times, _, name in terms)
    return lambda: top / bottom * inequalities.psitip_proves(f"{scaled} >= {top}", facts)


def plain(kind, size):
    objective, facts = PROBLEMS[kind](size)
    return lambda: plain_minimum(objective, facts)


def plain_minimum(objective, facts):
    """HiGHS, with an unknown for each set that is closed under the dependences, and no symmetry."""
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    inside = " ".join(re.findall(r"\((.*?)\)", " ".join(facts)))
    names = sorted(set(re.findall(r"\w+", inside)))

    def subset(text):
        return sum(1 << names.index(name) for name in set(re.findall(r"\w+", text)))

    closure = np.arange(1 << len(names))
    rules = re.findall(r"^H\((.*)\|(.*)\) == 0$", "\n".join(facts), re.MULTILINE)
    for _ in names:
        for fixed, given in rules:
            closure[closure & subset(given) == subset(given)] |= subset(fixed)
    closure = closure.tolist()

    def measure(a, b, given, times):
        pairs = (a | given, 1), (b | given, 1), (a | b | given, -1), (given, -1)
        return [(closure[joint], sign * times) for joint, sign in pairs]

    def side(text, sign):
        entries = []
        for times, _, term in (term.strip().rpartition("*") for term in text.split(" + ")):
            main, _, given = term[2:-1].partition("|")
            a, _, b = main.partition(";")
            times = sign * int(times or 1)
            if "(" in term:
                entries += measure(subset(a), subset(b or a), subset(given), times)
            else:
                entries.append(("1", times * int(term)) if term.isdigit() else (term, times))
        return entries

    # Each row is at most 0.
    bits, rows = [1 << at for at in range(len(names))], []
    for given in set(closure):
        outside = [bit for bit in bits if not bit & given]
        rows += [measure(a, b, given, -1) for a, b in combinations(outside, 2)]
    rows += [measure(bit, bit, sum(bits) - bit, -1) for bit in bits]
    for left, sign, right in (re.split(" (<=|>=|==) ", fact) for fact in facts):
        for turn in {"<=": [1], ">=": [-1], "==": [1, -1]}[sign]:
            rows.append(side(left, turn) + side(right, -turn))
    places = {"1": 0, 0: 1}
    entries = [
        (at, places.setdefault(k, len(places)), v) for at, r in enumerate(rows) for k, v in r
    ]
    row, column, value = zip(*entries, strict=True)
    cost = np.zeros(len(places))
    for key, times in side(objective, 1):
        cost[places[key]] += times
    return linprog(
        cost,
        A_ub=coo_array((value, (row, column))),
        b_ub=np.zeros(len(rows)),
        bounds=[(1, 1), (0, 0), *[(None, None)] * (len(places) - 2)],
        method="highs-ipm",
    ).fun
