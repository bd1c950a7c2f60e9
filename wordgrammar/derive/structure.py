"""The internal structure of each listed word: its lightest segmentation, applied recursively.

A segmentation weighs the sum of the weights of its features in `cuts.weights`, and so does the whole word.
"""

import math
import re
from functools import cache

from cuts import COMPOUND, PREFIX, SUFFIX, Affixes, Cut, Cutter
from draft import Draft
from evidence import Evidence
from sources import NOUN, VERB, Word, rows, table

from morphbear.lexicon.parts import Parts, morphemes

_SURE, _SURE_IF_CONFIRMED = 0.5, 0.25
"""The least probability at which a word is cut. The data often leaves a plain compound whole."""


class Structure:
    def __init__(self, draft: Draft) -> None:
        affixes = Affixes(draft.closed)
        self.weights = {" ".join(rest): float(weight) for weight, *rest in rows("cuts.weights")}
        self._given = table("parts.txt")
        self._evidence = Evidence(draft, affixes)
        self._words = self._evidence.words
        cutter = Cutter(self._evidence.bases, affixes)
        self._cuts = cache(lambda spelling: [*dict.fromkeys(cutter.cuts(spelling))])
        self._evidence.tally(self._cuts)
        self._best = cache(self._lightest)
        self._found: dict[Word, Parts] = {}

    def _of(self, word: Word) -> Parts:
        if word not in self._found:
            # If the recursion comes back to this word, it is left whole there.
            self._found[word] = word[0]
            self._found[word] = self._taken_apart(word)
        return self._found[word]

    def _usual(self, spelling: str, part: str = NOUN) -> Parts:
        return self._of(self._words.get(spelling, [(spelling, part)])[0])

    def _taken_apart(self, word: Word) -> Parts:
        spelling, part = word
        if spelling in self._given:
            return _grouped([self._usual(piece) for piece in self._given[spelling]] or [spelling])
        if "-" in spelling:
            pieces = re.split("(-)", spelling)
            return _grouped(
                [
                    self._usual(piece) if piece in self._words and piece.isalpha() else piece
                    for piece in pieces
                ]
            )
        if len(spelling) < 4 or not spelling.isalpha():
            return spelling
        if verb := self._evidence.verb_of_participle(word):
            return self._of((verb, VERB)), "ing" if spelling.endswith("ing") else "ed"
        if singular := self._evidence.singular(word):
            return self._usual(singular), "s"
        if (best := self._best(spelling)) is None:
            usual = self._words.get(spelling, [word])[0]
            return spelling if usual == word else self._of(usual)
        base = best.base if self._evidence.is_bound(best) else self._usual(best.base, part)
        if best.kind == SUFFIX:
            return _grouped([base, *best.added])
        first = best.added[0] if best.kind == PREFIX else self._usual(best.added[0])
        return _grouped([first, *best.added[1:], base])

    def choices(self, spelling: str) -> dict[Cut | None, list[str]]:
        """The features of each candidate segmentation, and under None, of the whole word."""
        evidence, cuts = self._evidence, self._cuts(spelling)
        if spelling.istitle():
            # Methodism is method+ism.
            cuts = cuts + [cut for cut in self._cuts(spelling.lower()) if cut.kind == SUFFIX]
        features: dict[Cut | None, list[str]] = {
            cut: evidence.of_cut(spelling, cut) for cut in cuts if not evidence.is_misfit(spelling, cut)
        }
        return {None: evidence.of_whole(spelling), **features} if features else {}

    def _lightest(self, spelling: str) -> Cut | None:
        odds = {
            cut: math.exp(-sum(self.weights.get(feature, 0.0) for feature in features))
            for cut, features in self.choices(spelling).items()
        }
        evidence, total = self._evidence, sum(odds.values())
        sound = {
            cut: value for cut, value in odds.items() if cut and not evidence.may_be_chance(spelling, cut)
        }
        if not sound:
            return None
        best = max(sound, key=sound.__getitem__)
        least = (
            _SURE_IF_CONFIRMED if best.kind == COMPOUND and evidence.is_confirmed(spelling, best) else _SURE
        )
        if sum(sound.values()) > least * total:
            return best
        return next(filter(evidence.negates_a_participle, sound), None)

    def written(self, word: Word, form: str) -> str:
        """The parts of one of a word's forms, as an entry has them: rebuilt is re+built."""
        if " " in form:
            return form.replace(" ", "+")
        parts = self._of(word)
        if form != word[0] and "-" in form:
            parts = _grouped([*re.split("(-)", form)])
        elif word[0].endswith("is") and form == word[0][:-2] + "es":
            parts = parts, "s"
        elif isinstance(parts, tuple) and form == word[0].removesuffix(str(parts[-1])) + f"s{parts[-1]}":
            parts = (parts[0], "s"), parts[-1]
        elif form != word[0]:
            parts = _with_end(parts, word[0], form)
        return "" if isinstance(parts, str) else _written(parts)


def _grouped(parts: list[Parts]) -> Parts:
    return parts[0] if len(parts) == 1 else (_grouped(parts[:-1]), parts[-1])


def _with_end(parts: Parts, lemma: str, form: str) -> Parts:
    """The parts of an irregular form, if only its last morpheme differs from the lemma.

    Otherwise it is whole.
    """
    *_, last = morphemes(parts)
    start = lemma.removesuffix(last)
    if start == lemma or not form.startswith(start) or len(form) < len(start) + 2:
        return form

    def replaced(tree: Parts) -> Parts:
        return form.removeprefix(start) if isinstance(tree, str) else (*tree[:-1], replaced(tree[-1]))

    return replaced(parts)


def _written(parts: Parts) -> str:
    if isinstance(parts, str):
        return parts
    first, last = parts
    return f"{_written(first)}+{last if isinstance(last, str) else f'[{_written(last)}]'}"
