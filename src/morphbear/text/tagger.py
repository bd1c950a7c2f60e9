"""From running text to sentences of words, with one reading for each.

The choices are made in turn, each from left to right: where tokens end, where sentences end, how a token is
divided into words, and which reading a word has. Each takes the candidate that the model scores highest.
With no model, they are the tokeniser's, a rule's, and those of the grammar's weights.
"""

import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from itertools import accumulate, chain, pairwise, repeat
from typing import NamedTuple

from morphbear.analysis import within_limits
from morphbear.engine.engine import Engine
from morphbear.engine.treebank import Given, candidates, tokens_among
from morphbear.errors import MorphbearError
from morphbear.grammar import SentenceSettings
from morphbear.notations.conllu import Block, Reader, Row, begins_conllu, blocks, grouped, value
from morphbear.text.candidates import (
    Candidate,
    Division,
    Inventory,
    TokenType,
    WordType,
    analysed,
    reading_features,
)
from morphbear.text.constraint_grammar import ConstraintGrammar, Removed
from morphbear.text.contexts import (
    LOOK_AHEAD,
    SentenceSoFar,
    WordsSoFar,
    boundary_features,
    division_features,
    runs,
)
from morphbear.text.model import SCALE, Model, Tags
from morphbear.text.sentences import Sentence, Word
from morphbear.text.tokens import Span, Tokeniser, telling_capitals
from morphbear.wordgrammar.readings import UPOS, single_features, written

_AT_A_TIME = 20_000
"""The characters of a long paragraph that are read before its first sentences are tagged."""
_LONGEST_SENTENCE = 1_000
"""In tokens. A text with no sentence ends, such as a list of words, is cut there."""
BATCH = 8_000
"""The tokens that go through each stage together. That keeps the stage's tables in the processor's cache,
which saves a tenth of the time, and each run of a Constraint Grammar compiles its rules."""
_REASONS = 6
_NOTHING_GIVEN = Given()
_LINE_ENDS = str.maketrans("\r\n", "  ")


class Untagged(NamedTuple):
    """A sentence that has no words yet, with its tokens and their places."""

    sentence: Sentence
    tokens: list[TokenType]
    spans: list[Span]
    divisions: Sequence[Division] = ()
    given: Sequence[Given] = ()
    """These two are there if the words are given: those of each token, and what is known of each word."""


class Tagger:
    def __init__(self, engine: Engine, tokeniser: Tokeniser, model: Model | None) -> None:
        grammar = engine.grammar
        engine.back_off_levels()
        self._engine = engine
        self._tokeniser = tokeniser
        self.model = model
        self._inventory = Inventory(engine, self.model)
        self.constraints = (
            ConstraintGrammar(grammar.constraint_grammar, grammar) if grammar.constraint_grammar else None
        )
        self._lost_capital = round(SentenceSettings(**grammar.sentences).lost_capital * SCALE)

    def of_any(self, text: str | Iterable[str | tuple[str, str | None]]) -> Iterator[Sentence]:
        """What `Analyzer.tag` takes."""
        for warning in self.constraints.warnings if self.constraints else ():
            warnings.warn(str(warning), stacklevel=3)
        if isinstance(text, str):
            lines = re.findall(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", text)
            if begins_conllu(bare := [line.strip("\r\n\ufeff") for line in lines]):
                return self.tagged(self.of_conllu(blocks(bare, Reader("the text").read)))
            return self.tagged(self.of_text(lines))
        pairs = [(item, None) if isinstance(item, str) else item for item in text]
        if not all(
            isinstance(pair, tuple | list) and len(pair) == 2 and isinstance(pair[0], str) for pair in pairs
        ):
            raise TypeError("each token must be a string, or a pair of a string and its tag")
        given = [Given(upos=tag) if tag in UPOS.split() else Given(xpos=tag or None) for _, tag in pairs]
        return self.tagged([self.of_words([form for form, _ in pairs], given)] if pairs else [])

    # ---- Sentences and tokens

    def of_text(self, lines: Iterable[str]) -> Iterator[Untagged]:
        """Each line has its line end, and a blank one ends a paragraph."""
        pending, size, offset, is_first, enough = list[str](), 0, 0, True, _AT_A_TIME
        for line in chain(lines, [""]):
            is_blank = not line.strip()
            for at in range(0, len(line) or 1, _AT_A_TIME):
                pending.append(line[at : at + _AT_A_TIME])
                size += len(pending[-1])
                if is_blank or size > enough:
                    text = "".join(pending)
                    found = list(self._sentences(text, offset, is_first, is_whole=is_blank))
                    yield from found
                    done = len(text) if is_blank else found[-1].sentence.end - offset if found else 0
                    pending, size, offset = [text[done:]], size - done, offset + done
                    is_first, enough = is_blank or (is_first and not found), 2 * size + _AT_A_TIME

    def _sentences(self, text: str, offset: int, is_first: bool, is_whole: bool) -> Iterator[Untagged]:
        """Unless the paragraph is whole, those that end too near to what is unread are left for later."""
        plain = (
            text.translate(_LINE_ENDS) if is_whole else text.translate(_LINE_ENDS).rpartition(" ")[0] or text
        )
        spans = list(self._spans(plain.rstrip()))
        tokens = [self._inventory[plain[start:end]] for start, end in spans]
        first = 0
        for last in self._ends(tokens, spans):
            if not is_whole and last + 2 * LOOK_AHEAD >= len(tokens):
                return
            start, end = spans[first][0], spans[last][1]
            is_spaced = not text[end : end + 1].strip()
            sentence = Sentence(
                text[start:end], offset + start, offset + end, [], is_first and not first, is_spaced
            )
            placed = [(offset + start, offset + end) for start, end in spans[first : last + 1]]
            yield Untagged(sentence, tokens[first : last + 1], placed)
            first = last + 1

    def _spans(self, text: str) -> Iterator[Span]:
        if self.model is None:
            yield from self._tokeniser.spans(text)
            return
        weights, is_listed = self.model.segmenting.boundaries, self._inventory.is_listed
        for run, inside in runs(text, self._tokeniser):
            start = run[0]
            for at, place in enumerate(inside):
                is_end = place.by_rule
                if place.kind in weights:
                    is_end = weights.total(boundary_features(text, run, inside, at, is_listed)) > 0
                if is_end:
                    yield start, place.end
                    start = place.next_start
            yield start, run[1]

    def sentence_ends(self, tokens: Sequence[str], spans: list[Span]) -> Iterator[int]:
        return self._ends([self._inventory[token] for token in tokens], spans)

    def _ends(self, tokens: list[TokenType], spans: list[Span]) -> Iterator[int]:
        """The place of each sentence's last token."""
        so_far = SentenceSoFar(tokens, spans, 0)
        weights = self.model and self.model.segmenting.sentences
        for at in range(len(tokens) - 1):
            is_end = so_far.may_end_with(at) and (
                weights.total(so_far.features(at)) > 0 if weights else so_far.ends_by_rule(at)
            )
            if is_end or at + 1 - so_far.start >= _LONGEST_SENTENCE:
                yield at
                so_far = SentenceSoFar(tokens, spans, at + 1)
        yield from [len(tokens) - 1] * bool(tokens)

    def of_words(self, forms: Sequence[str], given: Sequence[Given] = (), offset: int = 0) -> Untagged:
        """One sentence whose words are known. Its text is theirs, with a space between each two."""
        if not all(map(str.strip, forms)):
            raise MorphbearError("a token may not be empty or only spaces")
        text = " ".join(forms)
        starts = list(accumulate([offset, *(len(form) + 1 for form in forms)]))
        spans = [(start, start + len(form)) for start, form in zip(starts, forms, strict=False)]
        divisions = list(tokens_among(self._engine, forms))
        tokens = [self._inventory["".join(division)] for division in divisions]
        sentence = Sentence(text, offset, offset + len(text), [])
        return Untagged(sentence, tokens, spans, divisions, given or [_NOTHING_GIVEN] * len(forms))

    def of_conllu(self, blocks: Iterable[Block]) -> Iterator[Untagged]:
        """The offsets count in the text that the tokens make, with a line for each sentence."""
        offset = 0
        for block in blocks:
            text, spans, given = "", list[Span](), list[Given]()
            tokens, divisions, loose = list[str](), list[Division](), list[str]()
            for token, rows in [*grouped([row for _, row in block if row]), (None, [])]:
                if len(rows) != 1:
                    divisions += (found := list(tokens_among(self._engine, loose)))
                    tokens, loose = tokens + list(map("".join, found)), []
                if token is None:
                    break
                forms, start = tuple([row["FORM"] for row in rows]), offset + len(text)
                if len(rows) == 1:
                    loose += forms
                else:
                    tokens.append(token["FORM"])
                    divisions.append(forms)
                spans += _word_spans(token["FORM"], forms, start)
                given += map(_given, rows)
                text += token["FORM"] + " " * ("SpaceAfter=No" not in token.get("MISC", ""))
            sentence = Sentence(text := text.rstrip(), offset, offset + len(text), [], _given=block)
            yield Untagged(sentence, [self._inventory[token] for token in tokens], spans, divisions, given)
            offset = sentence.end + 1

    # ---- Words and readings

    def tagged(self, every: Iterable[Untagged], why: bool = False) -> Iterator[Sentence]:
        constraints = self.constraints
        for batch in _batches(every):
            tokens = [untagged.tokens for untagged in batch]
            removed = constraints.removed(tokens) if constraints and constraints.can_run else repeat(())
            for token in dict.fromkeys(chain(*tokens)):
                token.first.list_candidates()
            yield from list(map(self._tagged, batch, removed, repeat(why)))

    def _tagged(self, untagged: Untagged, removed: Sequence[Removed], why: bool) -> Sentence:
        sentence, tokens, spans, divisions, given = untagged
        types: list[WordType] = []
        places: list[tuple[Span, tuple[str, int, int], TokenType, Removed | None]] = []
        for at, token in enumerate(tokens):
            gone = removed[at] if removed else None
            if divisions:
                division = divisions[at]
                of_words = spans[len(types) : len(types) + len(division)]
                places += [
                    (span, (token.text, of_words[0][0], of_words[-1][1]), token, gone) for span in of_words
                ]
            else:
                division = token.likeliest if len(token.divisions) == 1 else self._division(tokens, at, gone)
                whole = (token.text, *spans[at])
                of_words = (
                    [spans[at]] if len(division) == 1 else _word_spans(token.text, division, spans[at][0])
                )
                places += [(span, whole, token, gone) for span in of_words]
            types += token.words(division, self._inventory)
        if not types:
            return sentence
        model, so_far = self.model, WordsSoFar(types)
        capitals = [] if model else list(telling_capitals([word.form for word in types]))
        for at, (word, (span, whole, token, gone)) in enumerate(zip(types, places, strict=True)):
            options = _not_removed(word.candidates, gone) if gone else word.usual
            if given and given[at] != _NOTHING_GIVEN:
                options = self._fitting(word, options if gone else word.candidates, given[at])
            if model and len(options) > 1:
                scores = so_far.scores(at, options, model)
            elif capitals and capitals[at]:
                scores = [option.prior - self._lost_capital * _loses_capital(option) for option in options]
            else:
                scores = [option.prior for option in options]
            chosen = options[scores.index(max(scores))]
            cut_short = token.analyses.cut_short
            done = Word(
                word.form, *span, chosen.lemma, *chosen.tags, cut_short, whole, chosen, options, scores
            )
            if why and len(options) > 1:
                done._reasons = self._reasons(options, scores, so_far.all_features(at))
            so_far.take(chosen)
            sentence.words.append(done)
        return sentence

    def _division(self, tokens: list[TokenType], at: int, gone: Removed | None) -> Division:
        token = tokens[at]
        options = list(token.divisions)
        if gone:
            left = [forms for forms, words in token.in_grammar.items() if not all(map(gone.has, words[0]))]
            options = [d for d in options if d in left or d not in token.in_grammar]
        if self.model is None:
            return options[0]
        weights = self.model.segmenting.divisions
        return max(options, key=lambda division: weights.total(division_features(tokens, at, division)))

    def _fitting(self, word: WordType, options: list[Candidate], given: Given) -> list[Candidate]:
        """Those that agree best with what is given, each with that in the place of what it says itself."""
        if not any(_has_tags(option, given) and _has_lemma(option, given) for option in options):
            found = within_limits(lambda: candidates(self._engine, word.form, given))
            readings = next(iter(analysed(self._engine, word.form, found).divisions.values()))[0]
            options = options + WordType(word.form, word.key, readings, self._inventory).candidates
        stated = set(single_features(given.feats))
        fits = [
            (
                given.upos == option.tags.upos,
                given.xpos == option.tags.xpos,
                _has_lemma(option, given),
                -len(stated.symmetric_difference(single_features(option.tags.feats))) * bool(stated),
            )
            for option in options
        ]
        best, kept = max(fits), dict[tuple[str, Tags], Candidate]()
        for option in (option for option, fit in zip(options, fits, strict=True) if fit == best):
            upos, xpos, feats = option.tags if _has_tags(option, given) else ("", "", "")
            feats = written([given.feats]) if "=" in given.feats else given.feats or feats
            changed = copy(option)
            changed.lemma = given.lemma or option.lemma
            changed.tags = Tags(given.upos or upos, given.xpos or xpos, feats)
            changed.readings = option.readings if _has_tags(option, given) else []
            kept.setdefault((changed.lemma, changed.tags), changed)
        return list(kept.values())

    def _reasons(
        self, options: list[Candidate], scores: list[int], context: list[str]
    ) -> list[tuple[str, float]]:
        """Each feature with what it adds to the lead of the best candidate over the next."""
        first, second = sorted(range(len(options)), key=lambda at: -scores[at])[:2]
        if self.model is None:
            return [("the grammar's weights", (scores[first] - scores[second]) / SCALE)]
        leads: dict[str, int] = {}
        for sign, option in ((1, options[first]), (-1, options[second])):
            for feature in reading_features(option):
                leads[feature] = leads.get(feature, 0) + sign * round(
                    self.model.readings.total([feature]) * SCALE
                )
            for feature in context:
                weights = self.model.label_scores([feature])
                leads[feature] = leads.get(feature, 0) + sign * sum(option.of_labels(weights))
        strongest = sorted(leads, key=lambda feature: -abs(leads[feature]))[:_REASONS]
        return [(feature, leads[feature] / SCALE) for feature in strongest if leads[feature]]


def _batches(every: Iterable[Untagged]) -> Iterator[list[Untagged]]:
    batch, size = list[Untagged](), 0
    for untagged in every:
        batch.append(untagged)
        if (size := size + len(untagged.tokens)) >= BATCH:
            yield batch
            batch, size = [], 0
    yield from [batch] * bool(batch)


def _given(row: Row) -> Given:
    return Given(value(row, "LEMMA"), value(row, "UPOS"), value(row, "XPOS"), value(row, "FEATS") or "")


def _word_spans(token: str, forms: Division, start: int) -> list[Span]:
    if "".join(forms) != token:
        return [(start, start + len(token))] * len(forms)
    ends = list(accumulate([start, *map(len, forms)]))
    return list(pairwise(ends))


def _has_tags(option: Candidate, given: Given) -> bool:
    upos, xpos, _ = option.tags
    return given.upos == upos if given.upos else given.xpos is None or xpos in (given.xpos, "")


def _has_lemma(option: Candidate, given: Given) -> bool:
    return given.lemma is None or given.lemma.casefold() == option.lemma.casefold()


def _loses_capital(option: Candidate) -> bool:
    return not any(reading.analysis and reading.analysis.word[0].isupper() for reading in option.readings)


def _not_removed(options: list[Candidate], gone: Removed) -> list[Candidate]:
    """Where rules have spoken, only the readings that they left count, and none from the treebank alone."""
    kept = []
    for option in options:
        if readings := [reading for reading in option.readings if not gone.has(reading)]:
            kept.append(copy(option))
            kept[-1].readings = readings
    return kept or options
