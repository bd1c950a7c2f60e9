"""Fitting a tagging model to a treebank.

Each choice is a log-linear classifier over its candidates, fitted by AdaGrad with dropout. In new text many
words are unseen, so each part of the treebank is read with the tables that were made from the other parts.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from morphbear.engine.engine import Engine
from morphbear.errors import MorphbearError
from morphbear.notations.conllu import Block, grouped, value
from morphbear.support.source import Source
from morphbear.text.candidates import (
    Analysed,
    Candidate,
    GrammarReading,
    Inventory,
    WordType,
    case_of,
    conversion_keys,
    reading_features,
)
from morphbear.text.contexts import SentenceSoFar, WordsSoFar, boundary_features, division_features, runs
from morphbear.text.model import LARGEST_WEIGHT, LEMMA_RULES, SAME, VERSION, Model, Tags, model_lines
from morphbear.text.tokens import Span, Tokeniser
from morphbear.wordgrammar.readings import written

try:
    import numpy as np
except ImportError:
    raise MorphbearError(
        "training needs NumPy; in a clone of morphbear, run: pip install '.[train]'"
    ) from None

Progress = Callable[[str, int, float], None]
Rows = dict[str, str]
Array = np.ndarray[Any, Any]

_FOLDS, _SENTENCES_TOGETHER = 10, 40
_EPOCHS, _PRUNING_EPOCH = 6, 3
_RATE, _DROPOUT = 0.12, 0.2
_MOST_LABELS, _MOST_OWN_WEIGHTS, _MOST_CONTEXT_WEIGHTS = 160, 12_000, 160_000
_RARE_READING, _RARE_CONVERSION = 0.003, 0.005
"""A word's readings, and a reading's conversions, are left out if they have less than this share."""
_LEAST_WEIGHT = 0.03
_LONGEST_WORD = 25


class _Word(NamedTuple):
    form: str
    tags: Tags
    lemma: str | None


class _Token(NamedTuple):
    form: str
    words: list[_Word]
    is_spaced: bool

    @property
    def division(self) -> tuple[str, ...]:
        return tuple([word.form for word in self.words]) if len(self.words) > 1 else (self.form,)


_Paragraph = list[list[_Token]]


def trained(engine: Engine, treebank: Iterable[Block], comments: list[str], progress: Progress) -> str:
    """The text of a model."""
    folds = _folds(treebank)
    tokens = [[token for paragraph in fold for token in chain(*paragraph)] for fold in folds]
    if not any(word.tags.upos for token in chain(*tokens) for word in token.words):
        raise MorphbearError("no word of this treebank has a UPOS tag, so there is nothing to learn")
    known = _Analyses(engine, None)
    types = dict.fromkeys(token.form for token in chain(*tokens))
    for number, form in enumerate(types):
        progress("analysing words", number, number / len(types))
        known.analysed(form)
    shared = {"model": {"version": VERSION}, "conversions": _conversions(list(chain(*tokens)), known)}
    counts = [_Counts(fold, known) for fold in tokens]
    whole = sum(counts[1:], counts[0])
    ends, divisions, readings = _Classifier(), _Classifier(), _Classifier()
    for number, fold in enumerate(folds):
        progress("reading the treebank, part", number + 1, number / len(folds))
        tables = shared | (whole - counts[number]).tables()
        model = Model(partial(Source, "", "".join(model_lines([], tables))))
        inventory = _Analyses(engine, model, known)
        for paragraph in fold:
            _add_sentence_ends(paragraph, inventory, ends)
            for sentence in paragraph:
                _add_words(sentence, inventory, divisions, readings)
    sections = shared | whole.tables()
    sections["boundary weights"] = _boundary_weights(list(chain(*folds)), Tokeniser.of(engine), progress)
    sections["sentence weights"] = ends.fitted("sentence ends", progress)[0]
    sections["division weights"] = divisions.fitted("multiword tokens", progress)[0]
    sections["reading weights"], sections["context weights"] = readings.fitted("readings", progress)
    sections["model"]["labels"] = "\t".join(readings.labels)
    return "".join(model_lines(comments, sections))


# ---- The treebank


def _folds(treebank: Iterable[Block]) -> list[list[_Paragraph]]:
    """Sentences that stand together share their rare words, so they go in one fold."""
    blocks = [block for block in treebank if any(row for _, row in block)]
    together = max(1, min(_SENTENCES_TOGETHER, len(blocks) // (2 * _FOLDS)))
    folds: list[list[_Paragraph]] = [[] for _ in range(_FOLDS)]
    paragraph: _Paragraph = []
    for number, block in enumerate(blocks):
        is_new = any(line.lstrip("# ").startswith(("newpar", "newdoc")) for line, row in block if not row)
        if is_new or not paragraph or len(paragraph) >= max(together, 3):
            folds[number // together % _FOLDS].append(paragraph := [])
        if tokens := list(_tokens(block)):
            paragraph.append(tokens)
    return [[paragraph for paragraph in fold if paragraph] for fold in folds]


def _tokens(block: Block) -> Iterator[_Token]:
    for token, rows in grouped([row for _, row in block if row]):
        words = []
        for row in rows:
            upos, xpos, feats = ("_".join((value(row, c) or "").split()) for c in ("UPOS", "XPOS", "FEATS"))
            tags = Tags(upos, xpos, feats and written([feats]))
            words.append(_Word(" ".join(row["FORM"].split()), tags, value(row, "LEMMA")))
        yield _Token(" ".join(token["FORM"].split()), words, "SpaceAfter=No" not in token.get("MISC", ""))


def _text(paragraph: _Paragraph) -> tuple[str, list[Span]]:
    pieces, spans, at = [], [], 0
    for token in chain(*paragraph):
        pieces.append(token.form + " " * token.is_spaced)
        spans.append((at, at + len(token.form)))
        at += len(pieces[-1])
    return "".join(pieces).rstrip(), spans


class _Analyses(Inventory):
    """Each token is analysed once, for all the folds."""

    def __init__(self, engine: Engine, model: Model | None, earlier: "_Analyses | None" = None) -> None:
        super().__init__(engine, model)
        self._analysed: dict[str, Analysed] = earlier._analysed if earlier else {}

    def analysed(self, token: str) -> Analysed:
        if token not in self._analysed:
            self._analysed[token] = super().analysed(token)
        return self._analysed[token]


# ---- The tables


class _Counts:
    """How often each form has each reading, and each token each division."""

    def __init__(self, tokens: Iterable[_Token], inventory: Inventory) -> None:
        self._inventory = inventory
        self.words: Counter[tuple[str, str]] = Counter()
        self.tokens: Counter[tuple[str, str]] = Counter()
        for token in tokens:
            forms = [inventory.key(form).lower() for form in token.division]
            if not any(" " in form for form in (token.form, *forms)):
                self.tokens[inventory.key(token.form).lower(), " ".join(forms)] += 1
            for form, tags, lemma in token.words:
                key = inventory.key(form)
                # An address or a long number is not met again, and may be somebody's own.
                is_personal = len(key) > 1 and ("@" in key or sum(map(str.isdigit, key)) > 4)
                if tags.upos and len(key) <= _LONGEST_WORD and not is_personal:
                    lemma = lemma or inventory.alone(form)[0].lemma
                    self.words[key, str(tags) + f" {lemma}" * (lemma != form)] += 1

    def __add__(self, other: "_Counts") -> "_Counts":
        return self._with(self.words + other.words, self.tokens + other.tokens)

    def __sub__(self, other: "_Counts") -> "_Counts":
        return self._with(self.words - other.words, self.tokens - other.tokens)

    def _with(self, words: Counter[tuple[str, str]], tokens: Counter[tuple[str, str]]) -> "_Counts":
        counts = _Counts((), self._inventory)
        counts.words, counts.tokens = words, tokens
        return counts

    def tables(self) -> dict[str, Rows]:
        divided = {token for token, forms in self.tokens if " " in forms}
        tokens = Counter({pair: count for pair, count in self.tokens.items() if pair[0] in divided})
        return {
            name: {key: "\t".join(f"{n} {cell}" for cell, n in cells) for key, cells in _usual(counts)}
            for name, counts in (("words", self.words), ("tokens", tokens))
        }


def _usual(counts: Counter[tuple[str, str]]) -> Iterator[tuple[str, list[tuple[str, int]]]]:
    """Each key with those of its values that are not rare, the commonest first."""
    by_key = defaultdict(list)
    for (key, cell), count in counts.most_common():
        by_key[key].append((cell, count))
    for key, cells in sorted(by_key.items()):
        least = _RARE_READING * sum([count for _, count in cells])
        yield key, [(cell, count) for cell, count in cells if count >= least]


def _conversions(tokens: Iterable[_Token], inventory: Inventory) -> Rows:
    """Each distinct word counts once, for the reading of the grammar that is nearest to its own."""
    counts: Counter[tuple[str, str]] = Counter()
    totals: Counter[str] = Counter()
    rules: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for form, division, words in dict.fromkeys((t.form, t.division, tuple(t.words)) for t in tokens):
        every = inventory.analysed(form).divisions.get(division) or map(inventory.alone, division)
        for word, readings in zip(words, every, strict=True):
            # A misspelling says nothing about other words.
            if word.tags.upos and "Typo=Yes" not in word.tags.feats:
                nearest = max(readings, key=lambda reading: _likeness(word, reading))
                keeps = nearest.tags.feats == word.tags.feats
                tags = word.tags._replace(feats=SAME) if keeps else word.tags
                totals.update(keys := conversion_keys(case_of(word.form), nearest.origin, nearest.tags))
                counts[key := keys[not keeps], str(tags)] += 1
                for name, rule in LEMMA_RULES.items():
                    # The grammar's lemma stands, unless a rule mends several times as many as it spoils.
                    mends = (rule(word.form, nearest.lemma) == word.lemma) - (nearest.lemma == word.lemma)
                    rules[key, str(tags)][name] += mends if mends > 0 else 3 * mends
    rows = defaultdict(list)
    for (key, cell), count in counts.most_common():
        if count > max(1, _RARE_CONVERSION * totals[key]):
            rows[key].append(f"{cell} {max(LEMMA_RULES, key=rules[key, cell].__getitem__)}")
    return {key: "\t".join(rows[key]) for key in sorted(rows)}


def _likeness(word: _Word, other: GrammarReading | Candidate) -> tuple[int, ...]:
    (upos, xpos, feats), gold = other.tags, word.tags
    differing = set(feats.split("|")) ^ set(gold.feats.split("|"))
    has_lemma = word.lemma is None or other.lemma.lower() == word.lemma.lower()
    return upos == gold.upos, xpos == gold.xpos, has_lemma, -len(differing)


# ---- The examples of each choice


def _boundary_weights(paragraphs: Sequence[_Paragraph], tokeniser: Tokeniser, progress: Progress) -> Rows:
    places = []
    overruled: Counter[str] = Counter()
    for text, spans in map(_text, paragraphs):
        ends = {end for _, end in spans}
        for run, inside in runs(text, tokeniser):
            places += [(text, run, inside, at, place.end in ends) for at, place in enumerate(inside)]
            overruled.update(place.kind for place in inside if place.by_rule != (place.end in ends))
    every = Counter(inside[at].kind for _, _, inside, at, _ in places)
    kinds = {kind for kind, count in overruled.items() if count > max(1, _RARE_READING * every[kind])}
    classifier = _Classifier()
    for text, run, inside, at, is_end in places:
        if inside[at].kind in kinds:
            classifier.add_yes_or_no(boundary_features(text, run, inside, at, tokeniser.is_listed), is_end)
    return dict.fromkeys(sorted(kinds), "0") | classifier.fitted("token boundaries", progress)[0]


def _add_sentence_ends(paragraph: _Paragraph, inventory: Inventory, classifier: "_Classifier") -> None:
    tokens, spans, start = [inventory[token.form] for token in chain(*paragraph)], _text(paragraph)[1], 0
    for sentence in paragraph:
        so_far, start = SentenceSoFar(tokens, spans, start), start + len(sentence)
        for at in range(so_far.start, min(start, len(tokens) - 1)):
            if so_far.may_end_with(at):
                classifier.add_yes_or_no(so_far.features(at), at + 1 == start)


def _add_words(
    sentence: list[_Token], inventory: Inventory, divisions: "_Classifier", readings: "_Classifier"
) -> None:
    tokens, types = [inventory[token.form] for token in sentence], list[WordType]()
    for at, (token, right) in enumerate(zip(tokens, sentence, strict=True)):
        if len(token.divisions) > 1 and right.division in token.divisions:
            features = [division_features(tokens, at, division) for division in token.divisions]
            divisions.add(divisions.choice(features), [d == right.division for d in token.divisions])
        types += token.words(right.division, inventory)
    so_far, words = WordsSoFar(types), (word for token in sentence for word in token.words)
    for at, (known, word) in enumerate(zip(types, words, strict=True)):
        likeness = [_likeness(word, candidate) for candidate in known.candidates]
        best = max(likeness)
        if best[0] and min(likeness) < best and len(known.usual) > 1:
            if known not in readings.choices:
                readings.choices[known] = readings.choice(
                    [reading_features(candidate) for candidate in known.candidates],
                    [candidate.labels for candidate in known.candidates],
                )
            readings.add(
                readings.choices[known], [each == best for each in likeness], so_far.all_features(at)
            )
        so_far.take(Candidate(word.lemma or word.form, word.tags))
    if len(readings.choices) > 20_000:
        readings.choices.clear()


# ---- The classifier


class _Numbers(dict[str, int]):
    def __missing__(self, name: str) -> int:
        return self.setdefault(name, len(self))


class _Choice(NamedTuple):
    """Some candidates: the features and labels in which they differ, and which candidate has which."""

    features: Array
    has_feature: Array
    labels: Array
    has_label: Array


def _incidence(every: Sequence[Sequence[str]], numbers: _Numbers) -> tuple[Array, Array]:
    sets = [set(names) for names in every]
    common = set.intersection(*sets) if sets else set()
    names = [name for name in dict.fromkeys(chain(*every)) if name not in common]
    matrix = np.array([[name in members for name in names] for members in sets], np.float32)
    return np.array([numbers[name] for name in names], np.intp), matrix


class _Classifier:
    """A candidate's score is the sum of its own features' weights, and of its labels' weights in context."""

    def __init__(self) -> None:
        self.choices: dict[WordType, _Choice] = {}
        self.labels: list[str] = []
        """Once it is fitted, those that have weights, the commonest first."""
        self._features, self._labels, self._contexts = _Numbers(), _Numbers(), _Numbers()
        self._examples: list[tuple[_Choice, Array, Array]] = []

    def choice(self, features: Sequence[Sequence[str]], labels: Sequence[Sequence[str]] = ()) -> _Choice:
        return _Choice(*_incidence(features, self._features), *_incidence(labels, self._labels))

    def add(self, choice: _Choice, is_right: Sequence[bool], context: Iterable[str] = ()) -> None:
        numbers = np.fromiter(map(self._contexts.__getitem__, context), np.int32)
        self._examples.append((choice, np.array(is_right, np.float32), numbers))

    def add_yes_or_no(self, features: Sequence[str], answer: bool) -> None:
        self.add(self.choice([features, []]), [answer, not answer])

    def fitted(self, name: str, progress: Progress) -> tuple[Rows, Rows]:
        """The weights of the candidates' own features, and those of the labels for each context feature."""
        if not self._examples:
            return {}, {}
        examples, contexts, is_common = self._without_rare()
        of_features = _Weights(len(self._features), is_common)
        width = len(self.labels)
        in_context = _Weights(len(contexts) * width)
        random = np.random.default_rng(0)
        for epoch in range(_EPOCHS):
            if epoch == _PRUNING_EPOCH:
                of_features.keep_most_useful(_MOST_OWN_WEIGHTS)
                in_context.keep_most_useful(_MOST_CONTEXT_WEIGHTS)
            for done, at in enumerate(random.permutation(len(examples)).tolist(), epoch * len(examples)):
                progress(f"fitting {name}, examples", done, done / _EPOCHS / len(examples))
                choice, is_right, context = examples[at]
                _learn(choice, is_right, context, of_features, in_context, random)
        weights = {
            f: of_features.values[at]
            for f, at in self._features.items()
            if abs(of_features.values[at]) >= _LEAST_WEIGHT
        }
        rows = defaultdict(list)
        for at in np.flatnonzero(abs(in_context.values) >= _LEAST_WEIGHT).tolist():
            rows[contexts[at // width]].append(f"{self.labels[at % width]} {_shown(in_context.values[at])}")
        return {f: _shown(weights[f]) for f in sorted(weights)}, {f: " ".join(rows[f]) for f in sorted(rows)}

    def _without_rare(self) -> tuple[list[tuple[_Choice, Array, Array]], list[str], Array]:
        """The examples with new numbers, the context features that are left, and which others may be used."""
        choices, _, contexts = zip(*self._examples, strict=True)
        is_common = np.bincount(np.concatenate([c.features for c in choices])) > 1
        counts = np.bincount(np.concatenate([c.labels for c in choices]), minlength=len(self._labels))
        order, names = np.argsort(-counts, kind="stable"), list(self._labels)
        self.labels = [names[at] for at in order[:_MOST_LABELS] if counts[at] > 2]
        new_label = np.argsort(order)
        is_kept = np.bincount(np.concatenate(contexts), minlength=len(self._contexts)) > 2
        new_context = (np.cumsum(is_kept) - 1) * len(self.labels)
        changed: dict[int, _Choice] = {}
        for choice in choices:
            if id(choice) not in changed and len(choice.labels):
                kept = new_label[choice.labels] < len(self.labels)
                labels, has_label = new_label[choice.labels][kept], choice.has_label[:, kept]
                changed[id(choice)] = choice._replace(labels=labels, has_label=has_label)
        examples = [
            (changed.get(id(choice), choice), is_right, new_context[context[is_kept[context]]])
            for choice, is_right, context in self._examples
        ]
        return examples, [name for name, at in self._contexts.items() if is_kept[at]], is_common


class _Weights:
    def __init__(self, size: int, is_free: Array | None = None) -> None:
        self.values = np.zeros(size, np.float32)
        self._squares = np.zeros(size, np.float32)
        """The sum of each one's squared gradients. Where that is infinite, the weight stays as it is."""
        if is_free is not None:
            self._squares[~is_free] = np.inf

    def step(self, places: Array, gradient: Array) -> None:
        self._squares[places] = squares = self._squares[places] + gradient * gradient
        self.values[places] += _RATE * gradient / np.sqrt(squares + 0.05)

    def keep_most_useful(self, count: int) -> None:
        used = np.flatnonzero(self.values)
        worth = abs(self.values[used]) * self._squares[used] ** 0.25
        kept = used[np.argsort(-worth, kind="stable")[:count]]
        values, squares = self.values[kept], self._squares[kept]
        self.values[:], self._squares[:] = 0, np.inf
        self.values[kept], self._squares[kept] = values, squares


def _learn(
    choice: _Choice, is_right: Array, context: Array, of_features: _Weights, in_context: _Weights, random: Any
) -> None:
    """One step up the gradient of the log probability of the right candidates."""
    features, has_feature, labels, has_label = choice
    if len(labels):
        places = context[random.random(len(context)) > _DROPOUT, None] + labels
        scores = has_label @ in_context.values[places].sum(0) / (1 - _DROPOUT)
        scores += has_feature @ of_features.values[features]
    else:
        kept = random.random(len(features)) > _DROPOUT
        features, has_feature = features[kept], has_feature[:, kept]
        scores = has_feature @ of_features.values[features] / (1 - _DROPOUT)
    odds = np.exp(np.maximum(scores - scores.max(), -50))
    total, right = odds.sum(), odds @ is_right
    if right < 0.99 * total:
        gradient = odds * (is_right / right - 1 / total)
        of_features.step(features, gradient @ has_feature)
        if len(labels):
            in_context.step(places, gradient @ has_label)


def _shown(weight: float) -> str:
    return f"{round(max(-LARGEST_WEIGHT, min(float(weight), LARGEST_WEIGHT)), 2):g}"
