"""A damaged file gives a result or a located error. MORPHBEAR_FUZZ sets the tries for each sample."""

import os
import random
import re

import pytest
from robustness.samples import EVERY_READER, lay_out

EXAMPLES = [
    "bear1986",
    "black1987",
    "bulgarian",
    "czech-adjectives",
    "french-compounds",
    "german-alternation",
]
SIGNS = [*"(){}[]<>=:;,.%!\"'/\\|*+-?#_@$~^&0 \n", "->", "<=>", "é", "999999", "²", "where", "Let", "\ufeff"]
TRIES = int(os.environ.get("MORPHBEAR_FUZZ", 25))


def damaged(text, chance):
    pieces = re.findall(r"\w+|\s+|.", text)
    for _ in range(chance.choice((1, 1, 2, 4))):
        at = chance.randrange(len(pieces) + 1)
        start = chance.randrange(len(pieces) + 1)
        new = chance.choice(([], [chance.choice(SIGNS)], pieces[start : start + chance.randint(1, 6)]))
        pieces[at : at + chance.choice((0, 1, 1, 3, len(pieces) * (chance.random() < 0.2)))] = new
    return "".join(pieces)


@pytest.mark.parametrize("name", [*EVERY_READER, *EXAMPLES])
def test_damage_gives_a_result_or_a_located_error(name, tmp_path, run):
    paths, arguments = lay_out(name, tmp_path / "g")
    chance = random.Random(name)
    for _ in range(TRIES):
        path = chance.choice(paths)
        whole = path.read_text("utf-8")
        path.write_text(text := damaged(whole, chance), "utf-8")
        status, _, err = run(*arguments, "--limit", "work=20000")
        assert status in (0, 1) or re.search(r"\.\w+:\d+(:\d+)?: error", err), f"{err}\n{path.name}:\n{text}"
        path.write_text(whole, "utf-8")
