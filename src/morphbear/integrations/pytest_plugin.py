"""The pytest plugin: each test in a grammar's test files is a pytest item.

pytest loads this wherever morphbear is installed. So it imports nothing else of morphbear until it has found
a grammar, and uses only what every pytest for our Pythons has, which is from 6.2 on.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from morphbear.analyzer import Analyzer
    from morphbear.testing import Case

_HAS_PATHLIB = hasattr(pytest, "version_tuple")
"""Before pytest 7, hooks and nodes took `py.path` objects, under other names."""

_NAMES_FILES = rb"""(?m)^\W*(?:files?|levels|chain|words)["']?\s*[=\]]"""
"""Tells a `grammar.toml` of ours from another program's."""


def pytest_addoption(parser: pytest.Parser) -> None:
    meaning = "the grammar for tests that have no grammar.toml beside or above them"
    parser.addoption("--morphbear-grammar", action="append", default=[], metavar="GRAMMAR", help=meaning)


def pytest_configure(config: pytest.Config) -> None:
    config.pluginmanager.register(_Grammars(config), "morphbear-grammars")


class _Grammars:
    """The grammars of one run, and the files that test them."""

    def __init__(self, config: pytest.Config) -> None:
        # A path is relative to where pytest was started, or if it is in `addopts`, may be to the root.
        homes = (config.invocation_params.dir, config.rootpath)
        self._named = tuple(
            next((str(home / name) for home in homes if os.path.exists(home / name)), name)
            for name in config.getoption("morphbear_grammar")
        )
        self._manifests: dict[Path, Path | None] = {}
        self._tests: dict[Path, set[Path]] = {}
        self._loaded: dict[tuple[str, ...], Analyzer] = {}

    if _HAS_PATHLIB:

        def pytest_collect_file(self, file_path: Path, parent: pytest.Collector) -> CaseFile | None:
            is_ours = self._holds_tests(file_path, parent.session.isinitpath(file_path))
            return CaseFile.from_parent(parent, path=file_path) if is_ours else None

    else:

        def pytest_collect_file(self, path: Any, parent: pytest.Collector) -> CaseFile | None:  # type: ignore[misc]
            is_ours = self._holds_tests(Path(path), parent.session.isinitpath(path))
            return CaseFile.from_parent(parent, fspath=path) if is_ours else None

    def _manifest(self, folder: Path) -> Path | None:
        if folder not in self._manifests:
            path = folder / "grammar.toml"
            is_readable = os.path.isfile(path) and os.access(path, os.R_OK)
            if is_readable and re.search(_NAMES_FILES, path.read_bytes().replace(b"\0", b"")):
                self._manifests[folder] = path
            else:
                self._manifests[folder] = None if folder == folder.parent else self._manifest(folder.parent)
        return self._manifests[folder]

    def _holds_tests(self, path: Path, is_argument: bool) -> bool:
        if path.suffix == ".py" or not ((manifest := self._manifest(path.parent)) or self._named):
            return False
        from morphbear.errors import MorphbearError
        from morphbear.testing.finding import NATIVE, holds_tests, tests_in

        if is_argument and path.suffix.lower() in NATIVE:
            return True
        if manifest is None:
            return holds_tests(path)
        if manifest not in self._tests:
            try:
                self._tests[manifest] = set(tests_in(manifest.parent))
            except MorphbearError as error:
                raise pytest.Collector.CollectError(str(error)) from None
        return path in self._tests[manifest]

    def analyzer_for(self, path: Path) -> Analyzer:
        from morphbear.analyzer import Analyzer

        manifest = self._manifest(path.parent)
        names = (str(manifest),) if manifest else self._named
        if names not in self._loaded:
            self._loaded[names] = Analyzer.load(*names)
        return self._loaded[names]


def _path(node: Any) -> Path:
    return Path(node.path if _HAS_PATHLIB else node.fspath)


def _analyzer(node: Any) -> Analyzer:
    grammars: _Grammars = node.config.pluginmanager.get_plugin("morphbear-grammars")
    return grammars.analyzer_for(_path(node))


@pytest.fixture
def analyzer(request: pytest.FixtureRequest) -> Analyzer:
    """The grammar of the nearest `grammar.toml`, or of `--morphbear-grammar`, or else the bundled English."""
    return _analyzer(request.node)


class CaseFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from morphbear.errors import MorphbearError
        from morphbear.testing.project_tests import project_cases
        from morphbear.testing.unimorph import skipped_rows

        try:
            cases = project_cases(_path(self), _analyzer(self))
        except MorphbearError as error:
            raise self.CollectError(str(error)) from None
        for warning in skipped_rows(case.check for case in cases):
            self.warn(UserWarning(str(warning)))
        # A test's id is its text, not its line number, so that `--lf` still finds it when lines move.
        seen: dict[str, int] = {}
        for case in cases:
            seen[case.name] = seen.get(case.name, 0) + 1
            yield CaseItem.from_parent(
                self, name=case.name + f" ({seen[case.name]})" * (seen[case.name] > 1), case=case
            )


class CaseItem(pytest.Item):
    def __init__(self, *, case: Case, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.case = case

    def runtest(self) -> None:
        if failure := self.case.run(_analyzer(self)):
            pytest.fail(f"{self.case.origin}: {failure}", pytrace=False)

    def reportinfo(self) -> tuple[str, int, str]:
        return self.case.origin.file, self.case.origin.line - 1, self.name
