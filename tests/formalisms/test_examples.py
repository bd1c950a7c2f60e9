"""The papers' own results, and what holds of every example."""

from itertools import product

import pytest
from support import EXAMPLES, glosses, lexicals

from morphbear import Analyzer
from morphbear.testing import read_cases

NAMES = [
    "black1987",
    "bulgarian",
    "czech-adjectives",
    "english-paradigms",
    "english-tags",
    "french-compounds",
    "german-alternation",
    "german-participles",
    "tagalog",
    "turkish",
]


@pytest.mark.parametrize("name", NAMES)
def test_an_example_generates_what_it_analyses(name):
    analyzer = Analyzer.load(EXAMPLES / name)
    cases = [case for path in (EXAMPLES / name).glob("test_*.words") for case in read_cases(path, analyzer)]
    words = [word for case in cases if not case.is_starred for word in case.words]
    assert len(words) >= 4
    for word in words:
        assert analyzer.analyze(word), word
        for gloss in glosses(analyzer.analyze(word)):
            forms = analyzer.generate(gloss)
            assert word in forms, gloss
            assert all(gloss in glosses(analyzer.analyze(form)) for form in forms), gloss


@pytest.mark.parametrize("name", [*NAMES, "black1987/koskenniemi.toml"])
def test_an_example_has_no_fault_to_find(name):
    assert Analyzer.load(EXAMPLES / name).check() == []


@pytest.fixture(scope="module")
def both():
    return [Analyzer.load(EXAMPLES / "black1987" / name) for name in ("grammar.toml", "koskenniemi.toml")]


def test_blacks_two_descriptions_give_the_same_verdicts(both):
    for case in read_cases(EXAMPLES / "black1987" / "test_paper.words", both[0]):
        word, starred = case.words[0], case.is_starred
        ours, koskenniemis = (lexicals(analyzer.analyze(word)) for analyzer in both)
        assert ours == koskenniemis, word
        assert bool(ours) != starred, word


def test_blacks_two_descriptions_spell_every_stem_and_suffix_alike(both):
    lines = (EXAMPLES / "black1987" / "words.lexicon").read_text("utf-8").splitlines()
    stems, suffixes = ([line.split()[0] for line in lines if kind in line] for kind in ("Stem", "Suffix"))
    assert (len(stems), len(suffixes)) == (12, 6)
    for lexical in [*stems, *map("+".join, product(stems, suffixes))]:
        ours, koskenniemis = (set(analyzer.spell(lexical)) for analyzer in both)
        assert ours == koskenniemis != set(), lexical


@pytest.fixture(scope="module")
def czech():
    return Analyzer.load(EXAMPLES / "czech-adjectives")


def test_nejnovejsi_has_the_three_analyses_of_hajics_figure_3(czech):
    assert sorted(analysis.gloss for analysis in czech.analyze("nejnovější")) == [
        "nový+sup+masc+pl+acc",
        "nový+sup+masc+pl+nom",
        "nový+sup+masc+sg+nom",
    ]


def test_nejpodlejsi_is_synthesised_as_in_hajics_figure_2(czech):
    assert list(czech.generate("podlý+sup+masc+pl+acc")) == ["nejpodlejší"]
    assert list(czech.generate("podlý+acc+pl+masc+sup")) == ["nejpodlejší"]


def test_a_meaning_that_no_rule_uses_gives_no_form(czech):
    assert list(czech.generate("nový+neg+masc+sg+nom")) == ["nenový"]
    assert not czech.generate("podlý+neg+masc+sg+nom")


def test_the_double_plural_mark_does_not_show():
    (analysis,) = Analyzer.load(EXAMPLES / "french-compounds").analyze("sociaux-démocrates")
    assert analysis.lexical == analysis.gloss == "social-démocrate+masc+pl"
