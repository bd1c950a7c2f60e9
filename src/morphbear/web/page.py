"""The requests that the workbench's page makes. They are private to it, and may change in any release."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from secrets import token_hex
from threading import Event

from morphbear.analyzer import Analyzer
from morphbear.errors import Diagnostic, GrammarError, MorphbearError
from morphbear.integrations.replies import Json
from morphbear.parser.pairing import has_sentences, words_of
from morphbear.web import checker, sentences, views, wordtests
from morphbear.web.access import Access
from morphbear.web.columns import problem_json
from morphbear.web.documents import difference
from morphbear.web.files import AllowedFiles
from morphbear.web.mutants import MutationRun
from morphbear.web.workspace import Revision, Workspace, until_abandoned


@dataclass(frozen=True)
class Call:
    workspace: Workspace
    access: Access
    body: Json
    abandoned: Event
    """Set when the page no longer waits for the reply."""
    mutation_runs: dict[str, MutationRun]
    """The one that is in progress, if any, by its key. All calls share this."""

    def text(self, name: str) -> str:
        value = self.body.get(name)
        if not isinstance(value, str):
            raise MorphbearError(f'"{name}" must be text')
        return value

    def texts(self, name: str, default: Json | None = None) -> dict[str, str]:
        value = self.body.get(name, default)
        if not isinstance(value, dict) or not all(isinstance(text, str) for text in value.values()):
            raise MorphbearError(f'"{name}" must give a text for each name')
        return value

    def text_list(self, name: str) -> list[str]:
        value = self.body.get(name)
        if not isinstance(value, list) or not all(isinstance(text, str) for text in value):
            raise MorphbearError(f'"{name}" must be a list of texts')
        return value

    @property
    def files(self) -> AllowedFiles:
        """The allowed files, now including any for which the page shows a grant from this or an
        earlier run.
        """
        grants = self.texts("grants", {})
        self.workspace.files.admit([path for path in grants if self.access.has_granted(path, grants[path])])
        return self.workspace.files

    @property
    def revision(self) -> Revision:
        return self.workspace.revision(self.text("revision"))


def edit(call: Call) -> Json:
    """Load the grammar with the page's unsaved texts. If it fails to load, the reply's revision is None."""
    drafts, files = call.texts("drafts"), call.files
    # These are taken first, so that `watch` notices a file that is saved during the load.
    stamps = files.stamps([*call.texts("grants", {}), *files.opened, *files.tests()])
    try:
        revision = call.workspace.revise(drafts)
    except GrammarError as error:
        reply: Json = {"revision": None}
        problems = [Diagnostic(error.origin, error.cause, "error")]
    else:
        reply = {
            "revision": revision.key,
            "grammar_version": str(hash(tuple(revision.analyzer.files.items()))),
            "only_spells": views.only_spells(words_of(revision.analyzer)),
            "has_sentences": has_sentences(revision.analyzer),
        }
        problems = revision.analyzer.warnings
    return reply | {
        "home": files.home,
        "title": os.path.basename(files.home),
        "page_key": call.access.page_key,
        "files": [_with_grant(call, file) for file in files.listing()],
        "stamps": files.stamps(files.opened) | stamps,
        "problems": list(map(problem_json, problems)),
    }


def _with_grant(call: Call, file: Json) -> Json:
    return file | {"grant": call.access.grant(file["path"])}


def watch(call: Call) -> Json:
    """The page asks this regularly, to learn whether another program has changed its files."""
    return {"stamps": call.files.stamps(call.texts("grants", {}))}


def bundled(call: Call) -> Json:
    return _with_grant(call, call.files.bundled(call.text("name")))


def read(call: Call) -> Json:
    return call.files.read(call.text("name"))


def save(call: Call) -> Json:
    version = None if call.body.get("version") is None else call.text("version")
    return {"version": call.files.save(call.text("name"), call.text("text"), version)}


def compare(call: Call) -> Json:
    """The file as it is on disk, and how the page's text differs from it."""
    disk = call.files.read(call.text("name"))
    return disk | {"difference": difference(disk["text"], call.text("text"))}


def samples(call: Call) -> Json:
    return {"words": wordtests.sample_words(call.revision, call.workspace.files.tests())}


def answers(call: Call) -> Json:
    words, analyzer = call.text_list("words"), call.revision.analyzer
    return {"answers": [_answer(analyzer, word) for word in until_abandoned(words, call.abandoned)]}


def _answer(analyzer: Analyzer, item: str) -> Json:
    parses = sentences.as_sentence(analyzer, item)
    if parses is None:
        return views.answer(words_of(analyzer), item)
    answer = sentences.answer(parses)
    if sentences.is_word(analyzer, item):
        answer["labels"] += views.answer(words_of(analyzer), item)["labels"]
    return answer


def detail(call: Call) -> Json:
    analyzer, item = call.revision.analyzer, call.text("word")
    parses = sentences.as_sentence(analyzer, item)
    of_word = views.detail(words_of(analyzer), item) if sentences.is_word(analyzer, item) else {}
    return of_word | {"sentence": None if parses is None else sentences.detail(parses)}


def suggest(call: Call) -> Json:
    grammar = call.workspace.for_suggestions(words_of(call.revision.analyzer)._grammar)
    return views.suggestions(grammar, call.text("word"))


def paradigm(call: Call) -> Json:
    return views.paradigm(words_of(call.revision.analyzer), call.text_list("lemmas") or [""])


def keep(call: Call) -> Json:
    """The test lines that record an item's answer, the kind of file for them, and the lines they replace."""
    revision, item = call.revision, call.text("word")
    analyzer = revision.analyzer
    parses = None if call.body.get("as_word") else sentences.as_sentence(analyzer, item)
    if parses is not None:
        lines, extension = [sentences.line_to_keep(parses, item)], ".sentences"
    elif words_of(analyzer) is analyzer:
        lines, extension = wordtests.lines_to_keep(analyzer, item), ".words"
    else:
        raise MorphbearError("this word comes from the morphology, so keep its test beside that")
    names = [name for name in call.workspace.files.tests() if name.endswith(extension)]
    return {"lines": lines, "extension": extension, "replaced": wordtests.contradicted(revision, names, item)}


def tests(call: Call) -> Json:
    return wordtests.run_tests(call.revision, call.workspace.files.tests(), call.abandoned)


def check(call: Call) -> Json:
    return {"problems": checker.findings(call.revision.analyzer, call.abandoned)}


def mutate(call: Call) -> Json:
    """Begin a run of mutation testing, in place of any other. `mutants` then takes it forward."""
    revision, key = call.revision, token_hex(8)
    cases, problems = wordtests.cases_in(revision, call.workspace.files.tests())
    for problem in (problem for problem in problems if problem.severity == "error"):
        raise MorphbearError(f"{os.path.basename(problem.origin.file)} has an error; correct that first")
    run = MutationRun(revision.analyzer, cases, call.text("first_file"))
    call.mutation_runs.clear()
    call.mutation_runs[key] = run
    return {"run": key}


def mutants(call: Call) -> Json:
    run = call.mutation_runs.get(call.text("run"))
    if run is None:
        raise MorphbearError("another tab has begun a run, or the server was restarted")
    return run.advance(call.abandoned)


_ON_FILES = (edit, watch, bundled, read, save, compare)
_ON_WORDS = (samples, answers, detail, suggest, paradigm, keep)
_ON_GRAMMAR = (tests, check, mutate, mutants)
CALLS: dict[str, Callable[[Call], Json]] = {
    call.__name__: call for call in (*_ON_FILES, *_ON_WORDS, *_ON_GRAMMAR)
}
