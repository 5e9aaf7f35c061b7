"""No encoder hides a secret from the relay if the partner's symbol is independent.

A point is a vector of any length, `point_of(i, c)` being coordinate c of point i. That
covers complex points and blocks of symbols. The user's `count` points are listed in
lexicographic order, and partner's point 0 is the least of those with positive
probability. `law(s, i)` is the chance of point i given the secret s, and `reach(i, t)`
is the chance that the partner's symbol takes point i to the t-th probe, which is
point t plus partner's point 0. All of these functions are arbitrary.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import z3

from exact.paper.operations import Term
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import INT, REAL, Z3, log2, real
from proofs.lemmas.information import least
from proofs.lemmas.library import PAPER, Library, below, i, j, k, lemma, ma, mb, n
from proofs.lemmas.paper.fibres import point
from proofs.lemmas.paper.levels import in_level, level_runs, size_of
from proofs.lemmas.paper.rates import positive_rate, rate
from proofs.lemmas.powers import log_laws, paper_sizes, small_powers

count, first, second = z3.Ints("count first_secret second_secret")
p, q, c = z3.Ints("p q c")
point_of, partner_of, law, reach = (
    z3.Function(name, INT, INT, REAL) for name in ("point_of", "partner_of", "law", "reach")
)
parting, partner_used = (z3.Function(name, INT, INT, INT) for name in ("parting", "partner_used"))
partner_parting = z3.Function("partner_parting", INT, INT)


def precedes(coordinate: Term, low: Term, high: Term, at: Term) -> Term:
    """Lexicographic order: equal before coordinate `at`, and smaller there."""
    before = z3.ForAll([c], z3.Implies(c < at, coordinate(low, c) == coordinate(high, c)))
    return z3.And(before, coordinate(low, at) < coordinate(high, at))


def _lands(source: Term, probe: Term) -> Term:
    arrival = point_of(source, c) + partner_of(partner_used(source, probe), c)
    return z3.ForAll([c], arrival == point_of(probe, c) + partner_of(0, c))


_LATER = z3.And(q >= 0, q < p, p < count)
MODEL = [
    z3.ForAll([p, q], z3.Implies(_LATER, precedes(point_of, q, p, parting(q, p)))),
    z3.ForAll([p], z3.Implies(p != 0, precedes(partner_of, 0, p, partner_parting(p)))),
    z3.ForAll([p, q], z3.Implies(z3.And(_LATER, reach(p, q) != 0), _lands(p, q))),
    z3.ForAll([p], z3.Implies(below(p, count), reach(p, p) > 0)),
]
"""The order of both users' points, and what it means for the partner to reach a probe."""


def on_a_line(points: Term) -> list[Term]:
    """Points 0, 1, ... on a line, a partner who always sends 0, and two different secrets."""
    return [
        *(count == points, first == 0, second == 1),
        (point_of(p, c), z3.If(c == 0, real(p), 0)),
        (partner_of(p, c), z3.If(z3.And(c == 0, p != 0), real(1), 0)),
        (reach(p, q), z3.If(p == q, real(1), 0)),
        (parting(p, q), z3.IntVal(0)),
        (partner_parting(p), z3.IntVal(0)),
    ]


@dataclass(frozen=True, eq=False)
class Partner:
    """What is added to the user's symbol. `tag` ends the name of each lemma about it.

    `reach` is the chance that it takes point i to probe j, and may use the variables `sizes`.
    """

    tag: str
    model: Sequence[Term]
    reach: Term
    example: Sequence[Term]
    sizes: Sequence[Term] = ()


ONE = Partner("", MODEL, reach(i, j), on_a_line(2))


@lemma
def relay_law(lib: Library, partner: Partner) -> Term:
    """The chance of the j-th probe given the secret k, from the first n points."""
    name = f"relay_law{partner.tag}".replace("-", "_")
    return lib.sum(name, [*partner.sizes, k, j], law(k, i) * partner.reach)


def _seen(lib: Library, partner: Partner) -> Term:
    return partial(relay_law(lib, partner), *partner.sizes)


@lemma
def telling_probes(lib: Library, partner: Partner) -> Term:
    """How many of the first n probes are more likely under one secret than the other."""
    seen, name = _seen(lib, partner), relay_law(lib, partner).name()
    differs = seen(first, i, count) != seen(second, i, count)
    return lib.sum(f"telling_{name}", [*partner.sizes, first, second, count], differs)


def hidden(lib: Library, partner: Partner = ONE) -> Term:
    return telling_probes(lib, partner)(*partner.sizes, first, second, count, count) == 0


def _each_probe(lib: Library, partner: Partner) -> Theorem:
    seen, telling = _seen(lib, partner), telling_probes(lib, partner)
    found = telling(*partner.sizes, first, second, count, n)
    same = seen(first, j, count) == seen(second, j, count)
    return lib.induct(
        f"each-probe{partner.tag}",
        "if no probe tells the secrets apart, then probe j does not",
        on=n,
        start=0,
        given=[],
        show=z3.And(found >= 0, z3.Implies(z3.And(found == 0, below(j, n)), same)),
        unfold=[telling],
    )


def _overshoot(lib: Library) -> Theorem:
    used = partner_used(i, j)
    at, partner_at = parting(j, i), partner_parting(used)
    where = z3.If(z3.Or(used == 0, at <= partner_at), at, partner_at)
    differs = lib.prove(
        "sums-differ",
        "a later point, plus any of the partner's, is beyond the probe at some coordinate",
        given=[*MODEL[:2], j >= 0, j < i, i < count],
        show=point_of(i, where) + partner_of(used, where)
        > point_of(j, where) + partner_of(0, where),
        example=on_a_line(2),
    )
    return lib.prove(
        "overshoot",
        "a later point cannot reach an earlier probe",
        given=[*MODEL, j >= 0, j < i, i < count],
        show=reach(i, j) == 0,
        using=[differs],
        example=on_a_line(2),
    )


def _agree(stop: Term) -> Term:
    return z3.ForAll([p], z3.Implies(below(p, stop), law(first, p) == law(second, p)))


def laws_agree(lib: Library, partner: Partner, triangular: Theorem) -> Theorem:
    """`triangular` says of point i that it reaches its own probe, and no earlier probe j."""
    seen, secret = _seen(lib, partner), hidden(lib, partner)
    own_term = (law(first, j) - law(second, j)) * z3.substitute(partner.reach, (i, j))
    only_one = lib.induct(
        f"first-difference{partner.tag}",
        "if two laws agree before point j, only point j can tell them apart at probe j",
        on=n,
        start=0,
        given=[*partner.model, below(j, count), _agree(j), n <= count],
        show=seen(first, j, n) - seen(second, j, n) == z3.If(j < n, own_term, 0),
        using=[triangular.at(i=n - 1)],
        unfold=[relay_law(lib, partner)],
        example=partner.example,
    )
    return lib.induct(
        f"no-go{partner.tag}",
        "if the sum has one law under two secrets, then so has the user's symbol",
        on=n,
        start=0,
        given=[*partner.model, secret, n <= count],
        show=_agree(n),
        using=[
            only_one.at(j=n - 1, n=count),
            _each_probe(lib, partner).at(j=n - 1, n=count),
            triangular.at(i=n - 1, j=n - 1),
        ],
        example=partner.example,
    ).at(n=count)


@lemma
def no_go(lib: Library) -> Theorem:
    return laws_agree(lib, ONE, _overshoot(lib))


@lemma
def prop2(lib: Library) -> Theorem:
    """The points are blocks. The two secrets are the queue's first bit being 0, and being 1.

    From block i, the partner decodes `bits_decoded(i)` secret bits, and the first of them is
    `bit_decoded(i)`. `least(i)` is 2 ** s(x) at each of the constellation's `size` points.
    """
    bits, bit = (z3.Function(name, INT, INT) for name in ("bits_decoded", "bit_decoded"))
    chance = (law(first, i) + law(second, i)) / 2
    decoded = lib.sum("mean_decoded", [first, second], chance * bits(i))
    decodable = [
        z3.ForAll([p], z3.Implies(z3.And(bits(p) != 0, law(secret, p) != 0), bit(p) == secret))
        for secret in (first, second)
    ]
    given = [*MODEL, hidden(lib), first != second, *decodable]
    nothing = lib.induct(
        "nothing-decoded",
        "a block from which the first secret bit is decoded rules out one value, so is never sent",
        on=n,
        start=0,
        given=[*given, n <= count],
        show=decoded(first, second, n) == 0,
        using=[no_go(lib)],
        unfold=[decoded],
        example=ONE.example,
    )
    guaranteed = lib.sum("guaranteed_total", [], log2(least(i)))
    holds_the_pair = z3.ForAll([p], least(p) >= 1)
    not_negative = lib.induct(
        "guaranteed-not-negative",
        "every fibre holds the pair that was sent, so the sum of s(x) is at least 0",
        on=n,
        start=0,
        given=[holds_the_pair],
        show=guaranteed(n) >= 0,
        using=[log_laws(lib).at(i=1, j=1), log_laws(lib).at(i=1, j=least(n - 1))],
        unfold=[guaranteed],
    )
    size, slots = z3.Ints("size slots")
    secret_rate = decoded(first, second, count) / real(slots)
    return lib.prove(
        "prop2",
        "if the partner decodes without error and the sum hides the secret, the rate is 0 <= R̃",
        given=[*given, holds_the_pair, count >= 1, size >= 1, slots >= 1],
        show=z3.And(secret_rate == 0, secret_rate <= guaranteed(size) / real(size)),
        using=[nothing.at(n=count), not_negative.at(n=size)],
        example=ONE.example,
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
        example=[ma == 8, mb == 16, *on_a_line(size)],
    )
