"""The longest span of running text that is a word, found as `hfst-proc` finds it.

The word may have spaces in it, and any capital may stand for a small letter. Where the rules allow it, all
the ways to read the text go through the lexicon together, in one frontier for each place.
"""

import unicodedata
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, cast

from morphbear.analysis import Analysis, Answers
from morphbear.engine.analysing import (
    as_written,
    at_back_off_level,
    distinct,
    nearest_cases,
    parsed,
    ranked,
    sequences_in,
)
from morphbear.engine.engine import Engine
from morphbear.errors import LimitError
from morphbear.grammar import BackOffLevel, Grammar
from morphbear.lexicon.lattice import linked
from morphbear.lexicon.search import Frontier
from morphbear.limits import Budget
from morphbear.support.letters import is_in_word

if TYPE_CHECKING:
    from morphbear.lexicon.script_search import ScriptSearch

_FIRST_WINDOW = 32
"""How many characters a script is first asked about. It is shown more if a word may be nearly as long."""


def longest_word(engine: Engine, text: str, start: int) -> tuple[int, Answers[Analysis]]:
    """Where the word that starts here ends, and its analyses. With none, it ends where it starts."""
    budget = engine.begin("")
    preferred = engine.grammar.letters.preferred
    for back_off in engine.back_off_levels():
        longest = _by_symbols if engine.search(back_off).is_stepwise else _by_whole_words
        end, found = longest(engine, back_off, text, start, True, budget)
        if any(capital in text[start : end + 1] for capital in preferred):
            # As in hfst-proc, a capital is its usual small letter unless the preferred one finds something
            # more.
            other_end, others = longest(engine, back_off, text, start, False, budget)
            if others and _in_capitals(found) <= _in_capitals(others):
                end, found = other_end, others
        if found:
            return end, ranked(distinct(engine, found), budget)
    return start, Answers((), budget.cut_short)


def _in_capitals(found: list[Analysis]) -> set[str]:
    return {analysis.gloss.upper() for analysis in found}


def _by_symbols(
    engine: Engine, back_off: BackOffLevel, text: str, start: int, as_preferred: bool, budget: Budget
) -> tuple[int, list[Analysis]]:
    """With no analyses, the place is as far as the search went."""
    search, limits = engine.search(back_off), engine.grammar.limits
    ahead: dict[int, Frontier] = {start: search.opening()}
    candidates: list[tuple[int, Frontier]] = []
    at, longest = start, _longest_symbol(engine.grammar)
    while ahead:
        frontier = ahead.pop(at := min(ahead))
        if at - start > limits.word_length:
            raise LimitError(limits.passed("word_length", "this word has too many characters"))
        if at > start and _may_end(text, at):
            candidates.append((at, frontier))
        for width, spelling in (
            _readings(engine.grammar, text, at, as_preferred, longest) if at < len(text) else ()
        ):
            following = frontier
            for symbol in engine.grammar.split_word(spelling):
                following = search.advance(following, symbol, {}, budget)
            for configuration, links in following.items():
                known = ahead.setdefault(at + width, {})
                known[configuration] = linked(known.get(configuration), links, (), budget)
    for end, frontier in reversed(candidates):
        rows = sequences_in(
            engine, search.closing(frontier, budget), back_off.fallback_level, budget, text[start:end]
        )
        if found := parsed(engine, text[start:end], rows, back_off.fallback_level, budget):
            return end, found
    return at, []


def _longest_symbol(grammar: Grammar) -> int:
    return max(map(len, grammar.split_word.long), default=1)


def _may_end(text: str, at: int) -> bool:
    return at == len(text) or not (is_in_word(text[at]) and is_in_word(text[at - 1]))


def _by_whole_words(
    engine: Engine, back_off: BackOffLevel, text: str, start: int, as_preferred: bool, budget: Budget
) -> tuple[int, list[Analysis]]:
    """A script takes only whole words, but can say how far into a text one might go."""
    grammar, search = engine.grammar, cast("ScriptSearch", engine.search(back_off))
    may_begin = partial(engine.may_begin_a_word, budget=budget)
    most = min(grammar.limits.word_length + 1, len(text) - start)
    first = next((end for end in range(1, most + 1) if _may_end(text, start + end)), None)
    if first is None:
        raise LimitError(grammar.limits.passed("word_length", "this word has too many characters"))
    size, reach, is_small = 0, first, text[start : start + first].islower()
    while size < min(most, 2 * (reach + _longest_symbol(grammar))):
        size = 4 * max(size, first) + _FIRST_WINDOW
        window = text[start : start + min(size, most)]
        cased = [window] if is_small else dict.fromkeys(_cases(grammar, window, as_preferred, may_begin))
        reach = max([first, *(search.reach(spelling, budget) for spelling in cased)])

    def with_any_accents(word: str) -> Iterator[str]:
        for variant in chain([word], grammar.accents.variants(word)):
            budget.spend(len(variant))
            yield variant

    for end in [end for end in range(min(reach, most), 0, -1) if _may_end(text, start + end)]:
        word = as_written(grammar, text[start : start + end])
        cases = (
            spelling
            for variant in with_any_accents(word)
            for written in nearest_cases(grammar, variant, may_begin)
            for spelling in _cases(grammar, written, as_preferred, may_begin)
        )
        found = [
            a
            for spelling in dict.fromkeys(cases)
            for a in at_back_off_level(engine, spelling, back_off, budget)
        ]
        if found:
            return start + end, found
    return start + reach, []


def _cases(grammar: Grammar, word: str, as_preferred: bool, may_begin: Callable[[str], bool]) -> list[str]:
    if word.islower():
        return [word]
    letters = grammar.letters
    small = letters.lower(word, as_preferred)
    names = " ".join([part[:1] + letters.lower(part[1:], as_preferred) for part in word.split(" ")])
    return [
        word,
        names,
        word[0] + small[1:],
        small,
        *letters.smaller(word, may_begin, as_preferred),
    ]


def _readings(
    grammar: Grammar, text: str, at: int, as_preferred: bool, longest: int
) -> dict[tuple[int, str], None]:
    """What the grammar may have for the characters at a place, each with how many of them it stands for."""
    letters, found = grammar.letters, []
    if not letters.without_hints(text[at]):
        found.append((1, ""))
    widths = [1]
    if grammar.split_word.long:
        window = text[at : at + longest]
        widths = [
            len(grammar.split_word(cased)[0]) for cased in (window, letters.lower(window, as_preferred))
        ]
    for width in widths:
        while at + width < len(text) and unicodedata.combining(text[at + width]):
            width += 1
        typed = text[at : at + width]
        for spelling in (as_written(grammar, cased) for cased in (typed, letters.lower(typed, as_preferred))):
            found += [(width, variant) for variant in (spelling, *grammar.accents.variants(spelling))]
    if text[at].isupper():
        found += letters.seconds(text, at)
    return dict.fromkeys(found)
