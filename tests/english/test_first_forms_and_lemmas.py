"""Which form is generated first, which lemma is found first, and what is no word at all."""

import pytest
from support import json_lines

from morphbear import Analyzer, GrammarError, Limits


def firsts(english, requests):
    return [english.generate(*request.split("/"))[0] for request in requests]


def test_irregular_comparison_gives_the_usual_form_first(english):
    requests = ["old/JJR", "old/JJS", "many/JJR", "much/RBS", "little/RBR", "little/JJS", "ill/JJR"]
    assert firsts(english, requests) == ["older", "oldest", "more", "most", "less", "least", "worse"]


def test_an_adverb_that_is_spelt_like_its_adjective_is_compared_like_it(english):
    assert firsts(english, ["loud/RBR", "slow/RBR", "bright/RBS"]) == ["louder", "slower", "brightest"]


def test_a_compound_with_well_or_good_compares_its_first_member(english):
    assert firsts(english, ["well-known/JJR", "good-looking/JJS"]) == ["better-known", "best-looking"]


def test_a_compound_of_a_strong_verb_is_strong_unless_it_comes_from_a_noun(english):
    requests = ["babysit/VBD", "troubleshoot/VBD", "tailor-make/VBD", "frostbite/VBN", "grandstand/VBD"]
    assert firsts(english, requests) == [
        "babysat",
        "troubleshot",
        "tailor-made",
        "frostbitten",
        "grandstanded",
    ]


def test_a_compound_doubles_as_its_last_member_does(english):
    requests = ["screenshot/VBD", "hashtag/VBD", "shortcut/VBG", "backdrop/VBD", "carpet/VBD"]
    forms = ["screenshotted", "hashtagged", "shortcutting", "backdropped", "carpeted"]
    assert firsts(english, requests) == forms
    assert english.analyze("screenshotted", guess=False)[0].lemma == "screenshot"


@pytest.mark.parametrize(
    ("lemma", "plural"),
    [
        *[("passerby", "passersby"), ("notary public", "notaries public"), ("amicus curiae", "amici curiae")],
        *[("still life", "still lifes"), ("half-life", "half-lives"), ("heart-to-heart", "heart-to-hearts")],
        *[("DJ", "DJs"), ("ID", "IDs"), ("PIN", "PINs")],
    ],
)
def test_a_plural_leads_back_to_its_singular(english, lemma, plural):
    assert english.generate(lemma, "NNS")[0] == plural
    assert english.lemmatize(plural) == lemma


@pytest.mark.parametrize(("word", "lemma"), [("IDs", "ID"), ("SOWs", "SOW")])
def test_capitals_with_a_small_s_are_never_the_plural_of_a_word_in_small_letters(english, word, lemma):
    lemmas = [analysis.lemma for analysis in english.analyze(word, seldom=True)]
    assert lemmas[0] == lemma and lemma.lower() not in lemmas


def test_a_well_known_acronym_comes_before_the_word_that_it_spells(english):
    assert english.lemmatize_many(["US", "ID", "VAT", "us", "NOW"]) == ["US", "ID", "VAT", "we", "now"]


@pytest.mark.parametrize(
    ("word", "name"), [("Gas", "Ga"), ("Has", "Ha"), ("Lens", "Len"), ("Does", "Doe"), ("Is", "I")]
)
def test_a_common_word_with_a_capital_is_not_the_plural_of_a_name(english, word, name):
    assert name not in [analysis.lemma for analysis in english.analyze_text(f"See {word}")[1].analyses]


@pytest.mark.parametrize("word", ["UK-based", "state-owned", "data-driven", "self-funded", "eye-pleasing"])
def test_a_hyphenated_participle_is_its_own_lemma(english, word):
    assert {analysis.lemma for analysis in english.analyze(word)} == {word}


def test_a_hyphenated_verb_is_still_found_by_its_tag(english):
    assert english.lemmatize("fact-checked", "VERB") == "fact-check"
    assert english.generate("fact-check", "VBD") == ["fact-checked"]


@pytest.mark.parametrize(
    "sentence", ["she runs", "she run", "I run", "It works", "the dog", "boys like girls", "people like dogs"]
)
def test_a_sentence_is_not_a_compound_word(english, sentence):
    assert english.analyze(sentence) == []


@pytest.mark.parametrize("phrase", ["can openers", "she-wolves", "slept like a log", "looked forward to"])
def test_a_compound_may_still_have_a_function_word(english, phrase):
    assert english.analyze(phrase, guess=False)


def test_more_and_most_are_given_only_on_request_and_where_there_is_no_ending(english):
    assert english.generate("beautiful", "JJR") == english.generate("precise", "JJR") == []
    requests = [("beautiful", "JJR"), ("quickly", "RBS"), ("big", "JJR"), ("good", "JJR"), ("the", "NNS")]
    forms = [english.generate(*request, guess=False, periphrastic=True) for request in requests]
    assert forms == [["more beautiful"], ["most quickly"], ["bigger"], ["better"], []]
    assert english.lemmatize("more beautiful") == "beautiful"
    assert {analysis.word for analysis in english.paradigm("beautiful")} == {"beautiful"}


def test_the_command_says_that_an_adjective_has_no_inflected_comparative(run):
    assert (
        'no inflected form; --periphrastic gives "more beautiful"' in run("generate", "beautiful", "JJR")[1]
    )
    (line,) = json_lines(run("generate", "--format", "json", "beautiful", "JJR")[1])
    assert (line["forms"], line["periphrastic"]) == ([], ["more beautiful"])
    assert run("generate", "--periphrastic", "beautiful", "JJR")[1] == "beautiful JJR\tmore beautiful\n"


def test_a_pattern_may_exclude_the_forms_with_some_beginning(files):
    words = Analyzer.load(*files(lexicon="/(?!ab|c)[a-c]+/ [cat: Stem]", patr="Rule Word -> Stem."))
    assert [word for word in ("a", "ab", "abc", "ba", "bab", "ca") if words.analyze(word)] == [
        "a",
        "ba",
        "bab",
    ]


def test_keep_case_must_be_a_regular_expression(tmp_path):
    (tmp_path / "grammar.toml").write_text('files = ["english"]\nkeep_case = "[A-Z"\n')
    with pytest.raises(GrammarError, match=r':2:1: error: "keep_case" must be a regular expression'):
        Analyzer.load(tmp_path)


@pytest.mark.parametrize(
    "word", ["Laos", "Ellis", "Frances", "Hans", "Vegas", "Zhaoqing", "limitate", "fogbound"]
)
def test_a_word_that_only_looks_inflected_is_its_own_lemma(english, word):
    assert english.lemmatize(word) == word


def test_a_guess_that_only_gives_other_parts_is_no_reading_to_the_tagger(english):
    guess, derived = english.analyze("recomend")[:2]
    assert (guess.lexical, guess.guessed, derived.guessed) == ("recomend", True, False)
    assert not english.tag("I recomend it.")[0].words[1].analysis.guessed


def test_a_guess_that_the_work_limit_stops_leaves_the_rules_analysis_marked_as_cut_short():
    analyzer, lexical_forms = Analyzer.load(limits=Limits(work=600)), []
    # Each attempt keeps the steps that it made, so a later one gets further.
    while (found := analyzer.analyze_many(["recomend"])[0]).cut_short and len(lexical_forms) < 20:
        lexical_forms.append([analysis.lexical for analysis in found[:1]])
    assert ["re+co+mend"] in lexical_forms
    assert found[0].lexical == "recomend"


def test_a_guess_that_gives_other_parts_is_searched_for_once_and_each_caller_gets_a_copy():
    analyzer = Analyzer.load()
    for _ in range(2):
        analyzer.analyze("recomend")[0].lemma = "changed"
    analyzer._engine.searches = None
    assert (analyzer.analyze("recomend")[0].lemma, analyzer.analyze("recomend")[0].guessed) == (
        "recomend",
        True,
    )
