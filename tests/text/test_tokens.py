"""The tokeniser that all commands share. A listed word is whole, as hfst-proc has it."""

import pytest
from support import json_lines

from morphbear import Analyzer

LEXC = """Multichar_Symbols %<n%> %<qst%>
LEXICON Root
sun%<n%>:sun # ; sun% set%<n%>:sun% set # ; km%/h%<n%>:km%/h # ; NATO%<n%>:NATO%:n # ;
sun%<n%>%+mi%<qst%>:sun% mi # ;
"""


def words(analyzer, text):
    return [token.word for token in analyzer.analyze_text(text)]


def test_a_listed_word_stays_whole_whatever_is_in_it(grammar):
    text = "sun set, km/h NATO:n km/s sun settles"
    expected = ["sun set", ",", "km/h", "NATO:n", "km", "/", "s", "sun", "settles"]
    analyzer = grammar(lexc=LEXC)
    assert words(analyzer, text) == expected
    assert [word.form for word in analyzer.tag(text)[0]] == expected


def test_coverage_counts_a_listed_word_once(run, files):
    out = run("coverage", "-q", "-g", *files(lexc=LEXC), "--format", "json", stdin="sun set km/h NATO:n")[1]
    assert json_lines(out)[0]["tokens"]["total"] == 3


def test_a_clitic_that_is_written_apart_is_its_own_token(files):
    assert words(Analyzer.load(*files(lexc=LEXC), "apertium-tags"), "sun mi") == ["sun", "mi"]


def test_with_a_tag_file_a_listed_word_is_whole_with_a_capital_too(files):
    (word,) = Analyzer.load(*files(lexc=LEXC), "apertium-tags").tag("Km/h")[0]
    assert word.lemma == "km/h"


def test_a_grammar_may_keep_its_phrases_out_of_running_text(files):
    _, manifest = files(lexc=LEXC, toml='files = ["g.lexc"]\nphrases = false')
    assert words(Analyzer.load(manifest), "sun set km/h") == ["sun", "set", "km/h"]


@pytest.mark.parametrize(
    "tokens",
    [
        "Prof. Lee of Acme Inc. has a Ph.D. from St. Ives",
        "John F. Kennedy :-)",
        "I don´t know 'em",
        "👩‍👩‍👧 👍🏽 ❤️ 🇫🇷",
    ],
)
def test_english_keeps_abbreviations_initials_and_emoji_whole(english, tokens):
    assert words(english, tokens) == tokens.split()


def test_a_quotation_mark_is_no_part_of_a_word(english):
    assert words(english, "'cause and effect'") == ["'", "cause", "and", "effect", "'"]


def test_emoji_are_cut_from_each_other(english):
    assert words(english, "ok👍🏽🇫🇷🇩🇪") == ["ok", "👍🏽", "🇫🇷", "🇩🇪"]
