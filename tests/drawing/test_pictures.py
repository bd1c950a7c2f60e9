"""Pictures in notebooks and from the command line."""

from xml.etree import ElementTree

import pytest
from frozendict import frozendict
from support import EXAMPLES

from morphbear.drawing.latex import escaped, matrix_latex
from morphbear.features import Dag

BEAR = EXAMPLES / "bear1986"
SHARED_VALUE = Dag(
    (frozendict(agr=1, subj=2), frozendict(nbr="sg"), frozendict(agr=1)),
)


def texts(markup):
    return [node.text for node in ElementTree.fromstring(markup.encode()).findall(".//{*}text")]


def groups(markup, attribute):
    found = ElementTree.fromstring(markup.encode()).findall(f".//{{*}}g[{attribute}]")
    return [list(group.itertext()) for group in found]


def test_a_shared_value_is_spelt_out_once_and_tagged_twice():
    drawn = SHARED_VALUE._repr_html_()
    assert texts(drawn) == ["agr", "1", "nbr", "sg", "subj", "agr", "1"]
    assert groups(drawn, "@class='tag'") == [["1"], ["1"]]
    latex = matrix_latex(SHARED_VALUE)
    assert (latex.count(r"\fbox{\scriptsize 1}"), latex.count("sg")) == (2, 1)


def test_equal_values_that_are_not_shared_have_no_tag():
    drawn = Dag.of({"a": {"n": "sg"}, "b": {"n": "sg"}})._repr_html_()
    assert texts(drawn) == ["a", "n", "sg", "b", "n", "sg"]


def test_a_disjunction_is_drawn_in_braces(bear):
    drawn = bear.analyze("swim")[0]._repr_html_()
    assert groups(drawn, "@class='disjunction'") == [["inf", "pers", "1", "2", "tense", "pres"], ["1", "2"]]


def test_a_tree_shows_every_node(bear):
    assert sorted(texts(bear.analyze("ashes")[0].tree._repr_html_())) == sorted(
        ["noun", "noun", "empty", "noun_stem", "ash", "suffix", "s"]
    )


def test_an_explanation_shows_the_pairs_and_the_rule_and_no_path(bear):
    drawn = bear.explain("boxs", lexical="box+s")._repr_html_()
    assert groups(drawn, "@data-column") == [["b", "b"], ["o", "o"], ["x", "x"], ["+", "0"], ["s", "s"]]
    assert {"+/0 is disallowed between x and s", "R1", "bear.rules:9"} <= set(texts(drawn))
    assert str(BEAR) not in drawn


@pytest.mark.parametrize("command", ["analyze", "explain"])
def test_the_svg_is_one_document_whatever_the_words_hold(run, command):
    words = ["spies", '</svg><script a="b">&]]>', "a\x01\uffffb", "", "a" * 1001]
    status, output, _ = run(command, "-g", BEAR, "--format", "svg", stdin="\n".join(words))
    assert status == 0
    assert {"spies", "spy+s", words[1], r"a\x01\uffffb", "no analysis"} <= set(texts(output))
    assert any(text.startswith("This is cut short") for text in texts(output))


def test_no_words_make_an_empty_picture(run):
    assert texts(run("analyze", "-g", BEAR, "--format", "svg")[1]) == []


def test_latex_has_a_matrix_for_each_analysis(run):
    status, output, _ = run("analyze", "-g", BEAR, "--format", "latex", "slamming", "50%")
    assert status == 0
    assert output == (
        "\\noindent\\textit{slamming}\\quad slam+ing\\quad slam+ing\n"
        "\\[\n"
        "\\left[\\begin{array}{ll}\n"
        "  \\mbox{cat} & \\mbox{\\itshape verb} \\\\\n"
        "  \\mbox{form} & \\left[\\begin{array}{ll}\n"
        "    \\mbox{tense} & \\mbox{\\itshape pres\\_part}\n"
        "  \\end{array}\\right] \\\\\n"
        "  \\mbox{word} & \\mbox{\\itshape slam}\n"
        "\\end{array}\\right]\n"
        "\\]\n\n"
        "\\noindent\\textit{50\\%}\\quad (no analysis)\n\n"
    )


def test_latex_escapes_every_special_character():
    assert escaped("#$%&_{}") == r"\#\$\%\&\_\{\}"
    assert escaped("\\^~") == r"\textbackslash{}\textasciicircum{}\textasciitilde{}"
    assert escaped("<n>|--") == r"\textless{}n\textgreater{}\textbar{}-{}-"


def test_a_hebrew_word_is_drawn_from_the_right_with_its_point_on_a_base(grammar):
    drawn = grammar(rules="point: + -> \u05b4 / ס _\n").explain("ס\u05b4ם", lexical="ס+ם")._repr_html_()
    assert groups(drawn, "@data-column") == [["ם", "ם"], ["+", "◌\u05b4"], ["ס", "ס"]]
    assert "+/◌\u05b4 is allowed between \u2067ס\u2069 and \u2067ם\u2069" in texts(drawn)
