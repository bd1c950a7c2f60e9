"""Filing the whole words that a paradigm description makes as entries of the lexicon."""

from typing import NamedTuple

from morphbear.lexicon.entries import WHOLE_WORDS, Entry, FeatureClass, Lexicon, Listing, Section
from morphbear.source import Source
from morphbear.symbols import Splitter
from morphbear.wordgrammar.adjacency import section_name
from morphbear.wordgrammar.rules import PatrGrammar


class Word(NamedTuple):
    form: str
    lemma: str
    features: FeatureClass
    source: Source
    line: int


def add_words(lexicon: Lexicon, words: list[Word], patr: PatrGrammar, split: Splitter) -> None:
    """They stand alone, unless there is a word grammar to say what else may."""
    names = {
        features: section_name(features.dags[0].options(patr.category_feature)) if patr.rules else WHOLE_WORDS
        for features in dict.fromkeys(word.features for word in words)
    }

    def entry(row: int) -> Entry:
        form, lemma, features, source, line = words[row]
        name = names[features]
        return Entry(form, listing.forms[row], name, source, line, "", lemma, features, section=name)

    listing = Listing(
        [split(word.form) for word in words], entry, lemmas=lambda: enumerate(w.lemma for w in words)
    )
    rows: dict[str, list[int]] = {}
    for row, word in enumerate(words):
        rows.setdefault(names[word.features], []).append(row)
    lexicon.sections += [Section(name, listing, own) for name, own in rows.items()]
    lexicon.classes += names
