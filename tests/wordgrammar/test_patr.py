import pytest
from support import lexicals

from morphbear import GrammarError, Parser

BEAR = """
<2 cat> = empty  <3 cat> = verb_stem  <1 cat> = verb  <1 word> = <3 lex>
<1 form> = {inf [tense: pres, pers: {1 2}]}.
<2 cat> = verb  <3 lex> = ing  <2 form> = inf
<1 cat> = verb  <1 word> = <2 word>  <1 form> = [tense: pres_part].
"""
BEAR_WORDS = "walk [cat: verb_stem]\ning [cat: suffix]"


def features(analyzer, word):
    return [analysis.features for analysis in analyzer.analyze(word)]


def test_a_bare_verb_is_one_analysis_with_a_packed_form(grammar):
    form = ["inf", {"tense": "pres", "pers": ["1", "2"]}]
    assert features(grammar(patr=BEAR, lexicon=BEAR_WORDS), "walk") == [
        {"cat": "verb", "word": "walk", "form": form}
    ]


def test_numbered_rules_start_from_the_empty_edge(grammar):
    analyzer = grammar(patr=BEAR, lexicon=BEAR_WORDS)
    assert [(a.lexical, a.lemma, a.gloss) for a in analyzer.analyze("walking")] == [
        ("walk+ing", "walk", "walk+ing")
    ]
    assert not any(map(analyzer.analyze, ["ing", "walkinging", "walkwalk"]))
    assert (
        analyzer.generate("walk", "[form: [tense: pres_part]]")
        == analyzer.generate("walk+ing")
        == ["walking"]
    )


def test_two_forms_that_the_grammar_never_names_are_still_told_apart(grammar):
    analyzer = grammar(patr="Rule W -> n_1 n_2: <n_1 lex> = <n_2 lex>", lexicon="pa [cat: n]\nmo [cat: n]")
    assert [bool(analyzer.analyze(word)) for word in ("papa", "pamo", "momo")] == [True, False, True]


def test_a_huge_lattice_is_sifted_on_the_chart(grammar):
    patr = "Rule W -> m (W_2): <m size> = 2"
    analyzer = grammar(patr=patr, lexicon="a [cat: m, size: 1]\naa [cat: m, size: 2]")
    assert lexicals(analyzer.analyze("a" * 60)) == {"+".join(["aa"] * 30)}


def test_options_alternatives_and_the_variable(grammar):
    analyzer = grammar(
        patr="Rule W -> (p) {a / b X}: <W last> = <X cat> "
        "{ <p on> = yes <W p> = on / <p on> = no <W p> = off }",
        lexicon="p [cat: p, on: no]\na [cat: a]\nb [cat: b]",
    )
    assert {(found["last"], found["p"]) for found in features(analyzer, "pba")} == {
        ("a", "off"),
        ("W", "off"),
    }
    assert not analyzer.analyze("b")


def test_a_default_gives_way_in_the_lexicon_and_then_stands(grammar):
    analyzer = grammar(
        patr="Let n be <nbr> = !sg.\nRule W -> n (s): <W nbr> = <n nbr>  <s on> = <n nbr>.",
        lexicon="foot [cat: n]\nfeet [cat: n, nbr: pl]\nz [cat: s, on: pl]",
    )
    assert [features(analyzer, word)[0]["nbr"] for word in ("foot", "feet", "feetz")] == ["sg", "pl", "pl"]
    assert not analyzer.analyze("footz")


def test_priority_union_changes_the_mother_and_leaves_the_daughter(grammar):
    analyzer = grammar(
        patr="Rule W -> r d: <W ms> = <r ms>  <W ms> <= <d to>.",
        lexicon="a [cat: r, ms: [pos: v, class: 1]]\nb [cat: d, to: [pos: n]]",
    )
    tree = analyzer.analyze("ab")[0].tree
    assert tree.features["ms"] == {"pos": "n", "class": "1"}
    assert tree.children[0].features["ms"] == {"pos": "v", "class": "1"}


def test_a_category_that_a_priority_union_gives_can_be_built_on(grammar):
    analyzer = grammar(
        patr="Rule W -> N s.  Rule V -> r d: <V cat> <= <d to>.",
        lexicon="a [cat: r]\nb [cat: d, to: N]\nc [cat: d, to: V]\ns [cat: s]",
    )
    assert [len(analyzer.analyze(word)) for word in ("abs", "acs")] == [1, 0]


@pytest.mark.parametrize(
    ("test", "kept"),
    [
        ("[fin: +]", "ab"),
        ("~[fin: +]", "cd"),
        ("[fin: +] & [tense: []]", "a"),
        ("[fin: +] / [tense: []]", "abc"),
        ("[fin: +] -> [tense: []]", "acd"),
        ("Valid", "ad"),
        ("[x: ^1] -> ~([y: ^1])", "bcd"),
    ],
)
def test_logical_constraints(grammar, test, kept):
    analyzer = grammar(
        patr=f"Constraint Valid is [fin: +] <-> [tense: []]\nRule W -> v: <v> == {test}",
        lexicon="a [cat: v, fin: +, tense: past, x: 1, y: 1]\nb [cat: v, fin: +, x: 1, y: 2]\n"
        "c [cat: v, tense: past]\nd [cat: v]",
    )
    assert "".join(word for word in "abcd" if analyzer.analyze(word)) == kept


def test_a_lexical_rule_adds_an_entry(grammar):
    analyzer = grammar(
        patr="Define Passive as <out cat> = <in cat> <out head> = <in head> <out head voice> => passive\n"
        "Rule W -> v: <W head> = <v head>",
        lexicon="seen [cat: v, head: [voice: active, pred: see]] Passive",
    )
    assert [found["head"] for found in features(analyzer, "seen")] == [
        {"voice": "active", "pred": "see"},
        {"voice": "passive", "pred": "see"},
    ]


def test_a_feature_set_from_above_shows_in_the_tree_below(grammar):
    analyzer = grammar(
        patr="Rule W -> P: <P head case> = acc.\nRule P -> n: <P head> = <n head>.", lexicon="a [cat: n]"
    )
    assert analyzer.analyze("a")[0].tree.children[0].children[0].features["head"] == {"case": "acc"}


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("Rule W -> V. Rule V -> W.", "their own result"),
        ("Rule W_1 -> W_2: <W_1 a> = <W_2>. Rule W_1 -> W_2: <W_1 b> = <W_2>.", "--limit chain"),
        ("Rule W_1 -> W_2 E. Rule E -> .", "their own result"),
    ],
)
def test_rules_that_never_end_are_stopped_with_a_message(grammar, rules, message):
    found = grammar(patr=f"Rule W -> n.\n{rules}", lexicon="a [cat: n]").analyze("a")
    assert found
    assert message in found.cut_short


def test_a_fallback_rule_is_tried_only_where_the_others_fail(grammar):
    analyzer = grammar(
        patr="Rule W -> n.\nRule {compound} W -> n_1 n_2.\nFallback {compound}.",
        lexicon="car [cat: n]\npet [cat: n]\ncarpet [cat: n]",
    )
    assert lexicals(analyzer.analyze("carpet")) == {"carpet"}
    assert lexicals(analyzer.analyze("petcar")) == {"pet+car"}


def test_a_grammar_includes_other_files_and_renames_its_features(files, tmp_path):
    (tmp_path / "Shared.grm").write_text("Let N be <head n> = + | a comment\n")
    paths = files(
        grm='| bars start comments\n#include "shared.grm"\nParameter Category feature is Categ\n'
        "Comment not a rule\n  at all\n\\Rule S = N: <S head> = <N head>\nEND\nRule nonsense [",
        lex="| so too here\n\\w dog | a word\n\\c N\n\\g one; two\n",
    )
    (tree,) = Parser.load(*paths).parse("dog")
    assert tree.features == {"Categ": "S", "head": {"n": "+"}}
    assert tree.children[0].gloss == "one; two"


@pytest.mark.parametrize(
    ("texts", "place", "cause"),
    [
        ({"patr": "Rule W -> n:\n  <M a> = b."}, (2, 3), 'no "M"'),
        ({"patr": "<1 cat> = a <2 cat> = b\n<1 cat> = c."}, (1, 1), "full stop"),
        ({"patr": "Let A be [a: [b: c]."}, (1, 20), 'unexpected "."'),
        ({"patr": "Let A be B.\nLet B be A."}, (1, 5), "A -> B -> A"),
        ({"patr": "Parameter: Start symbl is W."}, (1, 1), 'did you mean "start symbol"'),
        ({"patr": '#include "g.patr"'}, (1, 1), "includes itself"),
        ({"patr": "Let Noun be [cat: n].", "lexicon": "a Noun\nbb  Nuon"}, (2, 5), 'did you mean "Noun"'),
        ({"lexicon": "a [cat: n"}, (1, 10), "unexpected end"),
        (
            {"rules": "doubling: a -> b / _", "lexicon": "a [cat: n] -dubling"},
            (1, 12),
            'did you mean "doubling"',
        ),
        ({"lexicon": "a [cat: n] @heavy"}, (1, 12), "a weight"),
        ({"lexicon": "/[z-a]/ [cat: n]"}, (1, 2), "a range"),
    ],
)
def test_a_mistake_is_reported_at_its_place(grammar, texts, place, cause):
    with pytest.raises(GrammarError) as error:
        grammar(**texts)
    assert (error.value.origin.line, error.value.origin.column) == place
    assert cause in error.value.cause


def test_a_disjunction_of_categories_is_read_as_a_disjunction_of_entries_is(grammar):
    analyzer = grammar(
        patr="Parameter: Start symbol is A W.\nLet B be [k: b].\nRule W -> B s: <W k> = <B k>.\n"
        "Rule X -> s_1 s_2: <X cat> = {W B C}.",
        lexicon="x [cat: {A B}]\ny {[cat: A] [cat: B]}\ns [cat: s]",
    )
    for stem in "xy":
        assert features(analyzer, stem) == [{"cat": "A", "lex": stem}]
        assert features(analyzer, f"{stem}s") == [{"cat": "W", "k": "b"}]
    assert features(analyzer, "ss") == [{"cat": "W"}]
