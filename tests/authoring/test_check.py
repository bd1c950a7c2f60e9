"""`check` finds faults without a word to try."""

import pytest
from support import EXAMPLES, json_lines, options

L_RULES = """l-deletion: l/0 <=> b _ e/0 + l
l-to-i: l/i <=> b _ {e/0 | e/l}
e/0 allowed in context l/= _
e/l allowed in context l/= _
"""
ELISION = """set C = {b c d l m v}
elision: e/0 <=> C _ + {a/a | e/e}%s
a-deletion: a/0 <=> c e/0 + _ t
"""
PATR = """Parameter: Start symbol is Word.
Rule {bare} Word -> Stem:
    <Word number> = <Stem number>.
"""
LEXICON = "cat [cat: Stem, number: sg]\n"


def test_double_coercion_names_both_rules_and_a_string(grammar):
    (finding,) = (f for f in grammar(rules=L_RULES).check() if "double coercion" in f.cause)
    assert (finding.severity, finding.origin.line) == ("error", 2)
    assert '"l-to-i" demands l/i where "l-deletion" (g.rules:1) demands l/0' in finding.cause
    assert finding.cause.endswith(": b [l] e/0 +/0 l")


def test_a_context_that_another_rule_forbids_names_both_rules_and_a_string(grammar):
    (finding,) = (f for f in grammar(rules=ELISION % "").check() if f.severity == "error")
    assert finding.cause.startswith('"a-deletion" can never apply')
    assert '"elision" (g.rules:2)' in finding.cause
    assert finding.cause.endswith(": c e/0 +/0 [a/0] t")


def test_blacks_added_context_mends_that_conflict(grammar):
    assert [f for f in grammar(rules=ELISION % " ; c _ + a/0 t").check() if f.severity == "error"] == []


@pytest.mark.parametrize(
    ("texts", "severity", "line", "cause"),
    [
        ({"rules": "r: a -> b / c _ d  except c _\n"}, "error", 1, '"r" can never apply'),
        ({"rules": "r: a -> b / c _ ; e _  except c _\n"}, "warning", 1, 'one context of "r" can never'),
        ({"rules": "r: a -> b / c _\nset V = {a e}\n"}, "warning", 2, 'the set "V" is never used'),
        ({"rules": "minor r: a -> b / c _\n"}, "warning", 1, "no entry says +r"),
        ({"patr": PATR + "Let Odd be [odd: yes].\n"}, "warning", 4, 'the template "Odd" is never used'),
        ({"lexicon": LEXICON + "un [cat: Prefix]\n"}, "warning", 2, 'no word can have "un"'),
        ({"patr": PATR + "Rule {r} Word -> Stem Clitic.\n"}, "error", 4, 'no entry is a "Clitic"'),
        (
            {"patr": PATR + "Rule {r} Word -> Stem: <Stem number> = dual.\n"},
            "error",
            4,
            "<Stem number> = dual always fails",
        ),
        (
            {"patr": PATR + "Rule {r} Word -> Stem: <Stem numbr> = sg.\n"},
            "warning",
            4,
            'no Stem has the feature "numbr"; did you mean "number"?',
        ),
    ],
)
def test_each_kind_of_fault_is_found_at_its_line(grammar, texts, severity, line, cause):
    findings = grammar(**{"patr": PATR, "lexicon": LEXICON} | texts).check()
    assert [(f.severity, f.origin.line) for f in findings if cause in f.cause] == [(severity, line)], findings


def test_a_lexc_entry_after_which_no_word_ends_is_found(grammar):
    findings = grammar(lexc="LEXICON Root\na # ;\nb Loop ;\nLEXICON Loop\nc Loop ;\n").check()
    assert 3 in [f.origin.line for f in findings if "ends a word" in f.cause]


def test_a_name_that_is_like_one_under_another_feature_is_not_taken_for_a_slip(grammar):
    patr = PATR + "Rule {r} Word -> Stem: <Word clitic cumber> = <Stem number>.\n"
    assert grammar(patr=patr, lexicon=LEXICON).check() == []


def test_rules_whose_left_contexts_differ_only_far_from_the_centre_do_not_conflict(grammar):
    rules = "set C = {k t}\nback: A/a <=> o C* _\nfront: A/e <=> %s C* _\n"
    assert grammar(rules=rules % "i").check() == []
    (finding,) = (f for f in grammar(rules=rules % "o k").check() if "double coercion" in f.cause)
    assert finding.cause.endswith(": o k [A]")


def test_a_sound_grammar_has_no_findings(grammar):
    assert grammar(rules="r: a -> b / c _\n", patr=PATR, lexicon=LEXICON).check() == []


def test_an_error_exits_with_1_and_is_data_in_json(files, run):
    paths = files(rules=ELISION % "")
    status, out, _ = run("check", *options(paths), "--format", "json")
    errors = [(f["file"], f["line"]) for f in json_lines(out) if f["severity"] == "error"]
    assert (status, errors) == (1, [(str(paths[0]), 3)])


def test_warnings_alone_exit_with_0(files, run):
    status, out, err = run("check", *options(files(rules="set V = {a}\nr: a -> b / c _\n")))
    assert (status, err.strip()) == (0, "0 errors, 1 warning")
    assert "g.rules:1:" in out


@pytest.mark.parametrize("chosen", [[], ["-g", EXAMPLES / "black1987" / "koskenniemi.toml"]])
def test_english_and_blacks_mended_rules_pass(run, chosen):
    status, _, err = run("check", *chosen)
    assert status == 0
    assert err.startswith("0 errors")


LINKING = "set V = {a o}\ndefault L/e\nlink: L -> 0 / V/= + _\n%svstem: o -> o v / %s _ + L/=\n"
LINKED = {
    "patr": "Rule Word -> Stem (Suf).\n",
    "lexicon": "Lk [cat: Suf]\nko [cat: Stem] %s\nfa [cat: Stem]\n",
}


def test_an_insertion_that_an_entry_asks_for_may_break_up_a_context(grammar):
    analyzer = grammar(rules=LINKING % ("minor ", ""), **LINKED | {"lexicon": LINKED["lexicon"] % "+vstem"})
    assert analyzer.analyze("kovek") and analyzer.check() == []


def test_advice_to_widen_a_context_that_can_apply_comes_with_its_condition(grammar):
    analyzer = grammar(rules=LINKING % ("", "k"), **LINKED | {"lexicon": LINKED["lexicon"] % ""})
    (finding,) = analyzer.check()
    assert "may be intended" in finding.cause and "; if it should apply there too, put" in finding.cause


def test_a_context_is_not_dead_if_an_entry_switches_off_the_rule_in_its_way(grammar):
    rules = "raising: e -> i / _ +\nvoicing: t -> d / e + _\n"
    texts = {"rules": rules, "patr": "Rule Word -> Stem Suf.\n"}
    analyzer = grammar(**texts, lexicon="ke [cat: Stem] -raising\nt [cat: Suf]\n")
    assert analyzer.analyze("ked") and analyzer.check() == []
    (finding,) = grammar(**texts, lexicon="ke [cat: Stem]\nt [cat: Suf]\n").check()
    assert '"voicing" can never apply' in finding.cause


def test_advice_to_declare_a_digraph_comes_with_its_condition(grammar):
    twol = 'Alphabet a g n ng ng:n ;\nRules\n"final" ng:n <=> _ .#. ;\n'
    (finding,) = grammar(twol=twol, lexc="LEXICON Root\nanga # ;\n").check()
    assert "if it is meant as one here too, add ng to Multichar_Symbols" in finding.cause
