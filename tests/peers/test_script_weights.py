"""A script's weights are those that hfst-xfst gives."""

import subprocess

import pytest
from hfst import lookup
from support import needs

from morphbear import Analyzer, GrammarError

LEXC = """Multichar_Symbols +N +V +Pl
LEXICON Root
ab Noun "weight: 2" ; ab Verb "weight: 0.5" ; cb Noun ; < [ b::3 | c ] a > Noun ;
LEXICON Noun
+N:0 # ; +N+Pl:a # "weight: 1" ;
LEXICON Verb
+V:0 # ;
"""
ATT = "0\t1\ta\tb\t1.5\n0\t1\ta\tc\t0.25\n0\t1\tb\tb\n1\t1\tb\tb\t1\n1\t2\n"
WORDS = "[ {ab} | {cb} | {aab}::1 | {ba} | {ca}::0.5 ]"
LEXICON = "read lexc w.lexc\ndefine L\n"
SCRIPTS = {
    "union": "regex [ a:b ]::2 | [ c:b ]::1 | b::-1 | [ a:b ]::3 ;",
    "star": "regex [ a | [ a:b ]::1.5 | [ c:b ]::0.25 ]* ;",
    "optional rule": f"regex {WORDS} .o. [ a (->) c::2 ] ;",
    "rules in turn": f"regex {WORDS} .o. [ a (->) [ c::2 | b::1 ] || _ b ] .o. [ c (->) 0::4 || .#. _ ] ;",
    "later context": f"regex {WORDS} .o. [ a (->) c::2 ] .o. [ b -> a::1 || c _ ] .o. ?^{{2,3}} ;",
    "lower context": f"regex {WORDS} .o. [ a (->) c::2 // [ .#. | c ] _ ] ;",
    "longest match": f"regex {WORDS} .o. [ a+ @-> c::2 ] ;",
    "insertion": f"regex {WORDS} .o. [ [..] (->) c::2 || b _ .#. ] ;",
    "inverted rule": f"regex {WORDS} .o. [ c (->) a::2 ].i ;",
    "cross product": "regex [ a::1 | b::2 ] .x. [ c::4 | {ab}::8 ] ;",
    "projection": f"regex [ {WORDS} .o. [ a (->) c::2 ] ].l ;",
    "intersection": f"regex [ {WORDS} & [ ?* a::2 ?* ] ] - {{ba}} ;",
    "reversal": f"regex {WORDS}.r ;",
    "priority union": "regex [ a:b ]::2 .P. [ a:c | c:b ]::1 ;",
    "lexicon": LEXICON + "regex L .o. [ a (->) c::2 ] ;",
    "lexicon in a union": LEXICON + "regex L | [ c:{ab} ]::1 ;",
    "filter": LEXICON + 'regex [ ?* [ "+N"::4 ?* | "+V" ] ] .o. L ;',
    "arcs": "read att w.att",
}
TRIED = [x + y + z for x in "abc" for y in ("", *"abc") for z in ("", *"abc") if y or not z]


def written(folder, script):
    for name, text in {"w.lexc": LEXC, "w.att": ATT, "g.xfst": script + "\n"}.items():
        (folder / name).write_text(text)
    return folder / "g.xfst"


@pytest.mark.parametrize("name", SCRIPTS)
def test_each_answer_has_the_weight_of_its_lightest_path(tmp_path, name):
    needs("hfst-xfst")
    analyzer = Analyzer.load(written(tmp_path, SCRIPTS[name]))
    build = "hfst-xfst -q -f openfst-tropical && hfst-invert g.hfst | hfst-fst2fst -w -o up.hfstol"
    commands = SCRIPTS[name] + "\nsave stack g.hfst\n"
    subprocess.run(
        build, input=commands, text=True, shell=True, cwd=tmp_path, check=True, capture_output=True
    )
    expected = lookup(tmp_path / "up.hfstol", TRIED)
    assert any(weight for weights in expected.values() for weight in weights.values())
    forms = {}
    for word in TRIED * 3:
        found = analyzer.analyze(word)
        assert {a.gloss: a.weight for a in reversed(found)} == expected[word], word
        assert [a.weight for a in found] == sorted(a.weight for a in found)
        for gloss, weight in expected[word].items():
            forms.setdefault(gloss, {})[word] = weight
    for gloss, weights in forms.items():
        in_order = [weights[form] for form in analyzer.generate(gloss) if form in weights]
        assert in_order == sorted(weights.values()), gloss


def test_the_lightest_spelling_comes_first(tmp_path):
    assert Analyzer.load(written(tmp_path, "regex a -> [ a::3 | b::2 | c::1 ] ;")).spell("a") == [*"cba"]


def test_a_weight_that_cannot_be_carried_is_refused_at_its_place(tmp_path):
    with pytest.raises(GrammarError, match=r"g\.xfst:1:14.*a weight here cannot be carried"):
        Analyzer.load(written(tmp_path, "regex [ a:b ]::1 & [ a:b | a:c ] ;"))
