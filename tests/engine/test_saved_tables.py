"""The steps of the rules and the parses that one run saves speed up the next, and change no answer."""

import json
import os
import random
import subprocess
import sys

import pytest
from engine.random_lexicons import WORDS, cascade, kimmo, native
from support import EXAMPLES

from morphbear import Analyzer
from morphbear.engine.json_text import analyses_text
from morphbear.notations import cache_keys, lalr
from morphbear.orthography import state_tables
from morphbear.support import caching
from morphbear.testing import read_cases

RULES = "+ -> e / x _ s\n"
PATR = "Rule Word -> Stem (Number): <Word num> = <Number num>.\n"
LEXICON = "box [cat: Stem]\nfox [cat: Stem]\ns = 0 [cat: Number, num: pl]\n"
KIMMO_LEXICON = "FIELDCODE lf U\nFIELDCODE lx L\nFIELDCODE alt A\nINCLUDE stems.lex\nEND\n"


@pytest.fixture(autouse=True)
def cache(tmp_path_factory, monkeypatch):
    """An empty cache, which takes even a small grammar."""
    home = tmp_path_factory.mktemp("cache")
    monkeypatch.setenv("XDG_CACHE_HOME", str(home))
    monkeypatch.setattr(cache_keys, "WORTH_CACHING", 0)
    return home / "morphbear"


def answers(analyzer, words):
    found = analyzer.analyze_many(words)
    every = [[(a.to_json(), a.tree and a.tree.to_json()) for a in analyses] for analyses in found]
    analyzer._engine.save()
    return every


def without_cache(paths, words):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MORPHBEAR_CACHE", "off")
        return answers(Analyzer.load(*paths), words)


def has_new_steps(analyzer):
    return any(table.grown for table in analyzer._engine.interpreter.start.tables())


def has_new_parses(analyzer):
    return analyzer._engine.parser.results.table() is not None


@pytest.mark.parametrize("notation", [native, cascade, kimmo])
@pytest.mark.parametrize("most", [3, 2_000])
def test_tables_filled_by_other_words_change_no_answer(notation, most, tmp_path, monkeypatch):
    monkeypatch.setattr(state_tables, "_MOST_SAVED", most)
    for seed in range(8):
        (folder := tmp_path / str(seed)).mkdir()
        for extension, text in notation(chance := random.Random(seed)).items():
            (folder / f"g.{extension}").write_text(text, "utf-8")
        paths = list(folder.glob("*.toml")) or sorted({*folder.iterdir()} - {folder / "g.words"})
        for count in (3, 10, 30):
            words = chance.sample(WORDS[:120], count)
            assert answers(Analyzer.load(*paths), words) == without_cache(paths, words)


def test_every_example_answers_the_same_from_tables_that_half_its_words_filled():
    for path in sorted(EXAMPLES.glob("*/test_*.words")):
        analyzer = Analyzer.load(path.parent)
        words = [word for case in read_cases(path, analyzer) for word in case.words]
        answers(analyzer, words[::2])
        assert answers(Analyzer.load(path.parent), words) == without_cache([path.parent], words)


def test_json_from_a_saved_template_has_the_words_own_atoms(files):
    patr = "Rule Word -> Stem (Number): <Word num> = <Number num> <Word root> = <Stem lex>.\n"
    paths = files(rules=RULES, patr=patr, lexicon=LEXICON + '"%s\\"x" [cat: Stem]\n')
    first = Analyzer.load(*paths)
    analyses_text("boxes", first.analyze("boxes"))
    first._engine.save()
    analyzer = Analyzer.load(*paths)
    for word, root in [("foxes", "fox"), ('%s"xes', '%s"x')]:
        (written,) = json.loads(analyses_text(word, found := analyzer.analyze(word)))["analyses"]
        assert written == found[0].to_json() and written["features"]["root"] == root
    assert not has_new_parses(analyzer)


def test_a_state_that_is_reached_by_a_new_step_is_the_saved_one():
    def states(*batches):
        for words in batches:
            answers(analyzer := Analyzer.load(EXAMPLES / "bear1986"), words)
        return [len(table.saved()) for table in analyzer._engine.interpreter.start.tables()]

    first, second = ["boxes", "spied", "referred"], ["churches", "tries", "bigger", "boxs"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MORPHBEAR_CACHE", "off")
        expected = states(first + second)
    assert states(first, second) == expected


def test_a_word_never_seen_needs_no_new_parse_and_a_word_seen_no_new_step(files):
    paths = files(rules=RULES, patr=PATR, lexicon=LEXICON)
    answers(Analyzer.load(*paths), ["boxes"])
    analyzer = Analyzer.load(*paths)
    assert analyzer.lemmatize("boxes") == "box" and not has_new_steps(analyzer)
    assert analyzer.analyze("foxes")[0].features["num"] == "pl" and not has_new_parses(analyzer)


def test_a_step_serves_every_letter_that_the_rules_treat_alike(files):
    paths = files(rules=RULES + "set Others = {b f o}\n", patr=PATR, lexicon=LEXICON)
    answers(Analyzer.load(*paths), ["boxes"])
    analyzer = Analyzer.load(*paths)
    assert analyzer.lemmatize("foxes") == "fox" and not has_new_steps(analyzer)


@pytest.mark.parametrize(
    ("edit", "word", "number", "new"),
    [
        ({"lexicon": LEXICON + "% a comment\n"}, "boxes", "pl", (False, False)),
        ({"lexicon": LEXICON.replace("pl", "dual")}, "boxes", "dual", (False, True)),
        ({"rules": RULES.replace("e", "i")}, "boxis", "pl", (True, False)),
        ({"patr": PATR.replace("<Number num>", "many")}, "boxes", "many", (False, True)),
    ],
)
def test_an_edit_to_one_part_shows_at_once_and_keeps_the_tables_of_the_others(files, edit, word, number, new):
    paths = files(rules=RULES, patr=PATR, lexicon=LEXICON)
    answers(Analyzer.load(*paths), ["boxes"])
    files(**edit)
    analyzer = Analyzer.load(*paths)
    assert analyzer.analyze(word)[0].features["num"] == number
    assert (has_new_steps(analyzer), has_new_parses(analyzer)) == new


def test_tables_that_other_code_filled_are_not_read(files, monkeypatch):
    paths = files(rules=RULES, patr=PATR, lexicon=LEXICON)
    answers(Analyzer.load(*paths), ["boxes"])
    monkeypatch.setattr(caching, "_code_version", lambda: "another")
    (analyzer := Analyzer.load(*paths)).analyze("boxes")
    assert has_new_steps(analyzer) and has_new_parses(analyzer)


def test_an_unsaved_draft_writes_no_table(files, cache):
    paths = files(rules=RULES, patr=PATR, lexicon=LEXICON)
    draft = Analyzer.load(*paths).edited({str(paths[0]): RULES.replace("e", "i")})
    before = set(cache.glob("*"))
    assert answers(draft, ["boxis"]) != [[]] and set(cache.glob("*")) == before


def test_a_file_with_any_byte_changed_or_under_another_name_is_passed_over(files, cache):
    paths, chance, words = files(rules=RULES, patr=PATR, lexicon=LEXICON), random.Random(1), ["boxes", "boxs"]
    expected = answers(Analyzer.load(*paths), words)
    whole = {path: path.read_bytes() for path in sorted(cache.iterdir())}
    for _ in range(20):
        for path, data in whole.items():
            at = chance.randrange(len(data))
            changed = data[:at] + bytes([data[at] ^ chance.randrange(1, 256)]) + data[at + 1 :]
            path.write_bytes(chance.choice([changed, changed, data[:at], *whole.values()]))
        assert answers(Analyzer.load(*paths), words) == expected


def test_processes_that_save_at_once_leave_tables_with_no_word_in_them(cache):
    words = ["zyxtabulating", "quorbled", "Snargleworths", "unzyxfairness"]
    command = [sys.executable, "-m", "morphbear", "analyze", "--format", "json"]
    runs = [subprocess.Popen([*command, word], stdout=subprocess.PIPE, env=os.environ) for word in words[:2]]
    assert all(run.communicate()[0] for run in runs)
    assert answers(Analyzer.load(), words) == without_cache([], words)
    saved = b"".join(path.read_bytes() for path in cache.iterdir())
    assert not [stem for stem in (b"zyx", b"quorbl", b"nargle") if stem in saved]


@pytest.mark.parametrize(("comment", "is_saved"), [(10, False), (caching.WORTH_CACHING, True)])
def test_the_files_that_a_grammar_includes_count_towards_saving_its_parse_trees(
    comment, is_saved, tmp_path, monkeypatch
):
    monkeypatch.setattr(cache_keys, "WORTH_CACHING", caching.WORTH_CACHING)
    (tmp_path / "stems.lex").write_text(f"; {'x' * comment}\n\\lf box\n\\lx INITIAL\n\\alt #\n")
    (tmp_path / "main.lex").write_text(KIMMO_LEXICON)
    (tmp_path / "main.grm").write_text("Rule Word -> INITIAL\n")
    paths = [tmp_path / "main.lex", tmp_path / "main.grm"]
    expected, parsed, parse = answers(Analyzer.load(*paths), ["box"]), [], lalr.plain_tree
    monkeypatch.setattr(lalr, "plain_tree", lambda *arguments: parsed.append(1) or parse(*arguments))
    assert answers(Analyzer.load(*paths), ["box"]) == expected != [[]]
    assert bool(parsed) != is_saved
