"""`coverage` counts what a grammar knows of a corpus, and proposes the edits that would gain the most."""

import json
import re
import shutil
from pathlib import Path

import pytest
from support import EXAMPLES, options

from morphbear import Analyzer

RULES = "epenthesis: + -> e / {x | s h} _ s\n"
PATR = """Parameter: Start symbol is Word.
Let Noun be [cat: Stem, pos: noun].
Let Verb be [cat: Stem, pos: verb].
Rule {inflected} Word -> Stem (Suffix): <Suffix on> = <Stem pos>.
"""
LEXICON = """box Noun % a container
cat Noun [gloss: feline]
church Noun
bench Noun
torch Noun
walk Noun
walk Verb
jump Verb
s = 0 [cat: Suffix, on: noun]
ed = 0 [cat: Suffix, on: verb]
ing = 0 [cat: Suffix, on: verb]
"""
TWOL = """Alphabet a b d e i k l m n o p r s t %{v%}:0 p:b ;
Rules
"voicing" p:b <=> _ %{v%}: i ;
"""
LEXC = """Multichar_Symbols +N +Acc +Pl +Foreign %{v%}
LEXICON Root
Nouns ;
< [a|b|d|e|i|k|l|m|n|o|p|r|s|t]+ > Foreign ;
LEXICON Nouns
top:top N ; ! ball
masa:masa N ;
kitap:kitap%{v%} N ;
LEXICON N
+N:0 # ;
+N+Acc:i # ;
+N+Pl:lar # ;
LEXICON Foreign
+Foreign:0 # ;
"""


@pytest.fixture
def native(files):
    return files(rules=RULES, patr=PATR, lexicon=LEXICON)


@pytest.fixture
def report(run):
    def call(paths, *more, text=""):
        status, out, err = run("coverage", *options(paths), "--format", "json", *more, stdin=text)
        assert status == 0, err
        return json.loads(out)

    return call


def test_shares_and_ambiguity_count_words_and_not_punctuation(report, native):
    found = report(native, text="Cats walk, cats walk; boxes... dog dog dog frog!\n")
    assert found["tokens"] == {"total": 9, "known": 5, "share": 0.555556, "ambiguity": 1.4}
    assert found["types"] == {"total": 6, "known": 4, "share": 0.666667, "ambiguity": 1.25}
    assert found["unknown"] == [{"word": "dog", "tokens": 3}, {"word": "frog", "tokens": 1}]


def test_one_stem_is_proposed_for_all_its_forms_and_the_greatest_gain_comes_first(report, native):
    edits = report(native, text="fox foxes climb climbed climbing climbed\n")["edits"]
    assert [(e["entry"], e["tokens"], e["words"][0]) for e in edits] == [
        ("climb Verb", 4, "climbed"),
        ("fox Noun", 2, "fox"),
    ]


def test_a_listed_stem_is_proposed_in_the_class_that_it_lacks(report, native):
    assert report(native, text="torched torching\n")["edits"][0]["entry"] == "torch Verb"


def test_a_missing_context_is_one_edit_and_not_a_stem_for_each_word(report, native):
    found = report(native, text="churches benches torches churches\n")
    ((edit,), (group,)) = found["edits"], found["groups"]
    assert (edit["kind"], edit["place"]["name"], edit["tokens"]) == ("unlicensed", "epenthesis", 4)
    assert "+/e between h and s" in edit["message"]
    assert group["words"] == ["churches", "benches", "torches"]


def test_an_ending_that_many_listed_stems_have_is_proposed(report, native):
    (edit,) = report(native, text="boxful catful churchful benchful torchful\n")["edits"]
    assert (edit["kind"], edit["tokens"]) == ("affix", 5) and '"ful"' in edit["message"]


def test_a_catch_all_is_left_out_and_a_stem_gets_the_mark_that_its_forms_need(report, files):
    paths = files(twol=TWOL, lexc=LEXC)
    found = report(paths, text="masalar dolap dolabi dolaplar Masa\n")
    assert (found["tokens"]["known"], [own["line"] for own in found["catch_alls"]]) == (1, [4])
    stem, capital = found["edits"]
    assert (stem["entry"], capital["kind"]) == ("dolap:dolap%{v%} N ;", "capital")
    paths[1].write_text(LEXC.replace("masa:", stem["entry"] + "\nmasa:"), "utf-8")
    assert "dolap+N+Acc" in [analysis.gloss for analysis in Analyzer.load(*paths).analyze("dolabi")]


@pytest.mark.parametrize("stem", ["çöp", "ev", "araba", "okul", "at"])
def test_a_stem_taken_out_of_the_turkish_example_is_proposed_again(report, tmp_path, stem):
    words = "çöp çöpler çöpte ev evlerde evimiz araba arabamız arabadan okul okullar okulda atlar attan"
    for path in (EXAMPLES / "turkish").iterdir():
        (tmp_path / path.name).write_text(re.sub(rf"(?m)^{stem} .*", "", path.read_text("utf-8")), "utf-8")
    assert [edit["entry"] for edit in report([tmp_path], text=words)["edits"]] == [f"{stem} Noun"]


def test_a_long_word_gets_its_stem_though_suffixes_could_be_guessed_too(report):
    (edit,) = report([EXAMPLES / "turkish"], text="gözlüklerimizdekilerdenmiydi gözlüğümüz gözde\n")["edits"]
    assert (edit["entry"], edit["types"]) == ("göz Noun", 3)


@pytest.mark.parametrize(
    ("example", "words", "stem"),
    [
        ("swahili-lexd", "mgeni wageni", "geni"),
        ("swahili-lexd", "kiatu viatu", "atu"),
        ("arabic", "hakama yahkumu haakim", "h-k-m"),
        ("indonesian", "pohon pohon-pohon", "pohon"),
    ],
)
def test_an_entry_that_shows_in_several_places_is_proposed_and_works(report, tmp_path, example, words, stem):
    folder = shutil.copytree(EXAMPLES / example, tmp_path / "grammar")
    (edit,) = report([folder], text=words)["edits"]
    assert (edit["stem"], edit["words"]) == (stem, words.split())
    path = Path(edit["place"]["file"])
    lines = path.read_text("utf-8").split("\n")
    lines.insert(edit["place"]["line"], edit["entry"])
    path.write_text("\n".join(lines), "utf-8")
    assert report([folder], text=words)["unknown"] == []


def test_files_in_any_encoding_and_two_cores_give_the_same_report(report, native, tmp_path):
    text = "Cats climbed churches and foxes, naïve foxes.\n" * 3
    (tmp_path / "one.txt").write_text(text, "utf-16")
    (tmp_path / "two.txt").write_text(text, "utf-8-sig", newline="\r\n")
    from_files = report(native, tmp_path / "one.txt", "--jobs", 2, tmp_path / "two.txt")
    assert from_files == report(native, text=text * 2) and from_files["tokens"]["total"] == 42


def test_a_treebank_gives_its_words_as_they_were_written(report, native, tmp_path):
    rows = ["# text = x", "1-2\tcat's", "1\tcat", "2\t's", "2.1\tgap", "3\tbox", "", "1\tdog"]
    (tmp_path / "t.conllu").write_text("".join(row + "\t_" * 8 * ("\t" in row) + "\n" for row in rows))
    found = report(native, tmp_path / "t.conllu")
    assert (found["tokens"]["total"], [own["word"] for own in found["unknown"]]) == (3, ["cat's", "dog"])


def test_only_the_commonest_unknown_words_are_examined_and_the_text_says_so(run, native):
    _, out, _ = run("coverage", *options(native), "--examine", 1, stdin="frog dog dog\n")
    assert "of the 1 commonest" in out and "dog Noun" in out and "frog Noun" not in out


def test_a_word_past_a_limit_is_unknown_and_is_told_of(report, native):
    found = report(native, "--limit", "word_length=5", text="cat churchs\n")
    assert [own["word"] for own in found["cut_short"]] == ["churchs"]
    assert [group["kind"] for group in found["groups"]] == ["none"]


def test_an_empty_corpus_is_an_answer(report, native):
    assert report(native)["tokens"] == {"total": 0, "known": 0, "share": 0, "ambiguity": 0}


def test_a_corpus_that_cannot_be_read_is_refused_by_name(run, native, tmp_path):
    (tmp_path / "picture.png").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(range(1, 256)) * 9)
    (tmp_path / "bad.conllu").write_text("1\tcat" + "\t_" * 8 + "\njust text\n")
    for name, cause in [("gone", "is no file"), ("picture.png", "0x89"), ("bad.conllu", "bad.conllu:2")]:
        status, out, err = run("coverage", *options(native), tmp_path / name)
        assert (status, out) == (2, "") and name in err and cause in err


def test_a_stem_is_proposed_for_a_lexicon_that_a_script_reads(report, files):
    script = "read lexc g.lexc\ndefine Lexicon;\nregex Lexicon .o. [ p -> b || _ i ];"
    lexc = "LEXICON Root\ntop N ;\nmasa N ;\nLEXICON N\n# ;\n+Pl:lar # ;\n+Acc:i # ;"
    edits = report(files(foma=script, lexc=lexc)[:1], text="masalar tobi çiçek çiçeklar çiçeki\n")["edits"]
    assert [(edit["entry"], edit["tokens"]) for edit in edits] == [("çiçek N ;", 3)]


@pytest.mark.parametrize("stems", ["\nwasi N ; wasim N ; yaku N ;", " wasi N ; yaku N ; ! two"])
def test_a_proposed_entry_has_no_other_entry_of_its_models_line(report, files, stems):
    paths = files(lexc=f"LEXICON Root{stems}\nLEXICON N\n# ;\n+Pl:kuna # ;")
    edits = report(paths, text="wasikuna llaqta llaqtakuna\n")["edits"]
    assert [edit["entry"] for edit in edits] == ["llaqta N ;"]


def test_an_entry_that_a_guess_proposes_too_is_not_its_own_alternative(report, files):
    lexicon = "wasi [cat: N]\nguess /[a-z]{3,}/ [cat: N]\nkuna = 0 [cat: Num]"
    (edit,) = report(files(lexicon=lexicon, patr="Rule W -> N (Num)."), text="llaqta llaqtakuna\n")["edits"]
    assert (edit["entry"], edit["alternatives"]) == ("llaqta [cat: N]", [])
