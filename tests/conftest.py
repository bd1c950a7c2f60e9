import io
import os
from contextlib import suppress

import hfst
import pytest
from support import EXAMPLES, needs, shared

from morphbear import Analyzer
from morphbear.cli import main


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """CI has everything that a test could need, so a skip there is a failure."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def english():
    return Analyzer.load()


@pytest.fixture(scope="session")
def bear():
    return Analyzer.load(EXAMPLES / "bear1986")


@pytest.fixture
def files(tmp_path):
    """files(rules="...", lexicon="...") writes g.rules and g.lexicon, and gives their paths."""

    def write(**texts):
        for extension, text in texts.items():
            (tmp_path / f"g.{extension}").write_text(text, "utf-8")
        return [tmp_path / f"g.{extension}" for extension in texts]

    return write


@pytest.fixture
def grammar(files):
    """grammar(rules="...", lexicon="...") loads those files."""
    return lambda limits=None, resolve=False, **texts: Analyzer.load(
        *files(**texts), limits=limits, resolve=resolve
    )


@pytest.fixture
def run(capsys, monkeypatch):
    """run("analyze", "word", stdin=b"...") calls the command, and gives its status, output and errors."""

    def call(*arguments, stdin=b""):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return call


@pytest.fixture(scope="session")
def compiled(tmp_path_factory):
    """compiled("tur") is the folder in which HFST has built that Apertium grammar, both ways."""
    # The workers of one run share the folder above their own.
    home = tmp_path_factory.getbasetemp()
    home = home.parent if "PYTEST_XDIST_WORKER" in os.environ else home

    def build(language):
        needs("hfst-twolc")
        if not (home / language).exists():
            source, folder = shared("data", "apertium", language), tmp_path_factory.mktemp(language)
            hfst.build(folder, source / f"{language}.lexc", source / f"{language}.twol")
            hfst.generator(folder)
            with suppress(OSError):
                folder.rename(home / language)
        return home / language

    return build
