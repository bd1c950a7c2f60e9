"""Controlled rewriting systems against Hajič's Definitions 6, 7 and 10, read naively."""

import random
import re
from itertools import combinations, product

import pytest
from support import glosses

from morphbear import GrammarError

MEANINGS = ["p", "q", "r"]
TYPES = {"X": ".*", "Y": "a|bb", "Z": "b*"}


def rewrites(word, before, after):
    """Try every substitution of parts of the word for the variables."""
    names = sorted(set(before) & set(TYPES))
    parts = {word[start:end] for start in range(len(word) + 1) for end in range(start, len(word) + 1)}
    for values in product(*([part for part in parts if re.fullmatch(TYPES[name], part)] for name in names)):
        substitution = str.maketrans(dict(zip(names, values, strict=True)))
        if before.translate(substitution) == word:
            yield after.translate(substitution)


def pattern(rules, word, label, wanted, unused):
    """A rule may have only meanings that are wanted, and at the end all of them must have been used."""
    if label == 0:
        return set() if unused else {word}
    return {
        form
        for labels, meanings, before, after, continuations in rules
        if label in labels and meanings <= wanted
        for result, following in product(rewrites(word, before, after), continuations)
        for form in pattern(rules, result, following, wanted, unused - meanings)
    }


def random_rule(rng, label):
    before = rng.choice(["X", "X", "Xa", "Xb", "aX", "XY", "XZ", "YX", "XX", "XaZ"])
    after = [*filter(str.isupper, dict.fromkeys(before)), *rng.choices("abc", k=rng.randint(0, 2))]
    rng.shuffle(after)
    labels = {label, rng.randint(1, label)}
    continuations = set(rng.choices([0, *range(label + 1, 4)], k=2))
    return labels, set(rng.sample(MEANINGS, rng.randint(0, 2))), before, "".join(after), continuations


def braced(members):
    return "{" + " ".join(map(str, sorted(members))) + "}"


@pytest.mark.parametrize("seed", range(60))
def test_a_random_system_synthesises_and_analyses_as_the_paper_defines(grammar, seed):
    rng = random.Random(seed)
    rules = [random_rule(rng, label) for label in (1, 1, 2, 2, 3, 3)]
    dictionary = {("".join(rng.choices("ab", k=rng.randint(1, 3))), rng.randint(0, 3)) for _ in range(4)}
    text = ["meanings p q r", *(f"variable {name} = /{own}/" for name, own in TYPES.items())]
    text += [f"{braced(i)} {braced(h)} {' '.join(u)} -> {' '.join(v)} {braced(c)}" for i, h, u, v, c in rules]
    analyzer = grammar(crs="\n".join(text + [f"word {word} {label}" for word, label in sorted(dictionary)]))
    forms = {}
    for (word, label), size in product(dictionary, range(4)):
        for wanted in combinations(MEANINGS, size):
            own = pattern(rules, word, label, set(wanted), set(wanted))
            forms.setdefault("+".join([word, *wanted]), set()).update(own - {""})
    for gloss, words in forms.items():
        assert set(analyzer.generate(gloss)) == words, (text, gloss)
    for word in {"a", "ab", "ba", "abc"}.union(*forms.values()):
        assert glosses(analyzer.analyze(word)) == {g for g in forms if word in forms[g]}, (text, word)


def test_spelling_rules_can_stand_in_front(grammar):
    analyzer = grammar(
        crs="meanings pl\nvariable X = /.*/\n{1} {} X -> X {0}\n{1} {pl} X -> X +s {0}\n"
        "word box 1\nword cat 1\n",
        rules="+ -> e / x _ s\n",
    )
    assert [glosses(analyzer.analyze(word)) for word in ("boxes", "boxs", "cats")] == [
        {"box+pl"},
        set(),
        {"cat+pl"},
    ]
    assert list(analyzer.generate("box+pl")) == ["boxes"]


def test_a_rule_that_loops_can_add_a_boundary_each_time(grammar):
    analyzer = grammar(
        crs="meanings dim\nvariable X = /.*/\n{1} {dim} X -> X +ti {1 0}\nword ka 1\n",
    )
    assert glosses(analyzer.analyze("katititi")) == {"ka+dim"}


def test_a_variable_on_one_side_only_is_refused(grammar):
    with pytest.raises(GrammarError, match="both sides"):
        grammar(crs="variable X = /.*/\n{1} {} X -> a {0}\n")
