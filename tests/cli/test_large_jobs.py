"""Jobs, threads, pickles, Dask and the caches give the answers of the plain run."""

import os
import pickle
import pty
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import product
from threading import Barrier

import pytest
from support import EXAMPLES, json_lines, library

from morphbear import Analyzer, Limits
from morphbear.cli import main, progress, words
from morphbear.grammar import BackOffLevel
from morphbear.lexicon.lattice import paths
from morphbear.support import caching
from morphbear.support.saving import write_whole

STEMS = ["box", "spy", "swim", "unlock", "refer", "blorp", "café", "go", "happy", "re-enter"]
WORDS = ["".join(parts) for parts in product(STEMS, ["", "m", "r"], ["", "s", "es", "ed", "ing", "ers"])]
COMMAND = [sys.executable, "-m", "morphbear", "analyze", "--format", "json"]


def records(analyzer, words=WORDS):
    return [{"word": word, "analyses": [a.to_json() for a in analyzer.analyze(word)]} for word in words]


@pytest.fixture(scope="module")
def plain(english):
    return records(english)


def command(*arguments, **environment):
    text = "\n".join(WORDS)
    done = subprocess.run(
        [*COMMAND, *arguments],
        input=text,
        capture_output=True,
        encoding="utf-8",
        env=os.environ | environment,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return json_lines(done.stdout)


def test_jobs_keep_the_order(plain):
    assert command("--jobs", "2") == plain


def test_threads_share_an_analyser(plain):
    shared, interval = Analyzer.load(), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(records, [shared] * 4)) == [plain] * 4
    finally:
        sys.setswitchinterval(interval)


def test_a_pickle_needs_no_files(files):
    (path,) = files(lexicon="cat [cat: n]")
    packed = pickle.dumps(Analyzer.load(path))
    path.unlink()
    assert pickle.loads(packed).analyze("cat")[0].features["cat"] == "n"


def test_the_answers_are_the_same_with_nothing_remembered(plain):
    assert records(Analyzer.load(limits=Limits(cache=0)), WORDS[::9]) == plain[::9]


def test_a_word_that_comes_again_has_the_same_answer_whatever_was_done_to_the_last(files):
    analyzer = Analyzer.load(*files(lexicon="cat [cat: n]"))
    for _ in range(4):
        (analysis,) = analyzer.analyze("cat")
        assert analysis.lemma == "cat"
        analysis.lemma = "dog"


def test_a_word_that_comes_again_is_cut_short_again(files):
    analyzer = Analyzer.load(*files(lexc="LEXICON Root\nx:0 Root ;\na # ;"))
    assert all(analyzer.analyze("a").cut_short for _ in range(4))


@pytest.mark.parametrize("guessing", [False, True])
def test_merged_trees_give_the_rows_that_separate_ones_do(english, guessing):
    def rows(word, merged):
        engine, budget = english._engine, english._engine.begin(word)
        last = engine.search(BackOffLevel(0 if guessing else 2, guessing), merged).lattice(word, budget)
        return {tuple((entry.origin, entry.lexical) for entry in row) for row in paths(last, budget)}

    assert any(rows(word, True) for word in WORDS)
    assert all(rows(word, True) == rows(word, False) for word in WORDS)


def test_a_cache_on_disk_changes_nothing_even_when_torn(plain, tmp_path):
    assert command(XDG_CACHE_HOME=str(tmp_path), MORPHBEAR_CACHE="off") == plain
    assert not list(tmp_path.iterdir())
    for _ in ("filling", "filled"):
        assert command(XDG_CACHE_HOME=str(tmp_path)) == plain
    kept = list((tmp_path / "morphbear").iterdir())
    assert len(kept) > 2
    for path in kept:
        path.write_bytes(path.read_bytes()[:-9])
    assert command(XDG_CACHE_HOME=str(tmp_path)) == plain
    assert command(XDG_CACHE_HOME=str(kept[0] / "cannot be written")) == plain


def test_the_cache_on_disk_follows_an_edit_to_any_file_of_a_large_grammar(files):
    stems = "".join(f"stem{number:09} Noun\n" for number in range(caching.WORTH_CACHING // 15))
    for category, word in [("n", "cat"), ("n", "cat"), ("v", "cat"), ("v", "dog")]:
        analyzer = Analyzer.load(
            *files(patr=f"Let Noun be [cat: {category}].", lexicon=f"{stems}{word} Noun")
        )
        assert analyzer.analyze(word)[0].features["cat"] == category


def test_the_cache_on_disk_is_bounded(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert [caching.remembered(str(n), lambda n=n: n) for n in range(60)] == list(range(60))
    assert len(list((tmp_path / "morphbear").iterdir())) == 40


def test_progress_is_drawn_on_a_terminal_and_never_in_a_pipe(run, monkeypatch):
    monkeypatch.setattr(progress, "_PATIENCE", 0)
    arguments = ("spell", "-g", EXAMPLES / "bear1986")
    assert run(*arguments, stdin="box+s\n")[2] == ""
    screen, terminal = pty.openpty()
    with open(screen, "rb", 0) as shown, open(terminal, "w") as stream, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", stream)
        run(*arguments, stdin="box+s\n")
        assert b"\rlines 1 " in shown.read(1000)


def test_progress_counts_the_input_that_is_answered(tmp_path, monkeypatch):
    (path := tmp_path / "words").write_text("box+s\n" * 4)
    fractions = []
    monkeypatch.setattr(progress.Progress, "__call__", lambda *arguments: fractions.append(arguments[-1]))
    with path.open() as stdin:
        monkeypatch.setattr(sys, "stdin", stdin)
        main(["spell", "-g", str(EXAMPLES / "bear1986")])
    assert fractions == [0.25, 0.5, 0.75, 1]


def test_a_dask_cluster_loads_the_grammar_once_for_each_worker(english, plain):
    distributed, bag = library("distributed"), library("dask.bag")
    from morphbear.integrations.dask import analyze_bag

    def loads():
        from morphbear.integrations.dask import _loaded

        return _loaded.cache_info().misses

    settings = {"n_workers": 2, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**settings) as cluster, distributed.Client(cluster) as client:
        assert analyze_bag(bag.from_sequence(WORDS, npartitions=12), english).compute() == plain
        assert max(client.run(loads).values()) == 1


def test_a_relative_cache_folder_is_ignored_as_xdg_says(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("XDG_CACHE_HOME", "relative")
    caching.remembered("key", lambda: 1)
    assert [path.parent for path in tmp_path.rglob("*") if path.is_file()] == [
        tmp_path / "home/.cache/morphbear"
    ]


def test_threads_that_write_one_file_all_succeed_and_leave_it_whole(tmp_path):
    both = Barrier(2)

    def chunks(byte):
        yield byte
        both.wait(30)
        yield byte

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda byte: write_whole(tmp_path / "file", chunks(byte)), [b"a", b"b"]))
    (path,) = tmp_path.iterdir()
    (usual := tmp_path / "usual").touch()
    assert path.read_bytes() in (b"aa", b"bb") and path.stat().st_mode == usual.stat().st_mode


def with_two_workers():
    """A command whose answers never come, once both its workers have begun one."""
    code = (
        "import os, signal, sys, time; from morphbear.cli import analyses, main\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "def wait(token): os.write(1, b'x'); time.sleep(600)\n"
        "analyses._token_writer = lambda *_: wait\nsys.exit(main())"
    )
    arguments = [sys.executable, "-c", code, "analyze", "-g", EXAMPLES / "bear1986", "-j2"]
    process = subprocess.Popen(
        arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
    )
    process.stdin.write(b"a\n" * 300)
    process.stdin.flush()
    assert process.stdout.read(2) == b"xx"
    return process


@pytest.mark.parametrize(("sent", "status"), [(signal.SIGKILL, -signal.SIGKILL), (signal.SIGINT, 130)])
def test_workers_end_with_their_parent_without_finishing_their_lines(sent, status):
    process = with_two_workers()
    try:
        process.send_signal(sent)
        # The output ends only when no worker holds it open.
        assert process.communicate(timeout=60)[0] == b"" and process.returncode == status
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


@pytest.mark.parametrize(
    ("format", "jobs"),
    [("json", 1), ("json", 2), ("tsv", 2), ("conllu", 1), ("apertium", 1), ("leipzig", 1), ("latex", 1)],
)
def test_the_answer_to_a_long_line_is_written_as_it_is_made(format, jobs, monkeypatch, run):
    sizes = []
    monkeypatch.setattr(words, "_LONG_LINE", 100)
    monkeypatch.setattr(sys.stdout, "write", lambda text: sizes.append(len(text)))
    monkeypatch.setattr(sys.stdout, "writelines", lambda texts: sizes.extend(map(len, texts)))
    line = "boxes " * 300
    run("analyze", "-g", EXAMPLES / "bear1986", "--text", "--format", format, "-j", jobs, stdin=line)
    assert sum(sizes) > 2 * len(line) > max(sizes)


def test_a_run_of_dots_past_the_word_limit_is_one_unknown_word_in_a_stream(run):
    _, out, err = run("analyze", "--format", "apertium", "--limit", "word_length=50", "." * 200 + " cats")
    assert out.startswith(f"^{'.' * 200}/*{'.' * 200}$ ^cats/cat") and err.count("\n") == 1


def test_a_batch_has_the_answers_of_its_words_and_loses_none_to_a_limit(english):
    words = ["swimmers", "x" * 2_000, "Geese", "swimmers", ""]
    found = english.analyze_many(iter(words))
    assert [[a.lemma for a in analyses][:1] for analyses in found] == [
        ["swimmer"],
        [],
        ["goose"],
        ["swimmer"],
        [],
    ]
    assert [bool(analyses.cut_short) for analyses in found] == [False, True, False, False, False]
    assert english.lemmatize_many(["swimmers", "geese", "?"]) == ["swimmer", "goose", "?"]
    with pytest.raises(TypeError, match="list of words"):
        english.lemmatize_many("geese")
