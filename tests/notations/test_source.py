"""Places in a file's text."""

import random

import pytest

from morphbear.support.letters import characters_in
from morphbear.support.source import Source


@pytest.mark.parametrize("ending", ["", "\n"])
def test_each_line_of_a_long_file_is_quoted_whole(ending):
    chance = random.Random(1)
    lines = [str(number) * chance.choice([0, 0, 1, 8, 128, 500]) for number in range(1, 1500)]
    source = Source("g", "\n".join(lines) + ending)
    assert [source.at(number).text for number in range(1, 1500)] == lines


def test_a_character_is_found_however_rare_it_is():
    texts = ["ab" * 500 + "]\u0301" + "ab" * 500, "", "^-\\\n"]
    assert characters_in(texts) == set("".join(texts))
