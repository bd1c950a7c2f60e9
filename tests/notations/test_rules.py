import pytest
from support import lexicals

from morphbear import GrammarError

R1 = "+ → e / {x | z | y/i | s (h) | c h} _ s"
WORDS = "Rule Word -> stem (suffix)."


@pytest.mark.parametrize(
    "printed",
    [
        R1,
        f"R1) {R1}",
        "R1) + ⟶ e {x | z | y/i | s (h) | c h} _s.",
        "e: + -> e /\n  % x\n\n  {x|z|y/i|s(h)|c h}\n\t_ s",
    ],
)
def test_bears_r1_expands_to_his_r20_to_r31(grammar, printed):
    lefts = ["x", "z", "y/i", "s", "s h", "c h"]
    expected = [
        f"'+'/{verdict} in context {left} _ s" for verdict in ("0 disallowed", "e allowed") for left in lefts
    ]
    assert grammar(rules=printed).expand() == expected


def test_an_allowed_pair_is_optional_there_and_forbidden_elsewhere(grammar):
    analyzer = grammar(rules="'+'/e allowed in context o _ s")
    assert analyzer.spell("banjo+s") == ["banjos", "banjoes"]
    assert analyzer.spell("hit+s") == ["hits"]


def test_doubling_is_blocked_after_two_vowels(grammar):
    analyzer = grammar(
        rules="set vV = {a e i o u}\n"
        "+/C allowed in context vV C _ vV  where C in {b r}\n"
        "+/C disallowed in context vV vV C _ vV  where C in {b r}\n"
    )
    assert analyzer.spell("bar+ed") == ["bared", "barred"]
    assert analyzer.spell("hear+ing") == ["hearing"]


@pytest.mark.parametrize(
    ("operator", "in_context", "elsewhere"),
    [("=>", "ca cb", "a"), ("<=", "cb", "a b"), ("<=>", "cb", "a"), ("/<=", "ca", "a b"), ("⇔", "cb", "a")],
)
def test_koskenniemis_operators(grammar, operator, in_context, elsewhere):
    analyzer = grammar(rules=f"a/b {operator} c _")
    assert (analyzer.spell("ca"), analyzer.spell("a")) == (in_context.split(), elsewhere.split())


@pytest.mark.parametrize(
    ("rules", "lexical", "forms"),
    [
        ("d -> t / _ #", "dad", ["dat"]),
        ("0 -> e / s _ s", "ss", ["ses"]),
        ("a -> b / = _", "aaж", ["abж"]),
        ("X -> Y / _ + where X in {p t} Y in {b d} matched", "ap+at+", ["abad"]),
        ("default '`'/0\na -> á / '`' _", "b`a", ["bá"]),
        ("'sh' -> x / _ a", "shash", ["xash"]),
        ("set C = {b c}\na -> e / e C* _ except _ #", "ebcaba", ["ebceba"]),
    ],
)
def test_the_notation(grammar, rules, lexical, forms):
    assert grammar(rules=rules).spell(lexical) == forms


def test_rule_features_switch_rules_for_one_morpheme(grammar):
    analyzer = grammar(
        rules="doubling: + -> C / {e | i} C _ e  where C in {r t l}\nminor oes: + -> e / o _ s",
        patr=WORDS,
        lexicon="refer [cat: stem]\nvisit [cat: stem] -doubling\ntravel [cat: stem] ?doubling\n"
        "piano [cat: stem]\npotato [cat: stem] +oes\ncargo [cat: stem] ?oes\n"
        "ed [cat: suffix]\ns [cat: suffix]",
    )
    right = "referred visited traveled travelled pianos potatoes cargos cargoes"
    assert all(analyzer.analyze(word) for word in right.split())
    assert not any(analyzer.analyze(word) for word in ("refered", "visitted", "pianoes", "potatos"))
    assert analyzer.generate("travel+ed") == ["traveled", "travelled"]


def test_a_rule_feature_ends_with_the_boundary_after_its_morpheme(grammar):
    analyzer = grammar(
        rules="raise: a -> e / _ t", patr=WORDS, lexicon="mat [cat: stem] -raise\nat [cat: suffix]"
    )
    assert lexicals(analyzer.analyze("matet")) == {"mat+at"}
    assert not analyzer.analyze("matat")


@pytest.mark.parametrize(
    ("rules", "place", "cause"),
    [
        (
            "set vV = {a e}\n+/b allowed in context Vv b _ vV",
            (2, 24),
            'no set is named "Vv"; did you mean "vV"?',
        ),
        ("a -> b / c d", (1, 13), "unexpected end of the line"),
        ("a -> b / {c | d _", (1, 17), 'unexpected "_"'),
        ("a allowed in context _", (1, 1), "a pair is needed"),
        ("minor a -> b / _", (1, 1), "needs a name"),
        ("X -> Y / _ where X in {a b} Y in {c} matched", (1, 18), "same number"),
        ("a -> b / " + "{c | d} " * 30 + "_", (1, 1), "--limit expansion"),
    ],
)
def test_a_mistake_is_reported_at_its_place(grammar, rules, place, cause):
    with pytest.raises(GrammarError) as error:
        grammar(rules=rules)
    assert (error.value.origin.line, error.value.origin.column) == place
    assert cause in error.value.cause
