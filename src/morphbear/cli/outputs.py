"""Protecting files from `-o`: it never overwrites a file of a grammar or its tests,
or one that looks like it.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from morphbear.analyzer import Analyzer
from morphbear.errors import GrammarError, MorphbearError
from morphbear.notations.checkouts.inferring import plan_of
from morphbear.notations.checkouts.layouts import is_checkout
from morphbear.notations.files import MANIFEST, grammar_near, open_manifest
from morphbear.notations.readers import NOTATIONS
from morphbear.support.source import Loader
from morphbear.testing.cases import READERS
from morphbear.testing.finding import named_tests
from morphbear.testing.project_tests import corpus_files
from morphbear.testing.unimorph import is_named_as_table, is_table

_SOURCES = {*NOTATIONS, *READERS, ".toml"}
_PLAIN_TEXT = {".txt", ".tsv"}
"""A dictionary may have one of these extensions, but so may any text that a command writes."""


def check_output(name: str, analyzer: Analyzer, is_earlier_output: Callable[[Path], bool]) -> None:
    """Raise an error unless `name` is safe to write. Call this before starting the work.

    `is_earlier_output` recognises, by its content, a file that the same command wrote and may replace.
    """
    path = Path(name)
    real = Path(os.path.realpath(path))
    if real.is_dir():
        raise MorphbearError(f"{name} is a folder; -o names the file to write")
    if not real.exists() and not path.exists() and not real.parent.is_dir():
        raise MorphbearError(f"{name} cannot be written, since there is no folder {real.parent}")
    if path.exists() and not path.is_file():
        return
    way_out = "so nothing was written; give -o another name"
    for reader, files in (("grammar", _grammar_files), ("grammar's tests", _test_files)):
        for file in files(analyzer) if real.exists() else ():
            if os.path.exists(file) and os.path.samefile(file, real):
                raise MorphbearError(f"{name} is the file {file} of the {reader}, {way_out}")
    suffixes = {path.suffix.lower(), real.suffix.lower()}
    is_filled = real.exists() and real.stat().st_size > 0
    if is_filled and is_earlier_output(real):
        return
    for suffix in sorted(suffixes & (_SOURCES if is_filled else _SOURCES - _PLAIN_TEXT)):
        raise MorphbearError(f"{name} has the extension {suffix} of a grammar's or a test's file, {way_out}")
    if is_filled and ((real.suffix and is_named_as_table(real)) or is_table(real)):
        raise MorphbearError(f"{name} is named or laid out as a UniMorph table, {way_out}")


def _homes(analyzer: Analyzer) -> list[Path]:
    """The folders where a grammar's tests may be: those that the user named, and those of its manifests."""
    named = [Path(name) for name in analyzer._grammar.recipe.names if os.path.exists(name)]
    near = [Path(other) for path in named if not path.is_dir() for other in grammar_near(path)]
    manifests = [Path(name) for name in analyzer.files if name.endswith(".toml")]
    return list(dict.fromkeys(path if path.is_dir() else path.parent for path in (*named, *near, *manifests)))


def _grammar_files(analyzer: Analyzer) -> Iterator[str]:
    """The files of both directions, and the Makefiles that a checkout's steps are read from."""
    yield from analyzer.files
    yield from (source.name for source in analyzer._generator.grammar.files)
    for folder in filter(is_checkout, _homes(analyzer)):
        loader = _loader(analyzer)
        with suppress(GrammarError):
            plan_of(folder, loader)
        yield from loader.opened


def _test_files(analyzer: Analyzer) -> Iterator[Path]:
    for folder in _homes(analyzer):
        tests: Sequence[Path] = []
        with suppress(GrammarError):
            if os.path.isfile(folder / MANIFEST) or is_checkout(folder):
                manifest = open_manifest(folder / MANIFEST, _loader(analyzer))
                tests = [path for pattern in manifest.tests for path in named_tests(folder, pattern)]
            yield from tests
            for index in (path for path in tests if path.suffix == ".json"):
                yield from corpus_files(index, _loader(analyzer))
        yield from (path for path in folder.glob("test_*") if path.suffix.lower() in READERS)


def _loader(analyzer: Analyzer) -> Loader:
    return Loader(analyzer._grammar.recipe.limits, analyzer._grammar.encoding)
