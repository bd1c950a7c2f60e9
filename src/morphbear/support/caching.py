"""The cache on disk. Losing it costs only time.

Each file holds one value of plain data, after a checksum. Its name is a digest of all that the value depends
on, the code that made it included, so a file is never out of date: it just stops being asked for. A file is
replaced whole, and of two processes that write one at once the later wins.
"""

import marshal
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache, cached_property
from pathlib import Path
from typing import Any
from zlib import crc32

from morphbear.support.compiled import PACKAGE
from morphbear.support.saving import write_whole

WORTH_CACHING = 50_000
"""A grammar of fewer characters is soon read, and would only push others out of the cache."""
WORTH_REWRITING = 0.01
"""A table that has grown by a smaller part takes longer to write than its new entries take to work out."""
_MOST_FILES, _MOST_BYTES = 40, 200_000_000
_PACKAGES_THAT_FILL_IT = (
    "support",
    "relations",
    "features",
    "orthography",
    "lexicon",
    "wordgrammar",
    "engine",
    "notations",
)


def digest(text: str | bytes) -> str:
    # It loads OpenSSL, which a small grammar may never need.
    from hashlib import sha1

    data = text.encode("utf-8", "surrogatepass") if isinstance(text, str) else text
    return sha1(data, usedforsecurity=False).hexdigest()


@cache
def _code_version() -> str:
    """It changes with the size or the time of any source file, which is also how Python checks bytecode."""
    folders = [os.path.join(PACKAGE, name) for name in _PACKAGES_THAT_FILL_IT]
    stamps = []
    for folder in folders:
        for file in os.scandir(folder):
            if file.name.endswith((".py", ".lark")):
                stamps.append((file.name, (status := file.stat()).st_size, status.st_mtime_ns))
            elif file.name.isalpha() and file.is_dir():
                folders.append(file.path)
    return digest(f"{sys.version} {sys.byteorder} {sorted(stamps)}")


class CacheFile:
    """The file for one key. Where there can be no cache, it reads as None and is never written."""

    def __init__(self, key: str) -> None:
        home = os.environ.get("XDG_CACHE_HOME", "")
        # The XDG specification says to ignore a relative path.
        home = home if os.path.isabs(home) else os.path.expanduser("~/.cache")
        self.is_on = os.environ.get("MORPHBEAR_CACHE") != "off" and os.path.isabs(home)
        self._path = Path(home, "morphbear", digest(f"{_code_version()} {key}") if self.is_on else "")

    def _checksum(self, data: bytes | memoryview) -> bytes:
        """It covers the name too, so one file cannot pass for another."""
        return crc32(data, crc32(self._path.name.encode())).to_bytes(4)

    def read(self) -> Any:
        with suppress(OSError, ValueError, EOFError, TypeError):
            if self.is_on and (data := memoryview(self._path.read_bytes()))[:4] == self._checksum(data[4:]):
                return marshal.loads(data[4:])
        return None

    def write(self, value: Any) -> None:
        """`value` is of the built-in types only, and not their subclasses."""
        if not self.is_on:
            return
        data = marshal.dumps(value)
        with suppress(OSError):
            self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            write_whole(self._path, [self._checksum(data), data], is_disposable=True)
            _evict(self._path.parent)


def _evict(folder: Path) -> None:
    """Keep the files that were written last."""
    size = 0
    for count, path in enumerate(sorted(folder.glob("[!.]*"), key=os.path.getmtime, reverse=True)):
        size += path.stat().st_size
        if count >= _MOST_FILES or size > _MOST_BYTES:
            path.unlink()


def remembered(key: str, make: Callable[[], Any]) -> Any:
    """What `make` gives, which must be plain data. `key` holds all that it depends on."""
    file = CacheFile(key)
    if (value := file.read()) is None:
        file.write(value := make())
    return value


class _Notebook:
    """Its file is not looked for until a note is wanted."""

    def __init__(self, name: str) -> None:
        self._name = name
        self.wanted: dict[str, Any] = {}
        self.is_worth_saving = True

    @cached_property
    def file(self) -> CacheFile:
        return CacheFile(f"notebook {self._name}")

    @cached_property
    def saved(self) -> dict[str, Any]:
        return self.file.read() or {}


_NOTEBOOK: ContextVar[_Notebook | None] = ContextVar("notebook", default=None)


@contextmanager
def notebook(name: str) -> Iterator[_Notebook]:
    """Keep in one file all that is `noted` meanwhile, since hundreds of small files would be slow to read."""
    notes = _Notebook(name)
    outer = _NOTEBOOK.set(notes)
    try:
        yield notes
    finally:
        _NOTEBOOK.reset(outer)
    if notes.is_worth_saving and notes.wanted and notes.wanted.keys() - notes.saved.keys():
        notes.file.write(notes.wanted)


def noted(key: str, make: Callable[[], Any]) -> Any:
    """As `remembered`, for a small thing. Outside a `notebook` it is only made."""
    if (notes := _NOTEBOOK.get()) is None or not notes.file.is_on:
        return make()
    if key not in notes.wanted:
        notes.wanted[key] = notes.saved[key] if key in notes.saved else make()
    return notes.wanted[key]
