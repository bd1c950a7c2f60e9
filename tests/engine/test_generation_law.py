"""Every unguessed analysis generates its word again, from its gloss and from its lemma and features.

The word is in the paradigm of its lemma, too.
"""

import os
import random

import pytest
from engine.random_lexicons import WORDS, kimmo, lexc, native
from support import EXAMPLES

from morphbear import Analyzer
from morphbear.testing import read_cases

SEEDS = range(int(os.environ.get("MORPHBEAR_CASES", "25")))


def check(analyzer, words):
    """Gives the number of analyses that it tried."""
    tried, made, paradigms = 0, {}, {}
    for analysis in (a for word in words for a in analyzer.analyze(word, guess=False, seldom=True)):
        if all(entry.features is None or entry.features.generated for entry in analysis._entries):
            tried += 1
            if analysis.lemma not in paradigms:
                paradigms[analysis.lemma] = analyzer.paradigm(analysis.lemma)
            paradigm = paradigms[analysis.lemma]
            is_left_out = any(
                entry.features and entry.features.is_marked for entry in analysis._entries
            ) or any(clitic.is_in(analysis.dag) for clitic in analyzer._grammar.patr.clitics)
            assert is_left_out or paradigm.cut_short or analysis.word in [form.word for form in paradigm], (
                analysis
            )
            for request in ((analysis.gloss, None), (analysis.lemma, analysis.features)):
                if repr(request) not in made:
                    made[repr(request)] = analyzer.generate(*request)
                assert analysis.word in made[repr(request)], (
                    analysis,
                    request,
                    made[repr(request)].cut_short,
                )
    return tried


@pytest.mark.parametrize("notation", [native, lexc, kimmo])
def test_random_grammars_generate_all_that_they_analyse(notation, files):
    tried = 0
    for seed in SEEDS:
        texts = notation(random.Random(seed))
        paths = [path for path in files(**texts) if path.suffix != ".words"]
        try:
            tried += check(Analyzer.load(*paths), random.Random(seed).sample(WORDS, 120) + WORDS[:39])
        except AssertionError as error:
            error.add_note(f"seed {seed}:\n" + "\n".join(texts.values()))
            raise
    assert tried > 3 * len(SEEDS)


ONLY_FOR_ANALYSIS = {"novel.les", "cante", "trobe a faltar", "l’", "del"}
"""The spellings in `catalan-dix` that its `.acx` file or `r="LR"` allows."""
FOLDERS = sorted({path.parent for path in EXAMPLES.glob("*/test_*.words")} - {EXAMPLES / "sentence-parser"})


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_the_examples_generate_all_that_they_analyse(folder):
    analyzer = Analyzer.load(folder)
    words = [
        word
        for path in folder.glob("test_*.words")
        for case in read_cases(path, analyzer)
        for word in case.words
        if word not in ONLY_FOR_ANALYSIS
    ]
    assert check(analyzer, words)


def test_the_english_generates_all_that_it_analyses(english):
    words = (
        "went children's unfairnesses I'd've re-entered dog-walkers 21st 1990s googled rebuilt isn't wolves"
    )
    assert check(english, words.split()) > 12
