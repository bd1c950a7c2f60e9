"""Checking spelling and suggesting corrections."""

import pickle
from itertools import product
from random import Random

import pytest
from support import EXAMPLES, compiled_and_not, json_lines, options

from morphbear import Analyzer, GrammarError, LimitError, Limits, MorphbearError

RULES = "epenthesis: + -> e / x _ s\n"
PATR = """Parameter: Start symbol is word.
Rule {word} word -> stem (plural).
Rule {prefix} stem_1 -> prefix stem_2.
Fallback {prefix}.
"""
LEXICON = """s [cat: plural]
un [cat: prefix]
box [cat: stem] @5
fox [cat: stem] @9
until [cat: stem] @4
till [cat: stem] @8
photo [cat: stem] @9
moto [cat: stem] @9
café [cat: stem] @8
Paris [cat: stem] @8
iPod [cat: stem] @8
thru [cat: stem, generate: no] @8
guess /[a-z]+/ [cat: stem]
"""
TOY = {"rules": RULES, "patr": PATR, "lexicon": LEXICON}


@pytest.fixture
def toy(grammar):
    return grammar(**TOY)


def lexc(*entries):
    return "LEXICON Root\n" + "".join(f"{entry} # ;\n" for entry in entries)


def with_settings(paths, settings):
    manifest = paths[0].with_name("grammar.toml")
    manifest.write_text(f"files = {[path.name for path in paths]}\nsuggest = {settings}\n", "utf-8")
    return manifest


# ---- The verdict


@pytest.mark.parametrize("word", ["boxes", "Boxes", "BOXES", "Paris", "PARIS", "IPOD", "cafe\u0301", "thru"])
def test_a_listed_word_is_correct_and_may_gain_capitals(toy, word):
    answer = toy.suggest(word)
    assert answer.correct and answer.suggestions == []


def test_a_guess_and_a_fallback_rule_vouch_for_nothing(toy):
    assert toy.analyze("untill") and toy.analyze("zorp")
    assert not toy.suggest("untill").correct and not toy.suggest("zorp").correct
    assert "unbox" not in toy.suggest("unbax").suggestions


def test_a_grammar_may_vouch_for_its_fallback_rules(files):
    checker = Analyzer.load(with_settings(files(**TOY), "{fallback = 1}"))
    assert checker.suggest("unbox").correct and checker.suggest("unbax").suggestions[0] == "unbox"


def test_capitals_can_be_letters_of_their_own(files):
    checker = Analyzer.load(with_settings(files(lexc=lexc("tata")), "{capitals = false}"))
    assert checker.suggest("Tata").suggestions == ["tata"]


def test_an_entry_that_takes_any_string_vouches_for_nothing(grammar):
    checker = grammar(lexc=lexc("cat", "dog", "<[c|a|t|d|o|g]+>"))
    assert checker.analyze("cot") and checker.suggest("cot").suggestions == ["cat"]


def test_a_script_that_takes_any_string_is_refused_unless_its_guesses_have_a_tag(files):
    with pytest.raises(MorphbearError, match=r"takes any string.*error_tags"):
        Analyzer.load(*files(foma='regex {cat} | ?+ "+Unk":0 ;')).suggest("cot")
    assert not Analyzer.load(*files(foma='regex {cat} | ?+ "+Guess":0 ;')).suggest("t").correct


def test_a_form_that_is_tagged_as_an_error_is_not_correct(grammar):
    checker = grammar(lexc="Multichar_Symbols +Err/Orth\n" + lexc("giella", "giella+Err/Orth:giela"))
    assert checker.suggest("giela").suggestions == ["giella"]


def test_a_form_that_is_only_for_analysis_is_neither_correct_nor_offered(files):
    (path,) = files(lexc=lexc("colour", "collar") + "colour:color # ; ! Dir/LR\n")
    manifest = path.with_name("grammar.toml")
    manifest.write_text(f'chain = [{{files = "{path.name}", skip.generation = ["Dir/LR"]}}]', "utf-8")
    checker = Analyzer.load(manifest)
    assert checker.analyze("color") and checker.suggest("colour").correct
    assert checker.suggest("color").suggestions[0] == "colour"
    assert "color" not in checker.suggest("colr").suggestions


def test_a_generator_that_leaves_morpheme_boundaries_still_vouches_for_its_words(files):
    (path,) = files(lexc=lexc("cat%<pl%>:cat%>s"))
    manifest = path.with_name("grammar.toml")
    steps = f"""{{files = "{path.name}"}}, {{regex = '">" -> 0', only = "analysis"}}"""
    manifest.write_text(f"chain = [{steps}]", "utf-8")
    checker = Analyzer.load(manifest)
    assert checker.suggest("cats").correct and checker.suggest("catz").suggestions == ["cats"]


def test_a_relaxed_spelling_is_not_correct_but_a_post_generated_word_is():
    catalan = Analyzer.load(EXAMPLES / "catalan-dix")
    assert catalan.analyze("novel.la") and catalan.suggest("novel.la").suggestions[0] == "novel·la"
    assert all(catalan.suggest(word).correct for word in ("el", "de", "del", "Del", "l'", "Gats"))


def test_a_limit_never_passes_for_a_verdict(files, run):
    with pytest.raises(LimitError):
        Analyzer.load(*files(**TOY), limits=Limits(word_length=3)).suggest("boxes")
    _, out, err = run(
        "suggest", *options(files(**TOY)), "--limit", "word_length=3", "--format", "json", "boxes"
    )
    assert json_lines(out)[0]["correct"] is None and "word_length" in err


def test_suggestions_that_a_limit_has_cut_say_so(grammar):
    answer = grammar(limits=Limits(work=60), **TOY).suggest("fotoo")
    assert not answer.correct and "work" in answer.cut_short


# ---- The corrections


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("bx", "box"),
        ("boox", "box"),
        ("bxoes", "boxes"),
        ("cafes", "cafés"),
        ("paris", "Paris"),
        ("ipod", "iPod"),
        ("bOx", "box"),
        ("Bxo", "Box"),
        ("BXO", "BOX"),
        ("Prais", "Paris"),
        ("foxuntilboxes", "fox until boxes"),
        ("pohtoos", "photos"),
    ],
)
def test_each_kind_of_mistake_is_undone(toy, typed, meant):
    assert toy.suggest(typed).suggestions[0] == meant


def test_of_two_equally_near_words_the_lighter_is_first(grammar):
    assert grammar(**TOY).suggest("zox").suggestions[:2] == ["box", "fox"]
    assert grammar(**TOY | {"lexicon": LEXICON.replace("@5", "@12")}).suggest("zox").suggestions[0] == "fox"


def test_a_form_that_is_only_recognised_is_not_offered(toy):
    assert "thru" not in toy.suggest("thrru").suggestions


def test_a_broken_rule_comes_before_any_edit_and_is_named(toy):
    answer = toy.suggest("foxs")
    assert answer.suggestions[:2] == ["foxes", "fox"]
    assert {word: (rule.name, rule.origin.line) for word, rule in answer.rules.items()} == {
        "foxes": ("epenthesis", 1)
    }


def test_a_rule_that_is_broken_in_several_places_is_one_mistake():
    answer = Analyzer.load(EXAMPLES / "turkish").suggest("evlarda")
    assert answer.suggestions[0] == "evlerde" and "evlerde" in answer.rules


def test_a_rule_of_a_script_is_named(grammar):
    script = """define Words [{fox} | {cat}] (%^ s) ;
define Epenthesis [..] -> e || x %^ _ s ;
define Clean %^ -> 0 ;
regex Words .o. Epenthesis .o. Clean ;
"""
    answer = grammar(foma=script).suggest("foxs")
    assert answer.suggestions[0] == "foxes" and answer.rules["foxes"].name == "Epenthesis"


@pytest.mark.parametrize(
    ("example", "typed", "meant"),
    [
        ("czech-adjectives", "nodého", "nového"),
        ("english-tags", "hapier", "happier"),
        ("swahili-lexd", "mwanafunzo", "mwanafunzi"),
        ("tagalog", "sumulot", "sumulat"),
        ("indonesian", "buku-bukk", "buku-buku"),
        ("yawelmani-foma", "dubhunn", "dubhun"),
    ],
)
def test_every_kind_of_grammar_suggests(example, typed, meant):
    assert Analyzer.load(EXAMPLES / example).suggest(typed).suggestions[0] == meant


@pytest.mark.parametrize("typed", ["chatq", "cjata", "cata", "cxhata"])
def test_a_letter_may_have_several_characters(grammar, typed):
    assert grammar(lexc="Multichar_Symbols ch\n" + lexc("chata")).suggest(typed).suggestions == ["chata"]


def test_accents_are_restored_however_they_are_encoded(grammar):
    checker = grammar(lexc=lexc("görüşürüz", "ışık", "iyi", "straße", "re\u0301sume\u0301"))
    firsts = [
        checker.suggest(word).suggestions[0] for word in ("gorusuruz", "isik", "strasse", "resume", "İyu")
    ]
    assert firsts == ["görüşürüz", "ışık", "straße", "re\u0301sume\u0301", "İyi"]


def test_a_pattern_makes_no_correction(grammar):
    checker = grammar(lexc=lexc("cat", "dog", "<%@ [c|a|t|o]+>"))
    assert checker.suggest("@cot").correct and checker.suggest("cot").suggestions == ["cat"]


def one_edit_from(word, letters):
    cuts = [(word[:at], word[at:]) for at in range(len(word) + 1)]
    changed = {a + letter + b[skip:] for (a, b), letter, skip in product(cuts, ["", *letters], (0, 1))}
    return changed | {a + b[1::-1] + b[2:] for a, b in cuts}


@pytest.mark.parametrize("notation", ["lexc", "foma"])
def test_all_the_words_within_one_edit_are_offered(grammar, notation):
    random, tried = Random(3), 0
    for _ in range(8):
        words = {"".join(random.choices("abc", k=random.randint(3, 5))) for _ in range(9)}
        script = "regex " + " | ".join(f"{{{word}}}" for word in sorted(words)) + " ;"
        checker = grammar(**{notation: lexc(*sorted(words)) if notation == "lexc" else script})
        for typed in sorted(one_edit_from(min(words), "abc") - words):
            offered = checker.suggest(typed).suggestions
            assert one_edit_from(typed, "abc") & words <= set(offered) or len(offered) == 10
            assert all(part in words for suggestion in offered for part in suggestion.split())
            tried += 1
    assert tried > 100


def some_suggestions():
    checker, random = Analyzer.load(EXAMPLES / "turkish"), Random(5)
    near = sorted(one_edit_from("evlerde", "aelr") | one_edit_from("çöplük", "aelr"))
    return [checker.suggest(word).suggestions for word in random.sample(near, 40)]


def test_the_compiled_search_gives_the_same_suggestions():
    compiled, plain = compiled_and_not("morphbear.lexicon.edit_search", some_suggestions)
    assert compiled == plain and any(compiled)


# ---- Confusions


def test_a_stated_confusion_is_cheaper_than_any_edit(grammar):
    assert grammar(**TOY).suggest("foto").suggestions[0] == "moto"
    for line in ("f -> ph @3", "ph <-> f @3", "{f ph v} @3", "#f → {ph gh} @ 3 % a comment", '"f"->ph @3'):
        assert grammar(**TOY, confusions=line).suggest("foto").suggestions[0] == "photo"
    for line in ("ph -> f @3", "f# -> ph @3"):
        assert grammar(**TOY, confusions=line).suggest("foto").suggestions[0] == "moto"


def test_the_cost_of_a_kind_of_mistake_can_be_stated(grammar):
    words = lexc("cart", "cut")
    assert grammar(lexc=words).suggest("cat").suggestions == ["cart", "cut"]
    assert grammar(lexc=words, confusions="wrong @5").suggest("cat").suggestions == ["cut", "cart"]


def test_words_can_be_accepted_and_refused_and_the_last_line_wins(grammar):
    checker = grammar(**TOY, confusions="refuse fox box\naccept zorp box\n")
    assert [checker.suggest(word).correct for word in ("fox", "Fox", "box", "Zorp")] == [
        False,
        False,
        True,
        True,
    ]
    assert "fox" not in checker.suggest("foxx").suggestions


@pytest.mark.parametrize(
    ("line", "column", "cause"),
    [
        ("f -> ph", 6, "a cost must end"),
        ("f -> ph @0", 9, "a cost is a number"),
        ("f -> ph @2,5", 9, "a cost is a number"),
        ("f -> @2", 3, "write 0 for nothing"),
        ("f -> p h @2", 6, "each side is one string"),
        ("{a e @2", 1, "each side is one string"),
        ("ommitted @2", 1, 'did you mean "omitted"'),
        ("@2", 1, "a line is written as"),
    ],
)
def test_a_mistake_in_the_confusions_has_its_place_and_cause(grammar, line, column, cause):
    with pytest.raises(GrammarError, match=cause) as error:
        grammar(**TOY, confusions=f"% confusions\n{line}\n")
    assert f"g.confusions:2:{column}:" in str(error.value)


def test_files_for_suggestions_change_no_analysis_and_travel_with_the_grammar(files, tmp_path):
    extra = tmp_path / "more.lexicon"
    extra.write_text("unbox [cat: stem]\n", "utf-8")
    checker = Analyzer.load(with_settings(files(**TOY), '{files = ["more.lexicon"]}'))
    extra.write_text("unfox [cat: stem]\n", "utf-8")
    assert [analysis.lexical for analysis in checker.analyze("unboxes")] == ["un+box+s"]
    assert pickle.loads(pickle.dumps(checker)).suggest("unboxes").correct
    assert checker.edited().suggest("unfoxes").correct and not checker.edited().suggest("unboxes").correct


# ---- The command


def test_each_line_of_words_gets_a_line_of_json(files, run):
    status, out, _ = run("suggest", *options(files(**TOY)), "--format", "json", stdin="box\n\nboxs\n")
    first, _, third = json_lines(out)
    assert status == 0 and first == {"word": "box", "correct": True, "suggestions": [], "rules": {}}
    assert third["suggestions"][0] == "boxes" and third["rules"]["boxes"]["name"] == "epenthesis"


def test_each_misspelling_of_a_text_has_its_place(files, run, tmp_path):
    text = tmp_path / "notes.txt"
    text.write_text("Boxes until 3rd, www.bx.org\r\n\r\n(café bxo) fox-untl.\r\n", "utf-8-sig")
    status, out, _ = run("suggest", *options(files(**TOY)), text)
    assert status == 1
    assert [line.split(",")[0] for line in out.splitlines()] == [
        f"{text}:3:7: bxo: box",
        f"{text}:3:16: untl: until",
    ]
    (record,) = json_lines(
        run("suggest", *options(files(**TOY)), "--text", "--format", "json", stdin="box bxo")[1]
    )
    assert (record["line"], record["column"], record["word"]) == (1, 5, "bxo")


def test_a_clean_text_passes_and_a_missing_file_is_no_word(files, run):
    assert run("suggest", *options(files(**TOY)), "--text", stdin="Boxes, until Paris.\n") == (0, "", "")
    status, _, err = run("suggest", *options(files(**TOY)), "missing.txt")
    assert status == 2 and "there is no file missing.txt" in err


# ---- The English


@pytest.mark.parametrize(
    "word",
    ["users", "available", "unhappiness", "colour", "don't", "children's", "dog-walkers", "1990s", "NASA"],
)
def test_english_words_in_use_are_correct(english, word):
    assert english.suggest(word).correct


@pytest.mark.parametrize(
    ("typed", "meant", "rule"),
    [
        ("refered", "referred", "doubling"),
        ("happyness", "happiness", "y-to-i"),
        ("blong", "belong", None),
        ("untill", "until", None),
        ("suprise", "surprise", None),
        ("truely", "truly", None),
        ("fonetic", "phonetic", None),
        ("alot", "a lot", None),
        ("dog-walkres", "dog-walkers", None),
    ],
)
def test_english_misspellings_are_corrected(english, typed, meant, rule):
    answer = english.suggest(typed)
    assert answer.suggestions[0] == meant
    assert [place.name for place in answer.rules.values()] == [rule] * bool(rule)
