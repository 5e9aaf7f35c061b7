"""Precoders with H_A·G_A = H_B·G_B = F, and their capacity log2 det(I + F·F†/σ²) (Section V).

They are found by zero-forcing, by the paper's projected gradient descent, or by water-filling.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from exact.errors import InputError
from exact.numbers.literals import as_count
from floatsim.fading import Complexes
from floatsim.mimo.waterfilling import maximise, power_loads, scaled_to_limit
from floatsim.statistics import Floats
from floatsim.sweep import as_float

MAX_ANTENNAS = 32
STREAM_FLOOR = 0.1
"""With all streams on, each keeps at least this share of its zero-forcing power."""

_RANK_TOLERANCE = 1e-9
_DESCENT_STEPS = 100


def degrees_of_freedom(m: int, n: int) -> int:
    """d = 2N − M: the number of streams on which the users' signals can be aligned.

    Args:
        m: M, the antennas at the relay.
        n: N, the antennas at each user.

    Returns:
        The dimension of the null space of [H_A, −H_B], for channels of full rank.

    Raises:
        InputError: Unless N ≤ M < 2N, with M at most 32.

    Examples:
        >>> from pncsec import degrees_of_freedom
        >>> degrees_of_freedom(4, 3)
        2
    """
    m, n = (as_count(count, "a number of antennas", 1, MAX_ANTENNAS) for count in (m, n))
    if not n <= m < 2 * n:
        cause = "the users' signals cannot be aligned" if m > n else "the model needs M >= N"
        raise InputError(f"with M = {m} and N = {n} {cause}; choose N <= M < 2N")
    return 2 * n - m


@dataclass(frozen=True)
class Precoders:
    """An aligned pair, H_A·G_A = H_B·G_B = F, as the methods of `MimoChannel` return it.

    For a stack of channels, each field has one entry for each channel.

    Attributes:
        g_a: Alice's N×d precoder G_A. Its squared entries add up to at most N.
        g_b: Bob's precoder G_B, under the same limit.
        capacity: log2 det(I + SNR·F·F†), in bits.
        rank: The number of streams that are on.
        duality_gap: From `optimal`, how far the capacity is from an upper bound; else None.

    Examples:
        >>> import numpy as np
        >>> from pncsec import MimoChannel
        >>> h_a, h_b = np.diag([1, 2]), np.diag([2, 1])
        >>> found = MimoChannel(h_a, h_b).zero_forcing(10)
        >>> np.allclose(h_a @ found.g_a, h_b @ found.g_b), int(found.rank)
        (True, 2)
    """

    g_a: Complexes
    g_b: Complexes
    capacity: Any
    rank: Any
    duality_gap: Any = None


class MimoChannel:
    """The channel Y = H_A·G_A·X_A + H_B·G_B·X_B + Z to a relay with several antennas.

    Every aligned pair of precoders is G = E·C, where E is an orthonormal basis of the null space
    of [H_A, −H_B]. Each method chooses the d×d matrix C. SNR is (P_A + P_B)/σ².

    Args:
        h_a: Alice's complex M×N matrix H_A, or a stack of them.
        h_b: Bob's matrix H_B, of the same shape.

    Attributes:
        streams: d = 2N − M.

    Raises:
        InputError: If the shapes differ, a matrix is rank-deficient, or N ≤ M < 2N fails.

    Examples:
        >>> from pncsec import MimoChannel
        >>> channel = MimoChannel([[1, 0], [0, 2]], [[2, 0], [0, 1]])
        >>> round(float(channel.optimal(10).capacity), 3)
        8.175
    """

    def __init__(self, h_a: ArrayLike, h_b: ArrayLike) -> None:
        first, second = _matrices(h_a, "H_A"), _matrices(h_b, "H_B")
        if first.shape != second.shape:
            raise InputError(f"H_A has the shape {first.shape}, but H_B has {second.shape}")
        self._single, (m, self._n) = first.ndim == 2, first.shape[-2:]
        self.streams = degrees_of_freedom(m, self._n)
        self.h_a, self.h_b = first.reshape(-1, m, self._n), second.reshape(-1, m, self._n)
        joined = np.concatenate([self.h_a, -self.h_b], axis=2)
        coarse_a, coarse_b = _rank_tolerance(h_a), _rank_tolerance(h_b)
        for name, matrices, tolerance in (
            ("H_A", self.h_a, coarse_a),
            ("H_B", self.h_b, coarse_b),
            ("[H_A, H_B]", joined, max(coarse_a, coarse_b)),
        ):
            _check_rank(matrices, name, tolerance)

        basis = np.linalg.qr(_dagger(joined), mode="complete").Q[:, :, m:]
        # Turn the basis so that both users' powers are diagonal in it.
        self._basis = basis @ np.linalg.eigh(_gram(basis[:, : self._n])).eigenvectors
        halves = np.stack([self._basis[:, : self._n], self._basis[:, self._n :]])
        self._costs = (abs(halves) ** 2).sum(axis=2) / self._n
        self._gram = _gram(self.h_a @ halves[0])

    def zero_forcing(self, snr_db: float) -> Precoders:
        """C = c·I: the orthonormal basis itself, scaled to the power limit.

        Args:
            snr_db: The SNR in dB, from −60 to 60.

        Returns:
            The `Precoders`.

        Examples:
            >>> from pncsec import MimoChannel
            >>> channel = MimoChannel([[1, 1], [0, 2]], [[2, 0], [0, 1]])
            >>> round(float(channel.zero_forcing(10).capacity), 2)
            8.13
        """
        return self._result(self._equal_powers(), snr_db)

    def inverse(self, snr_db: float) -> Precoders:
        """G = c·H⁻¹ for each user, scaled to the power limit.

        Args:
            snr_db: The SNR in dB, from −60 to 60.

        Returns:
            The `Precoders`.

        Raises:
            InputError: Unless M = N.

        Examples:
            >>> from pncsec import MimoChannel
            >>> channel = MimoChannel([[1, 1], [0, 2]], [[2, 0], [0, 1]])
            >>> round(float(channel.inverse(10).capacity), 2)
            7.68
        """
        if self.streams != self._n:
            raise InputError("H⁻¹ precoders need as many antennas at the relay as at each user")
        inverses = np.concatenate([np.linalg.inv(self.h_a), np.linalg.inv(self.h_b)], axis=1)
        return self._result(self._scaled(_dagger(self._basis) @ inverses), snr_db)

    def descent(self, snr_db: float) -> Precoders:
        """The paper's method: from zero-forcing, projected gradient steps while they help.

        Args:
            snr_db: The SNR in dB, from −60 to 60.

        Returns:
            The `Precoders`, which may fall short of the optimum.

        Examples:
            >>> from pncsec import MimoChannel
            >>> channel = MimoChannel([[1, 1], [0, 2]], [[2, 0], [0, 1]])
            >>> round(float(channel.descent(10).capacity), 2)
            8.13
        """
        gram, factor = self._at(snr_db), self._equal_powers()
        value, step = _capacity(gram, factor), np.full((len(gram), 1, 1), 0.25)
        for _ in range(_DESCENT_STEPS):
            pull = gram @ factor
            slope = pull @ np.linalg.inv(np.eye(self.streams) + _dagger(factor) @ pull)
            trial = self._scaled(factor + step * slope * _norm(factor) / _norm(slope))
            trial_value = _capacity(gram, trial)
            better = (trial_value > value)[:, None, None]
            factor, value = np.where(better, trial, factor), np.maximum(value, trial_value)
            step = np.where(better, step, step / 2)
            if step.max() < 1e-6:
                break
        return self._result(factor, snr_db)

    def optimal(self, snr_db: float, *, all_streams: bool = False) -> Precoders:
        """The C of greatest capacity under both power limits, by dual water-filling.

        Args:
            snr_db: The SNR in dB, from −60 to 60.
            all_streams: If true, each stream keeps a tenth of its zero-forcing power.
                Otherwise streams may be switched off.

        Returns:
            The `Precoders`, with their duality gap.

        Examples:
            >>> from pncsec import MimoChannel
            >>> channel = MimoChannel([[1, 1], [0, 2]], [[2, 0], [0, 1]])
            >>> round(float(channel.optimal(10).capacity), 2)
            8.14
        """
        gram = self._at(snr_db)
        if not all_streams:
            factor, dual = maximise(gram, self._costs)
            return self._result(factor, snr_db, dual)
        kept = STREAM_FLOOR**0.5 * self._equal_powers()
        floor = kept @ _dagger(kept)
        left = 1 - power_loads(kept, self._costs)
        rest: Any = np.linalg.solve(np.eye(self.streams) + gram @ floor, gram)
        extra, dual = maximise((rest + _dagger(rest)) / 2, self._costs / left[:, :, None])
        factor = np.linalg.cholesky(floor + extra @ _dagger(extra))
        factor = factor @ np.linalg.eigh(_dagger(factor) @ gram @ factor).eigenvectors
        return self._result(factor, snr_db, dual + _capacity(gram, kept))

    def _at(self, snr_db: float) -> Complexes:
        return self._gram * 10 ** (as_float(snr_db, "the SNR in dB", -60, 60) / 10)

    def _equal_powers(self) -> Complexes:
        return self._scaled(
            np.broadcast_to(np.eye(self.streams, dtype=np.complex128), self._gram.shape)
        )

    def _scaled(self, factor: Complexes) -> Complexes:
        return scaled_to_limit(factor, self._costs)

    def _result(self, factor: Complexes, snr_db: float, dual: Floats | None = None) -> Precoders:
        both, capacity = self._basis @ factor, _capacity(self._at(snr_db), factor)
        rank = np.count_nonzero(abs(factor).sum(axis=1), axis=1)
        fields: list[Any] = [both[:, : self._n], both[:, self._n :], capacity, rank]
        if dual is not None:
            fields.append(abs(dual - capacity))
        return Precoders(*(field[0] if self._single else field for field in fields))


def _matrices(values: ArrayLike, name: str) -> Complexes:
    try:
        matrices = np.asarray(values, dtype=np.complex128)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a matrix of numbers") from None
    if matrices.ndim not in (2, 3) or not matrices.size:
        raise InputError(
            f"{name} must be an M×N matrix, or a stack of them, not of shape {matrices.shape}"
        )
    if not (abs(matrices) < 1e50).all():
        raise InputError(f"{name} has an entry that is not finite, or is above 1e50")
    return matrices


def _rank_tolerance(values: ArrayLike) -> float:
    """Rounding to single precision lifts a zero singular value to about 1e-7 of the largest."""
    given = np.asarray(values)
    rounding = float(np.finfo(given.dtype).eps) if given.dtype.kind in "fc" else 0
    return max(_RANK_TOLERANCE, rounding * max(given.shape[-2:]))


def _check_rank(matrices: Complexes, name: str, tolerance: float) -> None:
    singular = np.linalg.svd(matrices, compute_uv=False)
    poor = np.flatnonzero(singular[:, -1] <= np.maximum(tolerance * singular[:, 0], 1e-50))
    if poor.size:
        place = f" of channel {poor[0]}" if len(matrices) > 1 else ""
        raise InputError(f"{name}{place} is rank-deficient; the model needs channels of full rank")


def _dagger(matrices: Complexes) -> Complexes:
    return matrices.conj().swapaxes(-1, -2)


def _gram(matrices: Complexes) -> Complexes:
    return _dagger(matrices) @ matrices


def _norm(matrices: Complexes) -> Floats:
    return np.asarray(np.linalg.norm(matrices, axis=(1, 2), keepdims=True))


def _capacity(gram: Complexes, factor: Complexes) -> Floats:
    seen = np.eye(gram.shape[-1]) + _dagger(factor) @ gram @ factor
    return np.asarray(np.linalg.slogdet(seen).logabsdet / np.log(2))
