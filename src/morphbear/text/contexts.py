"""The features on which a tagger's choices depend. Training and tagging both get them here.

A feature is a string, and a model has weights for those that proved useful. Each is a name and some values.
In a name, `w` is a word in small letters, `t` the tag that was chosen for it, `l` its likeliest tag, `c` the
parts of speech that it may have, and `s` its shape. `w-1` is the word before, and `l+2` the second after.
"""

import re
import unicodedata
from bisect import bisect
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from morphbear.text.candidates import Candidate, Division, Inventory, TokenType, WordType, pieces_of, shape_of
from morphbear.text.model import SCALE, Model
from morphbear.text.tokens import Span, Tokeniser

LOOK_AHEAD = 10
"""No choice of a token or a sentence's end depends on more of the tokens that follow."""

_EDGE = "#"
_SENTENCE_ENDS = frozenset(".!?…。！？｡؟۔।॥։።፧။។‼⁇⁈⁉")
"""Of Unicode's sentence terminals, those in common use."""
_LENGTHS = (2, 3, 4, 6, 9, 14, 22, 35)
_NOMINALS, _VERBS = ("NOUN", "PROPN", "PRON"), ("VERB", "AUX")
_LONGEST_PIECE = 20


# ---- Token boundaries


class Boundary(NamedTuple):
    """A place where a token might end, with no space at it unless a listed phrase has one."""

    end: int
    next_start: int
    by_rule: bool
    """Does the grammar's tokeniser cut there?"""
    kind: str
    """A model is asked only about the kinds of place at which its treebank overruled the tokeniser."""


def runs(text: str, tokeniser: Tokeniser) -> Iterator[tuple[Span, list[Boundary]]]:
    """Each run of tokens that have no space between them, with the places inside it."""
    start = end = 0
    inside: list[Boundary] = []
    for first, last in tokeniser.spans(text):
        if first > end:
            if end:
                yield (start, end), inside
            start, inside = first, []
        elif end:
            inside.append(_boundary(text, end, "cut"))
        end, token = last, text[first:last]
        if len(token) > 1 and not token.isalpha():
            is_listed = re.search(r"\w[^\w\s'’-]\w", token) and tokeniser.is_listed(token)
            verdict = "listed" if is_listed else "whole"
            inside += [
                _boundary(text, first + at, verdict) for at in pieces_of(token) if token[at - 1] != " "
            ]
    if end:
        yield (start, end), inside


def _boundary(text: str, at: int, verdict: str) -> Boundary:
    kind = f"{verdict} {shape_of(text[at - 1])}{shape_of(text[at]).replace(' ', '_')}"
    return Boundary(at, at + (text[at] == " "), verdict == "cut", kind.replace("X", "x"))


def boundary_features(
    text: str, run: Span, inside: Sequence[Boundary], at: int, is_listed: Callable[[str], bool]
) -> list[str]:
    place, (start, end) = inside[at], run
    cuts = [inside[n].end if 0 <= n < len(inside) else start if n < 0 else end for n in range(at - 3, at + 4)]
    pieces = [text[max(a, b - _LONGEST_PIECE) : b].strip() for a, b in pairwise(cuts)]
    l3, l2, l1, r1, r2 = (piece.lower() for piece in pieces[:5])
    sl3, sl2, sl1, sr1, sr2, sr3 = (shape_of(piece) + str(len(piece)) * piece.isdigit() for piece in pieces)
    before = text[max(start, place.end - _LONGEST_PIECE) : place.end].replace(" ", "_")
    after = text[place.end : min(end, place.end + _LONGEST_PIECE)].replace(" ", "_")
    following = shape_of("".join(text[end : end + _LONGEST_PIECE].split()[:1]))[:2] or _EDGE
    near = text[max(start, place.end - 200) : min(end, place.end + 200)]
    address = "@" if "@" in near else "/" if "://" in near or "www." in near else "-"
    left, right = (pieces[2] if l1.isalpha() else pieces[1]), (pieces[3] if r1.isalpha() else pieces[4])
    words = "".join(str(int(is_listed(word))) if word.isalpha() else "-" for word in (left, right))
    kind, last = place.kind, f"{r2 == ''} {following}"
    return [
        kind,
        f"rule {place.by_rule}",
        f"address {kind} {address}",
        f"listed {kind} {words} {min(len(left), 5)} {sr2[:1]}",
        f"listed next {kind} {words} {sl1} {min(len(left), 5)} {last}",
        f"p-1 {kind} {l1}",
        f"p+1 {kind} {r1}",
        f"p-2 {kind} {l2}",
        f"p+2 {kind} {r2}",
        f"p-1,next {kind} {pieces[2]} {following == _EDGE}",
        f"p-3..+1 {l3} {l2} {l1} {r1}",
        f"p-2..+2 {l2} {l1} {r1} {r2}",
        f"s-1,+1 {kind} {sl1} {sr1}",
        f"s-2..+1 {kind} {sl2} {sl1} {sr1}",
        f"s-1..+2 {kind} {sl1} {sr1} {sr2}",
        f"s-2..+2 {sl2} {sl1} {sr1} {sr2}",
        f"s-3..+3 {sl3} {sl2} {sl1} {sr1} {sr2} {sr3}",
        f"next {kind} {last}",
        f"s-2,-1,next {kind} {sl2} {sl1} {last}",
        f"s before {kind} {shape_of(before)}",
        f"s after {kind} {shape_of(after)}",
        f"after {kind} {after.lower()}",
        f"ending {kind} {near[-4:].lower()}",
        f"run {before.lower()} {after.lower()}",
    ]


# ---- Sentence ends


class SentenceSoFar:
    """What is known of the sentence that a token would end."""

    def __init__(self, tokens: Sequence[TokenType], spans: Sequence[Span], start: int) -> None:
        self._tokens, self._spans, self.start = tokens, spans, start
        self._has_verb = self._is_quoting = self._is_stopped = False
        self._brackets = 0

    def may_end_with(self, at: int) -> bool:
        """Take in one more token, which is not the last. Most places are plainly no end."""
        text, following = self._tokens[at].text, self._tokens[at + 1].text
        is_spaced = self._spans[at][1] < self._spans[at + 1][0]
        if text[-1].isalnum():
            self._is_stopped = False
            self._has_verb = self._has_verb or self._tokens[at].last.likeliest.startswith(_VERBS)
            return is_spaced and not following[0].islower()
        category = unicodedata.category(text[-1])
        self._is_quoting ^= text in '"“”«»'
        self._brackets = max(0, self._brackets + (category == "Ps") - (category == "Pe"))
        is_closing = category in ("Pe", "Pf", "Pi") or text in "\"'"
        self._is_stopped = _SENTENCE_ENDS.issuperset(text) or (self._is_stopped and is_closing)
        return is_spaced or following[0].isalnum()

    def ends_by_rule(self, at: int) -> bool:
        """After a full stop or the like and any closing marks, unless a small letter follows."""
        is_spaced = self._spans[at][1] < self._spans[at + 1][0]
        needs_no_space = unicodedata.east_asian_width(self._tokens[at].text[-1]) in "WFH"
        return (
            self._is_stopped and (is_spaced or needs_no_space) and not self._tokens[at + 1].text[0].islower()
        )

    def features(self, at: int) -> list[str]:
        tokens, length = self._tokens, bisect(_LENGTHS, at + 1 - self.start)
        a, b, first = tokens[at].last, tokens[at + 1].first, tokens[self.start].first
        w2, s2, l2 = _described(tokens[at - 1].last if at > self.start else None)
        w3, s3, l3 = _described(tokens[at + 2].first if at + 2 < len(tokens) else None)
        _, s4, l4 = _described(tokens[at + 3].first if at + 3 < len(tokens) else None)
        left = min(len(tokens) - at - 1, LOOK_AHEAD - 2)
        end = a.shape[:3] if a.form[-1].isalnum() else a.small[:3]
        start = f"{b.shape[:2]} {b.is_usually_small}"
        both, verb = f"{end} {start}", self._has_verb
        is_spaced = self._spans[at][1] < self._spans[at + 1][0]
        ahead = any(token.last.likeliest.startswith(_VERBS) for token in tokens[at + 1 : at + 6])
        return [
            f"rule {self.ends_by_rule(at)}",
            f"stop {self._is_stopped} {is_spaced} {start}",
            f"space {is_spaced} {end}",
            f"s,s+1 {both}",
            f"w {a.name}",
            f"w,s+1 {a.name} {start}",
            f"w+1 {b.name} {b.shape[:2]}",
            f"s,w+1 {end} {b.name} {b.shape[:2]}",
            f"w-1,w {w2} {a.name}",
            f"w+1,w+2 {b.name} {b.shape[:2]} {w3}",
            f"w,w+1 {a.name} {b.name}",
            f"s-1..+1 {s2} {a.shape} {b.shape}",
            f"s..+2 {a.shape} {b.shape} {s3}",
            f"s..+3 {end} {b.shape} {s3} {s4}",
            f"l,s+1 {a.likeliest} {start}",
            f"l,l+1 {a.likeliest} {b.likeliest} {b.shape[:2]}",
            f"l-1,l {l2} {a.likeliest} {start}",
            f"l+1,l+2 {b.likeliest} {l3} {start} {s3[:1]}",
            f"l+1..+3 {b.likeliest} {l3} {l4} {self._is_stopped}",
            f"length {length} {both}",
            f"verbs {verb} {ahead} {both}",
            f"verb,l+1 {verb} {end} {b.likeliest} {start}",
            f"first {first.name} {verb} {end}",
            f"first,length {first.likeliest} {first.shape[:2]} {length} {end}",
            f"left {left} {end} {verb}",
            f"left,s+1 {left} {b.likeliest} {start}",
            f"open {self._is_quoting} {self._brackets > 0} {end}",
        ]


def _described(word: WordType | None) -> tuple[str, str, str]:
    return (word.name, word.shape, word.likeliest) if word else (_EDGE, _EDGE, _EDGE)


# ---- The words of a token


def division_features(tokens: Sequence[TokenType], at: int, division: Division) -> list[str]:
    token = tokens[at]
    _, _, before = _described(tokens[at - 1].last if at else None)
    name, _, after = _described(tokens[at + 1].first if at + 1 < len(tokens) else None)
    kind = " ".join(["_", *division[1:]]).lower()
    count, total = token.divisions[division], sum(token.divisions.values())
    ranks = [every[0][0].rank for forms, every in token.in_grammar.items() if forms == division]
    rank = min(ranks[0], 2) if ranks else "none"
    word = f"{kind} of {token.text.lower()}" if total else kind
    return [
        f"share {count and 1 + 4 * count // total} seen {min(total, 3)}",
        f"rank {rank} {len(division)} {total > 0}",
        f"rank,words {rank} {kind}",
        f"w {word}",
        f"l-1 {word} {before}",
        f"l+1 {word} {after}",
        f"w+1 {word} {name}",
    ]


# ---- Readings


def own_features(word: WordType) -> list[str]:
    small = word.small
    features = ["bias", f"w {word.name}", f"c {word.classes}", f"grammar {word.grammar_classes}"]
    features += (f"s {word.shape}", f"end1 {small[-1:]}", f"end2 {small[-2:]}", f"end3 {small[-3:]}")
    features.append(f"start2 {small[:2]}")
    return [*features, f"end4 {small[-4:]}", f"start4 {small[:4]}"] if len(small) > 4 else features


def features_as_next(word: WordType | None) -> list[str]:
    if word is None:
        return [f"w+1 {_EDGE}"]
    return [
        f"w+1 {word.name}",
        f"l+1 {word.likeliest}",
        f"c+1 {word.classes}",
        f"grammar+1 {word.grammar_classes} {word.shape[:2]}",
        f"end+1 {word.small[-3:]}",
    ]


class WordsSoFar:
    """A sentence whose words get their readings from left to right."""

    def __init__(self, words: Sequence[WordType]) -> None:
        self._words = words
        self._names = [_EDGE, _EDGE, *[word.name for word in words], _EDGE, _EDGE]
        self._shapes = [_EDGE, _EDGE, *[word.shape[:2] for word in words], _EDGE, _EDGE]
        self._likeliest = [_EDGE, _EDGE, *[word.likeliest for word in words], _EDGE, _EDGE]
        capitals = [word.form[0].isupper() for word in words[1:] if word.form[0].isalpha()]
        starts = words[0].form[0].isupper()
        self._capitals = f"{starts} {3 * sum(capitals) // len(capitals) if capitals else _EDGE}"
        self._tag = self._tag_before = self._feats = self._nominal = self._subject = _EDGE
        self._verb = self._verb_feats = _EDGE
        self._after_adposition = self._has_finite = self._is_quoting = False

    def take(self, chosen: Candidate) -> None:
        upos, xpos, feats = chosen.tags
        self._tag_before, self._tag, self._feats = self._tag, f"{upos}/{xpos}", feats
        if upos in _NOMINALS:
            self._nominal = f"{upos} {feats}"
            if not self._after_adposition and "Poss=Yes" not in feats and "PronType=Rel" not in feats:
                self._subject = self._nominal
            self._after_adposition &= upos != "PRON" or "Poss=Yes" in feats
        elif upos in _VERBS:
            self._verb = f"{self._tag} {chosen.lemma}" if upos == "AUX" else self._tag
            self._verb_feats, self._after_adposition = feats, False
            self._nominal = self._nominal if upos == "AUX" else upos
            self._has_finite |= "VerbForm=Fin" in feats
        elif upos in ("ADP", "PUNCT", "CCONJ", "SCONJ"):
            self._after_adposition = upos == "ADP"
            self._has_finite &= upos == "ADP"
            self._is_quoting ^= chosen.lemma == '"'

    def all_features(self, at: int) -> list[str]:
        following = self._words[at + 1] if at + 1 < len(self._words) else None
        return [*own_features(self._words[at]), *features_as_next(following), *self._joint_features(at)]

    def scores(self, at: int, options: list[Candidate], model: Model) -> list[int]:
        """Those of some candidates for a word. Of `all_features`, a word type keeps the sums that it can."""
        word, following = self._words[at], self._words[at + 1] if at + 1 < len(self._words) else None
        if word.own_weights is None:
            word.own_weights = model.weights_of(own_features(word))
        if following is None or (as_next := following.weights_as_next) is None:
            as_next = model.weights_of(features_as_next(following))
            if following:
                following.weights_as_next = as_next
        of_labels = model.label_scores(self._joint_features(at), word.own_weights + as_next)
        return [sum(option.of_labels(of_labels), option.prior) for option in options]

    def _joint_features(self, at: int) -> list[str]:
        words, word = self._words, self._words[at]
        w2, w1, w, n1, n2 = self._names[at : at + 5]
        _, s1, s, sn1, _ = self._shapes[at : at + 5]
        l1, l2 = self._likeliest[at + 3 : at + 5]
        t, t2, verb, small, c = self._tag, self._tag_before, self._verb, word.small, word.grammar_classes
        cn = words[at + 1].classes if at + 1 < len(words) else _EDGE
        ahead = _EDGE
        for tag in self._likeliest[at + 3 : at + 10]:
            if tag.startswith(("VERB", "AUX", "PUNCT", "CCONJ", "SCONJ")):
                ahead = tag
                break
        features = [
            f"capitals {s} {self._capitals} {at == 0} {word.is_usually_small}",
            f"s-1..+1 {s1} {s} {sn1}",
            f"t-1 {t}",
            f"t-2,t-1 {t2} {t}",
            f"t-1,feats {t} {self._feats}",
            f"t-1,w {t} {w}",
            f"t-1,s {t} {s} {w == '?'}",
            f"t-1,grammar {t} {c}",
            f"t-1,l+1 {t} {l1}",
            f"w-1 {w1}",
            f"w-2 {w2}",
            f"w-1,w {w1} {w}",
            f"t-2,w-1 {t2} {w1}",
            f"w+2 {n2}",
            f"w,w+1 {w} {n1}",
            f"w,l+1 {w} {l1}",
            f"c,c+1 {word.classes} {cn}",
            f"grammar,l+1 {c} {l1}",
            f"l+1,l+2 {l1} {l2}",
            f"w,ahead {w} {ahead}",
            f"ahead {ahead} {self._has_finite} {c}",
            f"verb {verb}",
            f"verb,t-1 {verb} {t}",
            f"verb,feats {self._verb_feats} {t}",
            f"finite {self._has_finite} {t}",
            f"nominal {self._nominal}",
            f"subject {self._subject}",
        ]
        if not small[-1].isalnum():
            features.append(f"quoting {w} {self._is_quoting}")
        if w != "?":
            features += (f"w,l+1,l+2 {w} {l1} {l2}", f"t-1,w,l+1 {t} {w} {l1}")
        return features


def tag_scores(
    inventory: Inventory, tokens: Sequence[str], allowed: Sequence[Collection[str]], scored: Collection[int]
) -> dict[int, dict[str, float]]:
    """For each `scored` token of a sentence, how far each of its allowed tags is behind the likeliest.

    A token with clitics has the scores of its first word.
    """
    assert inventory.model is not None
    types = map(inventory.__getitem__, tokens)
    every = [token.words(token.likeliest, inventory) for token in types]
    so_far, found, at = WordsSoFar([word for words in every for word in words]), {}, 0
    for number, (word, *clitics) in enumerate(every[: max(scored) + 1]):
        options = [c for c in word.usual if c.tags.tag in allowed[number]] if number in scored else []
        if options:
            scores = so_far.scores(at, options, inventory.model)
            so_far.take(options[scores.index(best := max(scores))])
            worst_first = sorted(zip(scores, [option.tags.tag for option in options], strict=True))
            found[number] = {tag: (best - score) / SCALE for score, tag in worst_first}
        else:
            so_far.take(word.tagged_as(allowed[number]))
        for clitic in clitics:
            so_far.take(clitic.tagged_as([clitic.likeliest]))
        at += 1 + len(clitics)
    return found
