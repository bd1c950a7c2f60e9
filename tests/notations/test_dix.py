"""lttoolbox's dictionaries. `peers/test_lttoolbox.py` compares their answers with `lt-proc`."""

import json
import pickle
import re
from base64 import urlsafe_b64encode
from hashlib import sha256

import pytest
from support import EXAMPLES, glosses

from morphbear import Analyzer, GrammarError, Limits

CATALAN = EXAMPLES / "catalan-dix"
NOUN = '<pardef n="N"><e><p><l/><r><s n="n"/></r></p></e><e><p><l>s</l><r><s n="pl"/></r></p></e></pardef>'


def dix(entries, paradigms=NOUN):
    """The entries begin on line 3."""
    return (
        '<dictionary><sdefs><sdef n="n"/><sdef n="pl"/></sdefs>\n'
        f'<pardefs>{paradigms}</pardefs><section id="main" type="standard">\n'
        f"{entries}\n</section></dictionary>"
    )


CAT = '<e><i>cat</i><par n="N"/></e>'


def test_a_capital_may_be_a_small_letter_but_not_the_reverse(grammar):
    analyzer = grammar(dix=dix(CAT + '<e><i>McCoy</i><par n="N"/></e>'))
    assert glosses(analyzer.analyze("cATs")) == {"cat<pl>"}
    assert glosses(analyzer.analyze("MCCOY")) == {"McCoy<n>"}
    assert analyzer.analyze("mccoy") == []


def test_a_requested_gloss_gives_its_capitals_to_the_form(grammar):
    analyzer = grammar(dix=dix(CAT + '<e><i>McCoy</i><par n="N"/></e>'))
    asked = ["cat<pl>", "Cat<pl>", "MCCOY<pl>", "mccoy<pl>"]
    assert [analyzer.generate(gloss) for gloss in asked] == [["cats"], ["Cats"], ["MCCOYS"], []]


def test_a_restricted_entry_serves_one_direction(grammar):
    entries = '<e r="LR"><p><l>kat</l><r>cat</r></p></e><e r="RL"><p><l><a/>cat</l><r>cat</r></p></e>'
    analyzer = grammar(dix=dix(entries))
    assert (glosses(analyzer.analyze("kat")), analyzer.analyze("cat")) == ({"cat"}, [])
    assert analyzer.generate("cat") == ["cat"]


def test_equivalents_do_not_hold_in_an_expression(grammar):
    equivalents = '<analysis-chars><char value="é"><equiv-char value="e"/></char></analysis-chars>'
    analyzer = grammar(dix=dix("<e><i>café</i></e><e><re>é[0-9]</re></e>"), acx=equivalents)
    assert [glosses(analyzer.analyze(word)) for word in ("CAFE", "é1", "e1")] == [{"café"}, {"é1"}, set()]
    assert analyzer.generate("café") == ["café"]


def test_a_paradigm_takes_a_text_or_a_tag_as_its_parameter(grammar):
    paradigm = '<pardef n="P"><e><p><l>i<prm/></l><r>a<prm/></r></p></e></pardef>'
    tagged = '<pardef n="T"><e><p><l/><r><s n="n"/><sa/></r></p></e></pardef>'
    entries = (
        '<e><i>s</i><par n="P" prm="ng"/></e><e><i>s</i><par n="P" prm="t"/></e><e><i>b</i><par n="P"/></e>'
        '<e><i>oats</i><par n="T" sa="pl"/></e><e><i>rye</i><par n="T"/></e>'
        '<e><i>r</i><par n="P__ng"/></e>'
    )
    analyzer = grammar(metadix=dix(entries, paradigm + tagged))
    expected = {
        "sing": "sang",
        "sit": "sat",
        "bi": "ba",
        "oats": "oats<n><pl>",
        "rye": "rye<n>",
        "ring": "rang",
    }
    assert {word: analyzer.analyze(word)[0].gloss for word in expected} == expected


def test_multiwords_with_one_stem_keep_their_own_endings_and_lines(grammar):
    entries = [f'<e><i>{a}</i><par n="N"/><ig><b/>{b}</ig></e>' for a, b in ("ax", "ay", "bz")]
    analyzer = grammar(dix=dix("\n".join(entries)))
    (analysis,) = analyzer.analyze("as y")
    assert (analysis.gloss, analysis.lemma, analysis.sources[-1]["line"]) == ("a<pl># y", "a y", 4)
    assert analyzer.analyze("as z") == analyzer.analyze("as") == []
    assert {form.word for form in analyzer.paradigm("a x")} == {"a x", "as x"}


def test_the_lighter_entry_comes_first(grammar):
    entries = '<e w="2"><p><l>a</l><r>x</r></p></e><e w="0.5"><p><l>a</l><r>y</r></p></e>'
    assert [(a.gloss, a.weight) for a in grammar(dix=dix(entries)).analyze("a")] == [("y", 0.5), ("x", 2)]


def test_explain_cites_the_entry_and_offers_no_other_letter_cases(grammar):
    analyzer = grammar(dix=dix(CAT))
    text = str(analyzer.explain("Cats", lexical="cats"))
    assert f"cat (g.dix:3):  {CAT}" in text and "cAts" not in text
    assert text.endswith("The rules spell cats as: cats")
    assert "g.dix:3" in str(analyzer.explain("catz"))


def test_coverage_proposes_a_whole_entry_like_those_of_its_class(files, run):
    stems = ("cat", "dog", "hen", "pig", "Ann", "Tom")
    (path,) = files(dix=dix("\n".join(f'<e lm="{s}"><i>{s}</i><par n="N"/></e>' for s in stems)))
    report = run("coverage", "-g", path, "--format", "json", stdin="cats dog cow cows Tims Tim")[1]
    for stem in ("cow", "Tim"):
        assert json.dumps(f'<e lm="{stem}"><i>{stem}</i><par n="N"/></e>') in report


def test_check_finds_only_the_paradigm_that_nothing_names(grammar):
    spare = '<pardef n="spare"><e><i>x</i></e></pardef><pardef n="G"><e r="RL"><i>x</i></e></pardef>'
    (finding,) = grammar(dix=dix(CAT + '<e><i>a</i><par n="G"/></e>', NOUN + spare)).check()
    assert (finding.origin.line, finding.cause) == (2, 'the paradigm "spare" is never used')


def test_an_edit_and_a_pickle_keep_both_directions(files):
    (path,) = files(dix=dix(CAT))
    edited = Analyzer.load(path).edited({str(path): dix(CAT.replace("cat", "dog"))})
    copy = pickle.loads(pickle.dumps(edited))
    assert (glosses(copy.analyze("dogs")), copy.generate("dog<pl>")) == ({"dog<pl>"}, ["dogs"])


def test_an_entry_that_is_never_chosen_may_name_what_is_not_defined(grammar):
    entries = CAT + '<e i="yes"><i>a<s n="x"/></i></e><e alt="old"><par n="gone"/></e>'
    assert glosses(grammar(dix=dix(entries)).analyze("cat")) == {"cat<n>"}


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ('<e><i>a</i><par n="V"/></e>', 'no <pardef> above is named "V"'),
        ('<e><i>a<s n="pll"/></i></e>', 'declares the tag "pll"; did you mean "pl"?'),
        ("<e><i>a</e>", "not well-formed XML: mismatched tag"),
        ("<e>a<i>b</i></e>", 'the text "a" in this entry must be inside'),
        ("<e><p><r>a</r><l>a</l></p></e>", "one <l> and then one <r>"),
        ("<e><l>a</l></e>", "<l> cannot stand inside <e>"),
        ("<e><par/></e>", 'needs the attribute "n"'),
        ('<e><par n="N" prm2="a"/></e>', '"prm2" is not read'),
        ('<e w="heavy"><i>a</i></e>', "must be a number"),
        ('<e w="nan"><i>a</i></e>', "a weight must lie between"),
        ("<e><re>a-b</re></e>", r"for the sign itself, write \-"),
        (r"<e><re>\d</re></e>", r'"\d" means nothing'),
        ("<e><re>[z-a]</re></e>", "runs backwards"),
        ("<e><re>(a</re></e>", "ends too soon"),
        (f"<e><re>{'(' * 500}a{')' * 500}</re></e>", "nested too deeply"),
        (f"<e><re>{'(' * 40}a{')+' * 40}</re></e>", "too large when written out"),
        (f"<e>{'<i>a</i>' * 500}</e>", "too many paradigms and pairs"),
        ('</section><section id="b" type="final">', "the type of a section is one of"),
    ],
    ids=lambda text: text[:30],
)
def test_a_mistake_is_refused_at_its_line(entry, cause, grammar):
    with pytest.raises(GrammarError, match=re.escape(cause)) as error:
        grammar(dix=dix(entry))
    assert error.value.origin.line == 3


def test_an_entity_cannot_read_another_file(grammar, tmp_path):
    (tmp_path / "other.txt").write_text("words")
    with pytest.raises(GrammarError, match="are not expanded"):
        grammar(dix='<!DOCTYPE dictionary [<!ENTITY x SYSTEM "other.txt">]>' + dix("<e><i>&x;</i></e>"))
    (tmp_path / "other.dtd").write_text('<!ENTITY x "words">')
    with pytest.raises(GrammarError, match="are not expanded"):
        grammar(dix='<!DOCTYPE dictionary SYSTEM "other.dtd">' + dix("<e><i>&x;</i></e>"))


def test_paradigms_that_double_each_other_meet_a_limit(grammar):
    doubling = (f'<pardef n="P{n + 1}"><e><par n="P{n}"/><par n="P{n}"/></e></pardef>' for n in range(40))
    text = dix('<e><i>a</i><par n="P40"/></e>', NOUN.replace('"N"', '"P0"') + "".join(doubling))
    with pytest.raises(GrammarError, match="--limit expansion=N"):
        grammar(Limits(expansion=50), dix=text)


def test_a_post_generator_that_feeds_itself_is_stopped(tmp_path, run):
    (tmp_path / "post.dix").write_text(dix("<e><p><l>a</l><r>aaa</r></p></e>"))
    (tmp_path / "g.dix").write_text(dix(CAT))
    (tmp_path / "grammar.toml").write_text('files = ["g.dix"]\npost_generator = "post.dix"')
    _, out, err = run("generate", "-g", tmp_path, "--format", "apertium", "^cat<pl>$")
    assert out == "cats\n" and "cut short" in err


def test_a_stream_of_analyses_is_generated_around_its_blanks(run):
    stream = "[<p>]^De<pr>$[<b>] ^el<det>$ ^gat<n><m><pl>$ ^*Pau$ ^gos<n>$ \\^ [a\nb]^@x<n>$\n"
    out = run("generate", "-g", CATALAN, "--format", "apertium", stdin=stream)[1]
    assert out == "[<p>]Del[<b>]  gats *Pau #gos \\^ [a\nb]\\@x\n"


def test_a_lexc_grammar_may_have_a_post_generator(tmp_path, run):
    (tmp_path / "g.lexc").write_text("LEXICON Root\nel%<det%>:~el # ;\nos%<n%>:os # ;\n")
    (tmp_path / "grammar.toml").write_text(f"files = ['g.lexc']\npost_generator = '{CATALAN / 'post.dix'}'")
    assert run("generate", "-g", tmp_path, "--format", "apertium", "^el<det>$ ^Os<n>$")[1] == "l'Os\n"


def test_a_corpus_is_tested_with_compounds_if_its_mode_builds_them(tmp_path, run):
    forms = "".join(
        f'<e><p><l/><r><s n="n"/><s n="compound-{side}"/></r></p></e>' for side in ("only-L", "R")
    )
    text = dix(CAT, f'<pardef n="N">{forms}</pardef>')
    key = urlsafe_b64encode(sha256(b"cat catcat").digest())[:12].decode()
    (tmp_path / "test").mkdir()
    for name, content in {
        "apertium-x.x.dix": text.replace(
            "<sdefs>", '<sdefs><sdef n="compound-only-L"/><sdef n="compound-R"/>'
        ),
        "modes.xml": '<modes><mode name="x-morph"><pipeline>'
        '<program name="lt-proc -w -e"/></pipeline></mode></modes>',
        "test/tests.json": '{"a": {"input": "a.txt", "mode": "x-morph"}}',
        "test/a.txt": "cat catcat",
        "test/a-morph-expected.txt": f"[{key}#0] ^cat/cat<n>$ ^catcat/cat<n>+cat<n>$\n[/{key}]",
    }.items():
        (tmp_path / name).write_text(content)
    status, out, err = run("test", tmp_path)
    assert (status, out) == (0, "1 passed, 0 failed\n") and "compounds = true" in err
