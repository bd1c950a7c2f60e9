"""Writing a file atomically, so that it is never seen half written, and noticing when one is saved."""

import os
import stat
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path


def write_whole(path: Path, chunks: Iterable[bytes], is_disposable: bool = False) -> None:
    """Write to a temporary file beside the target, and rename it. A device or pipe is written directly.

    It waits for the data to reach the disk, unless the file is disposable.
    """
    if path.exists() and not path.is_file():
        with path.open("wb") as device:
            device.writelines(chunks)
        return
    target = Path(os.path.realpath(path))
    # Imported here, since most runs write nothing.
    from tempfile import TemporaryDirectory

    try:
        # A file made in a private folder has the usual permissions, and no one sees it before it is whole.
        with TemporaryDirectory(prefix=".morphbear-", dir=target.parent) as folder:
            partial = Path(folder, "partial")
            with partial.open("wb") as file:
                file.writelines(chunks)
                file.flush()
                if not is_disposable:
                    os.fsync(file.fileno())
            with suppress(FileNotFoundError):
                partial.chmod(stat.S_IMODE(target.stat().st_mode))
            partial.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


def stamp(name: str) -> tuple[int, ...]:
    """A value that changes whenever a file is saved. It is empty if there is no such file."""
    try:
        status = os.stat(name)
    except OSError:
        return ()
    return status.st_ino, status.st_mtime_ns, status.st_size
