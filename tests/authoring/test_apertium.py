"""On Apertium's own YAML tests, the cases that pass and fail are those that do under HFST."""

import re

import hfst
import pytest
from support import shared

from morphbear import Analyzer
from morphbear.explaining.explanation import Explanation
from morphbear.testing import read_cases


def written(path):
    """Each test by its line, read without the reader under test."""
    lines = path.read_text("utf-8").splitlines()
    start = next(number for number, line in enumerate(lines, 1) if line.strip() == "Tests:")
    for number, line in enumerate(lines[start:], start + 1):
        gloss, _, forms = re.sub(r"(^|\s)#.*", "", line).partition(":")
        if "<" in gloss and not gloss.strip().startswith('"'):
            yield number, gloss.strip(), set(filter(None, (form.strip(" \t[]") for form in forms.split(","))))


@pytest.mark.parametrize("language", ["tur", "kaz"])
def test_the_same_cases_pass_as_under_hfst(language, compiled, monkeypatch):
    # Only the verdicts are compared, and hundreds of failures would take a minute to explain.
    monkeypatch.setattr(Analyzer, "explain", lambda self, word, lexical=None: Explanation(word))
    folder = shared("data", "apertium", language)
    paths = sorted((folder / "tests").glob("*.yaml"))
    tests = {(path.name, line): (gloss, forms) for path in paths for line, gloss, forms in written(path)}
    generated = hfst.lookup(compiled(language) / "generator.hfstol", [gloss for gloss, _ in tests.values()])
    analysed = hfst.lookup(
        compiled(language) / "analyser.hfstol", [form for _, forms in tests.values() for form in forms]
    )
    expected = {
        place: set(generated[gloss]) == forms and all(gloss in analysed[form] for form in forms)
        for place, (gloss, forms) in tests.items()
    }
    analyzer = Analyzer.load(folder / f"{language}.twol", folder / f"{language}.lexc")
    cases = {(path.name, case.origin.line): case for path in paths for case in read_cases(path, analyzer)}
    assert {place: case.run(analyzer) is None for place, case in cases.items()} == expected
    assert set(expected.values()) == {True, False}
