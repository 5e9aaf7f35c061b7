"""I(Yⁿ; W) for a message W whose codeword fills a user's secret queue, by enumeration.

It shows what a code's redundancy gives the relay.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from exact.errors import InputError, check_choice
from exact.information.joint import Joint
from exact.numbers.log_number import LogNumber
from exact.secrecy.joint_pmf.outcomes import Auditable, check_outcomes
from exact.secrecy.queues import as_bits
from exact.secrecy.scheme import Scheme, users_of


def message_leak(scheme: Auditable, user: str, codewords: Sequence[str], symbols: int) -> LogNumber:
    """I(Yⁿ; W), when a user's queue is the codeword of a uniform message W, and then fair bits.

    Args:
        scheme: A scheme whose words draw evenly on a fair queue.
        user: Whose queue holds the codeword.
        codewords: The word of bits for each message.
        symbols: n, the number of sums that Ray sees.

    Returns:
        The leak in bits, as a `LogNumber`.

    Raises:
        InputError: If the user sends messages in place of bits, or the words do not draw evenly.
        LimitError: Past 2^20 pairs of an outcome and a codeword.

    Examples:
        >>> from pncsec import message_leak, tree_scheme
        >>> bare = message_leak(tree_scheme(2, 8), "bob", ["0", "1"], 3)
        >>> repeated = message_leak(tree_scheme(2, 8), "bob", ["000", "111"], 3)
        >>> bare.digits(4), repeated.digits(4)
        ('0.0786', '0.1333')
    """
    check_choice("user", user, users_of(scheme))
    if isinstance(scheme, Scheme) and scheme.users[user][0].message is not None:
        raise InputError(f"{user} sends messages, and a code needs secret bits")
    if isinstance(codewords, str):
        raise InputError("the codewords must be a list of words, such as ['000', '111']")
    outcomes = scheme.outcomes(symbols)
    check_outcomes(len(outcomes) * len(codewords))
    codewords = [as_bits(codeword, "a codeword") for codeword in codewords]
    law: Counter[tuple[object, int]] = Counter()
    for block, weight in outcomes.items():
        sums = tuple(map(sum, zip(*block.points, strict=True)))
        taken = "".join(block.words[block.users.index(user)])
        for message, codeword in enumerate(codewords):
            shared = min(len(taken), len(codeword))
            if taken[:shared] == codeword[:shared]:
                law[sums, message] += weight << shared
    joint = Joint.from_weights(("Y", "message"), law)
    if set(joint.probabilities("message").values()) != {Fraction(1, len(codewords))}:
        raise InputError("the scheme's words do not draw evenly on a fair queue")
    return joint.mutual_information("Y", "message")
