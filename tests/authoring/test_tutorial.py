"""The tutorial works word for word: its blocks run in order in one shell, and print what it shows."""

import os
import re
import subprocess
import sysconfig

import pytest
from support import ROOT

MARK = "--- next command ---"


def steps(page):
    """Each command with what it prints. A block of shell prints nothing."""
    for kind, block in re.findall(r"(?ms)^```(sh|console)\n(.*?)^```$", page):
        if kind == "sh":
            yield block, ""
        else:
            yield from (step.split("\n", 1) for step in re.split(r"(?m)^\$ ", block)[1:])


def fits(shown, printed):
    """A line of three dots stands for any lines."""
    lines = (r"(?:.*\n)*" if line == "..." else re.escape(line) + "\n" for line in shown.splitlines())
    return re.fullmatch("".join(lines), printed.rstrip("\n") + "\n" if printed else "") is not None


@pytest.mark.parametrize(
    ("page", "last"),
    [("tutorial.md", "morphbear test"), ("guides/test-word-formation.md", "morphbear test --mutate")],
)
def test_the_tutorial_works_word_for_word(tmp_path, page, last):
    commands = list(steps((ROOT / "docs" / page).read_text("utf-8")))
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    done = subprocess.run(
        ["sh", "-c", f"\necho '{MARK}'\n".join(command for command, _ in commands)],
        cwd=tmp_path,
        env=os.environ | {"PATH": path, "PYTHONUNBUFFERED": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=300,
    )
    for (command, shown), printed in zip(commands, done.stdout.split(MARK + "\n"), strict=True):
        assert fits(shown, printed), f"$ {command}\n{printed}"
    assert (commands[-1][0], done.returncode) == (last, 0)
