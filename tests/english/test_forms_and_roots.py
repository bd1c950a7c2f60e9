"""The forms that English speakers use, and the parts that they see in a word."""

import subprocess
import sys

import pytest
from support import json_lines, shared


@pytest.mark.parametrize(
    ("lemma", "tag", "first"),
    [
        *[("shelf", "NNS", "shelves"), ("echo", "NNS", "echoes"), ("crisis", "NNS", "crises")],
        *[("vertebra", "NNS", "vertebrae"), ("proof", "NNS", "proofs"), ("museum", "NNS", "museums")],
        *[("Chinese", "NNS", "Chinese"), ("headquarters", "NNS", "headquarters")],
        *[("mother-in-law", "NNS", "mothers-in-law"), ("break-in", "NNS", "break-ins")],
        *[("post office", "NNS", "post offices"), ("take off", "VBD", "took off")],
        *[("GO", "VBD", "WENT"), ("MOUSE", "NNS", "MICE"), ("CD", "NNS", "CDs")],
    ],
)
def test_the_usual_form_comes_first(english, lemma, tag, first):
    assert english.generate(lemma, tag)[0] == first


def test_each_sample_has_its_first_form(english):
    lines = shared("data", "english", "first-forms.tsv").read_text("utf-8").splitlines()
    for lemma, tag, first in (line.split("\t") for line in lines):
        assert english.generate(lemma, tag)[0] == first


@pytest.mark.parametrize("word", ["stimuluses", "alumnuses", "stonoven", "childs"])
def test_a_form_that_no_one_writes_is_only_guessed(english, word):
    assert english.analyze(word, guess=False) == []


@pytest.mark.parametrize(
    ("word", "lemma"),
    [
        *[("bacteria", "bacterium"), ("algae", "alga"), ("dice", "die"), ("people", "person")],
        *[("sweatiest", "sweaty"), ("dicier", "dicey")],
        *[("goin'", "go"), ("'cause", "because"), ("stoneoven", "stoneoven"), ("cruxes", "crux")],
    ],
)
def test_a_word_is_linked_to_what_it_stands_for(english, word, lemma):
    assert lemma in [analysis.lemma for analysis in english.analyze(word, guess=False)]


def test_a_form_of_a_guessed_stem_is_marked(english):
    assert english.generate("went", "VBD").guessed
    assert english.generate("went", "VBD", guess=False) == []


def test_a_capital_inside_a_sentence_puts_the_name_first(english):
    tokens = english.analyze_text("We met Bill and Mark.")
    assert [token.analyses[0].lemma for token in tokens[2:5:2]] == ["Bill", "Mark"]


def test_an_unlisted_name_is_not_only_a_chance_compound(english):
    name = english.analyze_text("We met Cartsand.")[2].analyses[0]
    assert (name.lemma, name.guessed, name.readings[0]["upos"]) == ("Cartsand", True, "PROPN")
    assert {a.lexical for a in english.analyze("Cartsand", guess=False)} == {"cart+sand"}
    assert "PROPN" not in {analysis.readings[0]["upos"] for analysis in english.analyze("cartsand")}


@pytest.mark.parametrize(
    "lexical",
    [
        *["dark+ness", "re+build", "snow+man", "nation+al+ize+ation", "im+possible", "mega+phone+ist"],
        *["break+able", "social+ist", "wild+fire", "un+answer+ed", "eigen+space", "perma+frozen"],
        *["corner", "sister", "blorp+ness", "non+blorp+ness"],
    ],
)
def test_a_word_shows_its_morphemes(english, lexical):
    word = {"nation+al+ize+ation": "nationalization", "mega+phone+ist": "megaphonist"}.get(lexical)
    assert english.analyze(word or lexical.replace("+", ""))[0].lexical == lexical


@pytest.mark.parametrize(("word", "lexical"), [("zorfiness", "zorfy+ness"), ("blorbitted", "blorbit+ed")])
def test_a_guessed_stem_has_its_own_spelling(english, word, lexical):
    assert english.analyze(word)[0].lexical == lexical


def test_a_guessed_verb_is_not_cut_as_a_noun(english):
    assert english.analyze("blorpnessed")[0].lexical == "blorpness+ed"
    assert english.analyze("blorpness")[0].lexical == "blorp+ness"


@pytest.mark.parametrize(
    "word",
    [
        *["Declan", "hostage", "rampage", "army", "margarine", "mushroom", "skolter"],
        *["brother", "butter", "country", "letter", "begin", "flower", "petty"],
    ],
)
def test_a_word_that_only_looks_complex_stays_whole(english, word):
    assert english.analyze(word)[0].lexical == word


def test_the_cuts_hold_what_the_manual_says_of_them():
    command = [shared("tools", "score_segments.py"), shared("data", "english", "segments-dev.tsv")]
    done = subprocess.run(
        [sys.executable, *command, "--command", f"{sys.executable} -m morphbear"],
        capture_output=True,
        check=True,
    )
    (figures,) = json_lines(done.stdout.splitlines()[-1])
    assert figures["f1"] >= 80 and figures["kept_whole"] >= 93, figures
