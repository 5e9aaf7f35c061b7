"""What an audit finds: I(S;Y) and its companions, a witness of a leak, a failure to decode."""

from dataclasses import dataclass, field
from fractions import Fraction

from exact.display import Displayed
from exact.numbers.log_number import LogNumber
from exact.secrecy.joint_pmf.outcomes import PAIR, AnyBlock, Points, Sent, Words

MAX_CASES_SHOWN = 16


@dataclass(frozen=True)
class Case:
    """One block of points and words that gives the witness's y, with P(block | y)."""

    block: AnyBlock
    probability: Fraction


@dataclass(frozen=True)
class Witness:
    """Evidence of a leak: the y and s that maximise P(s | y) − P(s), and the first if several do.

    Attributes:
        y: The sum that the relay sees, for each symbol.
        secret: The start of the queue, or a block's words joined by commas. Bars part the users.
        prior: P(s). Under `given-length`, both probabilities are also given the lengths.
        posterior: P(s | y).
        cases: Each block that gives y, with its probability given y. Empty if there are over 16.
        known: What colluding users tell the relay besides.
        parts: The secret user by user, which `Audit.witness_words` reads.

    Examples:
        >>> from pncsec import audit, tree_scheme
        >>> witness = audit(tree_scheme(4, 16), "bob").witness
        >>> print(witness.y, witness.secret, witness.prior, witness.posterior)
        (-10,) 00 1/4 7/16
    """

    y: Points
    secret: str
    prior: Fraction
    posterior: Fraction
    cases: tuple[Case, ...] = ()
    known: tuple[Sent, ...] = ()
    parts: tuple[tuple[str, Words], ...] = field(default=(), compare=False, repr=False)


@dataclass(frozen=True)
class Confusion:
    """Two blocks with different secret words, which the receiver cannot tell apart."""

    receiver: str
    y: Points
    first: AnyBlock
    second: AnyBlock
    sender: str = field(default="", compare=False)


@dataclass(frozen=True)
class Audit(Displayed):
    """The verdict of `audit` on a secret S, given the relay's view Y of one block.

    Under `given-length`, the leak, the guesses and the total variation are given the lengths too.

    Attributes:
        user: Whose secret S is, or `"joint"`.
        reading: What S is: `"stream"`, `"word"` or `"given-length"`.
        symbols: The number of symbols in the block.
        rate: Bits per symbol: the mean length of a word, or the entropy of a message.
        leak: I(S;Y), in bits per block.
        guess_before: max_s P(s), the chance of naming S in one try. Under `stream`, the guess has
            as many bits as the block can take from the queue.
        guess_after: Σ_y max_s P(s, y), the same chance once Y is seen.
        total_variation: ½·Σ |P(s, y) − P(s)·P(y)|.
        witness: Evidence of the leak. It is None exactly when the leak is 0.
        confusion: Two blocks that the receiver cannot tell apart, or None.
        even: Whether the words, followed by fair bits, make a fair queue.
        tolerance: If it is not None, the verdict is about sums that were merged within it.
        colluding: The users whose points and words the relay knows.
        messages: The users whose secret is a message, and not bits.

    Examples:
        >>> from pncsec import Row, Scheme, audit
        >>> pad = [Row(0, "0"), Row(1, "1")]
        >>> found = audit(Scheme(pad, pad), "alice")
        >>> print(found.leak, found.guess_before, found.guess_after, found.total_variation)
        1/2 1/2 3/4 1/4
        >>> audit(Scheme(pad, pad), "alice", modulus=2).holds
        True
    """

    user: str
    reading: str
    symbols: int
    rate: Fraction | LogNumber
    leak: LogNumber
    guess_before: Fraction
    guess_after: Fraction
    total_variation: Fraction
    witness: Witness | None
    confusion: Confusion | None = None
    even: bool = True
    tolerance: Fraction | None = None
    colluding: tuple[str, ...] = ()
    messages: tuple[str, ...] = ()

    @property
    def secret(self) -> bool:
        """Whether I(S;Y) = 0."""
        return self.witness is None

    @property
    def decodable(self) -> bool:
        """Whether the sums, with all the other users' points and words, fix each audited word."""
        return self.confusion is None

    @property
    def holds(self) -> bool:
        """Secret from the relay, and decodable by the partner."""
        return self.secret and self.decodable

    def witness_words(self) -> dict[str, Words]:
        """The witness's secret, user by user.

        Returns:
            The start of each user's queue, or a word for each symbol. Empty if nothing leaks.

        Examples:
            >>> from pncsec import audit, tree_scheme
            >>> audit(tree_scheme(4, 16), "bob").witness_words()
            {'bob': ('00',)}
        """
        if self.witness is None:
            return {}
        users = PAIR if self.user == "joint" else (self.user,)
        words = (tuple(part.split(",")) for part in self.witness.secret.split("|"))
        return dict(self.witness.parts or zip(users, words, strict=True))
