"""LIFT and Toolbox dictionaries, and files that are not what their extensions say."""

import gzip
import pickle
import re

import pytest
from lift_xml import entry, form, lift, sense, trait, variant
from support import EXAMPLES, ROOT, glosses, lexicals, library

from morphbear import Analyzer, GrammarError

FORMATS = ROOT / "tests" / "promises" / "formats"


def senses(analyzer, word):
    return sorted((a.features.get("pos"), a.features.get("gloss")) for a in analyzer.analyze(word))


@pytest.mark.parametrize(
    ("path", "word", "gloss", "not_words"),
    [
        ("lift/g.lift", "lápices", "lápiz+PL", ["es", "espapel", "leerre", "papelpapel"]),
        ("toolbox/g.sfm", "impolite", "polite+NEG", ["ed", "edwalk", "walkin"]),
    ],
)
def test_a_dictionary_alone_builds_words_by_its_morph_types(path, word, gloss, not_words):
    analyzer = pickle.loads(pickle.dumps(Analyzer.load(FORMATS / path)))
    assert glosses(analyzer.analyze(word)) == {gloss} and word in analyzer.generate(gloss)
    assert [other for other in not_words if analyzer.analyze(other)] == []


def test_an_empty_affix_waits_for_a_word_grammar(grammar):
    analyzer = grammar(sfm="\\lx cat\n\\lx -0\n\\ge SG\n\\lx -s\n\\ge PL\n")
    assert [a.gloss for word in ("cat", "cats") for a in analyzer.analyze(word)] == ["cat", "cat+PL"]
    assert analyzer.generate("cat+SG") == [] and [w.origin.line for w in analyzer.warnings] == [2]


def test_an_affixed_word_keeps_the_senses_of_its_stem_apart():
    assert senses(Analyzer.load(FORMATS / "lift" / "g.lift"), "papeles") == [
        ("Noun", "paper"),
        ("Noun", "role"),
    ]


def test_the_citation_form_is_the_lemma_of_a_form_its_allomorphs_and_its_variants(grammar):
    relation = f'<relation type="_component-lexeme" ref="*pens">{trait("variant-type", "Dialect")}</relation>'
    main = entry(
        "*pens",
        f"<citation>{form('pensar')}</citation><variant>{form('piens')}</variant>",
        sense("think", "Verb"),
    )
    analyzer = grammar(lift=lift(main, entry("pinz", relation)))
    found = [a for word in ("pens", "piens", "pinz") for a in analyzer.analyze(word)]
    assert [(a.lemma, a.features["gloss"]) for a in found] == [("pensar", "think")] * 3


def test_the_grammatical_traits_of_flex_are_features(grammar):
    traits = [trait("Noun-infl-class", "first declension"), trait("Noun-slot", "a"), trait("Noun-slot", "b")]
    traits.append(trait("inflection-feature", "{Infl}[agr:[gen:f num:sg] case:nom]"))
    (analysis,) = grammar(
        lift=lift(entry("mensa", trait("morph-type", "bound root"), sense("table", "Noun", *traits)))
    ).analyze("mensa")
    assert analysis.features == {
        **{"lex": "mensa", "gloss": "table", "cat": "stem", "morph": "bound_root", "pos": "Noun"},
        **{
            "infl_class": "first declension",
            "slot": ["a", "b"],
            "agr": {"gen": "f", "num": "sg"},
            "case": "nom",
        },
    }


def test_a_template_that_is_named_as_a_part_of_speech_holds_of_its_stems_and_not_of_its_affixes(grammar):
    patr = "Let Count_noun be [cat: N, count: +].\nRule Word -> N suffix: <Word count> = <N count>.\n"
    analyzer = grammar(
        patr=patr, lift=lift(entry("cat", sense("cat", "count noun")), entry("-s", sense("PL", "count noun")))
    )
    assert [a.features for a in analyzer.analyze("cats")] == [{"cat": "Word", "count": "+"}]


def test_a_circumfix_is_its_two_halves_and_a_null_allomorph_is_empty(grammar):
    halves = [
        f"<variant>{form(t)}{trait('morph-type', m)}</variant>"
        for t, m in (("ge-", "prefix"), ("-t", "suffix"))
    ]
    patr = "Rule Word -> prefix stem suffix: <prefix circumfix> = + <prefix gloss> = <suffix gloss>.\n"
    patr += "Rule Word -> stem suffix: <suffix gloss> = IMP.\n"
    circumfix = entry("ge- -t", trait("morph-type", "circumfix"), *halves, sense("PTCP"))
    written = {"lift": lift(circumfix, entry("sag"), entry("-^0", sense("IMP")))}
    written["sfm"] = "\\lx ge-...-t\n\\ge PTCP\n\\lx sag\n\\lx -Ø\n\\ge IMP\n"
    for extension, text in written.items():
        analyzer = grammar(patr=patr, **{extension: text})
        assert [lexicals(analyzer.analyze(word)) for word in ("gesagt", "sag", "sagt")] == [
            {"ge+sag+t"},
            {"sag+"},
            set(),
        ]


def test_a_manifest_chooses_the_writing_systems_and_the_other_fields(files):
    extras = f'<field type="Tone">{form("HL")}</field>{trait("dialect", "north")}'
    text = lift(
        entry("casa", extras, sense("house").replace("</sense>", form("maison", "fr", "gloss") + "</sense>"))
    )
    text = text.replace("</lexical-unit>", form("kasa", "x-fonipa") + "</lexical-unit>")
    columns = '"form x-fonipa" = "form"\n"gloss fr" = "gloss"\ntone = "tone"\ngrammatical-info = "cat"\n'
    analyzer = Analyzer.load(files(toml=f'files = ["g.lift"]\n[columns]\n{columns}', lift=text)[0])
    assert not analyzer.analyze("casa") and analyzer.warnings == []
    expected = {"lex": "kasa", "gloss": "maison", "tone": "HL", "cat": "Noun", "morph": "stem"}
    assert analyzer.analyze("kasa")[0].features == expected


def variant_of(name):
    return f'<relation type="_component-lexeme" ref="{name}">{trait("variant-type", "")}</relation>'


@pytest.mark.parametrize(
    ("written", "message"),
    [
        (entry("c").replace('"x"', '"y"'), '<lexical-unit> in "x" is empty, so the entry is left out'),
        (entry("c", variant("k").replace('"x"', '"y"')), '<variant> in "x" is empty, so the allomorph is'),
        (entry("c", sense("sea").replace('"en"', '"fr"')), "this gloss is not read, and the sense has no"),
        (entry("c", sense("sea"), sense("sea")), "this entry has senses with the same gloss and features"),
        (entry("c", variant_of("gone")), "this variant's main entry is not in the file"),
        (entry("ge", trait("morph-type", "circumfix")), "is not one of two halves of its circumfix"),
    ],
)
def test_what_a_lift_file_says_and_is_not_heeded_is_told_of(written, message, grammar):
    (warning,) = grammar(lift=lift(entry("a", sense("one")), written, entry("d", sense("two")))).warnings
    assert warning.origin.line == 3 and message in warning.cause


def test_a_citation_form_stands_in_for_a_missing_lexical_unit(grammar):
    cited = [
        entry(text, sense(gloss)).replace("lexical-unit", "citation")
        for text, gloss in [("ata", "father"), ("-lar", "PL")]
    ]
    both = entry("", f"<citation>{form('ana')}</citation>", sense("mother"))
    phonetic = entry("ev", f"<citation>{form('ev')}</citation>", sense("house")).replace('"x"', '"ipa"', 1)
    analyzer = grammar(lift=lift(phonetic, *cited, both))
    assert [a.gloss for word in ("atalar", "analar", "ev") for a in analyzer.analyze(word)] == [
        "ata+PL",
        "ana+PL",
        "ev",
    ]
    assert analyzer.warnings == []


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ([variant_of("s2")], [("bat", "Verb", "hit")]),
        ([variant_of("s3")], [("bat", "Verb", "blink")]),
        ([variant_of("s1"), variant_of("bad")], [("bad", "Adj", "evil"), ("bat", "Noun", "club")]),
        ([variant_of("s1"), "<sense/>"], [("bat", "Noun", "club")]),
        ([variant_of("s1"), f"<sense>{form('stick', 'en', 'gloss')}</sense>"], [("bat", "Noun", "stick")]),
        ([variant_of("bed")], [("bad", "Adj", "evil")]),
        ([variant_of("bet")], [("bet", None, None)]),
    ],
)
def test_a_variant_has_the_senses_that_it_points_at(parts, expected, grammar):
    subsense = f'<subsense id="s3">{form("blink", "en", "gloss")}</subsense></sense>'
    first = sense("club").replace("<sense>", '<sense id="s1">')
    second = sense("hit", "Verb").replace("<sense>", '<sense id="s2">').replace("</sense>", subsense)
    others = [
        entry("bat", first, second),
        entry("bad", sense("evil", "Adj")),
        entry("bed", variant_of("bad")),
    ]
    found = grammar(lift=lift(entry("bet", *parts), *others)).analyze("bet")
    assert sorted((a.lemma, a.features.get("pos"), a.features.get("gloss")) for a in found) == expected


def test_each_gloss_of_a_sense_is_read_and_only_a_true_trait_leaves_an_entry_out(grammar):
    glossed = sense("arm").replace("</sense>", form("hand", "en", "gloss") + "</sense>")
    kept, dropped = (trait("DoNotUseForParsing", value) for value in ("false", "true"))
    analyzer = grammar(lift=lift(entry("ruka", kept, glossed), entry("noga", dropped)))
    assert senses(analyzer, "ruka") == [("Noun", "arm"), ("Noun", "hand")] and not analyzer.analyze("noga")


@pytest.mark.parametrize("written", ["pa&#x301;", "pa&#769;", "pa<span>\u0301</span>", "p<b>a</b>&#x301;"])
def test_a_combining_mark_is_composed_however_the_xml_writes_it(written, grammar):
    stem = f"<entry><lexical-unit>{form(written)}</lexical-unit>{sense('cafe&#x301;')}</entry>"
    analyzer = grammar(lift=lift(stem, entry("-a", variant("-n", "/ a&#x301; _"), sense("PL"))))
    assert senses(analyzer, "pán") == [("Noun", "café")] and analyzer.generate("pá+PL") == ["pán"]


def test_a_lift_file_is_read_in_the_encoding_that_it_declares(tmp_path):
    text = '<?xml version="1.0" encoding="windows-1251"?>\n' + lift(entry("дом &amp; &#1089;ад"))
    (tmp_path / "g.lift").write_bytes(text.encode("cp1251"))
    analyzer = Analyzer.load(tmp_path / "g.lift")
    assert analyzer.analyze("дом & сад") and analyzer.warnings == []


@pytest.mark.parametrize(
    "declared", ['[<!ENTITY a "word">]', '[<!ENTITY a SYSTEM "word.txt">]', 'SYSTEM "g.dtd"']
)
def test_an_entity_is_refused_and_not_expanded(declared, grammar):
    with pytest.raises(GrammarError, match=r'g\.lift:\d+:\d+: error: entities such as "a" are not expanded'):
        grammar(lift=f"<!DOCTYPE lift {declared}>\n" + lift(entry("&a;")))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            lift(entry("a")).replace("</entry>", ""),
            "g.lift:3:3: error: this is not well-formed XML: mismatched tag",
        ),
        ("<dictionary/>", "a LIFT file is one <lift> element, and this is <dictionary>"),
        ("<lift>" + "<sense>" * 200, "nested too deeply"),
    ],
)
def test_other_xml_is_an_error_at_its_place(text, message, grammar):
    with pytest.raises(GrammarError, match=re.escape(message)):
        grammar(lift=text)


@pytest.mark.parametrize(
    "fields",
    [
        "ps n|ge a|ge b|ps v|ge c",
        "ps n|sn 1|ge a|sn 2|ge b|ps v|sn 1|ge c",
        "sn 1|ps n|ge a|sn 2|ge b|sn 3|ps v|ge c",
        "ge a|ps n|ge b|ps n|ge c|ps v",
        "hm 1|ps n|ge a ; b|xv an example|ps v|de to see|ge c|gn other",
    ],
)
def test_the_senses_of_a_toolbox_record_are_found_in_each_usual_order(fields, grammar):
    text = "\\lx w\n" + "".join(f"\\{field}\n" for field in fields.split("|"))
    assert senses(grammar(sfm=text), "w") == [("n", "a"), ("n", "b"), ("v", "c")]


def test_an_underlying_form_gives_the_lemma_and_the_tags(grammar):
    text = "\\lx go\n\\a went\n\\u go -ed\n\\lx mice\n\\u mouse -s\n"
    text += "\\lx -ed\n\\ge PST\n\\lx in-\n\\a ill-\n\\u in+l\n"
    analyzer = grammar(txt=text)
    assert [glosses(analyzer.analyze(word)) for word in ("went", "mice", "illgo")] == [
        {"go+PST"},
        {"mouse+s"},
        set(),
    ]
    assert analyzer.warnings == []


@pytest.mark.parametrize("rules", ["", "y -> j / # _\nn -> m / _ + p"])
def test_an_underlying_form_with_a_plus_is_a_spelling_across_a_boundary(grammar, rules):
    records = "-ed|ge PST|a -ied|u y+ed|a -ed|u e+ed|a -pped|u p+ed", "in-|ge NEG|a ill-|u in+l", "-edge|ge E"
    records += "try", "like", "hop", "tin"
    text = "".join("\\lx " + record.replace("|", "\n\\") + "\n" for record in records)
    analyzer = grammar(txt=text, rules=rules)
    right = {"tried": "try+PST", "liked": "like+PST", "hopped": "hop+PST", "illiked": "like+NEG+PST"}
    assert {word: glosses(analyzer.analyze(word)) for word in right} == {w: {g} for w, g in right.items()}
    assert [
        word for word in ("tri", "triedge", "lik", "hopp", "til", "iltry") if analyzer.analyze(word)
    ] == []
    with pytest.raises(GrammarError, match=r'g\.txt:3:4.*one "\+" joins'):
        grammar(txt="\\lx -ed\n\\a -ied\n\\u y+e+d\n")


def test_a_root_with_a_hyphen_is_no_affix_if_its_type_or_its_citation_form_says_so(grammar):
    written = {
        "sfm": "\\lx -soma\n\\lc kusoma\n\\lx ni-\n\\ge 1SG\n",
        "csv": "form,lemma,morph,gloss\n-soma,kusoma,Root,\nni-,,,1SG\n",
        "lift": lift(
            entry("-soma", f"<citation>{form('kusoma')}</citation>", trait("morph-type", "root")),
            entry("ni-", sense("1SG")),
        ),
    }
    for extension, text in written.items():
        assert glosses(grammar(**{extension: text}).analyze("nisoma")) == {"kusoma+1SG"}


def sfm(text):
    return "".join(f"\\{field}\n" for field in text.split("|"))


@pytest.mark.parametrize(
    ("record", "morph"),
    [
        ("-ona|ps vt|ge see", "bound_root"),
        ("-ona|ps v.tr.", "bound_root"),
        ("ona-|ps Noun|ge eye", "bound_root"),
        ("-ona-|ps adj|ge red", "bound_root"),
        ("-ona|ps глагол|ge видеть", "bound_root"),
        ("-ona|ps v|ge PST", "suffix"),
        ("-ona|ps n|ge 3sg.poss", "suffix"),
        ("-ona|ps n|ge plural", "suffix"),
        ("-ona|ps v.sfx|ge again", "suffix"),
        ("-ona|ps v>n|ge one who", "suffix"),
        ("-ona|ps pron|ge my", "suffix"),
        ("-ona|ge again", "suffix"),
        ("=ona|ps adv|ge also", "enclitic"),
    ],
)
def test_a_hyphenated_headword_with_a_word_class_and_a_lexical_gloss_is_a_bound_root(record, morph, grammar):
    patr = "Rule Word -> X: <Word morph> = <X morph>.\n"
    analyzer = grammar(patr=patr, sfm=sfm(f"lx ja|ps pron|lx da|ps глагол|lx {record}"))
    assert {a.features["morph"] for a in analyzer.analyze("ona")} == {morph} and analyzer.warnings == []


def test_a_bound_root_takes_affixes_and_is_the_stem_of_an_underlying_form(grammar):
    analyzer = grammar(sfm=sfm("lx -ja|a -je|ps vi|ge come|lx ku-|ps v|ge INF|lx mti|ps n|lx kwa|u ku- -ja"))
    assert [glosses(analyzer.analyze(word)) for word in ("kuja", "kuje", "kwa")] == [{"ja+INF"}] * 3
    assert not analyzer.analyze("mtija") and sorted(analyzer.generate("ja+INF")) == ["kuja", "kuje", "kwa"]


@pytest.mark.parametrize(
    ("minor", "expected"),
    [
        ("mn lie", [("lie", "n", "fib"), ("lie", "v", "deceive"), ("lie", "v", "rest")]),
        ("mn lie1", [("lie", "v", "rest")]),
        ("mn lie2 2", [("lie", "v", "deceive")]),
        ("ge fib|mn lie", [("lie", "n", "fib")]),
        ("ge rested|mn lie1", [("lie", "v", "rested")]),
        ("ps adj|ge flat|mn lie1", [("lie", "adj", "flat")]),
        ("mn -go", [("togo", "v", "move")]),
        ("mn togo", [("togo", "v", "move")]),
        ("ps n|ge nap|mn lie1|mn -go", [("lay", "n", "nap")]),
        ("mn lie1|lx ly|ps v|se lay|ps n|ge song", [("lay", "n", "song")]),
    ],
)
def test_a_minor_entry_has_the_lemma_and_the_senses_of_its_main_entry(minor, expected, grammar):
    mains = "lx lie|hm 1|ps v|ge rest|lx lie|hm 2|sn 1|ps n|ge fib|sn 2|ps v|ge deceive"
    mains += "|lx -go|lc togo|ps v|ge move"
    analyzer = grammar(sfm=sfm(f"lx lay|{minor}|{mains}"))
    found = sorted((a.lemma, a.features["pos"], a.features["gloss"]) for a in analyzer.analyze("lay"))
    assert found == expected and analyzer.warnings == []


def test_each_underlying_form_of_a_toolbox_form_is_read(grammar):
    analyzer = grammar(sfm=sfm("lx leaves|u leaf -s|u leave -s|lx -s|ge PL"))
    assert glosses(analyzer.analyze("leaves")) == {"leaf+PL", "leave+PL"}


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("lx a|mn b", 2, "no entry has the headword in this \\mn"),
        ("lx a|de first\n\nlx b|ge second", 4, "read as more of the field before it"),
        ("lx a|ge first \\lx b", 2, "read as more of the field before it"),
        ("lx a|ge first|se|ge second", 3, "\\se is empty, so the entry is left out"),
        ("lx a|lc b|lc c", 3, "only the first \\lc of an entry is read"),
        ("lx a|sn 1|de first|sn 2|de second", 1, "senses with the same gloss and features"),
        ("lx a|lx -b|ps kata|ge read", 2, '"kata" is not known as a word class, so this is read as an affix'),
    ],
)
def test_what_a_toolbox_file_says_and_is_not_heeded_is_told_of(text, line, message, grammar):
    (warning,) = grammar(sfm=sfm(text)).warnings
    assert warning.origin.line == line and message in warning.cause


def test_a_manifest_names_other_markers(files):
    toml = 'files = ["g.db"]\ncolumns = { lex = "form", gn = "gloss", cl = "class", tn = "tone" }\n'
    text = "\\_sh v3.0 400 Own\n\n\\lex ba\n\\ge cow\n\\gn vaca\n\\tn H\n\\cl Noun\n"
    manifest, path, _ = files(toml=toml.replace('"]', '", "g.patr"]'), db=text, patr="Let Noun be [cat: n].")
    features = Analyzer.load(manifest).analyze("ba")[0].features
    assert features == {"lex": "ba", "gloss": "vaca", "tone": "H", "cat": "n", "morph": "stem"}
    with pytest.raises(GrammarError, match=re.escape('columns = { lex = "form" }')):
        Analyzer.load(path)
    path.write_text(text.replace("Noun", "Nuon"))
    with pytest.raises(GrammarError, match=re.escape('g.db:7:5: error: \\cl: no template is named "Nuon"')):
        Analyzer.load(manifest)


CONTENTS = {
    "a table": "Form;Gloss\nev;house\n",
    "a LIFT dictionary": (FORMATS / "lift" / "g.lift").read_text("utf-8"),
    "a Toolbox dictionary": (FORMATS / "toolbox" / "g.sfm").read_text("utf-8"),
    "a lexc file": (EXAMPLES / "english-tags" / "adjectives.lexc").read_text("utf-8"),
    "twolc rules": 'Alphabet a b a:b ;\nRules\n"r"\na:b <=> b _ ;\n',
    "a word grammar": (EXAMPLES / "turkish" / "nouns.patr").read_text("utf-8"),
    "a UniMorph table": "go\twent\tV;PST\ngo\tgoes\tV;PRS;3;SG\n",
}
OWN = {
    ".csv": "a table",
    ".lift": "a LIFT dictionary",
    ".sfm": "a Toolbox dictionary",
    ".lexc": "a lexc file",
}


@pytest.mark.parametrize("extension", [*OWN, ".lexicon", ".rules", ".lex", ".xml"])
@pytest.mark.parametrize("content", CONTENTS)
def test_a_file_with_the_wrong_extension_gets_a_message_that_names_its_format(
    content, extension, tmp_path, run
):
    (path := tmp_path / f"g{extension}").write_text(CONTENTS[content], "utf-8")
    err = run("analyze", "-g", path, "word")[2]
    assert err == "" if OWN.get(extension) == content else f"looks like {content}" in err


def test_a_table_named_as_a_lexicon_still_loads_as_it_did_but_with_a_warning(grammar):
    analyzer = grammar(lexicon="ev,house\nat,horse\n")
    assert analyzer.analyze("ev,house") and "looks like a table" in analyzer.warnings[0].cause
    assert grammar(lexicon=",\n;\nform\n1,000\n").warnings == []


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("g.csv", None, "an Excel workbook: end its name in .xlsx"),
        ("g.xlsx", b"form,gloss\n", "text: end its name in .csv"),
        ("g.xls", b"\xd0\xcf\x11\xe0\0\0", "an older Excel file"),
        ("g.ods", b"PK\x03\x04\0mimetypeapplication/vnd.oasis.opendocument.spreadsheet", "an OpenDocument"),
        ("g.db", b"SQLite format 3\0", "an SQLite database"),
        ("g.lexicon", gzip.compress(b"cat\n"), "compressed with gzip"),
    ],
    ids=["xlsx", "text", "xls", "ods", "sqlite", "gzip"],
)
def test_a_binary_file_is_named_for_what_it_is(name, data, message, tmp_path):
    if data is None:
        library("openpyxl").Workbook().save(tmp_path / name)
    else:
        (tmp_path / name).write_bytes(data)
    with pytest.raises(GrammarError, match=re.escape(message)):
        Analyzer.load(tmp_path / name)
