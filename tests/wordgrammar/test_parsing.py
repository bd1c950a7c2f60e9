"""Ranking, senses, clashes and sentence tests. The English grammar's own tests are beside its rules."""

import pickle
import random
from collections import Counter
from itertools import islice

import pytest
from support import json_lines, library, options

from morphbear import GrammarError, Parser
from morphbear.limits import Budget, Limits
from morphbear.wordgrammar import stretches
from morphbear.wordgrammar.ranking import ranked
from morphbear.wordgrammar.spans import analyses, by_chart

AGREEING = """
Rule {clause} S -> N V:
    <N nbr> = <V subject nbr>.
Word cats: <cat> = N  <nbr> = pl.
Word cat: <cat> = N  <nbr> = sg.
Word purrs: <cat> = V  <subject nbr> = sg.
"""


@pytest.fixture(scope="module")
def english():
    return Parser.load()


def random_grammar(rng):
    """A rule of one daughter builds an earlier category, so no tree is endless."""
    categories, lines = ["S", "A", "B", "w"], []
    for number in range(rng.randint(4, 8)):
        mother = rng.randrange(3) if number else 0
        size = rng.choice([1, 2, 2, 3])
        row = [
            categories[mother],
            *rng.choices(categories[mother + 1 :] if size == 1 else categories, k=size),
        ]
        symbols = [f"{category}_{place}" for place, category in enumerate(row, 1)]
        paths = [f"<{symbol} {feature}>" for symbol in symbols for feature in "fg"]
        rng.shuffle(paths)
        equations = f"{paths[0]} = {paths[1]}  {paths[2]} = {rng.choice(['x', 'y', '{x z}'])}"
        lines.append(
            f"Rule {{r{number}}} {symbols[0]} -> {' '.join(symbols[1:])}: @{rng.randint(0, 5)} {equations}."
        )
    for word in "aabbc":
        lines.append(f"Word {word}: <cat> = {rng.choice(categories[1:])}  <f> = {rng.choice('xyz')}.")
    return "\n".join(lines)


def shape(tree):
    return tree.rule and tree.rule.name, tree.dag, tuple(map(shape, tree.daughters))


def weight(tree):
    return sum(node.rule.weight for node in tree.nodes() if node.rule)


@pytest.mark.parametrize("chart", [stretches.Stretches, stretches.FASTEST], ids=["python", "fastest"])
def test_remembered_cells_give_the_trees_of_the_plain_chart_lightest_first(files, monkeypatch, chart):
    monkeypatch.setattr(stretches, "FASTEST", chart)
    rng, ambiguous = random.Random(1), 0
    for _ in range(60):
        memory = Parser.load(*files(patr=random_grammar(rng)))._memory
        for _ in range(12):
            sentence = " ".join(rng.choices("abc", k=rng.randint(1, 5)))
            words = memory.vocabulary.read(sentence, Budget(Limits()))
            quick, plain = (
                edges(memory.cells, words.senses, len(words.texts), Budget(Limits()), False)[0]
                for edges in (analyses, by_chart)
            )
            every = [tree for edge in plain for tree in edge.edge().derivations()]
            given = list(ranked(quick))
            assert Counter(shape(tree) for _, tree in given) == Counter(map(shape, every))
            assert (
                [own for own, _ in given] == [weight(tree) for _, tree in given] == sorted(map(weight, every))
            )
            assert sum(edge.trees for edge in quick) == len(every)
            ambiguous += len(every) > 1
    assert ambiguous > 30


def test_the_compiled_chart_gives_the_answers_of_the_python_one(files, monkeypatch):
    compiled, rng = library("morphbear.support._compiled"), random.Random(2)
    english = [
        "She saw the man with a telescope in the park.",
        "These dog barks.",
        "Of the and",
        "Him sleeps.",
    ]

    def answers(chart, paths, sentences):
        monkeypatch.setattr(stretches, "FASTEST", chart)
        parser = Parser.load(*paths)
        return [parser.parse(sentence).to_json(6) for sentence in sentences]

    def check(paths, sentences):
        plain = answers(stretches.Stretches, paths, sentences)
        assert answers(compiled.Stretches, paths, sentences) == plain
        return plain

    every = check((), english)
    for number in range(40):
        # In every other grammar, one rule takes a daughter of any category.
        text = random_grammar(rng) + "\nRule {any} A -> w X w: <X f> = x." * (number % 2)
        every += check(
            files(patr=text), [" ".join(rng.choices("abcd", [9, 9, 9, 1], k=size)) for size in range(8)]
        )
    assert sum(own["count"] > 1 for own in every) > 10
    assert sum(bool(own.get("clashes")) for own in every) > 10


def test_a_parser_can_be_pickled(files):
    parser = Parser.load(*files(patr=AGREEING))
    assert pickle.loads(pickle.dumps(parser)).parse("cat purrs").count == parser.parse("cat purrs").count == 1


def test_the_first_of_a_billion_parses_is_found_without_the_rest(english):
    parses = english.parse("she saw a dog" + " in the park near the house" * 10)
    assert parses.count > 10**9
    assert len({tree.bracketed() for tree in islice(parses, 5)}) == 5


def test_forgetting_changes_no_answer(english):
    forgetful = Parser.load(limits=Limits(cache=0))
    for sentence in ("The old man saw her duck.", "These dog barks.", "The old dogs saw her.", "Him sleeps."):
        assert forgetful.parse(sentence).to_json() == english.parse(sentence).to_json()


def test_a_clash_has_both_places_and_the_equation(files, run):
    _, out, _ = run("parse", *options(files(patr=AGREEING)), "--format", "json", "cats purrs", "purrs cat")
    disagreeing, scrambled = json_lines(out)
    (clash,) = disagreeing["clashes"]
    assert clash["message"] == "cats has nbr: pl and purrs wants nbr: sg"
    assert (clash["equation"], clash["rule"], clash["line"]) == ("<N nbr> = <V subject nbr>", "clause", 3)
    places = [(own["word"], own["start"], own["end"], own["line"]) for own in clash["places"]]
    assert places == [("cats", 0, 4, 4), ("purrs", 5, 10, 6)]
    assert scrambled["clashes"] == []


def test_a_grammar_words_its_own_clashes(files):
    terms = 'Describe [nbr: pl] as "many".\nDescribe [nbr: sg] as "one", "just one".'
    (clash,) = Parser.load(*files(patr=AGREEING + terms)).parse("cats purrs").clashes
    assert clash.message == "cats is many and purrs wants just one"


def test_a_users_file_extends_the_english(english, files):
    sentence = "She whistled him the tune of the song"
    extended = Parser.load("english-sentences", *files(patr="Lemmas of Telling are whistle."))
    assert not english.parse("She whistled him whether it rained")
    assert extended.parse("She whistled him whether it rained")
    assert extended.parse(sentence).count == english.parse(sentence).count


def test_each_class_of_a_lemma_is_a_sense_with_its_weight(files):
    patr = """
        Lemmas of [cat: verb, frame: any] @2 are * -sleep.
        Lemmas of [cat: verb, frame: alone] @1 are sleep eat.
        Rule {any} S -> pron verb: <verb frame> = any.
        Rule {alone} S -> pron verb: <verb frame> = alone.
    """
    parser = Parser.load(*files(patr=patr.replace("    ", "")), words="english")
    rules = [[tree.rule for tree in parser.parse(f"we {verb}")] for verb in ("slept", "ate", "sang")]
    assert rules == [["alone"], ["alone", "any"], ["any"]]


def test_a_rule_can_ask_what_a_spelling_usually_is(files):
    lexicon = "duck [cat: n] @1\nduck [cat: v] @3\nfish [cat: n] @1\nfish [cat: v] @9\nswim [cat: v]\n"
    (words,) = files(lexicon=lexicon)

    def verbs(equation):
        parser = Parser.load(*files(patr=f"Rule S -> v: {equation}."), words=words)
        return [word for word in ("duck", "fish", "swim") if parser.parse(word)]

    assert verbs("<v usually> = n") == ["duck", "fish"]
    assert verbs("<v usually> = itself") == ["swim"]
    assert verbs("<v seldom> = +") == ["fish"]


def test_readings_of_a_pc_patr_entry_that_turn_out_the_same_count_once(files):
    grammar = "Let N be <case> = {!a !b}\nLet poss be <case> = c\nRule S = N\n"
    parser = Parser.load(*files(grm=grammar, lex="\\w x\n\\c N\n\\f poss\n\\w y\n\\c N\n"))
    assert (parser.parse("x").count, parser.parse("y").count) == (1, 2)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("cat purrs  (N cat) [cat: S]", "1 passed"),
        ('*cats purrs  "wants nbr: sg"', "1 passed"),
        ("cats purrs", "cats has nbr: pl"),
        ("*cat purrs", "should have no parse"),
        ("cat purrs  (V cat)", "has no (V cat)"),
        ("cat purrs  [cat: N]", "does not have"),
        ('*cats purrs  "is dual"', "no clash says"),
        ("*dogs purrs", "unknown words: dogs"),
    ],
)
def test_a_sentence_test_passes_or_says_why_not(files, run, line, said):
    patr, tests = files(patr=AGREEING, sentences=line)
    status, out, _ = run("test", "-g", patr, tests)
    assert said in out
    assert status == (said != "1 passed")


@pytest.mark.parametrize("line", ["Lemmas of Missing are x.", "Rule S -> N: @heavy.", 'Describe [] as "x".'])
def test_a_mistake_in_a_sentence_grammar_is_told_at_its_line(files, line):
    with pytest.raises(GrammarError) as caught:
        Parser.load(*files(patr=AGREEING + line))
    assert caught.value.origin.line == 7
