"""A small cache on disk, for start-up work whose result is plain data. Losing it costs only time."""

import json
import os
from collections.abc import Callable
from contextlib import suppress
from hashlib import sha1
from pathlib import Path
from typing import Any

from morphbear.saving import write_whole
from morphbear.version import __version__

_MOST_FILES = 40


def _digest(data: bytes) -> str:
    return sha1(data, usedforsecurity=False).hexdigest()


def _folder() -> Path | None:
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    is_on = os.environ.get("MORPHBEAR_CACHE") != "off" and os.path.isabs(home)
    return Path(home, "morphbear") if is_on else None


def remembered(key: str, make: Callable[[], Any]) -> Any:
    """What `make` gives, which must come back the same from JSON. `key` holds all that it depends on."""
    if (folder := _folder()) is None:
        return make()
    path = folder / _digest(f"{__version__}\n{key}".encode("utf-8", "surrogatepass"))
    with suppress(OSError, ValueError):
        check, _, data = path.read_bytes().partition(b"\n")
        if check.decode() == _digest(data):
            return json.loads(data)
    value = make()
    data = json.dumps(value, separators=(",", ":")).encode()
    with suppress(OSError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_whole(path, [_digest(data).encode(), b"\n", data])
        for old in sorted(folder.iterdir(), key=os.path.getmtime)[:-_MOST_FILES]:
            old.unlink()
    return value
