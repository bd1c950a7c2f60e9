"""The examples in the manual give what it says they do."""

import doctest
import re
import shlex

import pytest
from support import ROOT

PAGES = [ROOT / "README.md", ROOT / "examples" / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
OWN_TEST = ("tutorial.md", "test-word-formation.md")


def blocks(language):
    return [
        pytest.param(block, id=f"{page.relative_to(ROOT)}:{number}")
        for page in PAGES
        if page.name not in OWN_TEST
        for number, block in enumerate(
            re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S), 1
        )
    ]


@pytest.mark.parametrize("block", blocks("console"))
def test_a_command_prints_what_is_shown(block, run, monkeypatch):
    monkeypatch.chdir(ROOT)
    for example in re.split(r"^\$ ", block, flags=re.M)[1:]:
        command, *shown = example.rstrip("\n").split("\n")
        program, *arguments = shlex.split(command)
        assert program == "morphbear"
        _, out, err = run(*arguments)
        # Within a line, dots stand for a folder or a line number.
        pattern = "".join(
            r"(.*\n)*" if line == "..." else r"\S*".join(map(re.escape, line.rstrip().split("..."))) + r" *\n"
            for line in shown
        )
        assert any(re.fullmatch(pattern + r"\n*", text) for text in (out, err + out, out + err)), err + out


@pytest.mark.parametrize("block", blocks("pycon"))
def test_python_gives_what_is_shown(block, monkeypatch):
    monkeypatch.chdir(ROOT)
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(block, {}, "manual", None, 0))
    assert result.attempted and not result.failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    text = re.sub(r"```.*?```|`[^`\n]*`", "code", page.read_text("utf-8"), flags=re.S)
    targets = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []
