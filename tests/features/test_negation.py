"""Unification with negation and disjunction, against a naive model that lists every case.

A case gives each of four paths an atom. One of the atoms is in no description, so every negation can be met.
"""

import random
from functools import cache
from itertools import permutations, product

import pytest
from support import compiled_and_not

from morphbear import GrammarError
from morphbear.features import Dag, constrain, either, subsumes, unify
from morphbear.notations.patr.reader import PatrReader
from morphbear.support.source import Loader, Source

PATHS = [("a", "p"), ("a", "q"), ("b", "p"), ("b", "q")]
CASES = [{"a": {"p": s, "q": t}, "b": {"p": u, "q": v}} for s, t, u, v in product("xyz", repeat=4)]
read = PatrReader([], Loader()).structure


def dag(text):
    return read(Source("test", text))


def random_value(rng, level, may_negate=True):
    """Level 0 is an atom's place, 1 that of [p, q], and 2 that of [a, b]."""
    roll = rng.random()
    if roll < 0.25:
        return [random_value(rng, level, may_negate) for _ in range(2)]
    negation = {"~": random_value(rng, level, False)} if may_negate and roll < 0.6 else {}
    if not level:
        return negation or rng.choice("xy")
    names = rng.sample(["pq", "ab"][level - 1], rng.choice([0, 0, 1] if negation else [1, 2, 2]))
    return negation | {name: random_value(rng, level - 1, may_negate) for name in names}


def random_description(rng):
    """A plain value, and perhaps two paths that are equal."""
    shared = rng.choice([None, None, None, rng.sample(PATHS, 2), rng.sample(PATHS, 2), [("a",), ("b",)]])
    return random_value(rng, 2), shared


def holds(plain, value):
    if isinstance(plain, list):
        return any(holds(alternative, value) for alternative in plain)
    if isinstance(plain, str):
        return plain == value
    return all(not holds(v, value) if name == "~" else holds(v, value[name]) for name, v in plain.items())


def at(case, path):
    return at(case[path[0]], path[1:]) if path else case


def described(plain, shared):
    equal = (case for case in CASES if not shared or at(case, shared[0]) == at(case, shared[1]))
    return {repr(case) for case in equal if holds(plain, case)}


def built(plain, shared):
    return either(constrain([((), Dag.of(plain)), *([tuple(shared)] if shared else [])]))


def fits(structure, place, value, bound):
    """The same model for a dag, read straight off its table."""
    if isinstance(place, int) and bound.setdefault(place, value) != value:
        return False
    node = structure.nodes[place] if isinstance(place, int) else place
    if isinstance(node, str):
        return node == value
    if hasattr(node, "alternatives"):
        return any(fits(alternative, 0, value, {}) for alternative in node.alternatives)
    return all(
        not fits(structure, to, value, {}) if name == "~" else fits(structure, to, value[name], bound)
        for name, to in node.items()
    )


@cache
def cases_of(structure):
    return {repr(case) for case in CASES if structure is not None and fits(structure, 0, case, {})}


def triples(count):
    rng = random.Random(1)
    return [[random_description(rng) for _ in range(3)] for _ in range(count)]


def test_in_any_order_and_grouping_unification_leaves_the_cases_that_all_allow():
    failed = 0
    for descriptions in triples(100):
        expected = set.intersection(*(described(*description) for description in descriptions))
        for a, b, c in permutations(built(*description) for description in descriptions):
            pair = a and b and unify(a, b)
            for whole in {pair and c and unify(pair, c), pair and c and unify(c, pair)}:
                assert cases_of(whole) == expected, descriptions
                assert (whole is None) == (not expected), descriptions
        failed += not expected
    assert 10 < failed < 80


def projections():
    """Some values of a daughter are passed up one by one, and the daughter is then forgotten."""
    rng = random.Random(2)
    for first, second, _ in triples(150):
        passed = rng.sample(PATHS, rng.randint(1, 4))
        equations = [(("d",), Dag.of(plain)) for plain, _ in (first, second)]
        equations += [(path, ("d", *path)) for path in passed]
        yield (first[0], second[0]), passed, either(constrain(equations, "d"))


def test_a_negation_outlives_the_constituent_that_it_was_said_of():
    for plains, passed, mother in projections():
        allowed = {tuple(at(c, p) for p in passed) for c in CASES if all(holds(plain, c) for plain in plains)}
        assert cases_of(mother) == {repr(c) for c in CASES if tuple(at(c, p) for p in passed) in allowed}


def tables():
    return [mother and mother.table() for _, _, mother in projections()]


def test_the_compiled_unifier_negates_as_its_source_does():
    compiled, plain = compiled_and_not("morphbear.features.unification", tables)
    assert compiled == plain


def test_one_structure_subsumes_another_only_if_it_allows_all_its_cases():
    subsumed = 0
    for first, second, _ in triples(250):
        general = built(*first)
        for specific in filter(
            None, [(other := built(*second)), general and other and unify(general, other)]
        ):
            if general and subsumes(general, specific):
                assert cases_of(specific) <= cases_of(general)
                subsumed += 1
    assert subsumed > 50


def test_a_negative_value_is_read_back_from_its_printed_line_and_from_its_json():
    for description, _, _ in triples(50):
        if structure := built(*description):
            assert cases_of(dag(repr(structure))) == cases_of(structure)
            assert cases_of(Dag.of(built(description[0], None).plain())) == described(description[0], None)
    assert dag(repr(Dag.of({"a": "~x"}))).atom("a") == "~x"


@pytest.mark.parametrize(
    ("written", "settled"),
    [
        ("<a> = !x <a> = ~x", "[a: ~x]"),
        ("<a> = ~y <a> = !x", "[a: x]"),
        ("[a: !x, b: y, ~[a: x, b: y]]", "[a: ~x, b: y]"),
        ("[a: !x, b: !y, ~[a: x, b: y]]", "[a: x, b: ~y]"),
    ],
)
def test_a_default_gives_way_to_a_negation(written, settled):
    assert unify(dag(written).settled(), dag("[]")) == dag(settled)


@pytest.mark.parametrize("text", ["<a> = ~<b>", "[a: ~[b: $1, c: $1]]", "[a: ~[b: ~x]]", "[a: ~[b: !x]]"])
def test_what_cannot_be_negated_is_refused(text):
    with pytest.raises(GrammarError, match="a negative value has only"):
        dag(text)
