"""Which other letter cases of a word are tried, and what a `grammar.toml` says about that."""

import pytest

from morphbear import Analyzer

NAMES = {
    "lexicon": "man [cat: N]\nsour [cat: N]\nguess /[A-Z][a-z]+/ [cat: Name]",
    "patr": "Rule W -> {N / Name}.\nFallback {compound}.\nRule {compound} N_1 -> N_2 N_3.",
}


def with_settings(files, settings, **texts):
    paths = files(**texts)
    manifest = paths[0].with_name("grammar.toml")
    manifest.write_text(f"files = {[path.name for path in paths]}\n{settings}", "utf-8")
    return Analyzer.load(manifest)


def test_a_word_in_capitals_is_found_however_many_spellings_it_could_have(grammar):
    word = "ßassaß" * 6
    assert [a.word for a in grammar(lexicon=f"{word} [cat: N]").analyze(word.upper())] == [word]


def test_the_same_holds_for_a_second_small_letter_of_i_and_for_a_lemma_in_a_stream(files, run):
    word = "ßassaß" * 2 + "ßi"
    (path,) = files(lexicon=f"{word} [cat: N]\nır [cat: N]")
    assert [a.word for a in Analyzer.load(path).analyze(word.upper())] == [word]
    word = "ßassaß" * 2
    (path,) = files(lexc=f"Multichar_Symbols %<n%>\nLEXICON Root\n{word}%<n%>:{word} # ;")
    written = run("generate", "-g", path, "--format", "apertium", stdin=f"^{word.upper()}<n>$\n")[1]
    assert written.upper() == word.upper() + "\n"


@pytest.mark.parametrize(
    ("settings", "word"), [("", "ır"), ('small_letters = { I = "ı" }', "ır"), ("small_letters = {}", "ir")]
)
def test_a_grammar_says_which_small_letter_a_capital_has(files, settings, word):
    analyzer = with_settings(files, settings, lexicon="ır [cat: N]\nir [cat: N]\nil [cat: N]")
    assert [a.word for a in analyzer.analyze("IR")] == [word]
    assert [a.word for a in analyzer.analyze("IL")] == ["il"]


@pytest.mark.parametrize(
    ("settings", "lexicals"), [("", {"man+sour", "Mansour"}), ("guess_names = false", {"man+sour"})]
)
def test_a_capitalised_compound_may_also_be_a_name(files, settings, lexicals):
    assert {a.lexical for a in with_settings(files, settings, **NAMES).analyze("Mansour")} == lexicals
