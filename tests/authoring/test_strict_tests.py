"""Tests that can fail: whole lists of answers, snapshots, names that a grammar lacks, and failing tables."""

import pytest
from support import EXAMPLES, json_lines, options

from morphbear import Analyzer, GrammarError, MorphbearError
from morphbear.testing import apply_rule, read_cases, spell_with

NOUNS = {
    "rules": "umlaut: u -> ü / _ c h +  when [num: pl]\n",
    "patr": """Rule Word -> Stem End:
    <Stem class> = <End class>  <Word case> = <End case>  <Word num> = <End num>.
Reading NOUN Number=Sing is [num: sg].
Reading NOUN Number=Plur is [num: pl].
""",
    "lexicon": """frau [cat: Stem, class: f]
buch [cat: Stem, class: n]
tuch [cat: Stem, class: n]
0 = 0  [cat: End, tag: SG, num: sg, case: {nom acc}]
en = 0 [cat: End, tag: PL, num: pl, class: f]
er = 0 [cat: End, tag: PL, num: pl, class: n, case: nom]
er = 0 [cat: End, tag: GEN, num: pl, class: n, case: gen]
""",
}
SENTENCES = {
    "patr": """Rule S -> NP V NP_2:  <S sem pred> = <V lex>  <S sem a> = <NP sem>  <S sem b> = <NP_2 sem>.
Rule NP -> N:  <NP sem> = <N lex>.
Rule NP -> NP_1 C NP_2:  <NP sem left> = <NP_1 sem>  <NP sem right> = <NP_2 sem>.
""",
    "lexicon": "x [cat: N]\ny [cat: N]\nsees [cat: V]\nand [cat: C]\n",
}


def failure(analyzer, line, name="t.words"):
    (case,) = read_cases(name, analyzer, line)
    return case.run(analyzer)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("bücher = buch+PL | buch+GEN", None),
        ("bücher = buch+er [case: nom] | [case: gen]  % a | in a comment", None),
        ("bücher = buch+er [case: {nom gen}]", None),
        ("bücher = buch+PL", "also has buch+er  buch+GEN"),
        ("bücher = buch+PL | buch+GEN | buch+SG", "lacks buch+SG"),
        ("buch = [case: nom]", "case: acc"),
        ("buch = [case: {nom acc gen}]", "lacks [case: gen]"),
        ("frauen = [case: nom]", "also has frau+en"),
        ("buch+PL -> bücher", None),
        ("buch+PL → bücher | bucher", "gives bücher, and not bucher"),
        ("frauen [case: gen]", None),
        ("*frauen [case: gen]", "should not have this analysis"),
        ("*frauen [class: f]", None),
        ("*frauen buch+en", None),
        ("*frauen en+frau", None),
        ("*frauen [nmu: pl]", 'did you mean "num"?'),
        ("*frauen [num: plural]", '"plural"'),
        ("frauen = [csae: nom]", 'did you mean "case"?'),
        ("*frauen farau+en", 'no morpheme "farau"; did you mean "frau"?'),
    ],
)
def test_a_word_test_holds_just_when_all_that_it_says_is_true(grammar, line, said):
    found = failure(grammar(**NOUNS), line)
    assert found is None if said is None else said in found


def test_a_negative_value_has_every_value_but_the_one_that_it_excludes(grammar):
    nouns = grammar(
        **NOUNS | {"lexicon": NOUNS["lexicon"].replace("pl, class: f", "pl, class: f, case: ~gen")}
    )
    lines = ["frauen [case: nom]", "*frauen [case: gen]", "*frauen [case: nom]", "frauen [case: gen]"]
    assert [failure(nouns, line) is None for line in lines] == [True, True, False, False]


def test_a_gloss_with_a_second_form_fails_a_test_of_all_its_forms(grammar):
    optional = grammar(**NOUNS | {"rules": "u/ü allowed in context _ c h + e\n"})
    assert failure(optional, "bücher buch+er") is None
    assert failure(optional, "buch+PL -> bücher").startswith("buch+PL also gives bucher")
    assert failure(optional, "buch+PL -> bücher | bucher") is None


def test_a_starred_test_on_a_lexc_grammar_may_put_its_entries_in_any_order_but_invent_none(grammar):
    cats = grammar(lexc="LEXICON Root\ncat N ;\nLEXICON N\n# ;\n+Pl:s # ;\n")
    assert failure(cats, "*catss catss") is None
    assert 'no morpheme of this grammar begins "z"' in failure(cats, "*catz catz")


@pytest.mark.parametrize(
    "line", ["*buch = buch", "buch = a | | b", "buch = a |", "buch+PL -> a b", 'a = b "c']
)
def test_a_malformed_list_is_an_error(grammar, line):
    with pytest.raises(GrammarError, match=r"t\.words:1:"):
        read_cases("t.words", grammar(**NOUNS), line)


def test_an_equals_sign_can_still_be_tested_as_a_word(grammar):
    assert failure(grammar(lexicon='"=" [cat: sign]'), "=  =  [cat: sign]") is None


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("x sees y   1 parse", None),
        ("x and y and x sees y   2 parses  (NP y)", None),
        ("x and y and x sees y   1 parse", "this has 2 parses, and not 1"),
        ("x sees y   means [sem: [pred: sees, a: x, b: y]]", None),
        ("x sees y   [sem: [a: x]]  1 parse", None),
        ("x sees y   means [sem: [a: x]]", "means [sem: [a: x, b: y, pred: sees]]"),
        (
            "x sees x and y and x  means [sem: [pred: sees, a: x, b: [left: x, right: [left: y, right: x]]]]",
            "means [sem: [a: x, b: [left: [left: x, right: y], right: x], pred: sees]]",
        ),
    ],
)
def test_a_sentence_test_gives_the_number_of_parses_and_just_their_meanings(grammar, line, said):
    found = failure(grammar(**SENTENCES), line, "t.sentences")
    assert found is None if said is None else said in found


def test_a_snapshot_is_recorded_shows_what_an_edit_gains_and_loses_and_accepts_it(files, run, tmp_path):
    test = ("test", *options(files(**NOUNS)), tmp_path / "test_s.snapshot")
    test[-1].write_bytes(b"% nouns\r\nparadigm frau\r\n\r\nbucher  % no umlaut\r\n")
    assert run(*test)[1].count("no answer is recorded") == 2
    assert run(*test, "--update")[0] == 0
    assert test[-1].read_bytes().decode().split("\r\n") == [
        "% nouns",
        "paradigm frau",
        "    frau  frau+SG  [cat: Word, case: {acc nom}, num: sg]",
        "    frauen  frau+PL  [cat: Word, case: [], num: pl]",
        "",
        "bucher  % no umlaut",
        "    (none)",
        "",
    ]
    files(lexicon=NOUNS["lexicon"].replace("en = 0", "n = 0"))
    status, out, _ = run(*test)
    assert status == 1 and "- frauen  frau+PL" in out and "+ fraun  frau+PL" in out and "frau+SG" not in out
    assert run(*test, "--update")[1] == f"{test[-1]}: updated paradigm frau\n2 passed, 0 failed\n"


@pytest.mark.parametrize(("line", "limit"), [("paradigm farau", "work=500000"), ("bücher", "analyses=1")])
def test_update_records_no_misspelt_lemma_and_no_answer_that_is_cut_short(files, run, tmp_path, line, limit):
    (path := tmp_path / "t.snapshot").write_text(line, "utf-8")
    assert run("test", *options(files(**NOUNS)), path, "--update", "--limit", limit)[0] == 1
    assert path.read_text("utf-8") == line


TABLE = "maus\tmäuse\tN;PL\nbuch\tbücher\tN;PL\ntuch\ttücher\tN;PL\nfrau\tfrauen\tN;PL\n"


def test_a_failing_table_is_grouped_by_cause_and_lemma_with_the_largest_group_first(files, run, tmp_path):
    (tmp_path / "t.tsv").write_text(TABLE, "utf-8")
    out = run("test", *options(files(**NOUNS | {"rules": ""})), tmp_path / "t.tsv")[1]
    assert [line for line in out.splitlines() if line[:3] in ("== ", "-- ")] == [
        '== 2 rows: the generated form has "u" for "ü"',
        "-- buch, 1 row; should not generate bucher",
        "-- tuch, 1 row; should not generate tucher",
        "== 1 row: the lemma is not in the lexicon",
        "-- maus, 1 row",
    ]


def test_diff_shows_the_rows_of_a_table_that_an_edit_repaired_and_broke(files, run, tmp_path):
    (table := tmp_path / "t.tsv").write_text(TABLE, "utf-8")
    (tmp_path / "new.lexicon").write_text(NOUNS["lexicon"].replace("en = 0", "n = 0"))
    rules, patr, lexicon = files(**NOUNS)
    diff = ("diff", f"{patr},{lexicon}", f"{rules},{patr},{tmp_path / 'new.lexicon'}", table)
    _, out, err = run(*diff)
    assert "t.tsv:4: broken frau frauen N;PL\n  gave frauen; gives fraun\n" in out
    assert err == "2 repaired, 1 broken, 1 still wrong, 0 still right\n"
    changes = [row["change"] for row in json_lines(run(*diff, "--format", "json")[1])]
    assert changes == ["still wrong", "repaired", "repaired", "broken"]


@pytest.mark.parametrize(
    ("texts", "affixes"),
    [
        (NOUNS, ["en", "er", "er"]),
        ({"patr": "Rule W -> S E.", "lexicon": "hund [cat: S]\ntag [cat: S]\ne [cat: E]"}, ["e"]),
        (
            {"patr": "Rule W -> (P) S E.", "lexicon": "ab [cat: S]\nueber [cat: P]\ne = 0 [cat: E]"},
            ["ueber", "e"],
        ),
        ({"lexc": "Multichar_Symbols +Pl\nLEXICON Root\ncat N ;\ndog N ;\nLEXICON N\n+Pl:s # ;"}, ["s"]),
    ],
)
def test_coverage_asks_for_affixes_and_not_for_bound_stems(files, run, tmp_path, texts, affixes):
    (tmp_path / "t.words").write_text("*qqqqqqqq")
    out = run("test", *options(files(**texts)), tmp_path / "t.words", "--coverage")[1]
    assert [line.split()[-1] for line in out.splitlines() if "the affix" in line] == affixes


def test_a_rule_tried_alone_refuses_a_name_that_the_grammar_lacks(grammar):
    nouns = grammar(**NOUNS)
    with pytest.raises(MorphbearError, match='did you mean "class"'):
        apply_rule(nouns, "Word -> Stem End", "[cat: Stem, clas: f]", "[cat: End]")
    with pytest.raises(MorphbearError, match='"plural"'):
        spell_with(nouns, "umlaut", "buch+er", {"num": "plural"})


def test_a_rule_with_a_condition_is_tried_alone_under_the_features_given():
    german = Analyzer.load(EXAMPLES / "german-verbs")
    assert spell_with(german, "umlaut", "fahr+t", "[umlaut: +]") == ["fährt"]
    assert spell_with(german, "umlaut", "fahr+t", {"umlaut": "-"}) == ["fahrt"]


@pytest.mark.parametrize(
    ("line", "passes"),
    [
        ('"1\xa0m+N": "1\xa0m"', True),
        ("\xa01\xa0m+N\xa0:\xa0[1\xa0m,\xa0~1m]\xa0", True),
        ("1\xa0m+N: 1 m", False),
        ("1\xa0m+N: ~", False),
        ("1\xa0m+N: [~]", False),
        ("2\xa0m+N: ~", True),
        ('t+N: "~"', True),
    ],
)
def test_yaml_keeps_a_no_break_space_within_a_form_and_a_bare_tilde_is_no_form(grammar, line, passes):
    units = grammar(lexc="Multichar_Symbols +N\nLEXICON Root\n1\xa0m+N:1\xa0m # ;\nt+N:~ # ;\n")
    assert (failure(units, f"Tests:\n  units:\n    {line}\n", "t.yaml") is None) == passes
