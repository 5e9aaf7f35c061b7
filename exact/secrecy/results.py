"""What an audit finds."""

from dataclasses import dataclass, field
from fractions import Fraction

from exact.display import Displayed
from exact.numbers.log_number import LogNumber
from exact.secrecy.joint_pmf.outcomes import PAIR, AnyBlock, Points, Sent, Words

MAX_CASES_SHOWN = 16


@dataclass(frozen=True)
class Case:
    """One block that gives the witness's y, with its probability given y."""

    block: AnyBlock
    probability: Fraction


@dataclass(frozen=True)
class Witness:
    """Seeing `y` moves the probability of `secret` from `prior` to `posterior`.

    `y` has one sum for each symbol. `secret` is the start of the queue, or the words of
    a block joined by commas; for the pair it is Alice's, a bar, then Bob's. `cases`
    lists the ways to get `y`, if there are at most 16. `known` is what colluding users
    tell Ray besides.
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
    """The verdict on one user's secret, or on all of theirs together.

    `rate` is in bits per symbol, and `leak` in bits per block. The guesses are Ray's
    chances of naming the secret in one try; under `stream` he names as many bits as the
    longest word has. `even` is false if the words do not draw evenly on a fair queue.
    With a `tolerance`, the verdict is about merged sums. `messages` names the users whose
    secret is a message; its rate is its entropy.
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
        return self.witness is None

    @property
    def decodable(self) -> bool:
        return self.confusion is None

    @property
    def holds(self) -> bool:
        """Secret from the relay, and decodable by the partner."""
        return self.secret and self.decodable

    def witness_words(self) -> dict[str, Words]:
        """The witness's secret, user by user: the start of a queue, or a word for each symbol."""
        if self.witness is None:
            return {}
        users = PAIR if self.user == "joint" else (self.user,)
        words = (tuple(part.split(",")) for part in self.witness.secret.split("|"))
        return dict(self.witness.parts or zip(users, words, strict=True))
