# cython: language_level=3, annotation_typing=False, infer_types=True
"""The two glossings of the lexicons whose entries have features. Both join a gloss's parts with `+`."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from morphbear.lexicon.entries import NO_TAG, Entry, FeatureClass, Morphemes
from morphbear.lexicon.glossing import Glossing, LemmaIs, LemmaRules
from morphbear.notations.readers import Reading
from morphbear.support.source import Source
from morphbear.support.symbols import shared_length, unescaped


class WithoutWordRules(NamedTuple):
    """Says that a lexicon makes its words whole. Beside it a `.patr` file can only say what tags mean."""

    name: str


def refuse_word_grammar(sources: list[Source], reading: Reading) -> None:
    reading.declare(WithoutWordRules(sources[0].name))


def _tag(entry: Entry) -> str:
    """An inflection that states no tag has its gloss for one, or else its form."""
    if entry.features and (stated := entry.features.tag):
        return "" if stated == NO_TAG else stated
    return entry.gloss or unescaped(entry.lexical) if entry.lemma == "" else ""


def _name(entry: Entry) -> str:
    if entry.features and entry.features.tag == NO_TAG:
        return ""
    return entry.gloss or unescaped(entry.lemma or entry.lexical)


def _with_tags(lemma: str, morphemes: Morphemes) -> str:
    parts = [lemma]
    for entry in morphemes:
        if tag := _tag(entry):
            parts.append(tag)
    return "+".join(parts)


def _without_inflections(morphemes: Morphemes) -> list[Entry] | None:
    """None if no entry states a lemma, so that the word is its own."""
    kept, is_stated = [], False
    for entry in morphemes:
        is_stated = is_stated or entry.lemma is not None
        if entry.lemma != "":
            kept.append(entry)
    return kept if is_stated else None


def _after_plus_signs(*parts: str) -> str:
    return "".join(f"+{part}" for part in parts if part)


class ByMorphemes(Glossing):
    """Where no entry is marked as an inflection, a gloss names every morpheme: `box+s`."""

    lemma_is = LemmaIs.ONE_MORPHEME
    has_gloss_side = False

    def gloss(self, morphemes: Morphemes, lemma: Callable[[], str]) -> str:
        return "+".join([part for entry in morphemes for part in (_name(entry), _tag(entry)) if part])

    def lemma(
        self, morphemes: Morphemes, word: str, stated: Callable[[], str | None], rules: LemmaRules
    ) -> str:
        if lemma := stated():
            return lemma
        entry = next(filter(rules.stands_alone, morphemes), None) or next(
            (entry for entry in morphemes if not entry.features or entry.features.tag != NO_TAG), morphemes[0]
        )
        return unescaped(entry.lemma or entry.lexical)

    def label(self, gloss: str) -> str:
        return ""

    def lemma_and_tags(self, gloss: str, lemma: str) -> tuple[str, list[str]]:
        if f"+{lemma}+" not in f"+{gloss}+":
            lemma = gloss.partition("+")[0]
        return lemma, list(filter(None, f"+{gloss}+".replace(f"+{lemma}+", "+", 1).split("+")))

    def from_stream_tags(self, tags: str) -> str:
        return re.sub("<([^<>]*)>", r"+\1", tags)

    def additions(self, entry: Entry, is_affix: bool) -> Sequence[str]:
        return [_after_plus_signs(_name(entry), _tag(entry))]

    def is_what(self, text: str) -> bool:
        return text.startswith(("[", "<", "{")) or "=" in text or "+" not in text

    def as_gloss(self, lemma: str, what: str) -> str | None:
        return None if what else lemma

    def has_gloss(self, morphemes: Morphemes, asked: str, gloss: Callable[[], str]) -> bool:
        return asked == gloss()

    def joined(self, other: Glossing) -> Glossing:
        return other


class ByLemma(ByMorphemes):
    """Where inflections are marked with `= 0`, a gloss is the word without them, and then tags: `box+PL`."""

    lemma_is = LemmaIs.UNINFLECTED_WORD

    def gloss(self, morphemes: Morphemes, lemma: Callable[[], str]) -> str:
        return _with_tags(lemma(), morphemes)

    def lemma(
        self, morphemes: Morphemes, word: str, stated: Callable[[], str | None], rules: LemmaRules
    ) -> str:
        """Of several spellings, it is the one most like the word."""
        if (kept := _without_inflections(morphemes)) is None:
            return word
        if len(kept) == 1 and (kept[0].lemma or rules.is_cited_as_written(kept[0])):
            return unescaped(kept[0].lemma or kept[0].lexical)
        decided = rules.citation_switches(tuple(kept))
        if any(type(entry) is not Entry for entry in kept):
            from morphbear.lexicon.nonconcatenative import interlocked_as_lemma

            kept = interlocked_as_lemma(kept)
        forms = [(entry.lemma or entry.lexical, entry.switches | decided) for entry in kept]
        spellings = rules.spelt(forms) or ["".join(form for form, _ in forms)]
        return (
            max(spellings, key=partial(shared_length, word)) or word
            if spellings[1:]
            else spellings[0] or word
        )

    def restated(self, morphemes: Morphemes, lemma: str, places: Sequence[int]) -> Morphemes:
        """The first stem stands for the stated lemma. One that is left out of the lemma becomes a tag."""
        stems = [at for at in places if morphemes[at].lemma != ""]
        changed = list(morphemes)
        for at in stems or places[:1] if lemma else stems:
            entry, its_lemma = morphemes[at], lemma if at == (stems or places)[0] else ""
            features = FeatureClass((), (), _tag(entry) or ("" if lemma else _name(entry)))
            changed[at] = Entry("", "", "", entry.source, entry.line, "", its_lemma, features, entry.switches)
        return tuple(changed)

    def additions(self, entry: Entry, is_affix: bool) -> Sequence[str]:
        """A stem is tried as an affix only where a rule states a lemma, and so may make a tag of its name."""
        tag = _after_plus_signs(_tag(entry))
        return [tag or _after_plus_signs(_name(entry)), tag] if is_affix and entry.lemma != "" else [tag]

    def joined(self, other: Glossing) -> Glossing:
        return self
