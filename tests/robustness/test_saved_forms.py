"""Files as editors, Windows and word processors save them give what the clean files give."""

import codecs
import gzip
import re
import sys
from unicodedata import category, is_normalized, normalize

import pytest
from robustness.samples import FORMATS, GRAMMARS, INPUTS, NATIVE, TEST_FILES, lay_out
from support import EXAMPLES, json_lines

from morphbear import Analyzer


def utf8(change):
    return lambda text: change(text).encode()


ANY_FILE = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "crlf": utf8(lambda text: text.replace("\n", "\r\n")),
    "cr": utf8(lambda text: text.replace("\n", "\r")),
    "no last newline": utf8(str.rstrip),
    "dos end": utf8(lambda text: text.replace("\n", "\r\n") + "\x1a"),
    "joined with marks": lambda text: "".join(f"\ufeff{line}" for line in text.splitlines(True)).encode(),
    "trailing blanks": utf8(lambda text: text.replace("\n", " \t\n")),
}
ANY_GRAMMAR = {
    "empty lines": utf8(lambda text: "\n\n" + text.replace("\n", "\n\n")),
    "tabs": utf8(lambda text: re.sub(r'("[^"\n]*"|\{[^}\n]*\})| +', lambda m: m[1] or "\t", text)),
    "no-break spaces": utf8(
        lambda text: re.sub(r'("[^"\n]*"|\{[^}\n]*\})| ', lambda m: m[1] or "\xa0", text)
    ),
}
WORD_PROCESSOR = {
    "decomposed": utf8(lambda text: normalize("NFD", text)),
    "arrows": utf8(lambda text: text.replace("<->", "↔").replace("->", "→").replace("<-", "←")),
    "quotes": utf8(lambda text: re.sub(r'"([^"\n]*)"', r"“\1”", text)),
}
CASES = [(name, form) for name in GRAMMARS for form in ANY_FILE | ANY_GRAMMAR]
CASES += [(name, form) for name in NATIVE for form in WORD_PROCESSOR]
CASES += [(name, form) for name in TEST_FILES for form in [*ANY_FILE, "tabs", "no-break spaces"]]
# One tab for each run of spaces would flatten the indentation, which YAML reads.
CASES = [case for case in CASES if case not in [("t.yaml", "tabs"), ("t.yml", "tabs")]]
# lexc, lexd and scripts take a no-break space for a letter, as their own compilers do.
for name in ("g.twolc g.lexc", "tags", "lexd", "foma"):
    CASES.remove((name, "no-break spaces"))
# The first two are not XML, and an .acx file can only name a composed letter.
for form in ("no-break spaces", "quotes", "decomposed"):
    CASES.remove(("dix", form))
# foma has meanings of its own for these signs, and loses the words too.
for form in WORD_PROCESSOR:
    CASES.remove(("foma", form))


@pytest.mark.parametrize(("name", "form"), CASES)
def test_a_file_reads_the_same(name, form, tmp_path, run):
    paths, arguments = lay_out(name, tmp_path / "my grammar")
    status, clean, _ = run(*arguments)
    assert status == 0 and re.search(r'passed|"lexical"|"count": 1', clean)
    for path in paths:
        path.write_bytes((ANY_FILE | ANY_GRAMMAR | WORD_PROCESSOR)[form](path.read_text("utf-8")))
    status, out, err = run(*arguments)
    assert (status, out) == (0, clean), err


def test_a_no_break_space_is_a_letter_in_lexc_so_an_error_names_it(files, run):
    (path,) = files(lexc="LEXICON Root\ncat\xa0N ;\nLEXICON N\n# ;\n")
    assert "no-break space" in run("analyze", "-g", path, "cat")[2]


@pytest.mark.parametrize(
    ("script", "told"),
    [
        ("regex a\xa0b ;", "1:8: warning: the invisible U+00A0 (no-break space)"),
        ("regex a → b ;", '1:9: warning: as in foma, "→" means "implies"'),
        ("regex a “Pl” ;", "1:9: warning: as in foma, curly quotes are letters"),
    ],
)
def test_a_word_processors_sign_in_a_script_is_named(script, told, files, run):
    assert told in run("analyze", "-g", *files(foma=script), "a")[2]


def test_an_accent_that_a_script_joins_and_its_lexc_does_not_is_named(files, run):
    script, _ = files(
        foma="read lexc g.lexc\ndefine L ;\nregex L .o. s -> z || e\u0301 _ ;",
        lexc="LEXICON Root\ncafe\u0301s # ;",
    )
    assert "g.foma has it as one" in run("check", "-g", script)[1]


@pytest.mark.parametrize("kind", INPUTS)
@pytest.mark.parametrize("form", ANY_FILE)
def test_standard_input_reads_the_same(kind, form, run):
    arguments, text = INPUTS[kind]
    arguments = [*arguments, "-g", FORMATS / "core"]
    clean = run(*arguments, stdin=text)[1]
    assert re.search(r'"café"|\tcafé\t|/café<PL>|\["cafés"\]', clean)
    saved = run(*arguments, stdin=ANY_FILE[form](text))[1]
    # A request is echoed as it was given, with its blanks.
    assert saved.replace(r' \t"', '"').split() == clean.split()


@pytest.mark.parametrize(
    ("name", "text", "summary"),
    [
        ("t.yaml", "Tests:\n a:\n  café+PL: cafe\u0301s\n", "1 passed, 0 failed"),
        ("t.yaml", "Tests:\n a:\n  box+PL: boxes\nTests:\n b:\n  box+PL: boxs\n", "1 passed, 1 failed"),
        ("t.yaml", "Tests:\n a:\n  box+PL:\n  box+XX: []\n", "1 passed, 1 failed"),
        ("t.yaml", 'Tests:\n  a:\n\t\t\tbox+PL: boxes\n  b:\n\tbox+PL: "boxes"\n', "2 passed, 0 failed"),
        ("t.gen", "box+s\n\nboxes\n*** NONE ***\n", "0 passed, 2 failed"),
        ("t.pairs", "  ! a note\n  *\tb o x +:0 s\n", "1 passed, 0 failed"),
    ],
)
def test_no_test_is_skipped_or_passes_unread(name, text, summary, tmp_path, run):
    (tmp_path / name).write_text(text, "utf-8")
    assert run("test", "-g", FORMATS / "core", tmp_path / name)[1].endswith(f"{summary}\n")


def test_a_decomposed_word_finds_a_composed_entry(grammar):
    assert [a.lemma for a in grammar(lexicon="café [cat: n]").analyze("cafe\u0301")] == ["café"]


@pytest.mark.parametrize(("saved", "typed"), [("NFC", "NFD"), ("NFD", "NFC")])
def test_input_and_tests_take_the_accents_of_a_lexc_file(saved, typed, files, run):
    lexc, tests = files(
        lexc=normalize(saved, "LEXICON Root\ncafé+N:cafés # ;"),
        yaml=normalize(typed, "Tests:\n  Nouns:\n    café+N: cafés"),
    )
    found = json_lines(run("analyze", "-g", lexc, "--format", "json", normalize(typed, "cafés"))[1])
    assert [analysis["gloss"] for analysis in found[0]["analyses"]] == [normalize(saved, "café+N")]
    assert run("test", "-g", lexc, tests)[:2] == (0, "1 passed, 0 failed\n")


@pytest.mark.parametrize(
    "lexc",
    [
        "LEXICON Root\nilé+N:ilé # ;\nọ̀rẹ́ # ;",
        "! ilé\nLEXICON Root\nile\u0301+N:ile\u0301 # ;",
        "! ile\u0301\nLEXICON Root\nilé+N:ilé # ;",
        "! é\nLEXICON Root\nile\u0301+N:ile High ;\nLEXICON High\n0:\u0301 # ;",
    ],
)
@pytest.mark.parametrize("typed", ["NFC", "NFD"])
@pytest.mark.parametrize("is_script", [False, True])
def test_a_word_is_found_in_either_normal_form_whatever_else_the_files_hold(
    lexc, typed, is_script, files, run
):
    word = normalize(typed, "ilé")
    paths = files(lexc=lexc, foma="read lexc g.lexc", yaml=f"Tests:\n  Nouns:\n    {word}+N: {word}")
    analyzer = Analyzer.load(paths[is_script])
    assert [normalize("NFC", a.gloss) for a in analyzer.analyze(word)] == ["ilé+N"]
    assert [normalize("NFC", form) for form in analyzer.generate(f"{word}+N")] == ["ilé"]
    assert run("test", "-g", paths[is_script], paths[2])[:2] == (0, "1 passed, 0 failed\n")
    assert "*" not in run("analyze", "-g", paths[is_script], "--format", "apertium", word)[1]


@pytest.mark.parametrize("listed", ["e\u0301té", "e\u0301\u0323", "\u1f71λλος", "\u1112\u1161\u11ab"])
@pytest.mark.parametrize("typed", ["NFC", "NFD"])
def test_a_word_that_is_listed_in_neither_normal_form_is_found(listed, typed, grammar):
    analyzer = grammar(lexc=f"LEXICON Root\n{listed} # ;")
    assert [analysis.gloss for analysis in analyzer.analyze(normalize(typed, listed))] == [listed]


def test_a_grammar_that_has_both_kinds_of_accent_keeps_them_apart(grammar):
    analyzer = grammar(lexc="LEXICON Root\njoined:é # ;\napart:e\u0301 # ;")
    assert [analyzer.analyze(word)[0].gloss for word in ("é", "e\u0301")] == ["joined", "apart"]


def test_the_other_spelling_of_a_letter_is_tried_whatever_words_came_before(grammar):
    analyzer = grammar(lexc="LEXICON Root\nжé # ;\nже\u0301e\u0301 # ;\nюe\u0301 # ;\n")
    assert [len(analyzer.analyze(word)) for word in ("жe", "юe", "жe\u0301", "юé")] == [0, 0, 1, 1]


def test_every_letter_that_composition_replaces_is_found_by_its_usual_spelling(grammar):
    every = [c for c in map(chr, range(sys.maxunicode + 1)) if not is_normalized("NFC", c)]
    rare = [c for c in every if not normalize("NFC", c).isascii() and category(c)[0] in "LS"]
    analyzer = grammar(lexc="LEXICON Root\n" + "".join(f"x{ord(c):o}:1{c} # ;\n" for c in rare))
    assert len(rare) > 1000
    assert [c for c in rare if not analyzer.analyze("1" + normalize("NFC", c))] == []


def test_files_that_differ_in_their_accents_get_a_warning(grammar):
    rules = 'Alphabet é é:e ;\nRules\n"plain"\né:e => _ é ;'
    (warning,) = grammar(twolc=rules, lexc="LEXICON Root\ncafe\u0301 # ;").warnings
    assert (warning.origin.line, warning.origin.column) == (2, 4) and "g.twolc" in warning.cause


def test_colour_codes_from_a_terminal_get_a_warning(grammar):
    (warning,) = grammar(lexicon="dog [cat: n]\n\x1b[1mcat [cat: n]").warnings
    assert warning.origin.line == 2 and "escape code" in warning.cause


def test_an_extension_may_be_in_capitals(tmp_path, run):
    (path := tmp_path / "MY WORDS.LEXICON").write_text("cat [cat: n]")
    assert json_lines(run("analyze", "-g", path, "--format", "json", "cat")[1])[0]["analyses"]


def test_another_encoding_can_be_named(tmp_path, run):
    (path := tmp_path / "g.lexicon").write_bytes("кот [cat: n]".encode("koi8-r"))
    arguments = ("analyze", "-g", path, "--format", "json", "--encoding", "koi8-r")
    assert json_lines(run(*arguments, stdin="кот".encode("koi8-r"))[1])[0]["analyses"][0]["lemma"] == "кот"


def test_a_named_encoding_leaves_utf8_alone(tmp_path, files, run):
    (old := tmp_path / "old.lexicon").write_bytes("кот [cat: n]".encode("koi8-r"))
    arguments = ("analyze", "-g", old, "-g", *files(lexicon="пёс [cat: n]"), "--encoding", "koi8-r")
    for stdin in ("кот\nпёс\n".encode(), "кот\nпёс\n".encode("koi8-r")):
        lines = json_lines(run(*arguments, "--format", "json", stdin=stdin)[1])
        assert [line["analyses"][0]["lemma"] for line in lines] == ["кот", "пёс"]


def test_a_named_encoding_holds_after_a_long_start_in_ascii(files, run):
    stdin = (" " * 70_000 + "\nкот\n").encode("koi8-r")
    out = run("spell", "-g", *files(rules=""), "--encoding", "koi8-r", stdin=stdin)[1]
    assert out == "\nкот\tкот\n"


@pytest.mark.parametrize("mark", [b"", codecs.BOM_UTF8])
def test_a_stray_byte_in_a_utf8_file_is_an_error_at_its_place(mark, tmp_path, run):
    (path := tmp_path / "g.lexicon").write_bytes(mark + "café [cat: n]\r\nné".encode() + b"\xe9 [cat: n]\r\n")
    status, _, err = run("analyze", "-g", path, "café")
    assert status == 2 and "g.lexicon:2:3: error: the byte 0xE9 is not utf-8" in err


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16-le"])
@pytest.mark.parametrize("name", [*GRAMMARS, *TEST_FILES])
def test_a_file_that_does_not_say_its_encoding_is_refused_until_that_is_named(name, encoding, tmp_path, run):
    paths, arguments = lay_out(name, tmp_path / "g")
    clean, texts = run(*arguments)[1], [path.read_text("utf-8") for path in paths]
    for path, text in zip(paths, texts, strict=True):
        path.write_bytes(text.encode(encoding))
    if encoding != "cp1252" or not "".join(texts).isascii():
        status, out, err = run(*arguments)
        assert (status, out) == (2, "") and "--encoding" in err
    assert run(*arguments, "--encoding", encoding)[:2] == (0, clean)


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16-le"])
@pytest.mark.parametrize("kind", INPUTS)
def test_input_that_does_not_say_its_encoding_is_refused_until_that_is_named(kind, encoding, run):
    arguments, text = INPUTS[kind]
    arguments = [*arguments, "-g", FORMATS / "core"]
    status, _, err = run(*arguments, stdin=text.encode(encoding))
    assert status == 2 and err.startswith("standard input:") and "--encoding" in err
    named = run(*arguments, "--encoding", encoding, stdin=text.encode(encoding))
    assert named == run(*arguments, stdin=text)


def test_a_cyrillic_file_is_refused_at_its_first_byte_and_not_read_as_western_letters(tmp_path, run):
    (path := tmp_path / "g.lexicon").write_bytes("dog [cat: n]\n  пёс [cat: n]".encode("cp1251"))
    status, _, err = run("analyze", "-g", path, "пёс")
    assert status == 2 and "g.lexicon:2:3: error: the byte 0xEF is not utf-8" in err


def test_each_manifest_names_the_encoding_of_its_own_files_and_tests(tmp_path, run):
    (tmp_path / "turkish").mkdir()
    (tmp_path / "turkish" / "grammar.toml").write_text('files = ["g.lexicon"]\nencoding = "cp1254"')
    (tmp_path / "turkish" / "g.lexicon").write_bytes("ışık [cat: n]".encode("cp1254"))
    manifest = 'files = ["turkish", "old.lexicon", "new.lexicon"]\nencoding = "cp1251"'
    (tmp_path / "grammar.toml").write_text(manifest)
    (tmp_path / "old.lexicon").write_bytes("кот [cat: n]".encode("cp1251"))
    (tmp_path / "new.lexicon").write_text("пёс [cat: n]", "utf-8")
    (tmp_path / "test_g.words").write_bytes("кот\nпёс\n".encode("cp1251"))
    analyzer = Analyzer.load(tmp_path, encoding="koi8-r").edited()
    assert all(analyzer.analyze(word) for word in ("ışık", "кот", "пёс"))
    assert run("test", tmp_path)[:2] == (0, "2 passed, 0 failed\n")


def test_a_manifests_encoding_reaches_the_files_that_a_script_reads(tmp_path):
    (tmp_path / "grammar.toml").write_text('files = ["g.foma"]\nencoding = "koi8-r"')
    (tmp_path / "g.foma").write_text("read lexc g.lexc")
    (tmp_path / "g.lexc").write_bytes("LEXICON Root\nкот # ;".encode("koi8-r"))
    assert Analyzer.load(tmp_path).analyze("кот")


def test_an_encoding_that_does_not_exist_is_refused_at_its_line(files, run):
    status, _, err = run("check", "-g", *files(toml='files = ["english"]\nencoding = "cp9999"'))
    assert status == 2 and 'g.toml:2:1: error: "encoding" must be the name of a text encoding' in err


def test_an_xml_file_is_in_the_encoding_that_it_declares(tmp_path):
    entry = '<entry><lexical-unit><form lang="ru"><text>кот</text></form></lexical-unit></entry>'
    text = f'<?xml version="1.0" encoding="KOI8-R"?><lift version="0.13">{entry}</lift>'
    (path := tmp_path / "g.lift").write_bytes(text.encode("koi8-r"))
    assert Analyzer.load(path, encoding="cp1251").analyze("кот")


def test_the_lines_before_a_bad_byte_in_the_input_are_answered(files, run):
    status, out, err = run("spell", "-g", *files(rules=""), stdin=b"a\n" + "né".encode() + b"\xe8\nb\n")
    assert (status, out) == (2, "a\ta\n")
    assert err.startswith("standard input:2:3: error: the byte 0xE8 is not utf-8")


def test_an_argument_that_is_not_utf8_is_refused_until_its_encoding_is_named(files, run):
    arguments = ("spell", "-g", *files(rules=""), "кот".encode("cp1251").decode("utf-8", "surrogateescape"))
    assert run(*arguments)[0] == 2
    assert run(*arguments, "--encoding", "cp1251")[:2] == (0, "кот\tкот\n")


def test_a_zero_byte_does_not_make_the_input_utf16(files, run):
    out = run("spell", "-g", *files(rules=""), "--format", "json", stdin=b"cat\0\ndog\n")[1]
    assert [line["input"] for line in json_lines(out)] == ["cat\0", "dog"]


@pytest.mark.parametrize(
    ("stdin", "error"),
    [
        (gzip.compress(b"cats\n", mtime=0), "standard input:1:2: error: the byte 0x8B is not utf-8"),
        (
            "a\nb\n".encode("utf-16") + b"\x00\xdcc\x00",
            "standard input:3:1: error: the byte 0x00 is not utf-16",
        ),
    ],
)
def test_input_that_is_not_text_is_refused_at_its_line(stdin, error, files, run):
    status, _, err = run("spell", "-g", *files(rules=""), stdin=stdin)
    assert status == 2 and err.startswith(error)


ROW = "1\tcat\t_\tNOUN\t_\t_\t0\troot\t_\t_"


@pytest.mark.parametrize(
    ("text", "error"),
    [
        (
            f"{ROW}\nx{ROW[1:]}",
            'input:2:1: error: a row of CoNLL-U starts with an ID such as 1, 1-2 or 1.1, and not "x"',
        ),
        (f"²{ROW[1:]}", "input:1:1: error: a row of CoNLL-U starts with an ID"),
        (ROW.expandtabs(), "input:1:1: error: a row of CoNLL-U has 10 columns divided by tabs"),
    ],
)
def test_a_bad_row_of_conllu_is_refused_at_its_line(text, error, files, run):
    status, _, err = run("analyze", "-g", *files(lexicon="cat [cat: n]"), "--format", "conllu", stdin=text)
    assert status == 2 and error in err


def test_conllu_from_a_spreadsheet_is_filled(files, run):
    saved = "#sent_id=1\t\t\n" + ROW.replace("_", "").replace("cat", " cat ") + "\t\n\t\t\n"
    out = run("analyze", "-g", *files(lexicon="cat [cat: n]"), "--format", "conllu", stdin=saved)[1]
    assert out == f"#sent_id=1\n{ROW.replace('_', 'cat', 1)}\n\n"


def test_requests_from_a_spreadsheet_are_answered_or_the_separator_is_named(run):
    stdin = 'mouse\t"[cat: noun, nbr: pl]"\t\n\tbox\nmouse,NNS\n'
    _, out, err = run("generate", "-g", EXAMPLES / "bear1986", "--format", "json", stdin=stdin)
    assert [line["forms"] for line in json_lines(out)] == [["mice"], [], []]
    assert '"mouse,NNS" has no tab' in err and err.count("\n") == 1
