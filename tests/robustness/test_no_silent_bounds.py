"""Answers that are just past the sizes at which a search changes its method are still whole."""

from support import options

from morphbear import Parser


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
