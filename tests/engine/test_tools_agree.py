"""Each tool gives the analyser's answers, on each kind of grammar, for a listed stem and for a guessed one.

Every grammar here has the noun *box* and its plural. Where the notation can guess, *wux* is inflected like
it.
"""

import gc
import json
import weakref
from typing import NamedTuple

import pytest
from support import json_lines

from morphbear import Analyzer

GUESS = "guess /[a-z]+x/ [cat: Stem]\n"
LEXICON = "box [cat: Stem]\ns = 0 [cat: Number, tag: PL]\n" + GUESS
PATR = "Rule Word -> Stem (Number).\n"
EPENTHESIS = "+ -> e / x _ s\n"
LEXC = "Multichar_Symbols +N +Pl\nLEXICON Root\nbox Noun ;\nLEXICON Noun\n+N:0 # ;\n+N+Pl:%^s # ;\n"
TWOLC = 'Alphabet b o x s e %^:0 %^:e ;\nRules\n"epenthesis"\n%^:e <=> x _ s ;\n'
REPLACE = "%{0} -> e || x _ s .o. %{0} -> 0"
KIMMO_ENTRIES = [
    ("0", "INITIAL", "Stem", ""),
    ("box", "NOUN", "After", "box"),
    ("+es", "NUMBER", "Last", "+PL"),
]


class Kind(NamedTuple):
    files: dict[str, str]
    singular: str
    plural: str
    """The glosses, with a place for the stem."""
    guesses: bool = False
    plural_form: str = "{0}es"


KINDS = {
    "native": Kind({"rules": EPENTHESIS, "patr": PATR, "lexicon": LEXICON}, "{}", "{}+PL", True),
    "native by morphemes": Kind(
        {"rules": EPENTHESIS, "patr": PATR, "lexicon": "box [cat: Stem]\ns [cat: Number]\n" + GUESS},
        "{}",
        "{}+s",
        True,
    ),
    "cascade": Kind(
        {
            "toml": 'files = ["g.patr", "g.lexicon"]\nlevels = ["g.rules", "g.2.rules"]',
            "rules": "0 -> E / x _ '+'/'+' s\n",
            "2.rules": "default E/e '+'/0\n",
            "patr": PATR,
            "lexicon": LEXICON,
        },
        "{}",
        "{}+PL",
        True,
    ),
    "lexc and twolc": Kind({"lexc": LEXC, "twol": TWOLC}, "{}+N", "{}+N+Pl"),
    "lexd": Kind(
        {
            "lexd": "PATTERNS\nNoun Number\nLEXICON Noun\nbox\nLEXICON Number\n<n>:\n<n><pl>:^s\n",
            "twol": TWOLC,
        },
        "{}<n>",
        "{}<n><pl>",
    ),
    "script": Kind(
        {
            "toml": 'files = ["g.foma"]',
            "foma": f"read lexc g.lexc\ndefine Lexicon;\nregex Lexicon .o. {REPLACE.format('^')};\n",
            "lexc": LEXC,
        },
        "{}+N",
        "{}+N+Pl",
    ),
    "script with no lexicon": Kind(
        {"foma": f'regex {{box}} "+N":0 ("+Pl":[%^ s]) .o. {REPLACE.format("^")};\n'}, "{}+N", "{}+N+Pl"
    ),
    "script under a native lexicon": Kind(
        {
            "toml": 'files = ["g.patr", "g.lexicon"]\nlevels = ["g.foma"]',
            "foma": f"regex {REPLACE.format('+')};\n",
            "patr": PATR,
            "lexicon": LEXICON,
        },
        "{}",
        "{}+PL",
        True,
    ),
    "PC-KIMMO": Kind(
        {
            "toml": 'files = ["g.rul", "g.lex"]',
            "rul": 'ALPHABET b o x e s +\nNULL 0\nANY @\nBOUNDARY #\nRULE "defaults" 1 7\n'
            "   b o x e s + @\n   b o x e s 0 @\n1: 1 1 1 1 1 1 1\nEND\n",
            "lex": "ALTERNATION Stem NOUN\nALTERNATION After NUMBER End\nALTERNATION Last End\n"
            "FIELDCODE lf U\nFIELDCODE lx L\nFIELDCODE alt A\nFIELDCODE gl G\nINCLUDE g.entries\nEND\n",
            "entries": "\\lf 0\n\\lx End\n\\alt #\n\n"
            + "".join(
                f"\\lf {form}\n\\lx {section}\n\\alt {following}\n" + f"\\gl {gloss}\n" * bool(gloss) + "\n"
                for form, section, following, gloss in KIMMO_ENTRIES
            ),
        },
        "{}",
        "{}+PL",
    ),
    "table": Kind(
        {
            "rules": EPENTHESIS,
            "patr": PATR,
            "csv": "form,lemma,cat,tag\nbox,,Stem,\ns,0,Number,PL\nguess /[a-z]+x/,,Stem,\n",
        },
        "{}",
        "{}+PL",
        True,
    ),
    "paradigms": Kind(
        {
            "paradigms": "lex_rule(pl, [base] -> [plural])\n"
            "paradigm(noun, N:[base], [pl] [N+es])\nbox:[base]\n"
        },
        "{}",
        "{}+pl",
    ),
    "inflection classes": Kind(
        {
            "rules": EPENTHESIS,
            "classes": "paradigm noun\n    [number: {sg pl}]\ninflection regular\n    0 [number: sg]\n"
            "    s [number: pl]\nlexeme box noun regular\n",
        },
        "{}+sg",
        "{}+pl",
    ),
    "rewriting": Kind(
        {
            "rules": EPENTHESIS,
            "crs": "meanings pl\nvariable X = /.*/\n{1} {} X -> X {0}\n{1} {pl} X -> X +s {0}\nword box 1\n",
        },
        "{}",
        "{}+pl",
    ),
    "copies": Kind(
        {
            "patr": PATR,
            "lexicon": "box [cat: Stem]\ncopy /.+/ of previous as a~ = 0 [cat: Number, tag: PL]\n"
            "guess /[b-z]+x/ [cat: Stem]\n",
        },
        "{}",
        "{}+PL",
        True,
        "{0}a{0}",
    ),
}


class Case(NamedTuple):
    grammar: str
    """Its files, with commas between them."""
    lemma: str
    glosses: dict[str, str]
    """That of each form."""
    guessed: bool

    @property
    def options(self):
        return [part for name in self.grammar.split(",") for part in ("-g", name)]

    def load(self):
        return Analyzer.load(*self.grammar.split(","))


def analyse(case, run):
    for record in json_lines(run("analyze", *case.options, "--format", "json", *case.glosses)[1]):
        found = [(a["gloss"], a["lemma"], a["guessed"]) for a in record["analyses"]]
        assert found == [(case.glosses[record["word"]], case.lemma, case.guessed)]
        assert "cut_short" not in record


def generate(case, run):
    analyzer = case.load()
    for word, gloss in case.glosses.items():
        found = analyzer.generate(gloss)
        assert (found, found.guessed, found.cut_short) == ([word], case.guessed, None)
        assert word in analyzer.generate(case.lemma, analyzer.analyze(word)[0].features)
        assert analyzer.explain_generation(gloss).forms == [word]


def generate_why(case, run):
    """The stem is there, so the blame must fall on the tag."""
    why = case.load().explain_generation(case.glosses[case.lemma] + "+Dual")
    assert not why.forms and why.reasons
    assert f'makes "{case.lemma}"' not in str(why)


def paradigm(case, run):
    found = case.load().paradigm(case.lemma)
    assert sorted((a.word, a.gloss) for a in found) == sorted(case.glosses.items())
    assert {(a.lemma, a.guessed) for a in found} == {(case.lemma, case.guessed)} and not found.cut_short


def explain(case, run):
    analyzer = case.load()
    for word, gloss in case.glosses.items():
        (analysis,) = analyzer.analyze(word)
        for explanation in (analyzer.explain(word), analyzer.explain(word, analysis.lexical)):
            assert [account.analysis.gloss for account in explanation.accounts] == [gloss]
            assert not explanation.misses


def diff(case, run):
    same = json_lines(run("diff", case.grammar, case.grammar, "--format", "json", *case.glosses)[1])
    assert [record["change"] for record in same] == ["same", "same"]
    with open("other.lexicon", "w") as other:
        other.write("other [cat: Word]\n")
    changes = json_lines(run("diff", case.grammar, "other.lexicon", "--format", "json", *case.glosses)[1])
    assert {c["word"]: (c["change"], [a["gloss"] for a in c["lost"]]) for c in changes} == {
        word: ("lost", [gloss]) for word, gloss in case.glosses.items()
    }


def coverage(case, run):
    report = json.loads(run("coverage", *case.options, "--format", "json", stdin=" ".join(case.glosses))[1])
    assert (report["tokens"]["known"], report["guessed"]["tokens"]) == ((0, 2) if case.guessed else (2, 0))


def stream(case, run):
    for word in case.glosses:
        unit = run("analyze", *case.options, "--format", "apertium", stdin=word)[1].strip()
        surface, *readings = unit.removeprefix("^").removesuffix("$").split("/")
        names = [reading.replace("\\", "").replace("<", "+").replace(">", "") for reading in readings]
        assert (surface, names) == (word, [case.glosses[word].replace("<", "+").replace(">", "")])


@pytest.mark.parametrize("tool", [analyse, generate, generate_why, paradigm, explain, diff, coverage, stream])
@pytest.mark.parametrize(
    ("name", "stem"),
    [(name, stem) for name, kind in KINDS.items() for stem in ("box", "wux")[: 1 + kind.guesses]],
)
def test_a_tool_agrees_with_the_analyser(name, stem, tool, files, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    kind = KINDS[name]
    paths = [path.name for path in files(**kind.files)]
    glosses = {stem: kind.singular.format(stem), kind.plural_form.format(stem): kind.plural.format(stem)}
    tool(Case("g.toml" if "toml" in kind.files else ",".join(paths), stem, glosses, stem == "wux"), run)


@pytest.mark.parametrize("name", KINDS)
def test_the_collector_frees_all_that_an_analyser_has_made(name, files):
    """The compiled entries and edges are hidden from it, so a cycle through one would never be freed."""
    kind = KINDS[name]
    paths = files(**kind.files)
    analyzer = Analyzer.load(*[path for path in paths if path.suffix == ".toml"] or paths)
    for word in ("box", kind.plural_form.format("box"), "boxs"):
        analyzer.analyze(word), analyzer.explain(word), analyzer.suggest(word)
    assert analyzer.paradigm("box") and analyzer.generate(kind.plural.format("box"))
    engine = analyzer._engine
    made = [weakref.ref(search) for search in engine.searches._every.values()]
    made += [weakref.ref(engine.grammar.trees), weakref.ref(engine.grammar.words)]
    del analyzer, engine
    # What an analyser saves is let go only once the analyser itself has been collected.
    gc.collect(), gc.collect()
    assert [ref() for ref in made] == [None] * len(made)


def test_a_lemma_is_that_of_the_first_analysis(english):
    words = ["buildings", "saw", "Axes", "leaves", "unlockable", "dog-walkers", "blorping", "bases", "found"]
    assert english.lemmatize_many(words) == [english.analyze(word)[0].lemma for word in words]
