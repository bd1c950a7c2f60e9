"""The chart against a naive parser, which multiplies each rule out and tries every way to divide a span."""

import pickle
import random
import re
from collections import Counter
from functools import cache
from itertools import product
from math import comb
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from support import compiled_and_not, lexicals

from morphbear import Analyzer, Limits, Parser
from morphbear.features import Dag, constrain
from morphbear.testing import apply_rule

CATEGORIES = ["S", "A", "B", "E", "w"]
WORDS = {"a": [("w", "x"), ("B", "y")], "b": [("w", "y"), ("A", "x")], "c": [("w", "z")]}


def random_rule(rng, mother):
    """Its mother, its parts (each a list of alternative sequences), its constraints, and its weight.

    Only an E may be empty. A rule that could have just one other daughter builds an earlier category from it,
    so no tree is endless.
    """
    numbers = iter(range(2, 99))

    def symbol(categories):
        return f"{rng.choice(categories)}_{next(numbers)}"

    later = [name for name in CATEGORIES[CATEGORIES.index(mother) + 1 :] if name != "E"]
    if mother == "E":
        parts = [[[symbol(["w"])], []]]
    elif rng.random() < 0.3:
        parts = [[[symbol([mother, *later])]], [[symbol(later)]]]
    else:
        shapes = [[1], [1, 0], [1, 0], [1, 1], [2, 1, 0]]
        parts = [
            [[symbol([*later, "E"]) for _ in range(size)] for size in rng.choice(shapes)]
            for _ in range(rng.randint(0, 2))
        ]
        parts.insert(rng.randint(0, len(parts)), [[symbol(later)] for _ in range(rng.randint(1, 2))])
    symbols = [f"{mother}_1", *(name for part in parts for names in part for name in names)]

    def equation():
        one, other = ((name, rng.choice("ffg")) for name in rng.sample(symbols, 2))
        return one, rng.choice([other, other, rng.choice("xy")])

    constraints = [[equation() for _ in range(rng.choice([1, 1, 1, 2]))] for _ in range(rng.randint(0, 3))]
    return symbols[0], parts, constraints, rng.randint(0, 5)


def random_rules(rng):
    return [random_rule(rng, mother) for mother in ["S", *rng.choices("SAB", k=rng.randint(1, 4)), "E"]]


def written(rules):
    """In PC-PATR's notation, where a rule that contradicts itself is only warned of."""

    def side(value):
        return value if isinstance(value, str) else f"<{' '.join(value)}>"

    lines = []
    for number, (mother, parts, constraints, weight) in enumerate(rules):
        daughters = []
        for part in parts:
            alternatives = " / ".join(" ".join(names) for names in part if names)
            daughters.append(f"({alternatives})" if [] in part else f"{{{alternatives}}}")
        cases = (" / ".join(f"{side(a)} = {side(b)}" for a, b in constraint) for constraint in constraints)
        equations = " ".join(f"{{{text}}}" for text in cases)
        lines.append(f"Rule {{r{number}}} {mother} -> {' '.join(daughters)}: @{weight} {equations}")
    return "\n".join(lines)


LEXICON = "".join(f"\\w {w}\n\\c {cat}\n\\f <f> = {f}\n" for w, senses in WORDS.items() for cat, f in senses)


def multiplied_out(rules):
    for number, (mother, parts, constraints, weight) in enumerate(rules):
        for chosen in product(*parts):
            daughters = [name for names in chosen for name in names]
            present = {mother, *daughters}

            def applies(equation, present=present):
                return all(isinstance(side, str) or side[0] in present for side in equation)

            options = [dict.fromkeys(e if applies(e) else None for e in cases) for cases in constraints]
            for case in product(*options):
                equations = [(a, Dag.of(b) if isinstance(b, str) else b) for a, b in filter(None, case)]
                yield f"r{number}", mother, daughters, equations, weight


def naive_trees(rules, words):
    """Each tree as its bracketing with rule names, and its weight."""
    plain = list(multiplied_out(rules))

    @cache
    def trees(category, start, end):
        senses = WORDS[words[start]] if end == start + 1 else ()
        found = [(Dag.of({"cat": cat, "f": f}), cat, 0) for cat, f in senses if cat == category]
        for name, mother, daughters, equations, weight in plain:
            for below in sequences(tuple(daughters), start, end) if mother[0] == category else ():
                given = [((symbol,), dag) for symbol, (dag, _, _) in zip(daughters, below, strict=True)]
                for whole in constrain([((mother, "cat"), Dag.of(category)), *equations, *given]):
                    text = f"({name} {' '.join(text for _, text, _ in below)})"
                    found.append((whole.get(mother), text, weight + sum(tree[2] for tree in below)))
        return found

    def sequences(symbols, start, end):
        if not symbols:
            return [()] if start == end else []
        least, after = symbols[0][0] != "E", sum(symbol[0] != "E" for symbol in symbols[1:])
        return [
            (first, *rest)
            for middle in range(start + least, end - after + 1)
            for rest in sequences(symbols[1:], middle, end)
            for first in trees(symbols[0][0], start, middle)
        ]

    return [(text, weight) for _, text, weight in trees("S", 0, len(words))]


def shape(tree):
    return f"({tree.rule} {' '.join(map(shape, tree.children))})" if tree.rule else tree.category


def test_the_chart_gives_the_trees_of_a_naive_parser_lightest_first(files):
    rng, sizes = random.Random(1), Counter()
    for _ in range(60):
        rules = random_rules(rng)
        parser = Parser.load(*files(grm=written(rules), lex=LEXICON))
        for _ in range(6):
            words = rng.choices("abc", k=rng.randint(1, 4))
            parses = parser.parse(" ".join(words))
            if parses.count < 100:
                expected, given = naive_trees(rules, words), [(shape(tree), tree.weight) for tree in parses]
                assert Counter(given) == Counter(expected), written(rules)
                assert [weight for _, weight in given] == sorted(weight for _, weight in expected)
                assert parses.count == len(expected) and not parses.cut_short
                sizes[min(len(expected), 2)] += 1
    assert min(sizes[size] for size in range(3)) > 20


def random_repetition(rng):
    """A rule with a repeated part, and the same rule written out for up to four rounds."""
    before, after = (rng.choice(["", "w_1", "(w_1)"]).replace("1", n) for n in "12")
    part = rng.choice(["A_3", "A_3 B_4", "A_3 (B_4)", "{A_3 / B_4}", "(A_3) B_4", "w_3"])
    symbols = ["S", *re.findall(r"\w+", f"{before} {part} {after}")]
    equations = []
    for _ in range(rng.randint(1, 3)):
        one, other = (f"<{name} {rng.choice('ffg')}>" for name in rng.sample(symbols, 2))
        test = f"<{rng.choice(symbols[1:])}> == [f: {rng.choice('xy')}]"
        equations.append(rng.choice([f"{one} = {other}"] * 4 + [f"{one} = {rng.choice(['x', '~y'])}", test]))
    if rng.random() < 0.3:
        equations.append(f"<S h> <= <{rng.choice(symbols[1:])} f>")

    def rounds(text, count):
        copies = (re.sub(r"_([34])", rf"_\g<1>{n}", text) for n in range(count))
        return " ".join(copies) if re.search("_[34]", text) else text

    written_out = (
        f"Rule {{r}} S -> {before} {rounds(part, n)} {after}: {' '.join(rounds(e, n) for e in equations)}."
        for n in range(5)
    )
    return f"Rule {{r}} S -> {before} ({part})* {after}: {' '.join(equations)}.", "\n".join(written_out)


def test_a_repeated_part_gives_the_trees_of_the_rule_written_out(files, grammar):
    rng, found = random.Random(4), 0
    lexicon = "".join(f"{w} [cat: {cat}, f: {f}]\n" for w, senses in WORDS.items() for cat, f in senses)
    for _ in range(25):
        texts = random_repetition(rng)
        repeated, written_out = (Parser.load(*files(patr=text, lexicon=lexicon)) for text in texts)
        analyzer = grammar(patr=texts[0], lexicon=lexicon)
        for words in (rng.choices("abc", [3, 3, 1], k=rng.randint(1, 4)) for _ in range(8)):
            given, expected = (
                {
                    repr((tree.dag, [child.dag for child in tree.children]))
                    for tree in p.parse(" ".join(words))
                }
                for p in (repeated, written_out)
            )
            assert given == expected, (texts[0], words)
            assert bool(analyzer.analyze("".join(words))) == bool(expected)
            found += bool(expected) and len(words) > 2
    assert found > 10


def test_looking_ahead_in_a_word_loses_no_tree(grammar):
    rng, found = random.Random(2), 0
    lexicon = "".join(f"{w} [cat: {cat}, f: {f}]\n" for w, senses in WORDS.items() for cat, f in senses)
    for _ in range(40):
        rules = [(mother, parts, cases[:1], weight) for mother, parts, cases, weight in random_rules(rng)]
        analyzer = grammar(patr=written(rules), lexicon=lexicon)
        for word in ("".join(rng.choices("abc", k=rng.randint(1, 3))) for _ in range(5)):
            expected = {text for text, _ in naive_trees(rules, word)}
            given = {shape(analysis.tree) for analysis in analyzer.analyze(word)}
            assert given <= expected and bool(given) == bool(expected), written(rules)
            found += bool(given)
    assert found > 40


def seeded_answers():
    english = [
        "She saw the man with a telescope in the park.",
        "These dog barks.",
        "Of the and",
        "Him sleeps.",
    ]
    parser, rng = Parser.load(), random.Random(3)
    answers = [parser.parse(sentence).to_json(6) for sentence in english]
    answers += [[a.tree.to_json() for a in parser._words.analyze(w)] for w in ("unlockables", "dog-walker's")]
    with TemporaryDirectory() as folder:
        grm, lex = Path(folder, "g.grm"), Path(folder, "g.lex")
        lex.write_text(LEXICON, "utf-8")
        for number in range(30):
            # Some grammars have a daughter of any category, a gap, a cycle, or a rule that grows its result.
            more = ["", "A -> w X: <X f> = x", "X ->", "B -> A", "A_1 -> A_2: <A_1 h> = <A_2>"][number % 5]
            grm.write_text(written(random_rules(rng)) + (more and f"\nRule {more}"), "utf-8")
            parser = Parser.load(grm, lex)
            for size in range(6):
                answer = parser.parse(" ".join(rng.choices("abcd", [9, 9, 9, 1], k=size))).to_json(4)
                answers.append(answer | {"clashes": [c["message"] for c in answer.get("clashes", ())]})
    return answers


def test_the_compiled_chart_gives_the_answers_of_its_source():
    compiled, plain = compiled_and_not("morphbear.wordgrammar.chart", seeded_answers)
    assert compiled == plain
    sentences = [answer for answer in plain if isinstance(answer, dict)]
    assert sum(answer["count"] > 1 for answer in sentences) > 10
    assert sum(bool(answer.get("clashes")) for answer in sentences) > 3
    assert sum("cut_short" in answer for answer in sentences) > 3


SLOTS = range(30)
TEMPLATE = "Rule {verb} Word -> V " + " ".join(f"(S{n})" for n in SLOTS) + ":\n"


def test_a_word_rule_may_have_thirty_optional_slots(grammar):
    equations = "".join(f"<Word f{n}> = <S{n} value>  <S{n} class> = <V class>\n" for n in SLOTS)
    suffixes = "".join(f"{chr(0x430 + n)} = 0 [cat: S{n}, value: v{n}, class: a, tag: T{n}]\n" for n in SLOTS)
    analyzer = grammar(
        patr=TEMPLATE + equations, lexicon=f"go [cat: V, class: a]\nbe [cat: V, class: b]\n{suffixes}"
    )
    (analysis,) = analyzer.analyze("goагэ")
    assert analysis.features == {"cat": "Word", "f0": "v0", "f3": "v3", "f29": "v29"}
    assert [child.category for child in analysis.tree.children] == ["V", "S0", "S3", "S29"]
    assert analyzer.generate("go+T0+T3+T29") == ["goагэ"]
    assert analyzer.analyze("go" + "".join(chr(0x430 + n) for n in SLOTS))
    assert not analyzer.analyze("goга") and not analyzer.analyze("beг")
    assert "<S3 class> must be b" in str(analyzer.explain("beг"))
    assert not analyzer.check()
    assert apply_rule(analyzer, "verb", "[cat: V]", "[cat: S7, value: v3]") == [{"cat": "Word", "f7": "v3"}]


@pytest.mark.parametrize("extension", ["patr", "grm"])
def test_the_ways_to_fill_thirty_slots_are_counted_and_not_listed(files, extension):
    equations = "".join(f"<S{n} f> = <V f>\n" for n in SLOTS)
    words = "Word v: <cat> = V.\n" + "".join(f"Word s: <cat> = S{n} <f> = x.\n" for n in SLOTS)
    parses = Parser.load(*files(**{extension: TEMPLATE + equations + words})).parse("v" + " s" * 15)
    assert parses.count == comb(30, 15)
    assert len(next(iter(pickle.loads(pickle.dumps(parses)))).children) == 16


def test_equations_wait_for_optional_daughters_and_lapse_without_them(grammar):
    analyzer = grammar(
        patr="Rule W -> (a) b (c): <a f> = $1  <c f> = $1  <W g> = <b g>  <W g> <= <c g>  <a> == ~[f: z].",
        lexicon="a [cat: a, f: x]\nz [cat: a, f: z]\nb [cat: b, g: 1]\n"
        "c [cat: c, f: x, g: 2]\nd [cat: c, f: y]",
    )
    found = {
        word: [a.features["g"] for a in analyzer.analyze(word)] for word in ("b", "abc", "bd", "abd", "zb")
    }
    assert found == {"b": ["1"], "abc": ["2"], "bd": ["1"], "abd": [], "zb": []}


def test_one_sequence_of_daughters_is_one_parse_however_the_rule_spells_it(files):
    patr = "Rule S -> (a) (a) {b c / c b / b c}: <b f> = x.\n" + "".join(
        f"Word {word}: <cat> = {category} <f> = {f}.\n" for word, category, f in ("aax", "bbx", "ccy", "dby")
    )
    parser = Parser.load(*files(patr=patr))
    assert [parser.parse(" ".join(words)).count for words in ("abc", "aacb", "aaabc", "cd")] == [1, 1, 0, 0]
    assert next(iter(parser.parse("a c b"))).rule == "S -> a c b"


def test_a_long_chain_of_different_unary_rules_loses_nothing(grammar, files):
    patr = "".join(f"Rule C{n} -> C{n + 1}: <C{n} below> = <C{n + 1}>.\n" for n in range(60))
    found = grammar(patr=patr, lexicon="a [cat: C60]").analyze("a")
    assert lexicals(found) == {"a"} and not found.cut_short
    patr = "".join(f"Rule C{n} -> C{n + 1}.\n" for n in range(600)) + "Word a: <cat> = C600."
    parses = Parser.load(*files(patr=patr)).parse("a")
    assert parses.count == 1 and not parses.cut_short


def test_a_rule_may_apply_to_its_own_result_as_long_as_that_shrinks(files):
    counter = "[next: " * 40 + "end" + "]" * 40
    patr = "Rule S -> N: <N n> = end.\nRule N_1 -> N_2: <N_1 n> = <N_2 n next>."
    patr += f"\nWord a: [cat: N, n: {counter}]."
    parses = Parser.load(*files(patr=patr)).parse("a")
    assert parses.count == 1 and not parses.cut_short


def test_the_chain_limit_says_how_often_a_rule_may_grow_its_own_result(files):
    paths = files(patr="Rule W -> n.\nRule W_1 -> W_2: <W_1 a> = <W_2>.", lexicon="a [cat: n]")
    few, many = (Analyzer.load(*paths, limits=Limits(chain=chain)).analyze("a") for chain in (8, 28))
    assert len(many) == len(few) + 20 and "--limit chain" in many.cut_short


def test_a_cycle_that_is_in_no_parse_cuts_nothing_short(files):
    parser = Parser.load(*files(patr="Rule S -> n.\nRule A -> n.\nRule A_1 -> A_2.\nWord a: <cat> = n."))
    assert (parser.parse("a").count, parser.parse("a").cut_short) == (1, None)
