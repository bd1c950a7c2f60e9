"""Reading WordNet and SCOWL, as Debian's `wordnet-base` and `scowl` install them."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path

NOUN, VERB, ADJ, ADV = PARTS = ("noun", "verb", "adj", "adv")
UNLISTED = 100
"""The level of a word that SCOWL lacks. Its own run from 10, the commonest words, to 95."""

_KEY_PARTS = {"1": NOUN, "2": VERB, "3": ADJ, "4": ADV, "5": ADJ}
_POINTER_PARTS = {"n": NOUN, "v": VERB, "a": ADJ, "s": ADJ, "r": ADV}
_PERSONS = "18"
_KINSHIP = ("+", "\\", "!", "@", "&")
"""Derived from, pertains to, opposite of, kind of, similar to."""

Word = tuple[str, str]
"""A spelling and a part of speech."""


class Scowl:
    def __init__(self, folder: Path) -> None:
        self._levels: dict[str, int] = {}
        for path in sorted(folder.iterdir(), key=lambda path: path.suffix, reverse=True):
            if not path.name.startswith("special"):
                self._levels.update(dict.fromkeys(path.read_text("utf-8").split(), int(path.suffix[1:])))

    def __getitem__(self, word: str) -> int:
        return self._levels.get(word, UNLISTED)

    def up_to(self, level: int) -> list[str]:
        return sorted(word for word, own in self._levels.items() if own <= level)


@dataclass
class WordNet:
    words: set[Word] = field(default_factory=set)
    counts: Counter[Word] = field(default_factory=Counter)
    """How often each word was seen in the corpus that WordNet's senses were tagged in."""
    kin: dict[Word, set[str]] = field(default_factory=lambda: defaultdict(set))
    """The words that the commonest sense of each is related to."""
    peoples: set[str] = field(default_factory=set)
    """The capitalised nouns for a kind of person, such as Arab, as against the name of one."""
    exceptions: dict[Word, set[str]] = field(default_factory=lambda: defaultdict(set))
    """The inflected forms that WordNet's own rules cannot undo."""


def read_wordnet(folder: Path) -> WordNet:
    net = WordNet()
    synsets = {(part, row[0]): row for part in PARTS for row in _rows(folder / f"data.{part}")}
    tagged: Counter[tuple[str, str, int]] = Counter()
    for key, number, count in _rows(folder / "cntlist.rev"):
        lemma, _, kind = key.partition("%")
        tagged[lemma, _KEY_PARTS[kind[0]], int(number)] += int(count)
    for part in PARTS:
        for lemma, _, senses, *rest in _rows(folder / f"index.{part}"):
            for sense, offset in enumerate(rest[-int(senses) :], 1):
                synset = synsets[part, offset]
                for place, spelling in enumerate(_members(synset), 1):
                    if spelling.lower() == lemma:
                        if (spelling, part) not in net.words:
                            net.kin[spelling, part] = _kin(synset, place, synsets)
                        net.words.add((spelling, part))
                        if synset[1] == _PERSONS and spelling.istitle() and "@i" not in synset:
                            net.peoples.add(spelling)
                        net.counts[spelling, part] += tagged[lemma, part, sense]
        for form, *lemmas in _rows(folder / f"{part}.exc"):
            for lemma in lemmas:
                net.exceptions[lemma, part].add(form)
    return net


def _rows(path: Path) -> list[list[str]]:
    lines = path.read_text("utf-8").splitlines()
    return [line.partition(" | ")[0].split() for line in lines if not line.startswith(" ")]


def _members(synset: list[str]) -> list[str]:
    return [re.sub(r"\(\w+\)$", "", word) for word in synset[4 : 4 + 2 * int(synset[3], 16) : 2]]


def _kin(synset: list[str], place: int, synsets: dict[tuple[str, str], list[str]]) -> set[str]:
    first = 5 + 2 * int(synset[3], 16)
    kin = set()
    for at in range(first, first + 4 * int(synset[first - 1]), 4):
        symbol, offset, part, ends = synset[at : at + 4]
        if symbol in _KINSHIP and int(ends[:2], 16) in (0, place):
            kin.update(_members(synsets[_POINTER_PARTS[part], offset]))
    return kin
