"""What `docs/architecture.md` says of the engine."""

import pickle
import random
from unittest.mock import patch

import pytest
from engine.random_lexicons import WORDS, cascade, looping, native, patterned

from morphbear import Analyzer, Limits
from morphbear.engine.analysing import analyses, at_back_off_level, chosen
from morphbear.engine.engine import Engine
from morphbear.grammar import BackOffLevel
from morphbear.lexicon.entries import START, Entry
from morphbear.limits import Budget
from morphbear.notations.readers import NOTATIONS, Gives, Notation

WITH_FALLBACKS = {
    "lexicon": "un [cat: P]\nlock [cat: V]\nkey [cat: V]\ns = 0 [cat: S]",
    "patr": "Rule W -> V (S).\nFallback {prefix}.\nFallback {compound}.\n"
    "Rule {prefix} V_1 -> P V_2.\nRule {compound} V_1 -> V_2 V_3.",
}


def test_a_new_notation_is_one_file_and_one_line(grammar, monkeypatch):
    monkeypatch.setitem(NOTATIONS, ".toy", Notation(Gives.LEXICON, "engine.toy_notation.read_toy"))
    toy = grammar(toy="mouse mouse singular\nmice mouse plural", rules="c/s allowed in context i _ e")
    assert [(a.lemma, a.gloss) for a in toy.analyze("mise")] == [("mouse", "mouse/plural")]
    assert toy.generate("mouse/plural") == ["mice", "mise"]
    assert {a.word for a in toy.paradigm("mouse")} == {"mouse", "mice", "mise"}
    assert "g.toy:2" in str(toy.explain("mise"))
    assert toy.check() == []


def test_a_word_has_the_analyses_of_the_first_back_off_level_that_has_any(english):
    for word in ["unfairnesses", "dog-walkers", "reunlockable", "state-of-the-art", "mouseboats"]:
        fresh = Engine(english._engine.grammar.ungrown())
        budget = fresh.begin(word)
        each = (
            chosen(fresh, at_back_off_level(fresh, word, level, budget), level, (), budget)
            for level in fresh.back_off_levels(False)
        )
        assert set(english.analyze(word, guess=False, seldom=True)) == set(next(filter(None, each)))


def test_a_lemma_is_worked_out_when_first_asked_for(grammar, monkeypatch):
    asked = []
    analyzer = grammar(lexc="LEXICON Root\ncat # ;")
    monkeypatch.setattr(analyzer._engine.glossing, "lemma", lambda *given: asked.append(given) or "made")
    (analysis,) = analyzer.analyze("cat")
    assert not asked
    assert (analysis.lemma, analysis.lemma, len(asked)) == ("made", "made", 1)


def test_an_analysis_pickles_without_its_engine(grammar):
    (analysis,) = grammar(**WITH_FALLBACKS).analyze("unlocks")
    assert pickle.loads(pickle.dumps(analysis)).to_json() == analysis.to_json()


@pytest.mark.parametrize(("note", "weight"), [("", 0), ('"weight: 2"', 2)])
def test_a_script_makes_only_the_entries_that_it_needs(note, weight, files):
    stems = "".join(f"s{letter} # ;\n" for letter in "abcdefg")
    lexc, script = files(
        lexc=f"! weight: none\nLEXICON Root\ncat # {note} ;\nB ;\nLEXICON B\n{stems}", xfst=""
    )
    script.write_text(f"read lexc {lexc.name}\n", "utf-8")
    with patch("morphbear.notations.xerox.lexc.Entry", wraps=Entry) as made:
        assert [a.weight for a in Analyzer.load(script).analyze("cat")] == [weight]
    assert weight or made.call_count < len("abcdefg")


def test_an_edit_to_the_rules_keeps_the_letter_trees(files):
    rules = 'Alphabet c a t s a:o ;\nRules\n"round"\na:o <=> _ t s ;\n'
    twol, lexc = files(twol=rules, lexc="LEXICON Root\ncat N ;\nLEXICON N\n# ;\ns # ;\n")
    before = Analyzer.load(twol, lexc)
    assert (len(before.analyze("cots")), len(before.analyze("cats"))) == (1, 0)
    after = before.edited({str(twol): rules.replace("<=>", "=>")})
    assert (len(after.analyze("cots")), len(after.analyze("cats"))) == (1, 1)
    old, new = (analyzer._grammar.network(BackOffLevel()) for analyzer in (before, after))
    assert old is not new
    assert old.after(START) is new.after(START)


@pytest.mark.parametrize("notation", [native, looping, cascade, patterned])
def test_a_search_finds_the_same_whichever_words_came_before(notation, files):
    for seed in range(8):
        written = files(**notation(random.Random(seed)))
        engine = Analyzer.load(*[path for path in written if path.suffix == ".toml"] or written)._engine
        words = random.Random(seed).sample(WORDS, 40)

        def paths(searching, word):
            found = searching.search(BackOffLevel()).paths(word, 300, Budget(Limits(work=5_000_000)))
            return found and [[(entry.line, entry.lexical) for entry in path] for path in found]

        alone = [paths(Engine(engine.grammar.ungrown()), word) for word in words]
        assert [[paths(engine, word) for word in words] for _ in range(3)] == [alone] * 3


def test_the_end_of_a_stem_that_one_word_reads_is_not_kept(grammar):
    def kept(length):
        engine = grammar(lexc=f"LEXICON Root\ncat # ;\nd{'o' * length}g # ;")._engine
        assert len(analyses(engine, f"d{'o' * length}g")) == 1
        return engine.grammar.trees.trie.memory()

    assert kept(900) == kept(3)
