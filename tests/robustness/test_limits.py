"""The absurd is refused, in a process whose memory and processor time are capped."""

import os
import resource
import signal
import subprocess
import sys
from itertools import product

import pytest
from support import EXAMPLES, json_lines, options

COMMAND = [sys.executable, "-m", "morphbear"]
BEAR = ["-g", EXAMPLES / "bear1986"]


def capped(*arguments, stdin="", **more):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
        resource.setrlimit(resource.RLIMIT_CPU, (10, 10))

    more = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"} | more
    done = subprocess.run([*COMMAND, *map(str, arguments)], input=stdin, preexec_fn=cap, **more)
    assert "Traceback" not in done.stderr
    return done


def test_a_word_of_a_megabyte_does_not_shift_the_batch():
    done = capped("analyze", *BEAR, "--format", "json", stdin=f"boxes\n{'a' * 2**20}\n\nspies\n")
    lines = json_lines(done.stdout)
    assert [bool(line["analyses"]) for line in lines] == [True, False, False, True]
    assert "--limit word_length=N" in lines[1]["cut_short"]


def test_a_line_past_the_limit_does_not_shift_the_batch(run):
    arguments = ("analyze", *BEAR, "--text", "--format", "json", "--limit", "line_length=100")
    lines = json_lines(run(*arguments, stdin=f"boxes\n{'box ' * 50_000}\nspies")[1])
    assert [len(line["tokens"]) for line in lines] == [1, 0, 1]
    assert "--limit line_length=N" in lines[1]["cut_short"]


DEEP = 10_000
REFUSED = {
    "braces in a rule": ({"rules": f"a -> b / {'{' * DEEP}c{'}' * DEEP} _"}, "--limit nesting=N"),
    "brackets in twolc": (
        {"twolc": f'Alphabet a b ;\nRules\n"r" a:b => {"(" * DEEP}a{")" * DEEP} _ ;'},
        "--limit nesting=N",
    ),
    "brackets in lexc": ({"lexc": f"LEXICON Root\n<{'(' * DEEP}a{')' * DEEP}> # ;"}, "--limit nesting=N"),
    "brackets in features": ({"lexicon": f"a {'[f: ' * DEEP}x{']' * DEEP}"}, "--limit nesting=N"),
    "disjunctions in a rule": ({"rules": f"a -> b / {'{c | d e} ' * 30} _"}, "--limit expansion=N"),
    "alternatives in a PATR rule": (
        {"patr": f"Rule w -> {' '.join(f'{{a{n} / b{n}}}' for n in range(30))}"},
        "--limit expansion=N",
    ),
    "templates in a ring": ({"patr": "Let A be B.\nLet B be A.", "lexicon": "a A"}, "A -> B -> A"),
    "includes in a ring": ({"patr": 'Include "g.grm"', "grm": 'Include "g.patr"'}, "includes itself"),
    "a binary file": ({"rules": "\x7fELF\2\1\1\0\0\0\0\0"}, "binary"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_an_absurd_grammar_is_refused_at_its_place(case, files):
    texts, cause = REFUSED[case]
    done = capped("spell", *options(files(**texts)), "a")
    assert done.returncode == 2 and cause in done.stderr and "/g." in done.stderr
    assert len(done.stderr) < 2000


def test_thirty_disjunctions_stay_packed(files):
    features = ", ".join(f"f{n}: {{[a: x] [b: y]}}" for n in range(30))
    done = capped("analyze", *options(files(lexicon=f"w [{features}]")), "--format", "json", "w")
    (analysis,) = json_lines(done.stdout)[0]["analyses"]
    assert analysis["features"]["f29"] == [{"a": "x"}, {"b": "y"}]


def test_satisfiability_as_spelling_rules_is_refused(files):
    """Barton's reduction: each variable is spelt T or F, all alike, and each clause needs a true literal."""
    names = "abdefghijklmnopqrstuvwxy"
    rules = [f"{x}/{value} allowed in context _" for x in names for value in "TF"]
    rules += [f"{x}/{x} disallowed in context _" for x in names]
    rules += [f"{x}/{a} disallowed in context {x}/{b} =/=* _" for x in names for a, b in ("TF", "FT")]
    rules += [f"c/c disallowed in context a/{a} b/{b} _" for a, b in product("TF", repeat=2)]
    formula = names + "abc" + names
    done = capped("spell", *options(files(rules="\n".join(rules))), "--format", "json", formula)
    (line,) = json_lines(done.stdout)
    assert line["forms"] == [] and "--limit work=N" in line["cut_short"]


def started(*arguments):
    pipe = subprocess.PIPE
    process = subprocess.Popen(
        [*COMMAND, "spell", *map(str, [*BEAR, *arguments])], stdin=pipe, stdout=pipe, stderr=pipe
    )
    process.stdin.write(b"box+s\n")
    process.stdin.flush()
    assert process.stdout.readline() == b"box+s\tboxes\n"
    return process


def test_a_caller_gets_its_answer_at_once_and_ctrl_c_ends_quietly():
    with started() as process:
        process.send_signal(signal.SIGINT)
        assert (process.wait(), process.stderr.read()) == (130, b"")


def test_a_closed_pipe_ends_quietly():
    with started() as process:
        process.stdout.close()
        process.stdin.write(b"spy+s\n")
        process.stdin.close()
        assert (process.wait(), process.stderr.read()) == (141, b"")


def test_a_full_disk_is_an_error():
    if not os.path.exists("/dev/full"):
        pytest.skip("this system has no /dev/full")
    with open("/dev/full", "w") as full:
        done = capped("spell", *BEAR, "box+s", stdout=full)
    assert done.returncode == 2 and "No space left" in done.stderr


def test_a_write_that_fails_leaves_the_old_file(tmp_path):
    (target := tmp_path / "out.att").write_text("old")
    done = subprocess.run(
        [*COMMAND, "export", "-g", EXAMPLES / "french-compounds", "-o", target],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
        capture_output=True,
    )
    assert done.returncode == 2 and b"Traceback" not in done.stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.att", "old")]


def test_an_ascii_locale_loses_nothing():
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert capped("spell", *BEAR, "café+s", env=ascii_only).stdout == "café+s\tcafés\n"


@pytest.mark.parametrize("form", ["text", "json", "tsv", "conllu", "cg", "hfst", "apertium", "svg", "latex"])
def test_a_users_text_cannot_steer_a_terminal(form, run, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    status, out, err = run("analyze", *BEAR, "--format", form, "a\x1b[2Jb\x07")
    assert status == 0 and out and not {"\x1b", "\x07"} & set(out + err)
