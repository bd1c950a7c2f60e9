"""A rule that acts at a distance, as harmony does, is explained by the symbol that decides it."""

import pytest

RULES = """default A/a
set Front = {e i}
set Other = {k l m r t 0}
harmony: A/e <=> =/Front =/Other* _
"""
TWOLC = """Alphabet a e i k l m r t A:a A:e %+:0 ;
Sets Front = e i ; Other = k l m r t ;
Rules
"harmony" A:e <=> :Front [ Other | :0 ]* _ ;
"""
SCRIPT = """define Harmony A -> e // [e | i] [k | l | m | r | t | "+"]* _ ;
regex Harmony .o. A -> a .o. "+" -> 0 ;
"""


def messages(explanation):
    return [r.message for account in explanation.accounts + explanation.misses for r in account.reasons]


@pytest.mark.parametrize("texts", [{"rules": RULES}, {"twol": TWOLC}])
@pytest.mark.parametrize(
    ("word", "lexical", "message"),
    [
        ("kalimler", "kalim+lAr", "A/e is allowed between l and r, because of the i before it"),
        ("itlerte", "it+lAr+tA", "A/e is allowed at the end, after t, because of the A/e before it"),
        ("kalimlar", "kalim+lAr", "A/a is disallowed between l and r, because of the i before it"),
        (
            "kilamler",
            "kilam+lAr",
            "no rule allows A/e between l and r: the context of harmony fails at the a before it",
        ),
    ],
)
def test_a_two_level_rule_names_the_nearest_vowel(grammar, texts, word, lexical, message):
    assert message in messages(grammar(**texts).explain(word, lexical))


@pytest.mark.parametrize(
    ("word", "lexical", "ending"),
    [
        ("kalimler", "kalim+lAr", "Harmony makes A into e in kalim+lAr, because of the i before it"),
        ("kalimlar", "kalim+lAr", "it makes A into e because of the i before it"),
        ("kilamler", "kilam+lAr", "its context is not met: for A into e, it fails at the a before it"),
    ],
)
def test_a_replace_rule_names_the_nearest_vowel(grammar, word, lexical, ending):
    assert any(m.endswith(ending) for m in messages(grammar(xfst=SCRIPT).explain(word, lexical)))


def test_two_level_rules_in_a_cascade_with_a_script_name_it_too(grammar):
    explanation = grammar(twol=TWOLC, xfst="regex r -> t || _ .#. ;\n").explain("kalimlet", "kalim+lAr")
    assert "harmony makes A into e in kalim+lAr, because of the i before it" in messages(explanation)


@pytest.mark.parametrize(
    "texts",
    [
        {"rules": "set C = {s t}\numlaut: a -> e / _ C* + i\n"},
        {"xfst": 'regex a -> e || _ [s | t]* "+" i .o. "+" -> 0 ;\n'},
    ],
)
def test_a_vowel_that_follows_is_named_and_a_boundary_is_not(grammar, texts):
    said = messages(grammar(**texts).explain("gesti", "gast+i"))
    assert any(message.endswith("because of the i after it") for message in said)


def test_the_vowel_is_placed_in_its_morpheme_if_that_is_another(grammar):
    analyzer = grammar(rules=RULES, lexicon="kalim [cat: n]\nlAr [cat: s]\n", patr="Rule w -> n s.\n")
    assert "A/e is allowed between l and r, because of the i in kalim" in messages(
        analyzer.explain("kalimler")
    )


def test_the_word_edge_is_not_taken_for_the_vowel(grammar):
    rules = "set C = {k l t}\nset Rest = {a e k l t}\nfirst: a -> e / # C* i Rest* _\n"
    assert "a/e is allowed at the end, after l, because of the i before it" in messages(
        grammar(rules=rules).explain("ktile", "ktila")
    )


def test_a_context_of_fixed_length_has_no_trigger(grammar):
    assert messages(grammar(rules="r: a -> e / i t _\n").explain("ite", "ita")) == [
        "a/e is allowed at the end, after t"
    ]
