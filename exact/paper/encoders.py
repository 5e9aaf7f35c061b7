"""The paper's two encoders and their decoders (Section IV). Neither is secret."""

from dataclasses import dataclass
from numbers import Integral

from exact.errors import InputError, check_choice, quoted, require
from exact.numbers.literals import as_count
from exact.paper import formulas
from exact.paper.operations import PYTHON
from exact.paper.sizes import log_size, paper_sizes
from exact.secrecy.queues import BitQueue, bit_text


@dataclass(frozen=True)
class Label:
    """The log2(M) bits of one symbol, which spell its place among the M points.

    Attributes:
        public: The first bits.
        secret: The last K bits, which the paper labels secret.

    Examples:
        >>> from pncsec import TreeEncoder
        >>> TreeEncoder(4, 16, "bob").decode(-9)
        Label(public='001', secret='1')
    """

    public: str
    secret: str


def index_of(size: int, point: object) -> int:
    """A PAM point's place in increasing order, which is also its label."""
    if isinstance(point, Integral):
        index: int = formulas.pam_index(PYTHON, size, int(point))
        if 0 <= index < size and point_at(size, index) == point:
            return index
    raise InputError(f"{quoted(point)} is not a point of {quoted(size)}-PAM")


def point_at(size: int, index: int) -> int:
    point: int = formulas.pam_point(PYTHON, size, index)
    return point


def label_of(size: int, point: int) -> str:
    return bit_text(index_of(size, point), log_size(size))


def _levels_to_try(size: int, point: int, log_ma: int) -> range:
    """Downwards. No point is on level k unless 2^k - 1 others lie beyond it."""
    index = index_of(size, point)
    return range(min(log_size(min(index + 1, size - index)), log_ma), -1, -1)


def _split_label(size: int, point: int, secret_length: int) -> Label:
    bits = label_of(size, point)
    cut = len(bits) - secret_length
    return Label(bits[:cut], bits[cut:])


def _finish(size: int, depth: int, public: BitQueue, secret: BitQueue) -> int:
    """Take `depth` public bits and the rest secret ones, or nothing if a queue is short."""
    require(public, BitQueue, "the public queue")
    require(secret, BitQueue, "the secret queue")
    secret.peek(log_size(size) - depth)
    node = 0
    for bit in public.take(depth) + secret.take(log_size(size) - depth):
        node = formulas.descend(PYTHON, node, int(bit))
    return point_at(size, node)


@dataclass(frozen=True)
class TreeEncoder:
    """The encoder of Section IV-A: on level k, a label's last k bits are called secret.

    They leak: `audit(tree_scheme(ma, mb), user)` says how much.

    Args:
        ma: M_A, the size of Alice's PAM, a power of two.
        mb: M_B, the size of Bob's, a power of two of at least 2·M_A.
        user: `alice` or `bob`.

    Raises:
        InputError: If the sizes or the user are not such.

    Examples:
        >>> from pncsec import BitQueue, TreeEncoder
        >>> encoder = TreeEncoder(4, 16, "bob")
        >>> public, secret = BitQueue("00110110"), BitQueue("1001")
        >>> [encoder.encode(public, secret) for _ in range(3)]
        [-9, 1, 11]
        >>> encoder.level(-9), encoder.decode(-9)
        (1, Label(public='001', secret='1'))
    """

    ma: int
    mb: int
    user: str

    def __post_init__(self) -> None:
        for name, size in zip(("ma", "mb"), paper_sizes(self.ma, self.mb), strict=True):
            object.__setattr__(self, name, size)
        check_choice("user", self.user, ("alice", "bob"))

    @property
    def size(self) -> int:
        """The size of this user's PAM."""
        return self.ma if self.user == "alice" else self.mb

    def level(self, point: int) -> int:
        """K: how many bits of the label of `point` are called secret.

        Raises:
            InputError: If it is not one of the user's points.
        """
        log_ma = log_size(self.ma)
        levels = _levels_to_try(self.size, point, log_ma)
        return next(k for k in levels if self._on_level(log_ma, k, point))

    def _on_level(self, log_ma: int, k: int, point: int) -> bool:
        if self.user == "alice":
            return bool(formulas.in_level_alice(PYTHON, self.ma, log_ma, k, point))
        return bool(formulas.in_level_bob(PYTHON, self.ma, self.mb, log_ma, k, point))

    def encode(self, public: BitQueue, secret: BitQueue) -> int:
        """Walk down the tree on public bits until all that lies below is secret.

        Args:
            public: The queue of public bits.
            secret: The queue of secret bits.

        Returns:
            The PAM point whose label is the bits that were taken.

        Raises:
            QueueEmptyError: If a queue is too short. Nothing is then taken from either.
        """
        require(public, BitQueue, "the public queue")
        node, depth, height = 0, 0, log_size(self.size)
        while self.level(point_at(self.size, node << height)) < height:
            depth, height = depth + 1, height - 1
            node = formulas.descend(PYTHON, node, int(public.peek(depth)[-1]))
        return _finish(self.size, depth, public, secret)

    def decode(self, point: int) -> Label:
        """The `Label` of `point`: the bits that `encode` took for it.

        Raises:
            InputError: If it is not one of the user's points.
        """
        return _split_label(self.size, point, self.level(point))


@dataclass(frozen=True)
class CoopEncoder:
    """Alice's encoder of Section IV-B: her last ⌊s(x_B)⌋ bits are called secret.

    They leak: `audit(coop_scheme(ma, mb), "alice")` says how much.

    Args:
        ma: M_A, the size of Alice's PAM, a power of two.
        mb: M_B, the size of Bob's, a power of two of at least 2·M_A.

    Raises:
        InputError: If the sizes are not such.

    Examples:
        >>> from pncsec import BitQueue, CoopEncoder
        >>> encoder = CoopEncoder(8, 32)
        >>> public, secret = BitQueue("01"), BitQueue("1111011")
        >>> [encoder.encode(public, secret, level) for level in (3, 2, 2)]
        [7, -3, 7]
        >>> encoder.decode(7, encoder.level(1))
        Label(public='', secret='111')
    """

    ma: int
    mb: int

    def __post_init__(self) -> None:
        for name, size in zip(("ma", "mb"), paper_sizes(self.ma, self.mb), strict=True):
            object.__setattr__(self, name, size)

    def level(self, bob_point: int) -> int:
        """⌊s(x_B)⌋ for x_B = `bob_point`, which is all that Alice is told of Bob's symbol.

        Raises:
            InputError: If it is not one of Bob's points.
        """
        levels = _levels_to_try(self.mb, bob_point, log_size(self.ma))
        return next(
            k for k in levels if formulas.in_level_coop(PYTHON, self.ma, self.mb, k, bob_point)
        )

    def encode(self, public: BitQueue, secret: BitQueue, level: int) -> int:
        """Take log2(M_A) − `level` public bits, and then `level` secret ones.

        Args:
            public: The queue of public bits.
            secret: The queue of secret bits.
            level: The level of Bob's point, from 0 to log2(M_A).

        Returns:
            Alice's PAM point with that label.

        Raises:
            QueueEmptyError: If a queue is too short. Nothing is then taken from either.
        """
        return _finish(self.ma, log_size(self.ma) - self._checked(level), public, secret)

    def decode(self, point: int, level: int) -> Label:
        """The `Label` of Alice's `point`, whose last `level` bits are called secret.

        Raises:
            InputError: If it is not one of her points, or the level is out of range.
        """
        return _split_label(self.ma, point, self._checked(level))

    def _checked(self, level: int) -> int:
        return as_count(level, "the level", 0, log_size(self.ma))
