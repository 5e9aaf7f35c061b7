"""Ray's view: Y = Σₖ gₖ·Xₖ, under any modulus or tolerance, and what colluders tell him."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from exact.errors import InputError, quoted, suggestion
from exact.numbers.literals import as_rational, as_real, as_scalar
from exact.numbers.points.vector import Point, RealScalar, Scalar, wrapped


@dataclass(frozen=True)
class Relay:
    """`gains` has an entry for each of `users`, in the same order."""

    users: tuple[str, ...]
    gains: tuple[Scalar, ...]
    modulus: RealScalar | None
    colluding: tuple[str, ...]
    tolerance: Fraction | None

    @classmethod
    def of(
        cls,
        users: tuple[str, ...],
        *,
        gain_a: object = 1,
        gain_b: object = 1,
        modulus: object = None,
        gains: Mapping[str, object] | None = None,
        colluding: str | Iterable[str] = (),
        tolerance: object = None,
    ) -> Relay:
        """From the options of `audit`, which are checked here."""
        if not isinstance(gains, Mapping | None):
            raise InputError(f"gains must map users' names to gains, not be {quoted(gains)}")
        named = {user: as_scalar(gain) for user, gain in (gains or {}).items()}
        for user, gain in (("alice", as_scalar(gain_a)), ("bob", as_scalar(gain_b))):
            if gain != 1 and named.setdefault(user, gain) != gain:
                raise InputError(f"{user} is given two different gains")
        if not isinstance(colluding, Iterable):
            raise InputError(f"colluding must list users' names, not be {quoted(colluding)}")
        telling = [colluding] if isinstance(colluding, str) else list(colluding)
        for user in named:
            _check_user(user, users, "to have a gain")
        for user in telling:
            _check_user(user, users, "to collude")
        if set(telling) == set(users):
            raise InputError("every user colludes with the relay, so no secret is left to audit")
        period = None if modulus is None else as_real(modulus)
        if period is not None and period <= 0:
            raise InputError(f"the modulus must be positive, not {quoted(modulus)}")
        width = None if tolerance is None else as_distance(tolerance, "the tolerance")
        in_order = tuple(user for user in users if user in telling)
        return cls(users, tuple(named.get(user, 1) for user in users), period, in_order, width)

    @property
    def honest(self) -> list[str]:
        """The users who do not collude."""
        return [user for user in self.users if user not in self.colluding]

    def senders(self, user: str) -> tuple[int, ...]:
        """The numbers of the users whose secret is audited under this name."""
        if user in self.colluding:
            raise InputError(f"{user} colludes with the relay, and so has no secret to audit")
        return tuple(map(self.users.index, self.honest if user == "joint" else [user]))

    def arrivals(self, place: int, points: Iterable[Point]) -> list[Point]:
        """One user's points after the gain."""
        gain = self.gains[place]
        return list(points) if gain == 1 else [gain * point for point in points]

    def reduced(self, total: Point) -> Point:
        return total if self.modulus is None else wrapped(total, self.modulus)

    def receive(self, points: Sequence[Point]) -> Point:
        """The sum that the relay sees when each user sends one of these points."""
        first, *rest = (g * x if g != 1 else x for g, x in zip(self.gains, points, strict=True))
        return self.reduced(sum(rest, first))

    def receiver(self, sender: int) -> str:
        """Who must decode a user's word."""
        return self.users[1 - sender] if len(self.users) == 2 else "the other users"


def as_distance(value: object, what: str) -> Fraction:
    """A float stands for the decimal that it prints as, since no sum is computed from it."""
    distance = as_rational(str(value) if isinstance(value, float) else value)
    if distance <= 0:
        raise InputError(f"{what} must be positive, not {quoted(value)}")
    return distance


def _check_user(user: object, users: Sequence[str], purpose: str) -> None:
    if user not in users:
        hint = suggestion(str(user), users)
        raise InputError(f"the scheme has no user {quoted(user)} {purpose}; {hint}")
