"""Lexicons in `.csv`, `.tsv` and `.xlsx` files."""

import csv
import io
import pickle
import random
import re
import sys
import zipfile
from functools import reduce
from threading import Event

import pytest
from support import glosses, lexicals, library

from morphbear import Analyzer, GrammarError, Limits
from morphbear.grammar import Recipe
from morphbear.web.files import ForbiddenError
from morphbear.web.wordtests import run_tests
from morphbear.web.workspace import Workspace

RULES = "add-e: + -> e / x _ s\n"
PATR = """Let Noun be [cat: stem, Gender: !m].
Rule {word} Word -> stem (suffix): <Word Gender> = <stem Gender> <Word means> = <stem gloss>.
"""
ROWS = [
    ["form", "lemma", "gloss", "class", "rules", "weight", "gender"],
    ["box", "", "a case, or crate", "Noun", "", "2.5", ""],
    ["tux", "tuxedo", "suit", "Noun", "-add-e", "", "f"],
    ["s", "0", "PL", "[cat: suffix]", "", "1", ""],
]
NATIVE = """box Noun [gloss: "a case, or crate"] @2.5
tux = tuxedo Noun [gloss: suit, Gender: f] -add-e
s = 0 [cat: suffix, gloss: PL] @1
"""


def text(rows=ROWS, separator=",", quote=lambda cell: "," in cell):
    return "".join(separator.join(f'"{c}"' if quote(c) else c for c in row) + "\n" for row in rows)


def answers(analyzer):
    found = [a for word in ("box", "boxes", "boxs", "tux", "tuxs", "tuxes") for a in analyzer.analyze(word)]
    return [(a.word, a.lemma, a.gloss, a.features, a.weight) for a in found], analyzer.generate("tuxedo+PL")


def save(path, **sheets):
    book = library("openpyxl").Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([cell if cell != "" else None for cell in row])
    book.save(path)
    return book


@pytest.fixture
def load(files, tmp_path):
    """load("g.csv", data) loads that lexicon with the rules and the word grammar."""

    def with_lexicon(name, data=None, **options):
        if data is not None:
            (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return Analyzer.load(*files(rules=RULES, patr=PATR), tmp_path / name, **options)

    return with_lexicon


SAVED = {
    "g.csv": text(),
    "semicolons.csv": text(separator=";", quote=lambda cell: False).replace("2.5", "2,5"),
    "g.tsv": text(separator="\t", quote=lambda cell: False),
    "tabs.csv": text(separator="\t"),
    "unicode.txt": text(separator="\t").replace("\n", "\r\n").encode("utf-16"),
    "mark.CSV": text().encode("utf-8-sig"),
    "title.csv": "sep=,\nWords; so far\nform,interview 3\n\n" + text(),
    "gaps.csv": text().replace("\n", "\n,,,,,,\n  \n"),
    "spaces.csv": text(separator=" , ", quote=lambda cell: True).replace("box", "\xa0box\u200b "),
    "capitals.csv": text([[name.upper() for name in ROWS[0]], *ROWS[1:]]),
    "reversed.csv": text([row[::-1] for row in ROWS]),
    "joined.csv": text(ROWS[:2]) + "# from the second notebook\n" + text([ROWS[0], *ROWS[2:]]),
    "short.csv": re.sub(",+\n", "\n", text()),
    "broken line.csv": text().replace("case, or", "case,\nor"),
    "autocorrected.csv": text().replace("Noun", "noun.", 1).replace("2.5", "２．５"),
    "hyphen.csv": text().replace("s,0,", "-s,,"),
}


@pytest.mark.parametrize("name", SAVED)
def test_a_table_means_what_the_same_lexicon_file_does_however_it_is_saved(name, load):
    analyzer, expected = load(name, SAVED[name]), answers(load("g.lexicon", NATIVE))
    assert [row[0] for row in expected[0]] == ["box", "boxes", "tux", "tuxs"]
    assert answers(analyzer) == expected and analyzer.warnings == []


def test_any_other_column_is_a_feature(grammar):
    table = 'Form,Noun class,agr.nbr,IPA,head,Note\nmtu,1,{sg pl},[m:tu],[cat: n],"says ""man"", 50%"\n'
    assert grammar(csv=table).analyze("mtu")[0].features == {
        "lex": "mtu",
        "noun_class": "1",
        "agr": {"nbr": ["pl", "sg"]},
        "ipa": "[m:tu]",
        "head": {"cat": "n"},
        "note": 'says "man", 50%',
    }


def test_a_quote_between_tabs_is_a_letter_unless_it_closes_its_cell(grammar):
    analyzer = grammar(tsv='form\tgloss\n"a\tone\nb"c\ttwo\n')
    assert [glosses(analyzer.analyze(word)) for word in ('"a', 'b"c')] == [{"one"}, {"two"}]


def test_hyphens_order_the_morphemes_where_there_is_no_word_grammar(grammar):
    analyzer = grammar(csv='form,gloss\nki-,SG\ntabu,book\n-ni,LOC\n"""-x""",dash\n')
    assert glosses(analyzer.analyze("kitabuni")) == {"tabu+SG+LOC"}
    assert analyzer.generate("tabu+SG+LOC") == ["kitabuni"] and lexicals(analyzer.analyze("-x")) == {"-x"}
    assert [word for word in ("tabuki", "nitabu", "ki", "tabutabu") if analyzer.analyze(word)] == []


def test_a_table_adds_words_to_the_bundled_english(files):
    assert lexicals(
        Analyzer.load("english", *files(csv="form,class\nblorp,Verb\n")).analyze("blorping", guess=False)
    )


def test_a_manifest_renames_and_ignores_columns_and_is_heeded_after_an_edit(files):
    manifest = 'files = ["g.csv"]\n[columns]\nword = "form"\nForm = "shape"\nNotes = false\n'
    path, _ = files(toml=manifest, csv="Word,form,notes\nev,short,#REF!\n")
    analyzer = Analyzer.load(path)
    assert analyzer.analyze("ev")[0].features == {"lex": "ev", "shape": "short"}
    edited = analyzer.edited({str(path): manifest.replace("shape", "size") + 'Note = "x"\n'})
    assert edited.analyze("ev")[0].features["size"] == "short"
    assert [w.cause for w in edited.warnings] == [
        'no lexicon has a column or field "Note"; did you mean "notes"?'
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("suit,Noun", "suit,Nuon", ':3:17: error: row 3, column D (class): no template is named "Nuon"; did'),
        ("-add-e", "-ad-e", 'row 3, column E (rules): no spelling rule is named "ad-e"'),
        ("-add-e", "add-e", 'row 3, column E (rules): "add-e" must be a rule\'s name after -'),
        ("-add-e", "#NAME?", "row 3, column E (rules): the spreadsheet has its error #NAME? here"),
        ("2.5", "NaN", 'row 2, column F (weight): a weight is a number such as 2.5, not "NaN"'),
        ("2.5", '"1,250"', 'row 2, column F (weight): "1,250" could be read in two ways'),
        ("suit,Noun", "suit,Noun [Gender: n]", "row 3, column G (gender): these features contradict"),
        ('crate",Noun,,2.5', 'crate\n",Noun,,x', ":3:9: error: row 2, column F (weight)"),
        ("suit,Noun,-add-e,,f", "suit, formal,Noun,-add-e,,f", "row 3, column H: this row has more cells"),
        ("suit", '"suit', "row 3, column C: this quotation does not end with its cell"),
        ("gender", "Gloss", 'row 1, column G (Gloss): column C is "gloss" too'),
        ("form", "word", 'no column is headed "form" (row 1 has word, lemma'),
        (text(), "", "this is empty"),
    ],
)
def test_an_error_names_the_row_and_the_column(old, new, message, load):
    with pytest.raises(GrammarError, match=re.escape(message)):
        load("g.csv", text().replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("box,", ",", "row 2, column A (form): there is no form, so the row is left out"),
        ("gender", "", "row 3, column G: this column has no name in the header"),
        (",f\n", ",M.\n", 'row 3, column G (gender): "M." is not the same as "m"'),
        (
            ",1,\n",
            ",1,\nSumme,,,,,3.5,\n",
            "row 5, column A (form): this row holds totals, so it is left out",
        ),
        (",1,\n", ",1,\nfox,,,,,3,\n", 'row 5, column D (class): "fox" has no class or category'),
        (text(ROWS[1:]), "", "row 1, column A (form): there are no entries"),
    ],
)
def test_what_is_left_out_or_doubtful_is_told_of(old, new, message, load):
    (warning,) = load("g.csv", text().replace(old, new)).warnings
    assert message in warning.cause


def test_explain_and_check_point_to_a_row(load):
    analyzer = load("g.csv", text() + "ing,0,,[cat: ending],,,\n")
    assert "tux (g.csv:3):  tux,tuxedo,suit,Noun,-add-e" in str(analyzer.explain("tuxes"))
    assert [(f.origin.line, '"ing"' in f.cause) for f in analyzer.check()] == [(5, True)]


def test_each_sheet_of_a_workbook_that_has_forms_is_read(load, tmp_path):
    stems = [["Stems"], [], ROWS[0], [*ROWS[1][:5], 2.5], ROWS[2]]
    endings = [["", *ROWS[0]], ["", "s", 0, "PL", "[cat: suffix]", "", 1]]
    save(
        tmp_path / "g.xlsx",
        About=[["Collected in 2019"]],
        Stems=stems,
        Endings=endings,
        Old=[["word", "gloss"]],
    )
    analyzer = load("g.xlsx")
    assert answers(analyzer) == answers(load("g.lexicon", NATIVE))
    assert [w.cause for w in analyzer.warnings] == ['the sheet "Old" has no column "form", so it is not read']
    assert "(Stems, row 5)" in str(analyzer.explain("tuxs"))
    save(tmp_path / "g.xlsx", Stems=stems, Endings=[ROWS[0], ["s", 0, "PL", "Suffix"]])
    with pytest.raises(
        GrammarError, match=re.escape('sheet "Endings", row 2, column D (class): no template')
    ):
        analyzer.edited()


def test_a_merged_cell_holds_for_each_of_its_rows(tmp_path):
    book = save(tmp_path / "g.xlsx", Words=[["form", "pos"], ["a", "noun"], [1986], ["c"]])
    book["Words"].merge_cells("B2:B3")
    book.save(tmp_path / "g.xlsx")
    analyzer = Analyzer.load(tmp_path / "g.xlsx")
    assert [analyzer.analyze(word)[0].features.get("pos") for word in ("a", "1986", "c")] == [
        "noun",
        "noun",
        None,
    ]


def test_a_formula_with_no_saved_value_is_not_read_as_empty(load, tmp_path):
    save(tmp_path / "g.xlsx", Words=[ROWS[0], ["box", "=A2"]])
    with pytest.raises(
        GrammarError, match=re.escape("row 2, column B (lemma): this formula has no saved value")
    ):
        load("g.xlsx")


def test_a_copy_of_an_analyser_needs_no_workbook_and_an_edit_is_read_again(load, tmp_path):
    path = tmp_path / "g.xlsx"
    save(path, Words=ROWS)
    analyzer = load("g.xlsx")
    assert analyzer.files[str(path)].split("\n")[2] == "\t".join(ROWS[2])
    save(path, Words=[*ROWS, ["fox", "", "", "Noun"]])
    assert lexicals(analyzer.edited().analyze("foxes")) == {"fox+s"}
    path.unlink()
    copy = pickle.loads(pickle.dumps(analyzer))
    assert answers(copy) == answers(analyzer) and not copy.analyze("foxes")


def test_the_workbench_shows_a_workbook_and_never_writes_it(files, tmp_path):
    path = tmp_path / "g.xlsx"
    save(path, Words=ROWS)
    (tmp_path / "test_g.words").write_text("boxes box+s\n")
    before = path.read_bytes()
    workspace = Workspace(Recipe(tuple(map(str, [*files(rules=RULES, patr=PATR), path]))))
    assert [file["label"] for file in workspace.files.listing() if file["read_only"]] == ["g.xlsx"]
    shown = workspace.files.read(str(path))
    assert shown["text"].split("\n")[0] == "\t".join(ROWS[0])
    with pytest.raises(ForbiddenError, match="spreadsheet program"):
        workspace.files.save(str(path), "form\n", shown["version"])
    assert path.read_bytes() == before
    (case,) = run_tests(workspace.revise({}), workspace.files.tests(), Event())["cases"]
    assert case["failure"] is None


def test_a_workbook_that_unpacks_to_too_much_is_refused(load, tmp_path):
    save(tmp_path / "g.xlsx", Words=[*ROWS, *[["a" * 3000]] * 100])
    with pytest.raises(GrammarError, match="too large"):
        load("g.xlsx", limits=Limits(line_length=5000))


def test_without_the_library_the_message_names_the_extra(load, tmp_path, monkeypatch):
    save(tmp_path / "g.xlsx", Words=ROWS)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(GrammarError, match=re.escape(".[xlsx]")):
        load("g.xlsx")


def test_a_damaged_workbook_gives_a_result_or_an_error_in_that_file(load, tmp_path):
    path, chance = tmp_path / "g.xlsx", random.Random(1)
    save(path, Words=ROWS)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    refused = []
    for _ in range(40):
        victim = chance.choice([name for name in parts if name.startswith("xl/")])
        at = chance.randrange(len(parts[victim]))
        with zipfile.ZipFile(path, "w") as archive:
            for name, data in parts.items():
                archive.writestr(
                    name, data[:at] + data[at + chance.choice((1, 9)) :] if name == victim else data
                )
        try:
            load("g.xlsx", path.read_bytes()[: chance.choice((None, None, None, 900))])
        except GrammarError as error:
            refused.append(error.origin.file)
    assert set(refused) == {str(path)}


def entries(analyzer, *words):
    return [a.features.get("gloss") for word in words for a in analyzer.analyze(word)]


@pytest.mark.parametrize(
    ("rows", "words", "expected"),
    [
        ('uno|"|n/dos|two|n/tres|"|n', "uno dos tres", ['"', "two", '"']),
        ('uno|"/dos|two|n/tres|"', "uno dos tres", ['"', "two", '"']),
        ('uno|"one|n/dos|two/tres|3"|n', "uno dos tres", ['"one', "two", '3"']),
        ('"a|one|n/b"|two|n', '"a b"', ["one", "two"]),
        ('uno|one|"/"|two|n', 'uno "', ["one", "two"]),
        ('uno|"|"/dos|"a|b"', "uno dos", ['"', '"a']),
        ("uno|“a|b”", "uno", ["“a"]),
    ],
)
def test_quotes_in_two_cells_between_tabs_are_letters(rows, words, expected, grammar):
    analyzer = grammar(tsv=f"form|gloss|pos/{rows}/".replace("|", "\t").replace("/", "\n"))
    assert entries(analyzer, *words.split()) == expected and analyzer.warnings == []


@pytest.mark.parametrize("dialect", ["excel", "excel-tab"])
@pytest.mark.parametrize("column", [0, 1, 2])
@pytest.mark.parametrize("cell", ['"', 'a "b"', "a\nb", "a, b\nc, d", "a\tb", "a\n", "\na\n", "a\n\nb\nc"])
def test_the_cells_that_excel_quotes_are_read_whole(dialect, column, cell, grammar):
    rows = [["form", "pos"], ["uno", "n"], ["dos", "n"]]
    for row, gloss in zip(rows, ["gloss", cell, cell], strict=True):
        row.insert(column, gloss)
    csv.writer(file := io.StringIO(), dialect).writerows(rows)
    analyzer = grammar(csv=file.getvalue())
    assert entries(analyzer, "uno", "dos") == [" ".join(cell.split())] * 2 and analyzer.warnings == []


def test_two_ditto_marks_between_commas_are_an_error(grammar):
    with pytest.raises(GrammarError, match="row 2, column B: this quotation does not end with its cell"):
        grammar(csv='form,gloss,pos\nuno,",n\ndos,two,n\ntres,",n\n')


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (
            'form,gloss\nuno,"one\ndos,two\ntres,3"\n',
            "row 2, column B (gloss): this quotation runs on to line 4",
        ),
        ('form\tgloss\tpos\nuno\t"one\ndos\t2"\n', "this quotation runs on to line 3"),
        ('form\n"uno\ndos"\n', "this quotation runs on to line 3"),
        (
            "dos,two\nel,the\nform,gloss\nuno,one\n",
            "above the header, so it is not read (as for 1 more rows)",
        ),
    ],
)
def test_lines_that_may_be_rows_and_are_not_read_as_rows_are_told_of(table, message, grammar):
    (warning,) = grammar(csv=table).warnings
    assert message in warning.cause


def test_a_second_header_is_never_an_entry(grammar):
    analyzer = grammar(csv="form,gloss\nuno,one\nForm,Gloss\nform,shape\n")
    assert entries(analyzer, "Form", "uno") == ["shape", "one"]
    with pytest.raises(
        GrammarError, match=r"row 3, column A \(form\): this repeats the header in another order"
    ):
        grammar(csv="form,gloss\nuno,one\ngloss,form\ntwo,dos\n")


def test_a_table_of_tests_keeps_the_rows_between_two_quotes(files, run):
    *grammar, table = files(
        lexicon="cat [cat: n]\n",
        patr="Reading NOUN NN Number=Sing is [cat: n]\n",
        tsv='"a\t"a\tN;SG\ncat\tcat\tN;SG\nb"\tb"\tN;SG\n',
    )
    out = run("test", "-g", grammar[0], "-g", grammar[1], table)[1]
    assert re.search(r"N;SG +3 +33.3%", out)


def rewrite(path, *changes):
    """Replace some bytes in each part of a workbook."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, reduce(lambda text, change: re.sub(*change, text), changes, data))


@pytest.mark.parametrize(("value", "is_calculated"), [(0, False), (0, True), (7, False)])
def test_the_zero_of_a_formula_is_no_value_in_a_workbook_that_was_never_calculated(
    value, is_calculated, tmp_path
):
    save(path := tmp_path / "g.xlsx", Words=[["form", "gloss"], ["uno", "=B3"], ["cero", 0]])
    rewrite(path, (rb"<v ?/>|<v></v>", b"<v>%d</v>" % value), *[(b'fullCalcOnLoad="1"', b"")] * is_calculated)
    if value or is_calculated:
        assert entries(Analyzer.load(path), "uno", "cero") == [str(value), "0"]
    else:
        with pytest.raises(GrammarError, match=r"row 2, column B \(gloss\): this formula has no saved value"):
            Analyzer.load(path)


@pytest.mark.parametrize(
    ("header", "merges", "features"),
    [
        (
            [["form", "gloss", "agr"], ["", "", "num", "per"]],
            "A1:A2 B1:B2 C1:D1",
            {"agr": {"num": "sg", "per": "3"}},
        ),
        ([["Word", "", "num", "per"], ["form", "gloss"]], "A1:B1 C1:C2 D1:D2", {"num": "sg", "per": "3"}),
        (
            [["form", "gloss", "", "per"], ["", "en", "num"], []],
            "A1:A3 B1:C1 D1:D3",
            {"num": "sg", "per": "3"},
        ),
    ],
)
def test_a_header_that_is_merged_over_several_rows_is_one_header(header, merges, features, tmp_path):
    book = save(path := tmp_path / "g.xlsx", Words=[*header, ["form", "shape", "sg", 3]])
    for cells in merges.split():
        book["Words"].merge_cells(cells)
    book.save(path)
    analyzer = Analyzer.load(path)
    assert [a.features for a in analyzer.analyze("form")] == [{"lex": "form", "gloss": "shape", **features}]
    assert analyzer.warnings == []


def test_a_heading_may_be_merged_over_any_columns(tmp_path):
    gap = [None] * 300
    book = save(
        tmp_path / "g.xlsx", Words=[["form", *gap, "agr"], [None, *gap, "num", "per"], ["a", *gap, "sg", 3]]
    )
    for cells in ("A1:A2", "KP1:XFD1"):
        book["Words"].merge_cells(cells)
    book.save(tmp_path / "g.xlsx")
    assert Analyzer.load(tmp_path / "g.xlsx").analyze("a")[0].features["agr"] == {"num": "sg", "per": "3"}


def test_a_strict_open_xml_workbook_is_read_as_an_ordinary_one(load, tmp_path):
    save(tmp_path / "g.xlsx", Words=ROWS)
    rewrite(
        tmp_path / "g.xlsx",
        (rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/", rb"purl.oclc.org/ooxml/\1/"),
        (b"<workbook ", b'<workbook conformance="strict" '),
    )
    assert answers(load("g.xlsx")) == answers(load("g.lexicon", NATIVE))


def test_a_sheet_of_rows_with_no_header_is_told_of_unless_the_manifest_ignores_it(files, tmp_path):
    save(tmp_path / "g.xlsx", Words=[["form"], ["uno"]], More=[["dos", "two"]], List=[["tres"], ["seis"]])
    assert [w.cause.split('"')[1] for w in Analyzer.load(tmp_path / "g.xlsx").warnings] == ["More", "List"]
    (manifest,) = files(toml='files = ["g.xlsx"]\ncolumns = { More = false, List = false }\n')
    assert Analyzer.load(manifest).warnings == []


def test_a_workbook_that_has_lost_a_sheet_is_refused(tmp_path):
    save(path := tmp_path / "g.xlsx", Words=[["form"], ["uno"]], More=[["form"], ["dos"]])
    rewrite(path, (rb"sheet2\.xml", b"sheet9.xml"))
    with pytest.raises(GrammarError, match="one of the sheets that it lists is missing"):
        Analyzer.load(path)
