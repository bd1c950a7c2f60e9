"""The entries for one verb, adjective or adverb: its class, its rule features and its irregular forms."""

import re
from collections.abc import Iterator

from sources import ADJ, NOUN, TRUSTED, VERB, Sources, Word, table
from spelling import Line, Spelling

_SUPPLETIVE = ("good", "well", "bad", "badly", "far")
_INFLECTED_FIRST = {"well": ("better", "best"), "good": ("better", "best"), "bad": ("worse", "worst")}
"""A compound with a participle compares its first member: better-known, best-looking."""
_RARER = 40
"""A superlative in -est is not generated if "more" and "most" are this many times commoner."""


class Paradigms:
    def __init__(self, sources: Sources, spelling: Spelling) -> None:
        self._net, self._scowl, self._web = sources.net, sources.scowl, sources.web
        self._spelling = spelling
        self._strong = table("strong-verbs.txt")

    def verb(self, word: Word) -> Iterator[Line]:
        stem = word[0]
        pasts, participles = self._past_forms(word)
        regular = "-ed" in pasts + participles
        switches = self._spelling.switches(word, ("ed", "ing") if regular else ("ing",))
        if stem.endswith("nge") and stem[:-1] in self._strong:
            # Singeing keeps its e, and so is told from singing.
            switches = ["-silent-e"]
        third = [
            switch for switch in self._spelling.switches(word, ("s",)) if switch[1:] not in ("ves", "y-to-i")
        ]
        third = ["+oes"] if stem.endswith(("go", "do")) and not regular else third
        takes = ["bare", "s", "ing", *(["ed"] if "-ed" in pasts and "-ed" in participles else [])]
        doubled = stem + stem[-1] + "es"
        if re.search("[aeiou][sz]$", stem) and self._spelling.form_level(word, doubled) <= TRUSTED + 5:
            yield Line(doubled, "Third-s", stem, 1.6)
            takes = [
                ending
                for ending in takes
                if ending != "s" or self._spelling.level(word, "s", third) <= TRUSTED
            ]
        kind = {"bare s ing ed": "Verb", "bare s ing": "Strong"}.get(" ".join(takes))
        marks = ["Latin"] if re.search(r"(..ate|[^s]ute|ct|press|cess)$", stem) else []
        features = [*switches, *third]
        for optional, usual in (("?long-doubling", "+long-doubling"), ("?silent-e", "")):
            if optional in features and self._prefers_change(word, optional):
                # The rules would rank the unchanged spelling first, so give each spelling a separate entry.
                features = [switch for switch in (usual if s == optional else s for s in features) if switch]
                endings = "{ing ed}" if "ed" in takes and usual else "ing"
                yield Line(stem, f"VerbRoot [takes: {endings}]" + " -silent-e" * (not usual), None, 1)
        # SCOWL has a few forms such as "tared" (of "tar") and "scotchs", but they are errors.
        features = [
            switch for switch in features if switch not in ("?doubling", "?epenthesis") or stem.endswith("s")
        ]
        yield Line(stem, " ".join([kind or f"VerbRoot [takes: {{{' '.join(takes)}}}]", *marks, *features]))
        if "ed" not in takes:
            spelt = self._spelling.spelt(stem, "ed", *switches)
            pasts, participles = (
                [f for w in forms for f in (spelt if w == "-ed" else [w])] for forms in (pasts, participles)
            )
        for form in dict.fromkeys(pasts + participles):
            if form != "-ed":
                kind = "Past" if form not in participles else "PastPart" if form not in pasts else "PastBoth"
                rank = max(forms.index(form) for forms in (pasts, participles) if form in forms)
                yield Line(form, kind, stem, 0.1 + 1.5 * rank)
                if form in participles and form != stem and (form, ADJ) not in self._net:
                    yield Line(form, "Adj Bound", None, 4)

    def _prefers_change(self, word: Word, optional: str) -> bool:
        """Whether the changed spelling is the usual one: *kidnapping*, but the American *traveling*."""
        forms = self._spelling.spelt(word[0], "ing", optional)
        plain, changed = forms[0], forms[-1]
        if word[0].endswith(("l", "s")):
            return self._scowl[changed] < self._scowl[plain]
        return (self._web[changed], -self._scowl[changed]) >= (self._web[plain], -self._scowl[plain])

    def is_strong_compound(self, stem: str) -> bool:
        """Whether SCOWL has the forms that show a word to be a strong verb, such as *babysit*."""
        pasts, _ = self._past_forms((stem, VERB))
        switches = ["+long-doubling"] * bool(re.search("[^aeiou][aeiou][^aeiou]$", stem))
        presents = self._spelling.spelt(stem, "ing", *switches) if pasts[0] != "-ed" else []
        return any(max(self._scowl[pasts[0]], self._scowl[form]) <= TRUSTED for form in presents)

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
            if not prefix or (prefix.endswith("-") and word not in self._net.exceptions):
                return pasts, participles
            regular = min(self._spelling.level(word, "ed", switches) for switches in ([], ["+long-doubling"]))
            changed = [form for form in pasts + participles if form not in ("-ed", stem)]
            listed = any(form in self._net.exceptions.get(word, ()) for form in changed)
            # One form may be another word by chance, as belay is beside belie, so all must be attested.
            attested = bool(changed) and all(self._scowl[form] <= TRUSTED for form in changed)
            if listed or (
                self._spelling.is_first_member(prefix) and (attested or regular > TRUSTED or base == "cast")
            ):
                pasts, participles = (
                    [form for form in forms if form != "-ed"] or ["-ed"] for forms in (pasts, participles)
                )
                if regular > TRUSTED:
                    return pasts, participles
                # A form that WordNet lacks is the less usual one: relayed comes before relaid.
                first = (attested and not listed) or regular < min(self._scowl[form] for form in pasts)
                # But only a verb that is made from a noun prefers it: grandstanded, but troubleshot.
                first &= (stem, NOUN) in self._net or not attested or "-ed" in "".join(self._strong[base])
                both = (["-ed", *forms] if first else [*forms, "-ed"] for forms in (pasts, participles))
                pasts, participles = (list(dict.fromkeys(forms)) for forms in both)
                return pasts, participles
        return ["-ed"], ["-ed"]

    def graded(self, word: Word) -> Iterator[Line]:
        stem, part = word
        kind = "Adj" if part == ADJ else "Adv"
        first, _, rest = stem.partition("-")
        if part == ADJ and first in _INFLECTED_FIRST and rest.endswith(("ed", "ing", "n", "t")):
            comparative, superlative = _INFLECTED_FIRST[first]
            yield from (Line(stem, kind), Line(f"{comparative}-{rest}", "AdjComp", stem, 2.0))
            yield Line(f"{superlative}-{rest}", "AdjSup", stem, 2.5)
            return
        # "Dicier" belongs to "dicey", but "flakier" belongs to "flaky" and not to "flakey".
        has_distinct_degrees = part == ADJ and stem.endswith("ey") and self._scowl[stem[:-2] + "y"] > TRUSTED
        if has_distinct_degrees and self._scowl[stem[:-2] + "iest"] <= TRUSTED:
            yield Line(stem, kind)
            yield Line(stem[:-2] + "ier", "AdjComp", stem, 2.0)
            yield Line(stem[:-2] + "iest", "AdjSup", stem, 2.5)
            return
        superlatives = (
            variant + "est" for variant in (stem, stem[:-1], stem[:-1] + "i", stem + stem[-1], stem + "k")
        )
        if all(self._spelling.form_level(word, form) > TRUSTED + 10 for form in superlatives):
            yield Line(stem, kind)
            return
        switches = self._spelling.switches(word, ("er", "est"))
        short = max(self._spelling.level(word, ending, switches) for ending in ("er", "est")) <= TRUSTED + 10
        short &= len(stem) < 5 or not stem.endswith(("ful", "ing"))
        if not short or stem in _SUPPLETIVE:
            yield Line(stem, kind)
        elif self._prefers_more(stem, switches):
            yield Line(stem, kind)
            yield Line(stem, " ".join([f"{kind}Root Marked [takes: er]", *switches]), seldom=part != ADJ)
        elif part != ADJ and self._net.counts[word] <= 2:
            # "Louder" is mostly the adjective.
            yield Line(stem, kind)
            yield Line(stem, " ".join([f"{kind}Root [takes: er]", *switches]), None, 1, seldom=True)
        else:
            yield Line(stem, " ".join([f"Short{kind}", *switches]))

    def _prefers_more(self, stem: str, switches: list[str]) -> bool:
        """*Preciser* is in the word lists, but people write *more precise*.

        The superlative is counted, since a comparative may be another word, as *opener* is.
        """
        if len(re.findall("[aeiouy]+", stem.removesuffix("e"))) < 2 or stem.endswith(("y", "ie", "ow")):
            return False
        forms, web = self._spelling.spelt(stem, "est", *switches), self._web
        if not any(web[form] or self._scowl[form] <= TRUSTED for form in forms):
            return True
        return _RARER * max(web.FEWEST_WORDS, *(web[form] for form in forms)) < web.after("more most", stem)
