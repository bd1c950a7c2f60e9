"""The handlers for the editor's requests and notifications about documents.

All state is kept on the event loop, and work on a grammar is done in threads.
"""

import asyncio
import os
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from threading import Event
from typing import Any
from unicodedata import normalize

from lsprotocol import types

from morphbear.editor.connection import Connection, file_of
from morphbear.editor.names import Names
from morphbear.editor.places import Span, Texts, begun, name_at
from morphbear.editor.project import Finding, Project, findings_of
from morphbear.editor.projects import Projects
from morphbear.errors import Diagnostic, MorphbearError
from morphbear.grammar import Recipe
from morphbear.web.columns import decomposed
from morphbear.web.workspace import Revision

_PAUSE_SECONDS = 0.15
_POLL_SECONDS = 1.0
_MOST_FINDINGS = 500
_SEVERITIES = {"error": types.DiagnosticSeverity.Error, "warning": types.DiagnosticSeverity.Warning}


class _Review:
    """The current findings about one grammar, by the step that found them, and the task that updates them."""

    def __init__(self) -> None:
        self.findings: dict[int, list[Finding]] = {}
        self.abandoned = Event()
        self.task: asyncio.Task[None] | None = None

    def stop(self) -> None:
        self.abandoned.set()
        if self.task:
            self.task.cancel()


class Server:
    def __init__(self, recipe: Recipe, guess: bool) -> None:
        self._lsp = Connection()
        self._projects = Projects(recipe, guess)
        self._texts = Texts({}, self._projects.encoding_of)
        self._documents: dict[str, str] = {}
        """The real path of each open document, by the URI that the editor gave it."""
        self._reviews: dict[Project, _Review] = {}
        self._published: dict[str, list[types.Diagnostic]] = {}
        self._handle(types.TEXT_DOCUMENT_DID_OPEN, self._opened)
        self._handle(types.TEXT_DOCUMENT_DID_SAVE, self._saved)
        self._handle(types.TEXT_DOCUMENT_DID_CHANGE, self._changed)
        self._handle(types.TEXT_DOCUMENT_DID_CLOSE, self._closed)
        self._handle(types.TEXT_DOCUMENT_DEFINITION, self._definition)
        self._handle(types.TEXT_DOCUMENT_REFERENCES, self._references)
        self._handle(types.TEXT_DOCUMENT_COMPLETION, self._completion)
        self._handle(types.TEXT_DOCUMENT_HOVER, self._hover)
        self._handle(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, self._symbols)
        self._lsp.feature(types.SHUTDOWN)(lambda params: self._stop())

    def run(self) -> int:
        return self._lsp.run()

    def _stop(self) -> None:
        for review in self._reviews.values():
            review.stop()

    def _handle(self, method: str, handler: Callable[[str, Any], Any]) -> None:
        """Register a handler, which is passed its document's real path.

        Documents that are not files are ignored.
        """

        def notice(params: Any) -> None:
            if file := file_of(params.text_document.uri):
                handler(file, params)

        async def request(params: Any) -> Any:
            return await handler(file, params) if (file := file_of(params.text_document.uri)) else None

        self._lsp.feature(method)(request if asyncio.iscoroutinefunction(handler) else notice)

    def _take(self, file: str, uri: str) -> None:
        self._documents[uri] = file
        text = self._lsp.workspace.get_text_document(uri).source
        self._texts = Texts(self._texts.open | {file: text}, self._projects.encoding_of)

    def _opened(self, file: str, params: Any) -> None:
        """Opening or saving a manifest reassigns every open file, since any may now be in another grammar."""
        self._take(file, params.text_document.uri)
        self._published.pop(params.text_document.uri, None)
        for other in self._texts.open if file.endswith(".toml") else [file]:
            self._projects.assign(other, self._texts)
        self._renew(file)

    def _saved(self, file: str, params: Any) -> None:
        if params.text_document.uri in self._documents:
            self._opened(file, params)

    def _changed(self, file: str, params: Any) -> None:
        self._take(file, params.text_document.uri)
        self._renew(file)

    def _closed(self, file: str, params: Any) -> None:
        """A file can be open under two URIs, as through a symbolic link."""
        self._documents.pop(params.text_document.uri, None)
        if file in self._documents.values():
            self._take(file, self._uris(file)[0])
        else:
            others = {other: text for other, text in self._texts.open.items() if other != file}
            self._texts = Texts(others, self._projects.encoding_of)
            self._projects.close(file)
        self._renew(file)

    def _renew(self, file: str) -> None:
        for project in self._reviews.keys() - set(self._projects):
            self._reviews.pop(project).stop()
            self._publish()
        for project in self._projects:
            is_touched = file in project.documents or file in project.files or file in project.test_files()
            if is_touched or project not in self._reviews:
                review = self._reviews.setdefault(project, _Review())
                review.stop()
                review.abandoned = Event()
                review.task = asyncio.create_task(self._review(project, review, review.abandoned))

    async def _review(self, project: Project, review: _Review, abandoned: Event) -> None:
        """Load and check a grammar, and again whenever another program saves a file.

        The next edit cancels it.
        """
        try:
            await asyncio.sleep(_PAUSE_SECONDS)
            while True:
                stamps, texts = project.workspace.stamps(), self._texts
                result = await asyncio.to_thread(project.load, texts)
                if isinstance(result, Diagnostic):
                    review.findings = {0: findings_of([result], texts)}
                else:
                    review.findings[0] = findings_of(result.analyzer.warnings, texts)
                self._publish()
                for step, work in enumerate(project.reviews, 1):
                    if isinstance(result, Revision):
                        review.findings[step] = await asyncio.to_thread(work, result, texts, abandoned)
                        self._publish()
                while project.workspace.stamps() == stamps:
                    await asyncio.sleep(_POLL_SECONDS)
                self._texts = Texts(self._texts.open, self._projects.encoding_of)
        except Exception as error:
            self._lsp.window_show_message(
                types.ShowMessageParams(types.MessageType.Error, f"morphbear: {error!r}")
            )
        finally:
            abandoned.set()

    def _publish(self) -> None:
        """Send the findings that changed.

        Those of an earlier revision follow their lines until they are redone.
        """
        every = [f for review in self._reviews.values() for found in review.findings.values() for f in found]
        by_file: dict[str, list[types.Diagnostic]] = {file: [] for file in self._texts.open}
        for span, severity, message in dict.fromkeys(every):
            found = by_file.setdefault(span.file, [])
            if len(found) < _MOST_FINDINGS and (moved := self._texts.moved(span)):
                found.append(
                    types.Diagnostic(self._range(moved), message, _SEVERITIES[severity], source="morphbear")
                )
        by_uri = {uri: found for file, found in by_file.items() for uri in self._uris(file)}
        for uri in self._published | by_uri:
            if self._published.get(uri) != (found := by_uri.get(uri, [])):
                self._published[uri] = found
                self._lsp.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, found))

    def _uris(self, file: str) -> list[str]:
        return [uri for uri, path in self._documents.items() if path == file] or [Path(file).as_uri()]

    def _location(self, span: Span) -> types.Location:
        return types.Location(self._uris(span.file)[0], self._range(span))

    def _range(self, span: Span) -> types.Range:
        return types.Range(
            *(types.Position(span.line, self._lsp.units(span.text[:at])) for at in (span.start, span.end))
        )

    def _cursor(self, file: str, position: types.Position) -> Span:
        text, column, left = self._texts.line(file, position.line), 0, position.character
        while column < len(text) and left > 0:
            column, left = column + 1, left - self._lsp.units(text[column])
        return Span(file, position.line, column, column, text)

    async def _names(self, file: str, at_once: bool = False) -> Names | None:
        project = self._projects.of(file)
        if project and not (at_once and project.names):
            await asyncio.to_thread(project.load, self._texts)
        return project.names if project else None

    async def _definition(self, file: str, params: types.DefinitionParams) -> list[types.Location]:
        cursor = self._cursor(file, params.position)
        if (names := await self._names(file)) is None:
            return []
        spans = [names.place(name, self._texts) for name in names.at(file, cursor.text, cursor.start)]
        return list(map(self._location, spans))

    async def _references(self, file: str, params: types.ReferenceParams) -> list[types.Location]:
        cursor, names = self._cursor(file, params.position), await self._names(file)
        project, texts = self._projects.of(file), self._texts
        definitions = names.at(file, cursor.text, cursor.start) if names else []
        if not (project and names and definitions):
            return []
        files = dict.fromkeys([*project.files, *map(os.path.realpath, project.test_files())])
        uses = await asyncio.to_thread(list, names.uses(definitions, files, texts))
        declared = [names.place(name, texts) for name in definitions]
        spans = declared * params.context.include_declaration + [use for use in uses if use not in declared]
        return list(map(self._location, spans))

    async def _completion(self, file: str, params: types.CompletionParams) -> list[types.CompletionItem]:
        cursor, names = self._cursor(file, params.position), await self._names(file, at_once=True)
        return [
            types.CompletionItem(
                name,
                kind=types.CompletionItemKind.Reference,
                detail=kind,
                filter_text=_as_begun(name, cursor.text[start : cursor.start]),
                text_edit=types.TextEdit(self._range(cursor._replace(start=start)), name),
            )
            for name, kind in (names.completions(cursor.text[: cursor.start]) if names else {}).items()
            if (start := begun(cursor.text, cursor.start, name)) is not None
        ]

    async def _symbols(self, file: str, params: types.DocumentSymbolParams) -> list[types.SymbolInformation]:
        if (names := await self._names(file)) is None:
            return []
        spans = sorted((names.place(name, self._texts), name.name, name.kind) for name in names.in_file(file))
        return [
            types.SymbolInformation(
                types.Location(params.text_document.uri, self._range(span)),
                name,
                types.SymbolKind.Constant,
                container_name=kind,
            )
            for span, name, kind in spans
        ]

    async def _hover(self, file: str, params: types.HoverParams) -> types.Hover | None:
        project, cursor = self._projects.of(file), self._cursor(file, params.position)
        lines = await asyncio.to_thread(_hover_lines, project, cursor, self._texts) if project else []
        able = self._lsp.client_capabilities.text_document
        formats = able.hover.content_format if able and able.hover else None
        return types.Hover(_marked_up("\n".join(lines), formats or ())) if lines else None


def _marked_up(text: str, formats: Iterable[str]) -> types.MarkupContent:
    """Hover text in the client's preferred format, or as plain text if it names no known one."""
    if next((kind for kind in formats if kind in list(types.MarkupKind)), None) != types.MarkupKind.Markdown:
        return types.MarkupContent(types.MarkupKind.PlainText, text)
    fence = max(["```", *re.findall("`+", text)], key=len) + "`"
    return types.MarkupContent(types.MarkupKind.Markdown, f"{fence}text\n{text}\n{fence}")


def _as_begun(name: str, typed: str) -> str | None:
    """The text by which an editor should filter a completion,
    if the name was typed in another normal form.
    """
    if name.casefold().startswith(typed.casefold()):
        return None
    return typed + normalize("NFC", decomposed(name)[len(decomposed(typed)) :])


def _hover_lines(project: Project, cursor: Span, texts: Texts) -> list[str]:
    """The hover text.

    On a test's line, prefer the word under the cursor, then a name, then the test's word.
    """
    result, names = project.load(texts), project.names
    if names is None:
        return []
    words = project.words_at(result, cursor.file, cursor.line) if isinstance(result, Revision) else []
    word = name_at(cursor.text, cursor.start, words)
    named = [] if word else names.at(cursor.file, cursor.text, cursor.start)
    if words and not named:
        with suppress(MorphbearError):
            return names.of_word(word[0] if word else words[0])
    said = [line for name in named for line in names.about(name)]
    return said or names.rule_around(cursor.file, cursor.line, texts)
