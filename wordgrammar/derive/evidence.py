"""What is known for and against a candidate segmentation of a word, as features that `fitting` weighs.

A segmentation is *confirmed* if WordNet relates the word to its base, or uses the base to define it. So
*darkness* is, and *corner* is not. Where WordNet says nothing, what counts is the proportion of similar
segmentations that are confirmed, and how long and how common the base is. A feature may name a base, after
"=", but none names the word that is being cut.
"""

import math
import re
from bisect import bisect
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache

from cuts import COMPOUND, PREFIX, SUFFIX, Affix, Affixes, Cut
from draft import Draft
from sources import ADJ, ADV, NOUN, UNLISTED, VERB, Word

from morphbear.support.symbols import shared_length

_UNNAMED, _HINTED, _DEFINED, _RELATED = range(4)
"""WordNet has no link to the base, one in a minor sense, a mention in a main sense, or a pointer from one."""
_SMALL_WORDS = frozenset(["by", "in", "on", "up", "go", "do", "ox"])
_TRANSPARENT = frozenset([
    "able", "after", "back", "counter", "cyber", "down", "ed", "fold", "fore", "ful", "half", "hood", "ing",
    "ish", "ise", "ism", "ist", "ize", "land", "less", "like", "ly", "man", "mid", "mis", "most", "ness",
    "non", "out", "over", "phone", "post", "scape", "semi", "ship", "some", "step", "super", "un", "under",
    "up", "wards", "ware", "ways", "wise", "worthy",
])  # fmt: skip
"""Affixes that are seldom there by chance."""
_FAMILIAR = 50
_LEVELS, _SHARES, _COUNTS = (25, 37, 52, 72, 97), (0.03, 0.07, 0.15, 0.25, 0.4, 0.6), (1, 2, 4, 8, 16)
"""The bounds of the bands into which SCOWL's levels, proportions and counts are put."""

_CutClass = tuple[object, ...]


class Evidence:
    def __init__(self, draft: Draft, affixes: Affixes) -> None:
        self._net, self._scowl = draft.sources.net, draft.sources.scowl
        self._draft, self._affixes = draft, affixes
        self.words: dict[str, list[Word]] = {}
        """The words of each spelling, the commonest first."""
        for word in sorted(draft.words, key=lambda word: (draft.weights.of(word), word)):
            self.words.setdefault(word[0], []).append(word)
        lines = (line for word in draft.words if word[1] == VERB for line in draft.lines(word))
        self._participles = {line.form for line in lines if line.description in ("PastPart", "PastBoth")}
        self.bases = {
            spelling
            for spelling in self.words
            if spelling.isalpha() and len(spelling) > 2 and not spelling.isupper()
        }
        self.bases |= _SMALL_WORDS
        self._by_form = draft.by_form()
        self.names = cache(self._names)
        self._seen, self._defining = cache(self._count), cache(self._defining_words)
        self._family: Counter[str] = Counter()
        """For each base, the number of words that may be built on it."""
        self._tried: Counter[_CutClass] = Counter()
        self._confirmed: Counter[_CutClass] = Counter()

    def tally(self, cuts: Callable[[str], list[Cut]]) -> None:
        """Count, for each class of segmentation, how many there are and how many WordNet confirms."""
        for word in sorted(word for word in self._net.senses if word[0] in self.bases):
            self._family.update({cut.base for cut in cuts(word[0])})
            for cut in cuts(word[0]):
                if cut.kind == COMPOUND:
                    is_sure = max(self.names(word, cut.base), self.names(word, cut.added[0])) >= _DEFINED
                    self._confirmed["first", cut.added[0]] += is_sure
                    self._confirmed["last", cut.base] += is_sure
                elif cut.base in self.bases:
                    for cut_class in {either for pair in self._classes(word, cut) for either in pair}:
                        self._tried[cut_class] += 1
                        self._confirmed[cut_class] += self.names(word, cut.base) >= _DEFINED

    def _classes(self, word: Word, cut: Cut) -> Iterator[tuple[_CutClass, _CutClass]]:
        """A wide and a narrow class of similar segmentations, for each part of speech that the base has."""
        spelling, base = word[0], cut.base
        wide = (cut.kind, cut.added, min(len(base), 5), spelling.islower(), _is_plain(spelling, cut))
        is_rarer = self._scowl[base] > max(self._scowl[spelling] + 10, 35)
        return ((wide, (*wide, word[1], part, is_rarer)) for _, part in self.words.get(base, [(base, "")]))

    def _share(self, word: Word, cut: Cut) -> float:
        tried, confirmed = self._tried, self._confirmed
        return max(
            (confirmed[narrow] + 2 * confirmed[wide] / (tried[wide] + 2)) / (tried[narrow] + 3)
            for wide, narrow in self._classes(word, cut)
        )

    def _names(self, word: Word, base: str) -> int:
        """How clearly WordNet links the word to the base.

        A minor sense is weak evidence: a flower does not flow.
        """
        senses = self._net.senses.get(word, [])
        total, score = sum(sense.count for sense in senses), _UNNAMED
        for at, sense in enumerate(senses):
            named = re.findall(r"[^\W_]+", " ".join([sense.gloss, *sense.synonyms, *sense.relatives]))
            if base in sense.relatives or any(
                self._is_form_of(token, base) for token in named if word[0] not in token
            ):
                is_main = not at or not total or sense.count * 4 > total
                score = max(
                    score, _HINTED if not is_main else _RELATED if base in sense.relatives else _DEFINED
                )
        return score

    def _is_form_of(self, token: str, base: str) -> bool:
        if token[0] != base[0]:
            return False
        if token == base:
            return base not in _SMALL_WORDS and self._draft.weights.closed_weight(base) > 6
        return any(token in self._draft.forms(word) for word in self.words.get(base, ()))

    def singular(self, word: Word) -> str | None:
        """The singular of a noun that has the form of a plural, such as *statistics*."""
        spelling, part = word
        if part != NOUN or not spelling.endswith("s"):
            return None
        for stem in (spelling[:-1], spelling[:-2], spelling[:-3] + "y"):
            is_plural = (stem, NOUN) in self._net and spelling in self._draft.forms((stem, NOUN))
            if is_plural and (spelling not in self.words or self.names(word, stem)):
                return stem
        return None

    def verb_of_participle(self, word: Word) -> str | None:
        """The verb behind an adjective in -ed or -ing.

        One with un- derives from another adjective instead.
        """
        spelling, part = word
        if part != ADJ or not spelling.endswith(("ed", "ing")) or spelling.startswith("un"):
            return None
        verbs = [
            candidate
            for candidate in self._by_form.get(spelling, ())
            if candidate[1] == VERB and candidate[0] != spelling
        ]
        ending = "ing" if spelling.endswith("ing") else "ed"
        regular = [
            candidate
            for candidate in verbs
            if spelling in self._draft.spelling.either_way(candidate[0], ending)
        ]
        verb = min(
            regular, key=lambda candidate: (self._draft.weights.of(candidate), candidate), default=None
        )
        return verb[0] if verb and (len(verb[0]) > 4 or self._scowl[verb[0]] <= 35) else None

    def is_bound(self, cut: Cut) -> bool:
        """Is the base a combining form here, as in photo+graph?"""
        is_final = cut.added[0] in self._affixes.finals
        if cut.base in self._affixes.initials:
            return cut.kind == SUFFIX and (is_final or cut.base not in self.bases)
        return cut.kind == SUFFIX and is_final and cut.base not in self.bases

    def is_misfit(self, spelling: str, cut: Cut) -> bool:
        """Rules out what the spelling rules forbid, as in glary+ing (*glaring*) and visible+y (*visibly*)."""
        last = cut.added[-1]
        if cut.kind != SUFFIX:
            return False
        if last in ("ed", "ing"):
            return len(cut.added) == 1 and spelling not in self._draft.spelling.either_way(cut.base, last)
        is_adverb = {part for _, part in self.words.get(spelling, ())} == {ADV}
        return (is_adverb or last == "ly") and spelling.endswith("ly") != last.endswith("ly")

    def is_confirmed(self, spelling: str, cut: Cut) -> bool:
        members = (cut.base, cut.added[0]) if cut.kind == COMPOUND else (cut.base,)
        return any(self._named(spelling, member) >= _DEFINED for member in members)

    def negates_a_participle(self, cut: Cut) -> bool:
        """*Unanswered* is un+answered, though its base is not listed."""
        is_regular = self.verb_of_participle((cut.base, ADJ)) is not None
        return cut.added == ("un",) and (is_regular or cut.base in self._participles)

    def may_be_chance(self, spelling: str, cut: Cut) -> bool:
        """Whether a familiar word only seems to have a short base, as *brother* and *army* do.

        The weights cannot rule these out, since their data has many such cuts, like butt+er+man.
        """
        if cut.kind == COMPOUND:
            return any(len(member) < 4 and self._scowl[member] > 35 for member in (cut.base, cut.added[0]))
        affix, length = cut.added[-1], len(cut.base.removesuffix("e"))
        is_clear = affix in _TRANSPARENT or affix in self._affixes.initials or self.is_bound(cut)
        if is_clear or length > 5 or self._scowl[spelling] > _FAMILIAR:
            return False
        named = self._named(spelling, cut.base)
        if named == _RELATED or (named == _DEFINED and (len(cut.base) > 3 or affix == "er")):
            return False
        return not (length == 5 and self._is_productive(cut) and self._seen(cut.base) > self._seen(spelling))

    # ---- The features

    def of_whole(self, spelling: str) -> list[str]:
        """Those of leaving a word whole."""
        word = self._usual(spelling)
        return [
            "whole",
            f"whole level {self._level(spelling)}",
            f"whole length {min(len(spelling), 13)}",
            f"whole {word[1]} capital {spelling.istitle()}",
            f"whole listed {spelling in self.words} defined {word in self._net}",
            *(f"whole ends -{spelling[-length:]}" for length in (2, 3, 4) if length < len(spelling)),
            *(f"whole begins {spelling[:length]}-" for length in (3, 4) if length < len(spelling)),
        ]

    def of_cut(self, spelling: str, cut: Cut) -> list[str]:
        if cut.kind == COMPOUND:
            first, last = (
                self._of_member(spelling, cut.added[0], "first"),
                self._of_member(spelling, cut.base, "last"),
            )
            both = [f"{one} {other}" for one, other in zip(first[:3], last, strict=False)]
            facts = ["", f"linked {len(cut.added) > 1}", self._usual(spelling)[1], *first, *last, *both]
            facts += [f"capital {spelling.istitle()}", f"first ={cut.added[0]}", f"last ={cut.base}"]
            return [*(f"compound {fact}".strip() for fact in facts), f"={cut.added[0]}", f"={cut.base}"]
        named = [f"={cut.base}", f"{cut.kind} on ={cut.base}"]
        named += [f"initial ={cut.added[0]}"] * (cut.added[0] in self._affixes.initials)
        return [*self._of_affixation(spelling, cut), *self._of_each_affix(spelling, cut), *named]

    def _of_member(self, spelling: str, member: str, place: str) -> list[str]:
        facts = (
            f"named {self._named(spelling, member)}",
            f"uses {bisect(_COUNTS, self._confirmed[place, member])}",
            f"length {min(len(member), 6)}",
            f"level {self._level(member)}",
            f"shares {self._shared_words(spelling, member)}",
            f"is {self._usual(member)[1]}",
        )
        return [f"{place} {fact}" for fact in facts]

    def _of_affixation(self, spelling: str, cut: Cut) -> Iterator[str]:
        base, word, affixes = cut.base, self._usual(spelling), self._affixes
        length, is_productive = min(len(base), 8), self._is_productive(cut)
        kind = cut.kind + " combining" * (cut.added[0] in affixes.initials | affixes.finals)
        if self.is_bound(cut):
            yield f"{kind} on bound listed {base in affixes.initials} length {length}"
            yield f"{kind} on bound listed {base in affixes.initials} suffixes {len(cut.added)}"
        elif base not in self.bases:
            after = sum(self._scowl[initial + base] < UNLISTED for initial in affixes.initials)
            yield f"{kind} on unlisted length {length}"
            yield f"{kind} on unlisted level {self._level(base)} inflected {base in self._by_form}"
            yield f"{kind} on unlisted after combining forms {bisect(_COUNTS, after)}"
        else:
            named = self._named(spelling, base)
            ratio = round(math.log(self._seen(base) / self._seen(spelling)) / 1.5)
            facts = (
                f"named {named} length {min(length, 6)}",
                f"named {named} productive {is_productive}",
                f"named {named} word level {self._level(spelling)}",
                f"named {named} share {bisect(_SHARES, self._share(word, cut))}",
                f"named {named > 0} shares {self._shared_words(spelling, base)}",
                f"names the word {self._named(base, spelling)}",
                f"base length {length} affix length {min(len(''.join(cut.added)), 4)}",
                f"base level {self._level(base)} capitals {base.istitle()} {spelling.istitle()}",
                f"base commoner {max(-3, min(ratio, 4))} named {named > 0}",
                f"family {bisect(_COUNTS, self._family[base])} short {length < 5}",
                f"fits {self._fit(spelling, cut)} productive {is_productive}",
                f"variant {any(base in sense.synonyms for sense in self._net.senses.get(word, [])[:1])}",
            )
            yield from (f"{kind} {fact}" for fact in facts)
        if cut.kind == SUFFIX:
            kept = shared_length(base, spelling.lower() if base.islower() else spelling)
            added = len(spelling) - kept - len("".join(cut.added))
            yield f"suffix loses {base[kept:][-3:] or 'nothing'} adds {max(-2, min(added, 2))}"
            yield f"suffix plain {_is_plain(spelling, cut)} length {min(length, 6)}"

    def _of_each_affix(self, spelling: str, cut: Cut) -> Iterator[str]:
        """A combining form is too rare to have more than one weight of its own."""
        base = cut.base
        if cut.added[0] not in self._affixes.initials:
            facts = [
                f"makes {self._usual(spelling)[1]}",
                f"on {self._usual(base)[1]}",
                f"word level {self._level(spelling)}",
                f"base length {min(len(base), 8)}",
                f"listed {base in self.bases} short {len(base) < 5}",
                f"named {self.is_confirmed(spelling, cut)}",
                f"plain {_is_plain(spelling, cut)}",
                *(f"base ends -{base[-length:]}" for length in (2, 3, 4) if length + 1 < len(base)),
            ]
            affix = f"{cut.kind} {'+'.join(cut.added)}"
            yield from (affix, *(f"{affix} {fact}" for fact in facts))
        if cut.kind == PREFIX and len(base) > 4:
            yield f"prefix base ends -{base[-3:]}"
        if len(cut.added) > 1:
            yield "two suffixes"

    def _usual(self, spelling: str) -> Word:
        return self.words.get(spelling, [(spelling, NOUN)])[0]

    def _level(self, spelling: str) -> int:
        return bisect(_LEVELS, self._scowl[spelling])

    def _named(self, spelling: str, base: str) -> int:
        return max((self.names(word, base) for word in self.words.get(spelling, ())), default=_UNNAMED)

    def _count(self, spelling: str) -> int:
        """How often the web has any form of a word."""
        web = self._draft.sources.web
        forms = {
            spelling,
            *(form for word in self.words.get(spelling, ()) for form in self._draft.forms(word)),
        }
        return sum(web[form] for form in forms) + web.FEWEST_WORDS // 2

    def _defining_words(self, spelling: str) -> set[str]:
        """The beginnings of the longer words in a word's definitions and among its relatives."""
        senses = [
            sense for word in self.words.get(spelling, ()) for sense in self._net.senses.get(word, [])[:3]
        ]
        text = " ".join(" ".join([sense.gloss, *sense.synonyms, *sense.relatives]) for sense in senses)
        return {token[:5] for token in re.findall("[a-z]{5,}", text) if self._scowl[token] > 10}

    def _shared_words(self, spelling: str, base: str) -> int:
        return min(len(self._defining(spelling) & self._defining(base) - {spelling[:5], base[:5]}), 3)

    def _entries(self, cut: Cut, at: int) -> list[Affix]:
        return (self._affixes.prefixes if cut.kind == PREFIX else self._affixes.suffixes)[cut.added[at]]

    def _is_productive(self, cut: Cut) -> bool:
        return any(affix.is_productive for affix in self._entries(cut, -1))

    def _fit(self, spelling: str, cut: Cut) -> str:
        """Whether the affix goes on the base's part of speech, and whether it gives the word's."""
        of_base, of_word = ({part for _, part in self.words.get(s, ())} for s in (cut.base, spelling))
        takes = any(affix.takes & of_base for affix in self._entries(cut, 0))
        makes = of_base if cut.kind == PREFIX else {affix.makes for affix in self._entries(cut, -1)}
        return f"{takes} {bool(makes & of_word)}"


def _is_plain(spelling: str, cut: Cut) -> bool:
    """Has the base lost no more than the usual e or y?"""
    base = cut.base
    may_lose = base[-1] == "y" or (base[-1] == "e" and cut.added[0][0] in "aeiouy")
    return cut.kind == PREFIX or spelling.startswith(base[:-1] if may_lose else base)
