"""Scripts that are long, deep or far-sighted give foma's answers within the usual limits."""

import gc
import random

import foma
import pytest
from support import glosses, json_lines, needs, shared

from morphbear import Analyzer, GrammarError, Limits
from morphbear.explaining.work import without_collections
from morphbear.relations import lookup
from morphbear.relations.transducer import State
from morphbear.support.memory import Memory

MANY = range(600)
CHAINS = {
    "minus": ("regex ?* " + " ".join(f"- {{w{n}}}" for n in MANY) + " ;", "a", "w599"),
    "and": ("regex ?* " + " ".join(f"& ~{{w{n}}}" for n in MANY) + " ;", "a", "w0"),
    "minus and and": ("regex ?* " + " ".join(f"- {{w{n}}} & ~{{v{n}}}" for n in MANY) + " ;", "a", "v300"),
    "minus on pairs": (
        "regex [a:b | c:d]* " + " ".join(f"- [a:b]^{n % 9 + 2}" for n in MANY) + " ;",
        "b",
        "bb",
    ),
    "priority union": (
        "regex " + " .P. ".join(f"{{w{n // 2}}}:{{v{n}}}" for n in MANY) + " ;",
        "v598",
        "v599",
    ),
    "defined unions": (
        "define A x ;\n" + "".join(f"define A A | {{w{n}}} ;\n" for n in MANY) + "regex A ;",
        "w0",
        "w600",
    ),
    "defined concatenations": (
        "define A x ;\n" + "define A A a ;\n" * 600 + "regex A ;",
        "x" + "a" * 600,
        "xa",
    ),
    "a long string": ("regex [{" + "a" * 1200 + "} | b] c ;", "bc", "ac"),
}


@pytest.mark.parametrize("name", CHAINS)
def test_a_chain_of_one_operator_may_have_any_length(grammar, name):
    script, accepted, refused = CHAINS[name]
    analyzer = grammar(foma=script)
    assert analyzer.analyze(accepted) and not analyzer.analyze(refused)


def test_definitions_that_nest_too_deeply_are_refused_where_they_pass_the_limit(grammar):
    with pytest.raises(GrammarError, match=r"foma:\d+:\d+.*nests too deeply.*--limit nesting"):
        grammar(foma="define A a ;\n" + "define A [A b]* ;\n" * 600 + "regex A ;")


def test_a_union_of_forty_cascades_has_fomas_analyses():
    folder = shared("data", "checkouts", "hunmorph-verbs")
    analyzer = Analyzer.load(folder / "enhuige.foma")
    for case in json_lines((folder / "expected.jsonl").read_text("utf-8"))[::40]:
        wanted = {analysis["gloss"] for analysis in case["analyses"]}
        assert glosses(analyzer.analyze(case["word"])) == wanted
        assert all(case["word"] in analyzer.generate(gloss) for gloss in wanted)


def far_sighted(rules):
    """Each rule rotates the vowels of a word that has its tag, so the vowels do not show which applied."""
    tags = [f'"+T{n}"' for n in range(rules)]
    lexicon = f"[{{pate}} | {{kita}} | {{teki}}] [{' | '.join(tags)}]"
    rotations = [f"[a -> e , e -> i , i -> a || _ ?* {tag}]" for tag in tags]
    spellings = [f"[{tag} -> {'mnl'[n % 3]}]" for n, tag in enumerate(tags)]
    return f"regex {' .o. '.join([lexicon, *rotations, *spellings])} ;"


def test_forty_rules_may_each_wait_for_the_end_of_the_word(grammar):
    analyzer = grammar(foma=far_sighted(40))
    assert glosses(analyzer.analyze("petin")) == {f"pate+T{n}" for n in range(1, 40, 3)}
    assert not analyzer.analyze("paten")


@pytest.mark.parametrize("candidates", [0, 40])
def test_analysis_by_synthesis_has_fomas_answers(tmp_path, monkeypatch, candidates):
    """With no candidates allowed one by one, all are synthesised as a lattice."""
    needs("foma")
    monkeypatch.setattr(lookup, "MANY_ARCHIPHONEME_RULES", 0)
    monkeypatch.setattr(lookup, "_FEW_CANDIDATES", candidates)
    answered = 0
    for seed in range(40):
        writer = foma.Writer(rng := random.Random(seed))
        far = [
            rng.choice(["{0} -> {1} ", "{0} -> 0 ", "[..] -> {1} "]).format(writer.letter(), writer.letter())
            + rng.choice(
                ["|| _ {0} ?* {1}", "// {0} ?* {1} _", "|| .#. \\{0}* _ {1}", "|| {0} _ ~${1} .#."]
            ).format(writer.letter(), writer.letter())
            for _ in range(3)
        ]
        flags = '["@U.F.a@" | "@U.F.b@" c]' * (seed % 4 == 0)
        stems = " | ".join(f"{writer.word()} {writer.word()}" for _ in range(6))
        pinned = [f"[{rule} ,, {foma.PIN}]" for rule in far]
        text = f'regex [{flags} [{stems}]^{{1,2}} {flags} .o. {" .o. ".join(pinned)}] | [a b c "+T"]^2 ;'
        (path := tmp_path / "g.foma").write_text(text)
        analyzer = Analyzer.load(path)
        uppers = [stem.replace(" ", "").replace('"', "") for stem in stems.split(" | ")]
        spelt = foma.answers(tmp_path, text, [("down", upper) for upper in uppers])
        words = sorted({word for forms in spelt for word in forms if word and word != "???"} | set(uppers))
        for word, theirs in zip(words, foma.answers(tmp_path, text, [("up", w) for w in words]), strict=True):
            assert glosses(analyzer.analyze(word)) == set(theirs) - {"???"}, (text, word)
            answered += theirs != ["???"]
    assert answered > 150


def test_the_states_of_a_script_count_towards_the_one_cache_limit(tmp_path):
    (path := tmp_path / "g.foma").write_text(far_sighted(3))
    roomy, tight = Analyzer.load(path), Analyzer.load(path, limits=Limits(cache=20))
    for word in ["petim", "katen", "tikal", "pate"] * 3:
        assert glosses(tight.analyze(word)) == glosses(roomy.analyze(word))
    assert roomy._engine.memory.size > 100


def test_the_states_of_a_script_are_freed_without_the_cycle_collector(tmp_path):
    (path := tmp_path / "g.foma").write_text(far_sighted(3))
    analyzer = Analyzer.load(path)
    analyzer.analyze_many(["petim", "katen", "tikal", "pate"])
    with without_collections():
        before = sum(isinstance(thing, State) for thing in gc.get_objects())
        made = sum(
            len(each.states) for each in analyzer._grammar.rules.script.relation._transducers.transducers
        )
        analyzer._grammar.rules.start_afresh(Memory())
        assert before - sum(isinstance(thing, State) for thing in gc.get_objects()) > made / 2 > 50


def test_reading_a_word_from_its_end_gives_fomas_answers(tmp_path, monkeypatch):
    needs("foma")
    monkeypatch.setattr(lookup, "_MANY_WAITING", -1000)
    answered = 0
    for seed in range(20):
        writer = foma.Writer(rng := random.Random(seed), pinned=True)
        strings = [writer.word().replace(" ", "").replace('"', "") for _ in range(8)]
        stems, endings = strings[:4], strings[4:]
        (tmp_path / "g.lexc").write_text(
            "Multichar_Symbols +T\nLEXICON Root\n"
            + "".join(f"{stem} More ;\n" for stem in stems)
            + "LEXICON More\n# ;\n"
            + "".join(f"{number}:{ending} # ;\n" for number, ending in enumerate(endings, 1))
        )
        rules = f"[{writer.letter()} -> 0 || _ {writer.letter()} ,, {foma.PIN}] .o. {writer.rule()}"
        text = f"read lexc g.lexc\ndefine L ;\nregex L .o. {rules} ;"
        (tmp_path / "g.foma").write_text(text)
        spelt = foma.answers(tmp_path, text, [("down", stem + rng.choice("1234")) for stem in stems]) or []
        words = sorted({word for forms in spelt for word in forms[:3] if word and "?" not in word})
        analyzer = Analyzer.load(tmp_path / "g.foma")
        for word, theirs in zip(words, foma.answers(tmp_path, text, [("up", w) for w in words]), strict=True):
            assert glosses(analyzer.analyze(word)) == set(theirs) - {"???"}, (text, word)
            answered += theirs != ["???"]
    assert answered > 40


def test_two_hundred_rules_that_delete_analyse_and_generate_the_projects_own_examples(tmp_path):
    folder = shared("data", "checkouts", "yupik")
    manifest = f'files = ["{folder / "ess.foma"}"]\nnetwork = "FullLexicalToSurfaceGrammar"'
    (tmp_path / "grammar.toml").write_text(manifest)
    analyzer = Analyzer.load(tmp_path)
    rows = (folder / "tests" / "jacobson_examples" / "jacobson_ch10.tsv").read_text("utf-8").splitlines()
    for gloss, word in (row.split("\t") for row in rows[:2]):
        assert word in analyzer.generate(gloss)
        assert gloss in glosses(analyzer.analyze(word))


def test_many_rules_that_relax_the_spelling_do_not_multiply(grammar):
    rules = " .o. ".join(f"[[{letter} -> x | {letter}] ?*]" for letter in "abcdefghijklmnopqrstuvw")
    analyzer = grammar(lexc="LEXICON Root\nbadge+N:badge # ;", regex=f"{rules} ;")
    assert [glosses(analyzer.analyze(word)) for word in ("xadgx", "xadgy")] == [{"badge+N"}, set()]
