"""Files as editors, Windows and word processors save them give what the clean files give."""

import codecs
import re
from unicodedata import normalize

import pytest
from robustness.samples import EVERY_READER, NATIVE, lay_out
from support import json_lines


def utf8(change):
    return lambda text: change(text).encode()


ANY_FILE = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": utf8(lambda text: text.replace("\n", "\r\n")),
    "cr": utf8(lambda text: text.replace("\n", "\r")),
    "no last newline": utf8(str.rstrip),
    "dos end": utf8(lambda text: text.replace("\n", "\r\n") + "\x1a"),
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
CASES = [(name, form) for name in EVERY_READER for form in ANY_FILE | ANY_GRAMMAR]
CASES += [(name, form) for name in NATIVE for form in WORD_PROCESSOR]
CASES.remove(("g.twolc g.lexc", "no-break spaces"))


@pytest.mark.parametrize(("name", "form"), CASES)
def test_a_grammar_reads_the_same(name, form, tmp_path, run):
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


INPUTS = {
    "words": (["--format", "json"], "cafés\n\ndogs\n"),
    "text": (["--format", "cg", "--text"], "Two cafés closed.\n\nGood.\n"),
    "conllu": (["--format", "conllu"], "# text = cafés\n1\tcafés\t_\tNOUN\tNNS\t_\t0\troot\t_\t_\n"),
}


@pytest.mark.parametrize("kind", INPUTS)
@pytest.mark.parametrize("form", ANY_FILE)
def test_standard_input_reads_the_same(kind, form, files, run):
    flags, text = INPUTS[kind]
    paths = files(lexicon="café [cat: n]\ns = 0 [cat: s]\ndog [cat: n]", patr="Rule w -> n (s)")
    arguments = ["analyze", "-g", paths[0], "-g", paths[1], *flags]
    clean = run(*arguments, stdin=text)[1]
    assert re.search('"café"|\tcafé\t', clean)
    assert run(*arguments, stdin=ANY_FILE[form](text))[1].split() == clean.split()


def test_a_decomposed_word_finds_a_composed_entry(grammar):
    assert [a.lemma for a in grammar(lexicon="café [cat: n]").analyze("cafe\u0301")] == ["café"]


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
