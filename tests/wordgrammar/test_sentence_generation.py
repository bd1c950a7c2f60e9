"""From a meaning, or from a category alone, to sentences."""

from itertools import product

import pytest
from support import EXAMPLES

from morphbear import Analyzer, Limits, MorphbearError, Parser

EXAMPLE = EXAMPLES / "english-semantics"
LINES = (EXAMPLE / "test_english.sentences").read_text("utf-8").splitlines()
SENTENCES = [line.split("  ")[0] for line in LINES if line[:1].isalpha()]
KIM, SANDY = {"pred": "kim"}, {"pred": "sandy"}


@pytest.fixture(scope="module")
def english():
    return Parser.load(EXAMPLE)


def meanings(parser, sentence):
    return [tree.dag.get("sem") for tree in parser.parse(sentence)]


@pytest.mark.parametrize("sentence", SENTENCES)
def test_each_sentence_of_the_example_is_generated_from_its_logical_form(english, sentence):
    (meaning,) = meanings(english, sentence)
    generated = english.generate(f"[sem: {meaning!r}]")
    assert sentence in generated and not generated.cut_short
    assert all(meaning in meanings(english, other) for other in generated)


def test_a_sentence_says_no_more_and_no_less_than_is_asked(english):
    seeing = {"pred": "see", "tense": "past", "patient": SANDY}
    assert english.generate({"sem": seeing}) == ["Sandy was seen"]
    assert english.generate(seeing | {"agent": KIM}) == ["Kim saw Sandy", "Sandy was seen by Kim"]
    assert english.generate(seeing | {"manner": "well"}) == []
    assert english.generate({"pred": "sleep", "agent": KIM}) == []
    assert english.generate({"cat": "NP", "sem": {"pred": "speaker"}, "case": "acc"}) == ["me"]


def test_a_controlled_subject_may_be_written_out_twice(english):
    trying = {"pred": "try", "tense": "present", "agent": KIM}
    assert english.generate(trying | {"theme": {"pred": "sleep", "agent": KIM}}) == ["Kim tries to sleep"]
    assert english.generate(trying | {"theme": {"pred": "sleep", "agent": SANDY}}) == []


def test_one_variable_is_not_two(files):
    words = (
        "Word a: [cat: V, sem: [pred: act, x: $1, y: $1]].\nWord b: [cat: V, sem: [pred: act, x: [], y: []]]."
    )
    parser = Parser.load(*files(patr=f"Rule S -> V: <S sem> = <V sem>.\n{words}"))
    assert parser.generate("[sem: [pred: act, x: $1, y: $1]]") == ["a"]
    assert parser.generate("[sem: [pred: act, x: $1, y: $2]]") == ["b"]


QUANTIFIERS = """
Rule S -> NP VP: <S sem> = <NP sem whole>  <NP sem var> = <VP sem var>  <NP sem scope> = <VP sem whole>.
Rule NP -> Det N: <NP sem> = <Det sem>  <Det sem var> = <N sem arg>  <Det sem whole of> = <N sem>.
Rule VP -> V: <VP sem var> = <V sem arg>  <VP sem whole> = <V sem>.
Rule VP -> V NP: <VP sem var> = <V sem arg>  <VP sem whole> = <NP sem whole>
    <NP sem var> = <V sem object>  <NP sem scope> = <V sem>  <V> == [sem: [object: []]].
Let Det be [sem: [var: $1, scope: $2, whole: [bound: $1, body: $2]]].
Word every: [cat: Det] <sem whole quant> = all.
Word a: [cat: Det] <sem whole quant> = exists.
Word fox: [cat: N, sem: [pred: fox]].
Word hen: [cat: N, sem: [pred: hen]].
Word hides: [cat: V, sem: [pred: hide]].
Word sees: [cat: V, sem: [pred: see, object: []]].
"""
HEADS = """
Rule S -> NP VP: <S head> = <VP head>  <VP head subject> = <NP head>.
Rule VP -> V (NP): <VP head> = <V head>  <V head object> = <NP head>.
Let V be <head trans arg1> = <head subject trans>  <head form> = finite.
Word fox: [cat: NP, head: [trans: fox]].
Word hen: [cat: NP, head: [trans: hen]].
Word hides: [cat: V, head: [object: none, trans: [pred: hide]]].
Word sees: [cat: V, head: [object: [trans: $1], trans: [pred: see, arg2: $1]]].
"""


@pytest.mark.parametrize(
    ("patr", "path"),
    [
        (QUANTIFIERS, "sem"),
        (HEADS, "head trans"),
        (HEADS.replace("trans", "sense"), "head sense"),
        (HEADS.replace("trans", "sense") + "Parameter: Meaning is <head sense>.", "head sense"),
    ],
)
def test_generation_agrees_with_parsing_every_string(files, patr, path):
    parser, by_meaning = Parser.load(*files(patr=patr)), {}
    phrases = ["fox", "hen", *map(" ".join, product(["every", "a"], ["fox", "hen"]))]
    for words in product(phrases, ["hides", "sees"], ["", *phrases]):
        for tree in parser.parse(" ".join(words)):
            by_meaning.setdefault(tree.dag.get(*path.split()), set()).add(" ".join(words).strip())
    assert len(by_meaning) > 5
    for meaning, sentences in by_meaning.items():
        assert set(parser.generate(f"<{path}> = {meaning!r}")) == sentences
    listed = parser.generate("[cat: S]", count=100)
    assert set(listed) == set().union(*by_meaning.values()) and not listed.cut_short
    assert [len(text.split()) for text in listed] == sorted(len(text.split()) for text in listed)


def test_a_large_morphology_inflects_the_words_of_the_meaning(files):
    (patr,) = files(
        patr="""
Rule S -> NP verb NP_2: <verb form agr nbr> = <NP sem number>  <verb form agr pers> = 3
    <S sem> = [agent: $1, patient: $2]  <NP sem> = $1  <NP_2 sem> = $2
    <S sem pred> = <verb lemma>  <S sem tense> = <verb form tense>.
Rule NP -> det noun: <det type> = definite  <NP sem pred> = <noun lemma>  <NP sem number> = <noun nbr>.
"""
    )
    parser = Parser.load(patr, words=Analyzer.load())
    request = "[pred: catch, tense: {}, agent: [pred: wolf, number: sg], patient: [pred: goose, number: pl]]"
    assert parser.generate(request.format("pres")) == ["the wolf catches the geese"]
    assert parser.generate(request.format("past")) == ["the wolf caught the geese"]


def test_a_sample_depends_on_its_seed_alone_and_parses(english):
    one, again, other = (english.generate("[cat: Sentence]", count=6, seed=seed) for seed in (1, 1, 2))
    assert one == again != other and len(one) == 6
    assert all(map(english.parse, one))


def test_features_that_no_sentence_has_give_none(english):
    found = english.generate("[cat: Sentence, mood: wish]")
    assert found == [] and not found.cut_short


def test_an_endless_or_cut_answer_says_so(english, files):
    assert "more sentences" in english.generate("[cat: Sentence]", count=2).cut_short
    patr = (
        'Rule S -> "well"* V: <S sem> = <V sem>.\nWord go: [cat: V, sem: go].\nWord run: [cat: V, sem: go].'
    )
    found = Parser.load(*files(patr=patr)).generate("[sem: go]")
    assert found[:2] == ["go", "run"] and "without end" in found.cut_short
    assert (
        "--limit forms"
        in Parser.load(*files(patr=patr), limits=Limits(forms=1)).generate("[sem: go]").cut_short
    )


@pytest.mark.parametrize("what", ["[cat: S", "Nothing", "[a: x, a: y]", ["S"]])
def test_a_request_that_is_no_structure_is_refused(english, what):
    with pytest.raises(MorphbearError):
        english.generate(what)


def test_the_command_generates_sentences_and_still_inflects(run):
    request = "[pred: sleep, tense: past, agent: [pred: kim]]"
    assert run("generate", "-g", EXAMPLE, request)[1] == f"{request}\n  Kim slept\n"
    flags = ["-g", EXAMPLE / "sentences.patr", "--words", EXAMPLE / "words", "--format", "json"]
    assert '"forms": ["Kim slept"]' in run("generate", *flags, request)[1]
    assert 'has "nap"' in run("generate", "-g", EXAMPLE, "--why", request.replace("sleep", "nap"))[2]
    assert len(run("generate", "-g", EXAMPLE, "--count", 3, "--seed", 1, "[cat: NP]")[1].splitlines()) == 4
    assert "dogs" in run("generate", "-g", EXAMPLE, "dog", "[agr: [num: pl]]")[1]
