"""Candidate segmentations of a word into a base and affixes, judged by spelling alone.

Suffixes are removed by analysing the word with lenient spelling rules. `evidence` then describes each.
"""

from collections.abc import Collection, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from sources import PARTS, VERB, table
from spelling import ORTHOGRAPHY

from morphbear import Analyzer
from morphbear.engine.analysing import morpheme_sequences
from morphbear.features import Dag, constrain
from morphbear.grammar import BackOffLevel

PREFIX, SUFFIX, COMPOUND = "prefix", "suffix", "compound"
BOUND = "bound"

_LENIENT = "?doubling ?long-doubling ?silent-e ?y-to-i ?y-drop ?le-ly ?linking-vowel"
_INNER = ("able", "al", "ar", "ate", "ed", "ent", "ic", "ify", "ing", "ise", "ist", "ive", "ize", "ous")
"""Suffixes that may come before another even if the form up to them is no word, as in character+ist+ic."""
_ONLY_IN_GUESSES = ("ability", "est", "eth", "ics", "ification", "isation", "istic", "ization", "s")
"""A listed word has no inflection, and shows each of two suffixes."""
_GRAMMAR = "Rule Word -> Base (Inner) Suffix."


class Cut(NamedTuple):
    """One candidate segmentation."""

    kind: str
    base: str
    """What is left without `added`. In a compound it is the head."""
    added: tuple[str, ...]
    """A prefix, one or two suffixes, or the first member of a compound."""


class Affix(NamedTuple):
    form: str
    takes: frozenset[str]
    """The parts of speech that it goes on."""
    makes: str
    """A suffix's part of speech. A prefix has "none", and an initial combining form is "bound"."""
    is_productive: bool
    switches: frozenset[str] = frozenset()
    parts: str = ""

    @property
    def is_suffix(self) -> bool:
        return self.makes in PARTS


def _of_the_grammar(closed: Analyzer) -> Iterator[Affix]:
    for section in closed._grammar.words.sections:
        if section.name in ("Prefix", "Initial", "Suffix", "Learned", "Participle"):
            for entry, dag in ((listed, dag) for listed in section for dag in listed.dags()):
                takes = frozenset(part for part in (*PARTS, BOUND) if _goes_on(dag, part))
                takes = frozenset([VERB]) if section.name == "Participle" else takes
                makes = dag.atom("head", "cat") or "none"
                yield Affix(entry.lexical, takes, makes, True, frozenset(entry.switches), entry.parts)


def _unproductive() -> Iterator[Affix]:
    for kind, forms in table("affixes.txt").items():
        takes, _, makes = kind.partition(">")
        for form in forms:
            if kind == "prefix":
                yield Affix(
                    form, frozenset(), "none", False, frozenset(["-doubling", "-elision", "-silent-e"])
                )
            elif kind == "combining":
                yield Affix(form, frozenset(), BOUND, False, frozenset(["?linking-vowel"]))
            else:
                yield Affix(
                    form.replace("+", ""), frozenset([takes]), makes, False, parts=form * ("+" in form)
                )


class Affixes:
    """The affixes of the grammar's hand-written lexicons, and the unproductive ones in `affixes.txt`."""

    def __init__(self, closed: Analyzer) -> None:
        self.all = [*_of_the_grammar(closed), *_unproductive()]
        self.prefixes: dict[str, list[Affix]] = {}
        self.suffixes: dict[str, list[Affix]] = {}
        for affix in self.all:
            if affix.form not in _ONLY_IN_GUESSES and not affix.parts:
                (self.suffixes if affix.is_suffix else self.prefixes).setdefault(affix.form, []).append(affix)
        self.initials = {affix.form for affix in self.all if affix.makes == BOUND}
        """Combining forms, such as neuro-."""
        self.after_initials = {affix.form for affix in self.all if affix.is_suffix and BOUND in affix.takes}
        self.finals = {form for form in self.after_initials if len(form) > 3 or form[0] not in "aeiouf"}
        """Combining forms, such as -logy."""


def _goes_on(affix: Dag, part: str) -> bool:
    return any(True for _ in constrain([((), affix), ((), Dag.of({"from": part}))]))


class Cutter:
    def __init__(self, bases: Collection[str], affixes: Affixes) -> None:
        self._bases, self._affixes = bases, affixes
        self._endings = tuple(affixes.suffixes)
        rows = [f"{base} [cat: Base] {_LENIENT}" for base in sorted({*bases, *affixes.initials})]
        rows += [f"{suffix} [cat: Suffix] {_LENIENT}" for suffix in sorted(affixes.suffixes)]
        rows += [
            f"{suffix} [cat: Inner] {_LENIENT}"
            for suffix in sorted({*_INNER, *(final for final in affixes.finals if final[0] not in "aeiou")})
        ]
        with TemporaryDirectory() as folder:
            Path(folder, "cuts.lexicon").write_text("\n".join(rows), "utf-8")
            Path(folder, "cuts.patr").write_text(_GRAMMAR, "utf-8")
            rules = (ORTHOGRAPHY / name for name in ("english.rules", "english-latin.rules"))
            self._engine = Analyzer.load(*rules, *sorted(Path(folder).iterdir()))._engine

    def _is_simple(self, start: str) -> bool:
        """Might it be one combining form that no list has, such as the cymo of cymograph?"""
        ends = range(3, len(start) - 1)
        return (
            len(start) > 3
            and start not in self._bases
            and self._affixes.initials.isdisjoint(start[:end] for end in ends)
        )

    def cuts(self, spelling: str) -> Iterator[Cut]:
        for at in range(1, len(spelling) - 1):
            first, rest = spelling[:at], spelling[at:]
            if first in self._affixes.prefixes:
                yield Cut(PREFIX, rest, (first,))
            elif rest not in self._affixes.suffixes and at > 1 and rest in self._bases:
                if first in self._bases:
                    yield Cut(COMPOUND, rest, (first,))
                elif first.endswith("s") and first[:-1] in self._bases:
                    yield Cut(COMPOUND, rest, (first[:-1], "s"))
            if rest in self._affixes.finals and first[-1] == "o" and self._is_simple(first):
                yield Cut(SUFFIX, first, (rest,))
        if spelling.endswith(self._endings):
            engine = self._engine
            budget = engine.begin(spelling)
            for base, *suffixes in morpheme_sequences(engine, spelling, BackOffLevel(), budget):
                if len(base.lexical) <= len(spelling) and base.lexical != spelling:
                    yield Cut(SUFFIX, base.lexical, tuple(entry.lexical for entry in suffixes))
