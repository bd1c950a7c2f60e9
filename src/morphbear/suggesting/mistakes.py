"""The error model: the edits that would undo a mistake at each place in a word, and their costs."""

import unicodedata
from collections.abc import Iterator
from functools import cache

from morphbear.grammar import Grammar
from morphbear.lexicon.edit_search import Edits, Place, Replacement
from morphbear.orthography.confusions import Confusion, Confusions
from morphbear.support.misspellings import edit_between
from morphbear.support.symbols import Splitter

UNIT = 10
"""The search counts costs in tenths."""
_LETTERS_PER_EDIT, _MOST_EDITS = 6, 2.3
"""The first letters of a word may have one of the dearest edits, and each further six another."""
_LONGEST_LETTER = 4
"""In characters. A longer symbol is a tag."""


class Mistakes:
    def __init__(self, grammar: Grammar) -> None:
        confusions = grammar.confusions or Confusions()
        self._costs = costs = confusions.costs
        self._letters, self._split = grammar.letters, grammar.split_word
        self.one_edit = max(costs.omitted, costs.extra, costs.wrong) + costs.first
        """The most that any one edit costs."""
        self.in_patterns = {section.pattern is None for section in grammar.words.sections} == {False}
        """Is the lexicon all patterns, as that of a rewriting system is?"""
        self._confusions: dict[str, list[Confusion]] = {}
        """By the first character that is typed, if any."""
        self._whole_words: dict[str, dict[str, float]] = {}
        for confusion in confusions.listed:
            if confusion.at_start and confusion.at_end:
                self._whole_words.setdefault(confusion.typed, {})[confusion.meant] = confusion.cost
            else:
                self._confusions.setdefault(confusion.typed[:1], []).append(confusion)
        written = sorted(set().union(*(source.text for source in grammar.files)))
        self._marks = [character for character in written if _is_mark(character)]
        self._symbols = Splitter(grammar.alphabet.split_surface.long | grammar.split_word.long)
        self._long = sorted(
            symbol
            for symbol in self._symbols.long
            if len(symbol) <= _LONGEST_LETTER and all(c.isalpha() or _is_mark(c) or c in "'’" for c in symbol)
        )
        self._alphabet = [*filter(str.isalpha, written), *self._marks, *self._long, "-", "'"]
        self._by_base: dict[str, list[str]] = {}
        for letter in self._alphabet:
            self._by_base.setdefault(_base(letter), []).append(letter)

    def most(self, length: int) -> float:
        """What the edits in so many letters may cost. Any more would make almost any word of them."""
        return self.one_edit * min(1 + length / _LETTERS_PER_EDIT, _MOST_EDITS)

    def of_whole_word(self, typed: str) -> dict[str, float]:
        """The corrections that the grammar states for just this word. They may be several words."""
        return self._whole_words.get(typed, {})

    def edits(self, typed: str, capitals: int) -> Edits:
        """The first `capitals` letters were capitals and are now small, so they may stand for either."""
        costs, places = self._costs, []
        whole = dict(self._symbols.long_spans(typed))
        for at in range(len(typed) + 1):
            first = 0 if at else costs.first
            case = 0 if at < capitals or capitals == len(typed) else costs.case
            cheapest = {(whole[at] - at, typed[at : whole[at]]): 0.0} if at in whole else {}
            for cost, width, meant in self._replacements(typed, at, case, first):
                cheapest[width, meant] = min(cost, cheapest.get((width, meant), cost))
            replacements: list[Replacement] = [
                (round(cost * UNIT), width, [meant] if meant in self._symbols.long else self._split(meant))
                for (width, meant), cost in sorted(cheapest.items(), key=lambda item: item[1])
            ]
            general = (costs.omitted + first, costs.wrong + first, case, self.most(at + 1))
            places.append(Place(replacements, *(round(cost * UNIT) for cost in general)))
        return Edits(typed, places, self._alphabet, self.in_patterns)

    def _replacements(
        self, typed: str, at: int, case: float, first: float
    ) -> Iterator[tuple[float, int, str]]:
        """Each as its cost, how many characters it takes, and what it puts for them."""
        costs, letter, pair = self._costs, typed[at : at + 1], typed[at : at + 2]
        before = typed[at - 1] if at else ""
        for wrong, meant, cost, at_start, at_end in (
            *self._confusions.get("", ()),
            *(self._confusions.get(letter, ()) if letter else ()),
        ):
            if (
                typed.startswith(wrong, at)
                and not (at_start and at)
                and not (at_end and typed[at + len(wrong) :])
            ):
                yield cost + first * (not at_start), len(wrong), meant
        if before:
            yield costs.undoubled, 0, before
            yield from ((costs.accent, 0, mark) for mark in self._marks)
        if not letter:
            return
        yield (
            costs.accent if _is_mark(letter) else costs.doubled if letter == before else costs.extra + first,
            1,
            "",
        )
        if len(pair) == 2 and pair[0] != pair[1]:
            yield costs.swapped + first, 2, pair[::-1]
            if not at:
                yield costs.swapped + first + case, 2, pair[::-1].capitalize()
        for span in dict.fromkeys((letter, pair)):
            for other in self._by_base.get(_base(span), ()) if _base(span) else ():
                if other != span:
                    has_other_accent = self._letters.lower(other) != self._letters.lower(span)
                    yield (
                        costs.accent * has_other_accent + case * (other.isupper() != span.isupper()),
                        len(span),
                        other,
                    )
        yield from self._long_letters(typed, at, case, first)

    def _long_letters(
        self, typed: str, at: int, case: float, first: float
    ) -> Iterator[tuple[float, int, str]]:
        """A letter of several characters, such as *ch*, may be typed rightly, or have a mistake inside it."""
        costs = self._costs
        for letter in self._long:
            for change, cost in ((-1, costs.omitted), (0, costs.wrong), (1, costs.extra)):
                if len(span := typed[at : at + len(letter) + change]) == len(letter) + change:
                    if span in (letter, letter.lower()):
                        yield case * (span != letter), len(span), letter
                    elif edit_between(span, letter):
                        yield cost + first, len(span), letter


def _is_mark(character: str) -> bool:
    """Is it an accent that follows its letter? The vowel signs of Indic scripts are letters here."""
    return unicodedata.combining(character) >= 200


@cache
def _base(letter: str) -> str:
    """A letter without its case and accents, even those that Unicode does not take off.

    >>> [_base(letter) for letter in "ÉøłıßЁ"]
    ['e', 'o', 'l', 'i', 'ss', 'е']
    """
    bases = []
    for character in unicodedata.normalize("NFD", letter.casefold()):
        name = unicodedata.name(character, "").partition(" WITH ")[0].replace("DOTLESS ", "")
        try:
            bases.append("" if unicodedata.combining(character) else unicodedata.lookup(name))
        except KeyError:
            bases.append(character)
    return "".join(bases)
