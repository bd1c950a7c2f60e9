"""`morphbear lsp`, through a client on its standard input and output."""

from unicodedata import normalize

import pytest
from support import EXAMPLES, library

GRAMMAR = {
    "grammar.toml": 'files = ["g.rules", "g.patr", "g.lexicon"]\n',
    "g.rules": "set Hiss = {s x}\n\nadd-e: + -> e\n    / Hiss _ s\n",
    "g.patr": "Let Noun be [cat: stem].\nRule {plural} Word -> stem (suffix): <Word nbr> = <suffix nbr>.\n",
    "g.lexicon": "box  Noun\nox   Noun -add-e\ns = 0  [cat: suffix, nbr: pl, tag: PL]\n",
    "test_g.words": "boxes  box+s\n*boxs\n",
}


@pytest.fixture(scope="module")
def running():
    library("pygls")
    editor = library("editor.client").Editor("--stdio")
    yield editor
    assert editor.quit() == 0


@pytest.fixture
def editor(running):
    yield running
    running.close_all()
    assert running.messages == []


@pytest.fixture
def opened(editor, tmp_path):
    """opened(texts, "g.rules") writes all the texts, and opens and gives the files that are named."""

    def lay_out(texts, *names):
        for name, text in texts.items():
            (tmp_path / name).write_text(text, "utf-8")
        for name in names:
            editor.open(tmp_path / name)
        return [tmp_path / name for name in names]

    return lay_out


def none(found):
    return not found


def test_an_error_shows_as_it_is_typed_and_goes_when_it_is_mended(editor, opened):
    (rules,) = opened(GRAMMAR, "g.rules")
    editor.type(rules, "/ Hiss", "/ Hss")
    assert editor.findings(rules, bool) == [
        (4, "Hss", "error", 'no set is named "Hss"; did you mean "Hiss"?')
    ]
    editor.type(rules, "Hss", "Hiss")
    editor.findings(rules, none)
    assert rules.read_text() == GRAMMAR["g.rules"]


def test_an_unsaved_edit_shows_its_error_in_a_file_that_is_not_open_until_it_is_closed(editor, opened):
    (patr,) = opened(GRAMMAR, "g.patr")
    editor.type(patr, "Let Noun", "Let Name")
    assert editor.findings(patr.with_name("g.lexicon"), bool)[0][:3] == (1, "Noun", "error")
    editor.close(patr)
    editor.findings(patr.with_name("g.lexicon"), none)


def test_the_warnings_of_check_show(editor, opened):
    (rules,) = opened(GRAMMAR, "g.rules")
    editor.type(rules, "\n\n", "\nset Idle = {a}\n")
    assert editor.findings(rules, bool) == [(2, "Idle", "warning", 'the set "Idle" is never used')]


def test_a_failing_word_test_shows_on_its_line_with_the_reason(editor, opened):
    rules, words = opened(GRAMMAR, "g.rules", "test_g.words")
    editor.type(words, "*boxs\n", "*boxs\noxes  ox+s\n")
    ((line, marked, severity, message),) = editor.findings(words, bool)
    assert (line, marked, severity) == (3, "oxes  ox+s", "error") and "add-e" in message
    editor.type(rules, "{s x}", "{s}")
    assert [finding[0] for finding in editor.findings(words, lambda found: len(found) == 3)] == [1, 2, 3]


def test_a_file_that_another_program_saves_is_read_again(editor, opened):
    (words,) = opened(GRAMMAR, "test_g.words")
    editor.findings(words, none)
    words.with_name("g.lexicon").write_text(GRAMMAR["g.lexicon"].replace("box", "fox"))
    assert editor.findings(words, bool)[0][0] == 1


def test_a_place_counts_as_the_editor_does_past_wide_letters_and_separate_accents(editor, opened):
    (lexicon,) = opened(GRAMMAR, "g.lexicon")
    editor.type(lexicon, "box  Noun", normalize("NFD", "𐌰𐌱éé  Nuon  @1"))
    assert editor.findings(lexicon, bool)[0][:2] == (1, "Nuon")
    editor.type(lexicon, "Nuon", "Noun")
    assert editor.definitions(lexicon, "  |Noun  @1") == [("g.patr", 1, "Noun")]


def test_a_set_a_template_and_a_rule_lead_to_their_definitions(editor, opened):
    rules, lexicon = opened(GRAMMAR, "g.rules", "g.lexicon")
    assert editor.definitions(rules, "/ Hi|ss") == [("g.rules", 1, "Hiss")]
    assert editor.definitions(lexicon, "No|un") == [("g.patr", 1, "Noun")]
    assert editor.definitions(lexicon, "-add-|e") == [("g.rules", 3, "add-e")]
    assert editor.definitions(lexicon, "b|ox") == []
    assert editor.outline(rules) == ["Hiss", "add-e"]


def test_the_references_of_a_name_are_its_whole_uses_in_every_file(editor, opened):
    texts = GRAMMAR | {"g.patr": GRAMMAR["g.patr"] + "Let Noun-Mass be Noun.\n"}
    (lexicon,) = opened(texts | {"g.lexicon": "box  Noun\nNouns  Noun-Mass\n"}, "g.lexicon")
    uses = [("g.patr", 3, "Noun"), ("g.lexicon", 1, "Noun")]
    assert editor.references(lexicon, "box  No|un") == uses
    assert editor.references(lexicon, "box  No|un", with_definition=True) == [("g.patr", 1, "Noun"), *uses]


def test_hover_does_not_take_an_answer_that_is_cut_short_for_no(tmp_path):
    for name, text in GRAMMAR.items():
        (tmp_path / name).write_text(text, "utf-8")
    library("pygls")
    editor = library("editor.client").Editor("--limit", "word_length=4")
    editor.open(tmp_path / "test_g.words")
    (said,) = editor.hover(tmp_path / "test_g.words", "bo|xes")
    assert editor.quit() == 0
    assert said.startswith("This is cut short") and "word_length" in said


def test_names_complete_and_are_found_while_the_text_is_broken(editor, opened):
    rules, lexicon = opened(GRAMMAR, "g.rules", "g.lexicon")
    editor.type(lexicon, "box  Noun\n", "box  no -add-\n")
    editor.type(rules, "set", "% two lines\n% more\nset")
    assert editor.completions(lexicon, "box  no|") == {"Noun": ("template", "no")}
    assert editor.completions(lexicon, "no -add-|")["add-e"] == ("spelling rule", "add-")
    assert editor.definitions(rules, "/ Hi|ss") == [("g.rules", 3, "Hiss")]


def test_hover_gives_the_primitives_of_a_rule_on_any_of_its_lines_and_at_its_name(editor, opened):
    rules, lexicon = opened(GRAMMAR, "g.rules", "g.lexicon")
    primitives = {"'+'/e allowed in context Hiss _ s", "'+'/0 disallowed in context Hiss _ s"}
    assert set(editor.hover(rules, "+ -|> e")) == set(editor.hover(rules, "Hiss |_")) == primitives
    title, *others = editor.hover(lexicon, "-a|dd-e")
    assert (title, set(others)) == ("spelling rule add-e (g.rules:3)", primitives)
    assert editor.hover(rules, "{s |x}") == []


def test_hover_gives_the_analysis_of_a_test_word_or_why_it_has_none(editor, opened):
    (words,) = opened(GRAMMAR, "test_g.words")
    assert editor.hover(words, "bo|xes") == ["box+s  box+PL  [cat: Word, nbr: pl]"]
    assert "add-e" in "\n".join(editor.hover(words, "*bo|xs"))


LEXC = "LEXICON Root\ncat Noun-Infl ;\n\nLEXICON Noun-Infl\n# ;\n"
KIMMO = (
    "ALTERNATION Start N\nFIELDCODE lf U\nFIELDCODE lx L\nFIELDCODE alt A\nINCLUDE entries.lex\nEND\n",
    "\\lf 0\n\\lx INITIAL\n\\alt Start\n\n\\lf a\n\\lx N\n\\alt #\n",
)
NOTATIONS = [
    ({"g.lexc": LEXC}, "cat Noun-I|nfl", ("g.lexc", 4, "Noun-Infl")),
    (
        {"g.twol": 'Alphabet a b a:b ;\nSets\nCns = b ;\nRules\n"r"\na:b <=> Cns _ ;\n'},
        "> C|ns",
        ("g.twol", 3, "Cns"),
    ),
    ({"entries.lex": KIMMO[1], "g.lex": KIMMO[0]}, "alt St|art", ("g.lex", 1, "Start")),
    (
        {"g.rul": 'ALPHABET a b\nSUBSET Cns b\nRULE "r" 1 3\na b Cns\na b Cns\n1: 1 1 1\n'},
        "b C|ns",
        ("g.rul", 2, "Cns"),
    ),
    (
        {"g.classes": "lexeme a One Bare\nparadigm One\n  [n: sg]\ninflection Bare\n  0 [n: sg]\n"},
        "B|are",
        ("g.classes", 4, "Bare"),
    ),
    (
        {"g.lexd": "PATTERNS\nRoot Ends\n\nLEXICON Root\na\n\nLEXICON Ends\nb\n"},
        "t En|ds",
        ("g.lexd", 7, "Ends"),
    ),
    ({"g.csv": "form,class\nbox,Noun\n", "g.patr": GRAMMAR["g.patr"]}, ",No|un", ("g.patr", 1, "Noun")),
]


@pytest.mark.parametrize(
    ("texts", "cursor", "place"), NOTATIONS, ids=[next(iter(case[0])) for case in NOTATIONS]
)
def test_the_names_of_every_notation_are_found_with_no_manifest(texts, cursor, place, editor, opened):
    (path,) = opened(texts, next(iter(texts)))
    assert editor.definitions(path, cursor) == [place]


def test_a_yaml_test_fails_in_place(editor, opened):
    (tests,) = opened({"g.lexc": LEXC, "t.yaml": "Tests:\n  Nouns:\n    cat: cat\n    dog: dog\n"}, "t.yaml")
    assert [finding[0] for finding in editor.findings(tests, bool)] == [4]


def test_a_unimorph_table_beside_the_grammar_fails_in_place_when_a_spreadsheet_is_edited(editor, opened):
    texts = {path.name: path.read_text("utf-8") for path in (EXAMPLES / "spanish-spreadsheet").glob("*.*")}
    (stems,) = opened(texts, "stems.csv")
    editor.type(stems, "ride,Ar,", "ride,Ar,+diphthong")
    found = editor.findings(stems.with_name("test_verbs.tsv"), bool)
    assert [finding[1].split()[1] for finding in found] == ["monto", "monte"]


def test_a_file_added_to_an_unsaved_manifest_joins_the_grammar(editor, opened):
    (manifest,) = opened(GRAMMAR | {"more.lexicon": "go Verb\n"}, "grammar.toml")
    editor.type(manifest, '"g.lexicon"', '"g.lexicon", "more.lexicon"')
    assert editor.findings(manifest.with_name("more.lexicon"), bool)[0][:2] == (1, "Verb")


def test_a_file_of_no_grammar_is_left_alone(editor, opened):
    (other,) = opened(GRAMMAR | {"notes.md": "Hiss\n"}, "notes.md")
    assert editor.hover(other, "H|iss") == editor.definitions(other, "H|iss") == []


def test_the_command_says_which_extra_it_needs(run, monkeypatch):
    monkeypatch.setattr("morphbear.cli.serve.find_spec", lambda name: None)
    status, _, err = run("lsp")
    assert status == 2 and "pip install '.[lsp]'" in err


DECLARED = {
    "g.patr": "Category Word Stem has agr.\nFeature agr has nbr pers.\nFeature nbr is sg pl.\n"
    "Rule Word -> Stem: <Word agr nbr> = {sg pl} <Stem agr pers> = 3.\n",
    "g.lexicon": "cat [cat: Stem, agr: [nbr: sg, pers: 3]]\n",
}


def test_completion_offers_the_declared_names_that_fit_at_the_cursor(editor, opened):
    patr, lexicon = opened(DECLARED, "g.patr", "g.lexicon")
    assert set(editor.completions(patr, "<Word agr |nbr")) == {"nbr", "pers"}
    assert editor.completions(patr, "<Stem a|gr") == {"agr": ("feature", "a")}
    assert set(editor.completions(patr, "= {sg |pl}")) == {"sg", "pl"}
    assert editor.completions(lexicon, "nbr: s|g") == {"sg": ("value of nbr", "s")}
    assert set(editor.completions(lexicon, "cat: |Stem")) == {"Word", "Stem"}
    assert editor.completions(lexicon, "sg, p|ers") == {"pers": ("feature", "p")}


def test_a_dictionary_has_its_definitions_and_errors_at_the_lines_of_its_xml(editor, opened):
    text = (EXAMPLES / "catalan-dix" / "catalan.dix").read_text("utf-8")
    (dix,) = opened({"grammar.toml": 'files = ["g.dix"]\n', "g.dix": text}, "g.dix")
    assert editor.definitions(dix, '<i>cas</i><par n="cas/|a__n"') == [("g.dix", 13, "cas/a__n")]
    editor.type(dix, '<i>gat</i><par n="gat__n"', '<i>gat</i><par n="gata__n"')
    ((line, _, severity, message),) = editor.findings(dix, bool)
    assert (line, severity, message) == (
        30,
        "error",
        'no <pardef> above is named "gata__n"; did you mean "gat__n"?',
    )
