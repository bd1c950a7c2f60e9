"""The short cuts in the search for a faulty rule give the verdicts of a plain run down the cascade."""

from random import Random

import pytest

from morphbear.explaining.ordered.derivation import derive, relaxed
from morphbear.explaining.ordered.repairs import RepairSearch
from morphbear.limits import Budget, Limits
from morphbear.relations.lattices import strings
from morphbear.relations.stepwise import cascades


def random_rule(random):
    a, b, c, d = (random.choice("abcde") for _ in range(4))
    change = random.choice([f"{a} -> {b}", f"{a} -> 0", f"[..] -> {b}", f"{a} (->) {b}", f"{a} {c} @-> {b}"])
    context = random.choice([f"{c} _", f"_ {c}", f"{c} _ {d}", f".#. {c} _", f"{c} \\{d}* _", f"_ {c} .#."])
    return f"[{change} {random.choice(['||', '||', '//'])} {context}]"


@pytest.mark.parametrize("seed", range(12))
def test_passing_over_levels_and_known_failures_changes_no_verdict(grammar, seed):
    random = Random(seed)
    script = f"regex {' .o. '.join(random_rule(random) for _ in range(6))} ;\n"
    relation = grammar(xfst=script)._grammar.rules.script.relation
    [cascade], budget = cascades(relation.levels, {}), Budget(Limits(work=10**7))
    lexical = random.choices("abcde", k=4)
    with relation.working(budget) as transducers:
        usual = derive([cascade], lexical, "", transducers).lattices
        results = {}
        for at, level in enumerate(cascade.levels):
            instead = relaxed(level.regex, anywhere=True)
            output = cascade.after(transducers, usual[at], at, instead)
            results[at] = instead, cascade.lattices(transducers, output, at + 1)[-1]
        words = {"".join(word) for _, last in results.values() for word in strings(last, budget)}
        words = sorted(word for word in words if cascade.spelling(usual[-1], word) is None)
        assert words
        for word in random.sample(words, min(8, len(words))):
            search = RepairSearch(cascade, usual, word)
            for at, (instead, last) in results.items():
                assert search.would_give(at, instead, transducers) == (
                    cascade.spelling(last, word) is not None
                )
