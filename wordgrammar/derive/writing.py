"""The finished lexicon: each entry with its weight, its mark if it is seldom met, and its parts."""

import math
from collections.abc import Iterator

from draft import Draft, text_of
from sources import NOUN, VERB, Word
from spelling import Line
from structure import Structure
from weights import MARGIN

_IN_CAPITALS = 4.0
"""Minus the logarithm of the share of a word's uses that are in capitals."""


def lexicon_text(draft: Draft, structure: Structure) -> str:
    by_form, rows = draft.by_form(), []
    seldom = {word: least for word in draft.words if (least := _as_seldom(word, by_form, draft))}
    for word, drafted in draft.entries():
        for line in _apart_from_namesakes(word, drafted, by_form, draft):
            is_rare = word in seldom and line.form == word[0]
            weight = max(_weight(word, by_form, draft), seldom.get(word, 0)) + line.extra
            entry = draft.entry(
                word, line, f"{weight:.1f}".removesuffix(".0") + "?" * (line.seldom or is_rare)
            )
            parts = structure.written(word, line.form)
            rows.append(f"{entry}\t< {parts}" if parts else entry)
    return text_of(rows)


def _weight(word: Word, by_form: dict[str, list[Word]], draft: Draft) -> float:
    """A well-known acronym comes before the word that it spells, since few words are written in capitals."""
    (spelling, part), weight = word, draft.weights.of(word)
    if part != NOUN or len(spelling) < 2 or not spelling.isupper():
        return weight
    small, margin = spelling.lower(), _IN_CAPITALS * (draft.sources.scowl[spelling] <= 50)
    # A form of another word is rarer than that word, and a name such as Eu is hardly ever in capitals.
    rivals = [(draft.weights.closed_weight(small), margin)]
    rivals += [
        (draft.weights.of(other), margin * (1 + 0.5 * (other[0] != small)))
        for other in by_form.get(small, ())
    ]
    rivals += [(draft.weights.of(other), _IN_CAPITALS) for other in by_form.get(spelling.title(), ())]
    rival, margin = min(rivals)
    return min(weight, rival - 0.6) if weight < rival + margin else weight


def _as_seldom(word: Word, by_form: dict[str, list[Word]], draft: Draft) -> float | None:
    """If a word is rare compared with the others of its spelling, the least weight that it may have."""
    (spelling, part), weights, web = word, draft.weights, draft.sources.web
    small = spelling.lower()
    rivals = [rival for rival in by_form.get(small, ()) if rival[0] == small and rival != word]
    if spelling != small:
        # "Bill" and "Mark" are often names, but "He" is seldom helium.
        is_seldom = (
            weights.closed_weight(small) < 20 and spelling.istitle() and draft.sources.scowl[spelling] > 35
        )
        is_seldom = is_seldom and len(spelling) == 2
    else:
        inflected = sum(web[form] for form in draft.forms(word) if part == VERB and form[-2:] in ("ed", "ng"))
        is_seldom = weights.is_seldom(word, rivals, inflected + 1)
    return min([weights.closed_weight(small), *map(weights.of, rivals)]) + MARGIN if is_seldom else None


def _apart_from_namesakes(
    word: Word, line: Line, by_form: dict[str, list[Word]], draft: Draft
) -> Iterator[Line]:
    """Give a name's plural a heavier entry if it is another word: *Carlos* is seldom the plural of *Carlo*.

    A chemical symbol then has no plural at all, so *Gas* is not that of *Ga*. A letter keeps one as a noun.
    """
    name, weights = word[0], draft.weights
    is_name = line.description == "Name" or (line.description == "Noun" and len(name) == 1)
    if not is_name or not name.istitle() or name in draft.sources.net.peoples:
        yield line
        return
    small = name.lower() + "s"
    others = [other for other in by_form.get(small, ()) if other[0] != name.lower()]
    others += [(name + "s", NOUN)] * ((name + "s", NOUN) in draft.words)
    rival = min([weights.closed_weight(small), *map(weights.of, others)])
    if rival == math.inf:
        yield line
        return
    yield Line(line.form, f"{line.description} [takes: bare]", None, line.extra)
    if len(name) > 2 or line.description == "Noun":
        behind = max(0, rival - weights.of(word)) + MARGIN - 1
        yield Line(line.form, f"{line.description} [takes: s]", None, behind, True)
