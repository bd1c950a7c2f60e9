"""`morphbear test` on each kind of file, the pytest plugin, and one rule at a time."""

import queue
import subprocess
import sys
import threading

import pytest
from support import EXAMPLES, options

from morphbear import Analyzer, MorphbearError
from morphbear.testing import apply_rule, spell_with

TWOLC = """Alphabet a b c e o s t x %>:0 %>:e ;
Rules
"epenthesis"
%>:e <=> x _ s ;
"""
LEXC = """Multichar_Symbols %<n%> %<pl%>
LEXICON Root
cat N ; box N ;
LEXICON N
%<n%>: # ; %<n%>%<pl%>:%>s # ;
"""


@pytest.fixture
def starter(tmp_path, run):
    run("new", tmp_path / "g")
    return tmp_path / "g"


@pytest.fixture
def tested(tmp_path, files, run):
    """Runs one test file against a small twolc grammar, and gives the lines that fail and the output."""

    def call(name, text):
        (tmp_path / name).write_text(text, "utf-8")
        status, out, _ = run("test", *options(files(twol=TWOLC, lexc=LEXC)), tmp_path / name)
        failed = [int(line.split(":")[1]) for line in out.splitlines() if ": FAILED " in line]
        assert status == bool(failed)
        return failed, out

    return call


def test_a_failing_word_test_prints_its_explanation(starter, run):
    (starter / "test_words.words").write_text("cats cat+s\nboxs box+s\n*boxes\ncats [number: sg]\n*cates\n")
    status, out, _ = run("test", starter)
    assert (status, out.splitlines()[-1]) == (1, "2 passed, 3 failed")
    assert "test_words.words:2: FAILED boxs box+s" in out
    assert "^ +/0 is disallowed between x and s" in out
    assert "boxes should not have this analysis" in out
    assert "no analysis of cats has [number: sg]" in out


def test_yaml_tests_run_in_both_directions(tested):
    failed, out = tested(
        "t.yaml",
        "Tests:\n  nouns:\n    cat<n><pl>: cats\n    box<n><pl>: [boxes, ~boxs]\n"
        "    box<n><pl>: boxs\n    cat<n>: ~cat\n    cat<n>: cats\n",
    )
    assert failed == [5, 6, 7]
    assert "box<n><pl> gives boxes, and not boxs" in out
    assert "epenthesis (g.twol:3)" in out


def test_pair_strings_are_accepted_or_with_a_star_refused(tested):
    failed, out = tested("t.pairs", "b o x >:e s\n* b o x >:0 s\nc a t >:e s\n* c a t >:0 s\n")
    assert failed == [3, 4]
    assert "no rule allows >/e between t and s" in out


def test_pair_tests_in_a_rule_files_comments_run(tested):
    failed, out = tested("t.twol", "!@ b o x >:e s\n!!€ box>s\n!!€ boxes\n!!$ box>s\n!!$ box0s\n!@ x >:0 s\n")
    assert (failed, out.splitlines()[-1]) == ([6], "3 passed, 1 failed")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("t.gen", "box>s\nboxes\n\ncat>s\ncates\n"),
        ("t.pai", "box>s\nboxes\n\ncat>s\ncates\n"),
        ("t.rec", "boxes\nbox>s box<n><pl>\n\ncats\n*** NONE ***\n"),
        ("t.syn", "box<n><pl>\nboxes\n\ncat<n>\ncats\n"),
    ],
)
def test_each_kind_of_comparison_file_runs(tested, name, text):
    failed, out = tested(name, text)
    assert (failed, out.splitlines()[-1]) == ([4], "1 passed, 1 failed")


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("t.words", "% nothing\n", "the files hold no tests"),
        ("t.words", "[number: pl]\n", "a test starts with its word"),
        ("t.yaml", "Config: {}\n", 'this has no "Tests:"'),
        ("t.txt", "cats\n", "a test file's extension is one of"),
    ],
)
def test_a_file_without_tests_is_an_error_and_not_a_pass(starter, run, name, text, cause):
    (starter / name).write_text(text)
    status, _, err = run("test", starter / name)
    assert status == 2
    assert cause in err


def test_coverage_lists_the_rules_contexts_and_affixes_that_no_test_exercises(starter, run):
    def gaps(words):
        (starter / "test_words.words").write_text(words)
        lines = run("test", starter, "--coverage")[1].splitlines()[:-1]
        return [line.partition("no test exercises the ")[2] for line in lines]

    assert gaps("cat\n") == ["spelling rule epenthesis", "rule inflected", "affix s"]
    (starter / "spelling.rules").write_text("epenthesis: + -> e / x _ s\n")
    assert gaps("cat\nboxes\n") == []
    (starter / "spelling.rules").write_text("epenthesis: + -> e / {x | z} _ s\n")
    assert gaps("cat\nboxes\n") == ["context of epenthesis: z _ s"]


def test_a_rule_with_no_context_has_none_to_cover(run):
    assert "no test exercises the context" not in run("test", EXAMPLES / "black1987", "--coverage")[1]


def test_watch_runs_again_on_save_and_survives_a_half_written_file(starter):
    command = [sys.executable, "-m", "morphbear", "test", "--watch", starter]
    rules, lines = starter / "spelling.rules", queue.Queue()
    whole = rules.read_text()

    def until(text):
        """The lines of the first run that prints this."""
        while True:
            printed = "".join(iter(lambda: lines.get(timeout=60), "waiting for a change; Ctrl-C stops\n"))
            if text in printed:
                return printed

    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        reader = threading.Thread(target=lambda: [lines.put(line) for line in process.stdout])
        reader.start()
        try:
            until("4 passed, 0 failed")
            rules.write_text("epenthesis: + -> e / {s | ")
            assert "spelling.rules:1:" in until("error")
            rules.write_text("epenthesis: + -> e / z _ s\n")
            assert "FAILED boxes" in until("2 passed, 2 failed")
            rules.write_text(whole)
            until("4 passed, 0 failed")
        finally:
            process.kill()
            reader.join()


def test_a_spelling_rule_can_be_tried_alone(english):
    assert spell_with(english, "epenthesis", "box+s") == ["boxes"]
    assert spell_with(english, "elision", "box+s") == ["boxs"]
    assert spell_with(english, "oes", "piano+s") == ["pianoes"]
    with pytest.raises(MorphbearError, match='did you mean "elision"'):
        spell_with(english, "elison", "box+s")


def test_a_patr_rule_can_be_tried_alone(starter):
    analyzer = Analyzer.load(starter)
    assert apply_rule(analyzer, "inflected", "[Noun]", "[Plural]") == [
        {"cat": "Word", "pos": "noun", "number": "pl"}
    ]
    assert apply_rule(analyzer, "inflected", "[cat: Stem, pos: verb]", "[Plural]") == []
    with pytest.raises(MorphbearError, match='did you mean "inflected"'):
        apply_rule(analyzer, "inflectd")
