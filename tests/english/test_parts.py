"""The parts and the seldom readings of a `.lexicon`, on a small German."""

import gc
import pickle

import pytest

from morphbear import Analyzer, GrammarError

PATR = """
Parameter: Start symbol is Word.
Rule {word} Word -> Stem (Infl): <Word pos> = <Stem pos>.
Rule {suffix} Stem_1 -> Stem_2 Suffix: <Stem_2 pos> = <Suffix from> <Stem_1 pos> = <Suffix pos>.
Rule {prefix} Stem_1 -> Prefix Stem_2: <Stem_1 pos> = <Stem_2 pos>.
Rule {compound} Stem_1 -> Stem_2 Seam Stem_3: <Stem_2 pos> = n <Stem_3 pos> = n <Stem_1 pos> = n.
Fallback {suffix} {prefix} {compound}.
Rule {base} Bits -> Stem.
Rule {ending} Bits_1 -> Bits_2 Suffix.
Let N be [cat: Stem, pos: n].  Let A be [cat: Stem, pos: a].  Let V be [cat: Stem, pos: v].
"""
LEXICON = """
frei A @5
les V @5
haus N @5
tür N @5
reis V @5
reis N @7.5?
bar A @4
bar N @9?
un [cat: Prefix]
heit [cat: Suffix, from: a, pos: n] @1
bar [cat: Suffix, from: v, pos: a] @1
en = 0 [cat: Infl, tag: PL]
0 [cat: Seam] < 0
freiheit N @3 < frei+heit   % a > in a comment
unlesbar A < un+[les+bar]
unfrei A < ?
himbeere N < him+beere
tor <cat> = Stem <pos> = n
guess /[a-z]+/ N @10 < ?Bits
guess /[a-z]{3,}/ [cat: Bits] @10
"""


@pytest.fixture
def german(files):
    return Analyzer.load(*files(patr=PATR, lexicon=LEXICON))


def test_a_listed_word_shows_its_parts_and_keeps_its_lemma_and_weight(german):
    (found,) = german.analyze("freiheiten")
    assert (found.lexical, found.bracketing) == ("frei+heit+en", "[[frei heit] en]")
    assert (found.morphemes, found.gloss, found.weight) == (["frei", "heit", "en"], "freiheit+PL", 3)
    assert german.generate(found.gloss) == ["freiheiten"]


def test_parts_by_rule_must_fit_the_features_of_their_entry(files):
    lexicon = LEXICON + "freibar N < ?\nlesbar A < ?"
    german = Analyzer.load(*files(patr=PATR, lexicon=lexicon.replace("frei A", "frei V")))
    assert [german.analyze(word)[0].lexical for word in ("lesbar", "freibar")] == ["les+bar", "freibar"]


def test_the_tree_of_parts_has_the_grammars_own_rules_and_the_stated_grouping(german):
    (found,) = german.analyze("unlesbar")
    assert found.bracketing == "[un [les bar]]"
    assert found.tree.bracketed() == "(Word (Stem (Stem (Prefix un) (Stem (Stem les) (Suffix bar)))))"
    assert pickle.loads(pickle.dumps(found)).tree == found.tree
    assert "les" in found._repr_html_()


def test_parts_that_no_rule_builds_are_shown_bare(german):
    assert german.analyze("himbeere")[0].tree.bracketed() == "(Word (Stem (Part him) (Part beere)))"


def test_the_rules_find_the_parts_of_an_entry_that_asks(german):
    assert german.analyze("unfrei")[0].lexical == "un+frei"


def test_a_guess_shows_the_affixes_that_it_has(german):
    first = german.analyze("blorpheiten")[0]
    assert (first.lexical, first.lemma, first.guessed) == ("blorp+heit+en", "blorpheit", True)
    assert german.analyze("blorp")[0].lexical == "blorp"


def test_a_category_that_only_parts_use_brings_its_own_rules_and_guesses(files):
    patr = PATR + "Rule {root} Bits -> Cut. Rule {cut} Cut -> Root Suffix."
    lexicon = LEXICON.replace("[cat: Bits] @10", "[cat: Bits] @30") + "guess /[a-z]{3,}/ [cat: Root] @1"
    german = Analyzer.load(*files(patr=patr, lexicon=lexicon))
    assert [german.analyze(word)[0].lexical for word in ("blorpheit", "blorp")] == ["blorp+heit", "blorp"]
    assert not [finding for finding in german.check() if "Root" in str(finding)]


def test_a_rule_adds_its_weight_to_an_analysis(german, files):
    weighed = Analyzer.load(
        *files(patr=PATR.replace("Stem_2 Suffix:", "Stem_2 Suffix: @2.5"), lexicon=LEXICON)
    )
    assert (german.analyze("lesbar")[0].weight, weighed.analyze("lesbar")[0].weight) == (6, 8.5)


@pytest.mark.parametrize(("weight", "lexical"), [(4, "blorp+heit"), (6, "blorpheit")])
def test_a_guess_stays_whole_if_the_cut_weighs_more_than_it_explains(files, weight, lexical):
    # The four letters of heit weigh 6 as a guess, and 1 as a suffix.
    patr = PATR.replace("Bits_2 Suffix.", f"Bits_2 Suffix: @{weight} <Suffix pos> = n.")
    assert Analyzer.load(*files(patr=patr, lexicon=LEXICON)).analyze("blorpheit")[0].lexical == lexical


def test_parts_are_not_looked_for_until_they_are_asked_for(german):
    assert german.lemmatize("blorpheiten") == "blorpheit"
    assert not german._engine.parts._found


def test_the_search_for_parts_leaves_nothing_for_the_collector(german):
    """The command collects seldom, so a reference cycle for each word would fill the memory."""
    german.analyze("blorpheiten")[0].to_json()
    # An earlier test's analyser lets go of its tables only once it has been collected and has saved them.
    gc.collect(), gc.collect()
    gc.disable()
    try:
        german.analyze("flurbheiten")[0].to_json()
        assert gc.collect() == 0
    finally:
        gc.enable()


def test_an_entry_with_no_parts_is_never_shown(german):
    (found,) = german.analyze("haustür")
    assert (found.lexical, found.bracketing) == ("haus+tür", "[haus tür]")
    assert found.tree.bracketed() == "(Word (Stem (Stem haus) (Stem tür)))"


@pytest.mark.parametrize("lexical", ["freiheit+en", "frei+heit+en"])
def test_explain_and_word_tests_take_an_entry_whole_or_in_parts(german, files, run, lexical):
    explanation = german.explain("freiheiten", lexical)
    assert [account.lexical for account in explanation.accounts] == ["frei+heit+en"]
    assert "shows it as frei+heit" in str(explanation)
    *grammar, words = files(patr=PATR, lexicon=LEXICON, words=f"freiheiten {lexical}\nbar [pos: n]\n")
    assert run("test", "-g", grammar[0], "-g", grammar[1], words)[0] == 0


def test_a_seldom_reading_is_left_out_only_far_behind_another(german):
    def kinds(word, **options):
        return [analysis.features["pos"] for analysis in german.analyze(word, **options)]

    assert (kinds("bar"), kinds("bar", seldom=True), kinds("reis")) == (["a"], ["a", "n"], ["v", "n"])
    assert german.generate("bar", "[pos: n]") == ["bar"]


@pytest.mark.parametrize("parts", ["", "a+", "+a", "a++b", "[a+b", "a]", "a[b]", "[a]b", "[]", "a b", "a @2"])
def test_bad_parts_are_reported_with_their_place(files, parts):
    with pytest.raises(GrammarError, match=r":2:6: error: parts are written"):
        Analyzer.load(*files(patr=PATR, lexicon=f"c N\nab N < {parts}\n"))


def test_parts_cannot_be_left_to_rules_that_do_not_exist(files):
    with pytest.raises(GrammarError, match=r'no rule builds a "Bit".*"Bits"'):
        Analyzer.load(*files(patr=PATR, lexicon="ab N < ?Bit\n"))


# ---- Weights of cuts


def with_cuts(files, cuts):
    return Analyzer.load(*files(patr=PATR, lexicon=LEXICON, cuts=cuts))


@pytest.mark.parametrize(
    "line",
    [
        *["whole -6 *", "whole -6 Small:9", "whole -6 #bl", "whole -6 heit#", "whole -3 #b t#"],
        *["part 6 heit", "part 6 |heit", "part 6 p|heit", "part 6 rp|heit"],
        *["part 6 Suffix:4", "part 6 Suffix-5", "part 6 Bits:5", "part 6 Suffix@0", "part 6 Suffix:4@0"],
    ],
)
def test_each_feature_of_a_cuts_file_can_keep_a_guess_whole(files, line):
    # The cut wins by 5: the four letters of heit weigh 6 as a guess, and 1 as a suffix.
    assert with_cuts(files, line).analyze("blorpheit")[0].lexical == "blorpheit"


@pytest.mark.parametrize(
    "cuts", ["whole -4 *", "whole -6 Capital:9 #x", "part 6 x|heit heit|", "whole -6 *\nwhole 0 * % later"]
)
def test_a_guess_is_still_cut_if_the_weights_are_small_or_for_other_features(files, cuts):
    assert with_cuts(files, cuts).analyze("blorpheit")[0].lexical == "blorp+heit"


def test_a_guess_comes_before_a_derivation_that_the_cuts_doubt(files):
    german = with_cuts(files, "whole -30 #haus")
    found = german.analyze("haustür")
    assert [a.lexical for a in found] == ["haus+tür"], "no pattern guesses a word with ü"
    guess, derived = german.analyze("hausreis")
    assert (guess.lexical, guess.guessed, derived.lexical) == ("hausreis", True, "haus+reis")
    assert guess.lemma == derived.lemma and guess.weight < derived.weight
    assert german.analyze_many(["hausreis"]) == [[guess, derived]]
    assert [account.lexical for account in german.explain("hausreis").accounts] == ["hausreis", "haus+reis"]
    assert german.analyze("hausreis", guess=False) == [derived]


def test_no_guess_comes_before_a_word_that_is_kept_or_inflected(files):
    german = with_cuts(files, "whole -30 *\nkeep reishaus")
    assert [a.lexical for a in german.analyze("reishaus")] == ["reis+haus"]
    assert [a.lexical for a in german.analyze("hausreisen")] == ["haus+reis+en"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("whole heavy #a", ':2:7: error: a weight such as -2.5 must come here, not "heavy"'),
        ("part nan a", ":2:6: error: a weight"),
        *[(line, ":2:1: error: a line is written") for line in ("keep", "part 2", "hole 2 #a")],
    ],
)
def test_a_bad_line_of_a_cuts_file_is_reported_with_its_place(files, line, message):
    with pytest.raises(GrammarError, match=message):
        with_cuts(files, f"% weights\n{line}\n")
