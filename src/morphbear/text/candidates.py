"""What a tagger chooses among: the ways to divide a token into words, and the readings of each word.

They come from the grammar's analyses. A treebank says more than a word's form shows, such as the person of
*said* or that *Apple* is a name, and has conventions of its own. So a model *converts* each reading of the
grammar to those that its treebank has for such words, and adds the readings that this very word had there.
"""

import re
import unicodedata
from bisect import bisect
from collections.abc import Callable, Container, Iterator, Sequence
from functools import lru_cache, partial
from itertools import accumulate, groupby
from typing import Any, NamedTuple

from morphbear.analysis import Analysis, Answers
from morphbear.engine.analysing import as_written
from morphbear.engine.engine import Engine
from morphbear.engine.treebank import (
    OTHER,
    analyses_in_text,
    may_have_clitics,
    readings_of_words,
    splitter_of,
)
from morphbear.support.memory import Memo, Memory
from morphbear.text.model import LEMMA_RULES, SAME, SCALE, Getter, Model, Tags
from morphbear.wordgrammar.readings import Reading

Facts = tuple[Any, ...]
Division = tuple[str, ...]
"""The forms of a token's words."""

_LONGEST_KEY = 30
_REMEMBERED = 20_000
_GAPS = (0.01, 0.5, 1, 2, 3, 5, 8)
_SHARES = (0, 0.02, 0.1, 0.25, 0.5, 0.75, 0.95)
_COUNTS = (1, 2, 4, 10)
_WELL_KNOWN = 15
"""A word that the treebank has so often gets no other part of speech by a conversion."""
_BOUND = ("Mn", "Mc", "Me", "Cf", "So", "Sk")
_BY_CATEGORY = {"P": "PUNCT", "S": "SYM", "N": "NUM"}
_ASCII_SHAPES = {
    code: "0" if chr(code).isdigit() else "xX"[code < 97] for code in range(128) if chr(code).isalnum()
}


class GrammarReading(NamedTuple):
    analysis: Analysis | None
    """None for a word that the grammar does not know, which has a tag by the class of its characters."""
    rank: int
    """The place of the analysis among those of the token."""
    lemma: str
    tags: Tags
    gap: float
    """How much heavier the analysis is than the token's likeliest."""
    origin: str
    """Whether its stem is "listed" or "guessed", or it is "unknown"."""


class Analysed(NamedTuple):
    """All that the grammar says of a token."""

    analyses: Answers[Analysis]
    divisions: dict[Division, list[list[GrammarReading]]]
    """The readings of each word, with the likeliest division first."""


def analysed(engine: Engine, token: str, found: Answers[Analysis] | None = None) -> Analysed:
    found = analyses_in_text(engine, token) if found is None else found
    divisions: dict[Division, list[list[GrammarReading]]] = {}
    gap = 0.0
    # A multiword token may not have a space in it.
    may_divide = " " not in token and may_have_clitics(engine, token)
    for rank, analysis in enumerate(found):
        gap = max(gap, analysis.weight - found[0].weight)
        origin = "guessed" if analysis._has_guess() else "listed"
        if not may_divide and not analysis._structure.is_given:
            (known,) = divisions.get((token,)) or divisions.setdefault((token,), [[]])
            for tags in _tags_in(analysis._structure.readings):
                known.append(GrammarReading(analysis, rank, analysis.lemma, tags, gap, origin))
            continue
        words = readings_of_words(engine, token, analysis)[: 1 if " " in token else None]
        division = tuple([word[0] for word in words]) if len(words) > 1 else (token,)
        every = divisions.get(division) or divisions.setdefault(division, [[] for _ in words])
        for known, (_, lemma, readings) in zip(every, words, strict=True):
            known += [GrammarReading(analysis, rank, lemma, tags, gap, origin) for tags in _tags_in(readings)]
    if not divisions:
        upos = _BY_CATEGORY.get(unicodedata.category(token[0])[0], OTHER)
        unknown = Tags(OTHER if any(map(str.isalpha, token)) else upos, "", "")
        divisions[token,] = [[GrammarReading(None, 0, token, unknown, 0.0, "unknown")]]
    return Analysed(found, divisions)


def _tags_in(readings: Sequence[Reading]) -> list[Tags]:
    return [_shared_tags(r["upos"], r["xpos"], r["feats"]) for r in readings] or [Tags(OTHER, "", "")]


_shared_tags = lru_cache(4096)(Tags)


@lru_cache(4096)
def shape_of(text: str) -> str:
    """Its capitals, small letters, digits and signs, with each run cut to two.

    >>> shape_of("McCoy's"), shape_of("1990s")
    ("XxXxx'x", '00x')
    """
    text = text[:_LONGEST_KEY]
    if text.isascii():
        return _shortened(text.translate(_ASCII_SHAPES))
    classes = ("X" if c.isupper() else "0" if c.isdigit() else "x" if c.isalpha() else c for c in text)
    return _shortened("".join(classes))


@lru_cache(4096)
def _shortened(shape: str) -> str:
    return "".join(["".join(run)[:2] for _, run in groupby(shape)])[:10]


def key_of(engine: Engine, form: str) -> str:
    """A form as a model's tables have it."""
    return form if form.isascii() else unicodedata.normalize("NFC", as_written(engine.grammar, form))


def case_of(form: str) -> str:
    if form[0].isupper():
        return "capitals" if form[1:].isupper() else "capital"
    return "small" if form[0].isalpha() else "other"


def conversion_keys(case: str, origin: str, tags: Tags) -> tuple[str, str]:
    """That of the conversions that keep a reading's features, and that of the others."""
    key = f"{origin} {case} {tags.upos} {tags.xpos or '_'}"
    return key, f"{key} {tags.feats or '_'}"


class Candidate:
    """One reading that a word may get."""

    __slots__ = ("facts", "labels", "lemma", "of_labels", "prior", "readings", "tags")

    facts: tuple[Facts, Facts]
    """What is true of it wherever the word stands, from which `reading_features` are made."""
    labels: Sequence[str]
    """What the context may favour it for. `of_labels` takes their scores from those of all labels."""
    of_labels: Getter

    def __init__(self, lemma: str, tags: Tags) -> None:
        self.lemma = lemma
        self.tags = tags
        self.readings: list[GrammarReading] = []
        """Those that it comes from, likeliest first. There are none if only the treebank has it."""
        self.prior = 0
        """Its score without any context."""


def reading_features(candidate: Candidate) -> list[str]:
    by_treebank, by_grammar = candidate.facts
    return _treebank_features(*by_treebank) + (_grammar_features(*by_grammar) if by_grammar else [])


def _treebank_features(tags: Tags, case: str, origin: str | None, *bands: int) -> list[str]:
    """Counts and shares are given by their bands, of which 0 stands for none.

    `origin` is that of the word's analyses, if the candidate comes from none of them.
    """
    seen, seen_other, share, other_share, exact_share, seen_tag = bands
    return [
        f"tags {tags}",
        f"share of tag {share} seen {seen}",
        f"share in other case {other_share} seen {seen_other} {case} {seen > 0}",
        f"share of reading {exact_share} seen {seen_tag}",
        *[f"not in the grammar {origin} {share > 0} seen {seen_tag}"] * bool(origin),
    ]


def _grammar_features(
    tag: tuple[str, str], given: tuple[str, str], case: str, seen: int, *facts: Any
) -> list[str]:
    """`tag` is the candidate's UPOS and XPOS, and `given` those of the grammar's reading."""
    origin, gap, rank, is_recased, has_lemma, is_form, gloss, lemma = facts
    upos, is_kept, is_seen = tag[0], given[0] == tag[0], seen > 0
    features = [
        f"gap {gap} {origin} {is_kept} seen {seen}",
        f"gap {gap} {upos} {is_kept} {case}",
        f"rank {rank} {is_kept} {is_seen}",
        f"from {'/'.join(given)} to {'/'.join(tag)} {origin} {case} {is_recased} {is_seen}",
        f"lemma {has_lemma} {is_form} {'/'.join(tag)}",
    ]
    return [*features, f"gloss {gloss} {upos}", f"lemma is {lemma} {upos}"] if gloss else features


_Seen = list[tuple[int, Tags, str]]


class WordType:
    """A form with its candidates, and what the features of a context need to know of it."""

    name = "?"
    """The small form, if the treebank has it. Weights for a rarer word would only learn its sentence."""
    classes = "?"
    """The parts of speech that it often has in the treebank."""
    is_usually_small = False
    own_weights: int | None = None
    weights_as_next: int | None = None
    """The packed weights of the features that depend on this word alone, once a tagger has summed them."""

    def __init__(self, form: str, key: str, readings: list[GrammarReading], inventory: "Inventory") -> None:
        self.form = form
        self.readings = readings
        self.key = key[:_LONGEST_KEY]
        self.small = self.key.lower()
        self.shape = shape_of(self.key)
        self.likeliest = "/".join(readings[0].tags[:2])
        self.grammar_classes = ",".join(sorted({r.tags.xpos or r.tags.upos for r in readings if r.gap < 3}))
        """The tags of the grammar's readings, but for the unlikely ones."""
        self._inventory = inventory
        self._candidates: list[Candidate] | None = None
        if (model := inventory.model) is None:
            self._is_plain = False
            return
        self._other = other = self.small if self.small != key else key.capitalize()
        self._seen = model.words.row(key) or []
        self._seen_other = (other != key and model.words.row(other)) or []
        """Its rows in the model, and those of the same word in the `_other` letter case."""
        self._is_plain = model.only_reading(key) is not None
        if rows := self._seen or self._seen_other:
            counts = _by_tag(rows)
            total = sum(counts.values())
            self.name, self.likeliest = self.small, "/".join(max(counts, key=counts.__getitem__))
            self.classes = ",".join(sorted({tag[0] for tag in counts if counts[tag] >= total / 20}))
            self.is_usually_small = self.small != self.key and _total(self._seen_other) > _total(self._seen)

    @property
    def candidates(self) -> list[Candidate]:
        return self._candidates or self.list_candidates()

    def list_candidates(self) -> list[Candidate]:
        if self._candidates is None:
            model = self._inventory.model
            self._candidates = self._weighed(self._converted(), model) if model else self._unconverted()
        return self._candidates

    @property
    def usual(self) -> list[Candidate]:
        """Those that are chosen among, unless a given tag or a Constraint Grammar asks for another."""
        return self.candidates[:1] if self._is_plain else self.candidates

    def tagged_as(self, wanted: Container[str]) -> Candidate:
        """Its commonest reading that has one of some tags, without the work of weighing the candidates."""
        for _, tags, lemma in self._seen:
            if tags.tag in wanted:
                return Candidate(lemma or self.form, tags)
        reading = next((reading for reading in self.readings if reading.tags.tag in wanted), self.readings[0])
        return Candidate(reading.lemma, reading.tags)

    def _unconverted(self) -> list[Candidate]:
        found: dict[tuple[str, Tags], Candidate] = {}
        for reading in self.readings:
            if (key := (reading.lemma, reading.tags)) not in found:
                found[key] = Candidate(*key)
                found[key].prior = -round(reading.gap * SCALE)
            found[key].readings.append(reading)
        return list(found.values())

    def _converted(self) -> list[Candidate]:
        """Where the treebank has this form with the same tags and lemma, it says how the lemma is written."""
        found: dict[tuple[Tags, str], Candidate] = {}
        form, case, other, total = self.form, case_of(self.form), self._other, _total(self._seen)
        for _, tags, lemma in self._seen:
            if (key := (tags, (lemma or form).lower())) not in found:
                found[key] = Candidate(lemma or form, tags)
        for reading in self.readings:
            for tags, rule in self._inventory.conversions(case, reading.origin, reading.tags):
                lemma = rule(form, reading.lemma)
                if (key := (tags, lemma.lower())) not in found:
                    if total >= _WELL_KNOWN and tags.upos != reading.tags.upos:
                        continue
                    found[key] = Candidate(lemma, tags)
                found[key].readings.append(reading)
        for _, tags, lemma in self._seen_other:
            if (key := (tags, (lemma or other).lower())) not in found:
                found[key] = Candidate(lemma or other, tags)
        return list(found.values())

    def _weighed(self, candidates: list[Candidate], model: Model) -> list[Candidate]:
        """Give each its facts, its prior and its labels."""
        inventory, form = self._inventory, self.form
        by_tag, by_other_tag = _by_tag(self._seen), _by_tag(self._seen_other)
        total, other_total = sum(by_tag.values()), sum(by_other_tag.values())
        by_reading: dict[tuple[Tags, str], int] = {}
        for count, tags, lemma in self._seen + self._seen_other:
            key = (tags, lemma.lower() or self.small)
            by_reading[key] = by_reading.get(key, 0) + count
        rivals = inventory.labels(tuple([candidate.tags for candidate in candidates]))
        case, often, other_often = case_of(form), bisect(_COUNTS, total), bisect(_COUNTS, other_total)
        for candidate, (labels, getter, has_twin) in zip(candidates, rivals, strict=True):
            tags, lemma, source = candidate.tags, candidate.lemma, source_of(candidate)
            if has_twin:
                getter = model.getter(labels := [*labels, "lemma:" + "_".join(lemma.split())])
            candidate.labels, candidate.of_labels = labels, getter
            in_tag, in_other = by_tag.get(tag := tags[:2], 0), by_other_tag.get(tag, 0)
            exactly = (in_tag or in_other) and by_reading.get((tags, lemma.lower()), 0)
            by_treebank = (
                tags,
                case,
                None if source else self.readings[0].origin,
                often,
                other_often,
                in_tag and bisect(_SHARES, in_tag / total),
                in_other and bisect(_SHARES, in_other / other_total),
                exactly and bisect(_SHARES, exactly / (in_tag + in_other)),
                bisect(_COUNTS, in_tag + in_other),
            )
            by_grammar: Facts = ()
            candidate.prior = inventory.weight_by_treebank(*by_treebank)
            if source:
                analysis, rank, own_lemma, given, gap, origin = source
                is_recased = analysis is not None and analysis.word[:1] != form[0]
                gloss = inventory.tags_of(analysis)
                by_grammar = (
                    tag,
                    given[:2],
                    case,
                    often,
                    origin,
                    bisect(_GAPS, gap),
                    min(rank, 4),
                    is_recased,
                )
                by_grammar += (lemma == own_lemma, lemma == form, gloss, gloss and own_lemma)
                candidate.prior += inventory.weight_by_grammar(*by_grammar)
            candidate.facts = by_treebank, by_grammar
        return candidates


def _total(rows: _Seen) -> int:
    return sum([row[0] for row in rows])


def _by_tag(rows: _Seen) -> dict[tuple[str, str], int]:
    counts: dict[tuple[str, str], int] = {}
    for count, tags, _ in rows:
        counts[tags[:2]] = counts.get(tags[:2], 0) + count
    return counts


def source_of(candidate: Candidate) -> GrammarReading | None:
    """The likeliest of its readings that has its part of speech, or failing that any."""
    for reading in candidate.readings:
        if reading.tags.upos == candidate.tags.upos:
            return reading
    return candidate.readings[0] if candidate.readings else None


def _conversions(
    model: Model, case: str, origin: str, given: Tags
) -> list[tuple[Tags, Callable[[str, str], str]]]:
    """A reading always gives some candidate with its own part of speech. An unknown sign gives no other."""
    rows = [row for rows in model.conversions.each(conversion_keys(case, origin, given)) for row in rows]
    if origin == "unknown" and given.upos != OTHER:
        rows = [row for row in rows if row[0].upos == given.upos]
    if not any(tags.upos == given.upos for tags, _ in rows):
        rows.append((given, LEMMA_RULES["lemma"]))
    return [(tags._replace(feats=given.feats) if tags.feats == SAME else tags, rule) for tags, rule in rows]


def _weight(model: Model, features: Callable[..., list[str]], *facts: Any) -> int:
    return round(model.readings.total(features(*facts)) * SCALE)


def _labels(model: Model, every: tuple[Tags, ...]) -> list[tuple[list[str], Getter, bool]]:
    """For each of a word's candidates: its labels, their getter, and whether another has just its tags.

    A feature is a label only where it tells apart two candidates with the same UPOS and XPOS. The number of a
    verb depends on other things than that of a noun, so it is another label.
    """
    features = {tags: tags.feats.split("|") for tags in every}
    shared: dict[tuple[str, str], set[str]] = {}
    for tags, of_tags in features.items():
        shared.setdefault(tags[:2], set(of_tags)).intersection_update(of_tags)
    found = []
    for tags in every:
        kind, common = "V:" * (tags.upos in ("VERB", "AUX")), shared[tags[:2]]
        labels = [tags.upos, f"/{tags.xpos}"] if tags.xpos else [tags.upos]
        labels += [kind + feature for feature in features[tags] if feature and feature not in common]
        found.append((labels, model.getter(labels), every.count(tags) > 1))
    return found


class TokenType:
    """A token's text with its divisions, the likeliest first, and their counts in the treebank."""

    def __init__(self, text: str, inventory: "Inventory") -> None:
        self.text = text
        self.analyses, self.in_grammar = inventory.analysed(text)
        self.divisions = dict.fromkeys(self.in_grammar, 0)
        if inventory.model is not None:
            for count, forms in inventory.model.tokens.row(inventory.key(text).lower()) or ():
                division = _spelt_as(text, forms, inventory)
                self.divisions[division] = self.divisions.get(division, 0) + count
            self.divisions.setdefault((text,), 0)
        self.likeliest = max(self.divisions, key=self.divisions.__getitem__)
        self._words: dict[Division, list[WordType]] = {}
        self.first = self.words(self.likeliest, inventory)[0]
        self.last = self._words[self.likeliest][-1]

    def words(self, division: Division, inventory: "Inventory") -> list[WordType]:
        """Where the grammar has no such division, each word is analysed by itself."""
        if division not in self._words:
            every = self.in_grammar.get(division) or [inventory.alone(form) for form in division]
            self._words[division] = [
                WordType(form, inventory.key(form), readings, inventory)
                for form, readings in zip(division, every, strict=True)
            ]
        return self._words[division]


def _spelt_as(token: str, forms: Division, inventory: "Inventory") -> Division:
    """A division from a model's table, in the token's own letters unless its words are fused."""
    if len(forms) == 1:
        return (token,)
    if "".join(forms) != inventory.key(token).lower() or len("".join(forms)) != len(token):
        return (forms[0].capitalize(), *forms[1:]) if token[0].isupper() else forms
    ends = list(accumulate(map(len, forms)))
    return tuple([token[start:end] for start, end in zip([0, *ends], ends, strict=False)])


class Inventory:
    """The tokens that have been met. All that it holds is a cache."""

    def __init__(
        self, engine: Engine, model: Model | None, analyse: Callable[[str], Answers[Analysis]] | None = None
    ) -> None:
        """`analyse` is for a caller that has the analyses of its words already."""
        self._analyse = analyse
        self.engine = engine
        self.model = model
        self._memory = Memory()
        self._types = Memo[str, TokenType](self._memory, 6)
        if model is not None:
            # Many words are alike in these, and so share them.
            remembered = lru_cache(_REMEMBERED)
            self.conversions = remembered(partial(_conversions, model))
            self.weight_by_treebank = remembered(partial(_weight, model, _treebank_features))
            self.weight_by_grammar = remembered(partial(_weight, model, _grammar_features))
            self.labels = remembered(partial(_labels, model))

    def __getitem__(self, token: str) -> TokenType:
        known = self._types.get(token)
        if known is None:
            if self._memory.size > self.engine.grammar.limits.cache // 2:
                self._types.clear()
                self._memory.size = 0
            known = self._types[token] = TokenType(token, self)
        return known

    def analysed(self, token: str) -> Analysed:
        return analysed(self.engine, token, self._analyse(token) if self._analyse else None)

    def key(self, form: str) -> str:
        return key_of(self.engine, form)

    def is_listed(self, word: str) -> bool:
        """What the tokeniser would say of a word, from the analyses that tagging needs anyway."""
        found = self[word].analyses
        return bool(found.cut_short) or not all(map(Analysis._has_guess, found))

    def alone(self, form: str) -> list[GrammarReading]:
        """The readings of a form as one word. If all its analyses have clitics, those of their hosts."""
        divisions = self.analysed(form).divisions
        return (divisions.get((form,)) or next(iter(divisions.values())))[0]

    def tags_of(self, analysis: Analysis | None) -> str:
        """A transducer's own tags, which may say more than its UD reading does."""
        if analysis is None or self.engine.tags is None:
            return ""
        return "".join([p.text for p in splitter_of(self.engine).pieces(analysis.gloss) if p.is_tag])


def pieces_of(token: str) -> Iterator[int]:
    """The places inside a token where a treebank might cut it: around signs, and where digits begin or end.

    >>> list(pieces_of("5kg-bag"))
    [1, 3, 4]
    """
    for piece in re.finditer(r"[^\W\d_]+|\d+|.", token):
        at = piece.start()
        if at and _stands_alone(token[at]) and _stands_alone(token[at - 1]):
            yield at


def _stands_alone(character: str) -> bool:
    """An accent or a joiner is no place to cut, and nor is the inside of an emoji."""
    return character.isascii() or unicodedata.category(character) not in _BOUND
