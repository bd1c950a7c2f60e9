"""Finding a word's rule features by experiment.

The spelling rules inflect the stem with and without each feature, and the word lists show which results are
real English.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from sources import NOUN, TRUSTED, UNLISTED, VERB, Sources, Word

from morphbear import Analyzer
from morphbear.limits import Budget, Limits
from morphbear.orthography.spelling import spell

ORTHOGRAPHY = Path(__file__).parent.parent.parent / "orthography"

_GULF = 30
"""If two spellings are this many SCOWL levels apart, the rarer is taken for an error."""

_CHOICES = {
    "s": {"+oes": "o$", "+ves": "fe?$", "-epenthesis": "(ch|x)$", "-y-to-i": "y$"},
    "vowel": {
        "-doubling": "[aeiouy][^aeiouy]$",
        "+long-doubling": "[^aeo][aeiouy][^aeiouy]$|[aeo][aeiou]l$",
        "-silent-e": "e$",
        "-hard-c": "c$",
        "-y-to-i": "y$",
    },
}
"""The rule features to try before -s and before a vowel, each with the stems that it could matter to."""
_UNSTRESSED = re.compile(r"(man|let|pet|bet|[rlc]ot|gram|dam|[hg]em|[tdsbk][aeio]n)$")
"""Last syllables that look like words, but mostly have no stress."""
_PREFIXES = (
    "a back be by counter cross dis down fore for gain hand in inter mini mis off out over pre re sub un "
    "under up with"
)


@dataclass(frozen=True)
class Line:
    """One entry. `extra` is added to the weight of its word."""

    form: str
    description: str
    lemma: str | None = None
    extra: float = 0.0
    seldom: bool = False


class Spelling:
    def __init__(self, sources: Sources) -> None:
        self._interpreter = Analyzer.load(ORTHOGRAPHY / "english.rules")._engine.interpreter
        self._net, self._scowl, self._web = sources.net, sources.scowl, sources.web
        self.spelt: Callable[..., list[str]] = cache(self._spelt)

    def _spelt(self, stem: str, ending: str, *switches: str) -> list[str]:
        if ending == "s" and len(stem) > 4:
            # The rules for -s look back three letters at most, so a few experiments serve all the nouns.
            return [stem[:-4] + form for form in self.spelt(stem[-4:], ending, *switches)]
        pieces = [(stem + "+", frozenset(switches)), (ending, frozenset[str]())]
        return spell(self._interpreter, pieces, Budget(Limits()))

    def either_way(self, stem: str, ending: str) -> list[str]:
        return self.spelt(stem, ending, "?doubling", "?long-doubling", "?silent-e", "?hard-c")

    def form_level(self, word: Word, form: str) -> int:
        level = self._scowl[form]
        return min(level, TRUSTED + 5) if form in self._net.exceptions.get(word, ()) else level

    def level(self, word: Word, ending: str, switches: list[str]) -> int:
        """How common the best regular form with this ending is."""
        return min(
            (self.form_level(word, f) for f in self.spelt(word[0], ending, *switches)), default=UNLISTED
        )

    def switches(self, word: Word, endings: tuple[str, ...]) -> list[str]:
        """The rule features under which the rules spell just the forms that are attested."""
        found = []
        for switch, stems in _CHOICES["s" if endings == ("s",) else "vowel"].items():
            if not re.search(stems, word[0]):
                continue
            differing = [e for e in endings if self.spelt(word[0], e, switch) != self.spelt(word[0], e)]
            # A form may be another word's (hoping, hopping), so a spelling needs all its forms.
            plain = max((self.level(word, ending, []) for ending in differing), default=UNLISTED)
            switched = max((self.level(word, ending, [switch]) for ending in differing), default=UNLISTED)
            is_unattested = differing and plain == switched == UNLISTED
            if switch == "+long-doubling" and is_unattested and self.ends_in_stress(word[0]):
                found.append(switch)
            if switched == UNLISTED or self._are_another_words(word, differing, [switch]):
                continue
            if (
                self._are_another_words(word, differing, [])
                or plain > max(switched, TRUSTED)
                or plain >= switched + _GULF
            ):
                found.append(switch)
            elif switched <= max(plain, TRUSTED) and switched < plain + _GULF:
                found.append("?" + switch[1:])
        return found

    def _are_another_words(self, word: Word, endings: list[str], switches: list[str]) -> bool:
        """Are these the plain forms of a different word, as hoped is of hope and not of hop?"""
        stem, part = word
        if not switches and not stem.endswith(("f", "fe")) and part == NOUN:
            return False
        others = {stem + "e", stem + stem[-1], stem[:-1], stem[:-1] + "ie", re.sub("fe?$", "ve", stem)} - {
            stem
        }
        forms = [self.spelt(stem, ending, *switches) for ending in endings]
        if any(form in self._net.exceptions.get(word, ()) for spellings in forms for form in spellings):
            return False
        rivals = [other for other in others if (other, part) in self._net or (other, VERB) in self._net]
        taken = any(forms == [self.spelt(other, ending) for ending in endings] for other in rivals)
        return taken and bool(switches or self._net.exceptions.get(word))

    def is_first_member(self, prefix: str) -> bool:
        return prefix.rstrip("-") in _PREFIXES.split() or (len(prefix) > 3 and self._scowl[prefix] <= 35)

    def ends_in_stress(self, stem: str) -> bool:
        """Is it a compound that doubles its last consonant as its last member does, as in *screenshotted*?"""
        if not re.fullmatch("[a-z]*[aeiouy][a-z]*[^aeiou][aeiou][bdgmnpt]", stem) or stem.endswith("ship"):
            return False
        plain, doubled = (self._web[s + "ed"] + self._web[s + "ing"] for s in (stem, stem + stem[-1]))
        if plain or doubled:
            return doubled > plain
        return any(
            re.fullmatch("[^aeiouy]+[aeiou].", last)
            and self._scowl[last] <= 35
            and not _UNSTRESSED.fullmatch(last)
            and (self.is_first_member(first) or (len(first) == 3 and self._scowl[first] <= 20))
            for first, last in ((stem[:cut], stem[cut:]) for cut in range(2, len(stem) - 2))
        )
