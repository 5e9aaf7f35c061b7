"""Inequalities between entropies, decided by pncsec and by psitip.

A workload is a list of problems, as text. `ours` and `psitip` return the call to time, which
says for each problem whether Shannon's inequalities prove it.
"""

import random
import re
from functools import reduce
from operator import add, and_, eq, ge, le

import numpy as np

SECONDS = 600


def _names(count):
    return [f"X{number}" for number in range(1, count + 1)]


def _term(names, rng, most):
    """A random entropy or mutual information, in up to `most` of the variables."""
    chosen = rng.sample(names, rng.randint(2, most))
    first = rng.randint(1, len(chosen) - 1)
    second = rng.randint(first + (rng.random() < 0.7), len(chosen))
    a, b, given = map(",".join, (chosen[:first], chosen[first:second], chosen[second:]))
    return (f"I({a};{b}" if b else f"H({a}") + (f"|{given})" if given else ")")


def han(count):
    names = _names(count)
    others = (",".join(names[:at] + names[at + 1 :]) for at in range(count))
    return [(f"{count - 1}*H({','.join(names)}) <= " + " + ".join(f"H({o})" for o in others), [])]


def markov(count):
    """Data processing, from the ends of a chain to its middle."""
    middle = count // 2
    return [(f"I(X1;X{count}) <= I(X{middle};X{middle + 1})", [" - ".join(_names(count))])]


def lopsided(count):
    """No symmetry and no facts: each term on the left is part of a term on the right."""
    rng, left, right = random.Random(0), [], []
    for _ in range(4):
        a, b, c, d, e, f, g, h = rng.sample(_names(count), 8)
        left.append(f"I({a},{b};{c},{d}|{e})")
        right.append(f"I({a},{b},{f},{g};{c},{d},{e},{h})")
    return [(f"{' + '.join(left)} <= {' + '.join(right)}", [])]


def seeded(problems, fewest=3, most=6):
    """Random inequalities with random facts. About a third are true."""
    rng, found = random.Random(0), []
    for _ in range(problems):
        names = _names(rng.randint(fewest, most))
        terms = [f"{rng.randint(1, 3)}*{_term(names, rng, len(names))}" for _ in range(5)]
        facts = [f"{_term(names, rng, 3)} == 0" for _ in range(rng.randint(0, 2))]
        facts += [" - ".join(rng.sample(names, 3))] * (rng.random() < 0.3)
        facts += [f"{_term(names, rng, 2)} <= {_term(names, rng, 3)}"] * (rng.random() < 0.3)
        found.append((f"{terms[0]} <= {' + '.join(terms[1 : rng.randint(3, 5)])}", facts))
    return found


WORKLOADS = {workload.__name__: workload for workload in (han, markov, lopsided, seeded)}


def ours(workload, *arguments):
    from pncsec import search

    problems = WORKLOADS[workload](*arguments)
    return lambda: np.array(
        [search(text, given=facts, timeout=SECONDS).verdict == "proved" for text, facts in problems]
    )


def psitip(workload, *arguments):
    problems = WORKLOADS[workload](*arguments)
    return lambda: np.array([psitip_proves(text, facts) for text, facts in problems])


def psitip_proves(conjecture, facts):
    """The text is read here, and not by pncsec, so that the two sides share nothing."""
    import psitip as peer

    def group(text):
        return reduce(add, map(peer.rv, text.split(",")))

    def side(text):
        total = peer.Expr.zero()
        for times, _, term in (term.strip().rpartition("*") for term in text.split(" + ")):
            if "(" in term:
                main, _, given = term[2:-1].partition("|")
                inside = reduce(and_, map(group, main.split(";")))
                value = getattr(peer, term[0])(inside | group(given) if given else inside)
            else:
                value = int(term) if term.isdigit() else peer.real(term)
            total += int(times or 1) * value
        return total

    def relation(text):
        if " - " in text:
            return peer.markov(*map(group, text.split(" - ")))
        left, sign, right = re.split("(<=|>=|==)", text)
        return {"<=": le, ">=": ge, "==": eq}[sign](side(left), side(right))

    return bool(reduce(and_, map(relation, facts), peer.universe()) >> relation(conjecture))
