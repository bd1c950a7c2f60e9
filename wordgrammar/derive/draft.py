"""The lexicon under construction: its words, their entries, and an analyser that uses them."""

import re
import tomllib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from paradigms import Paradigms
from plurals import Plurals
from sources import ADJ, NOUN, VERB, Sources, Word
from spelling import Line, Spelling
from weights import Weights

from morphbear import Analysis, Analyzer

ENGLISH = Path(__file__).parent.parent / "english"

_HEADER = """\
% The open classes of English. Do not edit: "python wordgrammar/derive" makes this file from WordNet 3.0
% (Princeton University), SCOWL (Kevin Atkinson and others) and the counts in wordsegment. See CREDITS.
"""
_ENDINGS = {
    "Noun": "bare s", "Name": "bare s", "Verb": "bare s ing ed", "Strong": "bare s ing",
    "ShortAdj": "bare er", "ShortAdv": "bare er",
}  # fmt: skip
_TAKES = re.compile(r"takes: \{?([a-z ]+)")


class Draft:
    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self.spelling = Spelling(sources)
        self.words: set[Word] = set()
        self.extras: dict[Word, list[Line]] = {}
        """Entries that belong to no word's paradigm, each under the word whose weight it takes."""
        self._plurals, self.paradigms = Plurals(sources, self.spelling), Paradigms(sources, self.spelling)
        self.lines, self.forms = cache(self._lines), cache(self._forms)
        self._rows: dict[tuple[Word, bool], list[str]] = {}
        self.closed = self.analyzer()
        """An analyser that knows only the closed classes."""
        self.weights = Weights(sources, self.closed)
        spellings = {entry.lexical for section in self.closed._grammar.words.sections for entry in section}
        self._function_words = {
            s.lower() for s in spellings if any(map(_is_function_word, self.closed.analyze(s)))
        }

    def _lines(self, word: Word) -> list[Line]:
        if word[1] == NOUN:
            return list(self._plurals.noun(word[0]))
        return list((self.paradigms.verb if word[1] == VERB else self.paradigms.graded)(word))

    def _forms(self, word: Word) -> set[str]:
        return {
            form
            for line in self.lines(word)
            if "Bound" not in line.description
            for form in self.forms_of(line)
        }

    def forms_of(self, line: Line) -> Iterator[str]:
        kind, *switches = re.split(r" (?=[-?+])", line.description)
        takes = match[1] if (match := _TAKES.search(kind)) else _ENDINGS.get(kind.split()[0], "bare")
        for ending in takes.replace("er", "er est").split():
            yield from [line.form] if ending == "bare" else self.spelling.spelt(line.form, ending, *switches)

    def by_form(self) -> dict[str, list[Word]]:
        """The words that each inflected form belongs to. This is much faster than asking the analyser."""
        found: dict[str, list[Word]] = {}
        for word in self.words:
            for form in self.forms(word):
                found.setdefault(form, []).append(word)
        return found

    def _as_base(self, word: Word, line: Line) -> str:
        """The template that limits a short word's use as a base,
        since it turns up in longer words by chance.
        """
        spelling, level = word[0], self.sources.scowl[word[0]]
        if len(spelling) > 5 or "Marked" in line.description or "Bound" in line.description:
            return ""
        if not spelling.islower():
            return " Isolated" if len(spelling) < 4 else " Scarce" * (len(spelling) < 5 or level > 50)
        is_seen = self.sources.net.counts[word] > 10 * (len(spelling) < 3)
        if len(spelling) < 4:
            return " Tiny" if is_seen or (len(spelling) == 3 and level <= 35) else " Isolated"
        return " Scarce" * (level > 50 + 20 * (len(spelling) == 5))

    def _marks(self, word: Word, line: Line) -> str:
        """The templates that let a word form compounds, and let a noun be used as a verb."""
        (spelling, part), net = word, self.sources.net
        if part not in (NOUN, VERB) or not re.fullmatch("[a-z]{3,}", spelling):
            return ""
        if line.description.startswith("Adj") or "Marked" in line.description:
            return ""
        level = self.sources.scowl[spelling]
        # As members, "ting" and "fuller" would pass eatting and beautifuller off as compounds.
        member = level <= 35 and not (
            re.fullmatch(".(ing|ed|est)", spelling)
            or (spelling.endswith("er") and (spelling[:-2], ADJ) in net)
        )
        if part == VERB:
            # As a verb, "knife" would pass penknifes off as a compound.
            member &= all("ves" not in noun.description for noun in self.lines((spelling, NOUN)))
            # Limitate is no past tense of limit+eat, nor is fogbound one of fog+bind.
            member &= not (line.lemma and line.form in ("ate", "bound"))
            return " Compounds" * (member and len(re.findall("[aeiouy]+(?!$)", spelling)) == 1)
        compounds = member and (len(spelling) > 3 or net.counts[word] > 4)
        converts = level <= 60 and line.description == "Noun" and (spelling, VERB) not in self.words
        converts &= not spelling.endswith(("ing", "ed", "s", "ity", "ism"))
        return " Compounds" * compounds + " Converts" * converts

    def entry(self, word: Word, line: Line, weight: str) -> str:
        kind, *switches = re.split(r" (?=[-?+])", line.description)
        names = [f'"{name}"' if " " in name else name for name in (line.form, line.lemma) if name]
        kind += self._marks(word, line) + self._as_base(word, line)
        is_namesake = word[0].lower() in self._function_words and not word[0][1:].isupper()
        kind += " Namesake" * (is_namesake and word[1] in (NOUN, ADJ))
        switches += ["+long-doubling"] * ("Converts" in kind and self.spelling.ends_in_stress(word[0]))
        return f"{' = '.join(names)}\t{' '.join([kind, *switches])}\t@{weight}"

    def entries(self) -> Iterator[tuple[Word, Line]]:
        yield from ((word, line) for word in self.words for line in self.lines(word))
        yield from ((word, line) for word, lines in self.extras.items() for line in lines)

    def analyzer(self) -> Analyzer:
        """An analyser of the words so far, with no case folding and no guessing."""
        rows = []
        for word in self.words:
            key = (word, (word[0], VERB) in self.words)
            if key not in self._rows:
                weight = self.weights.of(word)
                self._rows[key] = [
                    self.entry(word, line, f"{weight + line.extra:.1f}") for line in self.lines(word)
                ]
            rows += self._rows[key]
        rows += [self.entry(word, line, "20") for word, lines in self.extras.items() for line in lines]
        return analyzer_with({"stems.lexicon": text_of(rows)})


def _is_function_word(analysis: Analysis) -> bool:
    """One that begins no compound, as a modal or a preposition of place may: *can opener*, *down payment*."""
    category = analysis.features["cat"]
    if category in ("pron", "det", "conj", "aux"):
        return analysis.weight <= 7 and "modal" not in analysis.features
    return category == "prep" and analysis.weight <= 3


def text_of(rows: list[str]) -> str:
    return _HEADER + "".join(f"{row}\n" for row in sorted(set(rows)))


def analyzer_with(texts: dict[str, str], guess: bool = False) -> Analyzer:
    """The bundled English, with these texts in place of its files of the same names.

    One that does not guess does not try other letter cases either.
    """
    names = tomllib.loads((ENGLISH / "grammar.toml").read_text("utf-8"))["files"]
    with TemporaryDirectory() as folder:
        for name, text in texts.items():
            Path(folder, name).write_text(text, "utf-8")
        paths = [Path(folder, name) if name in texts else ENGLISH / name for name in names]
        analyzer = Analyzer.load(*paths, guess=guess)
    analyzer._grammar.fold_case = guess
    return analyzer
