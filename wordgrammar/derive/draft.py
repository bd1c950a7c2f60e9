"""The lexicon as it stands so far: its words, their weights, its text, and an analyser that uses it."""

import math
import re
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from paradigms import Line, Paradigms
from sources import ADJ, NOUN, VERB, Scowl, Word, WordNet

from morphbear import Analyzer

ENGLISH = Path(__file__).parent.parent / "english"

_HEADER = """\
% The open classes of English. Do not edit: "python wordgrammar/derive" makes this file from
% WordNet 3.0 (Princeton University) and SCOWL (Kevin Atkinson and others). See CREDITS.
"""
_CORPUS = 400_000
"""About how many words of running text WordNet's counts come from."""


@dataclass
class Draft:
    net: WordNet
    scowl: Scowl
    paradigms: Paradigms
    words: set[Word] = field(default_factory=set)
    extras: dict[Word, list[Line]] = field(default_factory=dict)
    """Entries that stand alone, with the word whose weight they go by."""
    _lines: dict[Word, list[Line]] = field(default_factory=dict)

    def lines(self, word: Word) -> list[Line]:
        if word not in self._lines:
            self._lines[word] = self.paradigms.lines(word)
        return self._lines[word]

    def weight(self, word: Word) -> float:
        """Minus the logarithm of the word's frequency. SCOWL's level stands in where the count is small."""
        spelling, part = word
        unseen = (20 / self.scowl[spelling]) ** 2 / 4
        if part == ADJ and spelling.endswith(("ed", "ing")):
            # WordNet counts many verbal participles as adjectives, which treebanks do not.
            return math.log(_CORPUS / (self.net.counts[word] + unseen)) + 0.5
        return math.log(_CORPUS / (self.net.counts[word] + unseen))

    def _marks(self, word: Word, line: Line) -> str:
        spelling, part = word
        if (
            part not in (NOUN, VERB)
            or not re.fullmatch("[a-z]{3,}", spelling)
            or line.description.startswith("Adj")
        ):
            return ""
        level = self.scowl[spelling]
        # As members, "ting" and "fuller" would pass eatting and beautifuller off as compounds.
        member = level <= 35 and not (
            re.fullmatch(".(ing|ed|est)", spelling)
            or (spelling.endswith("er") and (spelling[:-2], ADJ) in self.words)
        )
        if part == VERB:
            return " Compounds" * (member and len(re.findall("[aeiouy]+(?!$)", spelling)) == 1)
        compounds = member and (len(spelling) > 3 or self.net.counts[word] > 4)
        converts = level <= 60 and line.description == "Noun" and (spelling, VERB) not in self.words
        return " Compounds" * compounds + " Converts" * (
            converts and not spelling.endswith(("ing", "ed", "s"))
        )

    def text(self) -> str:
        rows = set()
        for word, lines in (*((word, self.lines(word)) for word in self.words), *self.extras.items()):
            for line in lines:
                kind, *rest = re.split(r" (?=[-?+])", line.description)
                head = line.form if line.lemma is None else f"{line.form} = {line.lemma}"
                description = " ".join([kind + self._marks(word, line), *rest])
                rows.add(f"{head}\t{description}\t@{self.weight(word) + line.extra:.1f}\n")
        return _HEADER + "".join(sorted(rows))

    def analyzer(self) -> Analyzer:
        files = tomllib.loads((ENGLISH / "grammar.toml").read_text("utf-8"))["files"]
        with TemporaryDirectory() as folder:
            stems = Path(folder, "stems.lexicon")
            stems.write_text(self.text(), "utf-8")
            analyzer = Analyzer.load(
                *(ENGLISH / name for name in files if name != stems.name), stems, guess=False
            )
        analyzer._grammar.fold_case = False
        return analyzer
