"""Training, the model's file, and Constraint Grammar, on a made-up language.

Its word "kala" is a noun after the determiner "se", and a verb after the pronoun "mi".
"""

import pickle
import random

import pytest
from support import library, needs, options

from morphbear import Analyzer, GrammarError
from morphbear.cli import main
from morphbear.grammar import NamedFile
from morphbear.support.source import Source
from morphbear.text.model import Model, model_lines

LEXC = """Multichar_Symbols %<n%> %<v%> %<det%> %<prn%> %<cop%> %<sent%>
LEXICON Root
kala%<n%>:kala # ; kal%<v%>:kala # ; tuna%<n%>:tuna # ; tun%<v%>:tuna # ; sola%<n%>:sola # ; sol%<v%>:sola # ;
se%<det%>:se # ; mi%<prn%>:mi # ; .%<sent%>:. # ;
mi%<prn%>%+i%<cop%>:mii # ; se%<det%>%+i%<cop%>:mii # ;
"""
RULES = 'DELIMITERS = "<.>" ;\nSELECT (v) IF (-1 (prn)) ;\nSELECT (n) IF (-1 (det)) ;\n'


def treebank():
    draw, lines = random.Random(0), []
    for _ in range(60):
        word = draw.choice(["kala", "tuna"])
        noun = [("se", "se", "DET", "_"), (word, word, "NOUN", "_")]
        verb = [("mi", "mi", "PRON", "_"), (word, word[:-1], "VERB", "Person=1")]
        # This treebank ends its sentences with a semicolon, and cuts at a hyphen.
        rows = [*draw.choice([noun, verb]), ("-", "-", "PUNCT", "_"), *noun, (";", ";", "PUNCT", "_")]
        for n, (form, lemma, upos, feats) in enumerate(rows, 1):
            misc = "SpaceAfter=No" if n in (2, 3, 5) else "_"
            lines.append(f"{n}\t{form}\t{lemma}\t{upos}\t_\t{feats}\t_\t_\t_\t{misc}")
        lines.append("")
    return "\n".join(lines)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    library("numpy")
    folder = tmp_path_factory.mktemp("toy")
    (folder / "g.lexc").write_text(LEXC)
    (folder / "t.conllu").write_text(treebank())
    (folder / "grammar.toml").write_text('files = ["g.lexc", "apertium-tags"]\ntagger = "g.tagger"')
    command = ["train-tagger", "-q", "-g", folder, folder / "t.conllu", "-o", folder / "g.tagger"]
    assert main([*map(str, command), "--credit", "Made up"]) == 0
    return folder


def lemmas(analyzer, text):
    return [" ".join(word.lemma for word in sentence) for sentence in analyzer.tag(text)]


def test_a_model_learns_readings_tokens_and_sentence_ends_and_extends_them_to_an_unseen_word(folder):
    analyzer = Analyzer.load(folder)
    assert lemmas(analyzer, "mi sola-se sola; se kala-se kala;") == [
        "mi sol - se sola ;",
        "se kala - se kala ;",
    ]
    assert analyzer.tag("mi sola")[0].words[1].feats == "Person=1"
    assert "# Made up\n" in (folder / "g.tagger").read_text()


def test_training_twice_gives_the_same_file(folder, run, tmp_path):
    run("train-tagger", "-g", folder, folder / "t.conllu", "-o", tmp_path / "a.tagger", "--credit", "Made up")
    assert (tmp_path / "a.tagger").read_text() == (folder / "g.tagger").read_text()


def test_a_pickled_analyser_brings_its_model(folder, tmp_path):
    (model := tmp_path / "copy.tagger").write_text((folder / "g.tagger").read_text())
    data = pickle.dumps(Analyzer.load(folder, model))
    model.unlink()
    assert lemmas(pickle.loads(data), "mi sola") == ["mi sol"]


def test_a_model_is_not_opened_until_it_is_needed(files):
    analyzer = Analyzer.load(files(lexc=LEXC, toml='files = ["g.lexc"]\ntagger = "none.tagger"')[1])
    assert analyzer.analyze("kala")
    with pytest.raises(GrammarError, match=r'g\.toml:2:1: error: cannot read ".*none\.tagger"'):
        analyzer.tag("kala")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[model]", "", "not a tagging model"),
        ("version\t1", "version\t9", "not of version 1"),
        ("[end]", "", "may be cut off"),
        ("\nmi\t", "\nmi\tmany ", r"g\.tagger:\d+:4: error: this must be a count"),
        ("\nw-1 mi\t", "\nw-1 mi\tNOUN nan ", "each with a weight"),
    ],
)
def test_a_damaged_model_is_refused(folder, files, old, new, cause):
    (model,) = files(tagger=(folder / "g.tagger").read_text().replace(old, new))
    with pytest.raises(GrammarError, match=cause):
        Analyzer.load(folder, model).tag("mi sola")


def test_packed_weights_add_up_as_separate_ones_would():
    draw, labels = random.Random(1), "ABCDE"
    weights = {f"f{n}": [draw.choice([-600, -1, 7, 600, 600]) for _ in labels] for n in range(50)}
    rows = {
        f: " ".join(f"{a} {w / 100}" for a, w in zip(labels, own, strict=True)) for f, own in weights.items()
    }
    sections = {"model": {"version": "1", "labels": "\t".join(labels)}, "context weights": rows}
    model = Model(lambda: Source("m", "".join(model_lines([], sections))))
    for size in range(1, 50):
        some = draw.sample(list(weights), size)
        assert list(model.label_scores(some)[:5]) == [sum(weights[f][at] for f in some) for at in range(5)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [("", "nothing to learn"), ("just text\n", "t.conllu:1:1: error: a row of CoNLL-U has 10")],
)
def test_training_needs_a_tagged_treebank(folder, run, tmp_path, text, cause):
    (tmp_path / "t.conllu").write_text(text)
    status, _, err = run("train-tagger", "-g", folder, tmp_path / "t.conllu", "-o", tmp_path / "a.tagger")
    assert status == 2 and cause in err and not (tmp_path / "a.tagger").exists()


def test_a_constraint_grammar_chooses_by_the_transducers_tags(files):
    needs("vislcg3")
    analyzer = Analyzer.load(*files(lexc=LEXC, rlx=RULES), "apertium-tags")
    assert lemmas(analyzer, "mi kala se kala .") == ["mi kal se kala ."]


def test_a_constraint_grammar_overrules_a_model(folder, files):
    needs("vislcg3")
    assert lemmas(Analyzer.load(folder, *files(cg3="REMOVE (v) ;")), "mi kala") == ["mi kala"]


@pytest.mark.parametrize(("wanted", "lemma"), [("prn", "mi"), ("det", "se")])
@pytest.mark.parametrize("rule", ["SUBREADINGS = LTR ;\nSELECT ({}) ;", "SELECT SUB:1 ({}) ;"])
def test_sub_readings_count_from_the_end_that_the_rules_name(files, rule, wanted, lemma):
    needs("vislcg3")
    analyzer = Analyzer.load(*files(lexc=LEXC, rlx=rule.format(wanted)), "apertium-tags")
    assert analyzer.tag("mii")[0].words[0].lemma == lemma


def test_a_checkouts_own_constraint_grammar_is_run(tmp_path):
    needs("vislcg3")
    (tmp_path / "apertium-xx.xx.lexc").write_text(LEXC)
    (tmp_path / "apertium-xx.xx.rlx").write_text(RULES)
    assert lemmas(Analyzer.load(tmp_path, "apertium-tags"), "mi kala se kala") == ["mi kal se kala"]


@pytest.mark.parametrize(
    ("rules", "cause"),
    [("SELECT Nothing ;", "vislcg3 cannot run"), ("EXTERNAL ONCE cat (*) ;", "another program")],
)
def test_rules_that_cannot_or_may_not_run_are_refused(files, run, rules, cause):
    needs("vislcg3")
    status, _, err = run("tag", *options(files(lexc=LEXC, rlx=rules)), "kala")
    assert status == 2 and cause in err


def test_without_vislcg3_the_command_says_so_and_goes_on(files, run, monkeypatch):
    monkeypatch.setenv("PATH", "")
    status, out, err = run("tag", *options(files(lexc=LEXC, rlx=RULES)), "-g", "apertium-tags", "mi")
    assert status == 0 and "\tPRON\t" in out and "vislcg3 is not installed" in err


def test_a_large_model_is_read_from_the_cache_until_its_file_changes(folder, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("MORPHBEAR_CACHE", "on")
    text = (folder / "g.tagger").read_text() + "# padding\n" * 6000
    (model := tmp_path / "large.tagger").write_text(text)
    assert lemmas(Analyzer.load(folder, model), "mi sola") == ["mi sol"]
    with monkeypatch.context() as patch:
        patch.setattr(NamedFile, "read", None)
        assert lemmas(Analyzer.load(folder, model), "mi sola") == ["mi sol"]
    model.write_text(text.replace("\nmi\t", "\nmi\tmany "))
    with pytest.raises(GrammarError, match="this must be a count"):
        Analyzer.load(folder, model).tag("mi sola")
