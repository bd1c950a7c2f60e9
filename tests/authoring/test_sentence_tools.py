"""`explain`, `diff`, `coverage` and `check` on a grammar of sentences."""

import shutil

import pytest
from support import EXAMPLES, json_lines

GERMAN = EXAMPLES / "german-case"
WORDS = EXAMPLES / "german-umlaut"
LISTED = (
    "Rule S -> N V: <N nbr> = <V nbr>.\nWord cats: <cat> = N <nbr> = pl.\nWord purr: <cat> = V <nbr> = pl.\n"
)


def test_explain_cites_the_rule_of_each_phrase_and_the_entries_of_each_word(run):
    (found,) = json_lines(run("explain", "-g", GERMAN, "--format", "json", "die Gäste schlafen")[1])
    assert [(phrase["text"], phrase["rule"]) for phrase in found["phrases"]] == [
        ("die Gäste schlafen", "intransitive"),
        ("die Gäste", "noun phrase"),
    ]
    lines = (WORDS / "words.lexicon").read_text("utf-8").splitlines()
    assert [lines[entry["line"] - 1].split()[0] for entry in found["words"][1]["entries"]] == ["Gast", "e"]


def test_explain_gives_the_clash_and_every_reading_of_a_bad_sentence(run):
    status, out, _ = run("explain", "-g", GERMAN, "ihn dankt")
    assert status == 0 and "ihn dankt: no parse" in out
    assert out.count("\n  dankt  [cat: Verb") == 2
    assert "ihn has case: acc" in run("explain", "-g", GERMAN, "ihn schläft")[1]


def test_explain_asks_the_morphology_about_an_unknown_word(run):
    out = run("explain", "-g", GERMAN, "die Gaste schlafen")[1]
    assert "unknown words: Gaste" in out and "umlaut-a" in out


def test_a_grammar_that_lists_whole_words_is_one_of_sentences(files, run):
    assert "cats purr has 1 parse" in run("explain", "-g", *files(patr=LISTED), "cats purr")[1]


def test_the_words_may_be_named_on_the_command_line(run):
    assert "has 1 parse" in run("explain", "-g", GERMAN / "sentences.patr", "--words", WORDS, "er schläft")[1]


def test_a_flag_says_that_rules_over_a_lexicon_are_for_sentences(files, run):
    patr, lexicon = files(patr="Rule S -> N V.\n", lexicon="cats [cat: N]\npurr [cat: V]\n")
    assert "has 1 parse" in run("explain", "-g", patr, "-g", lexicon, "--sentences", "cats purr")[1]


@pytest.fixture
def edited(tmp_path):
    """edited(old, new) copies the German examples with that change, and gives the sentence grammar."""

    def copy(old, new):
        for folder in (GERMAN, WORDS):
            shutil.copytree(folder, tmp_path / folder.name)
        for path in tmp_path.glob("*/*.patr"):
            path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
        return tmp_path / GERMAN.name

    return copy


def test_diff_lists_the_sentences_that_gain_or_lose_parses(edited, run, tmp_path):
    new = edited("<NP case> = <Prep case>", "<NP case> = acc")
    (tmp_path / "corpus.txt").write_text("er läuft mit mir\ner läuft mit mich\ner läuft\n", "utf-8")
    status, out, err = run("diff", GERMAN, new, tmp_path / "corpus.txt", "--format", "json")
    lost, gained, same = json_lines(out)
    assert (lost["change"], gained["change"], same["change"]) == ("lost", "gained", "same")
    assert "(PP (Prep mit) (NP (Pronoun mich)))" in gained["gained"][0]["bracketing"]
    assert (status, err.strip()) == (0, "1 gained, 1 lost, 0 changed, 1 same")


def test_diff_refuses_to_compare_words_with_sentences(run):
    status, _, err = run("diff", GERMAN, WORDS, "er")
    assert status == 2 and "german-case is a grammar of sentences" in err


def test_coverage_counts_parses_unknown_words_and_clashes(run):
    corpus = "er schläft\nich schlafe\n\ner tanzt\nich schläft\ndu schlafe\nmit mit\n"
    (report,) = json_lines(run("coverage", "-g", GERMAN, "--format", "json", stdin=corpus)[1])
    assert (report["sentences"], report["parsed"], report["with_unknown_words"]) == (6, 2, 1)
    assert report["unknown_words"] == [{"word": "tanzt", "sentences": 1}]
    assert [(c["equation"], c["sentences"]) for c in report["clashes"]] == [("<NP agr> = <Verb agr>", 2)]
    assert report["no_rule"] == {"sentences": 1, "examples": ["mit mit"]}
    assert "preposition" in [rule["rule"] for rule in report["unused_rules"]]
    assert run("coverage", "-g", GERMAN, stdin=corpus)[1].startswith("Sentences parsed: 2 of 6 (33.3%)")


def test_check_looks_into_the_morphology_too(edited, run):
    status, out, _ = run("check", "-g", edited("<Ending plural>", "<Ending plurla>"))
    assert status == 0 and "words.patr:" in out and 'no Ending has the feature "plurla"' in out


def test_check_lists_every_place_that_breaks_a_declaration(edited, run):
    status, out, err = run("check", "-g", edited("<NP_1 case>", "<NP_1 kase>"), "--format", "json")
    assert (status, err.strip()) == (1, "3 errors, 0 warnings")
    assert all('"kase" is not a declared feature of NP' in finding["message"] for finding in json_lines(out))


def test_check_prints_the_declarations_that_a_grammar_implies(files, run):
    assert run("check", "--declarations", "-g", *files(patr=LISTED))[1] == (
        "Category S.\nCategory N V has nbr.\n\nFeature nbr is pl.\n"
    )
