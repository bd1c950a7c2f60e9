"""From a request to its forms: the same lexicon, chart and spelling rules as in analysis, run the other way.

1. Search the lexicon for the morpheme sequences that may answer the request (`candidates`). `gloss_search`
   starts from a gloss, and `lemma_search` from the stems of a lemma.
2. Parse each sequence with the word grammar.
3. Spell it with the spelling rules, and keep the words that fit the request.

This is done at each back-off level in turn: the ordinary rules, the `Fallback` rules, and guessed stems.

>>> from morphbear.engine.requests import request_for
>>> from morphbear.grammar import Recipe
>>> from morphbear.notations.loading import load
>>> english = Engine(load(Recipe(("english",))))
>>> [(form.word, form.lexical) for form in forms(english, request_for(english, "box", "NNS"))]
[('boxes', 'box+s')]
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain, compress
from typing import cast
from unicodedata import normalize

from morphbear.analysis import Analysis, Answers
from morphbear.engine.analysing import analyses, analyses_as, at_back_off_level
from morphbear.engine.capitals import smaller_glosses, with_capitals
from morphbear.engine.engine import Engine, within_depth
from morphbear.engine.gloss_search import GlossSearch
from morphbear.engine.lemma_search import LemmaSearch
from morphbear.engine.requests import Request
from morphbear.errors import LimitError
from morphbear.grammar import BackOffLevel
from morphbear.lexicon.entries import Morphemes
from morphbear.lexicon.glossing import LemmaIs
from morphbear.limits import Budget
from morphbear.support.symbols import shared_length
from morphbear.wordgrammar.structures import Structure


def forms(engine: Engine, request: Request, guess: bool | None = None) -> Answers[Analysis]:
    """The words that a request asks for, likeliest first, or those found before the work ran out.

    Where no form has all the features, those will do that leave the fewest unmarked, as *walked* does person.
    """
    found = _forms(engine, request, guess)
    if found or found.cut_short or not (loose := request.loosened and request.loosened()) or not loose.cells:
        return found
    found = _forms(engine, replace(loose, is_periphrastic=request.is_periphrastic), guess)
    unmarked = [cast(list[frozenset[object]], loose.cells(word._structure, word._names)) for word in found]
    every = {cell for cells in unmarked for cell in cells}
    fewest = {cell for cell in every if not any(other < cell for other in every)}
    return Answers(compress(found, map(fewest.intersection, unmarked)), found.cut_short)


def periphrastic_forms(engine: Engine, request: Request, guess: bool | None = None) -> Answers[Analysis]:
    """The phrases, such as *more beautiful*, that stand in for the forms which a request does not find."""
    inflections = engine.grammar.words.with_lemma("") if request.cells else ()
    if not any(entry.features and entry.features.is_periphrastic for entry in inflections):
        return Answers()
    return forms(engine, replace(request, is_periphrastic=True), guess)


def _forms(engine: Engine, request: Request, guess: bool | None) -> Answers[Analysis]:
    budget = engine.begin(request.text)
    found: list[tuple[int, Analysis]] = []
    try:
        with within_depth():
            for attempt, (back_off, variant) in enumerate(_attempts(engine, request, guess, budget)):
                if found and (back_off.guessing or variant is not request or not request.is_exhaustive):
                    break
                if request.is_paradigm and found:
                    gaps = _for_gaps(engine, request, [word for _, word in found], budget)
                    # The last level has the rules of all, and it seldom has anything to add.
                    if not (
                        gaps and any(candidates(engine, gaps, engine.back_off_levels(False)[-1], budget))
                    ):
                        break
                    variant = gaps
                words = _words(engine, variant, back_off, budget)
                if engine.glossing.folds_case and not request.cells:
                    words = chain(words, _of_smaller_glosses(engine, variant, back_off, budget))
                if back_off != BackOffLevel():
                    words = _unblocked(engine, variant, back_off, words, {a.word for _, a in found}, budget)
                if normalize("NFC", variant.text) != normalize("NFC", request.text):
                    words = _with_capitals_of(request.text, words)
                found.extend((attempt, word) for word in words)
    except LimitError as error:
        if not found:
            raise
        budget.cut(str(error))
    found.sort(key=lambda pair: (pair[0], pair[1].weight))
    return Answers(dict.fromkeys(word for _, word in found), budget.cut_short)


def candidates(
    engine: Engine, request: Request, back_off: BackOffLevel, budget: Budget, relaxed: bool = False
) -> Iterator[Morphemes]:
    """The morpheme sequences that may answer a request. They are still to be parsed, spelt and checked.

    A `relaxed` search, which is for explanations, also gives sequences that the word grammar refuses.
    """
    glossing = engine.glossing
    if request.cells:
        whole_words = glossing.words_with_lemma(request.text, budget)
        is_on_gloss_side = glossing.lemma_is is LemmaIs.PART_OF_GLOSS
    else:
        whole_words = glossing.words_with_gloss(request.text, budget)
        is_on_gloss_side = glossing.has_gloss_side
    if whole_words is not None:
        return ((entry,) for entry in whole_words)
    if is_on_gloss_side:
        found = GlossSearch(engine, request, back_off, budget).sequences()
    else:
        found = LemmaSearch(engine, request, back_off, budget, relaxed).sequences()
    return filter(None, map(engine.grammar.words.filled, found))


def _attempts(
    engine: Engine, request: Request, guess: bool | None, budget: Budget
) -> Iterator[tuple[BackOffLevel, Request]]:
    """Before a lemma is guessed, it is tried with fewer capitals, and with its accents encoded otherwise."""
    lemma, grammar, levels = request.text, engine.grammar, engine.back_off_levels(guess)
    texts = []
    if request.cells and grammar.fold_case:
        lowered = [lemma.lower(), *[lemma.capitalize()] * lemma.isupper()]
        texts += [text for text in lowered if text != lemma and len(text) == len(lemma)]
    for guessing in dict.fromkeys(level.guessing for level in levels):
        for text in chain([lemma], texts, grammar.accents.variants(lemma)):
            budget.spend(len(text))
            variant = request if text == lemma else replace(request, text=text)
            yield from ((level, variant) for level in levels if level.guessing == guessing)


def _words(engine: Engine, request: Request, back_off: BackOffLevel, budget: Budget) -> Iterator[Analysis]:
    """The words that fit a request at one back-off level."""
    cells = _FilledCells(request)
    for morphemes in candidates(engine, request, back_off, budget):
        structures, names = engine.structures(morphemes, back_off.fallback_level, budget)
        for structure in structures:
            if cells.has_room_for(morphemes, structure, names):
                words = [
                    analysis
                    for word in engine.speller.words(morphemes, budget)
                    for analysis in analyses_as(engine, word, morphemes, structure, names, budget)
                    if request.fits(analysis)
                ]
                if words:
                    cells.fill(morphemes, structure, names)
                yield from words


def _of_smaller_glosses(
    engine: Engine, request: Request, back_off: BackOffLevel, budget: Budget
) -> Iterator[Analysis]:
    """A capital at the start of the gloss gives a word its first, and one in second place gives it all."""
    for gloss in smaller_glosses(engine, request.text, budget):
        for analysis in _words(engine, replace(request, text=gloss), back_off, budget):
            analysis.word = with_capitals(
                analysis.word, request.text[0].isupper(), request.text[1:2].isupper()
            )
            yield analysis


class _FilledCells:
    """The words found so far for each cell of the paradigm that was asked for. Shorter words come first.

    A request by features does not want a word that only adds morphemes to another in the same cell: the
    plural of *cat* is *cats*, and not *cats'* as well. A whole paradigm does. A clitic is no inflection, so a
    word has one only where a feature structure asks for it.
    """

    def __init__(self, request: Request) -> None:
        self._request = request
        self._words: dict[object, list[Morphemes]] = {}

    def has_room_for(self, morphemes: Morphemes, structure: Structure, names: dict[str, str]) -> bool:
        request = self._request
        if request.cells is None:
            return True
        if structure.is_given:
            return bool(request.cells(structure, names))
        if not self._is_marked(morphemes) and not self._has_unwanted_clitic(structure):
            if request.is_paradigm:
                return True
            for cell in request.cells(structure, names):
                if not any(_is_within(shorter, morphemes) for shorter in self._words.get(cell, ())):
                    return True
        return bool(request.exact_cells(structure, names))

    def _is_marked(self, morphemes: Morphemes) -> bool:
        """Does an entry say `generate: marked`, or `periphrastic` where that is not wanted?"""
        marked = [entry.features for entry in morphemes if entry.features and entry.features.is_marked]
        return any(not (self._request.is_periphrastic and features.is_periphrastic) for features in marked)

    def _has_unwanted_clitic(self, structure: Structure) -> bool:
        pattern = self._request.pattern
        clitics = (clitic for clitic in structure.grammar.clitics if clitic.is_in(structure.dag))
        return any(pattern is None or not any(map(clitic.is_in, pattern.alternatives)) for clitic in clitics)

    def fill(self, morphemes: Morphemes, structure: Structure, names: dict[str, str]) -> None:
        if self._request.cells and not structure.is_given and not self._is_marked(morphemes):
            for cell in self._request.cells(structure, names):
                self._words.setdefault(cell, []).append(morphemes)


def _for_gaps(engine: Engine, paradigm: Request, words: list[Analysis], budget: Budget) -> Request | None:
    """The cells of a paradigm that a `Fallback` rule may fill once it has some words, if there are any.

    Such a rule may make any noun a verb, but *informationed* is not in the noun's paradigm. Nor does it
    inflect a lemma that is listed with the same value of the blocking feature.
    """
    every_cell, feature = paradigm.cells, engine.grammar.patr.blocking_feature
    assert every_cell is not None
    tags = frozenset(reading["upos"] for word in words for reading in word._structure.readings)
    listed = at_back_off_level(engine, paradigm.text, BackOffLevel(), budget) if feature else []
    values = frozenset(a.dag.atom(feature) for a in listed if feature and a.lemma == paradigm.text)
    patterns = [rule.pattern for rule in engine.grammar.patr.readings if rule.tags and rule.tags[0] in tags]
    if feature and patterns and all(pattern.atom(feature) in values - {None} for pattern in patterns):
        return None

    def cells(structure: Structure, names: dict[str, str]) -> Sequence[object]:
        is_blocked = feature is not None and structure.dag.atom(feature) in values
        is_converted = tags and not tags.issuperset(reading["upos"] for reading in structure.readings)
        return () if is_blocked or is_converted else every_cell(structure, names)

    return replace(paradigm, cells=cells, name=(tags, values))


def _is_within(shorter: Morphemes, longer: Morphemes) -> bool:
    rest = iter(longer)
    return len(shorter) < len(longer) and all(entry in rest for entry in shorter)


def _unblocked(
    engine: Engine,
    request: Request,
    back_off: BackOffLevel,
    words: Iterable[Analysis],
    known: set[str],
    budget: Budget,
) -> Iterator[Analysis]:
    """Of a later back-off level's words, those that the earlier levels, which gave `known`, do not block.

    A gap in the paradigm of a listed word is real. So a later level fills it only with a word that analysis
    would accept, unless the lemma is listed only as another part of speech.
    """

    @cache
    def listed_as() -> set[str]:
        earlier = engine.grammar.patr.fallback_levels if back_off.guessing else back_off.fallback_level
        return {
            part_of_speech
            for level in range(earlier if request.cells else 0)
            for analysis in at_back_off_level(engine, request.text, BackOffLevel(level), budget)
            if analysis.lemma == request.text
            for part_of_speech in _parts_of_speech(analysis)
        }

    for word in words:
        is_new_lexeme = not known and listed_as().isdisjoint(_parts_of_speech(word))
        may_fill_gap = not back_off.guessing and word.word not in known
        if is_new_lexeme or (may_fill_gap and _is_analysed(engine, word, budget)):
            yield word


def _is_analysed(engine: Engine, analysis: Analysis, budget: Budget) -> bool:
    found = analyses(engine, analysis.word, False)
    if found.cut_short and analysis not in found:
        budget.cut(found.cut_short)
    return analysis in found


def _parts_of_speech(analysis: Analysis) -> list[str]:
    return [reading["upos"] for reading in analysis._structure.readings] or [""]


def _with_capitals_of(lemma: str, words: Iterable[Analysis]) -> Iterator[Analysis]:
    """Forms that were made from the lemma with fewer capitals, with its capitals put back."""
    for analysis in words:
        word, shared = analysis.word, shared_length(lemma.lower(), analysis.word.lower())
        if lemma.isupper() and len(lemma) > 1 and not analysis.guessed:
            analysis.word = word.upper()
        else:
            analysis.word = lemma[:shared] + word[shared:] if shared else word.capitalize()
        yield analysis
