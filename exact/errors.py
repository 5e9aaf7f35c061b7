"""The one family of exceptions that pncsec raises."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager


class PncsecError(Exception):
    """The base of every error that pncsec raises on purpose.

    Examples:
        >>> from pncsec import PncsecError, tree_scheme
        >>> try:
        ...     tree_scheme(3, 16)
        ... except PncsecError as error:
        ...     print(type(error).__name__)
        InputError
    """


class InputError(PncsecError, ValueError):
    """A value or a file is not allowed. The message names it, and says what is.

    It is a `ValueError` too. A command exits with status 2.

    Examples:
        >>> from pncsec import InputError, Row
        >>> try:
        ...     Row(0, weight=-1)
        ... except InputError as error:
        ...     print(error)
        the weight -1 is negative
    """


class LimitError(InputError):
    """A request is past a documented limit. It is an `InputError`, and names the limit.

    Examples:
        >>> from pncsec import LimitError, timing_bound
        >>> try:
        ...     timing_bound(64, 64, 0, 0)
        ... except LimitError as error:
        ...     print(error)
        timing errors are computed for M_A·M_B up to 1,024
    """


class UndecidedError(PncsecError):
    """A question could not be settled either way, such as the order of two very close numbers.

    It never stands for a yes or a no. A command exits with status 3.

    Examples:
        >>> from pncsec import InputError, UndecidedError
        >>> issubclass(UndecidedError, InputError)  # so catching bad input does not hide it
        False
    """


class RunError(PncsecError, RuntimeError):
    """The run itself failed, as when a worker dies. It says nothing about the question.

    A command exits with status 4.

    Examples:
        >>> from pncsec import RunError
        >>> issubclass(RunError, RuntimeError)
        True
    """


class DeliveryError(PncsecError):
    """An exchange failed, and nothing was written.

    Either the link is too noisy to begin, and the message names an SNR that would work, or a
    frame had more errors than its code corrects, or a file did not match its digest.

    Examples:
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> from pncsec import DeliveryError, exchange_files
        >>> with TemporaryDirectory() as folder:
        ...     (file := Path(folder, "empty")).touch()
        ...     try:
        ...         exchange_files(file, file, folder, snr_db=5)
        ...     except DeliveryError as error:
        ...         print(error)
        the link is too noisy at 5 dB; 19 dB would work
    """


@contextmanager
def placed(place: object) -> Iterator[None]:
    """Put a file's or an option's name before the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None


def quoted(value: object, width: int = 40) -> str:
    """A user's value, made short and printable for a one-line message."""
    if isinstance(value, int) and value.bit_length() > 128:
        return f"a {'negative ' if value < 0 else ''}number of {value.bit_length()} bits"
    text = value if isinstance(value, str) else str(value)
    text = text if len(text) <= width else text[:width] + "..."
    return repr(text) if isinstance(value, str) else text


def suggestion(name: str, known: Iterable[str]) -> str:
    """What to say after a name that is not known."""
    from difflib import get_close_matches

    options = list(known)
    same = [option for option in options if option.lower() == name.lower()]
    close = same or get_close_matches(name[:80], options, 1)
    return f"did you mean {' or '.join(close)}?" if close else f"choose from {', '.join(options)}"


def require(value: object, kind: type, what: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{what} must be of the type {kind.__name__}, not {quoted(value)}")


def check_choice(what: str, value: str, allowed: Sequence[str]) -> None:
    if value not in allowed:
        raise InputError(f"the {what} must be one of {', '.join(allowed)}, not {quoted(value)}")
