"""Section III: Ray's pmf and the upper bounds."""

from fractions import Fraction

from exact.information.joint import Joint
from exact.paper import formulas as f
from exact.paper.operations import PYTHON
from exact.secrecy.constellation import Constellation
from exact.secrecy.superposition import Superposition
from proofs.claims.claim import COLUMN_RUNS, Claim, Proof, failures
from proofs.lemmas import information, no_go
from proofs.lemmas.paper import bounds, fibres, rates

ANY_CONSTELLATIONS = "any two finite constellations, each used uniformly"


def pam(ma: int, mb: int) -> Superposition:
    return Superposition(Constellation.pam(ma), Constellation.pam(mb))


def _joint(relay: Superposition) -> Joint:
    return Joint(("A", "B", "Y"), {(a, b, a + b): 1 for a in relay.alice for b in relay.bob})


def _pmf_holds(ma: int, mb: int) -> bool:
    relay = pam(ma, mb)
    counted = {(y,): Fraction(len(relay.fibre(y)), ma * mb) for y in relay.pmf()}
    return counted == _joint(relay).probabilities("Y")


def _prop1_holds(ma: int, mb: int) -> bool:
    relay = pam(ma, mb)
    information_in = _joint(relay).mutual_information
    return all(
        information_in("Y", own, other) - information_in("Y", own) == relay.bound()
        for own, other in ("AB", "BA")
    )


def _ordered(ma: int, mb: int) -> bool:
    relay = pam(ma, mb)
    return max(relay.bound_alice(), relay.bound_bob()) <= relay.bound()


def _prop3_holds(ma: int, mb: int) -> bool:
    relay, reach = pam(ma, mb), ma + mb + 2
    return all(relay.fibre_size(y) == f.fibre_size(PYTHON, ma, mb, y) for y in range(-reach, reach))


def _prop4_holds(ma: int, mb: int) -> bool:
    relay = pam(ma, mb)
    alice = [(f.guaranteed_alice(PYTHON, ma, x), "alice", x) for x in relay.alice]
    bob = [(f.guaranteed_bob(PYTHON, ma, mb, x), "bob", x) for x in relay.bob]
    return all(
        count > 0 and PYTHON.log2(count) == relay.guaranteed_entropy(user, x)
        for count, user, x in alice + bob
    )


CLAIMS = (
    Claim(
        "ray-pmf",
        "Section III-A",
        "p_Y(y) = |ψ⁻¹(y)| / (M_A·M_B), and it sums to 1",
        "proved",
        Proof(
            "all PAM sizes with M_A <= M_B",
            lambda lib: [bounds.convolution(lib), bounds.pmf_sums_to_one(lib)],
            failures(_pmf_holds),
        ),
        formula="p_Y(y) = |ψ⁻¹(y)| / (M_A·M_B) and Σ_y p_Y(y) = 1",
    ),
    Claim(
        "prop1",
        "Proposition 1",
        "both users' bounds equal Σ p(y)·log2|ψ⁻¹(y)|",
        "proved",
        Proof(ANY_CONSTELLATIONS, lambda lib: [information.prop1(lib)], failures(_prop1_holds)),
        formula="I(Y; X_A | X_B) - I(Y; X_A) = Σ_y p_Y(y)·log2|ψ⁻¹(y)| = R̂",
    ),
    Claim(
        "prop2",
        "Proposition 2",
        "R̃ bounds the secret rate of users with no side information and no feedback",
        "proved",
        Proof(
            "any finite constellations, encoders and blocks, if the partner's block is independent "
            "of the user's block and secret taken together, and the partner decodes; the rate is "
            "then 0, and R̃ >= 0",
            lambda lib: [no_go.prop2(lib)],
            assumes=["equal-laws"],
            coq=["prop2"],
        ),
        formula="X_B ⊥ (X_A, S_A) and I(Y; S_A) = 0 ⇒ R_A = 0 ≤ R̃_A",
    ),
    Claim(
        "bounds-ordered",
        "Section III-B",
        "R̃_A <= R̂ and R̃_B <= R̂",
        "proved",
        Proof(
            ANY_CONSTELLATIONS, lambda lib: [information.bounds_ordered(lib)], failures(_ordered)
        ),
        formula="R̃ = Σ_x p(x)·s(x) ≤ Σ_y p_Y(y)·log2|ψ⁻¹(y)| = R̂",
        columns=("bound_alice <= bound", "bound_bob <= bound"),
    ),
    Claim(
        "prop3",
        "Proposition 3",
        "|ψ⁻¹(y)| is a trapezoid",
        "proved",
        Proof(
            "all PAM sizes with M_A <= M_B, and every integer y",
            lambda lib: [fibres.prop3(lib)],
            failures(_prop3_holds),
        ),
        formula="|ψ⁻¹(y)| = {fibre_size}",
    ),
    Claim(
        "thm1",
        "Theorem 1",
        "R̂ is a closed form in M_A, M_B and one sum of M_A - 1 logarithms",
        "proved",
        Proof(
            "all PAM sizes with M_A <= M_B",
            lambda lib: [bounds.thm1(lib)],
            failures(lambda ma, mb: pam(ma, mb).bound() == f.bound(PYTHON, ma, mb)),
            assumes=["uniform-leak"],
            coq=["thm1"],
            runs=COLUMN_RUNS,
        ),
        formula="R̂ = H(X_A | Y) = {bound}",
    ),
    Claim(
        "thm1-limit",
        "Theorem 1",
        "R̂ tends to m_A as M_B grows",
        "proved",
        Proof(
            "every fixed M_A",
            lambda lib: [bounds.thm1(lib), rates.limit_in_mb(lib, "bound")],
            assumes=["uniform-leak"],
            coq=["thm1_limit"],
            runs=COLUMN_RUNS,
        ),
        formula="R̂ → m_A as M_B → ∞",
    ),
    Claim(
        "prop4",
        "Proposition 4",
        "a point's guaranteed entropy s(x) is set by its distance from the nearer end",
        "proved",
        Proof(
            "all PAM sizes with M_A <= M_B, and every point",
            lambda lib: [fibres.prop4(lib, "alice"), fibres.prop4(lib, "bob")],
            failures(_prop4_holds),
        ),
        formula="2^(s_A) = {guaranteed_alice}\n2^(s_B) = {guaranteed_bob}",
    ),
    Claim(
        "prop4-mean",
        "Section III-C",
        "Proposition 4 gives R̃_A and R̃_B in closed form",
        "proved",
        Proof(
            "all PAM sizes",
            lambda lib: [bounds.mean_guaranteed(lib)],
            failures(lambda a, b: pam(a, b).bound_bob() == f.mean_guaranteed(PYTHON, b, a)),
            runs=COLUMN_RUNS,
        ),
        formula="R̃_A = {mean_guaranteed:ma,mb}\nand likewise R̃_B with the sizes swapped",
    ),
)
