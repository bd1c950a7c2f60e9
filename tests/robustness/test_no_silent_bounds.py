"""Answers that are just past the sizes at which a search changes its method are still whole."""

from lift_xml import entry, lift, sense, trait, variant
from support import glosses, json_lines, options

from morphbear import Limits, Parser


def test_a_clash_is_found_among_any_number_of_equally_light_trees(files):
    others = "".join(f"Rule {{r{n}}} S -> N V: <N f{n}> = <V f{n}>.\n" for n in range(20))
    features = "".join(f" <f{n}> = {{0}}" for n in range(20))
    words = f"Word a: <cat> = N <nbr> = sg{features.format('x')}.\n"
    words += f"Word b: <cat> = V <nbr> = pl{features.format('y')}.\n"
    agreeing = "Rule {agree} S -> N V: <N nbr> = <V nbr>.\n"
    for rules in (others + agreeing, agreeing + others):
        parser = Parser.load(
            *files(patr=rules + words + """Describe [nbr: sg] as "singular", "a singular".""")
        )
        assert [clash.rule for clash in parser.parse("a b").clashes] == ["agree"]


def test_the_tree_of_an_entrys_parts_is_found_among_thousands_of_groupings(grammar):
    letters = "abcdefghij"
    lexicon = "".join(f"{letter} [cat: N]\n" for letter in letters) + f"word [cat: N] < {'+'.join(letters)}"
    (analysis,) = grammar(lexicon=lexicon, patr="Rule W -> N. Rule N_1 -> N_2 N_3.").analyze("word")
    assert analysis.morphemes == [*letters] and "Part" not in str(analysis.tree)


def test_a_stream_has_symbols_and_words_of_any_length(files, run):
    symbol, phrase = "x" * 40, " ".join(["ab"] * 100)
    escaped = phrase.replace(" ", "% ")
    lexc = f"Multichar_Symbols {symbol}\nLEXICON Root\nlong:{symbol} # ;\nab # ;\nall:{escaped} # ;"
    for named in (files(lexc=lexc), files(lexc=lexc, regex="q -> r ;")):
        out = run("analyze", *options(named), "--format", "apertium", f"{symbol} {phrase} ab")[1]
        assert out == f"^{symbol}/long$ ^{phrase}/all$ ^ab/ab$\n"


def test_circumfixes_nest_to_any_depth(grammar):
    analyzer = grammar(lift=lift(entry("ka", sense("go")), entry("u-...-t", sense("C"))))
    word, gloss = "u" * 12 + "ka" + "t" * 12, "ka" + "+C" * 12
    assert (glosses(analyzer.analyze(word)), analyzer.generate(gloss)) == ({gloss}, [word])
    assert analyzer.analyze(word[1:]) == []


def test_the_first_half_of_a_circumfix_may_be_empty(grammar):
    halves = [
        variant(form, morph=morph) for form, morph in [("ge-", "prefix"), ("0", "prefix"), ("-t", "suffix")]
    ]
    analyzer = grammar(
        lift=lift(
            entry("sag", sense("say")), entry("ge-t", trait("morph-type", "circumfix"), *halves, sense("C"))
        )
    )
    found = [analyzer.analyze(word) for word in ("gesagt", "sagt", "gesag")]
    assert [(glosses(each), each.cut_short) for each in found] == [({"sag+C"}, None)] * 2 + [(set(), None)]
    assert analyzer.warnings == []


def test_a_letter_with_many_accents_is_found_in_either_normal_form(grammar):
    composed, decomposed = "\u00e1" + "\u0302\u0303\u0304\u0306", "a\u0301" + "\u0302\u0303\u0304\u0306"
    for listed, typed in [(composed, decomposed), (decomposed, composed)]:
        assert glosses(grammar(lexc=f"LEXICON Root\nx:{listed} # ;").analyze(typed)) == {"x"}


def test_an_entry_may_be_written_in_any_of_thousands_of_ways(grammar):
    letters = "abcdefghijkl"
    lexicon = "".join(f"{letter}x [cat: N] < {letter}+x\n" for letter in letters)
    (analysis,) = grammar(
        lexicon=lexicon, patr=f"Rule W -> {' '.join(f'N_{n}' for n in range(12))}."
    ).analyze("x".join(letters) + "x")
    assert analysis._is_written("a+x+" + "x+".join(letters[1:]) + "x")
    assert not analysis._is_written("a+xb" + "x+".join(letters[1:])[1:] + "x")


BY_RULE = {
    "lexicon": f"{'a' * 9}b [cat: W] < ?\nb [cat: B]\na [cat: A, n: one]\na [cat: A, n: two] @1",
    "patr": f"Rule W -> {' '.join(f'A_{n}' for n in range(9))} B:"
    + "".join(f" <A_{n} n> = two" for n in range(9))
    + ".",
}


def test_the_parts_of_an_entry_may_be_the_heaviest_of_hundreds_of_sequences(grammar):
    listed = grammar(**BY_RULE).analyze("a" * 9 + "b")[0]
    assert (listed.weight, listed.morphemes, "cut_short" in listed.to_json()) == (0, [*"a" * 9, "b"], False)


def test_an_analysis_says_that_a_limit_left_an_entry_whole(files, run):
    lexicon = BY_RULE["lexicon"].replace("[cat: W] < ?", "[cat: Word] < ?W")
    named = options(files(lexicon=lexicon, patr="Parameter: Start symbol is Word.\n" + BY_RULE["patr"]))
    word = "a" * 9 + "b"
    (record,) = json_lines(run("analyze", *named, "--format", "json", "--limit", "work=1000", word)[1])
    (analysis,) = record["analyses"]
    assert analysis["lexical"] == word and "--limit work=N" in analysis["cut_short"]


def test_a_long_line_counts_towards_the_cache_limit(grammar):
    analyzer = grammar(lexicon="a [cat: N]", limits=Limits(cache=1000))
    engine = analyzer._engine
    for length, is_kept in [(100, True), (200_000, False)]:
        memory = engine.memory
        memory.size = 600
        engine.make_room_for("a" * length)
        assert (engine.memory is memory) == is_kept
