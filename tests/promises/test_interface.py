"""What programs may rely on. Add to `interface.txt` and to the fields here, and never remove."""

import pytest
from promises.interface import PINNED, facts
from support import EXAMPLES, json_lines, library

BEAR = ("-g", EXAMPLES / "bear1986")
SENTENCES = ("-g", EXAMPLES / "sentence-parser")
TREE = ("analyses", 0, "tree")
ANALYSIS = "lexical gloss lemma features readings guessed bracketing weight"
ACCOUNT = "alignment entries reasons tree"


def test_names_arguments_flags_and_routes_are_pinned():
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
        (("suggest", *BEAR, "boxs"), (), "word correct suggestions rules"),
        (("suggest", *BEAR, "boxs"), ("rules", "boxes"), "name file line text"),
        (("spell", *BEAR, "box+s"), (), "input forms"),
        (("paradigm", *BEAR, "box"), ("forms", 0), "word " + ANALYSIS),
        (("parse", *SENTENCES, "cats sleep"), (), "sentence count parses"),
        (("explain", *BEAR, "boxs"), (), "word analyses misses reasons"),
        (("explain", *BEAR, "boxs", "--lexical", "box+s"), (), "lexical spellings"),
        (("explain", *BEAR, "boxes"), ("analyses", 0), f"{ANALYSIS} {ACCOUNT}"),
        (("explain", *BEAR, "boxs"), ("misses", 0), f"lexical gloss {ACCOUNT}"),
        (("explain", *BEAR, "boxs"), ("misses", 0, "alignment", 0), "lexical surface levels matched held"),
        (("explain", *BEAR, "boxs"), ("reasons", 0), "kind message column places"),
        (("explain", *BEAR, "boxs"), ("reasons", 0, "places", 0), "name file line text"),
        (("analyze", *BEAR, "--tree", "boxes"), TREE, "category features rule children"),
        (("analyze", *BEAR, "--tree", "boxes"), (*TREE, "children", 1), "category features text gloss"),
        (("parse", *SENTENCES, "cats sleep"), ("parses", 0), "bracketing category features rule children"),
        (("parse", *SENTENCES, "sleep cats"), (), "unknown_words pieces"),
        (("diff", BEAR[1], EXAMPLES / "black1987", "pianoes"), (), "word change lost gained"),
    ],
)
def test_json_fields_are_pinned(arguments, path, fields, run):
    (value,) = json_lines(run(*arguments, "--format", "json")[1])
    for step in path:
        value = value[step]
    assert set(fields.split()) <= set(value)


def test_the_fields_of_a_finding_are_pinned(files, run):
    (finding,) = json_lines(run("check", "-g", *files(rules="set Unused = {a}"), "--format", "json")[1])
    assert {"file", "line", "column", "severity", "message"} <= set(finding)
