"""Ranking, senses, clashes and sentence tests. The English grammar's own tests are beside its rules."""

import pickle
from itertools import islice

import pytest
from support import json_lines, options

from morphbear import GrammarError, Parser
from morphbear.limits import Limits

AGREEING = """
Rule {clause} S -> N V:
    <N nbr> = <V subject nbr>.
Word cats: <cat> = N  <nbr> = pl.
Word cat: <cat> = N  <nbr> = sg.
Word purrs: <cat> = V  <subject nbr> = sg.
"""


@pytest.fixture(scope="module")
def english():
    return Parser.load()


def test_a_parser_can_be_pickled(files):
    parser = Parser.load(*files(patr=AGREEING))
    assert pickle.loads(pickle.dumps(parser)).parse("cat purrs").count == parser.parse("cat purrs").count == 1


def test_the_first_of_a_billion_parses_is_found_without_the_rest(english):
    parses = english.parse("she saw a dog" + " in the park near the house" * 10)
    assert parses.count > 10**9
    assert len({tree.bracketed() for tree in islice(parses, 5)}) == 5


def test_forgetting_changes_no_answer(english):
    forgetful = Parser.load(limits=Limits(cache=0))
    for sentence in ("The old man saw her duck.", "These dog barks.", "The old dogs saw her.", "Him sleeps."):
        assert forgetful.parse(sentence).to_json() == english.parse(sentence).to_json()


def test_a_clash_has_both_places_and_the_equation(files, run):
    _, out, _ = run("parse", *options(files(patr=AGREEING)), "--format", "json", "cats purrs", "purrs cat")
    disagreeing, scrambled = json_lines(out)
    (clash,) = disagreeing["clashes"]
    assert clash["message"] == "cats has nbr: pl and purrs wants nbr: sg"
    assert (clash["equation"], clash["rule"], clash["line"]) == ("<N nbr> = <V subject nbr>", "clause", 3)
    places = [(own["word"], own["start"], own["end"], own["line"]) for own in clash["places"]]
    assert places == [("cats", 0, 4, 4), ("purrs", 5, 10, 6)]
    assert scrambled["clashes"] == []


def test_a_grammar_words_its_own_clashes(files):
    terms = 'Describe [nbr: pl] as "many".\nDescribe [nbr: sg] as "one", "just one".'
    (clash,) = Parser.load(*files(patr=AGREEING + terms)).parse("cats purrs").clashes
    assert clash.message == "cats is many and purrs wants just one"


def test_a_users_file_extends_the_english(english, files):
    sentence = "She whistled him the tune of the song"
    extended = Parser.load("english-sentences", *files(patr="Lemmas of Telling are whistle."))
    assert not english.parse("She whistled him whether it rained")
    assert extended.parse("She whistled him whether it rained")
    assert extended.parse(sentence).count == english.parse(sentence).count


def test_each_class_of_a_lemma_is_a_sense_with_its_weight(files):
    patr = """
        Lemmas of [cat: verb, frame: any] @2 are * -sleep.
        Lemmas of [cat: verb, frame: alone] @1 are sleep eat.
        Rule {any} S -> pron verb: <verb frame> = any.
        Rule {alone} S -> pron verb: <verb frame> = alone.
    """
    parser = Parser.load(*files(patr=patr.replace("    ", "")), words="english")
    rules = [[tree.rule for tree in parser.parse(f"we {verb}")] for verb in ("slept", "ate", "sang")]
    assert rules == [["alone"], ["alone", "any"], ["any"]]


def test_a_rule_can_ask_what_a_spelling_usually_is(files):
    lexicon = "duck [cat: n] @1\nduck [cat: v] @3\nfish [cat: n] @1\nfish [cat: v] @9\nswim [cat: v]\n"
    (words,) = files(lexicon=lexicon)

    def verbs(equation):
        parser = Parser.load(*files(patr=f"Rule S -> v: {equation}."), words=words)
        return [word for word in ("duck", "fish", "swim") if parser.parse(word)]

    assert verbs("<v usually> = n") == ["duck", "fish"]
    assert verbs("<v usually> = itself") == ["swim"]
    assert verbs("<v seldom> = +") == ["fish"]


def test_the_weights_that_make_a_reading_unusual_are_settings(files, tmp_path):
    (lexicon,) = files(lexicon="duck [cat: n] @1\nduck [cat: v] @3\nbill [cat: n]\nBill [cat: v] @1\n")
    patr = files(patr="Rule S -> v: <v seldom> = +.\nRule {name} S -> n v.\nRule {noun} S -> n_1 n_2.")

    def parser(settings):
        (tmp_path / "grammar.toml").write_text(f"files = ['{lexicon}']\nsentences = {{{settings}}}", "utf-8")
        return Parser.load(*patr, words=tmp_path)

    assert not parser("").parse("duck")
    assert parser("seldom = 1.5").parse("duck")
    assert [tree.rule for tree in parser("").parse("bill Bill")] == ["name", "noun"]
    assert [tree.rule for tree in parser("lost_capital = 0").parse("bill Bill")] == ["noun", "name"]
    with pytest.raises(GrammarError, match='did you mean "seldom"'):
        parser("seldon = 1")
    with pytest.raises(GrammarError, match="must be a weight"):
        parser("seldom = 'much'")


def test_a_morphology_names_the_sentence_grammar_that_tests_it(tmp_path, run):
    for name, text in {
        "grammar.toml": "files = ['g.lexicon']\nsentences = {grammar = 'clauses.patr'}",
        "g.lexicon": "mo [cat: n]\npa [cat: v]",
        "clauses.patr": "Rule S -> n v.",
        "test_g.sentences": "mo pa\n*pa mo",
    }.items():
        (tmp_path / name).write_text(text, "utf-8")
    assert "2 passed" in run("test", "-g", str(tmp_path), str(tmp_path / "test_g.sentences"))[1]


def test_a_listed_phrase_may_have_any_number_of_words(files):
    phrase = " ".join("abcdefghijkl")
    assert Parser.load(*files(grm="Rule S = N", lex=f"\\w {phrase}\n\\c N\n")).parse(phrase).count == 1


def test_readings_of_a_pc_patr_entry_that_turn_out_the_same_count_once(files):
    grammar = "Let N be <case> = {!a !b}\nLet poss be <case> = c\nRule S = N\n"
    parser = Parser.load(*files(grm=grammar, lex="\\w x\n\\c N\n\\f poss\n\\w y\n\\c N\n"))
    assert (parser.parse("x").count, parser.parse("y").count) == (1, 2)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("cat purrs  (N cat) [cat: S]", "1 passed"),
        ('*cats purrs  "wants nbr: sg"', "1 passed"),
        ("cats purrs", "cats has nbr: pl"),
        ("*cat purrs", "should have no parse"),
        ("cat purrs  (V cat)", "has no (V cat)"),
        ("cat purrs  [cat: N]", "does not have"),
        ('*cats purrs  "is dual"', "no clash says"),
        ("*dogs purrs", "unknown words: dogs"),
    ],
)
def test_a_sentence_test_passes_or_says_why_not(files, run, line, said):
    patr, tests = files(patr=AGREEING, sentences=line)
    status, out, _ = run("test", "-g", patr, tests)
    assert said in out
    assert status == (said != "1 passed")


@pytest.mark.parametrize("line", ["Lemmas of Missing are x.", "Rule S -> N: @heavy.", 'Describe [] as "x".'])
def test_a_mistake_in_a_sentence_grammar_is_told_at_its_line(files, line):
    with pytest.raises(GrammarError) as caught:
        Parser.load(*files(patr=AGREEING + line))
    assert caught.value.origin.line == 7


def test_dont_resolve_right_reaches_the_morphology_of_a_parser(files, run):
    twol, lexc, patr = files(
        twol='Alphabet a b c a:d ; Rules "one" a:d => b _ ; "other" a:d => _ c ;',
        lexc="Multichar_Symbols +N\nLEXICON Root\nba+N:ba # ;",
        patr="Tag +N is [cat: n].\nRule S -> n.",
    )
    for flags in (["--words", twol, "--words", lexc], ["-g", twol, "-g", lexc]):
        assert "1 parse" in run("parse", "-g", patr, *flags, "bd")[1]
        assert "unknown words: bd" in run("parse", "-D", "-g", patr, *flags, "bd")[1]


def test_words_that_a_negation_does_not_name_are_one_dag_on_the_chart(files):
    patr = "Rule S -> N V: <N lex> = ~{cat dog} <V lex> = ~purrs."
    nouns = "".join(f"{noun} [cat: N]\n" for noun in ("cat", "owl", "hen"))
    words = files(lexicon=nouns + "purrs [cat: V]\nsleeps [cat: V]\n")
    parser = Parser.load(*files(patr=patr), words=words)
    sentences = ("owl sleeps", "hen sleeps", "cat sleeps", "owl purrs")
    assert [parser.parse(sentence).count for sentence in sentences] == [1, 1, 0, 0]
    assert next(iter(parser.parse("hen sleeps"))).children[0].features["lex"] == "hen"
    (owl,), (hen,) = (parser.parse(noun)._words.lattice[0, 1].all for noun in ("owl", "hen"))
    assert owl.dag == hen.dag
