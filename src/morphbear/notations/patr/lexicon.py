"""The reader for PC-PATR's lexicons: whole words, in a `.lex` file or in the grammar file itself."""

import re
from collections.abc import Iterator

from morphbear.lexicon.entries import END, START, WHOLE_WORDS, Entry, FeatureClass, Listing, Section
from morphbear.lexicon.lexicon import Lexicon
from morphbear.notations.glossings import ByMorphemes
from morphbear.notations.parsing import place
from morphbear.notations.patr.reader import PatrReader, read_patr
from morphbear.notations.patr.records import lexicon_comment, read_records
from morphbear.notations.readers import Reading
from morphbear.support.source import Loader, Source


def is_patr_lexicon(source: Source) -> bool:
    """PC-KIMMO's lexicons have the same extension, but start with declarations."""
    declared = re.search(r"(?m)^[^\S\n]*(ALTERNATION|FIELDCODE|FEATURES|INCLUDE)\s", source.text)
    return declared is None and re.search(r"(?m)^\\w\s", source.text) is not None


def read_patr_lexicon(sources: list[Source], reading: Reading) -> Lexicon:
    """With no lexicon file, the words are the grammar's own `Word` entries."""
    patr, loader = reading.made_by(read_patr), reading.loader
    entries = (
        [entry for source in sources for entry in _records(source, patr, loader)]
        if sources
        else [*_word_entries(patr)]
    )
    for entry in entries:
        if entry.features is not None and not entry.features.dags:
            loader.warn(entry.origin, "the features of this entry contradict each other, so it is never used")
    listing = Listing([entry.symbols for entry in entries], entries.__getitem__)
    return Lexicon(
        [Section(WHOLE_WORDS, listing, list(range(len(entries))))],
        {START: [WHOLE_WORDS], WHOLE_WORDS: [END]},
        ByMorphemes(),
        features=list(dict.fromkeys(entry.features for entry in entries if entry.features)),
    )


def _records(source: Source, patr: PatrReader, loader: Loader) -> Iterator[Entry]:
    records = read_records(source, "w", "cgf", lexicon_comment(source, None), loader)
    classes: dict[tuple[str, str, bool], FeatureClass] = {}
    for number, row in enumerate(records.rows):
        word = " ".join(records.require(number, "w", "a word").split())
        category = records.require(number, "c", "a category")
        gloss = " ".join(row["g"].split()) or word if "g" in row else ""
        key = (category, row.get("f", "").strip(), bool(gloss))
        if key not in classes:
            describer = patr.describer(records.fragment(number, "f"))
            classes[key] = patr.feature_class(describer, describer.parse(), category, glossed=bool(gloss))
        yield Entry(
            word,
            word,
            WHOLE_WORDS,
            source,
            records.line(number),
            gloss,
            None,
            classes[key],
            section=WHOLE_WORDS,
        )


def _word_entries(patr: PatrReader) -> Iterator[Entry]:
    for describer, node, word in patr.words:
        features, origin = patr.word_class(describer, node), place(describer.source, node)
        yield Entry(
            word, word, WHOLE_WORDS, describer.source, origin.line, "", None, features, section=WHOLE_WORDS
        )
