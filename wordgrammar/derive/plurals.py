"""The entries for one noun: which plurals are in use, and in what order."""

import math
import re
from collections.abc import Iterator

from sources import NOUN, PARTS, TRUSTED, UNLISTED, VERB, Sources, table
from spelling import Line, Spelling

_NATIVE = ((r"man$", "men"), (r"(?<=[sx])is$", "es"), (r"child$", "children"), (r"person$", "people"))
_NATIVE_PLURAL = re.compile(r"(men|feet|teeth|geese|[lm]ice|children|oxen)$")
_CLASSICAL = (
    ("um$", "a"), ("on$", "a"), ("us$", "i"), ("a$", "ae"), ("ma$", "mata"), ("is$", "es"), ("is$", "ides"),
    ("[ei]x$", "ices"), ("nx$", "nges"), ("eau$", "eaux"), ("en$", "ina"),
)  # fmt: skip
_HEAD_FIRST = re.compile(
    r"(\w{3,})(-(?:in|of|at|on|de|du)-.+|-(?:to-be|elect|errant|martial))|(\w+er)(-(?:up|on|by|in|out|off))"
)
_SOLID_HEAD_FIRST = re.compile(r"(\w{3,}er(?=by)|\w{3,}(?=ful))(by|ful)")
_UNCHANGED_HEAD = re.compile(r".{3,}(deer|sheep|hertz|fish|fowl)")
_NATIONALITY = re.compile(r"[A-Z][a-z]+(ese|ois|ish|iss|oux|nch|tch|lsh)")
_UNUSED = 30
"""A regular plural this many times rarer than another is taken for an error, unless it is well known."""
_USUAL, _OTHER = 0.9, 2.0
"""The extra weight of an irregular plural: just under that of -s if it is the usual one, else more."""


class Plurals:
    def __init__(self, sources: Sources, spelling: Spelling) -> None:
        self._net, self._scowl, self._web = sources.net, sources.scowl, sources.web
        self._spelling = spelling
        self._unchanged = table("plural-as-singular.txt")
        self._given = table("plurals.txt")

    def noun(self, stem: str) -> Iterator[Line]:
        if stem[0].isupper():
            yield from self._name(stem)
            return
        regular, irregular = self._regular(stem), self._irregular(stem)
        irregular -= regular.keys()
        level = min(map(self._scowl.__getitem__, regular), default=UNLISTED)
        if stem in self._given:
            ordered = self._given[stem]
        else:
            ordered = sorted([*regular, *sorted(irregular)], key=lambda form: self._rank(stem, form, regular))
            ordered = [form for form in ordered if form not in regular or self._is_used(stem, form, ordered)]
        is_unit = re.fullmatch("[^aeiouy]{2,3}", stem)
        head = _UNCHANGED_HEAD.fullmatch(stem)
        marks = self._unchanged.get(stem, self._unchanged.get(head[1]) if head else None)
        if (
            marks is not None
            or is_unit
            or (re.search(r"[^siua]s$", stem) and level > TRUSTED and not irregular)
        ):
            keeps = bool(is_unit) or marks in (["-s"], ["-s", "first"])
            ordered = list(regular) if keeps else []
            ordered.insert(len(ordered) * bool(is_unit or marks == ["-s", "first"]), stem)
        yield from self._lines(stem, ordered, regular)

    def _lines(self, stem: str, ordered: list[str], regular: dict[str, str]) -> Iterator[Line]:
        """The noun's own entry makes its first regular plural.

        The other plurals are weighted relative to that.
        """
        main = next((form for form in ordered if form in regular), None)
        yield Line(stem, f"Noun {regular[main]}".strip() if main else "Singular")
        first = ordered.index(main) if main else len(ordered)
        for place, form in enumerate(ordered):
            extra = _USUAL - 0.1 * (first - place - 1) if place < first else _OTHER + 0.2 * place
            if form in regular and form != main:
                yield Line(stem, f"NounRoot [takes: s] {regular[form]}".strip(), None, extra - 1)
            elif form != main:
                is_dead = place and self._scowl[form] > TRUSTED and not self._web[form] and form != stem
                # "Cola" is seldom the plural of "colon".
                extra += 4 * bool(place and form != stem and self._is_another_word(stem, form))
                yield Line(form, "Plural Marked" if is_dead else "Plural", stem, extra)

    def _name(self, stem: str) -> Iterator[Line]:
        if stem in self._net.peoples and _NATIONALITY.fullmatch(stem):
            yield from (Line(stem, "Name [takes: bare]"), Line(stem, "Singular", None, 0.5))
            yield Line(stem, "Plural", stem, 0.6)
            return
        irregular = sorted(self._irregular(stem)) if stem in self._net.peoples else []
        irregular = [form for form in irregular if form.endswith("men")]
        yield from (Line(form, "Plural", stem, 1.4) for form in irregular)
        if irregular:
            yield Line(stem, "Name [takes: bare]")
        else:
            yield Line(stem, "Name -y-to-i" if stem.endswith("y") else "Name")
        if stem.isupper() or stem in self._net.peoples:
            yield Line(stem, "Singular" if irregular else "Noun", None, 0.5)

    def _regular(self, stem: str) -> dict[str, str]:
        """Each spelling of stem+s that may be right, with the rule feature that gives it."""
        choices = ["-y-to-i" if stem.endswith("-by") else ""]
        switches = self._spelling.switches((stem, NOUN), ("s",))
        if "-" in stem and not switches:
            # Half-lives, as lives.
            switches = ["+ves"] * ("+ves" in self._spelling.switches((stem.rpartition("-")[2], NOUN), ("s",)))
        for switch in switches:
            certain = ("+" if switch[1:] in ("oes", "ves") else "-") + switch[1:]
            choices = [*choices, certain] if switch[0] == "?" else [certain]
        return {
            form: choice for choice in choices for form in self._spelling.spelt(stem, "s", *choice.split())
        }

    def _irregular(self, stem: str) -> set[str]:
        scowl = self._scowl
        forms = {form for form in self._net.exceptions.get((stem, NOUN), ()) if form != stem}
        forms = {form for form in forms if form.count("'") == stem.count("'")}
        # A listed word blocks its own derivation, so substratum must list the plural of sub+stratum.
        forms |= {
            stem[:cut] + form
            for cut in range(2, len(stem) - 2)
            for form in self._net.exceptions.get((stem[cut:], NOUN), ())
            if form != stem[cut:] and scowl[stem[:cut] + form] <= TRUSTED
            if self._spelling.is_first_member(stem[:cut])
        }
        if match := _SOLID_HEAD_FIRST.fullmatch(stem):
            forms |= {form} if scowl[form := f"{match[1]}s{match[2]}"] <= TRUSTED else set()
        for pattern, ending in _NATIVE if not _HEAD_FIRST.fullmatch(stem) else ():
            if (form := re.sub(pattern, ending, stem)) != stem:
                level = min(scowl[stem + "s"], scowl[stem + "es"])
                forms |= {form} if scowl[form] <= min(level, TRUSTED) or level == UNLISTED else set()
        classical = (re.sub(pattern, ending, stem) for pattern, ending in _CLASSICAL)
        forms |= {form for form in classical if form != stem and self._is_classical_plural(stem, form)}
        if (match := _HEAD_FIRST.fullmatch(stem)) and not forms:
            head, tail = match[1] or match[3], match[2] or match[4]
            if (head, NOUN) in self._net and self._net.counts[head, NOUN] >= self._net.counts[head, VERB]:
                plural = next((line for line in self.noun(head) if line.extra <= _USUAL and line.lemma), None)
                forms.add((plural.form if plural else next(iter(self._regular(head)))) + tail)
        return forms

    def _is_classical_plural(self, stem: str, form: str) -> bool:
        """If the form is also a word by itself, it must mean the same,
        as *bacteria* does and *viola* does not.
        """
        if self._is_another_word(stem, form) or len(stem) < 4:
            return False
        if (form, NOUN) in self._net:
            return True
        rivals = (form + "s", form + "'s", form + "e", form.capitalize(), *[form[:-1]] * form.endswith("s"))
        is_lemma = any(self._scowl[rival] <= TRUSTED + 10 for rival in rivals if rival != stem)
        is_lemma |= stem.endswith("on") and len(stem) < 7
        return self._scowl[form] <= TRUSTED + 10 * (len(stem) > 6) and not is_lemma

    def _is_another_word(self, stem: str, form: str) -> bool:
        senses = [sense for part in PARTS for sense in self._net.senses.get((form, part), ())]
        return bool(senses) and not any(stem in (*sense.synonyms, *sense.gloss.split()) for sense in senses)

    def _use(self, stem: str, form: str, regular: dict[str, str]) -> float:
        """How often a form is seen as this plural, where it may also be a verb or another word."""
        net, seen = self._net, float(self._web[form])
        if form in regular and (stem, VERB) in net and not regular[form].endswith("ves"):
            seen *= (net.counts[stem, NOUN] + 1) / (net.counts[stem, NOUN] + net.counts[stem, VERB] + 2)
        is_shared = self._is_another_word(stem, form) or self._scowl[form.capitalize()] <= 50
        is_lemma = form not in regular and self._scowl[form + "s"] <= 50
        # If the form is also another word, most of its count probably belongs to that word.
        return min(seen, self._web[stem]) / 20 if is_shared or is_lemma else seen

    def _rank(self, stem: str, form: str, regular: dict[str, str]) -> tuple[float, int]:
        if "-" in stem and not form.startswith(stem.rpartition("-")[0] + "-"):
            return -math.inf, 0
        return -self._use(stem, form, regular), self._scowl[form] - (form not in regular)

    def _is_used(self, stem: str, form: str, ordered: list[str]) -> bool:
        level, first = self._scowl[form], ordered[0]
        if any(_NATIVE_PLURAL.search(other) and self._scowl[other] <= level for other in ordered):
            return False
        if first == form:
            return level <= TRUSTED or len(ordered) > 1 or not re.search(r"(ing|[^siu]s)$", stem)
        if level + 20 < self._scowl[first]:
            return True
        if level > TRUSTED or not (seen := self._web[form]):
            return level <= TRUSTED and self._web[first] < _UNUSED * self._web.FEWEST_WORDS
        is_verb = (stem, VERB) in self._net and first.endswith("ves")
        return self._web[first] < _UNUSED * seen or (level <= 40 and not is_verb)
