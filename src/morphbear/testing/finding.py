"""Which files in a folder are tests. `morphbear test` and pytest both ask here, so they run the same ones."""

import os
import re
from glob import glob
from pathlib import Path

from morphbear.errors import GrammarError
from morphbear.notations.checkouts.layouts import is_checkout
from morphbear.notations.files import MANIFEST, grammar_near, open_manifest
from morphbear.support.source import Loader
from morphbear.testing.unimorph import is_table

NATIVE = (".words", ".sentences", ".snapshot")
_YAML = (".yaml", ".yml")


def holds_tests(path: Path) -> bool:
    """Whether a file is a test although nothing names it. YAML and TSV may be for other programs."""
    suffix = path.suffix.lower()
    if suffix in _YAML and os.path.isfile(path) and os.access(path, os.R_OK):
        # With the NULs gone, UTF-16 shows its ASCII too.
        return bool(re.search(rb"(?:\A|[\r\n])[^\w#]*Tests\W*:", path.read_bytes().replace(b"\0", b"")))
    return path.name.startswith("test_") and (suffix in NATIVE or (suffix == ".tsv" and is_table(path)))


def named_tests(folder: Path, pattern: str) -> list[Path]:
    """The files that match one of the patterns under `tests` in a folder's `grammar.toml`."""
    return [folder / name for name in sorted(glob(pattern, root_dir=folder, recursive=True))]


def tests_in(folder: Path) -> dict[Path, list[str]]:
    """The test files in and below a folder, each with the names of the grammar that it belongs to.

    Where a `grammar.toml` lists `tests`, no other YAML file is one of its tests.
    """
    found: dict[Path, list[str]] = {}
    named: dict[Path, list[str]] = {}
    for top, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".") and name != "site-packages"]
        here = Path(top)
        if MANIFEST in files or (here == folder and is_checkout(here)):
            named |= {path: [str(here / MANIFEST if MANIFEST in files else here)] for path in _listed(here)}
        for path in (here / name for name in files if not name.startswith(".")):
            if holds_tests(path):
                found[path] = grammar_near(path)
    homes = {os.path.realpath(name) for names in named.values() for name in names}
    return {
        path: names
        for path, names in sorted(found.items())
        if path.suffix.lower() not in _YAML or homes.isdisjoint(map(os.path.realpath, names))
    } | named


def _listed(folder: Path) -> list[Path]:
    manifest, files = open_manifest(folder / MANIFEST, Loader()), []
    for pattern in manifest.tests:
        if not (paths := named_tests(folder, pattern)):
            raise GrammarError(manifest.origin(pattern), f'there is no test file "{pattern}"')
        files += paths
    return files
