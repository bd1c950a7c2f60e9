"""Depth limits bound only real cycles, and an answer that a limit has cut says so."""

import random
from itertools import pairwise, product

import pytest
from support import EXAMPLES, glosses

from morphbear import Analyzer, GrammarError, Limits

SYLLABLES = [consonant + vowel for vowel in "aeiou" for consonant in "bdfg"]


def words(analyses):
    return {analysis.word for analysis in analyses}


def slots(count):
    """Each suffix has a category of its own."""
    lexicon = [f"{form} = 0 [cat: S{n}, tag: T{n}]" for n, form in enumerate(SYLLABLES[:count])]
    patr = f"Rule W -> Stem {' '.join(f'S{n}' for n in range(count))}: <W long> = +."
    return {
        "lexicon": "\n".join(["kal [cat: Stem]", *lexicon]),
        "patr": f"{patr} Rule W -> Stem: <W long> = -.",
    }


def steps(arcs, finals):
    """One recursive rule adds every suffix, and only features order them, like an automaton's arcs."""
    lexicon = [f"{form} = 0 [cat: Suffix, from: s{a}, to: s{b}]" for a, form, b in arcs]
    ends = " ".join(f"s{state}" for state in finals)
    return {
        "lexicon": "\n".join(["kal [cat: Stem, at: s0]", *lexicon]),
        "patr": f"Rule W -> Stem: <Stem at> = {{{ends}}} <W at> = <Stem at>.\n"
        "Rule Stem_1 -> Stem_2 Suffix: <Stem_2 at> = <Suffix from> <Stem_1 at> = <Suffix to>.",
    }


def chain(count):
    return [(n, form, n + 1) for n, form in enumerate(SYLLABLES[:count])]


@pytest.mark.parametrize("count", [7, 20])
@pytest.mark.parametrize("texts", [slots, lambda count: steps(chain(count), [0, count])])
def test_a_finite_paradigm_is_whole_however_many_suffixes_a_word_has(grammar, texts, count):
    analyzer, long = grammar(**texts(count)), "kal" + "".join(SYLLABLES[:count])
    found = analyzer.paradigm("kal")
    assert (words(found), found.cut_short) == ({"kal", long}, None)
    (analysis,) = analyzer.analyze(long)
    for made in (analyzer.generate(analysis.gloss), analyzer.generate("kal", analysis.features)):
        assert (made, made.cut_short) == ([long], None)


def test_each_of_many_suffixes_may_add_a_feature(grammar):
    texts = steps(chain(20), [0, 20])
    lines = texts["lexicon"].split("\n")
    lexicon = "\n".join(line.replace("]", f", adds: [f{n}: +]]") for n, line in enumerate(lines))
    patr = texts["patr"].removesuffix(".") + " <Stem_1 adds> <= <Stem_2 adds> <Stem_1 adds> <= <Suffix adds>."
    found = grammar(lexicon=lexicon, patr=patr).paradigm("kal")
    assert (words(found), found.cut_short) == ({"kal", "kal" + "".join(SYLLABLES)}, None)


def test_affixes_that_build_structure_without_end_are_bounded(grammar):
    found = grammar(
        lexicon="k [cat: Stem, base: none]\na = 0 [cat: S]\no = 0 [cat: S]",
        patr="Rule W -> Stem. Rule Stem_1 -> Stem_2 S:"
        " <Stem_1 base of> = <Stem_2 base> <Stem_1 base by> = <S lex>.",
    ).paradigm("k")
    assert words(found) >= {"k" + "".join(suffixes) for n in range(7) for suffixes in product("ao", repeat=n)}
    assert found.cut_short


def test_one_category_may_fill_many_slots(grammar):
    daughters = " ".join(f"S_{n}" for n in range(9))
    found = grammar(lexicon="k [cat: R]\na = 0 [cat: S]", patr=f"Rule W -> R {daughters}.").paradigm("k")
    assert (words(found), found.cut_short) == ({"k" + "a" * 9}, None)


def test_a_cycle_is_bounded_and_the_long_words_outside_it_are_kept(grammar):
    found = grammar(**steps([*chain(9), (0, "x", 0)], [0, 9])).paradigm("kal")
    assert words(found) >= {"kal" + "x" * n for n in range(7)} | {"kal" + "".join(SYLLABLES[:9])}
    assert "kal" + "x" * 7 not in words(found)
    assert "--limit affixes=N" in found.cut_short


def test_a_cycle_that_is_longer_than_the_limit_is_reported(grammar):
    found = grammar(**steps([*chain(9), (9, "x", 0)], [0])).paradigm("kal")
    assert "kal" in words(found) and "--limit affixes=N" in found.cut_short


def test_a_cycle_that_no_wanted_form_goes_round_cuts_nothing(grammar):
    found = grammar(**steps([(0, "a", 1), (0, "o", 2), (2, "x", 2)], [1, 2])).generate("kal", "[at: s1]")
    assert (found, found.cut_short) == (["kala"], None)


@pytest.mark.parametrize("seed", range(30))
def test_a_paradigm_is_cut_short_just_where_its_forms_have_no_end(grammar, seed):
    chance, size = random.Random(seed), 9
    arcs = [(n, form, min(size - 1, n + chance.randint(1, 2))) for n, form, _ in chain(size - 1)]
    arcs += [(chance.randrange(size), form, chance.randrange(size)) for form in chance.sample("xyz", 2)]
    finals = chance.sample(range(size), 2)
    # An automaton's words are endless if and only if one is at least as long as it has states.
    paths, accepted = [((), 0)], []
    for path, state in paths:
        accepted += [path] * (state in finals)
        if len(path) < 2 * size and not any(len(word) >= size for word in accepted[-1:]):
            paths += [((*path, form), b) for a, form, b in arcs if a == state]
    is_endless = any(len(path) >= size for path in accepted)
    found = grammar(**steps(arcs, finals)).paradigm("kal")
    assert bool(found.cut_short) == is_endless
    expected = {"kal" + "".join(path) for path in accepted if len(path) <= 6 or not is_endless}
    assert words(found) >= expected if is_endless else words(found) == expected


def test_a_finite_paradigm_that_is_huge_gives_its_shortest_forms_and_says_so(grammar):
    lexicon = "".join(f"{form} = 0 [cat: S{n}]\n" for n, form in enumerate(SYLLABLES[:8]))
    patr = f"Rule W -> R {' '.join(f'(S{n})' for n in range(8))}."
    found = grammar(
        lexicon="k [cat: R]\n" + lexicon, patr=patr, limits=Limits(analyses=50, forms=10)
    ).paradigm("k")
    assert words(found) == {"k", *("k" + form for form in SYLLABLES[:8])} and "forms=N" in found.cut_short


def test_a_lexicon_with_no_word_grammar_may_have_many_slots(files):
    def entry(form, section, following):
        return f"\\lf {form}\n\\lx {section}\n\\alt {following}\n\\gl {form}\n\n"

    alternations = "".join(f"ALTERNATION To{n} S{n}\n" for n in range(9))
    codes = "FIELDCODE lf U\nFIELDCODE lx L\nFIELDCODE alt A\nFIELDCODE gl G\n"
    entries = [entry(form, f"S{n}", f"To{n + 1}" if n < 8 else "#") for n, form in enumerate(SYLLABLES[:9])]
    start = "\\lf 0\n\\lx INITIAL\n\\alt Root\n\n" + entry("kal", "ROOT", "To0")
    main = f"ALTERNATION Root ROOT\n{alternations}{codes}INCLUDE g.entries\nEND"
    found = Analyzer.load(files(lex=main, entries=start + "".join(entries))[0]).paradigm("kal")
    assert (words(found), found.cut_short) == ({"kal" + "".join(SYLLABLES[:9])}, None)


def test_empty_morphemes_of_a_lemma_may_follow_one_another(grammar):
    texts = steps([(3, "s", 4)], [4])
    texts["lexicon"] += "".join(f"\n0 [cat: Suffix, from: s{n}, to: s{n + 1}]" for n in range(3))
    analyzer = grammar(**texts)
    assert glosses(analyzer.analyze("kals")) == {"kal+s"} and analyzer.generate("kal+s") == ["kals"]


def test_a_paradigm_says_that_it_leaves_out_a_second_open_class(grammar):
    stems = "".join(f"{letter}o Noun ;\n" for letter in "bcdfghjklmnpqr")
    nouns = "LEXICON Noun\n%<n%>:0 # ;\n%<n%>+:0 Root ;"
    found = grammar(lexc=f"Multichar_Symbols %<n%>\nLEXICON Root\n{stems}{nouns}").paradigm("bo")
    assert words(found) == {"bo"} and "second stem" in found.cut_short


def test_many_undeclared_tags_are_no_open_class(grammar):
    cases = "".join(f"+{letter.upper()}x:{letter} # ;\n" for letter in "bcdfghjklmnpqr")
    found = grammar(lexc=f"LEXICON Root\ntalo Case ;\nLEXICON Case\n{cases}").paradigm("talo")
    assert (words(found), found.cut_short) == ({f"talo{letter}" for letter in "bcdfghjklmnpqr"}, None)


def test_a_guess_that_matches_archiphonemes_is_still_inflected(grammar):
    analyzer = grammar(
        lexicon="ek = 0 [cat: S, tag: PL]\nguess /[a-zA-Z]+/ [cat: R]",
        patr="Rule W -> R (S).",
        rules="default A/e L/e O/e T/e H/e",
    )
    assert analyzer.generate("kerek+PL") == ["kerekek"] and not analyzer.generate("kerek+PL").cut_short
    assert analyzer.generate("megkeresztelkedett+PL") == ["megkeresztelkedettek"]


def test_the_turkish_paradigm_has_the_forms_that_only_add_a_suffix():
    found = Analyzer.load(EXAMPLES / "turkish").paradigm("ev")
    assert {"ev", "evimiz", "evlerimizde", "evdeki", "evdeydi"} <= words(found)
    assert "--limit affixes=N" in found.cut_short


def rewriting(*rules):
    return "\n".join(["variable X = /.*/", "variable Y = /.*/", *rules])


@pytest.mark.parametrize("count", [7, 20])
def test_a_rewriting_system_may_write_many_boundaries(grammar, count):
    names = [f"m{n}" for n in range(count)]
    rules = [f"{{{n + 1}}} {{m{n}}} X -> X +{SYLLABLES[n]} {{{(n + 2) % (count + 1)}}}" for n in range(count)]
    rules += [f"{{{n + 1}}} {{}} X -> X {{{(n + 2) % (count + 1)}}}" for n in range(count)]
    analyzer = grammar(
        crs=rewriting(f"meanings {' '.join(names)}", *rules, "word kalem 1"), rules="+ -> e / x _ s"
    )
    word, gloss = "kalem" + "".join(SYLLABLES[:count]), "+".join(["kalem", *names])
    found = analyzer.analyze(word)
    assert (glosses(found), found.cut_short, analyzer.generate(gloss)) == ({gloss}, None, [word])


@pytest.mark.parametrize("seed", range(40))
def test_a_rewriting_system_analyses_its_forms_wherever_their_boundaries_end_up(grammar, seed):
    chance = random.Random(seed)
    sides = [
        *product(["X"], ["X +a", "X +ab+b", "b+ X", "X + X", "X a", "a+ X +b", "X"]),
        *[
            ("X a", "X +b"),
            ("X b", "X"),
            ("b X", "X"),
            ("X +a", "X b+a"),
            ("X a Y", "X +b Y"),
        ],
    ]
    rules = [
        f"{{{label}}} {{}} {before} -> {after} {{0 {(label + 1) % 4}}}"
        for label in (1, 2, 3)
        for before, after in chance.sample(sides, 2)
    ]
    analyzer = grammar(crs=rewriting(*rules, "word ca 1"), rules="+ -> e / c _ b")
    moves_lemma = any("Y" in rule or "X + X" in rule for rule in rules)
    for form in analyzer.paradigm("ca"):
        # As the manual says, long words are costly in such a system.
        if not moves_lemma or len(form.word) < 11:
            assert form.lexical in {analysis.lexical for analysis in analyzer.analyze(form.word)}, rules


def test_rewriting_rules_that_share_a_label_and_apply_once_each_are_no_cycle(grammar):
    marks = "abcdefghijklmnopqrs"
    rules = [f"{{1}} {{}} X {old} -> X z{new} {{1}}" for old, new in pairwise(marks)]
    analyzer = grammar(crs=rewriting(*rules, "{1} {} X s -> X s {0}", "word a 1"))
    found = analyzer.paradigm("a")
    assert (words(found), found.cut_short) == ({"z" * 18 + "s"}, None)


def test_a_long_chain_of_lexical_rules_is_no_cycle(grammar):
    def paradigms(last):
        rules = [f"lex_rule(r{n}, [p{n}] -> [p{n + 1 if n < 19 else last}])" for n in range(20)]
        return "\n".join([*rules, *(f"paradigm(x{n}, X:[p{n}], [r{n}] [X+a])" for n in range(20)), "k:[p0]"])

    assert words(grammar(paradigms=paradigms(20)).paradigm("k")) == {"k" + "a" * n for n in range(21)}
    with pytest.raises(GrammarError, match="without end"):
        grammar(paradigms=paradigms(0))


def test_a_rewriting_rule_that_may_cut_anywhere_keeps_analysis_within_the_work_limit(grammar):
    rules = ["{1} {} X -> b+ X {2}", "{2} {} X Y -> Y a X {3}", "{3} {} X -> X +ab+b {0}"]
    found = grammar(crs=rewriting(*rules, "word cab 1"), rules="+ -> e / b _ b").analyze("ababcabeb")
    assert "abab+c+ab+b" in {analysis.lexical for analysis in found} and not found.cut_short


def many(count):
    return ["".join(letters) for letters in product("bdfgh", "aeiou", "lmnrs", "aeiou")][:count]


HEADED = "Rule W -> R S: <W lemma> = <R lemma> <W long> = +. Rule W -> R: <W long> = -."


@pytest.mark.parametrize("description", ["[cat: S]", "[cat: S, n: {0}]", "[cat: S, tag: T]"])
def test_hundreds_of_suffixes_outside_the_lemma_are_all_generated(grammar, description):
    lexicon = "".join(f"{form} {description.format(form + 'x')}\n" for form in many(201))
    analyzer = grammar(lexicon=f"k [cat: R]\n0 = 0 [cat: Unused]\n{lexicon}", patr=HEADED)
    expected = {"k" + form for form in many(201)}
    found = analyzer.paradigm("k")
    assert (words(found), found.cut_short) == ({"k", *expected}, None)
    assert set(analyzer.generate("k", "[long: +]")) == expected
    (analysis,) = analyzer.analyze(last := "k" + many(201)[-1])
    assert last in analyzer.generate(analysis.gloss)


def test_a_class_of_second_stems_is_cut_only_where_it_has_too_many_wanted_forms(grammar):
    lexicon = "k [cat: R]\n0 = 0 [cat: Unused]\n" + "".join(f"{form} [cat: S]\n" for form in many(30))
    analyzer = grammar(lexicon=lexicon, patr=HEADED, limits=Limits(forms=20))
    assert words(found := analyzer.paradigm("k")) == {"k"} and "--limit forms=N" in found.cut_short
    assert (found := analyzer.generate("k", "[long: -]"), found.cut_short) == (["k"], None)


def test_a_second_stem_that_is_a_pattern_is_said_to_be_left_out(grammar):
    found = grammar(lexicon="k [cat: R]\n0 = 0 [cat: Unused]\n/[0-9]+/ [cat: S]", patr=HEADED).paradigm("k")
    assert words(found) == {"k"} and "second stem" in found.cut_short


def test_all_the_features_of_a_compound_give_each_second_stem(grammar):
    analyzer = grammar(
        lexicon="k [cat: R]\n" + "".join(f"{form} [cat: S]\n" for form in many(300)),
        patr="Rule W -> R S: <W long> = +. Rule W -> R: <W long> = -. Rule W -> S: <W long> = -.",
    )
    found = analyzer.generate("k", {"cat": "W", "long": "+"})
    assert (set(found), found.cut_short) == ({"k" + form for form in many(300)}, None)


def test_a_rule_may_state_one_lemma_for_hundreds_of_words(grammar):
    analyzer = grammar(
        lexicon="s = 0 [cat: S, tag: PL]\n" + "".join(f"{form} [cat: R]\n" for form in many(300)),
        patr="Rule W -> R S: <W lemma> = thing.",
    )
    assert set(analyzer.generate("thing+PL")) == {form + "s" for form in many(300)}


def test_many_entries_may_have_one_lemma_as_a_feature(grammar):
    lexicon = "".join(f"{form} [cat: R, root: be]\n" for form in many(21))
    analyzer = grammar(lexicon=lexicon + "k [cat: R, like: be]", patr="Rule W -> R: <W root> = <R root>.")
    assert words(analyzer.paradigm("be")) == set(many(21))


LETTERS = "bcdfghjklmnpqr"


def test_many_undeclared_tags_in_small_letters_are_no_open_class(grammar):
    cases = "".join(f"+{letter}x:{letter} # ;\n" for letter in LETTERS)
    analyzer = grammar(
        lexc=f"Multichar_Symbols +N\nLEXICON Root\ntalo+N:talo Case ;\nLEXICON Case\n{cases}",
        patr="".join(f"Tag +{letter}x is [case: {letter}].\n" for letter in LETTERS),
    )
    found = analyzer.paradigm("talo")
    assert (words(found), found.cut_short) == ({f"talo{letter}" for letter in LETTERS}, None)
    assert analyzer.generate("talo", "[case: r]") == ["talor"]


@pytest.fixture
def joined(grammar):
    """Nouns that go on to a class of many stems."""

    def make(tag, following):
        stems = "".join(f"{a}{b}o Noun ;\n" for a, b in product(LETTERS, repeat=2))
        clitics = "".join(f"{letter}a%<part%>:{letter}a # ;\n" for letter in LETTERS)
        nouns = f"LEXICON Noun\n%<n%>:0 # ;\n%<n%>{tag}+:0 {following} ;\nLEXICON Clitic\n{clitics}"
        return grammar(
            lexc=f"Multichar_Symbols %<n%> %<cmp%> %<part%>\nLEXICON Root\n{stems}{nouns}",
            patr="Tag <n> is [cat: noun].\nTag <part> is [cat: part].\nTag <cmp> is [compound: +].",
        )

    return make


def test_a_closed_class_of_clitics_may_have_many_first_letters(joined):
    analyzer, expected = joined("", "Clitic"), {f"bbo{letter}a" for letter in LETTERS}
    found = analyzer.paradigm("bbo")
    assert (words(found), found.cut_short) == ({"bbo", *expected}, None)
    assert set(analyzer.generate("bbo", "[clitic: [cat: part]]")) == expected


@pytest.mark.parametrize("tag", ["", "%<cmp%>"])
def test_a_stem_of_an_open_class_is_generated_where_the_request_names_it(joined, tag):
    analyzer = joined(tag, "Root")
    (analysis,) = analyzer.analyze("bborqo")
    assert (found := analyzer.generate(analysis.lemma, analysis.features), found.cut_short) == (
        ["bborqo"],
        None,
    )
    assert (found := analyzer.generate("bbo", "[cat: noun]"), found.cut_short) == (["bbo"], None)


def test_a_request_for_any_stem_of_an_open_class_says_that_it_is_cut_short(joined):
    assert "second stem" in joined("", "Root").generate("bbo", "[clitic: [cat: noun]]").cut_short


def tagged(grammar, entries, meanings):
    return grammar(
        lexc=f"Multichar_Symbols {' '.join(meanings)}\nLEXICON Root\n"
        + "".join(f"{e} # ;\n" for e in entries),
        patr="".join(f"Tag {tag} is [{features}].\n" for tag, features in meanings.items()),
    )


def test_a_form_may_have_any_number_of_tags_that_were_not_asked_for(grammar):
    meanings = {"+Past": "tense: past", "+Ptc": "form: ptc"} | {f"+T{n}": f"f{n}: +" for n in range(5)}
    analyzer = tagged(grammar, ["go+Past+Ptc:gone", "go+Past+T0+T1+T2+T3+T4:went"], meanings)
    assert analyzer.generate("go", "[tense: past]") == ["gone", "went"]


def test_a_later_tag_may_overrule_several_features(grammar):
    meanings = {"+N": "cat: noun, gender: m, nbr: sg", "+Adj": "cat: adj, gender: f, nbr: pl"}
    analyzer = tagged(grammar, ["sol+N+Adj:solares"], meanings)
    assert analyzer.generate("sol", "[cat: adj, gender: f, nbr: pl]") == ["solares"]


def test_a_request_may_have_hundreds_of_cases(grammar):
    meanings = {f"+T{n}": f"f{n}: a" for n in range(8)}
    analyzer = tagged(grammar, [f"k{''.join(meanings)}:ka"], meanings)
    assert analyzer.generate("k", f"[{', '.join(f'f{n}: {{a b}}' for n in range(8))}]") == ["ka"]


def test_a_rewriting_system_may_leave_a_boundary_at_an_edge_or_beside_another(grammar):
    rules = ["{1} {} X -> X + X {2}", "{2} {} X -> X + X + {0}"]
    found = grammar(crs=rewriting(*rules, "word ca 1"), rules="+ -> e / x _ s").analyze("cacacaca")
    assert ([analysis.lexical for analysis in found], found.cut_short) == (["ca+ca+ca+ca"], None)


def template(count):
    """Each slot has three suffixes. Every fifth slot must be filled, and those must agree with the stem."""
    lexicon = ["kal [cat: Stem, class: b]"]
    for n, syllable in enumerate(SYLLABLES[:count]):
        classes = "ab" if n % 5 == 0 else "b"
        lexicon += [
            f"{syllable}{value}{'h' * (kind == 'a')} = 0 [cat: S{n}x, v: {value}{n}, class: {kind}]"
            for value in "xyz"
            for kind in classes
        ]
    daughters = " ".join(f"(S{n}x)" if n % 5 else f"S{n}x" for n in range(count))
    equations = " ".join(f"<W f{n}> = <S{n}x v> <S{n}x class> = <Stem class>" for n in range(count))
    return {"lexicon": "\n".join(lexicon), "patr": f"Rule W -> Stem {daughters}: {equations}."}


@pytest.mark.parametrize("as_values", [False, True])
def test_a_form_with_many_affixes_is_found_by_its_features_among_too_many_forms_to_list(grammar, as_values):
    analyzer, chance = grammar(Limits(work=60_000), **template(16)), random.Random(as_values)
    filled = {n: chance.choice("xyz") for n in range(16) if n % 5 == 0 or n % 3}
    what = {f"f{n}": f"{value}{n}" for n, value in filled.items()}
    found = analyzer.generate("kal", " ".join(what.values()) if as_values else what)
    assert found == ["kal" + "".join(SYLLABLES[n] + value for n, value in filled.items())]
    assert "too many" in found.cut_short


def test_features_that_none_of_too_many_forms_has_give_no_form_and_no_verdict(grammar):
    found = grammar(Limits(work=20_000), **template(16)).generate("kal", {"f1": "x2"})
    assert not found and found.cut_short


def test_a_wrong_order_of_tags_is_explained_with_the_suffixes_after_the_stem(grammar):
    lexicon = "wasi [cat: N]\nkuna = 0 [cat: Num, tag: PL]\ncha = 0 [cat: Dim, tag: DIM]"
    why = grammar(lexicon=lexicon, patr="Rule Word -> N (Dim) (Num).").explain_generation("wasi+PL+DIM")
    assert [miss.lexical for miss in why.misses] == ["wasi+kuna+cha"]


def test_the_format_of_hfst_gives_a_form_its_weight(run, files):
    (lexc,) = files(lexc='LEXICON Root\ncat N "weight: 2" ;\nLEXICON N\n+Pl:s # "weight: 0.25" ;')
    assert run("generate", "-g", lexc, "--format", "hfst", "cat+Pl")[1] == "cat+Pl\tcats\t2.250000\n\n"
