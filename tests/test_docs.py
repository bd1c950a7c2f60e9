"""The manual's examples run, its links lead somewhere, and its reference is complete.

The blocks of a page run in order, in a folder that holds a copy of `examples`, as they would for a reader
who starts in a fresh clone. docs/contributing.md says how each kind of block is run.
"""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sysconfig
from dataclasses import fields
from importlib import import_module
from pathlib import Path

import pytest
from promises.interface import commands, python
from support import EXAMPLES, ROOT, library, needs

from morphbear import Limits
from morphbear.explaining.explanation import Kind
from morphbear.grammar import SentenceSettings, SuggestSettings
from morphbear.notations.manifest import Manifest
from morphbear.notations.readers import NOTATIONS

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", EXAMPLES / "README.md", *sorted(DOCS.rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.M | re.S)
FILE_NAME = re.compile(r"[%!#;] ([\w/-]+\.\w+)\n")
RUN_UNTIL_STOPPED = {"serve", "lsp"}
TAKE_INTERNAL_OBJECTS = {"Place.of"}


def name_of(page):
    return str(page.relative_to(ROOT))


def text_of(*parts):
    return DOCS.joinpath(*parts).read_text("utf-8")


# ---- The examples


def steps(page):
    """Each step as its kind, its text, and the file's name or the output that is shown."""
    is_guide = page.name == "tutorial.md" or page.parent.name == "guides"
    for language, block in BLOCK.findall(page.read_text("utf-8")):
        if language == "console":
            for example in re.split(r"^\$ ", block, flags=re.M)[1:]:
                yield "command", *example.split("\n", 1)
        elif language == "pycon":
            yield "python", block, ""
        elif language == "sh" and is_guide:
            yield "command", block, ""
        elif named := FILE_NAME.match(block):
            yield "file", block, named[1]


def in_a_shell(command):
    """What it prints. A `cd` in it holds for the steps that follow."""
    needs(*re.findall(r"(?:^|\| )(hfst-[\w-]+|foma) ", command))
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    done = subprocess.run(
        ["sh", "-c", f"exec 3>&2 2>&1\n{command}\npwd >&3"],
        env=os.environ | {"PATH": path, "PYTHONUNBUFFERED": "1"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        timeout=300,
    )
    os.chdir(done.stderr.rstrip("\n"))
    return done.stdout


def outputs(command, run):
    """What a terminal may show. A plain call of morphbear runs in this process, which is far quicker."""
    if not command.startswith("morphbear ") or re.search(
        r"[\n|<>&;*$]", re.sub(r"\".*?\"|'.*?'", "", command)
    ):
        return [in_a_shell(command)]
    _, out, err = run(*shlex.split(command)[1:])
    return [out + err, err + out]


def fits(shown, printed):
    """A line of three dots stands for any lines. Within a line, they stand for a folder or a number."""
    pattern = "".join(
        r"(.*\n)*" if line == "..." else r"\S*".join(map(re.escape, line.rstrip().split("..."))) + r"[ \t]*\n"
        for line in shown.splitlines()
    )
    return re.fullmatch(pattern + r"\n*", printed.removeprefix("\ufeff").replace("\r\n", "\n")) is not None


def run_python(block, names):
    for extra in re.findall(r"(?:import|from) (nltk|spacy|dask)\b", block):
        library(extra)
    examples, report = doctest.DocTestParser().get_doctest(block, names, "manual", None, 0), []
    result = doctest.DocTestRunner().run(examples, out=report.append, clear_globs=False)
    names |= examples.globs
    assert result.attempted and not result.failed, "".join(report)


def write_file(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, "utf-8")


@pytest.mark.parametrize("page", [page for page in PAGES if any(steps(page))], ids=name_of)
def test_a_reader_who_follows_the_page_gets_what_it_shows(page, run, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, text, shown in steps(page):
        if kind == "file":
            write_file(shown, text)
        elif kind == "python":
            run_python(text, names)
        else:
            printed = outputs(text, run)
            assert any(fits(shown, output) for output in printed), f"$ {text}\n{printed[0]}"


# ---- The links


def links(page):
    """Each as the file that it leads to, and the anchor."""
    text = re.sub(r"`[^`\n]*`", "code", BLOCK.sub("", page.read_text("utf-8")))
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", text):
        yield (page.parent / target).resolve() if target else page, anchor


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text("utf-8")), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CHANGELOG.md"], ids=name_of)
def test_links_lead_to_a_file_and_a_heading(page):
    assert [
        f"{target}#{anchor}"
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ] == []


def test_the_readme_lists_every_page():
    assert set(PAGES[1:]) - {target for target, _ in links(ROOT / "README.md")} == set()


# ---- The reference is complete


def sections(text):
    """The text under each heading of the second or third level, by its title."""
    _, *parts = re.split(r"^###? `?(.*?)`?$", text, flags=re.M)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def code(text):
    """The names and options that are set as code."""
    shown = re.findall(r"`([^`\n]+)`", BLOCK.sub("", text)) + [block for _, block in BLOCK.findall(text)]
    return set(re.findall(r"[\w-]+", " ".join(shown)))


def test_each_command_has_a_section_with_its_arguments_options_and_formats():
    described = sections(text_of("reference", "commands.md"))
    common, missing = code(described["Common options"]), []
    for fact in commands():
        _, command, *names = fact.split()
        if command not in described or not set(names) <= code(described[command]) | common:
            missing.append(fact)
    assert missing == []


def test_each_command_that_ends_by_itself_has_an_example():
    described = sections(text_of("reference", "commands.md"))
    names = {fact.split()[1] for fact in commands()} - RUN_UNTIL_STOPPED
    assert [name for name in names if not re.search(rf"^\$ .*morphbear {name} ", described[name], re.M)] == []


def public_names():
    """Each as its class or function, then any member, then any parameter."""
    library("nltk"), library("dask"), library("spacy")
    for fact in python():
        path, _, parameter = fact.partition("(")
        names = re.sub(r"^morphbear\.(testing\.|integrations\.\w+\.)?", "", path)
        if names not in TAKE_INTERNAL_OBJECTS:
            yield [*names.split("."), *(name for name in re.findall(r"^\w+", parameter) if name != "self")]
    for module in ("nltk", "dask", "spacy"):
        yield from ([name] for name in import_module(f"morphbear.integrations.{module}").__all__)


def python_reference():
    return sections(text_of("reference", "python.md")) | sections(text_of("reference", "integrations.md"))


def test_each_public_name_is_described_with_its_members_and_parameters():
    described, missing = python_reference(), []
    for owner, *members in public_names():
        own = [text for title, text in described.items() if owner in re.findall(r"\w+", title)]
        wanted = set(members) if own else {owner, *members}
        if not wanted <= code("".join(own or described.values())):
            missing.append([owner, *members])
    assert missing == []


def test_each_section_of_the_python_reference_has_an_example():
    assert [title for title, text in python_reference().items() if text.strip() and ">>> " not in text] == []


def test_each_method_of_an_analyser_or_a_parser_is_used_in_an_example():
    examples = "\n".join(re.findall(r"^>>> .*", text_of("reference", "python.md"), re.M))
    members = {names[1] for names in public_names() if names[0] in ("Analyzer", "Parser") and names[1:]}
    assert [member for member in members if not re.search(rf"\.{member}\b", examples)] == []


@pytest.mark.parametrize(
    ("names", "page"),
    [
        ({extension[1:] for extension in NOTATIONS}, "reference/commands.md"),
        ({field.name for field in fields(Manifest)} - {"source", "direction"}, "notations/grammar-toml.md"),
        (set(SentenceSettings._fields), "notations/sentences.md"),
        (set(SuggestSettings._fields), "reference/suggestions.md"),
        ({field.name for field in fields(Limits)}, "reference/limits.md"),
        (set(map(str, Kind)), "reference/debugging.md"),
    ],
    ids=["extensions", "settings", "sentence settings", "suggestion settings", "limits", "kinds of reason"],
)
def test_a_table_of_the_reference_is_complete(names, page):
    assert names - code(text_of(page)) == set()


def test_each_notation_has_an_example_that_runs():
    pages = sorted((DOCS / "notations").glob("*.md"))
    assert [page.name for page in pages if not any(kind == "command" for kind, _, _ in steps(page))] == []


def test_no_page_for_users_sends_them_to_the_source():
    pages = [page for page in PAGES if page.parent.name in ("guides", "notations", "reference")]
    assert [page.name for page in pages if "src/" in page.read_text("utf-8")] == []
