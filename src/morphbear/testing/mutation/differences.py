"""Searching for a short word or sentence on which a grammar and its mutant differ."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property, partial
from heapq import merge
from itertools import chain, islice

from morphbear.analysis import Analysis, complete, within_limits
from morphbear.analyzer import Analyzer
from morphbear.errors import MorphbearError
from morphbear.lexicon.entries import Morphemes
from morphbear.parser.pairing import parser_of
from morphbear.testing.cases import Case
from morphbear.testing.mutation import proposals
from morphbear.testing.mutation.change import Change, line_of
from morphbear.testing.mutation.reach import IN_ANY_WORD, Reach, Spelt, Symbols, spellings, symbols_in
from morphbear.testing.mutation.samples import Samples, size, spread
from morphbear.testing.mutation.sentences import Sentences

_MOST_WORDS, _MOST_SENTENCES, _MOST_STRINGS, _MOST_LEMMAS = 600, 300, 3_000, 30
"""How many are tried on one mutant."""


def _lexical_of(case: Case) -> str:
    return case._request[0] if case._request else case._lexical or "".join(p.lexical for p in case.pairs)


def _compared(analyses: Iterable[Analysis]) -> set[object]:
    return {(analysis.word, analysis.lexical, analysis.gloss, analysis.dag) for analysis in analyses}


class Differences:
    def __init__(self, original: Analyzer, cases: Sequence[Case], spelt: Spelt) -> None:
        self._original = original
        self._cases = cases
        self._samples = Samples(original._engine)
        self._spellings = spelt
        self._analyses = cache(lambda word: complete(original.analyze(word, seldom=True)))
        self._sentences = Sentences(original, cases)
        self._parses = cache(lambda sentence: parser_of(original).parse(sentence))
        grammar = original._grammar
        builds_sentences = any(case.is_sentence for case in cases) and not grammar.sentences.get("grammar")
        self.extension = ".sentences" if grammar.word_sources or builds_sentences else ".words"
        """That of the files that the proposed lines belong in."""

    def test_for(self, change: Change, mutant: Analyzer, reach: Reach) -> str | None:
        """A line that passes on the original and fails on the mutant, if one is found."""
        original = self._original
        items: Iterable[str]
        tests: Callable[[str, Analyzer, Analyzer], Iterable[str]]
        if self.extension == ".sentences":
            items = islice(self._sentences.for_change(change), _MOST_SENTENCES)
            tests = self._sentence_tests
        elif original._grammar.lexicon is None:
            given = (_lexical_of(case) for case in self._cases)
            items, tests = self._lexical_strings(reach, given), proposals.spelling_tests
        elif original._grammar.rules.has_lexicon:
            items, tests = self._of_whole_script(mutant, reach), self._word_tests
        else:
            items = self._respelt(reach) if reach.is_spelling else self._rebuilt(change, mutant)
            tests = self._word_tests
        seen = set[str]()
        for item in items:
            if item not in seen:
                seen.add(item)
                with suppress(MorphbearError):
                    lines = tests(item, original, mutant)
                    if line := proposals.first_to_kill(lines, self.extension, original, mutant):
                        return line
        return None

    def _sentence_tests(self, sentence: str, original: Analyzer, mutant: Analyzer) -> Iterator[str]:
        return proposals.sentence_tests(sentence, self._parses(sentence), parser_of(mutant).parse(sentence))

    def _word_tests(self, word: str, original: Analyzer, mutant: Analyzer) -> Iterator[str]:
        old, new = self._analyses(word), mutant.analyze(word, seldom=True)
        if _compared(old) != _compared(new):
            glosses = (a.gloss for a in [*new, *old] if (a in old) != (a in new))
            listed = [analysis for analysis in old if not analysis.guessed or all(a.guessed for a in new)]
            kinds = [proposals.word_tests(word, listed, new), proposals.generation_tests(glosses, original)]
            yield from chain(*kinds[:: -1 if all(a.guessed for a in [*old, *new]) else 1])

    @cached_property
    def _symbols(self) -> list[Symbols]:
        return [symbols_in(self._original._engine, morphemes) for morphemes in self._samples.every]

    def _respelt(self, reach: Reach) -> Iterator[str]:
        """The words that only one of the grammars spells from some morphemes."""
        every = zip(self._samples.every, self._symbols, strict=True)
        for morphemes in spread([one for one, symbols in every if reach.may_respell(symbols)], _MOST_WORDS):
            yield from reach.respelt(morphemes)

    def _of_whole_script(self, mutant: Analyzer, reach: Reach) -> Iterator[str]:
        """Its upper side cannot be listed. So try the paradigms of tested words, and strings like them."""
        found = [a for case in self._cases for word in case.words for a in self._original._or_none(word)]
        for lemma in islice(dict.fromkeys(analysis.lemma for analysis in found), _MOST_LEMMAS):
            old, new = (within_limits(partial(side.paradigm, lemma)) for side in (self._original, mutant))
            yield from sorted(
                {a.word for a in old} ^ {a.word for a in new}, key=lambda word: (len(word), word)
            )
        for upper in islice(self._lexical_strings(reach, [a.gloss for a in found]), _MOST_WORDS):
            forms = (within_limits(partial(side.spell, upper)) for side in (self._original, mutant))
            yield from sorted(set(next(forms)) ^ set(next(forms)))

    @cached_property
    def _typical(self) -> list[Morphemes]:
        return list(self._samples.typical())

    def _rebuilt(self, change: Change, mutant: Analyzer) -> Iterator[str]:
        """Words of the mutant and of the original, which may have gained or lost an analysis."""
        samples, lines = self._samples, change.lines

        def is_changed(morphemes: Morphemes) -> bool:
            return not lines or any(line_of(entry) in lines for entry in morphemes)

        old: Iterable[Morphemes]
        new: Iterable[Morphemes]
        if samples.has_classes:
            old = self._typical
            changed = Samples(mutant._engine, lines, samples.depth or 2)
            new = changed.typical()
            if mutant._grammar.lexicon is not self._original._grammar.lexicon:
                old = chain(old, spread(list(filter(is_changed, samples.every)), _MOST_WORDS))
                new = new if mutant._grammar.patr.rules else spread(changed.every, _MOST_WORDS)
        else:
            old = spread(list(filter(is_changed, samples.every)), _MOST_WORDS)
            changed = Samples(mutant._engine)
            new = changed.through(lines, old[:5]) if lines else spread(changed.every, _MOST_WORDS)
        both = merge(
            ((size(one)[0], len(one), 0, n, one) for n, one in enumerate(filter(is_changed, old))),
            ((size(one)[0], len(one), 1, n, one) for n, one in enumerate(filter(is_changed, new))),
        )
        for _, _, is_new, _, morphemes in both:
            yield from (
                word
                for word, _ in (
                    spellings(mutant._engine, morphemes) if is_new else self._spellings(morphemes)
                )
            )

    def _lexical_strings(self, reach: Reach, given: Iterable[str]) -> Iterator[str]:
        """Some lexical strings, and then those with one symbol left out, changed or added."""
        grammar = self._original._grammar
        named, split = grammar.rules.lexical_symbols(grammar.alphabet)
        tested = sorted(dict.fromkeys(filter(None, given)), key=len)
        originals = [list(split(text)) for text in tested]
        symbols = sorted({symbol for symbol in chain(named, *originals) if "\n" not in symbol} | {""})
        strings = (
            [*original[:at], symbol, *original[at + replaces :]]
            for replaces in (1, 0)
            for original in originals
            for at in range(len(original) + 1)
            for symbol in symbols
        )
        wanted = (
            string for string in chain(originals, strings) if reach.may_respell(IN_ANY_WORD.union(string))
        )
        return filter(None, map("".join, islice(wanted, _MOST_STRINGS)))
