"""The same answers as HFST, on its own test grammars, on real ones and on random ones."""

import random
from itertools import product

import hfst
import pytest
import random_grammars
from support import SHARED, glosses, json_lines, needs, options, shared

from morphbear import Analyzer
from morphbear.orthography.pairs import EDGE_PAIR, Pair

SUITE = [number for number in range(1, 63) if number != 50]
SPECIAL = {"@0@": "", "@_EPSILON_SYMBOL_@": "", "@_IDENTITY_SYMBOL_@": "ж", "@_SPACE_@": " "}


def automata(path):
    """Each compiled rule of a file in AT&T text, as its arcs and its final states."""
    for text in path.read_text("utf-8").split("--\n"):
        arcs, final = {}, set()
        for row in (line.split("\t") for line in text.splitlines() if line):
            if len(row) < 4:
                final.add(row[0])
            else:
                pair = EDGE_PAIR if row[2] == "@#@" else Pair(*(SPECIAL.get(side, side) for side in row[2:4]))
                arcs[row[0], pair] = row[1]
        yield arcs, final


def accepted(rules, string):
    def passes(arcs, final):
        state = "0"
        for pair in string:
            state = arcs.get((state, pair))
        return state in final

    return all(passes(*rule) for rule in rules)


@pytest.mark.parametrize("number", SUITE)
def test_the_interpreter_accepts_what_the_compiled_rules_of_hfsts_suite_do(number):
    rules = list(automata(shared("data", "twolc-suite", f"test{number}.txt_fst")))
    analyzer = Analyzer.load(SHARED / "data" / "twolc-suite" / f"test{number}.twol", resolve=True)
    pairs = sorted(
        {pair for arcs, _ in rules for _, pair in arcs} | set(analyzer._grammar.alphabet.pairs[2:])
    )
    rng = random.Random(number)
    strings = [rng.choices(pairs, k=rng.randint(0, 7)) for _ in range(600)]
    for _ in range(600):
        arcs, _ = rng.choice(rules)
        state, string = "0", []
        for _ in range(rng.randint(1, 40)):
            onward = [(pair, to) for (at, pair), to in arcs.items() if at == state]
            pair, state = rng.choice(
                [arc for arc in onward if arc[1] > state and rng.random() < 0.9] or onward
            )
            string.append(pair)
        strings += [string, [*string[:-1], rng.choice(pairs)]]
    strings += [[EDGE_PAIR, *string, EDGE_PAIR] for string in strings[:600]] + [[Pair("a", "ж")]]
    verdicts = [accepted(rules, string) for string in strings]
    assert [analyzer._engine.interpreter.accepts(string) for string in strings] == verdicts
    assert set(verdicts) == {True, False}


@pytest.mark.parametrize("language", ["tur", "kaz"])
def test_a_real_grammar_gives_hfsts_recorded_analyses(language):
    folder = shared("data", "apertium", language)
    analyzer = Analyzer.load(folder / f"{language}.twol", folder / f"{language}.lexc")
    for case in json_lines((folder / "expected.jsonl").read_text("utf-8")):
        assert glosses(analyzer.analyze(case["word"])) == {found["gloss"] for found in case["analyses"]}, (
            case["word"]
        )


@pytest.mark.parametrize("language", ["tur", "kaz"])
def test_a_real_grammar_generates_what_hfst_does(language, compiled):
    folder = shared("data", "apertium", language)
    cases = json_lines((folder / "expected.jsonl").read_text("utf-8"))
    sample = random.Random(0).sample([found["gloss"] for case in cases for found in case["analyses"]], 1500)
    expected = hfst.lookup(compiled(language) / "generator.hfstol", sample)
    analyzer = Analyzer.load(folder / f"{language}.twol", folder / f"{language}.lexc")
    assert {gloss: set(analyzer.generate(gloss)) for gloss in sample} == {
        g: set(forms) for g, forms in expected.items()
    }


@pytest.mark.parametrize("seed", range(60))
def test_a_random_grammar_gives_hfsts_answers(seed, files, tmp_path):
    needs("hfst-twolc")
    rng = random.Random(seed)
    twol, lexc = files(twol=random_grammars.twolc_rules(rng), lexc=random_grammars.lexc(rng))
    resolve = seed % 4 == 0
    transducer = hfst.build(tmp_path, lexc, twol, "-R" * resolve)
    analyzer = Analyzer.load(twol, lexc, resolve=resolve)
    words = ["".join(letters) for size in range(1, 6) for letters in product("abcq", repeat=size)]
    expected = hfst.lookup(transducer, words)
    for word in words:
        assert {a.gloss: a.weight for a in reversed(analyzer.analyze(word))} == expected[word], word
    every_gloss = sorted({gloss for found in expected.values() for gloss in found if gloss})
    for gloss, forms in hfst.lookup(hfst.generator(tmp_path), every_gloss).items():
        assert set(analyzer.generate(gloss)) == set(forms), gloss


STREAMS = """Multichar_Symbols %<n%> %<pl%> %<np%> %<sent%> @P.A.B@ @R.A.B@
LEXICON Root
cat N ; hot N ; hot% dog N ; Rome%<np%>:Rome # ; .%<sent%>:. # ; %/%<sent%>:%/ # ;
x%<n%>:x # "weight: 2" ; y%<n%>:x # "weight: 1.5" ; @R.A.B@no # ; @R.A.B@up:up # ;
LEXICON N
%<n%>: # ; %<n%>%<pl%>:s # ;
"""


@pytest.mark.parametrize(
    ("form", "program", "text"),
    [
        ("hfst", "hfst-lookup", "cats\nhot dog\nx\ndog\nno\nup\n"),
        (
            "apertium",
            "hfst-proc",
            "Cats CATS catz hot dogs hot do. [<b>\n\\]] x \\/ \\$ ROME rome hot[ ]dog q-q 12\n",
        ),
    ],
)
def test_the_streams_are_those_that_hfst_writes(files, tmp_path, run, form, program, text):
    needs(program)
    paths = files(lexc=STREAMS)
    expected = hfst.output(program, hfst.build(tmp_path, paths[0]), text)
    assert run("analyze", *options(paths), "--format", form, stdin=text)[1] == expected
