"""The compiled walk finds what the Python one does, in the same order."""

import json
import random

import pytest
from engine.random_lexicons import WORDS, cascade, looping, native
from support import EXAMPLES, library, shared

from morphbear import Analyzer, LimitError, Limits
from morphbear.lexicon import lanes
from morphbear.testing import read_cases


@pytest.fixture
def agree(monkeypatch):
    library("morphbear.support._compiled")

    def answers(kind, paths, words):
        monkeypatch.setattr(lanes, "FASTEST", kind)
        analyzer = Analyzer.load(*paths, limits=Limits(analyses=300, work=5_000_000))
        return [
            (w, [a.to_json() for a in found], found.cut_short)
            for w in words
            for found in [analyzer._or_none(w)]
        ]

    def check(paths, words):
        plain = answers(lanes.Lane, paths, words)
        assert answers(lanes.CompiledLane, paths, words) == plain
        return sum(len(found) for _, found, _ in plain)

    return check


@pytest.mark.parametrize("notation", [native, looping, cascade])
def test_random_grammars(notation, agree, files):
    found = 0
    for seed in range(25):
        paths = files(**notation(random.Random(seed)))
        found += agree([p for p in paths if p.suffix == ".toml"] or paths, WORDS[:39] + WORDS[39::9])
    assert found > 50


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*/test_*.words")), ids=lambda path: path.parent.name)
def test_the_examples(path, agree):
    words = [word for case in read_cases(path, Analyzer.load(path.parent)) for word in case.words]
    assert agree([path.parent], words)


def test_the_stages_and_guesses_of_english(agree):
    assert (
        agree(
            [],
            ["Unfairnesses", "dog-walkers", "BLORPED", "spied", "mouseboats", "1990s", "I'd've", "xyzzying"],
        )
        > 8
    )


def test_a_real_grammar(agree):
    folder = shared("data", "apertium", "tur")
    words = [json.loads(line)["word"] for line in (folder / "expected.jsonl").read_text("utf-8").splitlines()]
    assert agree([folder / "tur.twol", folder / "tur.lexc"], words[::25]) > 500


def test_the_compiled_walk_keeps_to_the_limit_on_work(grammar):
    library("morphbear.support._compiled")
    with pytest.raises(LimitError, match="--limit work=N"):
        grammar(lexc="LEXICON Root\na Root ;\naa Root ;\n# ;", limits=Limits(work=50)).analyze("a" * 200)
