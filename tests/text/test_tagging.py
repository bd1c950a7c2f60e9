"""Tagging with the English model, and with none. What is expected follows UD's guidelines for English."""

import json
import pickle
import shutil
import subprocess
import sys
from itertools import islice, repeat

import pytest
from support import EXAMPLES, json_lines, library, shared

from morphbear import Analyzer, MorphbearError, Parser

OF_SYNTAX = ("invalid-head", "unknown-head", "invalid-deprel", "unknown-udeprel")


@pytest.fixture(autouse=True)
def english_loaded_once(monkeypatch, english):
    monkeypatch.setattr("morphbear.cli.tagging.load", lambda options: english)


def column(sentences, name):
    return " ".join(getattr(word, name) for sentence in sentences for word in sentence)


@pytest.mark.parametrize(
    ("text", "upos", "lemmas"),
    [
        ("I saw the saw.", "PRON VERB DET NOUN PUNCT", "I see the saw ."),
        ("She leaves the leaves there.", "PRON VERB DET NOUN ADV PUNCT", "she leave the leaf there ."),
        ("We can't book a book.", "PRON AUX PART VERB DET NOUN PUNCT", "we can not book a book ."),
        ("He's gonna win.", "PRON AUX VERB PART VERB PUNCT", "he be go to win ."),
        ("It's been raining.", "PRON AUX AUX VERB PUNCT", "it have be rain ."),
        ("They blorped the zorbles.", "PRON VERB DET NOUN PUNCT", "they blorp the zorble ."),
    ],
)
def test_the_context_chooses_the_reading(english, text, upos, lemmas):
    sentences = english.tag(text)
    assert (column(sentences, "upos"), column(sentences, "lemma")) == (upos, lemmas)


def test_a_verb_has_its_subjects_person_and_number(english):
    first, second = english.tag("I am here. They walked home.")
    assert first.words[1].feats == "Mood=Ind|Number=Sing|Person=1|Tense=Pres|VerbForm=Fin"
    assert second.words[1].feats == "Mood=Ind|Number=Plur|Person=3|Tense=Past|VerbForm=Fin"
    assert second.words[1].analysis.lexical == "walk+ed"


def test_a_sign_that_no_file_has_is_tagged_by_its_unicode_class(english):
    assert column(english.tag("Great 👍 food。"), "upos") == "ADJ SYM NOUN PUNCT"


def test_tokens_follow_the_treebank(english):
    forms = column(english.tag("A well-known co-worker left at 5pm."), "form")
    assert forms == "A well - known co-worker left at 5 pm ."


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_lines_may_be_wrapped_and_a_blank_one_ends_a_paragraph(english, end):
    text = "A title\n \nDr. Lee didn't\ncome. We left\nearly.\n".replace("\n", end)
    sentences = english.tag(text)
    assert [" ".join(s.text.split()) for s in sentences] == [
        "A title",
        "Dr. Lee didn't come.",
        "We left early.",
    ]
    assert all(text[s.start : s.end] == s.text for s in sentences)
    assert all(text[word.start : word.end] == word.form for s in sentences for word in s)


def test_a_paragraph_has_the_same_answer_however_much_is_read_at_a_time(english, monkeypatch):
    text = "Mr. Lee (aged 42) paid $3.50 for it. Did he like it? We don't know! " * 12
    whole = english.tag(text)
    monkeypatch.setattr("morphbear.text.tagger._AT_A_TIME", 37)
    assert len(whole) == 36 and english.tag(text) == whole


@pytest.mark.parametrize("line", ["The cat sat. ", "cat\n"])
def test_an_endless_paragraph_is_answered_as_it_is_read(english, line):
    tagger = english._tagger
    assert len(list(islice(tagger.tagged(tagger.of_text(repeat(line))), 2))) == 2


@pytest.mark.parametrize("text", ["", " \n\n", []])
def test_no_text_has_no_sentences(english, text):
    assert english.tag(text) == []


def test_a_list_keeps_its_tokens_and_their_tags(english):
    sentences = english.tag(["I", "wan", "na", ("saw", "VB"), "well-known", ("leaves", "VERB"), ("x", "NNP")])
    assert column(sentences, "lemma") == "I want to saw well-known leave x"
    assert [(word.upos, word.xpos) for word in sentences[0].words[-2:]] == [("VERB", "VBZ"), ("PROPN", "NNP")]
    with pytest.raises(MorphbearError, match="empty"):
        english.tag(["a", " "])


def test_conllu_keeps_all_that_it_has(run, english):
    given = (
        "# sent_id = a\n1-2\tIt's\t_\t_\t_\t_\t_\t_\t_\t_\n1\tIt\tIT\t_\t_\t_\t3\tnsubj\t_\t_\n"
        "2\t's\t_\t_\t_\t_\t3\taux\t_\t_\n2.1\tx\t_\t_\t_\t_\t_\t_\t_\t_\n3\tleaves\t_\tNOUN\tmine\t_\t0\troot\t_\tA=b\n"
    )
    out = run("tag", stdin=given)[1]
    rows = [line.split("\t") for line in out.splitlines()]
    for before, after in zip(given.splitlines(), rows, strict=False):
        assert all(old in ("_", new) for old, new in zip(before.split("\t"), after, strict=True))
    assert (rows[2][3], rows[3][2], rows[5][2], rows[5][5]) == ("PRON", "be", "leaf", "Number=Plur")
    assert english.tag(given)[0].to_conllu() == out


def test_why_shows_the_readings_and_what_decided(run):
    (record,) = json_lines(run("tag", "--why", "--format", "json", "the saw")[1])
    saw = record["words"][1]
    assert saw["alternatives"][0]["lemma"] == saw["lemma"] == "saw"
    assert "see" in {other["lemma"] for other in saw["alternatives"]}
    assert sum(other["probability"] for other in saw["alternatives"]) == pytest.approx(1, abs=0.01)
    assert saw["reasons"] and "alternatives" not in run("tag", "--format", "json", "the saw")[1]


def test_a_word_past_a_limit_says_so(run):
    status, out, err = run("tag", "See " + "a" * 1001)
    assert status == 0 and "CutShort=Yes" in out and "word_length" in err


def test_the_output_passes_uds_own_validator(run, tmp_path):
    library("udtools")
    text = shared("data", "english", "sentences-dev.txt").read_text("utf-8").splitlines()[::8]
    text += ["", "The cafe\u0301's\u00a0owners  won't.Really", "", "a _ b | c=d # e 👍"]
    (tmp_path / "a.conllu").write_text(run("tag", stdin="\n".join(text))[1], "utf-8")
    command = [sys.executable, "-m", "udtools.cli", "--lang", "ud", "--level", "2", tmp_path / "a.conllu"]
    result = subprocess.run([*command, "--exclude", *OF_SYNTAX], capture_output=True, text=True)
    assert result.returncode == 0 and "PASSED" in result.stderr + result.stdout, result.stderr


def test_results_pickle_without_the_grammar(english):
    data = pickle.dumps(english.tag("Cats slept."))
    assert len(data) < 100_000 and pickle.loads(data)[0].words[1].analysis.lemma == "sleep"


def test_with_no_model_the_weights_choose_and_a_rule_ends_sentences(tmp_path):
    shutil.copytree(EXAMPLES / "finnish-tags", tmp_path / "mine")
    sentences = Analyzer.load(tmp_path / "mine").tag('"Karhut asuivat!" Taloissa... talo。Talo')
    assert [s.text for s in sentences] == ['"Karhut asuivat!"', "Taloissa... talo。", "Talo"]
    assert (sentences[1].words[0].lemma, sentences[1].words[0].feats) == ("talo", "Case=Ine|Number=Plur")


def test_filling_conllu_knows_the_words_of_a_contraction(run):
    rows = ["wan VERB VBP", "na PART TO", "got VERB VBN", "ta PART TO"]
    given = "".join(
        "{}\t{}\t_\t{}\t{}\t_\t_\t_\t_\t_\n".format(n, *row.split()) for n, row in enumerate(rows, 1)
    )
    out = run("analyze", "--format", "conllu", stdin=given)[1]
    assert [line.split("\t")[2] for line in out.strip().splitlines()] == ["want", "to", "get", "to"]


def test_the_parser_takes_a_taggers_tokens(english):
    parser = Parser.load(words=english)
    tokens = [word.form for word in english.tag("John's cats don't sleep.")[0]]
    assert tokens == ["John", "'s", "cats", "do", "n't", "sleep", "."]
    assert parser.parse(tokens).count == parser.parse("John's cats don't sleep.").count > 0


def test_the_spacy_component_sets_tags_on_request_and_scores_them():
    spacy = library("spacy")
    nlp = spacy.blank("en")
    nlp.add_pipe("morphbear", config={"tags": True})
    doc = nlp("I saw the  saw. He's gonna win.")
    assert (
        " ".join(t.pos_ for t in doc if not t.is_space)
        == "PRON VERB DET NOUN PUNCT PRON AUX VERB PART VERB PUNCT"
    )
    gold = {"lemmas": ["mouse"], "morphs": ["Number=Plur"], "tags": ["VB"]}
    scores = nlp.evaluate([spacy.training.Example.from_dict(nlp.make_doc("mice"), gold)])
    assert (scores["lemma_acc"], scores["morph_acc"], scores["tag_acc"]) == (1, 1, 0)


def test_the_spacy_component_knows_contractions_and_works_in_other_processes():
    spacy = library("spacy")
    if spacy.tokens.Token.has_extension("morphbear"):
        spacy.tokens.Token.remove_extension("morphbear")
    nlp = spacy.blank("en")
    nlp.add_pipe("morphbear")
    (doc,) = nlp.pipe(["He's gonna"], n_process=2)
    assert [token.lemma_ for token in doc] == ["he", "be", "go", "to"]
    assert doc[0]._.morphbear[0]["lemma"] == "he"


def test_a_paragraph_is_answered_before_the_next_is_written():
    command = [sys.executable, "-m", "morphbear", "tag", "--format", "json"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        for text in ("Cats sleep.", "Dogs bark."):
            print(text, end="\n\n", file=process.stdin, flush=True)
            assert json.loads(process.stdout.readline())["text"] == text
        process.stdin.close()


def test_the_sentences_before_a_bad_row_are_answered(run):
    row = "1\tCats" + "\t_" * 8
    status, out, err = run("tag", stdin=f"{row}\n\n{row}\n\n1\tbroken\n")
    assert (status, out.count("\tcat\tNOUN\t")) == (2, 2) and "has 10 columns" in err
