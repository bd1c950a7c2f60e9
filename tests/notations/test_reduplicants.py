"""FLEx's patterns of reduplication, and the other things in a dictionary that have no fixed size."""

import pytest
from lift_xml import entry, lift, sense, trait, variant
from support import glosses

from morphbear import GrammarError

SETS = "set C = {s l t k b 'ng'}\nset V = {a i u}"
STEMS = [entry(form, sense(form)) for form in ("sulat", "alis", "ngiti")]


def reduplicant(form, *environments):
    return entry(form, *(trait("environment", text) for text in environments), sense("RED"))


@pytest.mark.parametrize(
    ("form", "environments", "words"),
    [
        ("[...]-", [], ["sulatsulat", "alisalis", "ngitingiti"]),
        ("-ma[...]", [], ["sulatmasulat", "alismaalis", "ngitimangiti"]),
        ("[C^1][V^1]-", ["/ _ [C^1][V^1]"], ["susulat", "ngingiti"]),
        ("[C^1][V^1]-", [], ["susulat", "ngingiti"]),
        ("[C^1][V^1]-", ["/ _ ([C^1])[V^1]"], ["susulat", "aalis", "ngingiti"]),
        ("[C^1]a[C^2]-", ["/_[C^1][V^1][C^2]"], ["salsulat", "ngatngiti"]),
        ("[V^1][C^1]-", ["/ _ [C^1][V^1]"], ["ussulat", "ingngiti"]),
        ("-[V^1][C^1]", ["/ [V^1][C^1] _"], ["sulatat", "alisis"]),
        ("-[C^1][V^1]", ["/ [C^1][V^1][C^2] _", "/ [C^1][V^1] _"], ["sulatla", "alisli", "ngititi"]),
    ],
)
def test_a_reduplicant_takes_the_letters_that_its_pattern_names(grammar, form, environments, words):
    analyzer = grammar(lift=lift(*STEMS, reduplicant(form, *environments)), rules=SETS)
    made = {word: stem for stem in ("sulat", "alis", "ngiti") for word in analyzer.generate(f"{stem}+RED")}
    assert (list(made), analyzer.warnings) == (words, [])
    assert all(glosses(analyzer.analyze(word)) == {f"{stem}+RED"} for word, stem in made.items())
    assert analyzer.analyze("sisulat") == analyzer.analyze("sulatalis") == []


def test_a_reduplicant_may_be_one_allomorph_among_others(grammar):
    plural = entry("ag-", variant("[C^1][V^1]-", "/ _ [C^1][V^1]"), sense("PL"))
    analyzer = grammar(lift=lift(*STEMS, plural), rules=SETS, patr="Rule Word -> (prefix) stem.")
    assert [analyzer.generate(f"{stem}+PL") for stem in ("sulat", "alis")] == [["susulat"], ["agalis"]]
    assert {a.word for a in analyzer.paradigm("sulat")} == {"sulat", "susulat"}


def test_a_derivational_reduplicant_is_part_of_the_lemma(grammar):
    derived = entry("[...]-", sense("DIM", "Noun", trait("type", "derivAffix")))
    analyzer = grammar(lift=lift(*STEMS, derived, entry("-ta", sense("PL"))))
    assert glosses(analyzer.analyze("alisalista")) == {"alisalis+PL"}
    assert analyzer.generate("alisalis+PL") == ["alisalista"]


def test_a_table_may_have_a_reduplicant_with_no_gloss(grammar):
    analyzer = grammar(csv="form,morph\nsulat,stem\n[C^1][V^1]-,", rules=SETS)
    assert glosses(analyzer.analyze("susulat")) == {"sulat+RED"}


@pytest.mark.parametrize(
    ("form", "cause"),
    [
        ("[N^1]-", r'natural class \[N\].*"set N = '),
        ("-[C^1][V^1]-", "a prefix or a suffix"),
        ("[...]", "a prefix or a suffix"),
        ("[C^1][V]-", "classes with numbers"),
        ("[...][...]-", "classes with numbers"),
    ],
)
def test_a_reduplicant_that_cannot_be_run_is_refused_at_its_line(grammar, form, cause):
    with pytest.raises(GrammarError, match=rf"g\.lift:5:.*{cause}"):
        grammar(lift=lift(*STEMS, reduplicant(form)), rules=SETS)


def variant_of(name):
    return f'<relation type="_component-lexeme" ref="{name}">{trait("variant-type", "")}</relation>'


def chain(notation, length):
    forms = ["k" + "a" * n for n in range(length + 1)]
    if notation == "lift":
        variants = [entry(form, variant_of(form[:-1])) for form in forms[1:]]
        return {"lift": lift(entry("k", sense("one")), *variants)}
    return {"sfm": "\\lx k\n\\ge one\n" + "".join(f"\\lx {form}\n\\mn {form[:-1]}\n" for form in forms[1:])}


@pytest.mark.parametrize("notation", ["lift", "sfm"])
def test_a_long_chain_of_variants_leads_to_its_main_entry(grammar, notation):
    analyzer = grammar(**chain(notation, 12))
    assert (analyzer.lemmatize("k" + "a" * 12), analyzer.warnings) == ("k", [])
    with pytest.raises(GrammarError, match="--limit nesting=N"):
        grammar(**chain(notation, 101))


def test_an_infix_may_be_placed_in_just_one_of_thousands_of_stems(grammar):
    letters = "bdfghjklmnpr"
    stems = [a + b + c + "a" for a in letters for b in letters for c in letters]
    rules = f"set C = {{{' '.join(letters)}}}\nu m + b -> b u m / # _ b d a"
    analyzer = grammar(csv="form,morph\n-um-,\n" + "".join(f"{stem},stem\n" for stem in stems), rules=rules)
    assert (glosses(analyzer.analyze("bumbda")), analyzer.warnings) == ({"bbda+um"}, [])
