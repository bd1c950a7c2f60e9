import pytest
from support import glosses, json_lines, options

from morphbear import GrammarError

HEAD = "Alphabet a b c a:b ;\nSets Vowel = a ;\nRules\n"


def test_a_lexc_file_runs_without_rules(grammar):
    analyzer = grammar(
        lexc='Multichar_Symbols +N +Pl\nLEXICON Root\nice% cream N "a gloss" ;\n1%00:1%0%0 N "weight: 2" ;\n'
        "LEXICON N\n+N:0 # ;\n+N+Pl:+s # ;\nEND\nignored"
    )
    (found,) = analyzer.analyze("ice cream+s")
    assert (found.gloss, found.lemma) == ("ice cream+N+Pl", "ice cream")
    assert [(a.gloss, a.weight) for a in analyzer.analyze("100")] == [("10+N", 2)]
    assert analyzer.generate("ice cream+N+Pl") == analyzer.generate("ice cream", "+N+Pl") == ["ice cream+s"]


def test_a_twolc_file_spells_without_a_lexicon(grammar):
    analyzer = grammar(twolc='Alphabet a e l r %{A%}:a %{A%}:e %>:0 ;\nRules "harmony" %{A%}:e <=> e :* _ ;')
    assert analyzer.spell("ev>l{A}r") == ["evler"]
    assert analyzer.expand() == [
        "{'{A}'/= - '{A}'/e} disallowed in context e =* _",
        "'{A}'/e allowed in context e =* _",
    ]


def test_several_files_make_one_lexicon(tmp_path, run):
    texts = ["Multichar_Symbols +V\nLEXICON Root\ngo Verb ;\n", "see Verb ;\n", "LEXICON Verb\n+V: # ;\n"]
    paths = [tmp_path / f"{number}.lexc" for number in range(3)]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    _, out, err = run("analyze", *options(paths), "--format", "json", "go", "see")
    assert ([line["analyses"][0]["gloss"] for line in json_lines(out)], err) == (["go+V", "see+V"], "")


def test_any_symbol_in_an_expression_stands_for_itself(grammar):
    analyzer = grammar(lexc='LEXICON Root\n< a \\b+ "+X":0 > # ;')
    assert glosses(analyzer.analyze("aжa")) == {"aжa+X"}
    assert analyzer.generate("aжa+X") == ["aжa"]
    assert not analyzer.analyze("ab")


def test_a_loop_of_empty_entries_ends(grammar):
    silent = grammar(lexc="LEXICON Root\nOther ;\na # ;\nLEXICON Other\nRoot ;").analyze("a")
    assert (glosses(silent), silent.cut_short) == ({"a"}, None)
    analyzer = grammar(lexc="LEXICON Root\nx:0 Root ;\n0:y Root ;\na # ;")
    found, forms = analyzer.analyze("a"), analyzer.generate("a")
    assert {"a", "xa"} <= glosses(found)
    assert {"a", "ya"} <= set(forms)
    assert "loop" in found.cut_short
    assert "loop" in forms.cut_short


def test_conflicts_are_left_alone_unless_resolving_is_asked_for(grammar):
    rules = 'Alphabet a b c x a:b a:c ;\nRules "general" a:b <=> x _ ;\n"specific" a:c <=> x x _ ;'
    assert grammar(twol=rules).spell("xxa") == []
    assert grammar(twol=rules, resolve=True).spell("xaxxa") == ["xbxxc"]


@pytest.mark.parametrize(
    ("texts", "line", "cause"),
    [
        ({"twol": HEAD + '"r" b:c => a _ ;'}, 4, "lacks b:c"),
        ({"twol": HEAD + '"r" a:b =>\n Vowle _ ;'}, 5, 'did you mean "Vowel"'),
        ({"twol": HEAD + '"r" a:b => :Vowle _ ;'}, 4, 'did you mean "Vowel"'),
        ({"lexc": "LEXICON Root\na # ;\nb Nuon ;\nLEXICON Noun\n# ;"}, 3, 'no lexicon is named "Nuon"'),
        ({"lexc": "LEXICON Root\na # ;\nLEXICON Lost\n# ;"}, 3, 'reaches the lexicon "Lost"'),
        ({"lexc": "LEXICON Root\nA\nA ;\nLEXICON A\n# ;"}, 2, 'is a ";" missing'),
        ({"lexc": "LEXICON Root\n@P.A.B@a # ;"}, 2, "not as a flag"),
    ],
)
def test_what_hfst_passes_in_silence_gets_a_warning(grammar, texts, line, cause):
    warning = grammar(**texts).warnings[0]
    assert warning.origin.line == line
    assert cause in warning.cause


@pytest.mark.parametrize(
    ("texts", "line", "cause"),
    [
        ({"lexc": "LEXICON Root\ncat #\ndog # ;"}, 2, '";" is missing'),
        ({"lexc": "LEXICON Root\ncat N\nLEXICON N\n# ;"}, 2, '";" is missing'),
        ({"lexc": 'LEXICON Root\na # ;\nca"t # ;'}, 3, "quotation is not closed"),
        ({"lexc": "LEXICON Root\n< a -> b > # ;"}, 2, "stray"),
        ({"lexc": "LEXICON Root\n\n< [a | b > # ;"}, 3, "unexpected end"),
        ({"twol": HEAD + '"r" a:b => c _\n"s" a:b => b _ ;'}, 4, '";" is missing'),
        ({"twol": HEAD + '"r" a:b => c _ a\n b _ ;'}, 5, '";" may be missing'),
        ({"twol": HEAD + '"r a:b => c _ ;'}, 4, "quotation is not closed"),
        ({"twol": "Alphabet a b\nRules"}, 1, '";" is missing'),
    ],
)
def test_a_missing_semicolon_or_a_stray_quote_is_an_error_at_its_place(grammar, texts, line, cause):
    with pytest.raises(GrammarError) as error:
        grammar(**texts)
    assert error.value.origin.line == line
    assert cause in error.value.cause


def test_a_bracketed_angle_may_be_declared_without_an_escape(grammar):
    analyzer = grammar(lexc="Multichar_Symbols +N [>]\nLEXICON Root\nmore+N:%[%>%] # ;")
    assert [analysis.gloss for analysis in analyzer.analyze("[>]")] == ["more+N"]


@pytest.mark.parametrize(
    ("flags", "passes"),
    [
        ("@D.F.@", True),
        ("@P.F.x@ @D.F.@", False),
        ("@R.F.@", False),
        ("@P.F.x@ @R.F.@", True),
        ("@P.F.x@ @P.F.@ @D.F@", True),
        ("@N.F.@ @R.F@", False),
        ("@U.F.@ @U.F.x@", True),
        ("@U.F.x@ @U.F.@", False),
    ],
)
def test_a_flag_with_an_empty_value_has_no_value_as_in_hfst_optimized_lookup(grammar, flags, passes):
    analyzer = grammar(lexc=f"Multichar_Symbols {flags}\nLEXICON Root\n{flags.replace(' ', '')}a # ;")
    assert bool(analyzer.analyze("a")) == passes


@pytest.mark.parametrize(
    ("name", "text", "called"),
    [
        ("en.aff", "SET UTF-8\nSFX S Y 1\nSFX S 0 s .\n", "Hunspell affix file"),
        ("en.dic", "2\ncat/S\ndog/S\n", "Hunspell dictionary"),
        ("morph.fst", "ALPHABET = [a-z]\n$Noun$ = cat <N>:<>\n$Noun$\n", "SFST grammar"),
    ],
)
def test_a_notation_that_is_not_read_is_named(tmp_path, run, name, text, called):
    (tmp_path / name).write_text(text)
    status, _, err = run("analyze", "-g", tmp_path / name, "cat")
    assert status == 2 and called in err
