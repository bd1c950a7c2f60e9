"""With nothing declared, `check` finds mistakes in features, values, categories and sets."""

import pytest
from support import EXAMPLES, ROOT, shared

from morphbear import Analyzer

GRAMMAR = """Rule {clause} S -> NP V: <NP agr> = <V agr>  <NP case> = nom  <S tense> = <V tense>.
Rule {phrase} NP -> Det N: <Det agr num> = <N agr num>  <NP agr> = <N agr>  <NP case> = <Det case>.
Let Single be <agr num> = sg.
Word der: <cat> = Det  <case> = nom  Single.
Word den: <cat> = Det  <case> = acc  Single.
Word die: <cat> = Det  <case> = {nom acc}  <agr num> = pl.
Word Hund: <cat> = N  <agr per> = 3  Single.
Word Hunde: <cat> = N  <agr> = [per: 3, num: pl].
Word bellt: <cat> = V  <tense> = present  <agr> = [per: 3, num: sg].
Word bellen: <cat> = V  <tense> = present  <agr> = [per: {1 3}, num: pl].
"""


def placed(findings):
    """Each finding's line, the text that it underlines, and its cause."""
    return [
        (f.origin.line, f.origin.text[f.origin.column - 1 :][: f.origin.width], f.cause) for f in findings
    ]


def test_the_grammar_that_these_tests_spoil_has_no_findings(grammar):
    assert grammar(patr=GRAMMAR).check() == []


@pytest.mark.parametrize(
    ("right", "wrong", "line", "marked", "said"),
    [
        (
            "<NP case> = nom",
            "<NP csae> = nom",
            1,
            "csae",
            'no NP has the feature "csae"; did you mean "case"?',
        ),
        ("<NP case> = nom", "<NP case> = nmo", 1, "Rule", 'always acc or nom; did you mean "nom"?'),
        (
            "<NP case> = nom",
            "<NP case> = {nom dative}",
            1,
            "dative",
            'nothing gives "case" the value "dative"',
        ),
        ("<NP case> = nom", "<NP agr case> = nom", 1, "case", "did you mean <NP case>?"),
        ("<Det agr num> =", "<Det num> =", 2, "num", "did you mean <Det agr num>?"),
        ("<Det agr num> =", "<Det agr> =", 2, "Rule", "one is always a structure and the other pl or sg"),
        ("<NP agr> = <N agr>", "<NP agr> = <N agr num>", 2, "agr", "did you mean <NP agr num>?"),
        ("<S tense> =", "<S tnese> =", 1, "tnese", 'stands only here; did you mean "tense"?'),
        ("be <agr num> = sg", "be <agr num> = gs", 3, "gs", 'stands only here; did you mean "sg"?'),
        ("be <agr num>", "be <agr nun>", 3, "nun", 'did you mean "num"?'),
        ("<agr per> = 3", "<per> = 3", 7, "per", "did you mean <agr per>?"),
        (
            "<agr per> = 3",
            "<agr per> = 3 <colour> = red",
            7,
            "colour",
            'nothing tests the feature "colour" of N',
        ),
        ("NP -> Det N: <Det agr num> = <N agr num>", "NP -> Dte Det N:", 2, "Rule", 'did you mean "Det"?'),
        ("Hunde: <cat> = N", "Hunde: <cat> = NN", 8, "W", 'fit no rule; did you mean "N"?'),
    ],
)
def test_a_slip_is_reported_where_it_is_written_with_what_was_meant(
    grammar, right, wrong, line, marked, said
):
    found = placed(grammar(patr=GRAMMAR.replace(right, wrong, 1)).check())
    assert any((at, text) == (line, marked) and said in cause for at, text, cause in found), found


def test_a_rule_that_stands_twice_names_the_first(grammar):
    again = "Rule S -> NP_1 V: <V tense> = <S tense>  <NP_1 case> = nom  <V agr> = <NP_1 agr>.\n"
    (finding,) = grammar(patr=GRAMMAR + again).check()
    assert finding.origin.line == 11 and "repeats that at g.patr:1" in finding.cause


def test_rules_that_the_start_symbol_never_reaches_are_named_with_it(grammar):
    patr = "Rule Term -> Num.\nRule Sum -> Term.\nRule Sum_1 -> Sum_2 Op Sum_3.\n"
    patr += "Word 1: <cat> = Num.\nWord +: <cat> = Op.\n"
    findings = grammar(patr=patr).check()
    assert [finding.origin.line for finding in findings] == [2, 3]
    assert "builds a Sum, which the start symbol Term never reaches" in findings[0].cause


NEW_NOTATION = """Rule S -> NP V PP* ("too"): <NP agr> = <V agr> <V subcat> = (<NP>) <S sem> = <V sem>.
Rule PP -> "with" NP: <NP case> = ~nom.
Word he: <cat> = NP <agr> = [per: 3, num: sg] <case> = nom.
Word us: <cat> = NP <agr> = [per: 1, num: pl] <case> = acc.
Word run: <cat> = V <agr> = ~[per: 3, num: sg] <subcat> = ([cat: NP]) <sem pred> = run.
Word runs: <cat> = V <agr> = [per: 3, num: sg] <subcat> = ([cat: NP]) <sem pred> = run.
"""


@pytest.mark.parametrize(
    ("right", "wrong", "marked"),
    [
        ("", "", []),
        ("~nom", "~nmo", ["nmo"]),
        ("~[per", "~[pre", ["pre"]),
        ("([cat: NP])", "([cat: PN])", ["PN"]),
        ("<S sem> = <V sem>", "<S sem> = <V>", ["V"]),
        ("V PP* (", "V (", ["Rule"]),
    ],
)
def test_negations_lists_repetition_and_quoted_words_are_checked(grammar, right, wrong, marked):
    found = placed(grammar(patr=NEW_NOTATION.replace(right, wrong, 1)).check())
    assert {text for _, text, _ in found} >= set(marked), found
    assert bool(found) == bool(marked)


def test_a_rule_that_needs_its_own_result_can_never_apply(grammar):
    findings = grammar(patr="Rule S -> V (PP).\nRule PP_1 -> V PP_2.\nWord go: <cat> = V.\n").check()
    assert [(finding.origin.line, finding.severity) for finding in findings] == [(2, "error")]


def test_an_alternative_that_makes_a_structure_an_atom_is_found(grammar):
    patr = "Rule S -> V: {<V form> = inf / <V> = past}.\nWord go: <cat> = V <form> = {inf past}.\n"
    assert [text for _, text, _ in placed(grammar(patr=patr).check())] == ["<V>"]


def test_the_when_and_the_sets_of_spelling_rules_are_checked(grammar):
    rules = "set C = {s t}\na -> ä / _ C* + when [umlat: +]\no -> ö / _ C* + when [umlaut: yes]\n"
    rules += "u -> ü / _ K* +\n"
    analyzer = grammar(
        rules=rules,
        patr="Rule Word -> Stem End: <Word umlaut> = <End umlaut>.\n",
        lexicon="gast [cat: Stem]\ne = 0 [cat: End, umlaut: +]\n",
    )
    assert [(line, text) for line, text, _ in placed(analyzer.check())] == [
        (2, "umlat"),
        (3, "yes"),
        (4, "K"),
    ]


def test_a_capital_that_an_entry_has_is_no_undefined_set(grammar):
    assert grammar(rules="u -> ü / _ K\n", lexicon="huK [cat: n]\n").check() == []


def test_a_sentence_grammar_is_checked_against_its_morphology(tmp_path):
    rules = "Rule S -> Pronoun Verb (PP): <Pronoun case> = <Verb farme>.\nRule PP -> Perp Pronoun.\n"
    (tmp_path / "s.patr").write_text(rules + "Rule S -> Noun: <Noun agr number> = plural.\n")
    (tmp_path / "grammar.toml").write_text(f"files = ['s.patr']\nwords = ['{EXAMPLES / 'german-umlaut'}']\n")
    causes = [finding.cause for finding in Analyzer.load(tmp_path).check()]
    assert len(causes) == 3
    assert '"farme"; did you mean "frame"?' in causes[0] and 'did you mean "Prep"?' in causes[1]
    assert "always pl or sg" in causes[2]


def test_a_slip_in_a_tables_header_or_cell_is_found(grammar):
    patr = "Rule Word -> Stem End: <Stem class> = <End class>  <Word number> = <End number>.\n"
    table = "form,cat,<class>,number\nab,Stem,strong,\nob,Stem,strong,\ne,End,strong,sg\ni,End,strong,pl\n"
    assert grammar(patr=patr, csv=table).check() == []
    assert (
        'no End has the feature "number"'
        in grammar(patr=patr, csv=table.replace("number", "numbr")).check()[0].cause
    )
    found = placed(grammar(patr=patr, csv=table.replace("i,End,strong", "i,End,stong")).check())
    assert (5, "stong") in [(line, text) for line, text, _ in found]


def test_the_conditions_of_inflection_classes_are_checked(grammar):
    classes = "paradigm n\n  [case: {nom gen}]\ninflection f\n  0 not [case: gne]\n"
    classes += "  s [case: gen]\nlexeme tag n f\n"
    assert (4, "gne") in [(line, text) for line, text, _ in placed(grammar(classes=classes).check())]


@pytest.mark.parametrize(
    "patr",
    [
        # A rule takes what says nothing of a feature by asking for a value that nothing has.
        "Rule S -> N: <N bound> = -.\nWord a: <cat> = N.\nWord b: <cat> = N <bound> = +.\nRule S -> N_1 N_2.",
        # Real values and features are often one letter apart.
        "Rule S -> V: <S head> = <V head>.\nWord a: <cat> = V <head> = [form: past, obj: x].\n"
        "Word b: <cat> = V <head> = [form: past, obj: x].\nWord c: <cat> = V <head> = [form: part, iobj: x].",
        # A list ends in an atom.
        "Rule S -> VP: <VP list rest> = end.\nRule VP_1 -> VP_2 N: <VP_2 list rest> = <VP_1 list> "
        "<VP_2 list first> = <N>.\n"
        "Word a: <cat> = VP <list first cat> = N <list rest rest> = end.\nWord b: <cat> = N.",
        # A sentence has a feature that its subject has too.
        "Rule S -> N V: <S subj> = <N> <S head> = <V head>.\n"
        "Word a: <cat> = N <head> = a.\nWord b: <cat> = V <head> = b.",
        # A value comes down from above.
        "Rule S -> VP: <VP gap> = np.\nRule VP -> V: <VP gap> = np.\nRule VP -> V N: <VP gap> = none.\n"
        "Word a: <cat> = V.\nWord b: <cat> = N.",
    ],
)
def test_the_idioms_of_patr_are_not_taken_for_slips(grammar, patr):
    assert grammar(patr=patr).check() == []


FOLDERS = [
    path.parent for path in (*EXAMPLES.glob("*/grammar.toml"), *ROOT.glob("wordgrammar/*/grammar.toml"))
]


@pytest.mark.parametrize("folder", sorted(FOLDERS), ids=lambda folder: folder.name)
def test_nothing_is_reported_of_the_examples_or_the_bundled_grammars(folder):
    assert Analyzer.load(folder).check() == []


@pytest.mark.parametrize("name", ["gazdar", "shieber1", "shieber2", "shieber3", "shieber4"])
def test_nothing_is_reported_of_the_textbooks_grammars(name):
    analyzer = Analyzer.load(
        shared("data", "pcpatr", name, f"{name}.grm"), shared("data", "pcpatr", name, f"{name}.lex")
    )
    assert analyzer.check() == analyzer.warnings


def test_a_misspelt_feature_is_never_offered_for_the_right_name(grammar):
    patr = "Rule Word -> Stem Ending: <Word number> = <Ending numbr>."
    lexicon = "cat [cat: Stem]\ns [cat: Ending number: pl]\n0 [cat: Ending number: sg]\n"
    assert placed(grammar(patr=patr, lexicon=lexicon).check()) == [
        (1, "numbr", 'no Ending has the feature "numbr"; did you mean "number"?')
    ]
