"""Writing files so that a failed run leaves nothing under their names."""

import errno
import os
import stat
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from exact.errors import InputError

AnyPath = str | os.PathLike[str]

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def atomic_files(*paths: AnyPath) -> Iterator[list[BinaryIO]]:
    """Open a temporary file beside each path, and rename them all if the block succeeds."""
    with _drafts(paths) as drafts, _naming(*paths), ExitStack() as stack:
        yield [stack.enter_context(_writing(*pair)) for pair in zip(paths, drafts, strict=True)]


def write_files(contents: Mapping[Path, str | bytes], stale: Iterable[Path] = ()) -> None:
    """Write all the files or none. Then remove those of `stale` that were not just written."""
    with _drafts(list(contents)) as drafts:
        for (path, content), draft in zip(contents.items(), drafts, strict=True):
            with _naming(path), _writing(path, draft) as file:
                file.write(content.encode() if isinstance(content, str) else content)
    for path in stale:
        if path not in contents and path.is_file():
            path.unlink()


@contextmanager
def _drafts(paths: Sequence[AnyPath]) -> Iterator[list[Path]]:
    targets = [Path(os.path.realpath(path)) for path in paths]
    for path, target in zip(paths, targets, strict=True):
        if target.exists() and not target.is_file():
            raise InputError(f"{path} exists and is not a regular file; choose another name")
    drafts = [path.with_name(f".{os.urandom(6).hex()}.part") for path in targets]
    try:
        yield drafts
        for draft, target in zip(drafts, targets, strict=True):
            draft.replace(target)
    finally:
        for draft in filter(os.path.exists, drafts):
            draft.unlink()


@contextmanager
def _writing(path: AnyPath, draft: Path) -> Iterator[BinaryIO]:
    """The draft, which nobody can read who could not read the file that it replaces."""
    old = os.stat(path) if os.path.exists(path) else None
    try:
        draft.parent.mkdir(parents=True, exist_ok=True)
        draft.touch(0o600 if old else 0o666, exist_ok=False)
    except OSError as error:
        if error.errno in NO_ROOM:
            raise
        cause = os.strerror(errno.ENOTDIR if error.errno == errno.EEXIST else error.errno or 0)
        raise InputError(f"cannot write {path}: {cause}") from None
    with draft.open("wb") as file:
        if old:
            # Windows has no groups, and some file systems have no modes.
            with suppress(OSError, AttributeError):
                os.chown(draft, -1, old.st_gid)
            with suppress(OSError):
                draft.chmod(stat.S_IMODE(old.st_mode))
        yield file
        file.flush()
        os.fsync(file.fileno())


@contextmanager
def _naming(*paths: AnyPath) -> Iterator[None]:
    """The system's error for a full disk names no file."""
    try:
        yield
    except OSError as error:
        if error.errno in NO_ROOM:
            error.filename = ", ".join(map(str, paths))
        raise


def check_not_an_input(path: AnyPath, *inputs: AnyPath | None) -> None:
    for source in filter(None, inputs):
        if os.path.exists(source) and os.path.exists(path) and os.path.samefile(source, path):
            raise InputError(f"{source} would be overwritten; choose another name for the output")


def check_writable(path: AnyPath, *inputs: AnyPath | None) -> None:
    """Refuse now what could not be written after a long run, or would replace one of `inputs`."""
    check_not_an_input(path, *inputs)
    nearest = next(p for p in (Path(path), *Path(path).absolute().parents) if p.exists())
    usable = nearest.is_file() if nearest == Path(path) else nearest.is_dir()
    if not usable or not os.access(nearest, os.W_OK):
        raise InputError(f"cannot write {path}: {nearest} is in the way, or is read-only")
