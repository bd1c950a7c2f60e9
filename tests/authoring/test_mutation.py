"""`morphbear test --mutate`: which changes are made, their verdicts, and the tests that it proposes."""

import os
from itertools import product

import pytest
import twolc_text
from support import EXAMPLES, json_lines, options

from morphbear import Analyzer, MorphbearError
from morphbear.testing import read_cases
from morphbear.testing.mutation.changes import changes
from morphbear.testing.mutation.trials import Mutant, Trials

GERMAN = {
    "rules": "set Back = {c t}\numlaut: u -> ü / _ Back (h) +  when [num: pl]\n",
    "patr": "Rule {noun} Word -> Stem End:\n    <Stem class> = <End class>\n    <Word num> = <End num>.\n",
    "lexicon": """buch [cat: Stem, class: er]
hund [cat: Stem, class: e]
0 = 0  [cat: End, tag: SG, num: sg]
er = 0 [cat: End, tag: PL, num: pl, class: er]
e = 0  [cat: End, tag: PL, num: pl, class: e]
""",
    "words": "buch [num: sg]\nbücher buch+er [num: pl]\nhunde hund+e\n",
}
TWOLC = {
    "twol": """Alphabet a b e i k s t %{V%}:a %{V%}:e t:s %>:0 ;
Sets
Front = e i ;
Cns = b k s t ;
Rules
"harmony"
%{V%}:e <=> [ :Front :Cns* ]/%>: _ ;
    except k %>: _ ;
"assibilation"
Cx:Cy <=> _ %>: [ i | :e b ] ;
    where Cx in ( t k ) Cy in ( s t ) matched ;
""",
    "lexc": """Multichar_Symbols %{V%} +A +B +C
LEXICON Root
bat N ; bet N ; bik N ; kab N ; ki N ;
LEXICON N
+A:%>%{V%}b # ;
+B:%>i # ;
+C:%>%{V%} # ;
""",
}
KIMMO = {
    "rul": """ALPHABET b o x z s e +
NULL 0
ANY @
BOUNDARY #
SUBSET S x z
RULE "defaults" 1 8
   b o x z s e + @
   b o x z s e 0 @
1: 1 1 1 1 1 1 1 1
RULE "epenthesis" 2 4
   S + + @
   S e 0 @
1: 2 0 1 1
2: 2 1 0 1
""",
    "lexicon": "box [cat: N]\nboz [cat: N]\nbob [cat: N]\ns = 0 [cat: E]\n",
    "patr": "Rule W -> N (E).",
    "words": "boxes\nbobs\n",
}


@pytest.fixture
def mutate(files, run):
    """Gives the exit status, and each mutant's record by its change."""

    def call(texts, *flags):
        *grammar, tests = files(**texts)
        status, out, _ = run("test", "-q", *options(grammar), tests, "--mutate", "--format", "json", *flags)
        return status, {record["change"]: record for record in json_lines(out)}

    return call


def test_an_optional_umlaut_survives_at_its_line_and_the_test_proposed_is_the_form_without_it(mutate):
    status, mutants = mutate(GERMAN)
    optional = mutants["umlaut: make it optional"]
    assert (status, optional["line"], optional["killed"], optional["test"]) == (1, 2, False, "*bucher")
    assert optional["file"].endswith("g.rules")
    assert mutants["umlaut: delete the rule"]["killed_by"]["line"] == 2


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (
            GERMAN,
            {
                "Back: drop the member `c`": True,
                "Back: drop the member `t`": None,
                "umlaut: drop `when [num: pl]`": True,
                "umlaut: drop `(h)` from `_ Back (h) +`": True,
                "noun: drop `<Stem class> = <End class>`": "*büche",
                "noun: make `Stem` optional": "*e",
                "e: change `num: pl` to `sg`": "hunde  hund+e  [num: pl]",
                "er: delete the entry `er = 0 [cat: End, tag: PL, num: pl, class: er]`": True,
            },
        ),
        (
            TWOLC | {"words": "batab\nbeseb\nbiti\n"},
            {
                "harmony: make it optional, with `=>` for `<=>`": "*kia",
                "harmony: drop the exception `k %>: _ ;`": "bika  bik>{V}",
                "Front: drop the member `e`": True,
                "Front: drop the member `i`": "kie  ki>{V}",
                "assibilation: drop `k` from Cx and `t` from Cy": True,
                "assibilation: drop `:e b` from `i | :e b`": True,
            },
        ),
        (
            KIMMO,
            {
                "S: drop the member `x`": True,
                "S: drop the member `z`": "bozes  boz+s",
                "epenthesis: change each 0 to 1 in the column `+:0`": "*boxs",
                "epenthesis: change each 0 to 1 in the column `+:e`": "*bobes",
            },
        ),
        (
            {
                "foma": "define V a | o ;\ndefine Raise V -> u || _ n .#. ;\nregex Raise ;\n",
                "words": "bun ban\nbano bano\n",
            },
            {
                "V: drop `a` from `a | o`": True,
                "V: drop `o` from `a | o`": "*bon",
                "Raise: make `V -> u` optional": "*ban",
                "Raise: drop `.#.` from the end of `_ n .#.`": True,
            },
        ),
        (
            {
                "lexd": "PATTERNS\nN[m] E?\nLEXICON N\nca[m]\ndo[f]\nLEXICON E\n<pl>:s\n",
                "words": "cas\n",
            },
            {
                "PATTERNS: drop the filter of `N[m]` in `N[m] E?`": "*do",
                "PATTERNS: drop the `?` of `E?` in `N[m] E?`": "ca",
                "E: delete the entry `<pl>:s`": True,
            },
        ),
    ],
    ids=["native", "twolc", "kimmo", "foma", "lexd"],
)
def test_each_notation_is_changed_in_its_own_terms(mutate, texts, expected):
    """True stands for killed, a line for the test proposed, and None for no difference."""
    mutants = mutate(texts)[1]
    assert {change: mutants[change]["killed"] or mutants[change]["test"] for change in expected} == expected


@pytest.mark.parametrize(
    "texts", [GERMAN, TWOLC | {"words": "batab\n"}, KIMMO], ids=["native", "twolc", "kimmo"]
)
def test_with_the_proposed_lines_added_all_tests_pass_and_no_known_difference_survives(mutate, texts):
    proposed = [record["test"] for record in mutate(texts)[1].values() if record["test"]]
    status, mutants = mutate(texts | {"words": texts["words"] + "\n".join(proposed)})
    assert proposed and status == 0 and not any(record["test"] for record in mutants.values())


def test_a_mutant_answers_as_the_text_with_its_change_does(files, tmp_path):
    rules, lexc = files(**TWOLC)
    analyzer, glosses = (
        Analyzer.load(rules, lexc),
        list(map("+".join, product(["bat", "bet", "bik", "ki"], "ABC"))),
    )
    answers = set()
    for change in changes(analyzer, [str(rules)]):
        (tmp_path / "changed.twol").write_text(twolc_text.text(change.written), "utf-8")
        loaded, mutant = Analyzer.load(tmp_path / "changed.twol", lexc), Mutant(analyzer, change)
        forms = [loaded.generate(gloss) for gloss in glosses]
        assert [mutant.generate(gloss) for gloss in glosses] == forms, change
        answers.add(repr(forms))
    assert len(answers) > 10


@pytest.mark.parametrize("name", ["finnish-tags", "bulgarian"])
def test_to_run_only_the_tests_that_a_change_can_affect_changes_no_verdict(name):
    analyzer = Analyzer.load(EXAMPLES / name)
    cases = [case for path in sorted((EXAMPLES / name).glob("test_*")) for case in read_cases(path, analyzer)]
    cases = [case for case in cases if not case.is_starred][4:8]
    trials = Trials(analyzer, cases)
    for change in changes(analyzer, [file for file in analyzer.files if name in file]):
        try:
            mutant = Mutant(analyzer, change)
        except MorphbearError:
            continue
        failures = [failure for case in cases if (failure := case.run(mutant))]
        assert bool(trials.killer(mutant, trials.reach(mutant))) == bool(failures), (str(change), failures)


def test_no_file_is_touched_and_no_mutant_meets_the_cache_on_disk(mutate, files, run, tmp_path, monkeypatch):
    """The grammar is large enough to be cached, and is run first so that its own tables are there."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    large = {name: text + "%" * 60_000 * (name != "words") for name, text in GERMAN.items()}
    *grammar, _ = files(**large)
    answers = run("analyze", *options(grammar), "bücher", "bucher", "büche")
    assert mutate(large) == mutate(GERMAN)
    *grammar, tests = files(**large)
    before = {path: os.stat(path).st_mtime_ns for path in tmp_path.glob("g.*")}
    run("test", *options(grammar), tests, "--mutate")
    assert {path: os.stat(path).st_mtime_ns for path in tmp_path.glob("g.*")} == before
    assert run("analyze", *options(grammar), "bücher", "bucher", "büche") == answers


def test_a_sentence_grammar_is_told_from_its_mutants_by_sentences(mutate):
    mutants = mutate(
        {
            "patr": "Rule {clause} S -> N V Adv*: <N num> = <V num>  <S subject> = <N lex>.",
            "lexicon": "cat [cat: N, num: sg]\ncats [cat: N, num: pl]\n"
            "purrs [cat: V, num: sg]\nso [cat: Adv]",
            "sentences": "cat purrs\n",
        }
    )[1]
    assert mutants["clause: drop `<N num> = <V num>`"]["test"] == "*cats purrs"
    assert mutants["clause: drop `<S subject> = <N lex>`"]["test"] == "cat purrs  [subject: cat]"
    assert mutants["clause: change `Adv*` to `Adv`"]["killed"]


def test_it_can_be_held_to_a_file_a_line_or_a_rule(mutate):
    def rules(*only):
        return {record["rule"] for record in mutate(GERMAN, *(f"--only={one}" for one in only))[1].values()}

    assert rules("umlaut") == rules("g.rules:2") == {"umlaut"}
    assert rules("g.patr", "Back") == {"noun", "Back"}
    assert mutate(GERMAN, "--only", "umlaud") == (2, {})


def test_several_jobs_give_the_same_records(mutate):
    assert mutate(GERMAN, "--jobs", "2") == mutate(GERMAN)


def test_a_test_that_fails_already_kills_nothing_and_fails_the_run(mutate):
    status, mutants = mutate(GERMAN | {"words": "katze\n"}, "--only", "Back")
    assert status == 1 and not any(record["killed"] for record in mutants.values())
