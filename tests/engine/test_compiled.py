"""The compiled search finds what its source does when Python runs it, in the same order."""

import json
import random
import subprocess
import sys
from itertools import product

import pytest
from engine.random_lexicons import WORDS, cascade, looping, native, patterned
from support import EXAMPLES, ROOT, shared, uncompiled

from morphbear import Analyzer, LimitError, Limits
from morphbear.lexicon import kernel
from morphbear.testing import read_cases

ANSWERS = """
from morphbear import Analyzer, Limits

def answers(jobs):
    for paths, words in jobs:
        analyzer = Analyzer.load(*paths, limits=Limits(analyses=300, work=5_000_000))
        yield [[[a.to_json() for a in found], found.cut_short] for found in map(analyzer._or_none, words)]
"""
UNCOMPILED = f"""{ANSWERS}
import json, sys
from morphbear.lexicon import kernel
assert kernel.__file__.endswith(".py")
print(json.dumps(list(answers(json.load(sys.stdin)))))
"""


def analyses_in_both(jobs):
    """How many analyses each job has, once the two are seen to agree. A job is a grammar and some words."""
    if kernel.__file__.endswith(".py"):
        pytest.skip("the search is not compiled, or its source has changed since")
    jobs = [(list(map(str, paths)), words) for paths, words in jobs]
    command = [sys.executable, "-c", UNCOMPILED]
    plain = json.loads(subprocess.check_output(command, input=json.dumps(jobs).encode(), env=uncompiled()))
    exec(ANSWERS, here := {})
    assert list(here["answers"](jobs)) == plain
    return [sum(len(found) for found, _ in job) for job in plain]


@pytest.mark.parametrize("notation", [native, looping, cascade, patterned])
def test_random_grammars(notation, tmp_path):
    jobs = []
    for seed in range(25):
        (folder := tmp_path / str(seed)).mkdir()
        for extension, text in notation(random.Random(seed)).items():
            (folder / f"g.{extension}").write_text(text, "utf-8")
        jobs.append((list(folder.glob("*.toml")) or sorted(folder.iterdir()), WORDS[:39] + WORDS[39::9]))
    assert sum(analyses_in_both(jobs)) > 50


@pytest.mark.parametrize("stretches", [1, 3, 40])
def test_a_long_lexicon_that_is_in_order_by_stretches(stretches, files):
    chance = random.Random(stretches)
    stems = ["".join(chance.choices("abe", k=chance.randint(1, 7))) for _ in range(900)]
    stems = [stem for at in range(stretches) for stem in sorted(stems[at::stretches])]
    entries = "".join(f"{stem} [cat: N, row: r{row}]\n" for row, stem in enumerate(stems))
    paths = files(rules="e -> 0 / b _ b\n", lexicon=entries, patr="Rule Word -> N: <Word row> = <N row>.\n")
    words = sorted({stem for stem in stems if "beb" not in stem and "bb" not in stem})
    assert analyses_in_both([(paths, words)]) == [sum(stem in words for stem in stems)]
    assert analyses_in_both([(paths, ["abb", "bbe", "bba"])])[0] > 0


@pytest.mark.parametrize("letters", [11, 12, 13, 300])
def test_a_node_may_have_few_children_or_many(letters, files):
    alphabet = [chr(0x4E00 + number) for number in range(letters)]
    stems = [*alphabet, *(alphabet[1] + letter for letter in alphabet), *(2 * letter for letter in alphabet)]
    paths = files(lexc="LEXICON Root\n" + "".join(f"{stem} # ;\n" for stem in stems))
    assert analyses_in_both([(paths, [*stems, alphabet[0] + alphabet[2]])]) == [len(stems)]


def test_a_long_lexicon_in_order_may_have_the_last_character_of_unicode(files):
    stems = sorted(map("".join, product("ab\U0010ffff", repeat=4)))
    paths = files(lexc="LEXICON Root\n" + "".join(f"{stem} # ;\n" for stem in stems))
    assert analyses_in_both([(paths, stems)]) == [81]


def test_every_notation():
    files = [*EXAMPLES.glob("*/test_*.words"), *ROOT.glob("tests/promises/formats/*/test_*.words")]
    jobs = [
        (
            [path.parent],
            [word for case in read_cases(path, Analyzer.load(path.parent)) for word in case.words],
        )
        for path in sorted(files)
    ]
    assert all(analyses_in_both(jobs))


def test_the_back_off_levels_and_guesses_of_english():
    words = ["Unfairnesses", "dog-walkers", "BLORPED", "spied", "mouseboats", "1990s", "I'd've", "xyzzying"]
    assert analyses_in_both([([], words)])[0] > 8


def test_a_real_grammar():
    folder = shared("data", "apertium", "tur")
    words = [json.loads(line)["word"] for line in (folder / "expected.jsonl").read_text("utf-8").splitlines()]
    assert analyses_in_both([([folder / "tur.twol", folder / "tur.lexc"], words[::25])])[0] > 500


def test_the_search_keeps_to_the_limit_on_work_and_is_sound_afterwards(grammar):
    analyzer = grammar(lexc="LEXICON Root\na Root ;\naa Root ;\nb # ;", limits=Limits(work=50))
    with pytest.raises(LimitError, match="--limit work=N"):
        analyzer.analyze("a" * 200 + "b")
    assert [analysis.gloss for analysis in analyzer.analyze("ab")] == ["ab"]


def test_a_chain_of_empty_entries_too_deep_to_follow_is_refused_and_does_not_crash(grammar):
    chain = "".join(f"LEXICON L{n}\n@P.F.{n}@ L{n + 1} ;\n" for n in range(3000))
    flags = " ".join(f"@P.F.{n}@" for n in range(3000))
    analyzer = grammar(lexc=f"Multichar_Symbols {flags}\nLEXICON Root\nL0 ;\n{chain}LEXICON L3000\na # ;")
    with pytest.raises(LimitError, match="too deeply"):
        analyzer.analyze("a")


def test_a_nul_in_a_word_is_a_letter_and_not_its_end(grammar):
    assert grammar(lexicon="a [cat: n]").analyze("a\0") == []
    anything = grammar(lexicon="/.+/ [cat: n]", patr="Rule W -> n.")
    assert [analysis.lemma for analysis in anything.analyze("a\0b")] == ["a\0b"]
