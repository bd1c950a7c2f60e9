"""A clash names its equation, its two values and the phrase that has each."""

import pytest

from morphbear import Parser

LISTS = """Rule {sentence} S -> NP VP: <VP subcat first> = <NP> <VP subcat rest> = end.
Rule {verb} VP -> V: <VP subcat> = <V subcat>.
Rule {complement} VP_1 -> VP_2 X: <VP_2 subcat first> = <X> <VP_2 subcat rest> = <VP_1 subcat>.
Word Kim: <cat> = NP.
Word sleeps: <cat> = V <subcat first cat> = NP <subcat rest> = end.
"""
WORDS = "Word Kim: <cat> = NP.\nWord runs: <cat> = V.\n"


def clash(files, patr, sentence):
    (found,) = Parser.load(*files(patr=patr)).parse(sentence).clashes
    return found


def test_a_phrases_value_is_not_blamed_on_its_head_word(files):
    found = clash(files, LISTS, "Kim sleeps Kim")
    assert found.message.startswith("the VP [sleeps Kim] has subcat: end and ")
    place = found.to_json()["places"][0]
    assert (place["phrase"], place["category"], place["word"], place["line"]) == (
        "sleeps Kim",
        "VP",
        "sleeps",
        5,
    )


@pytest.mark.parametrize(
    ("upper", "lower", "equation"),
    [
        ("<VP in> = np\n <VP out> = none", "<VP in> = <VP out>", "<VP out> = none"),
        ("<NP> = []\n <VP in> = <VP out>", "<VP in> = np <VP out> = none", "<VP in> = <VP out>"),
    ],
)
def test_a_clash_through_a_shared_value_has_its_equation_and_both_values(files, upper, lower, equation):
    found = clash(files, f"Rule S -> NP VP: {upper}.\nRule VP -> V: {lower}.\n{WORDS}", "Kim runs")
    assert (found.equation, found.origin.line) == (equation, 2)
    assert {side.value for side in found.sides} == {"np", "none"}
    assert found.message.startswith("the VP [runs] has out: ")


def test_a_failed_logical_constraint_is_quoted(files):
    found = clash(files, f"Rule S -> NP V:\n <V> == ~[a: b]  <NP> == [case: nom].\n{WORDS}", "Kim runs")
    assert (found.equation, found.origin.line) == ("<NP> == [case: nom]", 2)


def test_a_sentence_that_is_a_phrase_of_another_category_names_the_start_symbol(files, run):
    (path,) = files(patr=f"Rule VP -> V.\nRule S -> NP VP.\n{WORDS}")
    assert "of the category S, but the start symbol is VP" in run("parse", "-g", path, "Kim runs")[1]
    assert Parser.load(path).parse("Kim runs").to_json()["start_symbols"] == ["VP"]
    assert "start symbol" not in run("parse", "-g", path, "runs Kim")[1]
