"""The grammars in `formats` are frozen. Every release must open them as they are, so add and never edit."""

from pathlib import Path

import pytest

from morphbear import Analyzer


@pytest.mark.parametrize(
    "folder", sorted((Path(__file__).parent / "formats").iterdir()), ids=lambda p: p.name
)
def test_a_stored_grammar_opens_whole(folder, run):
    assert Analyzer.load(folder).warnings == []
    lines = [line for path in folder.glob("test_g.*") for line in path.read_text("utf-8").splitlines()]
    tests = [line for line in lines if line[0] != "%"]
    status, out, _ = run("test", folder)
    assert status == 0 and f"{len(tests)} passed" in out


def test_a_lexicon_may_use_each_template_that_the_english_has_had(files):
    lexicon = (
        "umble DeadNoun [from: noun] @1\nozz DeadVerb [from: noun] @1\nesk DeadAdj [from: noun] @1\n"
        "kwa DeadPrefix -doubling @1\nguess /zz[a-z]+k/ Unknown [as: noun] @1\n"
    )
    english = Analyzer.load("english", *files(lexicon=lexicon))
    assert english.warnings == []
    for lexical in ("garden+umble", "kwa+table", "zzwik+ness"):
        assert lexical in [analysis.lexical for analysis in english.analyze(lexical.replace("+", ""))]
