"""A damaged file gives a result or a located error. MORPHBEAR_FUZZ sets the tries for each sample."""

import os
import random
import re

import pytest
from robustness.samples import FORMATS, GRAMMARS, INPUTS, TEST_FILES, lay_out
from support import json_lines

EXAMPLES = [
    "bear1986",
    "black1987",
    "bulgarian",
    "czech-adjectives",
    "french-compounds",
    "german-alternation",
]
SIGNS = [*"(){}[]<>=:;,.%!\"'/\\|*+-?#_@$~^&0 \n", "->", "<=>", "é", "999999", "²", "where", "Let", "\ufeff"]
SIGNS += ["\t", "\r", "\0", "\x1b", "\x85", "\u2028", "\u0301", "\udce9", "\udcff"]
"""The last two stand for bytes that are not UTF-8."""
TRIES = int(os.environ.get("MORPHBEAR_FUZZ", 25))


def damaged(text, chance):
    pieces = re.findall(r"\w+|\s+|.", text)
    for _ in range(chance.choice((1, 1, 2, 4))):
        at = chance.randrange(len(pieces) + 1)
        start = chance.randrange(len(pieces) + 1)
        new = chance.choice(([], [chance.choice(SIGNS)], pieces[start : start + chance.randint(1, 6)]))
        pieces[at : at + chance.choice((0, 1, 1, 3, len(pieces) * (chance.random() < 0.2)))] = new
    return "".join(pieces).encode("utf-8", "surrogateescape")


def is_located(err):
    return re.search(r"(\.\w+|standard input):\d+(:\d+)?: error", err)


@pytest.mark.parametrize("name", [*GRAMMARS, *EXAMPLES, *TEST_FILES])
def test_a_damaged_file_gives_a_result_or_a_located_error(name, tmp_path, run):
    paths, arguments = lay_out(name, tmp_path / "g")
    chance = random.Random(name)
    for _ in range(TRIES):
        path = chance.choice(paths)
        whole = path.read_text("utf-8")
        path.write_bytes(data := damaged(whole, chance))
        status, out, err = run(*arguments, "--limit", "work=20000")
        is_result = status in (0, 1) or out == "0 passed, 0 failed\n"
        assert is_result or is_located(err), f"{err}\n{path.name}:\n{data!r}"
        path.write_text(whole, "utf-8")


@pytest.mark.parametrize("kind", INPUTS)
def test_damaged_input_is_answered_line_for_line_or_gives_a_located_error(kind, run):
    arguments, whole = INPUTS[kind]
    chance = random.Random(kind)
    for _ in range(TRIES):
        data = damaged(whole, chance)
        status, out, err = run(*arguments, "-g", FORMATS / "core", stdin=data)
        if is_located(err):
            assert status == 2, data
        elif "json" in arguments:
            lines = json_lines(out)
            assert len(lines) == len(data.removeprefix("\ufeff".encode()).splitlines()), data
            assert status == 2 * any("error" in line for line in lines), data
        else:
            assert status == 0, data


def test_an_empty_name_in_a_manifest_is_an_error(files, run):
    status, _, err = run("expand", "-g", *files(toml='\nfiles = [""]'))
    assert status == 2 and 'g.toml:2:1: error: "files" has an empty name' in err


def test_a_star_with_no_pairs_is_an_error(files, run):
    status, _, err = run("test", "-g", *files(rules="", pairs="a\n* "))
    assert status == 2 and "g.pairs:2:1: error: this test has no pairs" in err


def test_a_test_that_the_grammar_cannot_run_fails_at_its_line(files, run):
    status, out, _ = run("test", "-g", *files(rules="", words="cats cat+s\ndog"))
    assert status == 1 and "g.words:2: FAILED dog" in out and "no lexicon" in out and "1 passed" in out
