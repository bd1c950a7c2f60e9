"""`diff` compares two grammars on a list of words, and `new` starts one."""

import pytest
from support import json_lines


@pytest.fixture
def versions(tmp_path, run):
    old, new = tmp_path / "old", tmp_path / "new"
    run("new", old)
    run("new", new)
    (new / "words.lexicon").write_text("s = 0 Plural\ndog Noun\ncat [cat: Stem, pos: verb]\nbox Noun\n")
    return old, new


def test_diff_shows_the_words_that_gain_lose_or_change_analyses(versions, run):
    status, out, err = run("diff", *versions, "dogs", "cats", "cat", "boxes")
    assert [line for line in out.splitlines() if line[0] != " "] == [
        "dogs: gained",
        "cats: lost",
        "cat: changed",
    ]
    assert "  + dog+s" in out
    assert "  - cat+s" in out
    assert (status, err.strip()) == (0, "1 gained, 1 lost, 1 changed, 1 same")


@pytest.mark.parametrize("ending", ["", "\n"])
def test_diff_reads_a_file_of_words_to_its_last_line(versions, run, tmp_path, ending):
    (tmp_path / "list.txt").write_text("boxes\ncat" + ending)
    same, changed = json_lines(run("diff", *versions, tmp_path / "list.txt", "--format", "json")[1])
    assert same == {"word": "boxes", "change": "same", "lost": [], "gained": []}
    assert [changed[side][0]["features"]["pos"] for side in ("lost", "gained")] == ["noun", "verb"]


def test_a_new_grammar_passes_its_tests_and_its_check(tmp_path, run):
    folder = tmp_path / "a b" / "c"
    assert run("new", folder)[0] == 0
    assert run("test", folder)[:2] == (0, "4 passed, 0 failed\n")
    assert run("check", "-g", folder)[:2] == (0, "")


def test_new_overwrites_nothing(tmp_path, run):
    (tmp_path / "words.patr").write_text("mine")
    status, _, err = run("new", tmp_path)
    assert status == 2
    assert "already there" in err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"words.patr": "mine"}
