import random
from itertools import product

import naive
import pytest
import random_grammars
from support import lexicals

from morphbear import Limits
from morphbear.orthography.pairs import EDGE_PAIR, Pair


def random_string(rng, analyzer):
    alphabet = analyzer._grammar.alphabet
    pairs = [*alphabet.pairs[2:], *filter(alphabet.is_default, alphabet.pairs[2:]), Pair("z", "z")]
    return [EDGE_PAIR, *rng.choices(pairs, k=rng.randint(0, 5)), EDGE_PAIR]


@pytest.mark.parametrize("make", [random_grammars.bear_rules, random_grammars.twolc_rules])
def test_the_interpreter_agrees_with_the_naive_checker(grammar, make):
    verdicts = []
    for seed in range(120):
        rng = random.Random(seed)
        text = make(rng)
        analyzer = grammar(**{"rules" if make is random_grammars.bear_rules else "twol": text})
        rules = analyzer._grammar.rules
        for _ in range(15):
            string = random_string(rng, analyzer)
            verdicts.append(naive.accepts(rules.primitives, rules.defaults, string))
            assert analyzer._engine.interpreter.accepts(string) == verdicts[-1], (text, string)
    assert 0.2 < sum(verdicts) / len(verdicts) < 0.8


def test_rule_features_agree_with_the_naive_checker(grammar):
    for seed in range(100):
        rng = random.Random(seed)
        analyzer = grammar(rules=random_grammars.bear_rules(rng))
        rules, alphabet = analyzer._grammar.rules, analyzer._grammar.alphabet
        switches = frozenset(rng.choice("-?+") + name for name in sorted(rules.rule_names()))
        for _ in range(10):
            string = random_string(rng, analyzer)
            state = analyzer._engine.interpreter.start.under(switches)
            for pair in string:
                state = None if state is None else state[dict(alphabet.surfaces(pair.lexical))[pair.surface]]
            expected = naive.accepts(rules.primitives, rules.defaults, string, switches)
            assert (state is not None and state.accepts) == expected


def test_analysis_and_spelling_are_inverses(grammar):
    morphemes = ["a", "ab", "cb", "bca"]
    lexicon = "".join(f"{form} [cat: m]\n" for form in morphemes)
    patr = "Rule W -> m (m_2)."
    strings = [*morphemes, *map("+".join, product(morphemes, repeat=2))]
    words = ["".join(letters) for size in range(1, 5) for letters in product("abc", repeat=size)]
    found = 0
    for seed in range(80):
        analyzer = grammar(rules=random_grammars.bear_rules(random.Random(seed)), lexicon=lexicon, patr=patr)
        spellings = {string: analyzer.spell(string) for string in strings}
        if not any(forms.cut_short for forms in spellings.values()):
            for word in words:
                expected = {string for string, forms in spellings.items() if word in forms}
                assert lexicals(analyzer.analyze(word)) == expected, (seed, word)
                found += len(expected)
    assert found > 500


def test_the_answers_are_the_same_with_the_cache_off(grammar):
    for seed in range(15):
        rng = random.Random(seed)
        texts = {"twol": random_grammars.twolc_rules(rng), "lexc": random_grammars.lexc(rng)}
        cached, forgetful = grammar(**texts), grammar(limits=Limits(cache=0), **texts)
        for word in ("".join(letters) for size in range(1, 4) for letters in product("abc", repeat=size)):
            assert cached.analyze(word) == forgetful.analyze(word)


def test_endless_insertion_is_cut_short_and_says_so(grammar):
    forms = grammar(rules="0/a allowed in context _").spell("b")
    assert {"b", "ab", "ba"} <= set(forms)
    assert "without end" in forms.cut_short
