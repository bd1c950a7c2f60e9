from itertools import islice
from math import comb

import pytest
from support import EXAMPLES, json_lines

from morphbear import Parser


@pytest.fixture(scope="module")
def parser():
    return Parser.load(EXAMPLES / "sentence-parser")


@pytest.mark.parametrize(
    "sentence",
    [
        "the swimmers are eating",
        "The swimmer is eating.",
        "she has eaten the apples",
        "they will not swim",
        "I am happy",
        "the children didn't see him",
        "these blorps were sleeping",
        "her dogs swam quickly",
    ],
)
def test_the_example_parses_what_agrees(parser, sentence):
    assert parser.parse(sentence).count >= 1


@pytest.mark.parametrize(
    "sentence",
    [
        "the swimmers is eating",
        "she have eaten",
        "they should swims",
        "him sleeps",
        "a dogs sleep",
        "he has eat",
        "I is happy",
    ],
)
def test_the_example_refuses_what_does_not(parser, sentence):
    assert parser.parse(sentence).count == 0


def test_parses_are_counted_without_being_built(files):
    parses = Parser.load(*files(grm="Rule S -> S_1 S_2 / w", lex="\\w a\n\\c w\n")).parse("a " * 40)
    assert parses.count == comb(78, 39) // 40
    assert len({tree.bracketed() for tree in islice(parses, 3)}) == 3


def test_a_sentence_with_no_parse_names_unknown_words_or_shows_its_pieces(files, run):
    grm, lex = files(
        grm="Rule S -> NP v\nRule NP -> d n", lex="\\w the\n\\c d\n\\w dog\n\\c n\n\\w ran\n\\c v\n"
    )
    _, out, _ = run(
        "parse", "-g", grm, "-g", lex, "--format", "json", stdin="the cat ran\n\nran the dog\nthe dog ran\n"
    )
    unknown, empty, pieces, whole = json_lines(out)
    assert unknown["unknown_words"] == ["cat"]
    assert empty["count"] == 0
    assert [piece["bracketing"] for piece in pieces["pieces"]] == ["(v ran)", "(NP (d the) (n dog))"]
    assert (whole["count"], whole["parses"][0]["bracketing"]) == (1, "(S (NP (d the) (n dog)) (v ran))")


def test_any_morphology_supplies_words_with_their_own_features(files, run):
    (patr,) = files(
        patr="Rule S -> noun verb: <noun nbr> = <verb form nbr> <verb form tense> = pres <verb form pers> = 3"
    )
    _, out, _ = run(
        "parse",
        "-g",
        patr,
        "--words",
        EXAMPLES / "bear1986",
        "--format",
        "json",
        "swimmer eats",
        "swimmers eats",
    )
    assert [line["count"] for line in json_lines(out)] == [1, 0]


@pytest.mark.parametrize(
    ("sentence", "word", "category"),
    [("Time flies like an arrow.", "flies", "verb"), ("They can fish.", "can", "aux")],
)
def test_the_tagging_model_ranks_the_parses_that_differ_in_a_tag(sentence, word, category):
    trees = list(Parser.load().parse(sentence))
    categories = [next(leaf.category for leaf in leaves_of(tree) if leaf.text == word) for tree in trees]
    weights = [round(tree.weight, 6) for tree in trees]
    assert categories[0] == category and len(set(categories)) > 1
    assert weights == sorted(weights)


def leaves_of(tree):
    return [leaf for child in tree.children for leaf in leaves_of(child)] if tree.children else [tree]
