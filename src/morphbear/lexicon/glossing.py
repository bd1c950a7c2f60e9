"""What each entry adds to a word's gloss and to its lemma.

This is where notations differ. *Cats* is glossed `cat+N+Pl` in lexc, where the entries' glosses follow one
another, and `cat+PL` in a `.lexicon` file, where the gloss is the lemma and then the tags of the inflections.
So each reader hands over a `Glossing` with its lexicon. It only describes: the engine does the searching.
"""

from collections.abc import Callable, Iterable, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple, Protocol

from morphbear.features import Dag
from morphbear.lexicon.entries import Entry, Morphemes, Section, joined_glosses
from morphbear.limits import Budget
from morphbear.orthography.primitives import Switches


class LemmaIs(Enum):
    """What a lemma is made of."""

    PART_OF_GLOSS = auto()
    """The gloss without its tags, as `cat` is of `cat+N+Pl`."""
    ONE_MORPHEME = auto()
    """The name of one stem, so that *swimmers* has the lemma `swim`."""
    UNINFLECTED_WORD = auto()
    """All the morphemes but the inflections, spelt by the rules, so that *swimmers* has `swimmer`."""


class LemmaRules(Protocol):
    """What a glossing must ask the spelling rules and the word grammar, to work out a lemma."""

    def spelt(self, forms: Sequence[tuple[str, Switches]]) -> list[str]:
        """The spellings of a sequence of lexical forms, each with its rule features."""

    def is_cited_as_written(self, entry: Entry) -> bool:
        """Is the lemma of this stem sure to be its lexical form, so that it need not be spelt?"""

    def citation_switches(self, morphemes: Morphemes) -> Switches:
        """Which of the rules that depend on a word's features apply when these morphemes are a lemma."""

    def stands_alone(self, entry: Entry) -> bool:
        """Is the entry a word by itself?"""


class Match(NamedTuple):
    """The word at one place in running text."""

    end: int
    """Where it starts, if no word does."""
    glosses: Sequence[str] = ()
    """None for an unknown word."""
    before: str = ""
    after: str = ""
    """The spaces to write around it."""


class StreamTokeniser(Protocol):
    def cleaned(self, line: str) -> str:
        """A line without the characters that are never read or written."""

    def match(self, text: str, start: int, budget: Budget) -> Match: ...


class Glossing:
    """By default a gloss is the entries' glosses one after another, and is its own lemma."""

    lemma_is = LemmaIs.PART_OF_GLOSS
    has_gloss_side = True
    """Is a gloss the entries' glosses in order, like a transducer's upper side? If not, see `additions`."""
    declared: Sequence[str] = ()
    """The symbols of several characters that its glosses may have."""
    fixed_dag: Dag | None = None
    """The features that every word comes with, where there is no word grammar to build any."""
    folds_case = False
    """May a capital in a requested gloss stand for a small letter? The form then gets capitals too."""
    decides_case = False
    """Is that the notation's whole rule for capitals, so that no other spelling of a lemma is to be tried?"""

    # From the morphemes of a word to its gloss and lemma.

    def sequences(self, paths: Iterable[Morphemes], budget: Budget) -> Iterable[Morphemes]:
        """The morpheme sequences that some paths through the lexicon stand for."""
        return paths

    def dag(self, morphemes: Morphemes) -> Dag | None:
        """The features that these morphemes come with, or None if the word grammar is to build them."""
        return self.fixed_dag

    def gloss(self, morphemes: Morphemes, lemma: Callable[[], str]) -> str:
        return joined_glosses(morphemes)

    @property
    def joins_glosses(self) -> bool:
        """Is `gloss` the method above? Compiled code can then do the same without a call to Python."""
        return type(self).gloss is Glossing.gloss

    def lemma(
        self, morphemes: Morphemes, word: str, stated: Callable[[], str | None], rules: LemmaRules
    ) -> str:
        """`stated` gives the lemma that the word's features name, if they name one."""
        return self.lemma_of(self.gloss(morphemes, str))

    def lemma_of(self, gloss: str) -> str:
        """The lemma in a gloss. Given only the beginning of a gloss, it is as much as that has."""
        return gloss

    def restated(self, morphemes: Morphemes, lemma: str, places: Sequence[int]) -> Morphemes:
        """The morphemes to take the lemma and gloss from, where a word rule has stated the lemma of some.

        `places` are their positions. An empty `lemma` means that the rule leaves them out of the lemma.
        """
        return morphemes

    def label(self, gloss: str) -> str:
        """What best tells an analysis from the others at a glance, if its gloss does."""
        return gloss

    # In Apertium's stream format, where a gloss is a lemma and `<tags>`.

    def tokeniser(self, engine: Any) -> "StreamTokeniser | None":
        """What finds the words of running text, if the notation's own tools do not do as `hfst-proc` does."""
        return None

    def lemma_and_tags(self, gloss: str, lemma: str) -> tuple[str, list[str]] | None:
        """The parts of a gloss, unless it can be written as it is."""
        return None

    def from_stream_tags(self, tags: str) -> str:
        return tags

    # What one entry adds.

    def symbols(self, section: Section, number: int) -> Sequence[str]:
        """What an entry adds to the gloss side, symbol by symbol."""
        return section.listing[number].gloss

    def additions(self, entry: Entry, is_affix: bool) -> Sequence[str]:
        """With no gloss side: each thing that an entry may add to a gloss, with a `+` before every part."""
        return [""]

    def is_affix(self, entry: Entry, rules: LemmaRules) -> bool:
        """Where a lemma is one morpheme: may this entry join a stem and leave its lemma as it is?"""
        return not rules.stands_alone(entry)

    # A lexicon that lists no entries, but works out one for each whole word, answers these three.

    def words_with_gloss(self, gloss: str, budget: Budget) -> Sequence[Entry] | None:
        return None

    def words_with_lemma(self, lemma: str, budget: Budget) -> Sequence[Entry] | None:
        return None

    def lemmas(self) -> Iterable[str] | None:
        return None

    # How a request to `generate` is written.

    def is_what(self, text: str) -> bool:
        """Could this follow a lemma in a request, and not be a gloss of its own?"""
        return text.startswith(("<", "+"))

    def as_gloss(self, lemma: str, what: str) -> str | None:
        """The gloss that a request spells out, or None if it asks for features."""
        return None if what == "[]" else lemma + what

    def values(self, what: str) -> tuple[list[str], bool]:
        """The names in a request, and whether a word may have no others."""
        return what.replace("|", " ").split(), False

    def on_gloss_side(self, gloss: str, budget: Budget) -> Iterable[Sequence[str]]:
        """Each string of symbols that the entries' glosses may make, in a word with this gloss."""
        return [gloss]

    def has_gloss(self, morphemes: Morphemes, asked: str, gloss: Callable[[], str]) -> bool:
        """Do some morphemes that were found for a gloss really have it? `gloss` gives the one they have."""
        return True

    def joined(self, other: "Glossing") -> "Glossing":
        """The glossing of two lexicons that make one."""
        return self
