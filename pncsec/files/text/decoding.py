"""A file's bytes as text, however it was saved."""

import codecs
import os
import sys
from collections.abc import Callable

from exact.errors import InputError, LimitError, quoted
from pncsec.files.atomic import AnyPath

MAX_FILE_BYTES = 1 << 28

Notify = Callable[[str], None]

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
WORKBOOK_MARK = b"PK\x03\x04"
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an .xls or password-protected workbook; save it as .xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it first",
    b"\x93NUMPY": "a binary numpy array; save it with savetxt",
}


def read_bytes(path: AnyPath) -> tuple[str, bytes]:
    """The file's name for messages, and its contents. `-` is standard input."""
    piped = os.fspath(path) == "-"
    path = "standard input" if piped else os.fspath(path)
    try:
        if piped:
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if sys.stdin else b""
        else:
            with open(path, "rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise LimitError(f"{path} is larger than the limit of {MAX_FILE_BYTES >> 20} MiB")
    return path, data


def decoded(data: bytes, path: str, encoding: str | None, notify: Notify) -> str:
    for mark, kind in _OTHER_FORMATS.items():
        if data.startswith(mark):
            raise InputError(f"{path} is {kind}")
    marked = encoding or _marked_encoding(data)
    try:
        text = data.decode(marked or "utf-8")
    except LookupError:
        raise InputError(f"there is no encoding {quoted(marked)}; try cp1252 or utf-8") from None
    except UnicodeError as error:
        if marked:
            raise InputError(f"{path} is not valid {marked}: {error}") from None
        lenient = data.decode("utf-8", "replace")
        if len(lenient.encode("ascii", "ignore")) + 2 * lenient.count("\ufffd") < len(lenient):
            line = lenient.count("\n", 0, lenient.index("\ufffd")) + 1
            raise InputError(
                f"{path} is mostly UTF-8, but line {line} is not; retype it, or use --encoding"
            ) from None
        notify(f"{path} is not UTF-8, and was read as Windows-1252; --encoding names another")
        # Escapes keep the five unassigned bytes distinct, so no two labels merge.
        text = data.decode("cp1252", "backslashreplace")
    if "\0" in text:
        raise InputError(f"{path} holds binary data; save it as CSV text")
    return visible(text).rstrip("\x1a")


def visible(text: str) -> str:
    return text.replace("\ufeff", "").replace("\u200b", "")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 with no mark shows as a zero in every other byte.
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > 4 * min(even, odd) and max(even, odd) > min(len(data), 400) // 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
