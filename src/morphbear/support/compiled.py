"""Importing the compiled form of a module, where the install could build it.

A few modules are written in Cython's pure-Python mode, so one source both runs as it is and compiles. The
build puts them in the package's `compiled` folder, and they are used together or not at all.
"""

import os
import sys
from collections.abc import Sequence
from importlib.machinery import EXTENSION_SUFFIXES, ExtensionFileLoader, ModuleSpec
from typing import Any
from zlib import crc32

PACKAGE = os.path.dirname(os.path.dirname(__file__))
FOLDER = os.path.join(PACKAGE, "compiled")
SOURCES = "sources.txt"
"""Has a line for each source of the compiled modules: its checksum, and its path in the package."""


def checksum(path: str) -> str:
    with open(path, "rb") as file:
        return str(crc32(file.read()))


def _built_modules() -> dict[str, str]:
    """The file of each, by its name. There are none if a source has been edited since the build.

    One that was built for just this version of Python comes before one for the stable ABI.
    """
    if os.environ.get("MORPHBEAR_COMPILED") == "off":
        return {}
    try:
        with open(os.path.join(FOLDER, SOURCES), encoding="utf-8") as file:
            sources = dict(line.split()[::-1] for line in file)
        if any(checksum(os.path.join(PACKAGE, path)) != built for path, built in sources.items()):
            return {}
        files = set(os.listdir(FOLDER))
    except OSError:
        return {}
    names = ["morphbear." + path[:-3].replace("/", ".") for path in sources if path.endswith(".py")]
    return {
        name: os.path.join(FOLDER, name + suffix)
        for name in names
        for suffix in reversed(EXTENSION_SUFFIXES)
        if name + suffix in files
    }


class CompiledFinder:
    """A finder for `sys.meta_path`."""

    def __init__(self) -> None:
        self.modules = _built_modules()

    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        if name not in self.modules:
            return None
        spec = ModuleSpec(name, ExtensionFileLoader(name, self.modules[name]), origin=self.modules[name])
        spec.has_location = True
        return spec


FINDER = CompiledFinder()


def install() -> None:
    if FINDER.modules:
        sys.meta_path.insert(0, FINDER)
