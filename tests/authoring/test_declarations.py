"""Where declarations stand, anything else is an error at its place."""

import pytest
from support import EXAMPLES

from morphbear import Analyzer, GrammarError

PATR = """Category Word Stem has agr.
Category End has agr
    class.
Feature agr has nbr pers.
Feature nbr is {sg pl}.
Feature class is strong, "very weak".
Let Plural be [nbr: pl].
Rule Word -> Stem (End): <Word agr> = <Stem agr>  <End agr nbr> = <Stem agr nbr>.
Reading NOUN is [agr: [nbr: sg]].
"""
FILES = {
    "patr": PATR,
    "rules": "a -> ä / _ t + when [agr: [nbr: pl]]\n",
    "lexicon": "hat [cat: Stem]\ne = 0 [cat: End, class: strong, agr: [Plural], tag: PL]\n",
    "csv": "form,cat,agr.nbr\nbot,Stem,sg\n",
}


def marked(origin):
    return origin.file.rpartition(".")[2], origin.line, origin.text[origin.column - 1 :][: origin.width]


def test_a_grammar_that_keeps_to_them_works(grammar):
    assert grammar(**FILES).generate("hat", "[agr: [nbr: pl]]") == ["häte"]


@pytest.mark.parametrize(
    ("right", "wrong", "place", "said"),
    [
        ("<Word agr>", "<Word arg>", ("patr", 8, "arg"), 'of Word (agr); did you mean "agr"?'),
        ("<End agr nbr>", "<End nbr>", ("patr", 8, "nbr"), "did you mean <End agr nbr>?"),
        ("<End agr nbr>", "<End agr>", ("patr", 8, "agr"), "is a path cut short?"),
        (
            "<Stem agr nbr>",
            "<Stem agr nbr> <Stem class> = strong",
            ("patr", 8, "class"),
            '"Category Stem has class."',
        ),
        ("(End)", "(End) (Edn)", ("patr", 8, "Edn"), 'did you mean "End"?'),
        ("be [nbr: pl]", "be [nbr: lp]", ("patr", 7, "lp"), 'value of nbr (sg pl); did you mean "pl"?'),
        ("[agr: [nbr: sg]]", "[agr: sg]", ("patr", 9, "sg"), "did you mean <agr nbr>?"),
        ("when [agr", "when [agrr", ("rules", 1, "agrr"), "feature of any category"),
        ("class: strong", "class: weak", ("lexicon", 2, "weak"), '"Feature class is weak."'),
        ("hat [cat: Stem", "hat [cat: Setm", ("lexicon", 1, "Setm"), 'did you mean "Stem"?'),
        ("Stem,sg", "Stem,du", ("csv", 2, "du"), "not a declared value of nbr"),
        ("form,cat,agr.nbr", "form,cat,Number", ("csv", 1, "Number"), "not a declared feature of Stem"),
    ],
)
def test_anything_else_is_an_error_at_its_place(grammar, right, wrong, place, said):
    with pytest.raises(GrammarError) as raised:
        grammar(**{kind: text.replace(right, wrong) for kind, text in FILES.items()})
    assert marked(raised.value.origin) == place and said in raised.value.cause, str(raised.value)


def test_what_is_not_declared_stays_open(grammar):
    assert grammar(
        patr="Feature nbr is sg pl.\nFeature sem has *.\n", lexicon="a [cat: N, x: y, sem: [z: z]]\n"
    ).analyze("a")


def test_a_request_and_a_test_are_held_to_them(files, run, tmp_path):
    paths = files(**FILES)
    with pytest.raises(GrammarError, match=r'(?s)the request:1:13.*did you mean "pl"'):
        Analyzer.load(*paths).generate("hat", "[agr: [nbr: ppl]]")
    (tmp_path / "test_g.words").write_text("*hat  hat  [agr: [nrb: pl]]\n")
    status, out, err = run(
        "test", *(part for path in paths for part in ("-g", path)), tmp_path / "test_g.words"
    )
    assert status and 'test_g.words:1:19: error: "nrb" is not a declared feature of agr' in out + err


@pytest.mark.parametrize(
    "statement",
    [
        "Feature nbr sg pl.",
        "Category N is a.",
        "Feature nbr is.",
        "Feature agr has [nbr: sg].",
        "Feature a is b. Feature c is d.",
    ],
)
def test_a_malformed_declaration_is_refused(grammar, statement):
    with pytest.raises(GrammarError, match=r"g\.patr:1:.*(a declaration|full stop)"):
        grammar(patr=statement + "\n")


def test_an_edit_is_held_to_them_too(grammar):
    analyzer = grammar(**FILES)
    (name,) = (name for name in analyzer.files if name.endswith(".lexicon"))
    with pytest.raises(GrammarError, match='"du" is not a declared value'):
        analyzer.edited().edited({name: "hat [cat: Stem, agr: [nbr: du]]\n"})


def test_the_english_is_declared(english):
    with pytest.raises(GrammarError, match='"plural" is not a declared value of nbr'):
        english.generate("cat", "[nbr: plural]")
    with pytest.raises(GrammarError, match='"tens" is not a declared feature of form'):
        english.generate("swim", {"form": {"tens": "past"}})


@pytest.mark.parametrize(
    "word", ["swimmers'", "I'd've", "didn't", "gonna", "better", "$", "twenty-first", "zorbs"]
)
def test_the_features_of_an_english_word_are_all_declared(english, word):
    for analysis in english.analyze(word, seldom=True):
        english.generate(analysis.lemma, analysis.features)


def test_an_older_addition_to_the_english_still_loads_with_a_warning(files):
    analyzer = Analyzer.load("english", *files(lexicon="grok Verb [head: [register: slang]]\n"))
    assert [marked(warning.origin) for warning in analyzer.warnings] == [("lexicon", 1, "register")]
    assert analyzer.generate("grok", "[register: slang, form: pres_part]")


def test_a_sentence_grammar_declares_its_words_too():
    analyzer = Analyzer.load(EXAMPLES / "german-case")
    (name,) = (name for name in analyzer.files if name.endswith("sentences.patr"))
    with pytest.raises(GrammarError, match='did you mean "dat"'):
        analyzer.edited({name: analyzer.files[name].replace("= dat", "= dta")})


@pytest.mark.parametrize("word", ["there's", "how're", "that'll", "who'd", "one's", "I'd've", "Kim's"])
def test_the_english_declares_the_features_that_a_clitic_gives_its_host(english, word):
    for analysis in english.analyze(word, seldom=True):
        assert analysis.word in english.generate(analysis.lemma, analysis.features)
