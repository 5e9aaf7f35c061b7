"""Channel gains: at all but finitely many, the sum reveals both symbols."""

from collections.abc import Iterator
from itertools import permutations, product

import z3

from exact.numbers.points.vector import divided, point_text
from exact.secrecy.constellation import Constellation
from exact.secrecy.scheme import Row, Scheme
from proofs.claims.claim import OURS, Claim, InCoq, Proof, Witness
from proofs.kernel.rules import Theorem
from proofs.lemmas.library import Library, lemma

_GUARDED = (("psk", 8, 8), ("pam", 4, 16), ("qam", 4, 16))


@lemma
def _singular_fade_states(lib: Library) -> list[Theorem]:
    """a + b·i is a difference of Alice's points, c + d·i one of Bob's, and h = x + y·i."""
    a, b, c, d, x, y = z3.Reals("alice_re alice_im bob_re bob_im gain_re gain_im")
    norm = a * a + b * b
    return [
        lib.prove(
            "singular-fade-states",
            "if h ≠ 0 and two pairs share a sum, both differences are non-zero, and h is their "
            "quotient",
            given=[
                z3.Or(x != 0, y != 0),
                z3.Or(a != 0, b != 0, c != 0, d != 0),
                *(x * a - y * b == c, x * b + y * a == d),
            ],
            show=z3.And(
                *(norm > 0, z3.Or(c != 0, d != 0)),
                *(x * norm == c * a + d * b, y * norm == d * a - c * b),
            ),
            example=[x == 1, y == 0, a == 1, b == 0],
        )
    ]


def _listed_wrongly() -> Iterator[Witness]:
    """`gains` lists just the quotients, and its generic verdict is that all is revealed."""
    from exact.secrecy.gains import gains

    for kind, *sizes in _GUARDED:
        alice, bob = (getattr(Constellation, kind)(size).points for size in sizes)
        steps = ({p - q for p, q in permutations(points, 2)} for points in (bob, alice))
        quotients = {divided(top, bottom) for top, bottom in product(*steps)}
        first, second = ([Row(x, message=point_text(x)) for x in own] for own in (alice, bob))
        table, bits = gains(Scheme(first, second)), (len(alice) * len(bob)).bit_length() - 1
        listed = {row.gain for row in table.rows}
        if listed != quotients or table.generic.leak != bits or table.generic.bound != 0:
            yield {"ma": len(alice), "mb": len(bob), "points": kind, "listed": len(listed)}


CLAIMS = (
    Claim(
        "generic-gain",
        OURS,
        "at a gain h ≠ 0 that is not a difference of Bob's points over a difference of Alice's, "
        "the sum h·x_A + x_B reveals both symbols",
        "proved",
        Proof(
            "any two finite complex constellations", _singular_fade_states, runs=[_listed_wrongly]
        ),
        formula="h·x_A + x_B = h·x_A' + x_B' ⇒ h = (x_B' - x_B)/(x_A - x_A') or x_A = x_A'",
        in_coq=InCoq(
            ["generic_gain"],
            "any two finite complex constellations, and any law of the symbols and the secret, "
            "where the leak is then I(X_A, X_B; S); at each of those quotients two sums coincide",
        ),
    ),
)
