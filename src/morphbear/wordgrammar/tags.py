"""Features from the tags of a gloss, where a grammar's `Tag` lines say what each means.

The tags are taken from left to right. Each adds its features to those so far, and wins where they disagree.
A later stem whose first tag gives a category begins another word: the head, if the features so far say
`compound: +`, and otherwise the `clitic` of the word before it.
"""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from morphbear.errors import Origin
from morphbear.features import EMPTY, NOT, Dag, Default, Path, admits, constrain, either, unify
from morphbear.lexicon.tags import Piece, TagSplitter, lemma_of, pattern_of
from morphbear.support.memory import Memo, Memory

CLITIC, COMPOUND, WORD = "clitic", "compound", "word"


class TagMeaning(NamedTuple):
    """Each of the `names` means `dag`, where the tags before it have given the features `after`."""

    names: tuple[str, ...]
    after: Dag
    dag: Dag
    origin: Origin


class Clitic(NamedTuple):
    """A word with a value at `path` ends in a word of its own, which is spelt as one of the `forms`."""

    forms: tuple[str, ...]
    path: Path
    dag: Dag
    """What is true of the clitic, besides any structure at the path."""

    def is_in(self, word: Dag) -> bool:
        value = word.alternatives[0].get(*self.path) or EMPTY
        return value != EMPTY and value.atom() not in ("-", "none")


class TaggedWord(NamedTuple):
    """One of the words that a gloss joins."""

    pieces: list[Piece]
    meanings: list[Dag | None]
    """What each of its tags means where it stands."""
    lemma: str
    dag: Dag
    """Its defaults are still standing."""


def priority_union(dag: Dag, later: Dag) -> Dag:
    """Priority union: what both say, or where they disagree, what the later says."""
    both = unify(later, dag)
    if both is not None:
        return both
    if len(dag.alternatives) > 1 or len(later.alternatives) > 1:
        return (
            either(priority_union(old, new) for old in dag.alternatives for new in later.alternatives)
            or later
        )
    old, new = _parts(dag), _parts(later)
    if not old or not new:
        return later
    return _whole(old | {name: priority_union(old.get(name, EMPTY), value) for name, value in new.items()})


def _parts(dag: Dag) -> dict[str, Dag]:
    root = dag.nodes[0]
    return {name: dag.get(name) or EMPTY for name in root if name != NOT} if isinstance(root, Mapping) else {}


def _whole(parts: dict[str, Dag]) -> Dag:
    return constrain([((name,), value) for name, value in parts.items()])[0]


class TagReader:
    """All that it remembers is a cache."""

    def __init__(
        self,
        meanings: Sequence[TagMeaning],
        category: str,
        symbols: Iterable[str],
        mentioned: Collection[str],
        memory: Memory,
    ) -> None:
        """`symbols` are those that the lexicon declares, and `mentioned` the atoms of the grammar."""
        self.splitter = TagSplitter(symbols, (name for meaning in meanings for name in meaning.names))
        self._meanings = meanings
        self._initials = {name[0] for meaning in meanings for name in meaning.names if len(name) > 1}
        self._category = category
        self._mentioned = mentioned
        self._lines = Memo[str, list[TagMeaning]](memory, 0.2)
        self._steps = Memo[tuple[Dag, str], tuple[Dag, Dag | None]](memory, 2)
        self._joined = Memo[tuple[tuple[Dag, str], ...], Dag](memory, 2)

    def lines(self, tag: str) -> list[TagMeaning]:
        """Those that name a tag, the last first, so that a user's file overrules a bundled one."""
        if tag not in self._lines:
            self._lines[tag] = [
                meaning
                for meaning in reversed(self._meanings)
                if any(re.fullmatch(pattern_of(n), tag) if "*" in n else n == tag for n in meaning.names)
            ]
        return self._lines[tag]

    def spells_tag(self, symbols: Iterable[str]) -> bool:
        """Could one of these begin a tag that the lexicon has as single letters?"""
        return not self._initials.isdisjoint(symbols)

    def meanings_among(self, symbols: Collection[str]) -> Sequence[TagMeaning]:
        if self.spells_tag(symbols):
            return self._meanings
        return [line for symbol in symbols for line in self.lines(symbol)]

    def is_gloss(self, text: str) -> bool:
        """Features may have a plus sign too, as `N;IN+ESS` and `[proper: +]` do."""
        return not re.search(r"\w;\w|\w\]?=\w|^\[.*:", text) and any(
            p.is_tag for p in self.splitter.pieces(text)
        )

    def begins_with_tag(self, text: str) -> bool:
        """A path in a description looks like one of Apertium's tags, but has an equals sign after it."""
        return "=" not in text and any(piece.is_tag for piece in self.splitter.pieces(text)[:1])

    def step(self, dag: Dag, tag: str) -> tuple[Dag, Dag | None]:
        """The features after one more tag, and what the tag means there, if anything."""
        known = self._steps.get((dag, tag))
        if known is None:
            settled = dag.settled()
            meant = next((line.dag for line in self.lines(tag) if admits(settled, line.after)), None)
            known = self._steps[dag, tag] = (dag if meant is None else priority_union(dag, meant), meant)
        return known

    def begins_word(self, meant: Dag | None) -> bool:
        return meant is not None and any(dag.get(self._category) for dag in meant.alternatives)

    def words(self, gloss: str) -> list[TaggedWord]:
        pieces = self.splitter.pieces(gloss)
        words: list[TaggedWord] = []
        meanings: list[Dag | None] = []
        dag, stems, has_stem = EMPTY, "", False
        # Where this word began, where its last member did, and a later stem that no known tag has followed.
        start = member = later = 0
        for at, (text, is_tag) in enumerate(pieces):
            if not is_tag:
                later, has_stem = later or at * has_stem, True
                continue
            following, meant = self.step(dag, text)
            if later and self.begins_word(meant):
                stems += _member_lemma(pieces, member, later)
                if dag.atom(COMPOUND) != "+":
                    taken = sum([piece.is_tag for piece in pieces[start:later]])
                    words.append(TaggedWord(pieces[start:later], meanings[:taken], stems, dag))
                    start, stems, meanings = later, "", meanings[taken:]
                member, (following, meant) = later, self.step(EMPTY, text)
            dag, later = following, later * (meant is None)
            meanings.append(meant)
        stems += _member_lemma(pieces, member, len(pieces))
        return [*words, TaggedWord(pieces[start:], meanings, stems, dag)]

    def source(self, gloss: str, path: Path) -> tuple[str, Origin] | None:
        """The tag that gave the value at a path, and its line. A default counts only if nothing else does."""
        word, *later = self.words(gloss)
        while path[:1] == (CLITIC,) and path[1:] and later:
            path, word = path[1:], later.pop(0)
        tags = [piece.text for piece in word.pieces if piece.is_tag]
        giving = [
            (not isinstance(value.nodes[0], Default), at, tag, line.origin)
            for at, (tag, meant) in enumerate(zip(tags, word.meanings, strict=True))
            for line in self.lines(tag)
            if line.dag is meant
            for value in filter(None, (dag.get(*path) for dag in line.dag.alternatives))
        ]
        return max(giving, key=lambda found: found[:2])[2:] if giving else None

    def features(self, gloss: str) -> tuple[Dag, dict[str, str]]:
        """The features of a gloss, and what fills their slots: the lemmas that the grammar does not name."""
        words = self.words(gloss)
        slots = {w.lemma: f"\n{at}" for at, w in enumerate(words) if w.lemma not in self._mentioned}
        key = tuple([(word.dag, word.lemma and slots.get(word.lemma, word.lemma)) for word in words])
        if key not in self._joined:
            inner: dict[str, Dag] = {}
            for dag, lemma in reversed(key):
                given = inner | ({WORD: Dag((lemma,))} if lemma and dag.get(WORD) is None else {})
                inner = {CLITIC: priority_union(dag, _whole(given)).settled()}
            self._joined[key] = inner[CLITIC]
        return self._joined[key], {slot: lemma for lemma, slot in slots.items()}


def _member_lemma(pieces: list[Piece], start: int, end: int) -> str:
    """A later stem comes with the sign that joined it."""
    lemma = lemma_of(pieces[start:end])
    return lemma[1:] if start and len(lemma) > 1 and lemma[0] in "+#" else lemma
