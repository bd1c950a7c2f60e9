"""Generation from more features than a form marks."""

import pytest

from morphbear import MorphbearError

PATR = """Parameter: Start symbol is verb noun.
Rule {verb} verb -> stem (ending):  <stem kind> = verb  <verb form> = <ending form>.
Rule {noun} noun -> stem:  <stem kind> = noun.
Reading VERB Tense=Past                       is [cat: verb, form: past].
Reading VERB Tense=Pres                       is [cat: verb, form: present].
Reading VERB Number=Sing Person=3 Tense=Pres  is [cat: verb, form: third].
Reading NOUN                                  is [cat: noun].
Request VERB Mood=Imp                         is [cat: verb, form: present].
"""
LEXICON = """kal [cat: stem, kind: verb]
kal [cat: stem, kind: noun]
de = 0 [cat: ending, form: past]
e = 0 [cat: ending, form: present]
et = 0 [cat: ending, form: third]
"""
TAGS = """Tag <v> is [cat: verb].
Tag <past> is [tense: past].
Tag <pres> is [tense: pres].
Reading VERB is [cat: verb].
Reading Tense=Past is [tense: past].
Reading Tense=Pres is [tense: pres].
"""
LEXC = """Multichar_Symbols %<v%> %<past%> %<pres%>
LEXICON Root
kal%<v%>:kal Tense ;
LEXICON Tense
%<past%>:de # ;
%<pres%>:e # ;
"""


@pytest.mark.parametrize(
    ("what", "forms"),
    [
        ("Number=Sing|Person=3|Tense=Past", ["kalde"]),
        ("VERB|Gender=Fem|Mood=Ind|Person=1|Tense=Past|VerbForm=Fin|Voice=Act", ["kalde"]),
        ("V;PST;2;PL", ["kalde"]),
        ("V;PRS;3;PL", ["kale"]),
        ("Gender=Fem|Number=Sing|Person=3|Tense=Pres", ["kalet"]),
        ("NOUN|Case=Dat|Number=Sing", ["kal"]),
        ("V;PST;PASS", []),
    ],
)
def test_a_form_need_not_mark_a_feature_but_one_that_does_is_preferred(grammar, what, forms):
    assert grammar(patr=PATR, lexicon=LEXICON).generate("kal", what) == forms


def test_the_same_holds_of_a_grammar_with_tags(grammar):
    assert grammar(patr=TAGS, lexc=LEXC).generate("kal", "Number=Plur|Person=1|Tense=Past") == ["kalde"]


@pytest.mark.parametrize("what", ["Tense=Past|Persn=1", "Tense=Past|Number=Plural", "Tense=Past|Voice=Pass"])
def test_a_mistyped_feature_or_one_that_needs_a_form_of_its_own_is_refused(grammar, what):
    with pytest.raises(MorphbearError, match="no tag or UD feature"):
        grammar(patr=PATR, lexicon=LEXICON).generate("kal", what)


def test_a_request_line_serves_generation_and_shows_in_no_analysis(grammar):
    analyzer = grammar(patr=PATR, lexicon=LEXICON)
    assert analyzer.generate("kal", "Mood=Imp") == ["kale"]
    assert [reading["feats"] for reading in analyzer.analyze("kale")[0].readings] == ["Tense=Pres"]


@pytest.mark.parametrize(
    ("lemma", "what", "forms"),
    [
        ("be", "V;PST;1;SG", ["was"]),
        ("be", "V;PST;3;PL", ["were"]),
        ("be", "V;PRS;1;SG", ["am"]),
        ("be", "Mood=Sub|Number=Sing|Person=3|Tense=Past|VerbForm=Fin", ["were"]),
        ("walk", "Mood=Ind|Number=Sing|Person=3|Tense=Past|VerbForm=Fin", ["walked"]),
        ("walk", "Number=Sing|Tense=Past", ["walked"]),
        ("sing", "Person=1|Tense=Past", ["sang"]),
        ("sing", "Mood=Imp|VerbForm=Fin", ["sing"]),
        ("sing", "VerbForm=Ger", ["singing"]),
        ("sing", "Tense=Past|VerbForm=Part|Voice=Pass", ["sung"]),
        ("soon", "ADV|Degree=Pos", ["soon"]),
        ("quickly", "ADV|Degree=Cmp", []),
    ],
)
def test_english_is_generated_from_a_treebanks_features(english, lemma, what, forms):
    assert english.generate(lemma, what) == forms


def test_a_table_passes_where_a_form_leaves_its_tags_unmarked(run, tmp_path):
    (tmp_path / "eng").write_text("be\twas\tV;PST;1;SG\nwalk\twalked\tV;PST;3;PL\nbe\twas\tV;PST;3;PL\n")
    assert "2 passed, 1 failed" in run("test", tmp_path / "eng")[1]


def test_a_contraction_is_no_inflection(english):
    assert english.generate("that", "Number=Plur") == english.generate("that", "[nbr: pl]")[:1] == ["those"]
    assert "that're" not in english.generate("that", "[nbr: pl]")
    assert english.generate("be", "MD") == []
    assert {form.word for form in english.paradigm("be")} == {
        "be",
        "am",
        "are",
        "is",
        "was",
        "were",
        "been",
        "being",
    }
    assert english.generate("cat", "[nbr: sg, possessive: +]") == ["cat's"]
