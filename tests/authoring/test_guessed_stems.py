"""A guessed stem is an ordinary stem to `explain`, `diff`, `test`, `coverage` and `check`."""

import json

import pytest
from support import options

from morphbear import Analyzer

HARMONY = {
    "rules": "default A/e\nback: A -> a / _ when [harm: back]\n",
    "patr": "Rule {case} Word -> Stem Case: <Word harm> = <Stem harm>.\n",
    "lexicon": "bAn = 0 [cat: Case, tag: INE]\nguess /[a-z]+/ [cat: Stem, harm: front]\n",
}
ROOTS = {
    "patr": "Rule Word -> Root T Suf.\n",
    "lexicon": "guess /[b-z]{3}/ [cat: Root]\ninterlock /CaCaC/ with previous [cat: T]\ntu = 0 [cat: Suf]\n",
}


def test_explain_gives_the_account_of_a_guess_unless_guessing_is_off(files):
    paths = files(**HARMONY)
    explanation = Analyzer.load(*paths).explain("hidben")
    assert [(account.lexical, account.analysis.guessed) for account in explanation.accounts] == [
        ("hid+bAn", True)
    ]
    assert "no analysis" not in str(explanation)
    assert Analyzer.load(*paths, guess=False).explain("hidben").accounts == []


def test_a_near_miss_may_have_a_guessed_root(files):
    paths = files(**ROOTS)
    miss = Analyzer.load(*paths).explain("katibtu").misses[0]
    assert (miss.lexical, miss.reasons[0].message) == ("katab+tu", "no rule lets a be spelt i")
    assert [miss.lexical for miss in Analyzer.load(*paths, guess=False).explain("katibtu").misses] == [
        "katibtu"
    ]


@pytest.mark.parametrize("lexical", ["hid+bAn", None])
def test_the_features_of_a_guess_decide_which_rules_hold(grammar, lexical):
    explanation = grammar(**HARMONY).explain("hidban", lexical)
    reason = explanation.reasons[0]
    assert explanation.accounts == []
    assert reason.message.endswith("only when [harm: back], and this word has <harm> = front")
    assert [(place.name, place.origin.line) for place in reason.places[:2]] == [("back", 2), ("hid", 2)]
    assert explanation.spellings == (lexical and ["hidben"])


def test_diff_shows_a_lost_guess_unless_guessing_is_off(files, run, tmp_path):
    *shared, old = files(**HARMONY)
    (new := tmp_path / "new.lexicon").write_text(HARMONY["lexicon"].replace("[a-z]+", "[a-z]{5,}"))
    sides = [",".join(map(str, [*shared, lexicon])) for lexicon in (old, new)]
    head, line = run("diff", *sides, "hidben")[1].splitlines()
    assert head == "hidben: lost" and line.startswith("  - hid+bAn") and line.endswith("(guessed)")
    assert run("diff", *sides, "hidben", "--no-guess")[1] == ""


@pytest.mark.parametrize(
    ("line", "passes", "passes_without_guessing"),
    [
        ("hidben hid+bAn", True, False),
        ("hidben [harm: front]", True, False),
        ("hidben hid+bAn [harm: back]", False, False),
        ("hidban hid+bAn", False, False),
        ("hidben", False, False),
        ("*hidben", True, True),
        ("*hidben hid+bAn", True, True),
    ],
)
def test_a_guess_passes_only_a_word_test_that_describes_it(files, run, line, passes, passes_without_guessing):
    *paths, tests = files(**HARMONY, words=line + "\n")
    assert (run("test", *options(paths), tests)[0] == 0) == passes
    assert (run("test", *options(paths), tests, "--no-guess")[0] == 0) == passes_without_guessing


def test_a_bare_word_that_is_only_guessed_is_told_how_to_pass(files, run):
    *paths, tests = files(**HARMONY, words="hidben\n")
    assert (
        "only with a guessed stem; if that is meant, give its lexical form, hid+bAn"
        in (run("test", *options(paths), tests)[1])
    )


def test_a_guess_passes_a_yaml_test_of_its_gloss(files, run):
    *paths, tests = files(**HARMONY, yaml="Tests:\n  nouns:\n    hid+INE: [hidben, ~hidban]\n")
    assert run("test", *options(paths), tests)[0] == 0


@pytest.mark.parametrize(("line", "exercised"), [("hidben hid+bAn", True), ("*hidben", False)])
def test_a_guess_exercises_its_rules_and_affixes_unless_it_is_starred(files, run, line, exercised):
    *paths, tests = files(**HARMONY, words=line + "\n")
    out = run("test", *options(paths), tests, "--coverage")[1]
    assert ("the rule case" not in out, "the affix bAn" not in out) == (exercised, exercised)


def test_coverage_counts_the_guesses_and_proposes_each_in_the_class_of_its_guess(files, run):
    def report(*flags):
        arguments = ("coverage", *options(files(**HARMONY)), "--format", "json", *flags)
        return json.loads(run(*arguments, stdin="hidben hidben 1x\n")[1])

    found = report()
    assert (found["tokens"]["known"], found["guessed"]) == (0, {"tokens": 2, "types": 1})
    assert [edit["entry"] for edit in found["edits"]] == ["hid [cat: Stem, harm: front]"]
    assert (report("--no-guess")["guessed"], report("--no-guess")["edits"]) == ({"tokens": 0, "types": 0}, [])


@pytest.mark.parametrize("rules", [{"rules": "default A/e\n"}, {"xfst": 'regex A -> e .o. "+" -> 0 ;\n'}])
@pytest.mark.parametrize(
    ("pattern", "warns"), [("[a-zA-Z]+", True), (".+", True), ("[a-z]+", False), ("[a-z]+A", False)]
)
def test_check_warns_of_a_guess_that_takes_in_an_archiphoneme_unnamed(grammar, rules, pattern, warns):
    lexicon = f"bAn = 0 [cat: Case]\nguess /{pattern}/ [cat: Stem]\n"
    findings = grammar(**rules, patr="Rule Word -> Stem Case.\n", lexicon=lexicon).check()
    assert [f.origin.line for f in findings if "also matches A," in f.cause] == [2] * warns


def test_a_rule_for_one_stem_can_apply_if_that_stem_is_guessed(grammar):
    patr = HARMONY["patr"] + "Rule {alone} Word -> Stem: <Stem lex> = itt.\n"
    lexicon = HARMONY["lexicon"] + "haz [cat: Stem, harm: back]\n"
    analyzer = grammar(**HARMONY | {"patr": patr, "lexicon": lexicon})
    assert analyzer.analyze("itt") and analyzer.check() == []
