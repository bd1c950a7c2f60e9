"""Negative values, defaults, overwriting, lexical rules, lists, and the kinds of daughter and entry."""

import pytest
from support import json_lines, options

from morphbear import Analyzer, GrammarError, Parser

PASS_UP = "Rule S -> V: <S f> = <V f>.\n"


@pytest.fixture
def parser(files):
    return lambda text, extension="patr": Parser.load(*files(**{extension: text}))


def values(parser, sentence):
    return [tree.features["f"] for tree in parser.parse(sentence)]


def counts(parser, *sentences):
    return [parser.parse(sentence).count for sentence in sentences]


PRONOUNS = """
Word she: [cat: NP, agr: [per: 3, num: sg]].
Word they: [cat: NP, agr: [per: 3, num: pl]].
Word you: [cat: NP, agr: [per: 2]].
Word run: [cat: V, agr: ~[per: 3, num: sg]].
"""


@pytest.mark.parametrize(
    "rules",
    [
        "Rule S -> NP V: <NP agr> = <V agr>.",
        "Rule S -> NP VP: <NP agr per> = <VP p> <NP agr num> = <VP n>.\n"
        "Rule VP -> V: <VP p> = <V agr per> <VP n> = <V agr num>.",
        "Rule S -> NP V: <NP agr> = ~[per: 3, num: sg].",
        "Let Third be [per: 3, num: sg].\nRule S -> NP V: <NP agr> = [~Third].",
    ],
)
def test_a_verb_may_be_anything_but_third_singular(parser, rules):
    assert counts(parser(rules + PRONOUNS), "she run", "they run", "you run") == [0, 1, 1]


def test_a_clash_names_a_negative_value(parser):
    (clash,) = parser("Rule S -> NP V: <NP agr> = <V agr>." + PRONOUNS).parse("she run").clashes
    assert {side.value for side in clash.sides} == {"~[num: sg, per: 3]", "[num: sg, per: 3]"}


def test_a_word_rule_may_exclude_a_form_and_a_tag_keeps_its_tilde(grammar):
    analyzer = grammar(
        patr="Rule W -> v s: <v lex> = ~{be do} <W per> = <s per>.",
        lexicon="be [cat: v]\ngo [cat: v]\nz = 0 [cat: s, per: ~3, tag: ~PL]",
    )
    assert not analyzer.analyze("bez")
    assert [(a.gloss, a.features["per"]) for a in analyzer.analyze("goz")] == [("go+~PL", {"~": "3"})]


def test_in_pc_patrs_files_a_tilde_a_star_and_a_zero_are_parts_of_names(parser):
    grm = parser("Rule S -> V* 0: <S f> = <V* f>\nWord 0: <cat> = V* <f> = ~3\nWord b: <cat> = 0", "grm")
    assert values(grm, "0 b") == ["~3"]


@pytest.mark.parametrize(
    ("entry", "value"),
    [
        ("Verb", "ed"),
        ("Strong", "ablaut"),
        ("Verb Strong", "ablaut"),
        ("Strong Verb", "ablaut"),
        ("Verb Strong Stronger", "other"),
        ("Strong <f> = !own", "own"),
        ("[Strong, f: !own]", "own"),
        ("Verb Unrelated", "ed"),
    ],
)
def test_the_nearest_default_wins(parser, entry, value):
    templates = """
Let Verb be <cat> = V <f> = !ed.
Let Strong be Verb <f> = !ablaut.
Let Stronger be Strong <f> = !other.
Let Unrelated be <f> = !unrelated.
"""
    assert values(parser(f"{PASS_UP}{templates}Word w: {entry}."), "w") == [value]


@pytest.mark.parametrize(
    ("entry", "value"),
    [
        ("Strong", {"past": "ablaut", "n": ["1", "2"]}),
        ("Verb Strong", {"past": "ablaut", "n": ["1", "2"]}),
        ("Verb Irregular", {"past": "none", "n": ["1", "2"]}),
        ("Strong <f> => gone", "gone"),
        ("[cat: V] <f n> => 3", {"n": "3"}),
    ],
)
def test_an_arrow_overwrites_what_has_been_said_so_far(parser, entry, value):
    templates = """
Let V be <f n> = {1 2}.
Let Verb be <cat> = V <f past> = ed.
Let Strong be Verb <f past> => ablaut.
Let Irregular be <f past> => none.
"""
    assert values(parser(f"{PASS_UP}{templates}Word w: {entry}."), "w") == [value]


@pytest.mark.parametrize(
    ("kind", "test", "expected"),
    [
        ("", "<in object> = +", [["active", "passive"], ["active"], ["active", "passive"]]),
        ("", "<in> == [object: +]", [["active", "passive"], ["active"], ["active"]]),
        ("(obligatory)", "<in> == [object: +]", [["passive"], ["active"], ["active"]]),
    ],
)
def test_a_lexical_rule_tests_its_input_and_adds_or_replaces(parser, kind, test, expected):
    verbs = parser(
        f"{PASS_UP}Define Passive {kind} as {test} <out> = <in> <out f> => passive.\n"
        "Let Participle be [cat: V, f: active] Passive.\n"
        "Word seen: Participle [object: +].\nWord slept: Participle [object: -].\nWord eaten: Participle."
    )
    assert [values(verbs, word) for word in ("seen", "slept", "eaten")] == expected


def test_an_obligatory_rule_leaves_the_alternatives_that_fail_its_test(parser):
    text = "Define R (obligatory) as <in f> = a <out> = <in> <out f> => c.\nWord w: [cat: V, f: {a b}] R."
    assert values(parser(PASS_UP + text), "w") == ["b", "c"]


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("()", "end"),
        ("(a, [b: c])", {"first": "a", "rest": {"first": {"b": "c"}, "rest": "end"}}),
        ("(a ...)", {"first": "a", "rest": {}}),
        ("(a . <g>) <g> = (())", {"first": "a", "rest": {"first": "end", "rest": "end"}}),
    ],
)
def test_a_list_is_its_first_and_its_rest(parser, written, plain):
    assert values(parser(f"{PASS_UP}Word w: <cat> = V <f> = {written}."), "w") == [plain]


def test_a_rule_takes_a_complement_off_a_list(parser):
    verbs = parser(
        "Rule S -> VP: <VP subcat> = ().\nRule VP -> V: <VP subcat> = <V subcat>.\n"
        "Rule VP_1 -> VP_2 X: <VP_2 subcat> = (<X> . <VP_1 subcat>).\n"
        "Word give: [cat: V, subcat: ([cat: N] [cat: P])].\nWord it: [cat: N].\nWord up: [cat: P]."
    )
    assert counts(verbs, "give it up", "give up it", "give it") == [1, 0, 0]


def test_a_repeated_daughter_is_flat_and_each_one_agrees(parser):
    nouns = parser(
        "Rule NP -> Adj* {N / Pro}: <Adj g> = <N g>.\nWord a: [cat: Adj, g: f].\nWord o: [cat: Adj, g: m].\n"
        "Word n: [cat: N, g: f].\nWord p: [cat: Pro, g: f]."
    )
    assert counts(nouns, "n", "a " * 30 + "n", "a o a n", "a o p") == [1, 1, 0, 1]
    (tree,) = nouns.parse("a a n")
    assert (tree.rule, tree.bracketed()) == ("NP -> Adj Adj N", "(NP (Adj a) (Adj a) (N n))")


def test_a_starred_name_that_a_rule_builds_stays_a_category(parser):
    (tree,) = parser("Rule S -> N*.\nRule N* -> n.\nWord a: [cat: n].").parse("a")
    assert tree.bracketed() == "(S (N* (n a)))"


def test_repeating_an_empty_daughter_ends_and_says_so(parser):
    parses = parser("Rule S -> n E*.\nRule E -> 0.\nWord a: [cat: n].").parse("a")
    assert parses and "without end" in parses.cut_short


def test_a_quoted_word_needs_no_entry_in_a_sentence(files, grammar):
    patr = 'Rule S -> "to" "very"* V ("in vain") "to".\nWord go: [cat: V].\nWord to: [cat: V].'
    parser = Parser.load(*files(patr=patr))
    assert counts(parser, "To go to", "to very very go in vain to", "to to to", "go go to") == [1, 1, 1, 0]
    assert not grammar(patr=patr).check()


def test_a_quoted_word_in_a_word_rule_is_the_morpheme_with_that_form(grammar):
    analyzer = grammar(patr='Rule W -> ("un") a.', lexicon="un [cat: p]\nre [cat: p]\nfit [cat: a]")
    assert [len(analyzer.analyze(word)) for word in ("fit", "unfit", "refit")] == [1, 1, 0]


@pytest.mark.parametrize(
    "empty", ["Rule NP -> 0.", "Rule NP -> .", "Word 0: [cat: NP].", 'Word "": [cat: NP].']
)
def test_an_entry_may_be_several_words_or_none(parser, empty):
    clauses = parser(f'Rule S -> NP V.\n{empty}\nWord "Sir Kay": [cat: NP].\nWord go: [cat: V].')
    assert counts(clauses, "go", "Sir Kay go", "Kay go") == [1, 1, 0]


def test_beside_other_numerals_zero_is_a_word(parser):
    assert counts(parser("Rule S -> N N.\nWord 0: [cat: N].\nWord 1: [cat: N]."), "0 1", "1") == [1, 0]


def test_json_says_which_values_are_shared(parser):
    verbs = parser(PASS_UP + "Word a: [cat: V, f: [x: $1, y: $1]].\nWord b: [cat: V, f: [x: [], y: []]].")
    (reflexive,), (plain,) = (verbs.parse(word).to_json()["parses"] for word in "ab")
    assert reflexive["shared"] == [[["f", "x"], ["f", "y"]]] and "shared" not in plain
    assert next(iter(verbs.parse("a"))).to_json().items() <= reflexive.items()


def test_the_json_of_a_word_says_so_too(files, run):
    paths = files(patr="Let Same be <x> = <y>.", lexicon="a [cat: n, f: {[Same] z}]")
    (record,) = json_lines(run("analyze", "--format", "json", *options(paths), "a")[1])
    assert record["analyses"] == [analysis.to_json() for analysis in Analyzer.load(*paths).analyze("a")]
    assert record["analyses"][0]["shared"] == [[["f", 1, "x"], ["f", 1, "y"]]]


def test_a_matrix_shows_where_each_alternative_ends(parser):
    verbs = parser(PASS_UP + "Word a: [cat: V, f: {[x: 1, y: 1] [z: 1]}].")
    (tree,) = verbs.parse("a")
    assert str(tree.dag.get("f")).split("\n") == [
        "{ [ x: 1 ] }",
        "{ [ y: 1 ] }",
        "{ or       }",
        "{ [ z: 1 ] }",
    ]


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("Rule S -> V.\nWord Sir Kay: [cat: V].", (2, 6), 'in quotes: Word "Sir Kay"'),
        ("Rule S -> (A B*)*.", (1, 17), "repeats a repetition"),
        ("Rule S -> A* B*: <A f> = <B f>.", (1, 18), "each repeated"),
        ("Rule S -> A A*: <A f> = x.", (1, 17), 'two of "A"'),
        ("Define R as <in f> => x.", (1, 13), "sets an <out"),
        ("Define R as <in f> = x <in f> = y.", (1, 8), "contradict"),
        ("Let T be (a b).", (1, 11), "a list is the value"),
    ],
)
def test_a_mistake_is_reported_at_its_place(parser, text, place, cause):
    with pytest.raises(GrammarError) as error:
        parser(text)
    assert (error.value.origin.line, error.value.origin.column) == place
    assert cause in error.value.cause
