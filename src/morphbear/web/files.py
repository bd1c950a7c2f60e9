"""The files that the workbench may read and write: those of one grammar, and its tests."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from glob import glob
from pathlib import Path
from threading import Lock
from typing import Any

from morphbear.errors import GrammarError, MorphbearError
from morphbear.limits import Limits
from morphbear.notations.files import DEFAULT_LANGUAGE, FOR_TAGGING, GrammarFiles, is_bundled
from morphbear.notations.readers import NOTATIONS
from morphbear.support.saving import stamp, write_whole
from morphbear.support.source import Loader
from morphbear.support.workbook import is_workbook, workbook_text
from morphbear.testing.unimorph import is_table
from morphbear.web.documents import Document, version_of

_NEW_TESTS = ("test_words.words", "test_sentences.sentences")
_TESTS = (".words", ".sentences", ".tsv", ".snapshot")
_AMBIGUOUS = {".txt", ".db"}
"""A dictionary may have these extensions, but most files that do are no part of a grammar."""
_BUNDLED = "the bundled grammar is read-only; copy it to a folder of your own"
_WORKBOOK = (
    "a workbook is read-only here; edit it in a spreadsheet program, and what you save there shows here"
)


class ForbiddenError(MorphbearError):
    """The file does not belong to the grammar, or may not be written."""


class ConflictError(MorphbearError):
    """The file on disk is no longer the one that was edited."""


def _real(name: str | Path) -> Path:
    return Path(os.path.realpath(name))


def _why_read_only(name: str) -> str:
    return _BUNDLED if is_bundled(name) else _WORKBOOK if is_workbook(name) else ""


@lru_cache(maxsize=100)
def _holds_tests(path: Path, saved_at: int) -> bool:
    return path.suffix != ".tsv" or is_table(path)


def _data(name: str) -> bytes | None:
    return Path(name).read_bytes() if os.path.isfile(name) else None


def _record(name: str, beside: Sequence[str], is_test: bool) -> dict[str, Any]:
    """A file as the page lists it. Its label has its folder too, if a file `beside` it has the same name."""
    is_unique = sum(os.path.basename(other) == os.path.basename(name) for other in beside) == 1
    return {
        "name": name,
        "path": os.path.realpath(name),
        "label": Path(name).name if is_unique else "/".join(_real(name).parts[-2:]),
        "version": version_of(_data(name)),
        "read_only": bool(_why_read_only(name)),
        "why_read_only": _why_read_only(name),
        "is_test": is_test,
    }


class AllowedFiles:
    def __init__(self, grammar: Sequence[str], encoding: str | None) -> None:
        finder = GrammarFiles(Loader(encoding=encoding))
        homes = dict.fromkeys(finder.locate(name, None).parent for name in grammar or [DEFAULT_LANGUAGE])
        self.homes = [home for home in homes if not is_bundled(home)] or list(homes)
        """The folders of the files that the user named. The grammar's tests are looked for there."""
        self.home = os.path.realpath(self.homes[0])
        self._encoding = encoding
        self._named_encodings: dict[str, str] = {}
        # A file must open in its own encoding even while the grammar has a mistake and does not load.
        with suppress(GrammarError):
            finder.add(grammar)
        self.note_encodings(finder.loader.encodings, encoding)
        self._admitted: set[str] = set()
        self.opened: list[str] = []
        self._admitting = Lock()
        self._saving = Lock()

    def encoding_of(self, name: str) -> str | None:
        """The encoding that the user has named for a file, to be used if the file is not Unicode."""
        return self._named_encodings.get(os.path.realpath(name), self._encoding)

    def note_encodings(self, by_file: Mapping[str, str], of_tests: str | None) -> None:
        """Record the encodings that the grammar's `grammar.toml` files name."""
        self._named_encodings = {os.path.realpath(name): encoding for name, encoding in by_file.items()}
        self._encoding = of_tests

    def admit(self, names: Iterable[str]) -> None:
        """Allow some files.

        Their real paths are allowed too, since a later run may start in another folder.
        """
        with self._admitting:
            new = set(names) - self._admitted
            self._admitted |= {*new, *map(os.path.realpath, new)}

    def may_join(self, name: str) -> bool:
        """Whether an edit may add this file to the grammar. Without this, `include` could reveal any file."""
        if name in self._admitted:
            return True
        real = _real(name)
        is_grammar = real.suffix.lower() in {*NOTATIONS, *FOR_TAGGING, ".toml"} - _AMBIGUOUS
        return is_grammar and (self._is_at_home(real) or is_bundled(real))

    def _is_at_home(self, path: Path) -> bool:
        return any(_real(path).is_relative_to(_real(home)) for home in self.homes)

    def note_opened(self, names: Iterable[str], complete: bool) -> None:
        """Record the files that a load opened. A failed load did not reach them all, so it only adds."""
        found = [name for name in names if os.path.isfile(name)]
        self.admit(found)
        self.opened = list(dict.fromkeys(found if complete else [*self.opened, *found]))

    def tests(self) -> list[str]:
        """The test files. The list ends with a name to create for each kind of kept test that has no file."""
        paths = [
            path for kind in _TESTS for home in self.homes for path in sorted(home.glob(f"test_*{kind}"))
        ]
        found = [path for path in paths if path.is_file() and _holds_tests(path, path.stat().st_mtime_ns)]
        kinds = {path.suffix for path in found}
        found += [self.homes[0] / name for name in _NEW_TESTS if Path(name).suffix not in kinds]
        names = [str(path) for path in found if self._is_at_home(path)]
        self.admit(names)
        return names

    def require(self, name: str) -> None:
        if name not in self._admitted:
            raise ForbiddenError("that is not one of this grammar's files")

    def listing(self) -> list[dict[str, Any]]:
        tests = self.tests()
        names = [*self.opened, *tests]
        return [_record(name, names, name in tests) for name in names]

    def bundled(self, name: str) -> dict[str, Any]:
        """Allow a bundled file that the listing lacks, such as one of the English sentence grammar."""
        if not (os.path.isfile(name) and is_bundled(name) and self.may_join(name)):
            raise ForbiddenError(f"{Path(name).name} is not one of this grammar's files")
        self.admit([name])
        return _record(name, [*self.opened, name], is_test=False)

    def stamps(self, names: Iterable[str]) -> dict[str, str]:
        """For the real path of each file, a text that changes when it is saved, and is empty if it is gone.

        The grammar's folders are there too, each with a text that changes when a file comes or goes.
        """
        stamps = {
            os.path.realpath(name): " ".join(map(str, stamp(name)))
            for name in names
            if name in self._admitted
        }
        return stamps | {
            os.path.realpath(home): str(hash(frozenset(glob("*", root_dir=home)))) for home in self.homes
        }

    def read(self, name: str) -> dict[str, Any]:
        self.require(name)
        data = _data(name)
        if data and is_workbook(name):
            return {"text": workbook_text(data, name, Limits()), "version": version_of(data)}
        return {
            "text": Document.of(data or b"", name, self.encoding_of(name)).text,
            "version": version_of(data),
        }

    def save(self, name: str, text: str, version: str | None) -> str | None:
        """Write the file if it is still at `version`, and give its new version."""
        self.require(name)
        if reason := _why_read_only(name):
            raise ForbiddenError(reason)
        # A rename would replace the file whatever its own permissions say.
        if os.path.exists(name) and not os.access(name, os.W_OK):
            raise ForbiddenError("the file is read-only on disk")
        with self._saving:
            before = _data(name)
            if version_of(before) == version:
                data = Document.of(before or b"", name, self.encoding_of(name)).bytes_for(text)
                # Encoding a long file takes a moment, in which another program may have written.
                if _data(name) == before:
                    write_whole(Path(name), [data])
                    return version_of(data)
        raise ConflictError("the file has changed on disk since it was opened")
