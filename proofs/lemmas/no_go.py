"""No encoder hides a secret from the relay if the partner's symbol is independent.

A point is a vector of any length, `point_of(i, c)` being coordinate c of point i. That
covers complex points and blocks of symbols. The user's `count` points are listed in
lexicographic order, and partner's point 0 is the least of those with positive
probability. `law(s, i)` is the chance of point i given the secret s, and `reach(i, t)`
is the chance that the partner's symbol takes point i to the t-th probe, which is
point t plus partner's point 0. All of these functions are arbitrary.
"""

import z3

from exact.paper.operations import Term
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import INT, REAL, Z3, real
from proofs.lemmas.fibres import point
from proofs.lemmas.levels import in_level, level_runs, size_of
from proofs.lemmas.library import PAPER, Library, below, i, j, k, lemma, ma, mb, n
from proofs.lemmas.powers import paper_sizes, small_powers
from proofs.lemmas.rates import positive_rate, rate

count, first, second = z3.Ints("count first_secret second_secret")
p, q, c = z3.Ints("p q c")
point_of, partner_of, law, reach = (
    z3.Function(name, INT, INT, REAL) for name in ("point_of", "partner_of", "law", "reach")
)
parting, partner_used = (z3.Function(name, INT, INT, INT) for name in ("parting", "partner_used"))
partner_parting = z3.Function("partner_parting", INT, INT)


def _precedes(coordinate: Term, low: Term, high: Term, at: Term) -> Term:
    """Lexicographic order: equal before coordinate `at`, and smaller there."""
    before = z3.ForAll([c], z3.Implies(c < at, coordinate(low, c) == coordinate(high, c)))
    return z3.And(before, coordinate(low, at) < coordinate(high, at))


def _lands(source: Term, probe: Term) -> Term:
    arrival = point_of(source, c) + partner_of(partner_used(source, probe), c)
    return z3.ForAll([c], arrival == point_of(probe, c) + partner_of(0, c))


_LATER = z3.And(q >= 0, q < p, p < count)
MODEL = [
    z3.ForAll([p, q], z3.Implies(_LATER, _precedes(point_of, q, p, parting(q, p)))),
    z3.ForAll([p], z3.Implies(p != 0, _precedes(partner_of, 0, p, partner_parting(p)))),
    z3.ForAll([p, q], z3.Implies(z3.And(_LATER, reach(p, q) != 0), _lands(p, q))),
    z3.ForAll([p], z3.Implies(below(p, count), reach(p, p) > 0)),
]
"""The order of both users' points, and what it means for the partner to reach a probe."""


def _example(points: Term) -> list[Term]:
    """Points 0, 1, ... on a line, a partner who always sends 0, and two different secrets."""
    return [
        *(count == points, first == 0, second == 1),
        (point_of(p, c), z3.If(c == 0, real(p), 0)),
        (partner_of(p, c), z3.If(z3.And(c == 0, p != 0), real(1), 0)),
        (reach(p, q), z3.If(p == q, real(1), 0)),
        (parting(p, q), z3.IntVal(0)),
        (partner_parting(p), z3.IntVal(0)),
    ]


@lemma
def relay_law(lib: Library) -> Term:
    """The chance of the j-th probe given the secret k, from the first n points."""
    return lib.sum("relay_law", [k, j], law(k, i) * reach(i, j))


@lemma
def telling_probes(lib: Library) -> Term:
    """How many of the first n probes are more likely under one secret than the other."""
    seen = relay_law(lib)
    differs = seen(first, i, count) != seen(second, i, count)
    return lib.sum("telling_probes", [first, second, count], differs)


def hidden(lib: Library) -> Term:
    return telling_probes(lib)(first, second, count, count) == 0


@lemma
def each_probe(lib: Library) -> Theorem:
    seen, telling = relay_law(lib), telling_probes(lib)
    found, same = telling(first, second, count, n), seen(first, j, count) == seen(second, j, count)
    return lib.induct(
        "each-probe",
        "if no probe tells the secrets apart, then probe j does not",
        on=n,
        start=0,
        given=[],
        show=z3.And(found >= 0, z3.Implies(z3.And(found == 0, below(j, n)), same)),
        unfold=[telling],
    )


@lemma
def overshoot(lib: Library) -> Theorem:
    used = partner_used(i, j)
    at, partner_at = parting(j, i), partner_parting(used)
    where = z3.If(z3.Or(used == 0, at <= partner_at), at, partner_at)
    differs = lib.prove(
        "sums-differ",
        "a later point, plus any of the partner's, is beyond the probe at some coordinate",
        given=[*MODEL[:2], j >= 0, j < i, i < count],
        show=point_of(i, where) + partner_of(used, where)
        > point_of(j, where) + partner_of(0, where),
        example=_example(2),
    )
    return lib.prove(
        "overshoot",
        "a later point cannot reach an earlier probe",
        given=[*MODEL, j >= 0, j < i, i < count],
        show=reach(i, j) == 0,
        using=[differs],
        example=_example(2),
    )


def _agree(stop: Term) -> Term:
    return z3.ForAll([p], z3.Implies(below(p, stop), law(first, p) == law(second, p)))


@lemma
def no_go(lib: Library) -> Theorem:
    seen = relay_law(lib)
    own_term = (law(first, j) - law(second, j)) * reach(j, j)
    only_one = lib.induct(
        "first-difference",
        "if two laws agree before point j, only point j can tell them apart at probe j",
        on=n,
        start=0,
        given=[*MODEL, below(j, count), _agree(j), n <= count],
        show=seen(first, j, n) - seen(second, j, n) == z3.If(j < n, own_term, 0),
        using=[overshoot(lib).at(i=n - 1)],
        unfold=[seen],
        example=_example(2),
    )
    next_point = lib.prove(
        "no-first-difference",
        "if the relay cannot tell the secrets apart, the laws agree at point j too",
        given=[*MODEL, hidden(lib), below(j, count), _agree(j)],
        show=law(first, j) == law(second, j),
        using=[only_one.at(n=count), each_probe(lib).at(n=count)],
        example=_example(2),
    )
    return lib.induct(
        "no-go",
        "if the sum has one law under two secrets, then so has the user's symbol",
        on=n,
        start=0,
        given=[*MODEL, hidden(lib), n <= count],
        show=_agree(n),
        using=[next_point.at(j=n - 1)],
        example=_example(2),
    ).at(n=count)


@lemma
def secret_rate_is_zero(lib: Library) -> Theorem:
    """The two secrets are the queue's first bit being 0, and being 1."""
    delivered = z3.Function("bits_delivered", INT, INT)
    chance = (law(first, i) + law(second, i)) / 2
    mean = lib.sum("mean_delivered", [first, second], chance * delivered(i))
    reveals = z3.Implies(delivered(p) != 0, z3.Or(law(first, p) == 0, law(second, p) == 0))
    return lib.induct(
        "secret-rate-is-zero",
        "a point that delivers the first secret bit rules out one value, so is never sent",
        on=n,
        start=0,
        given=[*MODEL, hidden(lib), z3.ForAll([p], reveals), n <= count],
        show=mean(first, second, n) == 0,
        using=[no_go(lib)],
        unfold=[mean],
        example=_example(2),
    )


@lemma
def tree_leaks(lib: Library, kind: str) -> Theorem:
    """The two secrets are the queue's first bit being 0, and being 1."""
    size = size_of(kind)
    positive = [*PAPER, rate(Z3, kind, ma, mb) > 0]
    third = lib.prove(
        f"third-point-{kind}",
        "at a positive rate, the third point is on level 1",
        given=positive,
        show=z3.And(size > 2, in_level(kind, z3.IntVal(1), point(size, 2))),
        using=[
            positive_rate(lib, kind),
            level_runs(lib, kind).at(k=1, i=2),
            paper_sizes(lib),
            *small_powers(lib, 2),
        ],
        example=[ma == 8, mb == 16],
    )
    # That label ends in 0, and on level 1 the last bit is the queue's first.
    on_level_one = in_level(kind, z3.IntVal(1), point(size, 2))
    encoder = z3.Implies(on_level_one, z3.And(law(first, 2) > 0, law(second, 2) == 0))
    return lib.prove(
        f"tree-leaks-{kind}",
        "that point is sent only when the queue starts with 0, so the sum depends on the queue",
        given=[*positive, *MODEL, count == size, encoder],
        show=z3.Not(hidden(lib)),
        using=[third, no_go(lib)],
        example=[ma == 8, mb == 16, *_example(size)],
    )
