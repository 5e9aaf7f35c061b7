"""The paper's encoders as schemes, read off their decoders."""

from exact.errors import LimitError
from exact.paper.encoders import CoopEncoder, TreeEncoder, point_at
from exact.paper.sizes import paper_sizes
from exact.secrecy.joint_pmf.outcomes import MAX_OUTCOMES, check_outcomes
from exact.secrecy.scheme import Row, Scheme

ENCODERS = ("alice", "bob", "coop")
MAX_TREE_ROWS = 1 << 16


def tree_scheme(ma: int, mb: int) -> Scheme:
    """Both users run the tree encoder of Section IV-A. It leaks whenever its rate is positive.

    Args:
        ma: M_A, the size of Alice's PAM, a power of two.
        mb: M_B, the size of Bob's, a power of two of at least 2·M_A.

    Returns:
        The `Scheme`, with uniform points, and the bits that the paper labels secret on each.

    Raises:
        InputError: If the sizes are not such.
        LimitError: If M_B is above 2^16, and M_A·M_B above 2^20.

    Examples:
        >>> from pncsec import audit, tree_scheme
        >>> result = audit(tree_scheme(4, 16), "bob")
        >>> str(result.rate), result.leak.digits(6)
        ('5/4', '0.058015')
    """
    ma, mb = paper_sizes(ma, mb)
    if mb > MAX_TREE_ROWS and ma * mb > MAX_OUTCOMES:
        raise LimitError(
            f"the tree scheme is listed for M_B up to {MAX_TREE_ROWS:,}, or up to "
            f"{MAX_OUTCOMES:,} outcomes M_A·M_B; use smaller sizes"
        )
    return Scheme(_tree_rows(ma, mb, "alice"), _tree_rows(ma, mb, "bob"), f"tree ({ma}, {mb})")


def coop_scheme(ma: int, mb: int) -> Scheme:
    """Alice runs the cooperative encoder of Section IV-B, and Bob the tree encoder. It leaks.

    Args:
        ma: M_A, the size of Alice's PAM, a power of two.
        mb: M_B, the size of Bob's, a power of two of at least 2·M_A.

    Returns:
        The `Scheme`, in which Alice has a row for each of her points, given each of Bob's.

    Raises:
        InputError: If the sizes are not such.
        LimitError: If M_A·M_B is above 2^20.

    Examples:
        >>> from pncsec import audit, coop_scheme
        >>> audit(coop_scheme(4, 16), "alice").secret
        False
    """
    ma, mb = paper_sizes(ma, mb)
    check_outcomes(ma * mb)
    encoder, bob = CoopEncoder(ma, mb), _tree_rows(ma, mb, "bob")
    levels = {point: encoder.level(point) for point in _points(mb)}
    words = {k: [(x, encoder.decode(x, k).secret) for x in _points(ma)] for k in {*levels.values()}}
    alice = [Row(x, word, given=point) for point, k in levels.items() for x, word in words[k]]
    return Scheme(alice, bob, f"coop ({ma}, {mb})")


def encoder_of(scheme: str, user: str) -> str:
    """Which of the paper's three encoders a user runs, as the columns of `rates` name it."""
    return "coop" if (scheme, user) == ("coop", "alice") else user


def scheme_of(encoder: str, ma: int, mb: int) -> tuple[Scheme, str]:
    """The scheme that one of `ENCODERS` is part of, and its user."""
    build = coop_scheme if encoder == "coop" else tree_scheme
    return build(ma, mb), "bob" if encoder == "bob" else "alice"


def _points(size: int) -> list[int]:
    return [point_at(size, index) for index in range(size)]


def _tree_rows(ma: int, mb: int, user: str) -> list[Row]:
    encoder = TreeEncoder(ma, mb, user)
    return [Row(point, encoder.decode(point).secret) for point in _points(encoder.size)]
