"""The entries for one word: its class, its rule features and its irregular forms.

Rule features are found by experiment. The spelling rules inflect the stem under each set of them, and
the word lists say which of the results are English.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from sources import ADJ, ADV, NOUN, UNLISTED, VERB, Scowl, Word, WordNet

from morphbear import Analyzer
from morphbear.limits import Budget, Limits
from morphbear.orthography.spelling import spell

HERE = Path(__file__).parent
TRUSTED = 70
"""Above this level SCOWL has misspellings and dead forms, which count only where nothing better is known."""

_GULF = 30
"""Of two spellings this many levels apart, the rarer is taken for a slip."""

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
_NATIVE_PLURAL = re.compile(r"(men|feet|teeth|geese|[lm]ice|children|oxen)$")
_SUPPLETIVE = ("good", "well", "bad", "badly", "far")
_PREFIXES = (
    "a back be by counter cross dis down fore for gain hand in inter mini mis off out over pre re sub un "
    "under up with"
)


@dataclass(frozen=True)
class Line:
    """One entry. `extra` is what it weighs beyond its word."""

    form: str
    description: str
    lemma: str | None = None
    extra: float = 0.0


def _table(name: str) -> dict[str, list[str]]:
    rows = (
        line.split() for line in (HERE / name).read_text("utf-8").splitlines() if not line.startswith("#")
    )
    return {row[0]: row[1:] for row in rows}


class Paradigms:
    def __init__(self, rules: Path, net: WordNet, scowl: Scowl) -> None:
        self._interpreter = Analyzer.load(rules)._engine.interpreter
        self._net = net
        self._scowl = scowl
        self._strong = _table("strong-verbs.txt")
        self._unchanged = _table("plural-as-singular.txt")
        self.spelt = cache(self._spelt)

    def _spelt(self, stem: str, ending: str, *switches: str) -> list[str]:
        pieces = [(stem + "+", frozenset(switches)), (ending, frozenset[str]())]
        return spell(self._interpreter, pieces, Budget(Limits()))

    def _level(self, word: Word, form: str) -> int:
        own = self._scowl[form]
        return min(own, TRUSTED + 5) if form in self._net.exceptions.get(word, ()) else own

    def level(self, word: Word, ending: str, switches: list[str]) -> int:
        """How common the best regular form with this ending is."""
        return min((self._level(word, f) for f in self.spelt(word[0], ending, *switches)), default=UNLISTED)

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
            if switched == UNLISTED or self._is_anothers(word, differing, [switch]):
                continue
            if (
                self._is_anothers(word, differing, [])
                or plain > max(switched, TRUSTED)
                or plain >= switched + _GULF
            ):
                found.append(switch)
            elif switched <= max(plain, TRUSTED) and switched < plain + _GULF:
                found.append("?" + switch[1:])
        return found

    def _is_anothers(self, word: Word, endings: list[str], switches: list[str]) -> bool:
        """Are these the plain forms of a different word, as hoped is of hope and not of hop?"""
        stem, part = word
        if not switches and not stem.endswith(("f", "fe")) and part == NOUN:
            return False
        others = {stem + "e", stem + stem[-1], stem[:-1], stem[:-1] + "ie", re.sub("fe?$", "ve", stem)} - {
            stem
        }
        forms = [self.spelt(stem, ending, *switches) for ending in endings]
        if any(form in self._net.exceptions.get(word, ()) for own in forms for form in own):
            return False
        rivals = [
            other for other in others if (other, part) in self._net.words or (other, VERB) in self._net.words
        ]
        taken = any(forms == [self.spelt(other, ending) for ending in endings] for other in rivals)
        return taken and bool(switches or self._net.exceptions.get(word))

    def _is_first_member(self, prefix: str) -> bool:
        return prefix.rstrip("-") in _PREFIXES.split() or (len(prefix) > 3 and self._scowl[prefix] <= 35)

    def _inherited_plurals(self, stem: str) -> set[str]:
        """A listed word blocks its own derivation, so substratum must list the plural of sub+stratum."""
        return {
            stem[:cut] + form
            for cut in range(2, len(stem) - 2)
            if self._is_first_member(stem[:cut])
            for form in self._net.exceptions.get((stem[cut:], NOUN), ())
            if form != stem[cut:] and self._scowl[stem[:cut] + form] <= TRUSTED
        }

    def lines(self, word: Word) -> list[Line]:
        return list({NOUN: self._noun, VERB: self._verb, ADJ: self._graded, ADV: self._graded}[word[1]](word))

    def _noun(self, word: Word) -> Iterator[Line]:
        stem = word[0]
        if stem[0].isupper():
            yield Line(stem, "Name -y-to-i" if stem.endswith("y") else "Name")
            if stem.isupper() or stem in self._net.peoples:
                yield Line(stem, "Noun", None, 0.5)
            return
        switches = self.switches(word, ("s",))
        if stem.endswith(("f", "fe")) and "?ves" in switches and (stem, VERB) in self._net.words:
            plain, voiced = (self.level(word, "s", own) for own in ([], ["+ves"]))
            switches = ["+ves"] if voiced < plain else switches
        regular = self.spelt(stem, "s", *switches)
        level = self.level(word, "s", switches)
        irregular = {form for form in self._net.exceptions.get(word, ()) if form not in (stem, *regular)}
        irregular |= self._inherited_plurals(stem)
        for pattern, ending in ((r"man$", "men"), (r"(?<=[sx])is$", "es"), (r"child$", "children")):
            form = re.sub(pattern, ending, stem)
            if form != stem and (self._scowl[form] <= min(level, TRUSTED) or level == UNLISTED):
                irregular.add(form)
        irregular -= set(regular)
        has_regular = level <= TRUSTED or not (irregular or re.search(r"(ing|[^siu]s)$", stem))
        has_regular &= not any(
            _NATIVE_PLURAL.search(form) and self._scowl[form] <= level for form in irregular
        )
        is_unit = re.fullmatch("[^aeiouy]{2,3}", stem)
        if stem in self._unchanged or is_unit or (re.search(r"[^siua]s$", stem) and not has_regular):
            has_regular = bool(is_unit) or self._unchanged.get(stem) == ["-s"]
            yield Line(stem, "Plural", stem, 0.5 + has_regular)
        yield Line(stem, " ".join(["Noun", *switches]) if has_regular else "Singular")
        for form in sorted(irregular):
            rare = " Rare" if has_regular and self._scowl[form] > TRUSTED else ""
            yield Line(
                form, "Plural" + rare, stem, 0.9 if self._scowl[form] < level or not has_regular else 3
            )

    def _verb(self, word: Word) -> Iterator[Line]:
        stem = word[0]
        pasts, participles = self._past_forms(word)
        regular = "-ed" in pasts + participles
        switches = self.switches(word, ("ed", "ing") if regular else ("ing",))
        third = [switch for switch in self.switches(word, ("s",)) if switch[1:] not in ("ves", "y-to-i")]
        third = ["+oes"] if stem.endswith(("go", "do")) and not regular else third
        takes = ["bare", "s", "ing", *(["ed"] if "-ed" in pasts and "-ed" in participles else [])]
        doubled = stem + stem[-1] + "es"
        if re.search("[aeiou][sz]$", stem) and self._level(word, doubled) <= TRUSTED + 5:
            yield Line(doubled, "Third-s", stem, 1.6)
            takes = [ending for ending in takes if ending != "s" or self.level(word, "s", third) <= TRUSTED]
        kind = {"bare s ing ed": "Verb", "bare s ing": "Strong"}.get(" ".join(takes))
        marks = ["Latin"] if re.search(r"(..ate|[^s]ute|ct|press|cess)$", stem) else []
        own = [*switches, *third]
        if "?long-doubling" in own and self._prefers_doubling(word):
            own[own.index("?long-doubling")] = "+long-doubling"
            yield Line(
                stem, "VerbRoot [takes: {ing ed}]" if "ed" in takes else "VerbRoot [takes: ing]", None, 1
            )
        # SCOWL has a few such forms as tared for tar and scotchs, but they are slips.
        own = [switch for switch in own if switch not in ("?doubling", "?epenthesis") or stem.endswith("s")]
        yield Line(stem, " ".join([kind or f"VerbRoot [takes: {{{' '.join(takes)}}}]", *marks, *own]))
        if "ed" not in takes:
            spelt = self.spelt(stem, "ed", *switches)
            pasts, participles = (
                [f for w in forms for f in (spelt if w == "-ed" else [w])] for forms in (pasts, participles)
            )
        for form in dict.fromkeys(pasts + participles):
            if form != "-ed":
                kind = "Past" if form not in participles else "PastPart" if form not in pasts else "PastBoth"
                rank = max(forms.index(form) for forms in (pasts, participles) if form in forms)
                yield Line(form, kind, stem, 0.1 + 1.5 * rank)
                if form in participles and form != stem and (form, ADJ) not in self._net.words:
                    yield Line(form, "Adj Bound", None, 4)

    def _prefers_doubling(self, word: Word) -> bool:
        """Kidnapping before kidnaping, but traveling before travelling, as American usage has it."""
        doubled, single = (self.level(word, "ing", own) for own in (["+long-doubling"], []))
        return doubled < single or (doubled == single and not word[0].endswith(("l", "s")))

    def _past_forms(self, word: Word) -> tuple[list[str], list[str]]:
        stem = word[0]
        for cut in range(len(stem) - 1):
            prefix, base = stem[:cut], stem[cut:]
            if base not in self._strong:
                continue
            pasts, participles = (
                [form if form == "-ed" else prefix + form for form in forms.split("/")]
                for forms in self._strong[base]
            )
            if not prefix:
                return pasts, participles
            regular = min(self.level(word, "ed", switches) for switches in ([], ["+long-doubling"]))
            changed = [form for form in pasts + participles if form not in ("-ed", stem)]
            listed = any(form in self._net.exceptions.get(word, ()) for form in changed)
            # One form may be another word by chance, as belay is beside belie, so all must be attested.
            attested = bool(changed) and all(self._scowl[form] <= TRUSTED for form in changed)
            if listed or (
                self._is_first_member(prefix) and (attested or regular > TRUSTED or base == "cast")
            ):
                pasts, participles = (
                    [form for form in forms if form != "-ed"] or ["-ed"] for forms in (pasts, participles)
                )
                if regular > TRUSTED:
                    return pasts, participles
                # A form that WordNet lacks is the less usual one: relayed comes before relaid.
                first = (attested and not listed) or regular < min(self._scowl[form] for form in pasts)
                both = (["-ed", *forms] if first else [*forms, "-ed"] for forms in (pasts, participles))
                pasts, participles = (list(dict.fromkeys(forms)) for forms in both)
                return pasts, participles
        return ["-ed"], ["-ed"]

    def _graded(self, word: Word) -> Iterator[Line]:
        stem, part = word
        switches = self.switches(word, ("er", "est"))
        short = max(self.level(word, ending, switches) for ending in ("er", "est")) <= TRUSTED + 10
        short &= len(stem) < 5 or not stem.endswith(("ful", "ing"))
        short &= stem not in _SUPPLETIVE and (part == ADJ or self._net.counts[word] > 2)
        kind = "Adj" if part == ADJ else "Adv"
        yield Line(stem, " ".join([f"Short{kind}", *switches]) if short else kind)
