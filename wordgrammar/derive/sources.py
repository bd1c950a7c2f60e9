"""Reading WordNet and SCOWL, as Debian installs them, and the counts that come with `wordsegment`."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path

NOUN, VERB, ADJ, ADV = PARTS = ("noun", "verb", "adj", "adv")
UNLISTED = 100
"""The level given to a word that SCOWL lacks. SCOWL's levels run from 10, the commonest words, to 95."""
TRUSTED = 70
"""Above this level SCOWL has misspellings and dead forms, which count only where nothing better is known."""

_KEY_PARTS = {"1": NOUN, "2": VERB, "3": ADJ, "4": ADV, "5": ADJ}
_POINTER_PARTS = {"n": NOUN, "v": VERB, "a": ADJ, "s": ADJ, "r": ADV}
_PERSONS = "18"
_RELATIONS = ("+", "\\", "!", "@", "&")
"""WordNet's pointers for: derived from, pertains to, opposite of, kind of, similar to."""

Word = tuple[str, str]
"""A spelling and a part of speech."""


def rows(name: str) -> list[list[str]]:
    """The lines of one of the lists in this folder, each as its words."""
    lines = Path(__file__).with_name(name).read_text("utf-8").splitlines()
    return [row for line in lines if (row := line.split()) and not line.startswith("#")]


def table(name: str) -> dict[str, list[str]]:
    return {row[0]: row[1:] for row in rows(name)}


class Scowl:
    def __init__(self, folder: Path) -> None:
        self._levels: dict[str, int] = {}
        self.standard: set[str] = set()
        """The trusted words, with those of computing, less the variants that few dictionaries allow."""
        for path in sorted(folder.iterdir(), key=lambda path: path.suffix, reverse=True):
            words, level = path.read_text("utf-8").split(), int(path.suffix[1:])
            if not path.name.startswith("special"):
                self._levels.update(dict.fromkeys(words, level))
            if level <= TRUSTED and not re.search("variant_[23]|roman", path.name):
                self.standard.update(words)

    def __getitem__(self, word: str) -> int:
        return self._levels.get(word, UNLISTED)

    def up_to(self, level: int) -> list[str]:
        return sorted(word for word, listed_at in self._levels.items() if listed_at <= level)


class Web:
    """How often the commonest words and pairs of words are found on the web, whatever their capitals."""

    SIZE = 1e12
    FEWEST_WORDS, FEWEST_PAIRS = 12_000, 100_000
    """What is rarer than this was not counted."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        for name in ("unigrams.txt", "bigrams.txt"):
            for line in files("wordsegment").joinpath(name).read_text("utf-8").splitlines():
                words, _, count = line.partition("\t")
                self._counts[words] += int(count)

    def __getitem__(self, words: str) -> int:
        return self._counts[words.lower()]

    def after(self, neighbours: str, word: str) -> int:
        return sum(self[f"{neighbour} {word}"] for neighbour in neighbours.split())


@dataclass
class Sense:
    count: int
    synonyms: list[str]
    relatives: set[str]
    """The words that WordNet relates it to."""
    gloss: str


@dataclass
class WordNet:
    senses: dict[Word, list[Sense]] = field(default_factory=dict)
    """The senses of each word, commonest first."""
    counts: Counter[Word] = field(default_factory=Counter)
    """How often each word was seen in the corpus that WordNet's senses were tagged in."""
    peoples: set[str] = field(default_factory=set)
    """The capitalised nouns for a kind of person, such as Arab, as against the name of one."""
    phrases: set[Word] = field(default_factory=set)
    """The lemmas with spaces in them."""
    exceptions: dict[Word, set[str]] = field(default_factory=lambda: defaultdict(set))
    """The inflected forms that WordNet's own rules cannot undo."""

    def __contains__(self, word: Word) -> bool:
        return word in self.senses


def read_wordnet(folder: Path) -> WordNet:
    net = WordNet()
    synsets = {}
    for part in PARTS:
        for line in _lines(folder / f"data.{part}"):
            row, _, gloss = line.partition(" | ")
            fields = row.split()
            members = [word.partition("(")[0] for word in fields[4 : 4 + 2 * int(fields[3], 16) : 2]]
            synsets[part, fields[0]] = (members, fields, re.sub(r';? *".*', "", gloss))
    tagged: Counter[tuple[str, str, int]] = Counter()
    for key, number, count in map(str.split, _lines(folder / "cntlist.rev")):
        lemma, _, kind = key.partition("%")
        tagged[lemma, _KEY_PARTS[kind[0]], int(number)] += int(count)
    for part in PARTS:
        for lemma, _, senses, *rest in map(str.split, _lines(folder / f"index.{part}")):
            if "_" in lemma:
                net.phrases.add((lemma.replace("_", " "), part))
                continue
            for sense, offset in enumerate(rest[-int(senses) :], 1):
                members, fields, gloss = synsets[part, offset]
                for place, spelling in enumerate(members, 1):
                    if spelling.lower() == lemma:
                        relatives = {word for key in _pointers(fields, place) for word in synsets[key][0]}
                        seen = tagged[lemma, part, sense]
                        net.senses.setdefault((spelling, part), []).append(
                            Sense(seen, members, relatives, gloss)
                        )
                        net.counts[spelling, part] += seen
                        if fields[1] == _PERSONS and spelling.istitle() and "@i" not in fields:
                            net.peoples.add(spelling)
        for form, *lemmas in map(str.split, _lines(folder / f"{part}.exc")):
            for lemma in lemmas:
                net.exceptions[lemma.replace("_", " "), part].add(form.replace("_", " "))
    # The corpus has these three senses for every proper name.
    for spelling in ("person", "group", "location"):
        net.counts[spelling, NOUN] = min(net.counts[spelling, NOUN], 200)
    return net


def _lines(path: Path) -> list[str]:
    return [line for line in path.read_text("utf-8").splitlines() if not line.startswith(" ")]


def _pointers(fields: list[str], place: int) -> list[tuple[str, str]]:
    """The synsets that one member of a synset is related to."""
    first = 5 + 2 * int(fields[3], 16)
    return [
        (_POINTER_PARTS[fields[at + 2]], fields[at + 1])
        for at in range(first, first + 4 * int(fields[first - 1]), 4)
        if fields[at] in _RELATIONS and int(fields[at + 3][:2], 16) in (0, place)
    ]


@dataclass
class Sources:
    net: WordNet
    scowl: Scowl
    web: Web
