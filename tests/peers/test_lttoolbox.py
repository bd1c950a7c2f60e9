"""Dictionaries give the answers of `lt-comp` and `lt-proc`. MORPHBEAR_CASES sets how many random ones."""

import os
import subprocess
from random import Random

import pytest
from lttoolbox import (
    EQUIVALENTS,
    compiled,
    escaped,
    lt_proc,
    random_dictionary,
    random_line,
    random_post_generator,
    sorted_forms,
    sorted_readings,
    unescaped,
    units,
)
from support import glosses, needs, shared

from morphbear import Analyzer
from morphbear.cli.apertium import StreamAnalyzer, StreamGenerator

SEEDS = range(int(os.environ.get("MORPHBEAR_CASES", "20")))


@pytest.fixture(autouse=True)
def lttoolbox():
    needs("lt-comp", "lt-proc", "lt-expand")


def through(stream, text):
    return "".join(piece for line in text.splitlines() for piece in stream.line(line))


def load(folder, files, settings=""):
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    named = [name for name in files if name != "post.dix"]
    (folder / "grammar.toml").write_text(f"files = {named}\n{settings}")
    return Analyzer.load(folder)


SETTINGS = [
    ("", [], []),
    ("", [], []),
    ('variant = "x"\ndictionary_case = true', ["-v", "x"], ["-w"]),
    ('variant = "y"\nalt = "x"\nfold_case = false', ["-v", "y", "-a", "x"], ["-c"]),
    ("compounds = true", [], ["-e"]),
]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_dictionary_analyses_and_generates_text_as_lt_proc_does(seed, tmp_path):
    random, (settings, compiling, running) = Random(seed), SETTINGS[seed % len(SETTINGS)]
    # Outside a standard section, `lt-proc -e` writes a word that may only begin a compound with no reading.
    dictionary = random_dictionary(random, ()) if "-e" in running else random_dictionary(random)
    analyzer = load(tmp_path, {"g.dix": dictionary, "g.acx": EQUIVALENTS}, settings)
    analyser, generator = (
        compiled(tmp_path, way, tmp_path / "g.dix", tmp_path / "g.acx", options=compiling)
        for way in ("lr", "rl")
    )
    text = "".join(f"{random_line(random)}\n" for _ in range(40))
    expected = lt_proc(text, analyser, *running)
    assert sorted_readings(through(StreamAnalyzer(analyzer), text)) == sorted_readings(expected)

    readings = sorted({reading for _, *some in units(expected) for reading in some})
    requests = "".join(
        f"^{text[:n].upper()}{text[n:]}$\n" for text in readings for n in range(3) if "<" not in text[:n]
    )
    expected = lt_proc(requests, generator, "-g", *[flag for flag in running if flag == "-c"])
    assert sorted_forms(through(StreamGenerator(analyzer), requests)) == sorted_forms(expected)


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_a_random_post_generator_rewrites_text_as_lt_proc_does(seed, tmp_path):
    random = Random(seed)
    words = '<dictionary><section id="main" type="standard"><e><i>a</i></e></section></dictionary>'
    files = {"g.dix": words, "post.dix": random_post_generator(random)}
    stream = StreamGenerator(load(tmp_path, files, 'post_generator = "post.dix"'))

    def word():
        letters = "".join(random.choices("aabbc'", k=random.randint(1, 2)))
        cased = random.choice([str, str, str, str.capitalize, str.upper])(letters)
        return random.choice(["~", "~", ""]) + cased + random.choice([" ", " ", " ", "  ", "[<i>] "])

    text = "".join("".join(word() for _ in range(8)) + ";;;\n" for _ in range(30))
    expected = lt_proc(text, compiled(tmp_path, "lr", tmp_path / "post.dix"), "-p")
    assert through(stream, text).splitlines() == expected.splitlines()


@pytest.mark.parametrize("language", ["afr", "nld"])
def test_a_real_checkout_agrees_with_lt_proc_on_sampled_forms_and_on_text(language, tmp_path):
    folder = shared("data", "checkouts", f"apertium-{language}")
    dictionary, equivalents, post = (
        folder / f"apertium-{language}.{name}"
        for name in (f"{language}.dix", f"{language}.acx", f"post-{language}.dix")
    )
    analyser, generator = (compiled(tmp_path, way, dictionary, equivalents) for way in ("lr", "rl"))
    listed = subprocess.run(
        ["lt-expand", dictionary], capture_output=True, encoding="utf-8", check=True
    ).stdout
    random = Random(0)
    sample = random.sample([line for line in listed.splitlines() if "__REGEXP__" not in line], 2000)
    forms, readings = ([line.split(":")[side] for line in sample] for side in (0, -1))
    analyzer = Analyzer.load(folder)

    lines = lt_proc("".join(f"{escaped(form)}\n" for form in forms), analyser, "-w").splitlines()
    for form, line in zip(forms, lines, strict=True):
        whole = [unit[1:] for unit in units(line) if unescaped(unit[0]) == form]
        assert glosses(analyzer.analyze(form)) == {
            unescaped(r) for some in whole for r in some if r[0] != "*"
        }
    lines = lt_proc("".join(f"^{reading}$\n" for reading in readings), generator, "-g")
    for reading, expected in zip(readings, sorted_forms(lines.replace("~", "")), strict=False):
        assert sorted(analyzer.generate(reading)) == [form for form in expected if form[0] != "#"]

    cases, gaps = (
        [str] * 6 + [str.capitalize, str.upper],
        [" "] * 9 + [", ", ". ", "", "-", "’s ", " 12,5 ", "?\n"],
    )
    text = escaped("".join(random.choice(cases)(form) + random.choice(gaps) for form in forms) + ".\n")
    analysed = lt_proc(text, analyser)
    assert sorted_readings(through(StreamAnalyzer(analyzer), text)) == sorted_readings(analysed)

    # Where a reading has several forms their order is free, so the text has only the others.
    chosen = [f"^{random.choice(some)}$" for _, *some in units(analysed)]
    made = lt_proc("\n".join(chosen), generator, "-g").split("\n")
    text = " ".join(unit for unit, words in zip(chosen, made, strict=True) if "/" not in words) + " ;\n"
    expected = lt_proc(lt_proc(text, generator, "-g"), compiled(tmp_path, "lr", post), "-p")
    assert through(StreamGenerator(analyzer), text).split(" ") == expected.split(" ")
