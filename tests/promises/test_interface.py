"""What programs may rely on. Add to `interface.txt` and to the fields here, and never remove."""

import pytest
from promises.interface import PINNED, facts
from support import EXAMPLES, json_lines, library

BEAR = ("-g", EXAMPLES / "bear1986")
ANALYSIS = "lexical gloss lemma features readings guessed bracketing weight"


def test_names_arguments_and_flags_are_pinned():
    library("nltk"), library("dask")
    assert set(facts()) == set(PINNED.read_text("utf-8").splitlines())


@pytest.mark.parametrize(
    ("arguments", "path", "fields"),
    [
        (("analyze", *BEAR, "boxes"), (), "word analyses"),
        (("analyze", *BEAR, "--tree", "boxes"), ("analyses", 0), ANALYSIS + " tree"),
        (("analyze", "boxes"), ("analyses", 0, "readings", 0), "upos xpos feats"),
        (("analyze", *BEAR, "--limit", "work=1", "boxes"), (), "word analyses cut_short"),
        (("analyze", *BEAR, "--text", "boxes"), (), "text tokens"),
        (("analyze", *BEAR, "--text", "boxes"), ("tokens", 0), "word start end analyses"),
        (("generate", *BEAR, "box\t[nbr: pl]"), (), "input forms"),
        (("spell", *BEAR, "box+s"), (), "input forms"),
        (("paradigm", *BEAR, "box"), ("forms", 0), "word " + ANALYSIS),
        (("parse", "-g", EXAMPLES / "sentence-parser", "cats sleep"), (), "sentence count parses"),
        (("explain", *BEAR, "boxs"), (), "word analyses misses reasons"),
    ],
)
def test_json_fields_are_pinned(arguments, path, fields, run):
    (value,) = json_lines(run(*arguments, "--format", "json")[1])
    for step in path:
        value = value[step]
    assert set(fields.split()) <= set(value)
