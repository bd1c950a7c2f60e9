"""Compiling the modules that are written in Cython's pure-Python mode.

As a script it brings a checkout's compiled modules up to date, as `pip install -e .` would. With a folder and
`--stable-abi` it builds for a wheel, in which each module is there twice: for this version of Python, and
for the stable ABI, which is a tenth slower but serves every later version.
"""

import os
import re
import shutil
import sys
from concurrent.futures import ProcessPoolExecutor
from importlib.machinery import EXTENSION_SUFFIXES
from itertools import repeat
from pathlib import Path
from tempfile import TemporaryDirectory
from zlib import crc32

from Cython.Build import cythonize
from setuptools import Distribution, Extension

SOURCE_ROOT = Path(__file__).resolve().parent.parent
PACKAGE = SOURCE_ROOT / "morphbear"
_SOURCES = "sources.txt"
_MARK = re.compile(rb"(?m)^# cython: ")
"""A module is compiled if it has a line of Cython's directives."""
_CIMPORT = re.compile(r"(?m)^from (morphbear\S*) cimport")


def build(folder: Path, with_stable_abi: bool) -> None:
    """Put the compiled modules in a folder, with the list of sources that `support/compiled.py` checks."""
    modules = [path for path in sorted(PACKAGE.rglob("*.py")) if _MARK.search(path.read_bytes()[:4000])]
    lines = {path: _line(path) for module in modules for path in _sources_of(module)}
    folder.mkdir(parents=True, exist_ok=True)
    listing = folder / _SOURCES
    current = set(listing.read_text("utf-8").splitlines(True)) if listing.exists() else set()
    stale = [
        path
        for path in modules
        if not current.issuperset(map(lines.get, _sources_of(path)))
        or not (folder / f"{_name(path)}{EXTENSION_SUFFIXES[0]}").exists()
    ]
    listing.unlink(missing_ok=True)
    # The first failure, as where there is no compiler, cancels the modules that have not begun.
    with ProcessPoolExecutor() as pool:
        list(pool.map(_compile, stale, repeat(folder), repeat(with_stable_abi)))
    listing.write_text("".join(lines.values()), "utf-8")


def _sources_of(module: Path) -> list[Path]:
    """Its own files, and the declarations that those import."""
    files = [path for suffix in (".py", ".pyx", ".pxd") if (path := module.with_suffix(suffix)).exists()]
    for path in files:
        names = _CIMPORT.findall(path.read_text("utf-8"))
        files += sorted({SOURCE_ROOT / f"{name.replace('.', '/')}.pxd" for name in names}.difference(files))
    return files


def _line(path: Path) -> str:
    return f"{crc32(path.read_bytes())} {path.relative_to(PACKAGE).as_posix()}\n"


def _name(path: Path) -> str:
    return ".".join(path.relative_to(SOURCE_ROOT).with_suffix("").parts)


def _compile(path: Path, folder: Path, with_stable_abi: bool) -> None:
    """A `.pyx` file beside a module takes its place, for what pure-Python mode cannot say."""
    source = path.with_suffix(".pyx") if path.with_suffix(".pyx").exists() else path
    # Without debugging data a module builds in half the time, and has no path of the build in it. What the
    # builder's own CFLAGS say comes last.
    flags = ["-O2", "-g0", "-w", *os.environ.get("CFLAGS", "").split()] if os.name == "posix" else []
    extension = Extension(_name(path), [os.path.relpath(source)], extra_compile_args=flags)
    with TemporaryDirectory() as scratch:
        (extension,) = cythonize(  # type: ignore[no-untyped-call]
            extension, build_dir=scratch, include_path=[str(SOURCE_ROOT)], language_level=3, quiet=True
        )
        _link(extension, scratch, folder)
        if with_stable_abi:
            extension.py_limited_api = True
            extension.define_macros = [("Py_LIMITED_API", hex(sys.hexversion & 0xFFFF0000))]
            _link(extension, scratch, folder)


def _link(extension: Extension, scratch: str, folder: Path) -> None:
    command = Distribution({"ext_modules": [extension]}).get_command_obj("build_ext")
    command.build_lib = command.build_temp = scratch
    command.force = True
    command.ensure_finalized()
    command.run()
    built = Path(command.get_ext_fullpath(extension.name))
    target = folder / f"{extension.name.rpartition('.')[0]}.{built.name}"
    # A running process may have the old file mapped, so it is replaced and not written over.
    target.unlink(missing_ok=True)
    shutil.move(built, target)


if __name__ == "__main__":
    folder = Path(sys.argv[1]).resolve() if sys.argv[1:] else PACKAGE / "compiled"
    os.chdir(SOURCE_ROOT)
    build(folder, "--stable-abi" in sys.argv)
