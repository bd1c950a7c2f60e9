"""A checkout gives the answers of its build, and its Makefile is followed as make would follow it."""

import pickle
import shutil
import subprocess
import tomllib
from itertools import product

import hfst
import pytest
from support import EXAMPLES, glosses, needs

from morphbear import Analyzer, GrammarError
from morphbear.cli.apertium import StreamGenerator

TURKISH, NORWEGIAN = (EXAMPLES / "checkouts" / name for name in ("apertium-tur", "lang-nob"))


def lay_out(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, "utf-8")
    return folder


def append(path, text):
    path.write_text(path.read_text("utf-8") + text, "utf-8")


def copied(checkout, tmp_path):
    return shutil.copytree(checkout, tmp_path / checkout.name)


def make(folder, *targets):
    """automake and configure would add just this rule that matters."""
    needs("make", "hfst-twolc")
    text = (folder / "Makefile.am").read_text("utf-8")
    (folder / "Makefile").write_text(text.replace("@ap_include@", ".deps/.d: ; mkdir -p .deps"), "utf-8")
    subprocess.run(["make", *targets], cwd=folder, check=True, capture_output=True)
    return [folder / target for target in targets]


def assert_answers_as_built(analyzer, analyser, generator, words, requests):
    analysed = hfst.lookup(analyser, words)
    assert {word: glosses(analyzer.analyze(word)) for word in words} == {
        w: set(g) for w, g in analysed.items()
    }
    requests = [*requests, *(gloss for found in analysed.values() for gloss in found)]
    generated = hfst.lookup(generator, requests)
    assert {gloss: set(analyzer.generate(gloss)) for gloss in requests} == {
        r: set(f) for r, f in generated.items()
    }
    assert all({bool(found) for found in table.values()} == {True, False} for table in (analysed, generated))


def joined(*parts):
    return ["".join(choice) for choice in product(*(part.split(",") for part in parts))]


def test_an_apertium_checkout_gives_the_answers_of_its_build(tmp_path):
    built = make(copied(TURKISH, tmp_path), "tur.automorf.hfst", "tur.autogen.hfst")
    words = joined("ev,at,kâğıt,kağıt,herkes,herkez,meyve,meyva,Ankara", ",lar,ler,',’", ",da,de,ta,te")
    requests = joined("ev,kâğıt,meyve,herkes", "<n>", ",<pl>,<ND>", "<nom>,<loc>,<dat>")
    assert_answers_as_built(Analyzer.load(TURKISH), *built, words, requests)


GIELLALT_BUILD = r"""
(cd src/fst/morphology; cat root.lexc stems/nouns.lexc stems/more-nouns.lexc affixes/nouns.lexc) > all.lexc
cat all.lexc $SHARED | hfst-lexc -q -o lexicon
hfst-twolc -q src/fst/morphology/phonology.twolc | hfst-compose-intersect -1 lexicon -o raw
for name in inituppercase spellrelax; do hfst-regexp2fst -S src/fst/orthography/$name.regex -o $name; done
hfst-regexp2fst -S <<'END' | hfst-invert | hfst-fst2fst -w -o analyser
0 <- "+Sem/Veh" .o. 0 <- "+Sem/Build" .o. ~$"+Use/GC" .o. @"raw"
.o. %> -> 0 .o. %# -> 0 .o. @"inituppercase" .o. @"spellrelax" ;
END
hfst-regexp2fst -S <<'END' | hfst-fst2fst -w -o generator
0 (<-) "+Sem/Veh" .o. 0 (<-) "+Sem/Build" .o. ~$"+Use/GC" .o. ~$"+Err/Orth" .o. @"raw"
.o. %> -> 0 .o. %# -> 0 ;
END
"""
"""What giella-core's rules do with the filters that touch this language."""


SHARING = """GENERATED_LEXC_SRCS = generated_files/mul-$(GLANG)-symbols.lexc
if HAVE_SHARED_COMMON
generated_files/mul-$(GLANG)-%.lexc: $(gt_SHARED_common)/src/fst/stems/%.lexc
\tcp -f $< $@
else
generated_files/mul-$(GLANG)-%.lexc:
\techo "! none" > $@
endif
"""


@pytest.mark.parametrize("shared", ["", "../shared-mul/src/fst/stems/symbols.lexc"])
def test_a_giellalt_checkout_gives_the_answers_of_its_build(tmp_path, shared):
    needs("hfst-regexp2fst")
    folder = lay_out(copied(NORWEGIAN, tmp_path), {shared: "tak+N:tak Neuter ;\n"} if shared else {})
    append(folder / "configure.ac", "gt_USE_SHARED([common], [shared-mul], [giella-shared-mul])\n")
    append(folder / "src/fst/morphology/Makefile.am", SHARING)
    script = f"set -e -o pipefail; SHARED={shared}{GIELLALT_BUILD}"
    subprocess.run(["bash", "-c", script], cwd=folder, check=True, capture_output=True)
    words = joined(",hus,Hus", "båt,Båt,baat,hus,bakk,bakke,bak,back,tak", ",en,er,et,>en")
    stems = "båt+N,båt+N+Sem/Veh,båt+N+Sem/Build,bakke+N,bakke+N+Err/Orth,bakke+N+Use/GC"
    requests = joined(",hus+N+Cmp#,hus+N+Sem/Build+Cmp#", stems, "+Sg+Def,+Pl+Indef")
    analyzer = Analyzer.load(folder)
    assert_answers_as_built(analyzer, folder / "analyser", folder / "generator", words, requests)
    assert bool(analyzer.analyze("hustaket")) == (analyzer.warnings == []) == bool(shared)


@pytest.mark.parametrize("home", ["src/fst", "src/morphology"])
def test_an_older_giellalt_layout_with_a_script_and_no_makefile_is_read(tmp_path, home):
    rules = "src/fst/phonology.xfscript" if home == "src/fst" else "src/phonology/xyz-phon.xfscript"
    files = {
        f"{home}/root.lexc": "Multichar_Symbols +Pl %[%>%]\nLEXICON Root\nNouns ;\n%>:%[%>%] # ;",
        f"{home}/stems/nouns.lexc": "LEXICON Nouns\nfox Plural ;",
        f"{home}/affixes/nouns.lexc": "LEXICON Plural\n+Pl:%>s # ;",
        rules: "read regex [..] -> e || x %> _ s ;",
    }
    analyzer = Analyzer.load(lay_out(tmp_path, files))
    assert [glosses(analyzer.analyze(word)) for word in ("foxes", "foxs", ">")] == [{"fox+Pl"}, set(), {">"}]


LONG_CHAIN = {
    "Makefile.am": """@ap_include@
%.hfst: %.twol
\thfst-twolc -q $< -o $@
%.hfst: %.lexd
\tlexd $< | hfst-txt2fst -o $@
twoc.hfst: apertium-xyz.xyz.twoc
\thfst-twolc -q $< -o $@
late.hfst: late.xfst
\thfst-xfst -q -e "source $<" -e "save stack $@" -e quit < /dev/null
relax.hfst: apertium-xyz.xyz.spellrelax
\thfst-regexp2fst -S -o $@ < $<
xyz.gen.hfst: apertium-xyz.xyz.lexc twoc.hfst rules.hfst stress.hfst late.hfst
\thfst-lexc -q $< | hfst-invert | hfst-compose-intersect -1 - -2 twoc.hfst | hfst-invert -o kept.hfst
\thfst-compose-intersect kept.hfst rules.hfst | hfst-compose -2 stress.hfst | hfst-compose -2 late.hfst -o $@
xyz.autogen.hfst: xyz.gen.hfst
\thfst-fst2fst -w $< -o $@
xyz.automorf.hfst: xyz.gen.hfst relax.hfst
\thfst-compose $^ | hfst-invert | hfst-fst2fst -w -o $@
""",
    "apertium-xyz.xyz.lexc": """Multichar_Symbols %<v%> %<neg%> %[%+neg%] %{A%}
LEXICON Root
%[%+neg%]:na%> Stems ; Stems ;
LEXICON Stems
tak%<v%>:tak Ending ; kit%<v%>:kit Ending ;
LEXICON Ending
:%>%{A%} # ; %<neg%>:%>%{A%}n # ;
""",
    "apertium-xyz.xyz.twoc": """Alphabet %<v%> %<neg%> %[%+neg%]:0 ; Rules
"the prefix needs the tag" %[%+neg%]:0 => _ :* %<neg%> ;
"the tag needs the prefix" %<neg%> => %[%+neg%]: :* _ ;
""",
    "rules.twol": 'Alphabet a i k n t %{A%}:a %{A%}:i %>:0 ; Rules "harmony" %{A%}:i <=> i \\:a* _ ;',
    "stress.lexd": "PATTERNS\nC Stressed Any*\nLEXICON C\nk\nn\nt\nLEXICON Stressed\na:á\ni:í\n"
    "PATTERN Any\nC\n[a]\n[i]\n",
    "late.xfst": "regex t -> c || _ i ;\n",
    "apertium-xyz.xyz.spellrelax": "[ á (->) a ] .o. [ í (->) i ] ! the stress may be left off\n",
}


def test_a_chain_of_constraints_lexicons_rules_and_scripts_gives_the_answers_of_its_build(tmp_path, run):
    needs("lexd", "hfst-xfst")
    folder = lay_out(tmp_path, LONG_CHAIN)
    analyser, generator = make(folder, "xyz.automorf.hfst", "xyz.autogen.hfst")
    words = joined(",na,ná", "tak,ták,kit,kic,kíc", "a,i", ",n")
    assert_answers_as_built(Analyzer.load(folder), analyser, generator, words, ["tak<v><neg>", "kit"])
    text = "Nakicin TAKA, takan\n"
    streamed = run("analyze", "-g", folder, "--format", "apertium", stdin=text)[1]
    assert streamed == hfst.output("hfst-proc", analyser, text)


HEAD = "L=xyz\nB=apertium-$(L)\n@ap_include@\n"
ENDS = """$(L).automorf.hfst: .deps/LR.hfst
\thfst-invert $< | hfst-fst2fst -w -o $@
$(L).autogen.hfst: .deps/RL.hfst
\thfst-fst2fst -w $< -o $@
"""


def plan(run, folder):
    status, out, _ = run("adopt", "--print", folder)
    assert status == 0
    return tomllib.loads(out), [line[4:] for line in out.splitlines() if line.startswith("#   ")]


def apertium(tmp_path, makefile, *names):
    sources = dict.fromkeys(["apertium-xyz.xyz.lexc", "apertium-xyz.xyz.twol", *names], "")
    return lay_out(tmp_path, sources | {"Makefile.am": HEAD + makefile})


def test_recipes_are_followed_through_variables_side_files_and_redirections(tmp_path, run):
    makefile = """
PARTS := $(addprefix parts/,b.lexd a.lexd)
PARTS += $(wildcard more/*.lexd)
if WANT_DIALECT
PARTS += parts/dialect.lexd
endif
.deps/all.lexd: $(PARTS) | .deps/.d
\t@if [ ! -d .deps ]; then mkdir .deps; fi
\tcat $^ > $@
.deps/rules.hfst: $(B).$(L).twol
\t$(HFST_TWOLC) -R -o $@ < $< 2> .deps/log
.deps/LR.hfst: .deps/all.lexd .deps/rules.hfst
\tgrep -vE 'Dir/RL|Use/MT' $< > .deps/LR.lexd && lexd -U .deps/LR.lexd .deps/LR.att
\thfst-txt2fst .deps/LR.att | hfst-compose-intersect -1 - -2 `echo $(word 2,$^)` \\
\t  | hfst-minimise --output=$@ # | hfst-reverse
.deps/RL.hfst: .deps/all.lexd .deps/rules.hfst
\tgrep -v "Dir/LR\\|Var\\.1" $< | lexd -U | hfst-txt2fst | hfst-compose-intersect .deps/rules.hfst -1 - >$@
"""
    parts = ["parts/b.lexd", "parts/a.lexd", "more/c.lexd"]
    folder = apertium(tmp_path, makefile + ENDS, *parts, "parts/dialect.lexd")
    skip = {"analysis": ["Dir/RL", "Use/MT"], "generation": ["Dir/LR", "Var.1"]}
    chain = [{"files": parts, "skip": skip}, {"files": ["apertium-xyz.xyz.twol"]}]
    assert plan(run, folder) == ({"combining_marks": "separate", "resolve": True, "chain": chain}, [])


NETWORKS = {
    "a.lexc": "Multichar_Symbols %<n%> %<pl%> @P.A.x@ @R.A.x@\nLEXICON Root\ncat N ;\nox N ; ! Rare\n"
    "@P.A.x@fox N ;\nLEXICON N\n%<n%>:0 # ;\n%<n%>%<pl%>:%>s # ;\n@R.A.x@%<pl%>:@R.A.x@y # ;\n",
    "apertium-xyz.xyz.lexc": "Multichar_Symbols %<c%>\nLEXICON Root\n%<c%>:ne # ;\n0 # ;\n",
    "b.lexd": "PATTERNS\nN [<n>:] [<pl>:>s]?\nLEXICON N\nbox\n",
    "r.twol": 'Alphabet a b c f n o s t x y e %>:0 %>:e ; Rules "e" %>:e <=> x _ s ;',
    "two.regex": "{ca}:{ka}\n! a comment\n{ox}\n",
    "defs.xfst": "define Keep ?* ;\ndefine K c -> k ;\n",
    "uses.xfst": 'regex @"a.hfst" .o. %> -> 0 ;\n',
    "convert.pl": "#!/usr/bin/env perl\nuse strict;\nwhile (<>) {\n\ts/^c(.)t/k$1t/g ; # why\n\tprint;\n}\n",
}
PARTS = """
%.hfst: %.lexc
\thfst-lexc -q $< -o $@
.twol.hfst:
\thfst-twolc -q $< -o $@
.SUFFIXES: .twol .hfst
b.hfst: %.hfst: %.lexd
\tlexd $< | hfst-txt2fst -o $@
common.hfst: SKIPPED = Rare
common.hfst: a.lexc
\tgrep -v $(SKIPPED) $< | hfst-lexc -q -o $@
define spelt
$(1).words: $(1).hfst r.hfst
\thfst-compose-intersect $$^ -o $$@
endef
$(foreach name,a b common,$(eval $(call spelt,$(name))))
xyz.automorf.hfst: all.hfst
\thfst-invert $< | hfst-fst2fst -w -o $@
xyz.autogen.hfst: all.hfst
\thfst-fst2fst -w $< -o $@
all.hfst: a.words b.words common.words $(B).$(L).hfst
\t"""
RECIPES = {
    "union": "hfst-union a.words b.words -o $@",
    "union before rules": "hfst-disjunct -1 a.hfst -2 b.hfst | hfst-compose-intersect -2 r.hfst -o $@",
    "concatenation": "hfst-concatenate $(B).$(L).hfst a.words -o $@",
    "subtraction": "hfst-subtract -1 a.words -2 common.words -o $@",
    "intersection": "hfst-conjunct a.words common.words -o $@",
    "repetition": "hfst-repeat -f 1 -t 2 b.words | hfst-union -2 a.words -o $@",
    "lines of expressions": "hfst-regexp2fst -j two.regex | hfst-union -2 b.words -o $@",
    "projection": "hfst-project -p output b.words | hfst-union -2 a.words -o $@",
    "substitution": "hfst-substitute -f c -t k a.words -o $@",
    "sed": "sed -e 's/^\\(c\\)at/\\1ot/; /Rare/d' a.lexc | hfst-lexc -q"
    " | hfst-compose-intersect -2 r.hfst -o $@",
    "grep with a pattern": "grep -v '^o. N' a.lexc | hfst-lexc -q | hfst-compose-intersect -2 r.hfst -o $@",
    "perl": "perl convert.pl a.lexc | hfst-lexc -q | hfst-compose-intersect -2 r.hfst -o $@",
    "a printed script": """printf 'regex @"a.words" | @"b.words" ;\\nsave stack $@\\n' | hfst-xfst -q -p""",
    "a pushed network": "hfst-xfst -q -e 'source defs.xfst' -e 'push K' -e 'save stack k.hfst' -e quit"
    " </dev/null && hfst-compose -F a.words k.hfst -o $@",
    "a script that names a file": "printf '\\nsave stack $@\\n' | cat uses.xfst - | hfst-xfst -q -p",
}


@pytest.mark.parametrize("name", RECIPES)
def test_a_recipe_gives_the_answers_of_its_build_and_so_does_its_adoption(tmp_path, run, name):
    needs("lexd", "hfst-xfst", "perl")
    folder = lay_out(tmp_path, NETWORKS | {"Makefile.am": HEAD + PARTS + RECIPES[name] + "\n"})
    analyzer = Analyzer.load(folder)
    assert run("adopt", folder)[0] == 0
    built = make(folder, "xyz.automorf.hfst", "xyz.autogen.hfst")
    words = joined(",ne,box", "cat,kat,cot,ka,ox,fox,box", ",s,es,y")
    for each in (analyzer, pickle.loads(pickle.dumps(Analyzer.load(folder)))):
        assert_answers_as_built(each, *built, words, ["cat<pl>"])


@pytest.mark.parametrize(
    ("recipe", "step"),
    [
        ("python3 more.py a.lexc | hfst-lexc -o $@", "python3 more.py a.lexc"),
        ("cp a.lexc b.lexc; ./fix.sh b.lexc; hfst-lexc b.lexc -o $@", "./fix.sh b.lexc"),
        ("hfst-union a.words ../other/names.hfst -o $@", "../other/names.hfst, which has no source here"),
        ("grep -vw ox a.lexc | hfst-lexc -o $@", "grep -vw ox a.lexc"),
        ("sed 'y/a/b/' a.lexc | hfst-lexc -o $@", "sed y/a/b/ a.lexc"),
        ("cat $(shell ls *.lexc) | hfst-lexc -o $@", "`shell`, which has no source here"),
        ("for f in a.lexc; do cat $$f >> c.lexc; done; hfst-lexc c.lexc -o $@", "do cat $f"),
        ("hfst-regexp2fst two.regex | hfst-compose -1 a.words -o $@", "hfst-regexp2fst two.regex"),
        ("./build.sh", "./build.sh"),
    ],
)
def test_a_step_that_cannot_be_followed_is_refused_at_its_line(tmp_path, run, recipe, step):
    folder = lay_out(tmp_path, NETWORKS | {"Makefile.am": HEAD + PARTS + recipe + "\n"})
    with pytest.raises(GrammarError, match="cannot be followed") as raised:
        Analyzer.load(folder)
    assert step in raised.value.cause
    assert raised.value.origin.text == f"\t{recipe}"
    assert step in plan(run, folder)[1]


def test_with_no_makefile_a_rule_file_of_unknown_use_is_refused(tmp_path):
    folder = lay_out(copied(TURKISH, tmp_path), {"late.xfst": "regex a -> b ;"})
    (folder / "Makefile.am").unlink()
    with pytest.raises(GrammarError, match=r"late\.xfst"):
        Analyzer.load(folder)


@pytest.mark.parametrize(
    "recipe",
    [
        "foma -f apertium-xyz.xyz.foma",
        "foma -l defs.foma -e 'push G' -e 'save stack g.fst' -s",
        "foma -l defs.foma -e 'push G' -e 'invert net' -e 'save stack a.fst' -s\n"
        "\tzcat a.fst | hfst-fst2fst -t | hfst-fst2fst -w -o xyz.automorf.hfst",
        "foma -l defs.foma -e 'save defined d.bin' -s\n"
        "\tfoma -e 'load defined d.bin' -e 'push G' -e 'ss g.fst' -s",
    ],
)
def test_a_checkout_that_foma_builds_has_its_analyses_on_the_upper_side(tmp_path, recipe):
    defined = 'read lexc apertium-xyz.xyz.lexc\ndefine L ;\ndefine G L .o. "^" -> e ;\n'
    files = {
        "apertium-xyz.xyz.lexc": "Multichar_Symbols +Pl\nLEXICON Root\nfox+Pl:fox^s # ;",
        "defs.foma": defined,
        "apertium-xyz.xyz.foma": f"{defined}push G\nsave stack gen.fst\ninvert net\nsave stack ana.fst\n",
        "Makefile": f"all:\n\t{recipe}\n",
    }
    for grammar in (lay_out(tmp_path, files), tmp_path / "apertium-xyz.xyz.foma"):
        analyzer = Analyzer.load(grammar)
        assert (glosses(analyzer.analyze("foxes")), analyzer.generate("fox+Pl")) == ({"fox+Pl"}, ["foxes"])


def test_each_twolc_step_has_the_options_of_its_own_recipe(tmp_path, run):
    makefile = """
.deps/RL.hfst: $(B).$(L).lexc
\thfst-twolc -R $(B).$(L).twol -o one.hfst; hfst-twolc -D other.twol -o other.hfst
\thfst-lexc $< | hfst-compose-intersect -2 one.hfst | hfst-compose-intersect -2 other.hfst -o $@
.deps/LR.hfst: .deps/RL.hfst
\tcp $< $@
"""
    chain = plan(run, apertium(tmp_path, makefile + ENDS, "other.twol"))[0]["chain"]
    assert chain[1:] == [
        {"files": ["apertium-xyz.xyz.twol"], "resolve": True},
        {"files": ["other.twol"], "resolve_right": False},
    ]


def test_a_dangling_link_among_the_tests_spoils_no_analysis(tmp_path):
    (copied(TURKISH, tmp_path) / "tests" / "old.yaml").symlink_to("gone.yaml")
    assert glosses(Analyzer.load(tmp_path / TURKISH.name).analyze("evde")) == {"ev<n><loc>"}


def test_no_recipe_is_run(tmp_path):
    folder = copied(TURKISH, tmp_path)
    with (folder / "Makefile.am").open("a") as makefile:
        makefile.write("X := $(shell touch ran)\n.deps/.d:\n\ttouch ran\n")
    before = sorted(folder.rglob("*"))
    assert Analyzer.load(folder).analyze("evde")
    assert sorted(folder.rglob("*")) == before


@pytest.mark.parametrize("text", ["A = $(A) x\n$(A): b\n", "A := xx\n" + "A := $(A)$(A)\n" * 60])
def test_variables_that_expand_without_end_are_an_error(tmp_path, text):
    with pytest.raises(GrammarError, match=r"Makefile\.am.*without end"):
        Analyzer.load(apertium(tmp_path, text))


def test_rules_that_need_each_other_do_not_hang(tmp_path, run):
    makefile = ".deps/%: .deps/%.a .deps/%.b\n\tcat $^ > $@\n" + ENDS
    with pytest.raises(GrammarError, match=r"Makefile\.am"):
        Analyzer.load(apertium(tmp_path, makefile))


def test_with_no_makefile_the_files_are_taken_by_their_names(tmp_path):
    folder = copied(TURKISH, tmp_path)
    (folder / "Makefile.am").unlink()
    analyzer = Analyzer.load(folder)
    assert glosses(analyzer.analyze("kağıtta")) == {"kâğıt<n><loc>"}
    assert glosses(analyzer.analyze("meyva")) == {"meyve<n><nom>"}
    assert analyzer.generate("meyve<n><nom>") == ["meyve"]


DICTIONARY = """<dictionary><pardefs><pardef n="P"><e><i><prm/>s</i></e></pardef></pardefs>
<section id="main" type="standard">
<e v="uk"><p><l>grey</l><r>g</r></p></e><e v="us"><p><l>gray</l><r>g</r></p></e>
<e alt="old"><i>olde</i></e><e alt="new"><i>old</i></e><e><i>caf</i><par n="P" prm="é"/></e>
</section></dictionary>"""
LTTOOLBOX = {
    "apertium-xyz.xyz.metadix": DICTIONARY,
    "apertium-xyz.xyz.acx": '<analysis-chars><char value="é"><equiv-char value="e"/></char></analysis-chars>',
    "apertium-xyz.post-xyz.dix": '<dictionary><section id="main" type="standard">'
    '<e alt="loud"><p><l>s</l><r>z</r></p></e></section></dictionary>',
    **dict.fromkeys(["alt.xsl", "buscaPar.xsl", "principal.xsl"], "<xsl:stylesheet/>"),
    "Makefile.am": """BASE=apertium-xyz.xyz
.deps/xyz.metadix: $(BASE).metadix .deps/.d
\txsltproc --stringparam alt new alt.xsl $< >$@
.deps/xyz.dix: .deps/xyz.metadix
\txsltproc buscaPar.xsl $< | uniq >$$$$tmp && xsltproc $$$$tmp $< > $@ && rm $$$$tmp
\tapertium-validate-dictionary $@
.deps/us.dix: .deps/xyz.dix
\tcp $< $@
xyz.automorf.bin: .deps/xyz.dix
\tlt-comp lr $< $@ $(BASE).acx
xyz.autogen.bin: .deps/us.dix
\tlt-comp -v us rl $< $@ $(BASE).acx
xyz_UK.autogen.bin: .deps/xyz.dix
\tlt-comp -v uk rl $< $@
xyz.autopgen.bin: apertium-xyz.post-xyz.dix
\tlt-comp -a loud lr $< $@
""",
}


def test_a_dictionary_is_read_with_the_options_of_its_recipes_before_and_after_adopting(tmp_path, run):
    lay_out(tmp_path, LTTOOLBOX)
    for _ in range(2):
        analyzer = Analyzer.load(tmp_path)
        known = [word for word in ("grey", "gray", "old", "olde", "cafes") if analyzer.analyze(word)]
        assert (known, analyzer.warnings) == (["grey", "gray", "old", "cafes"], [])
        assert "".join(StreamGenerator(analyzer).line("^g$ ^cafés$")) == "gray caféz\n"
        run("adopt", tmp_path)


def test_with_no_makefile_a_dictionary_and_its_equivalents_are_taken_by_their_names(tmp_path):
    analyzer = Analyzer.load(lay_out(tmp_path, {n: text for n, text in LTTOOLBOX.items() if "xyz" in n}))
    assert (glosses(analyzer.analyze("cafes")), sorted(analyzer.generate("g"))) == (
        {"cafés"},
        ["gray", "grey"],
    )


@pytest.mark.parametrize(
    ("changed", "step"),
    [
        (
            {"Makefile.am": LTTOOLBOX["Makefile.am"].replace("cp $<", "python3 convert.py $<")},
            "python3 convert.py",
        ),
        ({"principal.xsl": "<xsl:if test=\"starts-with(@n, 'd:')\"/>"}, "xsltproc buscaPar.xsl"),
    ],
)
def test_a_dictionary_that_the_projects_own_program_rewrites_is_refused_until_adopted(
    changed, step, tmp_path, run
):
    with pytest.raises(GrammarError, match=step):
        Analyzer.load(lay_out(tmp_path, LTTOOLBOX | changed))
    run("adopt", tmp_path)
    assert glosses(Analyzer.load(tmp_path).analyze("grey")) == {"g"}


@pytest.mark.parametrize(("checkout", "count"), [(TURKISH, 9), (NORWEGIAN, 5)])
def test_the_projects_own_tests_are_found_and_run_with_no_warning(run, monkeypatch, checkout, count):
    monkeypatch.chdir(checkout)
    for arguments in ([], ["-g", checkout], [checkout]):
        assert run("test", *arguments) == (0, f"{count} passed, 0 failed\n", "")


def test_a_regression_test_fails_with_what_a_word_has_lost_or_gained(tmp_path, run):
    lexc = copied(TURKISH, tmp_path) / "apertium-tur.tur.lexc"
    lexc.write_text(lexc.read_text("utf-8").replace("at Noun", "var Noun"), "utf-8")
    status, out, _ = run("test", lexc.parent / "test" / "tests.json")
    assert status == 1
    assert "words-input.txt:2: FAILED Evde meyva var\n  var has gained var<n><nom>" in out
    assert "this gives #at, and not atlarda" in out


@pytest.mark.parametrize(("checkout", "word"), [(TURKISH, "meyva"), (NORWEGIAN, "Baaten")])
def test_adopt_writes_a_grammar_that_answers_alike_and_overwrites_none(tmp_path, run, checkout, word):
    folder = copied(checkout, tmp_path)
    assert run("adopt", folder)[0] == 0
    for makefile in folder.rglob("Makefile.am"):
        makefile.unlink()
    adopted = Analyzer.load(folder)
    assert adopted.warnings == []
    assert glosses(adopted.analyze(word)) == glosses(Analyzer.load(checkout).analyze(word)) != set()
    (folder / "grammar.toml").write_text("# corrected")
    assert run("adopt", folder)[0] == 2
    assert (folder / "grammar.toml").read_text() == "# corrected"


def test_a_pickled_checkout_generates_without_its_files(tmp_path):
    folder = copied(TURKISH, tmp_path)
    data = pickle.dumps(Analyzer.load(folder))
    shutil.rmtree(folder)
    assert pickle.loads(data).generate("ev<n><ND><loc>") == ["evde"]


def test_a_line_keeps_its_number_when_others_are_skipped(tmp_path):
    toml = 'chain = [{files = "g.lexc", skip = {analysis = ["RL"]}}]'
    folder = lay_out(tmp_path, {"grammar.toml": toml, "g.lexc": "LEXICON Root\na # ; ! RL\nb Gone ;\n"})
    assert [warning.origin.line for warning in Analyzer.load(folder).warnings] == [3]


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ('{files = "g.lexc", onyl = "analysis"}', 'did you mean "only"'),
        ('{files = "g.lexc", only = "LR"}', '"analysis" or "generation"'),
        ('{files = "g.lexc", skip = "Dir/LR"}', "a table such as"),
        ('{files = "g.lexc", sed = {"g.lexc" = ["s/(a+)+b/c/"]}}', "no repeated group"),
        ('{files = "g.lexc", notation = "lexx"}', 'no notation has the extension "lexx"'),
        ('{only = "analysis"}', 'either "files" or "regex"'),
        ('["g.lexc", "g.twol"]', "all in one notation"),
        ('"g.spellrelax"', 'name it with "notation"'),
        ("7", "a list of files"),
        ('"g.lexc", {regex = "a -> [ b"}', r"\]"),
    ],
)
def test_a_faulty_step_is_an_error_at_its_line(tmp_path, step, cause):
    files = {"g.lexc": "LEXICON Root\na # ;", "g.twol": "", "g.spellrelax": ""}
    with pytest.raises(GrammarError, match=cause) as raised:
        Analyzer.load(lay_out(tmp_path, files | {"grammar.toml": f"\nchain = [{step}]"}))
    assert (raised.value.origin.file, raised.value.origin.line) == (str(tmp_path / "grammar.toml"), 2)


def test_test_files_that_cannot_be_read_are_reported_and_the_others_run(tmp_path, run):
    folder = lay_out(copied(TURKISH, tmp_path), {"tests/empty.yaml": "", "tests/half.yaml": "Tests: ["})
    (folder / "tests" / "old.yaml").symlink_to("gone.yaml")
    status, out, err = run("test", folder)
    assert (status, out) == (2, "9 passed, 0 failed\n")
    assert all(f"{name}.yaml" in err for name in ("empty", "half", "old"))


def test_a_test_in_a_lexc_comment_may_have_a_comment_of_its_own(files, run):
    (lexc,) = files(
        lexc="LEXICON Root\ncat+Pl:cats # ;\n%!+CLB:%! # ;\n!!€ cats: cat+Pl   ! usual\n!!€ ! !+CLB ! a\n"
    )
    assert run("test", "-g", lexc, lexc)[:2] == (0, "2 passed, 0 failed\n")


def test_a_long_run_names_every_failure_but_explains_only_the_first(files, run):
    rows = "".join(f"    cat+N{number}: cats\n" for number in range(1001))
    lexc, yaml = files(lexc="LEXICON Root\ncat+Pl:cats # ;", yaml=f"Tests:\n  nouns:\n{rows}")
    out = run("test", "-g", lexc, yaml)[1]
    assert (out.count("gives nothing, and not cats"), out.count("cats is cats")) == (1001, 3)


def test_a_languages_own_rules_overrule_those_of_giella_core(tmp_path):
    files = {
        "src/fst/Makefile.am": """define own
.generated/$(1).%: .generated/$(1).tmp.% filters/hide.% morphology/more.compose.%
\t$$(PRINTF) "read regex @\\"filters/hide.$$*\\" .o. @\\"filters/remove-usage-tags.$$*\\" \\
\t.o. @\\"$$<\\" .o. @\\"morphology/more.compose.$$*\\" ;\\n$(2)save stack $$@\\n" | $$(XFST_TOOL)
endef
$(eval $(call own,analyser-gt-desc,invert net\\n))
$(eval $(call own,generator-gt-norm,))
include $(top_srcdir)/../giella-core/am-shared/src-fst-dir-include.am
""",
        "src/fst/filters/hide.regex": '0 <- "+CmpN/Sg" ;',
        "src/fst/morphology/more.xfscript": "regex E -> e ;",
        "src/fst/morphology/root.lexc": "Multichar_Symbols +N +Prop +Sem/Plc +Use/NG +CmpN/Sg +Der"
        " @U.Cap.Opt@\nLEXICON Root\nfox+CmpN/Sg+Use/NG+Sem/Plc+N:foxE # ;\nOslo+Sem/Plc+N+Prop:Oslo # ;\n"
        "@U.Cap.Opt@Oslo+Der:@U.Cap.Opt@Oslo%>sk # ;",
        "src/fst/orthography/downcase-derived_proper-strings.xfscript": 'regex O -> o || "@U.Cap.Opt@" _ ;',
    }
    analyzer = Analyzer.load(lay_out(tmp_path, files))
    assert [glosses(analyzer.analyze(word)) for word in ("foxe", "oslosk")] == [{"fox+N"}, {"Oslo+Der"}]
    assert "Oslo+N+Prop+Sem/Plc" in glosses(analyzer.analyze("Oslo"))
    assert [analyzer.generate(gloss) for gloss in ("fox+N", "fox+N+Sem/Plc")] == [["foxe"], ["foxe"]]
