"""xfst and foma scripts give what foma gives."""

import json
import pickle
import random
import subprocess
from collections import Counter

import foma
import pytest
from deep_cascade import Language
from support import glosses, json_lines, needs, shared

from morphbear import Analyzer, GrammarError

GRAMMARS = {
    **dict.fromkeys(["foma-english", "finnish-ot-prosody"], 1),
    **dict.fromkeys(["giella-cor", "giella-crk", "giella-gup", "morphobr-verbs", "thamizhi-guesser"], 10),
    **dict.fromkeys(["hixkaryana-ot", "lingala", "thamizhi-nouns", "trmorph"], 30),
}
"""Each with how many of its words are passed for one that is taken."""


@pytest.mark.parametrize("name", GRAMMARS)
def test_a_real_grammar_has_fomas_analyses_and_generates_their_words(name):
    folder = shared("data", "xfst", name)
    entry = (folder / "SOURCE.txt").read_text("utf-8").partition("Entry: ")[2].split()[0]
    analyzer = Analyzer.load(folder / entry)
    cases = json_lines((folder / "expected.jsonl").read_text("utf-8"))[:: GRAMMARS[name]]
    for case in cases:
        assert glosses(analyzer.analyze(case["word"])) == {a["gloss"] for a in case["analyses"]}, case["word"]
    for case in [case for case in cases if case["analyses"]][:5]:
        assert case["word"] in analyzer.generate(case["analyses"][0]["gloss"])
    derivation = analyzer.explain(case["word"]).accounts[0].derivation
    assert derivation[-1].form == case["word"]


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_random_expressions_agree_in_both_directions(tmp_path, first):
    needs("foma")
    tally = Counter()
    assert [own for seed in range(first, first + 50) for own in foma.compare(tmp_path, seed, tally)] == []
    assert tally["expressions"] > 40 and tally["words with answers"] > 300


def test_two_hundred_rules_are_fomas_rules_one_after_another(tmp_path):
    needs("foma")
    language = Language()
    analyzer, asked = Analyzer.load(language.write(tmp_path)), language.glosses(10, 2)
    words = language.words(asked, tmp_path)
    assert [list(analyzer.generate(gloss)) for gloss in asked] == [[word] for word in words]
    found = [(gloss, word) for word in words for gloss in glosses(analyzer.analyze(word))]
    assert set(zip(asked, words, strict=True)) <= set(found)
    assert language.words([gloss for gloss, _ in found], tmp_path) == [word for _, word in found]


def test_a_cascade_with_many_far_contexts_is_read_from_the_start(tmp_path, monkeypatch):
    """From the end, the 200 rules give the same answers in three times the time."""
    needs("foma")
    monkeypatch.setattr("morphbear.relations.lookup.backwards", lambda _: pytest.fail("read from the end"))
    language = Language()
    analyzer, (gloss,) = Analyzer.load(language.write(tmp_path)), language.glosses(1, 2)
    (word,) = language.words([gloss], tmp_path)
    assert gloss in glosses(analyzer.analyze(word))


FILES = {
    "n.lexc": """Multichar_Symbols +N +Pl +Neg unused GUESS @P.Neg.On@ @R.Neg.On@ @D.Neg@ @U.C.a@ @U.C.b@
        Definitions Digit = 1 | 2 ;
        LEXICON Root
        Stem ; @P.Neg.On@+Neg:@P.Neg.On@un Stem ;
        LEXICON Stem
        cat N ; fox N ; @R.Neg.On@used N ; @D.Neg@ox:@D.Neg@oks N ; @U.C.a@fly Class ;
        < Digit+ > N ; GUESS N ;
        LEXICON Class
        @U.C.a@ N ; @U.C.b@:@U.C.b@x N ;
        LEXICON N
        +N:0 # ; +N+Pl:%^s # ;
    """,
    "v.lexc": "Multichar_Symbols +V\nLEXICON Root\nfox+V:fox # ;\ngo+V:went # ;\n",
    "words.txt": "cat\nox\n",
    "pairs.txt": "g o +V\nw e n t\n\nc a t\n",
    "rule.regex": "a -> b || c _ ;\n",
    "inner.xfst": "define Inner x -> k s ;\n",
    "net.att": "0\t1\tc\tk\n1\t2\ta\t@0@\n2\t3\tt\tt\n3\n",
}
RULES = 'define E [..] -> e || [x | s] _ %^ s ;\ndefine Y y -> i e || _ %^ ;\ndefine Clean "^" -> 0 ;\n'
NOUNS = f"{RULES}read lexc n.lexc\ndefine N ;\n"
SPELT = "N .o. E .o. Y .o. Clean"
SCRIPTS = {
    "a lexicon alone": "read lexc n.lexc",
    "flags that rules see": f"{NOUNS}regex {SPELT} ;",
    "flags as epsilon": f"{NOUNS}set flag-is-epsilon ON\nregex {SPELT} ;",
    "flags eliminated first": f"{RULES}read lexc n.lexc\neliminate flags\ndefine N ;\nregex {SPELT} ;",
    "flags eliminated last": f"{NOUNS}regex {SPELT} ;\neliminate flags",
    "one flag eliminated": f"{NOUNS}regex {SPELT} ;\neliminate flag Neg",
    "the suffix .f": f"{NOUNS}regex N.f .o. E .o. Clean ;",
    "a filter above": f'{NOUNS}regex ~$"+Pl" .o. {SPELT} ;',
    "a rule above": f'{NOUNS}regex [[0 <- "+N"] .o. {SPELT}] ;',
    "exceptions first": f'{NOUNS}regex [{{ox}} "+N" "+Pl"]:{{oxen}} .P. [N.f .o. E .o. Clean] ;',
    "two lexicons": f"{NOUNS}read lexc v.lexc\ndefine V ;\nregex [N | V] .o. E .o. Clean ;",
    "a union of cascades": f"{NOUNS}read lexc v.lexc\ndefine V ;\nregex [{SPELT}] | [V .o. x -> k] ;",
    "a guesser": f"{RULES}define G [c | a | o | x]+ ;\nread lexc n.lexc\nsubstitute defined G for GUESS\n"
    f"define N ;\nregex {SPELT} ;",
    "a substituted symbol": f"{NOUNS}regex {SPELT} ;\nsubstitute symbol k for c",
    "compose net": f"{RULES}push Clean\npush E\nread lexc n.lexc\ncompose net",
    "turn stack": f"{RULES}read lexc n.lexc\npush E\npush Clean\nturn stack\ncompose net",
    "union net": "read lexc v.lexc\nread text words.txt\nunion net",
    "concatenate net": "regex s ;\nread text words.txt\nconcatenate net",
    "intersect net": "read text words.txt\nregex $a ;\nintersect net",
    "crossproduct net": "regex {fox} ;\nregex {cat} ;\ncrossproduct net",
    "invert net": "read lexc v.lexc\ninvert net",
    "reverse net": "regex {tac} | {xo}:{sko} ;\nreverse net",
    "a reversal keeps the alignment": "regex [[{t}:{xo}]/s].r | [[{tac}:{o}]/s].r ;",
    "negate net": "read text words.txt\nnegate net",
    "lower-side net": "read lexc v.lexc\nlower-side net",
    "upper-side net": "read lexc v.lexc\nupper-side net",
    "one-plus net": "regex c | a | t:s ;\none-plus net",
    "ignore net": "regex s ;\nregex {cat} ;\nignore net",
    "complete net": "regex {cat} ;\ncomplete net",
    "pop and rotate": "regex {cat} ;\nregex {ox} ;\nregex {fox} ;\nrotate stack\npop stack",
    "clear stack": "regex {cat} ;\nclear stack\nregex {ox} ;\nminimize net\nprint size\necho done",
    "short commands": "def A {cat} ;\nB = {ox} ;\nre A | B ;\ninv",
    "a name used again": "define A {cat} ;\ndefine A A s ;\nregex A ;",
    "undefine": "define cat {ox} ;\nundefine cat\nregex cat ;",
    "source": "source inner.xfst\nregex Inner ;",
    "@txt": 'regex @txt"words.txt" (s) ;',
    "@stxt": 'regex @stxt"pairs.txt" ;',
    "@re": 'regex @re"rule.regex" ;',
    "read spaced-text": "read spaced-text pairs.txt",
    "read att": "read att net.att",
    "functions": "define F(X, Y) [X -> Y || _ .#.] ;\ndefine G(X) F(X, z) ;\nregex G(s | t) ;",
    "_eq": "regex _eq([%< [{cat} | {ox}] %>]^2, %<, %>) .o. [%< | %>] -> 0 ;",
    "signs of logic": "regex [{cat} ∪ {ox} ∪ {fox}] ∩ ¬$f ∘ [ε ∪ Σ*] ;",
    "comments": "# one\n! two\nregex {cat} # three ;\n | {ox} ! four\n | %# ;",
    "escapes": 'regex "\\u0063" a t | %o "x" | %0 | {f} o x ;',
    "a restriction that names the edge": "regex t => \\x _ , _ .#. ;",
    "combining marks": "regex {cat} | {ca\u0301t}:{ox} ;",
    "anything around a rule": "regex [{cat} | {ox}] .o. [?* [c (->) k] ?*] .o. [?* [t -> s | t] ?*]"
    " .o. [?* [x -> s] ?*] .o. [?* [a (->) o || .#. _] ?*] ;",
    "a comma after a context": "regex a -> o || _ t , c -> k , x -> s || o _ ;",
    "flags that compare features": 'regex ["@P.F.x@" c | o] ["@P.G.x@" a | "@P.G.y@" x] "@E.F.G@" (t) ;',
    "a network saved and loaded": 'regex {cat} ;\nsave stack a.fst\nclear stack\nregex @"a.fst" | {ox} ;',
    "saved definitions": "define A {ox} ;\nsave defined a.bin\nundefine A\nload defined a.bin\nregex A ;",
    "printed words": "regex {cat} | {fox} ;\nprint words > words.txt\nclear stack\nread text words.txt",
    "optimality": "regex [{cat} | {ox}] .o. [t | x] (->) s .O. ~$t .O. ~$s ;",
}
WORDS = (  # noqa: SIM905
    "cat cats fox foxs foxes fox^s flies fly flyx unused uncat uncats used oks okses unoks oxen ox went "
    "12 12s kt kat kats fok foks caz cbt catcat oxox catox tac cast cas os coax coaxes 0 ca\u0301t"
).split()
UPPERS = ["cat", "ox", "fox", "cat+N+Pl", "fox+N+Pl", "+Negused+N", "used+N", "ox+N+Pl", "go+V", "fly+N+Pl"]


@pytest.mark.parametrize("name", SCRIPTS)
def test_a_script_means_what_it_does_to_foma(tmp_path, name):
    needs("foma")
    for file, text in {**FILES, "g.foma": SCRIPTS[name] + "\n"}.items():
        (tmp_path / file).write_text(text, "utf-8")
    analyzer = Analyzer.load(tmp_path / "g.foma")
    questions = [*(("up", word) for word in WORDS), *(("down", upper) for upper in UPPERS)]
    theirs = [set(own) - {"???"} for own in foma.answers(tmp_path, SCRIPTS[name], questions)]
    ours = [glosses(analyzer.analyze(word)) for word in WORDS] + [set(analyzer.generate(u)) for u in UPPERS]
    assert any(theirs)
    assert dict(zip(questions, ours, strict=True)) == dict(zip(questions, theirs, strict=True))
    for word in WORDS[::6]:
        explanation = analyzer.explain(word)
        assert len(explanation.accounts) == len(analyzer.analyze(word))
        assert explanation.accounts or explanation.reasons
        json.dumps(explanation.to_json())
    assert all(finding.severity == "warning" for finding in analyzer.check())


def test_a_long_spell_relaxing_cascade_is_within_the_limits(files, run):
    rules = " .o. ".join(f"[?* [{accented} (->) e] ?*]" for accented in "éèêëēėęěáàâä")
    lexc, regex = files(lexc="LEXICON Root\ncafé+N:café # ;", regex=f"{rules} ;")
    assert run("analyze", "-g", lexc, "-g", regex, "--format", "apertium", "cafe")[1] == "^cafe/café+N$\n"


def test_the_words_that_an_xfst_script_tries_are_no_commands(grammar):
    analyzer = grammar(xfst="regex {cat}:{ox} ;\napply down\nfox\ncat\nEND;\ninvert net\n")
    assert glosses(analyzer.analyze("cat")) == {"ox"}


def hfst_answers(folder, expression, direction, words):
    asking = "".join(f"echo --\napply {direction} {word}\n" for word in words)
    script = f"regex {expression} ;\n{asking}"
    done = subprocess.run(["hfst-xfst", "-q", "-p"], input=script, cwd=folder, text=True, capture_output=True)
    return [set(own.split()) - {"???"} for own in done.stdout.split("--")[1:]]


def parallel_rules(rng):
    """Of the kinds in which foma has a known bug."""

    def string():
        return " ".join(rng.choices("abc", k=rng.randint(1, 2)))

    def context():
        return rng.choice(["", f" || {string()} _", f" || _ {string()}"])

    if arrow := rng.choice(["@->", "@>", ""]):
        return " ,, ".join(f"{string()} {arrow} {new}{context()}" for new in ("x", "y z", "w"))
    return f"{rng.choice('abc')} -> {string()} x ,, [..] -> h || {rng.choice('abc')} _"


def test_parallel_rules_that_compete_or_insert_have_hfsts_answers(tmp_path, grammar):
    needs("hfst-xfst")
    for seed in range(25):
        expression = parallel_rules(rng := random.Random(seed))
        words = sorted({"".join(rng.choices("abc", k=rng.randint(1, 5))) for _ in range(12)})
        analyzer = grammar(foma=f"regex {expression} ;")
        ours = [set(analyzer.generate(word)) for word in words]
        assert ours == hfst_answers(tmp_path, expression, "down", words), expression


@pytest.mark.parametrize("rule", ["a <- b || a _", "a <- b // a _", "a <- b || _ a", "a (<-) [..] || b _ b"])
def test_in_hfsts_dialect_an_upward_rule_has_hfsts_answers(tmp_path, rule):
    needs("hfst-xfst")
    (tmp_path / "grammar.toml").write_text(f'chain = [{{regex = "{rule}", dialect = "hfst"}}]')
    analyzer, words = Analyzer.load(tmp_path), ["abb", "bba", "bbb", "abba"]
    assert [glosses(analyzer.analyze(word)) for word in words] == hfst_answers(tmp_path, rule, "up", words)


def test_an_upward_insertion_which_foma_cannot_read_is_hfsts(grammar):
    assert glosses(grammar(foma="regex e <- [..] || k _ t ;").analyze("akta")) == {"aketa"}


def test_a_file_that_a_script_writes_is_not_read_from_the_disk(tmp_path):
    (tmp_path / "list.txt").write_text("old\n")
    (tmp_path / "g.foma").write_text("regex a+ ;\nprint words > list.txt\nread text list.txt\n")
    with pytest.raises(GrammarError, match=r"g\.foma:3:.*written by .*g\.foma:2"):
        Analyzer.load(tmp_path / "g.foma")


@pytest.mark.parametrize(
    "files",
    [
        {"parts/nouns.foma": 'regex {cat} "+Pl":s ;\nsave stack ../nouns.fst\n'},
        {
            "n.foma": 'define N {cat} "+Pl":s ;',
            "Makefile": "nouns.fst: n.foma\n\tfoma -l $< -e 'push N' -e 'ss $@' -s",
        },
    ],
)
def test_a_compiled_part_is_read_from_the_script_that_builds_it(tmp_path, files):
    for name, text in {**files, "all.foma": 'regex @"nouns.fst" | {and} ;', "nouns.fst": "stale"}.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    stored = pickle.dumps(Analyzer.load(tmp_path / "all.foma"))
    for name in files:
        (tmp_path / name).unlink()
    assert glosses(pickle.loads(stored).analyze("cats")) == {"cat+Pl"}
    with pytest.raises(GrammarError, match="no script or Makefile here builds it"):
        Analyzer.load(tmp_path / "all.foma")


def test_parts_that_are_built_from_each_other_are_refused(tmp_path):
    for name, other in ("ab", "ba"):
        (tmp_path / f"{name}.foma").write_text(f'regex @"{other}.fst" x ;\nsave stack {name}.fst\n')
    with pytest.raises(GrammarError, match="built from itself"):
        Analyzer.load(tmp_path / "a.foma")


def test_a_script_that_only_defines_networks_runs_the_one_that_is_named(tmp_path):
    (tmp_path / "g.foma").write_text('define Lex {cat} "+Pl":s ;\ndefine Grammar Lex .o. c -> k ;\n')
    with pytest.raises(GrammarError, match=r"--network.*Likely ones: Grammar\n"):
        Analyzer.load(tmp_path / "g.foma")
    for name, word in {"Grammar": "kats", "Lex": "cats"}.items():
        (tmp_path / "grammar.toml").write_text(f'files = ["g.foma"]\nnetwork = "{name}"')
        assert glosses(Analyzer.load(tmp_path).analyze(word)) == {"cat+Pl"}
    (tmp_path / "grammar.toml").write_text('files = ["g.foma"]\nnetwork = "Gramar"')
    with pytest.raises(GrammarError, match='did you mean "Grammar"'):
        Analyzer.load(tmp_path)


def test_a_flag_names_the_network_to_run(files, run):
    (script,) = files(foma='define Lex {cat} "+Pl":s ;\ndefine Grammar Lex .o. c -> k ;\n')
    assert run("generate", "-g", script, "--network", "Grammar", "cat+Pl")[1] == "cat+Pl\tkats\n"
