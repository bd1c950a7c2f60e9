"""Morphemes that take their letters from a neighbour. MORPHBEAR_CASES sets the number of random grammars."""

import os
import random
import re
from itertools import product

import pytest
from random_lexd import Transducer
from support import EXAMPLES, glosses, lexicals

from morphbear import Analyzer, GrammarError, Limits

SEEDS = range(int(os.environ.get("MORPHBEAR_CASES", "25")))


@pytest.fixture(scope="module")
def examples():
    return {name: Analyzer.load(EXAMPLES / name) for name in ("arabic", "indonesian", "tagalog")}


@pytest.mark.parametrize(
    ("name", "word", "lemma", "gloss", "morphemes", "guessed"),
    [
        ("indonesian", "buku-buku", "buku", "buku+PL", ["buku", "-buku"], False),
        ("indonesian", "kucing-kucing", "kucing", "kucing+PL", ["kucing", "-kucing"], True),
        ("indonesian", "menulis-nulis", "tulis", "tulis+ACT+ITER", ["meN", "tulis", "-tulis"], False),
        ("tagalog", "susulat", "sulat", "sulat+IPFV", ["su", "sulat"], False),
        ("tagalog", "sumusulat", "sulat", "sulat+AV+IPFV", ["um", "su", "sulat"], False),
        ("tagalog", "tumatakbo", "takbo", "takbo+AV+IPFV", ["um", "ta", "takbo"], True),
        ("arabic", "kataba", "katab", "katab+3M", ["k-t-b", "CaCaC", "a"], False),
        ("arabic", "qaalat", "qaal", "qaal+3F", ["q-w-l", "CaCaC", "at"], False),
        ("arabic", "kutub", "kitaab", "kitaab+PL", ["k-t-b", "CuCuC"], False),
    ],
)
def test_a_word_is_analysed_generated_and_drawn(name, word, lemma, gloss, morphemes, guessed, examples):
    analysis = examples[name].analyze(word)[0]
    assert (analysis.lemma, analysis.gloss, analysis.morphemes) == (lemma, gloss, morphemes)
    assert analysis.guessed == guessed
    assert examples[name].generate(gloss) == [word]
    assert word in examples[name].generate(lemma, analysis.features)
    assert examples[name].spell(analysis.lexical) == [word]
    assert all(morpheme in analysis._repr_html_() for morpheme in morphemes)


@pytest.mark.parametrize(
    ("name", "word", "message", "lines"),
    [
        ("arabic", "katiba", "no rule lets a be spelt i", [9, 3]),
        ("indonesian", "buku-anak", 'a copy would be "-buku"', [8, 2]),
        ("tagalog", "sasulat", "no rule lets u be spelt a", [5, 7]),
    ],
)
def test_a_miss_cites_the_copy_or_template_and_its_neighbour(name, word, message, lines, examples):
    reason = next(given for given in examples[name].explain(word).reasons if message in given.message)
    assert [place.origin.line for place in reason.places[:2]] == lines


def test_export_has_every_listed_copy_and_says_which_no_transducer_can_hold(run):
    for name, is_refused in (("indonesian", True), ("tagalog", False)):
        status, _, err = run("export", "-g", EXAMPLES / name)
        assert status == 2 and ("no transducer can copy at any length" in err) == is_refused
    assert Transducer(run("export", "-g", EXAMPLES / "tagalog", "--no-guess")[1]).look_up("binibili", 1) == {
        "bili+PV+IPFV"
    }
    assert Transducer(run("export", "-g", EXAMPLES / "arabic")[1]).look_up("kitaab+PL", 0) == {"kutub"}


def test_coverage_counts_a_template_that_a_test_uses(run):
    assert run("test", EXAMPLES / "arabic", "--coverage")[1] == "33 passed, 0 failed\n"


def test_a_minor_rule_changes_the_copy_alone(grammar):
    analyzer = grammar(
        rules="minor simple: r -> 0 / t _",
        lexicon="copy /[^a]*a/ of next = 0 [cat: A] +simple\ntrabaho [cat: V]",
        patr="Rule W -> (A) V.",
    )
    assert analyzer.generate("trabaho+RED") == ["tatrabaho"]
    assert lexicals(analyzer.analyze("tatrabaho")) == {"tra+trabaho"}


def test_a_template_states_its_lemma_in_a_lexicon_with_no_other_inflection(grammar):
    analyzer = grammar(
        lexicon="k-t-b [cat: R]\ninterlock /CiCaaC/ with previous [cat: T]\n"
        "interlock /CuCuC/ with previous = CiCaaC [cat: T, tag: PL]",
        patr="Rule W -> R T.",
    )
    assert glosses(analyzer.analyze("kutub")) == {"kitaab+PL"}
    assert analyzer.generate("kitaab+PL") == ["kutub"]


def test_a_root_may_be_guessed(grammar):
    analyzer = grammar(
        lexicon="interlock /ma12a2i3/ with next = 0 [cat: T]\nguess /[^ai]{3}/ [cat: R]",
        patr="Rule W -> T R.",
    )
    assert glosses(analyzer.analyze("mafxaxir")) == {"fxr+ma12a2i3"}
    assert analyzer.generate("fxr+ma12a2i3") == ["mafxaxir"]
    assert analyzer.analyze("mafxazir") == []


def test_roots_and_templates_are_not_multiplied_out(grammar):
    roots = "".join(f"{''.join(root)} [cat: R]\n" for root in product("bdfghklmnqrstz", repeat=3))
    vowels = product("aiu", ["", "a", "ii"], "aiu", ["", "a", "u"])
    templates = "".join(f"interlock /{a}C{b}C{c}C{d}/ with previous [cat: T]\n" for a, b, c, d in vowels)
    analyzer = grammar(lexicon=roots + templates, patr="Rule W -> R T.", limits=Limits(work=3_000))
    assert [analysis.morphemes for analysis in analyzer.analyze("ukiitaba")] == [["ktb", "uCiiCaCa"]]


def test_a_word_named_copy_is_still_an_entry(grammar):
    analyzer = grammar(lexicon="copy of\ninterlock [cat: V]", patr="Let of be [cat: N].")
    assert analyzer.analyze("copy") and analyzer.analyze("interlock")


@pytest.mark.parametrize(
    ("line", "column", "cause"),
    [
        ("copy /.+/ [cat: A]", 1, "a copy is written"),
        ("copy /.+/ of left", 1, "a copy is written"),
        ("copy /.+/ of next as -", 22, 'one "~"'),
        ("copy /(./ of next", 9, ""),
        ("copy /.+/ of next = again", 1, "no lemma of its own"),
        ("interlock /kataba/ with next", 1, "no place for a radical"),
        ("interlock /1a3/ with next", 1, "no place for radical 2"),
        ("interlock /CaC/ with next = CaCaC", 1, "2 radicals"),
    ],
)
def test_a_mistake_is_an_error_at_its_place(line, column, cause, grammar):
    with pytest.raises(GrammarError) as error:
        grammar(lexicon=f"a [cat: B]\n{line}")
    assert (error.value.origin.line, error.value.origin.column) == (2, column)
    assert cause in error.value.cause


PARTS = [".+", "[^a]?a", "^..", "..$", "^[^a].*$", "."]
FORMS = ["~", "~-", "a~"]
TEMPLATES = {"CaC": "{0}a{1}", "a21a2": "a{1}{0}a{1}", "CCaC": "{0}{1}a{2}"}


def copied(base, pattern, form, is_suffix):
    """A copy, straight from the manual, with Python's own regular expressions."""
    pattern += "$" * (is_suffix and pattern[0] != "^")
    found = (re.search if pattern[-1] == "$" else re.match)(pattern, base or "")
    return found and form.replace("~", found[0])


def random_grammar(chance):
    """Its lexicon, and all the lexical strings of its words."""
    stems = {"".join(chance.choices("abk", k=chance.randint(1, 4))) for _ in range(3)}
    roots = {"".join(chance.choices("bkt", k=chance.randint(2, 3))) for _ in range(2)}
    template = chance.choice(list(TEMPLATES))
    copies = [
        (chance.choice(PARTS), chance.choice(FORMS), side == "previous") for side in ["next", "previous"]
    ]

    def lemma():
        return chance.choice(["", " = 0"])

    lines = [f"{stem} [cat: Stem]" for stem in sorted(stems)]
    lines += [f"{chance.choice(['', '-']).join(root)} [cat: Root]" for root in sorted(roots)]
    lines += [f"interlock /{template}/ with previous{lemma()} [cat: Template]", "t = 0 [cat: End]"]
    for (pattern, form, _), side in zip(copies, ["next", "previous"], strict=True):
        lines.append(f"copy /{pattern}/ of {side} as {form}{lemma()} [cat: {side.title()}, tag: {side}]")
    shape = TEMPLATES[template]
    strings = set()
    for base in stems | {shape.format(*root) for root in roots if len(root) == 2 + ("{2}" in shape)}:
        inner, after = copied(base, *copies[0]), copied(base, *copies[1])
        for before in ([], [inner], [copied(inner, *copies[0]), inner]):
            rows = ([*before, base, *rest] for rest in ([], [after], ["t"], [after, "t"]))
            strings.update("+".join(row) for row in rows if all(row))
    return "\n".join(lines), strings


def test_random_grammars_have_just_the_words_that_the_definitions_give(grammar):
    patr = """Parameter: Start symbol is Word.
    Rule Word -> ((Next_1) Next_2) Stem (Previous) (End).
    Rule Stem -> Root Template."""
    for seed in SEEDS:
        chance = random.Random(seed)
        lexicon, strings = random_grammar(chance)
        analyzer = grammar(lexicon=lexicon, patr=patr)
        words = sorted({string.replace("+", "") for string in strings})
        near = [
            word[:at] + chance.choice("abk") + word[at + 1 :] for word in words for at in (0, len(word) - 1)
        ]
        for word in chance.sample(words + near, min(30, len(words))):
            found = analyzer.analyze(word)
            assert lexicals(found) == {s for s in strings if s.replace("+", "") == word}, (
                seed,
                word,
                lexicon,
            )
            for analysis in found:
                assert word in analyzer.generate(analysis.gloss), (seed, analysis, lexicon)
                assert word in analyzer.generate(analysis.lemma, analysis.features), (seed, analysis, lexicon)


@pytest.mark.parametrize(
    ("side", "order", "word"),
    [("next", "A B C Stem", "bbabakbaki"), ("previous", "Stem C B A", "bakiakikii")],
)
def test_three_reduplicants_of_different_categories_may_be_stacked(grammar, side, order, word):
    lines = [
        f"copy /{'.' * size}/ of {side} = 0 [cat: {cat}, tag: {cat}]" for size, cat in enumerate("ABC", 1)
    ]
    analyzer = grammar(
        lexicon="\n".join(["baki [cat: Stem]", *lines]),
        patr=f"Parameter: Start symbol is Word.\nRule Word -> {order}.",
    )
    (analysis,) = analyzer.analyze(word)
    assert analyzer.generate(analysis.gloss) == [word]


@pytest.mark.parametrize("stem", ["baki", "guess /b[a-z]{3}/"])
@pytest.mark.parametrize(
    ("copies", "word", "wrong"),
    [
        (["/../ of next"], "bababababaki", "babakababaki"),
        (["/.+/ of next"], "baki" * 5, "bakibako" + "baki" * 3),
        (["/.+/ of next as ~n"], "bakinnn" + "bakinn" + "bakin" + "baki", "bakin" * 3 + "baki"),
        (["/.../ of next", "/..$/ of next as u~"], "uak" + "uak" + "bak" + "baki", "uki" + "bakbaki"),
        (["/../ of previous"], "bakikikikiki", "bakikikakiki"),
    ],
)
def test_a_reduplicant_may_be_copied_again_any_number_of_times(grammar, stem, copies, word, wrong):
    lines = [f"copy {copy} = 0 [cat: Copy, tag: C{n}]" for n, copy in enumerate(copies)]
    daughters = "Copy Stem_2" if "next" in copies[0] else "Stem_2 Copy"
    analyzer = grammar(
        lexicon="\n".join([f"{stem} [cat: Stem]", *lines]),
        patr=f"Rule Word -> Stem.\nRule Stem_1 -> {daughters}.",
    )
    found = analyzer.analyze(word)
    assert found and not found.cut_short and analyzer.analyze(wrong) == []
    assert all(a.lemma == "baki" and word in analyzer.generate(a.gloss) for a in found)
