"""An NLTK grammar with names of its own takes its words from a morphology."""

import pytest
from support import EXAMPLES, library

from morphbear import Analyzer, MorphbearError

GERMAN = """
S -> NP[CASE=nom, AGR=?a] VP[AGR=?a]
NP[CASE=?c, AGR=?a] -> ART[CASE=?c, AGR=?a] N[CASE=?c, AGR=?a] | PRO[CASE=?c, AGR=?a]
VP[AGR=?a] -> VI[AGR=?a] | VT[OBJ=?c, AGR=?a] NP[CASE=?c]
"""
NAMES = {
    "categories": {
        "Det": "ART",
        "Noun": "N",
        "Pronoun": "PRO",
        "[cat: Verb, frame: none]": "VI",
        "[cat: Verb, frame: {acc dat}]": "VT",
    },
    "features": {"case": "CASE", "agr": "AGR", "frame": "OBJ"},
}


@pytest.fixture(scope="module")
def count():
    nltk, german = library("nltk"), Analyzer.load(EXAMPLES / "german-umlaut")
    from morphbear.integrations.nltk import Names, parse

    def count(rules, sentence, analyzer=german, **names):
        grammar = nltk.grammar.FeatureGrammar.fromstring(rules)
        return len(list(parse(grammar, sentence.split(), analyzer, Names(**names))))

    return count


@pytest.mark.parametrize(
    ("sentence", "is_good"),
    [
        ("der Mann dankt der Frau", True),
        ("der Mann dankt die Frau", False),
        ("die Männer schlafen", True),
        ("die Männer schläft", False),
        ("er sucht", False),
    ],
)
def test_with_its_names_mapped_a_grammar_checks_case_and_agreement(count, sentence, is_good):
    assert count(GERMAN, sentence, **NAMES) == is_good


def test_features_that_no_word_supplies_are_an_error_and_not_hundreds_of_parses(count):
    with pytest.raises(MorphbearError, match='the feature "CASE" of ART; did you mean "case"'):
        count(GERMAN, "der Mann dankt die Frau", categories=NAMES["categories"])


@pytest.mark.parametrize(
    ("rules", "said"),
    [
        ("S -> PRONOUN V", 'the category "PRONOUN"; did you mean "Pronoun"'),
        ("S -> Pronoun[agr=[numbr=sg]]", 'the feature "numbr" of Pronoun; did you mean "number"'),
        ("S -> NP[C=NOM]\nNP[C=?c] -> Pronoun[case=?c]", 'the value "NOM" of C; did you mean "nom"'),
    ],
)
def test_each_kind_of_name_is_checked(count, rules, said):
    with pytest.raises(MorphbearError, match=said):
        count(rules, "er")


def test_a_name_can_be_excused_and_the_grammars_own_words_supply_theirs(count):
    assert count("S -> Pronoun[SEM=?s] V[T=past]\nV[T=past] -> 'ging'", "er ging", unsupplied=["SEM"]) == 1


def test_a_path_can_be_moved_and_a_value_renamed(count):
    names = {"features": {"agr number": "NUM", "case": "INFL K"}, "values": {"number sg": True, "nom": 1}}
    assert [count("S -> Pronoun[+NUM, INFL=[K=1]]", word, **names) for word in ("er", "wir", "ihn")] == [
        1,
        0,
        0,
    ]


def test_a_key_that_the_morphology_lacks_is_an_error(count):
    with pytest.raises(MorphbearError, match='no feature "csae"; did you mean "case"'):
        count("S -> Pronoun", "er", features={"csae": "CASE"})


@pytest.mark.parametrize("value", ["3", "-1", "True", "False", "None"])
def test_numbers_and_truth_values_are_those_that_nltk_reads(count, grammar, value):
    words = grammar(lexicon=f"a [cat: W, v: {value}]\nb [cat: W, v: other]\n")
    assert [count(f"S -> W[v={value}]", word, words) for word in "ab"] == [1, 0]


def test_a_column_that_no_word_rule_names_is_supplied(count, grammar):
    words = grammar(csv="form,cat,animate\ndog,N,yes\nhat,N,no\n")
    assert [count("S -> N[animate=yes]", word, words) for word in ("dog", "hat")] == [1, 0]


def test_a_negative_value_becomes_the_values_that_it_leaves(count, grammar):
    words = grammar(
        lexicon="I [cat: N, agr: [per: 1, num: sg]]\nhe [cat: N, agr: [per: 3, num: sg]]\n"
        "they [cat: N, agr: [per: 3, num: pl]]\nsleep [cat: V, agr: ~[per: 3, num: sg]]\n"
    )
    rules = "S -> N[agr=?a] V[agr=?a]"
    assert [count(rules, f"{subject} sleep", words) for subject in ("I", "he", "they")] == [1, 0, 1]
