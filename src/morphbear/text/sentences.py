"""What a tagger answers with."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from math import exp
from typing import Any, NamedTuple
from unicodedata import normalize

from morphbear.analysis import Analysis
from morphbear.limits import noting_cut
from morphbear.notations.conllu import UNSPECIFIED, Block, is_word, token_lines
from morphbear.text.candidates import Candidate, source_of
from morphbear.text.model import SCALE


class Alternative(NamedTuple):
    """One of the readings that a word's own was chosen from."""

    lemma: str
    upos: str
    xpos: str
    feats: str
    analysis: Analysis | None
    probability: float

    def to_json(self) -> dict[str, Any]:
        analysis = self.analysis and self.analysis.to_json()
        return self._asdict() | {"analysis": analysis, "probability": round(self.probability, 4)}


def _analysis_of(candidate: Candidate) -> Analysis | None:
    return source.analysis if (source := source_of(candidate)) else None


@dataclass(slots=True)
class Word:
    """A word with its one reading. `text[start:end]` is the word, or its token if the words are fused."""

    form: str
    start: int
    end: int
    lemma: str
    upos: str
    xpos: str
    feats: str
    cut_short: str | None = field(repr=False)
    """Why the word may have had more readings to choose from, if a limit has cut its analyses."""
    _token: tuple[str, int, int] = field(repr=False)
    _chosen: Candidate = field(repr=False, compare=False)
    _candidates: Sequence[Candidate] = field(repr=False, compare=False)
    _scores: Sequence[int] = field(repr=False, compare=False)
    _reasons: Sequence[tuple[str, float]] = field(default=(), repr=False, compare=False)
    """On request, what most favoured its reading over the next best, and what was most against it."""

    @property
    def token(self) -> str:
        """What the word is written in: *don't* for both *do* and *n't*."""
        return self._token[0]

    @property
    def analysis(self) -> Analysis | None:
        """The grammar's analysis of the token that the reading comes from, if it comes from one."""
        return _copied(_analysis_of(self._chosen))

    @property
    def alternatives(self) -> list[Alternative]:
        """All the readings that were considered, likeliest first."""
        odds = [exp((score - max(self._scores)) / SCALE) for score in self._scores]
        every = [
            Alternative(candidate.lemma, *candidate.tags, _copied(_analysis_of(candidate)), share / sum(odds))
            for candidate, share in zip(self._candidates, odds, strict=True)
        ]
        return sorted(every, key=lambda alternative: -alternative.probability)

    def to_json(self, alternatives: bool = False) -> dict[str, Any]:
        names, analysis = ("form", "start", "end", "token", "lemma", "upos", "xpos", "feats"), self.analysis
        record = {name: getattr(self, name) for name in names} | {"analysis": analysis and analysis.to_json()}
        if alternatives:
            record["alternatives"] = [alternative.to_json() for alternative in self.alternatives]
        if self._reasons:
            record["reasons"] = [{"feature": name, "weight": weight} for name, weight in self._reasons]
        return noting_cut(record, self.cut_short)

    def _caveats(self) -> list[str]:
        is_guessed = (source := source_of(self._chosen)) is not None and source.origin == "guessed"
        return ["CutShort=Yes"] * bool(self.cut_short) + ["Guessed=Yes"] * is_guessed


def _copied(analysis: Analysis | None) -> Analysis | None:
    """A tagger remembers its analyses, and a caller may change one. One from a pickle is a copy already."""
    return analysis._again() if analysis and getattr(analysis, "_entries", None) else analysis


@dataclass(slots=True)
class Sentence:
    """A sentence of a text, which iterates over its words. `text[start:end]` is the sentence."""

    text: str
    start: int
    end: int
    words: list[Word]
    _begins_paragraph: bool = field(default=False, repr=False)
    _is_spaced: bool = field(default=True, repr=False)
    _given: Block | None = field(default=None, repr=False)
    """Its lines, if it was read from CoNLL-U."""

    def __iter__(self) -> Iterator[Word]:
        return iter(self.words)

    def to_json(self, alternatives: bool = False) -> dict[str, Any]:
        words = [word.to_json(alternatives) for word in self.words]
        return {"text": self.text, "start": self.start, "end": self.end, "words": words}

    def to_conllu(self, sent_id: int | str = 1) -> str:
        """Its lines, with the empty one that ends it. A sentence from CoNLL-U keeps all that it had."""
        lines = self._new_lines(sent_id) if self._given is None else self._filled_lines(self._given)
        return normalize("NFC", "\n".join(lines)) + "\n\n"

    def _new_lines(self, sent_id: int | str) -> Iterator[str]:
        yield from ["# newpar"] * self._begins_paragraph
        yield f"# sent_id = {sent_id}"
        yield f"# text = {' '.join(self.text.split())}"
        tokens = [(token, list(words)) for token, words in groupby(self.words, lambda word: word._token)]
        starts = [token[1] for token, _ in tokens[1:]] + [self.end + self._is_spaced]
        number = 1
        for (token, words), following in zip(tokens, starts, strict=True):
            cells = [(word.form, word.lemma, word.upos, word.xpos, word.feats) for word in words]
            yield from token_lines(number, token, token[2] == following, cells, words[0]._caveats())
            number += len(words)

    def _filled_lines(self, block: Block) -> Iterator[str]:
        words = iter(self.words)
        for line, row in block:
            if row and is_word(row):
                word = next(words)
                cells = {"LEMMA": word.lemma, "UPOS": word.upos, "XPOS": word.xpos, "FEATS": word.feats}
                row = {name: cells.get(name, cell) or UNSPECIFIED for name, cell in row.items()}
            yield "\t".join(row.values()) if row else line.strip()
