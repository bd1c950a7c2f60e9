import runpy

from support import EXAMPLES, library


def test_nltks_feature_chart_parser_takes_our_words(capsys):
    library("nltk")
    runpy.run_path(str(EXAMPLES / "integrations" / "nltk_parser.py"))
    assert capsys.readouterr().out == "the swimmers sleep 1\nthe swimmer sleeps 1\nthe swimmers sleeps 0\n"


def test_a_featstruct_keeps_reentrancy_and_stands_for_one_alternative(grammar):
    library("nltk")
    from morphbear.integrations.nltk import featstructs

    (analysis,) = grammar(lexicon="a [cat: n, x: $1[p: {1 2}], y: $1]").analyze("a")
    structures = featstructs(analysis)
    assert [structure["x"]["p"] for structure in structures] == [1, 2]
    assert all(structure["x"] is structure["y"] for structure in structures)


def test_spacy_finds_the_component_by_its_entry_point(capsys):
    library("spacy")
    runpy.run_path(str(EXAMPLES / "integrations" / "spacy_pipeline.py"))
    assert capsys.readouterr().out.splitlines()[1:4] == [
        "swimmers swimmer swim+er+s Number=Plur",
        "did do did Mood=Ind|Tense=Past|VerbForm=Fin",
        "n't not n't Polarity=Neg",
    ]


def test_the_spacy_component_follows_earlier_tags_and_survives_saving(tmp_path):
    spacy = library("spacy")
    nlp = spacy.blank("en")
    nlp.add_pipe("morphbear")
    nlp.to_disk(tmp_path)
    nlp = spacy.load(tmp_path)
    doc = nlp(spacy.tokens.Doc(nlp.vocab, words=["saw", "saw"], pos=["NOUN", "VERB"], tags=["NN", "VBD"]))
    assert [token.lemma_ for token in doc] == ["saw", "see"]
    assert doc.to_bytes()
