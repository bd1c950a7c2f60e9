import pytest
from support import glosses

from morphbear import Analyzer, GrammarError

HEAD = "ALPHABET a e i t c sh +\nNULL 0\nANY @\nBOUNDARY #\nSUBSET V a e i\nSUBSET Front e i\n"
DEFAULTS = 'RULE "defaults" 1 8\n a e i t c sh + @\n a e i t c sh 0 @\n1: 1 1 1 1 1 1 1 1\n'
PALATAL = (
    'RULE "t:c <=> _ Front" 3 5\n t t V Front @\n c @ V Front @\n1: 2 3 1 1 1\n2. 0 0 0 1 0\n3: 2 3 1 0 1\n'
)
MAIN = "ALTERNATION Stem N\nALTERNATION After SUF\nFEATURES pl\n" + "".join(
    f"FIELDCODE {code} {kind}\n" for code, kind in zip(["lf", "lx", "alt", "fea", "gl"], "ULAFG", strict=True)
)
ENTRIES = (
    "\\lf 0\n\\lx INITIAL\n\\alt Stem\n\n"
    "\\lf shat\n\\lx N\n\\alt After\n\\gl hut % a note\n\\note ignored\n\n"
    "\\lf 0\n\\lx SUF\n\\alt #\n\\lf +a\n\\lx SUF\n\\alt #\n\\fea pl\n\\gl +PL\n"
)


def test_the_most_specific_column_is_chosen(grammar):
    analyzer = grammar(rul=HEAD + DEFAULTS + PALATAL)
    assert [analyzer.spell(form) for form in ("tati", "shte", "x")] == [["taci"], ["shce"], []]


def test_a_table_is_stepped_beside_bears_rules(grammar):
    assert grammar(rul=HEAD + DEFAULTS + PALATAL, rules="a -> e / _ #").spell("tatia") == ["tacie"]


def test_recognition_and_synthesis_with_a_declared_comment_character(files, tmp_path):
    (tmp_path / "entries.lex").write_text(ENTRIES)
    analyzer = Analyzer.load(
        *files(
            rul="COMMENT %\n" + HEAD + "% a note\n" + DEFAULTS,
            lex=MAIN + "INCLUDE ENTRIES.LEX % a note\nEND",
            grm="Let pl be <number> = PL % a note\nRule Word -> N (SUF) <Word number> = <SUF number>",
        )
    )
    (found,) = analyzer.analyze("shata")
    assert (found.lexical, found.gloss, found.features["number"]) == ("shat+a", "hut+PL", "PL")
    assert found.tree.bracketed() == "(Word (N shat) (SUF +a))"
    assert glosses(analyzer.analyze("shat")) == {"hut"}
    assert analyzer.generate("hut +PL") == analyzer.generate("hut+PL") == ["shata"]


@pytest.mark.parametrize(
    ("table", "line", "cause"),
    [
        ('RULE "r" 1 2\n a Frnt\n a @\n1: 1 1', 8, 'did you mean "Front"'),
        ('RULE "r" 2 2\n a @\n a @\n1: 1\n2: 1 1', 11, "2 states in row 1"),
        ('RULE "r" 1 2\n a @\n a @\n1: 1 2', 10, "no state 2"),
        ('RULE "r" 1 2\n a @\n a @\n1: 1 1 1', 10, "too many numbers"),
        ('RULE "r" 1 2\n a #\n a 0\n1: 1 1', 9, "BOUNDARY"),
    ],
)
def test_a_faulty_table_is_reported_at_its_place(grammar, table, line, cause):
    with pytest.raises(GrammarError) as error:
        grammar(rul=HEAD + table)
    assert error.value.origin.line == line
    assert cause in error.value.cause
