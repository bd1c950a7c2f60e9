"""Which words the lexicon lists."""

import re
from collections.abc import Iterator
from itertools import groupby

from draft import Draft
from paradigms import TRUSTED, Line
from sources import ADJ, ADV, NOUN, VERB, Word

from morphbear import Analysis, Analyzer
from morphbear.wordgrammar.forest import Derivation

_SPELLING = re.compile(r"[^\W\d_]+(?:['-][^\W\d_]+)*|[A-Z][a-z]+\.|(?:[A-Za-z]\.){2,}")
_TAGS = {
    NOUN: ("NN", "NNS"),
    VERB: ("VB", "VBZ", "VBD", "VBN", "VBG"),
    ADJ: ("JJ", "JJR", "JJS"),
    ADV: ("RB",),
}
_ADJECTIVE_ENDING = re.compile(r"(al|ic|ous|ive|ble|less|ful|ish|ary|ed|ant|ent|oid|like|ar|y)$")
_MAKESHIFTS = ("compound", "conversion")
_SCOWL_WORDS, _SCOWL_NAMES = 60, 50
"""The levels up to which SCOWL's words and names are taken, where WordNet lacks them."""


def wordnet_words(draft: Draft) -> set[Word]:
    """WordNet's single words, less those that are really a function word or another word's inflection."""
    net = draft.net
    closed = draft.analyzer()
    words = set()
    for word in net.words:
        spelling, part = word
        analyses = closed.analyze(spelling.lower())
        rivals = [a for a in analyses if len(a.morphemes) == 1]
        if "-" in spelling and any(a.features["cat"] == "num" for a in analyses):
            continue
        if not _SPELLING.fullmatch(spelling) or (len(spelling) == 1 and part != NOUN):
            continue
        if any(
            a.features["cat"] == part or (part == ADJ and a.features["cat"] in ("num", "det")) for a in rivals
        ):
            if spelling == "such":
                words.add(word)
        elif not rivals or net.counts[word] > 1 or part == ADV or min(a.weight for a in rivals) > 5:
            words.add(word)
    # Names of peoples and of believers serve as adjectives too: Sunni, terrorist.
    words |= {(spelling, ADJ) for spelling in net.peoples if spelling.isalpha()}
    words |= {
        (spelling, ADJ)
        for spelling, part in words
        if part == NOUN and re.fullmatch("[a-z]{4,}ist", spelling) and (spelling[:-1] + "m", NOUN) in words
    }
    draft.words = words
    listed = draft.analyzer()
    inflected = {word for word in words if _is_inflected(word, listed, draft)}
    for spelling, part in inflected:
        if part == NOUN and net.counts[spelling, part] < 20:
            draft.extras[spelling, part] = [Line(spelling, "Plural", spelling, 4)]
    spellings = {spelling for spelling, _ in words}
    for spelling, part in words:
        # The verb "to french" would hide the adjective from a text with no capitals.
        if (
            part == ADJ
            and spelling.istitle()
            and spelling.lower() in spellings
            and (spelling.lower(), ADJ) not in words
        ):
            draft.extras[spelling, part] = [Line(spelling.lower(), "Adj Rare", spelling, 2)]
    return words - inflected


def _is_inflected(word: Word, listed: Analyzer, draft: Draft) -> bool:
    """WordNet lists `years` and `older` as words. One stays only if it is common in a sense of its own.

    A plural that goes keeps a rare reading as a word of its own, as in `statistics`.
    """
    spelling, part = word
    if part == VERB or not spelling.endswith(("s", "er", "est", "men")):
        return False
    for analysis in listed.analyze(spelling):
        if analysis.lemma != spelling and analysis.features["cat"] == part:
            own, base = draft.net.counts[word], draft.net.counts[analysis.lemma, part]
            if draft.scowl[analysis.lemma] <= draft.scowl[spelling] + 15 and (
                part != NOUN or own * 4 < base or not own
            ):
                return True
    return False


def add_scowl_words(draft: Draft) -> None:
    """SCOWL has no parts of speech, but the forms that it lists beside a word give them away."""
    scowl = draft.scowl
    common = [word for word in scowl.up_to(_SCOWL_WORDS) if _SPELLING.fullmatch(word) and "'" not in word]
    common = [word for word in common if len(word) > 2]
    # Shorter words go in first, so that the longer ones are seen to be their forms.
    for _, same_length in groupby(sorted(common, key=len), key=lambda word: min(len(word), 13)):
        known = draft.analyzer()
        for spelling in same_length:
            draft.words.update(_missing(spelling, known, draft))


def _is_makeshift(analysis: Analysis) -> bool:
    """A compound or a conversion will do for an unknown word, but a word in common use is listed."""

    def uses(node: Derivation) -> bool:
        return node.rule is not None and (node.rule.name in _MAKESHIFTS or any(map(uses, node.daughters)))

    return analysis._structure.derivation is not None and uses(analysis._structure.derivation)


def _listed(known: Analyzer, spelling: str) -> list[Analysis]:
    return [analysis for analysis in known.analyze(spelling) if not _is_makeshift(analysis)]


def _missing(spelling: str, known: Analyzer, draft: Draft) -> Iterator[Word]:
    scowl, paradigms = draft.scowl, draft.paradigms
    analyses = _listed(known, spelling)
    if not spelling.islower():
        if not analyses and scowl[spelling] <= _SCOWL_NAMES:
            yield spelling, NOUN
        return
    if not analyses and spelling.endswith("s") and scowl[spelling[:-1]] <= scowl[spelling]:
        yield spelling[:-1], NOUN
        return
    if any(a.features["cat"] not in _TAGS or a.lemma != spelling for a in analyses):
        if spelling.endswith("ing") and scowl[spelling + "s"] <= _SCOWL_WORDS:
            yield spelling, NOUN
        return
    parts = {analysis.features["cat"] for analysis in analyses}

    def attested(part: str, *endings: str) -> bool:
        stems = (
            spelling,
            spelling[:-1],
            spelling[:-1] + "i",
            *(spelling + extra for extra in (spelling[-1], "e", "k")),
        )
        if part in parts or all(scowl[stem + endings[-1]] > TRUSTED for stem in stems):
            return False
        word = (spelling, part)
        switches = paradigms.switches(word, endings)
        if any(paradigms.level(word, ending, switches) > TRUSTED for ending in endings):
            return False
        forms = [form for ending in endings for form in paradigms.spelt(spelling, ending, *switches)]
        return any(not any(a.features["cat"] == part for a in _listed(known, form)) for form in forms)

    found = {VERB} if attested(VERB, "ed", "ing") else set()
    found |= {ADJ} if attested(ADJ, "er", "est") else set()
    if scowl[spelling + "'s"] <= TRUSTED or (VERB not in found | parts and attested(NOUN, "s")):
        found.add(NOUN)
    if not found and not parts:
        found.add(ADV if spelling.endswith("ly") else ADJ if _ADJECTIVE_ENDING.search(spelling) else NOUN)
    if found - parts:
        # Once a spelling is listed, no rule derives it, so each of its parts of speech must be listed.
        yield from ((spelling, part) for part in found | parts)


def drop_derivable_words(draft: Draft) -> None:
    """Leave out each word that the rules make, with all its forms, from one that WordNet relates it to."""
    spellings = {spelling.lower() for spelling, _ in draft.words if not spelling.islower()}
    before = draft.analyzer()
    candidates = {word for word in draft.words if _has_base(word, draft)}
    expected = {word: _forms(before, word) for word in candidates}
    # A name such as Sellers would hide the derived word, since a listed spelling blocks derivation.
    candidates = {word for word in candidates if spellings.isdisjoint(form for form, _ in expected[word])}
    firsts = {form: before.lemmatize(form) for forms in expected.values() for form, _ in forms}
    while True:
        draft.words -= candidates
        after = draft.analyzer()
        failed = {word for word in candidates if not _is_derived(word, expected[word], firsts, after, draft)}
        print(f"{len(candidates) - len(failed):,} of {len(candidates):,} are derived")
        if not failed:
            return
        draft.words |= failed
        candidates -= failed


def _has_base(word: Word, draft: Draft) -> bool:
    """A bare participle is never dropped: it must keep its own weight to compete with the verb."""
    if word[1] != VERB and word[0].endswith(("ing", "ed")) and not word[0].startswith("un"):
        return False
    return word[0].isalpha() and any(_is_within(base, word[0]) for base in _kin(word, draft))


def _kin(word: Word, draft: Draft) -> set[str]:
    """WordNet's relatives of a word. It seldom links one in un- to its base, though that is always kin."""
    return {*draft.net.kin.get(word, ()), *([word[0][2:]] if word[0].startswith("un") else [])}


def _is_within(base: str, spelling: str) -> bool:
    return 2 < len(base) < len(spelling) and (spelling.startswith(base[:-1]) or spelling.endswith(base))


def _forms(analyzer: Analyzer, word: Word) -> set[tuple[str, str]]:
    cells = ((a.word, reading["xpos"]) for a in analyzer.paradigm(word[0]) for reading in a.readings)
    return {(form, tag) for form, tag in cells if tag in _TAGS[word[1]]}


def _is_derived(
    word: Word, expected: set[tuple[str, str]], firsts: dict[str, str], analyzer: Analyzer, draft: Draft
) -> bool:
    for form, tag in expected:
        analyses = analyzer.analyze(form)
        own = [a for a in analyses if a.lemma == word[0] and tag in (r["xpos"] for r in a.readings)]
        if (
            not own
            or (analyses[0].lemma not in (word[0], firsts[form]) and draft.net.counts[word] > 2)
            or any(map(_is_makeshift, own))
        ):
            return False
        if not any(own[0].features["word"][:-1] in base for base in _kin(word, draft)):
            return False
    return bool(expected) and _forms(analyzer, word) == expected
